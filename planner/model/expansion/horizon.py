"""Guesses how far an open-ended timeline must reach. The engine extends a guess that proves too short."""

import math

from planner.model.expressions import Node
from planner.model.network.paths import longest_chain
from planner.model.problem import Activity, Problem, Resource, least_known

_MARGIN = 2


def serial_length(problem: Problem) -> int:
    """The slots that everything takes one after another, with every delay and changeover, calendars aside."""
    total = sum(map(_duration, problem.activities)) + sum(abs(least_known(link.delay)) for link in problem.links)
    return total + sum(_changeovers(problem, resource) for resource in problem.resources)


def _duration(activity: Activity) -> int:
    """Work whose crew is still to be decided is guessed to get one."""
    if isinstance(activity.size, Node):
        return max(activity.least_length, math.ceil(activity.work or 0))
    return activity.least_length


def _changeovers(problem: Problem, resource: Resource) -> int:
    if not resource.transitions:
        return 0
    return resource.longest_transition * sum(problem.activities[a].most_pieces for a in resource.activities)


def with_room_to_work(problem: Problem) -> Problem:
    """For steps of the expansion that count working time, which the first rough horizon may be too short for."""
    if problem.timeline.open_ended and not problem.reads_horizon:
        return problem.until(max(problem.timeline.last, guess_last(problem, with_waits=False)))
    return problem


def guess_last(problem: Problem, with_waits: bool = True) -> int:
    """A first horizon for a timeline without an end. The engine moves it out if it is too near.

    `with_waits` allows for the time that work waits for resources.
    """
    timeline, latest_named = problem.timeline, problem.latest_named
    serial = serial_length(problem)
    if not problem.calendars and not problem.reads_horizon:
        return latest_named + serial + 1  # Unbroken time costs nothing to hold.
    work = min(serial, _MARGIN * (longest_chain(problem) + (_heaviest_load(problem) if with_waits else 0)))
    whole = len(timeline.slots)
    in_use = {activity.availability.calendar for activity in problem.activities}
    in_use |= {resource.availability.calendar for resource in problem.resources}
    in_use |= {machine.transition_calendar for machine in problem.machines.values()}
    open_slots = [len(problem.calendars[name]) for name in in_use if name is not None]
    stretch = whole / min((count for count in open_slots if count), default=whole)
    return latest_named + int(work * min(stretch, 50) * 1.2) + 1


def _heaviest_load(problem: Problem) -> int:
    takes = [0 if activity.percent == 100 else _duration(activity) for activity in problem.activities]
    loads = [0.0]
    for resource, limits in zip(problem.resources, problem.upper_limits, strict=True):
        if resource.limited and (most := max(high for _, high in limits)) > 0:
            work = sum(takes[each.activity] * least_known(each.units) for each in resource.assignments)
            loads.append(work / float(most))
    return int(max(loads))
