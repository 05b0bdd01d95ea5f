"""Which rows of the outline the grid shows, and in what order."""

import re
from collections.abc import Callable
from typing import Any

from planner.model.edits.activities.cells import cell_text
from planner.model.edits.activities.labels import FIELD_COLUMN, field_value
from planner.model.edits.activities.timing import has_work, own_duration
from planner.model.edits.reading.rows import Row, Rows
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.schedules.checker import Checked
from planner.ui.editors.activities.columns import Column
from planner.ui.editors.activities.results import size_of, times_of


class Arrangement:
    """Sorting and filtering are done once, by name, so that rows do not jump away from under an edit."""

    def __init__(self) -> None:
        self.collapsed: set[str] = set()
        self.ranks: dict[str, int] = {}
        self.hidden: set[str] = set()

    def visible(self, rows: Rows, unfolded: bool = False) -> list[Row]:
        everything, children = rows.all, rows.outline.children
        if not (self.collapsed or self.ranks or self.hidden):
            return [everything[index] for index in rows.order]

        def below(parent: int | None) -> list[int]:
            found = [index for index in children.get(parent, ()) if everything[index].name not in self.hidden]
            if self.ranks:
                found.sort(key=lambda index: self.ranks.get(everything[index].name, len(self.ranks)))
            return found[::-1]

        shown, waiting = [], below(None)
        while waiting:
            shown.append(everything[index := waiting.pop()])
            if index in children and (unfolded or everything[index].name not in self.collapsed):
                waiting += below(index)
        return shown

    def filter(self, rows: Rows, wanted: Callable[[Row], bool] | None) -> None:
        """The summaries above a wanted row stay, to show where it belongs."""
        listed = [rows.all[index] for index in rows.order] if wanted else []
        kept = list(filter(wanted, listed))
        above = {summary.name for row in kept for summary in rows.ancestors(row)}
        self.hidden = {row.name for row in listed} - {row.name for row in kept} - above
        self.collapsed -= above

    def sort(self, sheet: Sheet, shown: Checked | None, column: Column | None, descending: bool) -> None:
        """Empty cells come last either way."""
        self.ranks = {}
        if column is not None:
            keyed = [(_sort_key(sheet, shown, row, column), row.name) for row in sheet.rows.all]
            known = sorted(
                (each for each in keyed if each[0] is not None), key=lambda each: each[0], reverse=descending
            )
            self.ranks = {name: rank for rank, (_, name) in enumerate(known)}


def _sort_key(sheet: Sheet, shown: Checked | None, row: Row, column: Column) -> Any:
    if column.id in ("start", "finish"):
        times = times_of(shown, row.name)
        return times and times[column.id == "finish"]
    if column.id == "duration":
        if has_work(sheet, row):
            return size_of(shown, sheet, row)
        durations = (own_duration(sheet, each)[0] for each in (row, *sheet.rows.options(row)))
        least = (slots[0] if isinstance(slots, tuple) else slots for slots in durations)
        return next((slots for slots in least if isinstance(slots, int)), None)
    if not (text := cell_text(sheet, row, column.id)):
        return None
    if not column.width:
        try:
            return sheet.timeline.read(sheet.style.read(sheet.timeline, text, False))
        except BadValue:
            return None
    if column.id.startswith(FIELD_COLUMN):
        value = field_value(column.id.removeprefix(FIELD_COLUMN), sheet, row)
        if not isinstance(value, str):
            return 0, value
    return 1, re.sub(r"\d+", lambda number: number[0].zfill(12), text.casefold())  # So that 9 comes before 10.
