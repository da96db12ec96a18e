"""The whole command ``kmis hull``, beside Normaliz and lrs.

The files of Avis and Jordan's benchmark (lrslib's ``ine/test-062``) are read from the subfolder
``hulls`` of ``--data``. Without it, only the generated inputs are raced.
"""

import json
import math
import re
import signal
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks import Timing
from benchmarks._polyhedra import GENERATED, Rows, as_points, cyclic, in_cube, on_sphere
from kmis.polyhedra import LinearSystem, Polytope, gallery, read_polytope
from kmis.polyhedra.formats.tables import as_table

#: Seconds of processor time at which a peer is stopped, and at which kmis is.
PEER_SECONDS, OWN_SECONDS = 15, 300
#: Seconds from which a peer's time counts, and from which two threads are tried.
RACED_FROM, THREADED_FROM = 1, 3
#: Files whose vertices are wanted in classes within ten seconds.
IN_CLASSES = ("zcp6.ine", "perm10.ine")
HERE = Path(__file__).parent


@dataclass(frozen=True)
class Run:
    """What one process used, and what it printed. ``cap`` is its limit, if it was stopped there."""

    seconds: float
    elapsed: float
    megabytes: float
    printed: bytes
    cap: int | None

    def __str__(self) -> str:
        return f"{self.seconds:.1f}" if self.cap is None else f"stopped at {self.cap}"


