"""A word problem by its columns, and the matrices that show a map of letters to be a reduction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hints.linear import Vectors, rank, same_kernel, solve, stacked

Send = Sequence[int | None]  # for each letter of one problem, a letter of another or none


@dataclass(frozen=True)
class Problem:
    syndromes: Vectors
    effects: Vectors

    def __len__(self) -> int:
        return len(self.syndromes)

    @property
    def columns(self) -> Vectors:
        return stacked(self.syndromes, self.effects)

    @property
    def has_word(self) -> bool:
        return rank(self.columns) > rank(self.syndromes)

    def pulled_back(self, send: Send) -> Problem:
        """The problem whose letter l is the letter send[l] of this one."""
        return Problem(*([0 if v is None else part[v] for v in send] for part in (self.syndromes, self.effects)))

    def same_words(self, other: Problem) -> bool:
        return same_kernel(self.syndromes, other.syndromes) and same_kernel(self.columns, other.columns)


def cover(source: Problem, images: list[Problem], reason: str) -> tuple[Vectors, list[tuple[Vectors, Vectors]]]:
    """The matrices that `covers` in Problems.v asks for: the rest matrix, and the two of each projection.

    `images` are the targets, pulled back to the source's letters.
    """
    known, starts = source.syndromes, []
    for image in images:
        starts.append(max(known).bit_length())
        known = stacked(known, image.effects)
    effects = solve(zip(known, source.effects, strict=True), reason)
    rest, *shares = (effects[start:stop] for start, stop in zip([0, *starts], [*starts, None], strict=True))
    checks = [solve(zip(source.syndromes, image.syndromes, strict=True), reason) for image in images]
    return rest, list(zip(checks, shares, strict=True))


def inverse(permutation: list[int]) -> list[int]:
    return sorted(range(len(permutation)), key=permutation.__getitem__)
