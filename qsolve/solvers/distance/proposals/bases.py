"""Drops the detectors of the other basis."""

from __future__ import annotations

from qsolve.native.search import kernels
from qsolve.problems.words.faults import as_sparse
from qsolve.problems.words.reductions.fold import Fold
from qsolve.problems.words.reductions.reduction import Reduction

_MOST_DETECTORS = 12  # a fault with more is taken to be a sum of simpler ones without a test


def shares(whole: Reduction) -> list[Fold]:
    """Folds that share out the observables, each with the detectors that its observables depend on.

    In a circuit, a Y fault is the sum of an X fault and a Z fault. Detectors are tied together only by faults that are
    no such sum, which leaves the two bases apart.
    """
    wanted: dict[tuple[int, ...], list[int]] = {}
    for observable, detectors in enumerate(detectors_of_observables(whole, _MOST_DETECTORS)):
        wanted.setdefault(detectors, []).append(observable)
    found = [keeping(whole, detectors, observables) for detectors, observables in wanted.items()]
    if len(found) == 1:
        return found
    # No search can show in good time that a share has no logical word at all, so such a share joins another.
    empty = [share for share in found if not share.problem.k]
    if not empty:
        return found
    first, *others = [share for share in found if share.problem.k] or [keeping(whole, (), [])]
    detectors = tuple(sorted({row for share in (first, *empty) for [row] in share.sums}))
    return [keeping(whole, detectors, sorted(row for share in (first, *empty) for row in share.observables)), *others]


def detectors_of_observables(parent: Reduction, most: int) -> list[tuple[int, ...]]:
    """For each observable, the detectors that faults with at most `most` of them tie to it."""
    problem = as_sparse(parent.problem)
    group_of, needed = kernels.detector_groups(problem.columns.packed, problem.detectors, most)
    members = {
        groups: tuple(row for row, group in enumerate(group_of) if group in groups)
        for groups in set(map(frozenset, needed))
    }
    return [members[frozenset(groups)] for groups in needed]


def keeping(parent: Reduction, detectors: tuple[int, ...], observables: list[int]) -> Fold:
    return Fold(parent, [[row] for row in detectors], observables)
