"""Orders in which the cluster search may take its anchors. An anchor is barred from all later trees, so the order
changes the size of the search several times over, and no one rule is best on all codes."""

from __future__ import annotations

import heapq
from collections.abc import Callable

Orbits = list[list[int]]

# Each maps the numbers of unbarred letters in an anchor's checks to a priority; the least goes first.
RULES: tuple[Callable[[list[int]], tuple[float, ...]], ...] = (
    lambda free: (min(free, default=0),),  # finish off a check
    lambda free: (-len(free), sum(free)),  # high degree, then a small tree
    lambda free: (-sum(free),),  # take the most choices away from later trees
    lambda free: (sum(free),),  # a small tree
)


def ordered(orbits: Orbits, checks: list[list[int]], rule: Callable[[list[int]], tuple[float, ...]]) -> Orbits:
    """Large orbits first, and among equals greedily by the rule."""
    checks_at: dict[int, list[int]] = {letter: [] for orbit in orbits for letter in orbit}
    for check, letters in enumerate(checks):
        for letter in letters:
            checks_at[letter].append(check)
    free = list(map(len, checks))
    waiting = {orbit[0]: orbit for orbit in orbits}

    def entry(anchor: int) -> tuple[int, tuple[float, ...], int]:
        return -len(waiting[anchor]), rule([free[check] for check in checks_at[anchor]]), anchor

    heap = sorted(map(entry, waiting))
    order = []
    while heap:
        top = heapq.heappop(heap)
        if top[2] not in waiting or top != entry(top[2]):
            continue
        order.append(waiting.pop(top[2]))
        touched = [check for letter in order[-1] for check in checks_at[letter]]
        for check in touched:
            free[check] -= 1
        for anchor in {letter for check in set(touched) for letter in checks[check] if letter in waiting}:
            heapq.heappush(heap, entry(anchor))
    return order
