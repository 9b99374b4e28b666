import itertools
import math
import random

import brute
import pytest

from qsolve.codes import bounds, classical, constructions, reed_muller, theorem5
from qsolve.codes.code import ClassicalCode
from qsolve.errors import InputError
from qsolve.gf2 import Matrix


def words(checks):
    return brute.span(brute.kernel(checks.rows, checks.width))


def classical_distance(checks):
    return brute.distance(ClassicalCode(checks)) if checks.rank < checks.width else 99


def pure_distance(code):
    commuting = brute.span(brute.kernel([brute.swap(row, code.n) for row in code.generators], 2 * code.n))
    return min(brute.weight(word, code.n) for word in commuting - {0})


def permuted(word, permutation):
    return sum((word >> source & 1) << j for j, source in enumerate(permutation))


def test_css_and_constructions_1_and_3_agree_with_the_papers_parameters():
    rng = random.Random(1)
    for _ in range(60):
        n = rng.randint(3, 7)
        h1, h2 = brute.random_css_code(rng, n, rng.randint(1, 3), rng.randint(1, 3)).css
        k, d = n - h1.rank - h2.rank, min(classical_distance(h1), classical_distance(h2))
        for code in (
            constructions.construction_1(h1, h2),
            constructions.construction_3(h1, h2),
            constructions.css(h1, h2.kernel()),
        ):
            assert (code.n, code.k, pure_distance(code)) == (n, k, d)


def test_construction_2_gives_the_five_qubit_code():
    g1, g2 = (Matrix.from_supports(([(i + j) % 5 for j in row] for i in range(4)), 5) for row in ([0, 3], [1, 2]))
    assert constructions.construction_2(g1, g2).paulis() == ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]


def test_enlargement_meets_theorem_1_on_random_codes():
    rng, tested = random.Random(2), 0
    for _ in range(150):
        n, rows = rng.randint(6, 9), []
        for _ in range(rng.randint(3, 6)):  # self-orthogonal and perhaps redundant
            rows.append(brute.random_sum(rng, brute.kernel([*rows, (1 << n) - 1], n)))
        h1 = Matrix.of(rows, n)
        h2 = Matrix.of((brute.random_sum(rng, rows) for _ in range(rng.randint(0, 2))), n)
        if h1.rank - h2.rank >= 2:
            code = constructions.enlarge(h1, h2)
            assert code.k == n - h1.rank - h2.rank
            assert pure_distance(code) >= theorem5.guaranteed_distance(classical_distance(h1), classical_distance(h2))
            tested += 1
    assert tested > 50


def test_enlargement_takes_exactly_the_q_without_eigenvalue():
    h1, h2, accepted = classical.checks("rm-1-3"), classical.checks("even-8"), 0
    for rows in itertools.product(range(8), repeat=3):
        try:
            code = constructions.enlarge(h1, h2, Matrix(rows, 3))
        except InputError:
            continue
        assert pure_distance(code) == 3
        accepted += 1
    assert accepted == 48  # the elements of order 7 in GL(3, 2)


@pytest.mark.parametrize(
    ("make", "first", "second", "message"),
    [
        (constructions.css, "dual-hamming-3", "hamming-3", "not a subcode"),
        (constructions.enlarge, "repetition-8", "even-8", "does not contain its dual"),
        (constructions.enlarge, "even-8", "rm-1-3", "not a subcode"),
        (constructions.enlarge, "rm-2-3", "rm-3-3", "at least 2"),
        (constructions.construction_1, "even-7", "even-7", "not commutative"),
        (constructions.construction_2, "even-7", "hamming-3", "1 rows but"),
        (constructions.construction_3, "even-7", "even-7", "not commutative"),
    ],
)
def test_a_broken_hypothesis_is_named(make, first, second, message):
    with pytest.raises(InputError, match=message):
        make(classical.checks(first), classical.checks(second))


def applies_by_definition(h1, h2, permutation):
    c1, c2 = words(h1), words(h2)
    rows = [row | permuted(row, permutation) << h1.width for row in h1] + list(h2)
    return (
        c1 <= c2
        and not any((a & brute.swap(b, h1.width)).bit_count() & 1 for a in rows for b in rows)
        and all({permuted(word, permutation) for word in code} == code for code in (c1, c2))
        and not any(permuted(word, permutation) ^ word in c1 for word in c2 - c1)
    )


def test_theorem_5_by_ranks_is_theorem_5_by_definition():
    rng, applied, reasons = random.Random(3), 0, set()
    for _ in range(1500):
        n = rng.choice([3, 4, 6, 6, 7, 7, 7, 8])
        permutation = rng.sample(range(n), n) if rng.random() < 0.5 else [*range(1, n), 0]
        groups = []
        for _ in range(2):  # mostly closed under the permutation, or the theorem would hardly ever apply
            rows = [rng.getrandbits(n)]
            for _ in range(rng.choice([0, 16, 16, 16])):
                rows.append(permuted(rows[-1], permutation))
            groups.append(rows)
        h2 = Matrix.of(groups[0] if rng.random() < 0.5 else [], n)
        h1 = Matrix.of(groups[1] + (list(h2) if rng.random() < 0.9 else []), n)
        reasons.add(reason := theorem5.failure(h1, h2, permutation))
        assert (reason is None) == applies_by_definition(h1, h2, permutation)
        if reason is None and h1.rank > h2.rank:
            bound = theorem5.guaranteed_distance(classical_distance(h1), classical_distance(h2))
            assert pure_distance(constructions.theorem5(h1, h2, permutation)) >= bound
            applied += 1
    assert applied > 5
    assert len(reasons) == 5


