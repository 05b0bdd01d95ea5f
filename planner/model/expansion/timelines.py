"""Reads the timeline and the calendars."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime, time
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import msgspec

from planner.model import limits, project
from planner.model.errors import BadValue, PlanError, suggestion
from planner.model.expansion.reader import Reader
from planner.model.problem import Availability
from planner.model.time.calendars import CalendarRule, public_holidays, read_shifts
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import DateTimeline, IntegerTimeline, LabelTimeline, Timeline, read_moment

_FIRST_GUESS_SLOTS = 1000
_FIRST_GUESS_DAYS = 400
_KEYS = {
    "integers": {"first", "last"},
    "calendar": {"unit", "step", "first", "last", "zone", "label_format"},
    "labels": {"labels"},
}


def read_timeline(declared: project.Timeline, integer: Callable[[str, project.Value], int]) -> Timeline:
    """`integer` evaluates a key that may be a formula. An open end gets a first guess."""
    for key in sorted(set().union(*_KEYS.values()) - _KEYS[declared.kind]):
        if getattr(declared, key) != getattr(project.Timeline(declared.kind), key):
            raise _error(key, f"A timeline of kind '{declared.kind}' has no '{key}'.")
    if declared.kind == "labels":
        labels = tuple(map(str, declared.labels))
        if not labels or len(set(labels)) < len(labels):
            raise _error("labels", "Give at least one label, and none twice.")
        return LabelTimeline(1, len(labels), False, labels)
    timeline: Timeline
    if declared.kind == "integers":
        first = integer("first", declared.first or 0)
        timeline = IntegerTimeline(first, first + _FIRST_GUESS_SLOTS, True)
        last = None if declared.last is None else integer("last", declared.last)
    else:
        timeline = _date_timeline(declared, integer("step", declared.step))
        try:
            last = None if declared.last is None else timeline.read_last(declared.last)
        except BadValue as error:
            raise _error("last", error.text) from None
    if abs(timeline.first) >= limits.SLOT or (last is not None and last > timeline.farthest):
        reach = f"{limits.CALENDAR_YEARS} years" if declared.kind == "calendar" else f"±{limits.SLOT:,}"
        raise _error("last", f"It goes beyond the limit of {reach}.")
    if last is not None and last < timeline.first:
        raise _error("last", f"It lies before the first slot, {timeline.write(timeline.first)}.")
    return timeline.until(timeline.last) if last is None else timeline.closed_at(last)


def _date_timeline(declared: project.Timeline, step: int) -> DateTimeline:
    if declared.unit is None:
        raise _error("unit", "It is missing. Choose minute, hour, day, week or month.")
    if not 1 <= step <= 10_000:
        raise _error("step", "It must be from 1 to 10,000.")
    try:
        zone = None if declared.zone is None else ZoneInfo(declared.zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggestion(str(declared.zone), available_timezones())
        raise _error("zone", f"Unknown time zone '{declared.zone}'.{hint}") from None
    try:
        origin = read_moment(str(declared.first or ""))
    except BadValue as error:
        raise _error("first", error.text if declared.first else "It is missing.") from None
    origin = origin.astimezone(zone) if zone and origin.tzinfo else origin.replace(tzinfo=zone)
    if declared.unit not in ("minute", "hour"):
        origin = datetime.combine(origin.date(), time())
    timeline = DateTimeline(1, 1, True, origin, declared.unit, step, zone, declared.label_format)
    try:
        timeline.label(1)
    except ValueError:
        raise _error("label_format", "It is not a pattern such as %d %b %Y.") from None
    return timeline.until(max(_FIRST_GUESS_DAYS * 1440 // timeline.slot_minutes, 24))


def _error(key: str, text: str) -> PlanError:
    return PlanError.at(f"/timeline/{key}", f"Timeline, {key}: {text}")


def trial_timeline(plan: project.Project) -> project.Timeline:
    """For a plan without a timeline: one on which its windows can be read, to derive the real one."""
    scheduled: tuple[project.Scheduled, ...] = (*plan.activities, *plan.resources)
    bounds = [(item.window, item.domain) for item in scheduled if item.window or item.domain]
    data = [(item.data, item.definition) for item in plan.parameters if bounds]
    data_of_sets = [(item.elements, item.definition) for item in plan.sets if bounds]
    days = re.findall(r"""["'](\d{4}-\d\d-\d\d)""", msgspec.json.encode([bounds, data, data_of_sets]).decode())
    return project.Timeline("calendar", "day", first=min(days)) if days else project.Timeline("integers")


