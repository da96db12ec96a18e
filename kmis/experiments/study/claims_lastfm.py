"""The claims of Section 4.3.1 of Bogue (2014), judged on each source of listening data."""

from dataclasses import replace

import numpy as np
import pandas as pd

from kmis.display import counted
from kmis.experiments.study import intervals
from kmis.experiments.study import verdicts as v
from kmis.experiments.study.data import THESIS_DATA, Study, draws, gap, of, removed
from kmis.experiments.study.intervals import Interval
from kmis.experiments.study.protocol import CURVE_K, MODELS, STAND_IN
from kmis.experiments.study.thesis import MODEL_NAMES, SIDES, TABLE_4_8, TABLE_4_9, TABLE_4_10
from kmis.experiments.study.timing import FLOOR_SECONDS, duel
from kmis.experiments.study.verdicts import NO_ROWS, OUT_OF_REACH, Finding
from kmis.experiments.suites import LASTFM_K

CLAIMS = v.Claims()
THEIR_LIMIT = 1800
PER_ROW = 60
_LEFT = [f"{side}_left" for side in SIDES]


def tail_fit(row: pd.Series) -> tuple[float, float]:
    """The slope and R² of a line through log(bands with at least x listeners) against log x."""
    x, y = np.log(row.listener_counts), np.log(np.cumsum(row.band_counts[::-1])[::-1])
    return np.polyfit(x, y, 1)[0], np.corrcoef(x, y)[0, 1] ** 2


def _by_k(values: pd.Series, rows: pd.DataFrame) -> dict[int, Interval]:
    return {int(k): intervals.mean(each) for k, each in values.groupby(rows.k)}


def _costed(found: Finding, rows: pd.DataFrame, times: float = 4) -> Finding:
    """A claim on every k cannot be confirmed while some k has not been run."""
    if missing := sorted(set(LASTFM_K) - set(rows.k)):
        most = v.hours(len(missing) * len(MODELS) * intervals.FEWEST * THEIR_LIMIT)
        needs = f"at least five instances for each of k = {_listed(missing)}: at most {most}"
        verdict = v.DIFFERS if found.verdict == v.DIFFERS else OUT_OF_REACH
        return replace(found, verdict=verdict, needs=needs)
    return v.costed(found, rows, THEIR_LIMIT, times)


def _balanced(rows: pd.DataFrame) -> pd.DataFrame:
    """The earliest rounds, so that each k has as many instances as the one with the fewest."""
    each = rows.groupby(["k", "variant"])
    return rows[each.cumcount() < each.size().min()] if len(rows) else rows


def _listed(values: object) -> str:
    return ", ".join(f"{value:.0f}" for value in np.ravel(np.asarray(values))) or "none"


@CLAIMS.add(
    "fm-data",
    "Chapter 4, opening",
    "The Last.fm 1K data has 176,948 bands, 992 listeners and 19,150,868 listener–band pairs.",
    "that file, given as `--data`",
)
def _size(study: Study) -> Finding:
    rows = study.part("heuristics", "popularity", THESIS_DATA)
    why = "The thesis's last figure is the file's number of lines, one for each play."
    if rows.empty:
        return Finding(OUT_OF_REACH, "The Last.fm 1K file was not available to this study.", why)
    counts = [int(rows.iloc[0][side]) for side in SIDES]
    text = "The file gives {:,} bands, {:,} listeners and {:,} pairs.".format(*counts)
    return Finding(v.REPRODUCED if counts == [176_948, 992, 19_150_868] else v.DIFFERS, text, why)


@CLAIMS.add(
    "fm-data",
    "Chapter 4, opening",
    "The bands' degrees follow a power law: a few have many listeners and most almost none.",
    "real listening data, given as `--data`",
)
def _power_law(study: Study) -> Finding:
    rows = study.part("heuristics", "popularity")
    if rows.empty:
        return Finding(OUT_OF_REACH, "This study had no real listening data.")
    row = rows.iloc[0]
    median, (slope, fit) = np.median(np.repeat(row.listener_counts, row.band_counts)), tail_fit(row)
    return Finding(
        v.REPRODUCED if median <= 2 and fit >= 0.9 else v.DIFFERS,
        f"In the whole of {row.source} the median number of listeners to a band is {median:g} and "
        f"the greatest {row.listener_counts[-1]}, and on logarithmic axes a line of slope "
        f"{slope:.2f} fits the tail with R² {fit:.2f}; a median up to 2 and R² from 0.9 would "
        "agree. That describes the data, and does not rule out other heavy tails.",
    )


