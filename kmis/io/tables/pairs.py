"""A table with a row for each (subset, element) pair."""

import re

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.io.cells import is_number, is_total, is_whole
from kmis.io.codes import Coded
from kmis.io.labels import as_labels, from_pairs
from kmis.io.members import refuse_lists
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted
from kmis.io.tables import headers
from kmis.io.tables import rows as shape
from kmis.io.tables.advice import AS_SETS
from kmis.io.tables.choosing import two_sides
from kmis.io.tables.records import are_records, have_verdicts
from kmis.io.tables.rows import column, distinct
from kmis.io.tables.strays import check_strays
from kmis.io.tables.table import Grid, Row, Table
from kmis.io.tables.verdicts import verdicts, watched_columns

Mask = NDArray[np.bool_]


def is_pairs(table: Table, request: Request) -> bool:
    """Each row has two labels, or is a record that starts with two."""
    rows = table.head
    if not rows[0].cells[0] and all(map(is_whole, column(rows, 0))):  # as pandas numbers rows
        rows = [Row(row.line, row.cells[1:] or [""]) for row in rows]
    first, body, subsets = rows[0], rows[1:], column(rows, 0)
    if request.present:
        return have_verdicts(rows, request.present)
    headed = headers.has_header(rows, request.header)
    mostly_two = shape.usual_width(rows) == 2
    if len(first.cells) > 2 or not (headed or mostly_two):
        return are_records(rows, headed, spaced=table.delimiter == " ")
    longer = sum(len(row.cells) > 2 for row in body)
    if shape.is_even(rows) or headed and not longer:
        return True
    # Some rows have another length. They are slips among pairs, or the rows are sets.
    if headed:
        return not distinct(subsets) or mostly_two and longer == 1
    if shape.are_whole(rows):
        return shape.hold_one_twice(rows)
    settled = shape.wandering_words(rows).isdisjoint(subsets)
    return settled and not longer or shape.starts_records(rows)


def read_pairs(table: Table, request: Request) -> Reading:
    """The first column is the subset and the second the element, unless others are named."""
    first, (u, v) = table.head[0], two_sides(table, request)
    width = max(_width(table, request), u + 1, v + 1)
    spare = [c for c in range(width) if c not in (u, v) and (c > 0 or first.cell(c))]
    watched = watched_columns(table, spare, request)
    grid = table.grid([u, v, *watched], width)
    header, grid = _below_header(table, grid, (u, v), spare, request)
    grid = grid.only(~_remarks(table, grid, min(u, v), request))
    if not len(grid.lines):
        raise KmisError("the table holds no pairs")
    grid = _labelled(table, grid, (u, v), request)
    subsets, elements = grid.columns[:2]

    def title(c: int) -> str:
        return quoted(first.cell(c)) if header and first.cell(c) else str(table.number(c))

    judge, held = verdicts(table, grid, watched, header, request)
    if judge is not None:
        request.notes.append(f"column {title(judge)} says that {(~held).sum():,} rows are no pairs")
        subsets = Coded(subsets.words, subsets.codes * held)
    if unused := [title(c) for c in spare if c != judge]:
        more = ", …" if len(unused) > 8 else ""
        request.notes.append(f"columns not used: {', '.join(unused[:8])}{more}")
    instance = from_pairs(subsets, elements, request)
    found = Reading(instance, "pairs", f"column {title(u)}", f"column {title(v)}")
    check_strays(found, request)
    if instance.n_subsets > 2 and instance.subset_sizes.max() == 1 and not request.columns:
        request.warnings.append(
            "every subset has just one element; --subset and --element choose other columns, "
            "and --format another layout"
        )
    return found


def _labelled(table: Table, grid: Grid, sides: tuple[int, int], request: Request) -> Grid:
    """The grid with labels in place of the cells of its first two columns."""
    cells, left = grid.columns[:2], int(sides[0] > sides[1])
    cells[left] = _written_once(cells[left], cells[1 - left], request)
    subsets, elements = (as_labels(side, request) for side in cells)
    if request.format is None:
        flags = "--subset {} --element {}".format(*map(table.number, sides))
        lists = f"--format lists {flags}", "each lists the members of a set"
        refuse_lists(elements, lists, (f"--format pairs {flags}", "each is one label"))
    lacking = (subsets.codes == 0) | (elements.codes == 0)
    request.warn_of_lines(grid.lines[lacking], "the subset or the element is missing")
    return grid._replace(columns=[subsets, elements, *grid.columns[2:]])


