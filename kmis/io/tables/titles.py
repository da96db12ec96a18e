"""The titles above a table. A title shares no label with the table, and is no row of it."""

import re
from itertools import pairwise

from kmis.errors import KmisError
from kmis.io.cells import fold, has_digit, is_heading, is_number
from kmis.io.request import Request, ambiguous
from kmis.io.tables import headers
from kmis.io.tables import rows as shape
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
        if not words or not headers.shares_nothing(own, below) or headers.has_headings(row):
            break
        if _is_title(table, row, below, i > 0):
            count = i + 1
        elif table.delimiter != " " and _spans(table, row, below):
            break  # the header, which may go on below
    return count


def _is_title(table: Table, row: Row, below: list[Row], follows: bool) -> bool:
    """Whether a row that shares nothing is neither the header nor data. It may follow another."""
    first, body, width = below[0], below[1:], shape.full_width(below)
    gap = first.line > row.line + 1
    apart = gap and sum(b.line > a.line + 1 for a, b in pairwise(below[:10])) < 2
    phrase = row.cells[0].endswith(":") or _is_typed(table, row) and not _is_typed(table, first)
    if headers.has_headings(first) or headers.numbers_columns(first, body) or gap and phrase:
        return True
    if len(row.filled) == 1:
        return apart or _is_caption(row, below)
    if _spans(table, row, below) or headers.numbers_columns(row, below):
        return False
    above_header = _is_plain_header(first, body)
    if len(row.cells) == width and (table.delimiter != " " or _is_grid(below)):
        odd = gap or phrase or has_digit(row.cells[-1]) or headers.stands_out(first, body)
        return above_header and odd or apart and (follows or is_number(row.cells[-1]))
    if _is_grid(below):
        return len(row.cells) != width - 1 or gap or above_header
    may_name_pairs = len(row.cells) == 2 and (table.delimiter != " " or shape.starts_records(below))
    return apart or headers.stands_out(row, below) and not may_name_pairs


def _is_caption(row: Row, below: list[Row]) -> bool:
    """Whether a single cell is no set of one member, and no name of an empty set."""
    text, leads = row.filled[0], shape.column(below, 0)
    if " " in text or is_heading(text) or _is_grid(below) or headers.stands_out(row, below):
        return True
    headed = len(below[0].cells) == shape.full_width(below) and headers.may_be_header(
        below[0], below[1:]
    )
    return headed or shape.distinct(leads) and shape.wanderers(below).isdisjoint(leads)


def _is_plain_header(row: Row, below: list[Row]) -> bool:
    """Whether different plain words that occur nowhere else stand above a row that shares some."""
    plain = shape.distinct(row.cells) and not re.search(r"[\d|;,]", "".join(row.cells))
    return (
        plain
        and headers.may_be_header(row, below)
        and not headers.shares_nothing(below[0].cells, below[1:])
    )


def _spans(table: Table, row: Row, below: list[Row]) -> bool:
    """Whether a row names three or more columns, give or take the labels' or an empty one."""
    if table.delimiter == " ":  # where any sentence has several cells
        return 2 < len(row.cells) == shape.usual_width(below) and shape.is_even(below)
    return len(row.filled) > 2 and abs(len(row.cells) - shape.full_width(below)) <= 1


def _is_grid(rows: list[Row]) -> bool:
    return shape.usual_width(rows) > 1 and shape.is_even(rows) or shape.has_gaps(rows)


def _is_typed(table: Table, row: Row) -> bool:
    """Whether a space follows the row's first delimiter, as it does in a phrase."""
    return next(table.blocks(row.line)).column(1)[0].startswith(" ")
