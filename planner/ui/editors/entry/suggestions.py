"""A list of suggestions under the cursor. Nothing in it is taken unless it is picked."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QWidget

from planner.ui import theme

_STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_PageDown: 10, Qt.Key.Key_PageUp: -10}
_ACCEPTING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
_CLOSING = (QEvent.Type.FocusOut, QEvent.Type.Hide, QEvent.Type.Move, QEvent.Type.MouseButtonPress)
_MOST_LISTED, _MOST_SHOWN, _WIDEST = 500, 12, 420


class Suggestions(QListWidget):
    """Unlike QCompleter's list it grabs nothing, so Enter, Tab and a click elsewhere act at the first try.

    With `of_words`, a key that takes a suggestion does no more than that, and Tab takes the first.
    """

    taken = Signal(str, bool)
    """The text, and whether it was clicked."""

    def __init__(self, owner: QWidget, choices: Callable[[], Sequence[str]], of_words: bool) -> None:
        super().__init__(owner)
        self._owner, self._choices, self._of_words = owner, choices, of_words
        self._known: Sequence[str] = ()
        self.setWindowFlags(Qt.WindowType.ToolTip)
        self.setAccessibleName("Suggestions")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(lambda item: self._take(item.text(), clicked=True))

    def offer(self, start: str | None, below: QRect) -> None:
        """Lists what fits `start`. None hides the list."""
        found: list[str] = []
        if start is not None:
            self._known = self._known if self.isVisible() else self._choices()
            wanted = start.casefold()
            found = [each for each in self._known if each.casefold().startswith(wanted)]
            if wanted and not self._of_words:
                found += [each for each in self._known if each.casefold().find(wanted) > 0]
        if found in ([], [start]):
            self.hide()
            return
        self.clear()
        self.addItems(found[:_MOST_LISTED])
        if not self.isVisible():
            border = f"border: 1px solid {theme.colours().muted};"
            self.setStyleSheet(f"QListWidget {{ {border} }} QListWidget::item {{ padding: 3px; }}")
        self.ensurePolished()
        frame = 2 * self.frameWidth()
        box = QRect(self._owner.mapToGlobal(below.bottomLeft()), below.size())
        box.setWidth(max(below.width(), min(_WIDEST, self.fontMetrics().horizontalAdvance(max(found, key=len)) + 40)))
        box.setHeight(self.sizeHintForRow(0) * min(len(found), _MOST_SHOWN) + frame)
        screen = self._owner.screen().availableGeometry()
        if box.bottom() > screen.bottom():
            box.moveBottom(box.top() - below.height())
        box.moveRight(min(box.right(), screen.right()))
        self.setGeometry(box)
        self.show()
        self._owner.installEventFilter(self)  # Again each time, to come before a table's own filter.

    def _take(self, text: str, clicked: bool = False) -> None:
        self.hide()
        self.taken.emit(text, clicked)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _CLOSING and watched is self._owner:
            self.hide()
        elif isinstance(event, QKeyEvent) and watched is self._owner and self.isVisible():
            if event.type() == QEvent.Type.KeyPress:
                return self._handles(Qt.Key(event.key()))
            if event.type() == QEvent.Type.ShortcutOverride and event.key() == Qt.Key.Key_Escape:
                event.accept()
                return True
        return super().eventFilter(watched, event)

    def _handles(self, key: Qt.Key) -> bool:
        if key in _STEPS:
            self.setCurrentRow(min(max(self.currentRow() + _STEPS[key], 0), self.count() - 1))
            return True
        row = max(self.currentRow(), 0) if self._of_words and key == Qt.Key.Key_Tab else self.currentRow()
        if key in _ACCEPTING and row >= 0:
            self._take(self.item(row).text())
            return self._of_words
        if key in (*_ACCEPTING, Qt.Key.Key_Escape):
            self.hide()
        return key == Qt.Key.Key_Escape
