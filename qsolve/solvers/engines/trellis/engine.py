"""The `trellis` engine, for narrow problems (encodings/trellis.md)."""

from __future__ import annotations

import math
from functools import cached_property
from pathlib import Path

from qsolve.budget import Budget
from qsolve.errors import InputError
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.engine import Engine, Part, Plan, Step
from qsolve.solvers.engines.trellis.tables import MOST_WEIGHT, Tables


class TrellisEngine(Engine):
    """The order is the whole proof, so no file is written."""

    name = "trellis"
    proof = "trellis"

    @classmethod
    def setup_seconds(cls, problem: WordProblem) -> float:
        return 0.001 + 5e-5 * problem.width + 1e-8 * problem.width * len(problem.checks)

    def estimate(self, weight: int) -> float:
        return math.inf if self.settings.every else self._tables.estimate(weight)

    def plan(self, weight: int, budget: Budget) -> Plan:
        if self.settings.every:
            raise InputError("the trellis engine gives one lightest word, not all; use --engine auto")
        tables = self._tables
        tables.prepare(budget)
        budget.check()
        if tables.order.rank > tables.most_rank:
            raise InputError(
                f"the best order found has a cut of rank {tables.order.rank}, and the trellis engine's 2 GiB "
                f"hold rank {tables.most_rank}; use --engine auto"
            )
        parts = [[row] for row in range(len(self.problem.logicals))]
        details = {"method": tables.name, "order": tables.order.sites}
        return Plan(self.name, weight, details, parts, tables.estimate(min(weight, MOST_WEIGHT)))

    def advance(self, plan: Plan, parts: list[Part], budget: Budget, seconds: float, stem: Path | None) -> Step:
        return self._tables.advance(plan.details["order"], plan.weight, parts, budget, seconds)

    @cached_property
    def _tables(self) -> Tables:
        return Tables(self.problem)
