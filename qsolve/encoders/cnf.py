"""A model as clauses. Certificates name these exact clauses, so they must never change (see encodings/model.md)."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from qsolve.budget import Budget
from qsolve.encoders import cardinality
from qsolve.encoders.cardinality import Literals
from qsolve.encoders.model import Assignment, AtMost, Clause, Constraint, Model, Xor

_XOR_WIDTH = 4
_NO_LIMIT = Budget()


@dataclass(frozen=True)
class Cnf:
    """A formula made by `lower`. Its last variable is the guard, and its last clause, the only unit, asserts that.

    CaDiCaL numbers the clauses of its proof as in the file only if nothing propagates while it reads them, so a
    unit (l) is written (l ∨ ¬guard).
    """

    variables: int
    clauses: tuple[Literals, ...]

    def assuming(self, literals: Iterable[int]) -> Cnf:
        """This formula with some literals made true."""
        units = [(literal, -self.variables) for literal in literals]
        return Cnf(self.variables, (*self.clauses[:-1], *units, self.clauses[-1]))

    def dimacs(self) -> bytes:
        lines = [f"p cnf {self.variables} {len(self.clauses)}\n"]
        lines += [f"{' '.join(map(str, clause))} 0\n" for clause in self.clauses]
        return "".join(lines).encode()

    def packed(self) -> bytes:
        """The clauses as 32-bit integers, each clause closed by 0: what the proof checker takes."""
        flat = array("i")
        for clause in self.clauses:
            flat.extend(clause)
            flat.append(0)
        return flat.tobytes()


class TooManyClauses(Exception):
    """The formula would have more clauses than the caller allows."""


def lower(model: Model, budget: Budget = _NO_LIMIT, most_clauses: float = math.inf) -> Cnf:
    """The model's variables keep their numbers, and auxiliary ones follow."""
    lowering = Lowering(model)
    clauses = lowering.new_clauses(budget, most_clauses)
    guard = lowering.size + 1
    return Cnf(guard, (*[clause if len(clause) > 1 else (*clause, -guard) for clause in clauses], (guard,)))


class Lowering:
    """Turns a growing model into clauses, none of them empty and none with a variable twice.

    Variables that the model gains later are renumbered, since auxiliary ones have taken their numbers by then.
    """

    def __init__(self, model: Model) -> None:
        self.size = 0
        self._model = model
        self._done = 0
        self._literal: dict[int, int] = {}  # the model's literal → ours

    def new_clauses(self, budget: Budget, most: float = math.inf) -> list[Literals]:
        """The clauses of the constraints added since the last call that returned."""
        for variable in range(len(self._literal) // 2 + 1, self._model.size + 1):
            self._literal[variable] = self._fresh()
            self._literal[-variable] = -self.size
        clauses: list[Literals] = []
        for constraint in self._model.constraints[self._done :]:
            for clause in self._clauses(constraint):
                clauses.append(clause)
                if not len(clauses) % 4096:
                    budget.check()
                    if len(clauses) > most:
                        raise TooManyClauses
        self._done = len(self._model.constraints)
        return clauses

    def literals(self, literals: Iterable[int]) -> Literals:
        return tuple(map(self._literal.__getitem__, literals))

    def assignment(self, true: Iterable[int]) -> Assignment:
        """The model's assignment, from the true literals of the clauses."""
        ours = set(true)
        return frozenset(v for v in range(1, len(self._literal) // 2 + 1) if self._literal[v] in ours)

    def _fresh(self) -> int:
        self.size += 1
        return self.size

    def _clauses(self, constraint: Constraint) -> Iterable[Literals]:
        literals = self.literals(constraint[0])
        match constraint:
            case Clause():
                return [literals] if literals else [(self._fresh(),), (-self.size,)]
            case Xor(_, parity):
                return self._xor(literals, parity)
            case AtMost(_, bound):
                clauses = cardinality.at_most(literals, bound, self._fresh)
                return clauses if len(set(map(abs, literals))) == len(literals) else _tidy(clauses)

    def _xor(self, variables: Literals, parity: int) -> Iterator[Literals]:
        """A long sum is a chain of short ones, each handing its value to the next."""
        start = 0
        carried: Literals = ()
        while len(carried) + len(variables) - start > _XOR_WIDTH:
            stop = start + _XOR_WIDTH - 1 - len(carried)
            link = self._fresh()
            yield from _short_xor((*carried, *variables[start:stop], link), 0)
            start, carried = stop, (link,)
        yield from _short_xor((*carried, *variables[start:]), parity)


def _short_xor(variables: Sequence[int], parity: int) -> Iterator[Literals]:
    """One clause against each assignment of the wrong parity."""
    for values in product((0, 1), repeat=len(variables)):
        if sum(values) % 2 != parity:
            yield tuple([-variable if value else variable for variable, value in zip(variables, values, strict=True)])


def _tidy(clauses: Iterable[Literals]) -> Iterator[Literals]:
    for clause in clauses:
        if not any(-literal in clause for literal in clause):
            yield tuple(dict.fromkeys(clause))
