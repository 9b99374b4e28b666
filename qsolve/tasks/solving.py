"""What `distance` and `prove` share: options, checkpoint, progress and certificate around one driver."""

from __future__ import annotations

import math
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qsolve.budget import Budget, limit_reading
from qsolve.certificates.folder import Location, check_free, new_folder
from qsolve.codes import pauli
from qsolve.codes.code import Code, FaultModel
from qsolve.codes.exclusive import can_happen
from qsolve.decoders.witness import Witness, decode
from qsolve.errors import InputError, OutOfTime
from qsolve.gf2 import support, vector
from qsolve.native import linear
from qsolve.problems.words.observables import counting
from qsolve.problems.words.reductions.sector import split
from qsolve.problems.words.word import NO_WORD
from qsolve.solvers.distance.bounds import Bounds
from qsolve.solvers.distance.driver import Driver
from qsolve.solvers.distance.run import Run
from qsolve.solvers.engines.engine import Settings
from qsolve.solvers.engines.registry import ENGINE_OF_PROOF, ENGINES
from qsolve.tasks.load import load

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
    observables: tuple[int, ...] | None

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


class Source:
    """A code that is read when it is first needed, so that the reading counts against the time limit."""

    def __init__(self, read: Callable[[], Code]) -> None:
        self._read = read
        self.code: Code | None = None

    def read(self) -> Code:
        self.code = self.code or self._read()
        return self.code


class Solving:
    """Open one with `start_solving`."""

    def __init__(
        self, code: Code, options: Options, run: Run, checkpoint: Checkpoint | None, draft: Path | None
    ) -> None:
        self.code, self.options, self.run, self.checkpoint, self.draft = code, options, run, checkpoint, draft
        self.started = time.monotonic()
        self.kinds: tuple[str, ...] | None = None  # of the proofs in the certificate, once it is written
        self.reason: str | None = None  # why the bounds cannot meet, whatever the time
        self.k = code.k
        self.counted = counting(code, options.observables)  # the code as the question sees it
        self.bounds = Bounds(split(self.counted, css=not options.plain), self.can_happen)
        for word in code.hints.words:
            self._offer(word)
        self.driver = Driver(self.bounds, run, code.hints.permutations)
        if checkpoint:
            checkpoint.restore(self.driver)
        if options.known:
            self._go_on_from(options.known)
        run.on_pause = self.pause

    def settle(self, goal: int = NO_WORD, stop_at_witness: bool = False) -> None:
        """`Driver.settle`, which stops short only if the lightest words that it met cannot happen in the circuit."""
        if self.driver.settle(goal, stop_at_witness):
            return
        from qsolve.solvers.distance.lightest import lightest_operators

        for word in lightest_operators(self.counted, self.bounds.lower, self.run):
            self._offer(word)
            if self.bounds.upper == self.bounds.lower:
                return
        self.reason = "every lightest undetected set of faults needs cases of one channel that exclude each other"

    def witness(self) -> Witness | None:
        word = self.bounds.witness
        return None if word is None else decode(self.counted, word)

    def pause(self, activity: str, seconds: float = math.nan) -> None:
        if self.checkpoint:
            self.checkpoint.save_if_due(self.driver)
        if self.options.progress:
            left = seconds if math.isfinite(seconds) else None
            self.options.progress(Progress(self.bounds.lower, self.bounds.upper, activity, left))

    def save(self) -> None:
        if self.checkpoint:
            self.checkpoint.save(self.driver)

    def certify(self, check: bool, interrupted: bool = False) -> None:
        """Write the certificate of the present bounds. Raises OutOfTime, leaving none, if the check is cut off."""
        from qsolve.tasks.certify import certify

        assert self.draft
        if not interrupted:  # Ctrl-C may fall inside a step, and a checkpoint of that could lose a word that was found
            self.pause("checking the certificate" if check else "writing the certificate")
        self.kinds = certify(self, self.draft, prefer_lrat=not interrupted and self.run.engine == "auto", check=check)

    def fields(self) -> dict[str, Any]:
        """The fields of a result, but for its status."""
        certificate = self.options.certificate
        return {
            "n": self.code.n,
            "k": self.k,
            "lower": self.bounds.lower,
            "upper": self.bounds.upper,
            "evidence": "search" if self.kinds is None else "certificate",
            "witness": self.witness(),
            "engine": "+".join(sorted(self.driver.engines)) or None,
            "proof": "+".join(self.kinds or ()) or None,
            "certificate": str(certificate) if certificate and self.kinds is not None else None,
            "seconds": round(time.monotonic() - self.started, 6),
            "observables": self.options.observables,
            "reason": self.reason,
            "next_bound": self._next_bound(),
        }

    def _next_bound(self) -> dict[str, float] | None:
        lower, seconds = self.driver.next_bound
        if not (self.bounds.lower < lower <= (self.bounds.upper or lower) and math.isfinite(seconds)):
            return None
        return {"lower": lower, "seconds": float(f"{seconds / self.run.budget.threads:.2g}")}

    def can_happen(self, word: int) -> bool:
        return not isinstance(self.code, FaultModel) or can_happen(self.code, support(word))

    def _offer(self, operator: int) -> None:
        """Take an operator that somebody says is logical, as far as it is."""
        for sector in self.bounds.sectors:
            self.bounds.offer(sector, sector.restrict(operator))

    def _go_on_from(self, known: Mapping[str, Any]) -> None:
        """A witness is checked. A lower bound is taken on trust, so it cannot go into a certificate."""
        witness = known.get("witness")
        if witness:
            self._offer(pauli.from_string(witness) if isinstance(witness, str) else vector(witness))
        if (lower := known.get("lower") or 1) > (self.bounds.upper or self.code.n):
            raise InputError("the known lower bound is above the weight of a logical operator")
        counted = known.get("observables")
        holds = counted is None or set(counted) >= set(self.options.observables or [None])
        if holds and not self.options.certify:
            self.bounds.raise_lower(self.bounds.proved, lower, None)


