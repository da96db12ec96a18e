"""The way to write a facet. Equations may be added to it, and a class may show any member."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.algebra.shortening import Shortener, naturalness, plainness, without
from kmis.polyhedra.hulls.orbits import Classes, components, orbit_of
from kmis.polyhedra.hulls.renaming import moves_under
from kmis.polyhedra.hulls.search import Search
from kmis.polyhedra.hulls.sorting import ordering, places
from kmis.polyhedra.hulls.symmetry import Indices
from kmis.polyhedra.oracles.budget import Budget

#: Inequalities of one hull that are shortened by adding equations. Their images under permutations
#: of the variables are short too, and the rest are merely correct.
MAX_SHORTENED = 1_000

#: An orbit's plainest members, of which each is shortened; and those seen at once in a huge orbit.
_FINALISTS = 6
_SAMPLE = 3_000
_SHORTENED_EQUATIONS = 60


class Writer:
    """Turns the facets that ``search`` finds into short rows (π₀, −π) in all the variables."""

    def __init__(self, search: Search, points: Matrix) -> None:
        self.search = search
        self._points = np.roll(integers.narrowed(points), 1, axis=1)
        #: A basis of the equations.
        self.affine_hull = integers.null_space(self._points)
        self._shortener, self._shortened = Shortener(self.affine_hull), 0

    def representatives(self, classes: Classes, budget: Budget) -> Matrix:
        """For each class of :func:`plainest_first`, the plainest row that we find for a member."""
        members, labels = classes.members, classes.labels
        if len(unlisted := classes.unlisted):
            members = members.astype(object)
            for i in unlisted:
                members[i] = self._descend(classes.members[i], budget)
            members = integers.narrowed(members)
        if not len(self.affine_hull) and np.array_equal(labels, np.arange(len(labels))):
            return self.search.widened(members)
        order = np.argsort(labels, kind="stable")
        starts = np.searchsorted(labels[order], np.arange(len(classes.sizes) + 1))
        if not len(self.affine_hull):
            return self.search.widened(members[order[starts[:-1]]])
        rows = self.search.widened(members[order])
        bounds = self._as_bounds(rows)
        best = {}
        for i in sorted(bounds, key=lambda i: plainness(bounds[i]), reverse=True):
            best[int(labels[order[i]])] = bounds[i]
        # The facets with the most points are those that a reader looks for.
        for c in ordering([-classes.tight, *rows[starts[:-1]].T]).tolist():
            if c not in best and self._shortened < MAX_SHORTENED:
                budget.check()
                finalists = rows[starts[c] : starts[c + 1]][:_FINALISTS]
                best[c] = min(map(self._shortest, finalists), key=naturalness)
        return _replaced(rows[starts[:-1]], best)

    def rows(self, classes: Classes, permutations: list[Indices]) -> Matrix:
        """A row for each member. Those that ``permutations`` of the variables join share a form."""
        rows, budget = self.search.widened(classes.members), Budget(math.inf)
        if not len(self.affine_hull):
            return rows
        # A stopped search may lack some images.
        moves = [x for x in moves_under(permutations, rows, self.affine_hull) if (x >= 0).all()]
        moves = moves if len(moves) == len(permutations) else []
        firsts = np.unique(components(len(rows), moves, budget))
        tight = classes.tight[classes.labels[firsts]]
        chosen = firsts[ordering([-tight, *rows[firsts].T])[:MAX_SHORTENED]]
        bounds = self._as_bounds(rows)
        shorter = {i: bounds.get(i) or self._shortest(rows[i]) for i in chosen.tolist()}
        rows, reached = _replaced(rows, shorter), np.zeros(len(rows), dtype=bool)
        reached[chosen] = True
        while moves and len(chosen):
            layer = []
            for move, permutation in zip(moves, permutations, strict=True):
                sources = chosen[~reached[move[chosen]]]
                rows[move[sources]], reached[move[sources]] = rows[sources][:, permutation], True
                layer.append(move[sources])
            chosen = np.concatenate(layer)
        return _replaced(rows, bounds)

    def _descend(self, facet: Matrix, budget: Budget) -> Matrix:
        """In a huge orbit, move to a bound or the plainest member nearby while there is one."""
        while True:
            members = orbit_of(facet, self.search.action, budget, _SAMPLE)
            if len(self.affine_hull) and (bounds := self._as_bounds(self.search.widened(members))):
                return members[min(bounds, key=lambda i: plainness(bounds[i]))]
            start, facet = facet, members[plain_order(members)[0]]
            if len(members) < _SAMPLE or (start == facet).all():
                return facet

    def _as_bounds(self, rows: Matrix) -> dict[int, list[int]]:
        """By its position, each row that is a variable's bound, in the form of that bound."""
        reduced, bounds = self._bounds
        return {
            i: row for i, row in zip(places(rows, reduced).tolist(), bounds, strict=True) if i >= 0
        }

    @cached_property
    def _bounds(self) -> tuple[Matrix, list[list[int]]]:
        """Each variable's least and greatest value as a row: as a facet would be, and as itself."""
        points, width = self._points, self.search.width
        rows = []
        for sign in (-1, 1):  # where x ≥ 0 and y ≤ 1 are one facet, the later entry wins
            for j in range(width - 1, 0, -1):
                pairs = set(zip(points[:, j].tolist(), points[:, 0].tolist(), strict=True))
                if any(sign * value < 0 for value, scale in pairs if not scale):
                    continue  # A ray leads past any bound.
                least = min(sign * Fraction(*pair) for pair in pairs if pair[1])
                rows.append([-least.numerator, *[0] * (width - 1)])
                rows[-1][j] = sign * least.denominator
        dropped = [j for j in range(width) if j not in self.search.columns]
        reduced = without(integers.narrowed(rows).reshape(-1, width), self.affine_hull, dropped)
        return reduced, rows

    def _shortest(self, row: Matrix) -> list[int]:
        self._shortened += 1
        return self._shortener.shortest(row)

    def equations(self) -> list[list[int]]:
        """A basis of the equations, each shortened by the others, as rows (μ₀, −μ)."""
        rows = self.affine_hull.astype(object)
        if 1 < len(rows) <= _SHORTENED_EQUATIONS:
            for i in reversed(range(len(rows))):
                others = integers.narrowed(np.delete(rows, i, axis=0))
                found = Shortener(others, against=1).lightest(integers.narrowed(rows[i]), 1)
                rows[i] = min(rows[i].tolist(), found.tolist(), key=plainness)
        signed = [
            row if next(filter(None, row[1:])) < 0 else [-c for c in row] for row in rows.tolist()
        ]
        return sorted(signed, key=plainness)


