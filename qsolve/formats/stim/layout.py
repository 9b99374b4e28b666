"""Where a model's detectors lie in space and time, worked out only if a reduction asks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qsolve.codes.code import Layout
from qsolve.formats.stim.child import in_child
from qsolve.formats.stim.syntax import library

QUICK_DETECTORS = 200_000  # stim lists this many in a few tenths of a second


def model_layout(outline: str, detectors: int, periods: tuple[int, ...]) -> Layout:
    """From a model without its errors."""
    quick = detectors <= QUICK_DETECTORS
    coordinates = _coordinates(outline, detectors) if quick else in_child(_coordinates, outline, detectors)
    return Layout(coordinates, tuple(dict.fromkeys(filter(None, periods))))


def _coordinates(outline: str, detectors: int) -> list[tuple[float, ...]]:
    found = library().DetectorErrorModel(outline).get_detector_coordinates()
    return [tuple(found.get(detector, ())) for detector in range(detectors)]


def circuit_periods(circuit: Any) -> Iterator[int]:
    """The detectors in one pass of each REPEAT block. stim's model leaves short blocks written out."""
    for instruction in circuit:
        if instruction.name == "REPEAT":
            body = instruction.body_copy()
            yield body.num_detectors
            yield from circuit_periods(body)
