"""The days, weeks or months by which work and money are added up."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import count, takewhile

from planner.model.time.timeline import DateTimeline, Timeline
from planner.model.timephased.runs import Ints, integers

_MINUTES = {"Day": 1440, "Week": 7 * 1440, "Month": 30 * 1440}
_STEPS = {"Step": 1} | {f"{10**power:,} steps": 10**power for power in range(1, 10)}
_MOST, _FEW = 4_000, 60
"""Periods on a sheet: at the most, and for a first look."""


@dataclass(frozen=True)
class Periods:
    """`edges` has the first slot of each, and then the slot after the last. `starts` are dates, or else labels."""

    scale: str
    edges: Ints
    starts: list[date | str]


def _lengths(timeline: Timeline) -> dict[str, float]:
    if not isinstance(timeline, DateTimeline):
        return dict(_STEPS)
    fitting = {scale: each / timeline.slot_minutes for scale, each in _MINUTES.items() if each >= timeline.slot_minutes}
    return fitting or {"Month": 1}


def scales_for(timeline: Timeline, first: int, end: int) -> list[str]:
    """Those that suit the stretch of time, from the finest."""
    lengths = _lengths(timeline)
    return [scale for scale, slots in lengths.items() if (end - first) / slots <= _MOST][:3] or list(lengths)[-1:]


def usual_scale(timeline: Timeline, first: int, end: int) -> str:
    """Days for a fortnight or so, weeks for up to about a year, and months beyond that."""
    lengths, scales = _lengths(timeline), scales_for(timeline, first, end)
    few = (each for each in scales if (end - first) / lengths[each] <= _FEW / (3 if each == "Day" else 1))
    return next(few, scales[-1])


def periods_over(timeline: Timeline, first: int, end: int, scale: str, first_weekday: int = 0) -> Periods:
    """Whole periods that cover the slots from `first` up to `end`. A week begins on Monday, which is 0, by default."""
    end = max(end, first + 1)
    if not isinstance(timeline, DateTimeline):
        edges = list(range(first, end + _STEPS[scale], _STEPS[scale]))
        return Periods(scale, integers(edges), [timeline.label(slot) for slot in edges[:-1]])
    opening, closing = timeline.moment(first).date(), timeline.moment(end - 1).date()

    def nth(number: int) -> date:
        if scale == "Month":
            year, month = divmod(12 * opening.year + opening.month - 1 + number, 12)
            return date(year, month + 1, 1)
        if scale == "Week":
            return opening + timedelta(7 * number - (opening.weekday() - first_weekday) % 7)
        return opening + timedelta(number)

    days = list(takewhile(lambda day: day <= closing, map(nth, count())))
    edges = [timeline.slot_from(datetime.combine(day, time())) for day in (*days, nth(len(days)))]
    return Periods(scale, integers(edges), list(days))
