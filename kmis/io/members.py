"""Sets that are given by their members, and members that are really something else."""

import re
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from kmis.errors import KmisError
from kmis.io.cells import is_number, is_whole
from kmis.io.codes import Coded
from kmis.io.labels import as_labels, assemble
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted

# Leftovers that no label has: between spaces, among numbers, and anywhere.
_SYNTAX, _AMONG_NUMBERS, _BROKEN = (
    re.compile(f"\0({pattern})(?=\0)".replace("~", "[^\0]"))
    for pattern in (
        r"[^\0 ]*(?:[,;:!?，。]|[a-z]{3}\.)|[=<>|&+]+|[^\0 (]*\)|[^\0 (]*+\([^\0 )]*",
        r"[#%]~*|\d+(?:[-–,;]\d+)+",
        r"[^\0[{]*[]}]~*|[^\0[{]*+[\[{][^\0\]}]*|~* # ~*",
    )
)


def family(
    names: Coded | int, members: Coded, owners: NDArray, request: Request, spaced: bool = False
) -> Reading:
    """The sets that have these names, or this many numbered ones. Each member has an owner."""
    members = as_labels(members, request)
    if request.format is None:
        _refuse_leftovers(members, owners, spaced)
    subsets: Sequence[Hashable]
    if isinstance(names, int):
        subsets = range(1, names + 1)
    else:
        names = names.compact()
        if not names.codes.all():
            raise KmisError("a subset has an empty name")
        subsets, owners = names.words[1:], names.codes[owners] - 1
        if len(subsets) < len(names.codes):
            request.notes.append("the lines that share a name are one set")
    held = members.codes > 0
    instance = assemble(
        subsets, members.words[1:], (owners[held], members.codes[held] - 1), request
    )
    return Reading(instance, "sets", "the lines", "their members")


def _refuse_leftovers(members: Coded, owners: NDArray, spaced: bool) -> None:
    """Refuse members that are really punctuation, a remark, or several members.

    Among hundreds of real names a few are odd by chance, but among numbers none is.
    """
    one_label = "--format sets", "each is one label"
    words, text = members.words, "\0".join(members.words) + "\0"
    if text.replace("\0", "").isdigit():
        return
    odd = _BROKEN.findall(text) + (_SYNTAX.findall(text) if spaced else [])
    odd = odd if 200 * len(odd) > len(words) else []
    if 2 * sum(map(str.isdigit, words)) > len(words):
        odd += _AMONG_NUMBERS.findall(text)
    if odd:
        cause = f"{quoted(odd[0])} looks like a piece of prose or code, and no member"
        raise ambiguous(f"cannot tell the layout: {cause}", one_label)
    if spaced and 2 * sum(is_number(x) and not is_whole(x) for x in words[:99]) > len(words[:99]):
        raise ambiguous("cannot tell the layout: the lines hold measurements", one_label)
    refuse_lists(members, one_label)
    if spaced or " " not in text:
        return
    known, alone = set(words), np.bincount(owners)[owners] == 1
    sole = {words[code] for code in np.unique(members.codes[alone]).tolist()}
    for word in (word for word in words if " " in word):
        parts = word.split()
        line = word in sole and all(part in known or is_whole(part) for part in parts)
        joined = len(words) < 200 and len(parts) > 2 and {parts[0], parts[-1]} <= known
        if line or joined:
            cause = f"{quoted(word)} may be several members, parted otherwise than the rest"
            raise ambiguous(cause, one_label)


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
