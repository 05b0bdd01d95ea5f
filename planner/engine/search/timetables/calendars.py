"""Calendar arithmetic. Every calendar ends in a run without end, so there is always an answer. NONE is always open."""

from planner.engine.search.arrays import NONE, Plan


def run_at(f: Plan, calendar: int, time: int) -> int:
    """The first run that stops after `time`."""
    row = f.calendars[calendar]
    run = f.buckets[min(row.buckets + (max(time - f.origin, 0) >> row.shift), row.buckets_stop - 1)]
    while f.runs[run].stop <= time:
        run += 1
    return run


def open_before(f: Plan, calendar: int, time: int) -> int:
    if calendar == NONE:
        return time
    run = f.runs[run_at(f, calendar, time)]
    return run.before + max(time - run.start, 0)


def open_slot(f: Plan, calendar: int, time: int, steps: int) -> int:
    """The open slot so many after the first at or after `time`; the origin less one if there is none."""
    if calendar == NONE:
        return time + steps
    run = run_at(f, calendar, time)
    wanted = f.runs[run].before + max(time - f.runs[run].start, 0) + steps
    if wanted < 0:
        return f.origin - 1
    while f.runs[run].before > wanted:
        run -= 1
    while wanted - f.runs[run].before >= f.runs[run].stop - f.runs[run].start:
        run += 1
    return f.runs[run].start + wanted - f.runs[run].before


def end_after(f: Plan, calendar: int, begin: int, slots: int) -> int:
    """When so many open slots have passed since `begin`."""
    if calendar == NONE or slots == 0:
        return begin + slots
    return open_slot(f, calendar, begin, slots - 1) + 1


def begin_to_reach(f: Plan, calendar: int, end: int, slots: int) -> int:
    """The earliest Begin from which work of so many open slots ends no sooner than `end`."""
    if calendar == NONE or slots == 0:
        return end - slots
    return open_slot(f, calendar, end - 1, 1 - slots)
