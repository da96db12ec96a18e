"""Columns that the user names, to choose or to drop."""

import re

from kmis.errors import KmisError, unknown
from kmis.io.cells import clean, fold, is_bit, is_verdict
from kmis.io.request import Request
from kmis.io.tables.rows import column, full_width
from kmis.io.tables.table import Row, Table


def is_name(given: str | int, first: Row, header: bool | None) -> bool:
    """Whether a column was given by name. Digits are a name only in a declared header."""
    if not isinstance(given, str):
        return False
    if not re.fullmatch(r"[0-9]{1,9}", given):
        return True
    return given in first.cells and (header is True or int(given) > len(first.cells))


def chosen_column(column: str | int, table: Table, request: Request) -> int:
    """Which of a table's columns was given by its name, or by its number in the file."""
    first = table.head[0]
    if is_name(column, first, request.header):
        if request.header is False:
            raise KmisError("with --no-header, give --subset and --element as numbers from 1")
        request.header = True
        return _by_name(str(column), first)
    place = _by_number(column, max((*table.places, *table.dropped)) + 1)
    if place in table.dropped:
        raise KmisError(f"column {column} is both chosen and dropped")
    if place not in table.places:
        raise KmisError(f"column {column} is empty")
    return table.places.index(place)


def two_sides(table: Table, request: Request) -> tuple[int, int]:
    """The columns of the subsets and of the elements: those that were given, or the first two."""
    given = [
        None if name is None else chosen_column(name, table, request)
        for name in (request.subset, request.element)
    ]
    if given[0] is not None and given[0] == given[1]:
        raise KmisError("--subset and --element name the same column")
    if len(table.places) < 2:
        raise KmisError("found only one column, where two are needed; check --delimiter")
    first, body = table.head[0], table.head[1:]

    def is_no_side(c: int) -> bool:
        numbers_rows = c == 0 and not first.cells[0]  # as pandas and R do
        return numbers_rows or is_verdict(first.cell(c)) and all(map(is_bit, column(body, c)))

    free = sorted((c for c in range(len(table.places))[:10] if c not in given), key=is_no_side)
    free = sorted(free[: given.count(None)])
    u, v = (free.pop(0) if c is None else c for c in given)
    return u, v


def columns_to_drop(request: Request, rows: list[Row]) -> list[int]:
    """The places that ``drop_columns`` gives as names, numbers and ranges such as ``2..14``."""
    given, names, width = request.drop_columns, rows[0], full_width(rows)
    if isinstance(given, str) and not (given in names.cells and "," in given):
        given = [part.strip() for part in given.split(",") if part.strip()]
    found: set[int] = set()
    for item in given if isinstance(given, list) else [] if given is None else [given]:
        # R turns the punctuation of a name into dots, so a name may hold two in a row.
        whole = not isinstance(item, str) or item in names.cells
        ends: list = [item] if whole else [end.strip() for end in str(item).split("..", 1)]
        first, last = (
            _by_name(end, names) if is_name(end, names, None) else _by_number(end, width)
            for end in (ends[0], ends[-1])
        )
        if first > last:
            raise KmisError(f"the range of columns {item!r} runs backwards")
        found.update(range(first, last + 1))
    if not any(cell for row in rows for c, cell in enumerate(row.cells) if c not in found):
        raise KmisError("--drop-columns leaves no column")
    request.drop_columns = None  # which tells the caller that it was obeyed
    return sorted(found)


def _by_number(column: object, width: int) -> int:
    if isinstance(column, bool) or not isinstance(column, str | int):
        raise KmisError(f"a column is given by its name or its number, not as {column!r}")
    if not 1 <= int(column) <= width:
        raise KmisError(f"there is no column {column}; they are numbered 1 to {width}")
    return int(column) - 1


def _by_name(column: str, names: Row) -> int:
    for key in (clean, fold):
        found = [c for c, name in enumerate(names.cells) if key(name) == key(column)]
        if len(found) > 1:
            raise KmisError(
                f"two columns are both named {column!r}; give the number of the one that you mean"
            )
        if found:
            return found[0]
    raise unknown("column", column, [name[:40] for name in names.cells[:30] if name])
