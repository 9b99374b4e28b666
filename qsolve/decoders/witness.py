"""Tests a witness against the code itself, with none of the problems derived from it."""

from qsolve.codes import pauli
from qsolve.codes.code import ClassicalCode, Code, FaultModel
from qsolve.errors import QsolveError
from qsolve.gf2 import Matrix, support

Witness = str | tuple[int, ...]


def logical_weight(code: Code, word: int) -> int | None:
    """The weight of the word if it counts towards the code's distance, and otherwise None."""
    if isinstance(code, FaultModel):
        return word.bit_count() if code.is_logical(word) else None
    if isinstance(code, ClassicalCode):
        return word.bit_count() if 0 < word < 1 << code.n and not code.checks.apply(word) else None
    n = code.n
    if not 0 < word < 1 << 2 * n or code.stabilizers.apply(word >> n | (word & ((1 << n) - 1)) << n):
        return None
    if code.k and code.generators.spans(Matrix((word,), 2 * n)):
        return None
    return pauli.weight(word, n)


def decode(code: Code, word: int) -> Witness:
    """A solver's word as a Pauli string or a list of indices, once it has passed the test."""
    if logical_weight(code, word) is None:
        raise QsolveError("an engine returned a word that is no logical operator; this is a fault in qsolve")
    return as_witness(code, word)


def as_witness(code: Code, word: int) -> Witness:
    return tuple(support(word)) if isinstance(code, ClassicalCode | FaultModel) else pauli.to_string(word, code.n)
