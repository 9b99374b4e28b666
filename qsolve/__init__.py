"""Exact distances of quantum error-correcting codes, with certificates that anyone can check.

The names in `__all__` are the whole public API; every submodule is private. They load on first use, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import Any

__version__ = "1.0.0"

_PUBLIC = {
    "ClassicalCode": "codes.code",
    "FaultModel": "codes.code",
    "StabilizerCode": "codes.code",
    "SubsystemCode": "codes.code",
    "distance": "tasks.distance",
    "DistanceResult": "tasks.distance",
    "prove": "tasks.prove",
    "ProveResult": "tasks.prove",
    "Progress": "tasks.solving",
    "verify": "tasks.verify",
    "VerifyResult": "tasks.verify",
    "find_permutation": "tasks.find_permutation",
    "PermutationResult": "tasks.find_permutation",
    "find_g": "tasks.find_g",
    "GResult": "tasks.find_g",
    "find_circulant": "tasks.find_circulant",
    "CirculantResult": "tasks.find_circulant",
    "info": "tasks.info",
    "InfoResult": "tasks.info",
    "InputError": "errors",
    "InputWarning": "errors",
    "Interrupted": "errors",
    "QsolveError": "errors",
    "load": "tasks.load",
    "save": "tasks.load",
    "run_batch": "batch.run",
    "connect": "batch.dask",
    "BatchEvent": "batch.ledger",
    "build": "tasks.build",
    "BuildResult": "tasks.build",
    "plot": "tasks.plot",
    "PlotResult": "tasks.plot",
    "paper": "paper",
    "encode": "tasks.encode",
    "EncodeResult": "tasks.encode",
    "decode": "tasks.decode",
    "DecodeResult": "tasks.decode",
}

__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'qsolve' has no attribute {name!r}")
    module = import_module(f"qsolve.{_PUBLIC[name]}")
    return module if name == _PUBLIC[name] else getattr(module, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
