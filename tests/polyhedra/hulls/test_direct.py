"""The direct methods on inputs large enough for all their parts, and the tools for large lists."""

import contextlib
import json
import math
import random
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from benchmarks import _polyhedra as generated
from kmis.errors import KmisError
from kmis.polyhedra import Polytope, hull
from kmis.polyhedra.algebra import integers
from kmis.polyhedra.formats.tables import coordinate_texts, table_text
from kmis.polyhedra.hulls import cone, limbs
from kmis.polyhedra.hulls.boundary import Boundary
from kmis.polyhedra.hulls.direct import Direct
from kmis.polyhedra.hulls.sorting import ordering, places
from kmis.polyhedra.hulls.threads import using_threads
from kmis.polyhedra.hulls.vertices import by_value
from kmis.polyhedra.oracles.budget import Budget, OutOfTime
from tests.polyhedra.hulls.peers import lrs


def by_steps(rows, threads=1):
    limbs.compiled(Budget(600))
    method = cone.Cone(integers.in_order(integers.narrowed(rows)))
    with using_threads(threads):
        while not method.advance(Budget(60), method.work + 300_000):
            pass
    return method


def as_set(rays):
    assert len(found := set(map(tuple, rays.tolist()))) == len(rays)
    return found


@pytest.mark.parametrize(
    "rows",
    [
        generated.zero_one(90, 7),
        generated.knapsack(8),
        generated.in_cube(150, 4),
        generated.cyclic(16, 7),
        generated.as_points(np.random.default_rng(0).integers(0, 5, (300, 4))),
    ],
)
def test_both_methods_agree_with_lrs(rows, monkeypatch):
    expected = {tuple(row) for row in lrs(rows, "V")}
    table = integers.narrowed(rows)
    monkeypatch.setattr("kmis.polyhedra.hulls.boundary.most_flat", lambda size: 1)
    placing = Boundary(table, Budget(600))
    assert placing.advance(Budget(60), math.inf)
    found = placing.finished()
    assert as_set(found.rays) == as_set(by_steps(rows).rays) == expected
    tight = integers.product(found.rays, table.T) == 0
    assert (found.sums(np.arange(len(rows))) == tight @ np.arange(len(rows))).all()
    alone = [tight[tight[:, i]].all(axis=0).sum() == 1 for i in range(len(rows))]
    assert found.extreme(Budget(60)).tolist() == alone


def test_degenerate_steps_on_threads(monkeypatch):
    """The relaxation of a bipartite graph has the stable sets as its vertices: 1,234 for 4 × 4."""
    monkeypatch.setattr(cone, "_SHORT_STEP", 20_000)
    monkeypatch.setattr(cone, "SLICE", 20_000)
    rows = generated.stable_set_relaxation(nx.grid_2d_graph(4, 4))
    one, three = by_steps(rows), by_steps(rows, threads=3)
    assert len(as_set(one.rays)) == 1_234 and (one.rays[:, 0] == 1).all()
    assert np.array_equal(one.rays, three.rays) and one.work == three.work


