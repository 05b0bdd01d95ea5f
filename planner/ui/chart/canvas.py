"""The surfaces that the chart is painted on."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from planner.ui import theme


class Pointer:
    """What a canvas does with the mouse and keys. This one does nothing."""

    def press(self, at: QPointF, event: QMouseEvent) -> None:
        pass

    def move(self, at: QPointF, dragging: bool) -> Qt.CursorShape:
        return Qt.CursorShape.ArrowCursor

    def release(self, at: QPointF) -> None:
        pass

    def key(self, event: QKeyEvent) -> bool:
        return False

    def tip(self, at: QPointF) -> str:
        return ""


class _PixelItem(pg.GraphicsObject):  # type: ignore[misc]
    """Fills its view box, and paints in pixels, so that lines and text stay sharp at any zoom."""

    def __init__(self, paint: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._paint = paint

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1e5, 1e5)

    def paint(self, painter: QPainter, *_: Any) -> None:
        self._paint(painter)


class TimeCanvas(pg.GraphicsView):  # type: ignore[misc]
    """A pyqtgraph view whose x axis is time. Several share one range by linking their `box`."""

    wheeled = Signal(QWheelEvent)
    double_clicked = Signal()
    menu_requested = Signal(QContextMenuEvent)

    def __init__(self, name: str, paint: Callable[[QPainter], None]) -> None:
        super().__init__(background=None)
        self.setAccessibleName(name)
        self.pointer = Pointer()
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.setCentralItem(self.box)
        self._item = _PixelItem(paint)
        self._item.setParentItem(self.box)
        self.setMinimumSize(60, 20)

    def redraw(self) -> None:
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        self.pointer.press(event.position(), event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.viewport().setCursor(self.pointer.move(event.position(), event.buttons() != Qt.MouseButton.NoButton))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.pointer.release(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.wheeled.emit(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(self.pointer.key(event))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), theme.tip(self.pointer.tip(QPointF(event.pos()))), self)
            return True
        return bool(super().viewportEvent(event))


class Margin(QWidget):
    """A plain painted area: the axis, headings or the legend."""

    clicked = Signal(float)
    wheeled = Signal(QWheelEvent)

    def __init__(self, name: str, paint: Callable[[QPainter], None]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._paint = paint

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint(painter)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit(event.position().y())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.wheeled.emit(event)
