"""Certificates of format 1 name these formulas. If a test here fails, old certificates no longer verify."""

import hashlib
from dataclasses import replace
from pathlib import Path

import pytest

from qsolve.codes import families
from qsolve.encoders.cnf import lower
from qsolve.encoders.distance import Choices, encode
from qsolve.encoders.model import AtMost, Clause, Model, Xor
from qsolve.gf2 import Matrix
from qsolve.problems.words.sectors import sectors
from qsolve.problems.words.word import WordProblem

PAGES = Path(__file__).parents[2] / "encodings"


def digest(*models):
    return hashlib.sha256(b"".join(lower(model).dimacs() for model in models)).hexdigest()[:16]


def test_the_lowering_is_frozen():
    models = []
    for size in (*range(1, 15), 40, 71, 130):
        model = Model()
        literals = [v if v % 3 else -v for v in model.variables(size)]
        for bound in (-1, 0, 1, 2, 3, 24, 25, 35, 36, size // 2, size - 2, size - 1, size):
            models.append(single := Model())
            single.variables(size)
            single.at_most(literals, bound)
        model.xor(literals, size % 2)
        model.clause([*literals, 1])
        model.at_most([1, -1, 1, *literals], 2)
        models.append(model)
    assert digest(*models) == "a41111347d5ee724"


def toric():
    """With the shifts of each half, which leave two orbits."""
    shifts = [
        [h + (i + a) % 4 * 4 + (j + b) % 4 for h in (0, 16) for i in range(4) for j in range(4)]
        for a, b in ((0, 1), (1, 0))
    ]
    return replace(sectors(families.build("toric:4"))["X"], symmetries=tuple(map(tuple, shifts)), even=True)


def cyclic():
    """With the shift and the reflection."""
    moves = [
        [13 * value + (a * site + b) % 13 for value in range(3) for site in range(13)] for a, b in ((1, 1), (-1, 0))
    ]
    return replace(sectors(families.build("qr:13"))["all"], symmetries=tuple(map(tuple, moves)))


def odd_rows():
    """The encoder takes the rows on trust, so these need not be trivial."""
    return replace(toric(), trivial=Matrix((7, 31), 32))


@pytest.mark.parametrize(
    ("problem", "choices", "expected"),
    [
        (toric, Choices(), "8fd65b873c38ca9e"),
        (toric, Choices(False, True, (), 4, 0, tuple(range(31, -1, -1))), "65837e228c4be551"),
        (toric, Choices(False, False, (0, 1, 17, 5), 4, 2), "65c1dfff533c822c"),
        (odd_rows, Choices(False, overlap=4), "de0cda5e5715c89e"),
        (cyclic, Choices(), "3c4e44324a05d6b6"),
        (cyclic, Choices(False, True, tuple(range(7)), 13, 1, (*range(1, 13), 0)), "33d410f9d6d8148d"),
        (cyclic, Choices(False, False, tuple(range(7)), 0, 2), "da706c88a497fb11"),
    ],
)
def test_the_distance_formula_is_frozen(problem, choices, expected):
    assert digest(encode(problem(), 5, choices).model) == expected


def listing(model):
    def line(constraint):
        literals = " ".join(map(str, constraint[0]))
        match constraint:
            case Clause():
                return f"clause {literals}"
            case Xor(_, parity):
                return f"xor {literals} = {parity}"
            case AtMost(_, bound):
                return f"at most {bound} of {literals}"

    return "".join(f"{line(constraint)}\n" for constraint in model.constraints)


def test_the_worked_instance_of_the_model_page():
    model = Model()
    a, b, c = model.variables(3)
    model.clause([a])
    model.xor([a, -b, c], 0)
    model.at_most([a, b, c], 1)
    page = (PAGES / "model.md").read_text(encoding="utf-8")
    assert f"```text\n{listing(model)}```" in page
    assert f"```text\n{lower(model).dimacs().decode()}```" in page


def test_the_worked_instance_of_the_distance_page():
    ones, logicals = Matrix((0b1111,), 4), Matrix((0b0110, 0b1010), 4)
    problem = WordProblem(4, 1, ones, logicals, ones, symmetries=((1, 2, 3, 0),), even=True)
    model = encode(problem, 3, Choices(plain=False, anchor=True, overlap=4)).model
    assert f"```text\n{listing(model)}```" in (PAGES / "distance.md").read_text(encoding="utf-8")
