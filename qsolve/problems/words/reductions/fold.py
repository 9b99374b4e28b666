"""Sums of a fault model's detectors, which give a lower bound. Dropping detectors is the case of sums of one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qsolve.gf2 import support, vector
from qsolve.problems.words.faults import FaultProblem, as_sparse
from qsolve.problems.words.reductions.reduction import Reduction

MOST_USES = 8  # of each detector in the sums of a fold in a certificate, which bounds the size of the result


class Fold(Reduction):
    """Detector i is the sum of the parent's detectors sums[i], and some observables stay. Zero columns then go, and
    equal ones merge.

    Undetected faults that flip a kept observable map to a logical word here that is no heavier.
    """

    parent: Reduction
    problem: FaultProblem

    def __init__(self, parent: Reduction, sums: Sequence[Sequence[int]], observables: Sequence[int]) -> None:
        self.parent, self.base = parent, as_sparse(parent.problem)
        self.sums, self.observables = sums, list(observables)
        rows = [*sums, *([self.base.detectors + row] for row in observables)]
        # Column j of `places` holds the site that the parent's fault j merged into, if any.
        columns, self.places = self.base.columns.sum_rows(rows).merged()
        self.problem = FaultProblem(columns, len(sums))
        self.bounded = tuple(parent.bounded[row] for row in observables)

    def lift(self, word: int) -> int:
        """For each fault, the preimage that flips the fewest rows."""
        columns = self.base.columns
        return vector(min(self.places.T[site], key=lambda fault: len(columns[fault])) for site in support(word))

    def to_json(self) -> dict[str, Any]:
        above = self.parent.to_json()
        own = {"kind": "fold", "detectors": [list(rows) for rows in self.sums], "observables": self.observables}
        return above | {"reductions": [*above.get("reductions", []), own]}
