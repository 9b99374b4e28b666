"""The `sat` engine: one CNF, or one for each cube, solved by python-sat and refuted in LRAT."""

from __future__ import annotations

import math
import time
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from threading import Event

from qsolve.budget import Budget
from qsolve.encoders.cnf import Cnf, lower
from qsolve.encoders.distance import Choices, Encoding, cube_name, encode
from qsolve.errors import OutOfTime
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.backends import backend
from qsolve.solvers.engines.engine import Engine, Part, Plan, Settings, Step
from qsolve.solvers.engines.sat.choices import choose
from qsolve.solvers.engines.sat.cubes import cubes

_MOST_CUBES = 256


class SatEngine(Engine):
    """A part is [the index of a cube in the plan's details]."""

    name = "sat"
    proof = "lrat"

    def __init__(self, problem: WordProblem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self._solver = backend.sat_solver_name(settings.sat_solver)
        self._last: tuple[tuple[int, Choices], Encoding, Cnf] | None = None

    def plan(self, weight: int, budget: Budget) -> Plan:
        choices = choose(self.problem, weight, self.settings.plain)
        count = min(_MOST_CUBES, 1 << max(3, weight // 2 - 2)) if self.settings.split else 1
        split = cubes(self.problem, weight, choices, count)
        parts = [[index] for index in range(len(split))]
        return Plan(self.name, weight, {**choices.to_json(), "cubes": split}, parts, math.nan)

    def advance(self, plan: Plan, parts: list[Part], budget: Budget, seconds: float, stem: Path | None) -> Step:
        backend.sat_solver_name(self._solver, proof=stem is not None)
        pause = time.monotonic() + seconds
        try:
            encoding, cnf = self._formula(plan, budget)
        except OutOfTime:
            return Step(parts)
        split = plan.details["cubes"]
        waiting, refuted, words, stop = iter(parts), set(), [], Event()

        def work() -> None:
            with suppress(OutOfTime):
                for [index] in waiting:
                    name = stem and stem.with_name(cube_name(stem.name, index, len(split)))
                    formula = cnf.assuming(encoding.cube(split[index]))
                    if (assignment := backend.solve_cnf(formula, name, budget, self._solver, stop)) is None:
                        refuted.add(index)
                    else:
                        words.append(encoding.word(assignment))
                        stop.set()
                    if stop.is_set() or time.monotonic() >= pause:
                        return

        if (threads := min(budget.threads, len(parts))) <= 1:
            work()
        else:  # each thread waits for a solver process of its own
            with ThreadPoolExecutor(threads) as pool:
                try:
                    futures = [pool.submit(work) for _ in range(threads)]
                    wait(futures, return_when=FIRST_EXCEPTION)
                finally:
                    stop.set()
            for future in futures:
                future.result()
        return Step([part for part in parts if part[0] not in refuted], words)

    def _formula(self, plan: Plan, budget: Budget) -> tuple[Encoding, Cnf]:
        key = plan.weight, Choices.from_json(plan.details)
        if not self._last or self._last[0] != key:
            encoding = encode(self.problem, *key, budget)
            self._last = key, encoding, lower(encoding.model, budget)
        return self._last[1:]
