"""The instances of Chapter 4 of Bogue (2014) as named suites, and samples of them."""

import hashlib
import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from kmis.errors import KmisError, unknown, whole_number
from kmis.experiments.lastfm import ORIGINAL_GRAPHS, draw_bands, read_lastfm, stand_in
from kmis.experiments.random_suite import CLASSES, REPLICATES, SHAPES, RandomSpec, random_specs
from kmis.instance import Instance

__all__ = ["Case", "stratified_sample", "suite"]

SUITES = ("random", "lastfm", "tuning")
LASTFM_K = range(2, 8)
#: The tuning set is drawn afresh, so that nothing is tuned on the instances that judge it.
_TUNING_SEED = 330


@dataclass(frozen=True)
class Case:
    """An instance that has not been built yet.

    Attributes:
        name: Its name, which no other case of a batch may share.
        build: Returns the instance, the same one every time.
        columns: What a table of results should say about it.
    """

    name: str
    build: Callable[[], Instance] = field(repr=False)
    columns: Mapping[str, Any] = field(default_factory=dict)


def suite(
    name: str, *, sample: int | None = None, seed: int = 0, data: str | Path | None = None
) -> list[Case]:
    """The cases of a suite, each with its own k.

    Args:
        name: ``random`` (1,440 cases), ``lastfm`` (360) or ``tuning`` (270 and 60 more).
        sample: Keep only this many, as :func:`stratified_sample` chooses them.
        seed: Picks the sample. The instances themselves never change.
        data: Real Last.fm data to draw from, in place of the synthetic stand-in.

    >>> [case.name for case in suite("random")[:2]]
    ['Gb-50x50-Cbb-0', 'Gb-50x50-Cbb-1']
    """
    if name not in SUITES:
        raise unknown("suite", name, SUITES)
    if name == "random":
        if data:
            raise KmisError("the random suite uses no data; Last.fm data is for lastfm and tuning")
        cases = [_random_case(spec) for spec in random_specs()]
    else:
        whole = read_lastfm(data) if data else None
        cases = _lastfm_cases(whole) if name == "lastfm" else _tuning_cases(whole)
    return cases if sample is None else stratified_sample(cases, sample, seed=seed)


def fresh_suite(name: str, copy: int, data: str | Path | None = None) -> list[Case]:
    """Another draw of a suite. The copies, counted from 0, share no seed with it or each other."""
    seed = 1000 * (1 + SUITES.index(name)) + copy
    if name == "random":
        return [_random_case(spec) for spec in random_specs(seed)]
    whole = read_lastfm(data) if data else None
    return _lastfm_cases(whole, f"-s{seed}") if name == "lastfm" else _tuning_cases(whole, seed)


def stratified_sample(cases: Sequence[Case], size: int, *, seed: int = 0) -> list[Case]:
    """``size`` of the cases, in their order, spread evenly over the (graph, group) strata.

    Within a stratum the sizes of instance take turns. With one seed, a smaller sample is part
    of every larger one, so a batch can be extended.
    """
    if whole_number("the sample size", size, least=1) > len(cases):
        raise KmisError(f"a sample of {size:,} is more than the {len(cases):,} instances there are")
    whole_number("seed", seed)

    def in_turns(members: Iterable[Case], levels: Sequence[str], path: str) -> list[Case]:
        """Shuffle the groups of the first level, then deal one case from each in turn."""
        if not levels:
            return sorted(members, key=lambda case: _seed(f"{seed} {case.name}"))
        groups: dict[Hashable, list[Case]] = defaultdict(list)
        for case in members:
            groups[tuple(case.columns.get(column) for column in levels[0].split())].append(case)
        order = sorted(groups, key=lambda group: _seed(f"{path} {group}"))
        piles = [in_turns(groups[group], levels[1:], f"{path} {group}") for group in order]
        return [case for turn in itertools.zip_longest(*piles) for case in turn if case]

    dealt = in_turns(cases, ["graph group", "shape bands"], str(seed))
    chosen = {case.name for case in dealt[:size]}
    return [case for case in cases if case.name in chosen]


def _random_case(spec: RandomSpec) -> Case:
    columns = {
        "family": "random",
        "graph": spec.graph,
        "group": spec.group,
        "shape": f"{spec.n_subsets}x{spec.n_elements}",
        "model": "gilbert" if spec.replicate % 2 else "erdos-renyi",
        "replicate": spec.replicate,
    }
    return Case(spec.name, spec.build, columns)


def _lastfm_cases(whole: Instance | None, suffix: str = "") -> list[Case]:
    grid = itertools.product(ORIGINAL_GRAPHS, range(REPLICATES), LASTFM_K)
    return [_lastfm_case(whole, *point, suffix) for point in grid]


def _tuning_cases(whole: Instance | None, seed: int = _TUNING_SEED) -> list[Case]:
    """The thesis gives only the counts, 270 and 60. Here shapes, and values of k, take turns."""
    cases = []
    for graph, shapes in SHAPES.items():
        grid = itertools.product(CLASSES, range(REPLICATES))
        for (group, replicate), shape in zip(grid, itertools.cycle(shapes)):
            cases.append(_random_case(RandomSpec(graph, *shape, group, replicate, seed)))
    draws = itertools.product(ORIGINAL_GRAPHS, range(REPLICATES))
    for (bands, replicate), k in zip(draws, itertools.cycle(LASTFM_K)):
        cases.append(_lastfm_case(whole, bands, replicate, k, f"-s{seed}"))
    return cases


def _lastfm_case(
    whole: Instance | None, bands: int, replicate: int, k: int, suffix: str = ""
) -> Case:
    """The six values of k share one graph, as in the thesis."""
    prefix = "standin" if whole is None else f"lastfm{whole.name[-2:]}"
    name = f"{prefix}-{bands}-{replicate}{suffix}-k{k}"
    columns = {
        "family": "lastfm",
        "source": "synthetic stand-in" if whole is None else whole.name,
        "graph": "Last.fm",
        "group": f"k{k}",
        "bands": bands,
        "replicate": replicate,
    }
    seed = _seed(f"{bands}-{replicate}{suffix}")
    return Case(name, partial(_draw, whole, bands, k, seed, name), columns)


def _draw(whole: Instance | None, bands: int, k: int, seed: int, name: str) -> Instance:
    return replace(draw_bands(whole or stand_in(), bands, k=k, seed=seed), name=name)


def _seed(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())
