"""Writes work as iCalendar events."""

import re
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event, Timezone, TimezoneStandard, vText

from planner.formats.characters import one_line, printable
from planner.formats.exports.identity import derived_uid
from planner.formats.exports.timetable import Job, Timetable
from planner.formats.report import Report
from planner.model.errors import PlanError
from planner.model.time.timeline import DateTimeline

_SEQUENCE_EPOCH = datetime(2024, 1, 1, tzinfo=UTC)


def ics_bytes(table: Timetable, resource: int | None, uid: str, replaced: bytes, report: Report) -> bytes:
    """An event for each piece of one resource's work, or else of all.

    `uid` is the plan's, and `replaced` the file that this replaces.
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
    for job in _all_jobs(table) if resource is None else table.work_of.get(resource, ()):
        start, end = _moment(timeline, job.begin), _moment(timeline, job.end)
        event = Event()
        event.add("uid", derived_uid(uid, owner and owner.name, *_identity(table, job)))
        event.add("dtstamp", now)
        event.add("sequence", sequence)
        event.add("summary", job.label)
        event.add("dtstart", start)
        if end > start or not timeline.below_a_day:
            event.add("dtend", max(end, start + timedelta(days=not timeline.below_a_day)))
        if job.line.notes and job.machine is None:
            event.add("description", printable(job.line.notes))
        calendar.add_component(event)
    if not calendar.subcomponents:
        report.note(f"{owner.label if owner else 'The plan'} has no work, so the calendar has no events.")
        calendar.add_component(_utc())
    return bytes(calendar.to_ical())


def _all_jobs(table: Timetable) -> list[Job]:
    return [job for line in table.lines if line.activity not in table.outline.summaries for job in table.jobs(line)]


def _identity(table: Timetable, job: Job) -> tuple[object, ...]:
    """A first piece goes by its activity's name alone, so that its event is updated when the work is split."""
    name = table.problem.activities[job.line.activity].name
    if job.machine is not None:
        return name, job.piece, table.problem.resources[job.machine].name
    if job.piece > 1:
        return name, job.piece
    return (name,)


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
