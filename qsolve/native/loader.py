"""Chooses the build of a kernel that this processor can run."""

import os
from importlib import import_module
from typing import Any


def load(kernel: str) -> Any:
    """The extension module `linear`, `search` or `check`. QSOLVE_PORTABLE=1 forces the baseline instruction set."""
    linear = import_module("qsolve.native._linear_portable")
    if kernel == "linear":
        return linear
    flavour = "avx2" if linear.has_avx2() and not os.environ.get("QSOLVE_PORTABLE") else "portable"
    return import_module(f"qsolve.native._{kernel}_{flavour}")
