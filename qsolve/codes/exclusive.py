"""Whether faults can happen together, where the cases of a noise channel exclude each other."""

from __future__ import annotations

from collections.abc import Iterable

from qsolve.codes.code import FaultModel
from qsolve.errors import import_heavy


def can_happen(model: FaultModel, faults: Iterable[int]) -> bool:
    """Whether each fault that needs an exclusive channel can have one of its own: a bipartite matching.

    The other faults need no test. If two of them needed the same channel, one case of that channel would do the work
    of both. So after True, the circuit can have the effect of these faults with at most as many.
    """
    if model.exclusive is None:
        return True
    choices = {fault: channels for fault in faults if (channels := model.exclusive[fault])}
    return len(assign_channels(choices)) == len(choices)


def assign_channels(choices: dict[int, list[int]]) -> dict[int, int]:
    """For as many faults as possible, one of its channels that no other fault has."""
    first = {fault: channels[0] for fault, channels in choices.items() if channels}
    if len(set(first.values())) == len(first):  # nearly always, which spares the import
        return first
    networkx = import_heavy("networkx")
    # The node of channel c is ~c, which no fault has.
    graph = networkx.Graph((fault, ~channel) for fault in first for channel in choices[fault])
    partners = networkx.bipartite.maximum_matching(graph, top_nodes=first)
    return {fault: ~partners[fault] for fault in first if fault in partners}
