"""The .ext and .ine files of cdd and lrs. A row b −A stands for b − Az ≥ 0."""

import difflib
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from kmis.errors import KmisError
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.algebra.rows import Equation, Inequality
from kmis.polyhedra.algebra.system import check_model_size
from kmis.polyhedra.formats.contents import (
    Contents,
    Objective,
    at_line,
    generated,
    numbered,
    refuse_incomplete,
)
from kmis.polyhedra.formats.numbers import Numbers
from kmis.polyhedra.formats.program import objective
from kmis.polyhedra.formats.tables import in_blocks, table_text

#: The options that change the polyhedron, under each of their names.
_MEANINGFUL = {
    **{word: word for word in ("nonnegative", "project", "eliminate", "maximize", "minimize")},
    **dict.fromkeys(["linearity", "equality", "partial_enum", "partial_enumeration"], "linearity"),
    **dict.fromkeys(["v-representation", "hull"], "points"),
    "h-representation": "rows",
}
#: The options that only say how cdd or lrs is to work, or what it is to print.
_HARMLESS = re.compile(
    "adjacency|allbases|bound|cache|countonly|criss-cross|debug|digits|dual-simplex|dualperturb|"
    "dynout_off|dynout_on|estimates|facet_listing|find_interior|geometric|incidence|"
    "initbasis_at_bottom|input_adjacency|input_incidence|integervertices|lexmax|lexmin|"
    "lineshelling|logfile_off|logfile_on|lponly|lponly_b|lponly_d|lponly_r|lponly_rd|maxcobases|"
    "maxcutoff|maxdepth|maxincidence|maxindex|maxoutput|mincutoff|mindepth|minindex|mixcutoff|"
    "nondegenerate|output_digits|postanalysis|printcobasis|printslack|quiet|random|redund|"
    "redund_list|restart|round_output_off|seed|show_tableau|startingcobasis|stdout_off|stdout_on|"
    "testlin|threads|tope_listing|triangulation|truncate|verbose|verify_input|vertex_listing|"
    "volume|zero_tolerance"
)
#: The options that ask for another set than the one in the file.
_REFUSED = ("voronoi", "extract", "strict_inequality", "preprojection")
#: The comments by which lrs says that it has listed only a part.
_PARTIAL = re.compile(
    r"(?m)^\*(?:Tree truncated|Maximum number of output|maxcobases =|mindepth|countonly|restart V#"
    r"|(?:Lower|Upper) bound on objective)"
)
_COMMENT = re.compile(r"[*#%].*")
_SIZE = re.compile(r"(?i)\s*(?:begin\s+)?\*{3,}\s+[0-9]+\s+(?:integer|rational|real)\b")
#: What lrs prints between the rows on request: cobases and slacks.
_REPORT = re.compile(r"\s*(?:[VF]#[0-9]|slack ineq)")
_NUMERIC = re.compile(r"[-+]?[0-9.]")


class _Line(NamedTuple):
    place: int
    words: list[str]


def read_cdd(text: str, points_by_default: bool = False) -> Contents:
    """The generators or the rows, as the file's own heading says, or else as the caller does."""
    refuse_incomplete(text)
    if partial := _PARTIAL.search(text):
        raise KmisError(f"the list is incomplete: lrs marked it with {partial[0]!r}")
    before, tables, after = _parts(text)
    numbers = Numbers()
    table, width = _table(tables, numbers)
    options = _options(before, after)
    names, notes = _names(text, width - 1)
    linear = set(_indices(options, "linearity", len(table)) or ())
    shared: dict[str, Any] = {
        "project": _projection(options, names),
        "objective": _objective(options, names, numbers),
        "notes": notes + numbers.notes(),
    }
    if "points" in options or (points_by_default and "rows" not in options):
        if "nonnegative" in options:
            raise KmisError("the option nonnegative is for an H-representation, not for points")
        points, rays, lines = _generators(table, linear)
        return generated(names, points, rays, lines=lines, **shared)
    rows = [
        (Equation if i in linear else Inequality).from_vector(names, [-x for x in row[1:]], row[0])
        for i, row in enumerate(table)
    ]
    bounded = names if "nonnegative" in options else []
    rows += [Inequality({name: -1}, 0) for name in bounded]
    return Contents(names, rows, numbered("row ", len(table)) + bounded, **shared)


def ext_lines(
    points: Sequence[Point],
    names: Sequence[str],
    rays: Sequence[Point] = (),
    lines: Sequence[Point] = (),
) -> list[str]:
    """An .ext file."""
    point, direction = (f"{first}{' %s' * len(names)}" for first in (1, 0))
    return [
        *_heading(names, "V", len(lines) + len(points) + len(rays), len(lines)),
        *(direction % tuple(x) for x in lines),
        *(point % tuple(x) for x in points),
        *(direction % tuple(x) for x in rays),
        "end",
    ]


