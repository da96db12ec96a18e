"""A compiled hash table of byte strings, for files with very many labels.

A dictionary of a million strings spends most of its time waiting for memory. This table is a few
flat arrays, and looks up a whole block of cells in one call. With ``pandas.factorize`` in its
place, a large file takes twice as long to read.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kmis.compiled.jit import entry, inlined

_LOW = 0xFFFFFFFF


@inlined
def _same(text: NDArray, start: int, pool: NDArray, place: int) -> bool:
    """Whether two zero-terminated strings are equal."""
    while text[start] == pool[place]:
        if text[start] == 0:
            return True
        start, place = start + 1, place + 1
    return False


@entry("void(u1[::1], i8[::1], i8[::1])")
def _scan(text: NDArray, starts: NDArray, hashes: NDArray) -> None:
    """Where each zero-terminated string starts, and 31 bits of its hash (FNV-1a, then mixed)."""
    place = 0
    for i in range(hashes.size):
        starts[i], state = place, np.uint64(0xCBF29CE484222325)
        while text[place]:
            state = (state ^ np.uint64(text[place])) * np.uint64(0x100000001B3)
            place += 1
        state = (state ^ (state >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
        hashes[i], place = np.int64(state >> np.uint64(33)), place + 1
    starts[hashes.size] = place


@entry("i8(u1[::1], i8[::1], i8[::1], i8[:, ::1], u1[::1], i8, i8, i4[::1])")
def _look_up(
    text: NDArray,
    starts: NDArray,
    hashes: NDArray,
    slots: NDArray,
    pool: NDArray,
    used: int,
    count: int,
    numbers: NDArray,
) -> int:
    """Number each string, adding new ones to the pool, and give the pool's new length.

    A slot holds ``hash << 32 | number``, or -1, and the string's place in the pool.
    """
    mask = len(slots) - 1
    for i in range(hashes.size):
        slot = hashes[i] & mask
        while slots[slot, 0] >= 0 and not (
            slots[slot, 0] >> 32 == hashes[i] and _same(text, starts[i], pool, slots[slot, 1])
        ):
            slot = (slot + 1) & mask
        if slots[slot, 0] < 0:
            slots[slot, 0], slots[slot, 1] = hashes[i] << 32 | count, used
            count += 1
            for place in range(starts[i], starts[i + 1]):
                pool[used] = text[place]
                used += 1
        numbers[i] = slots[slot, 0] & _LOW
    return used


@entry("i8(i8[::1], i8[:, ::1], u1[::1])")
def _touch(hashes: NDArray, slots: NDArray, pool: NDArray) -> int:
    """Bring what the look-ups will read into the cache. With no branch, these reads overlap."""
    total = 0
    for i in range(hashes.size):
        total += pool[max(0, slots[hashes[i] & (len(slots) - 1), 1])]
    return total


@entry("void(i8[:, ::1], i8[:, ::1])")
def _rehash(old: NDArray, new: NDArray) -> None:
    mask = len(new) - 1
    for i in range(len(old)):
        if old[i, 0] >= 0:
            slot = (old[i, 0] >> 32) & mask
            while new[slot, 0] >= 0:
                slot = (slot + 1) & mask
            new[slot, 0], new[slot, 1] = old[i, 0], old[i, 1]


class Spellings:
    """Numbers strings from 0 in the order in which they first appear."""

    def __init__(self, words: Sequence[str]) -> None:
        self.slots = np.full((16, 2), -1, np.int64)
        self.pool = np.empty(0, np.uint8)
        self.used = self.count = 0
        self.number(words)

    def words(self) -> list[str]:
        """The strings in the order of their numbers."""
        return self.pool[: self.used].tobytes().decode(errors="surrogatepass").split("\0")[:-1]

    def number(self, cells: Sequence[str]) -> NDArray[np.int32]:
        """The number of each string. None may hold a zero character."""
        text, size = "\0".join(cells).encode(errors="surrogatepass") + b"\0", len(cells)
        if 2 * (self.count + size) > len(self.slots):
            larger = np.full((2 << (self.count + size).bit_length(), 2), -1, np.int64)
            _rehash(self.slots, larger)
            self.slots = larger
        if self.used + len(text) > len(self.pool):
            self.pool = np.append(self.pool, np.empty(self.used + len(text), np.uint8))
        data = np.frombuffer(bytearray(text), np.uint8)
        starts, hashes = np.empty(size + 1, np.int64), np.empty(size, np.int64)
        numbers = np.empty(size, np.int32)
        _scan(data, starts, hashes)
        _touch(hashes, self.slots, self.pool)
        self.used = _look_up(
            data, starts, hashes, self.slots, self.pool, self.used, self.count, numbers
        )
        self.count = max(self.count, int(numbers.max(initial=-1)) + 1)
        return numbers
