"""A circuit's fault model: one column for each effect that a case of its noise can have."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from qsolve.codes.code import FaultModel
from qsolve.errors import InputError
from qsolve.formats.record import warn
from qsolve.formats.stim.layout import model_layout
from qsolve.formats.stim.lines import Line, lines_of, printed, text_of
from qsolve.formats.stim.models import check_rows, no_noise, unroll
from qsolve.formats.stim.noise import is_noise, sized
from qsolve.formats.stim.stoppable import stoppable
from qsolve.formats.stim.syntax import cause, library, parse
from qsolve.limits import MAX_COLUMNS


def read_circuit(text: str, where: str, noise: str | None = None) -> FaultModel:
    model, notes = stoppable(_read, text, where, noise)
    for note in notes:
        warn(f"{where}: {note}")
    return model


def from_circuit(circuit: Any, where: str, noise: str | None = None) -> FaultModel:
    return read_circuit(printed(circuit), where, noise)


def error_model_text(lines: Iterable[Line], where: str) -> str:
    """stim's model of a circuit with sized noise. It takes the cases of a channel to be independent errors."""
    try:
        return str(library().Circuit(text_of(lines)).detector_error_model(approximate_disjoint_errors=True))
    except (ValueError, IndexError) as error:
        raise InputError(f"{where}: {cause(error)}") from None


def _read(text: str, where: str, noise: str | None) -> tuple[FaultModel, list[str]]:
    """The model, and the warnings to give."""
    circuit = parse("Circuit", text, where)
    if not circuit.num_observables:
        raise InputError(f"{where}: the circuit has no observable; mark one with OBSERVABLE_INCLUDE")
    if circuit.num_qubits > MAX_COLUMNS:
        raise InputError(f"{where}: qubit {circuit.num_qubits - 1} is beyond the limit of {MAX_COLUMNS:,}")
    check_rows(circuit.num_detectors + circuit.num_observables, where)
    text = printed(circuit)
    lines, notes = lines_of(text), []
    if noise:
        from qsolve.formats.stim.uniform import with_uniform_noise

        if any(is_noise(line) and line.arguments.strip("0., ") for line in lines):
            notes.append("the circuit has noise of its own, which is kept beside that of --noise")
        lines = with_uniform_noise(lines)
        text = text_of(lines)

    items = list(sized(lines, where))
    found = unroll(error_model_text((line for item in items for line in item.lines), where), where)
    if not found.columns.width:
        raise no_noise(where, "add noise channels such as DEPOLARIZE1, or give --noise uniform")
    layout = partial(model_layout, found.outline, found.detectors, found.periods, text)
    model = FaultModel(found.columns, found.detectors, circuit=text, layout=layout, placeholders=True)
    if any(item.role == "exclusive" for item in items):
        from qsolve.formats.stim.exclusive import with_exclusive_cases

        model, dropped = with_exclusive_cases(model, items, where)
        if dropped:
            notes.append(
                f"{dropped} fault(s) are always detected, and are not counted: each flips a detector, such as a "
                "herald's, that only other cases of its own channel flip, and those cannot happen with it"
            )
    return model, notes
