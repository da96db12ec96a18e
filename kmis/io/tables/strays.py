"""A title, a row of units or a footnote that has passed for a subset.

It shares no label with the real subsets. Even so it can be the largest, which is the answer for
k = 1, and it empties the intersection of all of them.
"""

import re

import numpy as np
from numpy.typing import NDArray

from kmis.instance import Instance
from kmis.io.cells import has_digit, is_number
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted
from kmis.io.tables.headers import is_unlike

#: If more subsets than this share nothing, that is usual, and only the file's ends are checked.
FEW = 5
#: The subsets and the elements that show how the file's labels are written.
SAMPLE = 5000
_LAST_LINE = re.compile(r"\n(?P<gap>[ \t,;]*\n)?[ \t]*(?P<line>[^\n]*?[^\s,;])[\s,;]*\Z")


def check_strays(found: Reading, request: Request, top: int | None = None) -> None:
    """Refuse a subset that shares nothing and is written unlike the others; name any other such.

    ``top`` is the line of the first subset, if that could be a header for all that is known.
    """
    instance, alone = found.instance, _lone_subsets(found.instance)
    if request.format is not None or not 0 < 2 * alone.sum() <= instance.n_subsets:
        return
    suspects = np.flatnonzero(alone).tolist()
    if len(suspects) > FEW:
        suspects = [u for u in (0, instance.n_subsets - 1) if alone[u]]
    names = [str(instance.subsets[u]) for u in np.flatnonzero(~alone)[:SAMPLE]]
    used = np.flatnonzero(instance.matrix.T @ ~alone)[:SAMPLE]
    members = [str(instance.elements[v]) for v in used]
    for u in suspects:
        name = [label for label in [instance.subsets[u]] if isinstance(label, str)]
        held = [str(instance.elements[v]) for v in instance.matrix[[u]].indices]
        cells = name + held
        if not any(map(_is_word, cells)) or found.format == "pairs" and len(held) != 1:
            continue
        cause = f"{quoted(' '.join(cells))} shares no label; delete it if it is a title or remark"
        first = u == 0 and top is not None
        largest = first and len(held) == instance.subset_sizes.max()
        counts = u == instance.n_subsets - 1 and held == [str(instance.n_edges - 1)]
        units = u == 0 and name == held  # such as "text,text" below the names
        if largest or counts or units or _is_remark(name, held, names, members):
            skip = [(f"--skip-rows {top}", "it is no data")] * first
            raise ambiguous(cause, *skip, (f"--format {found.format}", "it is a subset"))
        request.warnings.append(cause)


def check_last_line(text: str, found: Reading) -> None:
    """Refuse a last line that gave a label, if it marks the end or is a footnote."""
    last = _LAST_LINE.search(tail := text[-1000:])
    if last is None:
        return
    instance, line = found.instance, last["line"]
    cause, keep = f"the last line, {quoted(line)},", f"--format {found.format}"
    for side in (instance.subsets, instance.elements):
        if side[-1:] == (line,):
            sentence = line.count(" ") > 1 and " " not in "".join(map(str, side[-SAMPLE:-1]))
            if sentence or ": " in line or line.upper() in ("END", "EOF"):
                remedy = "delete it if it is a remark, or only marks the end"
                raise ambiguous(f"{cause} is unlike the data; {remedy}", (keep, "it is a label"))
    apart = last["gap"] and not re.search(r"\S\n[ \t,;]*\n.*\n.*\n", tail[: last.start()][-200:])
    name = str(instance.subsets[-1])
    named = found.format != "matrix" and _is_word(name) and line.startswith(name)
    if apart and named and _lone_subsets(instance)[-1]:
        remedy = "delete it if it is a remark"
        raise ambiguous(f"{cause} stands apart; {remedy}", (keep, "it is a subset"))


def check_first_lines(lines: list[int], found: Reading) -> None:
    """Refuse sets above the only blank line if they share nothing, as ``Author: Ann`` does."""
    gaps = [i for i in range(1, len(lines[:30])) if lines[i] > lines[i - 1] + 1]
    alone = _lone_subsets(found.instance)
    if len(gaps) == 1 and alone[: gaps[0]].all() and 2 * alone.sum() <= len(alone) + gaps[0]:
        raise ambiguous(
            f"the lines above line {lines[gaps[0]]} share no label with the others",
            (f"--skip-rows {lines[gaps[0] - 1]}", "they are a title"),
            ("--format sets", "they are sets"),
        )


def _lone_subsets(instance: Instance) -> NDArray[np.bool_]:
    return ~(instance.matrix @ (instance.element_degrees > 1))


def _is_remark(name: list[str], held: list[str], names: list[str], members: list[str]) -> bool:
    """Whether a subset is written unlike the others. An odd name alone is no evidence."""
    text, others = "\0".join(name + held), "\0".join(names + members)
    if ": " in text and ": " not in others:
        return True
    if len(name + held) == 1 and " " in text and " " not in others:
        return True
    if len(held) == 1 and held[0].count(" ") > 1 and " " not in "".join(members):
        return True
    if held and all(map(is_number, members)) and not has_digit(text):
        return True
    sides = [(own, usual) for own, usual in ((name, names), (held, members)) if own]
    return all(any(is_unlike(label, usual) for label in own) for own, usual in sides)


def _is_word(label: str) -> bool:
    """Whether the label could be part of a title, and is no number, letter or code like ``S1``."""
    return " " in label or not has_digit(label) and not (len(label) == 1 and label.isalpha())
