import random

import pytest
from formulas import assignments, grow
from pysat.solvers import Solver

from qsolve.budget import Budget
from qsolve.encoders.cnf import lower
from qsolve.encoders.model import Model
from qsolve.errors import OutOfTime


def extends(solver, size, true):
    return solver.solve([v if v in true else -v for v in range(1, size + 1)])


@pytest.mark.parametrize("seed", range(60))
def test_clauses_have_exactly_the_solutions_of_the_model(seed):
    rng, model = random.Random(seed), Model()
    model.variables(7)
    meanings = [grow(rng, model) for _ in range(3)]
    cnf = lower(model)
    assert all(len(set(map(abs, clause))) == len(clause) >= 2 for clause in cnf.clauses[:-1])
    with Solver(name="minisat22", bootstrap_with=cnf.clauses) as solver:
        for true in assignments(7):
            assert extends(solver, 7, true) == model.satisfied_by(true) == all(holds(true) for holds in meanings)


@pytest.mark.parametrize("size", [*range(1, 12), 17, 30, 45])
def test_at_most_counts_right_for_every_bound(size):
    rng = random.Random(size)
    for bound in range(size):
        model = Model()
        variables = model.variables(size)
        model.at_most(variables, bound)
        counts = [bound, bound + 1] * 25 + list(range(size + 1))
        cases = assignments(size) if size < 11 else [set(rng.sample(variables, count)) for count in counts]
        with Solver(name="minisat22", bootstrap_with=lower(model).clauses) as solver:
            assert all(extends(solver, size, true) == (len(true) <= bound) for true in cases)


def test_units_wait_for_the_guard():
    model = Model()
    a, b = model.variables(2)
    model.clause([a, a])
    model.clause([b, -b])
    model.xor([a, -b], 1)
    assert lower(model).assuming([-b]).dimacs() == b"p cnf 3 5\n1 -3 0\n1 -2 0\n-1 2 0\n-2 -3 0\n3 0\n"


@pytest.mark.parametrize("literal", [0, 2, -2])
def test_a_literal_needs_a_variable(literal):
    model = Model()
    model.variable()
    with pytest.raises(ValueError, match="no variable"):
        model.clause([1, literal])


def test_lowering_heeds_the_deadline():
    model = Model()
    model.at_most(model.variables(5000), 100)
    with pytest.raises(OutOfTime):
        lower(model, Budget.start(0))
