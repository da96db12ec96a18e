"""PORTA's .poi and .ieq files, whose variables are always x1, x2, …."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from kmis.errors import KmisError
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.algebra.parser import parse_constraints
from kmis.polyhedra.algebra.rows import Equation, Inequality
from kmis.polyhedra.algebra.system import between, check_model_size
from kmis.polyhedra.formats.cdd import columns_line
from kmis.polyhedra.formats.contents import (
    Contents,
    generated,
    numbered,
    refuse_incomplete,
)
from kmis.polyhedra.formats.numbers import Numbers
from kmis.polyhedra.formats.tables import in_blocks, joined, spelled

_KEYWORD = re.compile(
    r"(?i)(DIM|END|COMMENT|VALID|(?:LOWER|UPPER)[_ ]BOUNDS|ELIMINATION[_ ]ORDER|"
    r"(?:CONV|CONE|INEQUALITIES)[_ ]SECTION)\b\s*[=:]?\s*(.*)"
)
#: A point or a row: a line with a digit, and with no letters but those of variables and exponents.
_DATA = re.compile(r"(?i)(?=.*[0-9])[-+*/0-9.,;xe<>=≤≥()\s]*")
#: How the reports begin that PORTA's programs append to a file.
_REPORT = re.compile(r"(?i)strong validity table|dimension of|rank\b")
ROW_NUMBER = re.compile(r"^\(\s*[0-9]+\s*\)")

_Lines = list[tuple[int, str]]


def read_porta(text: str) -> Contents:
    """The generators or the rows. As in PORTA, the bounds concern the integer points only."""
    refuse_incomplete(text)
    sections, numbers = _sections(text), Numbers()
    size = " ".join(dict.fromkeys(line for _, line in sections.get("DIM", [])))
    if not re.fullmatch("0*[1-9][0-9]{0,8}", size):
        raise KmisError("a PORTA file begins with one line such as DIM = 3")
    check_model_size(int(size), 0)
    names = numbered("x", int(size))
    lower, upper, _, order = (
        _vector(key, sections.get(key), len(names), numbers if "BOUNDS" in key else Numbers())
        for key in ("LOWER_BOUNDS", "UPPER_BOUNDS", "VALID", "ELIMINATION_ORDER")
    )
    bounds = [row for each in zip(names, lower, upper, strict=True) for row in between(*each)]
    notes = ["ELIMINATION_ORDER is for PORTA's fmel; no variable is eliminated"] * any(order)
    has_generators = "CONV_SECTION" in sections or "CONE_SECTION" in sections
    if has_generators == ("INEQUALITIES_SECTION" in sections):
        raise KmisError("a PORTA file needs either a CONV_SECTION or an INEQUALITIES_SECTION")
    if has_generators:
        points, rays = (
            read_points(sections.get(key, []), len(names), numbers)
            for key in ("CONV_SECTION", "CONE_SECTION")
        )
        return generated(names, points, rays, integer_bounds=bounds, notes=notes + numbers.notes())
    rows = []
    for place, line in sections["INEQUALITIES_SECTION"]:
        rows += read_rows(place, line.lower(), names, numbers)
    row_names, notes = numbered("row ", len(rows)), notes + numbers.notes()
    return Contents(names, rows, row_names, integer_bounds=bounds, notes=notes)


def read_points(lines: _Lines, size: int, numbers: Numbers) -> list[Point]:
    """A point from each line. PORTA may put spaces inside a fraction and after a sign."""
    points = []
    for place, line in lines:
        cells = re.sub(r"(?<!\s)\s++(?=/)|(?<=[-+/])\s+", "", line).split()
        try:
            points.append(tuple([numbers[cell] for cell in cells]))
            if len(cells) != size:
                raise KmisError(f"there are {len(cells)} numbers, but DIM is {size}")
        except KmisError as error:
            raise KmisError(f"line {place}: {error}") from None
    return points


def read_rows(
    place: int, line: str, names: Sequence[str] | None, numbers: Numbers
) -> list[Inequality | Equation]:
    """The rows that are typed on a line."""
    try:
        texts = filter(str.strip, numbers.with_fractions(line).split(";"))
        links = [link for text in texts for link in parse_constraints(text, names)]
    except KmisError as error:
        raise KmisError(f"line {place}, {error}") from None
    return [(Equation if equal else Inequality)(form, bound) for form, bound, equal in links]


def poi_lines(
    points: Sequence[Point],
    names: Sequence[str],
    rays: Sequence[Point] = (),
    lines: Sequence[Point] = (),
) -> list[str]:
    """A .poi file. It has no section for lines, so each is two opposite rays."""
    columns = _columns(names)
    directions = [*rays, *lines, *(tuple(-x for x in line) for line in lines)]
    cone = ["", "CONE_SECTION", *(_line(x, columns) for x in directions)] if directions else []
    conv = ["CONV_SECTION", *(_line(point, columns) for point in points)]
    return [*_heading(names, columns), *conv, *cone, "END"]


def ieq_lines(
    rows: Matrix, n_equations: int, valid: Point | None, names: Sequence[str]
) -> Iterator[str]:
    """An .ieq file of the rows (π₀, −π), of which the first are equations, in runs of lines.

    It has one ``valid`` point if there is any.
    """
    columns = _columns(names)
    yield from _heading(names, columns)
    yield from [] if valid is None else ["VALID", _line(valid, columns), ""]
    yield "INEQUALITIES_SECTION"
    for block in in_blocks(rows):
        part = rows[block]
        terms = [spelled(-part[:, j + 1], partial(_term, k)) for k, j in enumerate(columns, 1)]
        sides = zip(joined([[""] * len(part), *terms]), part[:, 0].tolist(), strict=True)
        yield "\n".join(
            f"({i}) {left or '+0x1'} {'==' if i <= n_equations else '<='} {bound}"
            for i, (left, bound) in enumerate(sides, block.start + 1)
        )
    yield "END"


def _term(number: int, weight: int) -> str:
    return f"{weight:+}x{number}" if weight else ""


def _columns(names: Sequence[str]) -> list[int]:
    """The place among ``names`` of each of PORTA's variables.

    Variables that are called x1, x2, … keep those names. The exception is a kMIS polytope, which
    has y1, y2, … and then x1, x2, …, and whose first subset is PORTA's x1.
    """
    own = sorted((x for x in names if re.fullmatch("x[0-9]+", x)), key=lambda x: int(x[1:]))
    if list(names) == numbered("y", len(names) - len(own)) + own:
        return list(range(len(names)))
    position = {name: j for j, name in enumerate(names)}
    wanted = numbered("x", len(names))
    if not set(own) <= set(wanted):  # such as x0, x1, x2: only their order can be kept
        return [position[x] for x in dict.fromkeys([*own, *names])]
    others = iter(j for name, j in position.items() if name not in own)
    return [position[x] if x in position else next(others) for x in wanted]


def _heading(names: Sequence[str], columns: list[int]) -> list[str]:
    """If one of PORTA's names means another variable in the model, a comment says so."""
    ordered, wanted = [names[j] for j in columns], numbered("x", len(names))
    misleading = ordered != wanted and not set(wanted).isdisjoint(names)
    return [f"DIM = {len(names)}", "", *["COMMENT", columns_line(ordered), ""] * misleading]


