import csv
import os
import random
import shutil
from pathlib import Path

import brute
import pytest
from batch_rig import qsolve as command, records, write_instances

import qsolve

INSTANCES = Path(__file__).parents[2] / "instances"
FIVE = {"stabilizers": ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]}
HARD = {"name": "hard", "code": "qr-extended:199"}


def run(instances, **options):
    events = qsolve.run_batch(write_instances("in.jsonl", instances), "log", **{"jobs": 1, "threads": 1, **options})
    return sorted(events, key=lambda event: event.index)


def test_results_agree_with_brute_force_and_are_found_once(here):
    rng = random.Random(5)
    codes = [brute.random_stabilizer_code(rng, n, n - rng.randrange(2)) for n in [3, 4, 5, 6] * 15]
    instances = [{"stabilizers": code.paulis()} for code in codes]
    events = run(instances[:20], jobs=2) and run(instances, jobs=2)
    assert [event.record["upper"] for event in events] == [brute.distance(code) for code in codes]
    assert [event.resumed for event in events] == [True] * 20 + [False] * 40
    assert len(records("log")) == 60


def test_the_tour(here):
    events = list(qsolve.run_batch(INSTANCES / "tour.toml", "log", jobs=1, certificates="proofs"))
    assert [(event.record, event.unmet) for event in events if event.exit_status] == []
    folders = [event.record["certificate"] for event in events if event.record.get("certificate")]
    assert len(folders) >= 8
    checks = run([{"task": "verify", "folder": folder} for folder in folders])
    assert {event.record["status"] for event in checks} == {"valid"}
    assert all(event.resumed for event in qsolve.run_batch(INSTANCES / "tour.toml", "log", certificates="proofs"))


def test_a_circuit(here):
    stim = pytest.importorskip("stim")
    circuit = stim.Circuit.generated(
        "repetition_code:memory", distance=3, rounds=2, before_round_data_depolarization=0.1
    )
    circuit.to_file("a.stim")
    circuit.detector_error_model().to_file("b.dem")
    assert [event.record["upper"] for event in qsolve.run_batch(".", "log", jobs=1)] == [3, 3]


def test_equal_content_is_solved_once_and_judged_by_each_expect(here):
    events = run([{"name": "a", **FIVE, "expect": {"d": 3}}, {"name": "b", **FIVE, "expect": {"d": 4}}], jobs=2)
    first, second = records("log")
    assert {**first, "name": "b"} == second  # down to the seconds
    assert [event.unmet for event in events] == [(), ("expected d = 4, got 3",)]
    (event,) = run([{"name": "a", **FIVE, "expect": {"k": 2}}])
    assert (event.resumed, event.exit_status, len(records("log"))) == (True, 1, 2)


def test_an_undecided_instance_goes_on_only_with_more_time(here):
    (first,) = run([HARD], timeout=0.4)
    assert (first.record["status"], first.exit_status) == ("bounds", 3)
    assert run([HARD], timeout=0.4)[0].resumed
    Path("log").write_text(Path("log").read_text().replace('"timeout": 0.4', '"timeout": 0'))
    (second,) = run([HARD], timeout=0.001)  # too short to get that far afresh
    assert not second.resumed
    assert 1 < first.record["lower"] <= second.record["lower"] <= second.record["upper"] <= first.record["upper"]


def test_an_error_that_recurs_adds_no_line(here):
    instances = [{"code": "missing"}, {**FIVE, "engine": "magic"}, FIVE]
    for _ in range(2):
        assert [event.exit_status for event in run(instances)] == [2, 2, 0]
    assert len(records("log")) == 3


def test_no_name_leaves_the_certificate_folder(here):
    names = ["../out", str(here / "out"), "..", "a/b", "a\\b", "\0", "-rf", "é" * 500, "CON"]
    events = run([{"name": name, "code": f"surface:2,{2 + i}"} for i, name in enumerate(names)], certificates="proofs")
    assert sorted(os.listdir()) == ["in.jsonl", "log", "proofs"]
    assert {event.record["certificate"] for event in events} == {f"proofs/{name}" for name in os.listdir("proofs")}
    assert len(os.listdir("proofs")) == len(names)


def test_a_missing_certificate_is_made_and_a_damaged_one_fails(here):
    run([FIVE])
    for _ in range(2):
        shutil.rmtree("proofs", ignore_errors=True)
        folder = run([FIVE], certificates="proofs")[0].record["certificate"]
        assert qsolve.verify(folder).status == "valid"
    check = {"task": "verify", "folder": folder}
    assert run([check])[0].exit_status == 0
    claim = Path(folder, "claim.json")
    claim.write_text(claim.read_text().replace("3", "4"))
    (event,) = run([check])
    assert (event.record["status"], event.exit_status) == ("invalid", 1)


def test_a_certificate_key_never_replaces_a_folder(here):
    Path("mine").mkdir()
    instances = [{**FIVE, "certificate": "mine"}, {"code": "qr:13", "certificate": "new"}]
    assert [event.exit_status for event in run(instances)] == [2, 0]
    assert (os.listdir("mine"), qsolve.verify("new").lower) == ([], 5)
    assert run(instances)[1].resumed


def test_the_command_and_its_table(here):
    write_instances("in.jsonl", [{"name": "=1+1", **FIVE}, {"name": "\x1b[2J", "code": "qr:13", "expect": {"d": 6}}])
    for _ in range(2):
        done = command(["batch", ".", "-o", "log.jsonl", "--csv", "out.csv", "--jobs", "1"], here)
        assert (done.returncode, done.stderr) == (1, "")
        assert "expected d = 6, got 5" in done.stdout and "\x1b" not in done.stdout
    with open("out.csv", newline="") as file:
        assert [(row["name"], row["upper"]) for row in csv.DictReader(file)] == [("'=1+1", "3"), ("\x1b[2J", "5")]
    before = Path("in.jsonl").read_text()
    for arguments in ["-o", "in.jsonl"], ["-o", "log.jsonl", "--csv", "in.jsonl"], ["-o", "new", "--csv", "new"]:
        assert command(["batch", "qr:5", *arguments], here).returncode == 2
    assert Path("in.jsonl").read_text() == before


def test_a_log_of_format_1_is_resumed_for_ever(here):
    frozen = Path(__file__).parents[1] / "promises" / "format1"
    shutil.copy(frozen / "results.jsonl", "log")
    events = list(qsolve.run_batch(frozen / "instances.toml", "log"))
    assert [(event.resumed, event.exit_status) for event in events] == [(True, 0)] * 7 + [(True, 3)]
