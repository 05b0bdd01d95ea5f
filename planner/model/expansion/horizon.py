"""Guesses how far an open-ended timeline must reach. The engine extends a guess that proves too short."""

from planner.model.network.paths import longest_chain
from planner.model.problem import Problem, least_known

_MARGIN = 2


def serial_length(problem: Problem) -> int:
    """The slots that everything takes one after another, with every delay and changeover, calendars aside."""
    total = sum(activity.least_length for activity in problem.activities)
    total += sum(abs(least_known(link.delay)) for link in problem.links)
    for resource in problem.machines.values():
        if resource.transitions:
            total += max(resource.transitions.values()) * len(resource.activities)
    return total


def guess_last(problem: Problem) -> int:
    timeline, latest_named = problem.timeline, problem.latest_named
    serial = serial_length(problem)
    if not problem.calendars and not problem.reads_horizon:
        return latest_named + serial + 1  # Unbroken time costs nothing to hold.
    work = min(serial, _MARGIN * (longest_chain(problem) + _heaviest_load(problem)))
    whole = len(timeline.slots)
    in_use = {activity.availability.calendar for activity in problem.activities}
    in_use |= {resource.availability.calendar for resource in problem.resources}
    open_slots = [len(problem.calendars[name]) for name in in_use if name is not None]
    stretch = whole / min((count for count in open_slots if count), default=whole)
    return latest_named + int(work * min(stretch, 50) * 1.2) + 1


def _heaviest_load(problem: Problem) -> int:
    takes = [activity.least_length for activity in problem.activities]
    loads = [0.0]
    for resource, limits in zip(problem.resources, problem.upper_limits, strict=True):
        if (most := limits[-1][1]) > 0:
            work = sum(takes[each.activity] * least_known(each.units) for each in resource.assignments)
            loads.append(work / float(most))
    return int(max(loads))
