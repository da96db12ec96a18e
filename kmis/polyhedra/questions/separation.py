"""A sparse facet that cuts off a given point.

First comes any valid inequality that the point violates: a row of the model, a cut of Gomory's, or
a facet of the small face on which the point's bounds are tight, lifted. It is then tilted until it
is a facet. So there is a valid cut in hand long before the end.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from kmis.display import html_card
from kmis.errors import KmisError
from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.algebra.integers import Matrix, largest, narrowed
from kmis.polyhedra.algebra.rows import Inequality, left_side
from kmis.polyhedra.algebra.shortening import Shortener, naturalness
from kmis.polyhedra.algebra.system import System
from kmis.polyhedra.algebra.vectors import Vector, contradiction, dot, generators_of, stacked, total
from kmis.polyhedra.faces.certificate import shown_doubts, shown_point
from kmis.polyhedra.faces.decision import (
    Face,
    equation_rows,
    proof_allowance,
    settle,
    warn_if_inexact,
)
from kmis.polyhedra.faces.first_cuts import gomory_cuts, polar_cut
from kmis.polyhedra.faces.span import span_face
from kmis.polyhedra.faces.tilting import ever_larger_faces, lifted
from kmis.polyhedra.oracles.base import Oracle
from kmis.polyhedra.oracles.budget import OutOfTime
from kmis.polyhedra.questions.optimum import relaxed_optimum
from kmis.polyhedra.questions.points import TOLERANCE, PointLike, as_point, onto
from kmis.polyhedra.questions.progress import progress_line
from kmis.polyhedra.sets.base import Polyhedron, require_polyhedron

#: A cut of Gomory's with coefficients up to this is a good start for a facet.
_SMALL_COEFFICIENT = 4
#: The sparsest of Gomory's cuts, which are each shortened by the equations.
_FINALISTS = 60


class UnprovedFacetWarning(UserWarning):
    """The time ran out, so the cut is valid but not proved to be a facet."""


@dataclass(frozen=True)
class Cut:
    """What :func:`find_cut` found.

    Attributes:
        point: The point as it was read, by variable.
        inequality: A valid inequality that it violates; ``None`` if it lies in the polyhedron.
        facet: Whether the inequality is proved to be a facet. It is not if the time ran out, or
            if it is one side of an equation of the polyhedron.
        rests_on_solver: The claims for which SCIP was believed.
        timed_out: Whether the time limit stopped the search.
    """

    point: dict[str, Fraction | int]
    inequality: Inequality | None
    facet: bool = False
    rests_on_solver: tuple[str, ...] = ()
    timed_out: bool = False

    @property
    def violation(self) -> Fraction:
        """By how much the left side exceeds the right at the point."""
        row = self.inequality
        return Fraction(0) if row is None else left_side(row.coefficients, self.point) - row.bound

    def _repr_html_(self) -> str:
        rows = {"Point": shown_point({name: x for name, x in self.point.items() if x})}
        if self.inequality is None:
            return html_card("The point lies in the polyhedron", rows)
        rows["Violation"] = str(self.violation)
        if self.facet or self.timed_out:
            rows["Verdict"] = "a facet" if self.facet else "valid, but not proved a facet"
        elif self.inequality.coefficients:
            rows["Verdict"] = "one side of an equation that every solution satisfies"
        else:
            rows["Verdict"] = "there is no solution"
        return html_card(str(self.inequality), rows | shown_doubts(self.rests_on_solver))


def separate(
    polytope: Polyhedron,
    point: PointLike | None = None,
    *,
    time_limit: float | None = None,
    progress: bool = False,
) -> Inequality | None:
    """A sparse facet that ``point`` violates, or ``None`` if the point lies in the polyhedron.

    The point is text such as ``"a = 1/2, b = 1"``, a mapping, or one number for each variable,
    which may be a solver's floats. Variables that it does not name are 0. It must satisfy the
    polyhedron's equations. By default it is the optimum of a model's relaxation. An empty set
    gives 0 ≤ −1.

    The answer is exact unless a :class:`FloatingPointWarning` comes with it. At the time limit
    it is the best valid cut so far, with an :class:`UnprovedFacetWarning`.

    >>> from kmis.polyhedra import gallery
    >>> separate(gallery.stable_set(3))
    x1 + x2 + x3 <= 1
    """
    cut = find_cut(polytope, point, time_limit=time_limit, progress=progress)
    warn_if_inexact(cut.rests_on_solver)
    if cut.timed_out:
        message = f"the time ran out, so {cut.inequality} is valid but not proved a facet"
        warnings.warn(message, UnprovedFacetWarning, stacklevel=2)
    return cut.inequality


def find_cut(
    polytope: Polyhedron,
    point: PointLike | None = None,
    *,
    time_limit: float | None = None,
    progress: bool = False,
) -> Cut:
    """The answer of :func:`separate` with what is known about it, in place of warnings."""
    require_polyhedron(polytope)
    names, oracle = polytope.names, polytope.oracle(time_limit)
    given = relaxed_optimum(polytope, time_limit) if point is None else point
    values, is_rough = as_point(given, names)
    with progress_line(oracle.budget, lambda: "looking for a facet", progress):
        whole = polytope.affine_hull(oracle)
        equations = equation_rows(whole.equations, names)
        values = onto(equations, values) if is_rough and whole.generators else values
        cut = Cut(dict(zip(names, values, strict=True)), None)
        if not whole.generators:
            return replace(cut, inequality=Inequality({}, -1), rests_on_solver=whole.doubts)
        if point is not None:
            _require_equations(cut.point, whole)
        search = _Separation(oracle, whole, values, is_rough)
        row, facet, doubts = search.run()
    inequality = None if row is None else Inequality.from_homogeneous(names, row)
    return Cut(
        cut.point, inequality, facet, () if row is None else doubts + whole.doubts, search.timed_out
    )


class BrokenEquation(KmisError):
    """The point lies outside the affine hull, so an equation cuts it off and no facet is needed."""


def _require_equations(point: dict[str, Fraction | int], whole: Face) -> None:
    for equation in whole.equations:
        if (value := left_side(equation.coefficients, point)) != equation.bound:
            doubt = " (the dimension rests on SCIP's word, in floating point)" * bool(whole.doubts)
            raise BrokenEquation(
                f"the point is cut off by an equation of the polytope, and needs no facet: "
                f"{equation}, where its left side is {value}{doubt}"
            )


class _Separation:
    def __init__(self, oracle: Oracle, whole: Face, point: Point, is_rough: bool) -> None:
        self.oracle, self.whole, self._is_rough = oracle, whole, is_rough
        self.timed_out = False
        self.target = generators_of([point], n_variables=len(point))[0]
        self.equations = equation_rows(whole.equations, oracle.names)
        self._shortener = Shortener(-np.roll(self.equations, 1, axis=1))

    def run(self) -> tuple[Vector | None, bool, tuple[str, ...]]:
        """The cut, whether it is a facet, and the doubts about its validity."""
        oracle, best = self.oracle, None
        for equation in self.equations:  # The relaxation's optimum may break a hidden equation.
            if value := dot(equation, self.target):
                return equation if value > 0 else -equation, False, ()
        try:
            while True:
                best = None
                for best in self._cuts():  # noqa: B007  The last one counts, also at the limit.
                    pass
                if best is None or not oracle.n_believed:
                    return best if best is None else self._shortened(best), best is not None, ()
                beyond, doubts = settle(oracle, best, proof_allowance(oracle))
                if beyond is None:
                    return self._shortened(best), True, doubts
        except OutOfTime:
            if best is None:
                raise
            self.timed_out = True
            doubts = ("the inequality is valid",) if oracle.n_believed else ()
            return self._shortened(best), False, doubts

    def _cuts(self) -> Iterator[Vector]:
        """Valid rows that cut off the point, the last of them a facet."""
        system, row = self.oracle.system, None
        if system is not None:
            row = self._plainest(self.oracle.violated_rows(self.target))
            if row is None:
                row = self._plainest(list(gomory_cuts(system, self.target, self.oracle.budget)))
                if row is not None:
                    yield row
                if row is None or largest(row[:-1]) > _SMALL_COEFFICIENT:
                    local = self._local_cut(system)
                    row = row if local is None else local
        if row is None and (system is None or self._is_rough):
            row = polar_cut(self.oracle, None, self.whole.generators, self.equations, self.target)
        if row is not None and self._cuts_off(row):
            yield row
            yield from ever_larger_faces(self.oracle, self.whole, row, self.target)

    def _local_cut(self, system: System) -> Vector | None:
        """A cut on the face where the point's bounds are tight, lifted; None if there is none.

        The upper bounds are released first, which leaves room for the variables at 0 to rise.
        """
        oracle, n = self.oracle, len(self.oracle.names)
        rows = system.table[: len(system.inequalities)]
        tight = rows[system.excess(self.target)[: len(rows)] == 0]
        bounds = tight[np.count_nonzero(tight[:, :-1], axis=1) == 1]
        bounds = bounds[integers.distinct(bounds)] if len(bounds) else bounds
        ends = sorted(bounds, key=lambda end: end[:-1].sum() < 0)
        face, known = total(stacked(ends, n)), np.vstack([self.equations, bounds])
        span = span_face(oracle, face, known)
        further = equation_rows(span.equations, oracle.names)
        sides = [x * (1 if dot(x, self.target) > 0 else -1) for x in further]
        row = self._plainest(sides) if span.generators else contradiction(n)
        if row is None:
            row = polar_cut(oracle, face, span.generators, np.vstack([known, further]), self.target)
        row = None if row is None else lifted(oracle, row, ends)
        return row if row is not None and self._cuts_off(row) else None

    def _cuts_off(self, row: Vector) -> bool:
        """Whether the point violates the row by more than a solver's floats could."""
        noise = TOLERANCE * int(np.abs(row[:-1].astype(object)).sum()) * largest(self.target)
        return dot(row, self.target) > noise * self._is_rough

    def _plainest(self, rows: list[Vector]) -> Vector | None:
        table: Matrix = stacked(filter(self._cuts_off, rows), len(self.oracle.names))
        table = table[integers.distinct(table)] if len(table) else table
        finalists = table[np.argsort(np.count_nonzero(table, axis=1), kind="stable")[:_FINALISTS]]
        short = map(self._shortened, finalists)
        return min(short, key=lambda row: naturalness((-np.roll(row, 1)).tolist()), default=None)

    def _shortened(self, row: Vector) -> Vector:
        """The same face, written as :func:`hull` would write it."""
        if not len(self.equations):
            return narrowed(row)
        return -np.roll(narrowed(self._shortener.shortest(-np.roll(row, 1))), -1)
