import math
import os
import shutil
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import brute
import pytest
from formulas import cake_lpr_accepts, needs_cake_lpr, pigeons
from word_problems import word_problem

import qsolve
from qsolve.budget import Budget
from qsolve.certificates import lrat
from qsolve.certificates.fields import Fields
from qsolve.codes import families
from qsolve.encoders.cnf import Cnf, lower
from qsolve.errors import InvalidCertificate
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.symmetry import reduce
from qsolve.solvers.backends.backend import refute
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.sat.engine import SatEngine

SQUARE = Cnf(2, ((1, 2), (-1, 2), (1, -2), (-1, -2)))


def check_square(proof, folder):
    (folder / "p.cnf").write_bytes(SQUARE.dimacs())
    (folder / "p.lrat").write_bytes(proof)
    lrat.check_refutation(SQUARE, folder / "p.cnf", folder / "p.lrat")


@pytest.mark.parametrize(
    "proof",
    [
        b"5 2 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n",
        b"4 d 0\r\n999999999999999999 2 2 0 1 2 0\r\n1 d 1 0 1 0 999999999999999999 3 4 0",
        b"a\x0a\x04\x00\x02\x04\x00d\x02\x04\x00a\x80\x01\x00\x0a\x06\x08\x00",
    ],
)
def test_text_and_binary_proofs_are_accepted_and_no_start_of_one_is(proof, tmp_path):
    check_square(proof, tmp_path)
    for size in range(len(proof.rstrip(b"\n"))):
        with pytest.raises(InvalidCertificate):
            check_square(proof[:size], tmp_path)


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        (b"5 2 0 1 2 0\n", "ends before the empty clause"),
        (b"5 0 0\n", "no conflict"),
        (b"5 2 0 1 0\n6 0 5 3 4 0\n", "clause 5: its hints lead to no conflict"),
        (b"5 0 1 3 4 0\n", "hint 1 is not a unit"),
        (b"5 0 5 0\n", "hint 5 is no live clause"),
        (b"4 d 2 0\n5 2 0 1 2 0\n6 0 5 3 4 0\n", "hint 2 is no live clause"),
        (b"4 2 0 1 2 0\n", "already in use"),
        (b"-5 2 0 1 2 0\n", "not positive"),
        (b"5 3 0 0\n", "variable that the formula lacks"),
        (b"5 4294967298 0 1 2 0\n6 0 5 3 4 0\n", "variable that the formula lacks"),
        (b"5 2 0 -3 1 0\n", "RAT step"),
        (b"5 2 0 18446744073709551617 2 0\n", "too large"),
        (b"5 2 0 1x 2 0\n", "no part of a number"),
        (b"a" + b"\xff" * 20, "too large"),
        (b"d\x00x", "neither an addition nor a deletion"),
    ],
)
def test_each_rule_of_the_checker_rejects(proof, cause, tmp_path):
    with pytest.raises(InvalidCertificate, match=cause):
        check_square(proof, tmp_path)


def test_the_checker_agrees_with_a_plain_one_on_damaged_proofs():
    script = Path(__file__).parents[2] / "stress" / "fuzz_lrat.py"
    run = subprocess.run([sys.executable, script, "--cases", "3000"], capture_output=True, text=True, timeout=200)
    assert run.stdout.startswith("3,000 cases, no disagreement"), run.stderr


def test_ctrl_c_stops_a_long_check(tmp_path):
    wide = Cnf(100_000, (tuple(range(1, 100_001)),))
    (tmp_path / "p.cnf").write_bytes(wide.dimacs())
    (tmp_path / "p.lrat").write_text(f"2 {' '.join(map(str, range(2, 100_001)))} 0 {'1 ' * 1_000_000} 0")
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        lrat.check_refutation(wide, tmp_path / "p.cnf", tmp_path / "p.lrat")
    timer.join()


def prove(problem, weight, stem, settings):
    engine = SatEngine(problem, settings)
    plan = engine.plan(weight, Budget())
    assert not engine.advance(plan, plan.parts, Budget(), math.inf, stem).remaining
    return plan.details


