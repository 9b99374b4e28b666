"""The `paths` engine, for checks that form a graph: shortest odd cycles (encodings/paths.md)."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

from qsolve.budget import Budget
from qsolve.errors import InputError
from qsolve.gf2 import Matrix, vector
from qsolve.native.search import kernels
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.engine import Engine, Part, Plan, Step


def is_graph(problem: WordProblem) -> bool:
    return problem.bits == 1 and max(map(int.bit_count, problem.checks.T), default=0) <= 2


class PathsEngine(Engine):
    """There is one part, which gives a lightest word if it gives any."""

    name = "paths"
    proof = "paths"

    def estimate(self, weight: int) -> float:
        return 0.0

    def plan(self, weight: int, budget: Budget) -> Plan:
        if not is_graph(self.problem):
            raise InputError("shortest paths need every qubit or fault to meet at most two checks of a sector")
        return Plan(self.name, weight, {}, [[0]], 0.0)

    def advance(self, plan: Plan, parts: list[Part], budget: Budget, seconds: float, stem: Path | None) -> Step:
        weight = plan.weight
        words: list[int] = []
        vertices, logicals = len(self.problem.checks), self.problem.logicals
        for first in range(0, len(logicals), 64):
            crossings = Matrix(logicals.rows[first : first + 64], logicals.width).T.packed
            cycle, finished = kernels.shortest_odd_cycle(vertices, self._columns, crossings, weight, budget.left)
            if cycle:
                words = [vector(cycle)]
                weight = words[0].bit_count() - 1
            if not finished:
                return Step(parts, words)
        return Step([], words, lower=weight + 1)

    @cached_property
    def _columns(self) -> list[list[int]]:
        return self.problem.checks.T.supports()
