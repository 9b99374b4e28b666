"""Cases that random small codes seldom reach: spare weight, late rows, parts out of order, units cut off."""

import itertools
import random
from dataclasses import replace

import differential
import pytest
import samples

import qsolve
from qsolve.budget import Budget
from qsolve.certificates import infoset as replay
from qsolve.errors import InvalidCertificate
from qsolve.gf2 import Matrix, support, vector
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.infoset.windows import Window
from qsolve.solvers.engines.registry import make_engine

EXPIRED = Budget(deadline=0)


def problem_of(sites, checks, logicals):
    return WordProblem(sites, 1, *(Matrix.from_supports(rows, sites) for rows in (checks, logicals, [])))


@pytest.mark.parametrize("name", ["cluster", "infoset", "paths"])
@pytest.mark.parametrize("zero_rows", [0, 64])
def test_a_word_with_weight_to_spare_on_any_row(name, zero_rows):
    engine = make_engine(name, problem_of(3, [[0, 1], [2]], [[]] * zero_rows + [[0]]), Settings())
    for weight in (2, 3):
        assert differential.words_found(engine, engine.plan(weight, Budget())) == [0b011]


def test_lemmas_may_be_taken_in_any_order():
    engine = make_engine("cluster", sectors(qsolve.load("bb:72"))["X"], Settings(every=True))
    plan = engine.plan(6, Budget())
    forwards, backwards = (differential.words_found(engine, replace(plan, parts=plan.parts[::i])) for i in (1, -1))
    assert sorted(forwards) == sorted(backwards) != []


@pytest.mark.parametrize(("family", "sector", "weight"), [("bb:144", "X", 11), ("bb:72", "all", 5), ("odd", "X", 6)])
def test_the_checkers_bar_no_more_than_the_engine(family, sector, weight, tmp_path):
    """In a small tree, a checker that bars too much only skips children that have no symbol."""
    if family == "odd":  # trivial words of weight 7, which never tie
        a, b = (samples.circulant(vector(ones), 31) for ones in ([0, 19, 20], [10, 15, 26, 27]))
        code = qsolve.StabilizerCode.from_css(a.beside(b), b.T.beside(a.T))
    else:
        code = qsolve.load(family)
    problem = sectors(code, split=sector != "all")[sector]
    differential.check_tree(problem, make_engine("cluster", problem, Settings()).plan(weight, Budget()), tmp_path)


def test_a_replay_counts_y_outside_the_window_once():
    problem = WordProblem(2, 2, Matrix((0b0011, 0b1100, 0b0101), 4), Matrix((1,), 4), Matrix((), 4))
    with pytest.raises(InvalidCertificate, match="holds a logical word"):
        replay._replay(problem, 2, [0], 1, "w", Budget())


def test_paths_that_are_cut_off_remain_to_be_done():
    engine = make_engine("paths", sectors(qsolve.load("surface:3"))["X"], Settings())
    plan = engine.plan(3, Budget())
    assert engine.advance(plan, plan.parts, EXPIRED, 1.0, None).remaining == plan.parts


def random_window(rng, size, constraints, outside):
    """A problem whose first `size` sites are a window."""
    units = [1 << site for site in range(size, size + outside)] + [0] * constraints
    checks = Matrix.of((unit | rng.getrandbits(size) for unit in units), size + outside)
    return replace(problem_of(size + outside, [], [[j] for j in range(size)]), checks=checks)


@pytest.mark.parametrize(("size", "constraints", "outside", "depth"), [(52, 0, 22, 7), (63, 20, 2, 8)])
def test_a_window_lists_the_same_words_however_it_is_cut(size, constraints, outside, depth):
    """The first shape is cut into slices and the second into passes. Every other step has no time at all."""
    rng = random.Random(size)
    problem = random_window(rng, size, constraints, outside)
    order = rng.sample(range(size), size) + list(range(size, problem.sites))
    lists = []
    for checks, budgets in [(problem.checks, [Budget()]), (problem.checks.take_columns(order), [EXPIRED, Budget()])]:
        engine = make_engine("infoset", replace(problem, checks=checks), Settings(every=True, split=len(budgets) > 1))
        plan = engine.plan_with(depth + 1, [Window(list(range(size)), depth)])
        parts, words, turns = plan.parts, [], itertools.cycle(budgets)
        while parts:
            step = engine.advance(plan, parts, next(turns), 0.0, None)
            parts, words = step.remaining, words + step.words
        lists.append(words)
    assert len(lists[0]) > 500
    assert sorted(lists[0]) == sorted(vector(order[j] for j in support(word)) for word in lists[1])


def test_a_replay_looks_in_every_pass():
    """With 240 sites, the tails of seven letters need two passes."""
    for seed in range(2):
        rng = random.Random(seed)
        problem = random_window(rng, 240, 40, 60)
        word = vector(rng.sample(range(110, 120), 4) + rng.sample(range(120, 240), 3))
        checks = Matrix.of((row ^ (word & -word) * ((row & word).bit_count() & 1) for row in problem.checks), 300)
        with pytest.raises(InvalidCertificate, match="holds a logical word"):
            replay._replay(replace(problem, checks=checks), 7, list(range(240)), 7, "w", Budget())
