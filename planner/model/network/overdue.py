"""Negative float: how much sooner each point of a schedule must come, if every due date is to be met."""

import heapq
from collections.abc import Sequence
from fractions import Fraction

from planner.model.control import Control
from planner.model.network.slipping import Slipping
from planner.model.time.working_days import working_day


def overdue_days(network: Slipping, holders: Sequence[int | None], control: Control) -> dict[int, Fraction]:
    """In working days, for the points that must come sooner. It stops at work that is done.

    Lateness is passed back along the bounds, greatest first, and each takes off the slack that it has now.
    A backward pass from the due dates would say the same, but runs off the start of the calendars.
    """
    problem, now = network.problem, network.now

    def days(activity: int, start: int, stop: int) -> Fraction:
        """Its own window does not cut the count short."""
        domain = network.working_time(activity)
        slots = domain.pattern.count_before(stop) - domain.pattern.count_before(start)
        return Fraction(slots, working_day(problem.timeline, domain))

    settled = set[int]()
    waiting: list[tuple[Fraction, int, int]] = []
    for index, pieces in network.pieces.items():
        activity, end = problem.activities[index], pieces[-1][1]
        fixed = pieces if activity.percent == 100 or activity.interrupts else pieces[: len(activity.done_pieces)]
        settled.update(point for piece in fixed for point in piece)
        if activity.due is not None and now[end] > activity.due + 1:
            # A summary has no calendar of its own, so its lateness is counted on that of the work that ends it.
            last = holders[network.holding(end)]
            worker = index if last is None else last
            waiting.append((-days(worker, activity.due + 1, now[end]), end, worker))
    heapq.heapify(waiting)

    found: dict[int, Fraction] = {}
    while waiting and waiting[0][0] < 0:
        float_days, other, worker = heapq.heappop(waiting)
        if other in found or other in settled:
            continue
        found[other] = -float_days
        if not len(found) % 512:
            control.checkpoint()
        for point, allowed in network.bounds_from(other):
            if point not in found:
                holder = holders[point]
                counted_on = worker if holder is None else holder
                heapq.heappush(waiting, (float_days + days(counted_on, now[point], allowed), point, counted_on))
    return found
