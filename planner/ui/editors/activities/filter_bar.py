"""The filters that are set, each as a chip that can be changed or taken off, and the menu that adds them."""

from collections import Counter
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from planner.model.edits.reading.rows import Row
from planner.model.time.slots import Run
from planner.model.time.timeline import DateTimeline
from planner.ui import layouts, theme
from planner.ui.editors.activities.columns import COLUMNS, Column
from planner.ui.editors.activities.figures import FLOATS
from planner.ui.editors.activities.filter_editors import PeriodEditor, ValuePicker
from planner.ui.editors.activities.filters import Driving, During, Filter, OneOf
from planner.ui.editors.activities.model import ActivityModel
from planner.ui.editors.activities.order import tasks_of
from planner.ui.editors.activities.results import span_of
from planner.ui.editors.forms import parts

_LOOK_AHEADS = {"Next Week": 1, "Next 2 Weeks": 2, "Next 3 Weeks": 3, "Next 6 Weeks": 6, "Next 3 Months": 13}
_DATES, _DRIVING = "dates", "driving"


def offer_columns(menu: QMenu, columns: list[Column], run: Callable[[Column], None]) -> None:
    """Resources and the user's own fields are what is mostly asked for, so the rest goes in a submenu."""
    usual = [column for column in columns if column.id == "resources" or column not in COLUMNS]
    others = QMenu("Other Columns", menu)
    for column in columns:
        action = (menu if column in usual else others).addAction(theme.menu_text(column.title))
        action.triggered.connect(lambda _=False, column=column: run(column))
    menu.addMenu(others)


class FilterBar(QWidget):
    """It is hidden while there are no filters."""

    changed = Signal()

    def __init__(self, model: ActivityModel, opener: QWidget) -> None:
        super().__init__()
        self._model, self._opener = model, opener
        self.filters: dict[Column | str, Filter] = {}
        self._chips = QHBoxLayout(self)
        self._chips.setContentsMargins(parts.SMALL_GAP, 0, parts.SMALL_GAP, parts.SMALL_GAP)
        self._chips.setSpacing(2)
        self.hide()

    @property
    def period(self) -> Run | None:
        during = self.filters.get(_DATES)
        return during.period(self._model.sheet.timeline) if isinstance(during, During) else None

    def clear(self) -> None:
        """Without telling."""
        self.filters = {}
        self._show_chips()

    def add(self, wanted: Filter) -> None:
        """It takes the place of another on the same subject."""
        self.filters[_subject(wanted)] = wanted
        self._show_chips()
        self.changed.emit()

    def _remove(self, subject: Column | str) -> None:
        self.filters.pop(subject, None)
        self._show_chips()
        self.changed.emit()

    def _show_chips(self) -> None:
        layouts.clear(self._chips)
        for subject, each in self.filters.items():
            text = each.text(self._model)
            chip: QWidget
            if isinstance(each, During):
                chip = PeriodEditor(self._model.sheet, each)
                chip.changed.connect(self._change_period)
            elif isinstance(each, OneOf):
                chip = parts.button(theme.menu_text(text), "funnel", partial(self.pick_values, each.column), text)
            else:
                chip = theme.label(text)
            self._chips.addWidget(chip)
            self._chips.addWidget(parts.button(f"Remove {text}", "x", partial(self._remove, subject), bare=True))
            self._chips.addSpacing(theme.SPACING)
        self._chips.addStretch(1)
        self.setVisible(bool(self.filters))

    def _change_period(self, during: During) -> None:
        self.filters[_DATES] = during
        self.changed.emit()

    def fill_menu(self, menu: QMenu) -> None:
        menu.clear()
        dates = menu.addMenu("Dates")
        if isinstance(self._model.sheet.timeline, DateTimeline):
            for title, weeks in _LOOK_AHEADS.items():
                dates.addAction(title, partial(self.look_ahead, weeks))
        dates.addAction("Between Two Dates", self._between_dates)
        offer_columns(menu, self._model.columns_in_use(), self.pick_values)

    def _passing_the_others(self, subject: Column | str) -> list[Row]:
        rows = tasks_of(self._model.sheet.rows)
        for other, each in self.filters.items():
            if other != subject:
                rows = list(filter(each.test(self._model), rows))
        return rows

    def pick_values(self, column: Column) -> None:
        """Offers the values that are left by the other filters."""
        if column.id in FLOATS:
            self._model.figures.studies.finish()
        categories, own = self._model.categories().all_of(column), self.filters.get(column)
        counts = Counter(each for row in self._passing_the_others(column) for each in categories(row))
        picker = ValuePicker(self, column.title, counts, own.texts if isinstance(own, OneOf) else ())
        picker.picked.connect(lambda texts: self.add(OneOf(column, tuple(texts))) if texts else self._remove(column))
        picker.popup(self._opener.mapToGlobal(QPoint(0, self._opener.height())))

    def _extent(self) -> Run:
        first = self._model.sheet.timeline.first
        return span_of(self._model.document.shown, self._passing_the_others(_DATES)) or (first, first + 1)

    def look_ahead(self, weeks: int) -> None:
        """From the status date, or else from today. If that is outside the work on view, from where that starts."""
        timeline, shown = self._model.sheet.timeline, self._model.document.shown
        assert isinstance(timeline, DateTimeline)
        start, stop = self._extent()
        if shown is not None and shown.problem.now is not None:
            start = shown.problem.now
        elif start <= (today := timeline.slot_at(datetime.now())) < stop:
            start = today
        day: date = timeline.moment(start).date()
        self.add(During(str(day), str(day + timedelta(weeks=weeks, days=-1))))

    def _between_dates(self) -> None:
        timeline, (start, stop) = self._model.sheet.timeline, self._extent()
        first, last = (timeline.write(slot) for slot in (start, max(start, stop - 1)))
        if isinstance(timeline, DateTimeline):
            first, last = str(first).partition("T")[0], str(last).partition("T")[0]
        self.add(During(first, last))


def _subject(wanted: Filter) -> Column | str:
    if isinstance(wanted, OneOf):
        return wanted.column
    return _DRIVING if isinstance(wanted, Driving) else _DATES
