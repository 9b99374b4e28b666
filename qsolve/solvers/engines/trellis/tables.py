"""Full tables: every partial syndrome at every cut. The cost does not depend on the weight."""

from __future__ import annotations

import math
from functools import cached_property

from qsolve.budget import Budget
from qsolve.errors import InputError
from qsolve.gf2 import Matrix, support, vector
from qsolve.native.search import kernels
from qsolve.problems.words.word import NO_WORD, WordProblem
from qsolve.solvers.engines.engine import Part, Step
from qsolve.solvers.engines.trellis.narrowing import STATE_SECONDS, Narrowing, columns_of

MOST_WEIGHT = 253  # an entry is one byte
_MOST_BITS = 30  # of an index, so that the two tables take at most 2 GiB

# For estimates: seconds for each logical row and each column, however narrow the cut, and for each entry of the checks.
_COLUMN_SECONDS, _ENTRY_SECONDS = 3e-6, 1e-9


class Tables:
    """A part is one logical row: the lightest word that is odd on it is the lightest of a coset."""

    name = "tables"

    def __init__(self, problem: WordProblem) -> None:
        self.problem = problem
        self._most_rank = _MOST_BITS - 1 - problem.bits  # a table also has the logical row and a site's new rows
        self._least: dict[int, int] = {}  # by logical row, once it is known

    @property
    def order(self) -> list[int]:
        return self._narrowing.best.sites

    def estimate(self, weight: int) -> float:
        problem, best = self.problem, self._narrowing.best
        if best.rank > self._most_rank:
            return math.inf
        rows = sum(self._least.get(row, 0) <= weight for row in range(len(problem.logicals)))
        overhead = problem.width * (_COLUMN_SECONDS + _ENTRY_SECONDS * problem.width)
        return rows * (problem.bits * STATE_SECONDS * best.states + overhead)

    def too_wide(self) -> str:
        return (
            f"the best order found has a cut of rank {self._narrowing.best.rank}, but the trellis engine's memory "
            f"limit of 2 GiB allows {self._most_rank}; use --engine auto"
        )

    def prepare(self, weight: int, budget: Budget) -> None:
        if not self._least:
            self._narrowing.improve(budget)

    def parts(self) -> list[Part]:
        return [[row] for row in range(len(self.problem.logicals))]

    def advance(self, order: list[int], weight: int, parts: list[Part], budget: Budget, seconds: float) -> Step:
        parts = [part for part in parts if self._least.get(part[0], 0) <= weight]
        pause = budget.at_most(seconds)
        columns = columns_of(self.problem, order)
        words: list[int] = []
        if parts:
            basis = self.problem.checks.take_columns(columns).kernel()
            logicals = self.problem.logicals.take_columns(columns).rows
        for done, [row] in enumerate(parts):
            answer = self._lightest(basis, logicals[row], weight, budget) if pause.left or not done else None
            if not answer:
                return Step(parts[done:], words)
            self._least[row], word = answer
            if word:
                words = [vector(columns[j] for j in support(word))]
                weight = self._least[row] - 1
            elif self._least[row] <= weight:
                raise InputError(f"the trellis engine stops at weight {MOST_WEIGHT}; use --engine auto")
        known = len(self._least) == len(self.problem.logicals)
        return Step([], words, lower=min(self._least.values(), default=0) if known else 0)

    def _lightest(self, basis: Matrix, logical: int, weight: int, budget: Budget) -> tuple[int, int] | None:
        """A bound on the words that are odd on a row, and one that meets it or else 0. None if time runs out."""
        odd = [(word & logical).bit_count() % 2 for word in basis]
        if not any(odd):
            return NO_WORD, 0
        offset = basis.rows[odd.index(1)]
        even = Matrix.of((word ^ offset * flip for word, flip in zip(basis, odd, strict=True)), basis.width)
        coset = even.packed, Matrix((offset,), basis.width).packed
        answer = kernels.lightest_in_coset(*coset, self.problem.bits, weight, budget.threads, budget.left)
        return (answer[0], int.from_bytes(answer[1] or b"", "little")) if answer else None

    @cached_property
    def _narrowing(self) -> Narrowing:
        return Narrowing(self.problem, self._most_rank)
