"""Runs the parts of one plan on other processes or machines, with no shared file system."""

from __future__ import annotations

import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from qsolve.budget import Budget
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.engine import Engine, Part, Plan, Settings, Step
from qsolve.solvers.engines.registry import make_engine

_FIRST_SLICE = 0.05  # short, so that one large part is soon split among all workers
_LONGEST_SLICE = 1.0

_cache = threading.local()


class Workers(Protocol):
    """A pool. Its futures have `done`, `result` and `cancel`, as in concurrent.futures."""

    @property
    def slots(self) -> int: ...

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


def distribute(
    workers: Workers, engine: Engine, plan: Plan, parts: list[Part], budget: Budget, stem: Path | None
) -> Iterator[Step]:
    """Yield steps until no part remains. Each counts the parts that are out with a worker as remaining."""
    waiting = list(parts)
    running: list[tuple[Any, list[Part]]] = []
    seconds, bare_plan, reported = _FIRST_SLICE, replace(plan, parts=[]), time.monotonic()
    try:
        while waiting or running:
            idle = min(len(waiting), max(1, workers.slots) - len(running))
            if idle > 0:
                # Some parts stay behind for a worker that comes back empty-handed.
                shares = [waiting[i :: idle + 1] for i in range(idle + 1)]
                waiting = shares.pop()
                task = engine.problem, engine.settings, bare_plan, budget.left, budget.seed, seconds, stem and stem.name
                running += [(workers.submit(_work, share, *task), share) for share in shares]
                seconds = min(2 * seconds, _LONGEST_SLICE)
            done = next((entry for entry in running if entry[0].done()), None)
            if done:
                step, files = done[0].result()
                for name, data in files.items() if stem else ():
                    with (stem.parent / Path(name).name).open("ab") as file:  # type: ignore[union-attr]
                        file.write(data)
                running = [entry for entry in running if entry is not done]
                waiting = step.remaining + waiting
            elif time.monotonic() - reported < 0.2:
                time.sleep(0.002)
                continue
            else:
                step = Step([])
            reported = time.monotonic()
            yield replace(step, remaining=waiting + [part for _, share in running for part in share])
    finally:
        for future, _ in running:
            future.cancel()


def _work(
    parts: list[Part],
    problem: WordProblem,
    settings: Settings,
    plan: Plan,
    left: float,
    seed: int,
    seconds: float,
    name: str | None,
) -> tuple[Step, dict[str, bytes]]:
    """On a worker: one step, and the files that it wrote."""
    if getattr(_cache, "key", None) != (key := (plan.engine, problem, settings)):
        _cache.engine = make_engine(*key)
    _cache.key = None  # an engine that fails may be left half way through a change
    with tempfile.TemporaryDirectory(prefix="qsolve-") as folder:
        stem = Path(folder, name) if name else None
        step = _cache.engine.advance(plan, parts, Budget.start(left, 1, seed), seconds, stem)
        _cache.key = key
        return step, {path.name: path.read_bytes() for path in Path(folder).iterdir()}
