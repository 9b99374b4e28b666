"""Hints for Binary.v: classical codes, and fault models with their reductions."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from hints.entry import Entry
from hints.fields import Json, indices, require
from hints.linear import Lists, add, dense, ones, transposed
from hints.problem import Problem, Send, cover
from hints.projections import TOO_WEAK, by_elimination, cover_text, projection


def one_sector(claim: Json) -> None:
    require(all(fields["sector"] == "all" for fields in claim["proofs"]), '"sector" names no sector of this code')
    require(claim.get("duality") is None, '"duality" needs a CSS code')


def classical(folder: Path, claim: Json) -> str:
    one_sector(claim)
    n = claim["code"]["n"]
    source = Problem(list(map(dense, transposed(claim["code"]["checks"], n))), [1 << j for j in range(n)])
    require(source.has_word, "the code has no non-zero word")
    entries: dict[Entry, list[Send]] = {Entry(fields, source, n): [range(n)] for fields in claim["proofs"]}
    return by_elimination(folder, source, entries, claim["lower"])


@dataclass(frozen=True)
class Reduced:
    """A fault model after some reductions, with the maps that lead to it from the whole one."""

    detectors: Lists  # of each fault here
    observables: Lists
    send: Send
    fold: Lists  # for each detector of the whole model, the detectors here whose sums it is in
    kept: list[int]  # for each observable here, its number in the whole model

    @property
    def problem(self) -> Problem:
        return Problem(list(map(dense, self.detectors)), list(map(dense, self.observables)))

    def step(self, sums: Lists, height: int, kept: list[int]) -> Reduced:
        """Sum the `height` detectors and keep some observables. Then drop zero faults and merge equal ones."""
        goes_to = transposed(sums, height)
        place = {observable: i for i, observable in enumerate(kept)}

        def summed(detectors: list[int]) -> tuple[int, ...]:
            total: set[int] = set()
            for detector in detectors:
                total.symmetric_difference_update(goes_to[detector])
            return tuple(sorted(total))

        columns = [
            (summed(detectors), tuple(sorted(place[o] for o in observables if o in place)))
            for detectors, observables in zip(self.detectors, self.observables, strict=True)
        ]
        merged = {column: i for i, column in enumerate(dict.fromkeys(filter(any, columns)))}
        return Reduced(
            [list(detectors) for detectors, _ in merged],
            [list(observables) for _, observables in merged],
            [None if v is None else merged.get(columns[v]) for v in self.send],
            [list(summed(detectors)) for detectors in self.fold],
            [self.kept[observable] for observable in kept],
        )


def whole_model(code: Json) -> Reduced:
    n, checks, observables = code["n"], code["checks"], code["observables"]
    identity = [[detector] for detector in range(len(checks))]
    return Reduced(transposed(checks, n), transposed(observables, n), range(n), identity, list(range(len(observables))))


def reduced(model: Reduced, fields: Json) -> Reduced:
    if (kept := fields.pop("relaxation", None)) is not None:
        sums = [[detector] for detector in indices(kept["checks"], len(model.fold), "relaxation")]
        model = model.step(sums, len(model.fold), indices(kept["logicals"], len(model.kept), "relaxation"))
        require(any(model.observables), "a relaxation must keep an observable that some fault flips")
    return model


def faults(folder: Path, claim: Json) -> str:
    """Each observable is put down to the first entry that keeps it and reaches the bound."""
    one_sector(claim)
    whole = whole_model(claim["code"])
    waiting = {o for observables in whole.observables for o in observables} if claim["lower"] > 1 else set()
    projections: dict[Entry, list[str]] = {}
    rest = [0] * len(whole.fold)
    for fields in claim["proofs"]:
        model = reduced(whole, fields)
        base = model.problem
        entry = Entry(fields, base, len(base))
        projections[entry] = []
        if not entry.reaches(claim["lower"]) or waiting.isdisjoint(model.kept):
            continue
        wanted = [1 << o if o in waiting else 0 for o in model.kept]
        waiting -= set(model.kept)
        source = Problem(base.syndromes, [add(wanted, ones(effect)) for effect in base.effects])
        own_rest, [(checks, effect)] = cover(source, [entry.problem], TOO_WEAK)
        projections[entry].append(projection(model.send, [add(checks, sums) for sums in model.fold], effect))
        rest = [a ^ add(own_rest, sums) for a, sums in zip(rest, model.fold, strict=True)]
    require(not waiting, TOO_WEAK)
    return cover_text(folder, projections, rest)
