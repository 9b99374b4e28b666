"""The one driver of all engines: raises the lower bounds of a code's sectors until they meet a witness."""

from __future__ import annotations

from qsolve.budget import Budget
from qsolve.codes.code import Code
from qsolve.gf2 import support, vector
from qsolve.problems.words import symmetry
from qsolve.problems.words.sectors import embed
from qsolve.problems.words.word import NO_WORD, Permutation, WordProblem
from qsolve.solvers.distance.run import Run
from qsolve.solvers.distance.sector import Sector, make_sectors
from qsolve.solvers.distance.track import Track


def light_word(problem: WordProblem, weight: int, budget: Budget) -> int | None:
    """Some logical word of at most this weight, or None if there is none. Raises OutOfTime."""
    track = Track("word", problem, Run(budget))
    while track.lower <= weight < track.upper or (track.word is None and track.lower <= weight):
        budget.check()
        track.step(weight + 1)
    return track.word if track.upper <= weight else None


class Driver:
    """Its bounds are true at every moment, so they can be read after a time-out or Ctrl-C."""

    def __init__(self, code: Code, run: Run) -> None:
        self.code, self.run = code, run
        self.sectors = make_sectors(code, run)
        self.duality: Permutation | None = None  # maps sector X onto sector Z
        self._duality_effort = -1
        for word in code.hints.words:
            self.offer(word)

    @property
    def lower(self) -> int:
        return min(map(self.lower_of, self.sectors))

    @property
    def upper(self) -> int | None:
        return min((sector.upper for sector in self.sectors if sector.word is not None), default=None)

    @property
    def word(self) -> int | None:
        """The lightest logical operator seen, as an operator of the whole code."""
        best = min(self.sectors, key=lambda sector: sector.upper)
        return None if best.word is None else embed(best.name, best.word, self.code.n)

    def lower_of(self, sector: Sector) -> int:
        return max(other.lower for other in self.sectors) if self.duality else sector.lower

    def offer(self, operator: int) -> None:
        """Take an operator that somebody says is logical, as far as it is."""
        for sector in self.sectors:
            word = operator >> self.code.n if sector.name == "Z" else operator & ((1 << sector.base.width) - 1)
            if sector.base.is_logical(word):
                sector.offer(word)

    def settle(self, goal: int = NO_WORD, stop_at_witness: bool = False) -> None:
        """Work until `lower >= min(goal, upper)`, or if asked until a witness is lighter than the goal."""
        while self.lower < (target := min(goal, self.upper or NO_WORD)):
            if stop_at_witness and target < goal:
                return
            self._step(self._most_urgent(), target)

    def settle_sector(self, sector: Sector, seconds: float) -> None:
        """Find the sector's own least weight, unless that looks like taking longer than `seconds`."""
        while self.lower_of(sector) < sector.upper:
            searching = sector.word is not None and not sector.track.level
            if searching and sector.track.cost_of_goal(sector.upper) > 30 * seconds:
                return
            self._step(sector, sector.upper)

    def _most_urgent(self) -> Sector:
        """A level that a checkpoint left open; else a sector with no word yet; else the one furthest behind."""
        if self.duality:
            return max(self.sectors, key=lambda sector: (sector.track.level is not None, sector.lower))
        behind = [sector for sector in self.sectors if sector.lower < (self.upper or NO_WORD)]
        untouched = [s for s in behind if s.word is None and s.lower == self.lower]
        return min(untouched or behind, key=lambda sector: (sector.lower, sector.track.level is None))

    def _step(self, sector: Sector, target: int) -> None:
        if self.word is not None:  # even with no time at all, give a witness
            self.run.budget.check()
        if self._seek_duality():
            return
        try:
            sector.step(target)
        finally:
            self._mirror()

    def _seek_duality(self) -> bool:
        """Try the cheap guesses at the start, and the dear ones whenever a sector finds more effort worthwhile."""
        effort = max(other.track.effort for other in self.sectors)
        if self.duality or [s.name for s in self.sectors] != ["X", "Z"] or effort == self._duality_effort:
            return False
        self._duality_effort = effort
        if self.run.engine == "auto" and all(sector.track.is_graph for sector in self.sectors):
            return False
        for other in self.sectors:
            while other.track.effort < effort and not other.track.level:
                other.track.reduce_further()
        x, z = (other.track.problem for other in self.sectors)
        self.duality = symmetry.find_isomorphism(x, z, self.code.hints.permutations, deep=effort > 0)
        self._mirror()
        return True

    def _mirror(self) -> None:
        if self.duality:
            x, z = self.sectors
            if x.word is not None and x.upper < z.upper:
                z.offer(vector(self.duality[site] for site in support(x.word)))
            elif z.word is not None and z.upper < x.upper:
                x.offer(vector(site for site, image in enumerate(self.duality) if z.word >> image & 1))
