"""Sorting and finding the rows of large integer matrices, with no Python object for a row."""

from collections.abc import Iterable, Iterator

import numpy as np

from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix


def ordering(keys: Iterable[Matrix]) -> Matrix:
    """The positions in lexicographic order of one or more keys. Those not needed are not taken.

    The keys so far are packed in one integer below ``span``, which gives way to its rank when full.
    A key of long numbers is slow to rank, so that is done only for the rows that are still tied.
    """
    code, span = np.zeros(1, dtype=np.int64), 1
    for key in keys:
        if len(key) < 2:
            return np.arange(len(key))
        width = integers.ROOM if key.dtype == object else int(key.max()) - int(key.min()) + 1
        if span * width >= integers.ROOM:
            _, code, counts = np.unique(np.broadcast_to(code, len(key)), False, True, True)
            code = code.astype(np.int64, copy=False)  # In a browser, positions have 32 bits.
            if (span := len(counts)) == len(key):
                break
            if span * width >= integers.ROOM:
                tied, ranks = counts[code] > 1, np.zeros(len(key), dtype=np.int64)
                ranks[tied] = _ranks(key[tied])
                key, width = ranks, len(key)
        code, span = code.astype(np.int64) * width + (key - key.min()), span * width
    return np.argsort(code)


def _ranks(key: Matrix) -> Matrix:
    if key.dtype != object:
        return np.unique(key, return_inverse=True)[1]
    # The leading bits settle nearly all the order, which leaves Python's sort little to do.
    leading = key >> max(0, integers.largest(key).bit_length() - 62)
    order = np.argsort(leading.astype(np.int64))
    order = order[np.argsort(key[order], kind="stable")]
    ranks = np.zeros(len(key), dtype=np.int64)
    ranks[order[1:]] = np.cumsum(key[order[1:]] != key[order[:-1]])
    return ranks


def places(rows: Matrix, wanted: Matrix) -> Matrix:
    """For each of ``wanted``, the position of one of the ``rows`` that equals it, or else −1."""
    return next(places_of_each(rows, [wanted]))


def places_of_each(rows: Matrix, tables: Iterable[Matrix]) -> Iterator[Matrix]:
    """:func:`places` for each of the ``tables``. Entries may be in any type of signed integer."""
    if rows.dtype == object or len(rows) <= 100:
        yield from (_places_by_keys(rows, wanted) for wanted in tables)
        return
    # A row is looked up by a sum that wraps round, and then compared exactly.
    weights = np.random.default_rng(0).integers(2**63, size=rows.shape[1]) | 1
    sums = np.einsum("ij,j", rows, weights)
    order = np.argsort(sums)
    ordered = sums[order]
    for wanted in tables:
        if wanted.dtype != object:
            sought, found = np.einsum("ij,j", wanted, weights), np.empty(len(wanted), dtype=np.intp)
            turn = np.argsort(sought)
            found[turn] = order[np.searchsorted(ordered, sought[turn]).clip(max=len(rows) - 1)]
            matched = sums[found] == sought
            blocks = integers.blocks(len(wanted), 16 * rows.shape[1], rows)
            if all((rows[found[b]] == wanted[b])[matched[b]].all() for b in blocks):
                yield np.where(matched, found, -1)
                continue
        yield _places_by_keys(rows, wanted)


def _places_by_keys(rows: Matrix, wanted: Matrix) -> Matrix:
    place = dict(zip(integers.keys(rows), range(len(rows)), strict=True))
    return np.array([place.get(key, -1) for key in integers.keys(wanted)], dtype=np.intp)
