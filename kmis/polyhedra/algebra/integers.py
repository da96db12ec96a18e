"""Integer matrices that cannot overflow: int64 where a bound allows it, else Python integers."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from kmis.polyhedra.algebra import affine

#: Of dtype int64, with every entry below ``ROOM`` in size, or of dtype object.
Matrix = NDArray[Any]
#: Two numbers below this can be added in an int64.
ROOM = 2**62
#: Rows of a product that are held as floats at a time.
_FLOAT_ROWS = 4096


def largest(matrix: Matrix) -> int:
    """The largest absolute value, and at least 1."""
    return max(int(matrix.max(initial=1)), -int(matrix.min(initial=0)))


def roomy(values: Any, size: int) -> Matrix:
    """An array of ``values``, in a type that holds numbers up to ``size``."""
    return np.asarray(values, dtype=np.int64 if size < ROOM else object)


def narrowed(values: Any) -> Matrix:
    """An array of the integers ``values``, in int64 if they fit."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        return values
    matrix = np.asarray(values, dtype=object)
    return roomy(matrix, largest(matrix))


def product(left: Matrix, right: Matrix, left_size: int | None = None) -> Matrix:
    """``left @ right``. A known ``left_size`` saves a look at every entry of ``left``."""
    bound = (left_size or largest(left)) * largest(right) * max(len(right), 1)
    if bound < 2**53 and right.size > 2 * len(right):
        # Every partial sum is an integer that a float holds exactly, and BLAS is far quicker.
        if left.ndim == 1 or len(left) <= _FLOAT_ROWS:
            return (left.astype(float) @ right.astype(float)).astype(np.int64)
        found, right = np.empty((len(left), right.shape[1]), dtype=np.int64), right.astype(float)
        for block in slices(len(left), _FLOAT_ROWS):
            found[block] = left[block].astype(float) @ right
        return found
    return roomy(left, bound) @ roomy(right, bound)


def combined(a: Matrix, first: Matrix, b: Matrix, second: Matrix) -> Matrix:
    """The rows ``a[i] * first[i] - b[i] * second[i]``, each divided by its common factor."""
    if largest(a) * largest(first) + largest(b) * largest(second) >= ROOM:
        a, b = a.astype(object), b.astype(object)
    return primitive(a[:, None] * first - b[:, None] * second)


def primitive(rows: Matrix) -> Matrix:
    """Each row divided by its positive common factor."""
    divisors = np.abs(np.gcd.reduce(rows, axis=1, keepdims=True))
    return narrowed(rows // np.maximum(divisors, 1))


def inverse(square: Matrix) -> tuple[Matrix, int]:
    """The inverse, as a matrix of integers and their positive denominator."""
    rational: Any = fmpz_mat(square.tolist()).inv()
    numerators, denominator = rational.numer_denom()
    entries = narrowed(list(map(int, numerators.entries())))
    return entries.reshape(square.shape), int(denominator)


def null_space(rows: Matrix) -> Matrix:
    """A basis, in rows, of the vectors orthogonal to ``rows``."""
    return narrowed(affine.null_space(product(rows.T, rows).tolist())).reshape(-1, rows.shape[1])


def basic_columns(rows: Matrix) -> list[int]:
    """The leftmost columns that span the others. Those of A are those of the small AᵀA."""
    return affine.pivot_columns(product(rows.T, rows).tolist())


def basic_rows(rows: Matrix) -> list[int]:
    """The earliest rows that span the others."""
    size = rows.shape[1]
    chosen = affine.pivot_columns(rows[: 4 * size].T.tolist())
    while len(chosen) < size:
        outside = np.flatnonzero(product(rows, null_space(rows[chosen]).T).any(axis=1))
        if not len(outside):
            break
        chosen.append(int(outside[0]))
    return chosen


def in_order(rows: Matrix) -> Matrix:
    """The rows in lexicographic order, which keeps the cones on the way to the last one small."""
    if rows.dtype == object:
        return narrowed(sorted(rows.tolist())).reshape(rows.shape)
    return rows[np.lexsort(rows.T[::-1])]


def keys(rows: Matrix) -> list[Hashable]:
    """For each row a dictionary key, which depends on its values alone. Small rows are bytes."""
    small = np.ascontiguousarray(rows.clip(-128, 127), dtype=np.int8)
    found = small.view(f"V{rows.shape[1]}").ravel().tolist()
    if largest(rows) > 127:
        for i in np.flatnonzero((small != rows).any(axis=1)):
            found[i] = tuple(rows[i].tolist())
    return found


def distinct(rows: Matrix) -> Matrix:
    """The position of the first row in each direction, leaving out rows of zeros."""
    first: dict[Hashable, int] = {}
    for i, key in enumerate(keys(primitive(rows))):
        first.setdefault(key, i)
    positions = np.fromiter(first.values(), dtype=np.intp)
    return positions[rows[positions].any(axis=1)]


def blocks(count: int, width: int, like: Matrix) -> Iterator[slice]:
    """Slices of ``count`` rows, each a short piece of work if a row costs ``width`` operations."""
    return slices(count, max(1, (2**18 if like.dtype == object else 2**22) // max(width, 1)))


def slices(count: int, step: int) -> Iterator[slice]:
    """Slices of ``count`` items, with ``step`` in each but the last."""
    return (slice(start, start + step) for start in range(0, count, step))
