"""Edits of calendars: the working week, and days that are clicked open or closed."""

import re
from collections import Counter
from datetime import date, datetime, time, timedelta

from msgspec.structs import replace

from planner.model.edits.reading.open_time import OpenTime, last_usable
from planner.model.edits.reading.records import changed
from planner.model.errors import BadValue
from planner.model.project import Calendar, Project, Settings, Slot, Timeline, Unit, Weekday
from planner.model.time.calendars import WEEKDAYS, read_shift
from planner.model.time.timeline import DateTimeline, read_moment

Hours = tuple[tuple[str, str], ...]
Week = dict[Weekday, Hours]
Ranges = tuple[tuple[Slot, Slot], ...]

OFFICE_HOURS: Hours = (("08:00", "12:00"), ("13:00", "17:00"))
WHOLE_DAY: Hours = (("00:00", "24:00"),)
WEEKS: dict[str, Week] = {
    "Monday to Friday": dict.fromkeys(WEEKDAYS[:5], OFFICE_HOURS),
    "Monday to Saturday": dict.fromkeys(WEEKDAYS[:6], OFFICE_HOURS),
    "Sunday to Thursday": dict.fromkeys((*WEEKDAYS[:4], "sun"), OFFICE_HOURS),
    "Two shifts, Monday to Friday": dict.fromkeys(WEEKDAYS[:5], (("06:00", "14:00"), ("14:00", "22:00"))),
    "Day and night, Monday to Friday": dict.fromkeys(WEEKDAYS[:5], WHOLE_DAY),
    "Every day": dict.fromkeys(WEEKDAYS, OFFICE_HOURS),
    "Day and night, every day": dict.fromkeys(WEEKDAYS, WHOLE_DAY),
}
_SHIFT = re.compile(r"(\d\d?)(?:[:.](\d\d))?\s*(?:-|–|to)\s*(\d\d?)(?:[:.](\d\d))?")


def new_plan(first: str, unit: Unit, step: int, week: Week) -> Project:
    """An empty plan without an end date, whose activities will follow one working week."""
    calendar = Calendar("standard", week=week, text="Standard")
    timeline = Timeline("calendar", unit, step, first)
    settings = Settings(calendar=calendar.name)
    return Project(timeline=timeline, calendars=(calendar,), settings=settings, split_progress=True)


def hours_text(hours: Hours) -> str:
    return ", ".join(f"{start}–{stop}" for start, stop in hours)


def read_hours(text: str) -> Hours:
    """Shifts as they are typed, such as `8-12, 13:00-17:00`."""
    hours = []
    for part in filter(None, map(str.strip, re.split("[,;]", text))):
        if (match := _SHIFT.fullmatch(part)) is None:
            raise BadValue(f"'{part}' is not a shift. Type one like 08:00-12:00, on the 24-hour clock.")
        start, stop = (f"{int(match[at]):02}:{match[at + 1] or '00'}" for at in (1, 3))
        read_shift(start, stop)
        hours.append((start, stop))
    return tuple(hours)


def lineage(project: Project, calendar: Calendar) -> list[Calendar]:
    """The calendar, its base, and so on."""
    others = {each.name.casefold(): each for each in project.calendars if each.name != calendar.name}
    found = [calendar]
    while (base := others.pop((found[-1].base or "").casefold(), None)) is not None:
        found.append(base)
    return found


def week_of(project: Project, calendar: Calendar) -> Week:
    """Its own, or that of its base. With neither it is always open."""
    weeks = (each.week for each in lineage(project, calendar) if each.week is not None)
    return next(weeks, dict.fromkeys(WEEKDAYS, WHOLE_DAY))


def usual_hours(week: Week) -> Hours:
    """Those that most working days have, for a day that is opened."""
    worked = Counter(hours for hours in week.values() if hours)
    return worked.most_common(1)[0][0] if worked else OFFICE_HOURS


def is_open(open_time: OpenTime, calendar: str, timeline: DateTimeline, day: date) -> bool:
    first, last = timeline.slots_of_day(day)
    return bool(open_time.slots(calendar, last).count(first, last + 1))


def toggle_day(project: Project, timeline: DateTimeline, position: int, day: date) -> Project:
    """Takes the day out of an exception if that is enough, and else adds one."""
    calendar = project.calendars[position]
    first, last = timeline.slots_of_day(day)
    if last < timeline.first or first > last_usable(timeline):
        raise BadValue("That day is outside the plan. Change its start or end in the plan settings.")
    opening = not is_open(OpenTime(project, timeline), calendar.name, timeline, day)
    undone = "closed" if opening else "open"
    calendar = replace(calendar, **{undone: _cut(timeline, getattr(calendar, undone), first, last)})
    project = changed(project, "calendars", position, **{undone: getattr(calendar, undone)})
    if is_open(OpenTime(project, timeline), calendar.name, timeline, day) == opening:
        return project
    if not opening:
        return changed(project, "calendars", position, closed=(*calendar.closed, (str(day), str(day))))
    week = week_of(project, calendar)
    rows = _worked(timeline, day, week.get(WEEKDAYS[day.weekday()]) or usual_hours(week))
    return changed(project, "calendars", position, open=(*calendar.open, *rows))


def with_hours_for_open_days(project: Project, timeline: DateTimeline) -> Project:
    """For a plan that now counts hours: an extra open day is a working day, and not all 24 of them."""
    for position, calendar in enumerate(project.calendars):
        week, rows = week_of(project, calendar), []
        for start, stop in calendar.open:
            try:
                first, last = (read_moment(str(end)).date() for end in (start, stop))
            except BadValue:
                rows.append((start, stop))
                continue
            for day in (first + timedelta(days=number) for number in range((last - first).days + 1)):
                rows += _worked(timeline, day, week.get(WEEKDAYS[day.weekday()]) or usual_hours(week))
        project = changed(project, "calendars", position, open=tuple(rows))
    return project


def _worked(timeline: DateTimeline, day: date, hours: Hours) -> Ranges:
    if not timeline.below_a_day:
        return ((str(day), str(day)),)
    midnight = datetime.combine(day, time())
    spans = [[midnight + timedelta(minutes=minute) for minute in read_shift(*shift)] for shift in hours]
    slots = [(timeline.slot_from(start), timeline.slot_at(stop) - 1) for start, stop in spans]
    return tuple((timeline.write(first), timeline.write(last)) for first, last in slots if first <= last)


def _cut(timeline: DateTimeline, ranges: Ranges, first: int, last: int) -> Ranges:
    def written(slot: int, is_last: bool) -> Slot:
        day = timeline.moment(slot).date()
        return str(day) if timeline.slots_of_day(day)[is_last] == slot else timeline.write(slot)

    kept: list[tuple[Slot, Slot]] = []
    for start, stop in ranges:
        try:
            low, high = timeline.read(start), timeline.read_last(stop)
        except BadValue:
            low, high = last + 1, last  # A formula stays as it is.
        if high < first or low > last:
            kept.append((start, stop))
            continue
        kept += [(start, written(first - 1, True))] if low < first else []
        kept += [(written(last + 1, False), stop)] if high > last else []
    return tuple(kept)
