"""Lets a plan by days take a meeting of an hour: its time step becomes finer, and it is still typed in days."""

from collections.abc import Iterable
from contextlib import suppress

from msgspec.structs import replace

from planner.model.edits.reading.amounts import known_amount
from planner.model.edits.reading.repeats import read_repeat
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited
from planner.model.edits.time.retiming import retime
from planner.model.errors import BadValue
from planner.model.numbers import Number
from planner.model.project import Project, Timeline, is_shop, kind_of
from planner.model.time.calendars import minute_of_day, read_shifts
from planner.model.time.timeline import DateTimeline

_STEPS = (60, 30, 15, 5)
"""In minutes."""
_DAY = 1440


def refined_for(sheet: Sheet, durations: Iterable[str], repeats: Iterable[str]) -> Project | None:
    """The plan in the longest step that can hold these entries. None if it needs no other, or would lose meaning."""
    project, timeline, units = sheet.project, sheet.timeline, sheet.durations
    if project.timeline is None or not isinstance(timeline, DateTimeline) or project.timeline.label_format:
        return None
    if not (timeline.slot_minutes == _DAY or units.typed) or units.working["d"] >= 24 * units.working["h"]:
        return None
    minutes: list[Number] = []
    for text in durations:
        with suppress(BadValue):
            if (found := units.measure(text)) is not None and found[0].denominator != 1:
                minutes.append(found[0] / (units.elapsed if found[1] else units.working)["m"])
    for text in repeats:
        with suppress(BadValue):
            if (at := read_repeat(text).repeat.at) is not None and minute_of_day(at) % timeline.slot_minutes:
                minutes.append(minute_of_day(at))
    if not minutes:
        return None
    with suppress(BadValue):
        shifts = (shift for each in project.calendars for day in read_shifts(each.week or {}) for shift in day)
        edges = [timeline.slot_minutes, *minutes, *(edge for shift in shifts for edge in shift)]
        if step := next((step for step in _STEPS if not any(edge % step for edge in edges)), None):
            finer = replace(project.timeline, unit="minute", step=step)
            edited = in_finer_steps(project, replace(finer, unit="hour", step=1) if step == 60 else finer)
            return None if edited.effects else edited.project
    return None


def refined_for_work(sheet: Sheet, names: Iterable[str]) -> Project | None:
    """The plan in hours, if the work of one of these activities would be rounded up to whole days, and paid so."""
    project, timeline = sheet.project, sheet.timeline
    if is_shop(project) or not isinstance(timeline, DateTimeline) or timeline.slot_minutes != _DAY:
        return None
    for name in names:
        position = sheet.names.positions.get(name)
        if position is None or not (work := known_amount(project.activities[position].work or 0)):
            continue
        people = (at for at in sheet.listings.get(name, ()) if kind_of(project.resources[at]) in ("person", "crew"))
        units = [
            known_amount(1 if each.units is None else each.units)
            for at in people
            for each in sheet.assignments(at, name)
        ]
        if None not in units and work % (sum(filter(None, units)) or 1):
            return refined_for(sheet, ["1h"], [])
    return None


def in_finer_steps(project: Project, timeline: Timeline) -> Edited:
    """Each case keeps its own start and end."""
    own = project.timeline and replace(project.timeline, unit=timeline.unit, step=timeline.step)
    edited = retime(project, own)
    return Edited(replace(edited.project, settings=replace(project.settings, typed_in_days=True)), edited.effects)


def was_refined(before: Project, after: Project) -> bool:
    """Whether an edit has made the step finer, which the other cases must then follow."""
    old, new = before.timeline, after.timeline
    return bool(after.settings.typed_in_days and old and new and (old.unit, old.step) != (new.unit, new.step))
