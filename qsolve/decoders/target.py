"""Which words a question about a code counts. The solver and the checker both start here."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from qsolve.codes import pauli
from qsolve.codes.code import ClassicalCode, Code, FaultModel, QuantumCode
from qsolve.decoders.witness import Witness, as_witness, logical_weight
from qsolve.errors import InputError, QsolveError
from qsolve.gf2 import Matrix
from qsolve.problems.words.observables import counting
from qsolve.problems.words.reductions.coset import coset_sector
from qsolve.problems.words.reductions.sector import Sector, split

NO_COSET_OF_FAULTS = "--coset needs a quantum or classical code; of a circuit or fault model, choose an --observable"


@dataclass(frozen=True)
class Target:
    """The code's logical words; or those that flip one of some observables; or the words of one operator's coset."""

    code: Code
    observables: tuple[int, ...] | None = None
    coset: int | None = None

    @cached_property
    def counted(self) -> Code:
        """The code with the chosen observables alone."""
        return counting(self.code, self.observables)

    @cached_property
    def holds_zero(self) -> bool:
        """Whether it is the coset of the identity, which has weight 0 and no sector."""
        return self.coset is not None and self.weight(0) is not None

    @property
    def named_coset(self) -> Witness | None:
        return None if self.coset is None else as_witness(self.code, self.coset)

    def sectors(self, css: bool) -> list[Sector]:
        """Problems that together hold a lightest word, if it is not zero."""
        return split(self.counted, css) if self.coset is None else [coset_sector(self._with_cosets, self.coset, css)]

    def weight(self, word: int) -> int | None:
        """The weight of the word if it counts, and otherwise None. It is tested against the code, not a sector."""
        if self.coset is None:
            return logical_weight(self.counted, word)
        code, difference = self._with_cosets, word ^ self.coset
        if isinstance(code, ClassicalCode):
            return word.bit_count() if 0 <= word < 1 << code.n and not code.checks.apply(difference) else None
        if 0 <= word < 1 << 2 * code.n and code.generators.spans(Matrix((difference,), 2 * code.n)):
            return pauli.weight(word, code.n)
        return None

    def decode(self, word: int) -> Witness:
        """A solver's word as a Pauli string or a list of indices, once it has passed the test."""
        if self.weight(word) is None:
            raise QsolveError("an engine returned a word that does not count; this is a fault in qsolve")
        return as_witness(self.code, word)

    @property
    def _with_cosets(self) -> QuantumCode | ClassicalCode:
        if isinstance(self.counted, FaultModel):
            raise InputError(NO_COSET_OF_FAULTS)
        return self.counted
