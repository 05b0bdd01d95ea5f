"""Lets a task start later than it can: for its due date, a cheaper rate, a batch to fill, or a formula."""

from planner.engine.search.arrays import NEVER, Placement, Plan
from planner.engine.search.random_numbers import below, of_any_size
from planner.engine.search.timetables.calendars import begin_to_reach

AT_ONCE, NUDGE, ON_TIME, ANYWHERE, BESIDE, TOGETHER, WAYS = range(7)


def wait(f: Plan, p: Placement, random: list[int], position: int, count: int, finish: int) -> int:
    """Gives the node at this position another wish for its Begin. Gives the position at which the changes stop.

    `finish` is that of the whole schedule.
    """
    own = p.nodes[p.order[position]]
    mode, way = f.modes[own.mode], below(random, WAYS)
    length = own.end - own.begin
    reach = max(1, min(mode.last_begin, 2 * finish - f.origin + length) - f.origin)
    shift = of_any_size(random, reach) * (2 * below(random, 2) - 1)
    other = p.nodes[below(random, len(p.nodes))]
    if way == AT_ONCE:
        wish = f.origin
    elif way == ON_TIME and mode.due < NEVER:
        wish = begin_to_reach(f, mode.calendar, mode.due + 1, mode.duration)
    elif way == ANYWHERE:
        wish = f.origin + below(random, min(reach, 1 << 30) + 1)
    elif way == BESIDE:
        side = below(random, 3)
        wish = other.begin - length if side == 0 else other.begin if side == 1 else other.end
    else:
        wish = own.begin + shift
    own.wish = max(f.origin, wish)
    # Work that stands back to back can often only move as one.
    end, stop = own.end, position + 1
    for later in range(position + 1, count if way == TOGETHER else 0):
        follower = p.nodes[p.order[later]]
        if own.begin <= follower.begin <= end:
            end, follower.wish = max(end, follower.end), max(f.origin, follower.begin + shift)
            stop = later + 1
    return stop


def hurry(f: Plan, p: Placement, before: Placement, start: int, stop: int) -> None:
    """What has come forward in the list at these positions no longer waits, as its wish was for its old place."""
    for position in range(start, stop):
        if before.nodes[p.order[position]].position > position:
            p.nodes[p.order[position]].wish = f.origin
