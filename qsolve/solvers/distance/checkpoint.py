"""Keeps a driver's state in a file, so that a killed run goes on. Proofs under way live in a folder beside it."""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from qsolve.errors import InputError
from qsolve.solvers.distance.driver import Driver
from qsolve.solvers.distance.run import Level, discard
from qsolve.solvers.distance.sector import Sector
from qsolve.solvers.distance.track import Proof
from qsolve.solvers.engines.engine import Plan
from qsolve.version import __version__

_MAGIC = "qsolve checkpoint 1"
_INTERVAL = 0.25  # seconds, at least, and at least twenty times what the last save took


class Checkpoint:
    """A header line with a hash of the rest, then JSON. It is replaced whole, after the proofs are synced."""

    def __init__(self, path: str | os.PathLike[str], question: dict[str, Any]) -> None:
        """`question` is everything that must be equal for the saved work to apply."""
        self.path = Path(path)
        self.folder = Path(f"{self.path}.parts")
        self._question = _digest(json.dumps(question).encode())
        self._next_save = 0.0
        self._state = self._read()
        if not self.path.parent.is_dir():
            raise InputError(f"{self.path}: its folder does not exist")
        self.folder.mkdir(exist_ok=True)
        self._lock = os.open(self.folder, os.O_RDONLY)
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._lock)
            raise InputError(f"{self.path}: another run is using this checkpoint") from None

    def close(self) -> None:
        if not any(self.folder.iterdir()):
            self.folder.rmdir()
        os.close(self._lock)

    def restore(self, driver: Driver) -> None:
        if self._state:
            driver.duality = self._state["duality"] and tuple(self._state["duality"])
            for sector, saved in zip(driver.sectors, self._state["sectors"], strict=True):
                self._restore_sector(sector, saved, same_build=self._state["version"] == __version__)
        self.save(driver)

    def save_if_due(self, driver: Driver) -> None:
        if time.monotonic() >= self._next_save:
            self.save(driver)

    def save(self, driver: Driver) -> None:
        """Call only between steps, when the files hold exactly the finished parts."""
        started = time.monotonic()
        in_use: set[Path] = set()
        saved = [self._sector_state(sector, in_use) for sector in driver.sectors]
        state = {"version": __version__, "question": self._question, "duality": driver.duality, "sectors": saved}
        body = json.dumps(state, separators=(",", ":")).encode()
        draft = self.folder / "draft"
        with draft.open("wb") as file:
            file.write(f"{_MAGIC} {_digest(body)}\n".encode() + body)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self.path)
        for folder in set(self.folder.glob("proof-*")) - in_use:
            discard(folder)
        self._next_save = time.monotonic() + max(_INTERVAL, 20 * (time.monotonic() - started))

    def _read(self) -> dict[str, Any] | None:
        if not self.path.exists():
            return None
        header, _, body = (self.path.read_bytes() if self.path.is_file() else b"?").partition(b"\n")
        if not header and not body:
            return None
        if not header.startswith(_MAGIC.encode()):
            raise InputError(f"{self.path}: exists and is not a qsolve checkpoint")
        if header != f"{_MAGIC} {_digest(body)}".encode():
            raise InputError(f"{self.path}: the checkpoint is damaged; remove it to start again")
        state: dict[str, Any] = json.loads(body)
        if state["question"] != self._question:
            raise InputError(
                f"{self.path}: belongs to another code, or to other --engine, --plain or certificate options"
            )
        return state

    def _sector_state(self, sector: Sector, in_use: set[Path]) -> dict[str, Any]:
        track, proof = sector.track, sector.proof
        level = track.level and {
            "plan": asdict(track.level.plan) | {"parts": track.level.remaining},
            "problem": track.problem.to_json(),
            "files": self._files(track.level.folder, in_use),
        }
        return {
            "loose": sector.is_loose,
            "lower": track.lower,
            "word": None if sector.word is None else hex(sector.word),
            "proof": proof and {"entry": proof.entry, "files": self._files(proof.folder, in_use)},
            "level": level,
        }

    def _files(self, folder: Path | None, in_use: set[Path]) -> dict[str, Any] | None:
        if not folder:
            return None
        in_use.add(folder)
        sizes = {}
        for path in folder.iterdir():
            with path.open("rb") as file:
                os.fsync(file.fileno())
            sizes[path.name] = path.stat().st_size
        return {"folder": folder.name, "sizes": sizes}

    def _restore_sector(self, sector: Sector, saved: dict[str, Any], same_build: bool) -> None:
        if sector.is_loose and not saved["loose"]:
            sector.tighten()
        proof = saved["proof"]
        sector.restore(saved["lower"], proof and Proof(proof["entry"], self._rewind(proof["files"])))
        if saved["word"] and sector.base.is_logical(word := int(saved["word"], 16)):
            sector.offer(word)
        if (level := saved["level"]) and same_build:  # only its own release can read a part
            plan = Plan(**level["plan"])
            sector.track.replace_problem(sector.track.problem.with_json(level["problem"]))
            sector.track.level = Level(plan, plan.parts, self._rewind(level["files"]))

    def _rewind(self, files: dict[str, Any] | None) -> Path | None:
        """Cut off whatever was written after the checkpoint."""
        if not files:
            return None
        folder, sizes = self.folder / Path(files["folder"]).name, files["sizes"]
        present = {path.name: path for path in folder.glob("*")}
        if any(name not in present or present[name].stat().st_size < size for name, size in sizes.items()):
            raise InputError(f"{folder}: proof files of the checkpoint are missing; remove {self.path} to start again")
        folder.mkdir(exist_ok=True)
        for name, path in present.items():
            if name not in sizes:
                path.unlink()
            elif path.stat().st_size > sizes[name]:
                os.truncate(path, sizes[name])
        return Path(folder)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
