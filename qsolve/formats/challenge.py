"""JSON: the qldpc-challenge layout, or an object with `stabilizers`, as the searches print it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any

from qsolve.codes import pauli
from qsolve.errors import InputError
from qsolve.formats import paulis
from qsolve.formats.record import Claim, Options, Record
from qsolve.formats.source import quoted
from qsolve.gf2 import Matrix
from qsolve.limits import check_qubits, check_shape

MAX_DEPTH = 64

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.?)*+"?|([][{}])', re.DOTALL)
_STEP = {"[": 1, "{": 1, "]": -1, "}": -1, "": 0}


def read(text: str, where: str, options: Options) -> Record:
    document = _parse(text, where)
    if "checks" in document:
        record = _css(document, where)
    elif isinstance(strings := document.get("stabilizers"), list) and all(isinstance(s, str) for s in strings):
        record = paulis.from_strings(strings, where, options, _whole(document.get("n")))
    else:
        raise InputError(f"{where}: expected 'n' and 'checks' with 'X' and 'Z', or 'stabilizers' as Pauli strings")
    distance = document.get("distance", document.get("d"))
    d = distance.get("d") if isinstance(distance, dict) else distance
    claims = [Claim("the file", _whole(document.get("n")), _whole(document.get("k")), _whole(d))]
    if isinstance(name := document.get("name"), str) and (named := Claim.within(name, "its name")):
        claims.append(named)
    return replace(record, claims=tuple(claims))


def write(hx: Matrix, hz: Matrix, k: int) -> Iterator[str]:
    yield json.dumps({"code_type": "CSS", "n": hx.width, "k": k, "checks": {"X": hx.supports(), "Z": hz.supports()}})


def _parse(text: str, where: str) -> dict[str, Any]:
    def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            key = key.strip().lower()
            if found.setdefault(key, value) is not value and key in ("n", "checks", "x", "z", "stabilizers"):
                raise InputError(f"{where}: the key {key!r} occurs twice")
        return found

    if max(accumulate(map(_STEP.__getitem__, _STRING_OR_BRACKET.findall(text))), default=0) > MAX_DEPTH:
        raise InputError(f"{where}: JSON nested deeper than the limit of {MAX_DEPTH}")
    try:
        document: dict[str, Any] = json.loads(text, object_pairs_hook=fields)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{where}, line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except ValueError:
        raise InputError(f"{where}: a number has too many digits") from None
    return document


def _css(document: dict[str, Any], where: str) -> Record:
    n, checks = _whole(document.get("n")), document["checks"]
    if n is None or n < 1:
        raise InputError(f"{where}: 'n' must be the number of qubits, at least 1")
    check_qubits(n, where)
    if not isinstance(checks, dict) or set(checks) != {"x", "z"}:
        raise InputError(f"{where}: 'checks' must hold 'X' and 'Z' and nothing else")
    hx, hz = (_supports(checks[side.lower()], n, where, f"checks.{side}") for side in "XZ")
    record = Record.css(where, hx, hz)

    witnesses, notes = [], []
    distance = document.get("distance")
    for side in "XZ":
        entry = distance.get(side.lower()) if isinstance(distance, dict) else None
        found = 0
        if isinstance(entry, dict) and entry.get("witness"):
            try:
                found = _support(entry["witness"], n, f"{where}: distance.{side}.witness")
            except InputError as error:
                notes.append(f"{error}; the witness is ignored")
        witnesses.append(Matrix((found,) if found else (), n))
    return replace(record, logicals=pauli.css_generators(*witnesses), notes=tuple(notes))


def _supports(rows: Any, n: int, where: str, key: str) -> Matrix:
    if not isinstance(rows, list):
        raise InputError(f"{where}: {key} must be a list of lists of qubits")
    check_shape(len(rows), 2 * n, where)
    return Matrix.of((_support(row, n, f"{where}: {key}[{i}]") for i, row in enumerate(rows)), n)


def _support(qubits: Any, n: int, place: str) -> int:
    if not isinstance(qubits, list):
        raise InputError(f"{place} must be a list of qubits")
    row = 0
    for item in qubits:
        qubit = item if type(item) is int else _whole(item)
        if qubit is None or not 0 <= qubit < n:
            raise InputError(f"{place} holds {quoted(json.dumps(item))[1:-1]}, but the qubits are 0 to {n - 1}")
        if row >> qubit & 1:
            raise InputError(f"{place} lists qubit {qubit} twice")
        row |= 1 << qubit
    return row


def _whole(value: Any) -> int | None:
    if type(value) is int or (type(value) is float and value.is_integer()):
        return int(value)
    return None
