"""Sizes beyond brute force, where the kernels take other paths: planted words, and engines against each other."""

import random

import brute
import differential
import pytest
import samples

import qsolve
from qsolve.budget import Budget
from qsolve.certificates import infoset as replay
from qsolve.certificates.fields import Fields
from qsolve.codes.code import ClassicalCode, StabilizerCode
from qsolve.errors import InvalidCertificate
from qsolve.gf2 import Matrix
from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.distance.structure import sparsify
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.infoset.windows import Window
from qsolve.solvers.engines.registry import make_engine


def planted(rng, bits, size, constraints, outside, inside_sites):
    """A random problem in which the first `size` sites are a window, and a light word with the given sites in it."""
    sites = size + outside
    chosen = [*inside_sites, size + outside - 1]
    word = sum(rng.choice([1] if bits == 1 else [1, 1 << sites, 1 | 1 << sites]) << site for site in chosen)
    units = [1 << plane * sites + site for plane in range(bits) for site in range(size, sites)] + [0] * constraints
    mask, low = sum(((1 << size) - 1) << plane * sites for plane in range(bits)), word & -word
    if not (mask & low):
        low = (word & mask) & -(word & mask)
    rows = [unit | rng.getrandbits(bits * sites) & mask for unit in units]
    checks = Matrix.of((row ^ low * ((row & word).bit_count() & 1) for row in rows), bits * sites)
    return WordProblem(sites, bits, checks, Matrix((low,), bits * sites), Matrix((), bits * sites)), word


