"""Seeded small word problems of every kind that the Boolean distance model treats in its own way."""

import random
from dataclasses import replace

import brute

from qsolve.codes import circulant, families
from qsolve.codes.code import ClassicalCode
from qsolve.gf2 import Matrix
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.symmetry import reduce

_FAMILIES = ("toric:2", "toric:3", "surface:3", "surface:4", "qr:5", "qr:13")


def word_problem(seed):
    """With its reductions; sometimes with only some of its symmetries, so that there are several orbits."""
    rng = random.Random(seed)
    while True:
        code = _code(rng)
        if isinstance(code, ClassicalCode) and code.k == 0:
            continue
        problem = reduce(rng.choice(list(sectors(code, split=rng.random() < 0.8).values())), code.hints.permutations)
        if problem.width - problem.checks.rank <= 14:
            break
    if rng.random() < 0.4:
        some = tuple(s for s in problem.symmetries if rng.random() < 0.5)
        problem = replace(problem, symmetries=some)
    return problem


def _code(rng):
    n = rng.randint(3, 10)
    match rng.randrange(6):
        case 0:
            return brute.random_stabilizer_code(rng, n, rng.randint(n - 2, n + 1), rng.choice((1, 4)))
        case 1:
            return brute.random_css_code(rng, n + 5, n // 2 + 2, n // 2 + 2, rng.choice((1, 6)))
        case 2:
            half = [rng.choice("01") for _ in range(n + 2)]
            return circulant.from_g("0" + "".join(half[min(i, n + 2 - i)] for i in range(1, n + 2)))
        case 3:
            return families.build(rng.choice(_FAMILIES))
        case _:  # quasi-cyclic
            length, blocks = rng.choice(((7, 1), (15, 1), (17, 1), (7, 2), (8, 2), (5, 3), (6, 3), (4, 4)))
            seeds = [[j for j in range(length) if rng.random() < 0.4] for _ in range(blocks)]
            rows = [[b * length + (j + i) % length for b in range(blocks) for j in seeds[b]] for i in range(length)]
            return ClassicalCode(Matrix.from_supports(rows, length * blocks))
