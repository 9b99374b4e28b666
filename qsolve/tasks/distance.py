"""`qsolve.distance`."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qsolve.budget import Budget
from qsolve.certificates.folder import Location
from qsolve.decoders.witness import Witness, decode
from qsolve.errors import InputError, InputWarning, Interrupted, OutOfTime
from qsolve.problems.words.reductions.sector import Sector
from qsolve.tasks.result import BoundsResult
from qsolve.tasks.solving import Options, Progress, Solving, observables_of, on_the_clock, start_solving, unread

if TYPE_CHECKING:
    from qsolve.solvers.distance.workers import Workers

DEFAULT_LIMIT = 100_000
_OTHER_SECTOR_SECONDS = 0.25  # or as long as d took


@dataclass(frozen=True, kw_only=True)
class DistanceResult(BoundsResult):
    """`status` is "exact" when `lower == upper`, and "bounds" otherwise."""

    d: int | None  # None unless exact; likewise dx and dz
    dx: int | None
    dz: int | None
    sectors: dict[str, dict[str, Any]] | None  # for a CSS code, the bounds and a witness of "X" and "Z"
    count: int | None = None  # with `all`: how many lightest operators were listed
    listing: str | None = None  # with `all`: "complete", "limit" or "unfinished"
    solutions: tuple[Witness, ...] | None = None

    @property
    def exit_status(self) -> int:
        return 3 if self.listing == "unfinished" else super().exit_status


def distance(
    code: Any,
    *,
    engine: str = "auto",
    certificate: Location | None = None,
    proof: str | None = None,
    plain: bool = False,
    sat_solver: str | None = None,
    observable: int | Iterable[int] | None = None,
    upper_only: bool = False,
    both_sectors: bool = False,
    all: bool = False,
    limit: int = DEFAULT_LIMIT,
    each: Callable[[Witness], None] | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    checkpoint: Location | None = None,
    progress: Callable[[Progress], None] | None = None,
    known: Mapping[str, Any] | None = None,
    workers: Workers | None = None,
) -> DistanceResult:
    """The exact distance and a lightest logical operator, or the bounds reached in `timeout` seconds.

    code: anything that `load` takes.
    engine: "auto", "cluster", "infoset", "paths", "trellis", "sat" or "cpsat"; `sat_solver` names a python-sat solver.
    certificate: a new folder for a certificate of the bounds.
    proof: its kind: "lrat", "tree", "infoset", "paths" or "trellis". With no folder, it is checked and then dropped.
    plain: use no reduction, not even the CSS split.
    observable: of a circuit or fault model, count only faults that flip one of these observables.
    upper_only: spend all of `timeout` on lighter witnesses.
    both_sectors: make dx and dz both exact. Otherwise the larger one is settled only if that is cheap.
    all: list up to `limit` lightest operators, into `solutions` or, as they are found, through `each`.
    checkpoint: a file that keeps finished work; the same call goes on from it.
    progress: called with a `Progress` a few times a second.
    known: `to_json()` of an earlier result for this code, whose bounds are taken as a start.
    workers: a pool from `qsolve.connect`, to run the parts of the search on.

    Ctrl-C raises `Interrupted`, which holds the result so far.

    >>> distance(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]).d
    3
    """
    budget = Budget.start(timeout, threads, seed)
    if limit < 1:
        raise InputError(f"limit must be at least 1, not {limit}")
    certify = certificate is not None or proof is not None
    if upper_only and (timeout is None or math.isinf(timeout)):
        raise InputError("--upper-only needs --timeout, since it cannot tell when it has found the lightest")
    if upper_only and (all or both_sectors or proof or engine != "auto" or sat_solver):
        raise InputError(
            "--upper-only proves nothing, so it cannot go with an engine, a proof, a listing or --both-sectors"
        )
    options = Options(
        engine,
        certify,
        certificate,
        proof,
        plain,
        sat_solver,
        checkpoint,
        progress,
        known,
        workers,
        observables_of(observable),
    )
    listing = _Listing(limit, each)
    interrupted = False
    with start_solving(code, options, budget) as solving:
        if not solving:
            fields = unread(options) | (listing.fields() if all else {})
            return DistanceResult(status="bounds", d=None, dx=None, dz=None, sectors=None, **fields)
        try:
            with on_the_clock(budget):
                if upper_only:
                    solving.driver.hunt()
                else:
                    solving.settle()
                    _settle_other_sector(solving, both_sectors)
            solving.save()
            with suppress(OutOfTime):
                if certify:
                    solving.certify(check=certificate is None)
                if all and solving.bounds.lower == solving.bounds.upper:
                    listing.run(solving)
        except KeyboardInterrupt:
            interrupted = True
            if certificate is not None and solving.kinds is None:
                solving.certify(check=False, interrupted=True)
        result = _result(solving, listing.fields() if all else {})
    if interrupted:
        raise Interrupted(result)
    return result


def _settle_other_sector(solving: Solving, insist: bool) -> None:
    driver, run = solving.driver, solving.run
    seconds = math.inf if insist else max(_OTHER_SECTOR_SECONDS, time.monotonic() - solving.started)
    whole = run.budget
    run.budget = whole.at_most(seconds)
    try:
        for root in driver.roots:
            if root.sector.name in ("X", "Z"):
                driver.settle_sector(root, seconds)
    finally:
        run.budget = whole


class _Listing:
    def __init__(self, limit: int, each: Callable[[Witness], None] | None) -> None:
        self.limit, self.each = limit, each
        self.count, self.state = 0, "unfinished"
        self.kept: list[Witness] = []

    def run(self, solving: Solving) -> None:
        from qsolve.solvers.distance.lightest import lightest_operators

        emit = self.each or self.kept.append
        for word in lightest_operators(solving.counted, solving.bounds.lower, solving.run):
            if not solving.can_happen(word):
                continue
            if self.count == self.limit:
                self.state = "limit"
                return
            solving.run.budget.check()
            emit(decode(solving.counted, word))
            self.count += 1
        self.state = "complete"

    def fields(self) -> dict[str, Any]:
        return {"count": self.count, "listing": self.state, "solutions": None if self.each else tuple(self.kept)}


def _result(solving: Solving, listing: dict[str, Any]) -> DistanceResult:
    fields = solving.fields()
    lower, upper, claimed = fields["lower"], fields["upper"], solving.code.hints.distance
    if claimed is not None and not lower <= claimed <= (upper or claimed):
        found = (
            f"is {lower}" if lower == upper else f"is at least {lower}" if claimed < lower else f"is at most {upper}"
        )
        warnings.warn(f"the input says d = {claimed}, but the distance {found}", InputWarning, stacklevel=3)
    sectors = {sector.name: _sector(solving, sector) for sector in solving.bounds.sectors if sector.name in ("X", "Z")}
    exact = {name: bounds["lower"] for name, bounds in sectors.items() if bounds["lower"] == bounds["upper"]}
    return DistanceResult(
        status="exact" if lower == upper else "bounds",
        d=lower if lower == upper else None,
        dx=exact.get("X"),
        dz=exact.get("Z"),
        sectors=sectors or None,
        **fields,
        **listing,
    )


def _sector(solving: Solving, sector: Sector) -> dict[str, Any]:
    bounds = solving.bounds
    word = bounds.witnesses.get(sector)
    return {
        "lower": bounds.lower_of(sector.bounded),
        "upper": None if word is None else bounds.upper_of(sector),
        "witness": None if word is None else decode(solving.counted, sector.lift(word)),
    }
