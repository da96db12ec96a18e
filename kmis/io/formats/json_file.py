"""JSON and JSON Lines: an object of lists, a list of lists, or records."""

import json
import re
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from kmis.errors import KmisError
from kmis.io import limits
from kmis.io.cells import is_bit, is_number
from kmis.io.codes import Coder
from kmis.io.members import family
from kmis.io.reading import Reading
from kmis.io.request import Request, ambiguous, quoted, some
from kmis.io.tables.choosing import chosen_column
from kmis.io.tables.layout import read_table
from kmis.io.tables.rows import distinct, wanderers
from kmis.io.tables.table import Row, Table

_EXPORT = "save its edges as a table of pairs, or the graph as GraphML"
# Documents that are JSON, by keys that they always have.
_DOCUMENTS = {
    ("cells", "nbformat"): "a Jupyter notebook, not a family of sets",
    ("rows", "columns", "matrix_type"): "a BIOM table; `biom convert --to-tsv` makes it readable",
    ("nodes", "links"): f"a graph in node-link JSON, which is not read; {_EXPORT}",
    ("nodes", "edges"): f"a graph in node-link JSON, which is not read; {_EXPORT}",
    ("type", "features"): "GeoJSON, not a family of sets",
    ("format", "version"): "a saved result or another program's document, not a family of sets",
    ("version", "constraints"): "a model in MOF, not a family of sets",
}
_SPELLED = {None: "", True: "true", False: "false"}
_SPACE = re.compile(r"(?:\s+|```.*)*+")  # with the fences of Markdown


class _Object(tuple[tuple[str, Any], ...]):
    """The members of a JSON object, with repeated keys kept."""


def read_json(text: str, request: Request) -> Reading:
    """Several values, as on the lines of JSON Lines, are read as a list of them."""
    data = _parse(text)
    if isinstance(data, _Object):
        keys, values = [key for key, _ in data], [value for _, value in data]
        for marks, kind in _DOCUMENTS.items():
            if set(marks) <= set(keys) and not all(map(_is_flat, values)):
                raise KmisError(f"this is {kind}")
        if len(values) != 1 or not _is_wrapped(values[0]):
            return _read_lists(keys, values, request)
        data = values[0]
        if isinstance(data, _Object):
            return _read_lists([key for key, _ in data], [value for _, value in data], request)
    if not isinstance(data, list):
        raise KmisError('expected a JSON object of lists, such as {"a": [1, 2], "b": [2, 3]}')
    if data and all(isinstance(record, _Object) for record in data):
        return _read_records(list(map(dict, data)), request)
    if data and all(isinstance(row, list) and len(row) == 2 for row in data):
        if all(_is_flat(members) and isinstance(name, str) for name, members in data):
            return _read_sets([name for name, _ in data], [held for _, held in data], request)
        if request.format not in ("pairs", "sets", "matrix"):
            raise KmisError(
                "lists of two may be pairs or sets; give --format pairs or --format sets"
            )
    return _read_lists(None, data, request)


