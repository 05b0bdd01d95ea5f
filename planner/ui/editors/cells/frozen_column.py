"""Keeps the first columns of a table in view while the others are scrolled past them."""

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from planner.ui import theme
from planner.ui.editors.cells.painting import PADDING
from planner.ui.editors.cells.view import CellView


class FrozenColumn(QWidget):
    """A picture of the columns up to `column`, laid over the table's left edge. A click scrolls back."""

    def __init__(self, view: CellView, column: int) -> None:
        super().__init__(view)
        self._view, self._column = view, column
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.hide()
        view.horizontalScrollBar().valueChanged.connect(self._place)
        view.horizontalHeader().sectionResized.connect(self._place)
        view.viewport().installEventFilter(self)

    @property
    def covered(self) -> int:
        """The pixels that it hides at the left."""
        return 0 if self.isHidden() else self.width()

    def _columns(self) -> list[tuple[int, int, int]]:
        widths = [self._view.columnWidth(column) for column in range(self._column + 1)]
        return [(column, sum(widths[:column]), width) for column, width in enumerate(widths)]

    def _place(self) -> None:
        view, room = self._view, self._view.viewport().geometry()
        width = sum(width for _, _, width in self._columns())
        self.setGeometry(room.left(), 0, width, room.bottom() + 1)
        self.setVisible(view.horizontalScrollBar().value() > 0 and room.width() >= width + 150)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        elif event.type() == QEvent.Type.Paint and not self.isHidden():
            self.update()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        view, colours, top = self._view, theme.colours(), self._view.viewport().y()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.base))
            painter.save()
            painter.translate(0, top)
            view.paint_columns(painter, view.viewport().rect(), self._columns())
            painter.restore()
            painter.fillRect(0, 0, self.width(), top, QColor(colours.window))
            painter.fillRect(0, top - 1, self.width(), 1, QColor(colours.line))
            painter.fillRect(self.width() - 1, 0, 1, self.height(), QColor(colours.handle))
            painter.setPen(QColor(colours.muted))
            for column, x, width in self._columns():
                title = str(view.cells.headerData(column, Qt.Orientation.Horizontal))
                painter.drawText(QRect(x + PADDING, 0, width, top), Qt.AlignmentFlag.AlignVCenter, title)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        view = self._view
        if (row := view.rowAt(int(event.position().y()) - view.viewport().y())) >= 0:
            view.go_to(row, self._column)
        view.horizontalScrollBar().setValue(0)
