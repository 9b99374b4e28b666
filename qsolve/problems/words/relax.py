"""Relaxations of a fault model: fewer detectors, and so fewer distinct faults (encodings/paths.md)."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property

from qsolve.gf2 import Matrix, support, vector
from qsolve.problems.words.word import WordProblem

_MOST_DETECTORS = 6  # a fault with more is taken to be a sum of simpler ones without a test


class Relaxation:
    """A one-bit problem with only some of its checks and logical rows, zero columns dropped and equal ones merged.

    A word that is odd on a kept logical row maps to a logical word here that is no heavier. So a lower bound here
    holds for all such words.
    """

    def __init__(self, base: WordProblem, checks: Sequence[int], logicals: Sequence[int]) -> None:
        self.base = base
        self.checks, self.logicals = list(checks), list(logicals)
        self._columns = base.checks.take_rows(checks).stack(base.logicals.take_rows(logicals)).T
        merged = self._columns.distinct()
        self._merged, rows, sites = merged.rows, merged.T.rows, len(merged)
        kept_checks, kept_logicals = Matrix(rows[: len(checks)], sites), Matrix(rows[len(checks) :], sites)
        self.problem = WordProblem(sites, 1, kept_checks, kept_logicals, Matrix((), sites))

    def lift(self, word: int) -> int:
        """A word of the base problem that maps to this one. It is logical there if dropped checks do not object."""
        return vector(self._simplest[self._merged[site]] for site in support(word))

    @cached_property
    def _simplest(self) -> dict[int, int]:
        """For each column here, the first of its base sites that meets the fewest checks."""
        degrees = [column.bit_count() for column in self.base.checks.T]
        order = sorted(range(self.base.sites), key=degrees.__getitem__)
        return {self._columns.rows[site]: site for site in reversed(order)}


def relaxations(base: WordProblem) -> list[Relaxation]:
    """Relaxations that share out the logical rows, each with the detectors that its rows depend on.

    In a circuit, a Y fault is the sum of an X fault and a Z fault. Rows are tied together only by faults that are no
    such sum, which leaves the X and Z detectors apart. The choice affects speed alone, never soundness.
    """
    count = len(base.checks)
    known = set(base.all_rows.T) - {0}
    group_of = list(range(len(base.all_rows)))
    masks = [1 << row for row in group_of]  # the rows of each group
    for column in sorted(known, key=int.bit_count):
        if column.bit_count() > _MOST_DETECTORS:
            break
        part = column & masks[group_of[column.bit_length() - 1]]  # the likeliest way to split
        if part == column or (part in known and column ^ part in known) or _splits(column, known):
            continue
        *others, largest = sorted({group_of[row] for row in support(column)}, key=lambda g: masks[g].bit_count())
        for group in others:
            masks[largest] |= masks[group]
            for row in support(masks[group]):
                group_of[row] = largest
    groups: dict[int, list[int]] = {}
    for row, logical in enumerate(base.logicals):
        if logical:
            groups.setdefault(masks[group_of[count + row]], []).append(row)
    zero = [row for row, logical in enumerate(base.logicals) if not logical]
    return [Relaxation(base, support(mask % (1 << count)), sorted(rows + zero)) for mask, rows in groups.items()]


def _splits(column: int, known: set[int]) -> bool:
    """Whether the fault is the sum of two faults that share no row."""
    bits = [1 << row for row in support(column)]
    parts = (sum(some) for size in range(1, len(bits) // 2 + 1) for some in itertools.combinations(bits, size))
    return any(part in known and column ^ part in known for part in parts)
