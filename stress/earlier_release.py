"""Has an earlier release write every kind of file, and opens each with this one.

python stress/earlier_release.py PYTHON     an interpreter that has that release, with stim
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import qsolve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import samples

INSTANCES = Path(__file__).parents[1] / "instances"
CERTIFIED = (
    *(f"distance {code} --proof {proof}" for code in ("bb:72", "qr:17") for proof in ("tree", "infoset", "lrat")),
    *(f"distance surface.stim --proof {proof}" for proof in ("paths", "tree", "lrat")),
    "distance colour.stim --proof tree",
    "distance bb:288",
    "distance toric:6 --proof paths",
    "distance --classical instances/codes/steane_Hx.txt --proof infoset",
    "distance XXII,IIXX,ZIZI,IZIZ --gauge --proof tree",
    "prove bb:72 --at-least 6 --proof lrat --plain",
    "prove bb:144 --at-least 10",
    "find-g 17 --best",
    "find-g 13 --distance 6",
    "find-permutation rm:1,3 --distance 3",
    "find-permutation rm:1,3 --distance 4",
    "find-permutation rm:3,7 --distance 12",
)
INTERRUPTED = {"bb:360": 24, "long.stim": 5}  # with their distances


def run(python, folder, command):
    done = subprocess.run([python, "-m", "qsolve", *command.split()], cwd=folder, capture_output=True, text=True)
    assert done.returncode in (0, 1, 3) and "Traceback" not in done.stderr, f"{command}: {done.stderr}"
    return done


def answer(python, folder, command):
    return json.loads(run(python, folder, f"{command} --json").stdout)


def certificates(earlier, folder):
    for number, command in enumerate(CERTIFIED):
        run(earlier, folder, f"{command} --certificate c{number}")
        code = command.split()[1]
        check = f"verify c{number}" + f" --code {code}" * code.endswith(".stim")
        theirs, ours = (answer(python, folder, check) for python in (earlier, sys.executable))
        assert theirs["status"] == "valid" and theirs.keys() <= ours.keys(), command
        assert all(ours[field] == theirs[field] for field in ("status", "n", "k", "lower", "upper")), command
    return len(CERTIFIED)


def checkpoints(earlier, folder):
    cases = [(code, certify) for code in INTERRUPTED for certify in (False, True)]
    for number, (code, certify) in enumerate(cases):
        first, second, third = (f"--certificate p{number}{step}" * certify for step in "abc")
        command = f"distance {code} --threads 1 --checkpoint state{number}"
        stopped = answer(earlier, folder, f"{command} {first} --timeout 1.5")
        assert stopped["status"] == "bounds", f"{code} finished too soon"
        assert answer(sys.executable, folder, f"{command} {second} --timeout 0")["lower"] >= stopped["lower"]
        assert answer(sys.executable, folder, f"{command} {third}")["d"] == INTERRUPTED[code]
        assert not certify or qsolve.verify(folder / f"p{number}c").lower == INTERRUPTED[code]
    return len(cases)


def log_entries(earlier, folder):
    command = "batch instances/tour.toml -o log.jsonl"
    assert run(earlier, folder, command).returncode == 0
    written = (folder / "log.jsonl").read_bytes()
    assert run(sys.executable, folder, command).returncode == 0
    assert (folder / "log.jsonl").read_bytes() == written, "an entry was run again"
    return written.count(b"\n")


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copytree(INSTANCES, folder / "instances")
        samples.memory_circuit("surface_code:rotated_memory_z", 3).to_file(folder / "surface.stim")
        samples.memory_circuit("color_code:memory_xyz", 5).to_file(folder / "colour.stim")
        samples.memory_circuit("color_code:memory_xyz", 9).to_file(folder / "long.stim")
        for part in certificates, checkpoints, log_entries:
            print(f"{part.__name__}: {part(sys.argv[1], folder)} opened")


if __name__ == "__main__":
    main()
