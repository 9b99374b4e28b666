"""The proved checker beside `verify`. Its tests and stress/formal_agreement.py both call this."""

import json
import random
import runpy
import shutil
from dataclasses import replace
from pathlib import Path

import brute
import differential
import pytest
import samples

import qsolve
from qsolve.certificates.claim import code_to_json
from qsolve.problems.words import symmetry
from qsolve.problems.words.faults import as_dense
from qsolve.problems.words.reductions.fold import Fold
from qsolve.problems.words.reductions.sector import split
from qsolve.solvers.distance import structure
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.registry import make_engine

FORMAL = Path(__file__).parents[1] / "formal"
script = runpy.run_path(str(FORMAL / "check"))


def skip_unless_built():
    if not script["CHECKER"].is_file():
        pytest.skip("the proved checker is not built: `make -C formal` needs Coq", allow_module_level=True)


def bounds(folder):
    """The first line of the verdict, or None for a rejection."""
    status, text = script["verdict"](Path(folder))
    assert "Traceback" not in text
    return text.splitlines()[0] if status == 0 else None


def write_tree(code, problem, weight, folder, relief=None, **fields):
    """One tree, with long lemmas and many records, that walks past any logical word."""
    engine = make_engine("cluster", problem, Settings(collect=True))
    plan = differential.deep_plan(engine, weight, relief)
    folder.mkdir()
    differential.words_found(engine, plan, folder / "deep", seconds=0)
    entry = {"sector": "all", "kind": "tree", "name": "deep", "weight": weight, "details": plan.details, **fields}
    claim = {"format": 2, "claim": "distance", "lower": min(weight + 1, code.n), "code": code_to_json(code)}
    (folder / "claim.json").write_text(json.dumps(claim | {"proofs": [entry | problem.to_json()]}))


def whole_problem(code):
    return symmetry.reduce(as_dense(split(code, False)[0].problem))


def check_lifts(seed, folder):
    """Both checkers give one verdict on the lifts of a random fold's lightest words. Returns whether they accept."""
    rng = random.Random(seed)
    model = samples.faults(rng)
    rows = rng.sample(range(model.detectors), model.detectors)
    fold = Fold(split(model, False)[0], [rows[:2], *([row] for row in rows[2:])], range(len(model.observables)))
    problem = symmetry.reduce(replace(as_dense(fold.problem), trivial=structure.trivial_words(fold.problem)))
    weight = brute.least_weight(problem)
    write_tree(model, problem, weight, folder, rng.choice([None, 1]), lifts=True, **fold.to_json())
    true = qsolve.distance(model, threads=1).d > weight
    assert (qsolve.verify(folder, threads=1).status == "valid") == true
    assert bounds(folder) == (f"valid: n = {model.n}, d >= {weight + 1}" if true else None)
    return true


def check_agreement(seed, scratch):
    """Both checkers accept a random code's certificate, and agree on a deep tree of a true or a false claim."""
    code, folder = samples.sample(seed), scratch / "c"
    d = qsolve.distance(code, proof="tree", certificate=folder, plain=seed % 5 == 0, threads=1).d
    assert qsolve.verify(folder, threads=1).status == "valid"
    assert bounds(folder) == f"valid: n = {code.n}, d >= {d}, d <= {d}"
    shutil.rmtree(folder)

    true = d > 1 and seed % 2 == 0
    write_tree(code, whole_problem(code), d - true, folder, random.Random(seed).choice([None, None, *range(5)]))
    assert qsolve.verify(folder, threads=1).status == ("valid" if true else "invalid")
    assert bounds(folder) == (f"valid: n = {code.n}, d >= {d}" if true else None)
    shutil.rmtree(folder)
    if isinstance(code, qsolve.FaultModel):
        check_lifts(seed, folder)
