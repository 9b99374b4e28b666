import subprocess
import sys

import pytest
import stim
from samples import memory_circuit

import qsolve


@pytest.mark.parametrize(
    ("task", "size", "d"),
    [
        ("surface_code:rotated_memory_z", 5, 5),
        ("surface_code:rotated_memory_z", 7, 7),
        ("surface_code:unrotated_memory_x", 4, 4),
        ("color_code:memory_xyz", 5, 3),
        ("color_code:memory_xyz", 7, 4),
    ],
)
def test_fault_distance(task, size, d, tmp_path):
    circuit = memory_circuit(task, size)
    result = qsolve.distance(circuit, certificate=tmp_path / "c")
    verdict = qsolve.verify(tmp_path / "c", circuit)
    assert (result.d, verdict.lower, verdict.upper) == (d, d, d)
    errors = [line for line in circuit.detector_error_model().flattened() if line.type == "error"]
    flipped = set()
    for position in result.witness:
        flipped ^= {str(target) for target in errors[position].targets_copy()}
    assert flipped == {"L0"}


@pytest.mark.parametrize("options", [{"proof": "tree"}, {"proof": "lrat"}, {"proof": "tree", "plain": True}])
def test_a_certificate_verifies_without_stim(options, tmp_path):
    assert (
        qsolve.distance(memory_circuit("surface_code:rotated_memory_z", 3), certificate=tmp_path / "c", **options).d
        == 3
    )
    source = (
        f"import sys; sys.modules['stim'] = None; import qsolve; print(qsolve.verify({str(tmp_path / 'c')!r}).lower)"
    )
    assert subprocess.run([sys.executable, "-c", source], capture_output=True, text=True).stdout == "3\n"


def test_a_relaxation_that_is_too_loose_is_tightened(tmp_path):
    """Without its last six detectors the model would have a word of weight 2."""
    model = stim.DetectorErrorModel("""
        error(0.1) D0 L0
        error(0.1) D0 D3 D4 D5 D6 D7 D8
        error(0.1) D0 D1
        error(0.1) D1 D2
        error(0.1) D2
    """)
    result = qsolve.distance(model, certificate=tmp_path / "c", checkpoint=tmp_path / "state")
    assert (result.d, result.witness, qsolve.verify(tmp_path / "c").lower) == (4, (0, 2, 3, 4), 4)
    assert qsolve.distance(model, proof="auto", checkpoint=tmp_path / "state").d == 4


def test_an_undetected_fault_alone():
    assert qsolve.distance(stim.DetectorErrorModel("error(0.1) D0\nerror(0.1) D0 ^ D0 L1")).witness == (1,)
