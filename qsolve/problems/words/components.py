"""Splits a code that is a direct sum of smaller ones."""

from qsolve.codes.code import ClassicalCode, Code, FaultModel
from qsolve.gf2 import support


def components(code: Code) -> list[list[int]]:
    """The finest partition of the qubits, bits or faults such that each part has generators of its own.

    The reduced echelon form of a direct sum is the union of those of its parts, so it shows them whatever generators
    were given.
    """
    matrix = code.checks if isinstance(code, ClassicalCode | FaultModel) else code.generators
    n = code.n
    parts: list[int] = []
    covered = 0
    for row in matrix.echelon:
        part = (row | row >> n) & ((1 << n) - 1)
        if part & covered:
            part |= sum(old for old in parts if old & part)
            parts = [old for old in parts if not old & part]
        parts.append(part)
        covered |= part
    return sorted([*map(support, parts), *([site] for site in support(((1 << n) - 1) ^ covered))])
