"""Cosets and counts of seeded small codes against brute force. The tests and the long campaign both call this."""

import random
import shutil
from collections import Counter

import brute
import samples
from differential import as_word, standalone

import qsolve
from qsolve.codes import pauli
from qsolve.codes.code import ClassicalCode, FaultModel, SubsystemCode
from qsolve.gf2 import Matrix, support


def css_subsystem(rng):
    while True:
        n = rng.randint(4, 7)
        gx, gz = (Matrix.of((rng.getrandbits(n) for _ in range(rng.randint(2, n - 2))), n) for _ in "xz")
        code = SubsystemCode(pauli.css_generators(gx, gz))
        if code.k:
            return code


KINDS = (*samples.KINDS, css_subsystem)
WITH_COSETS = [kind for kind in KINDS if kind is not samples.faults]
PROOFS = ("tree", "infoset", "trellis", "lrat", "auto")


def group(code):
    if isinstance(code, ClassicalCode):
        return brute.span(brute.kernel(code.checks.rows, code.n))
    return brute.span(code.generators.rows)


def some_operator(code, members, rng):
    """Any operator, one of X or Z alone, a logical one or the identity; times a member of the group."""
    n = code.n
    if isinstance(code, ClassicalCode):
        choices = [rng.getrandbits(n)] * 5 + [0]
    else:
        logical = rng.choice(sorted(brute.logical_operators(code)))
        choices = [rng.getrandbits(2 * n), rng.getrandbits(n), rng.getrandbits(n) << n, logical, logical % (1 << n), 0]
    return rng.choice(choices) ^ rng.choice(sorted(members))


def check_coset(seed, scratch):
    """The least weight, the lightest operators and the certificate of one coset. `scratch` is an existing folder."""
    rng = random.Random(seed)
    code = WITH_COSETS[seed % len(WITH_COSETS)](rng)
    members = group(code)
    operator = some_operator(code, members, rng)
    coset = {operator ^ member for member in members}
    least = min(brute.weight(word, code.n) for word in coset)
    lightest = sorted(word for word in coset if brute.weight(word, code.n) == least)
    is_classical = isinstance(code, ClassicalCode)
    named = tuple(support(operator)) if is_classical else pauli.to_string(operator, code.n)
    given = format(operator, f"0{code.n}b")[::-1] if is_classical else named

    folder, proof = scratch / f"coset-{seed}", rng.choice(PROOFS)
    options = {"proof": proof, "certificate": folder, "plain": rng.random() < 0.2, "seed": seed % 2**31}
    result = qsolve.distance(code, coset=given, all=True, threads=1, **options)
    assert (result.status, result.d, result.coset, result.sectors) == ("exact", least, named, None)
    assert as_word(result.witness) in lightest
    assert (result.listing, sorted(map(as_word, result.solutions))) == ("complete", lightest)

    verdict = qsolve.verify(folder, code, threads=1)
    assert (verdict.status, verdict.lower, verdict.upper, verdict.coset) == ("valid", least, least, named), verdict
    if proof == "tree":
        assert f"least weight >= {least}, least weight <= {least} in the coset of" in standalone.check(folder)
    shutil.rmtree(folder)


def check_counts(seed):
    """The operators of each weight up to a few above the distance, from one of the engines that can list."""
    rng = random.Random(seed)
    code = KINDS[seed % len(KINDS)](rng)
    weights = {word: brute.weight(word, code.n) for word in brute.logical_operators(code)}
    is_binary = isinstance(code, ClassicalCode | FaultModel)
    most = max(1, min(weights.values()) + rng.randint(-1, 6 if is_binary else 3))
    expected = sorted(word for word, weight in weights.items() if weight <= most)
    counts = Counter(weights.values())

    engine, plain = rng.choice(("auto", "cluster", "cluster", "infoset")), rng.random() < 0.3
    result = qsolve.distance(code, all=True, up_to=most, engine=engine, plain=plain, threads=1)
    assert (result.listing, result.count) == ("complete", len(expected))
    assert result.counts == {weight: counts[weight] for weight in range(1, min(most, code.n) + 1)}
    assert sorted(map(as_word, result.solutions)) == expected
