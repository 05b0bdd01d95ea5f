"""Puts the slots of any timeline on the dates and working hours that MS Project needs."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import reduce
from operator import and_

from planner.formats.programmes.hours import (
    DAY,
    OFFICE_HOURS,
    Hours,
    Shifts,
    at_minute,
    days_from,
    minute_of_day,
    minutes_in,
    shifts_of,
)
from planner.model.problem import Availability, own_domain
from planner.model.schedules.checker import Checked
from planner.model.time.slots import Run, SlotSet
from planner.model.time.timeline import DateTimeline

NOMINAL_START = date(2001, 1, 1)
"""Where a timeline without dates is put, with a day for each slot."""

_DAYS_BEYOND_THE_END = 400


class Clock:
    def __init__(self, best: Checked, usual_calendar: str | None) -> None:
        timeline = best.problem.timeline
        self.dated = isinstance(timeline, DateTimeline)
        if isinstance(timeline, DateTimeline):
            self._shift, self._dates = 0, timeline
        else:
            self._shift = 1 - timeline.first
            self._dates = DateTimeline(1, 1, True, at_minute(NOMINAL_START, 0), "day")
        self.below_a_day = self._dates.below_a_day
        self.slot_minutes = self._dates.slot_minutes
        end = best.evaluation.last_end or timeline.first
        self.fits = end + self._shift < self._dates.farthest
        self._first = timeline.first - DAY // self.slot_minutes  # So that the first day is a whole one.
        self._last = end + _DAYS_BEYOND_THE_END * DAY // self.slot_minutes
        self._calendars = best.problem.calendars.on(replace(timeline, first=self._first, last=self._last))
        self._hours: dict[frozenset[Availability], Hours] = {}
        self.distinct: list[Hours] = []
        rule = best.problem.calendars.rules.get(usual_calendar or "")
        patterns = (
            {shifts_of(day) for day in rule.shifts if day and day[-1][1] <= DAY} if rule and rule.shifts else set()
        )
        self.day: Shifts = patterns.pop() if len(patterns) == 1 else OFFICE_HOURS
        """The hours that an open day stands for, where slots are whole days."""

    def _moment(self, slot: int) -> datetime:
        return self._dates.moment(slot + self._shift).replace(tzinfo=None)

    def start(self, slot: int) -> datetime:
        moment = self._moment(slot)
        return moment if self.below_a_day else at_minute(moment.date(), self.day[0][0])

    def finish(self, begin: int, end: int) -> datetime:
        if self.below_a_day or begin == end:
            return self.start(end)
        return at_minute(self._moment(end).date() - timedelta(days=1), self.day[-1][1])

    def close_of(self, last: int) -> datetime:
        """When the last slot of a period is over. A day ends at 23:59, as midnight would show as the next."""
        moment = self.finish(last, last + 1)
        if minute_of_day(moment) == 0:
            return moment - timedelta(minutes=1)
        return moment

    def working_minutes(self, slots: float) -> float:
        return slots * self.slot_minutes * (1 if self.below_a_day else minutes_in(self.day) / DAY)

    def hours(self, owns: list[Availability], label: str) -> Hours:
        """The time that all have open, windows aside. Equal calendars are one object."""
        cuts = (Availability(own.calendar, slots=own.slots, downtime=own.downtime) for own in owns)
        key = frozenset(cut for cut in cuts if cut != Availability())
        if key not in self._hours:
            slots = reduce(and_, (own_domain(cut, self._calendars) for cut in key), self._calendars.timeline.slots)
            hours = self._as_hours(slots, label)
            if not any(hours.week) and any(cut.slots is not None for cut in key):
                # A domain of a few slots makes no calendar. The task's dates hold it in place instead.
                plain = [Availability(cut.calendar, downtime=cut.downtime) for cut in key]
                hours = self.hours(plain, label)
            self._hours[key] = next((other for other in self.distinct if other.same_as(hours)), hours)
            if self._hours[key] not in self.distinct:
                self.distinct.append(hours)
        return self._hours[key]

    def _as_hours(self, slots: SlotSet, label: str) -> Hours:
        first, last = self._moment(self._first).date(), self._moment(self._last).date()
        open_on: dict[date, list[Run]] = {day: [] for day in days_from(first, last)}
        for begin, end in slots.runs(self._first, self._last):
            start, stop = self._moment(begin), self._moment(end)
            for day in days_from(start.date(), stop.date()):
                opens = minute_of_day(start) if day == start.date() else 0
                closes = minute_of_day(stop) if day == stop.date() else DAY
                if opens < closes:
                    open_on[day] += [(opens, closes)] if self.below_a_day else self.day
        days = {day: tuple(SlotSet(runs).runs()) for day, runs in open_on.items() if first < day < last}
        counts = [Counter(shifts for day, shifts in days.items() if day.weekday() == weekday) for weekday in range(7)]
        week = tuple(max(count, key=count.__getitem__, default=()) for count in counts)
        return Hours(label, week, {day: shifts for day, shifts in days.items() if shifts != week[day.weekday()]})
