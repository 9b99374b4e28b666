"""The paper's ways from classical codes to stabilizer codes (sections 2.2, 3.1 and 3.2).

A classical code is given by its parity checks, which may be redundant. Column j of HP is column `permutation[j]` of H.
"""

from collections.abc import Sequence

from qsolve.codes import pauli, theorem5 as conditions
from qsolve.codes.code import StabilizerCode
from qsolve.codes.reed_muller import named_permutation
from qsolve.errors import InputError
from qsolve.gf2 import Matrix
from qsolve.limits import check_qubits

Permutation = str | Sequence[int]


def css(h1: Matrix, h2: Matrix) -> StabilizerCode:
    """[[n, k₁ − k₂]] from C₂ ⊆ C₁: the words of C₂ are the X checks, and H₁ gives the Z checks."""
    _check_lengths(h1, h2)
    if not h2.spans(h1):
        raise InputError("C₂ is not a subcode of C₁")
    return StabilizerCode.from_css(h2.kernel(), h1)


def enlarge(h1: Matrix, h2: Matrix, q: Matrix | None = None) -> StabilizerCode:
    """Steane's enlargement (Theorem 1) of C₁^⊥ ⊆ C₁ ⊂ C₂, with check matrix [[H₂, 0], [0, H₂], [QH₃, H₃]].

    H₃ is the rows of H₁ that are no sum of H₂ and earlier rows. The paper's Q is similar to the inverse transpose of
    its P, so choosing P is choosing any Q such that Q and Q + I are invertible.
    """
    _check_lengths(h1, h2)
    if any(h1 @ h1.T):
        raise InputError("C₁ does not contain its dual")
    if not h1.spans(h2):
        raise InputError("C₁ is not a subcode of C₂")
    h3 = h1.take_rows(i - len(h2) for i in h2.stack(h1).independent_rows() if i >= len(h2))
    size = len(h3)
    if size < 2:
        raise InputError(f"k₂ − k₁ is {size}, but must be at least 2 for both P and I + P to be invertible")
    if q is None:  # the companion matrix of x^size + x + 1, which has neither 0 nor 1 as a root
        q = Matrix((*(2 << i for i in range(size - 1)), 0b11), size)
    if (len(q), q.width) != (size, size):
        raise InputError(f"Q must be {size} x {size}, since k₂ − k₁ = {size}")
    if min(q.rank, Matrix.of((row ^ 1 << i for i, row in enumerate(q)), size).rank) < size:
        raise InputError("both Q and Q + I must be invertible")
    return StabilizerCode(pauli.css_generators(h2, h2).stack((q @ h3).beside(h3)))


def assign_syndromes(h: Matrix, permutation: Permutation | None = None) -> StabilizerCode:
    """Theorem 2: the code with check matrix HP, whose columns are the syndromes of Z₁ … Zₙ, X₁ … Xₙ."""
    if h.width % 2 or not h.width:
        raise InputError(f"syndrome assignment needs a classical code of even length, not {h.width}")
    check_qubits(h.width // 2, "syndrome assignment")
    return _commutative(_permuted(h, permutation), "; `qsolve find-permutation` looks for a column order that is")


def construction_1(h1: Matrix, h2: Matrix) -> StabilizerCode:
    """[[H₁, 0], [0, H₂]], for C₂^⊥ ⊆ C₁."""
    _check_lengths(h1, h2)
    return _commutative(pauli.css_generators(h1, h2), "; the dual of C₂ must be a subcode of C₁")


def construction_2(g1: Matrix, g2: Matrix) -> StabilizerCode:
    """[G₁ | G₂], for two generator matrices of one shape."""
    _check_lengths(g1, g2)
    if len(g1) != len(g2):
        raise InputError(f"G₁ has {len(g1)} rows but G₂ has {len(g2)}")
    return _commutative(g1.beside(g2), "; G₁G₂ᵀ must be symmetric")


def construction_3(h1: Matrix, h2: Matrix, permutation: Permutation | None = None) -> StabilizerCode:
    """|u|u+v|, with check matrix [[H₂, H₂P], [H₁, 0]]."""
    _check_lengths(h1, h2)
    points = range(h1.width) if permutation is None else named_permutation(permutation, h1.width)
    return _commutative(conditions.check_matrix(h2, h1, points), "; H₂PH₂ᵀ must be symmetric and H₂PH₁ᵀ zero")


def theorem5(h1: Matrix, h2: Matrix, permutation: Permutation) -> StabilizerCode:
    """[[H₁, H₁P], [H₂, 0]] for C₁ ⊆ C₂, if P meets the corrected conditions of Theorem 5."""
    _check_lengths(h1, h2)
    points = named_permutation(permutation, h1.width)
    if reason := conditions.failure(h1, h2, points):
        raise InputError(f"Theorem 5 does not apply: {reason}")
    return StabilizerCode(conditions.check_matrix(h1, h2, points))


def _permuted(h: Matrix, permutation: Permutation | None) -> Matrix:
    return h if permutation is None else h.take_columns(named_permutation(permutation, h.width))


def _check_lengths(first: Matrix, second: Matrix) -> None:
    if first.width != second.width:
        raise InputError(f"the two codes have lengths {first.width} and {second.width}")
    if not first.width:
        raise InputError("the length must be at least 1")
    check_qubits(first.width, "construction")


def _commutative(checks: Matrix, advice: str) -> StabilizerCode:
    """The width has been checked, so only a failure to commute is left."""
    try:
        return StabilizerCode(checks)
    except InputError:
        raise InputError(f"the check matrix is not commutative{advice}") from None
