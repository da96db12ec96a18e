"""The integer-programming runs, which are limited and measured in processor time.

Other work on the machine therefore slows them without distorting them. Each run spends its hours
on the claims that its docstring names, and its rows have the columns of the run ``ilp``. A run is
made in rounds, each of which takes one more instance of every class.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from kmis.experiments.batch import Task
from kmis.experiments.study import measures
from kmis.experiments.study.protocol import (
    CURVE_K,
    MODELS,
    VARIANTS,
    Data,
    final_options,
    in_rounds,
    main_suites,
    study_task,
    tuning_suites,
    with_k,
)
from kmis.experiments.study.thesis import BRANCHING
from kmis.experiments.suites import Case, fresh_suite

#: Processor seconds for one solve. 300 and 1,800 are the thesis's own limits.
SECONDS: dict[str, dict[str, float]] = {
    "branching": {"tuning": 20},
    "rules": {"rules": 20},
    "formulations": {"formulations": 20},
    "final": {"final": 20},
    "listening": {"final": 300, "curve": 20},
    "stand-in": {"final": 1800, "curve": 20},
    "stand-in-large": {"final": 1800},
    "stand-in-rules": {"rules": 120},
    "starts-fresh": {"fresh": 300},
    "meb-l-fresh": {"fresh": 300},
    "ab-fresh": {"fresh": 1800},
}
#: A solve counts as hung only after this many times its limit on the wall clock.
WALL_FACTOR = 20
#: For each model, its three branching rules.
RULES = {model: [f"{model} {rule}" for rule in BRANCHING] for model in MODELS}
ALL_RULES = [name for names in RULES.values() for name in names]
FORMULATIONS = ["edge", "meb-l", "meb-v"]
STARTS = ["edge", "edge, greedy start"]
#: The races that one tuning set is too small to settle: their variants, and the further copies of
#: that set, which no other run uses. The sizes were fixed before the runs were made.
FRESH = {
    "starts-fresh": (STARTS, range(10, 13)),
    "meb-l-fresh": (["edge", "meb-l"], range(13, 15)),
}

#: Tasks, each with its round, counted from 0.
Rounds = Iterator[tuple[int, Task]]


def tasks(name: str, data: Data = None, rounds: int | None = None) -> list[Task]:
    """The tasks of a run, or of its first ``rounds``."""
    return first(RUNS[name](SECONDS[name], data), rounds)


def first(work: Iterable[tuple[int, Task]], rounds: int | None) -> list[Task]:
    """The tasks round by round, so that a run stopped early is a balanced sample."""
    ordered = sorted(work, key=lambda pair: pair[0])
    return [task for number, task in ordered if rounds is None or number < rounds]


def numbered(cases: list[Case], instances: int) -> Iterator[tuple[int, Case]]:
    """Up to ``instances`` cases of each class, each with its round."""
    return ((round(place * instances), case) for place, case in in_rounds(cases, instances))


def _solve(part: str, case: Case, variant: str, options: dict[str, Any], seconds: float) -> Task:
    arguments = options, seconds, time.process_time
    return study_task(part, case, measures.integer_program, *arguments, variant=variant)


def _variants(
    part: str, cases: list[Case], instances: int, names: Iterable[str], seconds: dict[str, float]
) -> Rounds:
    for number, case in numbered(cases, instances):
        for name in names:
            yield number, _solve(part, case, name, VARIANTS[name], seconds[part])


def _models(part: str, cases: list[Case], instances: int, seconds: dict[str, float]) -> Rounds:
    for number, case in numbered(cases, instances):
        for model in MODELS:
            yield number, _solve(part, case, model, final_options(case, model), seconds[part])


def _curves(cases: list[Case], graphs: int, seconds: dict[str, float]) -> Rounds:
    """Figure 4.12 on the first graphs of 50 bands."""
    for case in [case for case in _of(cases, "k2") if case.columns["bands"] == 50][:graphs]:
        for k in CURVE_K:
            yield from _models("curve", [with_k(case, k)], 1, seconds)


def _of(cases: list[Case], *groups: str) -> list[Case]:
    return [case for case in cases if case.columns["group"] in groups]


def _branching(seconds: dict[str, float], data: Data) -> Rounds:
    """Tables 4.6 and 4.7, Figures 4.5 to 4.10 and the two starts: ten instances a class."""
    random, _, *real = tuning_suites(data)
    names = [name for name in VARIANTS if not name.startswith("meb")]
    for cases in (random, *real):
        yield from _variants("tuning", cases, 10, names, seconds)


def _rules(seconds: dict[str, float], data: Data) -> Rounds:
    """More instances where few are slow enough to time: class bb of Gb, and the real data.

    Copies 0 to 4 of that class were the pilot that set the sample's size, so they are left out.
    """
    fresh = [case for copy in range(5, 15) for case in _of(fresh_suite("random", copy), "bb")]
    balanced = [case for case in fresh if case.columns["graph"] == "Gb"]
    yield from _variants("rules", balanced, len(balanced), RULES["clique"], seconds)
    for cases in main_suites(data)[2:]:
        yield from _variants("rules", _of(cases, "k6", "k7"), 60, ALL_RULES, seconds)


def _formulations(seconds: dict[str, float], data: Data) -> Rounds:
    """M_ARESTA against MEB V and MEB L."""
    yield from _variants("formulations", tuning_suites(None)[0], 5, FORMULATIONS, seconds)


def _final(seconds: dict[str, float], data: Data) -> Rounds:
    """Section 4.3.2: ten random instances a class."""
    yield from _models("final", main_suites(None)[0], 10, seconds)


def _listening(seconds: dict[str, float], data: Data) -> Rounds:
    """Section 4.3.1 on every instance drawn from the real data."""
    for cases in main_suites(data)[2:]:
        yield from _models("final", cases, 60, seconds)
        yield from _curves(cases, 10, seconds)


def _stand_in(seconds: dict[str, float], data: Data) -> Rounds:
    """Section 4.3.1 on the stand-in: every instance up to k = 3, and five with k = 4."""
    cases = main_suites(None)[1]
    yield from _models("final", _of(cases, "k2", "k3"), 60, seconds)
    yield from _models("final", _of(cases, "k4"), 5, seconds)
    yield from _curves(cases, 1, seconds)


def _stand_in_large(seconds: dict[str, float], data: Data) -> Rounds:
    """The same from k = 5, where a round takes over an hour."""
    yield from _models("final", _of(main_suites(None)[1], "k5", "k6", "k7"), 5, seconds)


def _stand_in_rules(seconds: dict[str, float], data: Data) -> Rounds:
    """The branching rules on the stand-in, at the least k whose model has to branch."""
    yield from _variants("rules", _of(tuning_suites(None)[1], "k3"), 10, ALL_RULES, seconds)


def _fresh(name: str, seconds: dict[str, float], data: Data) -> Rounds:
    """One race on the random instances of fresh tuning sets, ten rounds for each set."""
    variants, copies = FRESH[name]
    for done, copy in enumerate(copies):
        cases = [case for case in fresh_suite("tuning", copy) if case.columns["family"] == "random"]
        for number, task in _variants("fresh", cases, 10, variants, seconds):
            yield 10 * done + number, task


def _ab_fresh(seconds: dict[str, float], data: Data) -> Rounds:
    """One cell of Table 4.14 on 60 fresh instances: M_CLIQUE in class ab of Gb.

    It is the cell in which the ten instances of ``final`` lie farthest from the thesis. The small
    graphs come first, since they cost the least. So the first rounds are no balanced sample, and
    the instances that were not run must be counted as censored.
    """
    cases = [case for case in _of(fresh_suite("random", 15), "ab") if case.columns["graph"] == "Gb"]
    for number, case in enumerate(cases):
        options = final_options(case, "clique")
        yield number, _solve("fresh", case, "clique", options, seconds["fresh"])


def stand_in_starts(seconds: float) -> Rounds:
    """The two starts on the stand-in's tuning instances: ten rounds up to k = 4, then ten from 5.

    Few of the later ones end in a proof, so they cost the most and tell the least.
    """
    cases = tuning_suites(None)[1]
    for before, groups in ((0, ("k2", "k3", "k4")), (10, ("k5", "k6", "k7"))):
        for number, task in _variants(
            "starts", _of(cases, *groups), 10, STARTS, {"starts": seconds}
        ):
            yield before + number, task


RUNS: dict[str, Callable[[dict[str, float], Data], Rounds]] = {
    "branching": _branching,
    "rules": _rules,
    "formulations": _formulations,
    "final": _final,
    "listening": _listening,
    "stand-in": _stand_in,
    "stand-in-large": _stand_in_large,
    "stand-in-rules": _stand_in_rules,
    **{name: partial(_fresh, name) for name in FRESH},
    "ab-fresh": _ab_fresh,
}
