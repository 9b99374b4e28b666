"""Recompute the tables of Lai and Lu (2007), one line an entry. Exit status 1 if a result contradicts the paper.

python benchmarks/paper.py 3 5 --timeout 60
"""

import argparse
import sys
import time

import qsolve

TABLE_2 = {  # n: {k: d}
    5: {0: 3, 1: 3},
    6: {0: 4, 2: 2, 3: 2, 4: 2},
    7: {0: 3, 1: 3, 3: 2, 4: 2},
    8: {0: 4, 1: 3, 4: 2, 5: 2, 6: 2},
    9: {0: 4, 1: 3, 2: 3, 3: 3, 6: 2},
    10: {0: 4, 1: 4, 5: 2, 6: 2, 8: 2},
    12: {0: 6, 2: 4, 3: 4, 7: 2, 8: 2},
    13: {0: 5, 1: 5},
    14: {0: 6, 1: 5, 2: 5, 3: 4, 4: 4, 7: 3, 8: 3},
    15: {0: 6, 1: 5, 2: 5, 3: 5, 4: 4, 5: 4, 6: 4, 7: 3, 8: 3},
    16: {0: 6, 1: 6, 5: 4},
    17: {0: 7, 1: 7, 8: 4},
    18: {2: 6, 4: 5},
    19: {1: 7},
}
TABLE_3 = {7: 3, 17: 5, 23: 7, 31: 7, 41: 9, 47: 11, 71: 11, 73: 13, 79: 15, 89: 17, 97: 15, 103: 19, 113: 15, 137: 21}
TABLE_4 = {8: 4, 18: 6, 24: 8, 32: 8, 42: 10, 48: 12, 72: 12, 74: 14, 80: 16, 90: 18, 98: 16, 104: 20, 114: 16}
TABLE_4 |= {128: 20, 138: 22, 152: 20, 168: 24, 192: 28, 194: 28, 200: 32}
TABLE_5 = {5: 3, 13: 5, 17: 5, 29: 11} | dict.fromkeys((37, 41, 53, 61))  # None: beyond the paper
REED_MULLER = {f"rm:{r},{m}": 2**r for r, m in ((2, 5), (3, 6), (3, 7))}
REED_MULLER |= {f"rm:1,{m},{name}": 3 for m in (3, 10) for name in ("tq", "gottesman")}
THEOREM_9 = {f"rm:{r},{m}": 3 * 2 ** (r - 1) for r, m in ((2, 5), (2, 6), (2, 8), (3, 7))}

FAMILIES = {
    "3": {f"qr-css:{p}": d for p, d in TABLE_3.items()},
    "4": {f"qr-extended:{n - 1}": d for n, d in TABLE_4.items()},
    "5": {f"qr:{p}": d for p, d in TABLE_5.items()},
    "rm": REED_MULLER,
}


def family_bounds(family, options):
    result = qsolve.distance(family, **options)
    return result.lower, result.upper


def circulant_bounds(n, k, options):
    """The best code found bounds the best d from below; only a finished search bounds it from above."""
    result = qsolve.find_circulant(n, k, best=True, **options)
    lower = qsolve.distance(list(result.stabilizers), **options).lower if result.stabilizers else 0
    return lower, lower if result.status == "found" else None


def permuted_bounds(matrix, d, options):
    """The distance of the code from an affine permutation, computed afresh."""
    result = qsolve.find_permutation(matrix, distance=d, shape="affine", **options)
    return family_bounds(list(result.stabilizers), options) if result.status == "found" else (0, None)


def entries(table):
    """(name, printed d, the function that bounds d, its arguments)."""
    if table == "permuted":
        return [(matrix, d, permuted_bounds, (matrix, d)) for matrix, d in THEOREM_9.items()]
    if table == "2":
        return [(f"[[{n},{k}]]", d, circulant_bounds, (n, k)) for n, row in TABLE_2.items() for k, d in row.items()]
    return [(family, d, family_bounds, (family,)) for family, d in FAMILIES[table].items()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=["2", *FAMILIES, "permuted"])
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each entry")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="just these entries, such as qr:53")
    arguments = parser.parse_args()
    options, contradicted = {"timeout": arguments.timeout, "threads": arguments.threads}, False
    print("| entry | printed | computed | seconds | |\n| --- | --- | --- | --- | --- |")
    for table in arguments.tables:
        for name, printed, function, values in entries(table):
            if arguments.only and name not in arguments.only:
                continue
            start = time.perf_counter()
            lower, upper = function(*values, options)
            seconds = time.perf_counter() - start
            agrees = printed is None or lower <= printed <= (upper or printed)
            contradicted |= not agrees
            computed = lower if lower == upper else f"{lower} to {upper or '?'}"
            print(
                f"| {name} | {printed or ''} | {computed} | {seconds:.2f} | {'' if agrees else 'DIFFERS'} |", flush=True
            )
    return int(contradicted)


if __name__ == "__main__":
    sys.exit(main())
