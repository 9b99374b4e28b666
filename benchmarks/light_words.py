"""Times the search for light operators against the best known weights, and against dist-m4ri's random search.

python benchmarks/light_words.py DATA [--set benchmark|challenge] [--limit 60] [--threads 2] [--shuffle] [--only TEXT]
                                      [--open] [--peer] [--go-on] [--witnesses FILE]

DATA holds benchmark.csv, challenge.csv and their folders; see docs/benchmarks.md. qsolve gets bare matrices, without
the files' witnesses, and a case ends once it has the listed weight. Times leave out the reading of the file.
"""

import argparse
import csv
import json
import random
import shutil
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import qsolve
from qsolve.codes.code import FaultModel
from qsolve.gf2 import Matrix

PEER_GRACE = 30  # seconds past its limit after which dist-m4ri is killed, since it reads the clock only between steps


def cases(arguments):
    """Yields (path, the best known weight, whether that is known to be the distance)."""
    for name in [arguments.set] if arguments.set else ["benchmark", "challenge"]:
        with (arguments.data / f"{name}.csv").open() as file:
            for row in csv.DictReader(file):
                if name == "benchmark":
                    listed, exact = row["best_upper"], row["best_lower"] == row["best_upper"]
                else:
                    listed, exact = row["upper"], "yes" in (row["exact_on_board"], row["exact_by_plain_cluster_search"])
                if arguments.only in row["file"] and not (arguments.open and exact):
                    yield arguments.data / name / row["file"], int(listed), exact


def bare(code, rng):
    """Without hints. With `rng`, also with its rows and columns in random order, and a circuit without its layout."""

    def order(size):
        return rng.sample(range(size), size) if rng else range(size)

    if not isinstance(code, FaultModel):
        qubits = order(code.n)
        return qsolve.StabilizerCode.from_css(*(h.take_rows(order(len(h))).take_columns(qubits) for h in code.css))
    if not rng:
        return code
    rows = [*order(code.detectors), *range(code.detectors, code.columns.height)]
    return FaultModel(code.columns.take(order(code.n)).sum_rows([[row] for row in rows]), code.detectors)


class Watch:
    """Notes when each weight was first reported, and ends the run at the goal."""

    def __init__(self, goal):
        self.goal, self.start, self.times = goal, time.perf_counter(), {}

    def note(self, weight):
        if weight is not None:
            self.times.setdefault(weight, time.perf_counter() - self.start)

    def __call__(self, progress):
        self.note(progress.upper)
        if progress.upper is not None and progress.upper <= self.goal:
            raise KeyboardInterrupt

    def seconds_to(self, weight):
        return min((seconds for found, seconds in self.times.items() if found <= weight), default=None)


def run_qsolve(code, goal, arguments):
    watch = Watch(goal)
    options = {"timeout": arguments.limit, "threads": arguments.threads, "seed": arguments.seed}
    try:
        result = qsolve.distance(code, upper_only=True, progress=watch, **options)
    except qsolve.Interrupted as interrupt:
        result = interrupt.result
    watch.note(result.upper)
    return result, watch


def write_matrix(matrix: Matrix, path):
    entries = [f"{i} {j + 1} 1" for i, row in enumerate(matrix.supports(), 1) for j in row]
    header = ["%%MatrixMarket matrix coordinate integer general", f"{len(matrix)} {matrix.width} {len(entries)}"]
    path.write_text("\n".join([*header, *entries, ""]))


def peer_inputs(code, folder):
    """The arguments of each run that dist-m4ri needs: one for each sector."""
    if isinstance(code, FaultModel):
        names = [*(f"D{row}" for row in range(code.detectors)), *(f"L{row}" for row in range(code.observable_count))]
        lines = (f"error(0.001) {' '.join(names[row] for row in column)}\n" for column in code.columns if column)
        (folder / "model.dem").write_text("".join(lines))
        return [[f"fdem={folder / 'model.dem'}"]]
    for name, matrix in zip("xz", code.css, strict=True):
        write_matrix(matrix, folder / f"{name}.mtx")
    return [[f"finH={folder / h}.mtx", f"finG={folder / g}.mtx"] for h, g in ("xz", "zx")]


