"""One set per column, under its name. GMX is this with a row of descriptions."""

import re
from collections import Counter

import numpy as np

from kmis.errors import KmisError
from kmis.io.cells import NO_VALUE, is_number, is_whole
from kmis.io.codes import Coded
from kmis.io.labels import as_labels, assemble
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted
from kmis.io.tables.advice import AS_COLUMNS, AS_PAIRS, AS_SETS, refusal
from kmis.io.tables.headers import has_headings
from kmis.io.tables.matrix import column_names
from kmis.io.tables.rows import counts_up, full_width, has_gaps
from kmis.io.tables.table import Row, Table, trimmed

# What R and pandas put below a column that is shorter than the others.
_PADDING = NO_VALUE | {"NA", "nan"}


def is_description(cell: str) -> bool:
    """Whether the cell is what GMT and GMX usually have for a description: ``na`` or an address."""
    return re.fullmatch(r"na|(https?|ftp)://\S+", cell) is not None


def is_columns(table: Table, request: Request) -> bool:
    """Lists of different lengths hang from a row of names, with no holes, and share labels."""
    top, body = table.head[0], table.head[1:]
    if len(body) > 1 and len(body[-1].cells) == 1 and body[-1].line > body[-2].line + 1:
        body = body[:-1]  # a footnote, which the reader refuses
    named = [c for c, name in enumerate(top.cells) if name]
    if table.delimiter == " " or len(body) < 3 or len(named) < 2 or "" in top.cells[1:]:
        return False
    numbers = all(is_number(cell) for row in table.head for cell in row.filled)
    positions = top.cell(named[0]) == "0" and counts_up(top.filled)  # as pandas writes sets
    if full_width(body) > len(top.cells) or (numbers or positions) and not has_gaps(body):
        return False
    if all(map(is_description, body[0].cells)):
        return True
    lists = [trimmed(["" if r.cell(c) in _PADDING else r.cell(c) for r in body]) for c in named]
    if any("" in cells or 10 * len(set(cells)) < 9 * len(cells) for cells in lists):
        return False
    seen = Counter(cell for cells in lists for cell in set(cells))
    fractions = any(is_number(cell) and not is_whole(cell) for cell in seen)
    if max(seen.values(), default=0) < 2 or not seen.keys().isdisjoint(top.cells) or fractions:
        return False
    # A full first column that shares nothing may name the rows.
    labelled = len(lists[0]) == len(body) and all(seen[cell] == 1 for cell in lists[0])
    uneven = len(set(map(len, lists))) > 1 and not labelled
    if uneven and not has_headings(top) and not is_number(body[0].cells[-1]):
        return True
    if has_headings(top) and len(named) == 2 and not uneven:
        return False
    cause = "cannot tell the layout: no label recurs in its column"
    raise refusal(cause, table, AS_COLUMNS, AS_PAIRS, AS_SETS)


def read_columns(table: Table, request: Request) -> Reading:
    """A first column without a name holds row numbers, and is no set."""
    request.no_columns("one set per column")
    top, header = table.head[0], request.header is not False
    body = table.below(header)
    under = body.head[0] if header and body.head else Row(0, [""])
    described = request.format == "gmx" or all(map(is_description, under.cells))
    if described and (under.line == top.line + 1 or all(map(is_description, under.cells))):
        request.notes.append("the second row holds descriptions, and was skipped")
        body = body.below(1)
    used = [c for c in range(len(table.places)) if top.cell(c) or not header]
    titles = column_names([table.label(top.cell(c)) for c in used]) if header else None
    cells, lines, places = body.flat()
    owners = np.searchsorted([table.places[c] for c in used], places)
    inside = np.isin(places, [table.places[c] for c in used])
    for i in np.flatnonzero(~inside & (owners > 0))[:1].tolist():
        raise KmisError(f"line {lines[i]:,} has {quoted(cells.word(i))} in a column without a name")
    if request.format is None and len(lines) > 1 and lines[-1] > lines[-2] + 1:
        cause = f"line {lines[-1]:,}, {quoted(cells.word(-1))}, stands apart"
        raise ambiguous(f"{cause}; delete it if it is a remark", ("--format columns", "it is not"))
    padding = np.array([word in _PADDING for word in cells.words])[cells.codes]
    if padding.any():
        request.notes.append(f"cells such as NA are padding ({padding.sum():,})")
    held = inside & ~padding
    members = as_labels(Coded(cells.words, cells.codes[held]), request)
    pairs = owners[held][members.codes > 0], members.codes[members.codes > 0] - 1
    instance = assemble(titles or list(map(table.number, used)), members.words[1:], pairs, request)
    return Reading(instance, "gmx" if described else "columns", "the columns", "their members")
