"""Paints over the chart: a gesture while it is under way, and the stamp on an attempt."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from planner.ui.chart import glyphs
from planner.ui.chart.backdrop import fill_runs
from planner.ui.chart.frame import Frame, Preview, colour
from planner.ui.chart.gantt import bar_box, paint_splits


def paint_preview(painter: QPainter, frame: Frame, preview: Preview) -> None:
    colours = frame.colours
    ink = colours.accent if preview.allowed else colours.error
    shade = QBrush(colour(colours.error, 45))
    fill_runs(painter, frame, preview.off_limits, frame.y(preview.row), frame.row_height, shade)
    box = bar_box(frame, preview.row, preview.begin, preview.end)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if preview.kind == "link":
        start, stop = (
            QPointF(box.left(), box.center().y()),
            QPointF(frame.x(preview.end), frame.y(preview.to_row + 0.5)),
        )
        painter.setPen(QPen(colour(ink), 2))
        painter.setBrush(colour(ink))
        painter.drawLine(start, stop)
        painter.drawEllipse(stop, 3, 3)
        box = bar_box(frame, preview.to_row, preview.end, preview.end)
    elif preview.kind == "capacity":
        y = min(max(preview.to_row, 1), frame.height - 1)
        painter.setPen(QPen(colour(ink), 2))
        for begin, end in preview.pieces or [(preview.begin, preview.end)]:
            painter.drawLine(QLineF(frame.x(begin), y, frame.x(end), y))
        box = QRectF(max(box.left(), 20), y - 2, 4, 4)
    else:
        paint_splits(painter, frame, preview.row, preview.pieces, colour(ink))
        for begin, end in preview.pieces or [(preview.begin, preview.end)]:
            piece = bar_box(frame, preview.row, begin, end)
            piece.setWidth(max(piece.width(), 4))
            glyphs.bar(painter, piece, colour(colours.muted if preview.kind == "downtime" else ink, 110))
            glyphs.outline(painter, piece, colour(ink), 1.5, dashed=not preview.allowed)
    if preview.tip:
        _paint_tip(painter, frame, box, preview.tip)


def _paint_tip(painter: QPainter, frame: Frame, anchor: QRectF, text: str) -> None:
    flags = Qt.TextFlag.TextWordWrap
    box = painter.boundingRect(QRectF(0, 0, min(420, frame.width - 24), 400), flags, text).adjusted(-7, -4, 7, 4)
    above = anchor.top() - box.height() - 8
    box.moveTo(max(2, min(anchor.left(), frame.width - box.width() - 2)), above if above > 0 else anchor.bottom() + 8)
    glyphs.bar(painter, box, colour(frame.colours.text, 235))
    painter.setPen(colour(frame.colours.base))
    painter.drawText(box.adjusted(7, 4, -6, -4), flags, text)


def paint_stamp(painter: QPainter, frame: Frame, text: str) -> None:
    """A frame around the whole chart, with a warning in its corner."""
    error = colour(frame.colours.error)
    painter.setPen(QPen(error, 2, Qt.PenStyle.DashLine))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(1, 1, frame.width - 2, frame.height - 2))
    width = painter.fontMetrics().horizontalAdvance(text) + 16
    box = QRectF(frame.width - width, frame.height - frame.row_height, width, frame.row_height)
    painter.fillRect(box, error)
    painter.setPen(colour(frame.colours.base))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
