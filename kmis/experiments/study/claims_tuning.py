"""The claims of Sections 4.1 and 4.2 of Bogue (2014): the tuning experiments."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from kmis.experiments.random_suite import SHAPES
from kmis.experiments.study import intervals, tables, timing
from kmis.experiments.study import verdicts as v
from kmis.experiments.study.data import RANDOM, Study, of
from kmis.experiments.study.protocol import MODELS
from kmis.experiments.study.thesis import BRANCHING_CHOSEN, MODEL_NAMES
from kmis.experiments.study.timed import ALL_RULES, RULES, STARTS
from kmis.experiments.study.verdicts import NO_ROWS, OUT_OF_REACH, Finding

CLAIMS = v.Claims()
THEIR_LIMIT = 300
THEIR_COUNT, THEIR_RANDOM = 330, 270
CLIQUE_RULES = RULES["clique"]
#: The classes of Gb in Figures 4.5 to 4.10.
PROFILED = ("bb", "mb", "mm", "ab", "am", "aa")
_TUNING = "tuning instances"


def _grasp(study: Study) -> pd.DataFrame:
    return study.like_thesis(study.part("grasp", "tuning"))


def _race(rows: pd.DataFrame, sides: dict[str, str], **options: Any) -> Finding:
    """Whether the first of two variants is the faster. ``sides`` gives the name of each."""
    rows, (first, second) = timing.shared(rows, list(sides)), sides
    match = timing.duel(rows, first, second, THEIR_LIMIT)
    found = v.faster(match, sides[first], sides[second], _described(rows), **options)
    return v.costed(found, rows, THEIR_LIMIT)


def _described(rows: pd.DataFrame) -> str:
    fresh = "fresh " if set(rows.part) == {"fresh"} else ""
    return f"{fresh}random {_TUNING}" if set(rows.source) == {RANDOM} else _TUNING


@CLAIMS.add(
    "tune-set",
    "Chapter 4, opening",
    "The tuning set has 330 instances, 270 random and 60 from Last.fm.",
)
def _set(study: Study) -> Finding:
    random = _grasp(study).source == RANDOM
    text = f"We drew {random.sum()} random and {(~random).sum()} listening instances to match."
    return Finding(v.NOT_COUNTED, text)


@CLAIMS.add(
    "tune-grasp",
    "Section 4.1",
    "Given 5,000 iterations, GRASP finds its best solution after about 500 on average.",
)
def _iterations(study: Study) -> Finding:
    found = _grasp(study).best_iteration
    ours = intervals.ratio(found)
    return v.against(
        ours,
        v.twofold(500),
        f"On {len(found)} {_TUNING}, GRASP first reaches its best value after a mean of "
        f"{ours.text(' iterations', 0)}",
        "",
        f"A limit of 500 is enough on {(found <= 500).sum()} of them.",
    )


@CLAIMS.add(
    "tune-grasp",
    "Section 4.1",
    "Local search and path relinking improve on GRASP's construction in about 10% of instances.",
)
def _phases(study: Study) -> Finding:
    rows = study.like_thesis(study.replicated("phases", _grasp(study)))
    text = f"GRASP ends higher with these two phases than without on {{}} {_TUNING}"
    return v.share(rows.no_threshold > rows.construction, v.near(10, THEIR_COUNT), text)


@CLAIMS.add(
    "tune-grasp",
    "Section 4.1",
    "In most instances, local search and path relinking pay off only on a construction worth "
    "80% of the best value so far.",
)
def _threshold(study: Study) -> Finding:
    text = f"No weaker construction ever leads to a new best value on {{}} {_TUNING}"
    return v.share(_grasp(study).weak_records == 0, v.MOST, text)


@CLAIMS.add("tune-grasp", "Section 4.2", "GRASP beats greedy on 26.36% of instances.")
def _greedy(study: Study) -> Finding:
    rows = _grasp(study)
    text = f"GRASP's value is above greedy's on {{}} {_TUNING}"
    return v.share(rows.default > rows.greedy, v.near(26.36, THEIR_COUNT), text)


@CLAIMS.add("tune-grasp", "Section 4.2", "Greedy never beats GRASP.")
def _never_worse(study: Study) -> Finding:
    rows = _grasp(study)
    text = f"Greedy's value is above GRASP's on {{}} {_TUNING}"
    return v.share(rows.default < rows.greedy, v.near(0, THEIR_COUNT), text)


@CLAIMS.add(
    "tune-models",
    "Section 4.2",
    "In 300 s, M_ARESTA proves 262 of 330 instances from GRASP's value and 259 from greedy's.",
)
def _starts_solved(study: Study) -> Finding:
    """Once the random instances are all there, a listening one that was not run is censored."""
    rows = timing.shared(study.like_thesis(study.starts), STARTS)
    if rows.empty:
        return NO_ROWS
    run, random = rows.instance.nunique(), of(rows, RANDOM).instance.nunique()
    count = THEIR_COUNT if random == THEIR_RANDOM else run
    each = [rows[rows.variant == name] for name in STARTS]
    proved = [int(x.optimal.sum()) for x in each]
    unknown = [int(timing.stopped_early(x, THEIR_LIMIT).sum()) + count - run for x in each]
    ours = [intervals.share(yes, count, maybe) for yes, maybe in zip(proved, unknown, strict=True)]
    agreeing = [v.near(100 * theirs / THEIR_COUNT, THEIR_COUNT) for theirs in (262, 259)]
    drawn = (f"{n} {source}" for source, n in each[0].source.value_counts(sort=False).items())
    allowing = ", allowing for those that we stopped sooner or did not run," if any(unknown) else ""
    text = (
        f"Of {' and '.join(drawn)} {_TUNING}, M_ARESTA proves {proved[0]} from GRASP's value and "
        f"{proved[1]} from greedy's, in {v.limits(rows)}. The shares of {count}{allowing} are "
        f"{_spans((x.low, x.high) for x in ours)}; {_spans(agreeing)} would agree."
    )
    found = Finding(v.every(map(v.judge, ours, agreeing)), text)
    if random * THEIR_COUNT != THEIR_RANDOM * count:
        why = f"The thesis's set has 60 listening instances, and this sample {run - random}."
        found = Finding(OUT_OF_REACH, text, why)
    if run == THEIR_COUNT:
        return v.costed(found, rows, THEIR_LIMIT)
    solves = sum(unknown) + len(STARTS) * (THEIR_COUNT - count)
    needs = f"all 330 instances at 300 s: at most {v.hours(solves * THEIR_LIMIT)} more"
    return replace(found, needs=needs)


def _spans(ranges: Iterable[v.Range]) -> str:
    return " and ".join(f"{least:.1f} to {most:.1f}%" for least, most in ranges)


@CLAIMS.add(
    "tune-models",
    "Section 4.2",
    "Starting from GRASP's value or from greedy's makes no significant difference to M_ARESTA's "
    "time.",
)
def _starts_time(study: Study) -> Finding:
    sides = {"edge": "GRASP's start", "edge, greedy start": "greedy's"}
    why = "Here the start also drives the preprocessing; the thesis does not say whether it did."
    rows = study.fresh("starts-fresh", of(study.starts, RANDOM))
    return _race(rows, sides, agreeing=(100 / 3, 200 / 3), why=why)


def _formulations(study: Study) -> pd.DataFrame:
    return study.fresh("meb-l-fresh", study.like_thesis(study.formulations))


def _beats(study: Study, rival: str) -> Finding:
    sides = {"edge": "M_ARESTA", rival: MODEL_NAMES[rival]}
    return _race(_formulations(study), sides)


def _factor(study: Study, rival: str, theirs: float) -> Finding:
    """On the instances that both prove: over all, the thesis's own limit caps the ratio at 4.9."""
    rows = timing.shared(_formulations(study), ["edge", rival])
    match = timing.duel(rows, "edge", rival)
    if not match.both:
        return NO_ROWS
    text = (
        f"On the {match.both} of {match.instances} {_described(rows)} that both prove in "
        f"{v.limits(rows)}, {MODEL_NAMES[rival]} takes {{}} as long in all as M_ARESTA"
    )
    return v.slower(rows, rival, "edge", THEIR_LIMIT, v.twofold(theirs), text)


