"""Paints what a shop's chart adds to its bars: set-ups, order numbers, the selected route and the frozen period."""

from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPen

from planner.model.problem.operations import Operation
from planner.model.shop.periods import frozen_period
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.rows import Rows
from planner.ui.chart.scene import Bar, Scene

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine


def selected_orders(scene: Scene, marks: Marks) -> set[str]:
    bars = (scene.named(name) for name in marks.selected) if scene.facts.orders.bars else ()
    operations = (scene.problem.activities[bar].operation for bar in bars if bar is not None)
    return {operation.order.name for operation in operations if operation}


def paint_setup(painter: QPainter, frame: Frame, scene: Scene, bar: Bar, box: QRectF, ink: QColor) -> None:
    """Hatches the first part of an operation, in which its machine is being set up."""
    worker = bar.mode[-1]
    operation, domain = scene.problem.activities[worker].operation, scene.problem.domains[worker]
    if operation is None or operation.setup * frame.scale < 2 or scene.facts.orders.is_setting(bar.index):
        return
    faint = QColor(ink)
    faint.setAlpha(150)
    for start, stop in domain.runs(bar.begin, min(bar.end, domain.end_after(bar.begin, operation.setup) or bar.end)):
        part = QRectF(frame.x(start), box.top(), frame.x(stop) - frame.x(start), box.height())
        painter.fillRect(part, QBrush(faint, Qt.BrushStyle.BDiagPattern))


def paint_label(painter: QPainter, room: QRectF, scene: Scene, operation: Operation, ink: QColor) -> None:
    """The longest label that fits whole, upright if need be. A tall bar has larger type, and the product below."""
    usual, font = painter.font(), QFont(painter.font())
    line = painter.fontMetrics().height()
    if room.height() >= 2 * line:
        font.setPointSizeF(usual.pointSizeF() * 1.2)
        font.setWeight(QFont.Weight.DemiBold)
    labels, measure = scene.facts.orders.labels(operation), QFontMetrics(font).horizontalAdvance
    painter.save()
    painter.setPen(ink)
    if measure(labels[-2]) + 4 <= room.height():
        labels.pop()  # The whole number upright says more than its last digits.
    if text := next((each for each in labels if measure(each) + 4 <= room.width()), ""):
        below = f"{operation.order.quantity:,} {operation.order.product}"
        if room.height() >= 2.3 * line and painter.fontMetrics().horizontalAdvance(below) + 4 <= room.width():
            painter.drawText(room.translated(0, 0.6 * line), _CENTRED, below)
            room = room.translated(0, -0.5 * line)
        painter.setFont(font)
        painter.drawText(room, _CENTRED, text)
    elif room.width() >= painter.fontMetrics().capHeight() + 2:
        measure = painter.fontMetrics().horizontalAdvance
        text = next((each for each in labels[1:] if measure(each) + 4 <= room.height()), "")
        painter.translate(room.center())
        painter.rotate(-90)
        painter.drawText(QRectF(-room.height() / 2, -line / 2, room.height(), line), _CENTRED, text)
    painter.restore()


def paint_route(painter: QPainter, frame: Frame, rows: Rows, order: str) -> None:
    """A curve from each of the order's operations to the next."""
    scene = rows.scene
    stops = [(scene.bar(bar), row) for bar in scene.facts.orders.bars[order] for row in rows.rows_of(bar)[:1]]
    painter.setPen(QPen(colour(frame.colours.text, 200), 1.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for (earlier, from_row), (later, to_row) in pairwise(stops):
        start = QPointF(frame.x(earlier.end), frame.y(from_row + 0.5))
        stop = QPointF(frame.x(later.begin), frame.y(to_row + 0.5))
        bend = QPointF(max(10, (stop.x() - start.x()) / 2), 0)
        path = QPainterPath(start)
        path.cubicTo(start + bend, stop - bend, stop)
        painter.drawPath(path)


def paint_frozen_period(painter: QPainter, frame: Frame, scene: Scene) -> None:
    if period := frozen_period(scene.plan, scene.problem):
        left, right = map(frame.x, period)
        painter.fillRect(QRectF(left, 0, right - left, frame.height), colour(frame.colours.accent, 28))
        painter.fillRect(QRectF(right - 1, 0, 1.5, frame.height), colour(frame.colours.accent))
