"""Finds light checks and light trivial words, in case an LDPC code was given by dense generators."""

from dataclasses import replace

from qsolve.budget import Budget
from qsolve.gf2 import Matrix
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.hunter import Hunter

MAX_WIDTH = 4096
_REDUNDANCY = 3  # keep all the light rows if they are at most so many times the rank


def sparsify(problem: WordProblem, seconds: float, budget: Budget) -> WordProblem:
    """The same problem with rows that are no heavier, and perhaps more of them; itself if nothing better turns up."""
    checks, trivial = (_lighter(problem, rows, seconds / 2, budget) for rows in (problem.checks, problem.trivial))
    if checks is problem.checks and trivial is problem.trivial:
        return problem
    return replace(problem, checks=checks, trivial=trivial)


def _lighter(problem: WordProblem, rows: Matrix, seconds: float, budget: Budget) -> Matrix:
    if not rows.rank:
        return rows
    units = Matrix.of((1 << pivot for pivot in rows.pivots), rows.width)
    row_space = WordProblem(problem.sites, problem.bits, rows.kernel(), units, Matrix((), rows.width))
    most = _REDUNDANCY * rows.rank
    found = Hunter(row_space, budget.seed).hunt(max(map(problem.weight, rows)), 1, seconds, budget, most)
    pool = Matrix.of(sorted(dict.fromkeys([*rows, *found]), key=problem.weight), rows.width)
    basis = pool.take_rows(pool.independent_rows())
    heaviest = problem.weight(basis.rows[-1])
    light = [row for row in pool if problem.weight(row) <= heaviest]
    if len(light) >= most:
        light = [row for row in dict.fromkeys([*basis, *rows]) if problem.weight(row) <= heaviest]
    return rows if set(light) == set(rows) else Matrix.of(light, rows.width)
