"""Turns declared calendars into sets of open slots."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import get_args

from planner.model import project
from planner.model.control import paced
from planner.model.errors import BadValue
from planner.model.time.official_days import OfficialDays, days_of
from planner.model.time.slots import Run, SlotSet
from planner.model.time.timeline import DateTimeline, Timeline

WEEKDAYS: tuple[project.Weekday, ...] = get_args(project.Weekday)
_DAY = 1440
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::00)?")

Shifts = tuple[tuple[Run, ...], ...]
"""For each day from Monday, its working minutes since midnight. Night shifts run past 1440."""


class CalendarRule:
    """A declared calendar with its times read. It does not depend on the horizon."""

    def __init__(
        self,
        base: "CalendarRule | None",
        shifts: Shifts | None,
        holidays: tuple[str, ...],
        closed: SlotSet,
        opened: SlotSet,
        label: str = "",
    ) -> None:
        self.label = label
        self.layers: tuple[CalendarRule, ...] = (*(base.layers if base else ()), self)
        self.shifts: Shifts | None = base.shifts if shifts is None and base else shifts
        self.holidays = holidays
        self.closed = closed
        self.opened = opened

    def open_slots(self, timeline: Timeline) -> SlotSet:
        slots = timeline.slots
        if self.shifts is not None and isinstance(timeline, DateTimeline):
            places = tuple(place for layer in self.layers for place in layer.holidays)
            slots = _weekly_slots(timeline, self.shifts, places)
        for layer in self.layers:
            if layer.holidays and isinstance(timeline, DateTimeline):
                slots -= _holiday_slots(timeline, layer.holidays)
            slots -= layer.closed
            if layer.opened:
                slots |= layer.opened & timeline.slots
        return slots


class Calendars(Mapping[str, SlotSet]):
    """The open slots of each calendar, by its declared name, worked out when first asked for."""

    def __init__(self, timeline: Timeline, rules: dict[str, CalendarRule]) -> None:
        self.timeline = timeline
        self.rules = rules
        self._slots: dict[str, SlotSet] = {}

    def on(self, timeline: Timeline) -> "Calendars":
        return Calendars(timeline, self.rules)

    def __getitem__(self, name: str) -> SlotSet:
        if name not in self._slots:
            self._slots[name] = self.rules[name].open_slots(self.timeline)
        return self._slots[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)


def read_shifts(week: Mapping[project.Weekday, Iterable[tuple[str, str]]]) -> Shifts:
    return tuple(tuple(read_shift(start, stop) for start, stop in week.get(day, ())) for day in WEEKDAYS)


def read_shift(start: str, stop: str) -> Run:
    opens, closes = minute_of_day(start), minute_of_day(stop)
    return opens, closes if closes > opens else closes + _DAY


def minute_of_day(clock: str) -> int:
    match = _CLOCK.fullmatch(clock.strip())
    if not match or (minute := int(match[1]) * 60 + int(match[2])) > _DAY:
        raise BadValue(f"'{clock}' is not a time of day such as 08:00.")
    return minute


@lru_cache(maxsize=64)
def _weekly_slots(timeline: DateTimeline, shifts: Shifts, places: tuple[str, ...]) -> SlotSet:
    """The shifts of every week, and of the weekend days that are worked in `places`."""
    # A day early, for the night shift that runs into the first slot.
    first_day = timeline.moment(timeline.first).date() - timedelta(days=1)
    last_day = timeline.moment(timeline.last + 1).date()
    weekday = first_day.weekday()
    days = [shifts[(weekday + day) % 7] for day in paced(range((last_day - first_day).days + 1))]
    for place in places:
        for day, hours in _make_up_shifts(shifts, days_of(place, first_day.year, last_day.year)).items():
            if first_day <= day <= last_day:
                days[(day - first_day).days] = hours
    if timeline.below_a_day:
        minutes = SlotSet(
            (day * _DAY + opens, day * _DAY + closes) for day, hours in enumerate(days) for opens, closes in hours
        )
    else:
        minutes = SlotSet((day * _DAY, (day + 1) * _DAY) for day, hours in enumerate(days) if hours)
    runs = _as_slots(timeline, datetime.combine(first_day, time()), minutes.runs())
    return SlotSet(runs, endless=any(shifts)) & timeline.slots


def _as_slots(timeline: DateTimeline, midnight: datetime, minutes: list[Run]) -> list[Run]:
    """Below a day the slots that lie within each run of minutes, and otherwise those that it touches."""
    offset, seconds = divmod(midnight - timeline.origin.replace(tzinfo=None), timedelta(minutes=1))
    if timeline.below_a_day and timeline.zone is None and not seconds:
        step = timeline.slot_minutes  # The clocks never change, so this needs no dates.
        return [(1 - (-(offset + a) // step), 1 + (offset + b) // step) for a, b in paced(minutes)]
    spans = [(midnight + timedelta(minutes=a), midnight + timedelta(minutes=b)) for a, b in paced(minutes)]
    if timeline.below_a_day:
        return [(timeline.slot_from(start), timeline.slot_at(stop)) for start, stop in paced(spans)]
    return [(timeline.slot_at(start), timeline.slot_from(stop)) for start, stop in paced(spans)]


def _make_up_shifts(shifts: Shifts, official: OfficialDays) -> dict[date, tuple[Run, ...]]:
    """A make-up day has the usual hours of a weekday. A part-time week has nothing to make up."""
    weekdays = [hours for weekday, hours in enumerate(shifts) if weekday not in official.weekend]
    if not all(weekdays):
        return {}
    usual = Counter(weekdays).most_common(1)[0][0]
    # A Saturday that is open anyway keeps its own hours.
    return {day: shifts[day.weekday()] or usual for day in official.make_up_days}


def public_holidays(place: str, first_year: int, last_year: int) -> dict[date, str]:
    """The name of each day off. `place` is a country code, with a region after a hyphen if wanted: NL, DE-BY."""
    return days_of(place, first_year, last_year).holidays


def _holiday_slots(timeline: DateTimeline, places: Iterable[str]) -> SlotSet:
    if timeline.slot_minutes > _DAY:
        return SlotSet()  # One day off does not close a week.
    years = timeline.moment(timeline.first).year, timeline.moment(timeline.last).year
    days = (timeline.slots_of_day(day) for place in places for day in public_holidays(place, *years))
    return SlotSet((first, last + 1) for first, last in days)
