"""The runs that repeat, at the thesis's limits, what a shorter limit left open.

Choosing them by the first result biases nothing. A stopped run is censored, so each interval
already holds whatever the longer run can show.
"""

from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from kmis.errors import KmisError
from kmis.experiments.batch import Task, load_results
from kmis.experiments.study import timed
from kmis.experiments.study.protocol import Data
from kmis.experiments.study.timing import CLEARLY

#: For each run, the one whose stopped solves it repeats.
FOLLOWS = {f"{run}-again": run for run in ("branching", "rules", "formulations", "final")}
FOLLOWS |= {"choices": "branching", "starts": "branching"}
SECONDS: dict[str, dict[str, float]] = {
    name: {"each": 1800 if name == "final-again" else 300} for name in FOLLOWS
}
#: The races of a run, each of which one early finisher settles. The other runs are for ratios of
#: times and counts of proofs, which any stopped solve leaves open.
_RACES = {
    "rules": [*timed.RULES.values()],
    "branching": [
        *timed.RULES.values(),
        timed.STARTS,
        ["clique Ba", "clique, own cuts"],
        ["clique Ba", "edge"],
    ],
}
#: The rounds of the run ``choices``: the cells of Tables 4.6 and 4.7 that 20 s leave open. The
#: first four are the cheapest that can settle both tables and the claim on class ab.
_CELLS = [
    ("clique", "Gde", "mb"),
    ("iterative", "Gde", "am"),
    ("iterative", "Gb", "mb"),
    ("clique", "Gb", "ab"),
    ("clique", "Gde", "am"),
    ("clique", "Gb", "mb"),
    ("clique", "Gb", "am"),
    ("iterative", "Gb", "ab"),
]


def tasks(name: str, out: str | Path, data: Data = None, rounds: int | None = None) -> list[Task]:
    """The solves to repeat, given the runs in ``out``.

    Their rivals that did finish are repeated too, so that the times compared come from one machine.
    """
    run = FOLLOWS[name]
    if not (earlier := Path(out) / run).is_dir():
        raise KmisError(f"{out} lacks the run {run}, whose stopped solves are repeated")
    rows = load_results(earlier).query("status == 'ok'")
    work = list(timed.RUNS[run](timed.SECONDS[run], data))
    if name == "choices":
        chosen = list(_open_cells(work, rows))
    elif name == "starts":
        chosen = [*_open_starts(work, rows), *timed.stand_in_starts(SECONDS[name]["each"])]
    else:
        again = {instance for instance, each in rows.groupby("instance") if _is_open(each, run)}
        chosen = [(number, task) for number, task in work if task.key["instance"] in again]
    return [_limited(task, SECONDS[name]["each"]) for task in timed.first(chosen, rounds)]


def _limited(task: Task, seconds: float) -> Task:
    case, options, _, clock = task.args  # type: ignore[misc]
    return replace(task, args=(case, options, seconds, clock))


def _open_cells(work: list[tuple[int, Task]], rows: pd.DataFrame) -> timed.Rounds:
    """The open races of each cell."""
    for number, (model, graph, group) in enumerate(_CELLS):
        rules = timed.RULES[model]
        cell = rows[(rows.graph == graph) & (rows.group == group) & rows.variant.isin(rules)]
        again = {instance for instance, race in cell.groupby("instance") if _undecided(race)}
        yield from ((number, task) for _, task in _apart("choices", work, again, rules))


def _open_starts(work: list[tuple[int, Task]], rows: pd.DataFrame) -> timed.Rounds:
    """Both starts of M_ARESTA, wherever one of them was stopped."""
    solves = rows[rows.variant.isin(timed.STARTS)]
    return _apart("starts", work, set(solves.instance[~solves.optimal.astype(bool)]), timed.STARTS)


def _apart(
    part: str, work: list[tuple[int, Task]], instances: set[Hashable], variants: list[str]
) -> timed.Rounds:
    """Some variants' solves. They form a part of their own, as the other variants are not run."""
    for number, task in work:
        if task.key["instance"] in instances and task.key["variant"] in variants:
            yield number, replace(task, key={**task.key, "part": part})


def _is_open(solves: pd.DataFrame, run: str) -> bool:
    if run not in _RACES:
        return not solves.optimal.all()
    return any(_undecided(solves[solves.variant.isin(variants)]) for variants in _RACES[run])


def _undecided(race: pd.DataFrame) -> bool:
    early = race.optimal & (CLEARLY * race.seconds < race.limit)
    return not race.optimal.all() and not early.any()
