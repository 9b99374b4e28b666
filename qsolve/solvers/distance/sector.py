"""One share of a code's logical words, searched through a chain of ever tighter relaxations."""

from __future__ import annotations

from collections.abc import Sequence

from qsolve.codes.code import Code, FaultModel
from qsolve.problems.words.relax import Relaxation, relaxations
from qsolve.problems.words.sectors import WHOLE, sectors
from qsolve.problems.words.word import WordProblem
from qsolve.solvers.distance.run import Run
from qsolve.solvers.distance.track import Proof, Track
from qsolve.solvers.engines.hunter import Hunter


class Sector:
    """A CSS sector, a whole code, or the faults that flip some of the observables. `word` is a word of `base`."""

    def __init__(
        self,
        name: str,
        base: WordProblem,
        run: Run,
        hints: Sequence[Sequence[int]],
        relaxation: Relaxation | None = None,
    ) -> None:
        self.name, self.base, self.relaxation = name, base, relaxation
        self.track = Track(name, relaxation.problem if relaxation else base, run, hints)
        self.word: int | None = None
        self._seen: int | None = None
        self._inherited: Proof | None = None
        self._assumed = 1

    @property
    def lower(self) -> int:
        return max(self.track.lower, self._assumed)

    @property
    def upper(self) -> int:
        return self.base.sites + 1 if self.word is None else self.base.weight(self.word)

    @property
    def proof(self) -> Proof | None:
        """What `lower` rests on, if proofs are being written."""
        if not (proof := self.track.proof):
            return self._inherited
        entry = {"sector": WHOLE if self.relaxation else self.name, **proof.entry}
        if self.relaxation:
            entry["relaxation"] = {"checks": self.relaxation.checks, "logicals": self.relaxation.logicals}
        return Proof(entry, proof.folder, proof.seconds)

    @property
    def is_loose(self) -> bool:
        return self.relaxation is not None and len(self.relaxation.checks) < len(self.base.checks)

    def offer(self, word: int) -> None:
        """Take a logical word of the base problem."""
        if self.base.weight(word) < self.upper:
            self.word = word
            if not self.relaxation:
                self.track.offer(word)

    def restore(self, lower: int, proof: Proof | None) -> None:
        if lower > self.track.lower:
            self.track.lower, self.track.proof, self._inherited = lower, None, proof

    def assume(self, lower: int) -> None:
        """Take a bound on the base problem on trust. A loose relaxation may have lighter words."""
        if self.is_loose:
            self._assumed = lower
        else:
            self.restore(lower, None)

    def step(self, goal: int) -> None:
        track = self.track
        if track.lower >= track.upper:
            return self.tighten()
        try:
            track.step(goal)
        finally:
            if track.word is not None and track.word != self._seen:
                self._seen = track.word
                self._adopt(track.word)
        return None

    def tighten(self) -> None:
        """The relaxation is solved, but its lightest word trips a dropped check. Go on with all the checks."""
        assert self.relaxation
        lower, proof = self.lower, self.proof
        tight = Relaxation(self.base, range(len(self.base.checks)), self.relaxation.logicals)
        track = Track(self.name, tight.problem, self.track.run)
        self.relaxation, self.track, self._seen = tight, track, None  # together, since Ctrl-C may fall in any call
        self.restore(lower, proof)

    def _adopt(self, word: int) -> None:
        word = self.relaxation.lift(word) if self.relaxation else word
        if not self.is_loose or self.base.is_logical(word):
            self.offer(word)
        elif self.word is None:
            budget = self.track.run.budget
            self.offer(Hunter(self.base, budget.seed).hunt(self.base.sites, 1, 0.0, budget)[0])


def make_sectors(code: Code, run: Run) -> list[Sector]:
    problems = sectors(code, split=not run.settings.plain)
    if not isinstance(code, FaultModel) or run.settings.plain:
        return [Sector(name, problem, run, code.hints.permutations) for name, problem in problems.items()]
    shares = relaxations(base := problems[WHOLE])
    names = [WHOLE] if len(shares) == 1 else [f"{WHOLE}{i}" for i in range(len(shares))]
    return [Sector(name, base, run, (), share) for name, share in zip(names, shares, strict=True)]
