"""Throughput of `qsolve batch`.

python benchmarks/batch_speed.py tables FILE   a file of `n,k,d` records, beside a plain loop over Qubitserf
python benchmarks/batch_speed.py scaling       1,000 against 10,000 small codes: time and memory
"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from batch_rig import QSOLVE, family_of, qsolve, random_codes, random_instances, records, running

PEER_LOOP = """
import sys, time
import numpy as np
from qubitserf import distfind

matrices = []
for record in open(sys.argv[1]).read().strip().split("\\n\\n"):
    rows = np.array([list(map(int, line)) for line in record.split()[1:]], np.uint8)
    matrices.append(np.roll(rows, rows.shape[1] // 2, axis=1))  # it takes [z | x]
started = time.perf_counter()
for matrix in matrices:
    distfind.stabilizer_distance(matrix)
print(time.perf_counter() - started)
"""


def timed(command, folder):
    started = time.perf_counter()
    output = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    return time.perf_counter() - started, output


def tables(path, folder, rounds=3):
    listed = [int(d) for d in re.findall(r"^\d+,\d+,(\d+)$", Path(path).read_text(), re.MULTILINE)]
    ours, peer, loop = [], [], []
    for turn in range(rounds):
        log = folder / f"{turn}.jsonl"
        ours.append(timed([*QSOLVE, "batch", path, "-o", log, "--jobs", "2"], folder)[0])
        found = {int(line["name"].rpartition("#")[2]): (line["lower"], line["upper"]) for line in records(log)}
        if found != {number: (d, d) for number, d in enumerate(listed, 1)}:
            sys.exit("a distance differs from its header")
        if find_spec("qubitserf"):
            seconds, output = timed([sys.executable, "-c", PEER_LOOP, path], folder)
            peer.append(seconds)
            loop.append(float(output))
    solving = sum(line["seconds"] for line in records(log))
    print(f"{len(listed)} codes, all as listed; medians of {rounds} runs")
    print(f"qsolve batch --jobs 2: {statistics.median(ours):.2f} s, whole process ({solving:.2f} s of solving in all)")
    if peer:
        print(
            f"Qubitserf: {statistics.median(peer):.2f} s, whole process ({statistics.median(loop):.2f} s in its loop)"
        )
        print(f"ratio of whole processes: {statistics.median(peer) / statistics.median(ours):.1f}")


def measure(source, count, folder):
    """Seconds, and the peak resident MiB of the batch and of its largest worker."""
    arguments = ["batch", source, "-o", f"{source.name}.log", "--jobs", "2"]
    own = workers = 0
    started = time.perf_counter()
    with running(arguments, folder) as process:
        while True:
            with suppress(psutil.Error):
                own = max(own, psutil.Process(process.pid).memory_info().rss)
                workers = max([workers, *(child.memory_info().rss for child in family_of(process))])
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=0.1)
                break
    seconds = time.perf_counter() - started
    if process.returncode or len(records(folder / arguments[3])) != count:
        sys.exit("the batch failed")
    started = time.perf_counter()
    qsolve(arguments, folder).check_returncode()
    again = time.perf_counter() - started
    print(f"{source.name:18} {seconds:6.2f} s  {own / 2**20:5.1f} MiB  {workers / 2**20:5.1f} MiB  {again:5.2f} s")


def scaling(folder):
    print("random [[12,2]]      time      batch     worker  resumed")
    for count in 1000, 10000:
        measure(random_instances(folder / f"{count}-lines.jsonl", count, 12, 2), count, folder)
    for count in 1000, 10000:
        (source := folder / f"{count}-files").mkdir()
        for number, rows in enumerate(random_codes(count, 12, 2, 0)):
            (source / f"code{number}.txt").write_text("\n".join(rows))
        measure(source, count, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        match sys.argv[1:]:
            case ["tables", file]:
                tables(os.path.abspath(file), Path(scratch))
            case ["scaling"]:
                scaling(Path(scratch))
            case _:
                sys.exit(__doc__)
