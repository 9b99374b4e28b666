"""`qsolve.find_circulant`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from qsolve.budget import Budget
from qsolve.decoders.cyclic import checked_code
from qsolve.problems.searches.circulants import Circulants, check_size, circulant_spaces
from qsolve.solvers.searches.cyclic_search import CyclicSearch
from qsolve.tasks.searching import Searching, SearchResult, check_target
from qsolve.tasks.solving import Progress


@dataclass(frozen=True, kw_only=True)
class CirculantResult(SearchResult):
    g1: str | None = None  # the X part of the first row, as n bits with the constant term first
    g2: str | None = None  # its Z part


def find_circulant(
    n: int,
    k: int,
    *,
    distance: int | None = None,
    best: bool = False,
    engine: str = "sat",
    plain: bool = False,
    timeout: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> CirculantResult:
    """Find a row [g1 | g2] whose n cyclic shifts generate an [[n, k]] code. Degenerate codes count.

    distance: the least distance wanted.
    best: instead, find the greatest distance of any such code.
    engine: "sat" or "cpsat".
    plain: use the engine's model alone, with no guesses.
    progress: called now and then with a `Progress`, whose `lower` is the best distance so far, or 0.

    Ctrl-C raises `Interrupted`, which holds the result so far.

    >>> find_circulant(6, 0, best=True).lower
    4
    """
    budget = Budget.start(timeout, threads, seed)
    check_target(distance, best)
    check_size(n, k)
    task = Searching(n, k, engine, None, budget, plain, progress)
    return task.run(lambda: _search(task, n, k, distance or 1, best), CirculantResult)


def _search(task: Searching, n: int, k: int, target: int, best: bool) -> None:
    code = None
    for space, point, reached, method in _solutions(task, n, k, target, best):
        g1, g2 = (format(g, f"0{n}b")[::-1] for g in space.polynomials(point))
        task.hold(code := checked_code(space, point), reached, method, g1=g1, g2=g2)
        if not best:
            break
    if code:
        task.found(code)
    else:
        task.none(
            f"no circulant pair gives an [[{n},{k}]] code" + f" with d >= {target}" * (target > 1), task.strategy.engine
        )


def _solutions(task: Searching, n: int, k: int, target: int, best: bool) -> Iterator[tuple[Circulants, int, int, str]]:
    for space in circulant_spaces(n, k, task.budget):
        search = CyclicSearch(space, target)
        yield from (
            (space, *solution, search.method) for solution in search.solutions(task.strategy, task.budget, rising=best)
        )
        target = search.distance
