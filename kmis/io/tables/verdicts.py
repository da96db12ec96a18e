"""The columns beside a table's pairs, one of which may say that a row is no pair."""

import re

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.io.cells import (
    EMPTY,
    MISSING,
    NO,
    OTHER,
    YES,
    as_number,
    fold,
    is_number,
    is_verdict,
    meaning,
)
from kmis.io.codes import Coded
from kmis.io.request import Request, ambiguous, quoted, some
from kmis.io.tables.advice import refusal
from kmis.io.tables.rows import column, counts_up, holds_values
from kmis.io.tables.table import Grid, Table

# Under these names, a zero is a value like any other.
_HARMLESS = re.compile(r".*(rating|time|timestamp|date|rank|index|position)|(.*_)?id|age|day|hour")
_ALL_PAIRS, _NO_PAIR = "every row is a pair", "such a row is no pair"


def _decides(table: Table, c: int) -> bool:
    """Whether a column's name and cells show that it says which pairs hold."""
    cells = column(table.head[1:], c)
    return is_verdict(table.head[0].cell(c)) and bool(cells) and holds_values(cells)


def watched_columns(table: Table, spare: list[int], request: Request) -> list[int]:
    """The columns that could say no: those of values or of two words, but no times or ratings."""
    first, body = table.head[0], table.head[1:]
    cells = {c: column(body, c) for c in spare}
    if request.present == "filled":
        return spare
    able = [c for c in spare if holds_values(cells[c]) or len(set(cells[c])) <= 2]
    if request.present == "positive":
        return [c for c in able if holds_values(cells[c])]
    if request.present:
        word = request.present.casefold()
        return [c for c in spare if word in map(str.casefold, column(table.head, c))]
    return [
        c
        for c in able
        if not _HARMLESS.fullmatch(fold(first.cell(c)))
        and not (len(body) > 2 and counts_up(cells[c]))  # row numbers
        and not (cells[c] and all(as_number(cell) > 1e8 for cell in cells[c]))  # timestamps
    ]


def verdicts(
    table: Table, grid: Grid, watched: list[int], header: bool, request: Request
) -> tuple[int | None, NDArray[np.bool_]]:
    """The column that decides, if one does, and the rows that are pairs.

    ``grid`` holds the subsets, the elements and then the watched columns.
    """
    cells = dict(zip(watched, grid.columns[2:], strict=True))
    judges = [c for c in watched if header and _decides(table, c)]
    if request.present and len(judges) != 1:
        judges = watched
        if not judges and request.present != "filled":
            raise KmisError("--present needs a column beside the pairs that holds such cells")
    if len(judges) > 1:
        names = some([table.head[0].cell(c) for c in judges])
        cause = f"any of {names} could say which pairs are present"
        raise ambiguous(cause, (table.dropping(judges[1:]), "it is the first"))
    if not judges:
        for c in watched:
            _refuse_denials(table, grid, c, cells[c].compact(), watched)
            _refuse_two_words(table, grid, c, cells[c].compact(), watched)
        return None, np.ones(len(grid.lines), dtype=bool)
    said = _meanings(cells[judges[0]], request.present or "positive")
    for i in np.flatnonzero(said == OTHER)[:1].tolist():
        raise ambiguous(
            f"line {grid.lines[i]:,} holds {quoted(cells[judges[0]].word(i))} where its column "
            "has a number, yes or no",
            (table.dropping(judges), _ALL_PAIRS),
        )
    return judges[0], said == YES


def _meanings(cells: Coded, present: str) -> NDArray[np.int8]:
    return np.array([meaning(word, present) for word in cells.words], np.int8)[cells.codes]


def _refuse_denials(table: Table, grid: Grid, c: int, cells: Coded, watched: list[int]) -> None:
    """Refuse a column that may deny some pairs, since neither its name nor an option says so."""
    words, elements, said = cells.words[1:], grid.columns[1].words, _meanings(cells, "positive")
    denied = np.array([as_number(word) == 0 for word in cells.words])[cells.codes]
    if words and (said != OTHER).all():
        ticks = not any(map(is_number, words))
        if ticks or len(words) <= 2:  # such as yes and no, or 1 and -1
            denied |= said == NO
        if ticks or _is_complete(grid):
            denied |= np.isin(said, (EMPTY, MISSING))
    for i in np.flatnonzero(denied)[:1].tolist():
        cause = f"line {grid.lines[i]:,} has {quoted(cells.word(i))} beside its pair"
        offers = [(f"--present positive {_dropping_others(table, watched, c)}", _NO_PAIR)]
        offers.append((table.dropping(watched), _ALL_PAIRS))
        if len(watched) > 1 and holds_values(elements) and "0" in elements:  # perhaps a matrix
            raise refusal(cause, table, *offers)
        raise ambiguous(cause, *offers)


def _refuse_two_words(table: Table, grid: Grid, c: int, cells: Coded, watched: list[int]) -> None:
    """Refuse a column with just two states, which may be yes and no in any language."""
    words, complete = cells.words[1:], _is_complete(grid)
    if len(words) + (cells.codes == 0).any() != 2:
        return
    if any(map(is_number, words)) and not (complete and words[-1] in "12"):
        return
    # A word that goes with the subset or with the element only describes it.
    describes = any(
        len(np.unique(side.codes * np.int64(3) + cells.codes)) == len(np.unique(side.codes))
        for side in grid.columns[:2]
    )
    if complete or not describes and len(words) == 2:
        others = _dropping_others(table, watched, c)
        offers = [(f"--present {word!r} {others}", "that marks the pairs") for word in words]
        offers.append((table.dropping(watched), _ALL_PAIRS))
        raise ambiguous(f"column {table.number(c)} says only {some(words)}", *offers)


def _is_complete(grid: Grid) -> bool:
    """Whether every subset is listed with every element, so that a column must say which hold."""
    n, m = (len(side.words) - 1 for side in grid.columns[:2])
    return min(n, m) > 1 and len(grid.lines) == n * m


def _dropping_others(table: Table, watched: list[int], kept: int) -> str:
    return table.dropping(c for c in watched if c != kept)
