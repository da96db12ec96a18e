"""From a file to an instance: the one way in, for every format."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from kmis.errors import KmisError
from kmis.instance import Instance
from kmis.io.folder import files_in, read_files
from kmis.io.formats.benchmark import is_benchmark, read_benchmark
from kmis.io.formats.foreign import refuse_binary
from kmis.io.formats.own import read_own_sheet, read_own_text
from kmis.io.formats.recognise import recognise
from kmis.io.lines import text_of
from kmis.io.paths import as_path, split_name
from kmis.io.reading import Reading, ReadWarning
from kmis.io.request import LAYOUTS, Request, spelled
from kmis.io.tables import workbook
from kmis.io.tables.delimited import text_table
from kmis.io.tables.layout import read_table
from kmis.io.tables.strays import check_last_line
from kmis.io.tables.table import Table
from kmis.io.tables.titles import below_titles
from kmis.text import read_bytes

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

_WEIGHTED = ("mtx", "arff", "pajek", "gml", "graphml")


def read(
    path: Paths,
    subset: str | int | None = None,
    element: str | int | None = None,
    *,
    transpose: bool = False,
    format: str | None = None,
    header: bool | None = None,
    row_labels: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_rows: int | None = None,
    present: str | None = None,
    drop_columns: str | int | Iterable[str | int] | None = None,
) -> Instance:
    """The instance in a file, which may be compressed.

    Whatever is left at ``None`` is detected. A title or a remark that is skipped raises a
    :class:`kmis.io.ReadWarning`. A file whose meaning cannot be known is refused, with the
    keywords that would settle it.

    Labels are text. Only where the file has none are subsets or elements numbered 1, 2, ….

    Args:
        path: The file, or ``"-"`` for standard input. A folder, or a list of several files, is
            read as one file per set.
        subset: In a table of pairs, the column of the subsets: its name, in any case, or its
            number from 1. By default the first. In a matrix, the column of the row labels.
        element: Likewise the column of the elements. By default the second. With one file per
            set, the column of each file that holds the members.
        transpose: Exchange subsets and elements after reading.
        format: ``pairs``, ``matrix``, ``sets``, ``columns``, ``lists``, ``json``, ``mtx``,
            ``benchmark``, ``gmt``, ``gmx``, ``spmf``, ``arff``, ``cxt``, ``pajek``, ``gml`` or
            ``graphml``.
        header: Whether the first row names the columns.
        row_labels: Whether each row of a matrix, or line of sets, starts with its name.
        delimiter: What separates cells; ``" "`` means any run of white space.
        encoding: The text's encoding, where it is not detected rightly.
        sheet: The sheet of a workbook, by name or number from 1; or a Pajek project's network.
        skip_rows: How many lines stand above the table.
        present: What a cell must be for its pair to count: ``positive``, as in a table of counts,
            ``filled``, or a word that means yes. By default it must say 1 or yes.
        drop_columns: The file's own columns to leave out, by name or number from 1: a list, or
            text such as ``"Total,2..14"``.

    >>> from kmis.examples import FESTIVAL_FILE
    >>> read(FESTIVAL_FILE, subset="band", element="fan").n_subsets
    12
    """
    found = load(
        path,
        subset,
        element,
        transpose=transpose,
        format=format,
        header=header,
        row_labels=row_labels,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        skip_rows=skip_rows,
        present=present,
        drop_columns=drop_columns,
    )
    for message in found.warnings:
        warnings.warn(f"{describe_paths(path)}: {message}", ReadWarning, stacklevel=2)
    return found.instance


def load(
    path: Paths,
    subset: str | int | None = None,
    element: str | int | None = None,
    *,
    transpose: bool = False,
    format: str | None = None,
    header: bool | None = None,
    row_labels: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_rows: int | None = None,
    present: str | None = None,
    drop_columns: str | int | Iterable[str | int] | None = None,
) -> Reading:
    """Like :func:`kmis.read`, but gives the account of the reading and raises no warnings."""
    options = subset, element, format, header, row_labels, delimiter, encoding, sheet, skip_rows
    files = [as_path(p) for p in path] if isinstance(path, list | tuple) else [as_path(path)]
    if not files:
        raise KmisError("the list of files is empty")
    try:
        request = Request(*options, present, drop_columns)
        found = _read(files, request)
    except KmisError as error:
        raise KmisError(f"{describe_paths(path)}: {spelled(str(error))}") from error.__cause__
    if transpose:
        if (k := found.instance.k) is not None:
            request.notes.append(f"the file's k = {k} does not apply to the other side")
        origins = found.elements_from, found.subsets_from
        found = Reading(found.instance.transpose(), found.format, *origins)
    notes, remarks = (dict.fromkeys(map(spelled, x)) for x in (request.notes, request.warnings))
    return replace(found, notes=tuple(notes), warnings=tuple(remarks))


def describe_paths(path: Paths) -> str:
    """A file as it was given, or the first of several."""
    if not isinstance(path, list | tuple):
        return str(path)
    return f"{path[0]} and {len(path) - 1:,} more" if len(path) > 1 else str(path[0])


def _read(files: list[Path], request: Request) -> Reading:
    if len(files) > 1:
        found = read_files(files, request)
    elif os.path.isdir(files[0]) and str(files[0]) != "-":
        request.name = files[0].resolve().name
        found = read_files(files_in(files[0], request), request)
    else:
        request.name, request.suffix = split_name(files[0])
        found = _read_content(read_bytes(files[0]), request)
    if request.drop_columns is not None:
        raise KmisError(f"--drop-columns does not apply to what was read as {found.format}")
    able = _WEIGHTED if request.present in ("positive", "filled") else ()
    if request.present is not None and found.format not in ("pairs", "matrix", *able):
        raise KmisError(f"--present does not apply to what was read as {found.format}")
    return found


def _read_content(data: bytes, request: Request) -> Reading:
    """The instance in the bytes of one file."""
    if data.startswith(workbook.SIGNATURE):
        return _read_workbook(data, request)
    refuse_binary(data)
    if own := read_own_text(data, request):
        return own
    text = text_of(data, request)
    del data
    if not text or text.isspace():
        raise KmisError("the file is empty" + (" after --skip-rows" if request.skip_rows else ""))
    reader, text = recognise(text, request)
    declared = request.format is not None
    found = reader(text, request) if reader else _read_delimited(text, request)
    if not declared and found.format in (*LAYOUTS, "gmt", "gmx"):
        check_last_line(text, found)
    if request.sheet is not None:
        raise KmisError("--sheet was given, but this is not a workbook")
    return found


def _read_workbook(data: bytes, request: Request) -> Reading:
    if request.format not in (None, "gmx", *LAYOUTS):
        raise KmisError(f"a workbook holds a table, not {request.format}")
    title, rows = workbook.read_sheet(data, request)
    if own := read_own_sheet(title, rows, request):
        return own
    rows[: request.skip_rows or 0] = [[] for _ in rows[: request.skip_rows or 0]]
    return read_table(below_titles(Table.listed(rows), request), request)


def _read_delimited(text: str, request: Request) -> Reading:
    if request.suffix == ".gmx":
        request.format = request.format or "gmx"
    table = below_titles(text_table(text, request), request)
    if request.format == "benchmark" or request.format is None and is_benchmark(table.head):
        return read_benchmark(text, table.head[0], request)
    return read_table(table, request)
