"""Reads the calendars of MS Project XML."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from itertools import islice
from xml.etree.ElementTree import Element

from dateutil import rrule

from planner.formats.fields import Fields
from planner.formats.mspdi.codes import weekday_of
from planner.formats.programmes.hours import OFFICE_HOURS, OFFICE_WEEK, Hours, Shifts, days_from, shifts_of, week_of
from planner.formats.report import Report
from planner.model.control import watched
from planner.model.graphs import ordered_despite_loops
from planner.model.time.slots import Run

_YEARLY_BY_DATE, _YEARLY_BY_POSITION, _MONTHLY_BY_DATE, _MONTHLY_BY_POSITION = 2, 3, 4, 5
_MINUTE = timedelta(minutes=1)
_WEEKLY, _DAILY, _EVERY_WEEKDAY = 6, 7, 8
_MONTH_ITEMS = {0: range(7), 1: range(5), 2: range(5, 7)}
"""Any day, a weekday or a day of the weekend. From 3 they count single days, starting on Sunday."""


def read_calendars(root: Element, report: Report) -> dict[int, Hours]:
    """By UID. A resource's calendar that changes nothing is its base."""
    elements = {Fields.of(e, "calendar").integer("UID"): e for e in root.iterfind("Calendars/Calendar")}
    bases = {uid: Fields.of(e, f"calendar {uid}").integer("BaseCalendarUID", -1) for uid, e in elements.items()}
    calendars: dict[int, Hours] = {}
    for uid in ordered_despite_loops({uid: [base] if base in elements else [] for uid, base in bases.items()}):
        base = calendars.get(bases[uid])
        hours = _read_calendar(elements[uid], f"calendar {uid}", base, report)
        calendars[uid] = base if base and hours.same_as(base) else hours
    return calendars


def _read_calendar(element: Element, where: str, base: Hours | None, report: Report) -> Hours:
    label = Fields.of(element, where)["Name"] or where.capitalize()
    week = _week(element, base.week if base else OFFICE_WEEK, where)
    hours = Hours(label, week, dict(base.days) if base else {}, base)
    for period in element.iterfind("WorkWeeks/WorkWeek"):
        special = _week(period, week, where)
        for day in _period(period, where):
            if hours.on(day) or not week[day.weekday()]:  # A holiday of the base stays one.
                hours.days[day] = special[day.weekday()]
    exceptions = element.findall("Exceptions/Exception")
    # Newer files list each occurrence the old way as well, but only for a limited number of them.
    dated = [day for day in element.iterfind("WeekDays/WeekDay") if Fields.of(day, where)["DayType"] == "0"]
    found = [(_occurrences(exception, where), exception) for exception in exceptions]
    # A single day beats a recurrence.
    for days, exception in watched(sorted(found, key=lambda pair: -len(pair[0])), "Reading calendars"):
        if not days:
            report.about("Calendar exceptions that fall on no day are left out", exception.findtext("Name") or label)
        hours.days |= dict.fromkeys(days, shifts_of(_periods(exception, where, OFFICE_HOURS)))
    for exception in dated:
        hours.days |= dict.fromkeys(_period(exception, where), shifts_of(_periods(exception, where, OFFICE_HOURS)))
    return hours


def _week(element: Element, inherited: tuple[Shifts, ...], where: str) -> tuple[Shifts, ...]:
    days = [list(shifts) for shifts in inherited]
    for day in (*element.iterfind("WeekDays/WeekDay"), *element.iterfind("WeekDay")):
        if 1 <= (day_type := Fields.of(day, where).integer("DayType")) <= 7:
            weekday = weekday_of(day_type)
            days[weekday] = _periods(day, where, inherited[weekday] or OFFICE_HOURS)
    return week_of(days)


def _periods(day: Element, where: str, usual: Shifts) -> list[Run]:
    times = [Fields.of(each, where) for each in day.iterfind("WorkingTimes/WorkingTime")]
    periods = [(_minute(t, "FromTime"), _minute(t, "ToTime")) for t in times if t["FromTime"] and t["ToTime"]]
    return (periods or list(usual)) if Fields.of(day, where).flag("DayWorking", bool(periods)) else []


def _minute(fields: Fields, key: str) -> int:
    if not (found := re.search(r"(\d\d?):(\d\d)", fields[key])):
        raise fields.wrong(key, "a time of day")
    return int(found[1]) * 60 + int(found[2])


def _period(element: Element, where: str) -> list[date]:
    period = element.find("TimePeriod")
    fields = Fields.of(element if period is None else period, where)
    first, last = fields.moment("FromDate"), fields.moment("ToDate")
    if first is None:
        return []
    if last is not None and first.time() != time() and (last + _MINUTE).time() == first.time():
        # Whole days, which a writer in another time zone has shifted. Noon goes with the day that it starts.
        shift = timedelta(hours=12) - _MINUTE
        first, last = first + shift, last + _MINUTE + shift - timedelta(days=1)
    return list(days_from(first.date(), (last or first).date()))


def _occurrences(exception: Element, where: str) -> list[date]:
    fields, days = Fields.of(exception, where), _period(exception, where)
    kind, interval = fields.integer("Type", 1), max(1, fields.integer("Period", 1))
    if not days or not _YEARLY_BY_DATE <= kind <= _EVERY_WEEKDAY:
        return days[::interval]
    first, last = (datetime(day.year, day.month, day.day) for day in (days[0], days[-1]))
    # MS Project counts recurring weeks from Sunday, whichever day the project's week starts on.
    rule = rrule.rrule(rrule.DAILY, first, interval, rrule.SU, until=last)
    if kind == _EVERY_WEEKDAY:
        rule = rule.replace(interval=1, byweekday=range(5))
    elif kind == _WEEKLY:
        mask = fields.integer("DaysOfWeek")
        weekdays = [weekday_of(bit + 1) for bit in range(7) if mask >> bit & 1]
        rule = rule.replace(freq=rrule.WEEKLY, byweekday=weekdays or [first.weekday()])
    elif kind != _DAILY:
        rule = rule.replace(freq=rrule.MONTHLY)
        if kind in (_YEARLY_BY_DATE, _YEARLY_BY_POSITION):
            rule = rule.replace(interval=1, bymonth=fields.integer("Month") % 12 + 1)
        if kind in (_YEARLY_BY_DATE, _MONTHLY_BY_DATE):
            # The 31st of a shorter month is its last day.
            day = min(max(fields.integer("MonthDay", first.day), 1), 31)
            rule = rule.replace(bymonthday=range(min(day, 28), day + 1), bysetpos=-1)
        else:
            item, position = fields.integer("MonthItem"), fields.integer("MonthPosition")
            among = _MONTH_ITEMS.get(item, [weekday_of(item - 2)])
            rule = rule.replace(byweekday=among, bysetpos=position + 1 if 0 <= position < 4 else -1)
    moments: Iterable[datetime] = rule
    if fields.flag("EnteredByOccurrences") and fields.integer("Occurrences") > 0:
        moments = islice(rule, fields.integer("Occurrences"))
    return [moment.date() for moment in moments]
