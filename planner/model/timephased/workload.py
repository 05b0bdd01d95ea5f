"""The work of each resource by period, against what is available."""

from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.edits.activities.pausing import WITH_WEEKENDS
from planner.model.edits.reading.durations import Durations
from planner.model.problem.modes import Modes
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.time.slots import SlotSet
from planner.model.timephased.bookings import Bookings
from planner.model.timephased.periods import Periods
from planner.model.timephased.runs import Floats, Ints, Runs, counts_before, integers, step_arrays, sums_by_period

_UNIT_NAMES = {"h": "hours", "d": "days", "w": "weeks", "mo": "months", "": "steps"}


class WorkUnit(NamedTuple):
    """What work is counted in, and how many slots one of those is."""

    name: str
    letter: str
    slots: float


def work_unit(plan: Project, checked: Checked) -> WorkUnit:
    """Hours, unless the plan's days have no working hours to speak of."""
    durations = Durations.of(plan, checked.problem.timeline)
    letter = durations.work_unit
    return WorkUnit(_UNIT_NAMES[letter], letter, float(durations.working.get(letter, 1)))


def extent_of(checked: Checked) -> tuple[int, int]:
    """From the first Begin to the last End, with every time of what recurs."""
    recurring = [checked.evaluation.occasions(index) for index in checked.problem.recurring]
    begin = min([checked.evaluation.first_begin, *(times[0][0] for times in recurring)])
    ends = [times[-1][1] for times in recurring]
    return begin, max([begin + 1, checked.evaluation.last_end or begin, *ends])


class Workload:
    """The tables have a row for each resource of the problem and a column for each period, in `unit`."""

    def __init__(self, plan: Project, checked: Checked, periods: Periods) -> None:
        self.checked, self.problem, self.periods = checked, checked.problem, periods
        if self.problem.timeline.open_ended and self.problem.timeline.last < periods.edges[-1]:
            self.problem = self.problem.until(int(periods.edges[-1]))  # The last period is available to its end.
        self.unit, self._usual_calendar = work_unit(plan, checked), plan.settings.calendar
        self.resources = [index for index, each in enumerate(self.problem.resources) if each.kind != "stock"]
        """Those that work."""
        self._bookings = bookings = Bookings(checked.evaluation)
        self._per_slot = bookings.units[bookings.runs.owner] / self.unit.slots
        by_resource = bookings.runs._replace(owner=bookings.resource[bookings.runs.owner])
        self.work = sums_by_period(by_resource, self._per_slot, len(self.problem.resources), periods.edges)
        self._unions: dict[frozenset[str | None], SlotSet] = {}
        self._open: dict[SlotSet, Ints] = {}
        self.available: Floats = np.zeros_like(self.work)
        for index in self.resources:
            self.available[index] = self._available(index) / self.unit.slots

    @cached_property
    def overloaded(self) -> NDArray[np.bool_]:
        """Where the work is more than is available, or too much of it is wanted at once."""
        found = self.work > self.available + 1e-4
        for index, runs in self.checked.overloads.items():
            found[index] |= (np.diff(counts_before(SlotSet(runs), self.periods.edges)) > 0) & (self.work[index] > 0)
        return found

    def activities_of(self, index: int) -> tuple[list[int], Floats]:
        """The activities on which a resource works, in order of time, with a row of that work for each."""
        bookings, runs = self._bookings, self._bookings.runs
        own = np.flatnonzero(bookings.resource[runs.owner] == index)
        found, owner = np.unique(bookings.activity[runs.owner[own]], return_inverse=True)
        own_runs = Runs(owner, runs.start[own], runs.stop[own])
        work = sums_by_period(own_runs, self._per_slot[own], len(found), self.periods.edges)
        begins, activities = self.checked.schedule.begins, found.tolist()
        order = sorted(range(len(activities)), key=lambda row: begins[activities[row]])
        return [self._modes.task_of(activities[row]) for row in order], work[order]

    @cached_property
    def _modes(self) -> Modes:
        return Modes(self.problem)

    def _available(self, index: int) -> Floats:
        """Its limit, through the open slots of its calendar that are not its days off."""
        problem, edges = self.problem, self.periods.edges
        resource, domain = problem.resources[index], problem.domains_for_appointments[index]
        changes, limits = step_arrays(problem.upper_limits[index])
        clock = domain if resource.availability.calendar else self._hours_of_work(index)
        if len(limits) == 1 and (clock is domain or len(domain) == len(problem.timeline.slots)):
            if clock not in self._open:
                self._open[clock] = np.diff(counts_before(clock, edges))
            return np.asarray(self._open[clock] * max(0.0, limits[0]), np.float64)
        there = integers([] if resource.availability.calendar else [edge for run in domain.runs() for edge in run])
        times = np.unique(np.r_[edges, changes, there])
        levels = limits[np.maximum(changes.searchsorted(times[:-1], "right") - 1, 0)].clip(0)
        if not resource.availability.calendar:
            levels *= (there[:-1] if domain.endless else there).searchsorted(times[:-1], "right") % 2
        so_far: Floats = np.r_[0, (levels * np.diff(counts_before(clock, times))).cumsum()]
        return np.diff(so_far[times.searchsorted(edges)])

    def _hours_of_work(self, index: int) -> SlotSet:
        """One without a calendar of its own keeps the hours of its activities. An allowed weekend is extra to those."""
        problem, resource = self.problem, self.problem.resources[index]
        used = {problem.activities[each.activity].availability.calendar for each in resource.assignments}
        if resource.does_work or not used:
            used = (used - {None}) or {self._usual_calendar}
        names = frozenset(name and name.removesuffix(WITH_WEEKENDS) for name in used)
        if names not in self._unions:
            calendars = (problem.calendars.get(name or "", problem.timeline.slots) for name in names)
            self._unions[names] = reduce(or_, calendars)
        return self._unions[names]
