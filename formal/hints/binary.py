"""Hints for Binary.v: classical codes, and fault models with their reductions."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from hints.entry import Entry
from hints.fields import Json, indices, only_fields, require, rows
from hints.lifts import Parent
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

    height: int  # the number of detectors
    detectors: Lists  # of each fault here
    observables: Lists
    send: Send
    fold: Lists  # for each detector of the whole model, the detectors here whose sums it is in
    kept: list[int]  # for each observable here, its number in the whole model

    @property
    def problem(self) -> Problem:
        return Problem(list(map(dense, self.detectors)), list(map(dense, self.observables)))

    def step(self, sums: Lists, kept: list[int]) -> Reduced:
        """Sum detectors and keep some observables. Then drop zero faults and merge equal ones."""
        goes_to = transposed(sums, self.height)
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
            len(sums),
            [list(detectors) for detectors, _ in merged],
            [list(observables) for _, observables in merged],
            [None if v is None else merged.get(columns[v]) for v in self.send],
            [list(summed(detectors)) for detectors in self.fold],
            [self.kept[observable] for observable in kept],
        )


def whole_model(claim: Json) -> Reduced:
    n, checks, observables = (claim["code"][name] for name in ("n", "checks", "observables"))
    if claim.get("observables") is not None:
        observables = [observables[i] for i in claim["observables"]]
    fold = [[detector] for detector in range(len(checks))]
    kept = list(range(len(observables)))
    return Reduced(len(checks), transposed(checks, n), transposed(observables, n), range(n), fold, kept)


def chain(whole: Reduced, fields: Json) -> list[Reduced]:
    """Takes the reductions out of a proof's fields, and applies them in turn."""
    models = [whole]
    steps = fields.pop("reductions", None) or []
    if (old := fields.pop("relaxation", None)) is not None:  # format 1 could only drop detectors
        steps = [{"kind": "fold", "detectors": [[i] for i in old["checks"]], "observables": old["logicals"]}, *steps]
    for step in steps:
        if step["kind"] != "fold":
            raise NotImplementedError(f"reductions of the kind {step['kind']!r}")
        only_fields(step, {"kind", "detectors", "observables"}, "a fold")
        sums = rows(step, "detectors", models[-1].height)
        models.append(models[-1].step(sums, indices(step["observables"], len(models[-1].kept), "observables")))
        require(any(models[-1].observables), "a fold must keep an observable that some fault flips")
    return models


def as_parent(parent: Reduced, fold: Reduced) -> Parent:
    preimages: list[set[int]] = [set() for _ in fold.detectors]
    for above, below in set(zip(parent.send, fold.send, strict=True)):
        if above is not None and below is not None:
            preimages[below].add(dense(parent.detectors[above]))
    return Parent(list(map(dense, parent.fold)), preimages)


def faults(folder: Path, claim: Json) -> str:
    """Each observable is put down to the first entry that keeps it and reaches the bound."""
    one_sector(claim)
    whole = whole_model(claim)
    waiting = {o for observables in whole.observables for o in observables} if claim["lower"] > 1 else set()
    projections: dict[Entry, list[str]] = {}
    rest = [0] * len(whole.fold)
    for fields in claim["proofs"]:
        *earlier, model = chain(whole, fields)
        base = model.problem
        entry = Entry(
            fields, base, len(base), as_parent(earlier[-1], model) if fields.get("lifts") and earlier else None
        )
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
