"""From one operator of a code to the problem whose logical words are its coset (encodings/reductions.md)."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from qsolve.codes.code import ClassicalCode, QuantumCode
from qsolve.gf2 import Matrix, support
from qsolve.problems.words.faults import as_dense
from qsolve.problems.words.reductions.sector import Sector
from qsolve.problems.words.sectors import WHOLE, modulo_group
from qsolve.problems.words.word import WordProblem


def coset_sector(code: QuantumCode | ClassicalCode, operator: int, css: bool = True) -> Sector:
    """The operator must lie outside the group. If `css` and its X or Z part lies inside, that part is dropped."""
    if isinstance(code, ClassicalCode):
        nothing = Matrix((), code.n)
        return _of_word(WHOLE, WordProblem(code.n, 1, code.checks.distinct(), nothing, nothing), operator)
    if css and code.css:
        halves = [Sector(name, problem) for name, problem in modulo_group(code, split=True).items()]
        outside = [half for half in halves if as_dense(half.problem).all_rows.apply(half.restrict(operator))]
        if len(outside) == 1:
            [half] = outside
            return _of_word(half.name, as_dense(half.problem), half.restrict(operator))
    return _of_word(WHOLE, modulo_group(code, split=False)[WHOLE], operator)


def _of_word(name: str, problem: WordProblem, word: int) -> Sector:
    """One row that is odd on the word becomes L. The checks make all other rows agree with it as they do there."""
    rows = problem.all_rows.rows
    is_odd = set(support(problem.all_rows.apply(word)))
    odd = sorted((rows[i] for i in sorted(is_odd)), key=int.bit_count)
    even = [row for i, row in enumerate(rows) if i not in is_odd]
    checks = Matrix.of([*even, *(first ^ second for first, second in pairwise(odd))], problem.width)
    return Sector(name, replace(problem, checks=checks.distinct(), logicals=Matrix.of(odd[:1], problem.width)))
