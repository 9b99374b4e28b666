"""Checkpoints, a results log and a certificate that release 1.0 wrote of a code and of circuits."""

import shutil
from pathlib import Path

import differential
import pytest

import qsolve

FORMAT1 = Path(__file__).parent / "format1"


@pytest.mark.parametrize("certified", [False, True])
@pytest.mark.parametrize(
    ("name", "code", "lower", "upper", "d"), [("code", "bb:288", 8, 18, 18), ("circuit", "colour.stim", 3, 6, 4)]
)
def test_a_checkpoint_keeps_its_bounds_and_finishes(name, code, lower, upper, d, certified, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FORMAT1 / "checkpoints", tmp_path / "copy"))
    code, checkpoint = qsolve.load(code), f"{name}-certified" if certified else name
    for timeout, folder, bounds in (0, "first", (lower, upper)), (None, "second", (d, d)):
        result = qsolve.distance(
            code, checkpoint=checkpoint, certificate=folder if certified else None, timeout=timeout
        )
        assert (result.lower, result.upper) == bounds
        if certified:
            verdict = qsolve.verify(folder, code)
            assert (verdict.reason, verdict.lower, verdict.upper) == (None, *bounds)


def test_the_circuits_of_a_log_count_as_done(tmp_path):
    log = shutil.copy(FORMAT1 / "circuits" / "results.jsonl", tmp_path / "log")
    events = list(qsolve.run_batch(FORMAT1 / "circuits" / "instances.toml", log))
    assert [(event.resumed, event.exit_status) for event in events] == [(True, 0)] * 2


def test_a_tree_of_a_relaxation_verifies():
    folder = FORMAT1 / "circuits" / "tree-relaxation"
    verdict = qsolve.verify(folder, FORMAT1 / "circuits" / "surface.stim")
    assert (verdict.reason, verdict.lower, verdict.upper) == (None, 3, 3)
    assert differential.standalone.check(folder) == "n = 221, d >= 3, d <= 3"
