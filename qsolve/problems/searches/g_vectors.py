"""The question of find-g: the [[n, 1]] codes of the vectors g with a₀ = 0 and aᵢ = aₙ₋ᵢ. Bit i of a point is aᵢ₊₁.

With A the circulant matrix of g, the stabilizer is {(u, Au) : u even} and the normalizer is {(u, Au), (u, Au + 1)}.
"""

from __future__ import annotations

from math import gcd

from qsolve.codes import pauli
from qsolve.codes.circulant import from_bits, from_g, line_map, rotate
from qsolve.codes.code import StabilizerCode
from qsolve.gf2 import Matrix, support
from qsolve.problems.searches.cyclic import CyclicSpace, Flat, check_length
from qsolve.problems.words.word import WordProblem

Move = tuple[int, bool]
"""A multiplier m, which sends aᵢ to aₘᵢ, and whether g is then complemented."""


class GVectors(CyclicSpace):
    k = 1

    def __init__(self, n: int) -> None:
        check_length(n)
        self.n, self.bits = n, n // 2
        self.moves = [(m, flip) for m in range(1, self.bits + 1) if gcd(m, n) == 1 for flip in (False, True)][1:]
        self.symmetries = [self._symmetry(move) for move in self.moves]

    def _symmetry(self, move: Move) -> Matrix:
        places = (move[0] * i % self.n for i in range(1, self.bits + 1))
        return self.symmetry((1 << min(i, self.n - i) >> 1 for i in places), (1 << self.bits) - 1 if move[1] else 0)

    def confirms(self, move: Move) -> bool:
        """Whether moving qubit j to mj, and exchanging X and Y for a complement, gives the code of the moved g.

        Both sides are affine in g, so it is enough to test zero and the unit vectors.
        """
        if gcd(move[0], self.n) != 1:
            return False
        sources = line_map(self.n, pow(move[0], -1, self.n))
        symmetry, top = self._symmetry(move), 1 << self.bits
        for point in (0, *(1 << i for i in range(self.bits))):
            x, z = (half.take_columns(sources) for half in pauli.halves(self.code(point).generators))
            moved = x.beside(Matrix.of(map(int.__xor__, x, z), self.n) if move[1] else z)
            if moved.echelon != self.code(symmetry.apply(point | top) ^ top).generators.echelon:
                return False
        return True

    def g(self, point: int) -> str:
        half = format(point, f"0{self.bits}b")
        return "0" + half[::-1] + half[1 - self.n % 2 :]

    def point(self, g: str) -> int | None:
        """The inverse of `g`, or None for a string that is no such vector."""
        if len(g) != self.n or g.strip("01"):
            return None
        point = int(g[self.bits : 0 : -1], 2)
        return point if self.g(point) == g else None

    def code(self, point: int) -> StabilizerCode:
        return from_g(self.g(point))

    def word_problem(self, point: int) -> WordProblem:
        """Written out, since a search builds one for every class. The logicals test against Zⁿ and K_(n−1)."""
        n, g = self.n, from_bits(self.g(point))
        *rows, last = [rotate(g, i, n) | 1 << n + i for i in range(n)]
        checks, logicals = Matrix.of([row ^ last for row in rows], 2 * n), Matrix(((1 << n) - 1, last), 2 * n)
        return WordProblem(n, 2, checks, logicals, Matrix((), 2 * n), self.shift)

    def spoiled_by(self, word: int) -> list[Flat]:
        """The g for which a logical operator with the word's X part u lies within the word's qubits.

        Outside them Au is then all ones or, if u is odd, all zeros.
        """
        n, ones = self.n, (1 << self.n) - 1
        u = word & ones
        columns = (rotate(u, i, n) ^ (rotate(u, n - i, n) if 2 * i < n else 0) for i in range(1, self.bits + 1))
        zeros = self.affine(columns, 0, n).take_rows(support(ones & ~(u | word >> n)))
        return self.flats(row | 1 << self.bits for row in zeros) + (self.flats(zeros) if u.bit_count() % 2 else [])