@pytest.mark.parametrize("seed", range(300, 360))
def test_a_true_bound_checks_and_one_more_does_not(seed, tmp_path):
    problem = word_problem(seed)
    weight = brute.least_weight(problem) - 1
    details = Fields(prove(problem, weight, tmp_path / "X", Settings(split=seed % 2 == 0, plain=seed % 5 == 0)))
    lrat.check(problem, weight, details, tmp_path / "X", Budget(threads=2))
    with pytest.raises(InvalidCertificate, match="not the formula"):
        lrat.check(problem, weight + 1, details, tmp_path / "X", Budget(threads=2))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder, problem = tmp_path_factory.mktemp("cubes"), reduce(sectors(families.build("bb:72"))["X"])
    return problem, prove(problem, 5, folder / "X", Settings(split=True)), folder


@pytest.fixture
def check(original, tmp_path):
    """Checks a copy of a proof in eight cubes, with changes to its details."""
    problem, details, folder = original
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)

    def run(problem=problem, **changes):
        lrat.check(problem, 5, Fields({**details, **changes}), tmp_path / "X", Budget(threads=1))

    run()
    return run


@needs_cake_lpr
def test_cake_lpr_accepts_every_cube(original):
    assert [cake_lpr_accepts(path.with_suffix("")) for path in original[2].glob("*.cnf")] == [True] * 8


def test_a_truncated_or_edited_proof_is_rejected(check, tmp_path):
    path = max(tmp_path.glob("*.lrat"), key=lambda path: path.stat().st_size)
    proof = path.read_bytes()
    for forged in (b"", proof[: len(proof) // 2], proof[:-3], proof[proof.index(b"\0a", len(proof) // 2) + 1 :]):
        path.write_bytes(forged)
        with pytest.raises(InvalidCertificate, match=path.name):
            check()


def test_another_formula_with_its_valid_proof_is_rejected(check, tmp_path):
    assert refute(lower(pigeons(3)), tmp_path / "X.7", Budget())
    with pytest.raises(InvalidCertificate, match=r"X\.7\.cnf is not the formula"):
        check()


def test_a_valid_proof_of_another_formula_is_rejected(check, tmp_path):
    assert refute(lower(pigeons(3)), tmp_path / "other", Budget())
    shutil.copy(tmp_path / "other.lrat", tmp_path / "X.0.lrat")
    with pytest.raises(InvalidCertificate, match=r"X\.0\.lrat"):
        check()


def test_a_clause_added_to_the_stored_formula_is_rejected(check, tmp_path):
    with open(tmp_path / "X.1.cnf", "ab") as file:
        file.write(b"0\n")
    with pytest.raises(InvalidCertificate, match="not the formula"):
        check()


@pytest.mark.parametrize("name", ["X.7.cnf", "X.7.lrat"])
def test_a_missing_file_or_a_pipe_in_its_place_is_rejected(check, name, tmp_path):
    (tmp_path / name).unlink()
    with pytest.raises(InvalidCertificate, match="missing"):
        check()
    os.mkfifo(tmp_path / name)
    with pytest.raises(InvalidCertificate, match="missing"):
        check()


def test_a_missing_cube_is_rejected(check, original):
    cubes = original[1]["cubes"]
    for forged in (cubes[:-1], [], [[1], [1]], [[1], [-2]], [[0], [0]], [[1], [-1, 2]], [[1, 2], [1, -2]], [[1]]):
        with pytest.raises(InvalidCertificate, match="may leave out a case"):
            check(cubes=forged)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"window": [0, 0]}, "repeats"),
        ({"window": [72]}, "window"),
        ({"window": [0, 1]}, "not the formula"),
        ({"order": [0, 1]}, "every site"),
        ({"order": [0] * 72}, "repeats"),
        ({"cubes": [[73], [-73]]}, "cubes"),
        ({"systematic": 3}, "systematic"),
        ({"anchor": 1}, "true or false"),
        ({"plain": True}, "not the formula"),
    ],
)
def test_bad_details_are_rejected(check, changes, cause):
    with pytest.raises(InvalidCertificate, match=cause):
        check(**changes)


def test_a_proof_needs_the_symmetries_that_it_used(check, original):
    with pytest.raises(InvalidCertificate, match="not the formula"):
        check(replace(original[0], symmetries=()))


def test_verify_rejects_another_formula_with_its_valid_proof(tmp_path):
    folder = tmp_path / "certificate"
    assert qsolve.prove("bb:72", 6, proof="lrat", certificate=folder, threads=1).status == "proved"
    assert qsolve.verify(folder).status == "valid"
    assert refute(lower(pigeons(3)), next(folder.glob("*.cnf")).with_suffix(""), Budget())
    assert qsolve.verify(folder).status == "invalid"
