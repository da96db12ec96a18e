"""The extreme rays of a cone {y : Ay ≥ 0}, by the double description method.

The cone of a basis of A's rows is known. Each further row keeps the rays that satisfy it, and adds
a ray wherever it crosses the edge between two adjacent rays. If the rows are homogeneous points,
the rays are the facets of their hull; if they are inequalities, the rays are the vertices.
"""

import math
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmis.errors import is_installed
from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.hulls import limbs
from kmis.polyhedra.hulls.limbs import Packed, with_space
from kmis.polyhedra.hulls.threads import mapped
from kmis.polyhedra.oracles.budget import Budget

#: Facets or vertices that are listed one by one, also of the hulls on the way to the last.
MAX_HULL_ROWS = 1_000_000
#: Seconds of processor time for a plain list of facets or vertices, unless a time limit is given.
MAX_HULL_SECONDS = 20

#: Operations, of about a nanosecond each, in one call of compiled code.
SLICE = 50_000_000
#: A step of more operations than this is divided into pieces for the threads, and into at most
#: this many at a time.
_SHORT_STEP, _PIECES = 1_000_000, 32
#: Words in the table of zeros.
_WORDS = 100_000_000
#: Loading numba takes as long as thousands of small steps in numpy. So a process takes this many
#: first, and a few small hulls never wait for it.
_steps_before_loading = iter(range(600))


def budget_for_listing(what: str, time_limit: float | None) -> Budget:
    """The time for a list of every ``what``, which is of no use unless it is whole."""
    if time_limit is None:
        return Budget(MAX_HULL_SECONDS, f"listing every {what}", time.process_time)
    return Budget(time_limit, f"listing every {what}")


def first_cone(rows: Matrix) -> tuple[Matrix, Matrix]:
    """An order of the rows that starts with a basis, and the rays of that basis's cone."""
    basis = integers.basic_rows(rows)
    order = np.concatenate([basis, np.delete(np.arange(len(rows)), basis)]).astype(np.intp)
    return order, integers.primitive(integers.inverse(rows[basis])[0].T)


@dataclass
class _Step:
    """A step under way: the ``groups`` of rays still to search from, and the pairs so far."""

    groups: list[Matrix]
    pairs: list[Matrix] = field(default_factory=lambda: [np.empty((0, 2), dtype=np.int64)])


