"""The line in which a cell or a field is typed, with its suggestions and its date picker."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QDate, QRect, QStringListModel, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QTextCharFormat
from PySide6.QtWidgets import (
    QApplication,
    QCalendarWidget,
    QCompleter,
    QLineEdit,
    QMenu,
    QWidget,
    QWidgetAction,
)

from planner.model.errors import BadValue
from planner.ui import theme
from planner.ui.editors.dates import date_text, read_date

WHOLE = r"(.*)$"
WORD = r"([^\W\d]\w*)$"
LIST_ITEM = r"(?:.*(?:[,;]|\sor\s|\s\+\s))?\s*([^][]*)$"
_ACCEPTING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)


@dataclass(frozen=True)
class Typing:
    """How typing is helped. `part` finds what a choice replaces, in the text before the cursor."""

    choices: Callable[[], Sequence[str]] | None = None
    part: str = WHOLE
    first_day: Callable[[], datetime] | None = None
    """For a date: where its picker opens."""
    check: bool = False


class Suggestions(QCompleter):
    """A list under the cursor. Nothing in it is taken unless it is picked."""

    def __init__(self, widget: QWidget, choices: Callable[[], Sequence[str]]) -> None:
        super().__init__(widget)
        self._choices = choices
        self._list = QStringListModel(self)
        self.setModel(self._list)
        self.setWidget(widget)
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setMaxVisibleItems(12)

    @property
    def showing(self) -> bool:
        return (popup := self.popup()) is not None and popup.isVisible()

    def offer(self, start: str | None, below: QRect) -> None:
        """None hides the list."""
        popup = self.popup()
        assert popup is not None
        if start is not None:
            if not popup.isVisible():
                self._list.setStringList(list(self._choices()))
            self.setCompletionPrefix(start)
        if (
            start is None
            or not self.completionCount()
            or (self.completionCount() == 1 and self.currentCompletion() == start)
        ):
            popup.hide()
            return
        below.setWidth(max(below.width(), min(420, popup.sizeHintForColumn(0) + 32)))
        self.complete(below)

    def close_on(self, event: QKeyEvent) -> str | None:
        """If the key closes the list, what was picked in it: an empty text for nothing."""
        popup = self.popup()
        if popup is None or not popup.isVisible() or event.key() not in _ACCEPTING:
            return None
        picked = popup.currentIndex().data() if popup.currentIndex().isValid() else ""
        popup.hide()
        return str(picked)


class Entry(QLineEdit):
    picked = Signal()
    """A whole value was chosen from the list or the calendar."""

    def __init__(self, typing: Typing, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setMaxLength(1_000_000)
        self._typing = typing
        self._suggestions: Suggestions | None = None
        if typing.choices is not None:
            self._suggestions = Suggestions(self, typing.choices)
            if typing.part == WHOLE:
                self._suggestions.setFilterMode(Qt.MatchFlag.MatchContains)
            self._suggestions.activated.connect(self._take_click)
            self.textEdited.connect(self._suggest)
        self._opener: QAction | None = None
        self.adopt(typing)

    def adopt(self, typing: Typing) -> None:
        """A field outlives plans, and only some of them have dates to pick."""
        self._typing = typing
        wanted = bool(typing.first_day or (typing.choices and typing.part != WORD))
        if wanted and self._opener is None:
            icon = theme.icon("calendar-blank" if typing.first_day else "caret-down")
            self._opener = self.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
            self._opener.setText("Choose a date" if typing.first_day else "Show the choices")
            self._opener.triggered.connect(self.show_choices)
        if self._opener is not None and self._opener.isVisible() != wanted:
            self._opener.setVisible(wanted)

    def _part(self) -> str:
        match = re.search(self._typing.part, self.text()[: self.cursorPosition()])
        return match[1] if match else ""

    def _suggest(self) -> None:
        assert self._suggestions is not None
        self._suggestions.offer(self._part() or None, self.rect())

    def show_choices(self) -> None:
        if self._typing.first_day is not None:
            self._show_calendar(self._typing.first_day())
        elif self._suggestions is not None:
            self._suggestions.offer("", self.rect())

    def _take(self, choice: str) -> None:
        text, cursor = self.text(), self.cursorPosition()
        before, after = (
            ("", "") if self._typing.part == WHOLE else (text[: cursor - len(self._part())], text[cursor:])
        )
        self.setText(before + choice + after)
        self.setCursorPosition(len(before + choice))
        self.setModified(True)

    def _take_click(self, choice: str) -> None:
        self._take(choice)
        if self._typing.part == WHOLE:
            self.picked.emit()

    def _show_calendar(self, day: datetime) -> None:
        with suppress(BadValue):
            day = datetime.fromisoformat(read_date(self.text()))
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setAccessibleName("Choose a date")
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)

        def take(chosen: QDate) -> None:
            menu.close()
            self._take_click(date_text(datetime(chosen.year(), chosen.month(), chosen.day())))

        calendar.clicked.connect(take)
        calendar.activated.connect(take)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._suggestions and (choice := self._suggestions.close_on(event)) is not None:
            if choice:
                self._take(choice)
            if not choice or self._typing.part != WORD:
                # The list passes keys on directly, so a table would not see this one.
                QApplication.sendEvent(self, QKeyEvent(event.type(), event.key(), event.modifiers()))
            event.accept()
        elif event.key() == Qt.Key.Key_Down and event.modifiers() == Qt.KeyboardModifier.AltModifier:
            self.show_choices()
        else:
            super().keyPressEvent(event)


def commit_typing() -> None:
    """Enters what is being typed in a cell or a field, as before saving or scheduling by a shortcut."""
    if (typing := QApplication.focusWidget()) is not None:
        table = typing.parentWidget()
        typing.clearFocus()
        (typing if typing.isVisible() or table is None else table).setFocus()
