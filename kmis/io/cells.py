"""The text of one cell: cleaning it, what it says, and keeping it from becoming a formula."""

import math
import re
import unicodedata
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: What a cell can say of its pair.
NO, YES, EMPTY, MISSING, OTHER = range(5)
#: What spreadsheets and programs write for a value that they lack. No such cell is a label.
NO_VALUE = frozenset("#N/A #REF! #VALUE! #DIV/0! #NAME? #NULL! #NUM! N/A n/a NaN <NA> \\N".split())  # noqa: SIM905
#: These may stand for a missing value too, but they are also names.
PERHAPS_NO_VALUE = frozenset(("NA", "na", "nan", "NULL", "null", "None", "?", "-", "*", "."))

_PADDING = " \t\n\r\v\f\ufeff\u200b\u2002\u2003\u2009\u3000"
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_SAYS = dict.fromkeys(("true", "yes", "y", "t", "x", "+", "present", "✓", "✔"), YES)
_SAYS |= dict.fromkeys(("false", "no", "n", "f", "-", ".", "absent", "✗", "✘"), NO)
_HEADING = re.compile(
    r"((sub)?set|element|member|item|user|gene|symbol|group|source|target|from|to|name|label)s?"
    r"(id|name|symbol)?|id|identifier"
)
_VERDICT = re.compile(r"(is)?(presen(t|ce)|member(ship)?)|counts?|abundance|frequency")


def clean(text: str) -> str:
    """Without padding, with plain spaces, and with accents composed, as the eye compares them."""
    return _composed(text).strip(_PADDING)


def clean_all(texts: list[str]) -> list[str]:
    """Each text cleaned. None may hold a zero character."""
    whole = "\0".join(texts)
    plain = _composed(whole)
    if plain == whole and not any(space in whole for space in _PADDING):
        return texts
    return [text.strip(_PADDING) for text in plain.split("\0")]


def _composed(text: str) -> str:
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")


def fold(name: object) -> str:
    """A column's name without its case, spaces and punctuation."""
    text = unicodedata.normalize("NFKC", str(name)).casefold()
    return re.sub(r"[\W_]+", "", text) or text


def is_number(text: str) -> bool:
    """Whether the cell is a decimal number."""
    return _NUMBER.fullmatch(text) is not None


def is_whole(text: str) -> bool:
    """Whether the cell is a whole number of a sane length, perhaps negative."""
    return text.isascii() and text.removeprefix("-").isdigit() and len(text) < 100


@lru_cache(maxsize=10_000)
def as_number(text: str) -> float:
    """The cell's value, with a point or a comma for decimals; NaN if it is no number."""
    return float(text.replace(",", ".")) if is_number(text) else math.nan


def has_digit(text: str) -> bool:
    """Whether the cell could be one of a numbered series, as the name of a column seldom is."""
    return re.search(r"\d", text) is not None


def is_heading(text: str) -> bool:
    """Whether the cell is a plain name for a column, such as ``Items`` or ``user_id``."""
    return bool(_HEADING.fullmatch(fold(text)) or re.search(r"[\W_](?i:id)$|[a-z]I[dD]$", text))


def is_verdict(text: str) -> bool:
    """Whether the cell names a column in which a zero can only mean that a pair does not hold."""
    return _VERDICT.fullmatch(fold(text)) is not None


def is_total(text: str) -> bool:
    """Whether the cell is the name that a spreadsheet gives to a row or column of sums."""
    return fold(text) in ("total", "totals", "grandtotal")


@lru_cache(maxsize=10_000)
def meaning(text: str, present: str | None = None) -> int:
    """What a clean cell says, when a pair is present as 1, ``positive``, ``filled`` or a word."""
    if not text:
        return EMPTY
    if present not in (None, "positive", "filled"):
        return YES if text.casefold() == str(present).casefold() else NO
    if present and (text in NO_VALUE or text in PERHAPS_NO_VALUE):
        return MISSING
    if present == "filled":
        return YES
    if is_number(text):
        value = as_number(text)
        return int(value > 0) if present or value in (0, 1) else OTHER
    return _SAYS.get(text.casefold(), OTHER)


def is_bit(text: str) -> bool:
    """Whether the cell says 1 or 0, yes or no."""
    return meaning(text) in (YES, NO)


def is_value(text: str) -> bool:
    """Whether the cell is no label, but a number, yes or no, a missing value or nothing."""
    return meaning(text, "positive") != OTHER


def weighs(weights: ArrayLike, present: str | None) -> NDArray[np.bool_]:
    """Which listed entries are pairs. By default, all but those of weight zero."""
    values = np.asarray(weights, dtype=float)
    if present == "filled":
        return np.ones(values.shape, dtype=bool)
    return values > 0 if present else values != 0


def guard(text: str) -> str:
    """Text that a spreadsheet will not run as a formula when it opens a CSV file.

    >>> guard("=1+1"), guard("-5"), unguard(guard("'=1+1"))
    ("'=1+1", '-5', "'=1+1")
    """
    return "'" + text if _FORMULA.match(text) and not is_number(text) else text


def unguard(text: str) -> str:
    """The inverse of :func:`guard`."""
    return text[1:] if text[:1] == "'" and guard(text[1:]) == text else text
