"""An output file that appears whole or not at all."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from qsolve.errors import InputError


def check_writable(path: str) -> None:
    """Refuse a bad path before long work, and not after it."""
    if path != "-" and (os.path.isdir(path) or not os.access(os.path.dirname(path) or ".", os.W_OK)):
        raise InputError(f"{path}: cannot be written")


@contextmanager
def whole_file(path: str) -> Iterator[BinaryIO]:
    """A stream whose contents replace the file on a clean exit. "-" is standard output."""
    if path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    special = os.path.exists(path) and not os.path.isfile(path)  # a pipe or device is written, never replaced
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".qsolve-{os.urandom(8).hex()}.tmp")
    if os.path.isfile(target) and not os.access(target, os.W_OK):
        raise InputError(f"{path}: the file is read-only")
    try:
        stream = open(path, "wb") if special else open(temporary, "xb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    try:
        with stream:
            yield stream
            if special:
                return
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.exists(target):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(temporary)
