"""Sets as people write them: ``A: 1 2`` on each line, or ``A = {1, 2}`` anywhere."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from kmis.errors import KmisError
from kmis.io.codes import Coder
from kmis.io.lines import filled_lines, line_at
from kmis.io.members import family
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted
from kmis.io.tables.delimited import DELIMITERS, first_lines, without_comments
from kmis.io.tables.strays import check_first_lines, check_strays

#: A line, the name of a set or nothing, and the text of its members.
Statement = tuple[int, str, str]

_NAMED_LINE = re.compile(r'\s*("[^"]*"|[^\n;\t:：=]+?)\t*+(?::(?!:)|：|=|->|→)(.*)')
_BRACED = re.compile(
    r"(?:(?P<name>[^\s:=,;{}](?:[^\n:=,;{}]|(?<=_)\{\w+\}){0,200}+)(?::=|[:=])\s*+)?"
    r"(?:\{(?P<members>[^{}]*+)\}|[∅Ø]|set\(\))"
)
# Between sets in braces stand punctuation, the braces of their family, and the family's name.
_BETWEEN = re.compile(r"(?:[\s,;.{}\[\]]|\band\b|(?<!\S)\w+ *= *(?=[{\[]))*+")
_BRACKETED_LINE = re.compile(r"\s*[\[(](.*)[\])][,;.]?\s*")
_UNIT = r"""\([^()]*\)|"(?:[^"]|"")*"|(?<![^\s,;|])'[^']*'(?![^\s,;|])"""


