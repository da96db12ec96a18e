"""What a reader finds in a file, and what the readers share in finding it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from kmis.display import listing
from kmis.errors import KmisError
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.algebra.rows import Equation, Inequality

_INCOMPLETE = re.compile(r"(?m)^(?:COMMENT)?[*#% \t]*+INCOMPLETE\b")


class Objective(NamedTuple):
    """A linear objective. Coefficients of 0 are left out."""

    sense: Literal["min", "max"]
    coefficients: dict[str, Fraction | int]
    constant: Fraction | int = 0


@dataclass(frozen=True)
class Contents:
    """A polyhedron as its file declares it, which may be empty or unbounded.

    It is given by ``rows``, or else by ``points``, ``rays`` and ``lines``.
    """

    names: list[str]
    rows: list[Inequality | Equation] = field(default_factory=list)
    #: The file's name for each of ``rows``, or "row 3". A bound has the name of its variable.
    row_names: list[str] = field(default_factory=list)
    #: None in a file of rows. A cone has the origin as its point, and the empty set has none.
    points: list[Point] | None = None
    rays: list[Point] = field(default_factory=list)
    lines: list[Point] = field(default_factory=list)
    #: In a model, the variables that are not integers. None where the format has no such types.
    continuous: list[str] | None = None
    #: Rows that hold for the integer points alone.
    integer_bounds: list[Inequality] = field(default_factory=list)
    #: The variables that the file asks to project on.
    project: list[str] | None = None
    #: None if there is none, if it is not linear, or if there are several.
    objective: Objective | None = None
    #: Whether the file leaves no doubt about the order of ``names``.
    ordered: bool = True
    #: What the user should be told about the reading.
    notes: list[str] = field(default_factory=list)

    def check_point(self, text: str) -> None:
        """Refuse a point of bare numbers if the order of the variables is in doubt."""
        if "=" not in text and not self.ordered:
            raise KmisError(
                f"the file has its variables ({listing(self.names, 5)}) in more than one order, "
                f'so bare numbers are ambiguous; write "{listing(self.names[:1])} = 1/2, …"'
            )


def generated(names: list[str], points: list[Point], rays: list[Point], **rest: Any) -> Contents:
    """The contents of a list of generators. Directions without a point start at the origin."""
    rays = [ray for ray in rays if any(ray)]
    if not points and (rays or rest.get("lines")):
        points = [(0,) * len(names)]
    return Contents(names, points=points, rays=rays, **rest)


def ranged(form: Mapping[str, Any], lower: Any, upper: Any) -> list[Inequality | Equation]:
    """The rows for ``lower`` ≤ ``form`` ≤ ``upper``; None is no bound."""
    if lower is not None and lower == upper:
        return [Equation(form, lower)]
    rows: list[Inequality | Equation] = []
    if lower is not None:
        rows.append(Inequality({name: -x for name, x in form.items()}, -lower))
    return rows + ([] if upper is None else [Inequality(form, upper)])


def numbered(prefix: str, count: int) -> list[str]:
    """Names for what a file leaves unnamed, counted from 1."""
    return [f"{prefix}{j + 1}" for j in range(count)]


def refuse_incomplete(text: str) -> None:
    """Refuse a list that a search wrote before it had finished."""
    if "INCOMPLETE" in text and _INCOMPLETE.search(text):
        raise KmisError(
            "the list is marked INCOMPLETE, so it does not describe the polytope that it came "
            "from; list it again with more time, or delete the mark to study the rows as they are"
        )


@contextmanager
def at_line(place: int) -> Iterator[None]:
    """Put the number of the line before the message of any error."""
    try:
        yield
    except KmisError as error:
        raise KmisError(f"line {place}: {error}") from None
