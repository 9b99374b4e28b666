"""The random upper bound: light logical words from random information sets."""

from qsolve.budget import Budget
from qsolve.gf2 import Matrix, vector
from qsolve.native.search import kernels
from qsolve.problems.words.word import WordProblem


class Hunter:
    """A two-bit site is written as the three bits (x, z, x + z), of which a non-zero site sets exactly two."""

    def __init__(self, problem: WordProblem, seed: int) -> None:
        self._problem = problem
        n = problem.sites
        checks = problem.checks.echelon
        if problem.bits == 2:
            checks = Matrix(checks.rows + tuple((1 | 1 << n | 1 << 2 * n) << j for j in range(n)), 3 * n).echelon
        self._kernel = kernels.LightWords(checks.packed, Matrix(problem.logicals.rows, checks.width).T.packed, seed)

    def hunt(self, weight: int, enough: int, seconds: float, budget: Budget, most: int = 1) -> list[int]:
        """The `most` lightest words of at most `weight` that turn up; stops early once they weigh at most `enough`.

        It looks at one information set at least, and some word of every basis is logical.
        """
        problem = self._problem
        threads = budget.threads if seconds > 0.002 else 1
        found = self._kernel.hunt(
            weight * problem.bits, enough * problem.bits, most, min(seconds, budget.left), threads
        )
        return [vector(columns) & ((1 << problem.width) - 1) for columns in found]
