"""The runs that repeat, at the thesis's limits, what a shorter limit left open.

Choosing them by the first result biases nothing. A stopped run is censored, so each interval
already holds whatever the longer run can show.
"""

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
FOLLOWS["patience"] = "final-again"
SECONDS: dict[str, dict[str, float]] = {
    name: {"each": 1800 if name == "patience" else 300} for name in FOLLOWS
}
#: The races of a run, each of which one early finisher settles. The other runs are for ratios of
#: times and counts of proofs, which any stopped solve leaves open.
_RACES = {
    "rules": [*timed.RULES.values()],
    "branching": [
        *timed.RULES.values(),
        ["edge", "edge, greedy start"],
        ["clique Ba", "clique, own cuts"],
        ["clique Ba", "edge"],
    ],
}


def tasks(name: str, out: str | Path, data: Data = None, rounds: int | None = None) -> list[Task]:
    """Every solve of each instance that has an open comparison, given the runs in ``out``.

    Those that did finish are repeated too, so that the times compared come from one machine.
    """
    earlier = Path(out) / FOLLOWS[name]
    if not earlier.is_dir():
        raise KmisError(f"{out} lacks the run {earlier.name}, whose stopped solves are repeated")
    run = earlier.name.removesuffix("-again")
    rows = load_results(earlier).query("status == 'ok'")
    again = {instance for instance, each in rows.groupby("instance") if _is_open(each, run)}
    work = []
    for number, task in timed.RUNS[run](timed.SECONDS[run], data):
        if task.key["instance"] in again:
            case, options, _, clock = task.args  # type: ignore[misc]
            work.append((number, replace(task, args=(case, options, SECONDS[name]["each"], clock))))
    return timed.first(work, rounds)


def _is_open(solves: pd.DataFrame, run: str) -> bool:
    if run not in _RACES:
        return not solves.optimal.all()
    early = solves.optimal & (CLEARLY * solves.seconds < solves.limit)
    races = (solves.variant.isin(variants) for variants in _RACES[run])
    return any(not solves.optimal[race].all() and not early[race].any() for race in races)
