"""Seeded random codes through every engine and proof kind, against brute force.

python stress/campaign.py [--first 0] [--count 20000] [--jobs 2]
"""

import argparse
import sys
import tempfile
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import differential
import samples

from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import sectors
from qsolve.solvers.engines.paths import is_graph


def check(seed):
    """Returns what kind of code it was, and a traceback if anything disagreed."""
    code = samples.sample(seed)
    problems = list(sectors(code).values())
    plain = seed % 5 == 0
    graph = not plain and all(map(is_graph, problems))
    labels = [samples.KINDS[seed % len(samples.KINDS)].__name__, *["graph"] * graph]
    labels.append("with symmetry" if symmetry.reduce(problems[0]).symmetries else "without symmetry")
    try:
        differential.check_engines(code, ("cluster", "infoset", "paths", "sat", "cpsat"), seed)
        with tempfile.TemporaryDirectory() as folder:
            differential.check_certificates(
                code, ("tree", "infoset", "lrat", *["paths"] * graph), Path(folder, "c"), plain
            )
        differential.check_listing(code, ("cluster", "infoset")[seed % 2])
    except Exception:
        return labels, f"seed {seed}: {traceback.format_exc()}"
    return labels, None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    counts, failures = Counter(), 0
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for labels, failure in pool.map(check, range(arguments.first, arguments.first + arguments.count), chunksize=50):
            counts.update(labels)
            if failure:
                failures += 1
                print(failure, flush=True)
    print(f"{arguments.count} codes, {failures} disagreements:", dict(counts))
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
