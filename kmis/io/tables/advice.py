"""What a table that fits no layout may be, and the options that would read it so."""

from kmis.errors import KmisError
from kmis.io.cells import YES, is_bit, is_number, is_total, is_value, is_whole, meaning
from kmis.io.members import list_mark
from kmis.io.request import ambiguous, some
from kmis.io.tables import rows as shape
from kmis.io.tables.headers import may_be_header
from kmis.io.tables.table import Table

Offer = tuple[str, str]
Columns = dict[int, list[str]]

AS_PAIRS = "--format pairs", "the first two columns hold the pairs"
AS_SETS = "--format sets", "each line is a set"
AS_COLUMNS = "--format columns", "each column is a set"


def undecided(table: Table) -> KmisError:
    """The refusal of a table that fits the grammar of no layout."""
    first, body = table.head[0], table.head[1:]
    headed = may_be_header(first, body)
    as_sets = ("--format sets --header" if headed else AS_SETS[0]), AS_SETS[1]
    offers = [as_sets, AS_PAIRS] if shape.wandering_words(body) else [AS_PAIRS, as_sets]
    if all(is_number(cell) for row in body for cell in row.filled[1:]) and headed:
        offers = []
    kinds = "records, sets or prose" if table.delimiter == " " else "records or sets"
    return refusal(f"cannot tell the layout: the rows may be {kinds}", table, *offers)


def refusal(cause: str, table: Table, *last: Offer) -> KmisError:
    """A refusal with the readings for which the cells give evidence, and then those in ``last``."""
    first, body = table.head[0], table.head[1:]
    cells = {c: shape.column(body, c) for c in range(shape.full_width(table.head))}
    cells = {c: held for c, held in cells.items() if not is_total(first.cell(c))}
    texts = [c for c, held in cells.items() if held and not shape.holds_values(held)]
    ids = first.cell(0) == "" or shape.distinct(cells.get(0, [])) and not is_value(first.cell(0))
    label = 0 if ids else next((c for c in texts if shape.distinct(cells[c])), None)
    data = {c: held for c, held in cells.items() if c != label}
    matrix = _as_two_words(data) or _as_counts(table, data, label) or _as_filled(table, data)
    offers = [*_as_lists(table, data), *_as_pairs(table, cells), *matrix, *last]
    if AS_COLUMNS in last:
        return ambiguous(cause, *last, *matrix)
    if matrix:
        return KmisError(f"{ambiguous(cause, *offers)}; add --transpose if each column is a set")
    numbers = {cell for held in data.values() for cell in held}
    if all(map(is_number, numbers)) and not all(map(is_whole, numbers)):
        cause += "; a table of measurements must be turned into 0 and 1 first"
    return ambiguous(cause, *offers)


def _as_two_words(data: Columns) -> list[Offer]:
    """A table of yes and no in another language."""
    words = sorted({cell for held in data.values() for cell in held})
    if len(words) != 2 or len(data) < 2 or all(map(is_value, words)):
        return []
    return [(f"--present {word!r}", "that means present") for word in words]


def _as_counts(table: Table, data: Columns, label: int | None) -> list[Offer]:
    """Counts, or columns of 0 and 1 beside others that describe the rows."""
    height = len(table.head) - 1
    values = [c for c, held in data.items() if held and shape.holds_values(held)]
    # A column with one number all the way down, such as a year, counts nothing.
    still = {c for c in values if data[c] == data[c][:1] * height and not is_bit(data[c][0])}
    counts = {c for c in values if c not in still or height < 4}
    bits = {c for c in values if all(map(is_bit, data[c]))}
    if len(counts) < 2 or 2 * len(values) < len(data):
        return []
    numbered = " --no-row-labels" * (label is None)
    if label == 0 and is_number(table.head[-1].cells[0]):
        numbered = " --row-labels"
    offers = []
    others = [c for c in data if c not in bits and data[c]]
    unlike = all(2 * sum(map(is_bit, data[c])) < len(data[c]) for c in others)
    if others and unlike and len(bits) >= max(2, len(others)):
        names = some([table.head[0].cell(c) or str(table.number(c)) for c in others], 4)
        offers.append((table.dropping(others) + numbered, f"{names} only describe the rows"))
    cells = {cell for c in counts for cell in data[c]}
    drop = table.dropping(c for c in data if c not in counts and data[c])
    if all(map(is_whole, cells)) or any(meaning(cell, "positive") != YES for cell in cells):
        offers.append((f"--present positive {drop}{numbered}", "a value above 0 means present"))
    elif any(len(data[c]) < height for c in counts):
        offers.append((f"--present filled {drop}", "a filled cell means present"))
    return offers


def _as_filled(table: Table, data: Columns) -> list[Offer]:
    """Columns with holes, after any columns of numbers that describe the rows."""
    height = len(table.head) - 1
    numbers = [c for c, held in data.items() if len(held) == height and shape.holds_values(held)]
    last = max(numbers, default=-1)
    rest = {c for c in data if c > last}
    holes = any("" in row.cells for row in table.head[1:])
    if len(rest) < 2 or not holes or len(shape.wanderers(table.head)) > 1:
        return []
    drop = table.dropping(c for c in data if c not in rest)
    return [(f"--present filled {drop}", "a filled cell means present")]


def _as_lists(table: Table, data: Columns) -> list[Offer]:
    return [
        (
            f"--format lists --subset {table.number(0)} --element {table.number(c)}",
            f"each cell of column {table.number(c)} lists the members of a set",
        )
        for c, held in data.items()
        if c > 0 and not all(map(is_number, held)) and list_mark(held)
    ]


def _as_pairs(table: Table, cells: Columns) -> list[Offer]:
    """The two columns of recurring labels, if one before them names the rows or never changes."""
    height = len(table.head) - 1
    found = [c for c, held in cells.items() if 1 < len(set(held)) < len(held) == height]
    if len(found) < 2 or found[1] != 2:
        return []
    labels = {cell for c in found[:2] for cell in cells[c]}
    if len(labels) < 4 or all(map(is_value, labels)) and ("0" in labels or len(cells) > 4):
        return []
    u, v = map(table.number, found[:2])
    return [(f"--subset {u} --element {v}", "those columns hold the pairs")]
