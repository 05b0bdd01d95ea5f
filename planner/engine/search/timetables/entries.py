"""Timetables: runs of cells in one flat list, each a count followed by entries of equal width, in order of time."""

from planner.engine.search.arrays import BOOKING, STEP, Plan

_NEAR_THE_END = 6


def first_above(cells: list[int], at: int, width: int, field: int, time: int) -> int:
    """The first entry whose field exceeds `time`. Most of the work is near the end."""
    low, high = 0, cells[at]
    base = at + 1 + field
    for _ in range(_NEAR_THE_END):
        if high == 0 or cells[base + width * (high - 1)] <= time:
            return at + 1 + width * high
        high -= 1
    while low < high:
        middle = (low + high) >> 1
        if cells[base + width * middle] > time:
            high = middle
        else:
            low = middle + 1
    return at + 1 + width * low


def open_up(cells: list[int], at: int, width: int, entry: int) -> None:
    """Makes room for an entry before this one."""
    for cell in range(at + width * cells[at], entry - 1, -1):
        cells[cell + width] = cells[cell]
    cells[at] += 1


def close_up(cells: list[int], at: int, width: int, entry: int) -> None:
    cells[at] -= 1
    for cell in range(entry, at + 1 + width * cells[at]):
        cells[cell] = cells[cell + width]


def copy_timetables(f: Plan, source: list[int], target: list[int]) -> None:
    for machine in range(len(f.machines)):
        at = f.machines[machine].timetable
        for cell in range(at - 1, at + 1 + BOOKING * source[at]):
            target[cell] = source[cell]
    for profile in range(len(f.profiles)):
        at = f.profiles[profile].timetable
        for cell in range(at, at + 1 + STEP * source[at]):
            target[cell] = source[cell]
