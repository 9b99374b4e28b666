"""Files that format 1 wrote. They must open in every later release, so they are never edited or written again."""

from pathlib import Path

import differential
import pytest

import qsolve

CERTIFICATES = Path(__file__).parent / "format1" / "certificates"

# folder: n, k, lower, upper, evidence, proof
EXPECTED = {
    "lrat-css": (7, 1, 3, 3, "certificate", "lrat"),
    "lrat-plain": (5, 1, 3, 3, "certificate", "lrat"),
    "lrat-cubes": (13, 1, 5, 5, "certificate", "lrat"),
    "tree-lemmas": (144, 12, 12, 12, "certificate", "tree"),
    "tree-qubits": (13, 1, 5, 5, "certificate", "tree"),
    "tree-subsystem": (12, 1, 3, 3, "certificate", "tree"),
    "infoset-qubits": (29, 1, 11, 11, "certificate", "infoset"),
    "infoset-classical": (23, 12, 7, 7, "certificate", "infoset"),
    "paths-circuit": (13, 1, 3, 3, "certificate", "paths"),
    "permutation-found": (8, 3, 3, 3, "certificate", "lrat"),
    "permutation-none": (None, None, None, None, "certificate", "lrat"),
    "permutation-theorem": (128, 91, 6, None, "theorem", None),
    "g-best": (7, 1, 3, 3, "certificate", "lrat"),
}


def test_every_fixture_is_listed():
    assert {folder.name for folder in CERTIFICATES.iterdir()} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_certificates_verify(name):
    result = qsolve.verify(CERTIFICATES / name)
    assert result.status == "valid", result.reason
    assert (result.n, result.k, result.lower, result.upper, result.evidence, result.proof) == EXPECTED[name]
    if result.proof == "tree":
        assert differential.standalone.check(CERTIFICATES / name).endswith(f"d >= {result.lower}, d <= {result.upper}")
