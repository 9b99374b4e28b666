"""The stand-alone checker reads a claim as strictly as `verify`, and compares its code with a matrix file."""

import json
import subprocess
import sys

import pytest
from differential import STANDALONE, standalone

import qsolve

HAMMING = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
ABSENT = object()


@pytest.mark.parametrize(
    ("place", "value", "status"),
    [
        (["duality"], ABSENT, "valid"),
        (["witnesses"], ABSENT, "valid"),
        (["upper"], 3.0, "invalid"),
        (["proofs", 0, "even"], 0, "invalid"),
        (["proofs", 0, "even"], None, "invalid"),
        (["proofs", 0, "lifts"], 0, "invalid"),
        (["proofs", 0, "reductions"], {}, "invalid"),
        (["proofs", 0, "trivial"], "", "invalid"),
        (["proofs", 0, "trivial"], [{}], "invalid"),
        (["proofs", 0, "symmetries"], [list(range(7))] * 65, "invalid"),
        (["proofs", 0, "name"], "./all", "invalid"),
        (["proofs", 0, "kind"], "none", "invalid"),
    ],
)
def test_both_give_one_verdict(place, value, status, tmp_path):
    qsolve.distance(qsolve.load(classical=HAMMING), proof="tree", plain=True, certificate=tmp_path)
    holder = claim = json.loads((tmp_path / "claim.json").read_text())
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = value
    if value is ABSENT:
        del holder[place[-1]]
    (tmp_path / "claim.json").write_text(json.dumps(claim))
    assert qsolve.verify(tmp_path).status == status
    if status == "valid":
        assert standalone.check(tmp_path) == "n = 7, d >= 3, d <= 3"
    else:
        with pytest.raises(ValueError):
            standalone.check(tmp_path)


@pytest.mark.parametrize(
    ("code", "same", "other"),
    [
        (qsolve.load(["XXXX", "ZZZZ"]), "1111|1111\n# a comment\n0000|1111\n", "1111|0000\n0000|1100\n"),
        (qsolve.load(classical=[[1, 1, 0], [0, 1, 1]]), "1 0 1\n1,1,0\n", "110\n"),
        (qsolve.load(classical=[[1, 1, 0]], logicals=[[1, 0, 0]]), "110\n100\n", "100\n110\n"),
    ],
)
def test_the_code_is_compared_with_a_matrix_file(code, same, other, tmp_path):
    folder, file = tmp_path / "c", tmp_path / "matrix.txt"
    qsolve.distance(code, proof="tree", certificate=folder)
    for text, status, start in ((same, 0, "valid: "), (other, 1, "invalid: the certificate is not about the code")):
        file.write_text(text)
        done = subprocess.run([sys.executable, "-I", STANDALONE, folder, file], capture_output=True, text=True)
        assert done.returncode == status and done.stdout.startswith(start)
    file.write_text(same + "12\n")
    with pytest.raises(ValueError, match=r"matrix\.txt, line"):
        standalone.check(folder, file)
