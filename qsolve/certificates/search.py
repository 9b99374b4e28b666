"""Checks the certificate of a search: each code that was found, and the proof that there is no other.

The formula is rebuilt from the problem, the words and the symmetries, each of which is confirmed first.
"""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

from qsolve.budget import Budget
from qsolve.certificates.claim import read_claim
from qsolve.certificates.distance import check_distance
from qsolve.certificates.fields import Fields
from qsolve.certificates.lrat import check_refutation
from qsolve.certificates.verdict import Verdict
from qsolve.codes import pauli
from qsolve.codes.code import StabilizerCode
from qsolve.decoders.pairing import pairing_code
from qsolve.encoders.cnf import lower
from qsolve.encoders.family import encode_family
from qsolve.encoders.model import Model
from qsolve.encoders.pairing import encode_pairing, too_large
from qsolve.errors import InputError, InvalidCertificate, QsolveError
from qsolve.limits import MAX_QUBITS
from qsolve.problems.searches.family import MAX_LENGTH
from qsolve.problems.searches.g_vectors import GVectors
from qsolve.problems.searches.pairing import SHAPES, Cut, PairingProblem

FOUND = "code"  # the folder of a distance certificate
REFUTATION = "none"  # the stem of the formula and its proof


def no_permutation(problem: PairingProblem) -> str:
    """What "none" means."""
    if problem.too_many_rows:
        return f"the matrix has {problem.matrix.rank} independent rows, and at most n = {problem.n} can commute"
    shape = "any shape" if problem.shape == "any" else f"the shape {problem.shape}"
    outcome = "makes the rows commute" if problem.distance == 1 else f"gives a pure code with d >= {problem.distance}"
    return f"no permutation of {shape} {outcome}"


def no_g(n: int, distance: int) -> str:
    return f"no g of length {n} gives d >= {distance}"


def check_search(folder: Path, claim: Fields, threads: int, deadline: float = math.inf) -> Verdict:
    check = _check_g if claim.text("search", "permutation", "g") == "g" else _check_permutation
    return check(folder, claim, threads, deadline)


def _check_permutation(folder: Path, claim: Fields, threads: int, deadline: float) -> Verdict:
    width = 2 * claim.integer("n", 1, MAX_QUBITS)
    try:
        problem = PairingProblem(
            claim.matrix("matrix", width), claim.integer("distance", 1), claim.text("shape", *SHAPES)
        )
    except InputError as error:
        raise InvalidCertificate(f"claim.json: {error}") from None
    subject = f"for the {len(problem.matrix)} x {width} matrix in claim.json"
    if claim.text("status", "found", "none") == "none":
        if not problem.too_many_rows:
            _check_refutation(_pairing_model(problem, claim), folder, deadline)
        return Verdict(
            statement=f"{subject}, {no_permutation(problem)}", proofs=("rank" if problem.too_many_rows else "lrat",)
        )

    permutation = claim.indices("permutation", width)
    try:
        code = pairing_code(problem, permutation)
    except QsolveError as error:
        claim.reject("permutation", f"gives no code: {error}")
    if claim.text("evidence", "theorem", "certificate") == "certificate":
        verdict = _check_code(code, problem.distance, folder / FOUND, threads, deadline)
    elif (bound := problem.theorem_bound(permutation)) >= problem.distance:
        verdict = Verdict(code=code, lower=bound, evidence="theorem")
    else:
        claim.reject("evidence", f"is Theorem 5, which does not give d >= {problem.distance} for this permutation")
    return replace(verdict, statement=f"{subject}, the permutation has the shape {problem.shape} and gives a code")


def _pairing_model(problem: PairingProblem, claim: Fields) -> Model:
    if reason := too_large(problem):
        raise InvalidCertificate(reason)
    width = problem.matrix.width
    words = claim.matrix("words", width)
    if not all(map(problem.is_codeword, words)):
        claim.reject("words", "holds one that is no codeword")
    cuts = []
    for entry in claim.children("cuts"):
        if any(len(pair) != 2 for pair in entry.lists("pairs", 0, width - 1)):
            entry.reject("pairs", "must hold pairs of columns")
        cuts.append(Cut(tuple((a, b) for a, b in entry.lists("pairs")), tuple(entry.indices("symmetry", width))))
        if not problem.confirms(cuts[-1]):
            entry.reject("symmetry", "is no symmetry, or does not map these pairs to smaller ones")
    return encode_pairing(problem, words, cuts).model


def _check_g(folder: Path, claim: Fields, threads: int, deadline: float) -> Verdict:
    n, distance = claim.integer("n", 2, MAX_LENGTH), claim.integer("distance", 1)
    goal, found = claim.text("goal", "one", "all", "best"), claim.children("found")
    if goal != "all" and len(found) != 1:
        claim.reject("found", "must hold one vector")
    family = GVectors(n)
    points, verdicts = [], []
    for entry in found:
        if (point := family.point(entry.text("g"))) is None:
            entry.reject("g", f"must be {n} bits that start with 0 and then read the same backwards")
        points.append(point)
        verdicts.append(_check_code(family.code(point), distance, entry.file("folder", folder), threads, deadline))

    if goal != "one":
        if not all(map(family.confirms, family.moves)):
            raise InvalidCertificate("a symmetry that the formula relies on fails its rank tests")
        words, beyond = claim.matrix("words", 2 * n), distance + (goal == "best")
        if any(pauli.weight(word, n) >= beyond for word in words):
            claim.reject("words", f"holds one that is not lighter than {beyond}")
        _check_refutation(encode_family(family, words, points if goal == "all" else ()).model, folder, deadline)
    if not found:
        return Verdict(statement=no_g(n, distance), proofs=("lrat",))
    statement = {
        "one": "",
        "best": f", and {no_g(n, distance + 1)}",
        "all": f", and exactly {len({g for p in points for g in family.orbit(p)})} vectors do",
    }[goal]
    proofs = {kind for verdict in verdicts for kind in verdict.proofs} | (set() if goal == "one" else {"lrat"})
    head = f"g = {family.g(points[0])} gives d >= {distance}"
    return replace(verdicts[0], statement=head + statement, proofs=tuple(sorted(proofs)))


def _check_code(code: StabilizerCode, distance: int, folder: Path, threads: int, deadline: float) -> Verdict:
    """The folder must be a distance certificate of this very code."""
    try:
        verdict = check_distance(folder, read_claim(folder), threads, deadline)
    except InvalidCertificate as error:
        raise InvalidCertificate(f"in {folder.name}: {error}") from None
    if verdict.code != code:
        raise InvalidCertificate(f"{folder.name} is the certificate of another code")
    if (verdict.lower or 0) < distance:
        raise InvalidCertificate(f"{folder.name} proves only d >= {verdict.lower}, not {distance}")
    return verdict


def _check_refutation(model: Model, folder: Path, deadline: float) -> None:
    cnf = lower(model, Budget(deadline))
    check_refutation(cnf, folder / f"{REFUTATION}.cnf", folder / f"{REFUTATION}.lrat", deadline)
