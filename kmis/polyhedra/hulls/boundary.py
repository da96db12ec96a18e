"""The facets of a cone's generators, by the beneath-beyond method on a triangulated boundary.

Each simplex of the boundary knows its neighbours, and each row that is still outside knows one
simplex that it sees. So placing a row touches only the simplices that it replaces. In a random
order that makes the time nearly linear in the output, where double description looks at every
facet for every row. But a facet with many points is cut into very many simplices, so the method
gives up on such input.
"""

from functools import cached_property

import numpy as np

from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.hulls import cone, limbs
from kmis.polyhedra.hulls.extreme import Flags, pinned, tight_sums
from kmis.polyhedra.hulls.limbs import Packed, with_space
from kmis.polyhedra.hulls.sorting import places
from kmis.polyhedra.oracles.budget import Budget


def most_flat(size: int) -> float:
    """The share of new simplices that may lie flat against a neighbour, in this dimension."""
    return 1 if size <= 5 else 0.08


class Boundary:
    """The method under way, for distinct ``rows`` of full rank, of at least three entries."""

    def __init__(self, rows: Matrix, budget: Budget) -> None:
        self._loops, size = limbs.compiled(budget).placing, rows.shape[1]
        shuffled = np.random.default_rng(0).permutation(len(rows))
        order, rays = cone.first_cone(rows[shuffled])
        self._order = shuffled[order]
        self.rows = integers.primitive(rows[self._order])
        self._packed = Packed(self.rows, rays, size)
        # The simplex that lacks row i has the others as corners, and their simplices beside it.
        self._corners = np.nonzero(~np.eye(size, dtype=bool))[1].reshape(size, -1).astype(np.int32)
        self._beside = self._corners.copy()
        self._lists = np.zeros((4, size), dtype=np.int64)
        self._lists[0], self._lists[1] = -1, self._loops.IN_USE
        self._chains = np.full((2, len(rows)), self._loops.PLACED)
        self._counters = np.array([size, size, 0, 0, 0])
        packed, first, rest = self._packed, self._lists[0], np.arange(size, len(rows))
        self._loops.find_homes(
            packed.rays, packed.rows, self._chains, first, np.arange(size), rest, packed.limbs
        )
        self._grow()
        self.has_given_up = packed.limbs > limbs.MOST_LIMBS
        self.done, self.count, self.work = size, size, 0

    def advance(self, budget: Budget, allowance: float) -> bool:
        """Place rows while the operations last, unless it gives up. Say whether all are placed."""
        loops, packed, size = self._loops, self._packed, self.rows.shape[1]
        while self.done < len(self.rows) and self.work < allowance and not self.has_given_up:
            budget.check()
            values = np.empty((len(packed.rays), packed.limbs), dtype=np.int64)
            until = min(allowance, self.work + min(cone.SLICE, self.work // 2 + 100_000))
            outcome = loops.place(
                *(packed.rows, packed.rays, values, self._corners, self._beside, self._lists),
                *(self._chains, self._counters, packed.room, int(until) + 1),
            )
            self.done, self.count, made, flat, self.work = self._counters.tolist()
            self.has_given_up = (
                outcome == loops.NOT_POINTED
                or (outcome == loops.NEEDS_LIMBS and not packed.widen(self._used()[-1] + 1))
                or (outcome == loops.NEEDS_SPACE and not self._grow())
                or self.count > cone.MAX_HULL_ROWS
                or (self.done < len(self.rows) and flat > most_flat(size) * made + 1000)
            )
        return self.done == len(self.rows) and not self.has_given_up

    @property
    def is_suited(self) -> bool:
        """Whether the input is of the method's own kind: low in dimension, or seldom flat."""
        made, flat = self._counters[[self._loops.MADE, self._loops.FLAT]]
        return self.rows.shape[1] <= 5 or 30 * flat <= made

    def _grow(self) -> bool:
        """Make places for many more simplices: unused ones cost little, and copying much."""
        old = len(self._corners)
        if (more := min(8 * old + 1000, 2 * cone.MAX_HULL_ROWS + 1000)) <= old:
            return False
        self._packed.rays = with_space(self._packed.rays, more)
        self._corners, self._beside = (with_space(x, more) for x in (self._corners, self._beside))
        lists, self._lists = self._lists, np.zeros((4, more), dtype=np.int64)
        self._lists[:, :old], self._lists[2, old:] = lists, np.arange(old, more)
        return True

    def _used(self) -> Matrix:
        """The places that hold a simplex."""
        return np.flatnonzero(self._lists[1])

    def _simplices(self) -> tuple[Matrix, Matrix]:
        """The places in use; and for each, the one that stands for all those in its facet."""
        used = self._used()
        if not self._counters[self._loops.FLAT]:
            return used, used
        rays = self._packed.rays[used]
        return used, used[places(rays, rays)]

    @property
    def rays(self) -> Matrix:
        """The facets of the rows so far."""
        used, chosen = self._simplices()
        return self._packed.matrix(used[used == chosen])

    def finished(self) -> "Triangulated":
        """The result, without the tables that only the steps need."""
        used, chosen = self._simplices()
        facet = np.searchsorted(kept := used[used == chosen], chosen)
        corners = self._order.astype(np.int32)[self._corners[used]]
        rows = self.rows[np.argsort(self._order)]
        touching = self._order[self._chains[0] == self._loops.TOUCHING]
        return Triangulated(rows, self._packed.matrix(kept), facet, corners, touching)


class Triangulated:
    """The facets ``rays`` of ``rows``. Simplex s has ``corners[s]``, and lies in ``facet[s]``.

    Any other row that lies on a facet is among those ``touching``.
    """

    def __init__(
        self, rows: Matrix, rays: Matrix, facet: Matrix, corners: Matrix, touching: Matrix
    ) -> None:
        self.rows, self.rays, self._touching = rows, rays, touching
        self._facet, self._corners = facet, corners
        self._is_whole = np.bincount(facet)[facet] == 1

    @cached_property
    def _shared(self) -> tuple[Matrix, Matrix]:
        """Each pair of a facet of several simplices and one of their corners."""
        parts, count = ~self._is_whole, len(self.rows)
        return np.divmod(np.unique(self._facet[parts, None] * count + self._corners[parts]), count)

    def sums(self, weights: Matrix) -> Matrix:
        """For each facet, the total of the ``weights`` of the rows on it."""
        totals = tight_sums(self.rows[self._touching], self.rays, weights[self._touching])
        own = sum(weights[column] for column in self._corners.T)
        totals[self._facet[self._is_whole]] += own[self._is_whole]  # type: ignore[index]
        np.add.at(totals, self._shared[0], weights[self._shared[1]])
        return totals

    def extreme(self, budget: Budget) -> Flags:
        """Which rows are extreme. Each is a corner, and those of a facet that is a simplex are."""
        flags = np.zeros(len(self.rows), dtype=bool)
        flags[self._corners[self._is_whole]] = True
        facets, rows = self._shared
        doubtful = np.unique(rows[~flags[rows]])
        flags[doubtful] = pinned(self.rows[doubtful], self.rays[np.unique(facets)], budget)
        return flags
