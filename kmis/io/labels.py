"""From cells to codes, and from codes to an instance.

Each different spelling gets a code, and is then cleaned and examined once, however often it
occurs. The empty cell has the code 0.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.instance import Instance
from kmis.io import limits
from kmis.io.cells import NO_VALUE, PERHAPS_NO_VALUE, as_number, clean_all, unguard
from kmis.io.request import Request, ambiguous, quoted

if TYPE_CHECKING:
    from kmis.io.spellings import Spellings

Codes = NDArray[np.int32]
# Below either size, loading the compiled table would cost more than it saves.
COMPILED_FROM_CELLS, COMPILED_FROM_LABELS = 300_000, 30_000
_BATCH = 50_000
_WITH_THOUSANDS = re.compile(r"\0([1-9]\d{0,2}(?:,\d{3})+)(?=\0)")
_AS_FLOAT = re.compile(r"\0(-?(?:0|[1-9]\d{0,14})[.,]0+|[1-9][eE]\+\d\d?)(?=\0)")
_ANNOTATED = re.compile(r"\0(#([^\0]+)|([^\0#]+?)(?:[,;]| +# [^\0]*))(?=\0)")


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
                codes = np.fromiter(found, np.int32, len(batch))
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


def as_labels(cells: Coded, request: Request) -> Coded:
    """The cells of one side, without those that hold no value, and with ``1.0`` as ``1``."""
    cells = cells.compact()
    words, text = cells.words, "\0".join(cells.words) + "\0"
    spelling = dict.fromkeys(NO_VALUE.intersection(words), "")
    if spelling:
        request.warnings.append(f"cells such as {quoted(min(spelling))} hold no label")
    if "." in text or "," in text or "+" in text:
        spelling |= _respelled_numbers(text, set(words))
    if request.format is None:
        _check_annotated(text, words, request)
        _refuse_missing_marks(cells)
    return cells.renamed([spelling.get(word, word) for word in words]) if spelling else cells


def _respelled_numbers(text: str, known: set[str]) -> dict[str, str]:
    """The labels such as ``1.0``, ``1,000`` and ``1e+05`` whose plain spelling occurs as well."""
    plain = {word: word.replace(",", "") for word in _WITH_THOUSANDS.findall(text)}
    plain = {word: f"{as_number(word):.0f}" for word in _AS_FLOAT.findall(text)} | plain
    return {word: whole for word, whole in plain.items() if whole in known}


def _refuse_missing_marks(cells: Coded) -> None:
    """``NA`` is a name among names. Among plain numbers, it is more likely a missing value."""
    marks = PERHAPS_NO_VALUE.intersection(cells.words)
    others = [word for word in cells.words[1:] if word not in marks] if marks else []
    numbers = len(others) > 1 and all(word.isdigit() and word[0] != "0" for word in others)
    for mark in sorted(marks):
        shared = (cells.codes == cells.words.index(mark)).sum() > 1
        if shared and others and (numbers or not mark.isalpha()):
            raise KmisError(
                f"{quoted(mark)} stands several times among labels such as {quoted(others[0])}; "
                "empty those cells if they hold no value, or name the layout with --format"
            )


def _check_annotated(text: str, words: list[str], request: Request) -> None:
    """A label with a comment or a delimiter stuck to it would pass for another label.

    Among thousands of real names, such a likeness happens by chance.
    """
    known = set(words) if any(sign in text for sign in "#;,") else set()
    found = [(word, "".join(inside)) for word, *inside in _ANNOTATED.findall(text if known else "")]
    found = [(word, plain) for word, plain in found if plain in known]
    for word, plain in found[:1]:
        likeness = f"the label {quoted(plain)} also stands as {quoted(word)}"
        if 2000 * len(found) > len(words):
            raise KmisError(f"{likeness}; correct that, or name the layout with --format")
        request.warnings.append(f"{likeness}; they were kept apart")


def list_mark(words: Iterable[str], marks: str = "|;,，、") -> str | None:
    """The character that parts the members, if these cells are lists and not single labels.

    The parts of a label such as ``Smith, Ann`` keep their place. Members turn up in any. Among
    hundreds of real names, a few join two others by chance.
    """
    words = list(words)
    text = "".join(words)
    for mark in filter(text.__contains__, marks):
        places: dict[str, set[tuple[int, int]]] = {}
        lists = [split_list(w, mark) for w in set(words) if mark in w and w[0] != "("]
        for parts in lists:
            for place, part in enumerate(parts):
                places.setdefault(part, set()).add((place, len(parts)))
        alone = places.keys() & words
        for word in alone:
            places[word].add((0, 1))
        moves = [len(places[part]) > 1 for parts in lists for part in parts]
        usual = 100 * len(lists) > len(words) or any(len(x) > 2 and alone >= set(x) for x in lists)
        if usual and sum(moves) >= max(2, len(moves) / 2):
            return mark
    return None


def split_list(cell: str, mark: str) -> list[str]:
    """The members in a cell, which may stand in brackets as Python and JSON print them."""
    bracketed = cell[:1] + cell[-1:] in ("[]", "{}")
    parts = (cell[1:-1] if bracketed else cell).split(mark)
    return [name for part in parts if (name := part.strip(" '\"" if bracketed else " "))]


def refuse_lists(members: Coded, *readings: tuple[str, str]) -> None:
    """Refuse members that are themselves lists of members."""
    if mark := list_mark(members.words):
        example = next(word for word in members.words if mark in word)
        raise ambiguous(f"cells such as {quoted(example)} hold several labels", *readings)


def from_pairs(subsets: Coded, elements: Coded, request: Request) -> Instance:
    """The instance with a pair wherever both labels are there. A label alone declares itself."""
    both = (subsets.codes > 0) & (elements.codes > 0)
    pairs = subsets.codes[both] - 1, elements.codes[both] - 1
    return assemble(subsets.words[1:], elements.words[1:], pairs, request)


def assemble(
    subsets: Sequence[Hashable],
    elements: Sequence[Hashable],
    pairs: NDArray | tuple[NDArray, ...],
    request: Request,
) -> Instance:
    """The instance from the positions of its pairs: those of subsets, then those of elements."""
    from scipy import sparse  # which a command on a polyhedron need not wait for

    if not subsets:
        raise KmisError("the file holds no subsets")
    limits.within(len(subsets), limits.MAX_LABELS, "subsets")
    marks = np.ones(len(pairs[0]), dtype=bool)
    matrix = sparse.coo_array((marks, tuple(pairs)), shape=(len(subsets), len(elements))).tocsr()
    if repeats := len(marks) - matrix.nnz:
        request.notes.append(f"repeated pairs count once ({repeats:,} dropped)")
    for side, labels in (("subsets", subsets), ("elements", elements)):
        if labels and isinstance(labels[0], str):
            _mention_twins(side, labels, request)
    return Instance(tuple(subsets), tuple(elements), matrix, request.k, request.name)


def told_apart(labels: Sequence[str], request: Request) -> list[str]:
    """The labels of things that a file lists one by one, with a number on any that repeats."""
    counts = Counter(labels)
    if len(counts) < len(labels):
        twice = counts.most_common(1)[0][0]
        request.notes.append(f"names that repeat, such as {quoted(twice)}, got their positions")
    return [name if counts[name] == 1 else f"{name} ({i})" for i, name in enumerate(labels, 1)]


def _mention_twins(side: str, labels: Sequence, request: Request) -> None:
    """Labels that differ only in case or typography may be typing slips, or may be distinct."""
    text = "\0".join(labels) + "\0"
    plain = unicodedata.normalize("NFKC", text).casefold()
    for typeset, typed in (("’", "'"), ("–", "-"), ("  ", " "), (".\0", "\0")):
        plain = plain.replace(typeset, typed)
    if plain == text or text.count("\0") != len(labels):
        return
    seen: dict[str, str] = {}
    for key, label in zip(plain.split("\0")[:-1], labels, strict=True):
        if (twin := seen.setdefault(key, label)) != label:
            request.warnings.append(
                f"some {side} differ only in case or typography, such as {quoted(twin)} and "
                f"{quoted(label)}; they were kept apart"
            )
            return
