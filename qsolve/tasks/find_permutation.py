"""`qsolve.find_permutation`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from math import comb
from typing import Any

from qsolve.budget import Budget
from qsolve.certificates.folder import Location
from qsolve.certificates.searches.parts import FOUND
from qsolve.certificates.searches.permutation import no_permutation
from qsolve.decoders.matching import permuted_code
from qsolve.encoders.matching import encode_matching
from qsolve.errors import OutOfTime
from qsolve.gf2 import support
from qsolve.problems.searches.matching import SHAPES, MatchingProblem
from qsolve.problems.words.word import Permutation
from qsolve.solvers.searches.loop import Strategy, survivors
from qsolve.solvers.searches.matching_search import MatchingSearch
from qsolve.tasks.load import load_matrix
from qsolve.tasks.searching import Searching, SearchResult
from qsolve.tasks.solving import Progress

_BLOCK_SECONDS = 0.1
_SMALL_SEARCH = 2_000_000  # errors of half the distance; with more, Theorem 5 is the evidence where it applies


@dataclass(frozen=True, kw_only=True)
class PermutationResult(SearchResult):
    """Column j of HP is column `permutation[j]` of H."""

    shape: str  # the one asked for; if none was and a permutation is found, the narrowest that it has
    permutation: tuple[int, ...] | None = None


def find_permutation(
    matrix: Any,
    *,
    distance: int | None = None,
    shape: str | None = None,
    engine: str = "sat",
    plain: bool = False,
    certificate: Location | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> PermutationResult:
    """Permute the 2n columns of a binary matrix H so that its rows, read as [x | z], commute.

    matrix: a file, an array, or "rm:R,M" for the Reed–Muller generator matrix G(R, M + 1).
    distance: the code must be pure to this distance: every lighter error is detected, even a harmless one. "none"
        therefore says nothing about degenerate codes.
    shape: "any"; "block" for diag(I, P); "affine" for block with P an affine map of 2^m points. By default the
        narrow shapes get a short try, and "none" is about any shape.
    engine: "sat" or "cpsat". The proof of a "none" comes from the SAT solver in either case.
    certificate: a new folder for a certificate of the answer.
    plain: use the engine's model alone, with no guesses.
    progress: called now and then with a `Progress`, whose `lower` is the best distance so far, or 0.

    Ctrl-C raises `Interrupted`, which holds the result so far.

    >>> result = find_permutation("rm:1,3", distance=3)
    >>> result.status, result.n, result.k, result.lower
    ('found', 8, 3, 3)
    """
    budget = Budget.start(timeout, threads, seed)
    problem = MatchingProblem(
        load_matrix(matrix), 1 if distance is None else distance, "any" if shape is None else shape
    )
    k = None if problem.too_many_rows else problem.n - problem.matrix.rank
    task = Searching(problem.n, k, engine, certificate, budget, plain, progress)
    task.fields["shape"] = problem.shape
    return task.run(lambda: _search(task, problem, free=shape is None), PermutationResult)


def _search(task: Searching, problem: MatchingProblem, free: bool) -> None:
    if problem.too_many_rows:
        return _report_none(task, problem, None)
    permutation, budget = None, task.budget
    if free:
        with suppress(OutOfTime):
            block = MatchingSearch(replace(problem, shape="block"), budget.seed)
            permutation = _first(block, task.strategy, budget.at_most(min(_BLOCK_SECONDS, budget.left / 4)))
    search = MatchingSearch(problem, budget.seed)
    if not (permutation := permutation or _first(search, task.strategy, budget)):
        return _report_none(task, problem, search)
    if free:
        shapes = SHAPES if problem.n.bit_count() == 1 else SHAPES[:2]
        task.fields["shape"] = [name for name in shapes if replace(problem, shape=name).has_shape(permutation)][-1]
    return _report_found(task, replace(problem, shape=task.fields["shape"]), permutation)


def _first(search: MatchingSearch, strategy: Strategy, budget: Budget) -> Permutation | None:
    with closing(survivors(search, strategy, budget)) as permutations:
        return next(permutations, None)


def _report_found(task: Searching, problem: MatchingProblem, permutation: Permutation) -> None:
    code, bound = permuted_code(problem, permutation), problem.theorem_bound(permutation)
    task.hold(code, max(problem.distance, bound), task.strategy.engine, permutation=permutation)
    if bound >= problem.distance:
        task.fields["evidence"] = "theorem"
    small = comb(code.n, bound // 2) * 3 ** (bound // 2) <= _SMALL_SEARCH
    if task.found(code, repeat=small) > (bound - 1 if small else bound):
        task.fields["evidence"] = "search"
    if task.certificate is not None:
        evidence = "theorem" if task.fields["evidence"] == "theorem" else "certificate"
        with task.certifying(_claim(problem, "found", evidence) | {"permutation": permutation}) as folder:
            if evidence == "certificate":
                task.prove(code, task.fields["lower"], folder / FOUND)


def _report_none(task: Searching, problem: MatchingProblem, search: MatchingSearch | None) -> None:
    task.none(no_permutation(problem), search.method if search else "rank")
    if task.certificate is None:
        return
    claim = _claim(problem, "none", "certificate")
    with task.certifying(claim) as folder:
        if search:
            claim["words"] = [support(word) for word in search.words]
            claim["cuts"] = [{"pairs": cut.pairs, "symmetry": cut.symmetry} for cut in search.cuts]
            task.refute(encode_matching(problem, search.words, search.cuts, task.budget).model, folder)


def _claim(problem: MatchingProblem, status: str, evidence: str) -> dict[str, Any]:
    head = {"search": "permutation", "status": status, "evidence": evidence, "shape": problem.shape}
    return {**head, "distance": problem.distance, "n": problem.n, "matrix": problem.matrix.supports()}
