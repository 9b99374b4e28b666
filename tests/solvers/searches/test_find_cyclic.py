"""find-g and find-circulant."""

from functools import cache

import brute
import exhaustive
import pytest

import qsolve
from qsolve.encoders import cyclic
from qsolve.gf2 import Matrix
from qsolve.solvers.searches import cyclic_search

# n: (the best d, how many vectors reach it)
BEST_G = dict(
    enumerate(
        zip(
            (2, 3, 2, 3, 3, 3, 4, 3, 4, 5, 5, 5, 5, 7), (2, 2, 6, 6, 10, 14, 8, 30, 20, 26, 12, 44, 68, 4), strict=True
        ),
        start=4,
    )
) | {25: (9, 4), 29: (11, 2)}

# The paper's Table 2, as n: d for k = 0, 1, ...
TABLE_2 = {
    5: "33",
    6: "4.222",
    7: "33.22",
    8: "43..222",
    9: "4333..2",
    10: "44...22.2",
    12: "6.44...22",
    13: "55",
    14: "65544..33",
    15: "655544433",
    16: "66...4",
    17: "77......4",
    18: "..6.5",
    19: ".7",
}


@pytest.mark.parametrize("engine", ["sat", "cpsat"])
@pytest.mark.parametrize("n", range(2, 18))
def test_every_g_is_listed(n, engine):
    distances = exhaustive.g_distances(n)
    best = max(distances.values())
    for d in range(1 if engine == "sat" else best, best + 2):
        result = qsolve.find_g(n, distance=d, all=True, engine=engine, threads=1)
        assert list(result.solutions) == sorted(g for g in distances if distances[g] >= d)
        assert result.status == ("found" if d <= best else "none")
        assert result.lower == result.upper == distances.get(result.g)


@pytest.mark.parametrize("n", [12, 15, 16])
def test_flats_written_as_parities_give_the_same_list(n, monkeypatch):
    monkeypatch.setattr(cyclic, "_SMALL_FLAT", 0)
    monkeypatch.setattr(cyclic_search, "_CHOSEN_BITS", 99)
    distances = exhaustive.g_distances(n)
    for d in (3, 4, 5, 6):
        assert set(qsolve.find_g(n, distance=d, all=True, threads=1).solutions) == {
            g for g in distances if distances[g] >= d
        }


@pytest.mark.parametrize("n", BEST_G)
def test_the_best_g(n):
    result = qsolve.find_g(n, best=True, threads=1)
    solutions = qsolve.find_g(n, distance=result.lower, all=True, threads=1).solutions
    assert (result.lower, len(solutions)) == BEST_G[n]
    assert result.g in solutions


def test_the_two_vectors_of_the_paper():
    solutions = qsolve.find_g(17, distance=7, all=True).solutions
    assert {"0" + "0110100110010110", "0" + "0100011111100010"} < set(solutions)


@cache
def circulant_distances(n):
    best = {}
    for rows in exhaustive.circulant_groups(n).values():
        code = qsolve.StabilizerCode(Matrix.of(rows, 2 * n))
        best[code.k] = max(best.get(code.k, 0), brute.distance(code))
    return best


@pytest.mark.parametrize("engine", ["sat", "cpsat"])
@pytest.mark.parametrize("n", range(2, 8))
def test_circulants_agree_with_exhaustive_search(n, engine):
    for k in range(n):
        best, result = circulant_distances(n).get(k), qsolve.find_circulant(n, k, best=True, engine=engine, threads=1)
        assert (result.status, result.lower) == ("found" if best else "none", best)
        if best:
            rows = exhaustive.cyclic_rows(n, int(result.g1[::-1], 2), int(result.g2[::-1], 2))
            code = qsolve.StabilizerCode(Matrix.of(rows, 2 * n))
            assert (code.k, brute.distance(code), tuple(code.paulis())) == (k, best, result.stabilizers)
            statuses = [qsolve.find_circulant(n, k, distance=d, engine=engine).status for d in (best, best + 1)]
            assert statuses == ["found", "none"]


@pytest.mark.parametrize("n", TABLE_2)
def test_table_2_holds_the_best_circulants(n):
    listed = {k: int(d) for k, d in enumerate(TABLE_2[n]) if d != "."}
    assert {k: qsolve.find_circulant(n, k, best=True, threads=1).upper for k in listed} == listed


def test_an_unfinished_search_keeps_its_best_code_and_claims_nothing():
    result = qsolve.find_g(47, best=True, timeout=0.5, threads=1)
    assert (result.status, result.reason) == ("unknown", "the time ran out")
    assert qsolve.prove(list(result.stabilizers), min(result.lower, 5)).status == "proved"
    assert qsolve.find_circulant(30, 2, distance=12, timeout=0).status == "unknown"


def test_ctrl_c_gives_the_result_so_far(monkeypatch):
    refute = cyclic_search.CyclicSearch.refute

    def interrupted_at_five(search, *arguments):
        if search.distance == 5:
            raise KeyboardInterrupt
        return refute(search, *arguments)

    monkeypatch.setattr(cyclic_search.CyclicSearch, "refute", interrupted_at_five)
    with pytest.raises(qsolve.Interrupted) as caught:
        qsolve.find_g(17, best=True)
    result = caught.value.result
    assert (result.status, result.lower) == ("unknown", 4)
    assert exhaustive.g_distances(17)[result.g] >= 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qsolve.find_g(9), "either"),
        (lambda: qsolve.find_g(9, distance=3, best=True), "either"),
        (lambda: qsolve.find_g(9, best=True, all=True), "--all goes with"),
        (lambda: qsolve.find_g(1, best=True), "between 2 and"),
        (lambda: qsolve.find_g(10**9, best=True), "between 2 and"),
        (lambda: qsolve.find_circulant(5, 5, best=True), "k must be"),
        (lambda: qsolve.find_circulant(5, 1, distance=0), "at least 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(qsolve.InputError, match=message):
        call()
