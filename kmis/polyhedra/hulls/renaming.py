"""Symmetries that only permute the variables.

A polyhedron is given here as homogeneous ``vectors``, with the constant first, that are known up to
adding rows of ``modulo``: its extreme generators and its lines, or its facets and its equations.
A permutation lists positions in such a vector, and keeps position 0.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kmis.errors import KmisError
from kmis.polyhedra.algebra import integers
from kmis.polyhedra.algebra.integers import Matrix, product
from kmis.polyhedra.algebra.names import resolve, unknown_variable
from kmis.polyhedra.hulls import symmetry
from kmis.polyhedra.hulls.orbits import Classes, components
from kmis.polyhedra.hulls.sorting import places_of_each
from kmis.polyhedra.hulls.symmetry import Indices
from kmis.polyhedra.oracles.budget import Budget


@dataclass(frozen=True)
class Group:
    """The ``order`` permutations that ``generators`` generate."""

    generators: list[Indices]
    order: int


def all_permutations(vectors: Matrix, modulo: Matrix) -> Group:
    """The permutations that keep the polyhedron, as the automorphisms of a graph.

    Each vector is joined to a node for each of its pairs (variable, value), and that node to the
    variable. The projections of the axes on ``modulo`` are such vectors too, of another colour.
    """
    import igraph

    width = vectors.shape[1]
    along = _projector(modulo)[0]
    table = np.vstack([_across(modulo)(vectors), along[integers.distinct(along)]])
    rows, columns = np.nonzero(table)
    if len(rows) > 5 * symmetry.MAX_SYMMETRY_EDGES:
        raise KmisError("the polyhedron is too large to find the permutations of its variables")
    values, shades = np.unique(table[rows, columns], return_inverse=True)
    pairs, pair_of = np.unique(columns * len(values) + shades, return_inverse=True)
    variables, pair_shades = np.divmod(pairs, max(len(values), 1))
    edges = np.column_stack(
        [
            np.concatenate([variables, width + len(pairs) + rows]),
            width + np.concatenate([np.arange(len(pairs)), pair_of]),
        ]
    )
    kinds = [2 + (i >= len(vectors)) for i in range(len(table))]
    colours = [0, *[1] * (width - 1), *(4 + pair_shades).tolist(), *kinds]
    graph = igraph.Graph(len(colours), edges.tolist())
    found = graph.automorphism_group(sh="fsm", color=colours)
    order = int(graph.count_automorphisms(sh="fsm", color=colours))
    return Group([np.array(image[:width]) for image in found], order)


def as_permutations(given: Iterable[Mapping[str, str]], names: Sequence[str]) -> list[Indices]:
    """The user's generators, each a mapping from variables to their images."""
    generators = list(given) if isinstance(given, Iterable) else [given]
    generators = [given] if isinstance(given, Mapping) else generators
    position, found = {name: j for j, name in enumerate(names, 1)}, []

    def place(name: str) -> int:
        if (known := name if name in position else resolve(str(name), names)) is None:
            raise KmisError(unknown_variable(str(name), names))
        return position[known]

    for number, mapping in enumerate(generators, 1):
        if not isinstance(mapping, Mapping):
            raise KmisError(
                f"generator {number} must map variables to variables, as in "
                f"{{'a': 'b', 'b': 'a'}}, and is {mapping!r}"
            )
        found.append(np.arange(len(names) + 1))
        found[-1][list(map(place, mapping))] = list(map(place, mapping.values()))
        if (hits := np.bincount(found[-1])).max() > 1:
            twice = names[int(hits.argmax()) - 1]
            raise KmisError(f"generator {number} is no permutation: two variables go to {twice}")
    return found


def checked_group(
    generators: list[Indices], vectors: Matrix, modulo: Matrix, budget: Budget
) -> Group:
    """The group of these permutations, each of which must keep the polyhedron."""
    moves, across = moves_under(generators, vectors, modulo), _across(modulo)
    for number, (permutation, move) in enumerate(zip(generators, moves, strict=True), 1):
        if (move < 0).any() or across(modulo[:, permutation]).any():
            raise KmisError(
                f"generator {number} is no symmetry: it does not map the polyhedron onto itself"
            )
    return Group(generators, _order(generators, budget))


def moves_under(permutations: list[Indices], vectors: Matrix, modulo: Matrix) -> list[Indices]:
    """For each permutation, the position of each vector's image; −1 where it is not listed."""
    if not permutations:
        return []
    blocks = integers.blocks(max(len(vectors), 1), 16 * vectors.shape[1], vectors)
    across = _across(modulo)
    forms = np.vstack([_in_few_bytes(across(vectors[block])) for block in blocks])
    return list(places_of_each(forms, (forms.take(x, axis=1) for x in permutations)))


def _in_few_bytes(vectors: Matrix) -> Matrix:
    """Most of the time for a long list goes into moving it, and its entries are mostly small."""
    return vectors.astype(np.int16) if integers.largest(vectors) < 2**15 else vectors


def regrouped(classes: Classes, vectors: Matrix, modulo: Matrix, group: Group) -> Classes:
    """The members of listed classes, written out as ``vectors``, in the orbits of ``group``.

    An orbit that has a member missing, as after a search that was stopped, is left out.
    """
    budget, own = Budget(math.inf), np.arange(len(vectors))
    moves = moves_under(group.generators, vectors, modulo)
    whole = np.ones(len(vectors), dtype=bool)
    while moves and (broken := whole & np.any([(x < 0) | ~whole[x] for x in moves], 0)).any():
        whole &= ~broken
    firsts = components(len(vectors), [np.where(whole, x, own) for x in moves], budget)
    return Classes.listed(classes.members, firsts, classes.tight[classes.labels]).where(whole)


def _projector(modulo: Matrix) -> tuple[Matrix, int]:
    """The orthogonal projection on the span of independent rows, and its denominator."""
    if not len(modulo):
        return modulo, 1
    numerators, denominator = integers.inverse(product(modulo, modulo.T))
    return product(modulo.T, product(numerators, modulo)), denominator


def _across(modulo: Matrix) -> Callable[[Matrix], Matrix]:
    """What makes coprime vectors orthogonal to ``modulo``: a form that permutations respect."""
    if not len(modulo):
        return lambda vectors: vectors
    along, denominator = _projector(modulo)
    rest = integers.narrowed(np.diag(integers.narrowed([denominator] * len(along))) - along)
    return lambda vectors: integers.primitive(product(vectors, rest))


def _order(generators: list[Indices], budget: Budget) -> int:
    """The order of a group of permutations, by Knuth's form of the Schreier–Sims method.

    ``inverses[k][j]`` undoes a member that fixes every position before k, and takes k to j.
    """
    size = len(generators[0]) if generators else 0
    identity = np.arange(size)
    inverses = [{k: identity} for k in range(size)]
    strong: list[list[Indices]] = [[] for _ in range(size)]

    def is_member(g: Indices) -> bool:
        while g[k := int((g != identity).argmax())] != k:
            if g[k] not in inverses[k]:
                return False
            g = inverses[k][g[k]][g]
        return True

    tasks = [(0, g, True) for g in generators]
    while tasks:
        budget.check()
        k, g, is_generator = tasks.pop()
        if is_generator:
            if not is_member(g):
                strong[k].append(g)
                tasks += [(k, g[np.argsort(t)], False) for t in inverses[k].values()]
        elif g[k] in inverses[k]:
            tasks.append((k + 1, inverses[k][g[k]][g], True))
        else:
            inverses[k][g[k]] = np.argsort(g)
            tasks += [(k, s[g], False) for s in strong[k]]
    return math.prod(map(len, inverses))
