"""Days on a timeline that is finer than days: how long a working day is, and which days are closed throughout."""

from collections import Counter
from datetime import datetime, time
from functools import lru_cache

from planner.model.time.slots import Pattern, Run, SlotSet
from planner.model.time.timeline import DateTimeline, Timeline

_DAYS_SAMPLED = 15


def slots_in_a_day(timeline: Timeline) -> int:
    """Of 24 hours. It is 1 unless the timeline is finer than days."""
    if isinstance(timeline, DateTimeline) and timeline.below_a_day:
        return max(1, 1440 // timeline.slot_minutes)
    return 1


def working_day(timeline: Timeline, slots: SlotSet) -> int:
    """The open slots in a usual working day of the calendar that the slots are cut from."""
    day = slots_in_a_day(timeline)
    return 1 if day == 1 else _usual_day(slots.pattern, day)


@lru_cache(maxsize=64)
def _usual_day(pattern: Pattern, day: int) -> int:
    """Each sample is the 24 hours from the next open slot, so a night shift counts as one day."""
    if len(pattern.starts) <= 1:
        return day
    lengths, passed = Counter[int](), 0
    while passed < pattern.before[-1] and lengths.total() < _DAYS_SAMPLED:
        length = pattern.count_before(pattern.nth(passed) + day) - passed
        lengths[length] += 1
        passed += length
    return max(lengths, key=lambda length: (lengths[length], length))


@lru_cache(maxsize=4096)
def whole_days_in(timeline: DateTimeline, run: Run) -> Run:
    """From the first midnight in the run to the last. It is empty if the run holds no whole day."""
    opening, closing = (datetime.combine(timeline.moment(slot).date(), time()) for slot in run)
    start = timeline.slot_from(opening)
    if start < run[0]:
        start = timeline.slots_of_day(opening.date())[1] + 1
    return start, max(start, timeline.slot_from(closing))
