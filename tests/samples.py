"""Seeded small codes of every kind, with and without symmetry, for comparing engines with brute force."""

import random

import brute

from qsolve.codes import pauli
from qsolve.codes.code import ClassicalCode, FaultModel, StabilizerCode, SubsystemCode
from qsolve.gf2 import Matrix, support, vector


def sparse_word(rng, n, weight):
    return vector(rng.sample(range(n), min(n, weight)))


def circulant(word, size):
    return Matrix.of(((word << i | word >> size - i) % (1 << size) for i in range(size)), size)


def dense(rng):
    n = rng.randint(2, 8)
    return brute.random_stabilizer_code(rng, n, rng.randint(n - 2, n + 1))


def sparse(rng):
    n = rng.randint(4, 9)
    return brute.random_stabilizer_code(rng, n, rng.randint(n - 2, n), tries=6)


def css(rng):
    n = rng.randint(4, 11)
    return brute.random_css_code(rng, n, n // 2 - rng.randint(0, 1), n // 2, tries=rng.choice([1, 5]))


def bicycle(rng):
    size = rng.randint(3, 7)
    while True:
        a, b = (circulant(sparse_word(rng, size, rng.randint(1, 4)), size) for _ in range(2))
        code = StabilizerCode.from_css(a.beside(b), b.T.beside(a.T))
        if code.n + code.k <= 16:
            return code


def cyclic(rng):
    n = rng.randint(4, 11)
    while True:
        rows = circulant(rng.getrandbits(n), n).beside(circulant(rng.getrandbits(n), n))
        if rows.rank >= 2 * n - 13 and rows.rank and not pauli.anticommuting_pair(rows):
            return StabilizerCode(rows)


def classical(rng):
    n = rng.randint(4, 26)
    rows = rng.randint(max(1, n - 10), n - 1)
    weight = rng.choice([3, 4, n // 2])
    return ClassicalCode(Matrix.of((sparse_word(rng, n, weight) for _ in range(rows)), n))


def quasi_cyclic(rng):
    size, blocks = rng.randint(3, 11), rng.randint(2, 3)
    while True:
        rows = Matrix((), size * blocks)
        for _ in range(blocks - 1):
            parts = [circulant(sparse_word(rng, size, rng.randint(1, 3)), size).T for _ in range(blocks)]
            rows = rows.stack(Matrix.of((row for part in parts for row in part), size).T)
        if rows.width - rows.rank <= 13:
            return ClassicalCode(rows)


def subsystem(rng):
    while True:
        n = rng.randint(4, 7)
        base = rng.choice([dense, css])(rng) if rng.random() < 0.3 else brute.random_stabilizer_code(rng, n, n - 3)
        extra = [rng.getrandbits(2 * base.n) >> rng.choice([0, base.n]) for _ in range(rng.randint(1, 2))]
        code = SubsystemCode(Matrix.of([*base.generators, *extra], 2 * base.n))
        if code.k and 2 * code.n - code.stabilizers.rank <= 14:
            return code


def faults(rng):
    """Two kinds of detector, faults of each kind, and sums of such faults, as in a circuit."""
    while True:
        side, observables = rng.randint(2, 6), rng.randint(1, 3)
        simple = [
            sparse_word(rng, side, rng.choice([1, 2, 2, 2, 3])) << side * kind
            | (rng.random() < 0.3) << 2 * side + kind % observables
            for kind in (0, 1)
            for _ in range(side + rng.randint(0, 2))
        ]
        columns = simple + [rng.choice(simple) ^ rng.choice(simple) for _ in range(rng.randint(0, 4))]
        columns += [sparse_word(rng, 2 * side + observables, 7) for _ in range(rng.randint(0, 1))]
        rng.shuffle(columns)
        rows = Matrix.of(columns[rng.randint(0, 2) :], 2 * side + observables).T
        model = FaultModel.of(rows.take_rows(range(2 * side)), rows.take_rows(range(2 * side, len(rows))))
        if model.k and model.n - model.checks.rank <= 13:
            return model


KINDS = (dense, sparse, css, bicycle, cyclic, classical, quasi_cyclic, subsystem, faults)


def sample(seed):
    return KINDS[seed % len(KINDS)](random.Random(seed))


def shuffled(code, rng):
    """The same quantum code with its qubits and rows in another order, and no hints."""
    order = rng.sample(range(code.n), code.n)
    rows = code.generators.take_columns(order + [code.n + j for j in order]).rows
    return type(code)(Matrix.of(rng.sample(rows, len(rows)), 2 * code.n))


def scrambled(code, rng):
    """The same code by dense generators."""
    rows = list(code.generators)
    for i in 3 * list(range(len(rows))):
        rows[i] ^= brute.random_sum(rng, rows[:i] + rows[i + 1 :])
    return type(code)(Matrix.of(rows, 2 * code.n))


def under_cliffords(code, rng):
    """The code with X, Y and Z permuted at random on each qubit."""
    n = code.n
    images = [rng.sample([1, 1 << n, 1 | 1 << n], 2) for _ in range(n)]
    rows = []
    for row in code.generators:
        image = 0
        for column in support(row):
            image ^= images[column % n][column // n] << column % n
        rows.append(image)
    return type(code)(Matrix.of(rows, 2 * n))


def memory_circuit(task, distance, rounds=None):
    import stim

    noise = (
        "after_clifford_depolarization",
        "after_reset_flip_probability",
        "before_measure_flip_probability",
        "before_round_data_depolarization",
    )
    return stim.Circuit.generated(task, distance=distance, rounds=rounds or distance, **dict.fromkeys(noise, 0.001))
