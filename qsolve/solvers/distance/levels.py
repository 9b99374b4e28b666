"""Rules out one weight on one subproblem, and hands the bound with its proof to `Bounds`."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from qsolve.errors import QsolveError
from qsolve.problems.words.reductions import lifts
from qsolve.problems.words.reductions.fold import Fold
from qsolve.solvers.distance import tuning
from qsolve.solvers.distance.bounds import Proof
from qsolve.solvers.distance.run import Level, discard
from qsolve.solvers.distance.subproblem import Subproblem

if TYPE_CHECKING:
    from qsolve.solvers.distance.driver import Driver


def begin(driver: Driver, job: Subproblem, weight: int) -> None:
    """Weight 0 needs no search. At the weight of a fold's own lightest word, it lists those and tries to lift them."""
    run = driver.run
    if not weight:
        _record(driver, job, None)
        return
    if weight < job.upper:
        level = run.start(job.plan(weight))
    else:
        level = run.start(job.engine("cluster", collect=True).plan(weight, run.budget))
        level.collected = []
    driver.open = job, level
    finish(driver, job, level)


def finish(driver: Driver, job: Subproblem, level: Level) -> None:
    """Raises OutOfTime with the level still open."""
    started = time.monotonic()
    driver.engines.add(level.plan.engine)
    refuted = _search(driver, job, level) and (level.collected is None or _none_lifts(driver, job, level.collected))
    driver.open = None
    job.searched += _spent(driver, started)
    if refuted:
        job.last_level = level.plan.weight, time.monotonic() - started
        _record(driver, job, level)
    else:
        discard(level.folder)


def _spent(driver: Driver, started: float) -> float:
    """In seconds of one thread."""
    seconds = time.monotonic() - started
    return seconds * (driver.run.budget.threads if seconds > tuning.WORTH_REPORTING else 1)


def _search(driver: Driver, job: Subproblem, level: Level) -> bool:
    """Whether every part was finished with no word, or with none but those that the level collects."""
    engine, started = job.engine(level.plan.engine, collect=level.collected is not None), time.monotonic()
    for step in driver.run.steps(engine, level, job.sector.name):
        if level.collected is not None and all(word.bit_count() == level.plan.weight for word in step.words):
            level.collected += step.words
            if len(level.collected) > tuning.MOST_COLLECTED:
                job.may_lift = False
                return False
            continue
        for word in step.words:
            driver.take(job, word)
        if not driver.run.scratch:
            driver.bounds.raise_lower(job.reduction.bounded, min(step.lower, job.upper), None)
        if step.words:
            return False
        if level.remaining and level.collected is None and job.is_overtaken(level.plan, _spent(driver, started)):
            return False
    return True


def _none_lifts(driver: Driver, job: Subproblem, words: list[int]) -> bool:
    assert isinstance(job.reduction, Fold) and job.parent
    try:
        lifted = lifts.lifted_word(job.reduction, job.problem, words, driver.run.budget)
    except lifts.TooManyWords:
        job.may_lift = False
        return False
    job.may_lift = False
    if lifted is not None:
        driver.take(job.parent, lifted)
    return lifted is None


def _record(driver: Driver, job: Subproblem, level: Level | None) -> None:
    weight, lifting = level.plan.weight if level else 0, level is not None and level.collected is not None
    problem = job.stated_for(level.plan.engine) if level else job.problem
    lower = weight + 1 if lifting else problem.bound_above(weight)
    if job.upper + lifting < lower:
        raise QsolveError("an engine ruled out the weight of a known logical word; this is a fault in qsolve")
    proof = None
    if driver.run.scratch:
        entry = {
            **job.reduction.to_json(),
            "kind": job.engine(level.plan.engine, collect=lifting).proof if level else "none",
            "name": job.sector.name,
            "weight": weight,
            **({"lifts": True} if lifting else {}),
            **problem.to_json(),
            "details": level.plan.details if level else {},
        }
        proof = Proof(entry, level.folder, problem, level.plan.seconds) if level else Proof(entry, None)
    driver.bounds.raise_lower(job.reduction.bounded, lower, proof)
