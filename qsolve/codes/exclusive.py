"""Whether faults can happen together, where the cases of a noise channel exclude each other."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from qsolve.codes.code import FaultModel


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
    holder: dict[int, int] = {}  # the fault that has each channel
    for fault in choices:
        _seat(fault, choices, holder)
    return {fault: channel for channel, fault in holder.items()}


def _seat(fault: int, choices: dict[int, list[int]], holder: dict[int, int]) -> None:
    """Find the fault a channel if there is one, moving others along an augmenting path."""
    wanted_by: dict[int, tuple[int, int | None]] = {}  # a channel: who would take it, and what that one would leave
    queue: deque[tuple[int, int | None]] = deque([(fault, None)])
    while queue:
        asking = queue.popleft()
        for channel in choices[asking[0]]:
            if channel in wanted_by:
                continue
            wanted_by[channel] = asking
            if channel in holder:
                queue.append((holder[channel], channel))
                continue
            vacant: int | None = channel
            while vacant is not None:
                taker, left = wanted_by[vacant]
                holder[vacant] = taker
                vacant = left
            return
