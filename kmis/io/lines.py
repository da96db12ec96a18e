"""Text as numbered lines, a few at a time, so that a large file is never split all at once."""

import re
from collections.abc import Iterator

from kmis.errors import KmisError
from kmis.io.cells import clean
from kmis.io.request import Request
from kmis.text import decode

#: Characters in a run. Its cells then stay in the cache while they are coded.
CHUNK = 1 << 15
_UTF8_ACCENT = re.compile(rb"[a-z][\xc3-\xc5][\x80-\xbf]|[\xc3-\xc5][\x80-\xbf][a-z]{2}")


def text_of(data: bytes, request: Request) -> str:
    """A file's text, without the lines that are to be skipped."""
    text, encoding = decode(data, request.encoding)
    request.encoding_used = encoding
    if request.encoding is None and not encoding.startswith("utf"):
        # A wrong code page spells a label wrongly but always alike, except in these two cases.
        if _UTF8_ACCENT.search(data):
            raise KmisError("the file mixes encodings; save it all as UTF-8, or give --encoding")
        if 0 < text.count("|") < data.count(b"|"):
            raise KmisError(f"some bars may be part of a character in {encoding}; give --encoding")
        request.warnings.append(
            f"the file is not UTF-8, and was read as {encoding}; if its accents look wrong, "
            "give --encoding"
        )
    return without_top(text, request.skip_rows) if request.skip_rows else text


def chunks(text: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
    """Runs of whole lines from ``first_line`` on, each with the number of its first line."""
    start, number = 0, 1
    while number < first_line and start < len(text):
        start, number = _line_end(text, start), number + 1
    size = CHUNK // 16  # small at first, for those who look only at the top
    while start < len(text):
        end = _line_end(text, start + size)
        # An odd number of quotes may mean that the cut falls inside a quoted cell.
        quotes = text.count('"', start, end) if text.find('"', start, end) >= 0 else 0
        for _ in range(100):
            if quotes % 2 == 0:
                break
            cut, end = end, _line_end(text, end)
            quotes += text.count('"', cut, end)
        chunk = text[start:end]
        yield number, chunk if chunk.endswith("\n") else chunk + "\n"
        start, number, size = end, number + chunk.count("\n"), min(2 * size, CHUNK)


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, cleaned, each with its number."""
    for start, chunk in chunks(text):
        for number, line in enumerate(map(clean, chunk.split("\n")), start):
            if line:
                yield number, line


def line_at(text: str, place: int) -> int:
    """The number of the line that holds a character."""
    return text.count("\n", 0, place) + 1


def without_top(text: str, count: int) -> str:
    """The text with its first lines emptied, so that the others keep their numbers."""
    *top, rest = text.split("\n", count)
    return "\n" * count + rest if len(top) == count else ""


def _line_end(text: str, place: int) -> int:
    return text.find("\n", place) + 1 or len(text)
