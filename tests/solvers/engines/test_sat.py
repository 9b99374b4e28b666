import json
import math
import os
import signal
import threading
from dataclasses import asdict

import brute
import pytest
from word_problems import word_problem

from qsolve.budget import Budget
from qsolve.codes import families
from qsolve.errors import InputError
from qsolve.problems.words.sectors import sectors
from qsolve.solvers.engines.cpsat import CpSatEngine
from qsolve.solvers.engines.engine import Plan, Settings
from qsolve.solvers.engines.sat.engine import SatEngine


def hard():
    return sectors(families.build("bb:360"))["X"]


def search(engine, weight, threads=1):
    plan = Plan(**json.loads(json.dumps(asdict(engine.plan(weight, Budget())))))
    return engine.advance(plan, plan.parts, Budget(threads=threads), math.inf, None)


@pytest.mark.parametrize("seed", range(200, 240))
def test_both_engines_agree_with_brute_force(seed):
    problem = word_problem(seed)
    least = brute.least_weight(problem)
    settings = Settings(split=seed % 2 == 0, plain=seed % 5 == 0)
    for engine in (SatEngine(problem, settings), CpSatEngine(problem, settings)):
        words = search(engine, least, 1 + seed % 3).words
        assert words and all(problem.is_logical(word) and problem.weight(word) == least for word in words)
        if least > 1:
            step = search(engine, least - 1, 1 + seed % 3)
            assert (step.remaining, step.words) == ([], []) and step.lower <= least
    step = search(CpSatEngine(problem, settings), problem.sites)
    assert step.lower == problem.weight(step.words[0]) == least


def test_cubes_run_one_at_a_time_when_asked_to_pause(tmp_path):
    engine = SatEngine(sectors(families.build("toric:5"))["X"], Settings(split=True))
    plan = engine.plan(4, Budget())
    assert len(plan.parts) == 8
    assert engine.advance(plan, plan.parts[2:], Budget(), 0, tmp_path / "X").remaining == plan.parts[3:]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["X.2.cnf", "X.2.lrat"]


@pytest.mark.parametrize(("kind", "threads"), [(SatEngine, 1), (SatEngine, 2), (CpSatEngine, 1)])
@pytest.mark.parametrize("timeout", [0, 0.4])
def test_the_deadline_gives_back_the_parts(kind, threads, timeout, tmp_path):
    engine = kind(hard(), Settings(split=True, plain=True))
    plan = engine.plan(22, Budget())
    stem = tmp_path / "X" if kind.proof else None
    step = engine.advance(plan, plan.parts[:3], Budget.start(timeout, threads), math.inf, stem)
    assert (step.remaining, step.words) == (plan.parts[:3], []) and step.lower < 22
    assert not list(tmp_path.iterdir())


def test_ctrl_c_stops_every_thread_and_process(tmp_path):
    psutil = pytest.importorskip("psutil")
    engine = SatEngine(hard(), Settings(split=True, plain=True))
    plan = engine.plan(22, Budget())
    before = set(psutil.Process().children())
    timer = threading.Timer(0.8, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        engine.advance(plan, plan.parts, Budget.start(60, 2), math.inf, tmp_path / "X")
    timer.join()
    assert set(psutil.Process().children()) <= before
    assert not list(tmp_path.iterdir())


def test_another_solver_decides_but_cannot_prove(tmp_path):
    problem = sectors(families.build("toric:3"))["X"]
    with pytest.raises(InputError, match="unknown SAT solver"):
        SatEngine(problem, Settings(sat_solver="nope"))
    engine = SatEngine(problem, Settings(sat_solver="kissat404"))
    assert search(engine, 3).words and not search(engine, 2).remaining
    plan = engine.plan(2, Budget())
    with pytest.raises(InputError, match="writes no LRAT proof"):
        engine.advance(plan, plan.parts, Budget(), math.inf, tmp_path / "X")
