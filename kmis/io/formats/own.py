"""The files of labels that ``kmis`` writes, in which every label stands exactly as it is.

The other readers take some labels for something else: a comment, a missing value, a sum. A file
that has the writer's very shape holds none of those. Any other file gives ``None`` here.
"""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from kmis.errors import KmisError
from kmis.io.cells import clean_all
from kmis.io.codes import Coded, Coder
from kmis.io.labels import assemble, from_pairs
from kmis.io.lines import chunks
from kmis.io.reading import Reading
from kmis.io.request import Request, quoted
from kmis.io.tables.delimited import split
from kmis.io.tables.table import Block

PAIRS_HEADER = ["subset", "element"]
SHEET_TITLE = "kmis"


def json_text(sets: object) -> str:
    """An object of lists, as it is written."""
    return json.dumps(sets, ensure_ascii=False, indent=1) + "\n"


def read_own_text(data: bytes, request: Request) -> Reading | None:
    """Pairs, a matrix or JSON. A CSV file starts with a byte-order mark, as it is written."""
    marked = data.startswith(codecs.BOM_UTF8)
    delimiter = "\t" if request.suffix == ".tsv" else ","
    starts = (delimiter.join(PAIRS_HEADER) + "\n", delimiter, '""\n', '{\n "')
    top = data[3 * marked : 20].decode(errors="replace")
    if not (top.startswith(starts) and data.endswith(b"\n") and _asks_nothing_else(request)):
        return None
    try:
        if top[0] == "{":
            return _read_json(data.decode(), request)
        if b"\0" in data or not marked and request.suffix in (".csv", ""):
            return None
        text = data.decode("utf-8-sig")
        if "\r" in text and "\r\n" in re.sub(r'"[^"]*"', "", text):
            return None
        found = _read_table(_blocks(text, delimiter), True, request)
    except (ValueError, csv.Error):
        return None
    if found and request.format is None:
        _refuse_disabled_rows(text, delimiter, found)
    return found


def read_own_sheet(title: str, rows: list[list[str]], request: Request) -> Reading | None:
    """Pairs or a matrix in a workbook."""
    if title != SHEET_TITLE or not rows or not _asks_nothing_else(request):
        return None
    width = max(1, *map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    return _read_table([Block.of(range(len(rows)), rows)], False, request)


def _asks_nothing_else(request: Request) -> bool:
    others = request.present, request.drop_columns, request.skip_rows, request.delimiter
    return (
        request.columns in ([], PAIRS_HEADER)
        and request.format in (None, "pairs", "matrix", "json")
        and False not in (request.header, request.row_labels)
        and not any((*others, request.encoding, request.sheet))
    )


def _read_json(text: str, request: Request) -> Reading | None:
    sets = json.loads(text)
    if request.format not in (None, "json") or {*map(type, sets.values())} != {list}:
        return None
    cells = list(chain.from_iterable(sets.values()))
    # The writer has a line for each member and bracket, and so has no key twice.
    lines = 2 + sum(len(held) + 1 + bool(held) for held in sets.values())
    if {*map(type, cells)} - {str} or text.count("\n") != lines or "\\u0000" in text:
        return None
    if sum(len(set(held)) for held in sets.values()) < len(cells):
        return None
    subsets, elements = Coder(list(sets)).raw(), Coder(cells).raw()
    if not (subsets.codes.all() and elements.codes.all() and _stay_apart(subsets, elements)):
        return None
    owners = np.repeat(np.arange(len(sets)), list(map(len, sets.values())))
    pairs = owners, elements.codes - 1
    instance = assemble(subsets.words[1:], elements.words[1:], pairs, request)
    return Reading(instance, "json", "the keys", "their members")


def _blocks(text: str, delimiter: str) -> Iterator[Block]:
    for line, chunk in chunks(text):
        if '"' in chunk:
            # A carriage return is part of a label, and is hidden from the standard reader.
            stream = io.StringIO(chunk.replace("\r", "\0"))
            rows = list(csv.reader(stream, delimiter=delimiter, strict=True))
            if "\r" in chunk:
                rows = [[cell.replace("\0", "\r") for cell in row] for row in rows]
            yield Block.of(range(len(rows)), rows)
        else:
            yield split(chunk, line, delimiter)


def _read_table(blocks: Iterable[Block], guarded: bool, request: Request) -> Reading | None:
    top: list[str] = []
    firsts, others = Coder(), Coder()
    for _, widths, cells in blocks:
        if not top:
            top, cells = cells[: widths[0]], cells[widths[0] :]
        if (widths != len(top)).any():
            return None
        firsts.add(cells[:: len(top)])
        del cells[:: len(top)]
        others.add(cells)
    sides = [firsts.raw(), others.raw(), Coder(top[1:]).raw()]
    if guarded:
        sides = [side.unguarded() for side in sides]
    subsets, rest, names = sides
    if not (subsets.codes.any() and _stay_apart(*sides)):
        return None
    if top == PAIRS_HEADER:
        return _as_pairs(subsets, rest, request) if request.format in (None, "pairs") else None
    plain = not top[0] and not request.columns and request.format in (None, "matrix")
    return _as_matrix(subsets, names, rest, request) if plain else None


def _stay_apart(*sides: Coded) -> bool:
    """Whether no labels differ only in their padding, which the writer refuses."""
    cleaned = [(side.words, clean_all(side.words)) for side in sides]
    return all(plain is words or len(set(plain)) == len(words) for words, plain in cleaned)


def _as_pairs(subsets: Coded, elements: Coded, request: Request) -> Reading | None:
    """The rows of each subset stand together, and the elements of no subset last."""
    named = np.count_nonzero(subsets.codes)
    if subsets.codes[named:].any() or (np.diff(subsets.codes[:named]) < 0).any():
        return None
    if (elements.codes[named:] <= elements.codes[:named].max()).any():
        return None
    instance = from_pairs(subsets, elements, request)
    return Reading(instance, "pairs", "column 'subset'", "column 'element'")


def _as_matrix(subsets: Coded, elements: Coded, cells: Coded, request: Request) -> Reading | None:
    """Each row and column has a name of its own, and each cell is 0 or 1."""
    named = all(len(side.words) > len(side.codes) for side in (subsets, elements))
    if not (named and cells.codes.all() and set(cells.words) <= {"", "0", "1"}):
        return None
    ones = np.array([word == "1" for word in cells.words])[cells.codes]
    pairs = np.nonzero(ones.reshape(len(subsets.codes), len(elements.codes)))
    instance = assemble(subsets.words[1:], elements.words[1:], pairs, request)
    return Reading(instance, "matrix", "the rows", "the columns")


def _refuse_disabled_rows(text: str, delimiter: str, found: Reading) -> None:
    """``# A,x`` beside ``A,y`` may have been commented out by hand."""
    names = re.findall(f"\n#+ ([^{delimiter}\n]+)", text) if "#" in text else []
    for name in sorted(set(names).intersection(found.instance.subsets))[:1]:
        raise KmisError(
            f"{quoted('# ' + name)} may start a comment or name a subset; delete its lines, or "
            f"give --format {found.format} if they are rows"
        )
