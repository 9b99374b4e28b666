import random
from dataclasses import replace

import brute
import pytest
from word_problems import word_problem

from qsolve.budget import Budget
from qsolve.codes import families
from qsolve.encoders.distance import Choices, encode
from qsolve.errors import InputError
from qsolve.gf2 import Matrix
from qsolve.problems.words import averaging
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.symmetry import reduce
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.backends.backend import open_solver
from qsolve.solvers.engines.sat.choices import choose


def solve(problem, weight, choices):
    encoding = encode(problem, weight, choices)
    with open_solver(encoding.model, "sat", Budget()) as solver:
        assignment = solver.solve()
    return None if assignment is None else encoding.word(assignment)


def random_choices(rng, problem):
    sites = range(problem.sites)
    return Choices(
        plain=rng.random() < 0.1,
        anchor=rng.random() < 0.7,
        window=tuple(rng.sample(sites, rng.choice((0, rng.randint(1, problem.sites))))),
        overlap=rng.choice((0, 4, 99, 99)),
        systematic=rng.randrange(3),
        order=tuple(rng.sample(sites, rng.choice((0, problem.sites)))),
    )


@pytest.mark.parametrize("seed", range(150))
def test_any_choices_keep_a_lightest_word_and_admit_no_lighter(seed):
    problem, rng = word_problem(seed), random.Random(seed)
    least = brute.least_weight(problem)
    for choices in [choose(problem, least, False), *[random_choices(rng, problem) for _ in range(4)]]:
        word = solve(problem, least, choices)
        assert word is not None, choices
        assert problem.is_logical(word) and problem.weight(word) == least
        assert solve(problem, least + 1, choices) is not None
        assert solve(problem, least - 1, choices) is None


@pytest.mark.parametrize("seed", range(40))
def test_the_plain_model_has_one_solution_for_each_light_logical_word(seed):
    problem = word_problem(seed)
    weight = brute.least_weight(problem)
    encoding, found = encode(problem, weight, Choices()), []
    with open_solver(encoding.model, "sat", Budget()) as solver:
        while (true := solver.solve()) is not None:
            found.append(encoding.word(true))
            encoding.model.clause(-v if v in true else v for v in range(1, encoding.model.size + 1))
    assert sorted(found) == sorted(w for w in brute.logical_words(problem) if problem.weight(w) <= weight)


@pytest.mark.parametrize("seed", range(60))
def test_every_set_of_letters_has_an_image_within_the_window_bound(seed):
    problem, rng = word_problem(seed), random.Random(seed)
    sites, values = problem.sites, problem.letters // problem.sites
    for _ in range(4):
        chosen = rng.sample(range(sites), rng.randint(1, min(3, sites)))
        images = [frozenset(site + sites * rng.randrange(values) for site in chosen)]
        seen = set(images)
        for image in images:
            for moved in {frozenset(s[letter] for letter in image) for s in problem.symmetries} - seen:
                seen.add(moved)
                images.append(moved)
        first = next(orbit[0] for orbit in problem.letter_orbits if images[0] & set(orbit))
        window = rng.sample(range(sites), rng.randint(1, sites))
        for anchor in (False, True):
            fewest = min(sum(at % sites in window for at in image) for image in images if first in image or not anchor)
            assert fewest <= averaging.window_bound(averaging.frames(problem, anchor), window, len(chosen))


def test_the_anchor_and_a_window_of_its_stabilizer_work_together():
    problem = reduce(sectors(families.build("qr:29"))["all"])
    choices = choose(problem, 10, False)
    assert choices.anchor and len(choices.window) >= 15
    assert averaging.window_bound(averaging.frames(problem, True), choices.window, 10) == 5


def test_heavy_trivial_rows_are_passed_over():
    problem = sectors(families.build("surface:3"))["X"]
    sizes = [len(encode(problem, 2, Choices(plain=False, overlap=limit)).model.constraints) for limit in (0, 2, 4)]
    assert [size - sizes[0] for size in sizes] == [0, 2, 4]


def test_an_even_problem_rounds_the_weight_down():
    problem = replace(sectors(families.build("toric:4"))["X"], even=True)
    odd, even = (encode(problem, weight, Choices(plain=False)).model.constraints for weight in (3, 2))
    assert odd == even


def test_a_huge_problem_is_refused():
    n = 200_000
    with pytest.raises(InputError, match="200,000 sites"):
        encode(WordProblem(n, 1, Matrix((), n), Matrix((1,), n), Matrix((), n)), 3, Choices())
