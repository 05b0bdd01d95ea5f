"""Recurring activities, such as a weekly meeting.

Their times are listed far ahead, whatever the horizon, and leave the domains of their resources as those of any
appointment do. So the work pauses for them, and they never hold up the finish themselves.
"""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice

from msgspec.structs import replace as changed

from planner.model import limits
from planner.model.errors import BadValue
from planner.model.expansion.reader import Reader
from planner.model.problem import Activity, Availability, Recurrence, own_domain
from planner.model.project import Repeat
from planner.model.time.calendars import WEEKDAYS, minute_of_day
from planner.model.time.slots import Run, SlotSet
from planner.model.time.timeline import DateTimeline

_DAY = 1440
_WEEKS_IN_A_MONTH = 5


def as_recurring(reader: Reader, activity: Activity, repeat: Repeat) -> Activity:
    """Raises BadValue if it cannot recur, or never takes place."""
    timeline, own = reader.timeline, activity.availability
    size = activity.length if activity.size is None else activity.size
    if not isinstance(timeline, DateTimeline) or timeline.slot_minutes > _DAY:
        raise BadValue("It needs a timeline of dates, in days or finer steps.")
    if not isinstance(size, int) or size == 0 or activity.pieces > 1 or activity.optional:
        raise BadValue("A recurring activity needs one fixed duration above 0, and cannot be split or left out.")
    first = max(timeline.first, own.first or timeline.first)
    if timeline.open_ended:
        timeline = timeline.until(first + limits.RECURRENCE_YEARS * 366 * _DAY // timeline.slot_minutes)
    domain = own_domain(own, reader.calendars.on(timeline)).clip(first, timeline.last - 1)
    if not (times := tuple(islice(_times(timeline, domain, repeat, first, size), limits.RECURRENCES))):
        raise BadValue("It never takes place, as its calendar is closed at those times or its dates leave none.")
    slots = SlotSet(run for each in times for run in domain.runs(*each))
    until_the_end, begin = own.last is None, times[0][0]
    reader.latest_slot = max(reader.latest_slot, begin)
    return changed(
        activity,
        size=0,
        length=None,
        due=None,
        interrupts=True,
        availability=Availability(first=begin, last=begin),
        recurrence=Recurrence(times, slots, until_the_end, own.first is None),
    )


def _times(timeline: DateTimeline, domain: SlotSet, repeat: Repeat, first: int, size: int) -> Iterator[Run]:
    """One that would begin in closed time is skipped, and so is one that begins before the last is over."""
    over, minute = first, None
    if repeat.at is not None:
        minute = minute_of_day(repeat.at)
    for day in _days(repeat, _midnight(timeline, first), _midnight(timeline, max(first, domain.last))):
        if minute is None or not timeline.below_a_day:
            opens, closes = timeline.slots_of_day(day.date())
        else:
            opens = closes = timeline.slot_at(day + timedelta(minutes=minute))
        begin = domain.next_open(opens)
        if begin is not None and over <= begin <= closes and (end := domain.end_after(begin, size)) is not None:
            over = end
            yield begin, end


def _midnight(timeline: DateTimeline, slot: int) -> datetime:
    return datetime.combine(timeline.moment(slot).date(), time())


def _days(repeat: Repeat, first: datetime, last: datetime) -> Iterator[datetime]:
    """An interval counts from the first day that fits, so "every other Monday" begins with the next Monday."""
    from dateutil import rrule  # Few plans need it.

    weekdays = [WEEKDAYS.index(day) for day in repeat.days] or None
    keys: dict[str, object] = {"byweekday": weekdays}
    if repeat.nth is not None:
        if repeat.every != "month" or repeat.nth == 0 or (weekdays and repeat.nth > _WEEKS_IN_A_MONTH):
            raise BadValue("'nth' is for a monthly repeat: a day from 1 to 31, a weekday from 1 to 5, or -1.")
        if weekdays:
            keys = {"byweekday": [rrule.weekday(day, repeat.nth) for day in weekdays]}
        else:
            keys = {"bymonthday": repeat.nth}
    frequency = {"day": rrule.DAILY, "week": rrule.WEEKLY, "month": rrule.MONTHLY}[repeat.every]
    for start in islice(rrule.rrule(frequency, first, until=last, wkst=0, **keys), 1):
        yield from rrule.rrule(frequency, start, repeat.interval, until=last, wkst=0, **keys)
