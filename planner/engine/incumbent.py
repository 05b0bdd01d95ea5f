"""The best schedule so far and the bounds on it, shared by all threads of one search."""

import math
import threading
from collections.abc import Callable

from planner.model.control import Control
from planner.model.errors import Finding, PlanError
from planner.model.numbers import Number
from planner.model.problem import Problem
from planner.model.schedules.checker import BrokenSchedule, Checked
from planner.model.schedules.schedule import Schedule

_DOUBTED = "The solver CP-SAT failed, so its bounds and proofs are not used: {}. Please report this."


class SolverSpent(Exception):
    """CP-SAT has nothing more to give this search, which goes on without it."""


class Incumbent:
    """`floors` has the least cost that each objective can have, given that those before it are at theirs.

    A checked schedule outranks any claim. Once CP-SAT is `doubted`, only the floors that need no search count.
    """

    def __init__(self, problem: Problem, clock: Control) -> None:
        self.problem = problem
        self.best: Checked | None = None
        self.best_is_tidy = False
        self.floors: list[Number | None] = [None] * len(problem.objectives)
        self._evident = list(self.floors)
        self.infeasible = False
        self.doubted = False
        self.refusal: PlanError | None = None
        """Why CP-SAT cannot take the plan. It is an error only if no schedule is found in another way."""
        self.history: list[tuple[float, Number]] = []
        self.faults: list[Finding] = []
        self.improved_at = clock.elapsed
        self.news = threading.Event()
        self.clock = clock
        self.nearest: Callable[[], Schedule] | None = None
        """Gives the attempt that broke the rules least, while there is no schedule."""
        self._least_violation = math.inf
        self._lock = threading.RLock()

    def offer(self, schedule: Schedule, tidy: bool, should_pass: bool = True) -> Checked | None:
        """Keeps the schedule if it passes the checker and is better. `tidy` says that nothing in it starts late."""
        try:
            checked = Checked(self.problem, schedule)
        except BrokenSchedule as broken:
            if should_pass:
                text = f"A schedule was set aside, as it failed the checker. Please report this: {broken}"
                self._doubt(Finding(broken.violations[0].where, text, "warning"))
            return None
        self.keep(checked, tidy)
        return checked

    def keep(self, checked: Checked, tidy: bool) -> None:
        with self._lock:
            better = self.best is None or checked.cost < self.best.cost
            if better:
                self.improved_at = self.clock.elapsed
                self.history += [(self.improved_at, value) for value in checked.objectives[:1]]
            if better or (tidy and not self.best_is_tidy and self.best and checked.cost == self.best.cost):
                if self.infeasible or self._undercuts(checked, self.floors):
                    self.doubt("it ruled out a valid schedule")
                self.best, self.best_is_tidy, self.nearest = checked, tidy, None
                self.news.set()

    def note_attempt(self, violation: float, schedule: Callable[[], Schedule]) -> None:
        """Takes a search's own measure of how far an attempt is from valid. Few are ever looked at, so it is lazy."""
        with self._lock:
            if self.best is None and violation <= self._least_violation:
                self.nearest, self._least_violation = schedule, violation
                self.news.set()

    def latest(self) -> tuple[Checked | None, bool]:
        with self._lock:
            return self.best, self.best_is_tidy

    def start_from(self, evident: list[Number | None]) -> None:
        """Takes the floors that need no search."""
        with self._lock:
            self._evident = list(evident)
            self.floors = [
                max((floor for floor in pair if floor is not None), default=None)
                for pair in zip(evident, self.floors, strict=True)
            ]
            self.news.set()

    def raise_floor(self, objective: int, cost: Number) -> None:
        """Takes a bound from CP-SAT, unless a valid schedule disproves it."""
        with self._lock:
            if self.doubted or ((floor := self.floors[objective]) is not None and cost <= floor):
                return
            floors = [*self.floors[:objective], cost, *self.floors[objective + 1 :]]
            if self.best is not None and self._undercuts(self.best, floors):
                self.doubt("it ruled out a valid schedule")
            else:
                self.floors = floors
                self.news.set()

    def rule_out_all(self) -> None:
        """Takes CP-SAT's word that there is no schedule, unless there is one."""
        with self._lock:
            if self.best is not None:
                self.doubt("it ruled out a valid schedule")
            elif not self.doubted:
                self.infeasible = True

    def doubt(self, fault: str) -> None:
        """Withdraws all that CP-SAT has claimed, and warns of it."""
        self._doubt(Finding("", _DOUBTED.format(fault), "warning"))

    def refuse(self, refusal: PlanError) -> None:
        """Notes that CP-SAT cannot take the plan."""
        self.refusal, cause = refusal, refusal.findings[0]
        self._doubt(Finding(cause.where, f"{cause.text} Until then a better schedule may be missed.", "warning"))

    def _doubt(self, warning: Finding) -> None:
        with self._lock:
            if not self.doubted:
                self.faults.append(warning)
            self.doubted, self.infeasible, self.floors = True, False, list(self._evident)
            self.news.set()

    @staticmethod
    def _undercuts(checked: Checked, floors: list[Number | None]) -> bool:
        for cost, floor in zip(checked.cost, floors, strict=True):
            if cost != floor:
                return floor is not None and cost < floor
        return False

    @property
    def open_objective(self) -> int:
        """The first objective that is not proven; past the last if all are."""
        if (best := self.best) is None:
            return 0
        unproven = (at for at, floor in enumerate(self.floors) if floor is None or best.cost[at] > floor)
        return next(unproven, len(self.floors))

    @property
    def settled(self) -> bool:
        return self.infeasible or (self.best is not None and self.open_objective == len(self.floors))

    @property
    def stale(self) -> bool:
        """Whether most of the time so far has brought nothing."""
        return self.clock.elapsed > 2 * self.improved_at + 0.05
