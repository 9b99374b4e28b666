"""Picks the encoding of a distance problem. Any pick is sound and is recorded, so these heuristics may change."""

from __future__ import annotations

from dataclasses import replace
from math import comb

from qsolve.encoders.distance import Choices
from qsolve.gf2 import Matrix
from qsolve.problems.words import averaging
from qsolve.problems.words.word import WordProblem

_HEAVIEST_OVERLAP = 12


def choose(problem: WordProblem, weight: int, plain: bool) -> Choices:
    if plain:
        return Choices()
    choices = Choices(plain=False, anchor=bool(problem.symmetries), overlap=min(weight + 2, _HEAVIEST_OVERLAP))
    if _ones(problem.checks.echelon) > 2 * _ones(problem.checks) or problem.sites > averaging.MAX_ANCHORED_SITES:
        return replace(choices, order=_local_order(problem))
    if windowed := _with_window(problem, weight - (problem.even and weight % 2), choices):
        return windowed
    # With two information sets that hardly meet, a light word is very light on one of them.
    return replace(choices, systematic=2 if 3 * problem.checks.rank >= problem.width else 1)


def check_sites(problem: WordProblem) -> Matrix:
    """The sites of each check."""
    return Matrix.of(map(problem.occupied, problem.checks), problem.sites)


def _ones(matrix: Matrix) -> int:
    return sum(row.bit_count() for row in matrix)


def _local_order(problem: WordProblem) -> tuple[int, ...]:
    """Disjoint checks one after another, outwards from site 0, and then what they leave.

    The counter's small subtrees then count the sites of one check, which lets the solver learn that each odd check
    costs a site.
    """
    checks = check_sites(problem)
    sites_of, checks_of = checks.supports(), checks.T.supports()
    reached: dict[int, None] = {}
    seen = set()
    for start in range(problem.sites):
        queue = [start]
        for site in queue:
            if site not in seen:
                seen.add(site)
                fresh = [check for check in checks_of[site] if check not in reached]
                reached.update(dict.fromkeys(fresh))
                queue += [other for check in fresh for other in sites_of[check]]
    order: dict[int, None] = {}
    unplaced = [len(sites) for sites in sites_of]
    while need := max(unplaced, default=0):
        for check in reached:
            if unplaced[check] == need:
                for site in [site for site in sites_of[check] if site not in order]:
                    order[site] = None
                    for other in checks_of[site]:
                        unplaced[other] -= 1
    return tuple(dict.fromkeys([*order, *range(problem.sites)]))


def _with_window(problem: WordProblem, weight: int, choices: Choices) -> Choices | None:
    """The window, alone or with the anchor, that leaves the fewest patterns on an information set; if any helps."""
    if not problem.symmetries:
        return None
    free_bits = problem.width - problem.checks.rank
    information = -(-free_bits // problem.bits)

    def patterns(size: int, bound: int) -> int:
        return sum(comb(size, count) * int(3**count if problem.bits == 2 else 1) for count in range(bound + 1))

    best, least = None, patterns(information, min(weight, information))
    for anchor in (False, True):
        cases = averaging.frames(problem, anchor)
        known, orbits = max(cases, key=lambda case: len(case[1]))
        # Every start of this order holds about the same share of each orbit.
        share = {site: (rank + 0.5) / len(orbit) for orbit in orbits for rank, site in enumerate(orbit)}
        order = tuple(sorted(share, key=lambda site: (site != known, share[site], site)))
        for size in range(max(1, information - 3), min(problem.sites, information + 4)):
            window = order[:size]
            bound = averaging.window_bound(cases, window, weight)
            cost = sum(patterns(size - (site in window), bound - (site in window)) for site, _ in cases)
            cost <<= max(0, free_bits - problem.bits * size)
            if bound < min(weight, size) and cost < least:
                best, least = replace(choices, anchor=anchor, window=window, systematic=1, order=order), cost
    return best
