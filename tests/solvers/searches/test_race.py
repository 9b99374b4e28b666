import itertools
import threading

import pytest

from qsolve.budget import Budget
from qsolve.encoders.model import Model
from qsolve.errors import OutOfTime
from qsolve.solvers.searches import race


@pytest.mark.parametrize("head_start", [0, 1])
def test_a_race_lists_each_solution_of_a_growing_model_once(head_start, monkeypatch):
    monkeypatch.setattr(race, "_HEAD_START", head_start)
    model, found = Model(), []
    bits = model.variables(7)
    model.at_most(bits, 3)
    with race.open_race(model, "sat", Budget(threads=3)) as solver:
        while (assignment := solver.solve()) is not None:
            found.append(sorted(assignment))
            model.clause(-bit if bit in assignment else bit for bit in bits)
    assert sorted(found) == sorted(list(some) for size in range(4) for some in itertools.combinations(bits, size))


def test_a_race_outlives_a_time_out_and_leaves_no_thread(monkeypatch):
    monkeypatch.setattr(race, "_HEAD_START", 0)
    model, threads = Model(), threading.active_count()
    pigeons = [model.variables(15) for _ in range(16)]
    for holes in pigeons:
        model.clause(holes)
    for hole in zip(*pigeons, strict=True):
        for a, b in itertools.combinations(hole, 2):
            model.clause((-a, -b))
    with race.open_race(model, "sat", Budget(threads=2)) as solver:
        with pytest.raises(OutOfTime):
            solver.solve(budget=Budget().at_most(0.2))
        model.clause(())
        assert solver.solve() is None
    assert threading.active_count() == threads
