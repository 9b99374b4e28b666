"""Whether any lightest word of a fold is the image of an undetected word as light (encodings/reductions.md)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from qsolve.budget import Budget
from qsolve.gf2 import support, vector
from qsolve.problems.words.reductions.fold import Fold
from qsolve.problems.words.word import WordProblem

MOST_WORDS = 500_000
MOST_WEIGHT = 200  # the search for a lift recurses once for each fault

Sites = frozenset[int]


class TooManyWords(Exception):
    """The fold has more lightest words than `MOST_WORDS`."""


def lifted_word(fold: Fold, problem: WordProblem, words: Iterable[int], budget: Budget) -> int | None:
    """An undetected word of the fold's parent with one fault for each site of a word in the closure of `words`.

    `problem` is the fold's, with the symmetries and trivial words of the tree that reached the words.
    """
    base = fold.base

    @cache
    def preimages(site: int) -> dict[int | None, list[tuple[int, Sites]]]:
        """(fault, its detectors) under each of those detectors, and all of them under None."""
        found: dict[int | None, list[tuple[int, Sites]]] = {}
        for fault in fold.preimages(site):
            detectors = frozenset(row for row in base.columns[fault] if row < base.detectors)
            for key in (None, *detectors):
                found.setdefault(key, []).append((fault, detectors))
        return found

    def completion(sites: Sites, odd: Sites) -> list[int] | None:
        """A preimage of each site, such that together they flip the odd detectors. One of them flips the least."""
        if not sites:
            return None if odd else []
        budget.check()
        detector = min(odd, default=None)
        for site in sites if odd else [min(sites)]:
            for fault, detectors in preimages(site).get(detector, ()):
                if (rest := completion(sites - {site}, odd ^ detectors)) is not None:
                    return [fault, *rest]
        return None

    for word in _closure(problem, words):
        if (faults := completion(word, frozenset())) is not None:
            return vector(faults)
    return None


def _closure(problem: WordProblem, words: Iterable[int]) -> Iterator[Sites]:
    """All that the symmetries, and trivial words that keep the weight, make of the words."""
    trivial = [frozenset(row) for row in problem.trivial.supports() if len(row) % 2 == 0]
    trivial_at: dict[int, list[Sites]] = {}
    for row in trivial:
        for site in row:
            trivial_at.setdefault(site, []).append(row)
    seen = {frozenset(support(word)) for word in words}
    waiting = list(seen)
    while waiting:
        if len(seen) > MOST_WORDS:
            raise TooManyWords
        yield (word := waiting.pop())
        new = {frozenset(symmetry[site] for site in word) for symmetry in problem.symmetries}
        new |= {word ^ row for site in word for row in trivial_at.get(site, ()) if 2 * len(word & row) == len(row)}
        waiting += new - seen
        seen |= new
