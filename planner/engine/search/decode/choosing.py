"""Gives a node its mode and its times, without booking it."""

from planner.engine.search.arrays import (
    ALONE,
    BEGIN,
    BOOKING,
    END,
    ENDLESS,
    FIXED,
    NEVER,
    NONE,
    WORK,
    ModeRow,
    Placement,
    Plan,
)
from planner.engine.search.decode.booking import entry_for, faults_of_order
from planner.engine.search.decode.fitting import calendars_allow, fit_in_pieces
from planner.engine.search.decode.links import earliest_times, shortfall, takes_part
from planner.engine.search.decode.machines import around
from planner.engine.search.score.money import charged
from planner.engine.search.timetables.calendars import begin_to_reach
from planner.engine.search.timetables.entries import first_above


def overrun(mode: ModeRow, begin: int, end: int) -> int:
    """By how much it misses its deadline, or the end of the timeline."""
    return max(0, begin - mode.last_begin, end - mode.last_end)


def changeovers_added(f: Plan, p: Placement, node: int, mode: ModeRow, position: int, begin: int) -> tuple[float, int]:
    """What it adds to the score and to the time for changeovers, in slots; and the rules of order that it breaks."""
    added, faults, weights = 0.0, 0, f.weights
    for row in range(mode.holds, mode.holds_stop):
        hold = f.holds[row]
        machine = f.machines[hold.machine]
        if machine.transitions != NONE and machine.sharing == ALONE:
            entry = entry_for(p.timetables, machine, begin)
            into, out, bridged = around(p.timetables, machine, entry, hold.group, node)
            a, b, c = f.transitions[into], f.transitions[out], f.transitions[bridged]
            slots = a.slots + b.slots - c.slots
            worth = (
                weights.transition_time * slots
                + weights.money * (a.money + b.money - c.money)
                + a.price
                + b.price
                - c.price
            )
            added += max(0.0, p.policy.changeover_weight * slots + worth / weights.slot)
            faults += a.forbidden + b.forbidden + faults_of_order(f, p, hold, entry, position)
    return added, faults


def choose(f: Plan, p: Placement, position: int) -> int:
    """Takes the mode that looks best by its End, its price and the policy. Gives what it lacks to be placed rightly."""
    node, policy, weights = p.order[position], p.policy, f.weights
    row, own = f.nodes[node], p.nodes[node]
    count, wanted = row.modes_stop - row.modes, own.choice
    floor = max(own.release, p.tally.floor) if row.kind == WORK else own.release
    node_ready, node_end = earliest_times(f, p, row.links, row.links_stop, position, floor, own.least_end)
    best, lacking = ENDLESS, 0
    if wanted != NONE and policy.switch_penalty >= ENDLESS:
        count = 1
    for step in range(count):
        number = row.modes + step if wanted == NONE else wanted + step
        number -= count if number >= row.modes_stop else 0
        mode = f.modes[number]
        ready, least_end = earliest_times(
            f, p, mode.links, mode.links_stop, position, max(node_ready, mode.first_begin), node_end
        )
        if least_end > f.origin and mode.longest < NEVER:
            ready = max(ready, begin_to_reach(f, mode.calendar, least_end, mode.longest))
        if mode.longest == mode.duration:
            least_end = f.origin
        handicap = (mode.price + weights.money * mode.money) / weights.slot + policy.duration_weight * mode.duration
        handicap += policy.switch_penalty if wanted != NONE and step > 0 else 0.0
        begin, end, lacks, pieces = fit_in_pieces(f, p, node, mode, ready, least_end, best - handicap)
        if end == NEVER:
            continue
        late = overrun(mode, begin, end)
        if count > 1 or policy.deferrals > 0:
            added, faults = changeovers_added(f, p, node, mode, position, begin)
            handicap += (
                added + weights.money * charged(f, mode.charges, mode.charges_stop, begin, end, True) / weights.slot
            )
            lacks += faults
        for link in range(row.returns, row.returns_stop if count > 1 else 0):
            if f.nodes[f.links[link].target].kind == FIXED:
                late += shortfall(f, p, f.links[link], number, position, begin, end)
        score = end + handicap + (lacks + late) * weights.violation / weights.slot
        if score < best:
            best, lacking = score, lacks
            own.mode, own.begin, own.end, own.pieces = number, begin, end, pieces
            for cell in range(2 * pieces if pieces > 1 else 0):
                p.pieces[row.pieces + cell] = p.pieces[cell]
    own.violation = overrun(f.modes[own.mode], own.begin, own.end)
    return lacking


def cover_members(f: Plan, p: Placement, position: int) -> None:
    """A span follows its members, so whatever it meets there is a violation. It is not booked over other work."""
    node = p.order[position]
    row, own = f.nodes[node], p.nodes[node]
    begin, end = NEVER, -NEVER
    for at in range(row.members, row.members_stop):
        member = f.members[at]
        other = p.nodes[member.node]
        if takes_part(f, other, member.mode, position):
            begin, end = min(begin, other.begin, member.began), max(end, other.end)
    own.pieces = 1
    if begin == NEVER:
        own.mode, own.begin, own.end = row.modes_stop - 1, f.origin, f.origin
        own.violation = f.modes[own.mode].present
        return
    own.mode, own.begin, own.end = row.modes, begin, end
    mode = f.modes[own.mode]
    least_begin, least_end = earliest_times(f, p, row.links, row.links_stop, position, mode.first_begin, end)
    own.violation = overrun(mode, begin, end) + max(0, least_begin - begin) + least_end - end
    own.violation += int(calendars_allow(f, mode, begin, end, 0) > begin)
    for at in range(mode.holds, mode.holds_stop):
        cells, timetable = p.timetables, f.machines[f.holds[at].machine].timetable
        entry = first_above(cells, timetable, BOOKING, END, begin)
        if entry <= timetable + BOOKING * cells[timetable] and cells[entry + BEGIN] < end:
            own.violation += min(end, cells[entry + END]) - max(begin, cells[entry + BEGIN]) + 1
            own.pieces = 0
