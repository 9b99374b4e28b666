"""The `paths` engine, for checks that form a graph: shortest odd cycles (encodings/paths.md)."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

from qsolve.budget import Budget
from qsolve.errors import InputError
from qsolve.gf2 import support, vector
from qsolve.native.search import kernels
from qsolve.problems.word import WordProblem
from qsolve.solvers.engine import Engine, Part, Plan, Step


def is_graph(problem: WordProblem) -> bool:
    return problem.bits == 1 and all(column.bit_count() <= 2 for column in problem.checks.T)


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
        for row in self.problem.logicals:
            cycle = kernels.shortest_odd_cycle(
                len(self.problem.checks), self._columns, support(row), weight, budget.left
            )
            if cycle is None:
                return Step(parts, words)
            if cycle:
                words = [vector(cycle)]
                weight = words[0].bit_count() - 1
        return Step([], words)

    @cached_property
    def _columns(self) -> list[list[int]]:
        return self.problem.checks.T.supports()
