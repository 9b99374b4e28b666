"""Checks a distance certificate: the witness, the reductions, the proofs, and that together they cover the claim."""

from __future__ import annotations

import math
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from qsolve.budget import Budget
from qsolve.certificates.claim import code_from_json, witness_from_json
from qsolve.certificates.fields import Fields
from qsolve.certificates.verdict import Verdict
from qsolve.codes.code import FaultModel
from qsolve.decoders.witness import logical_weight
from qsolve.errors import InputError, InvalidCertificate
from qsolve.problems.words import confirm
from qsolve.problems.words.relax import Relaxation
from qsolve.problems.words.sectors import WHOLE, sectors
from qsolve.problems.words.word import WordProblem

KINDS = ("lrat", "tree", "infoset", "paths", "trellis")  # each is a module here with a function `check`
MAX_SYMMETRIES = 64


def check_distance(folder: Path, claim: Fields, threads: int, deadline: float = math.inf) -> Verdict:
    code = code_from_json(claim.child("code"))
    lower = claim.integer("lower", 1)
    witness = witness_from_json(claim, code) if claim.has("witness") else None
    upper = None if witness is None else logical_weight(code, witness)
    if witness is not None and upper is None:
        claim.reject("witness", "is not a logical operator")
    if (claim.integer("upper") if claim.has("upper") else None) != upper:
        claim.reject("upper", "is not the weight of the witness")

    entries = claim.children("proofs")
    try:
        problems = sectors(code, split=any(entry.text("sector") != WHOLE for entry in entries))
    except InputError as error:
        raise InvalidCertificate(f"claim.json: {error}") from None
    proofs = [_Proof(entry, problems, isinstance(code, FaultModel)) for entry in entries]
    bounds = {name: _bound(name, problem, proofs) for name, problem in problems.items()}
    if claim.has("duality"):
        if set(problems) != {"X", "Z"} or not confirm.is_isomorphism(
            problems["X"], problems["Z"], claim.indices("duality", code.n)
        ):
            claim.reject("duality", "does not exchange the X and Z sectors")
        bounds = dict.fromkeys(bounds, max(bounds.values()))
    for name, bound in bounds.items():
        if bound < lower:
            claim.reject("lower", f"is {lower}, but the proofs give only {bound} in sector {name}")

    for proof in proofs:  # last, since they take the time
        proof.check(folder, Budget(deadline, threads))
    kinds = tuple(sorted({proof.kind for proof in proofs} - {"none"}))
    return Verdict(code=code, lower=lower, upper=upper, witness=witness, proofs=kinds)


def _bound(name: str, problem: WordProblem, proofs: list[_Proof]) -> int:
    """A logical word is odd on some logical row, so the bound is that of the row with the weakest proof."""
    by_row = [1] * len(problem.logicals)
    for proof in proofs:
        for row in proof.rows if proof.sector == name else ():
            by_row[row] = max(by_row[row], proof.lower)
    return min(by_row)


class _Proof:
    """One entry of "proofs", with its problem rebuilt from the code and its reductions confirmed."""

    def __init__(self, entry: Fields, problems: dict[str, WordProblem], may_relax: bool) -> None:
        self.entry = entry
        self.sector = entry.text("sector", *problems)
        base = problems[self.sector]
        self.rows = list(range(len(base.logicals)))
        if entry.has("relaxation"):
            kept = entry.child("relaxation")
            self.rows = kept.indices("logicals", len(base.logicals))
            if not may_relax or not any(base.logicals.take_rows(self.rows)):
                entry.reject("relaxation", "needs a fault model and one of its observables")
            base = Relaxation(base, kept.indices("checks", len(base.checks)), self.rows).problem
        self.problem = _confirmed(entry, base)
        self.kind = entry.text("kind", "none", *KINDS)
        self.weight = entry.integer("weight", *((0, 0) if self.kind == "none" else (1, base.sites)))
        self.lower = self.problem.bound_above(self.weight)

    def check(self, folder: Path, budget: Budget) -> None:
        if self.kind != "none":
            checker = import_module(f"qsolve.certificates.{self.kind}")
            details, stem = self.entry.child("details"), self.entry.file("name", folder)
            checker.check(self.problem, self.weight, details, stem, budget)


def _confirmed(entry: Fields, base: WordProblem) -> WordProblem:
    symmetries = entry.lists("symmetries", 0, base.letters - 1)
    problem = replace(
        base,
        checks=entry.matrix("checks", base.width),
        logicals=entry.matrix("logicals", base.width),
        trivial=entry.matrix("trivial", base.width),
        symmetries=tuple(map(tuple, symmetries)),
        even=entry.flag("even"),
    )
    if not confirm.same_words(problem, base):
        entry.reject("checks", 'and "logicals" are not those of the code')
    if not confirm.are_trivial(problem, problem.trivial):
        entry.reject("trivial", "holds a word that is not trivial")
    if problem.even and not confirm.is_even(problem):
        entry.reject("even", "is not true of this code")
    if len(symmetries) > MAX_SYMMETRIES:
        entry.reject("symmetries", f"may hold at most {MAX_SYMMETRIES} generators")
    if not all(confirm.is_isomorphism(problem, problem, symmetry) for symmetry in symmetries):
        entry.reject("symmetries", "holds a permutation that is no symmetry")
    return problem
