"""A coset's certificate that release 1.1 wrote. It must open in every later release, and is never written again."""

import runpy
from pathlib import Path

from differential import standalone

import qsolve

CERTIFICATE = Path(__file__).parent / "release-1.1" / "cosets" / "tree"
OPERATOR = "XXYYXIIZIIIIZII"


def test_the_certificate_verifies():
    result = qsolve.verify(CERTIFICATE, "surface:3,5")
    assert result.status == "valid", result.reason
    assert (result.n, result.k, result.lower, result.upper, result.coset) == (15, 1, 5, 5, OPERATOR)
    assert standalone.check(CERTIFICATE) == f"n = 15, least weight >= 5, least weight <= 5 in the coset of {OPERATOR}"


def test_the_proved_checker_does_not_take_it_for_a_distance():
    verdict = runpy.run_path(str(Path(__file__).parents[2] / "formal" / "check"))["verdict"]
    assert verdict(CERTIFICATE) == (3, 'not covered: the field "coset"')
