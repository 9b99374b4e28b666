"""find-permutation's part in the loop."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterable
from itertools import accumulate

from qsolve.budget import Budget
from qsolve.decoders.matching import decode_matching, permuted_code, undetected_errors
from qsolve.encoders.matching import MatchingEncoding, encode_matching, too_large
from qsolve.encoders.model import Assignment, Model
from qsolve.gf2 import support, vector
from qsolve.problems.searches.codewords import light_codewords
from qsolve.problems.searches.matching import Cut, MatchingProblem
from qsolve.problems.words.word import Permutation
from qsolve.solvers.searches.loop import GaveUp, Search, counterexample
from qsolve.solvers.searches.matching_guesses import Guesser

_FIRST_TURN = 0.25  # seconds for the guesses, and as many for the solver; each turn is four times the last
_TURNS_WITHOUT_MODEL = 4
_MOST_FIRST_PAIRS = 100_000  # inside the words that are constrained from the start
_MOST_IMAGES = 64


def first_words(problem: MatchingProblem) -> list[int]:
    """The codewords to constrain from the start: all that matter, where they are few and easy to list."""
    if problem.distance == 1:
        return []
    words = light_codewords(problem.matrix, 2 * problem.distance - 2, _MOST_FIRST_PAIRS // 6)
    return words[: bisect(list(accumulate(math.comb(word.bit_count(), 2) for word in words)), _MOST_FIRST_PAIRS)]


def offending_codeword(problem: MatchingProblem, permutation: Permutation, budget: Budget) -> int | None:
    """A word of ker H that the permutation makes an error lighter than the target, if there is one."""
    code = permuted_code(problem, permutation)
    if problem.distance <= max(1, problem.theorem_bound(permutation)):
        return None
    error = counterexample(undetected_errors(code), problem.distance, budget)
    return None if error is None else vector(permutation[column] for column in support(error))


class MatchingSearch(Search[Permutation]):
    def __init__(self, problem: MatchingProblem, seed: int) -> None:
        super().__init__()
        self.problem = problem
        self.cuts: list[Cut] = []
        self._guesser = Guesser(problem, seed)
        self._encoding: MatchingEncoding | None = None
        self._symmetries: list[Permutation] = []

    def guesses(self, turn: int, budget: Budget) -> Iterable[Permutation]:
        if turn == 0:
            yield from self._guesser.algebraic(budget)
        yield from self._guesser.local(_FIRST_TURN * 4**turn, budget)

    def patience(self, turn: int) -> float:
        return _FIRST_TURN * 4**turn if turn == 0 or self._guesser.searches else math.inf

    def model(self, turn: int, budget: Budget) -> Model | None:
        if reason := too_large(self.problem):
            if self._guesser.searches and (turn < _TURNS_WITHOUT_MODEL - 1 or budget.deadline < math.inf):
                return None
            raise GaveUp(reason)
        if not self._encoding:
            self.words |= dict.fromkeys(first_words(self.problem))
            self._encoding = encode_matching(self.problem, self.words, budget=budget)
        if turn == 1:  # only now has the work grown enough to pay for the automorphisms
            from qsolve.problems.searches.matching_symmetry import MatchingSymmetry

            symmetry = MatchingSymmetry(self.problem)
            self._symmetries, self.cuts = symmetry.generators(), symmetry.cuts(budget)
            for cut in self.cuts:
                self._encoding.cut(cut)
        return self._encoding.model

    def proposals(self, assignment: Assignment) -> Iterable[Permutation]:
        assert self._encoding
        return [decode_matching(self._encoding, assignment)]

    def refute(self, candidate: Permutation, budget: Budget) -> bool:
        if (word := offending_codeword(self.problem, candidate, budget)) is None:
            return False
        images = [word]
        for image in images:
            if image not in self.words:
                self.words[image] = None
                if self._encoding:
                    self._encoding.exclude(image)
                if len(images) < _MOST_IMAGES:
                    images += [vector(symmetry[j] for j in support(image)) for symmetry in self._symmetries]
        return True
