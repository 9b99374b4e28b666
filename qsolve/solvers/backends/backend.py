"""Solves a Boolean model with python-sat or CP-SAT, and refutes a CNF with an LRAT proof.

A SAT call first gets a few conflicts in this process, which settles a tiny formula in well under a millisecond.
Anything harder moves to a child process, which can be stopped at any moment.
"""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from threading import Event
from typing import BinaryIO, Self

from qsolve.budget import Budget
from qsolve.encoders.cardinality import Literals
from qsolve.encoders.cnf import Cnf, Lowering
from qsolve.encoders.cpsat import CpLowering
from qsolve.encoders.model import Assignment, Model
from qsolve.errors import InputError, OutOfTime, QsolveError
from qsolve.native.check import kernels
from qsolve.solvers.backends import cpsat_calls
from qsolve.solvers.backends.pysat_calls import CADICALS, NAMES, Answer, Session, takes_a_limit
from qsolve.solvers.backends.pysat_child import Child

DEFAULT_SAT_SOLVER = "cadical195"
TESTED_PYSAT = "1.9.dev24"

# What may run in this process, where it holds the GIL: a small fraction of a second.
_LOCAL_CONFLICTS = 1000
_LOCAL_CLAUSES = 100_000


def sat_solver_name(name: str | None, proof: bool = False) -> str:
    """The solver that a user's choice stands for."""
    chosen = DEFAULT_SAT_SOLVER if name is None else name.lower()
    if chosen not in NAMES:
        raise InputError(f"unknown SAT solver {name!r}; choose from {', '.join(sorted(NAMES))}")
    if proof and chosen not in CADICALS:
        raise InputError(f"the SAT solver {chosen} writes no LRAT proof; choose {' or '.join(CADICALS)}")
    return chosen


class Solver(ABC):
    """An incremental solver, to be used in a `with` block."""

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = (), budget: Budget | None = None) -> Assignment | None:
        """A solution of the model as it is now, with the assumed literals true; None if there is none.

        Raises OutOfTime, after which the solver can still be used. A `budget` replaces the solver's for this call.
        """

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_solver(model: Model, engine: str, budget: Budget, sat_solver: str | None = None) -> Solver:
    if engine == "sat":
        return _SatSolver(model, budget, sat_solver_name(sat_solver))
    if engine == "cpsat":
        return _CpSatSolver(model, budget)
    raise InputError(f"unknown engine {engine!r}; choose sat or cpsat")


class _SatSolver(Solver):
    def __init__(self, model: Model, budget: Budget, name: str) -> None:
        self._budget, self._name = budget, name
        self._lowering = Lowering(model)
        self._clauses: list[Literals] = []
        self._local = Session(name, budget.seed) if takes_a_limit(name) else None
        self._child: Child | None = None
        self._given = 0  # how many of the clauses the solver at work has

    def solve(self, assumptions: Sequence[int] = (), budget: Budget | None = None) -> Assignment | None:
        budget = budget or self._budget
        budget.check()
        self._clauses += self._lowering.new_clauses(budget)
        try:
            answer = self._answer(self._lowering.literals(assumptions), budget)
        except BaseException:
            self.close()
            raise
        return self._lowering.assignment(answer) if isinstance(answer, list) else None

    def _answer(self, assumptions: Literals, budget: Budget) -> Answer:
        if self._local and len(self._clauses) <= _LOCAL_CLAUSES:
            self._local.add(self._take_new())
            if (answer := self._local.solve(assumptions, _LOCAL_CONFLICTS)) is not None:
                return answer
        if self._name == "kissat404":  # it solves once, and ignores assumptions
            with closing(Child(self._name, budget.seed)) as child:
                return child.solve([*self._clauses, *zip(assumptions, strict=True)], (), budget, None)
        if not self._child:
            self.close()
            self._child = Child(self._name, budget.seed)
        return self._child.solve(self._take_new(), assumptions, budget, None)

    def _take_new(self) -> list[Literals]:
        given, self._given = self._given, len(self._clauses)
        return self._clauses[given:]

    def close(self) -> None:
        if solver := self._local or self._child:
            solver.close()
        self._local, self._child, self._given = None, None, 0


