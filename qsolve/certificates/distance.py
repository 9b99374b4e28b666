"""Checks a distance certificate: the witness, the reductions, the proofs, and that together they cover the claim."""

from __future__ import annotations

import math
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import cast

from qsolve.budget import Budget
from qsolve.certificates.claim import code_from_json, witness_from_json
from qsolve.certificates.fields import LARGEST, Fields
from qsolve.certificates.reductions import reduction_of
from qsolve.certificates.verdict import Verdict
from qsolve.decoders.witness import logical_weight
from qsolve.errors import InputError, InvalidCertificate
from qsolve.problems.words import confirm
from qsolve.problems.words.faults import FaultProblem, as_dense
from qsolve.problems.words.observables import counting
from qsolve.problems.words.reductions.fold import Fold
from qsolve.problems.words.reductions.reduction import Reduction
from qsolve.problems.words.reductions.sector import Sector, split
from qsolve.problems.words.sectors import WHOLE
from qsolve.problems.words.word import WordProblem

KINDS = ("lrat", "tree", "infoset", "paths", "trellis")  # each is a module here with a function `check`
MAX_SYMMETRIES = 64


def check_distance(folder: Path, claim: Fields, threads: int, deadline: float = math.inf) -> Verdict:
    code = code_from_json(claim.child("code"))
    observables = tuple(claim.indices("observables", LARGEST)) if claim.has("observables") else None
    lower = claim.integer("lower", 1)
    entries = claim.children("proofs")
    try:
        counted = counting(code, observables)
        sectors = {sector.name: sector for sector in split(counted, any(e.text("sector") != WHOLE for e in entries))}
    except InputError as error:
        raise InvalidCertificate(f"claim.json: {error}") from None

    witness = witness_from_json(claim, code) if claim.has("witness") else None
    upper = None if witness is None else logical_weight(counted, witness)
    if witness is not None and upper is None:
        claim.reject("witness", "is not a logical operator")
    if (claim.integer("upper") if claim.has("upper") else None) != upper:
        claim.reject("upper", "is not the weight of the witness")

    proofs = [_Proof(entry, reduction_of(entry, sectors)) for entry in entries]
    bounds = {name: _bound(sector, proofs) for name, sector in sectors.items()}
    if claim.has("duality"):
        if set(sectors) != {"X", "Z"} or not confirm.is_isomorphism(
            as_dense(sectors["X"].problem), as_dense(sectors["Z"].problem), claim.indices("duality", code.n)
        ):
            claim.reject("duality", "does not exchange the X and Z sectors")
        bounds = dict.fromkeys(bounds, max(bounds.values()))
    for name, bound in bounds.items():
        if bound < lower:
            claim.reject("lower", f"is {lower}, but the proofs give only {bound} in sector {name}")

    for proof in proofs:  # last, since they take the time
        proof.check(folder, Budget(deadline, threads))
    kinds = tuple(sorted({proof.kind for proof in proofs} - {"none"}))
    return Verdict(code=code, lower=lower, upper=upper, witness=witness, proofs=kinds, observables=observables)


def _bound(sector: Sector, proofs: list[_Proof]) -> int:
    """Every logical word is in some part, so the bound is that of the part with the weakest proof."""
    by_part = dict.fromkeys(sector.bounded, 1)
    for proof in proofs:
        for part in by_part.keys() & proof.reduction.bounded:
            by_part[part] = max(by_part[part], proof.lower)
    return min(by_part.values())


class _Proof:
    """One entry of "proofs", with its problem rebuilt from the code and its stated facts confirmed."""

    def __init__(self, entry: Fields, reduction: Reduction) -> None:
        self.entry, self.reduction = entry, reduction
        self.kind = entry.text("kind", "none", *KINDS)
        self.problem = reduction.problem
        if entry.has("checks") or not (self.kind == "paths" and isinstance(self.problem, FaultProblem)):
            try:
                self.problem = _confirmed(entry, as_dense(self.problem))
            except InputError as error:
                raise InvalidCertificate(f"{entry.where}: {error}") from None
        self.weight = entry.integer("weight", *((0, 0) if self.kind == "none" else (1, self.problem.sites)))
        self.by_lifts = entry.has("lifts") and entry.flag("lifts")
        if self.by_lifts and not (self.kind == "tree" and isinstance(reduction, Fold)):
            entry.reject("lifts", "needs a tree and a fold")
        self.lower = self.weight + 1 if self.by_lifts else self.problem.bound_above(self.weight)

    def check(self, folder: Path, budget: Budget) -> None:
        if self.kind == "none":
            return
        arguments = self.weight, self.entry.child("details"), self.entry.file("name", folder), budget
        if self.by_lifts:
            from qsolve.certificates.lifts import check

            check(cast(Fold, self.reduction), as_dense(self.problem), *arguments)
        else:
            import_module(f"qsolve.certificates.{self.kind}").check(self.problem, *arguments)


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
