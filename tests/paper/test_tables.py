"""The quick entries of the paper's tables, and its five errors. benchmarks/paper.py has every entry."""

import itertools
import random

import pytest

import qsolve
from qsolve import paper
from qsolve.codes import reed_muller, residue, theorem5
from qsolve.gf2 import Matrix


def parameters(code):
    result = qsolve.distance(code, threads=1, timeout=60)
    assert result.status == "exact"
    return result.n, result.k, result.lower


def meets_printed_condition(r, m, permutation):
    """uG₃P ≠ uG₃ for every non-zero u, where G₃ is the monomials of degree m − r."""
    g3 = Matrix.of((row for row in reed_muller.generator(m - r, m) if row.bit_count() == 1 << r), 1 << m)
    return Matrix.of(map(int.__xor__, g3, g3.take_columns(permutation)), 1 << m).rank == len(g3)


@pytest.mark.parametrize(
    ("m", "r", "original", "additional", "deficit"),
    [(5, 2, 97, 1984, 10), (6, 3, 1_143_265, 5_698_051_968, 20), (7, 3, 9_290_689, 377_510_649_600, 35)],
)
def test_table_1_and_its_error(m, r, original, additional, deficit):
    n, t = 1 << m, 2 ** (r - 1) - 1
    assert (paper.correctable_errors(n, t), paper.additional_errors(n, t)) == (original, additional)
    assert qsolve.load(f"rm-css:{r},{m}").k - qsolve.load(f"rm:{r},{m}").k == deficit


@pytest.mark.parametrize(("n", "k", "d"), [(5, 1, 3), (6, 0, 4), (7, 3, 2), (8, 1, 3), (9, 3, 3), (10, 1, 4)])
def test_table_2(n, k, d):
    result = qsolve.find_circulant(n, k, best=True, threads=1)
    assert parameters(list(result.stabilizers)) == (n, k, d)


@pytest.mark.parametrize(
    ("p", "d"),
    {7: 3, 17: 5, 23: 7, 31: 7, 41: 9, 47: 11, 71: 11, 73: 13, 79: 15, 89: 17, 97: 15, 103: 19, 113: 15}.items(),
)
def test_tables_3_and_4(p, d):
    assert parameters(f"qr-css:{p}") == (p, 1, d)
    assert parameters(f"qr-extended:{p}") == (p + 1, 0, d + 1)


@pytest.mark.parametrize(("p", "d"), {5: 3, 13: 5, 17: 5, 29: 11, 37: 11, 41: 9, 53: 15}.items())
def test_table_5(p, d):
    assert parameters(f"qr:{p}") == (p, 1, d)


@pytest.mark.parametrize(("r", "m", "k"), [(1, 2, 0), (1, 3, 3), (2, 4, 0), (2, 5, 10), (2, 6, 35), (3, 6, 0)])
def test_theorem_8(r, m, k):
    assert parameters(f"rm:{r},{m}") == (1 << m, k, 1 << r)
    assert parameters(f"rm-css:{r},{m}") == (1 << m, (1 << m) - 2 * reed_muller.dimension(r - 1, m), 1 << r)


@pytest.mark.parametrize("name", ["tq", "gottesman"])
@pytest.mark.parametrize("m", range(3, 9))
def test_theorem_10(m, name):
    assert theorem5.reed_muller_failure(1, m, paper.named_permutation(name, 1 << m)) is None
    assert parameters(f"rm:1,{m},{name}") == (1 << m, (1 << m) - m - 2, 3)


@pytest.mark.parametrize(
    ("family", "expected"),
    {
        "enlarge:rm-2-5,rm-3-5": (32, 10, 6),
        "enlarge:rm-3-6,rm-4-6": (64, 35, 6),
        "enlarge:extended-bch-5-5,extended-hamming-5": (32, 15, 6),
    }.items(),
)
def test_theorem_1(family, expected):
    assert parameters(family) == expected


