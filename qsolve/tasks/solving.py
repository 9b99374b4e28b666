"""What `distance` and `prove` share: options, checkpoint, progress and certificate around one driver."""

from __future__ import annotations

import math
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qsolve.budget import Budget
from qsolve.certificates.folder import Location, check_free, new_folder
from qsolve.codes import pauli
from qsolve.codes.code import Code
from qsolve.decoders.witness import decode
from qsolve.errors import InputError
from qsolve.gf2 import vector
from qsolve.solvers.distance.driver import Driver
from qsolve.solvers.distance.run import Run
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.registry import ENGINE_OF_PROOF, ENGINES

if TYPE_CHECKING:
    from qsolve.solvers.distance.checkpoint import Checkpoint
    from qsolve.solvers.distance.workers import Workers


@dataclass(frozen=True)
class Progress:
    """The bounds so far, what is being done, and an estimate of the seconds that it will still take, or None."""

    lower: int
    upper: int | None
    activity: str
    seconds_left: float | None


@dataclass(frozen=True)
class Options:
    engine: str
    certify: bool
    certificate: Location | None
    proof: str | None
    plain: bool
    sat_solver: str | None
    checkpoint: Location | None
    progress: Callable[[Progress], None] | None
    known: Mapping[str, Any] | None
    workers: Workers | None

    def chosen_engine(self) -> str:
        if self.engine not in ENGINES:
            raise InputError(f"unknown engine {self.engine!r}; choose from {', '.join(ENGINES)}")
        if self.proof not in (None, "auto", *ENGINE_OF_PROOF):
            raise InputError(f"unknown proof kind {self.proof!r}; choose from auto, {', '.join(ENGINE_OF_PROOF)}")
        if self.certify and self.engine == "cpsat":
            raise InputError("CP-SAT gives no proof; choose another engine, or use `distance` without a certificate")
        engine = ENGINE_OF_PROOF.get(self.proof or "", self.engine)
        if self.engine not in ("auto", engine):
            raise InputError(f"a proof of kind {self.proof} comes from the {engine} engine, not from {self.engine}")
        if self.sat_solver and engine not in ("auto", "sat"):
            raise InputError(f"--sat-solver has no effect on the {engine} engine")
        return "sat" if self.sat_solver else engine


class Solving:
    """Open one with `start_solving`."""

    def __init__(
        self, code: Code, options: Options, run: Run, checkpoint: Checkpoint | None, draft: Path | None
    ) -> None:
        self.code, self.options, self.run, self.checkpoint, self.draft = code, options, run, checkpoint, draft
        self.started = time.monotonic()
        self.kinds: tuple[str, ...] | None = None  # of the proofs in the certificate, once it is written
        self.driver = Driver(code, run)
        if checkpoint:
            checkpoint.restore(self.driver)
        if options.known:
            self._go_on_from(options.known)
        run.on_pause = self.pause

    def pause(self, activity: str, seconds: float = math.nan) -> None:
        if self.checkpoint:
            self.checkpoint.save_if_due(self.driver)
        if self.options.progress:
            left = seconds if math.isfinite(seconds) else None
            self.options.progress(Progress(self.driver.lower, self.driver.upper, activity, left))

    def save(self) -> None:
        if self.checkpoint:
            self.checkpoint.save(self.driver)

    def certify(self, check: bool, interrupted: bool = False) -> None:
        """Write the certificate of the present bounds. Raises OutOfTime, leaving none, if the check is cut off."""
        from qsolve.tasks.certify import certify

        assert self.draft
        if not interrupted:  # Ctrl-C may fall inside a step, and a checkpoint of that could lose a word that was found
            self.pause("checking the certificate" if check else "writing the certificate")
        self.kinds = certify(
            self.driver, self.draft, prefer_lrat=not interrupted and self.run.engine == "auto", check=check
        )

    def fields(self) -> dict[str, Any]:
        """The fields of a result, but for its status."""
        driver, word, certificate = self.driver, self.driver.word, self.options.certificate
        engines = {sector.track.last_engine for sector in driver.sectors} - {None}
        return {
            "n": self.code.n,
            "k": self.code.k,
            "lower": driver.lower,
            "upper": driver.upper,
            "evidence": "search" if self.kinds is None else "certificate",
            "witness": None if word is None else decode(self.code, word),
            "engine": "+".join(sorted(map(str, engines))) or None,
            "proof": "+".join(self.kinds or ()) or None,
            "certificate": str(certificate) if certificate and self.kinds is not None else None,
            "seconds": round(time.monotonic() - self.started, 6),
        }

    def _go_on_from(self, known: Mapping[str, Any]) -> None:
        """A witness is checked. A lower bound is taken on trust, so it cannot go into a certificate."""
        witness = known.get("witness")
        if witness:
            self.driver.offer(pauli.from_string(witness) if isinstance(witness, str) else vector(witness))
        if (lower := known.get("lower") or 1) > (self.driver.upper or self.code.n):
            raise InputError("the known lower bound is above the weight of a logical operator")
        for sector in self.driver.sectors if not self.options.certify else ():
            sector.assume(lower)


@contextmanager
def start_solving(code: Code, options: Options, budget: Budget) -> Iterator[Solving]:
    """On a clean exit the certificate, if one was written, appears under its name."""
    split = options.checkpoint is not None or options.workers is not None
    settings = Settings(options.sat_solver, split=split, plain=options.plain)
    run = Run(budget, options.chosen_engine(), settings, workers=options.workers)
    if options.certificate is not None:
        check_free(options.certificate)
    with ExitStack() as stack:
        checkpoint = draft = None
        if options.checkpoint is not None:
            from qsolve.certificates.claim import code_to_json
            from qsolve.solvers.distance.checkpoint import Checkpoint

            question = {
                "code": code_to_json(code),
                "engine": run.engine,
                "plain": options.plain,
                "proof": options.certify,
            }
            checkpoint = stack.enter_context(closing(Checkpoint(options.checkpoint, question)))
        if options.certificate is not None:
            draft = stack.enter_context(new_folder(options.certificate))
        elif options.certify:
            draft = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="qsolve-")), "certificate")
            draft.mkdir()
        if draft:
            run.scratch = checkpoint.folder if checkpoint else draft.parent
        yield Solving(code, options, run, checkpoint, draft)
