"""Integer matrices in the form that the compiled loops take: each entry as several int64 limbs."""

import importlib
import sys
from types import ModuleType

import numpy as np

from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix
from kmis.polyhedra.oracles.budget import Budget

COMPILED = "kmis.polyhedra.hulls.compiled"
#: Past this many limbs, Python's own integers are quicker.
MOST_LIMBS = 24


def is_loaded() -> bool:
    """Whether the compiled loops can be used with no wait."""
    return COMPILED in sys.modules


def compiled(budget: Budget) -> ModuleType:
    """The compiled loops. The time that it takes to load them is not counted."""
    if not is_loaded():
        budget.off_the_clock(lambda: importlib.import_module(COMPILED))
    return importlib.import_module(COMPILED)


class Packed:
    """``rows``, and a table of ``rays`` with spare places, all with ``limbs`` for each entry.

    A ray may have entries of ``room`` bits: its product with a row then cannot overflow.
    """

    def __init__(self, rows: Matrix, rays: Matrix, places: int) -> None:
        self._sum_bits = _bits_of_sums(rows)
        self.limbs = limbs_for(rows, rays)
        self.rows = _packed(rows, self.limbs)
        self.rays = with_space(_packed(rays, self.limbs), places)

    @property
    def room(self) -> int:
        """The most bits in an entry of a ray."""
        return 64 * self.limbs - 2 - self._sum_bits

    def widen(self, count: int) -> bool:
        """Give each number more limbs, unless it has too many. Keep the first ``count`` rays."""
        if (more := self.limbs + 1 + self.limbs // 4) > MOST_LIMBS:
            return False
        self.rows = _widened(self.rows, self.limbs, more, len(self.rows))
        self.rays = _widened(self.rays[:count], self.limbs, more, len(self.rays))
        self.limbs = more
        return True

    def matrix(self, places: slice | Matrix) -> Matrix:
        """The rays in these places."""
        if self.limbs == 1:  # which always leaves the room that a ``Matrix`` needs
            return self.rays[places]
        chosen, width = np.arange(len(self.rays))[places], self.rays.shape[1]
        matrix = np.empty((len(chosen), width // self.limbs), dtype=np.int64)
        for block in integers.blocks(len(chosen), 64 * width, matrix):
            part = _unpacked(self.rays[chosen[block]], self.limbs)
            if part.dtype == object and matrix.dtype != object:
                done, matrix = matrix[: block.start], np.empty(matrix.shape, dtype=object)
                matrix[: block.start] = done
            matrix[block] = part
        return matrix


def limbs_for(rows: Matrix, rays: Matrix) -> int:
    """The fewest limbs that hold the product of any of the rays and any of the rows."""
    return (integers.largest(rays).bit_length() + _bits_of_sums(rows) + 1) // 64 + 1


def _bits_of_sums(rows: Matrix) -> int:
    return (integers.largest(rows) * rows.shape[1]).bit_length()


def _packed(matrix: Matrix, limbs: int) -> Matrix:
    """The matrix with ``limbs`` columns for each of its own."""
    if matrix.dtype != object:
        return _widened(matrix, 1, limbs, len(matrix))
    data = b"".join(int(x).to_bytes(8 * limbs, "little", signed=True) for x in matrix.ravel())
    return np.frombuffer(data, "<i8").astype(np.int64).reshape(len(matrix), -1)


def _widened(table: Matrix, limbs: int, more: int, places: int) -> Matrix:
    """A packed matrix with ``more`` limbs in the place of ``limbs``, and with ``places`` rows."""
    numbers = table.reshape(-1, limbs)
    wide = np.zeros((places, table.shape[1] // limbs * more), dtype=np.int64)
    filled = wide.reshape(-1, more)[: len(numbers)]
    filled[:, :limbs], filled[:, limbs:] = numbers, numbers[:, -1:] >> 63
    return wide


def _unpacked(table: Matrix, limbs: int) -> Matrix:
    """The reverse of :func:`_packed`, in int64 if the entries fit."""
    numbers = table.reshape(-1, limbs)
    low = numbers[:, 0]
    is_long = (low >= integers.ROOM) | (low <= -integers.ROOM)
    for k in range(1, limbs):
        is_long |= numbers[:, k] != low >> 63
    entries = low.astype(object if is_long.any() else np.int64)
    data = numbers[is_long].astype("<i8").view(f"V{8 * limbs}").ravel().tolist()
    entries[is_long] = [int.from_bytes(x, "little", signed=True) for x in data]
    return entries.reshape(len(table), table.shape[1] // limbs)


def with_space(table: Matrix, count: int) -> Matrix:
    """The table with ``count`` rows. The new ones are 0, and take no memory until they are used."""
    longer = np.zeros((count, *table.shape[1:]), dtype=table.dtype)
    longer[: len(table)] = table
    return longer
