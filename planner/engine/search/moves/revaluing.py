"""Changes what bears on the whole list: a variable's value, or how high a level may peak."""

from planner.engine.search.arrays import NONE, Placement, Plan
from planner.engine.search.random_numbers import below, of_any_size
from planner.engine.search.timetables.profiles import least_room


def revalue(f: Plan, p: Placement, random: list[int]) -> None:
    variable = below(random, len(f.variables))
    row = f.variables[variable]
    step = of_any_size(random, max(1, row.high - row.low)) * (2 * below(random, 2) - 1)
    p.values[variable] = min(row.high, max(row.low, p.values[variable] + step))


def recap(f: Plan, p: Placement, booked: list[int], random: list[int]) -> bool:
    """Caps a level a little below or above the peak that it has in `booked`. False if the profile drawn has no peak."""
    profile = below(random, len(f.profiles))
    row = f.profiles[profile]
    if row.ample == NONE:
        return False
    spare = least_room(booked, row.timetable)
    step = of_any_size(random, max(1, (row.ample - spare) // 3))
    p.reserved[profile] = max(0, spare + (step if below(random, 3) else -step))
    return True
