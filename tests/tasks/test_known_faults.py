"""One test for each fault that a public distance tool has had."""

import random

import brute
import pytest
import samples

import qsolve
from qsolve import ClassicalCode, InputError, InputWarning, StabilizerCode
from qsolve.gf2 import Matrix

ENGINES = ("auto", "cluster", "infoset", "sat", "cpsat")
FIVE_QUBIT = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]
SHOR = ["ZZIIIIIII", "IZZIIIIII", "IIIZZIIII", "IIIIZZIII", "IIIIIIZZI", "IIIIIIIZZ", "XXXXXXIII", "IIIXXXXXX"]


@pytest.fixture(params=ENGINES)
def solve(request):
    return lambda code, **options: qsolve.distance(code, engine=request.param, threads=1, **options)


def test_a_time_limit_gives_an_interval(solve):
    result = solve("qr:101", timeout=0.2)
    assert (result.status, result.d, result.exit_status) == ("bounds", None, 3)
    assert result.lower < result.upper == sum(letter != "I" for letter in result.witness)


def test_d_is_the_lesser_of_dx_and_dz(solve):
    first, second = solve("surface:3,5", both_sectors=True), solve("surface:5,3", both_sectors=True)
    assert (first.d, second.d, {first.dx, first.dz}) == (3, 3, {3, 5})
    assert (first.dx, first.dz) == (second.dz, second.dx)


def test_dx_is_the_weight_of_an_x_operator():
    result = qsolve.distance(["ZZI", "IZZ"])
    assert (result.dx, result.dz) == (3, 1)


def test_y_has_weight_one(solve):
    for seed, (source, d) in enumerate([(SHOR, 3), ("qr-css:7", 3), ("surface:4", 4), ("qr:13", 5)]):
        assert solve(samples.under_cliffords(qsolve.load(source), random.Random(seed))).d == d


@pytest.mark.parametrize("n", [63, 64, 65, 128, 129])
def test_word_boundaries(solve, n):
    """A five-qubit code on the last qubits, and the others frozen."""
    frozen = ["I" * j + "Z" + "I" * (n - j - 1) for j in range(n - 5)]
    assert solve(frozen + ["I" * (n - 5) + row for row in FIVE_QUBIT]).d == 3
    assert solve(ClassicalCode(Matrix.of((3 << j for j in range(n - 1)), n))).d == n


def test_more_than_64_logical_qubits(solve):
    """Only the last of 71 logical qubits has a logical operator of weight 1."""
    result = solve(["X" * 72 + "II", "Z" * 72 + "II", "I" * 72 + "ZZ"])
    assert (result.k, result.d, result.witness[:72]) == (71, 1, "I" * 72)


def test_dependent_rows(solve):
    result = solve([*FIVE_QUBIT, "XZZXI", "XYIYX", "IIIII"])
    assert (result.k, result.d) == (1, 3)


def test_light_stabilizers_are_not_logicals(solve):
    assert solve(SHOR).d == 3


def test_no_logical_qubit(solve):
    result = solve(["XX", "ZZ"])
    assert (result.k, result.d) == (0, 2)
    assert (solve(["ZI", "IZ"]).d, solve("qr-extended:7").d) == (1, 4)


def test_no_generators(solve):
    result = solve(StabilizerCode(Matrix((), 8)))
    assert (result.n, result.k, result.d) == (4, 4, 1)


def test_css_is_found_by_rank():
    result = qsolve.distance(["XXXX", "YYYY"])
    assert (result.dx, result.dz) == (2, 2)


def test_subsystem_distance_is_dressed(solve):
    for seed in range(12):
        code = samples.subsystem(random.Random(seed))
        assert solve(code).d == brute.distance(code)


@pytest.mark.parametrize(("a", "b"), [(2, 2), (3, 3), (2, 5), (5, 3), (4, 7), (9, 9)])
def test_bacon_shor(a, b):
    result = qsolve.distance(f"bacon-shor:{a},{b}", proof="tree", both_sectors=True)
    assert (result.k, result.d, {result.dx, result.dz}) == (1, min(a, b), {a, b})


def test_wrong_logicals_are_refused():
    with pytest.raises(InputError):
        qsolve.load(FIVE_QUBIT, logicals=["XIIII", "ZZZZZ"])


def test_a_false_hint_changes_nothing():
    code = qsolve.load(SHOR)
    hints = type(code.hints)(permutations=((*range(1, 9), 0), (0, 1)), words=(1, 3 << 9), distance=2)
    with pytest.warns(InputWarning, match="says d = 2, but the distance is 3"):
        assert qsolve.distance(StabilizerCode(code.generators, hints), proof="tree").d == 3


def test_a_direct_sum_is_reported():
    doubled = qsolve.load([row + "IIIII" for row in FIVE_QUBIT] + ["IIIII" + row for row in FIVE_QUBIT])
    assert qsolve.info(samples.scrambled(doubled, random.Random(0))).components == (5, 5)
    assert qsolve.info(FIVE_QUBIT).components == (5,)


def test_both_bounds_are_shown_as_they_move():
    seen = []
    qsolve.distance("qr:101", timeout=1, progress=seen.append)
    assert [p.lower for p in seen] == sorted(p.lower for p in seen)
    assert seen[0].lower < seen[-1].lower < seen[-1].upper
    assert any(p.seconds_left for p in seen)