@CLAIMS.add(
    "fm-data",
    "Chapter 4, opening",
    "Six sizes, ten draws and k from 2 to 7 give 360 Last.fm instances.",
    by_source=True,
)
def _count(study: Study, source: str) -> Finding:
    return Finding(v.NOT_COUNTED, f"We drew {len(of(study.survey, source))} instances to match.")


@CLAIMS.add(
    "fm-removal",
    "Table 4.8",
    "The table gives the shares of bands, listeners and edges that preprocessing removes, by k "
    "(with its first two columns exchanged).",
    by_source=True,
)
def _table_4_8(study: Study, source: str) -> Finding:
    rows = removed(of(study.survey, source))
    why = (
        f"On average we remove {rows.subsets.mean():.0f}% of the bands and "
        f"{rows.elements.mean():.0f}% of the listeners, and the thesis "
        f"{TABLE_4_8.subsets.mean():.0f}% and {TABLE_4_8.elements.mean():.0f}%."
    )
    return v.means(v.agreement(rows, "k", TABLE_4_8, SIDES, PER_ROW), "mean shares removed", why)


@CLAIMS.add(
    "fm-removal",
    "Section 4.3.1",
    "For k from 2 to 4, preprocessing removes most bands (printed as listeners) and most edges.",
    by_source=True,
)
def _most(study: Study, source: str) -> Finding:
    rows = removed(of(study.survey, source)).query("k <= 4")
    bands, edges = (_by_k(rows[side], rows).values() for side in ("subsets", "edges"))
    least = [min(each, key=lambda x: x.estimate).text() for each in (bands, edges)]
    return Finding(
        v.every(v.judge(x, v.MOST) for x in [*bands, *edges]),
        f"At the least favourable such k, preprocessing removes {least[0]} of the bands and "
        f"{least[1]} of the edges; over 50% would agree.",
    )


@CLAIMS.add(
    "fm-removal",
    "Section 4.3.1",
    "For every k, preprocessing removes a larger share of bands than of listeners (printed the "
    "other way round).",
    by_source=True,
)
def _which_side(study: Study, source: str) -> Finding:
    rows = removed(of(study.survey, source))
    excess = _by_k(rows.subsets - rows.elements, rows)
    verdicts = pd.Series({k: v.judge(x, v.POSITIVE) for k, x in excess.items()})
    worst = min(excess, key=lambda k: excess[k].estimate)
    return Finding(
        v.every(verdicts),
        "The share of bands removed is clearly the larger for k = "
        f"{_listed(verdicts.index[verdicts == v.REPRODUCED])}. At k = {worst}, the share of "
        f"bands less that of listeners is {excess[worst].text(' points')}.",
    )


@CLAIMS.add(
    "fm-removal",
    "Section 4.3.1",
    "Preprocessing removes less as k grows, because GRASP's value λ falls.",
    by_source=True,
)
def _falls(study: Study, source: str) -> Finding:
    rows = of(study.replicated("removal", study.survey), source)
    rows = rows.assign(edges=gap(rows.edges, rows.edges_left), draw=draws(rows))
    wide = rows.pivot(index="draw", columns="k", values=["edges", "grasp"])
    falls = [
        [intervals.mean(x.dropna()) for _, x in wide[name].diff(-1, axis=1).iloc[:, :-1].items()]
        for name in ("edges", "grasp")
    ]
    if not falls[0]:
        return NO_ROWS
    edges, bound = (min(each, key=lambda x: x.low) for each in falls)
    return Finding(
        v.every(v.judge(x, v.POSITIVE) for each in falls for x in each),
        f"On {len(wide)} graphs, the share of edges removed falls from each k to the next by at "
        f"least {edges.text(' points')}, and λ by at least {bound.text(' listeners')}; any fall "
        "would agree.",
    )


