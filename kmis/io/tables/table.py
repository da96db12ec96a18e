"""Rows of cells. The first rows show the layout, and its reader then checks them all."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.io.cells import clean_all, unguard
from kmis.io.codes import Coded, Coder
from kmis.io.request import drop_flag, quoted

#: How many rows are examined to tell the layout, and about how many cells.
HEAD_ROWS, HEAD_CELLS = 1000, 30_000


class Row(NamedTuple):
    """A line that is not blank: clean cells, without the empty ones at its end."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        """The cell in a column, which is empty beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else ""


class Block(NamedTuple):
    """Many rows as one flat list of raw cells, which costs far less than a list for each row."""

    lines: NDArray[np.int64]
    widths: NDArray[np.int64]
    cells: list[str]

    @classmethod
    def of(cls, lines: Iterable[int], rows: list[list[str]]) -> Block:
        """From a list of cells for each row."""
        widths = np.fromiter(map(len, rows), np.int64, len(rows))
        return cls(np.fromiter(lines, np.int64, len(rows)), widths, list(chain.from_iterable(rows)))

    def column(self, place: int) -> list[str]:
        """One cell from each row, empty where the row is too short."""
        width = int(self.widths[0])
        if place < width and (self.widths == width).all():
            return self.cells[place::width]
        places = np.where(self.widths > place, self.widths.cumsum() - self.widths + place, -1)
        return list(map([*self.cells, ""].__getitem__, places.tolist()))

    def places(self) -> NDArray[np.int64]:
        """The position of each cell in its row."""
        starts = self.widths.cumsum() - self.widths
        return np.arange(len(self.cells)) - np.repeat(starts, self.widths)

    def rows(self) -> Iterator[Row]:
        """The rows that are not blank."""
        every = clean_all(self.cells)
        parts = self.lines.tolist(), self.widths.tolist(), self.widths.cumsum().tolist()
        for line, width, end in zip(*parts, strict=True):
            if cells := trimmed(every[end - width : end]):
                yield Row(line, cells)


class Grid(NamedTuple):
    """Some columns of every line, and how many of the table's columns each line reaches."""

    lines: NDArray[np.int32]
    widths: NDArray[np.int32]
    columns: list[Coded]

    def only(self, chosen: NDArray[np.bool_]) -> Grid:
        """The chosen lines."""
        if chosen.all():
            return self
        return Grid(self.lines[chosen], self.widths[chosen], [c.only(chosen) for c in self.columns])


@dataclass(frozen=True)
class Table:
    """A table's first rows, and a way to go through all of them.

    Attributes:
        head: The first rows. Whatever stands above them is no part of the table.
        blocks: Gives the file's rows from a given line on.
        delimiter: What parts the cells in a text; ``" "`` is white space.
        places: Where each column stands in the file, once empty and dropped ones are gone.
        dropped: The places of the columns that are to be left out.
    """

    head: list[Row]
    blocks: Callable[[int], Iterator[Block]]
    delimiter: str | None = None
    places: Sequence[int] = ()
    dropped: Collection[int] = ()

    @classmethod
    def of(cls, blocks: Callable[[int], Iterator[Block]], delimiter: str | None = None) -> Table:
        """The table of all these rows."""
        head: list[Row] = []
        size = 0
        for row in islice((row for block in blocks(1) for row in block.rows()), HEAD_ROWS):
            head.append(row)
            size += len(row.cells)
            if size > HEAD_CELLS and len(head) >= 30:
                break
        return cls(head, blocks, delimiter)

    @classmethod
    def listed(cls, rows: list[list[str]]) -> Table:
        """The table of rows that are in memory."""

        def blocks(first: int) -> Iterator[Block]:
            for start in range(first - 1, len(rows), 5000):
                part = rows[start : start + 5000]
                yield Block.of(range(start + 1, start + 1 + len(part)), part)

        return cls.of(blocks)

    def below(self, count: int) -> Table:
        """Without the first rows."""
        return replace(self, head=self.head[count:])

    def narrowed(self, dropped: Collection[int] = ()) -> Table:
        """Without the dropped columns, and those that are empty in the first rows."""
        used = {place for row in self.head for place, cell in enumerate(row.cells) if cell}
        places = sorted(used.difference(dropped))
        head = self.head
        if len(places) <= max(used):
            head = [Row(row.line, trimmed([row.cell(p) for p in places])) for row in head]
        return replace(self, head=[r for r in head if r.cells], places=places, dropped=dropped)

    def number(self, column: int) -> int:
        """The file's own number of a column, from 1."""
        return self.places[column] + 1

    def dropping(self, columns: Iterable[int]) -> str:
        """The flag that drops these columns as well as those dropped already, if there are any."""
        places = [self.places[column] for column in columns]
        return drop_flag([*places, *self.dropped] if places else [])

    def count_rows(self) -> int:
        """How many rows the whole table has."""
        return sum(1 for block in self._blocks() for _ in block.rows())

    def grid(self, columns: Sequence[int], width: int) -> Grid:
        """These columns of a table that has ``width`` of them. A cell outside it is refused."""
        coders = [Coder() for _ in columns]
        lines, widths = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
        for block in self._blocks():
            self._refuse_outside(block, width)
            lines.append(block.lines.astype(np.int32))
            widths.append(np.searchsorted(self.places, block.widths).astype(np.int32))
            for coder, column in zip(coders, columns, strict=True):
                coder.add(block.column(self.places[column]))
        return Grid(np.concatenate(lines), np.concatenate(widths), list(map(self._coded, coders)))

    def flat(self) -> tuple[Coded, NDArray, NDArray]:
        """Every filled cell in the order of reading, with its line and its place in the line."""
        coder = Coder()
        lines, places = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
        for block in self._blocks():
            coder.add(block.cells)
            lines.append(np.repeat(block.lines.astype(np.int32), block.widths))
            places.append(block.places().astype(np.int32))
        cells, place = self._coded(coder), np.concatenate(places)
        kept: Any = (cells.codes > 0) & ~np.isin(place, list(self.dropped))
        kept = slice(None) if kept.all() else kept
        return cells.only(kept), np.concatenate(lines)[kept], place[kept]

    def label(self, cell: str) -> str:
        """A cell without the apostrophe that keeps text from becoming a formula."""
        return unguard(cell) if self.delimiter else cell

    def _blocks(self) -> Iterator[Block]:
        return self.blocks(self.head[0].line) if self.head else iter(())

    def _coded(self, coder: Coder) -> Coded:
        return coder.coded().unguarded() if self.delimiter else coder.coded()

    def _refuse_outside(self, block: Block, width: int) -> None:
        inside = [*self.places[:width], *self.dropped]
        if set(inside).issuperset(range(block.widths.max())):
            return
        outside = ~np.isin(block.places(), inside)
        cells = clean_all(list(compress(block.cells, outside.tolist())))
        if stray := next(filter(None, cells), None):
            line = np.repeat(block.lines, block.widths)[outside][cells.index(stray)]
            raise KmisError(
                f"line {line:,} has {quoted(stray)} outside the table's {width} columns; put "
                "quotes around a label that holds the delimiter, or give --format sets if each "
                "line is one set"
            )


def trimmed(cells: list[str]) -> list[str]:
    """The list, with the empty cells at its end removed."""
    while cells and not cells[-1]:
        cells.pop()
    return cells
