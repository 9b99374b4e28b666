"""Codes from the quadratic residues modulo a prime (the paper's section 5.2)."""

from math import isqrt

from qsolve.codes.circulant import circulant, line_map, shifts
from qsolve.codes.code import Hints, StabilizerCode
from qsolve.errors import InputError
from qsolve.gf2 import Matrix, vector
from qsolve.limits import check_qubits


def residue_circulant(p: int) -> StabilizerCode:
    """The [[p, 1]] circulant code with X on the residues and Z on the non-residues, for a prime p = 4j + 1."""
    _check_prime(p, 4, (1,))
    return circulant(p, *_indicators(p))


def residue_css(p: int, extended: bool = False) -> StabilizerCode:
    """The [[p, 1]] CSS code of a prime p = 8m ± 1, or the extended [[p + 1, 0]] code.

    The X checks span Q̄. The Z checks span Q̄ too for p = 8m − 1, but N̄ for p = 8m + 1, where the paper's choice of
    N̄ inside Q is no subcode.
    """
    hx, hz = even_subcodes(p, extended)
    root = _primitive_root(p)
    permutations = [line_map(p, 1, 1), line_map(p, root * root)]
    if p % 8 == 1:
        permutations.append(line_map(p, root))  # exchanges X and Z
    if extended:  # qubit p is the point at infinity; y ↦ −1/y completes PSL(2, p)
        permutations = [(*permutation, p) for permutation in permutations]
        permutations.append((p, *(pow(-y, -1, p) for y in range(1, p)), 0))
    return StabilizerCode.from_css(hx, hz, Hints(tuple(permutations)))


def even_subcodes(p: int, extended: bool = False) -> tuple[Matrix, Matrix]:
    """Bases of Q̄ and of the dual of Q; if `extended`, of the extended code Q̂ and of its dual."""
    _check_prime(p, 8, (1, 7))
    residues, others = _indicators(p)

    def basis(idempotent: int) -> Matrix:
        rows = shifts(idempotent, p, (p - 1) // 2)
        return Matrix((*rows, (1 << p + 1) - 1), p + 1) if extended else rows

    return (basis(others), basis(residues)) if p % 8 == 1 else (basis(1 | others),) * 2


def _indicators(p: int) -> tuple[int, int]:
    """The residues and the non-residues; 0 is neither."""
    residues = vector(j * j % p for j in range(1, (p + 1) // 2))
    return residues, residues ^ ((1 << p) - 2)


def _check_prime(p: int, modulus: int, classes: tuple[int, ...]) -> None:
    check_qubits(p, "residue code")

    def fits(q: int) -> bool:
        return q > 2 and q % modulus in classes and _is_prime(q)

    if not fits(p):
        following = next(filter(fits, range(max(p, 0), 2 * max(p, 0) + 20)))
        raise InputError(
            f"p must be a prime that is {' or '.join(map(str, classes))} modulo {modulus}; the next is {following}"
        )


def _is_prime(q: int) -> bool:
    return all(q % divisor for divisor in range(2, isqrt(q) + 1))


def _primitive_root(p: int) -> int:
    factors = [q for q in range(2, p) if (p - 1) % q == 0 and _is_prime(q)]
    return next(root for root in range(2, p) if all(pow(root, (p - 1) // q, p) != 1 for q in factors))
