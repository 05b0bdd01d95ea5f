"""How much room is free below a limit, in steps through time."""

from planner.engine.search.arrays import NEVER, ROOM, STEP, TIME
from planner.engine.search.timetables.entries import close_up, first_above, open_up


def room_during(cells: list[int], at: int, begin: int, end: int, least: int, amount: int) -> int:
    """`begin` if the amount is free up to `end`, else a later time to try, or NEVER. Work lasts `least` or more."""
    stop = at + 1 + STEP * cells[at]
    step = first_above(cells, at, STEP, TIME, begin) - STEP
    time, finish = begin, end
    while step < stop and cells[step + TIME] < finish:
        step += STEP
        if cells[step - STEP + ROOM] < amount:
            if step == stop:
                return NEVER
            time = cells[step + TIME]
            finish = time + least
    return time


def room_for_good(cells: list[int], at: int, since: int, amount: int) -> int:
    """The time, not before `since`, from which the amount is always free; or NEVER."""
    step = at + 1 + STEP * (cells[at] - 1)
    time = NEVER
    while cells[step + ROOM] >= amount:
        time = cells[step + TIME]
        if time <= since:
            return since
        step -= STEP
    return time


def step_at(cells: list[int], at: int, time: int) -> int:
    """The step that starts at this time, which is made if need be."""
    step = first_above(cells, at, STEP, TIME, time)
    if cells[step - STEP + TIME] == time:
        return step - STEP
    open_up(cells, at, STEP, step)
    cells[step + TIME], cells[step + ROOM] = time, cells[step - STEP + ROOM]
    return step


def take(cells: list[int], at: int, begin: int, end: int, during: int, after: int) -> None:
    """Negative amounts give room back. Steps that come to equal the one before are dropped."""
    first = step_at(cells, at, begin)
    last = first if during == after else step_at(cells, at, end)
    for step in range(first, last, STEP):
        cells[step + ROOM] -= during
    if after != 0:
        for step in range(last, at + 1 + STEP * cells[at], STEP):
            cells[step + ROOM] -= after
    if last > first and cells[last + ROOM] == cells[last - STEP + ROOM]:
        close_up(cells, at, STEP, last)
    if first > at + 1 and cells[first + ROOM] == cells[first - STEP + ROOM]:
        close_up(cells, at, STEP, first)


def least_room(cells: list[int], at: int) -> int:
    least = NEVER
    for step in range(at + 1, at + 1 + STEP * cells[at], STEP):
        least = min(least, cells[step + ROOM])
    return least
