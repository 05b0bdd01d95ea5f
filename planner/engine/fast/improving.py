"""The fast side of a search: first schedules, and local searches that trade schedules with the incumbent."""

import math
import time

from planner.engine.fast import compiling
from planner.engine.fast.construction import dispatching_rules
from planner.engine.fast.flattening import FlatPlan
from planner.engine.fast.scheduler import Placed, Taste, in_order_of, modes_in, place, to_schedule
from planner.engine.fast.searches import ListSearch, LocalSearch, search_for
from planner.engine.incumbent import Incumbent
from planner.model.control import Control
from planner.model.schedules.checker import Checked

_STEP_SECONDS = 0.01
_REPORTING_SHARE = 0.06
"""Checking a schedule holds the interpreter lock, so it gets no more than this share of the time."""


class Starts:
    """Tries the dispatching rules, a few at a time, and remembers the best."""

    def __init__(self, plan: FlatPlan, incumbent: Incumbent) -> None:
        self.plan, self._incumbent = plan, incumbent
        self._rules = dispatching_rules(plan, self._best_placed)
        self.best: tuple[Placed, Taste] | None = None
        self.valid = False

    def _best_placed(self) -> Placed:
        assert self.best is not None
        return self.best[0]

    def try_rules(self, control: Control, seconds: float) -> None:
        """Tries at least one, if any is left."""
        before, started = self.best, time.monotonic()
        for order, taste in self._rules:
            placed = place(self.plan, order, control, taste=taste)
            if self.best is None or placed.cost < self.best[0].cost:
                self.best = placed, taste
            if time.monotonic() - started >= seconds:
                break
        if self.best is not None and self.best is not before and not self.best[0].breach:
            schedule = to_schedule(self.plan, self.best[0])
            tidy = self.plan.exact and not (self.best[1].lookback or self.plan.may_start_late)
            self.valid = self._incumbent.offer(schedule, tidy, should_pass=False) is not None


class Improver:
    """One local search. Its time is cut into rounds, each of which starts from the best that anyone has found."""

    def __init__(self, starts: Starts, incumbent: Incumbent, seed: int) -> None:
        self._starts, self._plan, self._incumbent, self._seed = starts, starts.plan, incumbent, seed
        self._kind = search_for(starts.plan)
        self._kernels = self._kind.kernel_name, "placing"
        self._search: LocalSearch | None = None
        self._effort = 1
        self._reported = math.inf
        self._report_due = 0.0
        self._report_takes = 0.0
        self._own: Checked | None = None
        self._round = 0.05 + (len(starts.plan) / 150) ** 2
        self._into_round = 0.0
        self.misled = False
        """Its schedules break a rule that it cannot see."""

    @property
    def loaded(self) -> bool:
        return all(compiling.loaded(name) for name in self._kernels)

    def ready(self, control: Control | None = None) -> bool:
        """Starts to load what is not `loaded`, and with a control waits for it."""
        return None not in [compiling.compiled(name, control) for name in self._kernels]

    @property
    def is_general(self) -> bool:
        return self._kind is ListSearch

    def run(self, control: Control, one_round: bool = False) -> None:
        whole = self._incumbent.clock
        if self._search is None:
            assert self._starts.best is not None
            self._search = self._kind(self._plan, compiling.loaded(self._kind.kernel_name), self._seed)
            self._search.adopt(*self._starts.best, whole)
            self._own = self._incumbent.best if self._starts.valid else None
        search = self._search
        while not (control.ended or self.misled):
            left = whole.remaining - 2 * self._report_takes
            if self._into_round == 0 and left < 2.5 * self._round:
                self._round = max(left, _STEP_SECONDS)
            started = time.monotonic()
            search.step(self._effort, min(1.0, self._into_round / self._round))
            took = time.monotonic() - started
            self._effort = max(1, min(2 * self._effort, int(self._effort * _STEP_SECONDS / max(took, 1e-6))))
            if time.monotonic() >= self._report_due:
                self._report(search, whole)
            self._into_round += time.monotonic() - started
            if self._into_round >= self._round:
                self._next_round(search, whole)
                if one_round:
                    break
        if not self._incumbent.settled:
            self._report(search, whole.overtime(0.3))

    def _report(self, search: LocalSearch, control: Control) -> None:
        if search.record >= self._reported:
            return
        started, self._reported = time.monotonic(), search.record
        placed = search.best(control)
        if not placed.breach:
            schedule = to_schedule(self._plan, placed)
            tidy = self._plan.exact and search.leaves_no_gaps and not self._plan.may_start_late
            self._own = self._incumbent.offer(schedule, tidy, should_pass=False)
            self.misled = self._own is None and not self._plan.exact
        self._report_takes = time.monotonic() - started
        self._report_due = time.monotonic() + self._report_takes / _REPORTING_SHARE

    def _next_round(self, search: LocalSearch, control: Control) -> None:
        self._report(search, control)
        self._round, self._into_round = 2 * self._round, 0.0
        best = self._incumbent.best
        if best is not None and (self._own is None or best.cost < self._own.cost):
            order, modes = in_order_of(self._plan, best.schedule), modes_in(self._plan, best.schedule.present)
            search.adopt(place(self._plan, order, control, modes), None, control)
            self._own, self._reported = best, search.record
