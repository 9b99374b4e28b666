"""One code through every engine and proof kind, against brute force. The tests and the long campaign both call this."""

import importlib.util
import random
import shutil
from dataclasses import replace
from pathlib import Path

import brute
import samples

import qsolve
from qsolve.budget import Budget
from qsolve.certificates import tree
from qsolve.certificates.fields import Fields
from qsolve.codes import pauli
from qsolve.gf2 import vector
from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import sectors
from qsolve.solvers.engines.engine import Plan, Settings
from qsolve.solvers.engines.paths import is_graph
from qsolve.solvers.engines.registry import make_engine

STANDALONE = Path(__file__).parents[1] / "standalone" / "check_tree.py"
_spec = importlib.util.spec_from_file_location("check_tree", STANDALONE)
standalone = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(standalone)


def as_word(witness):
    return pauli.from_string(witness) if isinstance(witness, str) else vector(witness)


def words_found(engine, plan, stem=None, threads=1, seconds=0.1):
    """Run a plan to its end, or to its first words."""
    parts, words = plan.parts, []
    while parts and (engine.settings.every or engine.settings.collect or not words):
        step = engine.advance(plan, parts, Budget(threads=threads), seconds, stem)
        parts, words = step.remaining, words + step.words
    return words


def deep_plan(engine, weight, relief=None):
    """A cluster plan with deep lemmas, and perhaps loads, which the engine keeps for longer searches."""
    lemmas = engine.lemmas(seconds=100)
    details = {"lemmas": [list(p) for p in lemmas]} | ({} if relief is None else {"relief": relief})
    return Plan("cluster", weight, details, [[i] for i in range(len(lemmas))], 0.0)


def window_plan(engine, weight, rank):
    """An infoset plan with several windows, which the engine keeps for longer searches."""
    layouts = engine.planner.layouts(weight, thorough=True)
    return engine.plan_with(weight, engine.planner.place(layouts[rank % len(layouts)][1], weight, rank))


def check_engines(code, engines, seed=0):
    """Each engine, with all reductions and no help from the random search, finds weight d and nothing lighter."""
    for base in sectors(code).values():
        problem, least = symmetry.reduce(base), brute.least_weight(base)
        for name in engines:
            if name == "paths" and not is_graph(problem):
                continue
            engine = make_engine(name, problem, Settings())
            for weight in range(max(1, least - 1), least + 1):
                plans = [engine.plan(weight, Budget())]
                if name == "cluster":
                    plans += [deep_plan(engine, weight), deep_plan(engine, weight, relief=seed % 5)]
                if name == "infoset":
                    plans.append(window_plan(engine, weight, seed))
                for plan in plans:
                    words = words_found(engine, plan)
                    assert bool(words) == (weight == least), (name, weight, least)
                    assert all(problem.is_logical(word) and problem.weight(word) == least for word in words)


def check_certificates(code, proofs, folder, plain=False):
    expected = brute.lightest(code)
    least = brute.weight(next(iter(expected)), code.n)
    for proof in proofs:
        result = qsolve.distance(code, proof=proof, certificate=folder, plain=plain, threads=1)
        assert (result.status, result.d, result.evidence) == ("exact", least, "certificate")
        assert as_word(result.witness) in expected
        verdict = qsolve.verify(folder, code, threads=1)
        assert (verdict.status, verdict.lower, verdict.upper) == ("valid", least, least), verdict.reason
        if proof == "tree":
            assert standalone.check(folder) == f"n = {code.n}, d >= {least}, d <= {least}"
        shutil.rmtree(folder)


def check_listing(code, engine):
    result = qsolve.distance(code, all=True, engine=engine, threads=1)
    assert result.listing == "complete"
    assert sorted(map(as_word, result.solutions)) == sorted(brute.lightest(code))


def check_tree(problem, plan, folder):
    """Run a cluster plan in the shortest slices, so that it defers often, and have both checkers accept the tree."""
    engine, stem = make_engine("cluster", problem, Settings()), folder / "deep"
    assert not words_found(engine, plan, stem, threads=2, seconds=0)
    tree.check(problem, plan.weight, Fields(plan.details), stem, Budget(threads=2))
    standalone_tree(problem, plan, stem)
    (folder / "deep.tree").unlink()


def check_loads(seed, folder):
    """With loads and deep lemmas the search lists every lightest word, and both checkers accept its tree below that."""
    rng = random.Random(seed)
    problem, relief = symmetry.reduce(rng.choice(list(sectors(samples.sample(seed)).values()))), rng.randrange(5)
    words = brute.logical_words(problem)
    least = min(map(problem.weight, words))
    lister = make_engine("cluster", replace(problem, symmetries=()), Settings(every=True))
    listed = words_found(lister, deep_plan(lister, least, relief), seconds=0)
    assert sorted(listed) == sorted(word for word in words if problem.weight(word) == least)
    engine = make_engine("cluster", problem, Settings())
    assert words_found(engine, deep_plan(engine, least, relief))
    if least > 1:
        check_tree(problem, deep_plan(engine, least - 1, relief), folder)
    return ["d >= 4"] * (least >= 4)


def standalone_tree(problem, plan, stem, reached=None):
    rows = list(problem.checks), list(problem.logicals), problem.sites, problem.bits
    with stem.with_suffix(".tree").open("rb") as file:
        checker = standalone.Tree(rows, list(problem.trivial), plan.weight, file, reached)
        checker.check(plan.details["lemmas"], problem.symmetries, plan.details.get("relief"))
