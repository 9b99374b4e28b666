"""The choice among the builds of a kernel."""

import sys
import types
from importlib.machinery import ModuleSpec

import pytest

from qsolve import QsolveError
from qsolve.native import loader


def test_the_portable_build_serves_where_no_other_was_made(monkeypatch):
    only = types.ModuleType("qsolve.native._spare_portable")
    only.__spec__ = ModuleSpec(only.__name__, None)
    monkeypatch.setitem(sys.modules, only.__name__, only)
    assert loader.load("spare") is only


def test_a_missing_build_is_named():
    with pytest.raises(QsolveError, match="no portable build of the spare kernels"):
        loader.load("spare")
