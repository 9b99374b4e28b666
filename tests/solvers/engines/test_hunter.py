"""The hunter against brute force, and on planted words that only one of its methods can find."""

import random
import signal
from dataclasses import replace
from itertools import islice

import brute
import pytest
from word_problems import word_problem

from qsolve.budget import Budget
from qsolve.codes import families
from qsolve.gf2 import Matrix, support, vector
from qsolve.native.search import kernels
from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.engines.hunter import Hunter, columns
from qsolve.solvers.engines.hunter.views import views

PATIENCE = 60  # seconds; a hunt that succeeds ends long before


def reach(hunter, problem, weight, threads=1):
    [word] = hunter.hunt(weight, weight, PATIENCE, Budget(threads=threads))
    assert problem.is_logical(word)
    return problem.weight(word)


def any_nonzero(words, sites, bits=1, symmetries=()):
    basis = Matrix.of(words, sites * bits)
    units = Matrix.of((1 << pivot for pivot in basis.pivots), basis.width)
    return WordProblem(sites, bits, basis.kernel(), units, Matrix((), basis.width), symmetries)


def columns_of(problem, word):
    x, z = word % (1 << problem.sites), word >> problem.sites
    return support(word if problem.bits == 1 else word | (x ^ z) << problem.width)


def test_it_reaches_the_least_weight_and_nothing_lighter():
    for seed in range(80):
        problem = word_problem(seed)
        least, hunter = brute.least_weight(problem), Hunter(problem, seed)
        [first] = hunter.hunt(problem.sites, 0, 0.0, Budget())
        assert problem.is_logical(first)
        assert reach(hunter, problem, least) == least
        assert hunter.hunt(least - 1, 0, 0.004, Budget(threads=2)) == []
        assert reach(hunter, problem, problem.sites + 1) == least  # it remembers


def test_it_collects_all_the_lightest_words():
    for seed in range(40):
        problem = word_problem(seed)
        least = brute.least_weight(problem)
        lightest = {word for word in brute.logical_words(problem) if problem.weight(word) == least}
        found = Hunter(problem, seed).hunt(problem.sites, least, PATIENCE, Budget(), most=len(lightest))
        assert sorted(found) == sorted(lightest)


def test_symmetries_act_on_the_columns_and_give_views_of_disjoint_parts():
    tested = 0
    for seed in range(60):
        problem = word_problem(seed)
        words = [set(columns_of(problem, word)) for word in brute.logical_words(problem)[:30]]
        generators = [columns.permutation(problem, s) for s in problem.symmetries]
        for generator in generators:
            for word in words:
                image = sorted(generator[column] for column in word)
                assert columns_of(problem, columns.to_word(problem, image)) == image
                assert problem.is_logical(columns.to_word(problem, image))
        drawn = islice(views(problem.letters, generators, random.Random(seed)), 30)
        for view in filter(None, drawn):
            used = [column for part in view for column in part]
            assert len(used) == len(set(used))
            assert len(view) < problem.letters
            tested += 1
    assert tested > 100


@pytest.mark.parametrize("bits", [1, 2])
def test_a_quotient_finds_a_word_that_a_subgroup_fixes(bits):
    """In a random quasi-cyclic code of rate near 1/2, an information set meets a word of 54 sites about 25 times."""
    rng, length, blocks = random.Random(bits), 45, 14
    sites = length * blocks
    shift = tuple(point - point % length + (point + 1) % length for point in range(3 * sites))
    cells = [block * length + rng.randrange(5) for block in (1, 3, 5, 8, 10, 12)]
    letters = [cell + sites * (index % 3) * (bits - 1) for index, cell in enumerate(cells)]
    letters = [letter + 5 * step for letter in letters for step in range(9)]
    planted = any_nonzero([], sites, bits).word_of(letters)
    words = [planted, *(rng.getrandbits(sites * bits) for _ in range(6 * bits))]
    for word in words[:]:
        for _ in range(length - 1):
            word = vector(shift[column] for column in support(word))
            words.append(word)
    problem = any_nonzero(words, sites, bits)
    hunter = Hunter(problem, 0)
    assert hunter.hunt(54, 54, 0.02, Budget()) == []
    hunter.restate(replace(problem, symmetries=(shift[: problem.letters],)))
    assert reach(hunter, problem, 54) == 54


def test_the_sieve_finds_a_word_planted_in_a_dense_code():
    rng = random.Random(0)
    planted = vector(rng.sample(range(260), 18))
    problem = any_nonzero([planted, *(rng.getrandbits(260) for _ in range(129))], 260)  # over 64 logical rows
    assert Hunter(problem, 0).hunt(18, 18, PATIENCE, Budget(threads=2)) == [planted]


@pytest.mark.parametrize("threads", [1, 3])
def test_learning_finds_the_distance_of_a_shuffled_bicycle_code(threads):
    problem = sectors(families.build("bb:756"))["X"]
    order = random.Random(threads).sample(range(problem.sites), problem.sites)
    rows = (matrix.take_columns(order) for matrix in (problem.checks, problem.logicals, problem.trivial))
    shuffled = WordProblem(problem.sites, 1, *rows)
    assert reach(Hunter(shuffled, 0), shuffled, 34, threads) == 34


def test_all_methods_together_give_only_logical_words():
    for split in (True, False):
        problem = symmetry.reduce(next(iter(sectors(families.build("toric:9"), split).values())))
        hunter = Hunter(problem, 1)
        for _ in range(10):
            assert hunter.hunt(8, 0, 0.02, Budget(threads=2)) == []
        assert reach(hunter, problem, 9) == 9


def test_problems_with_no_check_or_no_logical_word():
    none, unit = Matrix((), 3), Matrix.identity(3)
    assert Hunter(WordProblem(3, 1, none, Matrix((0b100,), 3), none), 0).hunt(3, 0, 0.003, Budget()) == [0b100]
    assert Hunter(WordProblem(3, 1, unit, unit, none), 0).hunt(3, 0, PATIENCE, Budget()) == []
    assert Hunter(WordProblem(3, 1, none, none, none), 0).hunt(3, 0, PATIENCE, Budget()) == []


def test_a_deadline_or_a_signal_ends_an_endless_hunt():
    problem = symmetry.reduce(sectors(families.build("bb:144"))["X"])
    hunter = Hunter(problem, 0)
    assert hunter.hunt(11, 0, float("inf"), Budget.start(0.02, threads=2)) == []
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            hunter.hunt(11, 0, float("inf"), Budget(threads=2))
    finally:
        signal.signal(signal.SIGALRM, before)
    assert reach(hunter, problem, 12) == 12


def test_the_kernel_refuses_columns_that_do_not_exist():
    checks = Matrix((0b011,), 3)
    kernel = kernels.LightWords(checks.packed, Matrix.identity(3).packed, 1, 0)
    with pytest.raises(ValueError, match="needs the checks"):
        kernel.add_view([[0]])
    with pytest.raises(ValueError, match="widths"):
        kernel.connect(Matrix.identity(4).packed)
    kernel.connect(checks.packed)
    with pytest.raises(ValueError, match="overlap"):
        kernel.add_view([[0, 1], [1]])
    for part in ([], [3], [-1]):
        with pytest.raises(ValueError, match="columns"):
            kernel.add_view([part])
