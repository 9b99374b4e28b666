"""Write a question as a model for an outside solver, with the map that `decode` reads."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import dataclass
from typing import Any

from qsolve.budget import Budget
from qsolve.certificates.fields import LARGEST
from qsolve.encoders.cnf import Cnf, lower
from qsolve.encoders.cpsat import CpLowering
from qsolve.encoders.wcnf import wcnf
from qsolve.errors import InputError
from qsolve.formats.output import whole_file
from qsolve.problems.searches.bicycles import DEFAULT_WEIGHT, Bicycles
from qsolve.problems.searches.g_vectors import GVectors
from qsolve.problems.searches.matching import MatchingProblem
from qsolve.tasks.load import load, load_matrix
from qsolve.tasks.questions import (
    QUESTIONS,
    BicycleQuestion,
    DistanceQuestion,
    Export,
    GQuestion,
    MatchingQuestion,
    Question,
)
from qsolve.tasks.result import Result

FORMATS = ("cnf", "wcnf", "cpsat")
MAP_FORMAT = 1
MAP_SUFFIX = ".map.json"
PARTIAL = "holds only the constraints found so far, so a solution is only a candidate"

_SUFFIXES = {".cnf": "cnf", ".dimacs": "cnf", ".wcnf": "wcnf", ".pbtxt": "cpsat"}
_SAMPLING_SECONDS = 5


@dataclass(frozen=True, kw_only=True)
class EncodeResult(Result):
    """`status` is "encoded". If `complete` is false, the model holds only the constraints found so far."""

    problem: str
    format: str
    path: str
    map: str
    variables: int
    constraints: int
    complete: bool


def encode(
    problem: str,
    source: Any,
    output: str | os.PathLike[str],
    *,
    distance: int | None = None,
    format: str | None = None,
    plain: bool = False,
    shape: str | None = None,
    degenerate: bool = False,
    weight: int | None = None,
) -> EncodeResult:
    """Write a model to `output`, and its map to `output` + ".map.json".

    problem: "distance", "find-permutation", "find-g" or "find-bicycle".
    source: for these in turn, anything that `load` takes, a matrix, the length n, and (l, m, k).
    distance: the distance to prove or to reach. A distance model has a solution exactly when the code falls short
        of it; without one, it asks for a lightest logical operator.
    format: "cnf", "wcnf" (distance only) or "cpsat"; by default the suffix .cnf, .wcnf or .pbtxt decides.
    plain: encode a distance with no reduction.
    shape: of the permutation: "any" (the default), "block" or "affine".
    degenerate: let the permutation give a degenerate code.
    weight: of the checks of a bicycle code; 6 by default.
    """
    if problem not in QUESTIONS:
        raise InputError(f"unknown problem {problem!r}; choose from {', '.join(QUESTIONS)}")
    if distance is not None and not (isinstance(distance, int) and 1 <= distance <= LARGEST):
        raise InputError(f"the distance must be a whole number from 1 to {LARGEST}, not {distance!r}")
    if (plain and problem != "distance") or (shape and problem != "find-permutation"):
        raise InputError("plain goes only with distance, and shape only with find-permutation")
    if degenerate and problem != "find-permutation":
        raise InputError("degenerate goes only with find-permutation")
    if weight is not None and problem != "find-bicycle":
        raise InputError("weight goes only with find-bicycle")
    path = os.fspath(output)
    format = choose_format(problem, path, format)
    question: Question
    if problem == "distance":
        if format == "cnf" and distance is None:
            raise InputError("a CNF has no objective; give --at-least D, or write wcnf or cpsat to minimise the weight")
        code = load(source)
        question = DistanceQuestion(code, distance, plain, code.hints.permutations)
    elif problem == "find-permutation":
        matching = MatchingProblem(load_matrix(source), distance or 1, shape or "any", degenerate)
        question = MatchingQuestion.start(matching)
    elif problem == "find-bicycle":
        numbers = (*source, DEFAULT_WEIGHT if weight is None else weight) if isinstance(source, tuple | list) else ()
        if distance is None or [type(number) for number in numbers] != [int] * 4:
            raise InputError("find-bicycle needs (l, m, k) as whole numbers, and a distance")
        question = BicycleQuestion.start(Bicycles(*numbers), distance, Budget.start(_SAMPLING_SECONDS, 1))
    elif distance is None or not isinstance(source, int):
        raise InputError("find-g needs the length n as a whole number, and a distance")
    else:
        question = GQuestion.start(GVectors(source), distance, Budget.start(_SAMPLING_SECONDS, 1))
    return write_model(question, path, format)


def choose_format(problem: str, path: str, format: str | None) -> str:
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"{path}: a model must go to a file, since its map is written beside it")
    format = format or _SUFFIXES.get(os.path.splitext(path)[1].lower())
    if format not in FORMATS:
        raise InputError(f"{path}: end the name in .cnf, .wcnf or .pbtxt, or give a format: {', '.join(FORMATS)}")
    if format == "wcnf" and problem != "distance":
        raise InputError(f"{path}: {problem} has nothing to minimise, so it cannot be written as wcnf")
    return format


def write_model(question: Question, path: str, format: str) -> EncodeResult:
    export = question.export()
    body, variables, constraints, cnf = _lowered(export, format)
    remarks = [f"qsolve {question.name}; `qsolve decode` reads an answer with this file's {MAP_SUFFIX}"]
    remarks += [] if export.complete else [f"this model {PARTIAL}"]
    header = "".join(f"{'#' if format == 'cpsat' else 'c'} {remark}\n" for remark in remarks)
    fields = {
        "format": MAP_FORMAT,
        "problem": question.name,
        "model": format,
        "complete": export.complete,
        "size": variables,
        "sha256": cnf and fingerprint(cnf),
        **question.to_json(),
        "variables": export.names,
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in fields.items())
    with whole_file(path + MAP_SUFFIX) as map_file, whole_file(path) as model_file:
        map_file.write(("{\n" + ",\n".join(lines) + "\n}\n").encode())
        map_file.flush()  # so that a full disk replaces neither file
        model_file.write(header.encode() + body)
    return EncodeResult(
        status="encoded",
        problem=question.name,
        format=format,
        path=path,
        map=path + MAP_SUFFIX,
        variables=variables,
        constraints=constraints,
        complete=export.complete,
    )


def fingerprint(cnf: Cnf) -> str:
    return hashlib.sha256(cnf.dimacs()).hexdigest()


def _lowered(export: Export, format: str) -> tuple[bytes, int, int, Cnf | None]:
    """The file's body, its numbers of variables and constraints, and the formula if that is all of it."""
    if format == "cpsat":
        lowering = CpLowering(export.model)
        lowering.update(Budget())
        if export.objective:
            lowering.minimise(export.objective)
        return str(lowering.target.proto).encode(), export.model.size, len(export.model.constraints), None
    cnf = lower(export.model)
    if format == "wcnf":
        return wcnf(cnf, export.objective), cnf.variables, len(cnf.clauses) + len(export.objective), None
    return cnf.dimacs(), cnf.variables, len(cnf.clauses), cnf
