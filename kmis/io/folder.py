"""One file per set: several files, or the files of a folder."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, combinations, filterfalse
from pathlib import Path

import numpy as np

from kmis.errors import KmisError
from kmis.io.cells import has_digit, is_heading
from kmis.io.codes import Coder
from kmis.io.formats.foreign import refuse_binary
from kmis.io.formats.notation import read_notation
from kmis.io.formats.recognise import recognise
from kmis.io.labels import told_apart
from kmis.io.lines import text_of
from kmis.io.members import family
from kmis.io.paths import split_name
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted, some
from kmis.io.tables import workbook
from kmis.io.tables.choosing import chosen_column
from kmis.io.tables.delimited import text_table
from kmis.io.tables.headers import breaks_series
from kmis.io.tables.rows import column
from kmis.io.tables.table import Table
from kmis.text import read_bytes

_BATCH = "`kmis batch` solves several instances"


def files_in(folder: Path, request: Request) -> list[Path]:
    """The files of a folder by name, without hidden ones and its README."""
    try:
        entries = sorted(p for p in folder.iterdir() if not p.name.startswith((".", "~$")))
    except OSError as error:
        raise KmisError(error.strerror or str(error)) from error
    aside = ("readme", "license", "licence", "thumbs", "desktop")
    files = [path for path in entries if path.is_file() and path.stem.lower() not in aside]
    kept = set(files)
    if skipped := [path.name for path in entries if path not in kept]:
        request.warnings.append(f"folders and notes are no sets, and were skipped: {some(skipped)}")
    if not files:
        raise KmisError("the folder holds no files")
    return files


def read_files(files: Sequence[Path], request: Request) -> Reading:
    """Each file lists the members of one set, which takes the file's name."""
    if (
        request.subset is not None
        or request.sheet is not None
        or request.format not in (None, "sets")
    ):
        raise KmisError("each file is one set, so --subset, --sheet and --format do not apply")
    files = list({file.resolve(): file for file in files}.values())
    lists, by_encoding = [], defaultdict[str, set[str]](set)
    for file in files:
        own = replace(request, suffix=split_name(file)[1])
        try:
            lists.append(_members(read_bytes(file), own))
        except KmisError as error:
            raise KmisError(f"{file.name}: {error}") from error.__cause__
        by_encoding[own.encoding_used].update(filterfalse(str.isascii, lists[-1]))
    _refuse_two_spellings(by_encoding)
    if request.header is None and request.element is None and _have_headings(lists):
        request.warnings.append(
            "the first line of each file is a heading; --no-header makes it a member"
        )
        lists = [members[1:] for members in lists]
    stems = [split_name(file)[0] for file in files]
    uses = Counter(stems)
    names = [
        stem if uses[stem] == 1 else str(file) for stem, file in zip(stems, files, strict=True)
    ]
    members = Coder(list(chain.from_iterable(lists))).coded()
    owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    found = family(Coder(told_apart(names, request)).coded(), members, owners, request)
    return replace(found, format="files", subsets_from="the files")


def _refuse_two_spellings(accented: dict[str, set[str]]) -> None:
    """Refuse files in several encodings, unless their labels show that they agree on accents."""
    for (first, labels), (second, others) in combinations(accented.items(), 2):
        guessed = not (first.startswith("utf") and second.startswith("utf"))
        if guessed and labels - others and others - labels:
            raise KmisError(
                f"some files seem to be in {first} and some in {second}, so a label such as "
                f"{quoted(min(labels - others))} may have two spellings; save them all as UTF-8, "
                "or give --encoding if they all have the same"
            )


def _members(data: bytes, request: Request) -> list[str]:
    """A member on each line, or all on one line, or those in the column that was asked for."""
    refuse_binary(data)
    text = "" if data.startswith(workbook.SIGNATURE) else text_of(data, request)
    reader, _ = recognise(text, replace(request, format=None))
    if data.startswith(workbook.SIGNATURE) or reader not in (None, read_notation):
        raise KmisError(f"this is no plain list, as one file per set must be; {_BATCH}")
    if request.element is not None:
        return _column(text_table(text, request), request.element, request)
    mark = request.delimiter or ("," if request.suffix == ".csv" else "\t")
    table = text_table(text, replace(request, delimiter=mark)).below(bool(request.header))
    coded, lines, _ = table.flat()
    cells = [coded.words[code] for code in coded.codes.tolist()]
    if request.delimiter is not None or not cells:
        return cells
    if len(cells) == 1 and re.search("[,;|]", cells[0]):
        return re.split(r"\s*[,;|]\s*", cells[0].strip("{}[]"))
    if len(cells) == 1 and " " in cells[0]:
        raise ambiguous(
            f"its one line is {quoted(cells[0])}",
            ("--delimiter space", "spaces part the members"),
            ("--delimiter comma", "that is one member"),
        )
    if lines[0] < lines[-1] and (
        len(set(lines.tolist())) < len(cells)
        or all(re.search(r"\S[,;]\S|^\S+( +[-\d.e]+)+$", cell) for cell in cells)
    ):
        raise KmisError(
            "its lines hold several values; give --element 1 if the first column holds the "
            f"members, and likewise for another, or --delimiter if all cells do; {_BATCH}"
        )
    return cells


def _column(table: Table, name: str | int, request: Request) -> list[str]:
    if not table.head:
        return []
    table = table.narrowed()
    chosen = chosen_column(name, table, request)
    top, below = table.head[0], table.head[1:]
    header = request.header
    if header is None:
        worded = any(breaks_series(cell, column(below, c)) for c, cell in enumerate(top.cells))
        header = worded or is_heading(top.cell(chosen))
    cells = table.below(header).grid([chosen], len(top.cells)).columns[0]
    return [cells.words[code] for code in cells.codes.tolist()]


def _have_headings(lists: list[list[str]]) -> bool:
    """Whether the first lines are headings. One that files share would count as a member."""
    lists = [members for members in lists if members]
    tops = [members[0] for members in lists]
    rest = [member for members in lists for member in members[1:]]
    if not rest:
        return False
    if set(tops).isdisjoint(rest) and all(map(is_heading, tops)):
        return True
    for top in {top for top, times in Counter(tops).items() if times > 1}.difference(rest):
        ordered = all(_is_sorted(members) for members in lists if members[0] == top)
        if breaks_series(top, rest) or not (ordered or has_digit(top)):
            raise ambiguous(
                f"several files start with {quoted(top)}",
                ("--header", "that is a heading"),
                ("--no-header", "it is a member"),
            )
    return False


def _is_sorted(members: list[str]) -> bool:
    return members in (sorted(members), sorted(members, key=str.casefold))
