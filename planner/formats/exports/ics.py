"""Writes work as iCalendar events."""

import uuid
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event

from planner.formats.exports.timetable import Timetable
from planner.formats.xml_files import FORBIDDEN_CHARACTERS
from planner.model.errors import PlanError
from planner.model.timeline import DateTimeline


def ics_bytes(table: Timetable, resource: int | None) -> bytes:
    """The work of one resource, or else of all. An event keeps its id, so importing again updates it."""
    timeline = table.timeline
    if not isinstance(timeline, DateTimeline):
        raise PlanError.at("/timeline", "A calendar file needs dates, and this plan's timeline has none.")
    owner = None if resource is None else table.problem.resources[resource]
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Planner//Planner//EN")
    calendar.add(
        "x-wr-calname", _text(": ".join(filter(None, (table.plan.name, owner.label if owner else ""))) or "Plan")
    )
    now = datetime.now(UTC)
    for line in table.lines if resource is None else table.work_of.get(resource, ()):
        if resource is None and line.activity in table.outline.summaries:
            continue
        identity = "/".join(
            (table.plan.name, owner.name if owner else "", table.problem.activities[line.activity].name)
        )
        start, end = _moment(timeline, line.begin), _moment(timeline, line.end)
        event = Event()
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, identity)))
        event.add("dtstamp", now)
        event.add("summary", _text(line.label))
        event.add("dtstart", start)
        if end > start or not timeline.below_a_day:
            event.add("dtend", max(end, start + timedelta(days=not timeline.below_a_day)))
        if line.notes:
            event.add("description", _text(line.notes))
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _moment(timeline: DateTimeline, slot: int) -> date:
    """A whole day, a time in UTC, or without a zone a time on the reader's own clock."""
    moment = timeline.moment(slot)
    if not timeline.below_a_day:
        return moment.date()
    return moment.astimezone(UTC) if moment.tzinfo else moment


def _text(text: str) -> str:
    return FORBIDDEN_CHARACTERS.sub("", text)
