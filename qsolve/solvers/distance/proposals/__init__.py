"""Chooses the reductions of a fault model. A poor choice costs only time, so nothing here needs trust."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from qsolve.problems.words.reductions.reduction import Reduction
from qsolve.problems.words.reductions.window import Window
from qsolve.solvers.distance.proposals import bases, folds, graphs, windows
from qsolve.solvers.distance.subproblem import Subproblem
from qsolve.solvers.engines.paths import is_graph

# Each yields reductions of one share of the detectors that may bound it from below, the most promising first.
_LOWER_BOUNDS: tuple[Callable[[Reduction], Iterator[Reduction]], ...] = (graphs.along_observables, folds.in_time)


def attach(whole: Subproblem) -> Iterator[Window]:
    """Give a fault model its shares as children, and each of those its proposals. Returns the windows to hunt in."""
    shares = bases.shares(whole.reduction)
    whole.children = [Subproblem(share, whole.run, whole) for share in shares]
    for child in whole.children:
        child.proposals = _relaxations(child.reduction, graphs_only=whole.run.engine == "paths")
    return windows.in_time(whole.reduction, shares)


def _relaxations(share: Reduction, graphs_only: bool) -> Iterator[Reduction]:
    for propose in _LOWER_BOUNDS if not is_graph(share.problem) else ():
        yield from (found for found in propose(share) if not graphs_only or is_graph(found.problem))
