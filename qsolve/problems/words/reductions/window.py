"""Some of a fault model's faults, which give a witness and no bound."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qsolve.gf2 import support, vector
from qsolve.problems.words.faults import FaultProblem, as_sparse
from qsolve.problems.words.reductions.reduction import Reduction


class Window(Reduction):
    """These faults alone, with the detectors that they flip. A logical word here is one of the parent."""

    problem: FaultProblem

    def __init__(self, parent: Reduction, faults: Sequence[int]) -> None:
        self.parent, self.faults, self.bounded = parent, faults, ()
        base = as_sparse(parent.problem)
        columns = base.columns.take(faults)
        rows = [[row] for row, weight in enumerate(columns.T.weights()) if weight or row >= base.detectors]
        self.problem = FaultProblem(columns.sum_rows(rows), len(rows) - base.observable_count)

    def lift(self, word: int) -> int:
        return vector(self.faults[site] for site in support(word))

    def to_json(self) -> dict[str, Any]:
        raise TypeError("a window is in no proof: its witness speaks for itself")
