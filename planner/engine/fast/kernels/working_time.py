"""Calendar arithmetic. Every calendar ends in a run without end, so there is always an answer."""

from planner.engine.fast.kernels.arrays import Flat


def run_at(f: Flat, calendar: int, time: int) -> int:
    """The first run that stops after `time`."""
    bucket = f.bucket_from[calendar] + (max(time - f.origin, 0) >> f.bucket_shift[calendar])
    run: int = f.bucket_run[min(bucket, f.bucket_from[calendar + 1] - 1)]
    while f.run_stop[run] <= time:
        run += 1
    return run


def open_before(f: Flat, calendar: int, time: int) -> int:
    run = run_at(f, calendar, time)
    count: int = f.run_before[run] + max(time - f.run_start[run], 0)
    return count


def open_slot(f: Flat, calendar: int, time: int, steps: int) -> int:
    """The open slot so many after the first at or after `time`; the origin less one if there is none."""
    run = run_at(f, calendar, time)
    wanted = f.run_before[run] + max(time - f.run_start[run], 0) + steps
    if wanted < 0:
        return f.origin - 1
    while f.run_before[run] > wanted:
        run -= 1
    while wanted - f.run_before[run] >= f.run_stop[run] - f.run_start[run]:
        run += 1
    slot: int = f.run_start[run] + wanted - f.run_before[run]
    return slot
