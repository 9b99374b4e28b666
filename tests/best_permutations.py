"""`find_permutation(best=True)` against exhaustion, for the tests and for the long campaign."""

import random

import brute
import exhaustive

import qsolve
from qsolve.gf2 import Matrix

DEGENERATE = (
    ("XZZXII", "IXZZXI", "XIXZZI", "ZXIXZI", "IIIIIZ"),
    ("XZZXII", "IXZZXX", "XIXZZI", "ZXIXZI", "IIIIZZ"),
    ("XXXXI", "ZZZZI", "IIIIY"),
    ("XXXXX", "ZZZZI", "IIIZZ"),
    ("XXXX", "ZZII", "IIZZ"),
)


def sample(seed):
    """A matrix on at most 6 qubits and a shape. Most hide a code with light stabilizers, since few random ones do."""
    rng = random.Random(seed)
    n = rng.choice([2, 3, 4, 4, 5, 5, 5, 6])
    if seed % 3 == 0:
        h = qsolve.load(list(DEGENERATE[seed // 3 % len(DEGENERATE)])).generators
    elif seed % 3 == 1:
        h = brute.random_stabilizer_code(rng, n, n - rng.choice([0, 1, 1, 2]) or 1, rng.choice([1, 2, 4])).generators
    else:
        h = exhaustive.random_matrix(rng, n - rng.choice([0, 1, 1, 2]) or 1, n, rng.choice([0.3, 0.5]))
    n = h.width // 2
    shape = rng.choice(["any", "any", "block", "affine" if n in (2, 4) else "block"])
    moved = range(0 if shape == "any" else n, 2 * n)
    return h.take_columns([*range(moved.start), *rng.sample(moved, len(moved))]), shape


def check(h, shape, folder, ways):
    """Each way is some options. Returns the greatest pure distance and the greatest distance."""
    right = exhaustive.best_distances(h, shape)
    for i, options in enumerate(ways):
        for degenerate, best in enumerate(right):
            proof = folder / f"{i}-{degenerate}" if options.get("certificate") else None
            given = options | {"shape": shape, "degenerate": bool(degenerate), "certificate": proof, "threads": 1}
            result = qsolve.find_permutation(h.to_array(), best=True, **given)
            assert result.status == ("found" if best else "none")
            if proof:
                verdict = qsolve.verify(proof, matrix=h.to_array(), threads=1)
                assert (verdict.status, verdict.lower) == ("valid", result.lower)
                assert result.reason in verdict.statement
            if best:
                code = qsolve.StabilizerCode(Matrix.of(exhaustive.permuted(h.rows, result.permutation), h.width))
                assert result.lower == result.upper == brute.distance(code)
                assert (result.lower if degenerate else exhaustive.pure_distance(h, result.permutation)) == best
                assert result.pure_distance == (None if degenerate else best)
                assert result.reason.endswith(f"d >= {best + 1}")
    return right
