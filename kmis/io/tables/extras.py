"""What a spreadsheet puts around a matrix: sums, columns of remarks, and footnotes."""

import math

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.io.cells import OTHER, YES, as_number, fold, is_total, meaning
from kmis.io.codes import Coded
from kmis.io.request import Request, ambiguous, quoted, some
from kmis.io.tables.advice import refusal
from kmis.io.tables.rows import column, counts_up, full_width
from kmis.io.tables.table import Row, Table


def data_columns(
    table: Table, names: Row | None, body: list[Row], label: int | None, request: Request
) -> list[int]:
    """All columns but those of labels, row numbers, remarks and sums."""
    columns = [c for c in range(full_width(table.head)) if c != label]
    if names is not None:
        if request.present and any(fold(names.cell(c)) == "nonuniquegenename" for c in columns):
            raise refusal("some columns of a pangenome table are no genomes", table)
        height = sum(not is_total(row.cells[0]) for row in body)
        aside = [c for c in columns if _is_remarks(column(body, c), height, request)]
        if label and len(body) > 2 and counts_up(column(body, 0)):
            aside.append(0)
        aside = aside if 2 * len(aside) <= len(columns) - len(aside) else []
        columns = [c for c in columns if c not in aside]
        ends = {*columns[-1:], *(c for c in columns if is_total(names.cell(c)))}
        values = np.array([[_count(row.cell(c)) for row in body[:50]] for c in columns])
        sums = [c for c in ends if _sums(names.cell(c), values, columns.index(c), request)]
        if left_out := [names.cell(c) or str(table.number(c)) for c in sorted(aside + sums)]:
            request.warnings.append(f"columns of remarks or sums were left out: {some(left_out)}")
        columns = [c for c in columns if c not in sums]
        for c in columns:
            if not names.cell(c):
                raise ambiguous(
                    f"column {table.number(c)} has no name on line {names.line}",
                    ("--no-header", "that line is data"),
                    (table.dropping([c]), "the column is not"),
                )
    if not columns:
        raise refusal("the matrix has no column of 0 and 1", table)
    return columns


def _is_remarks(cells: list[str], height: int, request: Request) -> bool:
    """Whether a column holds text that cannot be a way to say yes and no."""
    words, full = set(cells), len(cells) >= height
    if any(meaning(word, request.present or "positive") != OTHER for word in words):
        return False
    if full:
        return len(words) > 2 or len(words) == 1 and len(cells[0]) > 4
    return len(words) > 2 or any(" " in word for word in words)


def _count(cell: str) -> float:
    number = as_number(cell)
    return float(meaning(cell) == YES) if math.isnan(number) else number


def _sums(name: str, values: NDArray, place: int, request: Request) -> bool:
    """Whether one row of ``values`` is the sum of the others, and so is no data.

    An element may be called Total, and sums may be called anything, so the numbers decide.
    """
    if request.present == "filled" or not values.size:
        return is_total(name) and bool((values[place] > 0).any())
    own, others = values[place], np.delete(values, place, axis=0)
    adds_up = len(others) > 1 and np.allclose(own, others.sum(axis=0), rtol=0.01)
    if own.max() > 1:
        large = request.present is None or bool((own >= others.max(axis=0, initial=0)).all())
        return is_total(name) and large or adds_up and len(own) > 2 - (request.present is None)
    if adds_up and is_total(name) and own.any() and request.format is None:
        raise KmisError(
            f"{quoted(name)} holds the sums of the others, and also only 0 and 1; delete it if it "
            "is no data, or give --format matrix if it is"
        )
    return False


def data_rows(grid: NDArray, labels: Coded, lines: NDArray, request: Request) -> NDArray[np.bool_]:
    """All rows but those of sums, and footnotes below a gap or a matrix with no empty cell."""
    filled = np.count_nonzero(grid, axis=1) > 0
    kept = filled | (labels.codes > 0)
    end = int(np.flatnonzero(filled).max(initial=-1)) + 1
    complete = end > 0 and grid[filled].all() and request.present != "filled"
    if complete or 0 < end < len(lines) and lines[end] > lines[end - 1] + 1:
        request.warn_of_lines(lines[end:], "a footnote was skipped")
        kept[end:] = False
    for i in np.flatnonzero(kept & ~filled).tolist() if request.format is None else ():
        if complete and " " in labels.word(i) or ": " in labels.word(i):
            cause = f"line {lines[i]:,} holds only {quoted(labels.word(i))}"
            subset = "--format matrix", "it is an empty subset"
            raise ambiguous(f"{cause}; delete it if it is a title or remark", subset)
    totals = [
        code for code, word in enumerate(labels.words) if word[:1] in "TtGg" and is_total(word)
    ]
    candidates = {*np.flatnonzero(np.isin(labels.codes, totals)).tolist(), *[end - 1] * (end > 0)}
    values = np.array([_count(word) for word in labels.words], np.float32)[grid[:, :50]]
    for i in sorted(candidates):
        if _sums(labels.word(i), values, i, request):
            request.warn_of_lines([lines[i]], "a row of sums was skipped")
            kept[i] = False
    return kept
