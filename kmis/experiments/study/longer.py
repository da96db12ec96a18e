"""The runs that take a second look, at the thesis's limits, at what a shorter limit left open.

Choosing them by the first result biases nothing. A stopped run is censored, so each interval
already holds whatever the longer run can show.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from kmis.errors import KmisError
from kmis.experiments.batch import Task, load_results
from kmis.experiments.study import timed
from kmis.experiments.study.protocol import MODELS
from kmis.experiments.study.timing import CLEARLY

SECONDS: dict[str, dict[str, float]] = {"second-look": {"each": 300}, "patience": {"each": 1800}}
#: For each part: its first run, the variants that are compared, and whether one early finisher
#: settles the comparison. It does for a race, but not for a ratio of times or a count of proofs.
_COMPARISONS: dict[str, tuple[str, list[list[str]], bool]] = {
    "tuning": (
        "branching",
        [
            *timed.RULES.values(),
            ["edge", "edge, greedy start"],
            ["clique Ba", "clique, own cuts"],
            ["clique Ba", "edge"],
        ],
        True,
    ),
    "formulations": ("formulations", [timed.FORMULATIONS], False),
    "final": ("final", [list(MODELS)], False),
}


def tasks(name: str, out: str | Path, rounds: int | None = None) -> list[Task]:
    """Every variant of each open comparison on the random instances, given the runs in ``out``.

    Those that did finish are repeated too, so that the times compared come from one machine.
    """
    work = []
    for part, (run, groups, race) in _COMPARISONS.items():
        if name == "second-look" or part == "final":
            earlier = run if name == "second-look" else "second-look"
            again = set(_open(Path(out), earlier, part, groups, race))
            for number, task in timed.RUNS[run](timed.SECONDS[run], None):
                if (task.key["instance"], task.key["variant"]) in again:
                    case, options, _, clock = task.args  # type: ignore[misc]
                    longer = case, options, SECONDS[name]["each"], clock
                    work.append((number, replace(task, args=longer)))
    return timed.first(work, rounds)


def _open(
    out: Path, run: str, part: str, groups: list[list[str]], race: bool
) -> Iterator[tuple[str, str]]:
    if not (out / run).is_dir():
        raise KmisError(f"{out} lacks the run {run}, whose stopped solves are to be repeated")
    rows = load_results(out / run).query("status == 'ok' and part == @part")
    for instance, each in rows.groupby("instance"):
        for group in groups:
            runs = each[each.variant.isin(group)]
            won = race and (runs.optimal & (CLEARLY * runs.seconds < runs.limit)).any()
            if len(runs) == len(group) and not runs.optimal.all() and not won:
                yield from ((str(instance), name) for name in group)
