"""`qsolve.verify`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qsolve.budget import Budget
from qsolve.certificates.claim import read_claim
from qsolve.certificates.distance import check_distance
from qsolve.certificates.folder import Location
from qsolve.certificates.verdict import Verdict
from qsolve.codes.code import ClassicalCode, Code, FaultModel
from qsolve.codes.exclusive import can_happen
from qsolve.decoders.witness import Witness, decode
from qsolve.errors import InputError, InvalidCertificate
from qsolve.gf2 import support
from qsolve.problems.words.observables import counting
from qsolve.sparse import Sparse
from qsolve.tasks.load import load, load_matrix
from qsolve.tasks.result import Result


@dataclass(frozen=True, kw_only=True)
class VerifyResult(Result):
    """`status` is "valid" or "invalid". An invalid certificate has a `reason` and nothing else."""

    reason: str | None = None
    n: int | None = None
    k: int | None = None
    lower: int | None = None
    upper: int | None = None
    evidence: str | None = None
    witness: Witness | None = None
    proof: str | None = None
    statement: str | None = None  # what the certificate of a search shows
    observables: tuple[int, ...] | None = None  # those of a fault model that were counted, if not all


def verify(folder: Location, code: Any = None, *, matrix: Any = None, threads: int | None = None) -> VerifyResult:
    """Check a certificate, trusting nothing in it. With `code`, it must also be about that code.

    The generators may differ from those in the certificate, as long as they generate the same group.
    With `matrix`, it must be a certificate of `find_permutation` for a matrix with that row space.
    """
    budget, path = Budget.start(threads=threads), Path(folder)
    if not path.is_dir():
        raise InputError(f"{folder}: {'is not a folder' if path.exists() else 'no such folder'}; a certificate is one")
    expected = None if code is None else load(code)
    try:
        if matrix is not None:
            from qsolve.certificates.searches.permutation import check_matrix

            check_matrix(matrix=load_matrix(matrix), claim=read_claim(path))
        verdict = _check(path, budget.threads)
        if expected is not None:
            _require_about(verdict, expected)
    except InvalidCertificate as error:
        return VerifyResult(status="invalid", reason=str(error))
    found = verdict.code
    return VerifyResult(
        status="valid",
        n=found.n if found else None,
        k=found.k if found else None,
        lower=verdict.lower,
        upper=verdict.upper,
        evidence=verdict.evidence,
        witness=decode(found, verdict.witness) if found and verdict.witness else None,
        proof="+".join(verdict.proofs) or None,
        statement=verdict.statement,
        observables=verdict.observables,
    )


def _check(folder: Path, threads: int) -> Verdict:
    claim = read_claim(folder)
    if claim.text("claim", "distance", "search") == "distance":
        return check_distance(folder, claim, threads)
    from qsolve.certificates.search import check_search

    return check_search(folder, claim, threads)


def _require_about(verdict: Verdict, code: Code) -> None:
    same = verdict.code is not None and _same_code(verdict.code, code)
    if same and verdict.code and isinstance(code, FaultModel):
        if chosen := verdict.observables:  # equal spans of all the observables do not make these the same ones
            fits = max(chosen) < code.observable_count
            same = fits and _same_code(counting(verdict.code, chosen), counting(code, chosen))
        if same and verdict.witness and not can_happen(code, support(verdict.witness)):
            raise InvalidCertificate("the witness needs cases of one noise channel that exclude each other")
    if not same:
        raise InvalidCertificate("the certificate is not about the given code")


def _same_rows(first: list[list[int]], second: list[list[int]], width: int) -> bool:
    """Whether two lists of sparse rows span the same space."""
    return len({len(Sparse.of(rows, width).T.pivots) for rows in (first, second, first + second)}) == 1


def _same_code(first: Code, second: Code) -> bool:
    if isinstance(first, FaultModel) and isinstance(second, FaultModel):
        if first == second or first.n != second.n:
            return first == second
        ours, theirs = list(first.columns.T), list(second.columns.T)
        return _same_rows(ours[: first.detectors], theirs[: second.detectors], first.n) and _same_rows(
            ours, theirs, first.n
        )
    if isinstance(first, ClassicalCode) and isinstance(second, ClassicalCode):
        return first.checks.echelon == second.checks.echelon
    if isinstance(first, ClassicalCode | FaultModel) or isinstance(second, ClassicalCode | FaultModel):
        return False
    return first.generators.echelon == second.generators.echelon
