"""A call into a library in a process of its own, which heeds the deadline and Ctrl-C, and may crash."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from qsolve.budget import reading_budget
from qsolve.errors import QsolveError

T = TypeVar("T")

POLL_SECONDS = 0.1

_START = "import sys; sys.path[:] = sys.argv[1:]; from qsolve.formats.child import serve; serve()"


class ChildDied(QsolveError):
    """The process ended without an answer."""


def in_child(function: Callable[..., T], *arguments: Any) -> T:
    """A plain subprocess, which a threaded or daemonic worker may start too."""
    import pickle
    import select
    import subprocess

    budget = reading_budget()
    budget.check()
    command = [sys.executable, "-P", "-c", _START, *(entry for entry in sys.path if isinstance(entry, str))]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    requests, replies = cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout)
    try:
        pickle.dump((function, arguments), requests)
        requests.flush()
        watch = select.poll()
        watch.register(replies, select.POLLIN)
        while not watch.poll(1000 * min(budget.left, POLL_SECONDS)):
            budget.check()
        returned, value = pickle.load(replies)
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        status = child.wait()
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        raise ChildDied(f"the process that reads the input {how}; it may have run out of memory") from None
    finally:
        child.kill()
        child.wait()
        replies.close()
        with suppress(BrokenPipeError):
            requests.close()
    if not returned:
        raise value
    return cast(T, value)


def serve() -> None:
    """The child's side: one call from standard input, and its value or exception to standard output."""
    import fcntl
    import pickle
    import select
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    function, arguments = pickle.load(sys.stdin.buffer)
    # However the parent ends, its end of the pipe closes, and on Linux the signal for that ends this process.
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(0, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(0, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([0], [], [], 0)[0]:  # it closed before we were listening
        return
    try:
        reply = True, function(*arguments)
    except Exception as error:
        reply = False, error
    pickle.dump(reply, sys.stdout.buffer)
    sys.stdout.buffer.flush()
