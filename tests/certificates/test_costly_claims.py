"""Short claims that ask for much work or memory, and the time limit of `verify`."""

import json
import tracemalloc

import pytest
from click.testing import CliRunner

import qsolve
from qsolve.cli.main import main

FACTS = {"sector": "all", "checks": [], "logicals": [[0]], "trivial": [], "symmetries": [], "even": False, "name": "p"}
CHOICES = {"plain": True, "anchor": False, "window": [], "overlap": 0, "systematic": 0, "order": [], "cubes": [[]]}
NO_PROOF = FACTS | {"kind": "none", "weight": 0}
PATHS = {"sector": "all", "kind": "paths", "name": "p", "weight": 1, "details": {}}
FOLD = {"kind": "fold", "detectors": [], "observables": [0]}
NO_G = {"format": 1, "claim": "search", "search": "g", "n": 241, "distance": 4, "goal": "all", "found": [], "words": []}


def distance(code, *proofs):
    return {"format": 1, "claim": "distance", "lower": 1, "code": code, "proofs": list(proofs)}


def faults(n, checks=()):
    return {"kind": "faults", "n": n, "checks": list(checks), "observables": [[0]]}


LONG_FORMULA = distance(faults(20_000), FACTS | {"kind": "lrat", "weight": 10_000, "details": CHOICES})
FREE_QUBITS = {"kind": "stabilizer", "n": 40_000, "generators": []}


@pytest.mark.parametrize(
    ("claim", "empty_files", "reason"),
    [
        (LONG_FORMULA, [], "p.cnf is missing"),
        (LONG_FORMULA, ["p.cnf"], "p.lrat is missing"),
        (LONG_FORMULA, ["p.cnf", "p.lrat"], "p.cnf is not the formula"),
        (NO_G, [], "none.cnf is missing"),
        (distance(FREE_QUBITS, NO_PROOF | {"kind": "tree", "weight": 1}), [], "p.tree is missing"),
        (distance(FREE_QUBITS), [], None),
        (distance(FREE_QUBITS, NO_PROOF), [], "the claim is too large"),
        (distance({"kind": "classical", "n": 900_000, "checks": [[899_999]] * 7000}), [], "the claim is too large"),
        (distance(faults(900_000, [[899_999]] * 7000), NO_PROOF), [], "the claim is too large"),
        (distance(faults(19_000_000)), [], "the claim is too large"),
        (distance(faults(500_000), *[PATHS | {"reductions": [FOLD]}] * 100), [], "the claim is too large"),
    ],
)
def test_a_short_claim_takes_little_memory(claim, empty_files, reason, tmp_path):
    (tmp_path / "claim.json").write_text(json.dumps(claim))
    for name in empty_files:
        (tmp_path / name).touch()
    tracemalloc.start()
    try:
        verdict = qsolve.verify(tmp_path)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
    assert verdict.status == ("invalid" if reason else "valid")
    assert (reason or "") in (verdict.reason or "")


def test_the_code_is_compared_before_any_proof_is_read(tmp_path):
    qsolve.distance("bb:72", proof="tree", certificate=tmp_path)
    for tree in tmp_path.glob("*.tree"):
        tree.write_bytes(b"\xff")
    assert qsolve.verify(tmp_path, "bb:90").reason == "the certificate is not about the given code"


@pytest.mark.parametrize("kind", ["tree", "infoset", "paths", "trellis", "lrat"])
def test_no_time_gives_unknown(kind, tmp_path):
    qsolve.distance("surface:5", proof=kind, certificate=tmp_path)
    verdict = qsolve.verify(tmp_path, timeout=0)
    assert (verdict.status, verdict.exit_status, verdict.lower) == ("unknown", 3, None)
    assert qsolve.verify(tmp_path, timeout=60).status == "valid"


def test_the_time_limit_on_the_command_line_and_in_an_instance(tmp_path):
    qsolve.distance("surface:5", proof="tree", certificate=tmp_path / "c")
    done = CliRunner().invoke(main, ["verify", str(tmp_path / "c"), "--code", "surface:5", "--timeout", "0"])
    assert done.exit_code == 3 and done.stdout.startswith("unknown: the time ran out")
    work, log = tmp_path / "work.toml", tmp_path / "log.jsonl"
    work.write_text('format = 1\n[[instance]]\nname = "late"\ntask = "verify"\nfolder = "c"\ntimeout = 0\n')
    assert CliRunner().invoke(main, ["batch", str(work), "--output", str(log)]).exit_code == 3
    assert json.loads(log.read_text().splitlines()[-1])["status"] == "unknown"
