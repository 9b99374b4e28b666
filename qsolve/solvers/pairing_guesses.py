"""Incomplete ways to a commuting pairing: affine maps, annealing, and a birthday search."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice

from qsolve.budget import Budget
from qsolve.codes import pauli, reed_muller
from qsolve.gf2 import Matrix
from qsolve.native.search import kernels
from qsolve.problems.pairing import PairingProblem, permutation_of
from qsolve.problems.word import Permutation

Kernel = Callable[..., list[list[int]]]

_AFFINE_TRIES = 40
_EASY_FOR_SAT = 8  # qubits
_BIRTHDAY_RANK = 13  # beyond this the C(rank, 2) equations are out of its reach
_SPARSE_COLUMN = 4
_MOST_ANNEALED_ROWS = 4096
_MOST_THREADS = 8  # a birthday search takes over 100 MB on each


class Guesser:
    """Every permutation that it gives has the problem's shape, and commutes."""

    def __init__(self, problem: PairingProblem, seed: int) -> None:
        self._problem, self._random = problem, random.Random(seed)
        self._rows = problem.matrix.distinct()
        self._steps = count()
        sparse = sum(map(int.bit_count, self._rows)) <= _SPARSE_COLUMN * self._rows.width
        self._methods = []
        if problem.n > _EASY_FOR_SAT and problem.shape == "affine":
            self._methods.append(self._draw_affine)
        elif problem.n > _EASY_FOR_SAT:
            if sparse and len(self._rows) <= _MOST_ANNEALED_ROWS:
                self._methods.append(self._anneal)
            if problem.matrix.rank <= _BIRTHDAY_RANK:
                self._methods.append(self._birthday)

    @property
    def searches(self) -> bool:
        """Whether `local` has any method that suits the problem."""
        return bool(self._methods)

    def algebraic(self, budget: Budget) -> Iterator[Permutation]:
        """An affine map that meets Theorem 5, the identity, and some other affine maps."""
        problem = self._problem
        if problem.reed_muller_order:
            yield from islice(filter(problem.theorem_bound, self._affine_maps(5 * _AFFINE_TRIES, budget)), 1)
        yield from self._commuting([tuple(range(2 * problem.n))])
        if problem.n.bit_count() == 1:
            yield from self._commuting(self._affine_maps(_AFFINE_TRIES, budget))

    def local(self, budget: Budget) -> Iterator[Permutation]:
        """Ever longer attempts by each method in turn, until the deadline."""
        while self._methods and budget.left:
            step = next(self._steps)
            for method in self._methods:
                yield from self._commuting(method(step, budget))

    def _commuting(self, permutations: Iterable[Permutation]) -> Iterator[Permutation]:
        return (p for p in permutations if not pauli.anticommuting_pair(self._rows.take_columns(p)))

    def _affine_maps(self, tries: int, budget: Budget) -> Iterator[Permutation]:
        n, bits = self._problem.n, self._random.getrandbits
        m = n.bit_length() - 1
        while tries and budget.left:
            columns = [bits(m) for _ in range(m)]
            if Matrix.of(columns, m).rank == m:
                tries -= 1
                yield (*range(n), *reed_muller.affine(columns, n + bits(m)))

    def _draw_affine(self, step: int, budget: Budget) -> Iterable[Permutation]:
        return self._affine_maps(_AFFINE_TRIES, budget)

    def _anneal(self, step: int, budget: Budget) -> Iterable[Permutation]:
        moves = 1 << min(14 + step, 24 if len(self._methods) == 1 else 21)
        return self._run(kernels.anneal_pairing, self._rows, budget, moves)

    def _birthday(self, step: int, budget: Budget) -> Iterable[Permutation]:
        """Two lists of L entries solve 2·log L equations, and four solve 3·log L."""
        block = self._problem.shape == "block"

        def qubits(groups: int) -> int:
            return min(4 + step, 9 if block else 8, self._problem.n // groups)

        def reach(groups: int) -> float:
            size = qubits(groups)
            return (groups / 2 + 1) * math.log2(math.factorial(size) if block else math.prod(range(1, 2 * size, 2)))

        groups = max((2, 4), key=reach)
        return self._run(kernels.birthday_pairings, self._problem.matrix.echelon, budget, groups, qubits(groups), 16)

    def _run(self, kernel: Kernel, rows: Matrix, budget: Budget, *sizes: int) -> Iterator[Permutation]:
        block, seed = self._problem.shape == "block", self._random.getrandbits(63)
        found = kernel(rows.T.packed, block, *sizes, seed, min(budget.threads, _MOST_THREADS), budget.left)
        return (permutation_of(zip(order[::2], order[1::2], strict=True)) for order in found)
