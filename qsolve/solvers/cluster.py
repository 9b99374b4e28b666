"""The `cluster` engine, for sparse checks: grows words from anchors along odd checks (encodings/tree.md)."""

from __future__ import annotations

import math
from functools import cached_property
from pathlib import Path
from typing import Any

from qsolve.budget import Budget
from qsolve.errors import InputError
from qsolve.limits import MAX_TREE_WEIGHT
from qsolve.native.search import kernels
from qsolve.problems.word import WordProblem
from qsolve.solvers.engine import Engine, Part, Plan, Settings, Step

_WORTH_LEMMAS = 0.004  # seconds of search; below this, preparing deeper lemmas costs more than it saves
_WORTH_ORDERING = 0.3
_MOST_LEMMAS = 400  # of two or three letters
_MOST_IMAGES = 4000  # of each; together far below what the checkers accept

Lemmas = tuple[tuple[int, ...], ...]


class ClusterEngine(Engine):
    """A part is a path in the tree of a lemma: the lemma's index, then a check and a letter for each branching."""

    name = "cluster"
    proof = "tree"

    def __init__(self, problem: WordProblem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self._kernels: dict[Lemmas, Any] = {}
        self._schemes: dict[tuple[int, bool], Lemmas] = {}
        self._choices: dict[int, tuple[float, Lemmas]] = {}

    def estimate(self, weight: int) -> float:
        return math.inf if weight > MAX_TREE_WEIGHT else self._choose(weight)[0]

    def plan(self, weight: int, budget: Budget) -> Plan:
        if weight > MAX_TREE_WEIGHT:
            raise InputError(f"the cluster engine stops at weight {MAX_TREE_WEIGHT}; use --engine auto")
        seconds, lemmas = self._choose(weight)
        if seconds > _WORTH_ORDERING and len(self._anchors) > 1:
            rivals = (lemmas, self.lemmas(3, backwards=True))
            seconds, lemmas = min((self._seconds(rival, weight, 400), rival) for rival in rivals)
        return Plan(self.name, weight, {"lemmas": list(map(list, lemmas))}, [[i] for i in range(len(lemmas))], seconds)

    def advance(self, plan: Plan, parts: list[Part], budget: Budget, seconds: float, stem: Path | None) -> Step:
        kernel = self._kernel(tuple(map(tuple, plan.details["lemmas"])))
        remaining, words, proof, _ = kernel.advance(
            plan.weight, self.settings.every, parts, budget.threads, min(seconds, budget.left), stem is not None
        )
        if stem:
            with stem.with_name(f"{stem.name}.tree").open("ab") as file:
                file.write(proof)
        return Step(remaining, [self.problem.word_of(letters) for letters in words])

    def _choose(self, weight: int) -> tuple[float, Lemmas]:
        if weight not in self._choices:
            lemmas = self.lemmas(1)
            seconds = self._seconds(lemmas, weight, 16)
            if seconds > _WORTH_LEMMAS:
                lemmas = self.lemmas(3)
                seconds = self._seconds(lemmas, weight, 48 if seconds < _WORTH_ORDERING or seconds > 1e5 else 150)
            self._choices[weight] = seconds, lemmas
        return self._choices[weight]

    def _seconds(self, lemmas: Lemmas, weight: int, sample: int) -> float:
        nodes: float = self._kernel(lemmas).estimate(weight, [[i] for i in range(len(lemmas))], sample, 0)
        rows = self._arguments[1]
        ones = sum(map(len, rows))
        row_weight, degree = ones / max(1, len(rows)), ones / self.problem.letters
        chunks = min(math.ceil(self.problem.letters / 256), 1 + row_weight / 8)
        per_node = 60 + (1 + chunks) * degree * (2.2 * row_weight + 0.7 * min(weight, 40)) + self.problem.letters / 100
        return 1e-9 * nodes * per_node

    def lemmas(self, depth: int, backwards: bool = False) -> Lemmas:
        """An anchor for each orbit. A large orbit's anchor comes after lemmas for the branches of its tree's top
        levels, so that each finished branch is barred, in all its images, from the later ones."""
        if (depth, backwards) in self._schemes:
            return self._schemes[depth, backwards]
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

        for orbit in self._anchors[:: -1 if backwards else 1]:
            refute((orbit[0],), depth if len(orbit) >= max(3, self.problem.letters / 16) else 1)
        self._schemes[depth, backwards] = scheme = tuple(lemmas)
        self._kernels[scheme] = kernel
        return scheme

    def _kernel(self, lemmas: Lemmas) -> Any:
        if lemmas not in self._kernels:
            self._kernels[lemmas] = kernel = kernels.Cluster(*self._arguments)
            for pattern in lemmas:
                kernel.add_lemma(pattern, self.problem.letters**3)
        return self._kernels[lemmas]

    @cached_property
    def _anchors(self) -> list[list[int]]:
        """The orbits that touch a logical row, large ones first. Every logical word meets one of them."""
        touches = self._logical_columns.rows
        orbits = [orbit for orbit in self.problem.letter_orbits if any(touches[letter] for letter in orbit)]
        return sorted(orbits, key=len, reverse=True)

    @cached_property
    def _logical_columns(self) -> Any:
        return self.problem.by_letter(self.problem.logicals).T

    @cached_property
    def _arguments(self) -> tuple[Any, ...]:
        problem = self.problem
        trivial = problem.trivial.supports() if problem.bits == 1 else list(map(problem.letters_of, problem.trivial))
        checks = problem.by_letter(problem.checks).supports()
        return problem.sites, checks, self._logical_columns.packed, trivial, problem.symmetries
