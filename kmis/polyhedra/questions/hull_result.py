"""The facets of a polytope in classes, and the ways to show and store them."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain
from pathlib import Path

import numpy as np

from kmis.display import counted, is_symbol, markdown_text, printable
from kmis.errors import KmisError
from kmis.output import check_output, write_lines
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.algebra.names import written
from kmis.polyhedra.algebra.rows import Equation, Inequality
from kmis.polyhedra.formats import latex
from kmis.polyhedra.formats.cdd import ine_lines
from kmis.polyhedra.formats.porta import ieq_lines
from kmis.polyhedra.formats.tables import (
    as_inequalities,
    as_table,
    in_blocks,
    inequality_texts,
    joined,
    spelled,
)

FORMAT, VERSION = "kmis-hull", 1
ENDINGS = (".json", ".ieq", ".ine", ".tex")
#: Classes that a notebook shows of a hull; ``print`` shows them all.
_SHOWN = 40


@dataclass(frozen=True)
class FacetClass:
    """An orbit of ``size`` facets, and the ``inequality`` of one that holds ``n_vertices``."""

    inequality: Inequality
    size: int
    n_vertices: int


@dataclass(frozen=True, eq=False)
class ClassTable:
    """For each class a row (π₀, −π), its size, and its vertices. Objects are made on demand."""

    rows: Matrix
    sizes: Matrix
    n_vertices: Matrix

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClassTable) and all(
            map(np.array_equal, vars(self).values(), vars(other).values())
        )

    def part(self, block: slice) -> ClassTable:
        """Some of the classes."""
        return ClassTable(self.rows[block], self.sizes[block], self.n_vertices[block])

    def objects(self, names: Sequence[str]) -> list[FacetClass]:
        """The classes, in these variables."""
        inequalities = as_inequalities(self.rows, names)
        return list(map(FacetClass, inequalities, self.sizes.tolist(), self.n_vertices.tolist()))


@dataclass(frozen=True, repr=False)
class Hull:
    """A polytope's equations, and its facets in classes under its affine symmetries.

    Attributes:
        names: The variables.
        dimension: The dimension of the polytope; −1 if it is empty.
        equations: Independent equations that describe the affine hull.
        stopped: ``None`` if the list is complete, or else why it may not be: ``"time limit"``,
            ``"interrupted"`` or ``"class limit"``. Every class that it has is exact either way.
        symmetries: The order of the group; ``None`` if none was sought or the search for it did
            not finish, and then each facet is a class.
        n_points: The distinct points that were given.
        n_rays: The rays that were given, where a line counts as two.
    """

    names: tuple[str, ...]
    dimension: int
    equations: list[Equation]
    stopped: str | None
    symmetries: int | None
    n_points: int
    _table: ClassTable
    _point: Point | None = field(compare=False)
    _rows: Callable[[], Matrix] = field(compare=False)
    n_rays: int = 0

    @cached_property
    def classes(self) -> list[FacetClass]:
        """One for each orbit of facets, the plainest first."""
        return self._table.objects(self.names)

    @property
    def complete(self) -> bool:
        """Whether the classes are proved to hold every facet."""
        return self.stopped is None

    @property
    def n_facets(self) -> int:
        """The number of facets in the classes."""
        return sum(self._table.sizes.tolist())

    def facets(self) -> list[Inequality]:
        """Every facet of every class, in the order of the classes."""
        return as_inequalities(self._rows(), self.names)

    def to_json(self) -> str:
        """The document that ``kmis hull --json`` prints."""
        document = {
            "format": FORMAT,
            "version": VERSION,
            "complete": self.complete,
            "stopped": self.stopped,
            "variables": self.names,
            "n_points": self.n_points,
            "dimension": self.dimension,
            "equations": list(map(str, self.equations)),
            "symmetries": self.symmetries,
            "n_facets": self.n_facets,
        }
        classes = ", ".join(", ".join(self._json_classes(part)) for part in self._parts())
        return f'{json.dumps(document)[:-1]}, "classes": [{classes}]}}'

    def _parts(self) -> Iterator[ClassTable]:
        return map(self._table.part, in_blocks(self._table.rows))

    def _json_classes(self, part: ClassTable) -> Iterator[str]:
        texts = inequality_texts(part.rows, [json.dumps(written(x))[1:-1] for x in self.names])
        pairs = zip(part.rows.T[1:], map(json.dumps, self.names), strict=True)
        weights = joined(spelled(-column, partial(_json_weight, name)) for column, name in pairs)
        numbers = (x.tolist() for x in (part.sizes, part.n_vertices, part.rows[:, 0]))
        for text, terms, size, count, bound in zip(texts, weights, *numbers, strict=True):
            yield (
                f'{{"inequality": "{text}", "size": {size}, "n_vertices": {count}, '
                f'"coefficients": {{{terms[2:]}}}, "bound": {bound}}}'
            )

    def latex(self) -> str:
        """A LaTeX document with the table of the classes."""
        classes = ((found.inequality, found.size, found.n_vertices) for found in self.classes)
        heading = f"{self._heading()}. {self._summary()}."
        return latex.document(latex.classes_table(heading, self.equations, classes))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the classes (``.json``, ``.tex``), or each equation and facet (``.ieq``, ``.ine``).

        A hull that is not ``complete`` never replaces a file; it needs a new name.
        """
        check_output(path, ENDINGS)
        if not self.complete and Path(path).is_file():
            raise KmisError(f"an incomplete hull does not replace {path}; give it a new name")
        suffix = Path(path).suffix.lower()
        if suffix in (".json", ".tex"):
            write_lines(path, [self.to_json()] if suffix == ".json" else self.latex().splitlines())
            return
        rows = self._rows()
        if self.equations:
            rows = np.vstack([as_table(self.equations, self.names), rows])
        if suffix == ".ieq":
            lines, mark = ieq_lines(rows, len(self.equations), self._point, self.names), "COMMENT\n"
        else:
            lines, mark = ine_lines(rows, len(self.equations), self.names), "* "
        warning = f"{mark}INCOMPLETE ({self.stopped}): there may be more facets"
        write_lines(path, chain([next(lines)], [] if self.complete else [warning], lines))

    def _summary(self) -> str:
        facets = counted(self.n_facets, "facet")
        if self.symmetries is not None:
            facets += f" in {counted(len(self._table.rows), 'class', 'classes')}"
            facets += f" under {counted(self.symmetries, 'symmetry', 'symmetries')}"
        if self.complete:
            return facets
        return f"INCOMPLETE ({self.stopped}): at least {facets}"

    def _heading(self) -> str:
        points = counted(self.n_points, "point")
        points += f" and {counted(self.n_rays, 'ray')}" if self.n_rays else ""
        variables = counted(len(self.names), "variable")
        if self.dimension < 0:
            return f"The empty set, of dimension -1, in {variables}"
        return f"Dimension {self.dimension}, from {points} in {variables}"

    def paragraphs(self) -> Iterator[str]:
        """The text in runs of whole lines, so that a long one need not be held at once.

        :meta private:
        """
        lines = [self._heading(), self._summary()]
        if self.equations:
            lines += ["", "Equations", *(f"  {equation}" for equation in self.equations)]
        yield "\n".join(map(printable, lines))
        if len(sizes := self._table.sizes):
            width = max(len("Facets"), len(f"{sizes.max():,}"))
            yield f"\n{'Facets':>{width}}  Vertices  Representative"
            names = [printable(written(name)) for name in self.names]
            for part in self._parts():
                counts = spelled(part.sizes, f"{{:{width},}}".format)
                tight = spelled(part.n_vertices, "{:8,}".format)
                yield "\n".join(joined([counts, tight, inequality_texts(part.rows, names)], "  "))

    def __str__(self) -> str:
        return "\n".join(self.paragraphs())

    def __repr__(self) -> str:
        return f"<Hull: dimension {self.dimension}, {self._summary()}>"

    def _repr_markdown_(self) -> str:
        lines = [f"{self._heading()}. {self._summary()}.", ""]
        if shown := self._table.part(slice(_SHOWN)).objects(self.names):
            lines += ["| Facets | Vertices on each | Representative |", "|--:|--:|:--|"]
            lines += (
                f"| {found.size:,} | {found.n_vertices:,} | {_in_markdown(found.inequality)} |"
                for found in shown
            )
        if len(self._table.rows) > _SHOWN:
            lines += ["", f"The first {_SHOWN} classes are shown."]
        return "\n".join(lines)


def _json_weight(name: str, value: int) -> str:
    return f", {name}: {value}" if value else ""


def _in_markdown(inequality: Inequality) -> str:
    typeset = all(map(is_symbol, inequality.coefficients))
    return f"${inequality.latex()}$" if typeset else markdown_text(inequality)
