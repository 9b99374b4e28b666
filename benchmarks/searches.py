"""Measures find-permutation, and both engines on every search. Prints Markdown tables.

python benchmarks/searches.py engines [--only find-g] [--timeout 60]
python benchmarks/searches.py reed-muller [--release PYTHON]
python benchmarks/searches.py matrices [--family dense-10] [--count 10] [--threads 2] [--release PYTHON]

Every time is that of a whole process. PYTHON is the interpreter of an earlier release, to compare with.
"""

from __future__ import annotations

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

from qsolve.gf2 import Matrix, vector

# Each search for the engines to do alone, with its target in seconds if it has one.
PLAIN = {
    "find-permutation rm:1,3 --distance 3": 10,
    "find-permutation rm:1,4 --distance 3": 10,
    "find-permutation rm:1,5 --distance 3": 10,
    "find-permutation rm:2,5 --distance 6": 60,
    "find-permutation rm:1,3 --distance 4": None,
    "find-permutation rm:2,4 --distance 5": None,
    "find-g 17 --distance 7": 10,
    "find-g 21 --best": None,
    "find-circulant 14 2 --distance 5": None,
    "find-circulant 14 0 --best": None,
    "find-bicycle 6 6 12 --distance 6": None,
    "find-bicycle 6 6 12 --best": None,
}
# For each matrix, the first distance that is out of reach.
BEYOND = {**{f"rm:1,{m}": 4 for m in range(3, 9)}, "rm:2,4": 5, **{f"rm:2,{m}": 7 for m in range(5, 9)}, "rm:3,6": 9}


def systematic(rows: int, n: int, density: float, rng: random.Random) -> Matrix:
    """The paper's [I | B]."""
    return Matrix.of(
        (1 << i | vector(j for j in range(rows, 2 * n) if rng.random() < density) for i in range(rows)), 2 * n
    )


def regular(rows: int, n: int, weight: int, rng: random.Random) -> Matrix:
    """Columns of one weight, and rows as equal in weight as they can be."""
    load, columns = Counter[int](), []
    for _ in range(2 * n):
        columns.append(sorted(range(rows), key=lambda i: (load[i], rng.random()))[:weight])
        load.update(columns[-1])
    rng.shuffle(columns)
    return Matrix.from_supports(columns, rows).T


FAMILIES = {
    "dense-10": partial(systematic, 10, 16, 0.5),
    "sparse-16": partial(systematic, 16, 32, 0.1),
    "weight2-16": partial(regular, 16, 32, 2),
    "weight3-12": partial(regular, 12, 32, 3),
    "weight3-16": partial(regular, 16, 32, 3),
    "weight3-24": partial(regular, 24, 32, 3),
}


def run(line: str, options: argparse.Namespace, python: str = sys.executable) -> tuple[dict, float]:
    limits = ["--threads", str(options.threads)] + ["--timeout", str(options.timeout)] * line.startswith("find")
    with tempfile.TemporaryDirectory() as elsewhere:  # so that a release does not import this tree
        started = time.perf_counter()
        command = [python, "-m", "qsolve", *line.split(), *limits, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, cwd=elsewhere)
    if not done.stdout:
        sys.exit(f"{line}: {done.stderr}")
    return json.loads(done.stdout), time.perf_counter() - started


def cell(result: dict, seconds: float) -> str:
    return f"{seconds:.2f} s" + " (unknown)" * (result["status"] == "unknown")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*names: str) -> None:
    row(*names)
    row(*["---"] * len(names))


def answer(result: dict) -> str:
    return f"[[{result['n']},{result['k']},{result['lower']}]]" if result["lower"] else result["status"]


def engines(options: argparse.Namespace) -> None:
    head("search", "answer", "default", "`--plain`, SAT", "`--plain`, CP-SAT", "CP-SAT / SAT", "target")
    for line, target in PLAIN.items():
        if options.only in line:
            usual, sat, cpsat = (run(f"{line} {flags}", options) for flags in ("", "--plain", "--plain --engine cpsat"))
            default, ratio = f"{cell(*usual)}, {usual[0]['method']}", f"{cpsat[1] / sat[1]:.1f}"
            row(
                f"`{line}`", answer(usual[0]), default, cell(*sat), cell(*cpsat), ratio, f"{target} s" if target else ""
            )


def reed_muller(options: argparse.Namespace) -> None:
    head("matrix", "best", "`--best`", "with a certificate", "`verify`", "d + 1", "d + 1, release", "ratio")
    for matrix, beyond in BEYOND.items():
        if options.only not in matrix:
            continue
        find = f"find-permutation {matrix}"
        with tempfile.TemporaryDirectory() as folder:
            best, certified = run(f"{find} --best", options), run(f"{find} --best --certificate {folder}", options)
            verified = run(f"verify {folder} --matrix {matrix}", options)
        if verified[0]["status"] != "valid":
            sys.exit(f"{matrix}: {verified[0]['reason']}")
        none = run(f"{find} --distance {beyond}", options)
        old = options.release and run(f"{find} --distance {beyond}", options, options.release)
        compared = (cell(*old), f"{old[1] / none[1]:.1f}") if old else ("not run", "")
        row(f"`{matrix}`", answer(best[0]), cell(*best), cell(*certified), cell(*verified), cell(*none), *compared)


def matrices(options: argparse.Namespace) -> None:
    head("family", "version", "found", "none", "unknown", "median", "slowest", "median / ours")
    versions = {"ours": sys.executable} | ({"release": options.release} if options.release else {})
    for name in options.family or FAMILIES:
        medians = []
        for version, python in versions.items():
            statuses, times = Counter[str](), []
            for seed in range(options.count):
                matrix = FAMILIES[name](random.Random(seed))
                with tempfile.TemporaryDirectory() as folder:
                    file = Path(folder, "matrix.txt")
                    file.write_text("".join(format(bits, f"0{matrix.width}b")[::-1] + "\n" for bits in matrix))
                    result, seconds = run(f"find-permutation {file}", options, python)
                statuses[result["status"]] += 1
                times.append(seconds)
            medians.append(statistics.median(times))
            counts = (statuses[status] for status in ("found", "none", "unknown"))
            row(
                name, version, *counts, f"{medians[-1]:.2f} s", f"{max(times):.2f} s", f"{medians[-1] / medians[0]:.1f}"
            )


def main() -> None:
    parts = {"engines": engines, "reed-muller": reed_muller, "matrices": matrices}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each search")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--release", metavar="PYTHON", help="the interpreter of an earlier release")
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="run the searches or matrices with this in their name"
    )
    parser.add_argument("--family", choices=FAMILIES, action="append")
    parser.add_argument("--count", type=int, default=10, help="matrices of each family")
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()