for _rival, _theirs in (("meb-l", 34), ("meb-v", 41)):
    _name = MODEL_NAMES[_rival]
    CLAIMS.add("tune-models", "Section 4.2", f"M_ARESTA is faster than {_name}.")(
        partial(_beats, rival=_rival)
    )
    CLAIMS.add("tune-models", "Section 4.2", f"M_ARESTA is {_theirs} times as fast as {_name}.")(
        partial(_factor, rival=_rival, theirs=_theirs)
    )


@CLAIMS.add(
    "tune-models",
    "Chapter 4, opening",
    "The solver's own clique cuts do better than the separation heuristic of Section 2.5.1.",
)
def _separation(study: Study) -> Finding:
    sides = {"clique Ba": "SCIP's routine", "clique, own cuts": "the heuristic"}
    return _race(study.like_thesis(study.tuning), sides)


@CLAIMS.add("tune-models", "Section 4.3.3", "The branch-and-cut models do better than M_ARESTA.")
def _cuts_pay(study: Study) -> Finding:
    return _race(study.like_thesis(study.tuning), {"clique Ba": "M_CLIQUE", "edge": "M_ARESTA"})


@CLAIMS.add("tune-gaps", "Figures 4.1–4.4", "M_CLIQUE's relaxation is tighter than M_ARESTA's.")
def _tighter(study: Study) -> Finding:
    rows = study.gaps
    panels = rows.graph.where(rows.source == RANDOM, rows.source.map(tables.short))
    falls = {name: intervals.mean(x) for name, x in (rows.edge - rows.clique).groupby(panels)}
    each = ", ".join(f"{fall.text(' points')} on {name}" for name, fall in falls.items())
    return Finding(
        v.every(v.judge(fall, v.POSITIVE) for fall in falls.values()),
        f"M_CLIQUE's mean integrality gap is below M_ARESTA's by {each}.",
    )


