"""Lists every logical operator of the least weight, once each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from qsolve.codes.code import Code
from qsolve.gf2 import Matrix, support
from qsolve.problems.words.reductions.sector import Sector
from qsolve.problems.words.sectors import WHOLE, sectors
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.distance.run import Run
from qsolve.solvers.distance.subproblem import Subproblem


def lightest_operators(code: Code, distance: int, run: Run) -> Iterator[int]:
    """A lightest operator of a CSS code has a lightest X part or a lightest Z part, and the other part inside it."""
    problems = sectors(code, split=not run.settings.plain)
    if WHOLE in problems:
        yield from lightest_words(problems[WHOLE], distance, run)
        return
    x_problem, z_problem = problems.get("X"), problems.get("Z")
    for x in lightest_words(x_problem, distance, run) if x_problem else ():
        yield from (x | z << code.n for z in _words_inside(x, z_problem.checks if z_problem else None, run))
    for z in lightest_words(z_problem, distance, run) if z_problem else ():
        # A logical X part inside it would be lightest too, and was listed above.
        yield from (x | z << code.n for x in _words_inside(z, x_problem.all_rows if x_problem else None, run))


def lightest_words(problem: WordProblem, weight: int, run: Run) -> Iterator[int]:
    """All logical words of this weight, given that none is lighter. Symmetries would skip some, so none is used."""
    engine = run.engine if run.engine in ("cluster", "infoset") else "auto"
    run = replace(run, engine=engine, settings=replace(run.settings, every=True), scratch=None)
    job = Subproblem(Sector(WHOLE, problem), run, None)
    plan = job.plan(weight)
    for step in run.steps(job.engine(plan.engine), run.start(plan), WHOLE):
        yield from step.words


def _words_inside(mask: int, rows: Matrix | None, run: Run) -> Iterator[int]:
    """The words within the mask on which the rows vanish; with no rows given, only zero."""
    yield (word := 0)
    if rows is None:
        return
    pivots: dict[int, tuple[int, int]] = {}
    basis = []
    for site in support(mask):
        column, combination = rows.T.rows[site], 1 << site
        while (top := column.bit_length()) in pivots:
            column, combination = column ^ pivots[top][0], combination ^ pivots[top][1]
        if column:
            pivots[top] = column, combination
        else:
            basis.append(combination)
    for count in range(1, 1 << len(basis)):  # a Gray code
        run.budget.check()
        yield (word := word ^ basis[(count & -count).bit_length() - 1])
