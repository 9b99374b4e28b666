"""A case of a noise channel that stim's error model leaves out is never left out in silence."""

import warnings

import pytest

from qsolve import InputWarning, distance

stim = pytest.importorskip("stim", reason="needs the stim extra")


def circuit(noise):
    """Y on qubit 0 flips the observable alone; X and Z each flip the detector."""
    return stim.Circuit(f"""
        MPP X0*X1 Z0*Z1
        X_ERROR(0.1) 0
        Z_ERROR(0.1) 0
        REPEAT 2 {{
            {noise}
        }}
        MPP X0*X1 Z0*Z1
        DETECTOR rec[-1] rec[-2] rec[-3] rec[-4]
        OBSERVABLE_INCLUDE(0) rec[-2] rec[-4]
    """)


@pytest.mark.parametrize(
    "noise",
    [
        "DEPOLARIZE1(1e-17) 0",
        "DEPOLARIZE2(1e-17) 0 1",
        "PAULI_CHANNEL_1(1e-20, 1e-20, 1e-20) 0",
        "PAULI_CHANNEL_1(0.5, 0.5, 0) 0",
    ],
)
def test_a_lost_case_is_warned_of(noise):
    with pytest.warns(InputWarning, match="leaves out a case"):
        assert distance(circuit(noise), threads=1).upper == 2


@pytest.mark.parametrize(
    ("noise", "least"),
    [
        ("DEPOLARIZE1(0) 0", 2),
        ("DEPOLARIZE1(1e-12) 0", 1),
        ("DEPOLARIZE2(0.001) 0 1", 1),
        ("PAULI_CHANNEL_1(0.001, 0, 0) 0", 2),
        ("PAULI_CHANNEL_1(0, 0.001, 0) 0", 1),
        ("PAULI_CHANNEL_1(0, 0, 0.001) 0", 2),
        ("PAULI_CHANNEL_1(0.001, 0.002, 0.003) 0", 1),
    ],
)
def test_ordinary_channels_give_no_warning(noise, least):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert distance(circuit(noise), threads=1).upper == least
