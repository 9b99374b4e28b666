"""Time and peak memory of reading circuits, each in a fresh process, beside stim's own derivation of the model.

    python benchmarks/circuit_reading.py [DATA] [--release PYTHON] [--only TEXT] [--timeout S]

With a DATA folder, three of its circuits are read too. --release names an interpreter that has release 1.0. A time
includes the import of qsolve's reader, and the memory is that of the process plus that of its largest child.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import stim

NOISE = (
    "after_clifford_depolarization",
    "after_reset_flip_probability",
    "before_measure_flip_probability",
    "before_round_data_depolarization",
)
SURFACE = "surface_code:rotated_memory_z"
GENERATED = {
    "colour d = 5": ("color_code:memory_xyz", 5, 5),
    "surface d = 9, 20 rounds": (SURFACE, 9, 20),
    "surface d = 9, 200 rounds": (SURFACE, 9, 200),
    "surface d = 9, 8000 rounds": (SURFACE, 9, 8000),
    "surface d = 25, 25 rounds": (SURFACE, 25, 25),
}
FILES = "benchmark/bb144.stim", "benchmark/bb756.stim", "circuits/colour5-1000-rounds.stim"
CALLS = {
    "qsolve": ("from qsolve import load", "load(path).n"),
    "stim": ("", "stim.Circuit.from_file(path).detector_error_model().num_errors"),
}
PROGRAM = """
import resource, sys, time, stim
{}
path, start = sys.argv[1], time.perf_counter()
faults = {}
seconds = time.perf_counter() - start
peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
print(faults, seconds, peak >> (20 if sys.platform == "darwin" else 10))
"""


def measure(python: str, tool: str, path: Path, timeout: float) -> tuple[int, float, int] | str:
    """Faults, seconds and megabytes, or why there are none."""
    command = [python, "-P", "-c", PROGRAM.format(*CALLS[tool]), str(path)]
    try:
        run = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return f"> {timeout:g} s"
    if run.returncode:
        return "refused" if "InputError" in run.stderr else "failed"
    faults, seconds, megabytes = run.stdout.split()
    return int(faults), float(seconds), int(megabytes)


def cell(result: tuple[int, float, int] | str, ours: tuple[int, float, int] | str | None = None) -> str:
    if isinstance(result, str):
        return result
    ratio = f" ({result[1] / ours[1]:.2g}×)" if isinstance(ours, tuple) else ""
    return f"{result[1]:.3g} s{ratio}, {result[2]} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", nargs="?", type=Path)
    parser.add_argument("--release", metavar="PYTHON")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the circuits with this in their names")
    parser.add_argument("--timeout", type=float, default=60)
    options = parser.parse_args()
    print("| circuit | faults | qsolve | stim's model, loops not written out | release 1.0 |\n" + "| --- " * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        paths = {Path(name).name: options.data / name for name in FILES} if options.data else {}
        for name, (kind, distance, rounds) in GENERATED.items():
            paths[name] = Path(folder, f"{name}.stim")
            circuit = stim.Circuit.generated(kind, distance=distance, rounds=rounds, **dict.fromkeys(NOISE, 0.001))
            circuit.to_file(paths[name])
        for name, path in paths.items():
            if options.only not in name:
                continue
            ours = measure(sys.executable, "qsolve", path, options.timeout)
            derived = measure(sys.executable, "stim", path, options.timeout)
            old = measure(options.release, "qsolve", path, options.timeout) if options.release else "not run"
            faults = f"{ours[0]:,}" if isinstance(ours, tuple) else ""
            print(f"| {name} | {faults} | {cell(ours)} | {cell(derived, ours)} | {cell(old, ours)} |", flush=True)


if __name__ == "__main__":
    main()
