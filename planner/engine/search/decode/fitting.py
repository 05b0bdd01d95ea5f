"""The earliest place at which a mode fits among what is booked, whole or in pieces."""

from planner.engine.search.arrays import (
    ALONE,
    BEGIN_OPEN,
    EDGES_OPEN,
    END_OPEN,
    NEVER,
    NO_PAUSE,
    NONE,
    ModeRow,
    Placement,
    Plan,
)
from planner.engine.search.decode.machines import machine_free
from planner.engine.search.decode.rooms import room_free
from planner.engine.search.timetables.calendars import begin_to_reach, end_after, open_before, open_slot, run_at
from planner.engine.search.timetables.profiles import room_during, room_for_good


def calendars_allow(f: Plan, mode: ModeRow, begin: int, end: int, slots: int) -> int:
    """`begin` if the mode's other calendars agree, else a later time to try."""
    for row in range(mode.demands, mode.demands_stop):
        calendar, wanted = f.demands[row].calendar, f.demands[row].slots
        run = run_at(f, calendar, end if wanted == END_OPEN else begin)
        if wanted == END_OPEN and f.runs[run].start > end:
            return max(begin + 1, begin_to_reach(f, mode.calendar, f.runs[run].start, slots))
        if wanted != END_OPEN and f.runs[run].start > begin:
            return f.runs[run].start
        if wanted == NO_PAUSE and end > f.runs[run].stop:
            return f.runs[run + 1].start
        if end > begin and wanted > BEGIN_OPEN:
            opens = f.runs[run_at(f, calendar, end - 1)].start
            if opens >= end:
                return max(begin + 1, begin_to_reach(f, mode.calendar, opens + 1, slots))
        counts = wanted > EDGES_OPEN and begin <= mode.last_end
        if counts and open_before(f, calendar, end) - open_before(f, calendar, begin) != wanted:
            return begin + 1
    return begin


def machines_allow(f: Plan, p: Placement, node: int, mode: ModeRow, begin: int, end: int, slots: int) -> int:
    for row in range(mode.holds, mode.holds_stop):
        machine, group = f.machines[f.holds[row].machine], f.holds[row].group
        if machine.sharing == ALONE:
            later = machine_free(f, p.timetables, machine, group, node, begin, end, slots)
        else:
            later = room_free(f, p.timetables, machine, group, node, begin, end)
        if later > begin:
            return later
    return begin


def has_one_plain_machine(f: Plan, mode: ModeRow) -> bool:
    """If so, work without a pause is sure to fit at the time that the machine names."""
    if mode.holds_stop - mode.holds != 1:
        return False
    machine = f.machines[f.holds[mode.holds].machine]
    return machine.sharing == ALONE and machine.loads == machine.loads_stop


def stocks_allow(f: Plan, p: Placement, mode: ModeRow, ready: int, slots: int) -> tuple[int, int]:
    """The earliest Begin for what the mode takes for good, and the amounts that are not there at any time."""
    shortage = 0
    for row in range(mode.loads, mode.loads_stop):
        load = f.loads[row]
        if load.after > 0:
            profile = f.profiles[load.profile]
            free = room_for_good(p.timetables, profile.timetable, ready, load.after + p.reserved[load.profile])
            if free == NEVER:
                shortage += load.after if profile.ample == NONE else 0
            elif load.during >= load.after:
                ready = free
            elif free > ready:
                ready = max(ready, begin_to_reach(f, mode.calendar, free, slots))
    return ready, shortage


def crews_allow(f: Plan, p: Placement, mode: ModeRow, begin: int, end: int, slots: int) -> tuple[int, int]:
    """Also gives the amounts that are not free at any time. The mode is then placed regardless."""
    shortage = 0
    for row in range(mode.loads, mode.loads_stop if end > begin else 0):
        load = f.loads[row]
        if load.during > 0 and load.during != load.after:
            profile, amount = f.profiles[load.profile], load.during + p.reserved[load.profile]
            free = room_during(p.timetables, profile.timetable, begin, end, slots, amount)
            if free == NEVER:
                shortage += load.during if profile.ample == NONE else 0
            elif free > begin:
                return free, 0
    return begin, shortage


def earliest_fit(
    f: Plan, p: Placement, node: int, mode: ModeRow, ready: int, slots: int, least_end: int, give_up: float
) -> tuple[int, int, int]:
    """Begin, End and shortage of a piece of so many slots, stretched to `least_end`. The End is NEVER past `give_up`.

    Each rule in turn either agrees to a Begin or names a later one, until all agree.
    """
    begin, lacking = stocks_allow(f, p, mode, ready, slots)
    calendar, agreed = mode.calendar, -NEVER
    while True:
        end = begin + slots
        if calendar != NONE:
            run = run_at(f, calendar, begin)
            begin = max(begin, f.runs[run].start)
            end = begin + slots
            while end > f.runs[run].stop:
                end += f.runs[run + 1].start - f.runs[run].stop
                run += 1
        if end < least_end:
            end = open_slot(f, calendar, least_end - 1, 0) + 1
        if end > give_up:
            return begin, NEVER, 0
        later = calendars_allow(f, mode, begin, end, slots)
        if later == begin and not (begin == agreed and end == begin + slots):
            later = machines_allow(f, p, node, mode, begin, end, slots)
            if slots > 0 and has_one_plain_machine(f, mode):
                agreed = later
        if later == begin:
            later, shortage = crews_allow(f, p, mode, begin, end, slots)
            if later == begin:
                return begin, end, shortage + lacking
        begin = later


def fit_in_pieces(
    f: Plan, p: Placement, node: int, mode: ModeRow, ready: int, least_end: int, give_up: float
) -> tuple[int, int, int, int]:
    """Begin, End, shortage and the number of pieces, whose times it leaves at the front of `p.pieces`.

    A mode that is not split is one piece. Otherwise each piece starts as soon as the least fits, and takes as much as
    fits there, which a bisection finds. The last takes all that is left.
    """
    left, count, shortage = mode.duration, 0, 0
    slots = most = begin = end = 0
    while True:
        if slots == most:
            is_last = count == mode.pieces - 1 or left < 2 * mode.least_piece
            slots, most, trying = (left if is_last else mode.least_piece), left, left if is_last else mode.least_piece
            begin, limit = ready, give_up
        else:
            trying = left if most == left else (slots + most + 1) // 2
            limit = float(end_after(f, mode.calendar, begin, trying))
        trial_begin, trial_end, short = earliest_fit(f, p, node, mode, begin, trying, least_end, limit)
        if trying == slots and trial_end == NEVER:
            return trial_begin, NEVER, 0, 0
        if trying == slots or (trial_end != NEVER and short == 0):
            begin, end, slots, shortage = trial_begin, trial_end, trying, shortage + short
        else:
            most = min(trying - 1, left - mode.least_piece)
        if slots == most:
            p.pieces[2 * count], p.pieces[2 * count + 1] = begin, end
            left, count, ready = left - slots, count + 1, end
            if left == 0:
                return p.pieces[0], end, shortage, count
