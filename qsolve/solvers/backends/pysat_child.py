"""A python-sat solver in a process of its own, because killing it is the only way to stop it."""

from __future__ import annotations

import marshal
import os
import selectors
import socket
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from threading import Event
from typing import BinaryIO

from qsolve.budget import Budget
from qsolve.errors import OutOfTime, QsolveError
from qsolve.solvers.backends import pysat_calls

_POLL_SECONDS = 0.1


class Child:
    """Close it after use, and after any exception.

    It is a plain subprocess, which a daemonic worker may start too. The proof comes back through a socket and we write
    the file, since the solver would pass over a full disk in silence.
    """

    def __init__(self, name: str, seed: int, proof: BinaryIO | None = None) -> None:
        self._name = name
        self._proof = proof
        with ExitStack() as theirs, ExitStack() as ours:

            def connection() -> tuple[socket.socket, int]:
                near, far = socket.socketpair()
                return ours.enter_context(near), theirs.enter_context(far).fileno()

            (_, lifeline), (self._channel, channel), (self._trace, trace) = connection(), connection(), connection()
            arguments = lifeline, channel, trace if proof else None, name, seed
            path = [entry for entry in sys.path if isinstance(entry, str)]
            self._process = subprocess.Popen(
                [sys.executable, "-P", pysat_calls.__file__, marshal.dumps((arguments, path)).hex()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                pass_fds=(lifeline, channel, trace),
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
            ours.enter_context(self._process)
            ours.callback(self._process.kill)
            self.close = ours.pop_all().close
        self._channel.setblocking(False)

    def solve(
        self, clauses: Sequence[Sequence[int]], assumptions: Sequence[int], budget: Budget, stop: Event | None
    ) -> pysat_calls.Answer:
        """Add the clauses and solve. Raises OutOfTime at the deadline, or once `stop` is set."""
        unsent = memoryview(pysat_calls.framed((clauses, assumptions)))
        reply = bytearray()
        with selectors.PollSelector() as selector:
            selector.register(self._channel, selectors.EVENT_READ | selectors.EVENT_WRITE)
            if self._proof:
                selector.register(self._trace, selectors.EVENT_READ)
            while selector.get_map():
                budget.check()
                if stop and stop.is_set():
                    raise OutOfTime
                for key, events in selector.select(min(budget.left, _POLL_SECONDS)):
                    if self._proof and key.fileobj is self._trace:
                        if not self._proof.write(self._trace.recv(1 << 20)):
                            selector.unregister(self._trace)
                    elif events & selectors.EVENT_READ:
                        reply += self._receive()
                        if len(reply) == 8 + int.from_bytes(reply[:8]):
                            selector.unregister(self._channel)
                    else:
                        with suppress(BlockingIOError, ConnectionError):  # the next read reports a death
                            unsent = unsent[self._channel.send(unsent) :]
                        if not unsent:
                            selector.modify(self._channel, selectors.EVENT_READ)
        answer: pysat_calls.Answer = marshal.loads(reply[8:])
        if answer is None:  # no caller may take this for "no solution"
            raise QsolveError(f"the SAT solver {self._name} gave up")
        return answer

    def _receive(self) -> bytes:
        with suppress(ConnectionError):
            if data := self._channel.recv(1 << 16):
                return data
        last_words = os.fsdecode(self._process.communicate()[1]).strip().rpartition("\n")[2].strip()
        if "bad_alloc" in last_words or "MemoryError" in last_words:
            raise MemoryError
        status = self._process.returncode
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        raise QsolveError(f"the SAT solver {self._name} {how}" + (f": {last_words}" if last_words else ""))