def _parse(text: str) -> Any:
    limits.within(len(text), limits.MAX_DOCUMENT_BYTES, "bytes of JSON")
    # Numbers keep their spelling, as labels do in every other format.
    decoder = json.JSONDecoder(
        object_pairs_hook=_Object, parse_int=str, parse_float=str, parse_constant=str
    )
    values, end = [], 0
    try:
        while (gap := _SPACE.match(text, end)) and gap.end() < len(text):
            value, end = decoder.raw_decode(text, gap.end())
            values.append(value)
    except json.JSONDecodeError as error:
        raise KmisError(
            f"line {error.lineno:,}, column {error.colno:,} is not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise KmisError("the JSON is nested too deeply to be an object of lists") from None
    if "\\u0000" in text:
        raise KmisError("a label holds a zero character")
    return values[0] if len(values) == 1 else values


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and {list, _Object}.isdisjoint(map(type, value))


def _is_wrapped(value: Any) -> bool:
    """Whether the only value of an object is the family itself, as in ``{"sets": {...}}``."""
    if isinstance(value, _Object):
        return all(isinstance(members, list) for _, members in value)
    return (
        isinstance(value, list) and len(value) > 1 and set(map(type, value)) in ({_Object}, {list})
    )


def _labels(items: Any, owner: str) -> list[str]:
    if not isinstance(items, list):
        raise KmisError(f'{owner} should be a list of elements, as in {{"a": [1, 2]}}')
    if not _is_flat(items):
        raise KmisError(f"{owner} holds a list or an object where a label should be")
    return [item if type(item) is str else _SPELLED[item] for item in items]


def _read_records(records: list[dict[str, Any]], request: Request) -> Reading:
    """Records are the rows of a table, unless a field of each lists the members of a set."""
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    lists = [key for key in keys if any(isinstance(r.get(key), list) for r in records)]
    if lists and all(len(record) == 1 for record in records) and len(keys) > 1:
        entries = [next(iter(record.items())) for record in records]
        return _read_sets([key for key, _ in entries], [held for _, held in entries], request)
    names = Table.listed([keys]).narrowed()
    subset, element = (
        None if name is None else keys[names.places[chosen_column(name, names, request)]]
        for name in (request.subset, request.element)
    )
    nested = [key for key in keys if any(type(r.get(key)) is _Object for r in records)]
    plain = [key for key in keys if key not in lists + nested]
    if not lists or element in plain:
        keys = plain if subset in plain and element in plain else keys
        request.subset, request.element, request.header = subset, element, True
        rows = [_labels([record.get(key) for key in keys], "a record") for record in records]
        return _read_rows([keys, *rows], request)
    if element is None and len(lists) > 1:
        raise KmisError(f"the records have the lists {some(lists)}; --element chooses one")
    element = element or lists[0]
    fields = {key: _labels([record.get(key) for record in records], key) for key in plain}
    if subset is None:
        subset = next((k for k in plain if all(fields[k]) and distinct(fields[k])), None)
        if subset is None and plain:
            raise KmisError(f"none of {some(plain)} names each record once; --subset chooses one")
    elif subset not in plain:
        raise KmisError(f"the field {quoted(subset)} holds no names")
    if unused := [key for key in keys if key not in (subset, element)]:
        request.notes.append(f"fields not used: {some(unused)}")
    request.subset = request.element = None
    members = [record.get(element) or [] for record in records]
    found = _read_sets(None if subset is None else fields[subset], members, request)
    origin = "the records" if subset is None else f"the field {quoted(subset)}"
    return replace(found, subsets_from=origin, elements_from=f"the field {quoted(element)}")


def _read_lists(keys: list[str] | None, lists: list[Any], request: Request) -> Reading:
    """Lists of one length may be the rows of a matrix, or the columns of a table of pairs."""
    lengths = {len(items) if isinstance(items, list) else 0 for items in lists}
    if request.format in ("json", "sets") or len(lengths) != 1 or min(lengths) < 2:
        return _read_sets(keys, lists, request)
    rows = [_labels(items, "a list") for items in lists]
    repeats = not all(map(distinct, rows))
    cells = set(chain.from_iterable(rows))
    numbers = all(is_number(cell) or cell in ("true", "false") for cell in cells)
    matrix = numbers and repeats and (all(map(is_bit, cells)) or "0" in cells)
    if request.format == "matrix" or request.format is None and matrix and not request.columns:
        request.format, request.header, request.row_labels = "matrix", False, bool(keys)
        named = [[key, *row] for key, row in zip(keys, rows, strict=True)] if keys else rows
        return _read_rows(named, request)
    if request.format == "pairs" or request.columns:
        request.header = True if keys else request.header
        return _read_rows([keys, *map(list, zip(*rows, strict=True))] if keys else rows, request)
    firsts = [row[0] for row in rows]
    records = not (keys or numbers or distinct(firsts) or wanderers([Row(0, row) for row in rows]))
    if repeats or records:
        raise ambiguous(
            "the lists have one length and repeat their values, as the parts of a table do",
            ("--format pairs", f"they are its {'columns' if keys else 'rows'}"),
            ("--format json", "each is a set"),
        )
    return _read_sets(keys, lists, request)


def _read_rows(rows: list[list[str]], request: Request) -> Reading:
    request.skip_rows = 0
    request.format = None if request.format == "json" else request.format
    table = Table.listed(rows)
    if not table.head:
        raise KmisError("the file holds no subsets")
    return read_table(table, request)


def _read_sets(names: list[str] | None, lists: list[Any], request: Request) -> Reading:
    request.no_columns("JSON that lists the members of each subset")
    cells: list[str] = []
    for i, items in enumerate(lists):
        plain = isinstance(items, list) and set(map(type, items)) <= {str}
        cells += items if plain else _labels(items, quoted(names[i]) if names else f"item {i + 1}")
    members = Coder(cells).coded()
    if missing := int((members.codes == 0).sum()):
        request.notes.append(f"null or empty members are no elements ({missing:,})")
    owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    subsets = len(lists) if names is None else Coder(names).coded()
    request.format = "json"  # which has said where each label ends
    found = family(subsets, members, owners, request)
    return replace(found, format="json", subsets_from="the lists" if names is None else "the keys")
