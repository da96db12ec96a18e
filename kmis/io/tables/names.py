"""Whether the first cell in a line of sets is the set's name, or one of its members."""

import numpy as np
from numpy.typing import NDArray

from kmis.io.cells import has_digit, is_number, is_whole
from kmis.io.codes import Coded
from kmis.io.request import ambiguous, quoted
from kmis.io.tables.rows import are_sorted, counts_up, distinct, most
from kmis.io.tables.table import Table

_EITHER = ("--row-labels", "they name the sets"), ("--no-row-labels", "they are elements")


def lead_with_names(table: Table, cells: Coded, leads: NDArray[np.bool_]) -> bool:
    """Whether no line's first cell occurs anywhere else, and they are not numbers among numbers.

    Such a cell lies in no intersection of two sets, so the choice changes no optimum for k > 1.
    """
    if not table.head:
        return False
    _refuse_sizes(table)
    _refuse_doubtful_names(table)
    firsts = cells.codes[leads]
    if (np.bincount(cells.codes)[firsts] > 1).any():
        return False
    if not all(is_whole(cells.words[code]) for code in firsts.tolist()):
        return True
    return most(not is_whole(cells.words[code]) for code in np.unique(cells.codes[~leads]).tolist())


def _refuse_sizes(table: Table) -> None:
    """Refuse a first or second column that counts the cells after it."""
    rows = table.head
    for c, labels in enumerate(("--no-row-labels", "--row-labels")):
        counts = all(row.cell(c) == str(len(row.cells) - c - 1) for row in rows)
        if counts and len(rows) + c > 3 and len({len(row.cells) for row in rows}) > 1:
            raise ambiguous(
                f"column {c + 1} holds the number of cells after it",
                (f"{table.dropping([c])} --format sets {labels}", "that is the size of the set"),
                (labels, "it is an element"),
            )


def _refuse_doubtful_names(table: Table) -> None:
    """Refuse first cells that would pass for members and may be names, or the reverse."""
    rows = table.head
    firsts, members = [r.filled[0] for r in rows], {cell for r in rows for cell in r.filled[1:]}
    such = f"first cells such as {quoted(firsts[-1])}"
    if not members.isdisjoint(firsts):
        if len(rows) > 3 and counts_up(firsts) and not are_sorted(rows):
            raise ambiguous("the first cells count the lines, but also occur as members", *_EITHER)
    elif not distinct(firsts):
        kinds = [{(is_number(x), has_digit(x)) for x in side} for side in (firsts, members)]
        if members and kinds[0].isdisjoint(kinds[1]):
            raise ambiguous(f"{such} are unlike the others", *_EITHER)
    elif " " not in "".join(members) and all(" " in first for first in firsts):
        lists = "--format lists --delimiter space", "a space parts each name from its list"
        if not members.isdisjoint(first.split()[-1] for first in firsts):
            raise ambiguous(f"{such} end in a member", lists, *_EITHER)