def is_notation(text: str, request: Request) -> bool:
    """Whether the lines, below a short title, hold sets in brackets or after a name and a colon."""
    lines = first_lines(text)
    if not lines or request.delimiter is not None and request.delimiter in ":=":
        return False
    if _in_braces(lines):
        return True
    body = lines[min(3, len(lines) // 3) :]
    if all(map(_BRACKETED_LINE.fullmatch, body)):
        return True
    matches = [match for match in map(_NAMED_LINE.match, body) if match]
    if len(matches) < 0.5 * len(body):
        return False
    if request.format is None:
        # In a table, the colon is part of a label.
        tabular = request.suffix in (".csv", ".tsv") or len(matches) < len(body)
        for mark in ",;\t" if tabular else "\t":
            counts = {line.count(mark) for line in body}
            if len(counts) == 1 and counts != {0} and not all(m[2][:1] == mark for m in matches):
                return False
    spaced = all(match[2][:1] in " \t[" for match in matches)
    if not spaced and any(re.search("[:=]", match[2]) or "," in match[1] for match in matches):
        return False
    different = len({match[1] for match in matches}) > 0.8 * len(matches)
    return different or spaced and not any("," in match[1] for match in matches)


def _in_braces(lines: list[str]) -> bool:
    top = "\n".join(lines)[:100_000]
    start = re.search(r"(?m)^(?:[^\n\t,;\"]*[:=])?[ \t]*\\?\{", top)
    return start is not None and top.count("\n", 0, start.start()) <= max(5, len(lines) // 2)


def read_notation(text: str, request: Request) -> Reading:
    """Either every set has a name, or they are all numbered from 1."""
    request.no_columns("one set per line")
    text = without_comments(text, request).replace("\\{", "{").replace("\\}", "}")
    braced = _in_braces(first_lines(text))
    statements = list(_braced(text, request) if braced else _by_line(text, request))
    names = [_unquoted(name.strip()) for _, name, _ in statements]
    if any(names) and not all(names):
        line = statements[names.index("")][0]
        raise KmisError(f"line {line:,} has no name in front, as others have")
    bodies = [body for *_, body in statements]
    mark = request.delimiter or _delimiter("\n".join(bodies))
    coder, sizes = Coder(), list[int]()
    for start in range(0, len(bodies), 2000):
        lists = [_members(body, mark) for body in bodies[start : start + 2000]]
        coder.add(list(chain.from_iterable(lists)))
        sizes += map(len, lists)
    members = coder.coded()
    for word in members.words:
        if ".." in word and re.fullmatch(r"\d* ?\.\.+ ?\d*", word) or word == "…":
            raise KmisError(f"{quoted(word)} stands for several members; write them all out")
    if not (braced or any(names) or request.format) and set(sizes) == {2}:
        raise KmisError(
            "lists of two may be pairs or sets; remove the brackets if they are pairs, "
            "or give --format sets"
        )
    owners = np.repeat(np.arange(len(sizes)), sizes)
    labels = Coder(names).coded() if any(names) else len(names)
    found = family(labels, members, owners, request, mark == " ")
    shared = found.instance.element_degrees.max(initial=0) > 1
    if not (braced or shared or request.format) and np.median(sizes) < 2 < len(sizes):
        cause = "cannot tell the layout: the lines look like settings, each a name and one value"
        raise ambiguous(cause, ("--format sets", "each is a set"))
    if not braced and request.format is None:
        if request.skip_rows is None:
            check_first_lines([line for line, *_ in statements], found)
        check_strays(found, request)
    return found


def _braced(text: str, request: Request) -> Iterator[Statement]:
    end, line = 0, 1
    for match in chain(_BRACED.finditer(text), [None]):
        start = match.start() if match else len(text)
        between = _BETWEEN.match(text, end, start)
        if between and between.end() < start:
            stray = text[between.end() : start]
            if end > 0 or re.search("[{}]", stray) or stray.count("\n") > 20:
                raise KmisError(
                    f"line {line_at(text, between.end()):,}: {quoted(stray.strip())} is no part "
                    "of a set such as A = {1, 2}; delete it, or put # in front of it"
                )
            _skip_title(line_at(text, between.end()), stray.strip().split("\n"), request)
        if match:
            line += text.count("\n", end, match.end())
            end = match.end()
            yield (
                line,
                (match["name"] or "").removeprefix("and "),
                (match["members"] or "").replace("\n", " "),
            )


def _by_line(text: str, request: Request) -> Iterator[Statement]:
    lines = list(filled_lines(text))
    unnamed = bool(lines) and _BRACKETED_LINE.fullmatch(lines[-1][1])
    pattern = _BRACKETED_LINE if unnamed else _NAMED_LINE
    start = next((i for i, (_, line) in enumerate(lines) if pattern.match(line)), len(lines))
    if start:
        _skip_title(lines[0][0], [line for _, line in lines[:start]], request)
    ended = all(line[-1] in ".;," for _, line in lines[start:])
    for number, line in lines[start:]:
        match = pattern.fullmatch(line[:-1] if ended else line)
        if match is None:
            raise KmisError(
                f"line {number:,}, {quoted(line)}, has no name in front as others have; correct "
                "it, unless this is prose or code and no family of sets"
            )
        name, body = ("", match[1]) if unnamed else (match[1], match[2].strip())
        listed = re.fullmatch(r"\[(.*)\],?|\(([^()]*)\)", body) if body[:1] in "[(" else None
        if listed and (listed[1] is not None or not re.search(r"\) *,? *\(", text)):
            body = listed[1] or listed[2] or ""
        yield number, name, body


def _skip_title(number: int, lines: list[str], request: Request) -> None:
    for line in lines:
        if len(re.findall(r"(?<![\w.])\d{1,3}\b", line)) > 2 or re.search(r"[:=].*,.*,", line):
            raise ambiguous(
                f"{quoted(line)} is written unlike the sets below it",
                (f"--skip-rows {number + len(lines) - 1}", "it is a title"),
            )
    request.warn_of_title(range(number, number + len(lines)), lines[0])


def _delimiter(text: str) -> str:
    """The first delimiter that the members show; nothing if any parts them, as among numbers."""
    if re.fullmatch(r"[\d\s,;|，、]*", text):
        return ""
    text = re.sub(_UNIT, "", text) if re.search("[(\"']", text) else text
    if "，" in text or "、" in text:
        return "[,，、]"
    return next((mark for mark in DELIMITERS if mark in text), " ")


def _members(body: str, mark: str) -> list[str]:
    """A tuple such as ``(1, 2)`` is one member, and so is a text in quotes."""
    if mark in ("", "[,，、]"):
        mark, body = (mark[1:2] or " "), re.sub(mark or "[,;|，、]", mark[1:2] or " ", body)
    if "(" not in body and '"' not in body and "'" not in body:
        return body.split(None if mark == " " else mark)
    other = r"\S" if mark == " " else f"[^{re.escape(mark)}]"
    parts = (part.strip() for part in re.findall(f"(?:{_UNIT}|{other})+", body))
    return [re.sub(r"\s*,\s*", ",", p) if p[:1] == "(" else _unquoted(p) for p in parts]


def _unquoted(text: str) -> str:
    wrapped = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1].replace('""', '"') if wrapped else text
