"""Times the proved checker beside `qsolve verify`, on one thread, and prints a Markdown table.

python benchmarks/formal.py [--release PYTHON] [--only TEXT] [--limit 1800] [--bounds 14,16,18,20,22]

Run `make -C formal` first. Each code is shuffled. `--release` is the Python of another qsolve, whose trees are then
checked too. For bb:756 the bounds are tried in turn, until writing or checking one takes longer than the limit.
"""

import argparse
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import qsolve

CHECK = Path(__file__).parents[1] / "formal" / "check"
EXACT = ("bb:144", "bb:288", "qr:29", "bb:360")


def cpu_seconds(command, limit):
    """Of the command and its children, or None at the limit."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            output, _ = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed: {output}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def write_shuffled(family, file):
    code, rng = qsolve.load(family), random.Random(0)
    order, paulis = rng.sample(range(code.n), code.n), code.paulis()
    file.write_text("".join("".join(pauli[j] for j in order) + "\n" for pauli in rng.sample(paulis, len(paulis))))


def command_line(python, *arguments):
    return [python, "-I", "-c", "from qsolve.cli.main import main; main()", *arguments, "--threads", "1"]


def row(family, bound, writer, python, limit):
    """Prints one row, and returns whether the proved checker finished."""
    with tempfile.TemporaryDirectory() as scratch:
        file, folder = Path(scratch, "code.txt"), Path(scratch, "proof")
        write_shuffled(family, file)
        task = ["prove", file, "--at-least", str(bound)] if bound else ["distance", file]
        if cpu_seconds(command_line(python, *task, "--proof", "tree", "--certificate", folder), limit) is None:
            print(f"| {family} | d ≥ {bound} | {writer} | not written in {limit:g} s | | | |", flush=True)
            return False
        size = sum(path.stat().st_size for path in folder.glob("*.tree"))
        native = cpu_seconds(command_line(sys.executable, "verify", folder), None)
        proved = cpu_seconds([CHECK, folder, "--generators", file], limit)
        claim = f"d ≥ {bound}" if bound else "exact"
    times = f"> {limit:g} |" if proved is None else f"{proved:.2f} | {proved / native:.1f}"
    print(f"| {family} | {claim} | {writer} | {size / 1e3:,.1f} | {native:.2f} | {times} |", flush=True)
    return proved is not None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--release", metavar="PYTHON")
    parser.add_argument("--only", default="", metavar="TEXT", help="run the codes whose name holds this")
    parser.add_argument("--limit", type=float, default=1800, help="seconds for each run")
    parser.add_argument("--bounds", default="14,16,18,20,22", help="to try for bb:756")
    options = parser.parse_args()
    writers = {"this": sys.executable} | ({"release": options.release} if options.release else {})
    print("| code | claim | written by | trees, kB | `verify`, CPU s | `formal/check`, CPU s | ratio |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for family in EXACT:
        for writer, python in writers.items() if options.only in family else ():
            row(family, None, writer, python, options.limit)
    for bound in options.bounds.split(",") if options.only in "bb:756" else ():
        if not row("bb:756", int(bound), "this", sys.executable, options.limit):
            break


if __name__ == "__main__":
    main()