def derived_timeline(trial: Timeline, availabilities: Iterable[Availability]) -> project.Timeline:
    """The smallest run that covers the windows and domains."""
    firsts: list[int] = []
    lasts: list[int | None] = []
    for own in availabilities:
        if own.slots is not None:
            if covered := own.slots.clip(own.first, own.last):
                firsts.append(covered.first)
                lasts.append(None if covered.endless else covered.last)
        elif own.first is not None or own.last is not None:
            firsts.append(min(trial.first, own.last or 0) if own.first is None else own.first)
            lasts.append(own.last)
    known = [last for last in lasts if last is not None]
    if isinstance(trial, DateTimeline) and firsts:
        first = min(firsts)
        last = trial.write(max(*known, first)) if known == lasts else None
        return project.Timeline("calendar", "day", first=trial.write(first), last=last)
    first = min(firsts, default=0)
    return project.Timeline("integers", first=first, last=max(*known, first) if known and known == lasts else None)


def read_calendars(reader: Reader) -> None:
    """Reads each calendar after its base, and reports bases that are unknown or go round."""
    positions = {calendar.name.casefold(): position for position, calendar in enumerate(reader.plan.calendars)}
    rules = reader.calendars.rules
    for declared in reader.plan.calendars:
        chain: list[project.Calendar] = []
        current: project.Calendar | None = declared
        while current is not None and current.name not in rules:
            where = f"/calendars/{positions[current.name.casefold()]}/base"
            if current in chain:
                reader.error(where, f"It is its own base: {' → '.join(each.name for each in [*chain, current])}.")
                break
            chain.append(current)
            base = calendar_named(reader, where, current.base)
            current = None if base is None else reader.plan.calendars[positions[base.casefold()]]
        rule = None if current is None else rules.get(current.name)
        for each in reversed(chain):
            rule = rules[each.name] = _calendar_rule(
                reader, each, f"/calendars/{positions[each.name.casefold()]}", rule
            )


def calendar_named(reader: Reader, where: str, name: str | None) -> str | None:
    """The calendar's name as it was declared."""
    if name is None or name in reader.calendars.rules:
        return name
    names = [calendar.name for calendar in reader.plan.calendars]
    found = next((other for other in names if other.casefold() == name.casefold()), None)
    if found is None:
        reader.error(where, f"There is no calendar '{name}'.{suggestion(name, names)}")
    return found


def _calendar_rule(reader: Reader, declared: project.Calendar, where: str, base: CalendarRule | None) -> CalendarRule:
    shifts = None
    places = []
    if not isinstance(reader.timeline, DateTimeline) and (declared.week is not None or declared.holidays):
        reader.error(f"{where}/{'holidays' if declared.holidays else 'week'}", "It needs a timeline of dates.")
    elif isinstance(reader.timeline, DateTimeline):
        with reader.at(f"{where}/week"):
            shifts = None if declared.week is None else read_shifts(declared.week)
        for number, place in enumerate(declared.holidays):
            with reader.at(f"{where}/holidays/{number}"):
                public_holidays(place, reader.timeline.origin.year, reader.timeline.origin.year)
                places.append(place)
    closed, opened = (read_ranges(reader, f"{where}/{key}", getattr(declared, key)) for key in ("closed", "open"))
    return CalendarRule(base, shifts, tuple(places), closed, opened, declared.text)


def read_ranges(reader: Reader, where: str, ranges: Iterable[tuple[project.Slot, project.Slot]]) -> SlotSet:
    """Exceptions may lie decades ahead, so they do not stretch a guessed horizon."""
    latest = reader.latest_slot
    runs = []
    for number, (written_first, written_last) in enumerate(ranges):
        reader.step()
        here = f"{where}/{number}"
        first, last = reader.slot(here, written_first), reader.slot(here, written_last, last=True)
        if first is not None and last is not None:
            if last < first:
                reader.error(here, f"It ends at {written_last}, before it starts at {written_first}.")
            runs.append((first, last + 1))
    reader.latest_slot = latest
    return SlotSet(runs)