@pytest.mark.parametrize("bits", ["0110100110010110", "0100011111100010"])
def test_the_papers_vectors_for_17_qubits(bits):
    assert parameters(f"g:0{bits}") == parameters("g:0" + bits.translate(str.maketrans("01", "10"))) == (17, 1, 7)


def test_error_1_the_printed_condition_of_theorem_5_is_too_weak():
    tq = reed_muller.tq(5)
    assert meets_printed_condition(2, 5, tq)
    assert "fixed by P modulo C₁" in theorem5.reed_muller_failure(2, 5, tq)  # the last test: all others passed
    assert parameters("rm:2,5,tq") == (32, 10, 4)


@pytest.mark.parametrize("name", ["t", "tq"])
@pytest.mark.parametrize("r", [2, 3, 4])
def test_error_2_conjecture_11_is_false(r, name):
    with pytest.raises(qsolve.InputError, match="not commutative"):
        qsolve.load(f"rm:{r},{2 * r},{name}")


def test_error_2_t_never_meets_the_printed_condition():
    assert not any(meets_printed_condition(r, m, reed_muller.t(m)) for m in range(2, 10) for r in range(1, m // 2 + 1))
    assert parameters("rm:2,5,t") == (32, 10, 6)


def test_error_3_theorem_10_fails_at_m_2():
    with pytest.raises(qsolve.InputError, match="not commutative"):
        qsolve.load("rm:1,2,tq")
    assert qsolve.find_permutation("rm:1,2", distance=3, shape="any", threads=1).status == "none"


def test_error_3_no_4_0_3_code_exists():
    """Every [[n, 0]] code is a graph state up to one-qubit Cliffords, and there are 64 graphs on 4 vertices."""
    distances = set()
    for chosen in itertools.product((0, 1), repeat=6):
        edges = set(itertools.compress(itertools.combinations(range(4), 2), chosen))
        graph = [[int((min(i, j), max(i, j)) in edges) for j in range(4)] for i in range(4)]
        distances.add(parameters(paper.construction_2(Matrix.identity(4), graph))[2])
    assert distances == {1, 2}


@pytest.mark.parametrize("p", [17, 41, 73])
def test_error_5_n_bar_is_no_subcode_of_q(p):
    q_bar, n_bar = residue.even_subcodes(p)
    q = Matrix((*q_bar, (1 << p) - 1), p)
    assert not q.spans(n_bar)
    assert q.kernel().echelon == n_bar.echelon  # so Q̄ and N̄ commute as X and Z checks


@pytest.mark.parametrize(("r", "m", "least", "most"), [(2, 5, 0.2, 0.38), (2, 6, 0.2, 0.38), (3, 7, 0.38, 0.55)])
def test_many_affine_maps_meet_the_corrected_theorem(r, m, least, most):
    rng = random.Random(m)
    draws = ([rng.getrandbits(m) for _ in range(m)] for _ in range(2000))
    maps = [reed_muller.affine(columns) for columns in draws if Matrix.of(columns, m).rank == m]
    assert least < sum(theorem5.reed_muller_failure(r, m, points) is None for points in maps) / len(maps) < most


@pytest.mark.parametrize(("m", "k"), [(5, 10), (6, 35)])
def test_theorem_9(m, k):
    result = qsolve.find_permutation(f"rm:2,{m}", distance=6, shape="affine", threads=1)
    assert parameters(paper.assign_syndromes(f"rm:2,{m}", result.permutation)) == (1 << m, k, 6)


@pytest.mark.parametrize(("r", "m", "least", "most"), [(2, 5, 0.2, 0.4), (2, 6, 0.2, 0.4), (3, 7, 0.35, 0.6)])
def test_the_share_of_affine_maps_that_meet_the_corrected_theorem_5(r, m, least, most):
    rng = random.Random(m)
    maps = (reed_muller.affine([rng.getrandbits(m) for _ in range(m)], rng.getrandbits(m)) for _ in range(1500))
    met = [theorem5.reed_muller_failure(r, m, points) is None for points in maps if len(set(points)) == 1 << m]
    assert least < sum(met) / len(met) < most
