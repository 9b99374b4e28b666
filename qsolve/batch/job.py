"""A job: an instance made ready for a worker, and what the worker does with it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol

from qsolve.batch.log import Record
from qsolve.batch.schema import parameters, task_function
from qsolve.errors import InputError, InputWarning, Interrupted, explain

GRACE = 10.0  # seconds past its time limit, and a tenth of that limit, before a task that should stop itself is killed


@dataclass(frozen=True)
class Job:
    id: str
    task: str
    arguments: dict[str, Any]
    timeout: float | None
    memory: int | None
    threads: int
    known: Record | None  # an earlier undecided result
    staging: str | None  # an empty folder, in which a certificate is to appear as `certificate`
    checkpoint: str | None

    @property
    def limits(self) -> dict[str, float]:
        """When the worker is to be killed: the keywords of `Process.send`."""
        timeout = math.inf if self.timeout is None else self.timeout
        stops_itself = self.task not in ("verify", "info")
        return {"seconds": 1.1 * timeout + GRACE if stops_itself else timeout + 2, "memory": self.memory or math.inf}


class Pool(Protocol):
    """Somewhere to run jobs, of which no two have the same id."""

    @property
    def capacity(self) -> int:
        """How many jobs it should be given at once."""

    def threads(self, jobs: int) -> int:
        """A fair number of threads for each of so many jobs."""

    def submit(self, job: Job) -> None: ...

    def collect(self, seconds: float) -> list[tuple[str, Record]]:
        """The id and outcome of each job that has ended, after waiting at most this long for one."""

    def interrupt(self) -> list[tuple[str, Record]]:
        """Stop every job, and give what can be had of their outcomes within two seconds."""


def perform(job: Job) -> Record:
    """Run the task, in a worker. Whatever goes wrong becomes an `error` outcome."""
    offered = {
        "timeout": job.timeout,
        "threads": job.threads,
        "known": job.known,
        "certificate": job.staging and f"{job.staging}/certificate",
        "checkpoint": job.checkpoint,
    }
    with noting_warnings() as noted:
        try:
            options = {key: value for key, value in offered.items() if key in parameters(job.task)}
            outcome: Record = task_function(job.task)(**job.arguments, **options).to_json()
        except Interrupted as interrupt:
            outcome = {**interrupt.result.to_json(), "interrupted": True}
        except Exception as error:
            outcome = failure(error)
    return {**outcome, "warnings": noted} if noted else outcome


def failure(error: Exception) -> Record:
    """The outcome of an instance that could not be read or solved."""
    cause = "input" if isinstance(error, InputError) else getattr(error, "cause", "fault")
    # The file that an OSError names is one of our temporary ones.
    message = error.strerror if isinstance(error, OSError) and error.strerror else explain(error)
    return {"status": "error", "cause": cause, "error": message}


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Collect the text of each InputWarning, for the instance's line."""
    noted: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield noted
    noted.extend(str(warning.message) for warning in caught if issubclass(warning.category, InputWarning))
