"""Full tables: every partial syndrome at every cut. The cost does not depend on the weight."""

from __future__ import annotations

import itertools
import math
from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass

from qsolve.budget import Budget
from qsolve.errors import InputError
from qsolve.gf2 import Matrix, support, vector
from qsolve.native.search import kernels
from qsolve.problems.words.word import NO_WORD, WordProblem
from qsolve.solvers.engines.engine import Part, Step
from qsolve.solvers.engines.trellis.orders import Graph

MOST_WEIGHT = 253  # an entry is one byte
_MOST_BITS = 30  # of an index, so that the two tables take at most 2 GiB

# These affect speed alone.
_HOPELESS_OPEN = 100  # checks open at once in the first guess, beyond which no other order is tried
_HOPELESS_RANK = 34  # a cut rank that sifting will not bring within the limit
_STATE_SECONDS = 3.5e-10  # for each state at each cut
_SITE_SECONDS = 3e-6  # for each site, however narrow
_SIFT_SECONDS = 1e-6  # for one site in one round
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


class Tables:
    """A part is one logical row: the lightest word that is odd on it is the lightest of a coset."""

    name = "tables"

    def __init__(self, problem: WordProblem) -> None:
        self.problem = problem
        self.most_rank = _MOST_BITS - 1 - problem.bits  # a table also has the logical row and a site's new rows
        self._rounds = 0  # of sifting so far
        self._guesses: list[Order] = []  # the best first
        for sites in self._guessed_orders():
            insort(self._guesses, self._measured(sites))
            if not self._worth_sifting(_FIRST_ROUNDS) and self.order.rank <= self.most_rank:
                break
        if self._worth_sifting(_FIRST_ROUNDS):
            self._sift(_FIRST_ROUNDS, Budget())
        self._least: dict[int, int] = {}  # by logical row

    @property
    def order(self) -> Order:
        return self._guesses[0]

    def estimate(self, weight: int) -> float:
        if self.order.rank > self.most_rank or weight > MOST_WEIGHT:
            return math.inf
        unknown = sum(self._least.get(row, 0) <= weight for row in range(len(self.problem.logicals)))
        return unknown * self._row_seconds()

    def prepare(self, budget: Budget) -> None:
        """Sift for a share of the time that the tables would take."""
        while self._rounds and self._worth_sifting(2 * self._rounds) and not self._least and budget.left:
            self._sift(self._rounds, budget)

    def advance(self, sites: list[int], weight: int, parts: list[Part], budget: Budget, seconds: float) -> Step:
        pause = budget.at_most(seconds)
        columns = self._columns(sites)
        words: list[int] = []
        basis = None
        for done, [row] in enumerate(parts):
            if self._least.get(row, 0) > weight:
                continue
            if basis and not pause.left:
                return Step(parts[done:], words)
            basis = basis or self.problem.checks.take_columns(columns).kernel()
            [logical] = self.problem.logicals.take_rows([row]).take_columns(columns)
            answer = self._lightest(basis, logical, weight, budget)
            if not answer:
                return Step(parts[done:], words)
            self._least[row], word = answer
            if word:
                words = [vector(columns[j] for j in support(word))]
                weight = self._least[row] - 1
            elif self._least[row] <= weight and not words:
                raise InputError(f"the trellis engine stops at weight {MOST_WEIGHT}; use --engine auto")
        known = len(self._least) == len(self.problem.logicals)
        return Step([], words, lower=min(self._least.values()) if known else 0)

    def _lightest(self, basis: Matrix, logical: int, weight: int, budget: Budget) -> tuple[int, int] | None:
        """A bound on the words that are odd on a row, and one that meets it or else 0. None if time runs out."""
        odd = [(word & logical).bit_count() % 2 for word in basis]
        if not any(odd):
            return NO_WORD, 0
        offset = basis.rows[odd.index(1)]
        even = Matrix.of((word ^ offset * flip for word, flip in zip(basis, odd, strict=True)), basis.width)
        coset = even.packed, Matrix((offset,), basis.width).packed
        answer = kernels.lightest_in_coset(*coset, self.problem.bits, weight, budget.threads, budget.left)
        return answer and (answer[0], int.from_bytes(answer[1] or b"", "little"))

    def _row_seconds(self) -> float:
        return self.problem.bits * (_STATE_SECONDS * self.order.states + _SITE_SECONDS * self.problem.sites)

    def _worth_sifting(self, rounds: int) -> bool:
        if self.order.rank > _HOPELESS_RANK:
            return False
        allowed = _SIFTING_SHARE * _STATE_SECONDS * self.order.states * len(self.problem.logicals)
        return rounds * self.problem.width * _SIFT_SECONDS <= min(allowed, _MOST_SIFTING)

    def _guessed_orders(self) -> Iterator[list[int]]:
        problem = self.problem
        yield list(range(problem.sites))
        graph = Graph(Matrix.of(map(problem.occupied, problem.checks), problem.sites))
        if closing := graph.closing_order(_HOPELESS_OPEN):
            yield closing
            yield from graph.straight_orders()

    def _sift(self, rounds: int, budget: Budget) -> None:
        """Share the rounds between the better half of the guesses, and drop the others."""
        kept = self._guesses[: (len(self._guesses) + 1) // 2]
        self._rounds += rounds
        self._guesses = []
        for order in kept:
            checks = self.problem.checks.take_columns(self._columns(order.sites)).packed
            share = max(1, rounds // len(kept))
            places = kernels.sift_order(checks, self.problem.bits, share, _SIFT_REACH, self._rounds, budget.left)
            self._guesses.append(self._measured([order.sites[place] for place in places]))
        self._guesses.sort()

    def _measured(self, sites: list[int]) -> Order:
        """The rank of a cut is the rank before it, plus the rank after it, less that of the whole."""
        columns, checks = self._columns(sites), self.problem.checks
        growth = [0] * len(columns)
        for first in checks.take_columns(columns).pivots:
            growth[first] += 1
        for last in checks.take_columns(columns[::-1]).pivots:
            growth[-1 - last] -= 1
        ranks = list(itertools.accumulate(growth))[self.problem.bits - 1 :: self.problem.bits]
        return Order(sum(1 << rank for rank in ranks), max(ranks), sites)

    def _columns(self, sites: list[int]) -> list[int]:
        planes = range(0, self.problem.width, self.problem.sites)
        return [plane + site for site in sites for plane in planes]
