"""Times `prove --proof lrat` and `verify` on one thread, inside the process, and has cake_lpr check every proof.

python benchmarks/lrat.py                        # [[144,12,12]], [[25,1,9]] and [[29,1,11]]
python benchmarks/lrat.py --plain bb:144=12      # the same with no reduction, after the run with them
"""

import argparse
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import qsolve

CLAIMS = ("bb:144=12", "g:0011000110101101011000110=9", "qr:29=11")


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def cake_lpr(proofs):
    if not shutil.which("cake_lpr"):
        return "not installed"
    for proof in proofs:
        run = subprocess.run(["cake_lpr", proof.with_suffix(".cnf"), proof], capture_output=True, text=True)
        if run.stdout.strip() != "s VERIFIED UNSAT":  # it exits with 0 whatever its verdict
            raise SystemExit(f"cake_lpr rejects {proof.name}: {run.stdout}{run.stderr}")
    return "accepts"


def measure(source, distance, plain, timeout):
    code, label = qsolve.load(source), f"`{source}` d ≥ {distance}" + (", `--plain`" if plain else "")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary) / "certificate"
        options = {"proof": "lrat", "plain": plain, "certificate": folder, "threads": 1, "timeout": timeout}
        result, proving = timed(qsolve.prove, code, distance, **options)
        if result.status != "proved":
            return f"| {label} | {result.status} after {proving:.0f} s | | | |"
        verdict, verifying = timed(qsolve.verify, folder, code, threads=1)
        if verdict.status != "valid":
            raise SystemExit(f"{label}: {verdict}")
        proofs = sorted(folder.glob("*.lrat"))
        size = f"{len(proofs)}, {sum(proof.stat().st_size for proof in proofs) / 1e6:.1f} MB"
        return f"| {label} | {proving:.2f} s | {verifying:.2f} s | {size} | {cake_lpr(proofs)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("claims", nargs="*", default=CLAIMS, metavar="CODE=D")
    parser.add_argument("--plain", action="store_true")
    parser.add_argument("--timeout", type=float, default=600, help="seconds for each proof")
    options = parser.parse_args()
    measure("toric:3", 3, False, None)  # imports the libraries
    print("| claim | `prove` | `verify` | proofs | cake_lpr |\n| --- | --- | --- | --- | --- |")
    for claim in options.claims:
        source, _, distance = claim.rpartition("=")
        for plain in (False, True)[: 1 + options.plain]:
            print(measure(source, int(distance), plain, options.timeout), flush=True)


if __name__ == "__main__":
    main()
