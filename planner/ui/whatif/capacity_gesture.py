"""Dragging a resource's capacity line."""

import math
from dataclasses import dataclass
from fractions import Fraction

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from planner.model.expressions import Node
from planner.model.numbers import Number, simplest
from planner.model.problem import Parallel
from planner.model.schedules.comparison import number_text
from planner.ui.chart.browsing import CurveBrowsing
from planner.ui.chart.curves import Curve, value_at
from planner.ui.chart.frame import Preview
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.scene import Scene
from planner.ui.whatif.changes import Changes

_REACH = 5


@dataclass
class _Line:
    """One stretch of a capacity line. Without dates it is the resource's usual capacity."""

    scene: Scene
    lane: int
    curve: Curve
    resource: Parallel
    first: int | None
    last: int | None
    high: Number
    wanted: Number


class CapacityGesture(CurveBrowsing):
    def __init__(self, chart: ChartPanel, changes: Changes) -> None:
        super().__init__(chart, changes.document.select)
        self._changes = changes
        self._line: _Line | None = None

    def _line_at(self, at: QPointF) -> _Line | None:
        frame, curves = self.chart.curve_frame, self.chart.curves
        lane, slot = frame.row(at.y()), int(frame.time(at.x()) // 1)
        if not curves or not 0 <= lane < len(curves):
            return None
        curve = curves[lane]
        resource = curves.scene.problem.resources[curve.resource]
        if (
            not isinstance(resource, Parallel)
            or abs(float(curve.y(frame, lane, value_at(curve.limits, slot))) - at.y()) > _REACH
        ):
            return None
        for row in reversed(resource.capacities):
            if (row.first is None or row.first <= slot) and (row.last is None or slot <= row.last):
                return _Line(curves.scene, lane, curve, resource, row.first, row.last, row.amount, row.amount)
        return _Line(curves.scene, lane, curve, resource, None, None, resource.high, resource.high)

    def press(self, at: QPointF, event: QMouseEvent) -> None:
        self._line = self._line_at(at) if event.button() == Qt.MouseButton.LeftButton else None
        if self._line is None:
            super().press(at, event)

    def move(self, at: QPointF, dragging: bool) -> Qt.CursorShape:
        line, frame = self._line, self.chart.curve_frame
        if not dragging or line is None:
            return Qt.CursorShape.SplitVCursor if not dragging and self._line_at(at) else super().move(at, dragging)
        step = _step(line.resource, line.curve)
        line.wanted = max(
            line.resource.low, simplest(round(line.curve.level_at(frame, line.lane, at.y()) / step) * step)
        )
        start = frame.left if line.first is None else line.first
        stop = frame.right if line.last is None else line.last + 1
        peak = max(
            value_at(line.curve.levels, start),
            *line.curve.levels[1][(line.curve.levels[0] >= start) & (line.curve.levels[0] < stop)],
            -math.inf,
        )
        tip = f"{line.resource.label}: {number_text(line.wanted)} {line.resource.unit}".strip()
        tip += f" (this schedule needs {number_text(peak)})" * bool(peak > line.wanted)
        y = round(float(line.curve.y(frame, line.lane, float(line.wanted))))
        self.chart.marks.preview = Preview(line.lane, start, stop, tip, "capacity", y)
        self.chart.redraw()
        return Qt.CursorShape.SplitVCursor

    def release(self, at: QPointF) -> None:
        super().release(at)
        if (line := self._let_go()) is not None and line.wanted != line.high:
            self._changes.set_capacity(line.scene, line.resource, line.wanted, line.first, line.last)

    def key(self, event: QKeyEvent) -> bool:
        return (event.key() == Qt.Key.Key_Escape and self._let_go() is not None) or super().key(event)

    def _let_go(self) -> _Line | None:
        line, self._line = self._line, None
        if line is not None:
            self.chart.marks.preview = None
            self.chart.redraw()
        return line


def _step(resource: Parallel, curve: Curve) -> Fraction:
    """As fine as the amounts are, but no finer than a hand can drag."""
    amounts = (amount for assignment in resource.assignments for amount in assignment.amounts)
    parts = math.lcm(*(amount.denominator for amount in amounts if not isinstance(amount, Node)))
    return max(Fraction(1, parts), Fraction(10) ** math.floor(math.log10((curve.high - curve.low) / 5)))
