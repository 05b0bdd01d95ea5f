"""The cost sheet: costs up the outline, against the baseline, with earned value at the status date."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.problem import Availability, Problem
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import pieces_in, times_in
from planner.model.time.slots import Pattern, SlotSet
from planner.model.timephased.runs import Floats, Piece, Runs
from planner.model.timephased.spending import Flow, Spending, joined, spread
from planner.model.timephased.workload import extent_of, work_unit

COST, BASELINE = "Cost", "Baseline cost"
PLANNED, EARNED, ACTUAL = "Planned value", "Earned value", "Actual cost"
MEANINGS = {
    "Fixed cost": "Paid once for the activity itself",
    "Resource cost": "Work at its rates, and what is taken from stocks",
    COST: "As it is scheduled now, with what is done",
    BASELINE: "What it was to cost when the baseline was set",
    "Over baseline": "The cost less the baseline cost",
    PLANNED: "What the baseline had spent by the status date",
    EARNED: "The baseline cost of the share that is complete",
    ACTUAL: "The work up to the status date at the plan's rates, with its share of the fixed cost",
    "Schedule variance": "Earned less planned value. Below 0 is behind the baseline",
    "Cost variance": "Earned value less actual cost. Below 0 is dearer than the baseline",
}


class Line(NamedTuple):
    """`place` is that of its amounts in the columns. Only an activity has a `name`."""

    place: int
    label: str
    depth: int = 0
    name: str = ""
    is_summary: bool = False


class CostSheet:
    """A column has an amount for each activity, for changeovers, for what was deleted, and then the total."""

    def __init__(self, plan: Project, checked: Checked) -> None:
        self.plan, self.checked, self.problem = plan, checked, checked.problem
        self.spending = Spending(checked)
        self._deleted = self.spending.places
        self.total = self._deleted + 1
        self.unit = work_unit(plan, checked)
        self.work_title = f"Work ({self.unit.name})"

    @cached_property
    def baseline(self) -> Flow | None:
        """Each baseline cost, spread over the working time between its baseline dates.

        A baseline that has only dates is priced at today's costs. Changeovers always are, and keep today's times.
        """
        saved, problem, outline = self.plan.baseline, self.problem, self.spending.outline
        if saved is None or not (times := times_in(saved, problem.timeline)):
            return None
        costs = saved.costs
        if costs is None:
            costs = dict(zip((each.name for each in problem.activities), self.spending.cost.tolist(), strict=False))
        splits, finish = pieces_in(saved, problem.timeline), max(end for _, end in times.values())
        if problem.timeline.open_ended and finish > problem.timeline.last:
            problem = problem.until(finish)
        usual = problem.calendars.get(self.plan.settings.calendar or "", problem.timeline.slots).pattern
        amounts: list[tuple[int, float, int]] = []
        pieces: list[Piece] = []
        for name, cost in costs.items():
            if not cost or name not in times:
                continue
            place, shares, runs = self._deleted, [(usual, 1.0)], splits.get(name, [times[name]])
            if (index := problem.activity_named.get(name)) is not None:
                place, worker = outline.shown_as(index), index
                for option in outline.modes.options.get(index, ()):
                    if (called := problem.activities[option].name) in times:
                        worker, runs = option, splits.get(called, runs)
                shares = [(_working_time(problem, worker), 1.0)]
                if (recurrence := problem.activities[index].recurrence) is not None:
                    runs = [
                        (
                            self.checked.evaluation.occasions(index)[0][0],
                            finish if recurrence.until_the_end else recurrence.times[-1][1],
                        )
                    ]
                    shares = (
                        _attendance(self.checked, problem, index, recurrence.slots.clip(runs[0][0], runs[0][1] - 1))
                        or shares
                    )
            for pattern, share in shares:
                pieces += [(len(amounts), pattern, *run) for run in runs]
                amounts.append((place, cost * share, times[name][0]))
        flow = self.spending.flow
        own = flow.runs.owner == self.spending.changeovers
        return joined(spread(amounts, pieces), Flow(Runs(*(each[own] for each in flow.runs)), flow.per_slot[own]))

    @cached_property
    def columns(self) -> dict[str, Floats]:
        """Those that this plan has anything to say in."""
        spending, now, places = self.spending, self.problem.now, self.total
        cost, fixed = spending.flow.by_owner(places), spending.fixed.by_owner(places)
        own = {self.work_title: np.r_[spending.work, 0] / self.unit.slots}
        if fixed.any() and (cost - fixed).round(4).any():
            own |= {"Fixed cost": fixed, "Resource cost": cost - fixed}
        own[COST] = cost
        if self.baseline is not None:
            own[BASELINE] = self.baseline.by_owner(places)
            own["Over baseline"] = cost - own[BASELINE]
        if now is not None:
            actual = spending.flow.by_owner(places, now)
            if self.baseline is not None:
                own[PLANNED] = self.baseline.by_owner(places, now)
                own[EARNED] = own[BASELINE] * self._shares_complete(actual, cost)
            own[ACTUAL] = actual
            if self.baseline is not None:
                own |= {"Schedule variance": own[EARNED] - own[PLANNED], "Cost variance": own[EARNED] - actual}
        if not own[self.work_title].any():
            del own[self.work_title]
        return {title: np.r_[spending.rolled_up(each), each.sum()].round(4) + 0.0 for title, each in own.items()}

    @cached_property
    def lines(self) -> list[Line]:
        """The whole plan first, and then its outline."""
        outline, activities = self.spending.outline, self.problem.activities
        lines = [Line(self.total, "Whole plan", is_summary=True)]
        lines += [
            Line(index, activities[index].label, depth, activities[index].name, index in outline.summaries)
            for index, depth in outline.rows
        ]
        for place, label in ((self.spending.changeovers, "Changeovers"), (self._deleted, "Deleted since the baseline")):
            if any(column[place] for column in self.columns.values()):
                lines.append(Line(place, label))
        return lines

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The time in which anything is spent, now or in the baseline."""
        first, end = extent_of(self.checked)
        for flow in (self.spending.flow, self.baseline):
            if flow is not None and len(flow.per_slot):
                first, end = min(first, int(flow.runs.start.min())), max(end, int(flow.runs.stop.max()))
        return first, end

    def total_of(self, title: str) -> float | None:
        return float(self.columns[title][self.total]) if title in self.columns else None

    def _shares_complete(self, actual: Floats, cost: Floats) -> Floats:
        """The percentage that was reported. What nobody reports on, such as a meeting, earns as it is spent."""
        shares = np.divide(actual, cost, out=np.zeros_like(cost), where=cost != 0).clip(0, 1)
        for index, activity in enumerate(self.problem.activities):
            if activity.percent:
                shares[self.spending.outline.shown_as(index)] = activity.percent / 100
        return shares


def _working_time(problem: Problem, index: int) -> Pattern:
    """That of its calendar and its resources, whatever has happened to it since."""
    activity = problem.activities[index]
    if activity.availability.worked or activity.availability.downtime:
        return problem.domain_with(index, Availability(activity.availability.calendar)).pattern
    return problem.domains[index].pattern


def _attendance(checked: Checked, problem: Problem, index: int, held: SlotSet) -> list[tuple[Pattern, float]]:
    """For each who is paid for a recurring activity: the slots in which they come, and their share of its pay."""
    pay = []
    for each in problem.assignments_of[index]:
        there = held & problem.domains_for_appointments[each.resource]
        rate = checked.evaluation.value(each.units) * problem.resources[each.resource].rate
        pay.append((there.pattern, float(rate * len(there))))
    total = sum(amount for _, amount in pay)
    return [(pattern, amount / total) for pattern, amount in pay if total > 0]
