"""Boolean models for the tests of the encoders, the back ends and the LRAT checker."""

import itertools
import shutil
import subprocess

import pytest

from qsolve.encoders.model import Model

needs_cake_lpr = pytest.mark.skipif(not shutil.which("cake_lpr"), reason="cake_lpr is not installed")


def cake_lpr_accepts(stem):
    """It exits with 0 whatever its verdict."""
    command = ["cake_lpr", f"{stem}.cnf", f"{stem}.lrat"]
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.strip() == "s VERIFIED UNSAT"


def pigeons(holes):
    """One pigeon too many. With 4 holes it is refuted at once, with 7 in a child process, with 40 never."""
    model = Model()
    seats = [model.variables(holes) for _ in range(holes + 1)]
    for choices in seats:
        model.clause(choices)
    for hole in zip(*seats, strict=True):
        model.at_most(hole, 1)
    return model


def grow(rng, model):
    """Add a random constraint, in which literals may repeat or clash. Returns its meaning as a predicate."""
    literals = [rng.choice((1, -1)) * rng.randint(1, model.size) for _ in range(rng.choice((0, *range(1, 12)) * 2))]
    if not literals and rng.random() < 0.7:
        literals = [1]

    def count(true):
        return sum((abs(literal) in true) == (literal > 0) for literal in literals)

    kind, parity, bound = rng.randrange(3), rng.randrange(2), rng.randint(len(literals) // 3 - 1, len(literals))
    if kind == 0:
        del literals[3:]
        model.clause(literals)
        return lambda true: count(true) > 0
    if kind == 1:
        model.xor(literals, parity)
        return lambda true: count(true) % 2 == parity
    model.at_most(literals, bound)
    return lambda true: count(true) <= bound


def assignments(size):
    return [frozenset(c) for count in range(size + 1) for c in itertools.combinations(range(1, size + 1), count)]
