"""The best pure and degenerate permutations of seeded matrices, by every method, against exhaustion.

python stress/permutations.py [--first 0] [--count 1000]
"""

import argparse
import sys
import tempfile
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import best_permutations

WAYS = ({}, {"certificate": True}, {"plain": True}, {"plain": True, "engine": "cpsat"})


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    arguments = parser.parse_args()
    distances, failures = Counter(), 0
    for seed in range(arguments.first, arguments.first + arguments.count):
        try:
            with tempfile.TemporaryDirectory() as folder:
                distances[best_permutations.check(*best_permutations.sample(seed), Path(folder), WAYS)] += 1
        except Exception:
            failures += 1
            print(f"seed {seed}: {traceback.format_exc()}", flush=True)
    print(f"{failures} disagreements; matrices by their best (pure, degenerate) distances: {dict(distances)}")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
