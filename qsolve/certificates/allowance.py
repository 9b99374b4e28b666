"""The limit on the total size of a claim, so that a small file cannot make the checker allocate much."""

from __future__ import annotations

import math

from qsolve.errors import InvalidCertificate
from qsolve.limits import MAX_CELLS

# In entries of dense matrices, which take a bit each.
FREE_CELLS = 250_000_000
CELLS_PER_BYTE = 20_000  # of claim.json; a row with a single one on the most qubits needs 12,500
MOST_CELLS = 4 * MAX_CELLS
CELLS_PER_FAULT = 256  # of a model, which stays sparse
CELLS_PER_FOLDED_FAULT = 64


class Allowance:
    """What is left to a claim of so many bytes. Whatever it makes the checker build is charged beforehand."""

    def __init__(self, size: float = math.inf) -> None:
        self._limit = int(min(MOST_CELLS, FREE_CELLS + CELLS_PER_BYTE * size))
        self._spent = 0

    def charge(self, cells: int, where: str) -> None:
        self._spent += cells
        if self._spent > self._limit:
            raise InvalidCertificate(
                f"{where}: the claim is too large: its matrices need {self._spent:,} entries or more, "
                f"and the limit for a file of its size is {self._limit:,}"
            )
