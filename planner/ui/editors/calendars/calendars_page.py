"""The Calendars page: working weeks, public holidays and exceptions."""

from collections.abc import Callable, Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from planner.model.edits.reading.records import Path, value_at, with_value
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.deleting import delete
from planner.model.edits.time import working_time
from planner.model.errors import BadValue
from planner.model.project import Calendar, Project
from planner.model.time.calendars import WEEKDAYS
from planner.model.time.timeline import DateTimeline
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.calendars.holiday_fields import holiday_fields
from planner.ui.editors.calendars.month_view import MonthView
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.fields import CHECK, Codec, Field, pick
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.page import Editor, list_and_details, position_in
from planner.ui.editors.forms.sources import Changes, ListAt, Source, below
from planner.ui.editors.forms.table import Table
from planner.ui.editors.workspace import Live

_INHERITED, _CUSTOM = "As its base, or always open", "Other, as below"
_CLICK = "Click a day to open or close it."


def _store_base(sheet: Sheet, calendar: Calendar, text: str) -> Calendar:
    based = replace(calendar, base=fields.CALENDAR.read(sheet, text))
    if (working_time.lineage(sheet.project, based)[-1].base or "").casefold() == calendar.name.casefold():
        raise BadValue("A calendar cannot be based on itself, or on one that is based on it.")
    return based


def _pattern_text(_: Sheet, calendar: Calendar) -> str:
    known = (title for title, week in working_time.WEEKS.items() if week == calendar.week)
    return _INHERITED if calendar.week is None else next(known, _CUSTOM)


def _store_pattern(sheet: Sheet, calendar: Calendar, text: str) -> Calendar:
    week = working_time.week_of(sheet.project, calendar) if text == _CUSTOM else working_time.WEEKS.get(text)
    return replace(calendar, week=week)


_PATTERN = Field(
    "Pattern",
    ("week",),
    pick({title: title for title in (*working_time.WEEKS, _INHERITED, _CUSTOM)}),
    show=_pattern_text,
    store=_store_pattern,
)
_BASE = Field(
    "Based on", ("base",), fields.CALENDAR, "It starts from that one's week and days off", width=14, store=_store_base
)


class _Week(Source):
    """A row is the number of the weekday, its hours, and the hours that a working day usually has."""

    def __init__(self, path: Callable[[], Path | None]) -> None:
        self._path = path

    def owner(self) -> object:
        return self._path()

    def items(self, sheet: Sheet) -> Sequence[Any]:
        path = self._path()
        if path is None or (calendar := value_at(sheet.project, path)) is None:
            return []
        week = working_time.week_of(sheet.project, calendar)
        return [(at, week.get(day, ()), working_time.usual_hours(week)) for at, day in enumerate(WEEKDAYS)]

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        days = (changes.get(row, day) for row, day in enumerate(self.items(sheet)))
        week = {WEEKDAYS[at]: hours for at, hours, _ in days if hours}
        project: Project = with_value(sheet.project, (*(self._path() or ()), "week"), week)
        return project


_DAY = [
    Field("Day", width=9, read_only=True, show=lambda _, day: QLocale().standaloneDayName(day[0] + 1)),
    Field(
        "Open",
        (1,),
        CHECK,
        width=5,
        store=lambda sheet, day, text: with_value(day, (1,), (day[1] or day[2]) if CHECK.read(sheet, text) else ()),
    ),
    Field(
        "Working hours",
        (1,),
        Codec(lambda _, hours: working_time.hours_text(hours), lambda _, text: working_time.read_hours(text)),
        "Shifts such as 08:00-12:00, 13:00-17:00. A night shift belongs to the day it begins.",
        "Closed",
        24,
    ),
]


def _new_calendar(sheet: Sheet) -> Calendar:
    usual = sheet.project.settings.calendar
    dated = isinstance(sheet.timeline, DateTimeline) and usual is None
    return Calendar("", usual, working_time.WEEKS["Monday to Friday"] if dated else None)


class CalendarsPage(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        source = ListAt(
            ("calendars",), _new_calendar, delete=lambda sheet, rows: delete(sheet.project, "calendars", rows)
        )
        empty = "Without a calendar, all time is working time.\nType a name above to add one."
        self.listing = listing = Table(self.workspace, "Calendars", "calendar", [fields.NAME, _BASE], source, empty)
        self.month = MonthView(self.workspace, lambda: position_in(listing.path()))
        hint = parts.note(_CLICK)
        self.month.refused.connect(lambda reason: hint.setText(reason or _CLICK))
        self._days = parts.column(parts.heading("Month"), self.month, hint)
        self._weekly = self._week_and_holidays()
        exceptions = parts.side_by_side(
            (self._ranges("Closed days", "closed"), 1), (self._ranges("Extra open days", "open"), 1), gap=True
        )
        details = Form(self.workspace, [fields.NAME, _BASE, fields.IDENTIFIER, fields.COMMENT], listing.paths)
        tabs = parts.tabs(
            "Calendar details",
            {
                "Working time": parts.scrolling(self._weekly_and_month(), exceptions),
                "Details": parts.scrolling(details, parts.STRETCH),
            },
        )
        add = parts.button("Add calendar", "plus", self._add)
        parts.fill(self, list_and_details(listing, tabs, add, shares=(1, 3)))
        self.live = Live(self, self.workspace, self._refresh)
        listing.drives(self.month)

    def _weekly_and_month(self) -> QWidget:
        self._dated = parts.side_by_side((self._weekly, 1), (self._days, 1), gap=True)
        return self._dated

    def _add(self) -> None:
        sheet = self.workspace.sheet
        self.listing.add(replace(_new_calendar(sheet), name=sheet.name_maker.make("new_calendar"), text="New calendar"))

    def _week_and_holidays(self) -> QWidget:
        week = Table(self.workspace, "Working week", "day", _DAY, _Week(self.listing.path))
        week.setFixedHeight(
            theme.row_height() * 7 + week.horizontalHeader().sizeHint().height() + 2 * week.frameWidth()
        )
        places = ListAt(below(self.listing.path, "holidays"), lambda _: "")
        columns = holiday_fields(lambda: holidays.rows.item_in(holidays.currentIndex().row()) or "")
        holidays: Table = Table(self.workspace, "Public holidays", "public holidays", columns, places)
        pattern = Form(self.workspace, [_PATTERN], self.listing.paths)
        return parts.column(parts.heading("Working week"), pattern, week, parts.titled("Public holidays", holidays))

    def _ranges(self, title: str, key: str) -> QWidget:
        source = ListAt(below(self.listing.path, key), lambda _: (None, None))
        return parts.titled(title, Table(self.workspace, title, "exception", fields.date_range(), source))

    def _refresh(self) -> None:
        self._dated.setVisible(isinstance(self.workspace.sheet.timeline, DateTimeline))
