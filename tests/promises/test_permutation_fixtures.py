"""Certificates of find-permutation that release 1.1 wrote. They are never edited or written again."""

from pathlib import Path

import pytest

import qsolve

CERTIFICATES = Path(__file__).parent / "release-1.1" / "permutations"

# folder: the distance of its code, and the end of its statement
EXPECTED = {
    "reed-muller": (None, "gives a code with d >= 7"),
    "lp": (None, "gives a pure code with d >= 4"),
    "codeword": (None, "gives a pure code with d >= 2"),
    "pure-best": (3, "pure to distance 2, and no permutation of any shape gives a pure code with d >= 3"),
    "degenerate-best": (2, "gives a code, and no permutation of any shape gives a code with d >= 3"),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_certificates_verify(name):
    result, (lower, ending) = qsolve.verify(CERTIFICATES / name), EXPECTED[name]
    assert result.status == "valid", result.reason
    assert result.lower == lower and result.statement.endswith(ending)
