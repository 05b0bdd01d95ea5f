"""Level curves: steps, with their limits."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from planner.model.problem import Parallel, Resource
from planner.model.schedules.checker import Checked
from planner.model.schedules.usage import Usage
from planner.model.time.steps import Steps
from planner.model.time.working_days import slots_in_a_day
from planner.model.timephased.bookings import working_level
from planner.ui.chart import backdrop, glyphs, resource_marks
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.resource_use import reaching_into
from planner.ui.chart.scene import APPOINTMENT, Scene

Floats = NDArray[np.float64]
LANE_ROWS = 3
"""A curve is as high as so many rows."""
_PADDING = 9
_working_levels: WeakKeyDictionary[Usage, dict[int, Floats]] = WeakKeyDictionary()


def _as_array(steps: Steps) -> Floats:
    return np.array([[slot for slot, _ in steps], [float(level) for _, level in steps]], np.float64)


@dataclass(frozen=True)
class Curve:
    """`levels` and `limits` have the times of their steps, then the values. The lane shows `low` to `high`."""

    resource: int
    levels: Floats
    limits: Floats
    floor: float
    low: float
    high: float
    is_work: bool = False
    """Whether it falls while its activities pause."""
    by_day: Floats | None = None
    """The same with nights and breaks bridged, for a view in which they would be stripes."""

    def steps_for(self, frame: Frame, scene: Scene) -> Floats:
        if self.by_day is None or backdrop.shows_hours(frame, scene):
            return self.levels
        return self.by_day

    def y(self, frame: Frame, lane: int, level: Floats | float) -> Floats | float:
        share = (level - self.low) / (self.high - self.low)
        return frame.y(lane + 1) - _PADDING / 2 - share * (frame.row_height - 1.5 * _PADDING)

    def level_at(self, frame: Frame, lane: int, y: float) -> float:
        share = (frame.y(lane + 1) - _PADDING / 2 - y) / (frame.row_height - 1.5 * _PADDING)
        return self.low + share * (self.high - self.low)


def _held_level(usage: Usage, index: int) -> Floats:
    return _as_array(usage.level(index))


def _bridged(steps: Floats, day: int) -> Floats:
    """Without the falls to 0 that last less than a day."""
    is_short_rest = np.r_[(steps[1, :-1] == 0) & (np.diff(steps[0]) < day), False]
    is_short_rest[0] = False
    return steps[:, ~is_short_rest]


def _does_work(resource: Resource) -> bool:
    """As opposed to keeping a level, which lasts through closed time."""
    if isinstance(resource, Parallel):
        return resource.kind != "stock" and not resource.initial and all(a.is_pulse for a in resource.assignments)
    return True


def value_at(steps: Floats, time: float) -> float:
    return float(steps[1, max(0, int(steps[0].searchsorted(time, "right")) - 1)])


class Curves:
    """Crews and stocks come first, as a machine's curve says little that its row does not. Unused ones come last."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self._curves: dict[int, Curve] = {}

    @cached_property
    def order(self) -> list[int]:
        resources, setters = self.scene.problem.resources, self.scene.problem.changeovers_needing

        def rank(index: int) -> tuple[bool, bool, bool]:
            resource = resources[index]
            is_used = resource.activities or resource.appointments or index in setters
            return not is_used, index not in self.scene.overloads, not isinstance(resource, Parallel)

        return sorted(range(len(resources)), key=rank)

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, lane: int) -> Curve:
        if lane not in self._curves:
            index = self.order[lane]
            resource = self.scene.problem.resources[index]
            is_work, by_day = not self.scene.shows_held and _does_work(resource), None
            levels = (_working_level if is_work else _held_level)(self.scene.evaluation, index)
            if is_work and (day := slots_in_a_day(self.scene.timeline)) > 1:
                by_day = _bridged(levels, day)
            limits = _as_array(self.scene.problem.upper_limits[index])
            floor = float(resource.low) if isinstance(resource, Parallel) else 0.0
            low, peak = min(0.0, levels[1].min()), max(0.0, levels[1].max())
            # A limit that is never nearly reached would flatten the curve.
            reach = 5 * max(peak - low, 1)
            high = max(peak, *limits[1][limits[1] <= peak + reach], low + 1e-9)
            low = min(low, floor) if floor >= low - reach else low
            self._curves[lane] = Curve(
                index, levels, limits, floor, low, high if high > low + 1e-8 else low + 1, is_work, by_day
            )
        return self._curves[lane]


