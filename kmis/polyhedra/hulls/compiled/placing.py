"""Steps of the beneath-beyond method, in place; ``boundary.py`` explains the method.

Simplex s has the rows ``corners[s]``, the facet ``rays[s]``, and across the ridge that lacks its
i-th corner the simplex ``beside[s, i]``. ``home[p]`` is a simplex that row p lies beyond; the rows
of one home form a chain from ``first[s]`` through ``after``. ``chains`` holds ``home`` and
``after``.
"""

import numpy as np
from numba import types

from kmis.compiled.jit import entry, inlined
from kmis.compiled.lanes import short_loops
from kmis.polyhedra.hulls.compiled.arithmetic import (
    INT,
    LIST,
    TABLE,
    Integers,
    cross_all,
    evaluate,
)

_SMALL = types.int32[:, ::1]
#: The home of a row that is within the hull, of one on its boundary that is no corner, and of one
#: that has been placed.
INSIDE, TOUCHING, PLACED = -1, -2, -3
#: Why :func:`place` returned.
PAUSED, NEEDS_SPACE, NEEDS_LIMBS, NOT_POINTED = range(4)
#: The places in its counters: the rows done, the simplices in use, those made and those of them
#: that lay flat against a neighbour, and the operations.
DONE, COUNT, MADE, FLAT, WORK = range(5)
#: The marks of a simplex. The last three replace ``IN_USE`` during a step.
_FREE, IN_USE, _SEEN, _HIDDEN, _NEW = range(5)


@inlined
def _position(table: Integers, s: int, item: int) -> int:
    short_loops()
    found = 0
    for i in range(table.shape[1]):
        found += i * (table[s, i] == item)
    return found


@inlined
def _link(corners: Integers, beside: Integers, marks: Integers, old: int, slot: int) -> None:
    """Find the neighbours of the new simplex on a ridge of ``old``.

    Each is met by turning about a face of that ridge, through the simplices that the row sees.
    """
    short_loops()
    new = beside[old, slot]
    for j in range(corners.shape[1]):
        if j != slot and beside[new, j] < 0:
            here, kept, leaving = old, corners[old, slot], j
            while marks[beside[here, leaving]] != _NEW:
                there = beside[here, leaving]
                leaving = _position(corners, there, kept)
                here, kept = there, corners[there, _position(beside, there, here)]
            other = beside[here, leaving]
            beside[new, j], beside[other, _position(corners, here, kept)] = other, new


@inlined
def _replace(
    corners: Integers, beside: Integers, marks: Integers, pairs: Integers, made: Integers, row: int
) -> None:
    """Join ``row`` to the ridge of each pair (hidden simplex, seen simplex), as those ``made``."""
    short_loops()
    for i in range(len(made)):
        hidden, old, new = pairs[2 * i], pairs[2 * i + 1], made[i]
        slot = _position(beside, old, hidden)
        for j in range(corners.shape[1]):
            corners[new, j], beside[new, j] = corners[old, j], -1
        corners[new, slot], beside[new, slot], marks[new] = row, hidden, _NEW
        beside[hidden, _position(beside, hidden, old)] = beside[old, slot] = new
    for i in range(len(made)):
        _link(corners, beside, marks, pairs[2 * i + 1], _position(corners, made[i], row))


@inlined
def _some_positive(
    rays: Integers, rows: Integers, row: int, marks: Integers, values: Integers
) -> bool:
    for s in range(len(rays)):  # noqa: SIM110
        if marks[s] != _FREE and evaluate(rays, s, rows, row, values[s]) > 0:
            return True
    return False


@entry((TABLE, TABLE, TABLE, LIST, LIST, LIST, INT))
def find_homes(
    rays: Integers,
    rows: Integers,
    chains: Integers,
    first: Integers,
    among: Integers,
    homeless: Integers,
    limbs: int,
) -> int:
    """Give each row a home ``among`` these simplices, if it has one. Count the products taken."""
    home, after, tried, value = chains[0], chains[1], 0, np.empty(limbs, np.int64)
    for p in homeless:
        home[p] = INSIDE
        for s in among:
            tried += 1
            side = evaluate(rays, s, rows, p, value)
            if side < 0:
                home[p], after[p], first[s] = s, first[s], p
                break
            if side == 0:
                home[p] = TOUCHING
    return tried


@entry((TABLE, TABLE, TABLE, _SMALL, _SMALL, TABLE, TABLE, LIST, INT, INT))
def place(
    rows: Integers,
    rays: Integers,
    values: Integers,
    corners: Integers,
    beside: Integers,
    lists: Integers,
    chains: Integers,
    counters: Integers,
    room: int,
    until: int,
) -> int:
    """Place rows until the work reaches ``until``. A step that cannot be made changes nothing.

    ``lists`` has a row each for ``first``, the marks, the free simplices (from ``COUNT`` on), and
    the simplices that a step meets.
    """
    short_loops()
    first, marks, free, met = lists[0], lists[1], lists[2], lists[3]
    home, after, limbs = chains[0], chains[1], values.shape[1]
    orphans = np.empty(len(rows), np.int64)
    while counters[DONE] < len(rows) and counters[WORK] < until:
        p, count = counters[DONE], counters[COUNT]
        if home[p] < 0:
            counters[DONE] += 1
            continue
        # The simplices that the row sees fill ``met`` from the front, and their rim from the back.
        met[0], marks[home[p]], seen, rim, ridges, flat, i = home[p], _SEEN, 1, len(met), 0, 0, 0
        evaluate(rays, home[p], rows, p, values[home[p]])
        while i < seen:
            for s in beside[met[i]]:
                if marks[s] == IN_USE:
                    side = evaluate(rays, s, rows, p, values[s])
                    if side < 0:
                        marks[s], met[seen], seen = _SEEN, s, seen + 1
                    else:
                        marks[s], met[rim - 1], rim = _HIDDEN, s, rim - 1
                        flat += side == 0
                ridges += marks[s] == _HIDDEN
            i += 1
        outcome = NEEDS_SPACE if count + ridges > len(rays) else PAUSED
        if flat == len(met) - rim and not _some_positive(rays, rows, p, marks, values):
            outcome = NOT_POINTED
        pairs, made, at = np.empty(2 * ridges, np.int64), free[count : count + ridges], 0
        for old in met[:seen]:
            for s in beside[old]:
                if marks[s] == _HIDDEN:
                    pairs[at], pairs[at + 1], at = s, old, at + 2
        if outcome == PAUSED and not cross_all(rays, values, pairs, made, room):
            outcome = NEEDS_LIMBS
        if outcome == PAUSED:
            _replace(corners, beside, marks, pairs, made, p)
            n_orphans, home[p] = 0, PLACED
            for s in made:
                first[s], marks[s] = -1, IN_USE
            for old in met[:seen]:
                q = first[old]
                while q >= 0:
                    orphans[n_orphans], n_orphans, q = q, n_orphans + (q != p), after[q]
            tried = find_homes(rays, rows, chains, first, made, orphans[:n_orphans], limbs)
            count += ridges - seen
            for i in range(seen):
                free[count + i] = met[i]
            counters[DONE], counters[COUNT] = p + 1, count
            counters[MADE] += ridges
            counters[FLAT] += flat
            products = tried + seen + ridges * (2 + 4 * limbs)
            counters[WORK] += products * rays.shape[1] * limbs + 40 * ridges * corners.shape[1]
        for s in met[:seen]:
            marks[s] = _FREE if outcome == PAUSED else IN_USE
        for s in met[rim:]:
            marks[s] = IN_USE
        if outcome != PAUSED:
            return outcome
    return PAUSED
