"""The titles above a table. A title shares no label with the table, and is no row of it."""

import re
from itertools import pairwise

from kmis.errors import KmisError
from kmis.io.cells import fold, has_digit, is_heading, is_number
from kmis.io.request import Request, ambiguous
from kmis.io.tables.headers import (
    has_headings,
    may_be_header,
    numbers_columns,
    shares_nothing,
    stands_out,
)
from kmis.io.tables.rows import (
    column,
    distinct,
    full_width,
    has_gaps,
    is_even,
    starts_records,
    usual_width,
    wanderers,
)
from kmis.io.tables.table import Row, Table

#: The most rows that a title may have.
TITLE_ROWS = 20


def below_titles(table: Table, request: Request) -> Table:
    """The table from its header or its first data on."""
    rows = table.head
    if not rows:
        raise KmisError(
            "the file holds nothing but comments" if request.warnings else "the file is empty"
        )
    count = _count_titles(table, request) if request.skip_rows is None else 0
    if count > max(3, len(rows) - count) and not (request.format or request.columns):
        raise ambiguous(
            f"cannot tell the layout: nothing before line {rows[count].line} is a table",
            (f"--skip-rows {rows[count].line - 1}", "the data starts there"),
            ("--skip-rows 0", "it starts at the top"),
        )
    request.warn_of_title([row.line for row in rows[:count]], " ".join(rows[0].filled))
    return table.below(count)


def _count_titles(table: Table, request: Request) -> int:
    rows, count = table.head, 0
    names = {fold(name) for name in request.columns if not str(name).isdigit()}
    for i, row in enumerate(rows[:TITLE_ROWS] if names else []):
        if names <= set(map(fold, row.cells)) and len(row.filled) > 1:
            return i
    for i, row in enumerate(rows[:-2][:TITLE_ROWS]):
        below = rows[i + 1 :]
        # A sentence may happen to hold a number that the table has too.
        words = [cell for cell in row.filled if not is_number(cell)]
        own = words if 2 * len(words) > len(row.filled) else row.filled
        if not words or not shares_nothing(own, below) or has_headings(row):
            break
        if _is_title(table, row, below, i > 0):
            count = i + 1
        elif len(row.filled) > 2 and table.delimiter != " " and _spans(table, row, below):
            break  # the header, which may go on below
    return count


def _is_title(table: Table, row: Row, below: list[Row], follows: bool) -> bool:
    """Whether a row that shares nothing is neither the header nor data. It may follow another."""
    first, body, width = below[0], below[1:], full_width(below)
    gap = first.line > row.line + 1
    apart = gap and sum(b.line > a.line + 1 for a, b in pairwise(below[:10])) < 2
    phrase = row.cells[0].endswith(":") or _is_typed(table, row) and not _is_typed(table, first)
    if has_headings(first) or numbers_columns(first, body) or gap and phrase:
        return True
    if len(row.filled) == 1:
        return apart or _is_caption(row, below)
    if len(row.filled) > 2 and _spans(table, row, below) or numbers_columns(row, below):
        return False
    names = distinct(first.cells) and not re.search(r"[\d|;,]", "".join(first.cells))
    above_header = (
        names and may_be_header(first, body) and not shares_nothing(body[0].cells, body[1:])
    )
    if len(row.cells) == width:
        odd = gap or phrase or has_digit(row.cells[-1]) or stands_out(first, body)
        return above_header and odd or apart and (follows or is_number(row.cells[-1]))
    if _is_grid(below):
        return len(row.cells) != width - 1 or gap or above_header
    may_name_pairs = len(row.cells) == 2 and (table.delimiter != " " or starts_records(below))
    return apart or stands_out(row, below) and not may_name_pairs


def _is_caption(row: Row, below: list[Row]) -> bool:
    """Whether a single cell is no set of one member, and no name of an empty set."""
    text, leads = row.filled[0], column(below, 0)
    if " " in text or is_heading(text) or _is_grid(below) or stands_out(row, below):
        return True
    headed = len(below[0].cells) == full_width(below) and may_be_header(below[0], below[1:])
    return headed or distinct(leads) and wanderers(below).isdisjoint(leads)


def _spans(table: Table, row: Row, below: list[Row]) -> bool:
    """Whether a row is as wide as the table, give or take the rows' labels or an empty column."""
    if table.delimiter == " ":  # where any sentence has several cells
        return len(row.cells) == usual_width(below) and is_even(below)
    return abs(len(row.cells) - full_width(below)) <= 1


def _is_grid(rows: list[Row]) -> bool:
    return usual_width(rows) > 1 and is_even(rows) or has_gaps(rows)


def _is_typed(table: Table, row: Row) -> bool:
    """Whether a space follows the row's first delimiter, as it does in a phrase."""
    return next(table.blocks(row.line)).column(1)[0].startswith(" ")
