"""Finds the lines of a fault model: for each check of the code, its detectors in the order of the rounds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from qsolve.native.search import kernels
from qsolve.problems.words.faults import FaultProblem, as_sparse
from qsolve.problems.words.reductions.fold import Fold
from qsolve.problems.words.reductions.reduction import Reduction

Lines = list[list[int]]

_SAMPLE = 2000  # of faults or of pairs of detectors, where a majority decides
_LINKED = 0.8  # in true lines, at least this share of the neighbours have a fault in common


def candidates(share: Reduction) -> Iterator[Lines]:
    """Different guesses, the cheapest first. Each has every detector in one line."""
    problem, seen = as_sparse(share.problem), []
    for lines in _guesses(share, problem):
        partition = set(map(frozenset, lines))
        if 0 < 2 * len(lines) <= problem.detectors and partition not in seen and _linked(problem, lines) >= _LINKED:
            seen.append(partition)
            yield lines


def faults_inside(problem: FaultProblem, lines: Lines) -> list[list[int]]:
    """The faults that flip detectors of one line and nothing else."""
    labels = [-1] * problem.columns.height
    for number, line in enumerate(lines):
        for detector in line:
            labels[detector] = number
    return list(problem.columns.take(kernels.columns_of_one_label(problem.columns.packed, labels)))


def _guesses(share: Reduction, problem: FaultProblem) -> Iterator[Lines]:
    yield _from_measurement_errors(problem)
    # A share has one detector of the model in each sum.
    origins = [rows[0] for rows in share.sums] if isinstance(share, Fold) else range(problem.detectors)
    layout = as_sparse(share.chain[0].problem).layout()
    if layout.coordinates:
        yield _from_coordinates(problem, [tuple(layout.coordinates[origin]) for origin in origins])
    for period in dict.fromkeys([*layout.periods, *_commonest_shift(problem, origins)]):
        place = {origin: detector for detector, origin in enumerate(origins)}
        links = [(place[origin], place[origin + period]) for origin in origins if period and origin + period in place]
        yield _paths(problem.detectors, [link for link in links if _share_a_fault(problem, *link)])


def _from_measurement_errors(problem: FaultProblem) -> Lines:
    """A wrong measurement flips two detectors of a line. In many codes no other fault flips exactly two."""
    pairs = problem.columns.take([fault for fault, weight in enumerate(problem.columns.weights()) if weight == 2])
    return _paths(problem.detectors, [(first, second) for first, second in pairs if second < problem.detectors])


def _from_coordinates(problem: FaultProblem, coordinates: list[tuple[float, ...]]) -> Lines:
    """Time is the axis along which the most detectors have a fault in common with the next."""

    def along(axis: int) -> Lines:
        lines: dict[tuple[float, ...], list[int]] = {}
        for detector in sorted(range(problem.detectors), key=lambda row: coordinates[row][axis : axis + 1]):
            place = coordinates[detector]
            lines.setdefault(place[:axis] + place[axis + 1 :], []).append(detector)
        return list(lines.values())

    guesses = map(along, reversed(range(max(map(len, coordinates), default=0))))
    return max(guesses, key=lambda lines: _linked(problem, lines) ** 4 * (problem.detectors - len(lines)), default=[])


def _commonest_shift(problem: FaultProblem, origins: Sequence[int]) -> list[int]:
    """In a circuit written out round by round, this is the number of detectors in a round."""
    sample = problem.columns.take(range(0, problem.n, 1 + problem.n // _SAMPLE))
    faults = ([origins[row] for row in column if row < problem.detectors] for column in sample)
    shifts = Counter(late - early for fault in faults for late in fault for early in fault if early < late)
    return [shift for shift, _ in shifts.most_common(2)]


def _paths(detectors: int, links: Iterable[tuple[int, int]]) -> Lines:
    """The paths that the links form; none if they branch or close a cycle."""
    neighbours: list[list[int]] = [[] for _ in range(detectors)]
    for first, second in links:
        neighbours[first].append(second)
        neighbours[second].append(first)
    if any(len(around) > 2 for around in neighbours):
        return []
    lines, seen = [], set()
    for end in range(detectors):
        if len(neighbours[end]) < 2 and end not in seen:
            lines.append(line := [end])
            for detector in line:
                seen.add(detector)
                line += [other for other in neighbours[detector] if other not in seen]
    return lines if len(seen) == detectors else []


def _linked(problem: FaultProblem, lines: Lines) -> float:
    pairs = [pair for line in lines for pair in pairwise(line)]
    sample = pairs[:: 1 + 10 * len(pairs) // _SAMPLE]
    return sum(_share_a_fault(problem, *pair) for pair in sample) / max(1, len(sample))


def _share_a_fault(problem: FaultProblem, first: int, second: int) -> bool:
    return not set(problem.columns.T[first]).isdisjoint(problem.columns.T[second])
