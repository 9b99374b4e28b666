"""Checks the certificate of a search: each code that was found, and the proof that there is no other."""

from __future__ import annotations

import math
from importlib import import_module
from pathlib import Path

from qsolve.certificates.fields import Fields
from qsolve.certificates.verdict import Verdict

# For each value of "search" in claim.json, the module in searches/ with its `check(folder, claim, threads, deadline)`.
CHECKERS = {
    "permutation": "permutation",
    "g": "g_vectors",
    "circulant": "circulants",
    "bicycle": "bicycles",
}


def check_search(folder: Path, claim: Fields, threads: int, deadline: float = math.inf) -> Verdict:
    checker = import_module(f"qsolve.certificates.searches.{CHECKERS[claim.text('search', *CHECKERS)]}")
    verdict: Verdict = checker.check(folder, claim, threads, deadline)
    return verdict
