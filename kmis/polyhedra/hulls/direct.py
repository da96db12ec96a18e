"""The rays of a cone {y : Ay ≥ 0} with no use of symmetry, by the method that suits the input."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kmis.errors import is_installed
from kmis.polyhedra.algebra.integers import Matrix, product
from kmis.polyhedra.hulls import limbs
from kmis.polyhedra.hulls.boundary import Boundary, Triangulated
from kmis.polyhedra.hulls.cone import Cone
from kmis.polyhedra.hulls.extreme import Flags, pinned, tight_sums
from kmis.polyhedra.hulls.sorting import places
from kmis.polyhedra.oracles.budget import Budget, plain_interrupts

#: The operations of the first turn, in which a small hull ends. Each turn has half as many more.
FIRST_TURN = 300_000
#: The turns by which the most promising method may be ahead of the others, once they have had
#: enough operations for a lead to mean something.
_LEAD, _FAIR_START = 6, 3e7


@dataclass(eq=False)
class _Runner:
    """A method on the rows in some ``order``, with how far it had got after each of its turns."""

    method: Cone | Boundary
    order: Matrix
    progress: list[int] = field(default_factory=list)

    @property
    def next_stop(self) -> float:
        return FIRST_TURN * 1.5 ** len(self.progress)

    def outlook(self, turns: int) -> float:
        """How many more turns it seemed to need after this many, as a share of the last six.

        The rows done are taken to go on growing by the same factor in each turn.
        """
        earlier, done = ([1, *self.progress][max(0, t)] for t in (turns - 6, turns))
        return math.log(len(self.order) / done) / math.log((done + 1) / earlier)


class Direct:
    """The search for the rays of distinct ``rows`` of full rank. It can be resumed.

    The method, and the order of the rows, can matter a hundredfold, and are hard to foresee. So
    beneath-beyond and double description in each of the ``orders`` take turns. The one that looks
    nearest to the end after the same work gets about ten times the operations of each other.
    """

    def __init__(self, rows: Matrix, orders: Sequence[Matrix] = ()) -> None:
        self.rows = rows
        self._orders = list(orders) or _orders_of_points(rows)
        self._start()
        #: The operations so far.
        self.work = 0
        #: At the end: the rays with their zeros, and for each row that they know its place in ours.
        self._result: Cone | Triangulated | _Known | None = None
        self._places = self._orders[0]

    def _start(self) -> None:
        """Begin with double description in the first order. The others join after its turn."""
        first = self._orders[0]
        self._runners = [_Runner(Cone(self.rows[first]), first)]
        self._all_started = self._was_interrupted = False

    @property
    def _leader(self) -> Cone | Boundary:
        """Until the end: the method that has got furthest."""
        return max((runner.method for runner in self._runners), key=lambda method: method.done)

    @property
    def rays(self) -> Matrix:
        """The rays at the end, and until then those of some of the rows."""
        return self._leader.rays if self._result is None else self._rays

    @cached_property
    def _rays(self) -> Matrix:
        assert self._result is not None
        return self._result.rays

    @property
    def count(self) -> int:
        """About as many as ``rays``, and exactly as many at the end."""
        return self._leader.count if self._result is None else len(self._rays)

    @property
    def done(self) -> int:
        """The rows that have been added."""
        return self._leader.done if self._result is None else len(self.rows)

    def take(self, rays: Matrix) -> None:
        """End with these rays, which are known already."""
        self._result, self._places = _Known(self.rows, rays), np.arange(len(self.rows))

    def narrowed(self, rows: Matrix) -> Direct:
        """The search for some of the rows, which have the same cone."""
        if self._result is None:
            return Direct(rows)
        self.rows, self._places = rows, np.append(places(rows, self.rows), -1)[self._places]
        return self

    def sums(self, weights: Matrix) -> Matrix:
        """At the end: for each ray, the total of the ``weights`` of the rows where it is zero."""
        assert self._result is not None
        return self._result.sums(np.append(weights, weights.dtype.type(0))[self._places])

    def extreme(self, budget: Budget) -> Flags:
        """At the end: the rows that are not implied by the others."""
        if isinstance(self._result, Triangulated):
            return self._result.extreme(budget)[self._places >= 0]
        return pinned(self.rows, self.rays, budget)

    def advance(self, budget: Budget, allowance: float = math.inf) -> bool:
        """Go on while the operations and the room for rays last. Say whether it has ended."""
        if self._was_interrupted:  # Ctrl-C may have come between a change of rays and their count.
            self._start()
        while self._result is None:
            runner = self._next_runner(budget)
            method, before = runner.method, runner.method.work
            stop = min(runner.next_stop, before + allowance - self.work)
            try:
                with plain_interrupts():
                    has_ended = method.advance(budget, stop)
            except KeyboardInterrupt:
                self._was_interrupted = True
                raise
            self.work += method.work - before
            if has_ended:
                self._result = method.finished() if isinstance(method, Boundary) else method
                self._runners, self._places = [], runner.order
            elif method.work >= runner.next_stop:
                runner.progress.append(method.done)
            elif method.work < stop:  # It stopped with operations to spare, so it cannot go on.
                if len(self._runners) == 1:
                    break
                self._runners.remove(runner)
            if self.work >= allowance:
                break
        return self._result is not None

    def _next_runner(self, budget: Budget) -> _Runner:
        runners = self._runners
        # A hull that is still small enough for numpy must not wait for beneath-beyond's loops.
        if (
            not self._all_started
            and runners[0].progress
            and (limbs.is_loaded() or not is_installed("numba"))
        ):
            self._all_started = True
            runners += [_Runner(Cone(self.rows[order]), order) for order in self._orders[1:]]
            if self.rows.shape[1] > 2 and is_installed("numba"):
                runners.append(_Runner(Boundary(self.rows, budget), np.arange(len(self.rows))))
        if isinstance(placing := runners[-1].method, Boundary) and len(runners) > 1:
            others = [runner.method for runner in runners[:-1]]
            if any(x.done >= placing.done and 5 * x.count + 5_000 < placing.count for x in others):
                runners.pop()  # It has far more simplices than another has rays, for no more rows.
            elif placing.is_suited and all(placing.count < 10 * x.count + 5_000 for x in others):
                return runners[-1]
        last = min(runners, key=lambda runner: len(runner.progress))
        if last.next_stop < _FAIR_START:
            return last
        turns = len(last.progress)
        best = min(runners, key=lambda runner: runner.outlook(turns))
        return best if len(best.progress) < turns + _LEAD else last


def _orders_of_points(rows: Matrix) -> list[Matrix]:
    """As they are, and by their sums, which suits a set that holds every subset of its members."""
    given = np.arange(len(rows))
    by_sum = np.argsort(product(rows, np.ones(rows.shape[1], dtype=np.int64)), kind="stable")
    return [given] if np.array_equal(given, by_sum) else [given, by_sum]


@dataclass(frozen=True)
class _Known:
    rows: Matrix
    rays: Matrix

    def sums(self, weights: Matrix) -> Matrix:
        return tight_sums(self.rows, self.rays, weights)
