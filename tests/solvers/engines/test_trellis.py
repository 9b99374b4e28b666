import json
import random
from dataclasses import asdict, replace

import brute
import differential
import narrow_problems
import pytest
import samples

import qsolve
from qsolve.budget import Budget
from qsolve.codes import families
from qsolve.problems.words.sectors import sectors
from qsolve.solvers.distance.checkpoint import Checkpoint
from qsolve.solvers.engines.engine import Plan, Settings
from qsolve.solvers.engines.registry import make_engine
from qsolve.solvers.engines.trellis.engine import TrellisEngine


def test_against_brute_force():
    for seed in range(270):
        differential.check_engines(samples.sample(seed), ("trellis",))


def test_certificates_against_brute_force(tmp_path):
    for seed in range(500, 545):
        differential.check_certificates(samples.sample(seed), ("trellis",), tmp_path / "c", plain=bool(seed % 2))


@pytest.mark.parametrize("method", ["tables", "sweep"])
def test_any_order_is_sound(method):
    for seed in range(180):
        for problem in sectors(samples.sample(seed)).values():
            if method == "tables" or problem.bits == 1:
                details = narrow_problems.shuffled_order(method, problem, random.Random(seed))
                narrow_problems.check_both_ways(problem, brute.least_weight(problem), details)


@pytest.mark.parametrize("make", [narrow_problems.hooked, narrow_problems.banded])
def test_the_sweep_agrees_with_the_tables_where_pairs_and_triples_are_beaten(make):
    deep = 0
    for seed in range(150):
        problem = make(seed)
        if least := narrow_problems.least_by_tables(problem):
            details = narrow_problems.shuffled_order("sweep", problem, random.Random(seed))
            narrow_problems.check_both_ways(problem, least, details, threads=1 + seed % 2)
            deep += least >= 7
    assert deep >= 30


@pytest.mark.parametrize(
    ("make", "least", "rank"),
    [
        (lambda: families.build("colour:21"), 21, 17),
        (lambda: families.build("toric:8"), 8, 16),
        (lambda: narrow_problems.concatenated("colour:3", 3), 27, 10),
        (lambda: narrow_problems.concatenated("qr:5", 3), 27, 12),
        (lambda: samples.under_cliffords(families.build("colour:9"), random.Random(0)), 9, 16),
    ],
)
def test_a_narrow_order_is_found_in_shuffled_matrices(make, least, rank):
    problem = next(iter(sectors(samples.shuffled(make(), random.Random(1))).values()))
    plan = make_engine("trellis", problem, Settings()).plan(least, Budget())
    columns = [bit * problem.sites + site for site in plan.details["order"] for bit in range(problem.bits)]
    for cut in range(problem.bits * 4, problem.width, problem.bits * 9):
        sides = [problem.checks.take_columns(side).rank for side in (columns[:cut], columns[cut:])]
        assert sum(sides) - problem.checks.rank <= rank + 2
    narrow_problems.check_both_ways(problem, least, plan.details, threads=2)


@pytest.fixture(scope="module")
def colour_circuit():
    code = qsolve.load(samples.memory_circuit("color_code:memory_xyz", 7))
    return code, sectors(code)["all"]


def test_a_circuit_is_swept_with_its_detectors_in_any_order(colour_circuit, tmp_path):
    code, problem = colour_circuit
    rows = random.Random(0).sample(range(len(problem.checks)), len(problem.checks))
    problem = replace(problem, checks=problem.checks.take_rows(rows))
    result = qsolve.distance(code, engine="cluster", threads=1)
    plan = make_engine("trellis", problem, Settings()).plan(result.d + 1, Budget())
    assert plan.details["method"] == "sweep"
    assert plan.details["order"] != sorted(plan.details["order"])
    assert narrow_problems.words_by(problem, result.d, plan.details)
    assert not narrow_problems.accepts(problem, result.d, plan.details)
    assert qsolve.distance(code, proof="trellis", certificate=tmp_path / "c", threads=1).d == result.d
    assert qsolve.verify(tmp_path / "c", code).status == "valid"


