"""At-most-k as clauses. Certificates name these exact clauses, so they must never change (see encodings/model.md)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import comb, isqrt

Literals = tuple[int, ...]

_MOST_DIRECT_CLAUSES = 70
_MOST_UNARY = 24  # one unary digit is about twice as fast to refute; two keep the formula small


def at_most(literals: Sequence[int], bound: int, fresh: Callable[[], int]) -> Iterator[Literals]:
    """Clauses that some values of the `fresh` variables satisfy exactly when at most `bound` literals are true.

    Needs 0 ≤ bound < len(literals). If a variable occurs twice among the literals, it may do so in a clause.
    """
    size = len(literals)
    if bound in (0, size - 1) or (size <= _MOST_DIRECT_CLAUSES and comb(size, bound + 1) <= _MOST_DIRECT_CLAUSES):
        return combinations([-literal for literal in literals], bound + 1)
    return _modulo_totalizer(literals, bound, fresh)


def _modulo_totalizer(literals: Sequence[int], bound: int, fresh: Callable[[], int]) -> Iterator[Literals]:
    """A balanced tree of adders. A node holds its count as modulus·high + low, each digit in unary.

    A digit is a list whose entry i is the premise "at least i" as part of a clause: () for 0, else (−variable,).
    """
    modulus = bound + 1 if bound <= _MOST_UNARY else isqrt(bound) + 1
    most_high, most_low = divmod(bound, modulus)
    Digit = list[Literals]

    def digit(top: int) -> Digit:
        return [(), *[(-fresh(),) for _ in range(top)]]

    def count(start: int, stop: int) -> Iterator[Literals]:
        """Yields the clauses of a subtree, and leaves its digits on `counted`."""
        if stop - start == 1:
            counted.append(([(), (-literals[start],)], [()]))
            return
        yield from count(start, (start + stop) // 2)
        yield from count((start + stop) // 2, stop)
        (low_b, high_b), (low_a, high_a) = counted.pop(), counted.pop()
        low, high = digit(min(stop - start, modulus - 1)), digit(min((stop - start) // modulus, most_high))
        carry = (fresh(),) if len(high) > 1 and len(low_a) + len(low_b) - 2 >= modulus else ()
        for i, a in enumerate(low_a):
            for j, b in enumerate(low_b):
                if 0 < i + j < modulus:
                    yield (*a, *b, *carry, -low[i + j][0])
                elif i + j >= modulus:
                    yield (*a, *b, *carry)
                    if carry and i + j > modulus:
                        yield (*a, *b, -low[i + j - modulus][0])
        for extra, carried in enumerate([(), (-carry[0],)] if carry else [()]):
            for i, a in enumerate(high_a):
                for j, b in enumerate(high_b):
                    if 0 < (total := i + j + extra) < len(high):
                        yield (*a, *b, *carried, -high[total][0])
                    elif total == len(high):
                        yield (*a, *b, *carried)
        counted.append((low, high))

    counted: list[tuple[Digit, Digit]] = []
    yield from count(0, len(literals))
    low, high = counted.pop()
    for too_many in low[most_low + 1 :]:
        yield (*high[most_high], *too_many)
