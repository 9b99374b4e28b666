"""The sweep, for circuits: only the partial words that are light and cannot be bettered, in order of time."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from qsolve.budget import Budget
from qsolve.gf2 import Matrix
from qsolve.limits import MAX_SWEEP_CHECKS, MAX_SWEEP_FAULTS, MAX_SWEEP_LOGICALS
from qsolve.native.search import kernels
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.engine import Part, Step
from qsolve.solvers.engines.trellis.orders import Graph

# These affect speed alone.
_FEWEST_RIVALS = 5  # that a fault excludes on average; with fewer, the cluster search is the better one
_SURVEYED = 16  # faults, to count their rivals
_SAMPLE = 48  # partial words of each weight, for an estimate
_CLOSER_SAMPLE = 400  # to choose between orders, on long work
_LONG = 20.0  # seconds
_TRIAL_SECONDS = 1.5e-5  # for each fault, to try another order
_ORDERING_SHARE = 0.15  # of the estimated time, spent on a better order
_EARLY_TRIALS = 3  # made for an estimate if the checks come at random, since that order costs a hundred times more
_SCATTERED = 0.25  # the mean share of all checks that a fault reaches across, above which they seem to come at random
_RANGES = 256  # when the parts are handed out


class _Ordered:
    """The faults in the order of their checks, given an order of those."""

    def __init__(self, problem: WordProblem, order: list[int]) -> None:
        self.order = order
        columns = problem.checks.take_rows(order).T.supports()
        checks, logicals, self.sites = zip(*sorted(zip(columns, problem.logicals.T, itertools.count())), strict=True)
        self.kernel: Any = kernels.Sweep(len(order), checks, logicals)
        self.reach = sum(some[-1] - some[0] for some in checks if some) / (len(checks) * len(order) or 1)
        self.rivals, self._pair_seconds = self.kernel.survey(_SURVEYED)
        self._estimates: dict[tuple[int, int], float] = {}

    def seconds(self, weight: int, sample: int = _SAMPLE) -> float:
        if (weight, sample) not in self._estimates:
            self._estimates[weight, sample] = self.kernel.estimate(weight, sample) + self._pair_seconds * (weight > 3)
        return self._estimates[weight, sample]


class Sweep:
    """A part is a range [first, end) of faults: the words whose earliest fault is one of them."""

    name = "sweep"

    def __init__(self, problem: WordProblem, split: bool) -> None:
        self.problem, self._split = problem, split
        self._untried = _other_orders(problem.checks)
        self._trials = 0
        self._ordered: _Ordered | None = None

    @cached_property
    def is_worthwhile(self) -> bool:
        """The gain comes from many small sets of faults that cancel, which circuits have and most codes lack."""
        problem = self.problem
        return (
            problem.bits == 1
            and len(problem.logicals) <= MAX_SWEEP_LOGICALS
            and all(row.bit_count() <= MAX_SWEEP_FAULTS for row in problem.checks)
            and all(column.bit_count() <= MAX_SWEEP_CHECKS for column in problem.checks.T)
            and self._best.rivals >= _FEWEST_RIVALS
        )

    def estimate(self, weight: int) -> float:
        if self._trials or self._best.reach > _SCATTERED:
            self.prepare(weight, Budget(), _EARLY_TRIALS)
        return self._best.seconds(weight)

    def prepare(self, weight: int, budget: Budget, most_trials: float = math.inf) -> None:
        """Try other orders for a share of the time that the sweep would take."""
        while self._trials < most_trials and budget.left:
            seconds = self._best.seconds(weight)
            if (self._trials + 1) * _TRIAL_SECONDS * self.problem.sites > _ORDERING_SHARE * seconds:
                break
            if (order := next(self._untried, None)) is None:
                break
            self._trials += 1
            sample = _CLOSER_SAMPLE if seconds > _LONG and self._trials > _EARLY_TRIALS else _SAMPLE
            both = self._best, _Ordered(self.problem, order)
            self._ordered = min(both, key=lambda ordered: ordered.seconds(weight, sample))

    @property
    def order(self) -> list[int]:
        return self._best.order

    def parts(self) -> list[Part]:
        count = _RANGES if self._split else 1
        cuts = sorted({self.problem.sites * i // count for i in range(count + 1)})
        return [list(pair) for pair in itertools.pairwise(cuts)]

    def advance(self, order: list[int], weight: int, parts: list[Part], budget: Budget, seconds: float) -> Step:
        if not self._ordered or order != self._ordered.order:
            self._ordered = _Ordered(self.problem, order)
        firsts = [first for part in parts for first in range(*part)]
        left, faults = self._best.kernel.advance(weight, firsts, budget.threads, seconds, budget.left)
        words = [self.problem.word_of(self._best.sites[fault] for fault in faults)] if faults else []
        ends = {end for _, end in parts}
        remaining: list[Part] = []
        for first in left:
            if remaining and remaining[-1][1] == first and first not in ends:
                remaining[-1][1] += 1
            else:
                remaining.append([first, first + 1])
        return Step(remaining, words)

    @property
    def _best(self) -> _Ordered:
        """At first the given order, which in most files is that of time."""
        self._ordered = self._ordered or _Ordered(self.problem, list(range(len(self.problem.checks))))
        return self._ordered


def _other_orders(checks: Matrix) -> Iterator[list[int]]:
    """The direction matters as much as the order, and only an estimate tells which is better."""
    graph = Graph(checks.T)
    for order in itertools.chain([list(graph.closing_order())], graph.straight_orders()):
        yield order[::-1]
        yield order
    yield list(reversed(range(len(checks))))