class Cone:
    """The method under way, for ``rows`` of full column rank. :meth:`advance` can be resumed.

    A ray that is never cut off keeps its place if all those before it do. The rays are a plain
    matrix until the compiled loops take over, and again if their numbers grow very long.
    It gives up past ``most_rays``.
    """

    def __init__(self, rows: Matrix, most_rays: float = math.inf) -> None:
        self._most_rays = most_rays
        if integers.largest(rows) > 1:
            rows = integers.primitive(rows)
        self._order, self._plain = first_cone(rows)
        self.rows, size = rows[self._order], rows.shape[1]
        flags = np.zeros((size, 64 * -(-size // 64)), dtype=bool)
        flags[:, :size] = ~np.eye(size, dtype=bool)
        #: For each ray, as bits, the rows so far at which it is zero.
        self._zeros = np.packbits(flags, axis=1, bitorder="little").view("<u8")
        self._packed: Packed | None = None
        self._reduced = np.empty((0, size), dtype=np.uint64)
        self._step: _Step | None = None
        self.count, self.done, self.work, self._last_work = size, size, 0, 0

    @property
    def rays(self) -> Matrix:
        """The rays of the cone of the rows so far."""
        return self._plain if self._packed is None else self._packed.matrix(slice(self.count))

    def append(self, row: Matrix) -> None:
        """Take one more row, which the next :meth:`advance` adds."""
        self._plain, self._packed = self.rays, None
        self._order = np.append(self._order, len(self.rows))
        self.rows = np.vstack([self.rows, row])

    def sums(self, weights: Matrix) -> Matrix:
        """For each ray, the total of the ``weights`` of the given rows at which it is zero."""
        eights = np.pad(weights[self._order], (0, -len(weights) % 8)).reshape(-1, 8)
        bits = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0, bitorder="little")
        # The total for each byte of a set of zeros, and each value that the byte may have.
        totals, starts, parts = (eights @ bits).ravel(), 256 * np.arange(len(eights)), [weights[:0]]
        zeros = self._zeros[: self.count].astype("<u8", copy=False).view(np.uint8)
        for block in integers.blocks(self.count, 4 * len(weights), zeros):
            parts.append(totals[zeros[block, : len(eights)] + starts].sum(axis=1))
        return np.concatenate(parts)

    def advance(self, budget: Budget, allowance: float = math.inf) -> bool:
        """Add rows while the operations and the room for rays last. Say whether all are in."""
        while self.done < len(self.rows):
            budget.check()
            if self.work >= allowance or self._too_many(self.count):
                return False
            before, self._zeros = self.done, self._zeros_for(self.count)
            loops = self._loops(budget)
            is_short = self._step is None and self._last_work < _SHORT_STEP
            if loops and (packed := self._pack()) and is_short:
                self._zeros = self._zeros_for(len(packed.rays))
                self.count, self.done, work = loops.steps.short_steps(
                    *(packed.rows, self._residues(loops), packed.rays, self._zeros),
                    *(self.count, self.done, packed.limbs, packed.room, _SHORT_STEP),
                    int(min(SLICE, allowance - self.work)) + 1,
                )
                self.work += work
            if self.done == before and not self._add_row(loops, budget, allowance):
                return False
        return not self._too_many(self.count)

    def _too_many(self, count: int) -> bool:
        return count > min(self._most_rays, MAX_HULL_ROWS) or count * (self.done // 64 + 1) > _WORDS

    def _loops(self, budget: Budget) -> Any:
        """The compiled loops, or None if there are none or they are not yet worth the wait."""
        if not limbs.is_loaded():
            small = self.count * self._zeros.shape[1] <= 300 and len(self.rows) <= 600
            if not is_installed("numba") or (small and next(_steps_before_loading, -1) >= 0):
                return None
        return limbs.compiled(budget)

    def _residues(self, loops: Any) -> NDArray[np.uint64]:
        if len(self._reduced) < len(self.rows):
            self._reduced = np.ascontiguousarray(self.rows % loops.adjacency.PRIME, np.uint64)
        return self._reduced

    def _pack(self) -> Packed | None:
        if self._packed is None and 3 * limbs.limbs_for(self.rows, self._plain) <= limbs.MOST_LIMBS:
            self._packed = Packed(self.rows, self._plain, 2 * self.count + 1000)
        return self._packed

    def _zeros_for(self, count: int) -> NDArray[np.uint64]:
        """The table of zeros, with places for ``count`` rays and a bit for the next row."""
        zeros = self._zeros
        if self.done == 64 * (words := zeros.shape[1]):
            more = min(words + 1 + words // 4, len(self.rows) // 64 + 1)
            zeros = np.zeros((len(zeros), more), dtype=np.uint64)
            zeros[: self.count, :words] = self._zeros[: self.count]
        return zeros if count <= len(zeros) else with_space(zeros[: self.count], count)

    def _add_row(self, loops: Any, budget: Budget, allowance: float) -> bool:
        """One step of any length, unless a limit comes first."""
        values, signs = self._evaluate(loops)
        if loops is None:
            zeros = self._zeros[: self.count].T
            pairs = _edges_in_numpy(zeros, signs, self.rows.shape[1] - 2, budget)
        elif (found := self._edges(loops, signs, budget, allowance)) is None:
            return False
        else:
            pairs = found
        while self._packed and not self._cut_packed(loops, values, signs, pairs, budget):
            if not self._packed.widen(self.count):
                self._plain, self._packed = self.rays, None
            values = self._evaluate(loops)[0]
        if self._packed is None:
            self._cut_plain(values, signs, pairs, budget)
        self.done += 1
        return True

    def _evaluate(self, loops: Any) -> tuple[Matrix, Matrix]:
        """Each ray's value at the next row, and its sign."""
        if (packed := self._packed) is None:
            values = integers.product(self._plain, self.rows[self.done])
            self.work += self._plain.size * (60 if values.dtype == object else 1)
            return values, np.sign(values).astype(np.int64)
        values = np.empty((self.count, packed.limbs), dtype=np.int64)
        signs, cost = np.empty(self.count, dtype=np.int64), packed.rays.shape[1] * packed.limbs

        def fill(part: slice) -> None:
            loops.arithmetic.evaluate_all(
                packed.rays[part], packed.rows, self.done, values[part], signs[part]
            )

        list(mapped(fill, _parts(self.count, cost)))
        self.work += self.count * cost // 2
        return values, signs

    def _edges(self, loops: Any, signs: Matrix, budget: Budget, allowance: float) -> Matrix | None:
        """The adjacent pairs (positive ray, negative ray), or None at a limit."""
        if self._step is None:
            self._step = _Step([loops.steps.fewer_side(signs)])
            pieces = min(_PIECES, 2 + 2 * self._last_work // max(_SHORT_STEP, 40 * self.count))
            self._last_work = 0
        else:
            pieces = 0
        step, zeros, words = self._step, self._zeros, self.done // 64 + 1
        count = int((signs >= 0).sum()) + sum(map(len, step.pairs))
        residues = self._residues(loops)

        def search(group: Matrix) -> tuple[Matrix, Matrix, int]:
            group = group.copy()
            pairs, reached, work = loops.adjacency.edges(
                zeros, words, signs, group, residues, SLICE
            )
            return pairs.reshape(-1, 2), group[reached:], work

        while step.groups:
            _divide(step.groups, pieces, partial(loops.adjacency.split, zeros, words))
            with closing(mapped(search, step.groups)) as searches:
                for pairs, rest, work in searches:
                    step.pairs.append(pairs)
                    step.groups = step.groups[1:] + [rest] * bool(len(rest))
                    self.work, self._last_work = self.work + work, self._last_work + work
                    budget.check()
                    count += len(pairs)
                    if step.groups and self.work >= allowance or self._too_many(count):
                        return None
            pieces = _PIECES // 2
        self._step = None
        return np.vstack(step.pairs)

    def _cut_packed(
        self, loops: Any, values: Matrix, signs: Matrix, pairs: Matrix, budget: Budget
    ) -> bool:
        """Replace the negative rays by one for each pair, if the limbs suffice."""
        packed, total = self._packed, self.count + len(pairs)
        assert packed is not None
        if 4 * total > 3 * len(packed.rays):
            packed.rays = with_space(packed.rays[: self.count], 3 * total)
        self._zeros = self._zeros_for(len(packed.rays))
        places, cost = np.arange(self.count, total), 4 * packed.rays.shape[1] * packed.limbs**2

        def cross(part: slice) -> bool:
            arguments = packed.rays, values, pairs[part].ravel(), places[part], packed.room
            return loops.arithmetic.cross_all(*arguments)

        fits = True
        with closing(mapped(cross, _parts(len(pairs), cost))) as crossings:
            for part_fits in crossings:
                budget.check()
                fits &= part_fits
        if fits:
            self.work += len(pairs) * cost
            self.count = loops.steps.replace_negative(
                packed.rays, self._zeros, signs, pairs.ravel(), self.done
            )
        return fits

    def _cut_plain(self, values: Matrix, signs: Matrix, pairs: Matrix, budget: Budget) -> None:
        rays, zeros, staying = self._plain, self._zeros[: self.count], signs >= 0
        parts = [rays[staying]]
        for block in integers.blocks(len(pairs), 8 * rays.shape[1], rays):
            budget.check()
            above, below = pairs[block].T
            parts.append(integers.combined(values[above], rays[below], values[below], rays[above]))
        zeros = np.vstack([zeros[staying], zeros[pairs[:, 0]] & zeros[pairs[:, 1]]])
        tight = np.concatenate([signs[staying] == 0, np.ones(len(pairs), dtype=bool)])
        zeros[tight, self.done // 64] |= np.uint64(1 << self.done % 64)
        self._plain, self._zeros, self.count = (
            integers.narrowed(np.vstack(parts)),
            zeros,
            len(zeros),
        )


def _parts(count: int, cost: int) -> Iterator[slice]:
    """Slices of ``count`` items, of ``cost`` operations each, that are worth a thread's while."""
    return integers.slices(count, _SHORT_STEP // 4 // cost + 1)


def _divide(groups: list[Matrix], pieces: int, split: Any) -> None:
    """Split the largest group until there are enough. The small ones go last, to fill the gaps."""
    while len(groups) < pieces:
        i = max(range(len(groups)), key=lambda i: len(groups[i]))
        if len(group := groups[i]) < 2:
            break
        middle = split(group)
        groups[i : i + 1] = group[:middle], group[middle:]
    groups.sort(key=len, reverse=True)


def _edges_in_numpy(
    zeros: NDArray[np.uint64], signs: Matrix, need: int, budget: Budget
) -> NDArray[Any]:
    """Two rays are adjacent if no third is zero wherever both are."""
    above, below = np.flatnonzero(signs > 0), np.flatnonzero(signs < 0)
    parts = [np.empty((0, 2), dtype=np.intp)]
    for block in integers.blocks(len(above), len(below) * len(zeros), signs):
        common = zeros[:, above[block], None] & zeros[:, None, below]
        i, j = np.nonzero(np.bitwise_count(common).sum(axis=0) >= need)
        for some in integers.blocks(len(i), zeros.size, signs):
            budget.check()
            lacking = (common[:, i[some], j[some], None] & ~zeros[:, None, :]).any(axis=0)
            adjacent = lacking.sum(axis=1) == len(signs) - 2
            parts.append(np.column_stack([above[block][i[some]], below[j[some]]])[adjacent])
    return np.vstack(parts)
