"""Seeded narrow problems, too long for brute force, and ways to run one method of the trellis engine on them."""

import random
from pathlib import Path

import differential

from qsolve.budget import Budget
from qsolve.certificates import trellis
from qsolve.certificates.fields import Fields
from qsolve.codes import families, pauli
from qsolve.codes.code import StabilizerCode
from qsolve.errors import InvalidCertificate
from qsolve.gf2 import Matrix, vector
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.engine import Plan, Settings
from qsolve.solvers.engines.registry import make_engine


def concatenated(family, times):
    """An [[n, 1]] code on which X and Z on every qubit are logical, concatenated with itself."""
    outer = families.build(family).paulis()
    rows, size, blocks = [], 1, len(outer[0])
    for _ in range(times):
        rows = ["I" * size * b + row + "I" * size * (blocks - 1 - b) for b in range(blocks) for row in rows]
        rows += ["".join(letter * size for letter in row) for row in outer]
        size *= blocks
    return StabilizerCode(Matrix.of(map(pauli.from_string, rows), 2 * size))


def hooked(seed):
    """A planar code with some sites removed, and with sums of neighbouring sites as further faults, as in a circuit.

    So small sets of faults often have the same sum, yet lightest words are few.
    """
    rng = random.Random(seed)
    code = families.build(rng.choice(["colour:7", "colour:9", "colour:9", "surface:9,4", "surface:10,3", "toric:7"]))
    base = sectors(code)["X"]
    columns, checks = list(base.all_rows.T), base.checks.supports()
    for _ in range(rng.randint(0, 10)):
        a, b, c = rng.choices(rng.choice(checks), k=3)
        columns.append(columns[a] ^ columns[b] ^ columns[c] * rng.randint(0, 1))
    rows = Matrix.of(rng.sample(columns, len(columns) - rng.randint(0, 5)), len(base.all_rows)).T
    count = len(checks)
    return WordProblem(
        rows.width, 1, *(Matrix(some, rows.width) for some in (rows.rows[:count], rows.rows[count:], ()))
    )


def banded(seed):
    """Random short faults along a line, each on two or four checks, of which the first is the observable."""
    rng = random.Random(seed)
    count, reach = rng.randint(18, 26), rng.randint(4, 5)
    windows = [range(first, first + reach) for first in range(count + 2 - reach) for _ in range(rng.randint(1, 3))]
    rows = Matrix.of((vector(rng.sample(window, rng.choice([2, 2, 4]))) for window in windows), count + 1).T
    return WordProblem(rows.width, 1, *(Matrix(some, rows.width) for some in (rows.rows[1:-1], rows.rows[:1], ())))


def shuffled_order(method, problem, rng):
    count = problem.sites if method == "tables" else len(problem.checks)
    return {"method": method, "order": rng.sample(range(count), count)}


def least_by_tables(problem):
    engine = make_engine("trellis", problem, Settings())
    plan = engine.plan(problem.sites, Budget())
    assert plan.details["method"] == "tables"
    step = engine.advance(plan, plan.parts, Budget(), 1000, None)
    return problem.weight(step.words[0]) if step.words else None


def words_by(problem, weight, details, threads=1):
    count = problem.sites if details["method"] == "sweep" else len(problem.logicals)
    parts = [[0, count]] if details["method"] == "sweep" else [[row] for row in range(count)]
    plan = Plan("trellis", weight, details, parts, 0.0)
    return differential.words_found(make_engine("trellis", problem, Settings()), plan, threads=threads)


def accepts(problem, weight, details, threads=1):
    try:
        trellis.check(problem, weight, Fields(details), Path("all"), Budget(threads=threads))
    except InvalidCertificate:
        return False
    return True


def check_both_ways(problem, least, details, threads=1):
    """Search and replay both find a word of the least weight, and none below."""
    [word] = words_by(problem, least, details, threads)
    assert problem.is_logical(word)
    assert problem.weight(word) == least
    assert not accepts(problem, least, details, threads)
    if least <= 6:  # a pair or triple may then be part of a word, with the rest as its rival
        assert words_by(problem, 7, details, threads)
        assert not accepts(problem, 7, details, threads)
    if least > 1:
        assert not words_by(problem, least - 1, details, threads)
        assert accepts(problem, least - 1, details, threads)
