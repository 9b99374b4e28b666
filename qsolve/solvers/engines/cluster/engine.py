"""The `cluster` engine, for sparse checks: grows words from anchors along odd checks (encodings/tree.md)."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from qsolve.budget import Budget
from qsolve.errors import InputError
from qsolve.limits import MAX_TREE_WEIGHT
from qsolve.native.search import kernels
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.cluster import anchors
from qsolve.solvers.engines.engine import Engine, Part, Plan, Settings, Step

_WORTH_LEMMAS = 0.004  # seconds of search; below this, preparing deeper lemmas costs more than it saves
_MOST_LEMMAS = 400  # of two or three letters
_MOST_IMAGES = 4000  # of each; together far below what the checkers accept

Lemmas = tuple[tuple[int, ...], ...]


class ClusterEngine(Engine):
    """A part is a path in the tree of a lemma: the lemma's index, then a check and a letter for each branching."""

    name = "cluster"
    proof = "tree"
    planning_gain = 6  # by the order of the anchors

    @classmethod
    def setup_seconds(cls, problem: WordProblem) -> float:
        if problem.row_weight > max(12, problem.width / 6) and problem.sites < 10_000:
            return math.inf  # dense checks
        return 0.0 if problem.row_weight < problem.width / 10 else 0.001

    def __init__(self, problem: WordProblem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self._checks = problem.by_letter(problem.checks).supports()
        self._ones = sum(map(len, self._checks))
        logicals = problem.by_letter(problem.logicals).T
        trivial = problem.trivial.supports() if problem.bits == 1 else list(map(problem.letters_of, problem.trivial))
        self._arguments = problem.sites, self._checks, logicals.packed, trivial, problem.symmetries
        # Every logical word meets one of these orbits.
        needed = [orbit for orbit in problem.letter_orbits if any(logicals.rows[letter] for letter in orbit)]
        self._anchors = sorted(needed, key=len, reverse=True)
        self._ordered = len(problem.letter_orbits) == 1
        self._kernels: dict[Lemmas, Any] = {}
        self._schemes: dict[int, Lemmas] = {}
        self._choices: dict[int, tuple[float, Lemmas]] = {}

    def estimate(self, weight: int) -> float:
        return math.inf if weight > MAX_TREE_WEIGHT else self._choose(weight)[0]

    def plan(self, weight: int, budget: Budget) -> Plan:
        if weight > MAX_TREE_WEIGHT:
            raise InputError(f"the cluster engine stops at weight {MAX_TREE_WEIGHT}; use --engine auto")
        neighbours = self._ones**2 / max(1, len(self._checks)) / self.problem.letters
        ordering_seconds = 0.04 + 6e-6 * len(self.problem.letter_orbits) * neighbours
        if not self._ordered and ordering_seconds < min(self.estimate(weight) / 8, budget.left, 1):
            self._order_anchors(weight)
        seconds, lemmas = self._choose(weight)
        return Plan(self.name, weight, {"lemmas": list(map(list, lemmas))}, [[i] for i in range(len(lemmas))], seconds)

    def advance(self, plan: Plan, parts: list[Part], budget: Budget, seconds: float, stem: Path | None) -> Step:
        kernel = self._kernel(tuple(map(tuple, plan.details["lemmas"])))
        goal = (
            kernels.Goal.EVERY
            if self.settings.every
            else kernels.Goal.REACHED
            if self.settings.collect
            else kernels.Goal.ONE
        )
        remaining, words, proof, _ = kernel.advance(
            plan.weight, goal, parts, budget.threads, min(seconds, budget.left), stem is not None
        )
        if stem:
            with stem.with_name(f"{stem.name}.tree").open("ab") as file:
                file.write(proof)
        return Step(remaining, [self.problem.word_of(letters) for letters in words])

    def lemmas(self, depth: int) -> Lemmas:
        if depth not in self._schemes:
            self._schemes[depth] = self._scheme(self._anchors, depth)
        return self._schemes[depth]

    def _choose(self, weight: int) -> tuple[float, Lemmas]:
        if weight not in self._choices:
            lemmas = self.lemmas(1)
            seconds = self._seconds(lemmas, weight, 16)
            if seconds > _WORTH_LEMMAS:
                lemmas = self.lemmas(3)
                seconds = self._seconds(lemmas, weight, 150 if 0.3 < seconds < 1e5 else 48)
            self._choices[weight] = seconds, lemmas
        return self._choices[weight]

    def _order_anchors(self, weight: int) -> None:
        needed = {orbit[0] for orbit in self._anchors}
        orders = [self._anchors]
        for rule in anchors.RULES:
            order = anchors.ordered(self.problem.letter_orbits, self._checks, rule)
            while order[-1][0] not in needed:
                order.pop()
            if order not in orders:
                orders.append(order)
        sample = int(min(3000, 200 + 100 * self.estimate(weight)))
        schemes = [self._scheme(order, 3) for order in orders]
        seconds, best = min((self._seconds(scheme, weight, sample), i) for i, scheme in enumerate(schemes))
        self._anchors, self._ordered = orders[best], True
        self._schemes, self._choices = {3: schemes[best]}, {weight: (seconds, schemes[best])}
        self._kernels = {schemes[best]: self._kernels[schemes[best]]}

    def _seconds(self, lemmas: Lemmas, weight: int, sample: int) -> float:
        """Sampled nodes times a cost for each, fitted to bicycle, Tanner and circuit codes."""
        nodes, last = self._kernel(lemmas).estimate(weight, [[i] for i in range(len(lemmas))], sample, 0)
        letters = self.problem.letters
        row_weight, degree = self._ones / max(1, len(self._checks)), self._ones / letters
        chunks = min(math.ceil(letters / 256), 1 + row_weight / 8)
        common = 120 + (2 + chunks) * degree * 0.4 * min(weight, 40) + letters / 100
        return 1e-9 * float(
            (nodes + last) * (common + 2 * row_weight) + nodes * (2 + chunks) * degree * 1.6 * row_weight
        )

    def _scheme(self, orbits: anchors.Orbits, depth: int) -> Lemmas:
        """An anchor for each orbit. A large orbit's anchor comes after lemmas for the branches of its tree's top
        levels, so that each finished branch is barred, in all its images, from the later ones."""
        kernel = kernels.Cluster(*self._arguments)
        lemmas: list[tuple[int, ...]] = []
        spare = _MOST_LEMMAS

        def refute(pattern: tuple[int, ...], depth: int) -> bool:
            nonlocal spare
            while len(pattern) < depth and spare > 0 and (letters := kernel.choices(pattern)):
                spare -= 1
                if not refute((*pattern, letters[0]), depth if len(letters) ** 2 < _MOST_LEMMAS else 2):
                    break
            added: bool = kernel.add_lemma(pattern, _MOST_IMAGES if len(pattern) > 1 else self.problem.letters)
            lemmas.extend([pattern] * added)
            return added

        for orbit in orbits:
            refute((orbit[0],), depth if len(orbit) >= max(3, self.problem.letters / 16) else 1)
        self._kernels[scheme := tuple(lemmas)] = kernel
        return scheme

    def _kernel(self, lemmas: Lemmas) -> Any:
        if lemmas not in self._kernels:
            self._kernels[lemmas] = kernel = kernels.Cluster(*self._arguments)
            for pattern in lemmas:
                kernel.add_lemma(pattern, self.problem.letters**3)
        return self._kernels[lemmas]
