import random

import brute
import numpy as np
import pytest
import scipy.sparse

import qsolve
from qsolve import paper


def test_the_namespace_is_one_module_however_it_is_reached():
    from qsolve.paper import css

    assert qsolve.paper.css is css
    assert all(getattr(paper, name).__doc__ for name in paper.__all__)


@pytest.mark.parametrize("convert", [np.asarray, np.ndarray.tolist, scipy.sparse.csr_matrix, lambda h: h.astype(float)])
def test_constructions_take_arrays_as_they_take_names(convert):
    rm, even = (convert(paper.parity_checks(name)) for name in ("rm-1-3", "even-8"))
    tq = np.array(paper.named_permutation("tq", 8))
    assert paper.css(even, rm) == qsolve.load("css:even-8,rm-1-3")
    assert paper.enlarge(rm, "even-8", [[0, 1, 0], [0, 0, 1], [1, 1, 0]]) == qsolve.load("enlarge:rm-1-3,even-8")
    assert paper.assign_syndromes(rm) == qsolve.load("syndrome:rm-1-3")
    assert paper.construction_1(rm, even) == qsolve.load("construction-1:rm-1-3,even-8")
    assert paper.construction_2(rm, rm) == qsolve.load("construction-2:rm-1-3,rm-1-3")
    assert paper.construction_3(even, rm, tq) == paper.theorem5(rm, even, tq) == paper.theorem5(rm, even, "tq")


def test_a_found_permutation_can_be_applied():
    h = np.array([[1, 0, 0, 0], [0, 0, 1, 0]])
    with pytest.raises(qsolve.InputError, match="not commutative"):
        paper.assign_syndromes(h)
    result = qsolve.find_permutation(h, threads=1)
    assert paper.assign_syndromes(h, result.permutation).paulis() == list(result.stabilizers)


def test_the_guarantee_never_exceeds_the_distance():
    rng, by_corollary = random.Random(0), 0
    for _ in range(150):
        n = rng.randint(2, 11)
        code = brute.random_stabilizer_code(rng, n, rng.randint(n - 1, n + 6))
        promise = paper.syndrome_guarantee(code, threads=1)
        assert promise.classical_distance == brute.distance(qsolve.ClassicalCode(code.generators))
        assert promise.lower <= brute.distance(code)
        by_corollary += promise.classical_distance == 4 and promise.lower == 3
    assert by_corollary > 0


def test_corollary_4_tells_the_permuted_reed_muller_code_from_the_plain_one():
    plain, permuted = (paper.syndrome_guarantee(name, threads=1) for name in ("rm:1,3", "rm:1,3,tq"))
    assert (plain.classical_distance, plain.y_distance, plain.lower) == (4, 2, 1)
    assert (permuted.classical_distance, permuted.y_distance, permuted.lower) == (4, 4, 3)


def test_the_additional_errors_have_syndromes_of_their_own():
    code = qsolve.load("rm:2,5")
    promise = paper.syndrome_guarantee(code, threads=1)
    columns = [0, *code.generators.T]
    syndromes = {a ^ b for a in columns for b in columns}
    assert (promise.lower, promise.additional_errors) == (3, 1984)
    assert len(syndromes) == paper.correctable_errors(32, 1) + 1984
