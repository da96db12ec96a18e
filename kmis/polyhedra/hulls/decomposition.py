"""Adjacency decomposition: one facet of each orbit is visited, and turned about its ridges.

The facets of a polytope are connected through their ridges, so this meets every orbit. The ridges
of a facet are its own facets, found in the same way under its stabiliser, or directly if that is
quick. The facets with the fewest points go first, since the last and hardest can often be spared.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix, product
from kmis.polyhedra.hulls.cone import Cone
from kmis.polyhedra.hulls.direct import Direct
from kmis.polyhedra.hulls.faces import Face, strictly_inside
from kmis.polyhedra.hulls.orbits import (
    Classes,
    Orbit,
    Register,
    as_classes,
    labels_by_zeros,
    orbit_labels,
    orbit_of,
    split,
)

#: The operations that a visit to one facet takes, at the least.
_VISIT = 2_000_000
#: A facet is visited after all if sparing it takes a cone of more rays than this for each point.
_RAYS_FOR_A_POINT = 64


def patience(order: int) -> float:
    """The operations that the direct method is given, under a group of this order.

    A decomposition saves at most a factor of the order, and pays for each face that it visits. So
    the smaller the group, the longer we wait. The figures are tuned on the gallery's polytopes.
    """
    return math.inf if order == 1 else 2e7 + 1e11 / min(order, 10**9) ** 1.5


def _ends_directly(method: Cone | Direct, face: Face) -> bool:
    """Run the direct method, for longer if its rays promise many classes, each of them a visit."""
    allowance = base = patience(face.order)
    while not method.advance(face.budget, allowance):
        longer = base + min(_VISIT * method.count // face.order, 100 * base)
        if not allowance <= method.work < longer:
            return False
        allowance = longer
    return True


@dataclass(order=True)
class _Visit:
    """An orbit whose neighbours are not all known. Its search can be put aside and resumed."""

    n_points: int
    serial: int
    orbit: Orbit = field(compare=False)
    neighbours: Iterator[Matrix] = field(compare=False)


def classes_of(face: Face, direct: Direct, counted: Matrix) -> Iterator[Classes]:
    """Every orbit of facets, as soon as it is known, with the ``counted`` rows on its facets."""
    if _ends_directly(direct, face):
        yield split(direct, face, counted)
    else:
        yield from (as_classes(orbit, face, counted) for orbit in decompose(face, direct))


def decompose(face: Face, cone: Cone | Direct) -> Iterator[Orbit]:
    """The orbits by adjacency, starting from any facets that ``cone`` has come upon."""
    register, serials = Register(face), itertools.count()
    waiting: list[_Visit] = []
    visited: list[Matrix] = []

    def enter(facets: Matrix) -> Iterator[Orbit]:
        for orbit in register.new_among(facets):
            n_points = len(face.tight(orbit.members[0]))
            heapq.heappush(
                waiting, _Visit(n_points, next(serials), orbit, _neighbours(face, orbit))
            )
            yield orbit

    yield from enter(_first_facet(face)[None])
    yield from enter(next(settled(cone.rays, face))[:100])
    tested = -1
    while waiting:
        visit = waiting[0]
        if len(visited) > tested:
            tested = len(visited)
            if _nothing_is_hidden(face, visited, waiting):
                return
        if (facets := next(visit.neighbours, None)) is None:
            visited.append(heapq.heappop(waiting).orbit.members[0])
        else:
            yield from enter(facets)


def settled(rays: Matrix, face: Face) -> Iterator[Matrix]:
    """Blocks of those rays of a cone on the way that are facets of the face already."""
    for block in integers.blocks(len(rays), face.rows.size, rays):
        face.budget.check()
        yield rays[block][(product(rays[block], face.rows.T) >= 0).all(axis=1)]


def _neighbours(face: Face, orbit: Orbit) -> Iterator[Matrix]:
    """Blocks of the facets beside the orbit's first: at least one for each orbit of its ridges."""
    facet = orbit.members[0]
    inner, column = face.below(facet, orbit.size)
    cone = Cone(inner.rows)
    if _ends_directly(cone, inner):
        ridges = cone.rays
        if len(ridges) * len(face.rows) > 100_000 or len(orbit.members) < orbit.size:
            ridges = ridges[np.unique(labels_by_zeros(cone, inner.permutations, face.budget))]
        blocks = (ridges[b] for b in integers.blocks(len(ridges), face.rows.size // 4, ridges))
    else:
        blocks = (found.members[:1] for found in decompose(inner, cone))
    for block in blocks:
        face.budget.check()
        yield _turned(face.rows, facet, np.insert(block, column, 0, axis=1))


def _turned(rows: Matrix, valid: Matrix, axes: Matrix) -> Matrix:
    """For each axis r, the r + λ·``valid`` with the least λ that no row off ``valid`` violates.

    This is Newton's method on a ratio: pass through the most violated row, until there is none.
    """
    heights = product(rows, valid)
    rows, heights = rows[heights > 0], heights[heights > 0]
    finished = []
    values = product(axes, rows.T)
    while len(axes):
        worst = values.argmin(axis=1)
        axes = integers.combined(heights[worst], axes, values.min(axis=1), valid[None])
        values = product(axes, rows.T)
        violated = values.min(axis=1) < 0
        finished.append(axes[~violated])
        axes, values = axes[violated], values[violated]
    return np.vstack(finished)


def _first_facet(face: Face) -> Matrix:
    """Turn a valid inequality about its tight points until they span a hyperplane."""
    valid = np.asarray(strictly_inside(face.rows, face.budget))
    while len(free := integers.null_space(face.rows[face.tight(valid)])) > 1:
        face.budget.check()
        axis = next(
            row for row in free[::-1] if len(integers.basic_rows(np.vstack([valid, row]))) > 1
        )
        valid = _turned(face.rows, valid, axis[None])[0]
    return valid


def _allowance(count: int, n_points: int, size: int) -> float:
    """The operations worth spending on ``count`` facets' vertices, to spare one of ``n_points``."""
    return 2e3 * n_points**2 if n_points >= 2 * size and count <= min(n_points, 10 * size) else 0


def _nothing_is_hidden(face: Face, visited: list[Matrix], waiting: list[_Visit]) -> bool:
    """Whether the known facets are sure to be all, though those ``waiting`` were not visited.

    Let Q be the polytope of the known facets. It agrees with the true one on each visited facet, so
    a false vertex of Q lies on waiting facets alone. If they are too few to meet in a vertex there
    is none, which is Balinski's criterion. Otherwise we list the vertices of the waiting facets'
    own polyhedron, if that is quick: each must be a true point, or not strictly inside some visited
    facet. The last test needs no visited facet: true points alone then make Q the true polytope.
    """
    size, budget, n_points = face.rows.shape[1], face.budget, waiting[0].n_points
    if len(waiting) > 10 * size:
        return False
    count = sum(visit.orbit.size for visit in waiting)
    if count < size - 1:
        return bool(visited)
    allowance = _allowance(count, n_points, size)
    if not allowance or (not visited and 4 * count > n_points):
        return False
    facets = np.vstack([orbit_of(visit.orbit.members[0], face.action, budget) for visit in waiting])
    lines = integers.null_space(facets)
    if len(lines) > 1:
        return bool(visited)
    if len(lines):
        rays = np.vstack([lines, -lines])
    else:
        cone = Cone(integers.in_order(facets), _RAYS_FOR_A_POINT * n_points)
        if not cone.advance(budget, allowance):
            return False
        rays = cone.rays
    labels = orbit_labels(rays, np.hstack(face.maps or [face.action]), budget)
    points = set(integers.keys(integers.primitive(face.rows)))
    known = np.vstack([facets[:0], *visited])
    cleared = np.array([key in points for key in integers.keys(rays)], dtype=bool)
    for block in integers.blocks(len(rays), len(known), rays):
        budget.check()
        cleared[block] |= (product(rays[block], known.T) <= 0).any(axis=1)
    return bool(np.isin(labels, labels[cleared]).all())
