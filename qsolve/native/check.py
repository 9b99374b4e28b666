"""The proof checkers' kernels. They share no code with `qsolve.native.search`."""

from qsolve.native.loader import load

kernels = load("check")
