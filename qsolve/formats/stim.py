"""stim's circuits and detector error models. stim parses them; their size is bounded before it sees them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from qsolve.codes.code import FaultModel
from qsolve.errors import InputError, import_extra
from qsolve.formats.record import warn
from qsolve.gf2 import Matrix
from qsolve.limits import MAX_COLUMNS, check_shape

MAX_DEPTH = 32
MAX_CIRCUIT_WORDS = 5_000_000  # instructions and targets, with every loop written out
MAX_MODEL_WORDS = 20_000_000

_TAG_OR_COMMENT = re.compile(r"#.*|\[[^\]\n]*\]?")
_BRACE = re.compile("([{}])")
_ERROR = re.compile(r"^error(?:\[[^\]\n]*\])?\(([^)]*)\)(.*)", re.MULTILINE)


def read_circuit(text: str, where: str) -> FaultModel:
    _check_expansion(text, where, MAX_CIRCUIT_WORDS)
    return _from_circuit(_parse("Circuit", text, where), text, where)


def read_model(text: str, where: str) -> FaultModel:
    _check_expansion(text, where, MAX_MODEL_WORDS)
    return _faults(_parse("DetectorErrorModel", text, where), where, None)


def from_circuit(circuit: Any, where: str) -> FaultModel:
    text = str(circuit)
    _check_expansion(text, where, MAX_CIRCUIT_WORDS)
    return _from_circuit(circuit, text, where)


def from_model(model: Any, where: str, circuit: str | None = None) -> FaultModel:
    _check_expansion(str(model), where, MAX_MODEL_WORDS)
    return _faults(model, where, circuit)


def write(model: FaultModel) -> Iterator[str]:
    yield "# The probabilities are placeholders: the distance does not depend on them."
    for detectors, observables in zip(model.checks.T.supports(), model.observables.T.supports(), strict=True):
        yield " ".join(["error(0.001)", *(f"D{i}" for i in detectors), *(f"L{i}" for i in observables)])
    if len(model.checks):
        yield f"detector D{len(model.checks) - 1}"
    if len(model.observables):
        yield f"logical_observable L{len(model.observables) - 1}"


def locate(model: FaultModel, faults: Iterable[int]) -> list[str]:
    """For each fault, one place in the circuit where it can happen. Empty if the model came from no circuit."""
    if model.circuit is None:
        return []
    stim = import_extra("stim", "stim")
    effects = [
        frozenset(
            f"{letter}{i}"
            for letter, matrix in (("D", model.checks), ("L", model.observables))
            for i, row in enumerate(matrix)
            if row & bit
        )
        for bit in (1 << fault for fault in faults)
    ]
    wanted = stim.DetectorErrorModel("\n".join(f"error(1) {' '.join(effect)}" for effect in effects))
    explained = stim.Circuit(model.circuit).explain_detector_error_model_errors(
        dem_filter=wanted, reduce_to_one_representative_error=True
    )
    places = {
        frozenset(str(term.dem_target) for term in error.dem_error_terms): _describe(error.circuit_error_locations[0])
        for error in explained
        if error.circuit_error_locations
    }
    return [places.get(effect, "no single place in the circuit") for effect in effects]


def _describe(location: Any) -> str:
    targets = [term.gate_target for term in location.flipped_pauli_product]
    effects = ["*".join(f"{target.pauli_type}{target.value}" for target in targets)] if targets else []
    measurement = location.flipped_measurement
    if measurement is not None:
        effects.append(f"flip of measurement {measurement.record_index}")
    # An instruction's frame has the iteration of the block it stands in; stim counts both from 0.
    outer, *inner = location.stack_frames
    path = [f"instruction {outer.instruction_offset + 1}"]
    path += [f"pass {frame.iteration_index + 1}, instruction {frame.instruction_offset + 1}" for frame in inner]
    gate = location.instruction_targets.gate
    return f"{' and '.join(effects)} from {gate} after {location.tick_offset} TICKs ({', '.join(path)})"


def _check_expansion(text: str, where: str, limit: int) -> None:
    """Refuse loops that nest too deep or unroll too far, without unrolling them."""
    if "\0" in text:  # stim would stop reading there, and say nothing
        raise InputError(f"{where}, line {text.count(chr(10), 0, text.index(chr(0))) + 1}: a NUL character")
    passes, words = [1], 0
    last = ""
    for piece in _BRACE.split(_TAG_OR_COMMENT.sub("", text)):
        if piece == "{":
            count = (last.lstrip("0") or "0") if last.isascii() and last.isdigit() else "1"
            passes.append(passes[-1] * int(count[:30]))
            words += passes[-1]
            if len(passes) > MAX_DEPTH + 1:
                raise InputError(f"{where}: repeat blocks nest deeper than the limit of {MAX_DEPTH}")
        elif piece == "}":
            passes = passes[:-1] or [1]
        else:
            found = piece.split(None, limit)
            words += passes[-1] * (len(found) + piece.count("*"))
            last = found[-1] if found else ""
        if words > limit:
            raise InputError(
                f"{where}: with every repeat block written out, this is over the limit of {limit:,} "
                "instructions and targets; use fewer rounds"
            )


def _parse(kind: str, text: str, where: str) -> Any:
    parser = getattr(import_extra("stim", "stim"), kind)
    try:
        return parser(text)
    except (ValueError, IndexError) as error:
        cause = _cause(error)
    for number, line in enumerate(text.split("\n"), 1):  # stim does not say where
        try:
            if "{" not in line and "}" not in line:
                parser(line + "\n")
        except (ValueError, IndexError) as error:
            raise InputError(f"{where}, line {number}: {_cause(error)}") from None
    raise InputError(f"{where}: {cause}")


def _cause(error: Exception) -> str:
    if isinstance(error, UnicodeError):
        return "a character that stim does not accept"
    return str(error).strip().partition("\n")[0][:200]


def _from_circuit(circuit: Any, text: str, where: str) -> FaultModel:
    if not circuit.num_observables:
        raise InputError(f"{where}: the circuit has no observable; mark one with OBSERVABLE_INCLUDE")
    if circuit.num_qubits > MAX_COLUMNS:
        raise InputError(f"{where}: qubit {circuit.num_qubits - 1} is beyond the limit of {MAX_COLUMNS:,}")
    check_shape(circuit.num_detectors + circuit.num_observables, 1, where)
    try:
        try:
            model = circuit.detector_error_model()
        except ValueError as error:
            if "approximate_disjoint_errors" not in str(error):
                raise
            model = circuit.detector_error_model(approximate_disjoint_errors=True)
            warn(
                f"{where}: the exclusive cases of a noise channel are counted as separate faults, as by stim's "
                "approximate_disjoint_errors; a witness that uses two cases of one channel cannot happen"
            )
    except (ValueError, IndexError) as error:
        cause = _cause(error)
        if "non-deterministic" in cause:
            names = ", ".join(list(dict.fromkeys(re.findall(r"^ +([DL][0-9]+)", str(error), re.MULTILINE)))[:6])
            cause = f"{cause.rstrip('.')} ({names}): they must have fixed values when there is no noise"
        raise InputError(f"{where}: {cause}") from None
    faults = from_model(model, where, text)
    if lossy := next((channel for channel in _channels(circuit) if _loses_a_case(*channel)), None):
        warn(
            f"{where}: stim's error model leaves out a case of {lossy[0]}({', '.join(map(str, lossy[1]))}), so the "
            "circuit's distance may be lower than the model's; give each case a probability such as 0.001"
        )
    return faults


def _channels(circuit: Any) -> dict[tuple[str, tuple[float, ...]], None]:
    """The distinct noise channels that stim rewrites as independent errors."""
    found: dict[tuple[str, tuple[float, ...]], None] = {}
    for item in circuit:
        if item.name == "REPEAT":
            found |= _channels(item.body_copy())
        elif item.name in ("DEPOLARIZE1", "DEPOLARIZE2", "PAULI_CHANNEL_1"):
            found[item.name, tuple(item.gate_args_copy())] = None
    return found


def _loses_a_case(name: str, probabilities: tuple[float, ...]) -> bool:
    """Rewriting rounds a very rare case away, and drops one that is only as likely as the other two coinciding."""
    qubits = "0 1" if name == "DEPOLARIZE2" else "0"
    bell = "MPP Z0*Z2 X0*X2 Z1*Z3 X1*X3\n"
    detectors = "".join(f"DETECTOR rec[-{i}] rec[-{i + 4}]\n" for i in (4, 3, 2, 1))
    probe = f"{bell}{name}({', '.join(map(repr, probabilities))}) {qubits}\n{bell}{detectors}"
    model = import_extra("stim", "stim").Circuit(probe).detector_error_model(approximate_disjoint_errors=True)
    kept = {targets.strip() for _, targets in _ERROR.findall(str(model))}
    if name == "PAULI_CHANNEL_1":
        return any(p and case not in kept for p, case in zip(probabilities, ("D0", "D0 D1", "D1"), strict=True))
    return any(probabilities) and not kept


def _faults(model: Any, where: str, circuit: str | None) -> FaultModel:
    """Column j is the j-th `error` line of the flattened model."""
    detectors, observables = model.num_detectors, model.num_observables
    if not observables:
        raise InputError(f"{where}: the model has no observable: no line names a target such as L0")
    check_shape(detectors + observables, max(1, model.num_errors), where)
    errors = _ERROR.findall(str(model.flattened()))  # ten times faster than asking stim for each target
    rows: defaultdict[str, bytearray] = defaultdict(lambda: bytearray(len(errors) // 8 + 1))
    impossible = 0
    for j, (probability, targets) in enumerate(errors):
        if probability in ("0", "-0"):  # it keeps its place in the numbering, and flips nothing
            impossible += 1
            continue
        byte, bit = j >> 3, 1 << (j & 7)
        for target in targets.split():
            rows[target][byte] ^= bit
    if impossible == len(errors):
        cause = "add noise channels such as DEPOLARIZE1" if circuit else "no error line has a probability above 0"
        raise InputError(f"{where}: there is no noise that flips a detector or an observable; {cause}")
    if impossible:
        warn(f"{where}: {impossible} error line(s) have probability 0 and are not counted as faults")
    rows.pop("^", None)
    checks, logicals = (
        Matrix.of((int.from_bytes(rows.pop(f"{letter}{i}", b""), "little") for i in range(count)), len(errors))
        for letter, count in (("D", detectors), ("L", observables))
    )
    if rows:
        raise InputError(f"{where}: shift_detectors moves a detector out of range")
    return FaultModel(FaultModel.of(checks, logicals).columns, detectors, circuit=circuit)
