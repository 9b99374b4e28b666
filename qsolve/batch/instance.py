"""An instance: one question for one task, with the content that it is about and the hash that names it."""

from __future__ import annotations

import hashlib
import json
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from qsolve.codes.code import ClassicalCode, Code, FaultModel, SubsystemCode
from qsolve.errors import InputError
from qsolve.gf2 import Matrix
from qsolve.sparse import Sparse

# Where the recipe of an id changes, so these must never change.
_DENSE_FAULTS = 1_000_000
_DENSE_CELLS = 8_000_000_000


@dataclass(frozen=True)
class Limits:
    """What one instance may spend. None means no limit, or for `threads` a fair share."""

    timeout: float | None = None
    memory: int | None = None  # bytes
    threads: int | None = None

    def over(self, default: Limits) -> Limits:
        timeout = default.timeout if self.timeout is None else self.timeout
        return Limits(timeout, self.memory or default.memory, self.threads or default.threads)


@dataclass(frozen=True)
class Instance:
    name: str
    task: str = "distance"
    arguments: dict[str, Any] = field(default_factory=dict)  # for the task's function; none has its default value
    limits: Limits = Limits()
    expect: dict[str, Any] = field(default_factory=dict)
    certificate: Path | None = None
    checkpoint: Path | None = None
    warnings: tuple[str, ...] = ()  # from reading it
    failure: dict[str, Any] | None = None  # its outcome, if it could not be read

    @cached_property
    def id(self) -> str:
        """A hash of the task and its arguments. Logs depend on it for ever; docs/batch.md gives the recipe."""
        question = (
            {"task": self.task, **self.arguments}
            if self.failure is None
            else {"failed": [self.name, self.failure["error"]]}
        )
        text = json.dumps(question, sort_keys=True, separators=(",", ":"), default=_content)
        return hashlib.sha256(text.encode()).hexdigest()[:32]

    def unmet(self, record: dict[str, Any]) -> tuple[str, ...]:
        """How a decided result differs from what is expected."""
        expect = {"status": "valid", **self.expect} if self.task == "verify" else self.expect
        if not expect:
            return ()
        lower, upper = record.get("lower"), record.get("upper")
        found = {**record, "d": lower if lower == upper else f"{lower} to {'?' if upper is None else upper}"}
        return tuple(
            f"expected {key} = {wanted}, got {found.get(key)}"
            for key, wanted in expect.items()
            if _unordered(key, found.get(key)) != _unordered(key, wanted)
        )


def _unordered(key: str, value: Any) -> Any:
    return sorted(map(str, value)) if key == "solutions" and isinstance(value, list) else value


def _content(value: Code | Matrix | Path) -> Any:
    """What stands in the hashed text for an argument that is not JSON."""
    if isinstance(value, Matrix):
        size = (value.width + 7) // 8
        return [len(value), value.width, _digest(row.to_bytes(size, "little") for row in value.rows)]
    if isinstance(value, Path):
        return {name: _file_digest(path) for name, path in folder_files(value).items()}
    if isinstance(value, ClassicalCode):
        return {"classical": value.checks}
    if isinstance(value, FaultModel):
        return _model_content(value)
    return {"gauge" if isinstance(value, SubsystemCode) else "stabilizers": value.generators}


def _model_content(model: FaultModel) -> dict[str, Any]:
    """A model that release 1.0 could hold stands as its dense rows, as it did then. A larger one stands as it is."""
    columns, n = model.columns, model.n
    content: dict[str, Any] = {} if model.exclusive is None else {"exclusive": _sparse_content(model.exclusive)}
    if n > _DENSE_FAULTS or max(model.detectors, model.observable_count) * n > _DENSE_CELLS:
        return content | {"faults": _sparse_content(columns), "detectors": model.detectors}
    rows = (_packed(faults, n) for faults in columns.T)
    content["checks"] = [model.detectors, n, _digest(islice(rows, model.detectors))]
    content["logicals"] = [model.observable_count, n, _digest(rows)]
    return content


def _packed(ones: list[int], width: int) -> bytearray:
    row = bytearray((width + 7) // 8)
    for j in ones:
        row[j >> 3] |= 1 << (j & 7)
    return row


def _sparse_content(matrix: Sparse) -> list[Any]:
    return [matrix.height, matrix.width, _digest((matrix.starts, matrix.entries))]


def _digest(pieces: Iterable[bytes | bytearray]) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest()


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def folder_files(folder: Path) -> dict[str, Path]:
    """Every file in a certificate, by its relative name."""
    return {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}


def memory_size(size: int | str) -> int:
    """Bytes from a size such as "512M" or "1.5 GiB", or from a whole number of bytes. Units are powers of 1024.

    >>> memory_size("1.5G") == 3 * 2**29
    True
    """
    match = re.fullmatch(r"\s*(\d{1,18}(?:\.\d{1,9})?)\s*([kmgt]?)(?:i?b)?\s*", str(size), re.IGNORECASE)
    count = math.floor(float(match[1]) * 1024 ** " kmgt".index(match[2].lower() or " ")) if match else 0
    if count < 2**20:
        raise InputError(f"memory must be a size of at least 1M, such as 500M or 4G, not {size!r}")
    return count
