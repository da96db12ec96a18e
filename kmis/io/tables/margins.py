"""The margins of a matrix: the row that names its columns, and the column that names its rows."""

from kmis.io.cells import is_bit, is_heading, is_number, is_value
from kmis.io.request import Request, ambiguous, quoted
from kmis.io.tables.choosing import chosen_column
from kmis.io.tables.rows import (
    ascends,
    column,
    counts_up,
    distinct,
    full_width,
    holds_values,
    most,
    repeat_themselves,
)
from kmis.io.tables.table import Row, Table


def split_header(table: Table, request: Request) -> tuple[Row | None, Table]:
    """The row of names if there is one, and the table below all its header rows."""
    rows = table.head
    if request.subset is not None:
        chosen_column(request.subset, table, request)  # a name shows that there is a header
    if not (_is_header(rows, request.present) if request.header is None else request.header):
        return None, table
    count = 1
    while count < len(rows) - 2 and _is_caption(rows[count], rows[count + 1 :], request.present):
        count += 1
    if count > 1 and request.present not in (None, "positive"):  # where any text is a value
        if not request.header:
            raise ambiguous(
                f"line {rows[1].line}, {quoted(rows[1].cell(1))}, may be a further header",
                (f"--skip-rows {rows[count - 1].line - 1}", "it is"),
                ("--header", "it is data"),
            )
        count = 1
    request.warn_of_lines([row.line for row in rows[1:count]], "a further header was skipped")
    full = (row for row in rows[:count] if all(row.cells[1:]) and distinct(row.cells[1:]))
    return next(full, rows[0]), table.below(count)


def _is_header(rows: list[Row], present: str | None) -> bool:
    """Whether the first row holds different names, which are not the values of the rows below."""
    first, body = rows[0], rows[1:]
    corner = not first.cells[0] or is_heading(first.cells[0])
    cells = first.cells[corner or not holds_values(column(body, 0)) :]
    below = {"", "0", "1"}.union(*(row.cells for row in body))
    if all(not cell or is_bit(cell) and cell in below for cell in first.cells[1:]):
        return corner and counts_up(cells)
    if corner or present == "filled":
        return True
    if present is None and distinct(cells) and not most(map(is_bit, cells)):
        return True
    if present is None or not all(map(is_number, cells)):
        return most(cell not in below for cell in cells)
    # Above counts, numbers may be counts too. Names all differ, as counts seldom do.
    sparse = repeat_themselves(body) or "0" not in cells and most("0" in row.cells for row in body)
    if len(cells) < 3 or not (ascends(cells) or distinct(cells) and sparse):
        return False
    if ascends(cells) and int(cells[-1]) - int(cells[0]) < len(cells):  # such as years
        return True
    raise ambiguous(
        f"line {first.line} holds only numbers, which all differ",
        ("--header", "they name the columns"),
        ("--no-header", "they are counts"),
    )


def _is_caption(row: Row, below: list[Row], present: str | None) -> bool:
    """Whether a row holds text where the rows below hold values, or the same marks."""
    if present in (None, "positive"):
        return len(row.filled) > 1 and not any(map(is_value, filter(None, row.cells[1:])))
    columns = [(cell, column(below, c)) for c, cell in enumerate(row.cells)][1:]
    new = len(row.cells) == full_width(below) and not any(x in cells for x, cells in columns)
    return new and most(not distinct(cells) or holds_values(cells) for _, cells in columns)


def label_column(table: Table, names: Row | None, body: list[Row], request: Request) -> int | None:
    """The column of the rows' labels, if they have any."""
    if request.subset is not None:
        return chosen_column(request.subset, table, request)
    if request.row_labels is not None:
        return 0 if request.row_labels else None
    cells = column(body, 0)
    unique = len(set(cells)) == len(body)
    if request.present not in (None, "positive"):
        return 0 if unique else None
    if not holds_values(cells) or names is not None and not names.cells[0]:
        return 0
    for c in range(1, full_width(body)):
        if len(set(texts := column(body, c))) == len(body) and not holds_values(texts):
            return c
    if unique and names is not None and is_heading(names.cells[0]):
        return 0
    if unique and request.present and len(cells) > 3 and ("0" not in cells or counts_up(cells)):
        raise ambiguous(
            "the numbers in the first column all differ",
            ("--row-labels", "they name the rows"),
            ("--no-row-labels", "they are counts"),
        )
    return 0 if unique and not request.present and not all(map(is_bit, cells)) else None
