"""Certificates with tables that release 1.1 wrote. They must verify in every later release."""

from pathlib import Path

import pytest

import qsolve

STATEMENTS = {
    "g": "no g of length 15 gives d >= 6",
    "circulant": "no circulant pair gives an [[14,2]] code with d >= 6",
    "bicycle": "no bb:6,6,A,B with 3 terms in each of A and B has k = 4 and d >= 9",
}


@pytest.mark.parametrize("name", STATEMENTS)
def test_tables_verify(name):
    result = qsolve.verify(Path(__file__).parent / "release-1.1" / "search-tables" / name)
    assert (result.status, result.proof, result.statement) == ("valid", "table", STATEMENTS[name])
