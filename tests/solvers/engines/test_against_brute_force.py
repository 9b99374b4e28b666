import random

import brute
import differential
import pytest
import samples

import qsolve
from qsolve.budget import Budget
from qsolve.problems.words.sectors import sectors
from qsolve.solvers.distance.driver import light_word
from qsolve.solvers.engines.hunter import Hunter


@pytest.mark.parametrize("first", range(0, 720, 90))
def test_native_engines(first):
    for seed in range(first, first + 90):
        differential.check_engines(samples.sample(seed), ("cluster", "infoset", "paths"), seed)


@pytest.mark.parametrize("engine", ["sat", "cpsat"])
def test_solver_engines(engine):
    for seed in range(45):
        code = samples.sample(seed)
        differential.check_engines(code, (engine,))
        assert qsolve.distance(code, engine=engine, threads=1).d == brute.distance(code)


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("proof", ["tree", "infoset", "lrat", "auto"])
def test_certificates(proof, plain, tmp_path):
    for seed in range(1000, 1045 if plain else 1135):
        differential.check_certificates(samples.sample(seed), (proof,), tmp_path / "c", plain)


@pytest.mark.parametrize("engine", ["cluster", "infoset", "auto"])
def test_every_lightest_operator_is_listed_once(engine):
    for seed in range(2000, 2135):
        differential.check_listing(samples.sample(seed), engine)


def test_both_sectors():
    for seed in range(60):
        code = samples.css(random.Random(seed))
        result = qsolve.distance(code, both_sectors=True)
        least = {name: brute.least_weight(problem) for name, problem in sectors(code).items()}
        assert (result.dx, result.dz, result.d) == (least.get("X"), least.get("Z"), brute.distance(code))


def test_random_search_and_light_word():
    for seed in range(90):
        for problem in sectors(samples.sample(seed), split=False).values():
            least = brute.least_weight(problem)
            [word] = Hunter(problem, seed).hunt(problem.sites, least, 0.002, Budget())
            assert problem.is_logical(word)
            assert light_word(problem, least - 1, Budget()) is None
            assert problem.weight(light_word(problem, least, Budget())) == least
            assert problem.is_logical(light_word(problem, problem.sites + 5, Budget()))
