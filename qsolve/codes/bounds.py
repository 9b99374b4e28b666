"""What the paper counts and bounds: correctable errors (section 3.1) and the best k for n and d (section 3.4)."""

from collections.abc import Iterator
from math import comb, log2, sqrt

from qsolve.errors import InputError
from qsolve.limits import check_qubits


def correctable_errors(n: int, t: int) -> int:
    """The number of Paulis of weight at most t on n qubits.

    >>> correctable_errors(32, 1)
    97
    """
    _check(n, t=t)
    return sum(_sphere_sizes(n, t, 3))


def additional_errors(n: int, t_star: int, t: int | None = None) -> int:
    """Theorem 3: the number of Paulis of weight above t (by default t*) with wt(x) + wt(z) ≤ 2t*.

    >>> additional_errors(32, 1)
    1984
    """
    t = t_star if t is None else t
    _check(n, t_star=t_star, t=t)
    return sum(
        comb(n, weight) * sum(comb(weight, ys) << weight - ys for ys in range(min(weight, 2 * t_star - weight) + 1))
        for weight in range(t + 1, min(2 * t_star, n) + 1)
    )


def finite_bounds(n: int, d: int) -> dict[str, int | None]:
    """For each bound, the largest k that it allows or promises for an [[n, k, d]] code; None if there is no such k.

    "hamming" (for pure codes) and "singleton" are upper bounds. "gilbert-varshamov" and "css-gilbert-varshamov"
    promise a code with k ≥ 1: they are the exact counts behind the paper's formulas, which hold only for large n.

    >>> finite_bounds(5, 3)
    {'hamming': 1, 'singleton': 1, 'gilbert-varshamov': None, 'css-gilbert-varshamov': None}
    """
    _check(n, d=d)
    if d < 1:
        raise InputError("d must be at least 1")
    hamming, singleton = n - (correctable_errors(n, (d - 1) // 2) - 1).bit_length(), n - 2 * d + 2
    paulis, words = sum(_sphere_sizes(n, d - 1, 3)) - 1, sum(_sphere_sizes(n, d - 1, 1)) - 1

    # Each holds when a random code is expected to have fewer than one logical operator lighter than d.
    def stabilizer_exists(k: int) -> bool:
        return (paulis << n + k) - (paulis << n - k) < (1 << 2 * n) - 1

    def css_exists(k: int) -> bool:
        x_rank = (n - k) // 2
        return sum((words << rank + k) - (words << rank) for rank in (x_rank, n - k - x_rank)) < (1 << n) - 1

    return {
        "hamming": hamming if hamming >= 0 else None,
        "singleton": singleton if singleton >= 0 else None,
        "gilbert-varshamov": next(filter(stabilizer_exists, range(n, 0, -1)), None),
        "css-gilbert-varshamov": next(filter(css_exists, range(n, 0, -1)), None),
    }


def asymptotic_bounds(delta: float) -> dict[str, float]:
    """Each bound on the rate k/n at relative distance d/n = delta, or 0 where it leaves no rate.

    The names that start with "syndrome-" bound the codes of Theorem 2: they are 2R − 1 for the classical bound R.
    The Gilbert–Varshamov bounds are lower bounds, and the others upper bounds.

    >>> asymptotic_bounds(0.125)["syndrome-plotkin"]
    0.5
    """
    if not 0 <= delta <= 1:
        raise InputError(f"the relative distance must be between 0 and 1, not {delta}")
    capped = min(delta, 0.5)  # past one half the classical rate is zero
    rates = {
        "syndrome-singleton": 1 - 2 * delta,
        "syndrome-plotkin": 1 - 4 * delta,
        "syndrome-hamming": 1 - 2 * _entropy(delta / 2),
        "syndrome-elias": 1 - 2 * _entropy(0.5 - sqrt((0.5 - capped) / 2)),
        "syndrome-mrrw": 2 * _entropy(0.5 - sqrt(capped * (1 - capped))) - 1,
        "syndrome-gilbert-varshamov": 1 - 2 * _entropy(capped),
        "singleton": 1 - 2 * delta,
        "hamming": 1 - delta / 2 * log2(3) - _entropy(delta / 2),
        "gilbert-varshamov": 1 - delta * log2(3) - _entropy(delta),
        "css-gilbert-varshamov": 1 - 2 * _entropy(capped),
    }
    return {name: max(0.0, float(rate)) for name, rate in rates.items()}


def _entropy(p: float) -> float:
    return -sum(share * log2(share) for share in (p, 1 - p) if share > 0)


def _sphere_sizes(n: int, radius: int, letters: int) -> Iterator[int]:
    """How many words have weight 0, 1 … radius, with this many non-zero letters."""
    size = 1
    for weight in range(min(radius, n) + 1):
        yield size
        size = size * letters * (n - weight) // (weight + 1)


def _check(n: int, **counts: int) -> None:
    for name, value in {"n": n, **counts}.items():
        if not isinstance(value, int) or value < 0:
            raise InputError(f"{name} must be an int, at least 0, not {value!r}")
    check_qubits(n, "n")
