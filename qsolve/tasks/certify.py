"""Gathers a driver's proofs into a certificate."""

from __future__ import annotations

import os
import shutil
from dataclasses import replace
from pathlib import Path

from qsolve.certificates.claim import code_to_json, read_claim, write_claim
from qsolve.decoders.witness import decode
from qsolve.errors import InvalidCertificate, OutOfTime, QsolveError
from qsolve.solvers.distance.driver import Driver
from qsolve.solvers.distance.sector import Sector
from qsolve.solvers.distance.track import Proof
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.registry import make_engine

# LRAT has checkers that are formally verified, so it replaces a native proof if it comes within this many seconds.
_LRAT_SECONDS = 0.4
# It is not tried beyond these.
_LRAT_SITES, _LRAT_WEIGHT, _LRAT_NATIVE_SECONDS = 400, 8, 0.002


def certify(driver: Driver, folder: Path, prefer_lrat: bool, check: bool) -> tuple[str, ...]:
    """Fill the empty folder and return the kinds of proof in it. On any failure it is left empty."""
    try:
        kinds = _write(driver, folder, prefer_lrat)
        if check:
            from qsolve.certificates.distance import check_distance

            check_distance(folder, read_claim(folder), driver.run.budget.threads, driver.run.budget.deadline)
    except BaseException as error:
        for path in folder.iterdir():
            path.unlink()
        if isinstance(error, InvalidCertificate):
            raise QsolveError(f"the certificate just written does not check: {error}") from None
        raise
    return kinds


def _write(driver: Driver, folder: Path, prefer_lrat: bool) -> tuple[str, ...]:
    sectors = [max(driver.sectors, key=lambda sector: sector.lower)] if driver.duality else driver.sectors
    entries = []
    for sector in sectors:
        if proof := sector.proof:
            proof = (_as_lrat(sector, proof) if prefer_lrat else None) or proof
            entries.append(proof.entry)
            for path in proof.folder.iterdir() if proof.folder else ():
                _link(path, folder / path.name)
    word = driver.word
    write_claim(
        folder,
        {
            "claim": "distance",
            "lower": driver.lower,
            "upper": driver.upper,
            "witness": None if word is None else decode(driver.code, word),
            "code": code_to_json(driver.code),
            "duality": driver.duality if entries else None,
            "proofs": entries,
        },
    )
    return tuple(sorted({entry["kind"] for entry in entries} - {"none"}))


def _as_lrat(sector: Sector, proof: Proof) -> Proof | None:
    run, problem, weight = sector.track.run, sector.track.problem, proof.entry["weight"]
    small = problem.sites <= _LRAT_SITES and 0 < weight <= _LRAT_WEIGHT and proof.seconds <= _LRAT_NATIVE_SECONDS
    if not (small and sector.track.proof and run.budget.left > 4 * _LRAT_SECONDS):
        return None
    run = replace(run, budget=run.budget.at_most(_LRAT_SECONDS), workers=None, on_pause=lambda *_: None)
    engine = make_engine("sat", problem, Settings(plain=run.settings.plain))
    try:
        level = run.start(engine.plan(weight, run.budget))
        if any(step.words for step in run.steps(engine, level, sector.name)):
            raise QsolveError("two engines disagree; this is a fault in qsolve")
    except OutOfTime:
        return None
    return Proof(proof.entry | problem.to_json() | {"kind": "lrat", "details": level.plan.details}, level.folder)


def _link(source: Path, target: Path) -> None:
    """The source stays, since a checkpoint may still count on it."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