@pytest.mark.parametrize(
    ("bits", "size", "constraints", "t"),
    [
        (1, 40, 0, 5),
        (1, 41, 3, 6),
        (1, 70, 14, 7),
        (1, 63, 20, 8),
        (1, 130, 70, 6),
        (2, 21, 2, 4),
        (2, 27, 16, 6),
        (2, 24, 18, 7),
    ],
)
def test_a_window_meets_a_word_wherever_its_letters_lie(bits, size, constraints, t, tmp_path):
    rng, half = random.Random(size), size // 2
    placements = [
        range(t),
        range(size - t, size),
        range(half - t // 2, half - t // 2 + t),
        range(half - t // 2 - 1, half + t - t // 2 - 1),
    ]
    placements += [rng.sample(range(half), j) + rng.sample(range(half, size), t - j) for j in range(t + 1)]
    for sites in placements:
        problem, word = planted(rng, bits, size, constraints, rng.choice([70, 130]) // bits, sites)
        engine = make_engine("infoset", problem, Settings(every=True))
        plan = engine.plan_with(t + 1, [Window(list(range(size)), t)])
        assert differential.words_found(engine, plan, threads=2, seconds=0.001) == [word]
        with pytest.raises(InvalidCertificate, match="holds a logical word"):
            replay._replay(problem, t + 1, list(range(size)), t, "w", Budget(threads=2))


@pytest.mark.parametrize("shape", [(1, 30, 10, 6), (2, 14, 9, 5)])
def test_tails_that_do_not_fit_one_table(shape, tmp_path, monkeypatch):
    monkeypatch.setattr("qsolve.solvers.engines.infoset.engine._MOST_TAILS", 37)
    monkeypatch.setattr("qsolve.certificates.infoset._MOST_TAILS", 37)
    test_a_window_meets_a_word_wherever_its_letters_lie(*shape, tmp_path)


@pytest.mark.parametrize(("family", "d"), [("bb:72", 6), ("bb:90", 10), ("toric:6", 6), ("surface:7", 7)])
def test_the_engines_list_the_same_operators(family, d):
    code = samples.shuffled(qsolve.load(family), random.Random(1))
    first, second = (qsolve.distance(code, all=True, engine=engine) for engine in ("cluster", "infoset"))
    assert first.d == second.d == d
    assert sorted(first.solutions) == sorted(set(second.solutions))
    assert first.count == second.count


def two_block(rng):
    size = rng.randint(12, 27)
    while True:
        a, b = (samples.circulant(samples.sparse_word(rng, size, rng.randint(2, 4)), size) for _ in range(2))
        code = StabilizerCode.from_css(a.beside(b), b.T.beside(a.T))
        if code.k:
            return code


def test_deep_lemmas_and_ties_keep_a_lightest_word(tmp_path):
    """The distance comes from the infoset engine without any reduction. Both checkers must accept the deep tree."""
    for seed in range(150):
        code = two_block(random.Random(seed))
        problem = symmetry.reduce(sectors(code)["X"])
        reference = make_engine("infoset", problem.plain(), Settings())
        least = next(w for w in range(1, 20) if differential.words_found(reference, reference.plan(w, Budget())))
        engine = make_engine("cluster", problem, Settings())
        assert differential.words_found(engine, differential.deep_plan(engine, least))
        if least > 1:
            differential.check_tree(problem, differential.deep_plan(engine, least - 1), tmp_path)


@pytest.mark.parametrize("copies", [1, 4, 9, 12, 16])
def test_letter_sets_of_every_length(copies, tmp_path):
    """One copy of a code has a lighter word than the others; the sum has 72 to 1,152 letters."""
    rng = random.Random(copies)
    hx, hz = qsolve.load("bb:72").css
    last = copies - 1
    x = Matrix.of((row << 72 * i for i in range(copies) for row in hx), 72 * copies)
    z = Matrix.of((row << 72 * i for i in range(copies) for row in hz.rows[3 * (i == last) :]), 72 * copies)
    code = samples.shuffled(StabilizerCode.from_css(x, z), rng)
    expected = qsolve.distance((hx.to_array(), hz.to_array()[3:]), engine="infoset").d
    assert qsolve.distance(code, proof="tree", certificate=tmp_path / "c").d == expected
    assert qsolve.verify(tmp_path / "c").lower == expected


def test_every_anchor_order_gives_a_valid_proof(tmp_path):
    problem = sectors(samples.shuffled(qsolve.load("bb:90"), random.Random(0)))["X"]
    engine = make_engine("cluster", problem, Settings())
    engine._order_anchors(9)
    differential.check_tree(problem, engine.plan(7, Budget()), tmp_path)
    assert differential.words_found(engine, engine.plan(10, Budget()))


def test_dense_generators_are_made_sparse_again():
    code = samples.scrambled(qsolve.load("bb:72"), random.Random(0))
    dense = problem = sectors(code)["X"]
    for _ in range(200):
        problem = sparsify(problem, 0.004, Budget(seed=_))
        if len(problem.checks) == 36:
            break
    assert {row.bit_count() for row in problem.checks} == {6}
    assert (problem.checks.echelon, problem.trivial.echelon) == (dense.checks.echelon, dense.trivial.echelon)


def test_uneven_windows_are_deepened_until_they_cover(tmp_path):
    """Sites that no check meets lie in every window."""
    rng = random.Random(3)
    code = ClassicalCode(Matrix.of((rng.getrandbits(18) for _ in range(12)), 22))
    problem = sectors(code)["all"]
    problem = WordProblem(22, 1, problem.checks, Matrix((1, 2, 4), 22), problem.trivial)
    engine, least = make_engine("infoset", problem, Settings()), brute.least_weight(problem)
    for rank in range(10):
        assert differential.words_found(engine, differential.window_plan(engine, least, rank))
        details = differential.window_plan(engine, least - 1, rank).details
        replay.check(problem, least - 1, Fields(details), tmp_path / "w", Budget())


@pytest.mark.parametrize("light", [0, 63, 64, 69])
def test_shortest_paths_with_more_than_64_observables(light):
    """Seventy repetition codes of length 4, one of them cut to length 3."""
    checks = [[4 * i + j, 4 * i + j + 1] for i in range(70) for j in range(3 - (i == light))]
    observables = Matrix.from_supports([[4 * i] for i in range(70)], 280)
    result = qsolve.distance(
        qsolve.FaultModel.of(Matrix.from_supports(checks, 280), observables), engine="paths", plain=True
    )
    assert result.witness == (4 * light, 4 * light + 1, 4 * light + 2)
