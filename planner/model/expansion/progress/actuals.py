"""Reads the status date, and what has happened to each activity."""

from dataclasses import dataclass
from itertools import pairwise

from planner.model import project
from planner.model.expansion.reader import Reader
from planner.model.time.slots import Run


@dataclass(frozen=True)
class Actual:
    """`pieces` are the stretches in which it was worked so far, if the plan gives those."""

    begin: int
    end: int | None
    percent: int | float
    where: str
    pieces: tuple[Run, ...] = ()


@dataclass(frozen=True)
class Status:
    """`now` is the slot after the status date. `splits` says that the rest of work under way is a piece of its own."""

    now: int | None
    actuals: dict[int, Actual]
    splits: bool = False


def read_progress(reader: Reader) -> Status:
    """Reports the rows that contradict themselves or the timeline."""
    timeline = reader.timeline
    status_date = reader.slot("/status_date", reader.plan.status_date, last=True)
    now = None if status_date is None else status_date + 1
    actuals = {}
    for position, row in enumerate(reader.plan.progress):
        where = f"/progress/{position}"
        activity = reader.activity_field(reader.top, f"{where}/activity", row.activity)({})
        begin, end = reader.slot(f"{where}/begin", row.begin), reader.slot(f"{where}/end", row.end)
        if row.begin is None and (row.end is not None or row.percent or row.pieces):
            reader.error(f"{where}/begin", "Work that has started needs its actual start.")
        elif begin is None or activity is None:
            continue
        elif end is not None and end < begin:
            reader.error(f"{where}/end", "It finishes before it starts.")
        elif begin < timeline.first or (not timeline.open_ended and max(begin, end or begin) > timeline.last):
            reader.error(where, "It lies outside the timeline. Move the plan's start or end to include it.")
        else:
            pieces = _read_pieces(reader, f"{where}/pieces", row, begin, end, now)
            if pieces and row.percent == 100:
                end = pieces[-1][1]
            actuals[activity] = Actual(begin, end, row.percent if end is None else 100, where, pieces)
    return Status(now, actuals, reader.plan.split_progress)


def _read_pieces(
    reader: Reader, where: str, row: project.Progress, begin: int, end: int | None, now: int | None
) -> tuple[Run, ...]:
    slots = [(reader.slot(where, start), reader.slot(where, stop)) for start, stop in row.pieces]
    pieces = tuple((start, stop) for start, stop in slots if start is not None and stop is not None)
    if not pieces:
        return ()
    if any(start >= stop for start, stop in pieces) or any(a[1] > b[0] for a, b in pairwise(pieces)):
        reader.error(where, "Each piece must end after it begins, and begin after the one before has ended.")
    elif pieces[0][0] != begin or end not in (None, pieces[-1][1]):
        reader.error(where, "The pieces must begin at the actual start, and end at the actual finish if there is one.")
    elif end is None and row.percent < 100 and (now is None or pieces[-1][1] > now):
        reader.error(where, "Pieces of unfinished work need a status date, and must have ended by it.")
    return pieces
