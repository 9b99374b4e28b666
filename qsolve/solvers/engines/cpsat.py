"""The `cpsat` engine: OR-Tools CP-SAT minimises the weight. It gives no proof."""

from __future__ import annotations

import math
from pathlib import Path

from qsolve.budget import Budget
from qsolve.encoders.cpsat import CpLowering
from qsolve.encoders.distance import Choices, encode
from qsolve.errors import OutOfTime
from qsolve.solvers.backends import cpsat_calls
from qsolve.solvers.engines.engine import Engine, Part, Plan, Step
from qsolve.solvers.engines.sat.choices import choose


class CpSatEngine(Engine):
    """There is one part. CP-SAT cannot pause, so it returns early only to hand over a word."""

    name = "cpsat"
    proof = None

    def plan(self, weight: int, budget: Budget) -> Plan:
        return Plan(self.name, weight, choose(self.problem, weight, self.settings.plain).to_json(), [[0]], math.nan)

    def advance(self, plan: Plan, parts: list[Part], budget: Budget, seconds: float, stem: Path | None) -> Step:
        if not parts:
            return Step([])
        try:
            encoding = encode(self.problem, plan.weight, Choices.from_json(plan.details), budget)
            lowering = CpLowering(encoding.model)
            lowering.update(budget)
        except OutOfTime:
            return Step(parts)
        lowering.minimise(encoding.occupied)
        outcome = cpsat_calls.run(lowering.target, budget, patience=seconds)
        if outcome.finished and outcome.assignment is None:
            return Step([], lower=plan.weight + 1)
        # The model holds a lightest word unless it is too heavy, so its bound is the problem's up to that weight.
        words = [] if outcome.assignment is None else [encoding.word(outcome.assignment)]
        return Step([] if outcome.finished else parts, words, max(0, min(outcome.bound, plan.weight + 1)))
