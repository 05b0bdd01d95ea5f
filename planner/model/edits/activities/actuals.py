"""The cells that tie an activity to dates: its pinned start, and what has actually happened."""

from typing import Any

from msgspec.structs import replace

from planner.model.edits.draft import Draft
from planner.model.edits.reading.entries import read_number
from planner.model.edits.reading.open_time import last_usable
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.numbers import exact, plain
from planner.model.project import Pin, Progress, Slot
from planner.model.schedules.checker import Checked

Pieces = tuple[tuple[Slot, Slot], ...]


def _holder(sheet: Sheet, positions: dict[str | None, int], row: Row) -> int | None:
    """The position of the pin or progress of the activity, or of one of its options."""
    if not positions:
        return None
    return next((positions[each.name] for each in (row, *sheet.rows.options(row)) if each.name in positions), None)


def pin_of(sheet: Sheet, row: Row) -> Pin | None:
    position = _holder(sheet, sheet.pins, row)
    return None if position is None else sheet.project.pins[position]


def progress_of(sheet: Sheet, row: Row) -> Progress | None:
    position = _holder(sheet, sheet.progress, row)
    return None if position is None else sheet.project.progress[position]


def is_done(sheet: Sheet, row: Row) -> bool:
    """Whether it is reported as finished, by a date or by 100%."""
    progress = progress_of(sheet, row)
    return progress is not None and (progress.end is not None or progress.percent == 100)


def _worked_on(sheet: Sheet, row: Row, text: str, last: bool = False) -> int:
    """A bare date on a finer timeline means the first, or last, working time of that day."""
    timeline = sheet.timeline
    slot = sheet.open_time.worked_on(sheet.declared(row).calendar, sheet.style.read(timeline, text, last))[last]
    if slot < timeline.first:
        raise BadValue(f"The plan starts on {sheet.slot_text(timeline.first)}. Change that in the plan settings.")
    if slot > last_usable(timeline):
        raise BadValue("That is after the end of the plan. Change the end in the plan settings.")
    return slot


def set_start(draft: Draft, row: Row, text: str) -> None:
    """Pins it at the typed date. An empty text unpins it and its options."""
    sheet = draft.sheet
    if not text.strip():
        for each in (row, *sheet.rows.options(row)):
            if each.name in sheet.pins:
                draft["pins"][sheet.pins[each.name]] = None
        return
    if progress_of(sheet, row) is not None:
        raise BadValue("It has started. Change its actual start instead.")
    slot = _worked_on(sheet, row, text)
    working = sheet.open_time.slots(sheet.declared(row).calendar, slot + 1)
    if slot not in working:
        following = working.next_open(slot)
        hint = "" if following is None else f" The next working time is {sheet.slot_text(following)}."
        raise BadValue(f"Its calendar is closed then.{hint}")
    begin = sheet.timeline.write(slot)
    if (position := _holder(sheet, sheet.pins, row)) is None:
        draft["pins"].append(Pin(row.reference, begin))
    else:
        draft["pins"][position] = replace(draft["pins"][position], begin=begin)


def actual_start_text(sheet: Sheet, row: Row) -> str:
    progress = progress_of(sheet, row)
    return "" if progress is None else sheet.slot_text(progress.begin)


def actual_finish_text(sheet: Sheet, row: Row) -> str:
    if (progress := progress_of(sheet, row)) is None or progress.end is None:
        return ""
    if progress.end == progress.begin:
        return sheet.slot_text(progress.end)
    return end_text(sheet, progress.end)


def end_text(sheet: Sheet, end: Slot | None) -> str:
    """An End of the file, as the finish that people see."""
    try:
        return "" if end is None else sheet.slot_text(sheet.timeline.write(sheet.timeline.read(end) - 1), True)
    except BadValue:
        return str(end)


def percent_text(sheet: Sheet, row: Row) -> str:
    if (progress := progress_of(sheet, row)) is None:
        return ""
    return f"{100 if progress.end is not None else plain(exact(progress.percent))}%"


def read_percent(text: str) -> float:
    """A float, as it is once the file is read again: 50 and 50.0 give the plan different fingerprints."""
    percent = read_number(text.strip().removesuffix("%") or "0")
    if not 0 <= percent <= 100:
        raise BadValue("Type a percentage from 0 to 100.")
    return float(percent) or 0


