"""Detector error models, read as sparse columns and written from them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from qsolve.codes.code import FaultModel
from qsolve.errors import InputError
from qsolve.formats.record import warn
from qsolve.formats.stim.layout import model_layout
from qsolve.formats.stim.syntax import MAX_DEPTH, MAX_WORDS, PIECE, parse, slices, too_deep, unrolled_size
from qsolve.limits import MAX_DETECTORS, MAX_FAULTS
from qsolve.native.linear import error_model
from qsolve.sparse import Sparse


class Unrolled(NamedTuple):
    """Column j is the j-th `error` line of the flattened model."""

    columns: Sparse
    detectors: int
    impossible: int  # errors of probability 0, which keep their places and flip nothing
    periods: tuple[int, ...]  # the shift of the detectors in one pass of each repeat block
    outline: str  # the model without its errors


def read_model(text: str, where: str) -> FaultModel:
    if len(text) <= PIECE:  # stim writes out no loop of a model, so its time goes with the length of the text
        return _fault_model(_read(text, where), where)
    from qsolve.formats.child import in_child

    return _fault_model(in_child(_read, text, where), where)


def from_model(model: Any, where: str) -> FaultModel:
    return _fault_model(unroll("\n".join(map(str, slices(model))), where), where)


def _read(text: str, where: str) -> Unrolled:
    unrolled_size(text, where)
    return unroll(str(parse("DetectorErrorModel", text, where)), where)


def _fault_model(model: Unrolled, where: str) -> FaultModel:
    if model.columns.height == model.detectors:
        raise InputError(f"{where}: the model has no observable: no line names a target such as L0")
    if model.impossible == model.columns.width:
        raise no_noise(where, "no error line has a probability above 0")
    if model.impossible:
        warn(f"{where}: {model.impossible} error line(s) have probability 0 and are not counted as faults")
    layout = partial(model_layout, model.outline, model.detectors, model.periods)
    return FaultModel(model.columns, model.detectors, layout=layout, placeholders=True)


def unroll(text: str, where: str) -> Unrolled:
    """From a model as stim prints it. Its size is known, and tested, before any block is written out."""
    try:
        model = error_model(text, MAX_DEPTH)
    except OverflowError:
        raise too_deep(where) from None
    if model.faults > MAX_FAULTS:
        raise InputError(f"{where}: {model.faults:,} faults are over the limit of {MAX_FAULTS:,}; use fewer rounds")
    check_rows(model.detectors + model.observables, where)
    if model.ones > MAX_WORDS:
        raise InputError(f"{where}: the faults' {model.ones:,} targets are over the limit of {MAX_WORDS:,}")
    return Unrolled(Sparse(*model.columns()), model.detectors, model.impossible, tuple(model.periods), model.outline)


def check_rows(rows: int, where: str) -> None:
    if rows > MAX_DETECTORS:
        raise InputError(f"{where}: too large: its detectors and observables run past the limit of {MAX_DETECTORS:,}")


def no_noise(where: str, advice: str) -> InputError:
    return InputError(f"{where}: there is no noise that flips a detector or an observable; {advice}")


def target_names(rows: list[int], detectors: int) -> str:
    return " ".join([f"D{row}" if row < detectors else f"L{row - detectors}" for row in rows])


def write(model: FaultModel) -> Iterator[str]:
    if model.exclusive is not None:
        warn(
            "a .dem file cannot say that the cases of a noise channel exclude each other, so its distance may be lower"
        )
    yield "# The probabilities are placeholders: the distance does not depend on them."
    for rows in model.columns:
        yield f"error(0.001) {target_names(rows, model.detectors)}".rstrip()
    if model.detectors:
        yield f"detector D{model.detectors - 1}"
    if model.observable_count:
        yield f"logical_observable L{model.observable_count - 1}"
