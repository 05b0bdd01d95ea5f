"""What links ask of a node. A link binds once both of its nodes are placed."""

from planner.engine.search.arrays import NEVER, NONE, Link, NodeState, Placement, Plan
from planner.engine.search.timetables.calendars import end_after, open_slot


def takes_part(f: Plan, other: NodeState, mode: int, position: int) -> bool:
    """Whether a link's other node stands before this position, and is present in the link's mode."""
    return other.position < position and f.modes[other.mode].present != 0 and (mode == NONE or mode == other.mode)


def earliest_arrival(f: Plan, link: Link, begin: int, end: int) -> int:
    """The earliest time that the link allows its target's point, if its source runs over [begin, end)."""
    time = end if link.from_end else begin if link.began == NEVER else link.began
    if link.calendar == NONE:
        return time + link.delay
    return open_slot(f, link.calendar, time, link.delay - 1) + 1


def earliest_times(
    f: Plan, p: Placement, first: int, stop: int, position: int, begin: int, end: int
) -> tuple[int, int]:
    """Raises a least Begin and End to what these links into a node ask."""
    for row in range(first, stop):
        link = f.links[row]
        source = p.nodes[link.source]
        if takes_part(f, source, link.source_mode, position):
            time = earliest_arrival(f, link, source.begin, source.end)
            if link.to_end:
                end = max(end, time)
            else:
                begin = max(begin, time)
    return begin, end


def shortfall(f: Plan, p: Placement, link: Link, mode: int, position: int, begin: int, end: int) -> int:
    """By how much the link's target is too early, if its source runs over [begin, end) in this mode."""
    if not f.modes[mode].present or (link.source_mode != NONE and link.source_mode != mode):
        return 0
    target = p.nodes[link.target]
    if link.target == link.source:
        binds = link.target_mode == NONE or link.target_mode == mode
        point = end if link.to_end else begin
    else:
        binds = takes_part(f, target, link.target_mode, position)
        point = target.end if link.to_end else target.begin
    return max(0, earliest_arrival(f, link, begin, end) - point) if binds else 0


def times_if_postponed(f: Plan, own: NodeState) -> tuple[int, int]:
    """The least Begin and End that a node will have when it is placed again."""
    mode = f.modes[own.mode]
    begin = max(own.begin, own.release)
    end = max(own.end, own.least_end)
    if begin > own.begin:
        end = max(end, end_after(f, mode.calendar, begin, mode.duration))
    if end > own.end and mode.calendar == NONE and mode.pieces == 1:
        begin = max(begin, end - mode.longest)
    return begin, end
