"""The word problems whose least weight is a code's distance."""

from qsolve.codes import pauli
from qsolve.codes.code import ClassicalCode, Code, FaultModel, QuantumCode, StabilizerCode
from qsolve.errors import InputError
from qsolve.gf2 import Matrix, vector
from qsolve.limits import check_shape
from qsolve.problems.words.word import WordProblem

WHOLE = "all"


def sectors(code: Code, split: bool = True) -> dict[str, WordProblem]:
    """The problems "X" and "Z" of a CSS code if `split`, and otherwise the single problem "all".

    Sector "X" holds the operators made of X and I. A sector with no logical word is left out, which happens only
    when k = 0.
    """
    if isinstance(code, ClassicalCode):
        if code.k == 0:
            raise InputError("the checks have full rank, so the code has no non-zero word and no distance")
        return {WHOLE: any_nonzero(code.n, 1, code.checks.distinct())}
    if isinstance(code, FaultModel):
        require_undetected(code)
        return {WHOLE: WordProblem(code.n, 1, code.checks, code.observables, Matrix((), code.n))}
    if code.k:
        return modulo_group(code, split)
    if not isinstance(code, StabilizerCode) and code.generators.rank != code.stabilizers.rank:
        raise InputError("the gauge group leaves no logical qubit, so there is no dressed distance")
    problems = {name: any_nonzero(code.n, bits, checks) for name, bits, checks, _ in _rows(code, split)}
    return {name: problem for name, problem in problems.items() if len(problem.logicals)}


def modulo_group(code: QuantumCode, split: bool) -> dict[str, WordProblem]:
    """The problems whose trivial words are those of the stabilizer or gauge group."""
    # The rows that vanish on all trivial words include the checks. Modulo the checks, each has one representative
    # that is zero on the pivot columns of the checks.
    return {
        name: WordProblem(code.n, bits, checks, trivial.kernel(zero_on=vector(checks.pivots)), trivial)
        for name, bits, checks, trivial in _rows(code, split)
    }


def require_undetected(model: FaultModel) -> None:
    if model.k == 0:
        raise InputError("no undetected set of faults flips an observable, so there is no distance")


def embed(sector: str, word: int, n: int) -> int:
    """A sector's word as an operator of the whole code."""
    return word << n if sector == "Z" else word


def _rows(code: QuantumCode, split: bool) -> list[tuple[str, int, Matrix, Matrix]]:
    """For each sector: its name, the bits of a site, the checks, and the generators of the group."""
    if not (split and code.css):
        return [(WHOLE, 2, pauli.swapped(code.stabilizers.distinct()), code.generators.distinct())]
    gx, gz = code.css
    hx, hz = code.css if isinstance(code, StabilizerCode) else (h.distinct() for h in pauli.halves(code.stabilizers))
    return [("X", 1, hz, gx), ("Z", 1, hx, gz)]


def any_nonzero(sites: int, bits: int, checks: Matrix) -> WordProblem:
    """A word of ker H is zero exactly when it is zero on the columns without a pivot."""
    pivots = set(checks.pivots)
    check_shape(checks.width - len(pivots), checks.width, "a basis of the code")
    units = Matrix.of((1 << j for j in range(checks.width) if j not in pivots), checks.width)
    return WordProblem(sites, bits, checks, units, Matrix((), checks.width))
