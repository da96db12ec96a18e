"""The run ``misses``: how often GRASP is not optimal in each class, on many fresh suites.

The run ``replicates`` left the dense graphs' share of the misses too near the end of its range.
The size of this run was fixed before it was made, and that claim is judged on it alone.
"""

from dataclasses import replace

import pandas as pd

from kmis.experiments.batch import Task
from kmis.experiments.study import causes, measures
from kmis.experiments.suites import Case, fresh_suite

SECONDS: dict[str, float] = {"search": 5}
#: Copies of the random suite that no other run uses.
COPIES = range(100, 250)
_GROUPS = [density + k for density in "bma" for k in "bma"]


def tasks() -> list[Task]:
    """One for each class of each copy, since a row for each instance would be too many to store."""
    return [
        Task(
            {"part": "misses", "instance": f"copy {copy}, class {group}"},
            count,
            (copy, group),
            {"source": "random", "group": group},
        )
        for copy in COPIES
        for group in _GROUPS
    ]


def count(copy: int, group: str) -> measures.Row:
    """The sums of :func:`flags` over one class."""
    cases = [case for case in fresh_suite("random", copy) if case.columns["group"] == group]
    sums = flags(pd.DataFrame(map(_quality, cases))).sum()
    return {"instances": len(cases), "missed": int(sums.missed), "unknown": int(sums.unknown)}


def flags(rows: pd.DataFrame) -> pd.DataFrame:
    """Where a better value than GRASP's is known, and where one is neither known nor ruled out."""
    missed = rows.grasp < rows.best
    return pd.DataFrame({"missed": missed, "unknown": ~missed & (rows.best < rows.bound)})


def _quality(case: Case) -> measures.Row:
    """The search comes first, so that GRASP can stop at the optimum."""
    instance = case.build()
    exact = measures.exact(replace(case, build=lambda: instance), SECONDS["search"])
    grasp = causes.grasp_value(instance, causes.Reading(), exact["bound"])
    return {"grasp": grasp, "best": max(grasp, exact["value"]), "bound": exact["bound"]}
