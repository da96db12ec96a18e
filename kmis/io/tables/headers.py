"""What tells a title, a header or a remark from a row of data.

Such a row shares no label with the data, and is written in another way. The first alone is no
proof, since a subset may share nothing. But it bounds the harm of a mistake: a row that shares
nothing lies in no intersection of two subsets.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence

from kmis.io.cells import has_digit, is_heading, is_number
from kmis.io.tables.rows import counts_up, most, without_copies
from kmis.io.tables.table import Row


def _stem(label: str) -> str:
    return re.sub(r"\d+", "#", label)


_TRAITS: tuple[Callable[[str], bool], ...] = (
    is_number,
    has_digit,
    lambda label: label[0].isupper(),
    lambda label: label[0].isalnum(),
    lambda label: len(label) == 1 and label.isalpha(),
)


def is_unlike(label: str, others: Collection[str]) -> bool:
    """Whether all the others have a trait that the label lacks, or lack one that it has.

    >>> is_unlike("gene", ["g1", "g2"]), is_unlike("V1", ["g1", "g2"]), is_unlike("g3", ["g1"])
    (True, True, False)
    """
    if len(others) > 1 and _series(others) not in ("", _stem(label)):
        return True
    return bool(others) and any(all(trait(x) != trait(label) for x in others) for trait in _TRAITS)


def breaks_series(cell: str, below: Collection[str]) -> bool:
    """Whether a word stands above labels that all have digits, as the name of a column does."""
    return bool(cell and below) and not has_digit(cell) and all(map(has_digit, below))


def continues(label: str, others: Collection[str]) -> bool:
    """Whether the label is one more of a numbered series, as ``S7`` is of ``S1`` and ``S2``."""
    return _series(others) == _stem(label) != ""


def _series(labels: Iterable[str]) -> str:
    stems = set(map(_stem, labels))
    return stem if len(stems) == 1 and "#" in (stem := stems.pop()) else ""


def stands_out(row: Row, below: Sequence[Row]) -> bool:
    """Whether a cell of the row is unlike those that stand in its place below."""
    leads = {other.filled[0] for other in below}
    rest = {cell for other in below for cell in other.filled[1:]}
    leads |= set() if leads.isdisjoint(rest) else rest
    return is_unlike(row.filled[0], leads) or any(is_unlike(x, rest) for x in row.filled[1:20])


def shares_nothing(cells: Iterable[str], rows: Iterable[Row]) -> bool:
    """Whether none of the cells occurs in the rows, not even as a part of a list."""

    def parts(texts: Iterable[str]) -> set[str]:
        return {x.strip(" '\"[]{}") for x in set(re.split("[\0|;,]", "\0".join(texts)))} - {""}

    return parts(cells).isdisjoint(parts("\0".join(row.cells) for row in rows))


def has_headings(row: Row) -> bool:
    """Whether a row starts with two plain names for columns, such as ``user`` and ``item``."""
    return len(row.filled) > 1 and all(map(is_heading, row.filled[:2]))


def numbers_columns(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row numbers the columns, as ``V1,V2`` and ``Name,Item 1,Item 2`` do."""
    names = row.cells[len(row.cells) > 2 and not _series(row.cells) :]
    if not _series(names) or not counts_up([re.sub(r"\D", "", name) for name in names]):
        return False
    if is_number(names[0]):  # as pandas does, from 0
        worded = most(not all(map(is_number, other.filled)) for other in below)
        return names[0] == "0" and (not row.cells[0] or worded and row.cells[0] == "0")
    return _stem(names[0]) not in {_stem(cell) for other in below[:50] for cell in other.cells}


def may_be_header(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row has a name for each cell of most rows, and no name occurs below it."""
    if len(row.filled) < 2 or most(len(other.cells) > len(row.cells) for other in below):
        return False
    others = without_copies(row, below)
    new = not any(map(is_number, row.cells)) and shares_nothing(row.cells, others)
    return new or has_headings(row) or numbers_columns(row, below)


def has_header(rows: Sequence[Row], declared: bool | None) -> bool:
    """What the user has ``declared``, or else whether the first row may be a header."""
    return may_be_header(rows[0], rows[1:]) if declared is None else declared
