"""Dragging a resource's capacity line."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from planner.model.expressions import Node
from planner.model.numbers import Number, simplest
from planner.model.problem import Override, Parallel, Problem
from planner.model.schedules.comparison import number_text
from planner.model.time.slots import SlotSet
from planner.model.time.steps import periods_of
from planner.ui.chart.browsing import CurveBrowsing
from planner.ui.chart.curves import Curve, value_at
from planner.ui.chart.frame import Preview
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.scene import Scene
from planner.ui.whatif.changes import Changes

_REACH = 5


@dataclass
class _Line:
    """One stretch of a capacity line. It comes from a `row` of dates or of a shift, or else is the usual capacity."""

    scene: Scene
    lane: int
    curve: Curve
    resource: Parallel
    row: Override | None
    high: Number
    wanted: Number

    @cached_property
    def slots(self) -> SlotSet:
        """Those in which this line is the limit, as no later row wins there."""
        problem, rows = self.scene.problem, self.resource.capacities
        slots = problem.timeline.slots if self.row is None else _slots_of(problem, self.row)
        for later in rows if self.row is None else rows[rows.index(self.row) + 1 :]:
            slots -= _slots_of(problem, later)
        return slots

    @cached_property
    def peak(self) -> Number:
        """The highest level that the schedule has under this line."""
        levels, slots = self.scene.evaluation.level(self.curve.resource), self.slots
        periods = periods_of(levels, slots.first, slots.last + 1)
        return max((level for start, stop, level in periods if slots.count(start, stop)), default=0)


def _slots_of(problem: Problem, row: Override) -> SlotSet:
    return problem.open_slots(row.calendar).clip(row.first, row.last)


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
        curve, timeline = curves[lane], curves.scene.timeline
        resource = curves.scene.problem.resources[curve.resource]
        if (
            not isinstance(resource, Parallel)
            or abs(float(curve.y(frame, lane, value_at(curve.limits, slot))) - at.y()) > _REACH
        ):
            return None
        for row in reversed(resource.capacities):
            if min(max(slot, timeline.first), timeline.last) in _slots_of(curves.scene.problem, row):
                return _Line(curves.scene, lane, curve, resource, row, row.amount, row.amount)
        return _Line(curves.scene, lane, curve, resource, None, resource.high, resource.high)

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
        shift = f" in {line.row.calendar}" if line.row is not None and line.row.calendar else ""
        tip = f"{line.resource.label}{shift}: {number_text(line.wanted)} {line.resource.unit}".strip()
        tip += f" (this schedule needs {number_text(line.peak)})" * (line.peak > line.wanted)
        y = round(float(line.curve.y(frame, line.lane, float(line.wanted))))
        runs = tuple(line.slots.runs(*frame.slots)) if line.resource.capacities else ()
        start, stop = (runs[0][0], runs[-1][1]) if runs else frame.slots
        self.chart.marks.preview = Preview(line.lane, start, stop, tip, "capacity", y, pieces=runs)
        self.chart.redraw()
        return Qt.CursorShape.SplitVCursor

    def release(self, at: QPointF) -> None:
        super().release(at)
        if (line := self._let_go()) is None or line.wanted == line.high:
            return
        if line.row is None:
            self._changes.set_capacity(line.scene, line.resource, line.wanted, None, None)
        elif line.row.calendar is None:
            self._changes.set_capacity(line.scene, line.resource, line.wanted, line.row.first, line.row.last)
        else:
            self._changes.set_shift_capacity(line.resource, line.row.calendar, line.wanted)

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
