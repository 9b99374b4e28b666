"""Trellis certificates that release 1.1 wrote. They must open in every later release, and are never written again."""

from pathlib import Path

import pytest

import qsolve

CERTIFICATES = Path(__file__).parent / "release-1.1" / "trellis"


@pytest.mark.parametrize(("name", "n", "d"), [("tables-css", 61, 9), ("tables-qubits", 25, 9), ("sweep", 1104, 3)])
def test_certificates_verify(name, n, d):
    result = qsolve.verify(CERTIFICATES / name)
    assert result.status == "valid", result.reason
    assert (result.n, result.k, result.lower, result.upper, result.proof) == (n, 1, d, d, "trellis")
