"""The run ``replicates``: fresh instances, for the claims that a suite is too small to settle.

None needs a model to be solved. The sizes were fixed before the run was made, and a claim that has
a part here is judged on that part alone, so the look at the first sample cannot bias it.
"""

from dataclasses import replace
from functools import partial

from kmis.experiments.batch import Task
from kmis.experiments.lastfm import draw_bands, read_lastfm, stand_in
from kmis.experiments.study import measures
from kmis.experiments.study.protocol import Data, study_task
from kmis.experiments.suites import LASTFM_K, Case, fresh_suite

SECONDS: dict[str, float] = {"search": 5, "bounds": 60}
#: Copies of the tuning set and of the random suite, and half as many of the real data's suite.
COPIES = 10
#: Graphs of the fewest and of the most bands.
DRAWS = 30


def tasks(data: Data = None) -> list[Task]:
    """The parts ``phases``, ``quality``, ``gaps``, ``removal`` and ``growth``."""
    work = []
    for copy in range(COPIES):
        work += [study_task("phases", case, phases) for case in fresh_suite("tuning", copy)]
        for case in fresh_suite("random", copy):
            work.append(study_task("quality", case, quality))
            if case.columns["graph"] == "Gds":
                work.append(study_task("gaps", case, measures.lp_bounds, SECONDS["bounds"]))
    for copy in range(COPIES // 2 if data else 0):
        cases = fresh_suite("lastfm", copy, data)
        work += [study_task("removal", case, measures.reduction) for case in cases]
    return work + [study_task("growth", case, measures.reduction) for case in _extremes(data)]


def phases(case: Case) -> measures.Row:
    """GRASP with and without local search and path relinking."""
    instance = case.build()
    names = "no_threshold", "construction"
    return {name: measures.grasp(instance, **measures.ABLATIONS[name]).value for name in names}


def quality(case: Case) -> measures.Row:
    """GRASP's value, beside the exact search's value and bound."""
    instance = case.build()
    exact = measures.exact(replace(case, build=lambda: instance), SECONDS["search"])
    grasp = measures.grasp(instance).value
    return {"grasp": grasp, "best": max(grasp, exact["value"]), "bound": exact["bound"]}


def _extremes(data: Data) -> list[Case]:
    cases = []
    for whole in [stand_in(), *([read_lastfm(data)] if data else [])]:
        for bands in (n for n in (50, 4000) if 2 * n <= whole.n_subsets):
            columns = {"source": whole.name, "bands": bands}
            for seed in range(1, DRAWS + 1):
                for k in LASTFM_K:
                    build = partial(draw_bands, whole, bands, k=k, seed=seed)
                    cases.append(Case(f"{whole.name}, {bands} bands, {seed}-k{k}", build, columns))
    return cases
