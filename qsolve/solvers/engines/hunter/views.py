"""Shorter problems that a group of symmetries suggests: the words that a subgroup fixes, or that avoid some orbits."""

import math
import random
from collections.abc import Iterator, Sequence

from qsolve.problems.words.word import Permutation, orbits

View = list[list[int]]
"""Disjoint sets of columns. The view's words are the unions of these sets."""

_FEWEST_PARTS = 4  # a shorter view has nothing to search
_FEW_ORBITS = 4  # with up to so many, each orbit is searched alone
_SUBGROUPS_JOINED = 0.3  # the share of the draws that join two cyclic subgroups
_MOST_REPEATS = 40  # after so many draws in a row that give nothing new, the subgroups are taken to be used up


def views(size: int, generators: Sequence[Permutation], rng: random.Random) -> Iterator[View | None]:
    """Views in random order, each once. None stands for a draw that gave nothing, so that no step takes long."""
    if not generators:
        return
    whole_orbits = orbits(size, generators)
    if 1 < len(whole_orbits) <= _FEW_ORBITS:
        yield from ([[column] for column in orbit] for orbit in whole_orbits)
    seen: set[int] = set()
    repeats = 0
    for subgroup in _subgroups(generators, rng):
        parts = orbits(size, subgroup)
        key = hash(tuple(map(tuple, parts)))
        is_new = key not in seen and _FEWEST_PARTS <= len(parts) < size
        seen.add(key)
        yield parts if is_new else None
        repeats = 0 if is_new else repeats + 1
        if repeats == _MOST_REPEATS:
            return


def _subgroups(generators: Sequence[Permutation], rng: random.Random) -> Iterator[list[Permutation]]:
    """Generators of random subgroups, for ever. Small ones come most often, as they fix the most words."""
    last = generators[0]
    for element in _random_elements(generators, rng):
        order = math.lcm(*map(len, orbits(len(element), [element])))
        divisors = [d for d in range(2, min(order, len(element)) + 1) if order % d == 0] or [order]
        [wanted] = rng.choices(divisors, [1 / math.sqrt(d) for d in divisors])
        power = _power(element, order // wanted)
        yield [power, last] if rng.random() < _SUBGROUPS_JOINED else [power]
        last = power


def _random_elements(generators: Sequence[Permutation], rng: random.Random) -> Iterator[Permutation]:
    """A random walk in the group, by product replacement."""
    pool = [*generators, *generators]
    element = generators[0]
    while True:
        for _ in generators:
            first, second = rng.sample(range(len(pool)), 2)
            pool[first] = _product(pool[first], pool[second])
            element = _product(element, pool[first])
        yield element


def _product(first: Permutation, second: Permutation) -> Permutation:
    return tuple([second[point] for point in first])


def _power(element: Permutation, exponent: int) -> Permutation:
    result = tuple(range(len(element)))
    while exponent:
        if exponent & 1:
            result = _product(result, element)
        element = _product(element, element)
        exponent >>= 1
    return result
