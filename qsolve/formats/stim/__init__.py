"""stim's circuits and detector error models. stim parses and analyses them; their size is bounded before it does."""

from qsolve.formats.stim.circuits import from_circuit, read_circuit
from qsolve.formats.stim.models import from_model, read_model, write
from qsolve.formats.stim.places import locate

__all__ = ["from_circuit", "from_model", "locate", "read_circuit", "read_model", "write"]
