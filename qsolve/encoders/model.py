"""The Boolean model that every encoder writes and every back end reads."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

Assignment = frozenset[int]
"""The variables that are true."""


class Clause(NamedTuple):
    literals: tuple[int, ...]


class Xor(NamedTuple):
    variables: tuple[int, ...]  # distinct and positive
    parity: int


class AtMost(NamedTuple):
    literals: tuple[int, ...]  # one that is repeated counts each time
    bound: int  # at least 0, and less than the number of literals


Constraint = Clause | Xor | AtMost


class Model:
    """Variables 1 .. `size` and a growing list of constraints. A literal is a variable or its negative.

    Constraints are stored in a normal form, and those that always hold are dropped.
    """

    def __init__(self) -> None:
        self.size = 0
        self.constraints: list[Constraint] = []

    def variable(self) -> int:
        self.size += 1
        return self.size

    def variables(self, count: int) -> list[int]:
        return [self.variable() for _ in range(count)]

    def clause(self, literals: Iterable[int]) -> None:
        """Some literal is true."""
        distinct = dict.fromkeys(self._known(literals))
        if not any(-literal in distinct for literal in distinct):
            self.constraints.append(Clause(tuple(distinct)))

    def xor(self, literals: Iterable[int], parity: int) -> None:
        """The number of true literals is `parity` modulo 2."""
        odd: dict[int, bool] = {}
        for literal in self._known(literals):
            parity ^= literal < 0
            odd[abs(literal)] = not odd.get(abs(literal))
        if variables := tuple(variable for variable, counts in odd.items() if counts):
            self.constraints.append(Xor(variables, parity & 1))
        elif parity & 1:
            self.clause(())

    def at_most(self, literals: Iterable[int], bound: int) -> None:
        """At most `bound` literals are true."""
        counted = self._known(literals)
        if bound < 0:
            self.clause(())
        elif bound < len(counted):
            self.constraints.append(AtMost(counted, bound))

    def exactly_one(self, literals: Iterable[int]) -> None:
        choices = tuple(literals)
        self.clause(choices)
        self.at_most(choices, 1)

    def satisfied_by(self, assignment: Assignment) -> bool:
        for constraint in self.constraints:
            count = sum((abs(literal) in assignment) == (literal > 0) for literal in constraint[0])
            match constraint:
                case Clause() if count == 0:
                    return False
                case Xor(_, parity) if count % 2 != parity:
                    return False
                case AtMost(_, bound) if count > bound:
                    return False
        return True

    def _known(self, literals: Iterable[int]) -> tuple[int, ...]:
        found = tuple(literals)
        if found and (0 in found or max(found) > self.size or min(found) < -self.size):
            raise ValueError(f"a literal among {found} belongs to no variable of this model")
        return found
