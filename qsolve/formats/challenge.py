"""Writes the JSON of the qldpc-challenge board."""

from __future__ import annotations

import json
from collections.abc import Iterator

from qsolve.gf2 import Matrix


def write(hx: Matrix, hz: Matrix, k: int) -> Iterator[str]:
    """The code alone, in the board's layout."""
    yield json.dumps({"code_type": "CSS", "n": hx.width, "k": k, "checks": {"X": hx.supports(), "Z": hz.supports()}})