def _sections(text: str) -> dict[str, _Lines]:
    """The lines of each section, with their places. Prose may stand outside the sections."""
    sections: dict[str, _Lines] = {}
    current, ended, awaits_comment = None, False, False
    for place, whole in enumerate(text.split("\n"), start=1):
        line = whole.partition("#")[0].strip()
        if ended and _REPORT.match(line):
            break
        if found := _KEYWORD.match(line):
            key, rest = found[1].upper().replace(" ", "_"), found[2]
            if key == "COMMENT":
                current, awaits_comment = None, not rest
                continue
            if not rest or _DATA.fullmatch(rest):
                if ended and key != "END":
                    raise KmisError(f"line {place}: {key} stands after END")
                ended, awaits_comment, line = key == "END", False, rest
                current = None if ended else sections.setdefault(key, [])
        if not line:
            continue
        if current is not None:
            current.append((place, ROW_NUMBER.sub("", line).strip()))
            current = None if current is sections.get("DIM") else current
        elif _DATA.fullmatch(line) and not awaits_comment:
            where = "after END" if ended else "outside INEQUALITIES_SECTION or any other section"
            raise KmisError(f"line {place}: this row or point stands {where}")
        awaits_comment = False
    if "DIM" in sections and not ended:
        raise KmisError("the line END is missing, so the file may have been cut short")
    return sections


def _vector(key: str, lines: _Lines | None, size: int, numbers: Numbers) -> Sequence[object]:
    """The one number for each variable that a section holds, or None for each if it is absent."""
    if not lines:
        return [None] * size
    place, text = lines[0][0], " ".join(line for _, line in lines)
    if re.search("[<>=]", text):
        raise KmisError(f"line {place}: a row stands under {key}, not in INEQUALITIES_SECTION")
    return read_points([(place, text)], size, numbers)[0]


def _line(values: Sequence[object], columns: Iterable[int]) -> str:
    return " ".join([str(values[j]) for j in columns])
