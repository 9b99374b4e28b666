"""A word problem written with one-bit sites, which is all that the hunter's kernel knows.

A two-bit site becomes the three columns x, z and x + z, of which a non-zero site sets exactly two. So every weight is
multiplied by `problem.bits`.
"""

from qsolve.gf2 import Matrix, vector
from qsolve.problems.words.word import Permutation, WordProblem


def checks(problem: WordProblem, rows: Matrix) -> Matrix:
    """Some form of H, and for each two-bit site the check that its three columns sum to zero."""
    if problem.bits == 1:
        return rows
    n = problem.sites
    return Matrix(rows.rows + tuple((1 | 1 << n | 1 << 2 * n) << site for site in range(n)), 3 * n)


def to_word(problem: WordProblem, columns: list[int]) -> int:
    return vector(columns) & ((1 << problem.width) - 1)


def permutation(problem: WordProblem, symmetry: Permutation) -> Permutation:
    """A column moves with the one letter that leaves it zero: x with Z, z with X, and x + z with Y."""
    if problem.bits == 1:
        return symmetry
    n = problem.sites
    partner = [*range(n, 2 * n), *range(n), *range(2 * n, 3 * n)]
    return tuple(partner[symmetry[letter]] for letter in partner)
