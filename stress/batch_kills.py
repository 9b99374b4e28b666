"""Kill things at random moments, and check that nothing is lost, repeated or left running.

python stress/batch_kills.py batch|worker|dask [KILLS]   kill -9 of each, 20 times unless told
python stress/batch_kills.py disk                        writes that fail at one size after another
python stress/batch_kills.py checkpoint|split [CODE]     one code (bb:360): killed half way; on two Dask workers
"""

import json
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from batch_rig import (
    alive,
    cluster,
    family_of,
    qsolve,
    random_instances,
    records,
    running,
    small_disk,
    wait_for,
    whole_lines,
)

from qsolve import distance, verify

BATCH = ["batch", "codes.jsonl", "-o", "log", "--jobs", "2", "--certificates", "proofs"]
rng = random.Random(0)


def require(condition, message):
    if not condition:
        sys.exit(f"FAILED: {message}")


def audit(folder, snapshots):
    """Each instance has one result, which is right; its certificate verifies; no line once written has changed."""
    require(all(map(whole_lines(folder / "log").startswith, snapshots)), "a line was lost or changed")
    lines = records(folder / "log")
    results = {line["name"]: line for line in lines if line["status"] != "error"}
    errors = sum(line["status"] == "error" for line in lines)
    instances = records(folder / "codes.jsonl")
    require(len(results) == len(lines) - errors == len(instances), "a result is missing or repeated")
    require(len(list((folder / "proofs").iterdir())) == len(instances), "something else is among the certificates")
    for instance in instances:
        line, code = results[instance["name"]], instance["stabilizers"]
        require(line["lower"] == line["upper"] == distance(code, threads=1).lower, "a wrong distance")
        require(verify(folder / line["certificate"], code, threads=1).status == "valid", "a bad certificate")
    print(f"{len(results)} results, each once, each with a valid certificate; {errors} error lines")


def progress(folder, process):
    """Wait for a new line, and a random moment more."""
    size = len(whole_lines(folder / "log"))
    wait_for(lambda: len(whole_lines(folder / "log")) > size or process.poll() is not None, step=0.005)
    time.sleep(rng.uniform(0, 0.03))
    require(process.poll() is None, "the batch ended before the last kill; it needs more instances")


def kill_batch(folder, kills):
    random_instances(folder / "codes.jsonl", 40 * kills, 14, 2)
    snapshots = []
    for turn in range(kills):
        with running(BATCH, folder) as process:
            if turn % 4:
                progress(folder, process)
            else:
                time.sleep(rng.uniform(0.05, 0.25))  # while it starts up
            children = family_of(process)
            process.kill()
        wait_for(lambda children=children: not alive(children), 2)
        snapshots.append(whole_lines(folder / "log"))
    qsolve(BATCH, folder).check_returncode()
    print(f"the batch was killed {kills} times, and left no process")
    audit(folder, snapshots)


def kill_worker(folder, kills):
    random_instances(folder / "codes.jsonl", 80 * kills, 14, 2)
    seen = []
    with running(BATCH, folder) as process:
        for _ in range(kills):
            progress(folder, process)
            seen += (children := wait_for(lambda: alive(family_of(process))))
            rng.choice(children).kill()
        process.communicate()
    require(not alive(seen), "a worker outlived the batch")
    statuses = Counter(line["status"] for line in records(folder / "log"))
    require(statuses.total() == 80 * kills and statuses["error"] <= kills, "a kill cost more than one instance")
    snapshots = [whole_lines(folder / "log")]
    qsolve(BATCH, folder).check_returncode()
    print(f"a worker was killed {kills} times, and left no process")
    audit(folder, snapshots)


def kill_dask_worker(folder, kills):
    """Spare workers start while the batch is paused, so that few instances are enough."""
    random_instances(folder / "codes.jsonl", 25 * kills, 14, 2)
    with cluster(folder) as dask, running([*BATCH, "--scheduler", dask.address], folder) as process:
        for _ in range(kills):
            progress(folder, process)
            worker = rng.choice(dask.workers)
            children = family_of(worker)
            dask.kill(worker)
            process.send_signal(signal.SIGSTOP)
            wait_for(lambda children=children: not alive(children), 2)
            dask.add_workers(1)
            process.send_signal(signal.SIGCONT)
        process.communicate()
        require(process.returncode == 0, "the batch failed")
    print(f"a Dask worker was killed {kills} times, and left no process")
    audit(folder, [])


def full_disk(folder):
    """No file may grow past a limit: first the certificates' writes fail, and then the log's."""
    outcomes = Counter()
    for proof in "lrat", "tree", "infoset":
        for limit in (2**power for power in range(7, 22, 2)):
            (here := folder / f"{proof}-{limit}").mkdir()
            (here / "codes.jsonl").write_text(json.dumps({"code": "bb:72", "proof": proof}))
            status = qsolve(BATCH, here, **small_disk(limit)).returncode
            kept = list((here / "proofs").iterdir())
            require((status, len(kept)) in ((0, 1), (4, 0)), f"status {status} with {len(kept)} certificates")
            require(all(verify(path).status == "valid" for path in kept), "half a certificate was kept")
            require(whole_lines(here / "log") == (here / "log").read_bytes(), "half a line was kept")
            outcomes["valid" if kept else "an error line" if records(here / "log") else "the log refused"] += 1
    print(dict(outcomes))


def solve(arguments, folder):
    started = time.perf_counter()
    done = qsolve([*arguments, "--json"], folder)
    require(done.returncode == 0, done.stdout + done.stderr)
    return time.perf_counter() - started, json.loads(done.stdout)


def checkpoint(folder, code="bb:360"):
    whole, result = solve(["distance", code, "--threads", "1", "--checkpoint", "first"], folder)
    arguments = ["distance", code, "--threads", "1", "--checkpoint", "second"]
    with running(arguments, folder) as process:
        time.sleep(whole / 2)
        require(process.poll() is None, "it ended too soon")
    rest, resumed = solve(arguments, folder)
    require(resumed["lower"] == result["lower"], "the distances differ")
    print(f"{code}: d = {result['lower']} in {whole:.1f} s; killed after {whole / 2:.1f} s, it took {rest:.1f} s more")


def split(folder, code="bb:360"):
    with cluster(folder) as dask:
        seconds, result = solve(["distance", code, "--scheduler", dask.address, "--certificate", "proof"], folder)
    size = sum(path.stat().st_size for path in (folder / "proof").iterdir()) / 1e6
    print(
        f"{code}: d = {result['lower']} in {seconds:.1f} s on two Dask workers, with {size:.0f} MB of proof", flush=True
    )
    seconds, verdict = solve(["verify", "proof", "--code", code], folder)
    print(f"{verdict['status']}, d >= {verdict['lower']}, in {seconds:.1f} s")


if __name__ == "__main__":
    kills = {"batch": kill_batch, "worker": kill_worker, "dask": kill_dask_worker}
    others = {"disk": full_disk, "checkpoint": checkpoint, "split": split}
    with tempfile.TemporaryDirectory() as scratch:
        match sys.argv[1:]:
            case [mode, *count] if mode in kills:
                kills[mode](Path(scratch), int(count[0]) if count else 20)
            case [mode, *code] if mode in others:
                others[mode](Path(scratch), *code)
            case _:
                sys.exit(__doc__)