@CLAIMS.add(
    "fm-sizes",
    "Table 4.9",
    "The table gives the bands, listeners and edges that preprocessing leaves, by number of bands.",
    by_source=True,
)
def _table_4_9(study: Study, source: str) -> Finding:
    rows = of(study.survey, source)
    before = v.agreement(rows, "bands", TABLE_4_9, SIDES[1:], PER_ROW)
    why = f"Before preprocessing, {(before == v.REPRODUCED).sum().sum()} of {before.size} agree"
    why += ", but the stand-in was fitted to those." if source == STAND_IN else "."
    return v.means(v.agreement(rows, "bands", TABLE_4_9, _LEFT, PER_ROW), "mean sizes left", why)


@CLAIMS.add(
    "fm-sizes",
    "Section 4.3.1",
    "What preprocessing leaves hardly grows with the number of bands, even up to 4,000.",
    by_source=True,
)
def _levels_off(study: Study, source: str) -> Finding:
    usual = pd.concat([study.survey, study.part("heuristics", "large")])
    rows = of(study.replicated("growth", usual), source)
    graphs = rows.groupby(["bands", draws(rows).to_numpy()])[_LEFT].mean().clip(lower=1)
    grown = [intervals.growth([x for _, x in graphs[side].groupby("bands")]) for side in _LEFT]
    few, many = rows.bands.min(), rows.bands.max()
    return Finding(
        v.every(v.judge(x, (0, 2)) for x in grown),
        f"From {many:,.0f} bands, {many / few:.0f} times as many as {few:.0f}, preprocessing "
        "leaves {} the bands, {} the listeners and {} the edges; up to twice as many would "
        "agree.".format(*(x.text(" times", 2) for x in grown)),
    )


@CLAIMS.add(
    "fm-models", "Table 4.10", "The table gives M_CLIQUE's integrality gap, by k.", by_source=True
)
def _gaps(study: Study, source: str) -> Finding:
    rows = of(study.gaps, source).rename(columns={"clique": "lp_gap"})
    why = (
        f"As k goes from 2 to 7 ours are {_listed(rows.groupby('k').lp_gap.mean())}%, and the "
        f"thesis's {_listed(TABLE_4_10.lp_gap)}%."
    )
    return v.means(v.agreement(rows, "k", TABLE_4_10, ["lp_gap"], PER_ROW), "mean gaps", why)


@CLAIMS.add(
    "fm-models",
    "Table 4.10",
    "In 1,800 s, M_CLIQUE and M_ITERATIVO prove every instance up to k = 5, and about 70% at "
    "k = 7.",
    by_source=True,
)
def _solved(study: Study, source: str) -> Finding:
    rows = of(study.final, source)
    found = v.proved_table(rows, "k", TABLE_4_10, THEIR_LIMIT)
    if len(last := rows[rows.k == 7]):
        found = replace(found, why=f"At k = 7, {last.optimal.sum()} of our {len(last)} runs do.")
    return _costed(found, _balanced(rows), 2 * PER_ROW / max(1, len(last)))


@CLAIMS.add(
    "fm-models",
    "Section 4.3.1",
    "M_CLIQUE and M_ITERATIVO prove the same number of Last.fm instances.",
    by_source=True,
)
def _same_number(study: Study, source: str) -> Finding:
    rows = _balanced(of(study.final, source))
    if rows.empty:
        return NO_ROWS
    rows = rows.assign(failed=~rows.optimal & (rows.limit >= THEIR_LIMIT))
    a, b = (rows[rows.variant == name].set_index("instance").sort_index() for name in MODELS)
    alone = []
    for one, other in ((a, b), (b, a)):
        sure, possible = (one.optimal & other.failed).sum(), (~one.failed & ~other.optimal).sum()
        alone.append(intervals.share(sure, len(a), possible - sure))
    estimate = 100 * (a.optimal.mean() - b.optimal.mean())
    ours = Interval(estimate, alone[0].low - alone[1].high, alone[0].high - alone[1].low)
    found = Finding(
        v.judge(ours, (-v.POINTS, v.POINTS)),
        f"In {v.limits(rows)}, M_CLIQUE proves {a.optimal.sum()} and M_ITERATIVO {b.optimal.sum()} "
        f"of {len(a)} instances, a difference of {ours.text(' points', 0)}; up to {v.POINTS} "
        "either way would agree.",
    )
    return _costed(found, rows, max(2, len(LASTFM_K) * PER_ROW / len(a)))


