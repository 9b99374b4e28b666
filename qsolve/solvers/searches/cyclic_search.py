"""The part of find-g and find-circulant in the loop."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import reduce
from itertools import filterfalse

from qsolve.budget import Budget
from qsolve.decoders.cyclic import decode_point
from qsolve.encoders.cyclic import CyclicEncoding
from qsolve.encoders.model import Assignment, Model
from qsolve.errors import QsolveError
from qsolve.gf2 import Matrix, support
from qsolve.problems.searches.cyclic import CyclicSpace
from qsolve.solvers.searches.loop import Search, Strategy, counterexample, survivors

# A solver call for each class would cost more than the tests. So the solver chooses the top bits, and a proposal
# brings along the classes of the points that differ from it only in the others.
_CHOSEN_BITS = 6
_MOST_SWEPT_BITS = 14
_GUESSES = 8


class CyclicSearch(Search[int]):
    """Tests at most one point of each class under the symmetries, the least."""

    def __init__(self, space: CyclicSpace, distance: int) -> None:
        super().__init__()
        self.space, self.distance = space, distance
        self.encoding = CyclicEncoding(space)
        self._swept = min(max(0, space.bits - _CHOSEN_BITS), _MOST_SWEPT_BITS)

    def solutions(self, strategy: Strategy, budget: Budget, *, rising: bool) -> Iterator[tuple[int, int]]:
        """The least point of every class that reaches the distance, with that distance.

        If `rising`, the distance goes up by one after each, and the same point is tried first.
        """
        with closing(survivors(self, strategy, budget)) as points:
            for point in points:
                yield point, self.distance
                if not rising:
                    self.encoding.forbid_point(point)
                    continue
                self.distance += 1
                while not self.refute(point, budget):
                    yield point, self.distance
                    self.distance += 1

    def guesses(self, turn: int, budget: Budget) -> Iterable[int]:
        """Points that a symmetry fixes, as it does the quadratic residues, and then points at random."""
        space, draw = self.space, random.Random(budget.seed).getrandbits
        if turn or not self._swept:
            return
        identity, top = Matrix.identity(space.bits + 1), 1 << space.bits
        fixed = {Matrix.of(map(int.__xor__, s, identity), identity.width).kernel(): None for s in space.symmetries}
        for fixed_space in (*sorted(fixed, key=len)[:_GUESSES], identity):
            sums = (
                reduce(int.__xor__, fixed_space.take_rows(support(draw(len(fixed_space)))), 0)
                for _ in range(2 * _GUESSES)
            )
            yield from self._fresh(min(space.orbit(point ^ top)) for point in sums if point & top)

    def model(self, turn: int, budget: Budget) -> Model:
        return self.encoding.model

    def proposals(self, assignment: Assignment) -> Iterable[int]:
        if self.encoding.plainly_forbids(point := decode_point(self.encoding, assignment)):
            raise QsolveError("the solver proposed a code that the model forbids; this is a fault in qsolve")
        return self._fresh((point, *sorted(self.space.classes(self.space.around(point, self._swept)))))

    def _fresh(self, points: Iterable[int]) -> Iterator[int]:
        return filterfalse(self.encoding.plainly_forbids, points)

    def refute(self, candidate: int, budget: Budget) -> bool:
        if (word := counterexample(self.space.word_problem(candidate), self.distance, budget)) is None:
            return False
        if word not in self.words:
            self.words[word] = None
            self.encoding.exclude(word)
        if candidate not in self.encoding.points:  # it lies in a large flat; this spares it a second test
            self.encoding.forbid_point(candidate)
        return True
