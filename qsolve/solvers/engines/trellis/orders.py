"""Guesses at an order of the sites in which few checks are open at any cut, from the Tanner graph alone."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator

from qsolve.gf2 import Matrix

_LANDMARKS = 4  # enough for the corners of a triangle or a rectangle
_SMOOTHING_ROUNDS = 2  # whole distances tie so often that a front would be ragged


class Graph:
    """Points, and groups of them: sites and the checks on them, or checks and the sites in them."""

    def __init__(self, groups: Matrix) -> None:
        self.size = groups.width
        self.members = groups.supports()
        self.groups_of = groups.T.supports()

    def closing_order(self) -> Iterator[int]:
        """Always take a point of the open group with the fewest left.

        This finishes the inner blocks of a concatenated code before the outer ones.
        """
        left = [len(members) for members in self.members]
        waiting = [iter(members) for members in self.members]
        opened: dict[int, int] = {}  # in order, since the oldest group wins a tie
        taken = [False] * self.size
        fresh = iter(sorted(range(self.size), key=lambda point: len(self.groups_of[point])))
        heap: list[tuple[int, int, int]] = []
        for _ in range(self.size):
            while heap and heap[0][0] != left[heap[0][2]]:
                heapq.heappop(heap)
            point = next(p for p in (waiting[heap[0][2]] if heap else fresh) if not taken[p])
            taken[point] = True
            yield point
            for group in self.groups_of[point]:
                left[group] -= 1
                age = opened.setdefault(group, len(opened))
                if left[group]:
                    heapq.heappush(heap, (left[group], age, group))

    def straight_orders(self) -> Iterator[list[int]]:
        """Sweeps from one far point to another with a straight front, which suit codes on a surface."""
        fields: list[list[float]] = []
        nearest = self._distances(0)
        for _ in range(_LANDMARKS):
            distances = self._distances(nearest.index(max(nearest)))
            nearest = list(map(min, nearest, distances)) if fields else distances
            fields.append(self._smoothed(distances))
        for near, far in itertools.combinations(fields, 2):
            keys = [a - b for a, b in zip(near, far, strict=True)]
            yield sorted(range(self.size), key=keys.__getitem__)

    def _distances(self, start: int) -> list[float]:
        """Steps through groups. A point that cannot be reached counts as near, so that it is no landmark."""
        distances = [0.0] * self.size
        distances[start] = 1
        passed = set()
        queue = [start]
        for point in queue:
            for group in self.groups_of[point]:
                if group not in passed:
                    passed.add(group)
                    for other in self.members[group]:
                        if not distances[other]:
                            distances[other] = distances[point] + 1
                            queue.append(other)
        return distances

    def _smoothed(self, values: list[float]) -> list[float]:
        for _ in range(_SMOOTHING_ROUNDS):
            values = _means(_means(values, self.members), self.groups_of)
        return values


def _means(values: list[float], lists: list[list[int]]) -> list[float]:
    return [sum(map(values.__getitem__, some)) / (len(some) or 1) for some in lists]
