"""The run ``causes``: Sections 4.1 and 4.2's test of GRASP, under other readings of the thesis.

Each reading changes one thing in the recipe or in an algorithm. The lists were fixed before the
run was made, and :mod:`kmis.experiments.study.diagnosis` reports every entry.
"""

import math
import zlib
from dataclasses import dataclass, replace
from functools import partial
from types import FunctionType
from typing import Any

import numpy as np

from kmis.experiments.batch import Task
from kmis.experiments.generators import random_instance
from kmis.experiments.random_suite import BANDS, SHAPES, RandomSpec
from kmis.experiments.study import measures
from kmis.experiments.study.protocol import Data, study_task, tuning_suites
from kmis.experiments.suites import Case
from kmis.instance import Instance
from kmis.run import Run
from kmis.solve import solve

#: The exact search only tells GRASP when it may stop, which changes none of GRASP's results.
SECONDS = {"search": 2.0}
RECIPES = ("redrawn", "middle", "tenths", "smallest", "largest")


@dataclass(frozen=True)
class Reading:
    """A GRASP. ``thresholds`` are those of the 80% rule in the long run and in the short one."""

    seed: int = 0
    reactive: str = "corrected"
    every_step: bool = False
    search: str = "first"
    relinking: bool = True
    thresholds: tuple[float, float] = (0.0, 0.8)


READINGS = {
    "ours": Reading(),
    "seed": Reading(seed=1),
    "printed": Reading(reactive="printed"),
    "steps": Reading(every_step=True),
    "printed_steps": Reading(reactive="printed", every_step=True),
    "best_swap": Reading(search="best"),
    "no_search": Reading(search="none"),
    "no_relinking": Reading(relinking=False),
    "threshold": Reading(thresholds=(0.8, 0.0)),
}


def tasks(data: Data = None) -> list[Task]:
    """Every reading of the algorithms on the tuning set, then ours on every other recipe."""
    random, *listening = tuning_suites(data)
    work = [study_task("algorithms", case, algorithms, True) for case in random]
    work += [study_task("algorithms", c, algorithms, False) for each in listening for c in each]
    for name in RECIPES:
        cases = [replace(case, build=partial(other_recipe, case, name)) for case in random]
        work += [study_task("recipes", case, recipe, variant=name) for case in cases]
    return work


def other_recipe(case: Case, name: str) -> Instance:
    """A random instance of the case's graph and class, drawn as ``name`` reads the recipe."""
    graph, group, replicate = (case.columns[x] for x in ("graph", "group", "replicate"))
    n, m = map(int, case.columns["shape"].split("x"))
    seed = zlib.crc32(f"{name} {case.name}".encode())
    if name in ("smallest", "largest"):
        n, m = (min if name == "smallest" else max)(SHAPES[graph])
    if name not in ("middle", "tenths"):
        return RandomSpec(graph, n, m, group, replicate, seed).build()
    rng = np.random.default_rng(seed)
    density, share = (
        sum(BANDS[band]) // 2
        if name == "middle"
        else int(rng.integers(*BANDS[band], endpoint=True))
        for band in group
    )
    model = case.columns["model"]
    return random_instance(n, m, density / 10, k=share * n // 10, seed=seed, model=model)


def recipe(case: Case) -> measures.Row:
    """Our greedy and our GRASP."""
    instance = case.build()
    row = _known(instance)
    return row | _grasp(instance, "ours", row["bound"])


def algorithms(case: Case, to_the_end: bool) -> measures.Row:
    """Each greedy and each GRASP. ``to_the_end`` adds the last iteration that ties the best."""
    from kmis.experiments.study.other_steps import greedy_value

    instance = case.build()
    row, holds = _known(instance), instance.matrix.toarray().astype(bool)
    places = np.arange(instance.n_subsets)
    row["greedy_last"] = greedy_value(holds, row["k"], places)
    row["greedy_largest"] = greedy_value(holds, row["k"], instance.subset_sizes)
    row["greedy_extra"] = greedy_value(holds, row["k"] + 1, -places)
    for name in READINGS:
        row |= _grasp(instance, name, row["bound"])
    if to_the_end:
        found = values(instance, Reading(), measures.LONG_RUN, 0.0, instance.n_elements + 1)
        row["last_tie"] = len(found) - int(np.argmax(found[::-1]))
    return row


def values(
    instance: Instance, reading: Reading, iterations: int, threshold: float, enough: int
) -> list[int]:
    """The value that each iteration ends with, up to the first that reaches ``enough``."""
    from kmis.experiments.study.other_steps import EveryStep, best_swaps
    from kmis.heuristics.grasp import Settings, iterate
    from kmis.heuristics.grasp_memory import Reactive

    k, steps = instance.resolve_k(), dict[str, Any]()
    odds = Reactive(reading.reactive)
    if reading.every_step:
        odds = EveryStep(reading.reactive, instance, k)
        steps["construct"] = odds.construct
    if reading.search == "best":
        holds = instance.matrix.toarray().astype(bool)
        steps["improve"] = lambda *given: best_swaps(holds, given[3], given[4])
    phases = reading.search != "none", reading.relinking, threshold
    settings = Settings(iterations, None, reading.reactive, *phases)
    run, found = Run(instance, k, math.inf, reading.seed, 1), []
    # A copy of GRASP's own loop that calls the other steps, so that nothing else can differ.
    loop = FunctionType(iterate.__code__, iterate.__globals__ | steps)
    for step in loop(run, settings, odds, run.stop):
        found.append(step.relinked)
        if step.best >= enough:
            break
    return found


def grasp_value(instance: Instance, reading: Reading, bound: int) -> int:
    """The value after the usual 500 iterations, which a valid ``bound`` only brings sooner."""
    return max(values(instance, reading, 500, reading.thresholds[1], bound))


def _known(instance: Instance) -> measures.Row:
    exact = solve(instance, time_limit=SECONDS["search"], threads=1)
    greedy = solve(instance, method="greedy", time_limit=None).value
    return {"k": instance.k, "best": exact.value, "bound": exact.bound, "greedy": greedy}


def _grasp(instance: Instance, name: str, bound: int) -> measures.Row:
    reading = READINGS[name]
    long = values(instance, reading, measures.LONG_RUN, reading.thresholds[0], bound)
    short = grasp_value(instance, reading, bound)
    return {f"{name}_iteration": int(np.argmax(long)) + 1, f"{name}_value": short}
