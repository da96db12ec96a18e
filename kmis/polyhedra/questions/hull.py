"""``hull``: every facet of a polytope, in classes, for as long as the time allows."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from kmis.errors import KmisError, MissingExtraError, require, unknown
from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.algebra.rows import Equation
from kmis.polyhedra.files import read_polytope
from kmis.polyhedra.hulls import renaming
from kmis.polyhedra.hulls.direct import Direct
from kmis.polyhedra.hulls.orbits import Classes
from kmis.polyhedra.hulls.readable import MAX_SHORTENED, Writer, plain_order, plainest_first
from kmis.polyhedra.hulls.renaming import Group
from kmis.polyhedra.hulls.search import check_count
from kmis.polyhedra.hulls.threads import using_threads
from kmis.polyhedra.oracles.budget import Budget, OutOfTime, plain_interrupts
from kmis.polyhedra.questions.hull_result import ClassTable, Hull
from kmis.polyhedra.questions.progress import progress_line
from kmis.polyhedra.sets.base import Polyhedron, require_polyhedron
from kmis.polyhedra.sets.polytope import Polytope

#: Classes of facets in a hull. At this many it stops, and is marked incomplete.
MAX_HULL_CLASSES = 1_000_000

TIME_LIMIT = 600
#: Seconds past the limit in which to gather the facets that an unfinished direct method holds.
_GRACE = 0.5

Given = Polyhedron | str | os.PathLike[str] | Iterable[Iterable[Any]]
SymmetryOf = str | Iterable[Mapping[str, str]]


def hull(
    polytope: Given,
    *,
    symmetry: bool = True,
    symmetry_of: SymmetryOf = "polytope",
    time_limit: float | None = TIME_LIMIT,
    threads: int | None = None,
    progress: bool = False,
) -> Hull:
    """Every facet, in classes under the affine symmetries that are found from the points alone.

    At the time limit, or on Ctrl-C, the result has the classes so far and is not ``complete``.

    Args:
        polytope: Any polytope of the laboratory, a file for :func:`read_polytope`, or a list of
            rational points.
        symmetry: Whether to look for symmetries, which needs the ``hull`` extra. Without them
            each facet is a class of its own.
        symmetry_of: The group that forms the classes: all the symmetries of the ``"polytope"``,
            those that only permute the ``"variables"``, or the group of your own generators. Each
            of those maps variables to their images, as ``{"a": "b", "b": "a"}`` does, and is
            checked to be a symmetry.
        time_limit: Seconds, or ``None`` for no limit.
        threads: How many to use; by default, one for each core. The result is the same.
        progress: Whether to keep a count on standard error, if that is a terminal.

    >>> print(hull([(0, 0), (2, 0), (0, 1), (1, 1)]))
    Dimension 2, from 4 points in 2 variables
    4 facets in 3 classes under 2 symmetries
    <BLANKLINE>
    Facets  Vertices  Representative
         2         2  z1 >= 0
         1         2  z2 >= 0
         1         2  z2 <= 1
    """
    budget = Budget(math.inf if time_limit is None else time_limit)
    check_symmetry_options(symmetry, symmetry_of)
    with using_threads(threads):
        listed = as_polyhedron(polytope).as_list(budget.seconds)
        if not listed.points:
            none = listed.generators.rows
            table = ClassTable(none, none[:, 0], none[:, 0])
            return Hull(listed.names, -1, listed.equations, None, None, 0, table, None, none.copy)
        found = _Found(listed, budget)
        group = None if isinstance(symmetry_of, str) else found.own_group(symmetry_of)
        with progress_line(budget, found.state, progress):
            stopped = found.run(symmetry)
        if symmetry_of == "variables":
            group = found.variables_group(stopped is None)
        if group is not None:
            found.regroup(group)
        return found.result(stopped, group)


def check_symmetry_options(symmetry: bool, symmetry_of: SymmetryOf) -> None:
    """Refuse options that are unknown, contradict each other, or need the missing extra."""
    if isinstance(symmetry_of, str) and symmetry_of not in ("polytope", "variables"):
        raise unknown("kind of symmetry", symmetry_of, ("polytope", "variables"))
    if symmetry_of == "variables" and not symmetry:
        raise KmisError("the symmetries of the variables cannot be found with --no-symmetry")
    if symmetry:
        try:
            require("igraph", "hull")
        except MissingExtraError as error:
            raise MissingExtraError(f"{error}; or give --no-symmetry (symmetry=False)") from None


def as_polyhedron(given: Any) -> Polyhedron:
    """The polyhedron of a file or of some points, or itself."""
    if isinstance(given, str | os.PathLike):
        return read_polytope(given)
    if isinstance(given, Iterable):
        return Polytope(given)
    require_polyhedron(given)
    return given


class _Found:
    """The classes so far. Each is made ready as it comes, so that little is left at the limit."""

    def __init__(self, polytope: Polytope, budget: Budget) -> None:
        self.polytope, self.budget, self.search = polytope, budget, polytope.search(budget)
        self.writer = Writer(self.search, polytope.generators.rows)
        #: Some classes, and a row for each.
        self.parts: list[tuple[Classes, Matrix]] = []
        self.n_facets = self.n_classes = 0

    def run(self, symmetry: bool) -> str | None:
        """Search, and say why it stopped if that was before the end."""
        try:
            with plain_interrupts():
                if symmetry:
                    self.search.find_symmetries()
                return None if self._take(self.search.classes()) else "class limit"
        except (OutOfTime, KeyboardInterrupt) as cause:
            if not self.parts:
                self.budget.extend(_GRACE)
                with contextlib.suppress(OutOfTime, KeyboardInterrupt), plain_interrupts():
                    self._take(self.search.salvage())
            return "time limit" if isinstance(cause, OutOfTime) else "interrupted"

    def _take(self, found: Iterator[Classes]) -> bool:
        """Add the classes, and say whether there was room for them all."""
        for classes in found:
            kept = classes.where(classes.labels < MAX_HULL_CLASSES - self.n_classes)
            self._add(kept, self.budget)
            self.n_facets += kept.total
            self.n_classes += len(kept.sizes)
            if kept is not classes:
                return False
        return True

    def _add(self, classes: Classes, budget: Budget) -> None:
        classes = plainest_first(classes)
        self.parts.append((classes, self.writer.representatives(classes, budget)))

    def state(self) -> str:
        """What the search is doing."""
        if self.parts:
            return f"{self.n_facets:,} facets in {self.n_classes:,} classes so far"
        return direct_state(self.search.direct, "facets", "points")

    def own_group(self, generators: Iterable[Mapping[str, str]]) -> Group:
        """The group of the user's generators, checked before the search takes its time."""
        permutations = renaming.as_permutations(generators, self.polytope.names)
        return renaming.checked_group(permutations, *self._corners(), self.budget)

    def variables_group(self, is_complete: bool) -> Group:
        """The permutations of the variables, from the facets or the corners if those are fewer."""
        if is_complete and self.n_facets < len(self.search.face.rows):
            facets = self.search.widened(self._every_member().members)
            return renaming.all_permutations(facets, self.writer.affine_hull)
        self.budget.extend(self.budget.seconds)
        return renaming.all_permutations(*self._corners())

    def _corners(self) -> tuple[Matrix, Matrix]:
        """The extreme generators and the lines, with the constant first."""
        rows = np.roll(self.polytope.generators.rows, 1, axis=1)
        return rows[self.search.extreme_positions()], rows[self.search.line_positions]

    def regroup(self, group: Group) -> None:
        """Divide the facets anew, into the orbits of a group that permutes the variables."""
        classes = self._every_member()
        facets = self.search.widened(classes.members)
        classes = renaming.regrouped(classes, facets, self.writer.affine_hull, group)
        self.writer, self.parts = Writer(self.search, self.polytope.generators.rows), []
        self._add(classes, Budget(math.inf))

    def _classes(self) -> Classes:
        return Classes.joined([classes for classes, _ in self.parts], self.search.size)

    def _every_member(self) -> Classes:
        check_count((classes := self._classes()).total)
        return classes.whole(self.search.action, Budget(math.inf))

    def result(self, stopped: str | None, group: Group | None) -> Hull:
        """The hull of the classes so far."""
        polytope, classes = self.polytope, self._classes()
        parts = [rows for _, rows in self.parts] or [polytope.generators.rows[:0]]
        rows = integers.narrowed(np.vstack(parts) if len(parts) > 1 else parts[0])
        order = plain_order(rows)
        table = ClassTable(rows[order], classes.sizes[order], classes.tight[order])
        self.parts = [(classes, rows[:0])]
        return Hull(
            names=polytope.names,
            dimension=len(self.search.columns) - 1,
            equations=[
                Equation.from_vector(polytope.names, [-c for c in row[1:]], row[0])
                for row in self.writer.equations()
            ],
            stopped=stopped,
            symmetries=self.search.symmetries if group is None else group.order,
            n_points=len(polytope.points),
            _table=table,
            _point=polytope.points[0],
            _rows=partial(self._rows, table, np.argsort(order), stopped is None),
            n_rays=len(polytope.rays) + 2 * len(polytope.lines),
        )

    @using_threads(1)  # It is called after the search, and BLAS would take every core again.
    def _rows(self, table: ClassTable, ranks: Matrix, is_complete: bool) -> Matrix:
        """Every facet, class by class."""
        if (table.sizes == 1).all():
            return table.rows
        classes, permutations = self._every_member(), []
        if classes is self._classes() and not len(self.writer.affine_hull):  # in order already
            order = np.argsort(ranks[classes.labels], kind="stable")
            return self.search.widened(classes.members[order])
        if len(self.writer.affine_hull) and len(classes.members) > MAX_SHORTENED:
            with contextlib.suppress(KmisError):  # They would only have made the rows shorter.
                require("igraph", "hull")
                permutations = self.variables_group(is_complete).generators
        rows = Writer(self.search, self.polytope.generators.rows).rows(classes, permutations)
        return rows[plain_order(rows, ranks[classes.labels])]


def direct_state(direct: Direct, found: str, given: str) -> str:
    """How far a direct method has got."""
    if not direct.work:
        return "looking for symmetries"
    return f"{direct.count:,} {found} on {direct.done:,} of {len(direct.rows):,} {given}"