def ine_lines(rows: Matrix, n_equations: int, names: Sequence[str]) -> Iterator[str]:
    """An .ine file of the rows (π₀, −π), of which the first are equations, in runs of lines."""
    yield from _heading(names, "H", len(rows), n_equations)
    yield from (table_text(rows[block]) for block in in_blocks(rows))
    yield "end"


def columns_line(names: Sequence[str]) -> str:
    """The comment that names the columns. A name with a space is put in quotes."""
    words = (name.split() for name in names)
    return "columns: " + " ".join(x[0] if len(x) == 1 else f'"{" ".join(x)}"' for x in words)


def _heading(names: Sequence[str], kind: str, n_rows: int, n_linear: int) -> list[str]:
    heading = [f"* {columns_line(names)}", f"{kind}-representation"]
    if n_linear:
        heading.append(" ".join(map(str, ["linearity", n_linear, *range(1, n_linear + 1)])))
    return [*heading, "begin", f"{n_rows} {len(names) + 1} rational"]


def _parts(text: str) -> tuple[list[_Line], list[list[_Line]], list[_Line]]:
    """The lines before begin, those of each table, and those after end.

    When its integers overflow, lrs leaves a table unfinished and begins another.
    """
    before: list[_Line] = []
    after: list[_Line] = []
    tables: list[list[_Line]] = []
    ended = False
    for place, line in enumerate(text.split("\n"), start=1):
        words = (line if "***" in line and _SIZE.match(line) else _COMMENT.sub("", line)).split()
        if not words or _REPORT.match(line):
            continue
        if words[0].lower() == "begin":
            if ended:
                raise KmisError(f"line {place}: a second table begins; keep one in a file")
            while tables and tables[-1] and not _is_in_table(tables[-1][-1]):
                before.append(tables[-1].pop())
            tables.append([])
            words = words[1:]
        if ended or not tables:
            (after if ended else before).append(_Line(place, words))
        elif words:
            ended = words[-1].lower() == "end"
            tables[-1].append(_Line(place, words[:-1] if ended else words))
    if not tables:
        raise KmisError("a cdd or lrs file has its rows between the lines begin and end")
    if not ended:
        raise KmisError("the line end is missing, so the file may have been cut short")
    return before, tables, after


def _is_in_table(line: _Line) -> bool:
    return bool(_NUMERIC.match(line.words[0])) or line.words[0][0] == "*"


def _table(tables: list[list[_Line]], numbers: Numbers) -> tuple[list[tuple[Any, ...]], int]:
    """The rows of the last table, and any others that lrs had found before it began again."""
    rows, width = _rows(tables[-1], numbers, finished=True)
    others: dict[tuple[Any, ...], None] = {}
    for lines in tables[:-1]:
        earlier, earlier_width = _rows(lines, numbers, finished=False)
        if earlier_width != width:
            raise KmisError("a second table begins before the first has its end")
        others |= dict.fromkeys(earlier)
    known = set(rows) if others else set()
    return rows + [row for row in others if row not in known], width


def _rows(
    lines: list[_Line], numbers: Numbers, finished: bool
) -> tuple[list[tuple[Any, ...]], int]:
    """Rows may run over lines, and lrs writes stars for a count that it does not yet know."""
    cells = [word for line in lines for word in line.words]
    shape = r"(\*+|[0-9]{1,9}) ([0-9]{1,9}) (integer|rational|real)"
    found = re.fullmatch(shape, " ".join(cells[:3]).lower())
    if not found or int(found[2]) < 2:
        raise KmisError("the line after begin gives rows, columns and a type, as in 4 3 rational")
    if not finished and found[1].isdigit():
        raise KmisError("a second table begins before the first has its end")
    width, cells = int(found[2]), cells[3:]
    check_model_size(width - 1, 0)
    try:
        values = [numbers[cell] for cell in cells]
    except KmisError as error:
        bad = next(cell for cell in cells if cell not in numbers)
        place = next(line.place for line in lines if bad in line.words)
        raise KmisError(f"line {place}: {error}") from None
    count = int(found[1]) if found[1].isdigit() else len(cells) // width
    if finished and len(cells) != count * width:
        raise KmisError(f"{count} rows of {width} numbers are announced, but {len(cells)} follow")
    _refuse_ragged([line for line in lines[1:] if line.words], width, count)
    return [tuple(values[i * width : (i + 1) * width]) for i in range(count)], width


def _refuse_ragged(lines: list[_Line], width: int, count: int) -> None:
    """Where each row has a line, a short line and a long one would shift the numbers between."""
    for line in lines if len(lines) == count else ():
        if len(line.words) != width:
            raise KmisError(f"line {line.place}: there are {len(line.words)} numbers, not {width}")


