"""From a file to text, for every reader."""

import bz2
import gzip
import io
import lzma
import math
import os
import sys
import zlib
from pathlib import Path
from typing import Any

from kmis.errors import KmisError

#: Bytes in a file, once decompressed.
MAX_FILE_BYTES = 4_000_000_000

_DECOMPRESSORS: dict[tuple[bytes, ...], Any] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): bz2.open,
    (b"\xfd7zXZ\x00",): lzma.open,
}
# The likeliest come first. Each further code page would misread more Western accents.
_PAGES = "utf_8 utf_16 utf_32 cp1252 cp1251 cp932 gb18030 utf_16_le utf_16_be".split()  # noqa: SIM905


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The text of a file, which may be compressed, with every line end as ``\\n``.

    The path ``-`` is standard input. An error names its cause, and the caller adds the path.
    """
    return decode(read_bytes(path), encoding)[0]


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file or of standard input, with gzip, bzip2 or xz undone."""
    try:
        if str(path) == "-":
            data = _read_within_limit(sys.stdin.buffer)
        else:
            with Path(path).open("rb") as stream:
                _check_size(os.fstat(stream.fileno()).st_size)
                data = _read_within_limit(stream)
    except OSError as error:
        raise KmisError(error.strerror or str(error)) from error
    for signatures, decompress in _DECOMPRESSORS.items():
        if data.startswith(signatures):
            try:
                return _read_within_limit(decompress(io.BytesIO(data)))
            except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                raise KmisError(f"the compressed file is damaged or cut short ({error})") from None
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text with every line end as ``\\n``, and the encoding that was given or detected."""
    if encoding is None:
        from charset_normalizer import from_bytes

        found = from_bytes(
            data, cp_isolation=_PAGES, threshold=math.inf, preemptive_behaviour=False
        )
        best = min(found, key=_doubt, default=None)
        text, encoding = ("\0", "") if best is None else (str(best), best.encoding)
    else:
        try:
            text = data.decode(encoding)
        except (LookupError, TypeError):
            raise KmisError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
        except UnicodeError as error:
            raise KmisError(f"the file is not valid {encoding} ({error})") from None
    if "\0" in text:
        raise KmisError("this is not text in a known encoding; save it as UTF-8")
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding


def _doubt(match: Any) -> tuple[bool, bool, float, int]:
    """The library ranks by likeness to prose, and would garble even labels in valid UTF-8."""
    name, zeros = match.encoding, b"\0" in match.raw
    unlikely = name.startswith("utf_16") and not zeros  # almost any bytes are valid UTF-16
    return unlikely, name != "utf_8" or zeros, round(match.chaos, 2), _PAGES.index(name)


def _read_within_limit(stream: Any) -> bytes:
    content = io.BytesIO()
    while part := stream.read(1 << 20):
        content.write(part)
        _check_size(content.tell())
    return content.getvalue()


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise KmisError(f"{size:,} bytes are past the limit of {MAX_FILE_BYTES:,}")
