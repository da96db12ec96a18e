"""From coded cells to labels, and from labels to an instance."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.instance import Instance
from kmis.io import limits
from kmis.io.cells import NO_VALUE, PERHAPS_NO_VALUE, as_number
from kmis.io.codes import Coded
from kmis.io.request import Request, quoted

_WITH_THOUSANDS = re.compile(r"\0([1-9]\d{0,2}(?:,\d{3})+)(?=\0)")
_AS_FLOAT = re.compile(r"\0(-?(?:0|[1-9]\d{0,14})[.,]0+|[1-9][eE]\+\d\d?)(?=\0)")
_ANNOTATED = re.compile(r"\0(#([^\0]+)|([^\0#]+?)(?:[,;]| +# [^\0]*))(?=\0)")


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
