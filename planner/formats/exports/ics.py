"""Writes work as iCalendar events."""

import re
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event, Timezone, TimezoneStandard, vText

from planner.formats.characters import one_line, printable
from planner.formats.exports.identity import derived_uid
from planner.formats.exports.timetable import Timetable
from planner.formats.report import Report
from planner.model.errors import PlanError
from planner.model.time.timeline import DateTimeline

_SEQUENCE_EPOCH = datetime(2024, 1, 1, tzinfo=UTC)


def ics_bytes(table: Timetable, resource: int | None, uid: str, replaced: bytes, report: Report) -> bytes:
    """The work of one resource, or else of all. `uid` is the plan's, and `replaced` the file that this replaces.

    An event keeps its UID and gets a higher SEQUENCE, so importing again updates it.
    """
    timeline = table.timeline
    if not isinstance(timeline, DateTimeline):
        raise PlanError.at("/timeline", "A calendar file needs dates, and this plan's timeline has none.")
    owner = None if resource is None else table.problem.resources[resource]
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Planner//Planner//EN")
    title = ": ".join(filter(None, (table.plan.name, owner.label if owner else "")))
    calendar.add("x-wr-calname", vText(one_line(title) or "Plan"))
    now = datetime.now(UTC)
    sequence = _sequence(now, replaced)
    for line in table.lines if resource is None else table.work_of.get(resource, ()):
        if resource is None and line.activity in table.outline.summaries:
            continue
        start, end = _moment(timeline, line.begin), _moment(timeline, line.end)
        event = Event()
        event.add("uid", derived_uid(uid, owner and owner.name, table.problem.activities[line.activity].name))
        event.add("dtstamp", now)
        event.add("sequence", sequence)
        event.add("summary", line.label)
        event.add("dtstart", start)
        if end > start or not timeline.below_a_day:
            event.add("dtend", max(end, start + timedelta(days=not timeline.below_a_day)))
        if line.notes:
            event.add("description", printable(line.notes))
        calendar.add_component(event)
    if not calendar.subcomponents:
        report.note(f"{owner.label if owner else 'The plan'} has no work, so the calendar has no events.")
        calendar.add_component(_utc())
    return bytes(calendar.to_ical())


def _sequence(now: datetime, replaced: bytes) -> int:
    """An export does not change the plan, so the clock counts the revisions. Its seconds fit 32 bits until 2092."""
    seconds = int((now - _SEQUENCE_EPOCH).total_seconds())
    earlier = re.findall(rb"^SEQUENCE:(\d{1,9})\r?$", replaced, re.MULTILINE)
    return max([0, seconds, *(int(number) + 1 for number in earlier)])


def _utc() -> Timezone:
    """A calendar must hold a component, and this one shows nothing."""
    rule = TimezoneStandard()
    rule.add("dtstart", datetime(1970, 1, 1))
    rule.add("tzoffsetfrom", timedelta())
    rule.add("tzoffsetto", timedelta())
    zone = Timezone()
    zone.add("tzid", "UTC")
    zone.add_component(rule)
    return zone


def _moment(timeline: DateTimeline, slot: int) -> date:
    """A whole day, a time in UTC, or without a zone a time on the reader's own clock."""
    moment = timeline.moment(slot)
    if not timeline.below_a_day:
        return moment.date()
    return moment.astimezone(UTC) if moment.tzinfo else moment
