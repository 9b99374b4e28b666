"""Closes the bounds on one word problem: decides at each step whether to hunt, reduce, or rule out a weight."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qsolve.errors import QsolveError
from qsolve.problems.words import symmetry
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.distance import sparsify
from qsolve.solvers.distance.run import SLICE, Level, Run, discard
from qsolve.solvers.engines.engine import Engine, Plan
from qsolve.solvers.engines.hunter import Hunter
from qsolve.solvers.engines.paths import is_graph
from qsolve.solvers.engines.registry import make_engine

# All in seconds on one thread. They affect speed alone.
_TRIFLE = 0.0004  # work that is cheaper to do than to think about
_FIRST_LEVEL = 0.002
_WORTH_COMPARING = 0.01
_WORTH_SYMMETRY = 0.015
_HINTED_SITES = 1000  # on more, even hinted symmetries wait until they are needed


@dataclass(frozen=True)
class Proof:
    """An entry for the "proofs" of claim.json, and the folder that holds its files."""

    entry: dict[str, Any]
    folder: Path | None
    seconds: float = math.inf  # its estimated cost


class Track:
    """`lower` is the least weight not yet ruled out, and `word` the lightest logical word seen."""

    def __init__(self, name: str, problem: WordProblem, run: Run, hints: Sequence[Sequence[int]] = ()) -> None:
        self.name, self.run = name, run
        self.is_graph = run.engine == "paths" or (run.engine == "auto" and not run.settings.every and is_graph(problem))
        self.hints = hints
        at_once = hints if problem.sites <= _HINTED_SITES and not self.is_graph else ()
        self.problem = problem.plain() if run.settings.plain else symmetry.reduce(problem, at_once, deep=False)
        self.lower = 1
        self.word: int | None = None
        self.proof: Proof | None = None
        self.level: Level | None = None
        self.last_engine: str | None = None
        self.effort = 0  # 1 once symmetries were sought, and one more for each round of sparsifying
        self._fruitless_rounds = 0
        self._engines: dict[str, Engine] = {}
        self._hunter: Hunter | None = None
        self._hunted = self._searched = 0.0
        self._last_level = 0, _TRIFLE  # (weight, seconds)
        if self.problem.even:
            self._ruled_out(0, None, None)

    @property
    def upper(self) -> int:
        return self.problem.sites + 1 if self.word is None else self.problem.weight(self.word)

    def offer(self, word: int) -> None:
        if not self.problem.is_logical(word) or self.problem.weight(word) < self.lower:
            raise QsolveError(
                "an engine returned a word that contradicts the checks or a bound; this is a fault in qsolve"
            )
        if self.problem.weight(word) < self.upper:
            self.word = word

    def step(self, goal: int) -> None:
        """Do one thing towards `lower >= min(goal, upper)`, which does not hold yet."""
        if self.level:
            return self._search(self.level)
        top = self._top(goal)
        if self.is_graph:
            return self._begin(self.engine("paths").plan(top, self.run.budget))
        if not self._hunter:
            return self._hunt(min(3e-6 * self.problem.letters, 0.001))
        # Side work gets a share of the whole job, or of the work in sight if the whole is out of reach.
        whole, budget = self.cost(top), self.run.budget
        if self._hunt_if_due(whole, self._searched):
            return None
        weight = self._next_weight(top)
        in_sight = self._searched + min(self.cost(weight), budget.threads * budget.left)
        if self._hunt_if_due(whole, in_sight):
            return None
        if self._worth_reducing(min(whole, 10 * in_sight)):
            return self.reduce_further()
        return self._begin(self.best_plan(weight))

    def best_plan(self, weight: int) -> Plan:
        """Planning sharpens an estimate either way, so on long work the runner-up gets to plan too."""
        name, budget = self.cheapest(weight), self.run.budget
        plan = self.engine(name).plan(weight, budget)
        if self.run.engine == "auto" and plan.seconds > _WORTH_COMPARING and self._candidates()[1]:
            rival = self.engine("cluster" if name == "infoset" else "infoset")
            if rival.estimate(weight) < plan.seconds * (6 if name == "infoset" and plan.seconds > 0.3 else 1):
                return min(plan, rival.plan(weight, budget), key=lambda plan: plan.seconds)
        return plan

    def cost_of_goal(self, goal: int) -> float:
        return 0.0 if self.is_graph else self.cost(self._top(goal))

    def reduce_further(self) -> None:
        problem, budget = self.problem, self.run.budget
        self.run.on_pause("looking for structure", math.nan)
        if self.effort and problem.width <= sparsify.MAX_WIDTH:
            problem = sparsify.sparsify(problem, self._sparsifying_seconds(), budget)
        if not self.effort or problem is not self.problem:
            self.replace_problem(symmetry.reduce(problem, self.hints))
            self._fruitless_rounds = 0
        else:
            self._fruitless_rounds += 1
        self.effort += 1

    def replace_problem(self, problem: WordProblem) -> None:
        """Go on with another statement of the same problem."""
        if problem != self.problem:
            self.problem, self._engines = problem, {}

    def engine(self, name: str) -> Engine:
        if name not in self._engines:
            self._engines[name] = make_engine(name, self.problem, self.run.settings)
        return self._engines[name]

    def cheapest(self, weight: int) -> str:
        if self.run.engine != "auto":
            return self.run.engine
        first, second = self._candidates()
        seconds = self.engine(first).estimate(weight)
        if seconds < _WORTH_COMPARING or not second:
            return first
        return first if seconds <= self.engine(second).estimate(weight) else second

    def _candidates(self) -> tuple[str, str | None]:
        """The likelier engine, and the other if it has any chance."""
        checks = self.problem.checks
        row_weight = sum(map(int.bit_count, checks)) / max(1, len(checks))
        if row_weight > max(12, checks.width / 6) and self.problem.sites < 10_000:
            return "infoset", None
        return ("cluster", "infoset") if row_weight < checks.width / 10 else ("infoset", "cluster")

    def cost(self, weight: int) -> float:
        """Estimated seconds to rule out a weight; for an engine that cannot tell, going by its last level."""
        seconds = self.engine(self.cheapest(weight)).estimate(weight)
        if not math.isnan(seconds):
            return seconds
        last_weight, last_seconds = self._last_level
        growth = min(3.0, max(1.02, (last_seconds / _TRIFLE) ** (2 / last_weight))) if last_weight else 3.0
        return float(last_seconds * growth ** min(100, weight - last_weight))

    def _top(self, goal: int) -> int:
        """The heaviest weight that has to be ruled out."""
        top = min(goal, self.upper) - 1
        return top - top % 2 if self.problem.even and top < self.problem.sites else top

    def _next_weight(self, top: int) -> int:
        """Cost grows steeply with weight, so a few cheap levels on the way move the bound for next to nothing."""
        left = self.run.budget.left * self.run.budget.threads
        allowance = min(max(_FIRST_LEVEL, 10 * self._searched), left / 2)
        if self.cost(top) <= min(max(allowance, 25 * _FIRST_LEVEL if self._hunted > _TRIFLE else 0), left / 2):
            return top
        stride = 2 if self.problem.even else 1
        weights = range(min(top, self.lower + self.lower % stride), top + 1, stride)
        low, high = 0, len(weights) - 1
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self.cost(weights[middle]) <= allowance else (low, middle - 1)
        weight = weights[low]
        return top if self.cost(top) <= min(30 * max(self.cost(weight), self._searched), left / 2) else weight

    def _worth_reducing(self, seconds: float) -> bool:
        if self.run.settings.plain or self.run.settings.every or self._fruitless_rounds >= 3:
            return False
        if not self.effort:
            return seconds > _WORTH_SYMMETRY + 4e-5 * self.problem.letters or self.run.engine in ("sat", "cpsat")
        if self.run.engine not in ("auto", "cluster") or self.problem.width > sparsify.MAX_WIDTH:
            return False
        round_seconds = self._sparsifying_seconds() + 2e-7 * self.problem.width**2
        return round_seconds * (5 if self.effort > 1 and not self._fruitless_rounds else 20) < min(seconds, 200)

    def _sparsifying_seconds(self) -> float:
        return 0.004 * 2.0 ** (self.effort - 1 + self._fruitless_rounds)

    def _hunt_if_due(self, whole: float, in_sight: float) -> bool:
        want = min(0.1 * whole, 0.05 + 0.02 * whole, 0.001 + 0.5 * in_sight) - self._hunted
        if want > _TRIFLE / 4:
            self._hunt(min(want / self.run.budget.threads if want > 0.004 else want, max(self._hunted, _TRIFLE), SLICE))
        return want > _TRIFLE / 4

    def _hunt(self, seconds: float) -> None:
        budget = self.run.budget
        self._hunter = self._hunter or Hunter(self.problem, budget.seed)
        if seconds > 0.01:
            self.run.on_pause("looking for lighter operators", math.nan)
        for word in self._hunter.hunt(self.upper - 1, self.lower, seconds, budget):
            self.offer(word)
        self._hunted += seconds * (budget.threads if seconds > 0.002 else 1)

    def _begin(self, plan: Plan) -> None:
        self.level = self.run.start(plan)
        self._search(self.level)

    def _search(self, level: Level) -> None:
        plan, started = level.plan, time.monotonic()
        self.last_engine = plan.engine
        found = False
        for step in self.run.steps(self.engine(plan.engine), level, self.name):
            for word in step.words:
                self.offer(word)
            if not self.run.scratch:
                self.lower = max(self.lower, min(step.lower, self.upper))
            if found := bool(step.words):
                break
        self.level = None
        seconds = time.monotonic() - started
        self._searched += seconds * (self.run.budget.threads if seconds > 0.01 else 1)
        if found:
            discard(level.folder)
        else:
            self._last_level = plan.weight, seconds
            self._ruled_out(plan.weight, plan, level.folder)

    def _ruled_out(self, weight: int, plan: Plan | None, folder: Path | None) -> None:
        if self.word is not None and self.upper < self.problem.bound_above(weight):
            raise QsolveError("an engine ruled out the weight of a known logical word; this is a fault in qsolve")
        lower = max(self.lower, self.problem.bound_above(weight))
        if self.run.scratch:
            kind = self.engine(plan.engine).proof if plan else "none"
            entry = {"kind": kind, "name": self.name, "weight": weight, **self.problem.to_json()}
            self.proof = Proof(entry | {"details": plan.details if plan else {}}, folder, plan.seconds if plan else 0.0)
        self.lower = lower  # last, so that Ctrl-C never leaves a bound without its proof
