"""A matrix with a row for each subset: of 0 and 1, of counts, or of cells that may be filled."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.io.cells import EMPTY, MISSING, NO, OTHER, YES, is_bit, is_value, is_whole, meaning
from kmis.io.codes import Coded
from kmis.io.labels import assemble
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted
from kmis.io.tables import rows as shape
from kmis.io.tables.advice import AS_PAIRS, refusal
from kmis.io.tables.extras import data_columns, data_rows
from kmis.io.tables.headers import has_headings, may_be_header
from kmis.io.tables.margins import label_column, split_header
from kmis.io.tables.rows import column
from kmis.io.tables.table import Row, Table


def is_matrix(table: Table, request: Request) -> bool:
    """Beside the labels of the rows, the cells say yes or no, or are numbers that no set lists."""
    first, width = table.head[0], shape.full_width(table.head)
    body = shape.without_copies(first, table.head) or table.head
    if table.delimiter == " " and shape.usual_width(table.head) < len(first.cells) - (width > 3):
        return False  # between spaces, no cell can be empty
    labelled = shape.distinct(column([first, *body], 0))
    if width == 2 and first.cells[0]:
        marks, matrix = column(body, 1), ("--format matrix", "they are a matrix")
        if all(is_bit(cell) for row in table.head for cell in row.cells):
            raise ambiguous("two columns hold only 0 and 1", AS_PAIRS, matrix)
        if all(map(is_bit, column(body, 0) + marks)):
            return not has_headings(first)
        if labelled and all(map(is_bit, marks)) and NO in map(meaning, marks):
            raise ambiguous("each label stands once, beside a yes or a no", AS_PAIRS, matrix)
        return False
    if not labelled and not all(map(is_bit, column(body, 1)[1:])):
        return False
    cells = [cell for row in body for cell in row.cells[1:200]]
    even = shape.is_even(table.head) or shape.has_gaps(body)
    if shape.most(not cell or is_bit(cell) for cell in cells):
        spanned = len(first.cells) >= max(3, width - 1)
        return (even or spanned) and not {"x", "y"} <= set(cells)  # which are then letters
    if width == 3 and not first.cells[0] and all(map(is_whole, column(body, 0))):
        return False  # pairs of numbers, after the row numbers of pandas
    fractions = not all(map(is_whole, filter(None, cells)))
    counts = "0" in cells or shape.repeat_themselves(body) or may_be_header(first, body)
    return labelled and even and (counts or fractions) and all(map(is_value, cells))


def read_matrix(table: Table, request: Request) -> Reading:
    """Rows are subsets and columns elements. Sides without labels are numbered from 1."""
    if request.element is not None:
        request.no_columns("a matrix")
    names, body = split_header(table, request)
    label = label_column(table, names, body.head, request)
    columns = data_columns(table, names, body.head, label, request)
    titles = [table.label(names.cell(c)) for c in columns] if names else []
    grid, labels, lines = _arranged(body, label, columns)
    words, kept = labels.words, data_rows(grid, labels, lines, request)
    if names is not None and label is not None and names.cell(label) in words[1:]:
        # Files that were joined repeat their header.
        again = (labels.codes == words.index(names.cell(label))) & kept
        kept[again] = [[words[code] for code in row] != titles for row in grid[again]]
    grid, labels, lines = grid[kept], labels.only(kept), lines[kept]

    said = np.array([meaning(word, request.present) for word in words], np.int8)[grid]
    for i, j in np.argwhere(said == OTHER)[:1].tolist():
        raise _odd_cell(table, lines[i], columns[j], words[grid[i, j]], request)
    _check_absent(body, said, lines, table.places[columns[-1]], request)
    subsets: Sequence[Hashable] = range(1, len(grid) + 1)
    if label is not None:
        subsets = _row_labels(labels, lines, table.dropping([label]))
    elements = range(1, len(columns) + 1) if names is None else column_names(titles)
    for side, numbered in (("rows", label is None), ("columns", names is None)):
        request.notes += [f"the {side} have no names, and are numbered from 1"] * numbered
    instance = assemble(subsets, elements, np.nonzero(said == YES), request)
    return Reading(instance, "matrix", "the rows", "the columns")


def column_names(names: list[str]) -> list[str]:
    """The names, provided that they differ."""
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise KmisError(f"two columns are named {name!r}; if none has a name, give --no-header")
    return names


def _arranged(body: Table, label: int | None, columns: list[int]) -> tuple[NDArray, Coded, NDArray]:
    """The codes of these columns as an array, and each row's label and line."""
    cells, lines, places = body.flat()
    starts = np.diff(lines, prepend=0) > 0
    lines, row = lines[starts], starts.cumsum(dtype=np.int32) - 1
    outside, aside = -1, len(columns) + 1
    target = np.full(max(body.places[-1], places.max(initial=0)) + 1, outside, np.int32)
    target[list(body.places)] = aside
    target[[body.places[c] for c in columns]] = range(1, len(columns) + 1)
    if label is not None:
        target[body.places[label]] = 0
    for i in np.flatnonzero(target[places] == outside)[:1].tolist():
        raise KmisError(f"line {lines[row[i]]:,} has {quoted(cells.word(i))} outside the matrix")
    grid = np.zeros((len(lines), aside + 1), np.int32)
    grid[row, target[places]] = cells.codes
    return grid[:, 1:aside], Coded(cells.words, grid[:, 0]), lines


def _odd_cell(table: Table, line: int, c: int, cell: str, request: Request) -> KmisError:
    cause = f"line {line:,}, column {table.number(c)} holds {quoted(cell)} where a matrix has"
    if request.present:
        drop = table.dropping([c])
        return KmisError(f"{cause} a number; correct it, or give {drop} if it is no data")
    if line > table.head[-1].line:  # the advice must see this row too
        odd = next(next(table.blocks(line)).rows())
        table = replace(table, head=[*table.head, Row(line, list(map(odd.cell, table.places)))])
    return refusal(f"{cause} 0 or 1", table)


def _check_absent(body: Table, said: NDArray, lines: NDArray, last: int, request: Request) -> None:
    """Refuse rows that were cut short, and a ``--present`` that tells no cell from another."""
    if request.present == "filled" and said.size > 1 and (said == YES).all():
        raise refusal("every cell is filled, so every subset would hold every element", body)
    if request.present not in (None, "positive", "filled") and not (said == YES).any():
        raise KmisError(f"no cell says {request.present!r}; give positive, filled or a word")
    request.warn_of_lines(lines[(said == MISSING).any(axis=1)], "a missing value means absent")
    holes = lines[(said == EMPTY).any(axis=1)]
    if len(holes) and (said == NO).any():
        request.warn_of_lines(holes, "an empty cell was read as 0")
        for block in body.blocks(holes[0]) if body.delimiter else ():
            for i in np.flatnonzero((block.widths <= last) & np.isin(block.lines, holes))[:1]:
                raise KmisError(
                    f"line {block.lines[i]:,} has {block.widths[i]} cells where the matrix has "
                    f"{last + 1}; complete it"
                )


def _row_labels(labels: Coded, lines: NDArray, drop: str) -> list[str]:
    labels = labels.compact()
    for i in np.flatnonzero(labels.codes != np.arange(1, len(lines) + 1))[:1].tolist():
        fault = (
            f"repeats the row label {quoted(labels.word(i))}" if labels.word(i) else "has no label"
        )
        raise KmisError(
            f"line {lines[i]:,} {fault}; give {drop} --no-row-labels to number the rows instead"
        )
    return labels.words[1:]
