"""A model as a CP-SAT model. Variable v of ours is CP-SAT's variable v − 1."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from qsolve.budget import Budget
from qsolve.encoders.model import AtMost, Clause, Model, Xor
from qsolve.errors import import_heavy


class CpLowering:
    """Keeps `target`, a CpModel, in step with a growing model."""

    def __init__(self, model: Model) -> None:
        self.target: Any = import_heavy("ortools.sat.python.cp_model").CpModel()
        self._model = model
        self._done = 0
        self._variables: list[Any] = []

    def update(self, budget: Budget) -> None:
        """Add what the model has gained since the last call."""
        while len(self._variables) < self._model.size:
            self._variables.append(self.target.new_bool_var(f"v{len(self._variables) + 1}"))
        for constraint in self._model.constraints[self._done :]:
            budget.check()
            literals = self.literals(constraint[0])
            match constraint:
                case Clause():
                    self.target.add_bool_or(literals)
                case Xor(_, parity):  # add_bool_xor asks for odd parity
                    self.target.add_bool_xor([literals[0] if parity else ~literals[0], *literals[1:]])
                case AtMost(_, bound):
                    self.target.add_linear_constraint(sum(literals), 0, bound)
            self._done += 1

    def minimise(self, literals: Sequence[int]) -> None:
        """Ask for the fewest true literals."""
        self.target.minimize(sum(self.literals(literals)))

    def literals(self, literals: Iterable[int]) -> list[Any]:
        return [self._variables[literal - 1] if literal > 0 else ~self._variables[-literal - 1] for literal in literals]
