"""`qsolve.find_g`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from qsolve.budget import Budget
from qsolve.certificates.folder import Location
from qsolve.certificates.searches.g_vectors import no_g
from qsolve.certificates.searches.parts import FOUND
from qsolve.decoders.cyclic import checked_code
from qsolve.encoders.cyclic import encode_cyclic
from qsolve.errors import InputError
from qsolve.gf2 import support
from qsolve.problems.searches.g_vectors import GVectors
from qsolve.solvers.searches.cyclic_search import CyclicSearch
from qsolve.tasks.searching import Searching, SearchResult, check_target
from qsolve.tasks.solving import Progress

_FEW_CLASSES = 8  # more get the kind of distance proof that is quickest to write


@dataclass(frozen=True, kw_only=True)
class GResult(SearchResult):
    g: str | None = None  # n bits, a₀ first
    solutions: tuple[str, ...] | None = None  # with `all`; only some of them if the status is "unknown"


def find_g(
    n: int,
    *,
    distance: int | None = None,
    best: bool = False,
    all: bool = False,
    engine: str = "sat",
    plain: bool = False,
    certificate: Location | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> GResult:
    """Find g = (a₀ … aₙ₋₁), with a₀ = 0 and aᵢ = aₙ₋ᵢ, whose [[n, 1]] code reaches a distance. Degenerate codes count.

    distance: the least distance wanted; with `all`, every such g is listed in `solutions`.
    best: instead, find the greatest distance of any g.
    engine: "sat" or "cpsat". The proof that no other g does comes from the SAT solver in either case.
    certificate: a new folder for a certificate of the whole answer, including that it is the best or complete.
    plain: use the engine's model alone, with no guesses.
    progress: called now and then with a `Progress`, whose `lower` is the best distance so far, or 0.

    Ctrl-C raises `Interrupted`, which holds the result so far.

    >>> find_g(5, distance=3, all=True).solutions
    ('00110', '01001')
    """
    budget = Budget.start(timeout, threads, seed)
    check_target(distance, best)
    if all and best:
        raise InputError("--all goes with --distance, not with --best")
    space = GVectors(n)
    task = Searching(n, space.k, engine, certificate, budget, plain, progress)
    goal = "best" if best else "all" if all else "one"
    return task.run(lambda: _search(task, space, distance or 1, goal), GResult)


def _search(task: Searching, space: GVectors, target: int, goal: str) -> None:
    search, points = CyclicSearch(space, target), list[int]()
    try:
        for point, reached in search.solutions(task.strategy, task.budget, rising=goal == "best"):
            if goal == "best":
                points, target = [], reached
            if not points:
                task.hold(checked_code(space, point), reached, search.method, g=space.g(point))
            points.append(point)
            if goal == "one":
                break
    finally:
        if goal == "all":
            task.fields["solutions"] = tuple(sorted(space.g(g) for point in points for g in space.orbit(point)))
    if points:
        task.found(checked_code(space, points[0]))
    else:
        task.none(no_g(space.n, target), search.method)
    if task.certificate is not None:
        _certify(task, search, space, target, goal if points else "all", points)


def _certify(task: Searching, search: CyclicSearch, space: GVectors, target: int, goal: str, points: list[int]) -> None:
    found = [{"g": space.g(point), "folder": f"{FOUND}-{i}" if i else FOUND} for i, point in enumerate(points)]
    claim: dict[str, Any] = {"search": "g", "goal": goal, "n": space.n, "distance": target, "found": found}
    with task.certifying(claim) as folder:
        for point, entry in zip(points, found, strict=True):
            at_least = task.fields["lower"] if point == points[0] else target
            proof = "infoset" if len(points) > _FEW_CLASSES else None
            task.prove(space.code(point), at_least, folder / entry["folder"], proof)
        if goal != "one":
            claim["words"] = [support(word) for word in search.words]
            task.refute(encode_cyclic(space, search.words, points if goal == "all" else ()).model, folder)