def set_progress(key: str, draft: Draft, row: Row, text: str, shown: Checked | None) -> None:
    """`key` is begin, end or percent. What is not known yet is taken from the schedule on view."""
    sheet, timeline = draft.sheet, draft.sheet.timeline
    position = _holder(sheet, sheet.progress, row)
    if not text.strip() and (position is None or key == "begin"):
        if position is not None:
            draft["progress"][position] = None
        return
    if sheet.rows.is_summary(row):
        raise BadValue("The progress of a summary follows from the activities under it.")
    if sheet.declared(row).repeat is not None:
        raise BadValue("A recurring activity has taken place up to the status date, and needs no progress.")
    doing, pieces = as_scheduled(sheet, row, shown)
    begin, end = (pieces[0][0], pieces[-1][1]) if pieces else (None, None)
    before = Progress(doing.reference, begin) if position is None else sheet.project.progress[position]
    declared = sheet.declared(doing)
    event = 0 in (declared.size, declared.length, declared.work) or (begin is not None and begin == end)
    changes: dict[str, Any]
    if key == "begin":
        changes = {"begin": timeline.write(_worked_on(sheet, row, text))}
    elif key == "percent":
        percent = read_percent(text)
        if not percent and position is None:
            return
        known_end = before.end if before.end is not None else end if before.begin == begin else None
        changes = {"percent": percent, "end": known_end if percent == 100 else None}
    elif text.strip():
        slot = _worked_on(sheet, row, text, last=not event)
        changes = {"end": timeline.write(slot + (not event)), "percent": 100.0}
        changes |= {"begin": changes["end"]} if event else {}
    else:
        changes = {"end": None, "percent": 0}
    after = replace(before, **changes)
    if after.begin is None:
        raise BadValue("Type its actual start first, or schedule the plan.")
    if after.end is not None and timeline.read(after.end) < timeline.read(after.begin) + (not event):
        raise BadValue("It cannot finish before it starts.")
    # Work that is finished keeps the pauses that it had, so that what was done in them is not overlapped.
    finishes = before.end is None and after.end is not None and after.begin == begin
    if finishes and len(pieces) > 1:
        after = replace(after, pieces=between_pauses(sheet, doing, pieces))
    after = replace(after, pieces=_fitted(sheet, after))
    if position is None:
        draft["progress"].append(after)
    else:
        draft["progress"][position] = after


def between_pauses(sheet: Sheet, row: Row, pieces: Pieces) -> Pieces:
    """Pieces with no working time between them are one. Work that never paused needs none."""
    read, joined = sheet.timeline.read, [pieces[0]]
    for begin, end in pieces[1:]:
        if not sheet.open_time.slots(sheet.declared(row).calendar, read(begin)).count(read(joined[-1][1]), read(begin)):
            begin = joined.pop()[0]
        joined.append((begin, end))
    return tuple(joined) if len(joined) > 1 else ()


def _fitted(sheet: Sheet, progress: Progress) -> Pieces:
    """Its pieces, from its actual start up to its actual finish, or else no further than the status date."""
    timeline, status_date = sheet.timeline, sheet.project.status_date
    if not progress.pieces or progress.begin is None:
        return ()
    runs = [[timeline.read(begin), timeline.read(end)] for begin, end in progress.pieces]
    start, stop = timeline.read(progress.begin), runs[-1][1]
    if progress.end is not None:
        stop = timeline.read(progress.end)
    elif progress.percent < 100:
        stop = start if status_date is None else min(stop, timeline.read_last(status_date) + 1)
    if stop <= start or not (runs := [run for run in runs if run[0] < stop and run[1] > start]):
        return ()
    runs[0][0] = start
    if progress.end is not None or runs[-1][1] > stop:
        runs[-1][1] = stop
    return tuple((timeline.write(begin), timeline.write(end)) for begin, end in runs)


def as_scheduled(sheet: Sheet, row: Row, shown: Checked | None) -> tuple[Row, Pieces]:
    """The activity or its chosen option, with the Begin and End of each piece. It has none if it is not scheduled."""
    for each in (*sheet.rows.options(row), row):
        index = shown.problem.activity_named.get(each.name) if shown else None
        if shown and index is not None and shown.schedule.present[index]:
            write = shown.problem.timeline.write
            return each, tuple((write(begin), write(end)) for begin, end in shown.schedule.pieces(index))
    return row, ()