def _options(before: list[_Line], after: list[_Line]) -> dict[str, _Line]:
    """The arguments of each option that matters. They may go on in the lines below it."""
    found: list[tuple[str, _Line]] = []
    for lines in (before, after):
        arguments = None
        for place, words in lines:
            word, rest = words[0].lower().rstrip(":"), words[1:]
            if arguments is not None and all(map(_NUMERIC.match, words)):
                arguments += words
                continue
            with at_line(place):
                option = _option(word, rest, after_end=lines is after)
            takes_list = option in ("linearity", "project", "eliminate", "maximize", "minimize")
            arguments = rest if takes_list else None
            found += [(option, _Line(place, rest))] if option else []
    options: dict[str, _Line] = {}
    for option, line in found:
        if options.setdefault(option, line).words != line.words and option not in (
            "points",
            "rows",
        ):
            raise KmisError(f"line {line.place}: {option} is given twice; make it one list")
    if "points" in options and "rows" in options:
        raise KmisError("the file is headed both as an H-representation and as a V-representation")
    return options


def _option(word: str, rest: list[str], after_end: bool) -> str | None:
    """The option that a line sets, or None if it is a title or cannot change the polyhedron."""
    is_prose = not all(map(_NUMERIC.match, rest))
    text = " ".join([word, *rest])
    if re.match(r"[hv][-_ ]?representation", text, re.I):
        return "rows" if word[0] == "h" else "points"
    if word == "nonnegative" and (after_end or rest):
        raise KmisError("lrs takes nonnegative only on a line of its own before begin")
    if word in _MEANINGFUL and (after_end or word == "linearity" or not is_prose):
        return _MEANINGFUL[word]
    if word in _REFUSED and (after_end or not is_prose):
        raise KmisError(f"the option {word} asks for another set than the file's; remove it")
    if _HARMLESS.fullmatch(word) or text == "no feasible solution":
        return None
    is_vector = _NUMERIC.match(word) and rest and not is_prose and ":" not in text
    if is_vector or re.search("[<>]=", text):
        raise KmisError("a row stands outside the lines begin and end")
    close = difflib.get_close_matches(word, _MEANINGFUL, n=1, cutoff=0.8) if not is_prose else []
    is_list = len(rest) > 1 and not is_prose and rest[0] == str(len(rest) - 1)
    if after_end or close or is_list:
        hint = f" (did you mean {close[0]}?)" if close else ""
        raise KmisError(f"unknown option {word[:30]!r}{hint}; begin a comment with *")
    return None


def _indices(options: dict[str, _Line], option: str, most: int) -> list[int] | None:
    """The list that follows an option, counted from 0."""
    if option not in options:
        return None
    place, words = options[option]
    size, *indices = [int(x) if re.fullmatch("[0-9]{1,9}", x) else -1 for x in words] or [-1]
    if len(indices) != size or not all(1 <= index <= most for index in indices):
        raise KmisError(
            f"line {place}: {option} must give a count, and then that many numbers from 1 to {most}"
        )
    return [index - 1 for index in dict.fromkeys(indices)]


def _projection(options: dict[str, _Line], names: list[str]) -> list[str] | None:
    kept, dropped = (_indices(options, word, len(names)) for word in ("project", "eliminate"))
    if kept is None and dropped is None:
        return None
    columns = range(len(names)) if kept is None else kept
    return [names[j] for j in columns if j not in (dropped or ())]


def _objective(options: dict[str, _Line], names: list[str], numbers: Numbers) -> Objective | None:
    """In a V-representation, lrs takes these options without numbers."""
    for sense in ("maximize", "minimize"):
        place, words = options.get(sense, (0, []))
        if words:
            with at_line(place):
                if len(words) != len(names) + 1:
                    raise KmisError(f"{sense} needs {len(names) + 1} numbers, not {len(words)}")
                constant, *weights = (numbers[word] for word in words)
            return objective(sense, dict(zip(names, weights, strict=True)), constant)
    return None


def _generators(table: list[tuple[Any, ...]], linear: set[int]) -> list[list[Point]]:
    """The points, the rays and the lines."""
    points, rays, lines = list[Point](), list[Point](), list[Point]()
    for i, row in enumerate(table):
        scale, vector = row[0], row[1:]
        if scale < 0:
            raise KmisError("the row of a point begins with 1, not with a negative number")
        if scale and i in linear:
            raise KmisError(f"row {i + 1} is listed under linearity, so it must begin with 0")
        if scale:
            points.append(vector if scale == 1 else tuple(Fraction(x, scale) for x in vector))
        elif any(vector):
            (lines if i in linear else rays).append(vector)
    return [points, rays, lines]


def _names(text: str, count: int) -> tuple[list[str], list[str]]:
    """The names of the columns, and a note if the comment that gives them is of no use."""
    if not (found := re.search(r"(?mi)^\*[ \t]*columns:(.*)$", text)):
        return numbered("x", count), []
    quoted = [x or y for x, y in re.findall(r'"([^"\s]+\s[^"]*)"|(\S+)', found[1])]
    for names in (found[1].split(), quoted):
        if len(set(names)) == len(names) == count:
            return names, []
    return numbered("x", count), [
        f"the comment 'columns:' does not give {count} distinct names, so they are x1, x2, …"
    ]
