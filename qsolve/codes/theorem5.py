"""The paper's Theorem 5, corrected: a permutation that raises the distance of |u|u+v| by half.

C₁ ⊆ C₂ have the parity checks H₁ and H₂. If P meets the conditions of `failure`, then every non-zero word (a, b)
that commutes with [[H₁, H₁P], [H₂, 0]] has either a and b in C₁, or a, b and a + b all non-zero in C₂. So the code
is pure with d ≥ min(d₁, ⌈3d₂/2⌉). Column j of HP is column `permutation[j]` of H.
"""

from collections.abc import Sequence

from qsolve.codes import reed_muller
from qsolve.gf2 import Matrix


def failure(h1: Matrix, h2: Matrix, permutation: Sequence[int]) -> str | None:
    """The first condition that does not hold, or None if the theorem applies. Each is a rank test or a product."""
    if h1.width != h2.width:
        return "C₁ and C₂ differ in length"
    if sorted(permutation) != list(range(h1.width)):
        return f"P is no permutation of {h1.width} points"
    if not h1.spans(h2):
        return "C₁ is not a subcode of C₂"
    moved = h1.take_columns(permutation)
    product = moved @ h1.T
    if product != product.T or any(moved @ h2.T):
        return "the check matrix is not commutative"
    if not (h1.spans(moved) and h2.spans(h2.take_columns(permutation))):
        return "P does not map C₁ and C₂ to themselves"
    # "uG₃P + uG₃ ∉ C₁ for u ≠ 0" says that P + I is invertible on C₂/C₁, and so on the dual space C₁^⊥/C₂^⊥.
    if h2.stack(Matrix.of(map(int.__xor__, moved, h1), h1.width)).rank != h1.rank:
        return "some word of C₂ outside C₁ is fixed by P modulo C₁"
    return None


def guaranteed_distance(d1: int, d2: int) -> int:
    """min(d₁, ⌈3d₂/2⌉): the bound of Theorems 1 and 5, from the distances of C₁ ⊆ C₂."""
    return min(d1, (3 * d2 + 1) // 2)


def check_matrix(h1: Matrix, h2: Matrix, permutation: Sequence[int]) -> Matrix:
    """[[H₁, H₁P], [H₂, 0]]."""
    return h1.beside(h1.take_columns(permutation)).stack(Matrix(h2.rows, 2 * h2.width))


def reed_muller_failure(r: int, m: int, permutation: Sequence[int]) -> str | None:
    """`failure` for G(r, m + 1)·diag(I, P), where C₁ = RM(m − r − 1, m) and C₂ = RM(m − r, m) (Theorem 9)."""
    if not 2 <= 2 * r <= m:
        return "the theorem needs r ≥ 1 and m ≥ 2r"
    return failure(reed_muller.generator(r, m), reed_muller.generator(r - 1, m), permutation)


def reed_muller_distance(r: int) -> int:
    """What Theorem 9 guarantees when `reed_muller_failure` is None: 2^r + 2^(r−1)."""
    return guaranteed_distance(2 << r, 1 << r)
