"""Makes the runs of a study, and packs them for the book. Each is the folder of a batch."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from kmis.errors import KmisError, unknown
from kmis.experiments.batch import Task, run_tasks
from kmis.experiments.batch.store import ROWS, pack_run
from kmis.experiments.study import causes, enumerator, longer, misses, replicates, timed
from kmis.experiments.study.protocol import RUNS, Data, Protocol, tasks
from kmis.solve import load_method

#: The fields of a protocol whose time limits a run depends on.
_LIMITS = {
    "exact": ("survey", "curve"),
    "bounds": ("bounds", "stand_in_bounds"),
    "ilp": ("tuning", "stand_in_tuning", "final", "curve"),
}
_METHOD = {"heuristics": "grasp", "grasp": "grasp", "exact": "auto"}
_METHOD |= {"causes": "grasp", "replicates": "auto", "misses": "auto", "enumerator": "greedy"}
_IN_ROUNDS = ["enumerator", *timed.RUNS, *longer.SECONDS]
NAMES = [*RUNS, "causes", "replicates", "misses", *_IN_ROUNDS]


def make(
    names: Iterable[str],
    out: str | Path,
    protocol: Protocol,
    data: Data = None,
    rounds: int | None = None,
    **options: Any,
) -> None:
    """Make or resume the named runs in ``out``. ``options`` go to ``run_tasks``."""
    names = list(names)
    for name in names:
        if name not in NAMES:
            raise unknown("run", name, NAMES)
        if rounds is not None and name not in _IN_ROUNDS:
            raise KmisError(f"the run {name} takes no rounds; these do: {', '.join(_IN_ROUNDS)}")
        if name == "listening" and not data:
            raise KmisError("the run listening needs real Last.fm data")
    for name in names:
        work, limits = plan(name, out, protocol, data, rounds)
        settings: dict[str, Any] = {"run": name, "threads": 1}
        if name == "enumerator":
            settings["enumerator"] = enumerator.require()
        if name in _IN_ROUNDS:
            settings["clock"] = "processor"
        patience = 3 if name in RUNS else 300 if name in ("causes", "misses") else timed.WALL_FACTOR
        prepare = partial(load_method, _METHOD.get(name, "clique"))
        run_tasks(
            [replace(task, prepare=prepare) for task in work],
            Path(out) / name,
            settings=settings | {"seconds": limits},
            kill_after=120 + patience * max(limits.values(), default=0),
            **options,
        )


def plan(
    name: str, out: str | Path, protocol: Protocol, data: Data, rounds: int | None
) -> tuple[list[Task], dict[str, float]]:
    """The tasks of a run, and their time limits."""
    if name in timed.RUNS:
        return timed.tasks(name, data, rounds), timed.SECONDS[name]
    if name in longer.SECONDS:
        return longer.tasks(name, out, data, rounds), longer.SECONDS[name]
    if name == "enumerator":
        return enumerator.tasks(data, rounds), enumerator.SECONDS
    if name == "causes":
        return causes.tasks(data), causes.SECONDS
    if name == "replicates":
        return replicates.tasks(data), replicates.SECONDS
    if name == "misses":
        return misses.tasks(), misses.SECONDS
    limits = {field: getattr(protocol, field).seconds for field in _LIMITS.get(name, ())}
    return tasks(name, protocol, data), limits


def pack(source: str | Path, destination: str | Path) -> list[str]:
    """Copy the runs in ``source``, finished or not, with their rows compressed."""
    names = [name for name in NAMES if (Path(source) / name / ROWS).exists()]
    if not names:
        raise KmisError(f"{source} holds no run to pack")
    if Path(source).resolve() == Path(destination).resolve():
        raise KmisError("pack the runs into another folder than their own")
    for name in names:
        pack_run(Path(source) / name, Path(destination) / name)
    return names