def test_theorem_9_holds_for_exactly_the_linear_maps_that_give_distance_3():
    for columns in itertools.permutations(range(1, 8), 3):
        if len(brute.span(columns)) == 8:
            points = reed_muller.affine(columns, columns[0])
            distance = pure_distance(reed_muller.quantum_reed_muller(1, 3, points))
            assert (theorem5.reed_muller_failure(1, 3, points) is None) == (distance == 3)
            assert reed_muller.linear_part(points) == list(columns)


def test_theorem_5_refuses_what_is_no_permutation():
    assert "no permutation" in theorem5.reed_muller_failure(1, 3, [0] * 8)
    assert "m ≥ 2r" in theorem5.reed_muller_failure(2, 3, range(8))


@pytest.mark.parametrize("m", range(2, 7))
def test_t_and_tq_act_on_the_coordinates_as_the_paper_says(m):
    v = [sum((j >> i & 1) << j for j in range(1 << m)) for i in range(m)]
    assert [permuted(row, reed_muller.t(m)) for row in v] == [*v[1:], v[0]]
    assert [permuted(row, reed_muller.tq(m)) for row in v] == [*v[1:], v[0] ^ v[-1]]


def test_gottesmans_permutation_is_the_papers_matrix():
    one_in_each_row = [1, 3, 4, 6, 7, 5, 2, 0]
    assert [reed_muller.gottesman(3)[column] for column in one_in_each_row] == list(range(8))


@pytest.mark.parametrize("m", range(6))
def test_reed_muller_codes_have_the_right_dimension_and_dual(m):
    for r in range(-1, m + 1):
        g = reed_muller.generator(r, m)
        assert len(g) == g.rank == reed_muller.dimension(r, m)
        assert g.kernel().echelon == reed_muller.generator(m - r - 1, m).echelon


def test_error_counts_agree_with_enumeration():
    for n, t_star, t in itertools.product(range(1, 6), range(4), range(5)):
        paulis = range(4**n)
        assert bounds.correctable_errors(n, t) == sum(brute.weight(p, n) <= t for p in paulis)
        extra = sum(brute.weight(p, n) > t and p.bit_count() <= 2 * t_star for p in paulis)
        assert bounds.additional_errors(n, t_star, t) == extra


def test_finite_bounds_bracket_known_optimal_codes():
    for n, k, d in (5, 1, 3), (8, 3, 3), (16, 10, 3), (21, 15, 3), (6, 4, 2), (17, 9, 4), (32, 25, 3):
        found = bounds.finite_bounds(n, d)
        assert (found["css-gilbert-varshamov"] or 0) <= (found["gilbert-varshamov"] or 0) <= k
        assert k <= min(found["hamming"], found["singleton"])
        assert d != 3 or found["hamming"] == k
    assert set(bounds.finite_bounds(4, 9).values()) == {None}
    assert set(bounds.finite_bounds(4, 1).values()) == {4}


@pytest.mark.parametrize("delta", [0.02, 0.1])
def test_finite_bounds_tend_to_the_asymptotic_ones(delta):
    rates = bounds.asymptotic_bounds(delta)
    for name, k in bounds.finite_bounds(2000, int(2000 * delta)).items():
        assert k / 2000 == pytest.approx(rates[name], abs=0.01)


def test_asymptotic_bounds_fall_from_one_to_zero_in_order():
    table = [bounds.asymptotic_bounds(i / 200) for i in range(201)]
    for name in table[0]:
        rates = [row[name] for row in table]
        assert (rates[0], rates[-1]) == (1, 0)
        assert rates == sorted(rates, reverse=True)
    for row in table:
        assert row["syndrome-gilbert-varshamov"] == row["css-gilbert-varshamov"] <= row["gilbert-varshamov"]
        assert row["syndrome-gilbert-varshamov"] <= min(row["syndrome-elias"], row["syndrome-mrrw"])
        assert row["syndrome-elias"] <= row["syndrome-hamming"] + 1e-12


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (bounds.asymptotic_bounds, (math.nan,)),
        (bounds.finite_bounds, (5, 0)),
        (bounds.finite_bounds, (10**12, 3)),
        (bounds.correctable_errors, (5, -1)),
        (bounds.additional_errors, (5.5, 1)),
    ],
)
def test_bounds_refuse_bad_input(function, arguments):
    with pytest.raises(InputError):
        function(*arguments)
