import random

import brute
import pytest

from qsolve.gf2 import Matrix, support, vector


@pytest.mark.parametrize("seed", range(60))
def test_algebra_agrees_with_exhaustion(seed):
    rng = random.Random(seed)
    width = rng.choice([0, 1, 5, 9, 63, 64, 65, 128, 129])
    rows = [rng.getrandbits(width) & rng.getrandbits(width) for _ in range(rng.randrange(7))]
    matrix = Matrix.of([*rows, brute.random_sum(rng, rows)], width)
    space = brute.span(matrix.rows)
    assert brute.span(matrix.echelon.rows) == space
    assert 2**matrix.rank == len(space) == len(brute.span(matrix.take_rows(matrix.independent_rows())))
    assert matrix.echelon.take_columns(matrix.pivots) == Matrix.identity(matrix.rank)
    assert matrix.kernel().echelon == Matrix.of(brute.kernel(matrix.rows, width), width).echelon
    mask, word = rng.getrandbits(width), rng.getrandbits(width)
    avoiding = brute.kernel([*matrix.rows, *(1 << j for j in support(mask))], width)
    assert matrix.kernel(zero_on=mask).echelon == Matrix.of(avoiding, width).echelon
    assert matrix.spans(Matrix((word,), width)) == (word in space)
    assert matrix.spans(Matrix.of(space, width))
    assert matrix.apply(matrix.solve(matrix.apply(word))) == matrix.apply(word)
    array = matrix.to_array().astype(int)
    assert Matrix.from_array(array.T) == matrix.T
    assert Matrix.from_array(array @ array.T % 2) == matrix @ matrix.T
    assert Matrix.from_supports(matrix.supports(), width) == matrix


def test_an_inconsistent_system_has_no_solution():
    assert Matrix((0b11, 0b11), 2).solve(0b01) is None


def test_repeated_positions_cancel():
    assert vector([0, 2, 2, 3]) == 0b1001
