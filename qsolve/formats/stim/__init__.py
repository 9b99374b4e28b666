"""stim's circuits and detector error models. stim parses and analyses them; their size is bounded before it does.

Each name is imported on use: a small model is read in less time than the modules for circuits take to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qsolve.formats.stim.circuits import from_circuit as from_circuit, read_circuit as read_circuit
    from qsolve.formats.stim.models import from_model as from_model, read_model as read_model, write as write
    from qsolve.formats.stim.places import locate as locate

_HOMES = {"circuits": "from_circuit read_circuit", "models": "from_model read_model write", "places": "locate"}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
