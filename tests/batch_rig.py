"""What the batch benchmarks and tests share: the command as a process, a Dask cluster on loopback, random codes."""

import json
import os
import random
import resource
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil

QSOLVE = [sys.executable, "-m", "qsolve"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition, seconds=60, step=0.02):
    """The first true value of the condition."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(step)
    return value


@contextmanager
def running(arguments, folder, **options):
    """A qsolve command in the background, killed on the way out."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    with subprocess.Popen([*QSOLVE, *map(str, arguments)], cwd=folder, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def qsolve(arguments, folder, **options):
    with running(arguments, folder, **options) as process:
        out, err = process.communicate(timeout=600)
    return subprocess.CompletedProcess(arguments, process.returncode, out, err)


def small_disk(size):
    """Options for `running`, under which a write past this many bytes of a file fails."""
    shrink = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (size, size))
    return {"preexec_fn": shrink, "env": {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}}  # or Python keeps half a .pyc


def whole_lines(log):
    data = Path(log).read_bytes() if Path(log).exists() else b""
    return data[: data.rfind(b"\n") + 1]


def records(log):
    return [json.loads(line) for line in whole_lines(log).splitlines()]


def family_of(process):
    """The descendants of a process."""
    with suppress(psutil.Error):
        return psutil.Process(process.pid).children(recursive=True)
    return []


def alive(processes):
    """Those that still run; a zombie has ended, and only waits for init."""
    living = []
    for process in processes:
        with suppress(psutil.Error):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


class Cluster:
    """A real scheduler and one-thread workers. Each works in an empty folder, so relative paths are not shared."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.workers = []
        self.started = []

    def _start(self, *arguments):
        home = self.folder / f"dask-{len(self.started)}"
        home.mkdir(parents=True)
        with open(home / "output", "w") as output:
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            self.started.append(subprocess.Popen(command, cwd=home, stdout=output, stderr=output))
        self.started[-1].output = home / "output"
        return self.started[-1]

    def start_scheduler(self):
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = self.scheduler.output.with_name("scheduler.json")
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, count, *extra):
        options = "--nthreads", "1", "--no-nanny", "--local-directory", ".", *extra
        new = [self._start("worker", self.address, *options) for _ in range(count)]
        wait_for(lambda: all("Registered to" in worker.output.read_text() for worker in new))
        self.workers += new

    def kill(self, worker):
        worker.kill()
        worker.wait()
        self.workers.remove(worker)


@contextmanager
def cluster(folder, workers=2):
    running = Cluster(folder)
    try:
        running.start_scheduler()
        running.add_workers(workers)
        yield running
    finally:
        for process in running.started:
            process.kill()
            process.wait()


def random_codes(count, n, k, seed):
    """Lists of Pauli strings: Z on the first n - k qubits, scrambled by random symplectic transvections."""
    rng, mask = random.Random(seed), (1 << n) - 1
    for _ in range(count):
        rows = [1 << (n + j) for j in range(n - k)]
        for _ in range(3 * n):
            axis = rng.getrandbits(2 * n)
            swapped = axis >> n | (axis & mask) << n
            rows = [row ^ axis if (row & swapped).bit_count() & 1 else row for row in rows]
        yield ["".join("IXZY"[(row >> j & 1) + 2 * (row >> (n + j) & 1)] for j in range(n)) for row in rows]


def write_instances(path, instances):
    with open(path, "w") as file:
        file.writelines(json.dumps(instance) + "\n" for instance in instances)
    return path


def random_instances(path, count, n, k, seed=0):
    codes = random_codes(count, n, k, seed)
    return write_instances(path, ({"name": f"code {i}", "stabilizers": rows} for i, rows in enumerate(codes)))
