"""Previews a task list, and lets the user correct what each column means."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from planner.formats.files import read_bytes
from planner.formats.reading import Opened, ReadOptions, open_file
from planner.formats.report import Report
from planner.formats.tables.columns import FIELDS, Layout, best_layout
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.sheets import read_sheets
from planner.model.errors import BadValue, PlanError
from planner.model.schedules.comparison import counted
from planner.ui import theme
from planner.ui.editors.entry.dates import date_text, read_date
from planner.ui.editors.entry.line import Entry, Typing
from planner.ui.exchange.table_dialog import PREVIEW_ROWS, TableDialog
from planner.ui.jobs import Jobs

_DATE_ORDERS = {"Automatic": None, "Day, month, year": "dmy", "Month, day, year": "mdy", "Year, month, day": "ymd"}


@dataclass(frozen=True)
class _Trial:
    sheets: list[str]
    layout: Layout
    result: Opened | PlanError


def _try(path: Path, options: ReadOptions) -> _Trial:
    sheets = read_sheets(read_bytes(path), options, Report())
    layout = best_layout(sheets, options.columns)
    try:
        result: Opened | PlanError = open_file(path, options)
    except PlanError as error:
        result = error
    return _Trial([sheet.name for sheet in sheets], layout, result)


def _read_start(text: str) -> str:
    if "T" in (written := read_date(text)):
        raise BadValue("Type the day without a time.")
    return written


class TaskListDialog(TableDialog):
    def __init__(self, parent: QWidget, jobs: Jobs, path: Path, imported: Callable[[Opened], None]) -> None:
        super().__init__(parent, jobs, path)
        self._imported = imported
        self._trial: _Trial | None = None
        self._columns: dict[str, int] | None = None
        """What the user has made of the mapping, once they have touched it."""
        self._unread_start: PlanError | None = None
        self.mapping: list[QComboBox] = []
        self.add_choice("date_order", "&Date order", _DATE_ORDERS)
        self.start_date = Entry(Typing(first_day=datetime.now))
        self.start_date.setText(date_text(datetime.now()))
        self.start_date.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 18))
        self.start_date.textChanged.connect(self.refresh)
        self.add_field(self.options_row, "S&tart on", self.start_date)
        self.show_field(self.start_date, False)
        self.body.insertWidget(
            1, theme.label("The first row says what each column holds. Correct it if it is wrong.", "muted")
        )
        self.refresh()

    def refresh(self) -> None:
        options, self._unread_start = self.options(), None
        try:
            options = replace(options, start=_read_start(self.start_date.text()))
        except BadValue as error:
            self._unread_start = PlanError.at("Start on", error.text)
        if self._trial and (options.sheet or "") != self._trial.layout.sheet.name:
            self._columns = None
        if (chosen := self._columns) is not None:
            options = replace(
                options, columns=tuple(f"{f}=#{chosen[f] + 1}" if f in chosen else f"{f}=" for f in FIELDS)
            )
        self.start_trial(partial(_try, self.path, options), self._show)

    def _show(self, trial: _Trial) -> None:
        before, self._trial, layout = self._trial, trial, trial.layout
        self.show_sheets(trial.sheets, layout.sheet.name)
        needs_start = not any(map(spelling_of, layout.cells("start")[:PREVIEW_ROWS]))
        self.show_field(self.start_date, needs_start)
        if before is None or (before.layout.headers, before.layout.rows) != (layout.headers, layout.rows):
            self._show_table(layout)
        fields = {column: field for field, column in reversed(layout.columns.items())}
        fields |= {layout.columns["name"]: "name"} if "name" in layout.columns else {}
        for column, box in enumerate(self.mapping):
            box.setCurrentIndex(max(0, box.findData(fields.get(column))))
        if needs_start and self._unread_start is not None:
            self.show_failure(self._unread_start)
            return
        if isinstance(trial.result, PlanError):
            self.show_failure(trial.result)
            return
        plan = trial.result.project
        parts = (plan.activities, "activity"), (plan.links, "link"), (plan.resources, "resource")
        start = f", from {str(plan.timeline.first)[:10]}" if plan.timeline else ""
        self.show_success(", ".join(counted(len(items), noun) for items, noun in parts) + start, trial.result.report)

    def _show_table(self, layout: Layout) -> None:
        rows = layout.rows[:PREVIEW_ROWS]
        self.show_rows(layout.headers, [[], *(row.cells for row in rows)])
        self.preview.setVerticalHeaderLabels(["", *(str(row.number) for row in rows)])
        self.preview.setRowHeight(0, theme.row_height() + 4)
        self.mapping = []
        for column in range(self.preview.columnCount()):
            box = QComboBox()
            box.setAccessibleName(f"Meaning of column {layout.headers[column] or column + 1}")
            box.addItem("Leave out", None)
            for field, label in FIELDS.items():
                box.addItem(label, field)
            box.setMaxVisibleItems(box.count())
            box.activated.connect(partial(self._remap, column))
            self.preview.setCellWidget(0, column, box)
            self.mapping.append(box)

    def _remap(self, column: int, _: int) -> None:
        current = self._columns if self._columns is not None or not self._trial else self._trial.layout.columns
        self._columns = {field: at for field, at in (current or {}).items() if at != column}
        if field := self.mapping[column].currentData():
            self._columns[field] = column
        self.refresh()

    def accept(self) -> None:
        if self.import_button.isEnabled() and self._trial and isinstance(opened := self._trial.result, Opened):
            super().accept()
            self._imported(opened)
