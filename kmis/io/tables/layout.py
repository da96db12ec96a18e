"""Which layout a table has: the first whose grammar its rows fit. Any other table is refused."""

import re
from dataclasses import replace

from kmis.errors import KmisError
from kmis.io.cells import is_bit, is_number, is_value
from kmis.io.reading import Reading
from kmis.io.request import Request, quoted
from kmis.io.tables import rows as shape
from kmis.io.tables.advice import undecided
from kmis.io.tables.choosing import columns_to_drop
from kmis.io.tables.columns import is_columns, read_columns
from kmis.io.tables.headers import shares_nothing
from kmis.io.tables.lists import is_lists, read_lists
from kmis.io.tables.matrix import is_matrix, read_matrix
from kmis.io.tables.pairs import is_pairs, read_pairs
from kmis.io.tables.sets import is_sets, read_sets
from kmis.io.tables.sizes import past_sizes
from kmis.io.tables.table import Row, Table

#: Each layout's grammar, which sees the first rows, and its reader, which checks them all.
#: The narrowest comes first, since almost any rows could be sets.
_LAYOUTS = {
    "columns": (is_columns, read_columns),
    "matrix": (is_matrix, read_matrix),
    "lists": (is_lists, read_lists),
    "pairs": (is_pairs, read_pairs),
    "sets": (is_sets, read_sets),
}


def read_table(table: Table, request: Request) -> Reading:
    """The instance in a table that has no title above it."""
    if request.skip_rows is None and request.format in (None, "pairs", "matrix", "sets"):
        table = past_sizes(table, request)
    table = _with_corner(table, request)
    table = table.narrowed(columns_to_drop(request, table.head))
    name = "columns" if request.format == "gmx" else request.format or _layout(table, request)
    return _LAYOUTS[name][1](table, request)


def _layout(table: Table, request: Request) -> str:
    first, body = table.head[0], table.head[1:]
    if not body and not request.columns and len(first.cells) != 2:
        raise KmisError(
            f"the file has only one line, {quoted(' '.join(first.cells))}; "
            "if that is all the data, name its layout with --format"
        )
    if not body:
        return "pairs"
    tried, otherwise = _candidates(request)
    if not otherwise:
        _refuse_single_column(first, body)
    for name in tried:
        if _LAYOUTS[name][0](table, request):
            return name
    if not otherwise:
        raise undecided(table)
    return otherwise


def _candidates(request: Request) -> tuple[list[str], str]:
    """The layouts that the options leave, and the one that they imply if none of those fits."""
    if request.element is not None:
        return [] if request.present else ["lists"], "pairs"
    if request.present:
        return ["pairs"], "matrix"
    if request.subset is not None:
        return ["matrix", "lists"], "pairs"
    if request.row_labels is not None:
        return ["matrix"], "sets"
    return list(_LAYOUTS), ""


def _refuse_single_column(first: Row, body: list[Row]) -> None:
    if shape.full_width(body) > 1:
        return
    if all(re.fullmatch("[01]{3,}", row.cells[0]) for row in body):
        raise KmisError("these rows of 0 and 1 have no delimiter; put spaces between them")
    if len(first.cells) == 1:
        raise KmisError(
            "found only one column, which is a single set; for one file per set, name all the "
            "files or their folder, and if something parts the cells, give --delimiter"
        )


def _with_corner(table: Table, request: Request) -> Table:
    """With an empty cell above the row labels, where R leaves it out or people write ``#``."""
    first, body = table.head[0], table.head[1:]
    if request.header is False or not body or request.format in ("sets", "columns", "gmx"):
        return table
    if first.cells[0] == "#":
        return replace(table, head=[Row(first.line, ["", *first.cells[1:]]), *body])
    labels = shape.column(body, 0)
    longer = all(len(row.cells) == len(first.cells) + 1 for row in body)
    different = shape.distinct(first.cells) and shape.distinct(labels)
    if not (longer and different and len(first.filled) > 1):
        return table
    values = all(is_value(cell) for row in body for cell in row.cells[1:])
    if all(map(is_number, first.cells)):
        bits = all(is_bit(cell) for row in body for cell in row.cells[1:])
        names = values and (not any(map(is_number, labels)) or bits and len(first.cells) > 2)
    else:
        names = (values or shape.counts_up(labels)) and shares_nothing(first.cells, body)
    if not names:
        return table
    request.header = True
    return replace(table, head=[Row(first.line, ["", *first.cells]), *body])
