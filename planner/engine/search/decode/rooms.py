"""Where work fits in a room that one group shares, or in a batch oven. Their bookings overlap, and go by Begin."""

from planner.engine.search.arrays import BEGIN, BOOKING, BY_GROUP, END, GROUP, NODE, Machine, Plan
from planner.engine.search.decode.machines import between
from planner.engine.search.timetables.entries import first_above


def room_free(f: Plan, cells: list[int], room: Machine, group: int, node: int, begin: int, end: int) -> int:
    """`begin` if the work may be in it then, else a later time to try: that of a batch to join, or after a stay."""
    at, later = room.timetable, begin
    entry = first_above(cells, at, BOOKING, BEGIN, end + room.reach) - BOOKING
    while entry > at and cells[entry + BEGIN] + cells[at - 1] + room.reach >= begin:
        other_begin, other_end, other_group, other = (
            cells[entry + BEGIN],
            cells[entry + END],
            cells[entry + GROUP],
            cells[entry + NODE],
        )
        entry -= BOOKING
        if other_group == group and (room.sharing == BY_GROUP or (other_begin == begin and other_end == end)):
            continue
        ready = other_end + f.transitions[between(room, other_group, other, group, node)].slots
        if ready > begin and end + f.transitions[between(room, group, node, other_group, other)].slots > other_begin:
            later = max(later, other_begin if other_group == group and other_begin > begin else ready)
    return later
