"""A call into stim that can be stopped. stim heeds neither a deadline nor Ctrl-C, so a long one gets a process."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from qsolve.budget import reading_budget
from qsolve.errors import QsolveError
from qsolve.formats.stim.syntax import PIECE, unrolled_size

T = TypeVar("T")

# Within both of these stim needs a few tenths of a second at most, and a process would cost a good part of that.
QUICK_WORDS = 200_000
QUICK_WORK = 200_000_000  # words times detectors: at worst each target meets every detector
POLL_SECONDS = 0.1

_START = "import sys; sys.path[:] = sys.argv[1:]; from qsolve.formats.stim.child import serve; serve()"


def stoppable(function: Callable[..., T], text: str, where: str, *more: Any) -> T:
    """function(text, where, *more) for a circuit within the limits. Raises OutOfTime if it is long."""
    if len(text) > PIECE:  # even measuring it takes a while
        return cast(T, in_child(_measured, function, text, where, *more))
    words, detectors = unrolled_size(text, where)
    if words <= QUICK_WORDS and words * detectors <= QUICK_WORK:
        return function(text, where, *more)
    return in_child(function, text, where, *more)


def _measured(function: Callable[..., T], text: str, where: str, *more: Any) -> T:
    unrolled_size(text, where)
    return function(text, where, *more)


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
        raise QsolveError(f"the process that runs stim {how}; it may have run out of memory") from None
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
