"""Forged claims about a coset or a sector, which `verify` and the stand-alone checker must both reject."""

import json
import shutil

import pytest
from differential import standalone

import qsolve
from qsolve.gf2 import Matrix

REPETITION = ["ZZIII", "IZZII", "IIZZI", "IIIZZ"]  # dX = 5 and dZ = 1


def forge(folder, **changes):
    path = folder / "claim.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def assert_rejected(folder, reason):
    verdict = qsolve.verify(folder)
    assert verdict.status == "invalid" and reason in verdict.reason, verdict
    with pytest.raises((ValueError, KeyError)):
        standalone.check(folder)


NO_WITNESS = {"witness": None, "upper": None}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"coset": None}, "sector Z"),
        ({"coset": "XIIII"}, "is not in the coset"),
        ({"coset": "XIIII", **NO_WITNESS}, "are not those of the code"),
        ({"coset": "ZIIII", **NO_WITNESS}, '"sector" must be one of Z'),
        ({"coset": "YXXXX", **NO_WITNESS}, '"sector" must be one of all'),
        ({"coset": "ZZIII", **NO_WITNESS}, "holds the identity"),
        ({"coset": "ZZIII", "proofs": [], "lower": 1, **NO_WITNESS}, "give only 0"),
        ({"coset": "XXXX"}, "5 letters"),
        ({"coset": [0]}, "must be a string"),
        ({"lower": 6, **NO_WITNESS}, "give only 5"),
        ({"proofs": []}, "give only 1"),
        ({"witness": "IIIII", "upper": 0, "lower": 0}, "is not in the coset"),
        ({"duality": [0, 1, 2, 3, 4]}, "does not exchange"),
        ({"witnesses": {"X": "XXXXX"}}, "needs the distance"),
        ({"observables": [0]}, "--observable needs"),
    ],
)
def test_forged_cosets(changes, reason, tmp_path):
    assert qsolve.distance(REPETITION, coset="XXXXX", proof="tree", certificate=tmp_path).d == 5
    assert standalone.check(tmp_path)
    forge(tmp_path, **changes)
    assert_rejected(tmp_path, reason)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"witnesses": {"X": "XXXXI"}}, "made of X and I"),
        ({"witnesses": {"X": "ZIIII"}}, "made of X and I"),
        ({"witnesses": {"Z": "ZZIII"}}, "made of Z and I"),
        ({"witnesses": ["XXXXX"]}, "must be an object"),
        ({"lower": 0}, "from 1"),
    ],
)
def test_forged_sectors(changes, reason, tmp_path):
    qsolve.distance(REPETITION, both_sectors=True, proof="tree", certificate=tmp_path)
    assert standalone.check(tmp_path)
    forge(tmp_path, **changes)
    assert_rejected(tmp_path, reason)


def test_a_sector_is_bounded_by_its_proofs_alone(tmp_path):
    qsolve.distance(REPETITION, both_sectors=True, proof="tree", certificate=tmp_path)
    assert qsolve.verify(tmp_path).sectors["X"] == {"lower": 5, "upper": 5, "witness": "XXXXX"}
    forge(tmp_path, proofs=[])
    assert qsolve.verify(tmp_path).sectors["X"] == {"lower": 1, "upper": 5, "witness": "XXXXX"}


def test_a_fault_model_has_no_coset(tmp_path):
    qsolve.distance(qsolve.load(classical=[[1, 1]], logicals=[[1, 0]]), proof="tree", certificate=tmp_path)
    forge(tmp_path, coset=[0, 1])
    assert_rejected(tmp_path, "needs a quantum or classical code")


def test_a_coset_does_not_stand_for_the_distance_in_a_search(tmp_path):
    found = tmp_path / "found"
    qsolve.find_circulant(5, 1, distance=3, certificate=found)
    rows = json.loads((found / "code" / "claim.json").read_text())["code"]["generators"]
    code = qsolve.StabilizerCode(Matrix.from_supports(rows, 10))
    shutil.rmtree(found / "code")
    assert qsolve.distance(code, coset=qsolve.distance(code).witness, certificate=found / "code").d == 3
    assert "is about a coset" in qsolve.verify(found).reason
