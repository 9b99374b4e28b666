"""The proved checker beside `verify`. Its tests and stress/formal_agreement.py both call this."""

import json
import runpy
import shutil
from pathlib import Path

import differential
import pytest
import samples

import qsolve
from qsolve.certificates.claim import code_to_json
from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import sectors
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


def write_deep_tree(code, weight, folder, blind=False):
    """One tree for the whole code, with long lemmas and many records. A blind one walks past the logical words."""
    [problem] = sectors(code, split=False).values()
    problem = symmetry.reduce(problem)
    plan = differential.deep_plan(make_engine("cluster", problem, Settings()), weight)
    walked = problem.with_json(problem.to_json() | {"logicals": [[]]}) if blind else problem
    folder.mkdir()
    differential.words_found(make_engine("cluster", walked, Settings()), plan, folder / "deep", seconds=0)
    entry = {"sector": "all", "kind": "tree", "name": "deep", "weight": weight, "details": plan.details}
    claim = {"format": 1, "claim": "distance", "lower": min(weight + 1, code.n), "code": code_to_json(code)}
    (folder / "claim.json").write_text(json.dumps(claim | {"proofs": [entry | problem.to_json()]}))


def check_agreement(seed, scratch):
    """Both checkers accept a random code's certificate, and agree on a deep tree of a true or a false claim."""
    code, folder = samples.sample(seed), scratch / "c"
    d = qsolve.distance(code, proof="tree", certificate=folder, plain=seed % 5 == 0, threads=1).d
    assert qsolve.verify(folder, threads=1).status == "valid"
    assert bounds(folder) == f"valid: n = {code.n}, d >= {d}, d <= {d}"
    shutil.rmtree(folder)

    true = d > 1 and seed % 2 == 0
    write_deep_tree(code, d - true, folder, blind=not true)
    assert qsolve.verify(folder, threads=1).status == ("valid" if true else "invalid")
    assert bounds(folder) == (f"valid: n = {code.n}, d >= {d}" if true else None)
    shutil.rmtree(folder)
