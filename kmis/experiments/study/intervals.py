"""95% confidence intervals for the shares, means and ratios of a study."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

TAIL = 0.025
#: Fewer values than this say too little about their own spread to give an interval.
FEWEST = 5


@dataclass(frozen=True)
class Interval:
    """An estimate, and the values that the sample does not rule out."""

    estimate: float
    low: float
    high: float

    def text(self, unit: str = "%", digits: int = 1) -> str:
        """The estimate, with the interval in brackets.

        >>> share(1, 4).text(digits=0)
        '25% (1 to 81%)'
        """
        if math.isnan(self.estimate):
            return "an unknown amount"
        estimate, low, high = (f"{x:z,.{digits}f}" for x in (self.estimate, self.low, self.high))
        ends = f"{low} to {high}{unit * (unit == '%')}"
        return f"{estimate}{unit} ({ends if math.isfinite(self.high) else 'too few to bound'})"


def share(yes: int, total: int, unknown: int = 0) -> Interval:
    """Clopper and Pearson's interval, in percent.

    ``unknown`` of the total are censored: they count as no at the low end and as yes at the high.
    """
    most = yes + unknown
    low = special.betaincinv(yes, total - yes + 1, TAIL) if yes else 0.0
    high = special.betaincinv(most + 1, total - most, 1 - TAIL) if most < total else 1.0
    return Interval(100 * yes / total if total else math.nan, 100 * low, 100 * high)


def share_of_two(counts: tuple[int, int], chances: tuple[int, int]) -> Interval:
    """The first count's percentage of both, when each may yet grow by its ``chances``."""
    first, both, (gains, losses) = counts[0], sum(counts), chances
    low, high = share(first, both + losses).low, share(first + gains, both + gains).high
    return Interval(share(first, both).estimate, low, high)


def around(estimate: float, error: float, freedom: float) -> Interval:
    """Student's interval, from a standard error and its degrees of freedom."""
    half = float(special.stdtrit(freedom, 1 - TAIL)) * error
    return Interval(estimate, estimate - half, estimate + half)


def mean(values: ArrayLike) -> Interval:
    """Student's interval for a mean."""
    x = np.asarray(values, dtype=float)
    if x.size < FEWEST:
        return Interval(x.mean() if x.size else math.nan, -math.inf, math.inf)
    return around(x.mean(), x.std(ddof=1) / math.sqrt(x.size), x.size - 1)


def difference(first: ArrayLike, second: ArrayLike) -> Interval:
    """For the difference of two independent means, with the smaller sample's degrees of freedom."""
    x, y = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    estimate, fewer = mean(x).estimate - mean(y).estimate, min(x.size, y.size)
    if fewer < FEWEST:
        return Interval(estimate, -math.inf, math.inf)
    return around(estimate, math.sqrt(x.var(ddof=1) / x.size + y.var(ddof=1) / y.size), fewer - 1)


def ratio(above: ArrayLike, below: ArrayLike = 1.0) -> Interval:
    """For a ratio of totals of positive pairs, by the jackknife on its logarithm.

    Without ``below`` it is an interval for a mean, which suits a long tail better than Student's.
    """
    x, y = np.broadcast_arrays(np.asarray(above, dtype=float), np.asarray(below, dtype=float))
    estimate = x.sum() / y.sum() if x.size else math.nan
    if x.size < FEWEST:
        return Interval(estimate, 0.0, math.inf)
    left_out = np.log((x.sum() - x) / (y.sum() - y))
    return _exp(around(math.log(estimate), math.sqrt((x.size - 1) * left_out.var()), x.size - 1))


def growth(groups: list[ArrayLike]) -> Interval:
    """For the geometric mean of the last group over the first's.

    The logarithms are taken to spread alike in all groups, so a group may be a single value.
    """
    logs = [np.log(np.asarray(group, dtype=float)) for group in groups]
    estimate, freedom = logs[-1].mean() - logs[0].mean(), sum(x.size - 1 for x in logs)
    if freedom < FEWEST - 1:
        return Interval(math.exp(estimate), 0.0, math.inf)
    variance = sum(x.size * x.var() for x in logs) / freedom
    error = math.sqrt(variance * (1 / logs[0].size + 1 / logs[-1].size))
    return _exp(around(estimate, error, freedom))


def _exp(logs: Interval) -> Interval:
    return Interval(math.exp(logs.estimate), math.exp(logs.low), math.exp(logs.high))
