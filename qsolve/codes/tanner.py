"""Tanner graphs in networkx. Each node has a `kind`, and as in networkx's own `bipartite` the rows are side 0."""

from __future__ import annotations

from typing import Any

from qsolve.codes import pauli
from qsolve.errors import import_heavy
from qsolve.gf2 import Matrix, support


def classical_graph(checks: Matrix) -> Any:
    """Bit j is the node "b{j}", and row i is "c{i}"."""
    graph = import_heavy("networkx").Graph()
    graph.add_nodes_from((f"b{j}" for j in range(checks.width)), kind="bit", bipartite=1)
    graph.add_nodes_from((f"c{i}" for i in range(len(checks))), kind="check", bipartite=0)
    graph.add_edges_from((f"c{i}", f"b{j}") for i, bits in enumerate(checks.supports()) for j in bits)
    return graph


def quantum_graph(generators: Matrix, gauge: bool) -> Any:
    """Qubit j is the node "q{j}", and row i is "c{i}". An edge's `pauli` is the letter of that row on that qubit."""
    graph = import_heavy("networkx").Graph(gauge=gauge)
    graph.add_nodes_from((f"q{j}" for j in range(generators.width // 2)), kind="qubit", bipartite=1)
    for i, (x, z) in enumerate(zip(*pauli.halves(generators), strict=True)):
        graph.add_node(f"c{i}", kind="check" if bool(x) == bool(z) else "X" if x else "Z", bipartite=0)
        for letter, qubits in ("X", x & ~z), ("Y", x & z), ("Z", z & ~x):
            graph.add_edges_from(((f"c{i}", f"q{j}") for j in support(qubits)), pauli=letter)
    return graph
