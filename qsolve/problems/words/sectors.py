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
        return {WHOLE: _any_nonzero(code.n, 1, code.checks.distinct())}
    if isinstance(code, FaultModel):
        require_undetected(code)
        return {WHOLE: WordProblem(code.n, 1, code.checks, code.observables, Matrix((), code.n))}
    if not (split and code.css):
        checks = pauli.swapped(code.stabilizers.distinct())
        return {WHOLE: _quantum(code, 2, checks, code.generators.distinct())}
    gx, gz = code.css
    hx, hz = code.css if isinstance(code, StabilizerCode) else (h.distinct() for h in pauli.halves(code.stabilizers))
    both = {"X": _quantum(code, 1, hz, gx), "Z": _quantum(code, 1, hx, gz)}
    return {name: problem for name, problem in both.items() if len(problem.logicals)}


def require_undetected(model: FaultModel) -> None:
    if model.k == 0:
        raise InputError("no undetected set of faults flips an observable, so there is no distance")


def embed(sector: str, word: int, n: int) -> int:
    """A sector's word as an operator of the whole code."""
    return word << n if sector == "Z" else word


def _quantum(code: QuantumCode, bits: int, checks: Matrix, trivial: Matrix) -> WordProblem:
    if code.k == 0:
        if not isinstance(code, StabilizerCode) and code.generators.rank != code.stabilizers.rank:
            raise InputError("the gauge group leaves no logical qubit, so there is no dressed distance")
        return _any_nonzero(code.n, bits, checks)
    # The rows that vanish on all trivial words include the checks. Modulo the checks, each has one representative
    # that is zero on the pivot columns of the checks.
    return WordProblem(code.n, bits, checks, trivial.kernel(zero_on=vector(checks.pivots)), trivial)


def _any_nonzero(sites: int, bits: int, checks: Matrix) -> WordProblem:
    """A word of ker H is zero exactly when it is zero on the columns without a pivot."""
    pivots = set(checks.pivots)
    check_shape(checks.width - len(pivots), checks.width, "a basis of the code")
    units = Matrix.of((1 << j for j in range(checks.width) if j not in pivots), checks.width)
    return WordProblem(sites, bits, checks, units, Matrix((), checks.width))
