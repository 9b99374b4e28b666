"""Runs qsolve beside Qubitserf, dist-m4ri and qldpc, where they are installed, and writes a table and a plot.

python benchmarks/peers.py [--data FOLDER] [--threads 1] [--limit 40] [--only TEXT] [--output build/bench]

Every run is a fresh process. qsolve gets bare matrices, as the peers do, and no hint from a family.
"""

import argparse
import importlib.util
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from workloads import workloads

import qsolve

TOOLS = ("qsolve", "Qubitserf", "dist-m4ri", "qldpc")
SECOND_METHOD_SECONDS = 3  # for a method that the peer's own advice is against
SHORTEST_LIMIT = 10  # once some peer has finished, the others get this long, or as long as it took


@dataclass(frozen=True)
class Timing:
    method: str
    distance: int | None  # None after a time-out; the times are then lower bounds
    inside: float
    whole: float

    def cell(self):
        label = f" {self.method}" if self.method else ""
        if self.distance is None:
            return f"> {self.inside:.0f}{label}"
        return f"{self.inside:.3g} / {self.whole:.3g}{label}"


def installed(tool):
    return shutil.which("dist_m4ri") if tool == "dist-m4ri" else importlib.util.find_spec(tool.lower())


def write_inputs(code, folder):
    """Returns the file that the Python tools read, and the arguments of each run that dist-m4ri needs."""
    if not isinstance(code, qsolve.StabilizerCode):
        code.detector_error_model().to_file(folder / "model.dem")
        return folder / "model.dem", [[f"fdem={folder / 'model.dem'}"]]
    if not code.css:
        np.savez(folder / "code.npz", xz=code.generators.to_array())
        return folder / "code.npz", []
    hx, hz = (half.to_array() for half in code.css)
    np.savez(folder / "code.npz", hx=hx, hz=hz)
    for name, matrix in (("x", hx), ("z", hz)):
        scipy.io.mmwrite(folder / f"{name}.mtx", scipy.sparse.coo_matrix(matrix.astype(int)), symmetry="general")
    return folder / "code.npz", [[f"finH={folder / h}.mtx", f"finG={folder / g}.mtx"] for h, g in ("xz", "zx")]


def methods(tool, code):
    """The likeliest best first."""
    quantum = isinstance(code, qsolve.StabilizerCode)
    if tool == "Qubitserf" and quantum:
        light = code.css and max(map(int.bit_count, code.generators)) <= 8
        return ["cc", "bz"] if light else ["bz", "cc"] if code.css else ["bz", "mitm"]
    if tool == "dist-m4ri" and (not quantum or code.css):
        return ["3", "2"]
    return ["auto"] if tool == "qsolve" else [""] if tool == "qldpc" and quantum else []


def run_python(tool, method, threads, path, limit):
    start = time.perf_counter()
    command = [sys.executable, Path(__file__).with_name("contender.py"), tool, method, str(threads), path]
    environment = os.environ | dict.fromkeys(
        ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"), str(threads)
    )
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        process.stdout.readline()
        try:
            process.wait(limit)
        except subprocess.TimeoutExpired:
            process.kill()
            return Timing(method, None, limit, limit)
        whole = time.perf_counter() - start
        if process.returncode:
            raise SystemExit(f"{tool} {method} failed")
        distance, inside = process.stdout.read().split()
    return Timing(method if tool != "qsolve" else "", int(distance), float(inside), whole)


def run_m4ri(method, threads, runs, limit):
    """It is a program, so the time inside is that of the whole process. A CSS code takes one run for each sector."""
    start, distances = time.perf_counter(), []
    for arguments in runs:
        command = [
            "dist_m4ri",
            "debug=0",
            f"method={method}",
            f"threads={threads}",
            "smax=0",
            f"timeout={2 * limit + 1}",
        ]
        try:
            done = subprocess.run(
                [*command, *arguments], capture_output=True, text=True, timeout=limit - (time.perf_counter() - start)
            )
        except subprocess.TimeoutExpired:
            return Timing(f"method {method}", None, limit, limit)
        lower, upper, _ = map(int, done.stdout.split()[-3:])
        if lower != upper:  # method 3 sometimes stops without its witness; the time is credited to it all the same
            upper = lower
        distances.append(upper)
    seconds = time.perf_counter() - start
    return Timing(f"method {method}", min(distances), seconds, seconds)