def _working_level(usage: Usage, index: int) -> Floats:
    """It outlasts the scene, which every edit makes anew."""
    known = _working_levels.setdefault(usage, {})
    if index not in known:
        known[index] = working_level(usage, index)
    return known[index]


def paint_curves(painter: QPainter, frame: Frame, curves: Curves, marks: Marks) -> None:
    """The frame's rows are the lanes."""
    scene, colours = curves.scene, frame.colours
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    backdrop.paint_backdrop(painter, frame, scene, None)
    selected = [scene.bar(bar) for bar in map(scene.named, list(marks.selected)[:20]) if bar is not None]
    for lane in frame.rows(len(curves)):
        curve, top = curves[lane], frame.y(lane)
        resource = scene.problem.resources[curve.resource]
        painter.save()
        painter.setClipRect(QRectF(0, top, frame.width, frame.row_height), Qt.ClipOperation.IntersectClip)
        backdrop.paint_resource_closures(painter, frame, scene, curve.resource, top, frame.row_height)
        resource_marks.paint_resource_marks(painter, frame, scene, curve.resource, top, frame.row_height - 1)
        held = [
            (begin, max(end, begin + 1))
            for bar in selected
            if bar.shape != "absent" and curve.resource in bar.resources
            for begin, end in bar.pieces
        ]
        backdrop.fill_runs(painter, frame, held, top, frame.row_height, colour(colours.selection))
        painter.setOpacity(0.45 if marks.outdated else 1)
        ink = frame.paint_of(scene.resource_swatch(curve.resource))
        steps = curve.steps_for(frame, scene)
        _fill_under(painter, frame, curve, lane, steps, ink)
        _paint_uses(painter, frame, scene, curve, lane)
        _stroke(painter, frame, curve, lane, steps, QPen(ink, 1 if steps.shape[1] > 400 else 2))
        if (other := marks.reference_levels) is not None:
            for index in (at for at, each in enumerate(other.problem.resources) if each.name == resource.name):
                _stroke(painter, frame, curve, lane, _like(steps, curve, other, index), QPen(colour(colours.muted), 1))
        painter.setOpacity(1)
        limit = QPen(
            colour(colours.error if f"{resource.where}/level_range" in marks.clashing_rules else colours.text, 200),
            1,
            Qt.PenStyle.DashLine,
        )
        if isinstance(resource, Parallel) or not resource.limited:
            _stroke(painter, frame, curve, lane, curve.limits, limit)
        if curve.floor:
            _stroke(painter, frame, curve, lane, np.array([[scene.timeline.first], [curve.floor]]), limit)
        painter.restore()
        painter.setPen(colour(colours.line))
        painter.drawLine(QLineF(0, top + frame.row_height - 1, frame.width, top + frame.row_height - 1))
    backdrop.paint_status_date(painter, frame, scene)


def _like(steps: Floats, curve: Curve, other: Checked, index: int) -> Floats:
    """A resource's level in another schedule, in the same manner as these steps of the curve."""
    if not curve.is_work:
        return _as_array(other.levels[index])
    levels = _working_level(other.evaluation, index)
    return levels if steps is curve.levels else _bridged(levels, slots_in_a_day(other.problem.timeline))


