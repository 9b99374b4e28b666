"""The LRAT checker at its edges: odd cubes, problems that get no model, and checks that cannot finish."""

import pytest
from formulas import pigeons

from qsolve.budget import Budget
from qsolve.certificates import lrat
from qsolve.certificates.fields import Fields
from qsolve.encoders.cnf import lower
from qsolve.encoders.distance import Choices, encode
from qsolve.errors import InvalidCertificate, OutOfTime
from qsolve.gf2 import Matrix
from qsolve.native.check import kernels
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.backends.backend import refute

REPETITION = WordProblem(3, 1, Matrix((3, 6), 3), Matrix((1,), 3), Matrix((), 3))


def unchecked(sites):
    return WordProblem(sites, 1, Matrix((), sites), Matrix((1,), sites), Matrix((), sites))


def details(**changes):
    return Fields({**Choices().to_json(), "cubes": [[]], **changes})


@pytest.mark.parametrize(
    ("problem", "changes", "cause"),
    [
        (REPETITION, {"cubes": [[0], [1]]}, "decision tree"),
        (REPETITION, {"cubes": [[], [1]]}, "decision tree"),
        (REPETITION, {"cubes": [[1], [-1], [2]]}, "decision tree"),
        (REPETITION, {"cubes": [[4]]}, "from -3 to 3"),
        (REPETITION, {"cubes": [[-4]]}, "from -3 to 3"),
        (unchecked(257), {"anchor": True, "window": [0]}, "more than 256 sites"),
        (unchecked(100_001), {}, "too large"),
    ],
)
def test_details_that_give_no_formula_prove_nothing(problem, changes, cause, tmp_path):
    with pytest.raises(InvalidCertificate, match=cause):
        lrat.check(problem, 2, details(**changes), tmp_path / "X", Budget())


def test_a_check_that_runs_out_of_time_neither_accepts_nor_rejects(tmp_path):
    assert refute(lower(encode(REPETITION, 2, Choices()).model), tmp_path / "X", Budget())
    lrat.check(REPETITION, 2, details(), tmp_path / "X", Budget())

    class EndsAfterEncoding(Budget):
        @property
        def left(self):
            object.__setattr__(self, "deadline", 0.0)
            return 0.0

    with pytest.raises(OutOfTime):
        lrat.check(REPETITION, 2, details(), tmp_path / "X", EndsAfterEncoding())


def test_a_failed_read_is_reported_as_one(tmp_path):
    with open(tmp_path / "proof", "wb") as unreadable:
        _, cause = kernels.check_lrat([(lower(pigeons(2)).packed(), unreadable.fileno())], 1)
    assert "cannot be read" in cause
