"""Cells as codes.

Each different spelling gets a code, and is then cleaned and examined once, however often it
occurs. The empty cell has the code 0.
"""

from __future__ import annotations

import struct
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmis.io import limits
from kmis.io.cells import clean_all, unguard

if TYPE_CHECKING:
    from kmis.io.spellings import Spellings

Codes = NDArray[np.int32]
# Below either size, loading the compiled table would cost more than it saves.
COMPILED_FROM_CELLS, COMPILED_FROM_LABELS = 300_000, 30_000
_BATCH = 50_000


class Coded(NamedTuple):
    """Cells as positions in a list of different, clean words, the first of which is empty."""

    words: list[str]
    codes: Codes

    def only(self, chosen: NDArray | slice) -> Coded:
        """The chosen cells."""
        return Coded(self.words, self.codes[chosen])

    def word(self, place: int) -> str:
        """The text of one cell."""
        return self.words[self.codes[place]]

    def compact(self) -> Coded:
        """With only the words that occur, in the order in which they first do."""
        reached = np.maximum.accumulate(np.append(np.int32(0), self.codes))
        if np.diff(reached).max(initial=0) <= 1:  # they are in that order already
            return Coded(self.words[: reached[-1] + 1], self.codes)
        first = np.full(len(self.words), self.codes.size)
        np.minimum.at(first, self.codes, np.arange(self.codes.size))
        first[0] = -1
        order = np.argsort(first)[: np.count_nonzero(first < self.codes.size)]
        rank = np.zeros(len(self.words), np.int32)
        rank[order] = np.arange(len(order))
        return Coded(list(map(self.words.__getitem__, order.tolist())), rank[self.codes])

    def renamed(self, words: list[str]) -> Coded:
        """With another text for each word. Words that have become equal get one code."""
        if words == self.words:
            return self
        return Coder(words).raw().only(self.codes)

    def unguarded(self) -> Coded:
        """Without the apostrophes that keep text from becoming a formula."""
        guarded = "\0'" in "\0".join(self.words)
        return self.renamed(list(map(unguard, self.words))) if guarded else self


class Coder:
    """Gathers cells, batch by batch. A compiled table takes over when there are very many."""

    def __init__(self, cells: Sequence[str] = ()) -> None:
        self._known: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        self._table: Spellings | None = None
        self._parts: list[Codes] = [np.empty(0, np.int32)]
        self._count = 0
        self.add(cells)

    def add(self, cells: Sequence[str]) -> None:
        """Take more cells."""
        for start in range(0, len(cells), _BATCH):
            batch = cells[start : start + _BATCH]
            self._count += len(batch)
            limits.within(self._count, limits.MAX_PAIRS, "or more cells")
            large = self._count > COMPILED_FROM_CELLS and len(self._known) > COMPILED_FROM_LABELS
            if large and self._table is None:
                from kmis.io import spellings

                self._table = spellings.Spellings(list(self._known))
            if self._table is None:
                found = itemgetter(*batch, "")(self._known)  # a tuple, even for one cell
                codes = np.frombuffer(struct.pack(f"{len(found)}i", *found), np.int32)[:-1]
            else:
                codes = self._table.number(batch)
            limits.within(int(codes.max()), limits.MAX_LABELS, "or more different labels")
            self._parts.append(codes)

    def raw(self) -> Coded:
        """All the cells so far, as they are spelled."""
        words = list(self._known) if self._table is None else self._table.words()
        return Coded(words, np.concatenate(self._parts))

    def coded(self) -> Coded:
        """All the cells so far, cleaned."""
        cells = self.raw()
        return cells.renamed(clean_all(cells.words))
