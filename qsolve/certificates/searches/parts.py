"""The two parts of a search's certificate: the distance of a code, and the refutation of a model."""

from __future__ import annotations

from pathlib import Path

from qsolve.budget import Budget
from qsolve.certificates.claim import read_claim
from qsolve.certificates.distance import check_distance
from qsolve.certificates.lrat import check_refutation
from qsolve.certificates.verdict import Verdict
from qsolve.codes.code import StabilizerCode
from qsolve.encoders.cnf import lower
from qsolve.encoders.model import Model
from qsolve.errors import InvalidCertificate

FOUND = "code"  # the folder of a distance certificate
REFUTATION = "none"  # the stem of the formula and its proof


def check_code(code: StabilizerCode, distance: int, folder: Path, threads: int, deadline: float) -> Verdict:
    """The folder must be a distance certificate of this very code."""
    verdict = check_folder(folder, distance, threads, deadline)
    if verdict.code != code:
        raise InvalidCertificate(f"{folder.name} is the certificate of another code")
    return verdict


def check_folder(folder: Path, distance: int, threads: int, deadline: float) -> Verdict:
    """The folder must be a certificate that some code reaches the distance."""
    try:
        verdict = check_distance(folder, read_claim(folder), threads, deadline)
    except InvalidCertificate as error:
        raise InvalidCertificate(f"in {folder.name}: {error}") from None
    if (verdict.lower or 0) < distance:
        raise InvalidCertificate(f"{folder.name} proves only d >= {verdict.lower}, not {distance}")
    return verdict


def check_none(model: Model, folder: Path, deadline: float) -> None:
    """The folder must hold this very model as a CNF, and a proof that it has no solution."""
    cnf = lower(model, Budget(deadline))
    check_refutation(cnf, folder / f"{REFUTATION}.cnf", folder / f"{REFUTATION}.lrat", deadline)
