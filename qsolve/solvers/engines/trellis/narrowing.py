"""The search for an order of the sites in which every cut has small rank. It affects speed alone."""

from __future__ import annotations

import itertools
from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass

from qsolve.budget import Budget
from qsolve.gf2 import Matrix, vector
from qsolve.native.search import kernels
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.trellis.orders import Graph

STATE_SECONDS = 3.5e-10  # that the tables take for each state at each cut

_FIRST_LOOK, _NEXT_LOOK = 96, 4  # the greedy order's cut is measured after so many sites, then so many times more
_STRAIGHTENING_GAIN = 1.5  # the most that a straight front divides the greedy order's rank by
_SIFTING_GAIN = 6  # the most that sifting takes off a rank
_SIFT_SECONDS = 1.5e-6  # for one column in one round
_SIFT_REACH = 64  # places
_FIRST_ROUNDS = 8  # of sifting, before any estimate
_SIFTING_SHARE = 0.15  # of the estimated time, spent on a better order
_MOST_SIFTING = 3.0  # seconds


@dataclass(frozen=True, order=True)
class Order:
    """An order of the sites, with the size of its trellis."""

    states: int  # at all cuts together
    rank: int  # at the widest
    sites: list[int]


class Narrowing:
    """Makes a few guesses and sifts them a little, for no longer than the tables would take."""

    def __init__(self, problem: WordProblem, most_rank: int) -> None:
        self._problem, self._most_rank = problem, most_rank
        self._rounds = 0  # of sifting so far
        self._orders: list[Order] = []  # the best first
        for sites in self._guesses():
            insort(self._orders, _measured(problem, sites))
            if self.best.rank <= most_rank and not self._worth_sifting(_FIRST_ROUNDS):
                break
        if self._worth_sifting(_FIRST_ROUNDS):
            self._sift(_FIRST_ROUNDS, Budget())

    @property
    def best(self) -> Order:
        return self._orders[0]

    def improve(self, budget: Budget) -> None:
        """Double the sifting until it has had its share of the time."""
        while self._rounds and self._worth_sifting(2 * self._rounds) and budget.left:
            self._sift(self._rounds, budget)

    def _guesses(self) -> Iterator[list[int]]:
        problem = self._problem
        yield list(range(problem.sites))
        graph = Graph(Matrix.of(map(problem.occupied, problem.checks), problem.sites))
        hopeless = _STRAIGHTENING_GAIN * self._most_rank
        greedy = graph.closing_order()
        sites = list(itertools.islice(greedy, _FIRST_LOOK))
        while len(sites) < problem.sites:
            if _cut_rank(problem, sites) > hopeless:
                return
            sites += itertools.islice(greedy, (_NEXT_LOOK - 1) * len(sites))
        yield sites
        if self.best.rank <= hopeless:
            yield from graph.straight_orders()

    def _worth_sifting(self, rounds: int) -> bool:
        if self.best.rank > self._most_rank + _SIFTING_GAIN:
            return False
        allowed = _SIFTING_SHARE * STATE_SECONDS * self.best.states * len(self._problem.logicals)
        return rounds * self._problem.width * _SIFT_SECONDS <= min(allowed, _MOST_SIFTING)

    def _sift(self, rounds: int, budget: Budget) -> None:
        """Share the rounds between the better half of the orders, and drop the others."""
        problem, kept = self._problem, self._orders[: (len(self._orders) + 1) // 2]
        self._rounds += rounds
        sifted = []
        for order in kept:
            checks = problem.checks.take_columns(columns_of(problem, order.sites)).packed
            places = kernels.sift_order(
                checks, problem.bits, rounds // len(kept), _SIFT_REACH, self._rounds, budget.left
            )
            sifted.append(_measured(problem, [order.sites[place] for place in places]))
        self._orders = sorted(sifted)


def _cut_rank(problem: WordProblem, sites: list[int]) -> int:
    inside = vector(columns_of(problem, sites))
    sides = (Matrix.of((row & side for row in problem.checks), problem.width) for side in (inside, ~inside))
    return sum(side.rank for side in sides) - problem.checks.rank


def _measured(problem: WordProblem, sites: list[int]) -> Order:
    """The rank of a cut is that of the columns before it, plus that of those after it, less that of all."""
    columns = columns_of(problem, sites)
    growth = [0] * len(columns)
    for first in problem.checks.take_columns(columns).pivots:
        growth[first] += 1
    for last in problem.checks.take_columns(columns[::-1]).pivots:
        growth[-1 - last] -= 1
    ranks = list(itertools.accumulate(growth))[problem.bits - 1 :: problem.bits]
    return Order(sum(1 << rank for rank in ranks), max(ranks), sites)


def columns_of(problem: WordProblem, sites: list[int]) -> list[int]:
    """The columns of these sites, site by site."""
    planes = range(0, problem.width, problem.sites)
    return [plane + site for site in sites for plane in planes]
