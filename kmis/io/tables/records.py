"""When rows of three or more cells are pairs, with further facts about each."""

from kmis.io.cells import as_number, is_number, is_value
from kmis.io.tables import rows as shape
from kmis.io.tables.headers import has_headings, numbers_columns
from kmis.io.tables.rows import column, distinct, full_width, is_even, most
from kmis.io.tables.table import Row


def are_records(rows: list[Row], headed: bool, spaced: bool) -> bool:
    """The rows fill columns, the first label recurs, and the later cells are of another kind."""
    if headed and numbers_columns(rows[0], rows[1:]):  # which says nothing of what they hold
        return are_records(rows[1:], False, spaced)
    # Between spaces no cell can be empty, so a header does not make columns of uneven rows.
    spanned = headed and not spaced and len(rows[0].cells) == full_width(rows)
    if not (spanned or is_even(rows)) or distinct(column(rows, 0)) or not _have_two_sides(rows):
        return False
    sides, extras = shape.sides_and_extras(rows[headed:])
    if headed:
        return has_headings(rows[0]) or all(map(is_value, sides & extras))
    if shape.are_whole(rows):
        return _are_weighted_pairs(rows, sides.isdisjoint(extras))
    return all(map(is_value, sides & extras)) and not any(map(str.isalpha, extras))


def _are_weighted_pairs(rows: list[Row], apart: bool) -> bool:
    """Whether numbers are pairs with a weight or a time. A transaction lists items once, in order.

    They are ``apart`` if no later number equals one in the first two columns.
    """
    twice, unordered = shape.hold_one_twice(rows), not shape.are_sorted(rows)
    timestamps = all(len(row.cells[-1]) > 8 for row in rows)
    return len(rows[0].cells) <= 4 and (twice or apart and unordered or timestamps)


def _have_two_sides(rows: list[Row]) -> bool:
    """Whether the first two columns hold labels, and no constants, measurements or categories."""
    body, width = rows[1:], full_width(rows)
    if len(body) < 3:
        return True
    varying = [c for c in range(width) if len(set(column(body, c))) > 1]
    if len(varying) > 1 and varying[:2] != [0, 1]:
        return False
    if has_headings(rows[0]):
        return True
    seconds = column(body, 1)
    fractions = any(is_number(cell) and as_number(cell) % 1 for cell in seconds)
    # In a wide table of categories or counts, any two columns could pass for pairs.
    categories = 2 * len({tuple(row.cells[:2]) for row in body}) < len(body)
    counts = 10 * seconds.count("0") > len(body)
    filled = most(row.cell(1) for row in body)
    return filled and not fractions and not (width > 4 and (categories or counts))


def have_verdicts(rows: list[Row], present: str) -> bool:
    """Whether the cells that ``--present`` speaks of stand beside pairs, and fill no matrix."""
    first, body, elements = rows[0], rows[1:], column(rows[1:], 1)
    if len(first.cells) < 3 or distinct(column(rows, 0)):
        return False
    if has_headings(first):
        return True
    if len(elements) < len(body) or present in ("filled", *elements):
        return False
    once = distinct([" ".join(row.cells[:2]) for row in body]) and len(first.cells) == 3
    return once or not all(map(is_value, elements))