class _CpSatSolver(Solver):
    """CP-SAT keeps nothing between calls, so only the model is incremental."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._budget = budget
        self._lowering = CpLowering(model)

    def solve(self, assumptions: Sequence[int] = (), budget: Budget | None = None) -> Assignment | None:
        budget = budget or self._budget
        budget.check()
        self._lowering.update(budget)
        target = self._lowering.target
        if assumptions:  # CP-SAT's own assumptions would cost it threads and most of its presolve
            target = target.clone()
            target.add_bool_and(self._lowering.literals(assumptions))
        outcome = cpsat_calls.run(target, budget)
        if not outcome.finished:
            raise OutOfTime
        return outcome.assignment

    def close(self) -> None:
        """Nothing outlives a call."""


def refute(cnf: Cnf, stem: Path, budget: Budget, sat_solver: str | None = None) -> bool:
    """Write `stem`.cnf and `stem`.lrat if the formula has no solution; otherwise write nothing and return False."""
    return solve_cnf(cnf, stem, budget, sat_solver) is None


def solve_cnf(
    cnf: Cnf, stem: Path | None, budget: Budget, sat_solver: str | None = None, stop: Event | None = None
) -> Assignment | None:
    """A solution, or None, in which case a `stem` gets its two files, each whole. Raises OutOfTime, also on `stop`."""
    name = sat_solver_name(sat_solver, proof=stem is not None)
    budget.check()
    if stem is None:
        answer = _solve_once(cnf, name, None, budget, stop)
    else:
        _check_proof_output(name)
        with _draft(stem, ".lrat") as proof:
            answer = _solve_once(cnf, name, proof, budget, stop)
            if answer is False:
                proof.close()
                with _draft(stem, ".cnf") as formula:
                    formula.write(cnf.dimacs())
                    formula.close()
                    os.replace(formula.name, f"{stem}.cnf")
                os.replace(proof.name, f"{stem}.lrat")
    return frozenset(answer) if isinstance(answer, list) else None


@cache
def _check_proof_output(name: str) -> None:
    """LRAT comes through private calls of python-sat, which any release may change. A tiny formula tries them.

    What they write needs no test here, since every proof goes to the checker.
    """
    cnf = Cnf(3, ((1, 2, -3), (1, -2, -3), (-1, 2, -3), (-1, -2, -3), (3,)))
    try:
        with open(os.devnull, "w+b") as nowhere, closing(Session(name, 0, nowhere.fileno())) as session:
            session.add(cnf.clauses)
            refuted = session.solve((), _LOCAL_CONFLICTS if takes_a_limit(name) else None) is False
    except Exception:  # any change of a name, a signature or a type
        refuted = False
    if not refuted:
        from importlib.metadata import version

        raise QsolveError(
            f"python-sat {version('python-sat')} cannot write an LRAT proof with {name} as qsolve asks it to; "
            f"install python-sat=={TESTED_PYSAT}, or choose another --proof"
        )


def _solve_once(cnf: Cnf, name: str, proof: BinaryIO | None, budget: Budget, stop: Event | None) -> Answer:
    answer = None
    if takes_a_limit(name) and len(cnf.clauses) <= _LOCAL_CLAUSES:
        with closing(Session(name, budget.seed, proof.fileno() if proof else None)) as session:
            session.add(cnf.clauses)
            answer = session.solve((), _LOCAL_CONFLICTS)
        # The solver hides failed writes. If its proof is not whole, the child's attempt will meet the error itself.
        if proof and answer is False and kernels.check_lrat([(cnf.packed(), proof.fileno())], 1):
            answer = None
        if proof and answer is None:
            os.lseek(proof.fileno(), 0, os.SEEK_SET)
            os.ftruncate(proof.fileno(), 0)
    if answer is None:
        with closing(Child(name, budget.seed, proof)) as child:
            answer = child.solve(cnf.clauses, (), budget, stop)
    return answer


@contextmanager
def _draft(stem: Path, suffix: str) -> Iterator[BinaryIO]:
    """A hidden file beside the stem, removed unless it was renamed. Its name is fixed, so a restart reuses it."""
    path = stem.with_name(f".{stem.name}{suffix}.draft")
    try:
        with path.open("w+b") as file:  # the library reopens it as "w+", and crashes if that is not allowed
            yield file
    except OSError as error:
        error.filename = error.filename or f"{stem}{suffix}"
        raise
    finally:
        path.unlink(missing_ok=True)