def _paint_uses(painter: QPainter, frame: Frame, scene: Scene, curve: Curve, lane: int) -> None:
    """What the level alone does not tell: appointments, a setter's changeovers, loads, and what is too much."""
    index, resource = curve.resource, scene.problem.resources[curve.resource]
    top, ground = frame.y(lane), float(curve.y(frame, lane, 0))
    if resource.appointments:
        for start, stop in scene.use.appointments(index).runs(*frame.slots):
            box = QRectF(frame.x(start), ground - 10, max(frame.x(stop) - frame.x(start), 2), 8)
            glyphs.appointment(painter, box, frame.paint_of(APPOINTMENT))
    for machine, units in scene.problem.changeovers_needing.get(index, ()):
        y = float(curve.y(frame, lane, float(units))) - 2
        setups = reaching_into(scene.use.setups_by(index)[machine], frame.left, frame.right)
        resource_marks.paint_setups(painter, frame, scene, setups, y, ground + 2 - y, named=False)
    if index in scene.facts.shared:
        resource_marks.paint_loads(painter, frame, scene, index, top, frame.row_height, on_curve=True)
    if index in scene.overloads:
        _fill_excess(painter, frame, scene, curve, lane)


def _fill_excess(painter: QPainter, frame: Frame, scene: Scene, curve: Curve, lane: int) -> None:
    """Between the limit and the level, wherever that counts as an overload."""
    starts, stops = scene.use.overloads(curve.resource)
    shown = curve.steps_for(frame, scene)
    times = np.unique(np.r_[shown[0], curve.limits[0], starts, stops])
    times = times[max(0, int(times.searchsorted(frame.left)) - 1) : int(times.searchsorted(frame.right)) + 1]
    levels, limits = (
        steps[1, np.maximum(steps[0].searchsorted(times, "right") - 1, 0)] for steps in (shown, curve.limits)
    )
    counts = starts.searchsorted(times, "right") > stops.searchsorted(times, "right")
    x, upper = _corners(frame, np.array([times, np.where(counts, np.maximum(levels, limits), limits)]))
    _, lower = _corners(frame, np.array([times, limits]))
    outline = _path(np.r_[x, x[::-1]], curve.y(frame, lane, np.r_[upper, lower[::-1]]))
    painter.fillPath(outline, colour(frame.colours.error, 170))


def _corners(frame: Frame, steps: Floats) -> tuple[Floats, Floats]:
    """The steps in view, in pixels across. Where there are many to a pixel, their highest stands for them."""
    first = max(0, int(steps[0].searchsorted(frame.left, "right")) - 1)
    times, values = steps[:, first : max(first + 1, int(steps[0].searchsorted(frame.right)))]
    x = np.clip((times - frame.left) * frame.scale, -2, frame.width + 2)
    if len(x) > frame.width / 3:
        starts = np.flatnonzero(np.diff(x // 3, prepend=-9))
        last = values[np.append(starts[1:], len(x)) - 1]
        peaks = np.maximum.reduceat(values, starts)
        x, values = x[starts], np.where(np.diff(x[starts], append=frame.width) > 6, last, peaks)
    return np.append(x, frame.width + 2).repeat(2)[1:-1], values.repeat(2)


def _path(x: Floats, y: Floats | float) -> QPainterPath:
    path: QPainterPath = arrayToQPath(np.round(x), np.round(y), finiteCheck=False)
    return path


def _stroke(painter: QPainter, frame: Frame, curve: Curve, lane: int, steps: Floats, pen: QPen) -> None:
    x, values = _corners(frame, steps)
    pen.setJoinStyle(Qt.PenJoinStyle.BevelJoin)
    painter.strokePath(_path(x, np.clip(curve.y(frame, lane, values), frame.y(lane) - 9, frame.y(lane + 1) + 9)), pen)


def _fill_under(painter: QPainter, frame: Frame, curve: Curve, lane: int, steps: Floats, ink: QColor) -> None:
    x, values = _corners(frame, steps)
    faint = QColor(ink)
    faint.setAlpha(70)
    painter.fillPath(_path(np.r_[x[0], x, x[-1]], curve.y(frame, lane, np.r_[0, values, 0])), faint)
