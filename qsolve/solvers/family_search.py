"""The part of find-g and find-circulant in the loop."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cached_property, reduce

from qsolve.budget import Budget
from qsolve.codes.reed_muller import affine
from qsolve.decoders.family import decode_point
from qsolve.encoders.family import FamilyEncoding
from qsolve.encoders.model import Assignment, Model
from qsolve.errors import QsolveError
from qsolve.gf2 import Matrix, support
from qsolve.problems.family import Family
from qsolve.solvers.driver import light_word
from qsolve.solvers.loop import Search, survivors

# A counterexample seldom spoils more than the one class, so a solver call for each would cost more than the tests.
# The solver chooses the top bits, and a proposal brings along the points that differ from it only in the others.
_CHOSEN_BITS = 6
_MOST_SWEPT_BITS = 14
_GUESSES = 8


class FamilySearch(Search[int]):
    """Tests one point of each class under the symmetries, the least, and no point twice."""

    def __init__(self, family: Family, distance: int) -> None:
        super().__init__()
        self.family, self.distance = family, distance
        self.encoding = FamilyEncoding(family)
        self._tested: set[int] = set()
        self._swept = min(max(0, family.bits - _CHOSEN_BITS), _MOST_SWEPT_BITS)

    def solutions(self, engine: str, budget: Budget, *, rising: bool) -> Iterator[tuple[int, int]]:
        """The least point of every class that reaches the distance, with that distance.

        If `rising`, the distance goes up by one after each, and the same point is tried first.
        """
        with closing(survivors(self, engine, budget)) as points:
            for point in points:
                yield point, self.distance
                if not rising:
                    self.encoding.forbid(self.family.alone(point))
                    continue
                self.distance += 1
                while not self.refute(point, budget):
                    yield point, self.distance
                    self.distance += 1

    def guesses(self, turn: int, budget: Budget) -> Iterable[int]:
        """Points that a symmetry fixes, as it does the quadratic residues, and then points at random."""
        family, draw = self.family, random.Random(budget.seed).getrandbits
        if turn or not self._swept:
            return
        identity, top = Matrix.identity(family.bits + 1), 1 << family.bits
        fixed = {Matrix.of(map(int.__xor__, s, identity), identity.width).kernel(): None for s in family.symmetries}
        for space in (*sorted(fixed, key=len)[:_GUESSES], identity):
            sums = (reduce(int.__xor__, space.take_rows(support(draw(len(space)))), 0) for _ in range(2 * _GUESSES))
            yield from self._fresh(min(family.orbit(point ^ top)) for point in sums if point & top)

    def model(self, turn: int, budget: Budget) -> Model:
        return self.encoding.model

    def proposals(self, assignment: Assignment) -> Iterable[int]:
        point, size = decode_point(self.encoding, assignment), 1 << self._swept
        if point in self._tested:
            raise QsolveError("the model proposed a code that it should have excluded")
        start = point & -size
        least: Iterable[int] = range(start, start + size)
        for symmetry, table in zip(self.family.symmetries, self._low_images, strict=True):
            offset = symmetry.apply(start | 1 << self.family.bits) ^ 1 << self.family.bits
            least = [other for other in least if table[other - start] ^ offset >= other]
        return self._fresh((point, *least))

    @cached_property
    def _low_images(self) -> list[tuple[int, ...]]:
        return [affine(symmetry.T.rows[: self._swept]) for symmetry in self.family.symmetries]

    def _fresh(self, points: Iterable[int]) -> Iterator[int]:
        for point in points:
            if point not in self._tested and not any(self.family.holds(flat, point) for flat in self.family.barred):
                self._tested.add(point)
                yield point

    def refute(self, candidate: int, budget: Budget) -> bool:
        if self.distance == 1:
            return False
        problem = self.family.word_problem(candidate)
        if (word := light_word(problem, min(self.distance - 1, problem.sites), budget)) is None:
            return False
        if not problem.is_logical(word) or problem.weight(word) >= self.distance:
            raise QsolveError("an engine gave a false counterexample")
        if word not in self.words:
            self.words[word] = None
            self.encoding.exclude(word)
        return True
