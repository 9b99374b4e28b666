"""A release of python-sat that changes the private calls costs speed or gives a message, and never a wrong answer."""

import pysolvers
import pytest
from formulas import pigeons

from qsolve.budget import Budget
from qsolve.encoders.cnf import lower
from qsolve.errors import QsolveError
from qsolve.solvers.backends import backend
from qsolve.solvers.backends.pysat_calls import CADICALS, takes_a_limit


@pytest.fixture(autouse=True)
def fresh_probes():
    def forget():
        takes_a_limit.cache_clear()
        backend._check_proof_output.cache_clear()

    forget()
    yield
    forget()


def test_the_installed_release_passes_the_probes():
    assert all(map(takes_a_limit, CADICALS))


@pytest.mark.parametrize("changed", [lambda solver: 1, lambda *_: -1, lambda *_: 20, lambda *_: None])
def test_without_a_limit_on_conflicts_the_solver_runs_in_a_child(monkeypatch, changed):
    monkeypatch.setattr(pysolvers, "cadical195_solve_lim", changed)
    assert not takes_a_limit("cadical195")
    cnf = lower(pigeons(3))
    assert backend.solve_cnf(cnf, None, Budget()) is None
    assert backend.solve_cnf(type(cnf)(2, ((1, -2), (2,))), None, Budget()) == {1, 2}


def test_without_proof_output_the_message_names_a_release_that_has_it(monkeypatch, tmp_path):
    monkeypatch.setattr(pysolvers, "cadical195_tracepr", lambda *_: None)
    with pytest.raises(QsolveError, match="install python-sat=="):
        backend.refute(lower(pigeons(3)), tmp_path / "proof", Budget())
    assert not list(tmp_path.iterdir())