def run_peer(code, distance, arguments):
    """Returns its lightest weight, or None, and its seconds. It stops early only at a known distance."""
    weights, seconds = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        runs = peer_inputs(code, Path(folder))
        limit = arguments.limit / len(runs)
        command = ["dist_m4ri", "debug=0", "method=1", f"steps={2**31 - 1}", f"timeout={limit}", f"wmin={distance}"]
        command += [f"threads={arguments.threads}", f"seed={arguments.seed + 1}"]
        for inputs in runs:
            start = time.perf_counter()
            try:
                done = subprocess.run([*command, *inputs], capture_output=True, text=True, timeout=limit + PEER_GRACE)
                weights += [abs(int(done.stdout.split()[-2]))] if done.returncode == 0 else []
            except subprocess.TimeoutExpired:
                pass
            seconds += time.perf_counter() - start
            if distance in weights:
                break
    return min(filter(None, weights), default=None), seconds


def indices(witness):
    """The qubits under each Pauli letter, or the faults."""
    if not isinstance(witness, str):
        return {"faults": witness}
    letters = sorted(set(witness) - {"I"})
    return {letter: [qubit for qubit, found in enumerate(witness) if found == letter] for letter in letters}


def keep_witness(path, case, result):
    """Adds it to the file, unless that has one as light for this case."""
    kept = json.loads(path.read_text()) if path.exists() else {}
    if case.name not in kept or result.upper < kept[case.name]["weight"]:
        kept[case.name] = {"weight": result.upper, **indices(result.witness)}
        lines = (f"  {json.dumps(name)}: {json.dumps(kept[name])}" for name in sorted(kept))
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def cell(value):
    return "–" if value is None else f"{value:.3g}" if isinstance(value, float) else str(value)


def parse():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--set", choices=["benchmark", "challenge"])
    parser.add_argument("--limit", type=float, default=60, help="seconds for each case and tool")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="the files whose names have this text")
    parser.add_argument("--open", action="store_true", help="only the cases whose distance is not known")
    parser.add_argument("--shuffle", action="store_true")
    parser.add_argument("--peer", action="store_true", help="also run dist_m4ri, from the PATH")
    parser.add_argument("--go-on", action="store_true", help="in open cases, go on past the listed weight")
    parser.add_argument("--witnesses", type=Path, help="a JSON file for operators lighter than listed")
    arguments = parser.parse_args()
    if arguments.shuffle and arguments.witnesses:
        parser.error("a witness of a shuffled file is of no use")
    if arguments.peer and not shutil.which("dist_m4ri"):
        print("dist_m4ri is not installed, so it is left out.\n")
        arguments.peer = False
    return arguments


def main():
    arguments = parse()
    warnings.simplefilter("ignore")
    header = ["file", "listed", "found", "s to listed"]
    header += ["dist-m4ri", "its s", "s to its weight", "ratio"] * arguments.peer
    print("|", " | ".join(header), "|\n|" + " --- |" * len(header))
    reached, soon, lighter = {}, [], []
    for path, listed, exact in cases(arguments):
        code = bare(qsolve.load(path), random.Random(arguments.seed) if arguments.shuffle else None)
        theirs, their_seconds = run_peer(code, listed if exact else 1, arguments) if arguments.peer else (None, None)
        goal = 0 if arguments.go_on and not exact else min(listed, theirs or listed)
        result, watch = run_qsolve(code, goal, arguments)
        row = [path.name, listed, result.upper, watch.seconds_to(listed)]
        reached.setdefault(path.parent.name, []).append(watch.seconds_to(listed) is not None)
        if arguments.peer:
            ours = watch.seconds_to(theirs) if theirs else None
            row += [theirs, their_seconds, ours, ours and their_seconds / ours]
            soon += [ours is not None and 10 * ours <= arguments.limit] if theirs else []
        if result.upper is not None and result.upper < listed:
            lighter.append(f"{path.name} {result.upper}")
            if arguments.witnesses:
                keep_witness(arguments.witnesses, path, result)
        print("|", " | ".join(map(cell, row)), "|", flush=True)
    print()
    for name, hits in reached.items():
        print(f"{name}: the listed weight on {sum(hits)} of {len(hits)}")
    if arguments.peer:
        print(f"dist-m4ri's weight within a tenth of the limit: {sum(soon)} of the {len(soon)} where it has one")
    print("lighter than listed:", ", ".join(lighter) or "none")


if __name__ == "__main__":
    main()
