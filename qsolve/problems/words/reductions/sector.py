"""The first reduction: from a code to the problem of one CSS sector, or to that of the whole code."""

from __future__ import annotations

from typing import Any

from qsolve.codes.code import Code, FaultModel
from qsolve.problems.words.faults import FaultProblem, Problem
from qsolve.problems.words.reductions.reduction import Reduction
from qsolve.problems.words.sectors import WHOLE, embed, require_undetected, sectors


class Sector(Reduction):
    def __init__(self, name: str, problem: Problem) -> None:
        self.name, self.parent, self.problem = name, None, problem
        if isinstance(problem, FaultProblem):
            self.bounded = tuple(f"observable {row}" for row in range(problem.observable_count))
        else:
            self.bounded = (name,)

    def lift(self, word: int) -> int:
        return embed(self.name, word, self.problem.sites)

    def restrict(self, operator: int) -> int:
        """The part of an operator of the whole code that lies in this sector."""
        sites = self.problem.sites
        return operator if self.name == WHOLE else (operator >> sites * (self.name == "Z")) & ((1 << sites) - 1)

    def to_json(self) -> dict[str, Any]:
        return {"sector": self.name}


def split(code: Code, css: bool = True) -> list[Sector]:
    """Sectors that together bound all the code's logical words: X and Z if `css` and the code is so."""
    if isinstance(code, FaultModel):
        require_undetected(code)
        return [Sector(WHOLE, FaultProblem(code.columns, code.detectors, layout=code.layout))]
    return [Sector(name, problem) for name, problem in sectors(code, css).items()]
