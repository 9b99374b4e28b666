"""Seeded random codes and their distances by exhaustion, sharing no algebra with the product."""

import itertools

from qsolve.codes.code import ClassicalCode, FaultModel, StabilizerCode
from qsolve.gf2 import Matrix


def span(rows):
    words = {0}
    for row in rows:
        if row not in words:
            words |= {word ^ row for word in words}
    return words


def kernel(rows, width):
    """A basis of the words on which every row is even."""
    basis = [1 << j for j in range(width)]
    for row in rows:
        odd = [word for word in basis if (word & row).bit_count() & 1]
        basis = [word for word in basis if word not in odd] + [word ^ odd[0] for word in odd[1:]]
    return basis


def swap(pauli, n):
    return pauli >> n | (pauli & ((1 << n) - 1)) << n


def weight(word, n):
    return ((word | word >> n) & ((1 << n) - 1)).bit_count()


def logical_words(problem):
    words = span(kernel(problem.checks.rows, problem.width))
    return [word for word in words if any((word & row).bit_count() & 1 for row in problem.logicals.rows)]


def least_weight(problem):
    return min(weight(word, problem.sites) for word in logical_words(problem))


def logical_operators(code):
    """Every word that counts towards the distance of any kind of code."""
    if isinstance(code, ClassicalCode):
        return span(kernel(code.checks.rows, code.n)) - {0}
    if isinstance(code, FaultModel):
        undetected = span(kernel(code.checks.rows, code.n))
        return {word for word in undetected if any((word & row).bit_count() & 1 for row in code.observables.rows)}
    n, group = code.n, span(code.generators.rows)
    centre = group & span(kernel([swap(row, n) for row in code.generators.rows], 2 * n))
    normaliser = span(kernel([swap(row, n) for row in centre], 2 * n))
    return normaliser - group or normaliser - {0}


def distance(code):
    return min(weight(word, code.n) for word in logical_operators(code))


def lightest(code):
    words = logical_operators(code)
    least = min(weight(word, code.n) for word in words)
    return {word for word in words if weight(word, code.n) == least}


def random_sum(rng, rows):
    total = 0
    for row in itertools.compress(rows, (rng.getrandbits(1) for _ in rows)):
        total ^= row
    return total


def random_stabilizer_code(rng, n, rows, tries=1):
    """`rows` commuting generators, perhaps redundant; each is the lightest of `tries` draws."""
    chosen = []
    for _ in range(rows):
        allowed = kernel([swap(row, n) for row in chosen], 2 * n)
        chosen.append(min((random_sum(rng, allowed) for _ in range(tries)), key=lambda w: weight(w, n) or n + 1))
    return StabilizerCode(Matrix.of(chosen, 2 * n))


def random_css_code(rng, n, x_rows, z_rows, tries=1):
    def draw(basis):
        return min((random_sum(rng, basis) for _ in range(tries)), key=lambda w: w.bit_count() or n + 1)

    hx = [draw(kernel([], n)) for _ in range(x_rows)]
    hz = [draw(kernel(hx, n)) for _ in range(z_rows)]
    return StabilizerCode.from_css(Matrix.of(hx, n), Matrix.of(hz, n))
