"""The window reduction: some image of a word has no more sites in a window than its images have on average."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction

from qsolve.problems.words.word import WordProblem, orbits

MAX_ANCHORED_SITES = 256  # the orbits of pairs are listed in full

Frame = tuple[int | None, list[list[int]]]
"""A site that the word is known to have, if any, and the site orbits of the symmetries that are still free."""


def frames(problem: WordProblem, anchor: bool) -> list[Frame]:
    """Without the anchor, the whole group. With it, the stabilizer of each letter orbit's least member."""
    if not anchor:
        return [(None, problem.site_orbits)]
    sites = problem.sites
    # Two sites share an orbit under the stabilizer of l exactly when (l, one) and (l, other) share one under the group.
    on_pairs = [[image * sites + s[site] % sites for image in s for site in range(sites)] for s in problem.symmetries]
    found: dict[int, list[list[int]]] = {orbit[0]: [] for orbit in problem.letter_orbits}
    for pairs in orbits(problem.letters * sites, on_pairs):
        letter = pairs[0] // sites
        found[letter].append([pair % sites for pair in pairs if pair // sites == letter])
    return [(letter % sites, site_orbits) for letter, site_orbits in found.items()]


def window_bound(cases: list[Frame], window: Collection[int], weight: int) -> int:
    """Every word of at most this weight has an image, within its frame, with at most so many sites in the window."""
    inside = set(window)
    most = 0
    for known, site_orbits in cases:
        # A site in an orbit O lands in the window with probability |O ∩ window| / |O|. The word that is worst on
        # average fills the orbits in the order of that share.
        shares = [(Fraction(len(inside.intersection(o)), len(o)), len(o)) for o in site_orbits if o != [known]]
        average, left = Fraction(known in inside), weight - (known is not None)
        for share, size in sorted(shares, reverse=True):
            taken = max(0, min(size, left))
            average, left = average + share * taken, left - taken
        most = max(most, int(average))
    return most
