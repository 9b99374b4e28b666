import itertools
import random

import brute
import pytest

from qsolve.codes import pauli
from qsolve.gf2 import Matrix


@pytest.mark.parametrize("many_rows", [0, 1000], ids=["sparse", "table"])
def test_the_first_anticommuting_pair_agrees_with_exhaustion(many_rows, monkeypatch):
    monkeypatch.setattr(pauli, "_MANY_ROWS", many_rows)
    outcomes = set()
    for seed in range(200):
        rng = random.Random(seed)
        n = rng.randint(1, 8)
        rows = list(brute.random_stabilizer_code(rng, n, n).generators)
        rows[rng.randrange(n)] ^= rng.getrandbits(1) << rng.randrange(2 * n)
        pairs = itertools.combinations(range(n), 2)
        expected = next(((i, j) for i, j in pairs if (rows[i] & brute.swap(rows[j], n)).bit_count() % 2), None)
        assert pauli.anticommuting_pair(Matrix.of(rows, 2 * n)) == expected
        outcomes.add(expected is None)
    assert outcomes == {True, False}


def test_very_redundant_rows_are_tested_through_a_basis():
    xx, zz, xi = map(pauli.from_string, ("XX", "ZZ", "XI"))
    assert pauli.anticommuting_pair(Matrix.of([xx, zz] * 40_000, 4)) is None
    assert pauli.anticommuting_pair(Matrix.of([zz, xx] * 1000 + [xi], 4)) == (0, 2000)
