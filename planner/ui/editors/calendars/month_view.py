"""A month of a calendar, in which days are clicked open or closed."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date

from PySide6.QtCore import QDate, QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QTableView, QToolButton, QWidget

from planner.model.edits.reading.open_time import last_usable
from planner.model.edits.time.working_time import is_open, lineage, toggle_day, week_of
from planner.model.errors import BadValue
from planner.model.time.calendars import WEEKDAYS, public_holidays
from planner.model.time.timeline import DateTimeline
from planner.ui import theme
from planner.ui.editors.workspace import Live, Workspace

_TOGGLING = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)


class MonthView(QCalendarWidget):
    refused = Signal(str)

    def __init__(self, workspace: Workspace, position: Callable[[], int | None]) -> None:
        super().__init__()
        self._workspace, self._position = workspace, position
        self._origin: date | None = None
        self.setAccessibleName("Month")
        self.setDateEditEnabled(False)
        self.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self.setWeekdayTextFormat(weekend, QTextCharFormat())
        for name, icon in (("prevmonth", "caret-left"), ("nextmonth", "caret-right")):
            if (button := self.findChild(QToolButton, f"qt_calendar_{name}")) is not None:
                button.setIcon(theme.icon(icon))
                button.setAccessibleName("Previous month" if name == "prevmonth" else "Next month")
        if (bar := self.findChild(QWidget, "qt_calendar_navigationbar")) is not None:
            bar.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        days = self.findChild(QTableView)
        assert days is not None
        self.days = days
        days.setAccessibleName("Days. Space opens or closes one.")
        days.installEventFilter(self)
        self.clicked.connect(self._toggle)
        self.live = Live(self, workspace, self._refresh)

    def _refresh(self) -> None:
        timeline = self._workspace.sheet.timeline
        if isinstance(timeline, DateTimeline) and (origin := timeline.origin.date()) != self._origin:
            self._origin = origin
            self.setSelectedDate(QDate(origin.year, origin.month, origin.day))
        self.updateCells()

    def _toggle(self, day: QDate) -> None:
        sheet, position = self._workspace.sheet, self._position()
        if position is None or not isinstance(sheet.timeline, DateTimeline):
            return
        try:
            chosen = date(day.year(), day.month(), day.day())
            was_open = self.state_of(chosen)[0]
            project = toggle_day(sheet.project, sheet.timeline, position, chosen)
            self._workspace.document.apply("Close day" if was_open else "Open day", project)
            self.refused.emit("")
        except (BadValue, OverflowError) as error:
            self.refused.emit(str(error))

    def state_of(self, day: date) -> tuple[bool | None, str]:
        """Whether the day is open, or None outside the plan; and what sets it apart from the usual week."""
        sheet, position = self._workspace.sheet, self._position()
        timeline, calendars = sheet.timeline, sheet.project.calendars
        if position is None or position >= len(calendars) or not isinstance(timeline, DateTimeline):
            return None, ""
        if not timeline.origin.date() <= day <= timeline.moment(last_usable(timeline)).date():
            return None, ""
        calendar = calendars[position]
        opened = is_open(sheet.open_time, calendar.name, timeline, day)
        for place in () if opened else [p for each in lineage(sheet.project, calendar) for p in each.holidays]:
            with suppress(BadValue):
                if holiday := public_holidays(place, day.year, day.year).get(day):
                    return False, holiday
        usual = bool(week_of(sheet.project, calendar).get(WEEKDAYS[day.weekday()]))
        return (opened, "" if opened == usual or timeline.slot_minutes > 1440 else "Open" if opened else "Closed")

    def paintCell(self, painter: QPainter, rect: QRect, day: QDate) -> None:
        colours, (opened, remark) = theme.colours(), self.state_of(date(day.year(), day.month(), day.day()))
        painter.save()
        fill = {True: colours.changed if remark else colours.base, False: colours.line, None: colours.window}[opened]
        painter.fillRect(rect, QColor(colours.window))
        painter.fillRect(rect.adjusted(1, 1, -1, -1), QColor(fill))
        if day == self.selectedDate() and self.days.hasFocus():
            painter.setPen(QPen(QColor(colours.accent), 2))
            painter.drawRect(rect.adjusted(2, 2, -2, -2))
        painter.setOpacity(0.4 if day.month() != self.monthShown() or opened is None else 1)
        painter.setPen(QColor(colours.text if opened or remark else colours.muted))
        room = rect.adjusted(5, 3, -4, -3)
        painter.drawText(room, Qt.AlignmentFlag.AlignTop, str(day.day()))
        if remark and room.height() >= 1.7 * self.fontMetrics().height():
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            painter.setFont(font)
            short = painter.fontMetrics().elidedText(remark, Qt.TextElideMode.ElideRight, room.width())
            painter.drawText(room, Qt.AlignmentFlag.AlignBottom, short)
        painter.restore()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and watched is self.days
            and event.key() in _TOGGLING
        ):
            self._toggle(self.selectedDate())
            return True
        return super().eventFilter(watched, event)
