"""A table in which one cell of each row lists the members of a set, as in ``Jaws,Drama|Horror``."""

import re
from itertools import chain

import numpy as np

from kmis.errors import KmisError
from kmis.io.cells import is_number
from kmis.io.codes import Coder
from kmis.io.labels import as_labels, from_pairs
from kmis.io.members import list_mark, refuse_lists, split_list
from kmis.io.reading import Reading
from kmis.io.request import Request
from kmis.io.tables.advice import AS_PAIRS, refusal
from kmis.io.tables.choosing import two_sides
from kmis.io.tables.headers import continues, has_headings, may_be_header
from kmis.io.tables.rows import column, distinct, full_width
from kmis.io.tables.strays import check_strays
from kmis.io.tables.table import Table


def is_lists(table: Table, request: Request) -> bool:
    """Each name has one row, and the cells beside the names have parts in common."""
    first, body = table.head[0], table.head[1:]
    if len(table.places) < 2:
        return False
    if len(first.cells) != 2 and not (request.columns or may_be_header(first, body)):
        return False
    u, v = _sides(table, request)
    cells = column(table.head, v)
    decimals = all(map(is_number, cells[1:])) and len(cells) > 9  # such as 1,5
    if decimals or not distinct(column(table.head, u)):
        return False
    if list_mark(cells) or all(cell[0] + cell[-1] in ("[]", "{}") for cell in cells[1:] or "."):
        return True
    lists = [re.split(r"\s*[|;,]\s*", cell) for cell in cells]
    # Labels such as "Smith, Ann" have parts in common too, but always two or three of them.
    sizes = {len(parts) for parts in lists} - {1}
    if len(sizes) > 1 or max(sizes, default=0) > 3:
        return not distinct(list(chain.from_iterable(lists)))
    # Two equal cells may be one label with a comma in it, but hardly one with a bar.
    different = lists if "|" in "".join(cells) else set(map(tuple, lists))
    shared = not distinct(list(chain.from_iterable(different)))
    if (shared or list_mark(cells, " /")) and (request.columns or full_width(body) == 2):
        offer = "--format lists", f"the cells of column {table.number(v)} list the members"
        raise refusal("each subset has one row", table, offer, AS_PAIRS)
    return False


def _sides(table: Table, request: Request) -> tuple[int, int]:
    """The columns of the names and of the lists. The lists may stand first."""
    u, v = two_sides(table, request)
    flipped = list_mark(column(table.head, u)) and distinct(column(table.head, v))
    return (v, u) if flipped and not request.columns else (u, v)


def read_lists(table: Table, request: Request) -> Reading:
    """By default the first column names the sets, and the second lists their members."""
    first, rest = table.head[0], table.head[1:]
    u, v = _sides(table, request)
    cells = column(table.head, v)
    text = "".join(cells)
    mark = list_mark(cells) or next((mark for mark in "|;,，、/" if mark in text), " ")
    header = request.header
    if header is None:
        # A first row with one member that no other set has lies in no intersection.
        below = {member for cell in column(rest, v) for member in split_list(cell, mark)}
        top = split_list(first.cell(v), mark)
        alone = bool(below) and len(top) == 1 and top[0] not in below
        header = has_headings(first) or alone and not continues(first.cell(u), column(rest, u))
    width = len(first.cells) if header else full_width(table.head)
    lines, _, (names, lists) = table.below(header).grid([u, v], max(width, u + 1, v + 1))
    for i in np.flatnonzero((names.codes == 0) & (lists.codes > 0))[:1].tolist():
        raise KmisError(f"line {lines[i]:,} has a list but no name")
    split = [split_list(word, mark) or [""] for word in lists.words]
    members = [split[code] for code in lists.codes.tolist()]
    elements = as_labels(Coder(list(chain.from_iterable(members))).coded(), request)
    refuse_lists(elements)
    names = names.only(np.repeat(np.arange(len(members)), list(map(len, members))))
    request.notes.append(f"members are parted by {mark!r}")
    instance = from_pairs(as_labels(names, request), elements, request)
    origins = f"column {table.number(u)}", f"the lists in column {table.number(v)}"
    check_strays(found := Reading(instance, "lists", *origins), request)
    return found
