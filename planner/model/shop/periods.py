"""The stretches of time by which a shop goes: shifts, days, weeks, and the frozen period."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Literal

from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.time.slots import Run
from planner.model.time.timeline import DateTimeline

Grain = Literal["shift", "day", "week"]
FROZEN = "/shop/frozen_hours"
"""The place of the pins that hold the work of the frozen period during a search."""
_LONGEST_BREAK = 90
"""Minutes. Working hours with no more than this between them are one shift."""
_DAY = 1440


def now_in(problem: Problem) -> int:
    """The first slot that is still to come."""
    return max(problem.timeline.first, problem.now or problem.timeline.first)


def frozen_period(plan: Project, problem: Problem) -> Run | None:
    """It counts the working hours of the plan's usual calendar, so that a weekend does not use it up."""
    timeline = problem.timeline
    if plan.shop is None or not plan.shop.frozen_hours or not isinstance(timeline, DateTimeline):
        return None
    usual = plan.settings.calendar if plan.settings.calendar in problem.calendars.rules else None
    slots, now = math.ceil(plan.shop.frozen_hours * 60 / timeline.slot_minutes), now_in(problem)
    return now, problem.open_slots(usual).end_after(now, slots) or timeline.last


def periods(problem: Problem, grain: Grain, within: Run, resource: int | None = None) -> list[Run]:
    """Those that reach into the time, without a gap between them. Shifts are those of the resource's calendar."""
    timeline = problem.timeline
    assert isinstance(timeline, DateTimeline)
    starts = sorted(set(map(timeline.slot_from, _starts(problem, timeline, grain, within, resource))))
    return [(a, b) for a, b in pairwise(starts) if a < within[1] and b > within[0]]


def _starts(
    problem: Problem, timeline: DateTimeline, grain: Grain, within: Run, resource: int | None
) -> Iterator[datetime]:
    """From a week before to a week after, so that the first and the last are whole."""
    first, last = (timeline.moment(slot).date() for slot in within)
    calendar = None if resource is None else problem.resources[resource].availability.calendar
    week = problem.calendars.rules[calendar].shifts if calendar and grain == "shift" else None
    for day in (first + timedelta(days=number) for number in range(-7, (last - first).days + 8)):
        midnight = datetime.combine(day, time())
        if week and week[day.weekday()]:
            yield from (midnight + timedelta(minutes=minute) for minute in _shift_starts(week[day.weekday()]))
        elif week:
            # A day off has a period too, for overtime. It begins once the night shift before it is over.
            night = max((closes - _DAY for _, closes in week[day.weekday() - 1]), default=0)
            yield midnight + timedelta(minutes=max(0, night))
        elif grain != "week" or not day.weekday():
            yield midnight


def _shift_starts(hours: tuple[Run, ...]) -> Iterator[int]:
    closed_at = None
    for opens, closes in sorted(hours):
        if closed_at is None or not 0 < opens - closed_at <= _LONGEST_BREAK:
            yield opens
        closed_at = closes
