"""The best that can be done when dates cannot be met: a schedule of the same plan with those dates as targets."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from planner.engine.repair import repair
from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.places import declared_name
from planner.model.problem import Problem
from planner.model.project import Activity, Objective, Project, Slot, Timeline
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import with_outcome

_WEIGHT = 1000
"""Of a day past a deadline, against one past an ordinary due date."""


@dataclass(frozen=True)
class Overrun:
    """`outcome` has passed the checker for the `relaxed` plan only, and is no schedule of the user's plan.

    `targets` names the declarations whose due dates stand for deadlines.
    """

    relaxed: Project
    outcome: Outcome
    targets: frozenset[str]

    @property
    def missed(self) -> list[tuple[int, int]]:
        """Each activity that is past its deadline, with the slots by which. The worst comes first."""
        if (best := self.outcome.best) is None:
            return []
        late = ((at, by) for at in range(len(best.problem.activities)) if (by := best.evaluation.lateness(at)))
        missed = [(at, by) for at, by in late if declared_name(best.problem.activities[at].name) in self.targets]
        return sorted(missed, key=lambda each: -each[1])


def first_overrun(plan: Project, problem: Problem, control: Control) -> Overrun | None:
    """Quickly, from the plan's last schedule. None if it is not dates alone that leave the plan without one."""
    for relaxed, targets in _relaxations(plan, problem):
        try:
            outcome = repair(relaxed, expand(relaxed, control), None, control)
        except PlanError:
            continue
        if (found := Overrun(relaxed, outcome, targets)).missed:
            return found
    return None


def least_overrun(start: Overrun, control: Control) -> Overrun:
    """Searches for a schedule that misses the dates by less."""
    assert start.outcome.best is not None
    outcome = solve(with_outcome(start.relaxed, start.outcome), control)
    found = Overrun(start.relaxed, outcome, start.targets)
    return found if outcome.best and outcome.best.cost < start.outcome.best.cost and found.missed else start


def _relaxations(plan: Project, problem: Problem) -> Iterator[tuple[Project, frozenset[str]]]:
    """First the deadlines become targets, and then the end of the timeline as well."""
    timeline = plan.timeline or Timeline("integers", first=problem.timeline.first)
    ends: list[Slot | None] = [None]
    if timeline.last is not None and timeline.kind != "labels":
        ends.append(timeline.last)
    objectives = plan.objectives
    if objectives is not None:
        objectives = (Objective(minimize="tardiness"), *objectives)
    for end in ends:
        activities = tuple(_with_target(each, end, problem) for each in plan.activities)
        targets = frozenset(new.name for new, old in zip(activities, plan.activities, strict=True) if new is not old)
        if targets:
            longer = timeline if end is None else replace(timeline, last=None)
            yield replace(plan, timeline=longer, activities=activities, objectives=objectives), targets


def _with_target(activity: Activity, end: Slot | None, problem: Problem) -> Activity:
    """What may be left out keeps its deadline, and so does an appointment."""
    first, last = activity.window or (None, None)
    if activity.optional or activity.interrupts or activity.repeat is not None or (last is None and end is None):
        return activity
    due = end if last is None else last
    if due is not None and 0 in (activity.size, activity.length):
        # A milestone must lie in the slot of its deadline, but would be on time in the slot after its due date.
        timeline = problem.timeline
        is_slot = isinstance(due, int) or timeline.looks_like_slot(due)
        due = timeline.write(timeline.read_last(due) - 1) if is_slot else f"({due}) - 1"
    return replace(activity, window=None if first is None else (first, None), due=due, weight=_WEIGHT)
