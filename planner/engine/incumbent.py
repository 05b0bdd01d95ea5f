"""The best schedule so far and the bounds on it, shared by all threads of one search."""

import threading

from planner.model.checker import BrokenSchedule, Checked
from planner.model.control import Control
from planner.model.errors import Finding
from planner.model.numbers import Number
from planner.model.problem import Problem
from planner.model.schedule import Schedule


class Incumbent:
    """`floors` has the least cost that each objective can have, given that those before it are at theirs."""

    def __init__(self, problem: Problem, clock: Control) -> None:
        self.problem = problem
        self.best: Checked | None = None
        self.best_is_tidy = False
        self.floors: list[Number | None] = [None] * len(problem.objectives)
        self.infeasible = False
        self.history: list[tuple[float, Number]] = []
        self.faults: list[Finding] = []
        self.improved_at = clock.elapsed
        self.news = threading.Event()
        self.clock = clock
        self._lock = threading.Lock()

    def offer(self, schedule: Schedule, tidy: bool, should_pass: bool = True) -> Checked | None:
        """Keeps the schedule if it passes the checker and is better. `tidy` says that nothing in it starts late."""
        try:
            checked = Checked(self.problem, schedule)
        except BrokenSchedule as broken:
            if should_pass and not self.faults:
                text = f"A schedule was set aside, as it failed the checker. Please report this: {broken}"
                self.faults.append(Finding(broken.violations[0].where, text, "warning"))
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
                self.best, self.best_is_tidy = checked, tidy
                self.news.set()

    def latest(self) -> tuple[Checked | None, bool]:
        with self._lock:
            return self.best, self.best_is_tidy

    def raise_floor(self, objective: int, cost: Number) -> None:
        with self._lock:
            if (floor := self.floors[objective]) is None or cost > floor:
                self.floors[objective] = cost
                self.news.set()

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