def best_timing(tool, code, inputs, threads, limit):
    """The best method's time; for short runs the median of three."""

    def run(method, seconds):
        if tool == "dist-m4ri":
            return run_m4ri(method, threads, inputs[1], seconds)
        return run_python(tool, method, threads, inputs[0], seconds)

    best = None
    for method in methods(tool, code):
        timing = run(method, limit if best is None else min(best.inside + 0.05, SECOND_METHOD_SECONDS))
        if timing.distance is not None and timing.whole < 1:
            timing = sorted([timing, run(method, limit), run(method, limit)], key=lambda t: t.inside)[1]
        if best is None or (timing.distance is not None and timing.inside < best.inside):
            best = timing
    return best


def measure(code, tools, threads, limit):
    timings = {}
    with tempfile.TemporaryDirectory() as folder:
        inputs = write_inputs(code, Path(folder))
        for tool in tools:
            finished = [t.inside for name, t in timings.items() if name != "qsolve" and t.distance is not None]
            if timing := best_timing(
                tool, code, inputs, threads, min(limit, max(SHORTEST_LIMIT, min(finished, default=math.inf)))
            ):
                timings[tool] = timing
    if len({timing.distance for timing in timings.values()} - {None}) > 1:
        raise SystemExit(f"the tools disagree: {timings}")
    return timings


def row(name, timings):
    ours, peers = timings["qsolve"], [timing for tool, timing in timings.items() if tool != "qsolve"]
    gain = ""
    if peers and ours.distance is not None:
        best = min(peers, key=lambda timing: timing.inside)
        gain = f"{'> ' * (best.distance is None)}{float(f'{best.inside / ours.inside:.2g}'):g}"
    cells = (timings[tool].cell() if tool in timings else "" for tool in TOOLS)
    return f"| {name} | {ours.distance} | {' | '.join(cells)} | {gain} |"


def plot(results, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 1.3 + 0.27 * len(results)), layout="constrained")
    axes = figure.subplots()
    for shift, (tool, marker) in enumerate(zip(TOOLS, "osD^", strict=True)):
        for finished in (True, False):
            points = [
                (t[tool].inside, y)
                for y, t in enumerate(results.values())
                if tool in t and (t[tool].distance is not None) == finished
            ]
            if points:
                style = {"marker": marker, "label": tool} if finished else {"marker": ">", "facecolors": "none"}
                axes.scatter(
                    [x for x, _ in points],
                    [y + 0.13 * max(0, shift) - 0.2 * bool(shift) for _, y in points],
                    color=f"C{shift}",
                    s=28,
                    zorder=3,
                    **style,
                )
    axes.scatter([], [], marker=">", facecolors="none", color="grey", label="not finished by then")
    axes.set(xscale="log", xlabel="seconds to the exact distance, inside the process", ylim=(len(results) - 0.4, -0.6))
    axes.set_yticks(range(len(results)), list(results))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, help="a folder with tanner/ and matrices/; see docs/benchmarks.md")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--limit", type=float, default=40, help="seconds for one run")
    parser.add_argument("--only", default="", help="run the codes with this text in their name")
    parser.add_argument("--output", type=Path, default=Path("build/bench"))
    arguments = parser.parse_args()
    tools = [tool for tool in TOOLS if installed(tool)]
    for tool in set(TOOLS) - set(tools):
        print(f"{tool} is not installed, and is left out")

    lines = [f"| code | d | {' | '.join(TOOLS)} | times faster |", "| --- " * (len(TOOLS) + 3) + "|"]
    print(*lines, sep="\n")
    results = {}
    for name, make in workloads(arguments.data).items():
        if arguments.only in name:
            results[name] = measure(make(), tools, arguments.threads, arguments.limit)
            lines.append(row(name, results[name]))
            print(lines[-1], flush=True)
    arguments.output.mkdir(parents=True, exist_ok=True)
    (arguments.output / "peers.md").write_text("\n".join(lines) + "\n")
    plot(results, arguments.output / "peers.png")
    print(f"seconds inside the process / for the whole process; the table and the plot are in {arguments.output}")


if __name__ == "__main__":
    main()
