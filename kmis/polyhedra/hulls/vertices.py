"""From inequalities to vertices, rays and lines."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
from flint import fmpz_mat

from kmis.errors import KmisError, is_installed
from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix, product
from kmis.polyhedra.algebra.rows import coprime, rational
from kmis.polyhedra.hulls import cone, plain
from kmis.polyhedra.hulls.decomposition import classes_of
from kmis.polyhedra.hulls.direct import Direct
from kmis.polyhedra.hulls.faces import Face, strictly_inside
from kmis.polyhedra.hulls.orbits import Classes
from kmis.polyhedra.hulls.search import MAX_SYMMETRY_DIGITS, check_dimension
from kmis.polyhedra.hulls.sorting import ordering
from kmis.polyhedra.hulls.symmetry import symmetry_graph
from kmis.polyhedra.oracles.budget import Budget


def vertices_of(
    inequalities: Sequence[tuple[Sequence[int], int]],
    equations: Sequence[tuple[Sequence[int], int]] = (),
    *,
    time_limit: float | None = None,
) -> list[tuple[Fraction, ...]]:
    """The vertices, sorted, of a polytope whose rows (weights, bound) stand for ≤ and for =.

    An empty or unbounded set is refused; :meth:`LinearSystem.corners` takes those.
    ``time_limit`` replaces ``MAX_HULL_SECONDS``.

    >>> [tuple(map(str, v)) for v in vertices_of([([-1, 0], 0), ([0, -1], 0)], [([2, 3], 1)])]
    [('0', '1/3'), ('1/2', '0')]
    """
    sizes = {len(weights) + 1 for weights, _ in (*inequalities, *equations)}
    if len(sizes) != 1:
        raise KmisError("a polytope needs at least one row, and rows of one length")
    width = sizes.pop()
    below, equal = (_homogeneous(kind, width) for kind in (inequalities, equations))
    points, rays, lines = corners_of(below, equal, cone.budget_for_listing("vertex", time_limit))
    if not len(points):
        raise KmisError("the set is empty: no point satisfies every row")
    if len(rays) or len(lines):
        raise KmisError("the set is unbounded, so it is not a polytope")
    return as_points(points)


def corners_of(
    inequalities: Matrix, equations: Matrix, budget: Budget
) -> tuple[Matrix, Matrix, Matrix]:
    """The vertices, the extreme rays and a basis of the lines, for homogeneous rows.

    Each is a sorted matrix of rows (t, z). With lines, the vertices and rays are those of a slice
    across them. Symmetries are used only if it is slow without.
    """
    search = CornerSearch(inequalities, equations, budget)
    if not search.is_empty and search.direct.advance(budget, plain.PATIENCE):
        found = search.direct.rays
    else:
        search.find_equations()
        if is_installed("igraph"):
            search.find_symmetries()
        classes = plain.few_enough(search.classes(), len(search.space), "vertices")
        found = classes.whole(search.action, budget).members
    found = search.widened(found)
    if not (is_point := found[:, 0] > 0).any():
        return found[:0], found[:0], found[:0]
    points, rays, lines = (
        x[by_value(x)] for x in (found[is_point], found[~is_point], search.lines)
    )
    return points, rays, lines


class CornerSearch:
    """The search for the vertices and rays of homogeneous rows (π, −π₀).

    The polyhedron is the slice t = 1 of the cone of the (t, z) with t ≥ 0 and t·π₀ ≥ π·z. The
    search goes on in coordinates of ``space``, a basis of the integer (t, z) that satisfy the
    equations and lie in a slice across the ``lines``.
    """

    def __init__(self, inequalities: Matrix, equations: Matrix, budget: Budget) -> None:
        self._given = np.vstack(
            [np.eye(1, inequalities.shape[1], dtype=np.int64), -np.roll(inequalities, 1, axis=1)]
        )
        self.budget = budget
        self._start(np.roll(equations, 1, axis=1))

    def _start(self, equations: Matrix) -> None:
        space = integers.null_space(equations)
        check_dimension(len(space) - 1)
        self.equations, self.space, self.lines = equations, space, space[:0]
        self.is_empty = not space[:, 0].any()
        if self.is_empty:
            return
        felt = product(self._given, space.T)
        self.lines = integers.primitive(product(integers.null_space(felt), space))
        self.space = _all_integer_points(space[integers.basic_columns(felt)])
        rows = integers.primitive(product(self._given, self.space.T))
        kept = integers.distinct(rows)
        #: The inequalities (π₀, −π) that are the face's rows. The first is t ≥ 0.
        self.rows = integers.primitive(self._given[kept])
        self.face = Face.whole(rows[kept], None, self.budget)
        bound_last = ordering(np.roll(self.rows, -1, axis=1).T)[::-1]
        self.direct = Direct(self.face.rows, [bound_last, ordering(self.rows.T)])

    def find_equations(self) -> None:
        """Take as equations the inequalities that always are. Classes and symmetries need this."""
        while not self.is_empty:
            if not isinstance(always := strictly_inside(self.face.rows, self.budget), list):
                return
            self._start(np.vstack([self.equations, self.rows[always]]))

    def find_symmetries(self) -> None:
        """Take up the affine maps that permute the rows, each in coprime integers."""
        if not self.is_empty and integers.largest(rows := self.face.rows) < 10**MAX_SYMMETRY_DIGITS:
            graph = symmetry_graph(rows, self.budget, np.arange(len(rows)) == 0)
            self.face = Face.whole(rows, graph, self.budget)

    @property
    def action(self) -> Matrix:
        """The generators of the group, as they act on vertices."""
        return self.space[:, :0] if self.is_empty else self.face.action

    @property
    def keeps_integer_points(self) -> bool:
        """Whether the symmetries do. A coprime matrix that keeps t ≥ 0 as it is was not scaled."""
        level = self.face.rows[0]
        return all((product(level, matrix) == level).all() for matrix in self.face.maps)

    def classes(self) -> Iterator[Classes]:
        """Every orbit of vertices or of rays, with the number of inequalities that are tight."""
        if self.is_empty:
            return
        if self.face.order == 1 and not self.direct.advance(self.budget):
            raise KmisError(
                f"listing every vertex is past the limit of {cone.MAX_HULL_ROWS:,} at a time"
            )
        yield from classes_of(self.face, self.direct, np.arange(len(self.rows)) > 0)

    def widened(self, found: Matrix) -> Matrix:
        """Vertices and rays as coprime rows (t, z)."""
        if len(self.space) == self.space.shape[1]:
            return found
        return integers.narrowed(product(found, self.space))


def _all_integer_points(basis: Matrix) -> Matrix:
    """A basis whose whole multiples add up to every integer point in the span of ``basis``."""
    if len(basis) == basis.shape[1]:
        return np.eye(len(basis), dtype=np.int64)
    hermite = fmpz_mat(basis.T.tolist()).hnf().tolist()[: len(basis)]
    square = integers.narrowed([list(map(int, row)) for row in hermite])
    whole = integers.primitive(product(integers.inverse(square)[0].T, basis))
    short = fmpz_mat(whole.tolist()).lll().tolist()
    return integers.narrowed([list(map(int, row)) for row in short])


def by_value(rows: Matrix) -> Matrix:
    """The positions of points or rays (t, z) in the order of z / t.

    Two fractions differ by at least the inverse square of the largest t, so after that scaling
    their floors are in the same order.
    """
    scales = np.maximum(rows[:, 0], 1)
    square = integers.largest(scales) ** 2
    floors = (
        integers.roomy(z, integers.largest(z) * square) * square // scales for z in rows.T[1:]
    )
    return ordering(chain(floors, [scales]))


def as_points(rows: Matrix) -> list[Any]:
    """Points or rays (t, z) as tuples. Fractions are slow to make, so equal ones are shared."""
    scales, exact = np.maximum(rows[:, 0], 1).tolist(), cache(Fraction)
    if not rows[:, 0].any():
        return list(map(tuple, rows[:, 1:].tolist()))
    columns = [list(map(exact, z.tolist(), scales)) for z in rows.T[1:]]
    return list(zip(*columns, strict=True)) if columns else [()] * len(rows)


def _homogeneous(rows: Sequence[tuple[Sequence[int], int]], width: int) -> Matrix:
    exact = [
        coprime([c if type(c) is int else rational(c) for c in (*weights, bound)])
        for weights, bound in rows
    ]
    return integers.narrowed(exact).reshape(-1, width) * np.array([1] * (width - 1) + [-1])
