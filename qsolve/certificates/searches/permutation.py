"""Checks a certificate of find-permutation."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from qsolve.certificates.fields import Fields
from qsolve.certificates.searches.parts import FOUND, check_code, check_none
from qsolve.certificates.verdict import Verdict
from qsolve.decoders.matching import permuted_code
from qsolve.encoders.matching import encode_matching, too_large
from qsolve.encoders.model import Model
from qsolve.errors import InputError, InvalidCertificate, QsolveError
from qsolve.gf2 import Matrix
from qsolve.limits import MAX_QUBITS
from qsolve.problems.searches.matching import SHAPES, Cut, MatchingProblem


def no_permutation(problem: MatchingProblem) -> str:
    """What "none" means."""
    if problem.too_many_rows:
        return f"the matrix has {problem.matrix.rank} independent rows, and at most n = {problem.n} can commute"
    shape = "any shape" if problem.shape == "any" else f"the shape {problem.shape}"
    outcome = "makes the rows commute" if problem.distance == 1 else f"gives a pure code with d >= {problem.distance}"
    return f"no permutation of {shape} {outcome}"


def check(folder: Path, claim: Fields, threads: int, deadline: float) -> Verdict:
    width = 2 * claim.integer("n", 1, MAX_QUBITS)
    try:
        problem = MatchingProblem(
            claim.matrix("matrix", width), claim.integer("distance", 1), claim.text("shape", *SHAPES)
        )
    except InputError as error:
        raise InvalidCertificate(f"claim.json: {error}") from None
    subject = f"for the {len(problem.matrix)} x {width} matrix in claim.json"
    if claim.text("status", "found", "none") == "none":
        if not problem.too_many_rows:
            check_none(_matching_model(problem, claim), folder, deadline)
        return Verdict(
            statement=f"{subject}, {no_permutation(problem)}", proofs=("rank" if problem.too_many_rows else "lrat",)
        )

    permutation = claim.indices("permutation", width)
    try:
        code = permuted_code(problem, permutation)
    except QsolveError as error:
        claim.reject("permutation", f"gives no code: {error}")
    if claim.text("evidence", "theorem", "certificate") == "certificate":
        verdict = check_code(code, problem.distance, folder / FOUND, threads, deadline)
    elif (bound := problem.theorem_bound(permutation)) >= problem.distance:
        verdict = Verdict(code=code, lower=bound, evidence="theorem")
    else:
        claim.reject("evidence", f"is Theorem 5, which does not give d >= {problem.distance} for this permutation")
    return replace(verdict, statement=f"{subject}, the permutation has the shape {problem.shape} and gives a code")


def _matching_model(problem: MatchingProblem, claim: Fields) -> Model:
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
    return encode_matching(problem, words, cuts).model


def check_matrix(claim: Fields, matrix: Matrix) -> None:
    """The claim must be about this matrix, or one with the same row space, since that has the same answers."""
    if claim.data.get("claim") != "search" or claim.data.get("search") != "permutation":
        raise InvalidCertificate("the certificate is not one of find-permutation, so it is about no matrix")
    width = 2 * claim.integer("n", 1, MAX_QUBITS)
    if width != matrix.width or claim.matrix("matrix", width).echelon != matrix.echelon:
        raise InvalidCertificate("the certificate is not about the given matrix")
