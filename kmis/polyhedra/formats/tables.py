"""Large integer matrices as text. Each distinct value of a column is spelled only once.

An inequality π·z ≤ π₀ is the row (π₀, −π), and the point z / t is the row (t, z).
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.algebra.rows import Inequality, Row


def in_blocks(rows: Matrix) -> Iterator[slice]:
    """Slices of the rows, whose text takes little memory.

    Python's integers lie scattered, so only a short block of them stays in the processor's cache.
    """
    return integers.slices(len(rows), 1_000 if rows.dtype == object else 10_000)


def spelled(values: Matrix, word: Callable[[int], str]) -> list[str]:
    """``word`` of each value."""
    if values.dtype != object and len(values):
        low, high = int(values.min()), int(values.max())
        if 2 * (high - low) < len(values):
            words = np.array(list(map(word, range(low, high + 1))), dtype=object)
            return words[values - low].tolist()
    return list(map(word, values.tolist()))


def joined(columns: Iterable[Iterable[str]], separator: str = "") -> Iterator[str]:
    """A line for each row of these columns."""
    return map(separator.join, zip(*columns, strict=True))


def table_text(rows: Matrix) -> str:
    """A line for each row, with spaces between the numbers."""
    if rows.dtype != object and 8 * (top := integers.largest(rows)) < rows.size:
        words = np.array([f"{x}{end}" for end in " \n" for x in range(-top, top + 1)], dtype=bytes)
        offsets = np.array([top] * (rows.shape[1] - 1) + [3 * top + 1])
        # numpy pads the words to one length with zero bytes.
        return words[rows + offsets].tobytes().translate(None, b"\0")[:-1].decode()
    line = " ".join(["%d"] * rows.shape[1])
    return "\n".join([line] * len(rows)) % tuple(rows.ravel().tolist())


def as_inequalities(rows: Matrix, names: Sequence[str]) -> list[Inequality]:
    """The rows as objects."""
    pairs = zip((-rows[:, 1:]).tolist(), rows[:, 0].tolist(), strict=True)
    return [Inequality.from_vector(names, *pair) for pair in pairs]


def as_table(given: Iterable[Row], names: Sequence[str]) -> Matrix:
    """The reverse of :func:`as_inequalities`, also for equations."""
    table = integers.narrowed([row.vector(names).tolist() for row in given])
    return -np.roll(table.reshape(-1, len(names) + 1), 1, axis=1)


def inequality_texts(rows: Matrix, names: Sequence[str]) -> list[str]:
    """What ``str`` gives for each inequality, if ``names`` are spelled as they are written."""
    flips = (rows[:, 1:] >= 0).all(axis=1)
    rows = rows * np.where(flips, -1, 1)[:, None]
    terms = [spelled(x, partial(_term, name)) for x, name in zip(rows.T[1:], names, strict=True)]
    lines = joined(
        [
            *terms,
            spelled(np.where(flips, 1, 0), (" <= ", " >= ").__getitem__),
            spelled(rows[:, 0], str),
        ]
    )
    return [line[3:] if line[1] == "+" else f"-{line[3:]}" for line in lines]


def _term(name: str, value: int) -> str:
    if value < -1:
        return f" + {-value} {name}"
    return f" - {value} {name}" if value > 1 else ("", f" - {name}", f" + {name}")[value]


def coordinate_texts(points: Matrix) -> list[list[str]]:
    """For each variable, its value in each point or ray, as in ``-1/2``."""
    scales = np.maximum(points[:, 0], 1)
    base = integers.largest(scales) + 1
    if base == 2:
        return [spelled(column, str) for column in points.T[1:]]
    if points.dtype == object or base > 1000 or integers.largest(points) * base >= integers.ROOM:
        return [list(map(_ratio, column.tolist(), scales.tolist())) for column in points.T[1:]]
    pairs = (column * base + scales for column in points.T[1:])
    return [spelled(x, lambda pair: _ratio(pair // base, pair % base or 1)) for x in pairs]


def _ratio(numerator: int, denominator: int) -> str:
    if (common := math.gcd(numerator, denominator)) == denominator:
        return str(numerator // common)
    return f"{numerator // common}/{denominator // common}"