def observables_of(observable: int | Iterable[int] | None) -> tuple[int, ...] | None:
    """The `observable` argument as ascending indices; None, like an empty list, counts them all."""
    if observable is None:
        return None
    indices = list(observable) if isinstance(observable, Iterable) else [observable]
    if not all(isinstance(index, Integral) and not isinstance(index, bool) for index in indices):
        raise InputError(f"observable must be an index or a list of indices, not {observable!r:.60}")
    return tuple(sorted(set(map(int, indices)))) or None


def unread(options: Options) -> dict[str, Any]:
    """The fields of a result, where the time ran out before the search could begin."""
    unknown = dict.fromkeys(("n", "k", "upper", "witness", "engine", "proof", "certificate"))
    reason = "the time ran out while the input was being read and set up"
    return unknown | {
        "lower": 1,
        "evidence": "search",
        "seconds": 0.0,
        "observables": options.observables,
        "reason": reason,
    }


@contextmanager
def on_the_clock(budget: Budget) -> Iterator[None]:
    """Inside, the readers and long eliminations stop at the deadline too, and running out of time ends the block."""
    budget = budget.with_grace()
    linear.set_time_left(budget.left)
    try:
        with limit_reading(budget), suppress(OutOfTime):
            yield
    finally:
        linear.set_time_left(math.inf)


@contextmanager
def start_solving(source: Any, options: Options, budget: Budget) -> Iterator[Solving | None]:
    """None if the time runs out first. On a clean exit the certificate, if one was written, appears under its name."""
    with ExitStack() as stack:
        solving = None
        with on_the_clock(budget):
            solving = _open(source.read() if isinstance(source, Source) else load(source), options, budget, stack)
        yield solving


def _open(code: Code, options: Options, budget: Budget, stack: ExitStack) -> Solving:
    in_parts = options.checkpoint is not None or options.workers is not None
    settings = Settings(options.sat_solver, split=in_parts, plain=options.plain)
    run = Run(budget, options.chosen_engine(), settings, workers=options.workers)
    if options.certificate is not None:
        check_free(options.certificate)
    checkpoint = draft = None
    if options.checkpoint is not None:
        from qsolve.certificates.claim import code_to_json
        from qsolve.solvers.distance.checkpoint import Checkpoint

        question = {"code": code_to_json(code), "engine": run.engine, "plain": options.plain, "proof": options.certify}
        question |= {} if options.observables is None else {"observables": options.observables}
        checkpoint = stack.enter_context(closing(Checkpoint(options.checkpoint, question)))
    if options.certificate is not None:
        draft = stack.enter_context(new_folder(options.certificate))
    elif options.certify:
        draft = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="qsolve-")), "certificate")
        draft.mkdir()
    if draft:
        run.scratch = checkpoint.folder if checkpoint else draft.parent
    return Solving(code, options, run, checkpoint, draft)
