"""The two-tier time axis, which follows the zoom from minutes to years."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from PySide6.QtCore import QDate, QLineF, QLocale, QRectF, Qt
from PySide6.QtGui import QPainter

from planner.model.errors import BadValue
from planner.model.time.timeline import DateTimeline, LabelTimeline, Timeline
from planner.ui.chart.frame import Frame, colour

Cell = tuple[float, float, tuple[str, ...]]
"""From, to, and its labels from the longest to the shortest."""

_HOUR, _DAY, _MONTH = 60, 1440, 43_830


@dataclass(frozen=True)
class _Tier:
    minutes: int
    least_width: int
    patterns: tuple[str, ...]
    above: int = 0


_TIERS = {
    tier.minutes: tier
    for tier in (
        _Tier(1, 40, ("HH:mm",), _DAY),
        _Tier(5, 40, ("HH:mm",), _DAY),
        _Tier(15, 40, ("HH:mm",), _DAY),
        _Tier(_HOUR, 22, ("HH:mm", "HH"), _DAY),
        _Tier(3 * _HOUR, 22, ("HH:mm", "HH"), _DAY),
        _Tier(6 * _HOUR, 22, ("HH:mm", "HH"), _DAY),
        _Tier(_DAY, 18, ("ddd d", "d"), _MONTH),
        _Tier(7 * _DAY, 20, ("d MMM", "d"), _MONTH),
        _Tier(_MONTH, 30, ("MMMM", "MMM"), 12 * _MONTH),
        _Tier(3 * _MONTH, 24, ("Q",), 12 * _MONTH),
        _Tier(12 * _MONTH, 17, ("yyyy", "yy"), 120 * _MONTH),
        _Tier(120 * _MONTH, 36, ("yyyy's'",), 1200 * _MONTH),
    )
}
_UPPER_PATTERNS = {
    _DAY: ("dddd d MMMM yyyy", "ddd d MMM yyyy", "ddd d MMM", "d MMM"),
    120 * _MONTH: ("yyyy's'",),
    1200 * _MONTH: ("yyyy's'",),
    _MONTH: ("MMMM yyyy", "MMM yyyy", "MMM"),
}


def tiers(timeline: Timeline, frame: Frame) -> tuple[list[Cell], list[Cell]]:
    """The upper and the lower cells that are in view."""
    if isinstance(timeline, DateTimeline):
        per_minute = frame.scale / timeline.slot_minutes
        fitting = (
            t
            for t in _TIERS.values()
            if t.minutes >= 0.95 * timeline.slot_minutes and t.minutes * per_minute >= t.least_width
        )
        tier = next(fitting, _TIERS[120 * _MONTH])
        try:
            upper = _date_cells(timeline, frame, tier.above, _UPPER_PATTERNS.get(tier.above, ("yyyy",)))
            return upper, _date_cells(timeline, frame, tier.minutes, tier.patterns)
        except (BadValue, OverflowError, ValueError):  # Scrolled past the years that dates can hold.
            return [], []
    longest = max(len(timeline.label(slot)) for slot in (*frame.slots, timeline.first, timeline.last))
    step = next(
        s
        for power in range(12)
        for s in (10**power, 2 * 10**power, 5 * 10**power)
        if s * frame.scale >= 10 + 8 * min(longest, 12)
    )
    if isinstance(timeline, LabelTimeline):
        numbers = _number_cells(frame, step, 1, lambda slot: str(slot) if slot in timeline.slots else "")
        return numbers, _number_cells(
            frame, step, 1, lambda slot: timeline.label(slot) if slot in timeline.slots else ""
        )
    return _number_cells(frame, 10 ** len(str(2 * step - 1)), 0, str), _number_cells(frame, step, 0, str)


def _number_cells(frame: Frame, step: int, origin: int, label: Callable[[int], str]) -> list[Cell]:
    first, stop = frame.slots
    return [(slot, slot + step, (label(slot),)) for slot in range(first - (first - origin) % step, stop, step)]


def _date_cells(timeline: DateTimeline, frame: Frame, minutes: int, patterns: tuple[str, ...]) -> list[Cell]:
    first, last = (timeline.moment(slot).replace(tzinfo=None) for slot in frame.slots)
    edges = [(time_of(timeline, moment), moment) for moment in _boundaries(first, last, minutes)]
    locale = QLocale()
    return [(a, b, _labels(moment, patterns, locale)) for (a, moment), (b, _) in pairwise(edges) if b > a]


def _boundaries(first: datetime, last: datetime, minutes: int) -> Iterator[datetime]:
    """From the last at or before `first` to the first after `last`, on the wall clock."""
    if minutes >= _MONTH:
        months = minutes // _MONTH
        start = (first.year * 12 + first.month - 1) // months * months
        moments = (datetime(month // 12, month % 12 + 1, 1) for month in range(start, 10**6, months))
    else:
        step, week_start = timedelta(minutes=minutes), datetime(2001, 1, QLocale().firstDayOfWeek().value)
        origin = first - (first - week_start) % step
        moments = (origin + count * step for count in range(10**6))
    for moment in moments:
        yield moment
        if moment > last:
            return


@lru_cache(maxsize=4096)
def time_of(timeline: DateTimeline, moment: datetime) -> float:
    """In slots, with the part of its slot that has passed."""
    slot, at_start = timeline.locate(moment)
    if at_start:
        return slot
    start, stop = (timeline.moment(each).replace(tzinfo=None) for each in (slot, slot + 1))
    return slot + min(1.0, max(0.0, (moment - start) / (stop - start))) if stop > start else slot


@lru_cache(maxsize=4096)
def _labels(moment: datetime, patterns: tuple[str, ...], locale: QLocale) -> tuple[str, ...]:
    day = QDate(moment.year, moment.month, moment.day)
    fixed = {"HH:mm": f"{moment:%H:%M}", "HH": f"{moment:%H}", "Q": f"Q{(moment.month + 2) // 3}"}
    return tuple(fixed.get(pattern) or locale.toString(day, pattern) for pattern in patterns)


def paint_axis(painter: QPainter, frame: Frame, timeline: Timeline) -> None:
    """Fills the frame."""
    colours, half, metrics = frame.colours, frame.height / 2, painter.fontMetrics()
    painter.fillRect(QRectF(0, 0, frame.width, frame.height), colour(colours.window))
    lines = [QLineF(0, y, frame.width, y) for y in (round(half), frame.height - 1)]
    for top, cells in zip((0, half), tiers(timeline, frame), strict=True):
        painter.setPen(colour(colours.muted if top else colours.text))
        # One form for the whole lower tier, so that it does not flicker between long and short.
        room = min(((b - a) * frame.scale for a, b, _ in cells), default=0) - 4
        forms = range(len(cells[0][2])) if cells else range(0)
        form = next((f for f in forms if all(metrics.horizontalAdvance(cell[2][f]) <= room for cell in cells)), -1)
        # A day or a month names its whole cell; an hour or a week only says where it starts.
        starts = any(":" in label or (label[:1].isdigit() and " " in label) for label in (cells[0][2] if cells else ()))
        centred = bool(top) and isinstance(timeline, DateTimeline) and not starts
        for start, stop, labels in cells:
            left, right = frame.x(start), frame.x(stop)
            lines.append(QLineF(round(left), top, round(left), top + half))
            if top:
                text, inset = labels[form], 0 if centred else 3
            else:
                left, right, inset = max(left, 0), min(right, frame.width), 5
                text = next((label for label in labels if metrics.horizontalAdvance(label) + 8 <= right - left), "")
            align = Qt.AlignmentFlag.AlignCenter if centred else Qt.AlignmentFlag.AlignVCenter
            painter.drawText(QRectF(left + inset, top, right - left - inset, half), align, text)
    painter.setPen(colour(colours.line))
    painter.drawLines(lines)
