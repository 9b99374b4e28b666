"""The interface of every reduction (encodings/reductions.md)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from qsolve.problems.words.faults import Problem

Part = str
"""Some of a code's logical words: a sector, or those that flip one observable. The distance is the least over them."""


class Reduction(ABC):
    """A smaller problem, made from that of its parent. The first of a chain is a `Sector`, made from the code."""

    parent: Reduction | None
    problem: Problem
    bounded: tuple[Part, ...]  # a lower bound for `problem` holds for these; of a fault model, one for each observable

    @abstractmethod
    def lift(self, word: int) -> int:
        """A word of the parent that this word stands for. It has yet to be tested there."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """The whole chain, as fields of a proof in claim.json."""

    @property
    def chain(self) -> list[Reduction]:
        return [*self.parent.chain, self] if self.parent else [self]
