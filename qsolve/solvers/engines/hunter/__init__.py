"""The upper bound: a search for light logical words that proves nothing (encodings/light-words.md)."""

from qsolve.solvers.engines.hunter.hunter import Hunter

__all__ = ["Hunter"]
