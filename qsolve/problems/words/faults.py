"""A fault model as a word problem that stays sparse."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from qsolve.codes.code import FaultModel
from qsolve.gf2 import Matrix
from qsolve.problems.words.word import NO_WORD, WordProblem


class FaultProblem(FaultModel):
    """It answers as a one-bit `WordProblem` does, whose checks are the detectors."""

    @property
    def sites(self) -> int:
        return self.n

    def weight(self, word: int) -> int:
        return word.bit_count()

    def bound_above(self, weight: int) -> int:
        return NO_WORD if weight >= self.n else weight + 1

    def to_json(self) -> dict[str, Any]:
        """Nothing, since whoever applies the same reductions has the same rows."""
        return {}

    @cached_property
    def dense(self) -> WordProblem:
        return WordProblem(self.n, 1, self.checks, self.observables, Matrix((), self.n))


Problem = WordProblem | FaultProblem


def as_dense(problem: Problem) -> WordProblem:
    return problem.dense if isinstance(problem, FaultProblem) else problem


def as_sparse(problem: Problem) -> FaultProblem:
    """For one-bit sites."""
    if isinstance(problem, FaultProblem):
        return problem
    return FaultProblem(FaultModel.of(problem.checks, problem.logicals).columns, len(problem.checks))
