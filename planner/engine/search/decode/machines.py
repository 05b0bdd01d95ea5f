"""Where work fits on a machine that does one thing at a time, with its changeovers and those who do them."""

from planner.engine.search.arrays import BEGIN, BOOKING, END, GROUP, NEVER, NODE, NONE, Machine, Plan
from planner.engine.search.timetables.calendars import end_after, open_slot
from planner.engine.search.timetables.entries import first_above
from planner.engine.search.timetables.profiles import room_during

NO_TRANSITION = 0
"""The plan's first row of transitions: for a machine without any, and between two pieces of one task."""


def between(machine: Machine, earlier: int, earlier_node: int, later: int, later_node: int) -> int:
    """The row of the transition from one group to another."""
    if earlier_node == later_node or machine.transitions == NONE:
        return NO_TRANSITION
    return machine.transitions + earlier * machine.groups + later


def around(cells: list[int], machine: Machine, entry: int, group: int, node: int) -> tuple[int, int, int]:
    """The transitions into and out of work that is put before `entry`, and the one that they would replace."""
    at, previous = machine.timetable, entry - BOOKING
    has_previous, has_next = previous > at, entry <= at + BOOKING * cells[at]
    into = out = bridged = NO_TRANSITION
    if has_previous:
        into = between(machine, cells[previous + GROUP], cells[previous + NODE], group, node)
    if has_next:
        out = between(machine, group, node, cells[entry + GROUP], cells[entry + NODE])
    if has_previous and has_next:
        bridged = between(
            machine, cells[previous + GROUP], cells[previous + NODE], cells[entry + GROUP], cells[entry + NODE]
        )
    return into, out, bridged


def changeover_times(f: Plan, machine: Machine, before: int, slots: int, without: int) -> tuple[int, int]:
    """The stretch from the first of the last `slots` slots that count before a time, less the last `without`."""
    begin = max(f.origin, open_slot(f, machine.direct_calendar, before, -slots))
    if without > 0:
        return begin, max(begin, open_slot(f, machine.direct_calendar, before, -without))
    return begin, max(begin, open_slot(f, machine.direct_calendar, before, -1) + 1)


def setters_free(f: Plan, cells: list[int], machine: Machine, before: int, slots: int, booked: int) -> int:
    """`before` if a changeover can be done just before that, else a later time to try, or NEVER.

    Its last `booked` slots have their setters already.
    """
    if slots <= booked or machine.loads == machine.loads_stop:
        return before
    begin, end = changeover_times(f, machine, before, slots, booked)
    for row in range(machine.loads, machine.loads_stop):
        load = f.loads[row]
        free = room_during(cells, f.profiles[load.profile].timetable, begin, end, slots, load.during)
        if free == NEVER:
            return NEVER
        if free > begin:
            return max(before + 1, end_after(f, machine.direct_calendar, free, slots))
    return before


def after_predecessors(
    f: Plan, cells: list[int], machine: Machine, entry: int, group: int, node: int, time: int
) -> int:
    """The earliest Begin from `time` on that the transitions from the bookings before `entry` allow."""
    back, calendar = entry - BOOKING, machine.direct_calendar
    while back > machine.timetable:
        slots = f.transitions[between(machine, cells[back + GROUP], cells[back + NODE], group, node)].slots
        time = max(time, end_after(f, calendar, cells[back + END], slots))
        back, calendar = back - BOOKING, machine.calendar
        if back > machine.timetable and end_after(f, calendar, cells[back + END], machine.reach) <= time:
            break
    return time


def before_successors(f: Plan, cells: list[int], machine: Machine, entry: int, group: int, node: int, end: int) -> bool:
    """Whether work that ends then leaves time for the transitions to the bookings from `entry` on."""
    ahead, calendar = entry, machine.direct_calendar
    stop = machine.timetable + 1 + BOOKING * cells[machine.timetable]
    while ahead < stop:
        slots = f.transitions[between(machine, group, node, cells[ahead + GROUP], cells[ahead + NODE])].slots
        if end + slots > cells[ahead + BEGIN] or end_after(f, calendar, end, slots) > cells[ahead + BEGIN]:
            return False
        ahead, calendar = ahead + BOOKING, machine.calendar
        if ahead < stop and cells[ahead + BEGIN] >= end_after(f, calendar, end, machine.reach):
            break
    return True


def machine_free(
    f: Plan, cells: list[int], machine: Machine, group: int, node: int, begin: int, end: int, least: int
) -> int:
    """`begin` if the work fits there, else a later time to try. It lasts at least `least` wherever it goes.

    It goes through the gaps in order. The last has no end, and is taken even if that breaks a rule.
    """
    at = machine.timetable
    stop = at + 1 + BOOKING * cells[at]
    entry = first_above(cells, at, BOOKING, END, begin)
    time = begin
    while True:
        if entry == stop or (end if time == begin else time + least) <= cells[entry + BEGIN]:
            if machine.transitions == NONE:
                return time
            time = after_predecessors(f, cells, machine, entry, group, node, time)
            if entry == stop and machine.loads == machine.loads_stop:
                return time
            if before_successors(f, cells, machine, entry, group, node, end if time == begin else time + least):
                into, out, bridged = around(cells, machine, entry, group, node)
                rules = f.transitions[into].forbidden + f.transitions[out].forbidden + f.transitions[bridged].tied
                free = time
                if time == begin:
                    free = setters_free(f, cells, machine, begin, f.transitions[into].slots, 0)
                if entry == stop:
                    return time if free == NEVER else free
                following, slots = cells[entry + BEGIN], f.transitions[out].slots
                if rules == 0 and free <= following:
                    rules = setters_free(f, cells, machine, following, slots, f.transitions[bridged].slots) - following
                    if rules == 0:
                        return free
        entry += BOOKING
        while entry < stop and cells[entry + BEGIN] - cells[entry - BOOKING + END] < least:
            entry += BOOKING
        time = max(begin + 1, cells[entry - BOOKING + END])
