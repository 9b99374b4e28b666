"""The model of "a logical word of at most this weight exists", as encodings/distance.md specifies it.

Certificates name these exact constraints in this order. A better encoding is a new field of `Choices`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from qsolve.budget import Budget
from qsolve.encoders.model import Assignment, Model
from qsolve.errors import InputError
from qsolve.gf2 import Matrix, support, vector
from qsolve.problems.words import averaging
from qsolve.problems.words.word import WordProblem

MAX_SITES = 100_000
MAX_ONES = 2_000_000
_NO_LIMIT = Budget()


@dataclass(frozen=True)
class Choices:
    """How a problem is encoded. Whatever they are, the model has a solution exactly when such a word exists."""

    plain: bool = True  # leave out the problem's reductions
    anchor: bool = False
    window: tuple[int, ...] = ()  # distinct sites
    overlap: int = 0  # the heaviest trivial row that is used
    systematic: int = 0  # how many systematic forms, 0 to 2, stand in for the checks
    order: tuple[int, ...] = ()  # the sites as the counter's leaves, each once; () is ascending order

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "window": list(self.window), "order": list(self.order)}

    @staticmethod
    def from_json(fields: dict[str, Any]) -> Choices:
        """The inverse of `to_json`, for trusted data. Other keys are ignored."""
        values = {key: fields[key] for key in asdict(Choices())}
        return Choices(**{**values, "window": tuple(values["window"]), "order": tuple(values["order"])})


@dataclass(frozen=True)
class Encoding:
    model: Model
    columns: list[int]  # the variables of the word's bits
    occupied: list[int]  # for each site, the variable that says it is non-zero

    def word(self, assignment: Assignment) -> int:
        return vector(column for column, variable in enumerate(self.columns) if variable in assignment)

    def cube(self, sites: Sequence[int]) -> list[int]:
        """The literals that make site j non-zero (j + 1) or zero (−j − 1)."""
        return [self.occupied[at - 1] if at > 0 else -self.occupied[-at - 1] for at in sites]


def cube_name(stem: str, index: int, cubes: int) -> str:
    """What a cube's two files are called, before .cnf and .lrat."""
    return stem if cubes == 1 else f"{stem}.{index}"


def encode(problem: WordProblem, weight: int, choices: Choices, budget: Budget = _NO_LIMIT) -> Encoding:
    """If there is any solution, a lightest logical word is one."""
    return _add(Model(), (), problem, weight, choices, budget)


def encode_either(sectors: Sequence[tuple[WordProblem, Choices]], weight: int) -> list[Encoding]:
    """One model that asks for a word in any of the problems. The words of the others may be zero."""
    model = Model()
    chosen = model.variables(len(sectors))
    model.clause(chosen)
    return [
        _add(model, (-variable,), problem, weight, choices, _NO_LIMIT)
        for variable, (problem, choices) in zip(chosen, sectors, strict=True)
    ]


def _add(
    model: Model, unless: tuple[int, ...], problem: WordProblem, weight: int, choices: Choices, budget: Budget
) -> Encoding:
    """Add the constraints. Only two clauses rule out the zero word, and they also hold by a literal of `unless`."""
    if choices.plain:
        problem = problem.plain()
    if problem.even:
        weight -= weight % 2
    order = choices.order or range(problem.sites)
    checks, logicals = _systematic(problem, order[::-1]) if choices.systematic else (problem.checks, problem.logicals)
    if choices.systematic == 2:
        checks = checks.stack(_systematic(problem, order)[0]).distinct()
    light = [row for row in problem.trivial if 0 < problem.weight(row) <= choices.overlap]
    ones = sum(row.bit_count() for row in (*checks, *logicals, *light))
    if problem.sites > MAX_SITES or ones > MAX_ONES:
        raise InputError(
            f"a problem with {problem.sites:,} sites and {ones:,} ones in its rows is too large for a Boolean model; "
            f"the limits are {MAX_SITES:,} and {MAX_ONES:,}"
        )
    word = _Word(model, problem)
    for row in checks:
        budget.check()
        model.xor(word.terms(row), 0)
    model.clause([*map(word.value, logicals), *unless])
    model.at_most([word.occupied[site] for site in order], weight)
    if choices.anchor:
        model.clause([_anchor(model, word, problem), *unless])
    if choices.window:
        bound = averaging.window_bound(averaging.frames(problem, choices.anchor), choices.window, weight)
        model.at_most([word.occupied[site] for site in choices.window], bound)
    _overlap(model, word, problem, light, ties=not choices.window)
    return Encoding(model, word.columns[: problem.width], word.occupied)


