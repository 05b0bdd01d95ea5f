"""The shapes of the chart. The legend draws the same ones."""

from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from planner.ui.chart.frame import colour
from planner.ui.icons import draw_icon
from planner.ui.theme import Colours

LEAST_LABEL = 30
_RADIUS = 3.0
_NO_PEN = Qt.PenStyle.NoPen


def bar(painter: QPainter, box: QRectF, fill: QColor) -> None:
    if box.width() < 2 * _RADIUS:
        painter.fillRect(box, fill)
        return
    painter.setPen(_NO_PEN)
    painter.setBrush(fill)
    painter.drawRoundedRect(box, _RADIUS, _RADIUS)


def pause(painter: QPainter, box: QRectF, fill: QColor) -> None:
    faint = QColor(fill)
    faint.setAlpha(60)
    painter.fillRect(box, faint)
    painter.fillRect(QRectF(box.left(), box.center().y() - 1, box.width(), 2), fill)


def milestone(painter: QPainter, box: QRectF, fill: QColor) -> None:
    """Centred on the box's left edge."""
    x, y, half = box.left(), box.center().y(), box.height() * 0.45
    painter.setPen(_NO_PEN)
    painter.setBrush(fill)
    painter.drawPolygon([QPointF(x - half, y), QPointF(x, y - half), QPointF(x + half, y), QPointF(x, y + half)])


def summary(painter: QPainter, box: QRectF, fill: QColor) -> None:
    left, right, top = box.left(), box.right(), box.top() + box.height() * 0.2
    under, tip, inset = top + box.height() * 0.28, box.bottom() - 1, min(5.0, box.width() / 2)
    corners = [(left, top), (right, top), (right, tip), (right - inset, under), (left + inset, under), (left, tip)]
    painter.setPen(_NO_PEN)
    painter.setBrush(fill)
    painter.drawPolygon([QPointF(x, y) for x, y in corners])


def changeover(painter: QPainter, box: QRectF, colours: Colours) -> None:
    inner = box.adjusted(0, 2, 0, -2)
    painter.fillRect(inner, colour(colours.muted, 50))
    painter.fillRect(inner, QBrush(colour(colours.muted), Qt.BrushStyle.BDiagPattern))


def outline(painter: QPainter, box: QRectF, line: QColor, width: float = 1, dashed: bool = False) -> None:
    painter.setPen(QPen(line, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(box, _RADIUS, _RADIUS)


def due(painter: QPainter, box: QRectF, fill: QColor) -> None:
    """A triangle that points down at the box's left edge."""
    x, top = box.left(), box.top() - 4
    painter.setPen(_NO_PEN)
    painter.setBrush(fill)
    painter.drawPolygon([QPointF(x - 4.5, top), QPointF(x + 4.5, top), QPointF(x, top + 7)])


def deadline(painter: QPainter, box: QRectF, line: QColor) -> None:
    x, top, bottom = box.left(), box.top() - 2, box.bottom() + 2
    painter.setPen(QPen(line, 1.6))
    painter.drawLines([QLineF(x, top, x, bottom), QLineF(x - 4, top, x, top), QLineF(x - 4, bottom, x, bottom)])


def lateness(painter: QPainter, box: QRectF, colours: Colours) -> None:
    painter.fillRect(QRectF(box.left(), box.bottom() + 0.5, box.width(), 3), colour(colours.error))


def progress(painter: QPainter, box: QRectF, colours: Colours) -> None:
    painter.fillRect(QRectF(box.left(), box.bottom() - 4, box.width(), 4), colour(colours.text, 200))


def reference(painter: QPainter, box: QRectF, colours: Colours) -> None:
    painter.fillRect(QRectF(box.left(), box.bottom() + 1, max(box.width(), 3), 4), colour(colours.muted, 190))


def trace(painter: QPainter, box: QRectF, colours: Colours) -> None:
    """A dotted line just above the box, where a bar used to be."""
    y = box.top() - 2.5
    painter.setPen(QPen(colour(colours.muted), 2, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(box.left(), y, box.right(), y))


def pin(painter: QPainter, box: QRectF, colours: Colours) -> None:
    """Just before the box."""
    size = round(box.height())
    draw_icon(
        painter,
        QRect(round(box.left()) - size - 1, round(box.top()), size, size),
        "push-pin-fill",
        colour(colours.text),
    )


def ink_on(fill: QColor) -> QColor:
    return colour("#10151c" if 0.3 * fill.red() + 0.59 * fill.green() + 0.11 * fill.blue() > 135 else "#ffffff")


def downtime(painter: QPainter, box: QRectF, colours: Colours) -> None:
    painter.fillRect(box, QBrush(colour(colours.muted, 150), Qt.BrushStyle.DiagCrossPattern))


def split(painter: QPainter, box: QRectF, line: QColor) -> None:
    """The dotted line that joins two pieces."""
    y = box.center().y()
    painter.setPen(QPen(line, 2, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(box.left(), y, box.right(), y))


def appointment(painter: QPainter, box: QRectF, fill: QColor) -> None:
    """Taller than a bar, with square corners, and never too thin to be seen."""
    painter.fillRect(QRectF(box.left(), box.top() - 2, max(box.width(), 3), box.height() + 4), fill)


def load(painter: QPainter, box: QRectF, colours: Colours) -> None:
    painter.setPen(QPen(colour(colours.text, 170), 1))
    painter.setBrush(colour(colours.text, 22))
    painter.drawRoundedRect(box, _RADIUS, _RADIUS)


def overload(painter: QPainter, box: QRectF, colours: Colours) -> None:
    painter.fillRect(box, colour(colours.error, 50))
    painter.fillRect(QRectF(box.left(), box.top(), box.width(), 2), colour(colours.error))


def dear_time(painter: QPainter, box: QRectF, colours: Colours) -> None:
    painter.fillRect(box, colour(colours.changed, 170))


def label(
    painter: QPainter, room: QRectF, text: str, ink: QColor, place: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignVCenter
) -> None:
    """As much of the text as fits, unless that is too little to read."""
    if room.width() >= LEAST_LABEL:
        painter.setPen(ink)
        shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(room.width()))
        painter.drawText(room, place | Qt.TextFlag.TextSingleLine, shown)
