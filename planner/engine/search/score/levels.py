"""What the profiles say once everything is booked: how far a level is out of range, and its peak."""

from planner.engine.search.arrays import NONE, Placement, Plan
from planner.engine.search.timetables.profiles import least_room


def peak(f: Plan, p: Placement, profile: int) -> float:
    row = f.profiles[profile]
    return row.initial + row.unit * (row.ample - least_room(p.timetables, row.timetable))


def add_levels(f: Plan, p: Placement) -> None:
    for profile in range(len(f.profiles)):
        row = f.profiles[profile]
        if row.ample == NONE:
            p.tally.violation += max(0, -least_room(p.timetables, row.timetable))
        elif row.peak_weight != 0.0:
            p.tally.price += row.peak_weight * peak(f, p, profile)
