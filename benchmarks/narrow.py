"""Times the narrow codes and the colour circuits, each shuffled, with a certificate that is then verified.

python benchmarks/narrow.py [DATA] [--release PYTHON] [--only TEXT] [--limit SECONDS] [--engine trellis]

The circuits need DATA, with benchmark/ and circuits/; see docs/benchmarks.md. Times are of whole processes on one
thread, and a target is for `distance` and `verify` together. PYTHON runs the release to compare with. No peer is
run: tropidist's published times, from its authors' machine and with no certificate, are shown where they exist.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import qsolve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import narrow_problems
import samples

TROPIDIST = {"colour:31": 351, "superdense9": 17.4}


def write_code(make, folder):
    path = folder / "code.txt"
    path.write_text("\n".join(samples.shuffled(make(), random.Random(1)).paulis()) + "\n")
    return path


def write_shuffled_model(circuit, folder):
    """The circuit's error model, with detectors and faults in a random order and no coordinates."""
    import stim

    model = stim.Circuit.from_file(circuit).detector_error_model().flattened()
    rng = random.Random(1)
    names = rng.sample(range(model.num_detectors), model.num_detectors)
    lines = [
        "error(0.001) " + " ".join(f"D{names[t.val]}" if t.is_relative_detector_id() else str(t) for t in targets)
        for targets in (fault.targets_copy() for fault in model if fault.type == "error")
    ]
    path = folder / "model.dem"
    path.write_text("\n".join(rng.sample(lines, len(lines))) + "\n")
    return path


def cases(data):
    """Each is a name, the known distance, the target in seconds, and a function from a folder to the input file."""
    for side, target in ((25, 30), (31, 300)):
        yield f"colour:{side}", side, target, partial(write_code, partial(qsolve.load, f"colour:{side}"))
    for times, target in ((3, 1), (4, 10)):
        make = partial(narrow_problems.concatenated, "colour:3", times)
        yield f"Steane, {times} levels", 3**times, target, partial(write_code, make)
    circuits = ("benchmark/superdense9", 9, 15), ("benchmark/superdense11", 11, 600), ("circuits/colour-xyz11", 6, 20)
    for name, distance, target in circuits if data else ():
        path = data / f"{name}.stim"
        yield path.stem, distance, target, lambda folder, path=path: path
        yield f"{path.stem}, shuffled", distance, target, partial(write_shuffled_model, path)


def run(python, *arguments):
    """The JSON result of a command, and its seconds."""
    start = time.perf_counter()
    command = [python, "-P", "-m", "qsolve", *map(str, arguments), "--threads", "1", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        raise SystemExit(f"{' '.join(command)}: {done.stdout}{done.stderr}")
    return json.loads(done.stdout), time.perf_counter() - start


def bounds(result, distance):
    lower, upper = result["lower"], result["upper"]
    if not lower <= distance <= (upper or distance):
        raise SystemExit(f"the bounds {lower} and {upper} exclude the known distance {distance}")
    return str(lower) if lower == upper else f"{lower} to {upper or '?'}"


def row(name, distance, target, write, options):
    with tempfile.TemporaryDirectory() as temporary:
        path, certificate = write(Path(temporary)), Path(temporary, "certificate")
        limit = options.limit or 2 * target
        flags = "--timeout", limit, "--engine", options.engine, "--certificate", certificate
        result, seconds = run(sys.executable, "distance", path, *flags)
        met = False
        cells = [name, bounds(result, distance), result.get("proof"), f"{seconds:.2f}", "-"]
        if result.get("certificate"):
            verdict, checking = run(sys.executable, "verify", certificate, "--code", path)
            cells[-1] = f"{checking:.2f}"
            met = verdict["lower"] == verdict["upper"] == distance and seconds + checking <= target
        cells += [f"{target} ({'met' if met else 'missed'})", TROPIDIST.get(name, "-")]
        if options.release:
            old, old_seconds = run(options.release, "distance", path, "--timeout", min(limit, options.release_limit))
            ratio = f"{'' if old['status'] == 'exact' else 'over '}{old_seconds / seconds:.1f}"
            cells += [f"{bounds(old, distance)} in {old_seconds:.1f} s", ratio]
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--release", metavar="PYTHON")
    parser.add_argument("--only", default="", help="the cases whose name holds this text")
    parser.add_argument("--limit", type=float, help="seconds for each case; by default twice its target")
    parser.add_argument("--release-limit", type=float, default=30, help="seconds for each case of the release")
    parser.add_argument("--engine", default="auto")
    options = parser.parse_args()
    heads = ["problem", "d", "proof", "seconds", "verify", "target", "tropidist, published"]
    heads += ["release, no certificate", "ratio"] if options.release else []
    print("|", " | ".join(heads), "|\n|" + " --- |" * len(heads))
    for case in cases(options.data):
        if options.only in case[0]:
            print("|", " | ".join(map(str, row(*case, options))), "|", flush=True)
    if not options.data:
        print("\nThe circuits were left out, since no data folder was given.")


if __name__ == "__main__":
    main()
