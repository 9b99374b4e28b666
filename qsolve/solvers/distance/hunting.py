"""Shares the time for light words among the sectors of a code, or among windows of a fault model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from qsolve.problems.words.faults import as_sparse
from qsolve.problems.words.reductions.window import Window
from qsolve.solvers.distance import tuning
from qsolve.solvers.distance.subproblem import Subproblem

if TYPE_CHECKING:
    from qsolve.solvers.distance.driver import Driver


class Hunting:
    def __init__(self, driver: Driver, windows: Iterator[Window] | None) -> None:
        self.driver = driver
        self._proposals = windows
        self._windows: list[Subproblem] = []
        self._seconds = 0.0

    def has_yet_to_look(self, job: Subproblem) -> bool:
        return (self._is_ground(job) and not job.hunted) or not (self.driver.bounds.witnesses or not self._proposals)

    def first_look(self, job: Subproblem) -> None:
        """The shortest hunt, which gives some logical word of the job, or else of a new window."""
        ground = job if self._is_ground(job) and not job.hunted else self._open_window()
        if ground:
            seconds = min(tuning.FIRST_HUNT[0] * ground.problem.letters, tuning.FIRST_HUNT[1])
            job.paid_for_hunts += self._hunt_on(ground, seconds)

    def hunt(self, job: Subproblem, seconds: float) -> None:
        """Spend about so many seconds of one thread for the sake of this job."""
        job.paid_for_hunts += self._hunt_on(self._neglected([job]), seconds)

    def hunt_everywhere(self, job: Subproblem) -> None:
        """One slice, in whichever sector or window has had the least."""
        jobs = [job] if self._proposals or self._windows or self.driver.bounds.duality else self.driver.roots
        ground = self._neglected(jobs)
        spare = min(ground.hunted, tuning.SETUP_SHARE * ground.run.budget.left)
        if not ground.effort and spare > ground.symmetry_seconds and not ground.run.settings.plain:
            ground.find_structure()  # the hunter uses quotients by the symmetries
        self._hunt_on(ground, max(tuning.WORTH_REPORTING, ground.hunted / 2))

    def _is_ground(self, job: Subproblem) -> bool:
        """A fold's own words show how far it can go. A large part of the model itself is hunted in windows."""
        return not job.is_large or job.is_fold or not (self._proposals or self._windows)

    def _neglected(self, jobs: list[Subproblem]) -> Subproblem:
        cost = tuning.WINDOW[0] + tuning.WINDOW[1] * self.driver.roots[0].reduction.problem.sites
        if self._seconds > cost * (len(self._windows) + 1) ** 2 or not any(map(self._is_ground, jobs + self._windows)):
            self._open_window()
        return min([*filter(self._is_ground, jobs), *self._windows] or jobs, key=lambda ground: ground.hunted)

    def _open_window(self) -> Subproblem | None:
        window = next(self._proposals, None) if self._proposals else None
        cells = window.problem.n * as_sparse(window.problem).detectors if window else 0
        if not window or (cells > tuning.MOST_HUNTED_CELLS and self._windows):
            self._proposals = None
            return None
        self._windows.append(Subproblem(window, self.driver.run, self.driver.roots[0]))
        return self._windows[-1]

    def _hunt_on(self, ground: Subproblem, seconds: float) -> float:
        """Returns the seconds of one thread that it was given."""
        driver, budget = self.driver, self.driver.run.budget
        threads = budget.threads if seconds > tuning.WORTH_HUNTING_THREADS * budget.threads else 1
        wall = min(seconds / threads, tuning.LONGEST_HUNT)
        if wall > tuning.WORTH_REPORTING:
            driver.run.on_pause("looking for lighter operators", math.nan)
        sector = ground.sector
        weight = min(ground.upper, driver.bounds.upper_of(sector), ground.problem.sites + 1) - 1
        for word in ground.hunter.hunt(weight, driver.bounds.lower_of(sector.bounded), wall, budget):
            driver.take(ground, word)
        ground.hunted += wall * threads
        self._seconds += wall * threads
        return wall * threads
