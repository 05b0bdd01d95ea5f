"""The labels at the left of rows and curves, where there is no table."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QPainter

from planner.model.edits.resources.kinds import AMPLE
from planner.model.problem import Parallel, Resource
from planner.model.schedules.comparison import number_text
from planner.ui.chart import glyphs
from planner.ui.chart.curves import Curves
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.rows import ActivityRows, Rows

_MARGIN = 8
_INDENT = 14
_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
_RIGHT = _LEFT | Qt.AlignmentFlag.AlignRight


def _text(painter: QPainter, box: QRectF, text: str, ink: str, flags: int = _LEFT, bold: bool = False) -> None:
    font, heavy = QFont(painter.font()), QFont(painter.font())
    heavy.setWeight(QFont.Weight.DemiBold)
    painter.setFont(heavy if bold else font)
    painter.setPen(colour(ink))
    painter.drawText(box, flags, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width())))
    painter.setFont(font)


def paint_column_titles(painter: QPainter, frame: Frame, rows: Rows) -> None:
    colours = frame.colours
    painter.fillRect(QRectF(0, 0, frame.width, frame.height), colour(colours.window))
    title = "Activity" if isinstance(rows, ActivityRows) else "Resource"
    _text(painter, QRectF(_MARGIN, 0, frame.width - _MARGIN, frame.height), title, colours.muted)
    painter.setPen(colour(colours.line))
    painter.drawLine(QLineF(0, frame.height - 1, frame.width, frame.height - 1))


def paint_row_headings(painter: QPainter, frame: Frame, rows: Rows, marks: Marks) -> None:
    colours, scene = frame.colours, rows.scene
    painter.fillRect(QRectF(0, 0, frame.width, frame.height), colour(colours.base))
    for row in frame.rows(len(rows)):
        box, (label, depth) = QRectF(0, frame.y(row), frame.width, frame.row_height), rows.heading(row)
        resource = rows.resource_at(row)
        if resource is not None and scene.problem.resources[resource].name == marks.resource:
            painter.fillRect(box, colour(colours.selection))
        if rows.is_group(row):
            painter.fillRect(box, colour(colours.window))
        bars = [] if resource is not None else [scene.bar(index) for index in rows.bars_in(row, 0, 0)]
        is_summary = rows.is_group(row) or any(bar.shape == "summary" for bar in bars)
        ink = colours.text
        if resource is not None and depth:
            ink = colours.muted
        elif resource in scene.overloads:
            ink = colours.error
        _text(
            painter,
            box.adjusted(_MARGIN + depth * _INDENT, 0, -4, 0),
            label,
            ink,
            bold=is_summary,
        )
        if resource is None or resource != rows.resource_at(row + 1):
            painter.setPen(colour(colours.line))
            painter.drawLine(QLineF(0, box.bottom() - 1, frame.width, box.bottom() - 1))


def paint_curve_headings(painter: QPainter, frame: Frame, curves: Curves, marks: Marks) -> None:
    colours, scene, line = frame.colours, curves.scene, painter.fontMetrics().height()
    painter.fillRect(QRectF(0, 0, frame.width, frame.height), colour(colours.base))
    for lane in frame.rows(len(curves)):
        curve, top = curves[lane], frame.y(lane)
        resource = scene.problem.resources[curve.resource]
        if resource.name == marks.resource:
            painter.fillRect(QRectF(0, top, frame.width, frame.row_height), colour(colours.selection))
        scale = [(float(curve.y(frame, lane, level)), number_text(level)) for level in (curve.high, curve.low)]
        room = frame.width - max(painter.fontMetrics().horizontalAdvance(text) for _, text in scale) - 5 * _MARGIN
        for y, text in scale:
            y = min(max(y - line / 2, top), top + frame.row_height - line)
            _text(painter, QRectF(0, y, frame.width - 5, line), text, colours.muted, _RIGHT)
        middle = top + frame.row_height / 2
        glyphs.bar(
            painter,
            QRectF(_MARGIN, middle - line / 2 - 5, 10, 10),
            frame.paint_of(scene.resource_swatch(curve.resource)),
        )
        ink = colours.error if curve.resource in scene.overloads else colours.text
        _text(painter, QRectF(3 * _MARGIN, middle - line, room, line), resource.label, ink, bold=True)
        _text(painter, QRectF(3 * _MARGIN, middle, room, line), _limits_text(resource), colours.muted)
        painter.setPen(colour(colours.line))
        painter.drawLine(QLineF(0, top + frame.row_height - 1, frame.width, top + frame.row_height - 1))


def _limits_text(resource: Resource) -> str:
    parts = ["One at a time"]
    if isinstance(resource, Parallel):
        most = "or more" if resource.high == AMPLE else f"to {number_text(resource.high)}"
        parts = [f"{number_text(resource.low)} {most} {resource.unit}".strip()]
        if resource.kind == "person" and not resource.low:
            parts = ["Full time" if resource.high == 1 else f"{number_text(100 * resource.high)}% of full time"]
        parts += dict.fromkeys("by date" if row.calendar is None else "by shift" for row in resource.capacities)
        if resource.sharing is not None:
            parts.append("in batches" if resource.sharing == "batch" else "one group at a time")
    if not resource.limited:
        return f"Not limited. {', '.join(parts)}"
    return ", ".join(parts)
