"""The one call into CP-SAT's solver, with its workarounds."""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from threading import Event
from typing import Any

from qsolve.budget import Budget
from qsolve.encoders.model import Assignment
from qsolve.errors import QsolveError

_SUBSOLVERS = ("core", "no_lp", "quick_restart_no_lp")  # one for each thread, in this order


@dataclass(frozen=True)
class Outcome:
    finished: bool  # the assignment is optimal, or there is none
    assignment: Assignment | None
    bound: int  # no assignment has a smaller objective


def run(target: Any, budget: Budget, patience: float = math.inf) -> Outcome:
    """Solve a CpModel until the deadline, or until `patience` seconds have passed and some solution is known."""
    from ortools.sat.python import cp_model

    solved = Event()

    class Watch(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            solved.set()

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = budget.threads
    solver.parameters.random_seed = budget.seed
    solver.parameters.max_time_in_seconds = budget.left
    if target.has_objective():  # parities have no useful linear relaxation, so only cores raise the bound
        solver.parameters.linearization_level = 0
        solver.parameters.optimize_with_core = budget.threads == 1
        solver.parameters.subsolvers.extend(_SUBSOLVERS)
        solver.parameters.num_full_subsolvers = min(budget.threads, len(_SUBSOLVERS))
    # Its own handler would turn Ctrl-C into UNKNOWN. Python's runs only between bytecodes, hence the second thread.
    solver.parameters.catch_sigint_signal = False
    started = time.monotonic()
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(solver.solve, target, Watch() if patience < math.inf else None)
        try:
            while not wait([future], 0.05).done and budget.left:
                if solved.is_set() and time.monotonic() - started >= patience:
                    break
        finally:
            while not future.done():
                solver.stop_search()  # does nothing before the search has begun, so it is repeated
                wait([future], 0.02)
    status = future.result()
    if status == cp_model.MODEL_INVALID:
        raise QsolveError(f"CP-SAT refused the model: {solver.response_proto.solution_info}")
    assignment = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        assignment = frozenset(index + 1 for index, value in enumerate(solver.response_proto.solution) if value)
    bound = solver.best_objective_bound
    finished = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return Outcome(finished, assignment, math.ceil(bound - 1e-6) if math.isfinite(bound) else 0)
