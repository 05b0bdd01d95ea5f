"""The bubble that says why an entry was refused."""

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, QTimer
from PySide6.QtWidgets import QTableView, QWidget

from planner.ui import theme
from planner.ui.labels import Label

_USUAL_WIDTH = 340
_GAP = 3
_MOVES = (QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show)


class Callout(Label):
    """It stands by a table's current cell, but belongs to the window, so that no narrow table clips it."""

    def __init__(self, table: QTableView) -> None:
        super().__init__()
        self._table = table
        self._watched: list[QWidget] = []
        self.setParent(table)
        self.setWordWrap(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        # The layouts around the table have not all moved yet when the first of them says so.
        self._settling = QTimer(self, singleShot=True, interval=0)
        self._settling.timeout.connect(self._place)
        table.destroyed.connect(self.deleteLater)

    def say(self, text: str) -> None:
        """No text hides it."""
        if not text and not self.text():
            return
        self.setText(text)
        for widget in self._watched:
            widget.removeEventFilter(self)
        self._watched = []
        if not text:
            self.setParent(self._table)
            self.hide()
            return
        self.setParent(self._table.window())
        holder: QWidget | None = self._table
        while holder is not None:
            holder.installEventFilter(self)
            self._watched.append(holder)
            holder = holder.parentWidget()
        colours = theme.colours()
        style = f"background: {colours.error_fill}; color: {colours.text}; border: 1px solid {colours.error};"
        self.setStyleSheet(style + "border-radius: 4px; padding: 4px 6px;")
        self.ensurePolished()
        self._place()

    def _place(self) -> None:
        """Below the cell, or else above it; wider than usual only if it would be too tall."""
        table, viewport = self._table, self._table.viewport()
        seen = viewport.visibleRegion().boundingRect()
        if not self.text() or not table.isVisible() or seen.isEmpty():
            self.hide()
            return
        window = table.window()
        room = window.rect().adjusted(_GAP, _GAP, -_GAP, -_GAP)
        width = min(self.fontMetrics().horizontalAdvance(self.text()) + 28, _USUAL_WIDTH, room.width())
        if self.heightForWidth(width) > room.height() // 2:
            width = room.width()
        cell = table.visualRect(table.currentIndex())
        cell.moveTo(_within(cell, seen))
        cell.moveTo(viewport.mapTo(window, cell.topLeft()))
        box = QRect(cell.left(), cell.bottom() + _GAP, width, self.heightForWidth(width))
        if box.bottom() > room.bottom():
            box.moveBottom(cell.top() - _GAP)
        box.moveTo(_within(box, room))
        self.setGeometry(box)
        self.show()
        self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide:
            self.hide()
        elif event.type() in _MOVES:
            self._settling.start()
        return False


def _within(box: QRect, room: QRect) -> QPoint:
    """The nearest place for the box's top left corner at which it lies in the room."""
    left = min(box.left(), room.right() + 1 - box.width())
    top = min(box.top(), room.bottom() + 1 - box.height())
    return QPoint(max(left, room.left()), max(top, room.top()))
