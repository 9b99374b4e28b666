"""Splits a distance problem into cubes of about equal work."""

from __future__ import annotations

import heapq

from qsolve.encoders.distance import Choices
from qsolve.gf2 import support, vector
from qsolve.problems.words.word import WordProblem

Cube = list[int]
"""Site j is non-zero (j + 1) or zero (−j − 1)."""


def cubes(problem: WordProblem, weight: int, choices: Choices, count: int) -> list[Cube]:
    """The leaves of a decision tree, at most `count` of them, grown by halving the leaf with the most work."""
    anchored = choices.anchor and not any(orbit[0] % problem.sites for orbit in problem.letter_orbits)
    leaves: list[tuple[float, Cube]] = [(-1.0, [])]  # minus the guessed share of the work
    while len(leaves) < count and leaves[0][0] < 0:
        work, cube = heapq.heappop(leaves)
        if branch := _branch(problem, weight, choices, [1, *cube] if anchored else cube):
            site, share = branch
            heapq.heappush(leaves, (work * share, [*cube, site + 1]))
            heapq.heappush(leaves, (work * (1 - share), [*cube, -site - 1]))
        else:
            heapq.heappush(leaves, (0.0, cube))
    return [cube for _, cube in sorted(leaves)]


def _branch(problem: WordProblem, weight: int, choices: Choices, cube: Cube) -> tuple[int, float] | None:
    """A site to decide next, and the share of the work in which it is non-zero."""
    word, decided = vector(at - 1 for at in cube if at > 0), vector(abs(at) - 1 for at in cube)
    left, free = weight - word.bit_count(), problem.sites - len(cube)
    if left <= 0 or not free:
        return None
    if problem.bits == 1 and not choices.systematic:
        odd = [row & ~decided for row in problem.checks if (row & word).bit_count() & 1]
        if odd:
            sites = support(min(odd, key=int.bit_count))
            return (sites[0], 1 / len(sites)) if sites else None
    site = next(site for site in choices.order or range(problem.sites) if not decided >> site & 1)
    return site, min(0.5, left / free)
