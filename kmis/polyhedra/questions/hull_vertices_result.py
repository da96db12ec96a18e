"""The vertices of a polyhedron in classes, and the ways to show and store them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from pathlib import Path
from typing import Any

from kmis.display import counted, printable
from kmis.output import check_output, write_lines
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.formats.cdd import ext_lines
from kmis.polyhedra.formats.porta import poi_lines
from kmis.polyhedra.formats.tables import coordinate_texts, in_blocks, joined, spelled
from kmis.polyhedra.hulls.search import check_count
from kmis.polyhedra.hulls.vertices import as_points

FORMAT, VERSION = "kmis-vertices", 1
ENDINGS = (".json", ".poi", ".ext")
#: Vertices up to which the text lists them all, as well as their classes.
_PRINTED = 1_000


@dataclass(frozen=True)
class VertexClass:
    """An orbit of ``size`` vertices, of which ``point`` is one. All are ``fractional``, or none."""

    point: Point
    size: int
    fractional: bool


@dataclass(frozen=True, repr=False, eq=False)
class Vertices:
    """A polyhedron's vertices in classes, its extreme rays, and a basis of its lines.

    Attributes:
        names: The variables.
        dimension: The dimension of the polyhedron; −1 if it is empty.
        symmetries: The order of the group; ``None`` if none was sought or found, and then each
            vertex is a class.
        rays: Every extreme ray.
        lines: With a line there is no true vertex, and each point stands for a smallest face.
    """

    names: tuple[str, ...]
    dimension: int
    symmetries: int | None
    rays: list[Point]
    lines: list[Point]
    #: Sorted rows (t, z): every vertex, or some if they are too many. Then, for each class, the
    #: position of the one that is shown, and its size.
    _points: Matrix
    _shown: Matrix
    _sizes: Matrix
    #: Whether the polyhedron is the relaxation of the model that the user named.
    _is_relaxation: bool = False

    @cached_property
    def classes(self) -> list[VertexClass]:
        """One for each orbit of vertices."""
        rows = self._points[self._shown]
        flags = (rows[:, 0] > 1).tolist()
        return list(map(VertexClass, as_points(rows), self._sizes.tolist(), flags))

    @cached_property
    def n_vertices(self) -> int:
        """The number of vertices in the classes."""
        return sum(self._sizes.tolist())

    @property
    def n_fractional(self) -> int:
        """The number of vertices that are not integer points."""
        return sum(self._sizes[self._points[self._shown, 0] > 1].tolist())

    def vertices(self) -> list[Point]:
        """Every vertex, sorted."""
        return as_points(self._every_vertex())

    def _every_vertex(self) -> Matrix:
        if len(self._points) < self.n_vertices:
            check_count(self.n_vertices, "vertices")
        return self._points

    def _texts_of(self, points: Matrix) -> list[list[str]]:
        return self._texts if points is self._points else coordinate_texts(points)

    @cached_property
    def _texts(self) -> list[list[str]]:
        """Kept, since a list is often both written and printed, and fractions are slow to spell."""
        return coordinate_texts(self._points)

    def to_json(self) -> str:
        """The document that ``kmis hull --vertices --json`` prints."""
        is_whole, shown = len(self._points) == self.n_vertices, self._points[self._shown]
        document = {
            "format": FORMAT,
            "version": VERSION,
            "variables": self.names,
            "relaxation": self._is_relaxation,
            "dimension": self.dimension,
            "n_vertices": self.n_vertices,
            "n_fractional": self.n_fractional,
            "n_rays": len(self.rays),
            "n_lines": len(self.lines),
            "rays": [list(map(str, ray)) for ray in self.rays],
            "lines": [list(map(str, line)) for line in self.lines],
            "symmetries": self.symmetries,
            "all_listed": is_whole,
        }
        listed = list(_json_entries(self._points if is_whole else shown))
        entries = map(listed.__getitem__, self._shown.tolist()) if is_whole else listed
        classes = joined([entries, spelled(self._sizes, ', "size": {}'.format)])
        return (
            f'{json.dumps(document)[:-1]}, "classes": {_json_list(list(classes))}, '
            f'"vertices": {_json_list(listed)}}}'
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON (``.json``), or every vertex, ray and line (``.poi``, ``.ext``)."""
        check_output(path, ENDINGS)
        if (suffix := Path(path).suffix.lower()) == ".json":
            write_lines(path, [self.to_json()])
            return
        writer = poi_lines if suffix == ".poi" else ext_lines
        points: list[Any] = list(zip(*self._texts_of(self._every_vertex()), strict=True))
        write_lines(path, writer(points, self.names, self.rays, self.lines))

    def _summary(self) -> str:
        whose = " of the relaxation" if self._is_relaxation else ""
        groups = {"Rays": self.rays, "Lines": self.lines}
        counts = "".join(f"{title}: {len(found):,}. " for title, found in groups.items() if found)
        return (
            f"Vertices{whose}: {self.n_vertices:,}, of which {self.n_fractional:,} fractional "
            f"(marked *). {counts}Dimension {self.dimension}."
        )

    def __str__(self) -> str:
        lines = [self._summary()]
        if self.lines:
            lines.append(
                "With a line there is no true vertex: each point stands for a smallest face."
            )
        points = self._points
        if len(self._sizes) < self.n_vertices:
            classes = counted(len(self._sizes), "class", "classes")
            lines += [
                f"{classes} under {counted(self.symmetries or 1, 'symmetry', 'symmetries')}.",
                "",
            ]
            sizes = ["Vertices", *spelled(self._sizes, "{:,}".format)]
            lines += self._table(points[self._shown], {}, sizes)
            if self.n_vertices > _PRINTED:
                points = points[:0]
        if len(points) or self.rays or self.lines:
            lines += ["", *self._table(points, {"ray": self.rays, "line": self.lines})]
        return "\n".join(lines)

    def _table(
        self, points: Matrix, directions: dict[str, list[Point]], *first: list[str]
    ) -> Iterator[str]:
        marks = [" ", *spelled((points[:, 0] > 1) * 1, " *".__getitem__)]
        marks += [kind for kind, group in directions.items() for _ in group]
        others = [x for group in directions.values() for x in group]
        columns = [*first, marks]
        for j, (name, texts) in enumerate(zip(self.names, self._texts_of(points), strict=True)):
            columns.append([printable(name), *texts, *(str(x[j]) for x in others)])
        return joined(map(_aligned, columns), " ")

    def __repr__(self) -> str:
        count = counted(self.n_vertices, "vertex", "vertices")
        return f"<Vertices: {count} in {counted(len(self._sizes), 'class', 'classes')}>"


def _aligned(column: list[str]) -> Iterator[str]:
    lengths = set(map(len, column))
    return iter(column) if len(lengths) == 1 else map(str.rjust, column, repeat(max(lengths)))


def _json_entries(points: Matrix) -> Iterator[str]:
    """For each point, the fields of its JSON object."""
    for block in in_blocks(points):
        texts = joined(coordinate_texts(points[block]), '", "')
        flags = spelled((points[block, 0] > 1) * 1, ("false", "true").__getitem__)
        yield from map('"point": ["{}"], "fractional": {}'.format, texts, flags)


def _json_list(entries: list[str]) -> str:
    return "[{" + "}, {".join(entries) + "}]" if entries else "[]"