class _Word:
    """The variables that describe a word."""

    def __init__(self, model: Model, problem: WordProblem) -> None:
        self._model, self._problem = model, problem
        self.columns = model.variables(problem.width)  # with two-bit sites, x + z follows x and z
        self.occupied = self.columns[:]
        self.letter = cache(self._letter)
        if problem.bits == 2:
            # A row takes x, z or x + z at a site. Naming x + z halves the length of a dense row's XOR.
            sites = problem.sites
            self.columns += model.variables(sites)
            self.occupied = model.variables(sites)
            for site, occupied in enumerate(self.occupied):
                x, z, both = self.columns[site::sites]
                model.xor([x, z, both], 0)
                for one, other in ((x, z), (z, both), (both, x)):
                    model.clause([-one, occupied])
                    model.clause([-occupied, one, other])

    def terms(self, row: int) -> list[int]:
        """Variables whose sum is the row's value on the word: one for each site, in ascending order of site."""
        sites = self._problem.sites
        return [self.columns[letter] for letter in sorted(self._problem.letters_of(row), key=lambda at: at % sites)]

    def value(self, row: int) -> int:
        """A variable that equals the row's value on the word."""
        terms = self.terms(row)
        if len(terms) == 1:
            return terms[0]
        total = self._model.variable()
        self._model.xor([*terms, total], 0)
        return total

    def _letter(self, letter: int) -> int:
        """A variable that is true exactly when the word has the letter."""
        if self._problem.bits == 1:
            return self.columns[letter]
        value, site = divmod(letter, self._problem.sites)
        x, z = self.columns[site], self.columns[site + self._problem.sites]
        first, second = ((x, -z), (-x, z), (x, z))[value]
        present = self._model.variable()
        self._model.clause([-first, -second, present])
        self._model.clause([-present, first])
        self._model.clause([-present, second])
        return present


def _systematic(problem: WordProblem, sites: Sequence[int]) -> tuple[Matrix, Matrix]:
    """The checks in reduced echelon form with the sites in this order, and the logicals cleared of their pivots."""
    columns = [bit * problem.sites + site for site in sites for bit in range(problem.bits)]
    checks = problem.checks.take_columns(columns)
    logicals = problem.logicals.take_columns(columns)
    cleared = logicals.take_columns(checks.pivots) @ checks.echelon
    logicals = Matrix.of((row ^ part for row, part in zip(logicals, cleared, strict=True)), problem.width)
    back = sorted(range(problem.width), key=columns.__getitem__)
    return checks.echelon.take_columns(back), logicals.echelon.take_columns(back)


def _anchor(model: Model, word: _Word, problem: WordProblem) -> int:
    """The word has the least letter of the first orbit that it meets. Gives the variable that says that it has one."""
    anchored: list[int] = []  # implies that the word has the least letter of this orbit or of an earlier one
    for least, *others in problem.letter_orbits:
        so_far = model.variable()
        model.clause([-so_far, *anchored, word.letter(least)])
        anchored = [so_far]
        for letter in others:
            model.clause([-word.letter(letter), so_far])
    return anchored[0]


def _overlap(model: Model, word: _Word, problem: WordProblem, rows: list[int], ties: bool) -> None:
    """Adding a trivial row does not make the word lighter. With `ties`, nor does it make it as light and earlier."""
    for row in rows:
        size = problem.weight(row)
        if problem.bits == 2:  # the sites that would vanish are no more than those that would appear
            cancelled = [word.letter(letter) for letter in problem.letters_of(row)]
            model.at_most([*cancelled, *[word.occupied[site] for site in support(problem.occupied(row))]], size)
        elif size % 2 or not ties:
            model.at_most([word.occupied[site] for site in support(row)], size // 2)
        else:
            model.at_most([word.occupied[site] for site in support(row)[1:]], size // 2 - 1)
