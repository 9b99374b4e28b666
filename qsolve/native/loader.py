"""Chooses the build of a kernel that this processor can run."""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from qsolve.errors import QsolveError


def load(kernel: str) -> Any:
    """The extension module `linear`, `search` or `check`. QSOLVE_PORTABLE=1 forces the baseline instruction set."""
    fast = kernel != "linear" and not os.environ.get("QSOLVE_PORTABLE") and load("linear").has_avx2()
    for flavour in ("avx2", "portable") if fast else ("portable",):
        if find_spec(name := f"qsolve.native._{kernel}_{flavour}"):
            return import_module(name)
    raise QsolveError(f"this installation has no portable build of the {kernel} kernels; run `pip install .` again")
