"""What the first rows of a table show. The layouts' grammars are written in these terms."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from kmis.io.cells import is_number, is_value, is_whole
from kmis.io.tables.table import Row


def most(facts: Iterable[object]) -> bool:
    """Whether more than half hold.

    A grammar asks for most and not all, so that a damaged file still comes to its own reader,
    which names the line at fault. Otherwise it could pass for another layout.
    """
    counts = Counter(map(bool, facts))
    return counts[True] > counts[False]


def column(rows: Sequence[Row], place: int) -> list[str]:
    """The filled cells of a column."""
    return [row.cells[place] for row in rows if place < len(row.cells) and row.cells[place]]


def full_width(rows: Sequence[Row]) -> int:
    """The cells in the longest row."""
    return max((len(row.cells) for row in rows), default=0)


def usual_width(rows: Sequence[Row]) -> int:
    """The number of cells that most rows have, or 0 if there is no such number."""
    width = max(counts := Counter(len(row.cells) for row in rows), key=counts.__getitem__)
    return width if 2 * counts[width] > len(rows) else 0


def is_even(rows: Sequence[Row]) -> bool:
    """Whether the rows have one length, but for a slip in at most one of ten."""
    width = usual_width(rows)
    return 10 * sum(len(row.cells) != width for row in rows) <= len(rows)


def has_gaps(rows: Sequence[Row]) -> bool:
    """Whether an empty cell stands before a filled one, which a mere list has no use for."""
    return any("" in row.cells for row in rows)


def without_copies(row: Row, rows: Sequence[Row]) -> list[Row]:
    """The rows that differ from this one. Files that were joined repeat their header."""
    return [other for other in rows if other.cells != row.cells]


def are_whole(rows: Sequence[Row]) -> bool:
    """Whether every cell is a whole number."""
    return all(is_whole(cell) for row in rows for cell in row.cells)


def are_sorted(rows: Sequence[Row]) -> bool:
    """Whether the numbers of every row ascend, as the items of transactions do."""
    return all(ascends(row.cells) for row in rows)


def hold_one_twice(rows: Sequence[Row]) -> bool:
    """Whether some row has two equal cells, as no transaction does."""
    return not all(distinct(row.cells) for row in rows)


def sides_and_extras(rows: Sequence[Row]) -> tuple[set[str], set[str]]:
    """The cells of the first two columns, and those of the others."""
    return {x for row in rows for x in row.cells[:2]}, {x for row in rows for x in row.cells[2:]}


def repeat_themselves(rows: Sequence[Row]) -> bool:
    """Whether most rows hold some value twice, as records do and sets do not."""
    return most(not distinct(row.filled) for row in rows)


def wanderers(rows: Sequence[Row]) -> set[str]:
    """The cells that turn up in several columns, as the members of sets do."""
    places = {(cell, i) for row in rows for i, cell in enumerate(row.cells) if cell}
    return {cell for cell, times in Counter(cell for cell, _ in places).items() if times > 1}


def wandering_words(rows: Sequence[Row]) -> set[str]:
    """Likewise, but no numbers: one beside a pair may equal a label by chance."""
    return {cell for cell in wanderers(rows) if not is_number(cell)}


def starts_records(rows: Sequence[Row]) -> bool:
    """Whether the labels of the first column recur there, and stand nowhere else."""
    leads = column(rows, 0)
    return not distinct(leads) and wanderers(rows).isdisjoint(leads)


def distinct(cells: Sequence[str]) -> bool:
    """Whether no cell recurs."""
    return len(set(cells)) == len(cells)


def ascends(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers, each above the one before."""
    return all(map(is_whole, cells)) and all(a < b for a, b in pairwise(map(int, cells)))


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells number their rows or columns from 0 or 1."""
    return len(cells) > 1 and any(
        list(cells) == list(map(str, range(start, start + len(cells)))) for start in (0, 1)
    )


def holds_values(cells: Sequence[str]) -> bool:
    """Whether a column holds no labels but mostly numbers, or yes and no."""
    return not cells or most(map(is_value, cells))
