"""The searches by exhaustion, sharing no algebra with the product."""

import itertools
from functools import cache

import brute

from qsolve.codes.code import StabilizerCode
from qsolve.gf2 import Matrix


def matrix(*rows):
    return Matrix.of((int(row[::-1], 2) for row in rows), len(rows[0]))


def random_matrix(rng, rows, n, density=0.5):
    return Matrix.of((sum((rng.random() < density) << j for j in range(2 * n)) for _ in range(rows)), 2 * n)


def matchings(columns):
    if not columns:
        yield ()
    for other in columns[1:]:
        for rest in matchings([column for column in columns[1:] if column != other]):
            yield ((columns[0], other), *rest)


def permutations(n, shape):
    if shape == "any":
        return [tuple(pair[side] for side in (0, 1) for pair in pairs) for pairs in matchings(list(range(2 * n)))]
    right = itertools.permutations(range(n))
    if shape == "affine":
        right = (p for p in right if all(p[a ^ b] == p[a] ^ p[b] ^ p[0] for a in range(n) for b in range(a)))
    return [(*range(n), *(n + j for j in p)) for p in right]


def permuted(rows, permutation):
    return [sum((row >> column & 1) << j for j, column in enumerate(permutation)) for row in rows]


def commute(rows, n):
    return not any((a & brute.swap(b, n)).bit_count() & 1 for a, b in itertools.combinations(rows, 2))


def pure_distance(h, permutation):
    """0 if the permuted rows do not commute."""
    n, rows = h.width // 2, permuted(h.rows, permutation)
    if not commute(rows, n):
        return 0
    return min(brute.weight(word, n) for word in brute.span(brute.kernel(rows, 2 * n)) - {0})


def best_pure_distance(h, shape):
    return max(pure_distance(h, permutation) for permutation in permutations(h.width // 2, shape))


def best_distances(h, shape):
    """The greatest pure distance and the greatest distance; 0 if no permutation commutes."""
    n, pure, degenerate = h.width // 2, 0, 0
    for permutation in permutations(n, shape):
        if commute(rows := permuted(h.rows, permutation), n):
            pure = max(pure, pure_distance(h, permutation))
            degenerate = max(degenerate, brute.distance(StabilizerCode(Matrix.of(rows, 2 * n))))
    return pure, degenerate


def g_vectors(n):
    halves = itertools.product("01", repeat=n // 2)
    return ["0" + "".join(half[min(i, n - i) - 1] for i in range(1, n)) for half in halves]


@cache
def g_distances(n):
    """For every g, the distance of the paper's check matrix, whose normalizer is {(u, Au), (u, Au + 1)}."""
    import numpy as np

    u = np.arange(1 << n)
    ones = np.array([word.bit_count() for word in range(1 << n)], dtype=np.uint8)
    odd, distances = ones % 2 == 1, {}
    for g in g_vectors(n):
        image = np.zeros(1, dtype=np.int64)
        for i in range(n):
            image = np.concatenate([image, image ^ sum(int(g[i - j]) << j for j in range(n))])
        distances[g] = int(min(ones[u | image][odd].min(), ones[u | image ^ (1 << n) - 1].min()))
    return distances


def cyclic_rows(n, g1, g2):
    def rotate(word, steps):
        return (word << steps | word >> n - steps) & (1 << n) - 1

    return [rotate(g1, i) | rotate(g2, i) << n for i in range(n)]


@cache
def circulant_groups(n):
    """Every stabilizer group that the shifts of one row generate, with such shifts."""
    every = (cyclic_rows(n, g1, g2) for g1 in range(1 << n) for g2 in range(1 << n))
    return {frozenset(brute.span(rows)): rows for rows in every if commute(rows, n)}


@cache
def circulant_distances(n):
    best = {}
    for rows in circulant_groups(n).values():
        code = StabilizerCode(Matrix.of(rows, 2 * n))
        best[code.k] = max(best.get(code.k, 0), brute.distance(code))
    return best


def bicycle_checks(sizes, a, b):
    """Hx and Hz, from terms (i, j)."""
    cells = list(itertools.product(*map(range, sizes)))

    def row(cell, terms, sign):
        return sum(
            1 << cells.index(tuple((c + sign * t) % s for c, t, s in zip(cell, term, sizes, strict=True)))
            for term in terms
        )

    hx = [row(cell, a, 1) | row(cell, b, 1) << len(cells) for cell in cells]
    return hx, [row(cell, b, -1) | row(cell, a, -1) << len(cells) for cell in cells]


@cache
def bicycle_words(sizes, a, b):
    """k, and the logical X operators."""
    hx, hz = bicycle_checks(sizes, a, b)
    kernel, stabilizers = set(brute.span(brute.kernel(hz, 2 * len(hz)))), set(brute.span(hx))
    return (len(kernel) // len(stabilizers)).bit_length() - 1, kernel - stabilizers


def every_pair(sizes, weight):
    first, *others = itertools.product(*map(range, sizes))
    polynomials = [(first, *terms) for terms in itertools.combinations(others, weight // 2 - 1)]
    return list(itertools.product(polynomials, repeat=2))


@cache
def bicycle_distances(sizes, weight):
    best = {}
    for a, b in every_pair(sizes, weight):
        k, words = bicycle_words(sizes, a, b)
        best[k] = max(best.get(k, 0), min(map(int.bit_count, words), default=0))
    return best
