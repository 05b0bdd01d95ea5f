"""What lies behind bars and curves: closed time, grid lines, and the status date."""

from collections.abc import Iterable

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from planner.model.time.slots import Run, SlotSet
from planner.model.time.timeline import DateTimeline
from planner.model.time.working_days import slots_in_a_day, whole_days_in
from planner.ui.chart import glyphs
from planner.ui.chart.axis import tiers
from planner.ui.chart.frame import Frame, colour
from planner.ui.chart.scene import Scene
from planner.ui.editors.entry.time_texts import time_texts

# All in pixels.
_LEAST_CLOSED, _LEAST_PAUSE, _LEAST_BREAK = 6, 12, 4
_DAY_WITH_SHIFTS, _DAY_IN_A_PLAN_BY_DAYS = 48, 132


def fill_runs(
    painter: QPainter, frame: Frame, runs: Iterable[Run], top: float, height: float, brush: QBrush | QColor
) -> None:
    for start, stop in runs:
        left = frame.x(start)
        painter.fillRect(QRectF(left, top, frame.x(stop) - left, height), brush)


def shows_hours(frame: Frame, scene: Scene) -> bool:
    """Whether a day is wide enough to tell its hours apart."""
    least = _DAY_IN_A_PLAN_BY_DAYS if time_texts(scene.problem).by_days else _DAY_WITH_SHIFTS
    return slots_in_a_day(scene.timeline) * frame.scale >= least


def closed_runs(frame: Frame, slots: SlotSet, scene: Scene, within: Run | None = None) -> list[Run]:
    """The closed time that is wide enough to mean something: behind the rows, or as pauses `within` a bar.

    Nights and breaks appear once a day is wide enough to tell its hours apart. Until then only whole days are closed.
    """
    timeline, (start, stop) = scene.timeline, frame.slots
    first, end = within or (timeline.first, timeline.last + 1)
    least = (_LEAST_CLOSED if within is None else _LEAST_PAUSE) / frame.scale
    start, stop = max(start, first), min(stop, end)
    share = (stop - start) / len(timeline.slots)
    if stop - start < least or len(slots.pattern.starts) * share > (stop - start) * frame.scale + 2:
        return []
    gaps, day = slots.gaps(start, stop), slots_in_a_day(timeline)
    if day > 1 and isinstance(timeline, DateTimeline):
        if shows_hours(frame, scene):
            least = _LEAST_BREAK / frame.scale
        else:
            # A gap that the view cuts off is measured whole. The clocks can take an hour from a day.
            gaps = slots.gaps(max(first, start - day), min(end, stop + day))
            gaps = [whole_days_in(timeline, (a, b)) for a, b in gaps if b - a >= max(least, 0.95 * day)]
    return [(a, b) for a, b in gaps if b - a >= least or (b > a and (a <= start or b >= stop))]


def paint_backdrop(painter: QPainter, frame: Frame, scene: Scene, working: SlotSet | None) -> None:
    colours, timeline = frame.colours, scene.timeline
    painter.fillRect(QRectF(0, 0, frame.width, frame.height), colour(colours.base))
    start, stop = frame.slots
    outside = [(start, timeline.first)] + ([] if timeline.open_ended else [(timeline.last, stop)])
    closed = [] if working is None else closed_runs(frame, working, scene)
    fill_runs(
        painter, frame, [run for run in outside if run[0] < run[1]] + closed, 0, frame.height, colour(colours.closed)
    )
    upper, lower = tiers(timeline, frame)
    for cells, alpha in ((lower, 90), (upper, 255)):
        painter.setPen(colour(colours.line, alpha))
        painter.drawLines([QLineF(x, 0, x, frame.height) for x in (round(frame.x(cell[0])) for cell in cells)])


def paint_resource_closures(
    painter: QPainter, frame: Frame, scene: Scene, index: int, top: float, height: float
) -> None:
    fill_runs(
        painter,
        frame,
        closed_runs(frame, scene.problem.resource_domains[index], scene),
        top,
        height,
        colour(frame.colours.line, 170) if scene.facts.orders.bars else colour(frame.colours.closed),
    )
    if (downtime := scene.problem.resources[index].availability.downtime) is not None:
        for start, stop in downtime.runs(*frame.slots):
            glyphs.downtime(painter, QRectF(frame.x(start), top, frame.x(stop) - frame.x(start), height), frame.colours)


def paint_status_date(painter: QPainter, frame: Frame, scene: Scene) -> None:
    if scene.problem.now is not None:
        x = frame.x(scene.problem.now)
        painter.setPen(QPen(colour(frame.colours.good), 2))
        painter.drawLine(QLineF(x, 0, x, frame.height))
