"""Splits a code that is a direct sum of smaller ones."""

from qsolve.codes.code import ClassicalCode, Code, FaultModel
from qsolve.errors import import_heavy
from qsolve.gf2 import support


def components(code: Code) -> list[list[int]]:
    """The finest partition of the qubits, bits or faults such that each part has generators of its own.

    The reduced echelon form of a direct sum is the union of those of its parts, so it shows them whatever generators
    were given.
    """
    matrix = code.checks if isinstance(code, ClassicalCode | FaultModel) else code.generators
    n, everything = code.n, (1 << code.n) - 1
    rows = [(row | row >> n) & everything for row in matrix.echelon]
    # Most codes are in one piece. Two sweeps nearly always show it, in far less time than networkx takes to import.
    reached = 1
    for row in rows + rows[::-1]:
        if row & reached:
            reached |= row
    if reached == everything:
        return [list(range(n))]
    networkx = import_heavy("networkx")
    graph = networkx.empty_graph(n)
    for row in rows:
        networkx.add_path(graph, support(row))
    return sorted(map(sorted, networkx.connected_components(graph)))