@CLAIMS.add(
    "tune-gaps",
    "Section 4.2",
    "M_CLIQUE's relaxation gains most over M_ARESTA's in the classes bb, mm and aa.",
)
def _where_tighter(study: Study) -> Finding:
    rows = of(study.gaps, RANDOM)
    verdict, lead = v.lead(rows.edge - rows.clique, rows.group, ["bb", "mm", "aa"])
    return Finding(
        verdict,
        "The least mean fall in the integrality gap among these three classes is "
        f"{lead.text(' points')} above the greatest among the other six.",
    )


@CLAIMS.add(
    "tune-branching",
    "Figures 4.5–4.10",
    "The side that is branched on can change the running time greatly.",
)
def _branching_matters(study: Study) -> Finding:
    rows = timing.shared(of(study.branching, RANDOM), CLIQUE_RULES)
    spent = rows.model_seconds.clip(lower=timing.FLOOR_SECONDS)
    spread = spent.groupby(rows.instance).max() / spent[rows.optimal].groupby(rows.instance).min()
    if not spread.count():
        return NO_ROWS
    found = Finding(
        v.sometimes((spread >= 10).sum()),
        f"One of M_CLIQUE's branching rules is seen to be ten times as fast as another on "
        f"{(spread >= 10).sum()} of {spread.count()} proved random instances; the largest factor "
        f"is {spread.max():.0f}, counting a stopped run at its limit.",
    )
    return v.costed(found, rows, THEIR_LIMIT)


@CLAIMS.add(
    "tune-branching",
    "Figure 4.5",
    "In class bb of Gb, M_CLIQUE with Ba is fastest on 50% of instances and within a factor of 3 "
    "on 90%; with Be it is fastest on 40% and within a factor of 4 on 80%.",
    "the run `rules`, which has 600 instances of that class",
)
def _figure_4_5(study: Study) -> Finding:
    rows = timing.shared(study.rules.query("graph == 'Gb' and group == 'bb'"), CLIQUE_RULES)
    ratios = timing.performance_ratios(rows, CLIQUE_RULES)
    ratios = ratios[ratios.max(axis=1) > 1]
    text = f"The rules differ in time on {len(ratios)} of {rows.instance.nunique()} such instances."
    if len(ratios) < intervals.FEWEST:
        return Finding(OUT_OF_REACH, text)
    theirs = {("Ba", 1): 50, ("Ba", 3): 90, ("Be", 1): 40, ("Be", 4): 80}
    unknown = timing.stopped_early(rows, THEIR_LIMIT).groupby(rows.instance).all().sum()
    ours = [
        intervals.share((ratios[f"clique {rule}"] <= at).sum(), len(ratios), unknown)
        for rule, at in theirs
    ]
    agreeing = [v.near(x, 10) for x in theirs.values()]
    spans = ", ".join(f"{least:.1f} to {most:.1f}%" for least, most in agreeing)
    found = Finding(
        v.every(map(v.judge, ours, agreeing)),
        f"{text} Among those, Ba is fastest on {{}} and within a factor of 3 on {{}}; Be is "
        "fastest on {} and within a factor of 4 on {}. ".format(*(x.text() for x in ours))
        + f"The thesis's shares are of ten instances, so these would agree, in turn: {spans}.",
    )
    return v.costed(found, rows if unknown else rows[rows.optimal], THEIR_LIMIT)


