"""Reads what an outside solver printed: the SAT and MaxSAT competition lines, MiniSat's file, a CP-SAT response."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from qsolve.encoders.model import Assignment
from qsolve.errors import InputError
from qsolve.formats.source import quoted

_STATUS = re.compile(r"(?:s\s+|status:\s*)?([A-Z_]+(?: FOUND)?)")
_VERDICTS = {
    **dict.fromkeys(("SATISFIABLE", "SAT", "OPTIMUM FOUND", "OPTIMAL", "FEASIBLE"), "solution"),
    **dict.fromkeys(("UNSATISFIABLE", "UNSAT", "INFEASIBLE"), "none"),
    **dict.fromkeys(("UNKNOWN", "INDET", "INDETERMINATE"), "unknown"),
}
# CaDiCaL gives up in a comment. A CP-SAT response as text leaves out the status UNKNOWN, since that is its default.
_UNDECIDED = re.compile(r"c\s+(?:s\s+)?(?:UNKNOWN|INDETERMINATE)|wall_time:\s*[0-9.e+-]+")
_LITERAL = re.compile(r"-?[0-9]{1,10}")


class Answer(NamedTuple):
    verdict: str  # "solution", "none" or "unknown"
    assignment: Assignment


def read_answer(lines: Iterable[tuple[int, str]], where: str, variables: int) -> Answer:
    """A line of none of the formats is a solver's log, and is passed over. Later values replace earlier ones."""
    verdict = None
    values: dict[int, bool] = {}
    bare = False  # MiniSat lists the literals after "SAT" with nothing before them
    for number, line in lines:
        first, *rest = line.split() or [""]
        if (status := _STATUS.fullmatch(line.strip())) and status[1] in _VERDICTS:
            verdict, bare = _VERDICTS[status[1]], first == "SAT"
        elif _UNDECIDED.fullmatch(line.strip()):
            verdict = verdict or "unknown"
        elif first == "solution:":
            for word in re.findall(r"[^\s,\[\]]+", " ".join(rest)):
                if word not in ("0", "1"):
                    raise InputError(f"{where}, line {number}: {quoted(word)} is not 0 or 1")
                values[len(values) + 1] = word == "1"
        elif first == "v" and len(rest) == 1 and len(rest[0]) >= variables and not rest[0].strip("01"):
            values = {variable: bit == "1" for variable, bit in enumerate(rest[0], 1)}
        elif first == "v" or (bare and _LITERAL.fullmatch(first)):
            for word in rest if first == "v" else (first, *rest):
                if not _LITERAL.fullmatch(word):
                    raise InputError(f"{where}, line {number}: {quoted(word)} is not a literal")
                values[abs(int(word))] = int(word) > 0
    values.pop(0, None)
    if max(values, default=0) > variables:
        raise InputError(
            f"{where}: sets variable {max(values)}, but the model has {variables}; is it another's answer?"
        )
    if values and verdict == "none":
        raise InputError(f"{where}: says that there is no solution, and gives one")
    if not values and verdict == "solution":
        raise InputError(f"{where}: says that there is a solution, but gives no values; have the solver print them")
    if not values and verdict is None:
        raise InputError(f"{where}: holds no solver's answer; expected a line such as 's SATISFIABLE'")
    return Answer(verdict if verdict and not values else "solution", frozenset(v for v in values if values[v]))