@pytest.mark.parametrize("bits", [*range(8, 70, 3), 127, 128, 250, 700])
def test_numbers_of_every_length_stay_exact(bits, monkeypatch):
    rng = random.Random(bits)
    ends = [2**bits - 1, -(2**bits), 3 << bits // 2]
    rows = generated.as_points(
        [rng.choice([*ends, rng.randint(-(2**bits), 2**bits)]) for _ in range(3)] for _ in range(14)
    )
    found, placing = as_set(by_steps(rows).rays), Boundary(integers.narrowed(rows), Budget(600))
    assert found == {tuple(row) for row in lrs(rows, "V")}
    if placing.advance(Budget(60), math.inf):
        assert as_set(placing.rays) == found
    else:
        assert bits > 200


@pytest.mark.parametrize("top", [1, 1000, 2**61, 10**30])
def test_sorting_and_finding_rows(top):
    rng = random.Random(top)
    values = [top, -top, top - 1, 0, *(rng.randint(-top, top) for _ in range(3))]
    rows = [[rng.choice(values) for _ in range(5)] for _ in range(400)]
    table = integers.narrowed(rows)
    assert table[ordering(table.T)].tolist() == sorted(rows)
    for row, place in zip(rows, places(table[:200], table).tolist(), strict=True):
        assert rows[place] == row if place >= 0 else row not in rows[:200]
    table[:, 0] = abs(table[:, 0]) + 1
    points = [[Fraction(x, row[0]) for x in row[1:]] for row in table.tolist()]
    assert [points[i] for i in by_value(table)] == sorted(points)
    assert list(zip(*coordinate_texts(table), strict=True)) == [tuple(map(str, x)) for x in points]


@pytest.mark.parametrize("names", [["a", "b", "c"], ['say "x"', "é\\n", "x[1,2]"]])
def test_the_bulk_text_is_that_of_the_objects(names):
    found = hull(
        Polytope([row[1:] for row in generated.in_cube(30, 3)] + [[-(10**20)] * 3], names),
        symmetry=False,
    )
    texts = [str(one.inequality) for one in found.classes]
    assert [line[18:] for line in str(found).splitlines()[4:]] == texts
    for entry, one, text in zip(
        json.loads(found.to_json())["classes"], found.classes, texts, strict=True
    ):
        assert (entry["inequality"], entry["bound"]) == (text, one.inequality.bound)
        assert entry["coefficients"] == one.inequality.coefficients


def test_a_small_hull_does_not_wait_for_numba():
    code = """
import sys
from kmis.polyhedra import gallery, hull, vertex_classes
print(hull(gallery.tours(6)).n_facets, vertex_classes(gallery.cuts(5).relaxation()).n_vertices)
print("numba" in sys.modules)
"""
    pytest.importorskip("igraph")
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == ["100", "32", "False"]


@pytest.mark.parametrize("seed", range(6))
def test_adjacency_among_very_many_rays_is_that_of_a_plain_search(seed):
    """Copies of one ray make the search for a third so long that ranks are taken instead."""
    rows = generated.knapsack(7) if seed % 2 else generated.zero_one(40 + seed, 6)
    method, loops = by_steps(rows), limbs.compiled(Budget(600))
    zeros, need = method._zeros[: method.count], len(rows[0]) - 2
    signs = np.random.default_rng(seed).choice([-1, 1], method.count)
    expected = cone._edges_in_numpy(zeros.T, signs, need, Budget(60))
    copied = int(np.argmax(np.bitwise_count(zeros).sum(axis=1)))
    zeros = np.vstack([zeros, np.repeat(zeros[copied : copied + 1], 20_000, axis=0)])
    signs = np.append(signs, np.zeros(20_000, dtype=np.int64))
    queries, residues = np.flatnonzero(signs < 0), method._residues(loops)
    pairs = loops.adjacency.edges(zeros, zeros.shape[1], signs, queries, residues, 10**12)[0]
    found, wanted = (
        {p for p in as_set(x.reshape(-1, 2)) if copied not in p} for x in (pairs, expected)
    )
    assert found == wanted and len(found) > 20


@pytest.mark.parametrize("threads", [0, -1, 1.5, "two"])
def test_threads_are_a_positive_whole_number(threads):
    with pytest.raises(KmisError, match="threads must be"):
        hull([(0,), (1,)], symmetry=False, threads=threads)


@pytest.mark.parametrize("seed", range(4))
def test_a_step_that_ran_out_of_time_is_resumed(seed, monkeypatch):
    """The time may run out between any two pieces, while the cone holds half a step."""
    rows, rng, budget = generated.on_sphere(60, 6), random.Random(seed), Budget(600)
    limbs.compiled(budget)

    def sometimes_late():
        if rng.random() < 0.05:
            raise OutOfTime("late")

    method, budget.on_check = cone.Cone(integers.in_order(np.array(rows))), sometimes_late
    with using_threads(3):
        while method.done < len(rows):
            monkeypatch.setattr(cone, "_SHORT_STEP", rng.choice([10_000, 1_000_000]))
            with contextlib.suppress(OutOfTime):
                method.advance(budget, method.work + 300_000)
    assert as_set(method.rays) == {tuple(row) for row in lrs(rows, "V")}


def test_a_search_that_ctrl_c_tore_apart_is_not_resumed(monkeypatch):
    rows, budget = generated.on_sphere(30, 4), Budget(600)
    direct = Direct(integers.in_order(np.array(rows)))

    def torn(method, *_):
        method.done = len(method.rows)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(cone.Cone, "advance", torn)
        direct.advance(budget)
    assert direct.advance(budget)
    assert as_set(direct.rays) == {tuple(row) for row in lrs(rows, "V")}


@pytest.mark.parametrize("size", [2, 3, 5, 12])
def test_a_new_ray_is_divided_by_the_common_factor_of_long_entries(size):
    rng, loops = random.Random(size), limbs.compiled(Budget(600))

    def number(bits):
        length = rng.randint(1, bits)
        return rng.choice([rng.getrandbits(length) + 1, 2**length - 1, 2 ** (length - 1)])

    for _ in range(2_000):
        factor = number(most := 64 * size - 12)
        spare = most - factor.bit_length() + 1
        ray = [rng.choice([-1, 1, j == 0]) * factor * number(spare) for j in range(4)]
        table = limbs._packed(np.array([ray, [0] * 4, [0] * 4], dtype=object), size)
        values = limbs._packed(np.array([[1], [-1]]), size)
        assert loops.arithmetic.cross_all(table, values, np.arange(2), np.array([2]), 64 * size - 4)
        assert limbs._unpacked(table[2:], size).tolist() == [[x // math.gcd(*ray) for x in ray]]


def test_one_long_entry_late_in_a_packed_table():
    rays = np.arange(60_000).reshape(-1, 3).astype(object) - 2**62 + 1
    for last in (0, -(2**62), 2**62, 2**70):
        rays[-1, -1] = last
        found = limbs.Packed(np.eye(3, dtype=np.int64), rays, len(rays)).matrix(slice(None))
        assert found.tolist() == rays.tolist() and (found.dtype == object) == bool(last)


@pytest.mark.parametrize("top", [1, 30, 10**6, 10**30])
def test_the_text_of_a_table(top):
    rng = random.Random(top)
    rows = [[rng.randint(-top, top) for _ in range(4)] for _ in range(100)]
    assert table_text(integers.narrowed(rows)) == "\n".join(" ".join(map(str, x)) for x in rows)


def test_a_long_product_is_exact():
    rng = np.random.default_rng(0)
    left, right = rng.integers(-(10**7), 10**7, (10_000, 5)), rng.integers(-(10**7), 10**7, (5, 4))
    assert np.array_equal(integers.product(left, right), left @ right)
