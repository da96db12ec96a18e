"""One set per line, with or without its name in front. FIMI transaction files are such."""

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.io.cells import PERHAPS_NO_VALUE, as_number, has_digit, is_whole
from kmis.io.codes import Coded
from kmis.io.members import family
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous
from kmis.io.tables import headers
from kmis.io.tables import rows as shape
from kmis.io.tables.advice import AS_SETS, refusal
from kmis.io.tables.names import lead_with_names
from kmis.io.tables.strays import check_strays
from kmis.io.tables.table import Row, Table

_END_MARKS = PERHAPS_NO_VALUE | {"0", "-1"}


def is_sets(table: Table, request: Request) -> bool:
    """No line holds a member twice, and the members do not keep to columns as fields do."""
    rows, first, body = table.head, table.head[0], table.head[1:]
    if shape.repeat_themselves(rows):
        return False
    if request.header is not False and _heads_sets(rows):
        return True
    if shape.are_whole(rows):
        return not shape.is_even(rows) or _are_transactions(rows)
    headed = headers.has_header(rows, request.header)
    spanned = table.delimiter != " " and len(first.cells) == shape.full_width(rows)
    if headed and (spanned or shape.is_even(rows)):
        return False
    if shape.has_gaps(rows):
        return bool(shape.wandering_words(rows))
    if not shape.starts_records(rows):
        return True
    if (
        table.delimiter == " "
        and len(first.cells) == 2
        and headers.shares_nothing(first.cells, body)
    ):
        raise ambiguous("these may be pairs whose labels hold spaces, and need quotes", AS_SETS)
    return bool(shape.wanderers(rows))


def _are_transactions(rows: list[Row]) -> bool:
    """For lines of one length. Three or four numbers may also be a pair and its weights."""
    sides, extras = shape.sides_and_extras(rows)
    ordered = not sides.isdisjoint(extras) and shape.are_sorted(rows)
    return not shape.hold_one_twice(rows) and (len(rows[0].cells) > 4 or ordered)


def _heads_sets(rows: list[Row]) -> bool:
    """Whether the first row is a header over sets, such as ``set,members`` or ``Item 1,Item 2``."""
    first, body = rows[0], rows[1:]
    if not body or shape.has_gaps(body) or len(first.filled) < 2:
        return False
    members = [Row(row.line, row.cells[1:]) for row in body]
    ragged, moving = not shape.is_even(body), bool(shape.wandering_words(members))
    if headers.numbers_columns(first, body):
        return ragged or moving
    leads = shape.column(body, 0)
    named = shape.distinct(leads) and headers.shares_nothing(leads, members)
    others = shape.without_copies(first, body)
    if not headers.shares_nothing(first.cells, others) or has_digit("".join(first.cells)):
        return False
    if len(first.cells) == 2:  # a word for the names, and one for the members
        words = named and len(body) > 2 and len(first.cells[1]) > 1
        unlike = headers.stands_out(first, body) and not shape.starts_records(body)
        return (words or unlike or headers.has_headings(first)) and shape.full_width(body) > 2
    return named and len(first.cells) == shape.full_width(rows) and ragged and moving


def read_sets(table: Table, request: Request) -> Reading:
    """Sets without names are numbered from 1, blank lines not counted."""
    request.no_columns("one set per line")
    if not table.head:
        raise KmisError("the file holds no subsets")
    header = _take_header(table, request)
    body = table.below(header)
    settled = header or request.header is False or request.skip_rows is not None
    if not settled and request.format is None and table.delimiter == " ":
        _refuse_sentence(table.head)
    cells, lines, places = body.flat()
    leads = np.diff(lines, prepend=0) > 0
    owners = leads.cumsum() - 1
    numbered = header and not table.head[0].cells[0]  # as pandas numbers its rows
    named = request.row_labels
    if named is None:
        named = numbered or lead_with_names(body, cells, leads)
        request.notes.append(
            "the first cell of each line is its name; --no-row-labels makes it an element"
            if named
            else "the sets are numbered from 1; --row-labels takes first cells as names"
        )
    if named and table.places:
        for line in lines[leads & (places > table.places[0])][:1].tolist():
            raise KmisError(f"line {line:,} has no name in front, as others have")
    held = ~leads if named else np.ones(len(leads), dtype=bool)
    members = _without_padding(cells.only(held), owners[held])
    names = cells.only(leads) if named else int(leads.sum())
    found = family(names, members, owners[held], request, table.delimiter == " ")
    if request.format is None and found.instance.element_degrees.max(initial=0) < 2:
        raise refusal("cannot tell the layout: the lines have no label in common", table, AS_SETS)
    check_strays(found, request, None if settled else table.head[0].line)
    return found


def _take_header(table: Table, request: Request) -> bool:
    top, header = table.head[0], request.header
    if header is None and (header := _heads_sets(table.head)):
        sure = headers.has_headings(top) or len(top.cells) == shape.full_width(table.head)
        remarks = request.notes if sure else request.warnings
        remarks.append(f"line {top.line} is a header; --no-header makes it a set")
    for row in table.head[1:] if header else ():
        if row.cells == top.cells:
            raise KmisError(f"line {row.line:,} repeats the header; delete it")
    return bool(header)


def _without_padding(members: Coded, owners: NDArray) -> Coded:
    """Without a mark that only fills short lines up, as ``NA``, or ends every line, as ``-1``."""
    for mark in _END_MARKS.intersection(members.words):
        marked = members.codes == members.words.index(mark)
        last = np.append(owners[1:] != owners[:-1], True)
        if not marked.any() or (marked[:-1] & ~marked[1:] & ~last[:-1]).any():
            continue
        repeated = (marked & ~last).any()
        if is_whole(mark):  # an item stands in its order, and an end mark does not
            items = np.array([as_number(word) for word in members.words])[members.codes]
            rises = (np.diff(items) > 0)[~last[:-1] & ~marked[1:]]
            ends = marked[last].all() and (mark == "-1" or rises.size > 2 and rises.all())
        else:
            ends = marked.sum() > 1 and len(set(np.bincount(owners))) == 1
        if repeated or ends:
            members = Coded(members.words, members.codes * ~marked)
    return members


def _refuse_sentence(rows: list[Row]) -> None:
    """Refuse a longest first line of mostly new words, even if it shares one by chance."""
    first, below = rows[0], {cell for row in rows[1:] for cell in row.cells}
    new = [cell.isalpha() and len(cell) > 1 and cell not in below for cell in first.cells]
    if len(first.cells) > shape.full_width(rows[1:]) and sum(new) > 3 and shape.most(new):
        cause = f"cannot tell the layout: line {first.line} may be a title or prose"
        raise ambiguous(cause, (f"--skip-rows {first.line}", "it is"), AS_SETS)