def measure(data: Path | None) -> list[Timing]:
    """Each input's race, and then the figures that sum them up."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small = _written(folder / "small", "V", cyclic(20, 6))
        _kmis(small, folder)  # compiles, if need be
        start = _kmis(small, folder)
        files = {x.name: x for x in sorted((data / "hulls").glob("*.*"))} if data else {}
        for number, (title, (kind, rows)) in enumerate(GENERATED.items()):
            files[title] = _written(folder / str(number), kind, rows())
        raced = [x for title, path in files.items() for x in _race(title, path, folder, start)]
        counted = [x.measured for x in raced if x.details.get("Counts") == "yes"]
        mean = f"Time over the faster peer's: geometric mean of the {len(counted)} that count"
        return [
            Timing(mean, statistics.geometric_mean(counted), 0.5, "×"),
            Timing("The start: kmis hull on 20 points, with the compiled loops", start.seconds, 1),
            *raced,
            *_growth(folder),
        ]


def _race(title: str, path: Path, folder: Path, start: Run) -> Iterator[Timing]:
    click.echo(title, err=True)
    writes = path.name != "perm10.ine"  # whose vertices are too many to list
    ours = _kmis(path, folder, writes=writes)
    (number,) = re.findall(rb"(?m)^(?:Vertices: )?(\d[\d,]*)(?:, of| facets)", ours.printed[:300])
    count = int(number.replace(b",", b""))
    normaliz = _normaliz(path, folder)
    # Only the faster peer counts, so lrs is stopped once it is sure not to be that.
    lrs = _run(["lrs", str(path)], min(PEER_SECONDS, math.ceil(normaliz.seconds) + 1), folder)
    if normaliz.cap is None and int(normaliz.printed) != count:
        raise AssertionError(
            f"{title}: kmis found {count:,}, and Normaliz {int(normaliz.printed):,}"
        )
    best = min(normaliz.seconds, lrs.seconds)
    details = {
        "Output": f"{count:,} {'vertices' if path.suffix == '.ine' else 'facets'}",
        "kmis (s)": str(ours),
        "Normaliz (s)": str(normaliz),
        "lrs (s)": str(lrs),
        "Counts": "yes" if best >= RACED_FROM else "no",
    }
    yield Timing(title, ours.seconds / best, 1.5, "×", details)
    if normaliz.cap is None and best >= RACED_FROM:
        memory = {
            "kmis (MB)": f"{ours.megabytes:.0f}",
            "Of that, past the start": f"{max(0, ours.megabytes - start.megabytes):.0f}",
            "Normaliz (MB)": f"{normaliz.megabytes:.0f}",
        }
        yield Timing(f"Peak memory: {title}", ours.megabytes / normaliz.megabytes, 2, "×", memory)
    if title in IN_CLASSES:
        yield Timing(f"The {count:,} vertices of {title}, in classes", ours.seconds, 10)
    if ours.seconds >= THREADED_FROM:
        yield _two_threads(title, path, folder, ours)


def _two_threads(title: str, path: Path, folder: Path, one: Run) -> Timing:
    written = _out(path, folder)
    before = written.read_bytes()
    two = _kmis(path, folder, threads=2)
    if (two.printed, written.read_bytes()) != (one.printed, before):
        raise AssertionError(f"{title}: two threads gave another output than one")
    details = {"One thread (s)": f"{one.elapsed:.1f}", "Two threads (s)": f"{two.elapsed:.1f}"}
    return Timing(f"Two threads: {title}", two.elapsed / one.elapsed, 1 / 1.6, "×", details)


def _growth(folder: Path) -> Iterator[Timing]:
    for shape, points in (("in a cube", in_cube), ("on a sphere", on_sphere)):
        few, many = (
            _kmis(_written(folder / "x", "V", points(n, 4)), folder) for n in (2_000, 20_000)
        )
        name = f"20,000 points {shape} in dimension 4 ({many} s), over 2,000 ({few} s)"
        yield Timing(name, many.seconds / few.seconds, 15, "×")
    tours = _written(folder / "x", "V", as_points(gallery.tours(8).enumerate().points))
    bare, full = (_kmis(tours, folder, writes=writes) for writes in (False, True))
    name = f"Tours of eight cities with --out ({full} s), over the same without ({bare} s)"
    yield Timing(name, full.seconds / bare.seconds, 1.5, "×")
    if full.seconds >= THREADED_FROM:
        yield _two_threads("tours of eight cities", tours, folder, full)


def _kmis(path: Path, folder: Path, threads: int = 1, writes: bool = True) -> Run:
    """It prints the classes and writes the whole list."""
    command = [sys.executable, "-m", "kmis", "hull", str(path), "--threads", str(threads)]
    command += ["--vertices"] * (path.suffix == ".ine") + [
        "--out",
        str(_out(path, folder)),
    ] * writes
    if (run := _run(command, OWN_SECONDS, folder)).cap is not None:
        raise AssertionError(f"kmis did not finish {path.name} in {OWN_SECONDS} s")
    return run


def _out(path: Path, folder: Path) -> Path:
    return folder / ("out.ext" if path.suffix == ".ine" else "out.ine")


def _normaliz(path: Path, folder: Path) -> Run:
    """It is handed the rows ready read, and makes Python lists of its result but writes nothing."""
    given = read_polytope(path)
    if isinstance(given, Polytope):
        task = ["V", [[1, *point] for point in given.points], []]
    else:
        assert isinstance(given, LinearSystem)
        parts = given.system.inequalities, given.system.equations
        task = ["H", *(as_table(part, given.names).tolist() for part in parts)]
    (folder / "task.json").write_text(json.dumps(task))
    command = [sys.executable, str(HERE / "_normaliz.py"), str(folder / "task.json")]
    return _run(command, PEER_SECONDS, folder)


def _run(command: list[str], cap: int, folder: Path) -> Run:
    output = folder / "printed"
    meter = [sys.executable, str(HERE / "_metered.py"), str(cap), str(output)]
    status, seconds, elapsed, megabytes = json.loads(subprocess.check_output([*meter, *command]))
    if status not in (0, -signal.SIGKILL, -signal.SIGXCPU):
        raise AssertionError(f"{' '.join(command)} ended with the status {status}")
    return Run(seconds, elapsed, megabytes, output.read_bytes(), cap if status else None)


def _written(stem: Path, kind: str, rows: Rows) -> Path:
    path = stem.with_suffix(".ext" if kind == "V" else ".ine")
    table = "\n".join(" ".join(map(str, row)) for row in rows)
    path.write_text(
        f"{kind}-representation\nbegin\n{len(rows)} {len(rows[0])} integer\n{table}\nend\n"
    )
    return path
