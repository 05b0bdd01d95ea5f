"""What may be claimed about a plan whose timeline has no last slot, from a search up to a guessed one."""

import math
from dataclasses import replace
from typing import Any

from msgspec.structs import replace as changed

from planner.engine.narrowing import Narrowing
from planner.model import expressions as ex
from planner.model.control import Control, Stopped
from planner.model.errors import PlanError
from planner.model.expansion import extend
from planner.model.expansion.horizon import serial_length
from planner.model.problem import Activity, Problem, Resource
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.time.timeline import DateTimeline

_WEEK_MINUTES = 7 * 1440
_YEAR_MINUTES = 372 * 1440


class Guess:
    """How far the rules on a guessed horizon are the plan's own, as seen by expanding it on twice the guess.

    `last(Timeline)` gives other rules on each horizon, and then nothing can be claimed. A formula about weekdays
    only says more on a longer one, and nothing new about the schedules that are over sooner.
    """

    def __init__(self, plan: Project, problem: Problem, control: Control) -> None:
        self._problem, self._control = problem, control
        self._longer: Problem | None = None
        self._holds, self._fails = -math.inf, math.inf
        self.lasting: Problem | None = None
        """The problem less the constraints that grow with the horizon: a relaxation on every horizon, and exact
        on this one once they are put back. None if more than that depends on the horizon."""
        if problem.timeline.open_ended and problem.reads_horizon:
            self._compare(plan)
        else:
            self._holds, self.lasting = math.inf, problem

    def _compare(self, plan: Project) -> None:
        problem, last = self._problem, self._problem.timeline.last
        try:
            longer = extend(plan, problem, doubled(problem), self._control)
        except PlanError:
            return
        if len(longer.domains) != len(problem.domains):
            return
        if any(a.runs() != b.runs(None, last + 1) for a, b in zip(problem.domains, longer.domains, strict=True)):
            return
        self._longer = longer
        if _all_but_constraints(longer) != _all_but_constraints(problem):
            return
        if longer.constraints == problem.constraints:
            self._holds, self.lasting = math.inf, problem
        elif self.holds_until(last):
            kept = set(longer.constraints)
            self.lasting = replace(problem, constraints=tuple(rule for rule in problem.constraints if rule in kept))

    def holds_until(self, last: int) -> bool:
        """Whether every schedule that is over by `last` is as valid, and costs as much, on any horizon."""
        if self._longer is not None and self._holds < last < self._fails:
            try:
                shorter, longer = (
                    Narrowing(each, last, self._control).of([_all_but_constraints(each), each.constraints])
                    for each in (self._problem, self._longer)
                )
            except Stopped:
                return False
            if shorter == longer:
                self._holds = last
            else:
                self._fails = last
        return last <= self._holds

    def is_enough(self, best: Checked | None) -> bool:
        """Whether it is plain that no better schedule, or none at all, lies beyond the horizon."""
        problem = self._problem
        if not problem.timeline.open_ended:
            return True
        if best is not None and (not problem.objectives or problem.objectives[0].is_least_makespan):
            end = best.evaluation.last_end
            return self.holds_until(problem.timeline.first if end is None else end)
        return self.lasting is not None and _idle_time_can_be_cut(problem, best is not None)


def _all_but_constraints(problem: Problem) -> list[Any]:
    scheduled = [
        changed(item, availability=changed(item.availability, slots=None))
        for item in (*problem.activities, *problem.resources)
    ]
    return [scheduled, problem.links, problem.structures, problem.variables, problem.pins, problem.objectives]


def doubled(problem: Problem) -> int:
    return 2 * problem.timeline.last - problem.timeline.first + 1


def _idle_time_can_be_cut(problem: Problem, has_schedule: bool) -> bool:
    """Without calendars, a slot in which nothing is worked, waited for or changed over can be cut out."""
    owns = (item.availability for item in (*problem.activities, *problem.resources))
    decided = [
        *(
            part
            for a in problem.activities
            for part in (a.size, a.length, *(a.size_range or ()), *(a.length_range or ()))
        ),
        *(link.delay for link in problem.links),
    ]
    decided += [amount for resource in problem.resources for each in resource.assignments for amount in each.amounts]
    return (
        problem.timeline.last > problem.latest_named + serial_length(problem)
        and all(own.calendar is None and own.downtime is None and not (own.slots and own.slots.endless) for own in owns)
        and not any(link.calendar for link in problem.links)
        and not any(machine.transition_calendar for machine in problem.machines.values())
        and not any(row.calendar for pool in problem.pools.values() for row in pool.capacities)
        and not any(isinstance(each, ex.Node) for each in (*decided, *(s.count for s in problem.structures)))
        and not problem.constraints
        and not problem.variables
        and (not has_schedule or all(_gains_from_haste(problem, o.expression, o.maximize) for o in problem.objectives))
    )


