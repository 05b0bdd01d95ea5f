"""The categories that a column sorts activities into, for grouping and for filtering by value."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import cache, partial
from typing import Any, NamedTuple

from PySide6.QtCore import QDate, QLocale

from planner.model.edits.activities.cells import cell_text
from planner.model.edits.activities.labels import FIELD_COLUMN, field_value
from planner.model.edits.activities.timing import has_work, own_duration
from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.schedules.checker import Checked
from planner.model.time.timeline import DateTimeline
from planner.ui.editors.activities.columns import Column
from planner.ui.editors.activities.figures import BASELINE_DATES, FIGURES, VARIANCES, Figures
from planner.ui.editors.activities.results import is_absent, size_of
from planner.ui.editors.activities.totals import TOTAL_COST, WORK, Totals

_DIGITS = re.compile(r"\d+")
_BANDS = (5, 20, 60)
"""In working days: about a week, a month and a quarter."""
_MOST_WEEKS = 26
_SCHEDULED_DATES = ("start", "finish", *BASELINE_DATES)


class Category(NamedTuple):
    rank: tuple[Any, ...]
    text: str


NONE = Category((2,), "")
"""Of an empty cell. It comes last."""


def _of_text(text: str) -> Category:
    """9 comes before 10."""
    return Category((1, _DIGITS.sub(lambda number: number[0].zfill(12), text.casefold())), text) if text else NONE


def _of_band(band: int, unit: str, is_variance: bool) -> Category:
    limits = [f"{limit}{unit}" for limit in _BANDS]
    spans = [f"up to {limits[0]}", *(f"over {each}" for each in limits)]
    spans[1:-1] = [f"{span}, up to {limit}" for span, limit in zip(spans[1:-1], limits[1:], strict=True)]
    if is_variance:
        return Category((0, band), ("Earlier", "As in the baseline", *(f"Later by {span}" for span in spans))[band])
    return Category((0, band), ("Negative", "Zero", *map(str.capitalize, spans))[band])


class Categories:
    """Dates go by week or month, and float and variance by band. Any other value is a category of its own."""

    def __init__(self, sheet: Sheet, shown: Checked | None, figures: Figures, totals: Totals) -> None:
        self._totals = totals
        self.sheet, self.shown, self.figures = sheet, shown, figures
        self._of_text = cache(_of_text)

    def sort_key(self, column: Column) -> Callable[[Row], Any]:
        """It gives None for an empty cell."""
        sheet = self.sheet
        if column.id in _SCHEDULED_DATES:
            return lambda row: self.figures.slot(row.name, column.id)
        if column.id == "critical":
            return lambda row: not self.figures.is_critical(row.name)
        if column.id in FIGURES:
            return partial(self._days, column.id)
        if column.id == "duration":
            return self._duration
        if not column.width:
            read = cache(self._read_slot)
            return lambda row: read(cell_text(sheet, row, column.id))
        category = self._of_cell(column)
        return lambda row: None if (found := category(row)) is NONE else found.rank

    def group_of(self, column: Column) -> Callable[[Row], Category]:
        """An activity with several resources is in the group of just those."""
        if column.id == "resources":
            labels = self._resources()
            return lambda row: self._of_text(", ".join(sorted(labels(row))))
        if column.id not in (*FIGURES, "duration") and column.width:
            return self._of_cell(column)
        key, category = self.sort_key(column), cache(self._of_key(column))
        return lambda row: NONE if (found := key(row)) is None else category(found)

    def all_of(self, column: Column) -> Callable[[Row], list[Category]]:
        """Here each of an activity's resources counts by itself."""
        if column.id == "resources":
            labels = self._resources()
            return lambda row: list(map(self._of_text, labels(row))) or [NONE]
        category = self.group_of(column)
        return lambda row: [category(row)]

    def searched_texts(self, rows: list[Row]) -> dict[str, str]:
        """By name: what words are looked for in, in folded case."""
        sheet, resources = self.sheet, self._resources(chosen_only=False)
        return {
            row.name: " ".join([row.name, sheet.label(row), sheet.declared(row).code, *resources(row)]).casefold()
            for row in rows
        }

    def _of_cell(self, column: Column) -> Callable[[Row], Category]:
        if column.id in (WORK, TOTAL_COST):
            return partial(self._of_total, column.id, {})
        if not column.id.startswith(FIELD_COLUMN):
            return lambda row: self._of_text(cell_text(self.sheet, row, column.id))

        def category(row: Row) -> Category:
            value = field_value(column.title, self.sheet, row)
            return self._of_text(value) if isinstance(value, str) else Category((0, value), str(value))

        return category

    def _of_total(self, column: str, known: dict[float, Category], row: Row) -> Category:
        if not (amount := self._totals.amount(row, column)):
            return NONE
        if amount not in known:
            known[amount] = Category((0, amount), self._totals.text(self.sheet, row, column))
        return known[amount]

    def _of_key(self, column: Column) -> Callable[[Any], Category]:
        if not column.width:
            return self._of_period()
        if column.id == "duration":
            return lambda slots: Category((0, slots), self.sheet.duration_text(slots))
        if column.id == "critical":
            return lambda has_room: Category((0, has_room), "Not critical" if has_room else "Critical")
        timeline = self.sheet.timeline
        step = timeline.step if isinstance(timeline, DateTimeline) and not timeline.below_a_day else 1
        unit = {"m": "d", "h": "d"}.get(self.sheet.durations.bare, self.sheet.durations.bare)
        of_band = cache(partial(_of_band, unit=unit, is_variance=column.id in VARIANCES))
        return lambda days: of_band((days >= 0) + sum(days * step > limit for limit in (0, *_BANDS)))

    def _of_period(self) -> Callable[[int], Category]:
        timeline, locale = self.sheet.timeline, QLocale()
        if not isinstance(timeline, DateTimeline):
            return lambda slot: Category((0, slot), timeline.label(slot))
        end = (self.shown and self.shown.evaluation.last_end) or timeline.first
        by_week = (end - timeline.first) * timeline.slot_minutes <= _MOST_WEEKS * 7 * 1440

        week_start = locale.firstDayOfWeek().value

        @cache
        def starting(day: date) -> Category:
            text = locale.toString(QDate(day.year, day.month, day.day), "d MMM yyyy" if by_week else "MMMM yyyy")
            return Category((0, day), f"Week of {text}" if by_week else text)

        def category(slot: int) -> Category:
            day = timeline.moment(slot).date()
            return starting(day - timedelta((day.isoweekday() - week_start) % 7) if by_week else day.replace(day=1))

        return category

    def _days(self, column: str, row: Row) -> float | None:
        amount = self.figures.amount(self.sheet, row.name, column)
        return None if amount is None else amount.slots / amount.day

    def _duration(self, row: Row) -> int | None:
        if has_work(self.sheet, row):
            return size_of(self.shown, self.sheet, row)
        for each in (row, *self.sheet.rows.options(row)):
            slots = own_duration(self.sheet, each)[0]
            if isinstance(least := slots[0] if isinstance(slots, tuple) else slots, int):
                return least
        return None

    def _read_slot(self, text: str) -> int | None:
        sheet = self.sheet
        try:
            return sheet.timeline.read(sheet.style.read(sheet.timeline, text, False)) if text else None
        except BadValue:
            return None

    def _resources(self, chosen_only: bool = True) -> Callable[[Row], list[str]]:
        """Their labels. Of a choice it may be just those that the schedule chose."""
        shown = self.shown if chosen_only else None
        sheet, labels = self.sheet, list(map(label_of, self.sheet.project.resources))
        has_options = bool(sheet.rows.outline.modes.options)

        def own(name: str) -> list[str]:
            return [*sheet.expanded.uses.get(name, ()), *(labels[at] for at in sheet.listings.get(name, ()))]

        def used(row: Row) -> list[str]:
            if not has_options:
                return own(row.name)
            chosen = (each for each in sheet.rows.options(row) if not is_absent(shown, each.name))
            return list(dict.fromkeys(label for each in (row, *chosen) for label in own(each.name)))

        return used