def plain_order(rows: Matrix, *first: Matrix) -> Indices:
    """The positions of the rows in the order of any ``first`` keys, and then :func:`plainness`."""

    def keys() -> Iterator[Matrix]:
        yield from first
        blocks = integers.blocks(max(len(rows), 1), 16 * rows.shape[1], rows)
        yield from map(np.concatenate, zip(*(_measures(rows[b]) for b in blocks), strict=True))
        yield from (-np.abs(column) for column in rows.T[1:])
        yield from rows.T

    return ordering(keys())


def _measures(rows: Matrix) -> tuple[Matrix, ...]:
    """For each row: its terms, the sum of their sizes, the bound's size, and its negative terms."""
    weights = rows[:, 1:]
    sizes = np.abs(weights)
    if rows.dtype != object:
        sizes = integers.roomy(sizes, integers.largest(sizes) * sizes.shape[1])
    return (
        np.count_nonzero(weights, axis=1),
        sizes.sum(axis=1),
        np.abs(rows[:, 0]),
        np.count_nonzero(weights > 0, axis=1),
    )


def plainest_first(classes: Classes) -> Classes:
    """The same classes, with their members in the order of :func:`plainness`."""
    if len(classes.members) == len(classes.sizes):
        return classes
    order = plain_order(classes.members)
    return replace(classes, members=classes.members[order], labels=classes.labels[order])


def _replaced(rows: Matrix, others: dict[int, list[int]]) -> Matrix:
    """The rows, with ``others`` in their positions. It changes ``rows`` if their type suffices."""
    table = integers.narrowed(list(others.values())).reshape(-1, rows.shape[1])
    rows = rows.astype(object if object in (rows.dtype, table.dtype) else np.int64, copy=False)
    rows[list(others)] = table
    return rows