def _gains_from_haste(problem: Problem, expression: ex.Expression, maximize: bool) -> bool:
    match expression:
        case ex.Linear(terms):
            return all(_gains_from_haste(problem, term, maximize != (weight < 0)) for weight, term in terms)
        case ex.Extreme(_, operands):
            return all(_gains_from_haste(problem, operand, maximize) for operand in operands)
        case ex.Suffix(_, "present") | ex.Total("transition_time" | "earliness"):
            return True
        case ex.Peak():
            return not maximize
        case ex.Total("cost"):
            return not maximize and all(map(_is_paid_more_for_longer, problem.resources))
        case ex.Suffix() | ex.Total("makespan"):
            return not maximize
        case ex.Total("tardiness"):
            return not maximize and all(activity.weight >= 0 for activity in problem.activities)
    return not isinstance(expression, ex.Node)


def _is_paid_more_for_longer(resource: Resource) -> bool:
    """And the same in every slot after the last that the plan names."""
    amounts = [resource.rate, *(row.amount for row in resource.rates), *(each.units for each in resource.assignments)]
    steady = not any(row.calendar for row in resource.rates)
    return not resource.is_paid or (steady and all(not isinstance(each, ex.Node) and each >= 0 for each in amounts))


def might_do_better_beyond(problem: Problem, best: Checked | None, proven: int, control: Control) -> bool:
    """Asks a relaxation, in which the calendars past the horizon are anything at all, for a better schedule.

    The first `proven` objectives are known to be at their best on any horizon.
    """
    from planner.engine.cpsat.encoding import Encoding
    from planner.engine.cpsat.runner import Run

    timeline = problem.timeline
    if timeline.last >= timeline.farthest:
        return True
    activities = tuple(_without_false_hope(problem, index) for index in range(len(problem.activities)))
    try:
        encoding = Encoding(replace(problem, activities=activities), control, timeline.farthest)
        for stage in [None] if best is None else range(proven, len(encoding.costs)):
            run = Run(encoding)
            late = (
                run.all_of([t.present, run.is_in(t.end, [(timeline.last + 1, timeline.farthest + 1)])])
                for t in encoding.state.times
            )
            run.clause(*late)
            if best is not None and stage is not None:
                if any(objective.is_least_makespan for objective in problem.objectives[: stage + 1]):
                    break
                run.cap_costs(best.cost[:stage])
                run.require(encoding.costs[stage], None, int(best.cost[stage] * encoding.costs[stage].scale) - 1)
            if not run.confirmed(run.solve(control), control).infeasible:
                return True
            # A solver that rules out the schedule at hand as well has proven nothing.
            if best is not None and run.completed(best.schedule, control).values is None:
                return True
    except PlanError:  # The far horizon makes a formula too large.
        return True
    return False


def _without_false_hope(problem: Problem, index: int) -> Activity:
    """Work that has no place in a whole year after the last exception has none in later years either."""
    activity, domain, timeline = problem.activities[index], problem.domains[index], problem.timeline
    takes = activity.size if activity.length is None else activity.length
    needs = takes if activity.contiguous and isinstance(takes, int) else 1
    if not domain.endless or not isinstance(timeline, DateTimeline):
        return activity
    # Runs of over a week lie between public holidays, which may be further apart in another year.
    longest = max((stop - start for start, stop in domain.runs()), default=0)
    if longest >= max(1, needs) or longest * timeline.slot_minutes >= _WEEK_MINUTES:
        return activity
    owns = [activity.availability, *(problem.resources[r].availability for r in problem.resources_of[index])]
    layers = [layer for own in owns if own.calendar for layer in problem.calendars.rules[own.calendar].layers]
    exceptions = [
        *(s for layer in layers for s in (layer.closed, layer.opened)),
        *(cut for own in owns for cut in (own.downtime, own.appointments)),
    ]
    settled = max([problem.latest_named, *(slots.last for slots in exceptions if slots)])
    a_year_on = (timeline.last - settled) * timeline.slot_minutes > _YEAR_MINUTES
    if a_year_on and all(own.slots is None for own in owns):
        return changed(activity, availability=changed(activity.availability, last=timeline.last))
    return activity
