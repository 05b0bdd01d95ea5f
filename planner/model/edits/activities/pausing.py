"""When an activity is worked, against its calendar: pauses that are made by hand, and weekends."""

from planner.model import problem
from planner.model.edits.draft import Draft
from planner.model.edits.reading.records import changed, label_of, position_of
from planner.model.edits.time.working_time import usual_hours, week_of
from planner.model.errors import BadValue
from planner.model.project import Calendar, Project, Slot
from planner.model.time.calendars import WEEKDAYS

WITH_WEEKENDS = "_with_weekends"


def with_pause(project: Project, activity: problem.Activity, first: Slot, last: Slot) -> Project:
    """Splits it by hand. It gets a piece for each side, so that its people may do other work meanwhile."""
    position = position_of(activity.where)
    declared = project.activities[position]
    if declared.for_:
        raise BadValue("A family's members share their pauses. Add one in its form.")
    if activity.interrupts or activity.contiguous:
        raise BadValue(f"{activity.label} must be done in one go, so it cannot be split.")
    if declared.work is None and not isinstance(declared.size, int):
        raise BadValue("To be split, it needs work or one duration in working time.")
    pauses = tuple(dict.fromkeys([*declared.downtime, (first, last)]))
    pieces = declared.pieces if isinstance(declared.pieces, str) else max(declared.pieces, len(pauses) + 1)
    return changed(project, "activities", position, downtime=pauses, pieces=pieces)


def works_weekends(calendar: str | None) -> bool:
    return (calendar or "").endswith(WITH_WEEKENDS)


def calendar_for_weekends(draft: Draft, name: str | None, wanted: bool) -> str | None:
    """The calendar's twin that is open all week and has the same holidays, or the way back from that."""
    calendars: list[Calendar] = draft["calendars"]
    own = next((each for each in calendars if each.name.casefold() == (name or "").casefold()), None)
    if not wanted:
        return own.base if own is not None and works_weekends(name) else name
    week = {} if own is None else week_of(draft.sheet.project, own)
    if own is None or all(map(week.get, WEEKDAYS)):
        raise BadValue("Its calendar is open every day of the week already.")
    twin = own.name + WITH_WEEKENDS
    if not any(each.name == twin for each in calendars):
        draft.sheet.vocabulary.require_free(twin)
        hours = {day: week.get(day) or usual_hours(week) for day in WEEKDAYS}
        calendars.append(Calendar(twin, own.name, hours, text=f"{label_of(own)} with weekends"))
    return twin