def choices(study: Study, model: str) -> pd.DataFrame:
    """For each class in which the thesis chose a rule: the verdict, and any rule that is better.

    The choice differs if another rule wins the sign test, where only being twice as fast is a
    win. It agrees if each other rule is twice as fast on fewer than half of all instances.
    """
    found = []
    for graph in SHAPES:
        for group, rule in BRANCHING_CHOSEN[model, graph].items():
            if rule == "-":
                continue
            rows = study.branching.query("graph == @graph and group == @group")
            rivals = {
                name[-2:]: timing.duel(rows, name, f"{model} {rule}", THEIR_LIMIT, timing.CLEARLY)
                for name in RULES[model]
                if not name.endswith(rule)
            }
            better = [name for name, match in rivals.items() if match.share.low > 50]
            beaten = (
                intervals.share(m.wins[0], m.instances, m.chances[0]) for m in rivals.values()
            )
            verdict = v.REPRODUCED if all(x.high < 50 for x in beaten) else OUT_OF_REACH
            found.append(
                (graph, group, rule, v.DIFFERS if better else verdict, " and ".join(better))
            )
    return pd.DataFrame(found, columns=["graph", "group", "rule", "verdict", "better"])


def _judged(study: Study, model: str, cells: pd.DataFrame, verdict: str, bar: str = "") -> Finding:
    counts = Counter(cells.verdict)
    text = (
        f"Another rule is usually twice as fast as the thesis's in {counts[v.DIFFERS] or 'none'} "
        f"of its {len(cells)} choices. That is ruled out in {counts[v.REPRODUCED] or 'none'}"
    )
    if counts[OUT_OF_REACH]:
        text += f" and open in {counts[OUT_OF_REACH]}"
    text += f"{bar}."
    why = "; ".join(
        f"{cell.rule} loses to {cell.better} in class {cell.group} of {cell.graph}"
        for cell in cells[cells.verdict == v.DIFFERS].itertuples()
    )
    rows = timing.shared(study.branching, RULES[model]).merge(cells[["graph", "group", "verdict"]])
    failed = (~rows.optimal & (rows.limit >= THEIR_LIMIT)).groupby(rows.instance).all()
    if failed.any():
        text += (
            f" On {failed.sum()} of the {len(failed)} instances no rule finishes in "
            f"{THEIR_LIMIT} s, which counts as a tie."
        )
    found = Finding(verdict, text, why and f"{why}.")
    return v.costed(found, rows[rows.verdict == OUT_OF_REACH], THEIR_LIMIT)


def _table(study: Study, model: str) -> Finding:
    cells = choices(study, model)
    verdict = v.judge(v.counted(cells.verdict), v.NINE_IN_TEN)
    return _judged(study, model, cells, verdict, "; ruling it out in nine of ten would agree")


for _where, _model in (("Table 4.6", "clique"), ("Table 4.7", "iterative")):
    CLAIMS.add(
        "tune-branching",
        _where,
        f"The table names the best branching rule of each class for {MODEL_NAMES[_model]}.",
    )(partial(_table, model=_model))


@CLAIMS.add(
    "tune-branching",
    "Section 4.2",
    "In class ab, M_CLIQUE does best with Ba on Gb, Bs on Gde and Be on Gds.",
)
def _class_ab(study: Study) -> Finding:
    cells = choices(study, "clique").query("group == 'ab'")
    return _judged(study, "clique", cells, v.every(cells.verdict))


@CLAIMS.add(
    "tune-branching",
    "Section 4.2",
    "On Last.fm, branching on the bands (Bs) is best for both M_CLIQUE and M_ITERATIVO.",
    "the run `stand-in-rules`: at most 2 core-hours",
    by_source=True,
)
def _lastfm_branching(study: Study, source: str) -> Finding:
    rows = timing.shared(of(study.rules, source), ALL_RULES)
    if rows.empty:
        return NO_ROWS
    shares, scores = [], []
    for model in MODELS:
        bands, *others = RULES[model]
        matches = {name[-2:]: timing.duel(rows, bands, name, THEIR_LIMIT) for name in others}
        shares += [match.share for match in matches.values()]
        each = (f"{m.wins[0]} to {m.wins[1]} against {name}" for name, m in matches.items())
        scores.append(f"{' and '.join(each)} with {MODEL_NAMES[model]}")
    worst, sizes = min(shares, key=lambda x: x.low), sorted({int(k) for k in rows.k})
    found = Finding(
        v.every(v.judge(x, v.MOST) for x in shares),
        f"On {rows.instance.nunique()} instances with k = {', '.join(map(str, sizes))}, the races "
        f"that Bs wins and loses are {scores[0]}, and {scores[1]}. In the least certain of the "
        f"four it wins {worst.low:.0f} to {worst.high:.0f}% of the races that are not ties; over "
        "50% would agree.",
    )
    return v.costed(found, rows, THEIR_LIMIT)
