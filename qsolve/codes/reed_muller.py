"""Reed–Muller matrices, permutations of their 2^m points, and the paper's quantum codes from them (section 4).

Point j has coordinate vᵢ equal to bit i − 1 of j. Column j of HP is column `permutation[j]` of H.
"""

from collections.abc import Callable, Sequence
from math import comb

from qsolve.codes.code import Hints, StabilizerCode
from qsolve.codes.pauli import halves
from qsolve.errors import InputError
from qsolve.gf2 import Matrix
from qsolve.limits import MAX_COLUMNS, MAX_QUBITS, check_shape


def dimension(r: int, m: int) -> int:
    """The dimension of RM(r, m); zero for r = −1."""
    return sum(comb(m, i) for i in range(min(r, m) + 1))


def generator(r: int, m: int) -> Matrix:
    """G(r, m) by the paper's recursion [[G(r, m−1), G(r, m−1)], [0, G(r−1, m−1)]]. Each row is a monomial.

    >>> [format(row, "04b")[::-1] for row in generator(1, 2)]
    ['1111', '0101', '0011']
    """
    if m < 0 or r < -1:
        raise InputError(f"RM({r}, {m}) needs r ≥ −1 and m ≥ 0")
    if m >= MAX_COLUMNS.bit_length():
        raise InputError(f"RM({r}, {m}) is too large: it has 2^{m} columns, and the limit is {MAX_COLUMNS:,}")
    check_shape(dimension(r, m), 1 << m, f"RM({r}, {m})")
    rows = [(1, 0)] if r >= 0 else []  # each with its degree
    for i in range(m):
        half = 1 << i
        rows = [(row | row << half, d) for row, d in rows] + [(row << half, d + 1) for row, d in rows if d < r]
    return Matrix.of((row for row, _ in rows), 1 << m)


def affine(columns: Sequence[int], offset: int = 0) -> tuple[int, ...]:
    """The map j ↦ A·j + offset, where A sends bit i to columns[i]: a permutation exactly when A is invertible."""
    images = [offset]
    for column in columns:
        images += [image ^ column for image in images]
    return tuple(images)


def linear_part(permutation: Sequence[int]) -> list[int] | None:
    """The columns of A if the permutation of 2^m points is affine."""
    columns = [permutation[1 << i] ^ permutation[0] for i in range(len(permutation).bit_length() - 1)]
    return columns if affine(columns, permutation[0]) == tuple(permutation) else None


def t(m: int) -> tuple[int, ...]:
    """The paper's T, with vᵢT = vᵢ₊₁ and vₘT = v₁."""
    return affine([1 << (i - 1) % m for i in range(m)])


def tq(m: int) -> tuple[int, ...]:
    """The paper's TQ, with vᵢTQ = vᵢ₊₁ and vₘTQ = v₁ + vₘ."""
    if m < 2:
        raise InputError("TQ needs m ≥ 2")
    rotation = t(m)
    return tuple([rotation[j ^ j >> m - 1] for j in range(1 << m)])


def gottesman(m: int) -> tuple[int, ...]:
    """The permutation behind Gottesman's [[2^m, 2^m − m − 2, 3]] codes.

    Point j goes to ⌊j/2⌋, complemented for even j; when m is odd, the upper half complements for odd j instead.

    >>> gottesman(3)
    (7, 0, 6, 1, 2, 5, 3, 4)
    """
    if m < 2:
        raise InputError("Gottesman's permutation needs m ≥ 2")
    ones = (1 << m) - 1
    return tuple([j >> 1 ^ (0 if (j ^ (j >> m - 1 & m)) & 1 else ones) for j in range(1 << m)])


PERMUTATIONS: dict[str, Callable[[int], tuple[int, ...]]] = {"t": t, "tq": tq, "gottesman": gottesman}


def quantum_reed_muller(r: int, m: int, permutation: str | Sequence[int] | None = None) -> StabilizerCode:
    """The code on 2^m qubits with check matrix G(r, m + 1)·diag(I, P), for m ≥ 2r.

    P is "t", "tq", "gottesman", a permutation of the 2^m points, or by default the identity.
    """
    _check_orders(r, m)
    checks = generator(r, m + 1)
    if permutation is None:
        return StabilizerCode(checks, Hints(_affine_group(m)))
    points = named_permutation(permutation, 1 << m)
    x, z = halves(checks)
    try:
        return StabilizerCode(x.beside(z.take_columns(points)), Hints(_surviving_maps(points, m)))
    except InputError:
        raise InputError(f"G({r}, {m + 1}) is not commutative after this permutation") from None


def reed_muller_css(r: int, m: int) -> StabilizerCode:
    """The CSS code of distance 2^r that the paper compares with: G(r − 1, m) for both the X and the Z checks."""
    _check_orders(r, m)
    checks = generator(r - 1, m)
    return StabilizerCode.from_css(checks, checks, Hints(_affine_group(m)))


def named_permutation(permutation: str | Sequence[int], size: int) -> tuple[int, ...]:
    """A permutation of `size` points, from its name or checked."""
    if not isinstance(permutation, str):
        if sorted(permutation) != list(range(size)):
            raise InputError(f"the permutation must hold each of 0 to {size - 1} once")
        return tuple(map(int, permutation))
    if permutation.lower() not in PERMUTATIONS:
        raise InputError(f"unknown permutation {permutation[:40]!r}; the names are {', '.join(PERMUTATIONS)}")
    if size < 1 or size.bit_count() != 1:
        raise InputError(f"the permutation {permutation} needs a length that is a power of two, not {size}")
    check_shape(1, size, f"the permutation {permutation}")
    return PERMUTATIONS[permutation.lower()](size.bit_length() - 1)


def check_length(m: int) -> None:
    """Refuse 2^m qubits if they are too many, without computing the power."""
    if m >= MAX_QUBITS.bit_length():
        raise InputError(f"2^{m} qubits are too many; the limit is {MAX_QUBITS:,}")


def _check_orders(r: int, m: int) -> None:
    if not 0 <= 2 * r <= m:
        raise InputError(f"a quantum Reed–Muller code needs 0 ≤ 2r ≤ m, not r = {r} and m = {m}")
    check_length(m)


def _affine_group(m: int) -> tuple[tuple[int, ...], ...]:
    """A translation, the rotation of the coordinates and a transvection, which generate every affine map."""
    units = [1 << i for i in range(m)]
    return (affine(units, 1), t(m), affine([3, *units[1:]])) if m >= 2 else (affine(units, m),)


def _surviving_maps(points: Sequence[int], m: int) -> tuple[tuple[int, ...], ...]:
    """The code of an affine P depends only on its linear part A, so it keeps each affine map that commutes with A.

    These are the translations, A and, if it is invertible, A + I.
    """
    columns = linear_part(points)
    if columns is None:
        return ()
    units = [1 << i for i in range(m)]
    maps = [affine(units, unit) for unit in units] + [affine(columns)]
    plus_one = [column ^ unit for column, unit in zip(columns, units, strict=True)]
    return (*maps, affine(plus_one)) if Matrix.of(plus_one, m).rank == m else tuple(maps)
