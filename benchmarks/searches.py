"""Measures the three searches on one thread, and prints Markdown tables.

python benchmarks/searches.py g --lengths 4 40 --timeout 300
python benchmarks/searches.py peer
python benchmarks/searches.py reed-muller
python benchmarks/searches.py matrices --family dense-10 --count 20 --timeout 60 [--plain]
"""

from __future__ import annotations

import argparse
import random
import statistics
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

import qsolve
from qsolve.budget import Budget
from qsolve.codes.reed_muller import generator
from qsolve.encoders.matching import commutation_equations
from qsolve.encoders.model import Model
from qsolve.errors import OutOfTime
from qsolve.gf2 import Matrix, support, vector
from qsolve.problems.searches.g_vectors import GVectors
from qsolve.problems.searches.matching import MatchingProblem
from qsolve.solvers.backends.backend import open_solver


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


def plain_status(matrix: Matrix, timeout: float) -> str:
    """The baseline: a matching with one parity equation for each two rows, and nothing else."""
    model, columns = Model(), range(matrix.width)
    pairs = {(a, b): model.variable() for a in columns for b in columns[a + 1 :]}
    for column in columns:
        model.exactly_one(variable for pair, variable in pairs.items() if column in pair)
    for equation in commutation_equations(MatchingProblem(matrix), pairs):
        model.xor([index + 1 for index in support(equation)], 0)
    with open_solver(model, "sat", Budget.start(timeout, 1)) as solver:
        try:
            return "none" if solver.solve() is None else "found"
        except OutOfTime:
            return "unknown"


def matrices(options: argparse.Namespace) -> None:
    print("| family | found | none | unknown | median | slowest |\n| --- | --- | --- | --- | --- | --- |")
    for name in options.family or FAMILIES:
        statuses, times = Counter[str](), []
        for seed in range(options.count):
            matrix, started = FAMILIES[name](random.Random(seed)), time.perf_counter()
            if options.plain:
                statuses[plain_status(matrix, options.timeout)] += 1
            else:
                statuses[qsolve.find_permutation(matrix.to_array(), timeout=options.timeout, threads=1).status] += 1
            times.append(time.perf_counter() - started)
        counts = " | ".join(str(statuses[status]) for status in ("found", "none", "unknown"))
        print(f"| {name} | {counts} | {statistics.median(times):.2f} s | {max(times):.2f} s |", flush=True)


def reed_muller(options: argparse.Namespace) -> None:
    orders = [*((1, m) for m in range(3, 11)), *((2, m) for m in range(5, 9)), (3, 7), (3, 8)]
    cases = [(f"rm:{r},{m}", f"rm:{r},{m}", 3 << r - 1, None) for r, m in orders]
    cases.append(
        ("rm:1,4 shuffled", generator(1, 5).take_columns(random.Random(0).sample(range(32), 32)).to_array(), 3, None)
    )
    cases += [("rm:2,4", "rm:2,4", d, shape) for d, shape in ((6, "block"), (6, "any"), (5, "any"))]
    print("| matrix | target | shape | answer | evidence | seconds | with certificate |\n" + "| --- " * 7 + "|")
    for name, matrix, d, shape in cases:
        find = partial(qsolve.find_permutation, matrix, distance=d, shape=shape, timeout=options.timeout, threads=1)
        with tempfile.TemporaryDirectory() as folder:
            result, certified = find(), find(certificate=Path(folder, "certificate"))
        answer = f"[[{result.n},{result.k},{result.lower}..{result.upper}]]" if result.lower else result.status
        cells = (name, d, result.shape, answer, certified.evidence, f"{result.seconds:.2f}", f"{certified.seconds:.2f}")
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def g(options: argparse.Namespace) -> None:
    print("| n | best d | seconds | g |\n| --- | --- | --- | --- |")
    for n in range(options.lengths[0], options.lengths[1] + 1):
        result = qsolve.find_g(n, best=True, timeout=options.timeout, threads=1)
        print(
            f"| {n} | {'' if result.status == 'found' else '>= '}{result.lower} | {result.seconds:.2f} | {result.g} |",
            flush=True,
        )
        if result.status != "found":
            break


def peer(options: argparse.Namespace) -> None:
    """Qubitserf on a random sample of the 16,384 vectors for n = 29, beside one search."""
    from qubitserf.distfind import stabilizer_distance

    family = GVectors(29)
    points = random.Random(0).sample(range(1 << family.bits), options.sample)
    checks = [family.code(point).generators.to_array() for point in points]
    started = time.perf_counter()
    for matrix in checks:
        stabilizer_distance(matrix, method="bz", threads=1)  # X and Z exchanged, which keeps the distance
    whole = (time.perf_counter() - started) * (1 << family.bits) / len(points)
    started = time.perf_counter()
    result = qsolve.find_g(29, best=True, threads=1)
    ours = time.perf_counter() - started
    print(f"Qubitserf, scaled from {len(points)} vectors: {whole:.1f} s")
    print(f"qsolve, with its imports: d = {result.lower} in {ours:.2f} s, {whole / ours:.0f} times faster")


def main() -> None:
    parts = {"g": g, "peer": peer, "reed-muller": reed_muller, "matrices": matrices}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each search")
    parser.add_argument("--lengths", type=int, nargs=2, default=(4, 40), metavar=("FIRST", "LAST"))
    parser.add_argument("--sample", type=int, default=1000, help="vectors given to the peer")
    parser.add_argument("--family", choices=FAMILIES, action="append")
    parser.add_argument("--count", type=int, default=10, help="matrices of each family")
    parser.add_argument("--plain", action="store_true", help="time the plain matching encoding instead")
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()
