"""The trellis checker rejects false claims and damaged details, and gives up at a deadline."""

import json
from dataclasses import replace
from pathlib import Path

import narrow_problems
import pytest
import samples

import qsolve
from qsolve.budget import Budget
from qsolve.certificates import trellis
from qsolve.certificates.fields import Fields
from qsolve.codes import families
from qsolve.errors import InvalidCertificate, OutOfTime
from qsolve.gf2 import Matrix
from qsolve.native.check import kernels
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.word import WordProblem


def check(problem, weight, details, deadline=float("inf")):
    trellis.check(problem, weight, Fields(details), Path("all"), Budget(deadline))


def in_order(method, problem):
    return {"method": method, "order": list(range(problem.sites if method == "tables" else len(problem.checks)))}


@pytest.mark.parametrize("method", ["tables", "sweep"])
def test_a_raised_weight(method, tmp_path):
    code = "colour:9" if method == "tables" else samples.memory_circuit("color_code:memory_xyz", 7)
    least = qsolve.distance(code, proof="trellis", plain=True, certificate=tmp_path / "c", threads=1).d
    path = tmp_path / "c" / "claim.json"
    claim = json.loads(path.read_text()) | {"lower": least + 1, "upper": None, "witness": None, "witnesses": None}
    assert [proof["details"]["method"] for proof in claim["proofs"]] == [method]
    claim["proofs"][0]["weight"] = least
    path.write_text(json.dumps(claim))
    verdict = qsolve.verify(tmp_path / "c")
    assert verdict.status == "invalid"
    assert "a logical word that is lighter than the claim" in verdict.reason


@pytest.mark.parametrize("method", ["tables", "sweep"])
@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda order: order[1:], "must list every"),
        (lambda order: [order[1], *order[1:]], "repeats an index"),
        (lambda order: [len(order), *order[1:]], "whole numbers"),
        (lambda order: [-1, *order[1:]], "whole numbers"),
        (lambda order: [order], "whole numbers"),
        (lambda order: None, "whole numbers"),
    ],
)
def test_a_damaged_order(method, damage, reason):
    problem = sectors(families.build("colour:5"))["X"]
    details = in_order(method, problem)
    check(problem, 4, details)
    with pytest.raises(InvalidCertificate, match=reason):
        check(problem, 4, details | {"order": damage(details["order"])})


@pytest.mark.parametrize("method", ["tables", "sweep"])
def test_every_logical_row_counts(method):
    """Two repetition codes side by side, of which only the second has a word of weight 3."""
    checks = Matrix.from_supports([[0, 1], [1, 2], [2, 3], [4, 5], [5, 6]], 7)
    problem = WordProblem(7, 1, checks, Matrix.from_supports([[0], [], [4]], 7), Matrix((), 7))
    narrow_problems.check_both_ways(problem, 3, in_order(method, problem))


@pytest.mark.parametrize(
    ("family", "weight", "method", "reason"),
    [
        ("colour:3", 2, "guess", "must be one of"),
        ("bb:288", 2, "tables", "more than 2\\^30 entries"),
        ("surface:300,1", 299, "tables", "no weight above"),
        ("surface:300,1", 299, "sweep", "a weight up to"),
        ("qr:5", 2, "sweep", "one-bit sites"),
        ("classical:hamming-7", 2, "sweep", "64 logical rows"),
        ("rm-css:4,8", 2, "sweep", "checks at a site"),
    ],
)
def test_what_is_beyond_a_limit_is_rejected_before_any_work(family, weight, method, reason):
    problem = next(iter(sectors(families.build(family)).values()))
    if family.startswith("rm-css"):
        problem = WordProblem(problem.sites, 1, problem.checks, problem.logicals.take_rows([0]), problem.trivial)
    with pytest.raises(InvalidCertificate, match=reason):
        check(problem, weight, in_order(method, problem))


def test_a_sweep_refuses_a_check_of_too_many_sites():
    problem = WordProblem(1001, 1, Matrix((2**1001 - 1,), 1001), Matrix((1,), 1001), Matrix((), 1001))
    with pytest.raises(InvalidCertificate, match="1000 sites in a check"):
        check(problem, 1, in_order("sweep", problem))


def test_tables_take_any_weight_for_a_row_on_which_no_word_is_odd():
    problem = WordProblem(300, 1, Matrix.identity(300), Matrix((1,), 300), Matrix((), 300))
    assert narrow_problems.accepts(problem, 300, in_order("tables", problem))


@pytest.mark.parametrize("gap", [100, 511])
def test_a_sweep_may_confuse_far_checks_in_its_bound(gap):
    """Sets of checks are kept modulo 512, so empty checks between the real ones make some or all of them alike."""
    for problem in map(narrow_problems.banded, range(10)):
        if least := narrow_problems.least_by_tables(problem):
            spread = [row for check in problem.checks for row in (*[0] * gap, check)]
            padded = replace(problem, checks=Matrix.of(spread, problem.width))
            narrow_problems.check_both_ways(padded, least, in_order("sweep", padded))


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        ([(31, [], [])], "number of slots"),
        ([(3, [], []), (2, [], [1])], "number of slots"),
        ([(1, [2], [])], "unused slot"),
        ([(2, [], [0])], "bad slot"),
        ([(2, [], [2])], "bad slot"),
        ([(2, [], [])], "does not end"),
    ],
)
def test_the_kernel_of_the_tables_refuses_a_malformed_program(sites, message):
    with pytest.raises(ValueError, match=message):
        kernels.replay_tables(sites, 1, 10.0)


@pytest.mark.parametrize("method", ["tables", "sweep"])
def test_a_deadline_is_no_verdict(method):
    problem = sectors(families.build("colour:5"))["X"]
    with pytest.raises(OutOfTime):
        check(problem, 4, in_order(method, problem), deadline=0)


def test_tables_that_are_cut_short_accept_nothing():
    assert kernels.replay_tables([(1, [1], [])], 1, 0.0) == "out of time"


def test_the_worked_instance():
    page = (Path(__file__).parents[2] / "encodings" / "trellis.md").read_text()
    details = json.loads(page.split("```json")[1].split("```")[0])
    checks = Matrix.from_supports([[0, 2], [1, 2]], 3)
    narrow_problems.check_both_ways(WordProblem(3, 1, checks, Matrix((1,), 3), Matrix((), 3)), 3, details)
