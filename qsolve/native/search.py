"""The search kernels."""

from qsolve.native.loader import load

kernels = load("search")
