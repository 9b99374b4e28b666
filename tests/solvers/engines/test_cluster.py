"""The cluster engine's goals and rules, against brute force and both checkers."""

import random
from dataclasses import replace

import brute
import differential
import pytest
import samples

import qsolve
from qsolve.budget import Budget
from qsolve.certificates import tree
from qsolve.certificates.fields import Fields
from qsolve.codes.code import ClassicalCode
from qsolve.errors import InvalidCertificate
from qsolve.gf2 import Matrix, support
from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import sectors
from qsolve.solvers.engines.engine import Plan, Settings
from qsolve.solvers.engines.registry import make_engine


def closure(problem, words):
    """The words under the symmetries, and under adding trivial words that keep the weight."""
    found = set(words)
    for word in (waiting := list(found)):
        images = {problem.word_of(s[letter] for letter in problem.letters_of(word)) for s in problem.symmetries}
        images |= {word ^ t for t in problem.trivial if problem.weight(word ^ t) == problem.weight(word)}
        waiting += images - found
        found |= images
    return found


def test_a_collecting_tree_reaches_every_lightest_word_up_to_symmetry_and_ties(tmp_path):
    for seed in range(60):
        problem = symmetry.reduce(next(iter(sectors(samples.sample(seed)).values())))
        least, stem = brute.least_weight(problem), tmp_path / str(seed)
        lister = make_engine("cluster", problem.plain(), Settings(every=True))
        expected = set(differential.words_found(lister, lister.plan(least, Budget())))
        engine = make_engine("cluster", problem, Settings(collect=True))
        plan = differential.deep_plan(engine, least, [None, 0, 1, 2][seed % 4])
        assert closure(problem, differential.words_found(engine, plan, stem, seconds=0)) == expected

        details = Fields(plan.details)
        assert closure(problem, tree.reached_words(problem, least, details, stem, Budget(), 10**6)) == expected
        with pytest.raises(InvalidCertificate, match="lighter"):
            tree.check(problem, least, details, stem, Budget())
        reached = []
        differential.standalone_tree(problem, plan, stem, reached)
        assert closure(problem, (problem.word_of(support(letters)) for letters in reached)) == expected


def sparse_problem(rng, letters, row_weight, degree):
    """Random sparse checks whose every non-zero word is logical."""
    rows = [[] for _ in range(letters * degree // row_weight + degree + 1)]
    for letter in range(letters):
        for row in sorted(rows, key=lambda row: len(row) + 0.9 * rng.random())[: degree - (rng.random() < 0.1)]:
            row.append(letter)
    return sectors(ClassicalCode(Matrix.from_supports(rows, letters)))["all"]


@pytest.mark.parametrize("relief", range(5))
def test_loads_lose_no_lightest_word(relief):
    for seed in range(100 * relief, 100 * relief + 30):
        rng = random.Random(seed)
        code = samples.sample(seed)
        small = next(iter(sectors(code).values()))
        for problem in small, sparse_problem(rng, rng.randint(24, 50), rng.randint(4, 6), rng.randint(2, 3)):
            reference = make_engine("infoset", problem.plain(), Settings(every=True))
            found = (differential.words_found(reference, reference.plan(w, Budget())) for w in range(1, 50))
            expected = sorted(next(filter(None, found)))
            engine = make_engine("cluster", problem, Settings(every=True))
            plan = differential.deep_plan(engine, problem.weight(expected[0]), relief)
            assert sorted(differential.words_found(engine, plan, seconds=0)) == expected


@pytest.mark.parametrize(
    ("letters", "row_weight", "degree", "weight"),
    [
        (60, 5, 3, 9),
        (90, 9, 5, 7),
        (300, 7, 4, 12),
        (600, 6, 3, 11),
        (600, 8, 4, 12),
        (600, 12, 3, 6),
        (800, 9, 3, 8),
        (1100, 14, 4, 8),
    ],
)
def test_the_search_and_both_checkers_make_the_same_moves(letters, row_weight, degree, weight, tmp_path):
    """The shapes reach every way in which the kernels hold loads. One differing move would put the symbols out of step.
    The logical row has few letters, to keep the trees small."""
    problem = sparse_problem(random.Random(letters + row_weight), letters, row_weight, degree)
    problem = replace(problem, logicals=Matrix.from_supports([[0, letters - 1]], letters))
    engine = make_engine("cluster", problem, Settings(collect=True))
    for relief in range(5):
        plan, stem = differential.deep_plan(engine, weight, relief), tmp_path / str(relief)
        words = sorted(set(differential.words_found(engine, plan, stem, seconds=0)))
        assert stem.with_suffix(".tree").stat().st_size > 30
        reached = tree.reached_words(problem, plan.weight, Fields(plan.details), stem, Budget(), 10**6)
        assert bool(reached) == bool(words)
        differential.standalone_tree(problem, plan, stem, [])


def test_loads_with_lemmas_and_ties_are_accepted_only_as_written(tmp_path):
    problem = symmetry.reduce(sectors(qsolve.load("bb:144"))["X"])
    engine = make_engine("cluster", problem, Settings())
    assert differential.words_found(engine, differential.deep_plan(engine, 12, relief=2))
    plan, stem = differential.deep_plan(engine, 11, relief=2), tmp_path / "t"
    differential.check_tree(problem, plan, tmp_path)
    assert not differential.words_found(engine, plan, stem)
    forgeries = [replace(plan, details=plan.details | {"relief": relief}) for relief in (None, 0, 5, -1, "2", True)]
    for forged in *forgeries, replace(plan, weight=12):
        with pytest.raises(InvalidCertificate):
            tree.check(problem, forged.weight, Fields(forged.details), stem, Budget())
        with pytest.raises((ValueError, LookupError)):
            differential.standalone_tree(problem, forged, stem)


@pytest.mark.parametrize("relief", range(5))
def test_loads_do_not_close_a_node_that_holds_a_word(relief, tmp_path):
    """The repetition code of length 5 has one word, and each tree claims a leaf on the way to it."""
    problem = sectors(ClassicalCode(Matrix.from_supports([[j, j + 1] for j in range(4)], 5)))["all"]
    problem = replace(problem, logicals=Matrix.from_supports([[2]], 5))
    plan, stem = Plan("cluster", 5, {"lemmas": [[2]], "relief": relief}, [], 0), tmp_path / "t"
    for symbols in "01 00 01 00", "01 00 02 02 00", "01 00 02 03 00":
        stem.with_suffix(".tree").write_bytes(bytes.fromhex(symbols))
        with pytest.raises(InvalidCertificate, match="not closed by its loads"):
            tree.check(problem, 5, Fields(plan.details), stem, Budget())
        with pytest.raises(ValueError, match="not closed by its loads"):
            differential.standalone_tree(problem, plan, stem)


def test_long_searches_use_loads_and_short_ones_do_not():
    engine = make_engine("cluster", symmetry.reduce(sectors(qsolve.load("bb:360"))["X"]), Settings())
    assert "relief" not in engine.plan(8, Budget()).details
    assert engine.plan(26, Budget()).details["relief"] >= 1
