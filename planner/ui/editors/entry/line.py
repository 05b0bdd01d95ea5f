"""The line in which a cell or a field is typed, with its suggestions and its date picker."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QTextCharFormat
from PySide6.QtWidgets import QApplication, QCalendarWidget, QLineEdit, QMenu, QWidget, QWidgetAction

from planner.model.errors import BadValue
from planner.model.time.timeline import DateTimeline, Timeline
from planner.ui import theme
from planner.ui.editors.entry.dates import date_text, read_date
from planner.ui.editors.entry.keys import as_main_key
from planner.ui.editors.entry.suggestions import Suggestions

WHOLE = r"(.*)$"
WORD = r"(?<!\w)(?<!\d )([^\W\d]\w*)$"  # Not the unit of 5d or 3 days.
LIST_ITEM = r"(?:.*(?:[,;]|\sor\s|\s\+\s))?\s*([^][]*)$"


@dataclass(frozen=True)
class Typing:
    """How typing is helped. `part` finds what a choice replaces, in the text before the cursor."""

    choices: Callable[[], Sequence[str]] | None = None
    part: str = WHOLE
    first_day: Callable[[], datetime] | None = None
    """For a date: where its picker opens."""
    check: bool = False
    label_format: str | None = None
    """For a date: the plan's own way to write one."""


def slot_typing(timeline: Timeline) -> Typing:
    """For a slot of the timeline, which has a date picker if it has dates."""
    if isinstance(timeline, DateTimeline):
        return Typing(first_day=lambda: timeline.origin, label_format=timeline.label_format)
    return Typing()


class Entry(QLineEdit):
    picked = Signal()
    """A whole value was chosen from the list or the calendar."""

    def __init__(self, typing: Typing, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setMaxLength(1_000_000)
        self.setTextMargins(2, 0, 0, 0)
        self._typing = typing
        self._suggestions: Suggestions | None = None
        if typing.choices is not None:
            self._suggestions = Suggestions(self, typing.choices, of_words=typing.part == WORD)
            self._suggestions.taken.connect(self._take)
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

    def _take(self, choice: str, clicked: bool = True) -> None:
        text, cursor = self.text(), self.cursorPosition()
        before, after = ("", "") if self._typing.part == WHOLE else (text[: cursor - len(self._part())], text[cursor:])
        self.setText(before + choice + after)
        self.setCursorPosition(len(before + choice))
        self.setModified(True)
        if clicked and self._typing.part == WHOLE:
            self.picked.emit()

    def _show_calendar(self, day: datetime) -> None:
        label_format = self._typing.label_format
        with suppress(BadValue):
            day = datetime.fromisoformat(read_date(self.text(), label_format, day))
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setAccessibleName("Choose a date")
        calendar.setDateEditEnabled(False)  # It would correct typed figures into some other date.
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)

        def take(chosen: QDate) -> None:
            menu.close()
            self._take(date_text(datetime(chosen.year(), chosen.month(), chosen.day()), label_format))

        calendar.clicked.connect(take)
        calendar.activated.connect(take)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        as_main_key(event)
        if event.key() == Qt.Key.Key_Down and event.modifiers() == Qt.KeyboardModifier.AltModifier:
            self.show_choices()
        else:
            super().keyPressEvent(event)


def commit_typing() -> None:
    """Enters what is being typed in a cell or a field, as before saving or scheduling by a shortcut."""
    if (typing := QApplication.focusWidget()) is not None:
        table = typing.parentWidget()
        typing.clearFocus()
        (typing if typing.isVisible() or table is None else table).setFocus()
