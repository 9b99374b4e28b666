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
from qsolve.decoders.witness import Witness, decode
from qsolve.errors import InputError, InvalidCertificate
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
        if expected is not None and not (verdict.code and _same_code(verdict.code, expected)):
            raise InvalidCertificate("the certificate is not about the given code")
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
    )


def _check(folder: Path, threads: int) -> Verdict:
    claim = read_claim(folder)
    if claim.text("claim", "distance", "search") == "distance":
        return check_distance(folder, claim, threads)
    from qsolve.certificates.search import check_search

    return check_search(folder, claim, threads)


def _same_code(first: Code, second: Code) -> bool:
    if isinstance(first, FaultModel) and isinstance(second, FaultModel):
        ours, theirs = (model.checks.stack(model.observables).echelon for model in (first, second))
        return first.checks.echelon == second.checks.echelon and ours == theirs
    if isinstance(first, ClassicalCode) and isinstance(second, ClassicalCode):
        return first.checks.echelon == second.checks.echelon
    if isinstance(first, ClassicalCode | FaultModel) or isinstance(second, ClassicalCode | FaultModel):
        return False
    return first.generators.echelon == second.generators.echelon
