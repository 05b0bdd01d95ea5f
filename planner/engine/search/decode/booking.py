"""Enters a placed node in the timetables, or takes it out again."""

from planner.engine.search.arrays import ALONE, BEGIN, BOOKING, END, GROUP, NODE, NONE, Hold, Machine, Placement, Plan
from planner.engine.search.decode.machines import around, changeover_times
from planner.engine.search.score.formulas import is_present
from planner.engine.search.score.money import charged
from planner.engine.search.timetables.entries import close_up, first_above, open_up
from planner.engine.search.timetables.profiles import take


def entry_for(cells: list[int], machine: Machine, begin: int) -> int:
    """The booking before which work that begins then belongs."""
    return first_above(cells, machine.timetable, BOOKING, END if machine.sharing == ALONE else BEGIN, begin)


def faults_of_order(f: Plan, p: Placement, hold: Hold, entry: int, position: int) -> int:
    """1 if work that is put before `entry` is not directly after what it must follow."""
    if hold.follows == NONE or p.nodes[f.activities[hold.follows].node].position >= position:
        return 0
    previous = entry - BOOKING
    follows = (
        previous > f.machines[hold.machine].timetable
        and p.timetables[previous + NODE] == f.activities[hold.follows].node
    )
    return int(not follows and is_present(f, p, hold.follows))


def change_over(
    f: Plan, p: Placement, machine: Machine, entry: int, group: int, node: int, begin: int, sign: int
) -> None:
    """Swaps the changeover between two bookings for those into and out of work between them, or with -1 back."""
    cells, tally = p.timetables, p.tally
    into, out, bridged = around(cells, machine, entry, group, node)
    for turn in range(3):
        row = f.transitions[into if turn == 0 else out if turn == 1 else bridged]
        factor = -sign if turn == 2 else sign
        tally.transition_time += factor * row.slots
        tally.money += factor * row.money
        tally.price += factor * row.price
        tally.violation += factor * row.forbidden
        if row.slots > 0 and (machine.loads < machine.loads_stop or machine.charges < machine.charges_stop):
            first, stop = changeover_times(f, machine, begin if turn == 0 else cells[entry + BEGIN], row.slots, 0)
            tally.money += factor * charged(f, machine.charges, machine.charges_stop, first, stop, False)
            for load in range(machine.loads, machine.loads_stop):
                take(cells, f.profiles[f.loads[load].profile].timetable, first, stop, factor * f.loads[load].during, 0)
    tally.violation += sign * f.transitions[bridged].tied


def piece_times(f: Plan, p: Placement, node: int, piece: int) -> tuple[int, int]:
    own = p.nodes[node]
    if own.pieces <= 1:
        return own.begin, own.end
    at = f.nodes[node].pieces + 2 * piece
    return p.pieces[at], p.pieces[at + 1]


def book(f: Plan, p: Placement, node: int, sign: int) -> None:
    """With a sign of -1 it takes the node out. The tally is then for the caller to restore."""
    own, cells = p.nodes[node], p.timetables
    mode = f.modes[own.mode]
    for piece in range(own.pieces):
        begin, end = piece_times(f, p, node, piece)
        for row in range(mode.holds, mode.holds_stop):
            hold = f.holds[row]
            machine = f.machines[hold.machine]
            at, entry = machine.timetable, entry_for(cells, machine, begin)
            if sign < 0:
                entry = min(entry, at + 1 + BOOKING * (cells[at] - 1))
                while cells[entry + NODE] != node or cells[entry + BEGIN] != begin:
                    entry -= BOOKING
                close_up(cells, at, BOOKING, entry)
            if machine.transitions != NONE and machine.sharing == ALONE:
                change_over(f, p, machine, entry, hold.group, node, begin, sign)
            if sign > 0:
                p.tally.violation += faults_of_order(f, p, hold, entry, own.position)
                open_up(cells, at, BOOKING, entry)
                cells[entry + BEGIN], cells[entry + END], cells[entry + GROUP], cells[entry + NODE] = (
                    begin,
                    end,
                    hold.group,
                    node,
                )
                cells[at - 1] = max(cells[at - 1], end - begin)
        for row in range(mode.loads, mode.loads_stop):
            load = f.loads[row]
            take(cells, f.profiles[load.profile].timetable, begin, end, sign * load.during, sign * load.after)