@pytest.mark.parametrize("method", ["tables", "sweep"])
def test_parts_go_on_in_another_engine_and_none_is_lost_at_a_deadline(method, colour_circuit):
    problem = colour_circuit[1] if method == "sweep" else sectors(families.build("toric:6"))["X"]
    plan = make_engine("trellis", problem, Settings(split=True)).plan(3, Budget())
    plan = Plan(**json.loads(json.dumps(asdict(plan))))
    assert plan.details["method"] == method
    parts = plan.parts[:2]
    late = make_engine("trellis", problem, Settings()).advance(plan, parts, Budget(deadline=0), 1, None)
    assert (late.remaining, late.words) == (parts, [])
    steps = 0
    while parts:
        step = make_engine("trellis", problem, Settings()).advance(plan, parts, Budget(), 0, None)
        assert step.remaining != parts
        assert not step.words
        parts, steps = step.remaining, steps + 1
    assert steps > 1


def test_tables_are_filled_once_for_all_weights():
    engine = make_engine("trellis", sectors(families.build("colour:11"))["X"], Settings())
    plan = engine.plan(30, Budget())
    assert engine.advance(plan, plan.parts, Budget(), 1, None).lower == 11
    assert engine.estimate(10) == 0 < engine.estimate(11)


def test_the_limits_are_stated():
    wide = sectors(families.build("bb:288"))["X"]
    assert make_engine("trellis", wide, Settings()).estimate(4) == float("inf")
    with pytest.raises(qsolve.InputError, match=r"cut of rank \d+.* 2 GiB"):
        make_engine("trellis", wide, Settings()).plan(4, Budget())
    with pytest.raises(qsolve.InputError, match="not all"):
        make_engine("trellis", wide, Settings(every=True)).plan(4, Budget())


@pytest.mark.parametrize("length", [253, 254, 255, 256, 600])
def test_a_weight_beyond_one_byte_is_never_misread(length):
    problem = sectors(families.build(f"surface:{length},1"))["X"]
    details = {"method": "tables", "order": list(range(length))}
    assert not narrow_problems.accepts(problem, length, details)
    assert narrow_problems.accepts(problem, 252, details)
    assert not narrow_problems.words_by(problem, 252, details)
    if length == 253:
        assert narrow_problems.words_by(problem, length, details) == [2**length - 1]
    else:
        with pytest.raises(qsolve.InputError, match="stops at weight 253"):
            narrow_problems.words_by(problem, length, details)


def test_auto_takes_the_tables_for_a_narrow_code_given_by_dense_generators():
    code = samples.scrambled(
        samples.shuffled(narrow_problems.concatenated("colour:3", 3), random.Random(0)), random.Random(0)
    )
    result = qsolve.distance(code, threads=1, proof="auto")
    assert (result.d, result.proof) == (27, "trellis")


@pytest.mark.parametrize("method", ["tables", "sweep"])
def test_a_run_goes_on_from_a_checkpoint_taken_inside_a_level(method, colour_circuit, tmp_path, monkeypatch):
    code, least = (colour_circuit[0], 4) if method == "sweep" else ("toric:6", 6)
    advance, calls, stopped = TrellisEngine.advance, [], 0

    def one_part_at_a_time(self, plan, parts, budget, seconds, stem):
        calls.append((plan.details["method"], plan.weight, parts))
        is_inside_a_level = [call[:2] for call in calls[-2:]] == [(method, plan.weight)] * 2
        if is_inside_a_level and plan.weight >= least - 2 and not stopped:
            raise KeyboardInterrupt
        return advance(self, plan, parts, budget, 0 if len(calls) < 50 else seconds, stem)

    monkeypatch.setattr(TrellisEngine, "advance", one_part_at_a_time)
    monkeypatch.setattr(Checkpoint, "save_if_due", Checkpoint.save)  # Ctrl-C itself saves nothing
    options = {"proof": "trellis", "plain": method == "sweep", "checkpoint": tmp_path / "state", "threads": 1}
    with pytest.raises(qsolve.Interrupted):
        qsolve.distance(code, **options)
    stopped = len(calls)
    assert qsolve.distance(code, certificate=tmp_path / "c", **options).d == least
    assert calls[stopped] == calls[stopped - 1] != calls[stopped - 2]
    assert qsolve.verify(tmp_path / "c").lower == least