@CLAIMS.add(
    "fm-times",
    "Section 4.3.1",
    "For k up to 3, M_CLIQUE and M_ITERATIVO prove every instance within two minutes.",
    by_source=True,
)
def _two_minutes(study: Study, source: str) -> Finding:
    rows = of(study.final, source).query("k <= 3")
    slow = rows.seconds.where(rows.optimal, rows.limit).ge(120).groupby(rows.instance).any()
    quick = rows.optimal.groupby(rows.instance).all() & ~slow
    text = "Both models prove {} such instances in that time"
    found = v.share(quick, v.near(100, 2 * PER_ROW), text, unknown=int((~quick & ~slow).sum()))
    return v.costed(found, rows, 120, max(2, 2 * PER_ROW / max(1, len(quick))))


@CLAIMS.add(
    "fm-times",
    "Figure 4.11",
    "On Last.fm, M_CLIQUE is faster than M_ITERATIVO for every k.",
    by_source=True,
)
def _clique_faster(study: Study, source: str) -> Finding:
    """One k can refute it. To confirm it we pool them, since the smallest k gives only ties."""
    rows, names = of(study.final, source), ("M_CLIQUE", "M_ITERATIVO")
    for k, each in rows.groupby("k"):
        found = v.faster(duel(each, *MODELS, THEIR_LIMIT), *names, f"instances with k = {k:.0f}")
        if found.verdict == v.DIFFERS:
            return found
    rows, what = _balanced(rows), "instances, equally many for each k"
    return _costed(v.faster(duel(rows, *MODELS, THEIR_LIMIT), *names, what), rows)


@CLAIMS.add(
    "fm-times",
    "Figure 4.11",
    "The times of M_CLIQUE and M_ITERATIVO grow as k goes from 2 to 7.",
    by_source=True,
)
def _grows(study: Study, source: str) -> Finding:
    rows, found = _balanced(of(study.final, source)), []
    for model in MODELS:
        runs = rows[rows.variant == model].sort_values("instance")
        pairs = runs.assign(
            instance=3 * runs.groupby("k").cumcount() + runs.k % 3,
            variant=np.where(runs.k <= 4, "smaller", "larger"),
        )
        what = f"pairs of {MODEL_NAMES[model]}'s runs with values of k three apart"
        match = duel(pairs, "smaller", "larger", THEIR_LIMIT)
        found.append(v.faster(match, "the smaller k", "the larger", what))
    return _costed(v.together(found), rows)


def humps(study: Study, source: str) -> pd.DataFrame:
    """For each graph with a whole curve: the models' lower ``peak``, and their higher ``end``."""
    rows = of(study.curve[study.curve.variant.isin(MODELS)], source)
    rows = rows[rows.groupby("draw").k.transform("size") == len(MODELS) * len(CURVE_K)]
    peak = rows.groupby(["draw", "variant"]).seconds.max().groupby("draw").min()
    end = rows[rows.k.isin([CURVE_K[0], CURVE_K[-1]])].groupby("draw").seconds.max()
    return pd.DataFrame({"peak": peak, "end": end}).sort_values("peak", ascending=False)


@CLAIMS.add(
    "fm-times",
    "Figure 4.12",
    "On one graph of 50 bands, the models' time first rises with k and then falls.",
    "instances on which the models are slow enough to time",
    by_source=True,
)
def _hump(study: Study, source: str) -> Finding:
    graphs = humps(study, source)
    if graphs.empty:
        return NO_ROWS
    count = (graphs.peak >= 5 * graphs.end.clip(lower=FLOOR_SECONDS)).sum()
    return Finding(
        v.sometimes(count),
        f"Both models are five times as slow at some k as at k = {CURVE_K[0]} and {CURVE_K[-1]} on "
        f"{counted(count, 'graph')}, of {len(graphs)} that we followed. They take at most "
        f"{graphs.end.max():.2f} s at the ends, and at least {graphs.peak.max():.2f} s at the "
        "highest peak.",
    )