def _width(table: Table, request: Request) -> int:
    """The cells that a row may have: the first row's, or those of most rows if that is more."""
    rows = table.head
    # No stray delimiter can shift the cells of a workbook.
    if table.delimiter is None or request.header is False and shape.usual_width(rows) != 2:
        return shape.full_width(rows)
    return max(len(rows[0].cells), shape.usual_width(rows[1:] or rows))


def _below_header(
    table: Table, grid: Grid, sides: tuple[int, int], spare: list[int], request: Request
) -> tuple[bool, Grid]:
    """Whether there is a header, and the rows that are neither it, its copies nor empty."""
    subsets, elements = (side.codes for side in grid.columns[:2])
    copies = _like_first(grid.columns[0]) & _like_first(grid.columns[1])
    header = request.header
    if header is None:
        recurring = sum(bool((codes[~copies] == codes[0]).any()) for codes in (subsets, elements))
        header = _is_header(table, sides, spare, recurring)
        if not header:
            request.notes.append(
                f"line {grid.lines[0]} was read as a pair; --header makes it names"
            )
    if header:
        request.warn_of_lines(grid.lines[copies][1:], "the column names appear again")
    return header, grid.only(((subsets > 0) | (elements > 0)) & ~(copies & header))


def _like_first(cells: Coded) -> Mask:
    """The cells that equal the first, but perhaps for their case."""
    word = cells.word(0)
    spellings = {word, word.lower(), word.upper(), word.title()}.intersection(cells.words)
    return np.isin(cells.codes, [cells.words.index(spelling) for spelling in spellings])


def _is_header(table: Table, sides: tuple[int, int], spare: list[int], recurring: int) -> bool:
    """Whether the first row names the columns, given how many of its two labels recur below.

    If neither does, it lies in no intersection, so the choice changes no optimum for k > 1.
    """
    first = table.head[0]
    body = shape.without_copies(first, table.head)
    top = [first.cell(c) for c in sides]
    if headers.numbers_columns(first, body):
        return True
    if not all(top) or any(map(is_number, top)) or recurring == 2:
        return False
    if not body:  # a header alone, or one pair several times
        return len(table.head) == 1
    if headers.has_headings(first):
        return True
    columns = [(first.cell(c), set(column(body, c))) for c in (*sides, *spare) if first.cell(c)]
    if any(headers.breaks_series(name, cells) for name, cells in columns):
        return True
    return not recurring and not any(
        is_number(x) or headers.continues(x, cells) for x, cells in columns
    )


def _remarks(table: Table, grid: Grid, left: int, request: Request) -> Mask:
    """The lines that hold no labels: a lone cell, such as a footnote, and a last row of totals."""
    subsets, elements = grid.columns[:2]
    lone = (grid.widths <= left + 1) & (table.delimiter is not None)
    known = {*subsets.words, *elements.words} - {""} if lone.any() else set()
    for i in np.flatnonzero(lone).tolist():
        text = subsets.word(i) or elements.word(i)
        parts = re.split(r"\s*[\t,;|:]\s*|\s+(?=\S+$)", text)
        if len(parts) == 2 and not known.isdisjoint(parts):
            raise KmisError(
                f"line {grid.lines[i]:,}, {quoted(text)}, has another delimiter than the others, "
                f"which is {table.delimiter!r}"
            )
    if lone.any() and (lone.mean() > 0.35 or np.bincount(subsets.codes).max() == 1):
        raise ambiguous(
            f"cannot tell the layout: line {grid.lines[lone][0]:,} is no pair, and may be prose",
            AS_SETS,
        )
    request.warn_of_lines(grid.lines[lone], "a single cell is no pair, and was skipped")
    for last in np.flatnonzero(~lone)[-1:].tolist():
        words = [side.word(last) for side in (subsets, elements)]
        if is_total(words[0]) and (not words[1] or is_whole(words[1])):
            lone[last] = (subsets.codes == subsets.codes[last]).sum() == 1
            request.warn_of_lines(grid.lines[last:][lone[last:]], "a row of totals was skipped")
    return lone


def _written_once(names: Coded, members: Coded, request: Request) -> Coded:
    """The names, filled down if each is written only above the first of its members.

    Rows without a name may instead stand last, and declare members that no other row has.
    """
    blank = names.codes == 0
    if not blank.any() or blank[0] or np.bincount(names.codes)[1:].max() > 1:
        return names
    last = not (~blank[blank.argmax() :]).any()
    if last and not np.isin(members.codes[blank], members.codes[~blank]).any():
        return names
    request.notes.append("each name is written once, and stands for the rows below it too")
    return names.only(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
