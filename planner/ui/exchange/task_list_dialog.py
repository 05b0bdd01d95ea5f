"""Previews a task list beside the plan that it gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMargins, QSignalBlocker
from PySide6.QtWidgets import QWidget

from planner.formats.files import read_bytes
from planner.formats.reading import Opened, ReadOptions, open_file
from planner.formats.report import Report
from planner.formats.tables.columns import Layout
from planner.formats.tables.guesses import BadCell
from planner.formats.tables.sheets import read_sheets
from planner.formats.task_lists.columns import best_layout
from planner.formats.task_lists.partial_dates import first_day, needs_first_day
from planner.formats.updating import remembering
from planner.model.errors import BadValue, PlanError
from planner.model.schedules.comparison import counted
from planner.ui.editors.entry.dates import date_text, read_date
from planner.ui.editors.entry.line import Entry, Typing
from planner.ui.exchange.mapping_dialog import MappingDialog
from planner.ui.exchange.plan_preview import PlanPreview
from planner.ui.exchange.table_dialog import DATE_ORDERS
from planner.ui.jobs import Jobs


@dataclass(frozen=True)
class _Trial:
    sheets: list[str]
    layout: Layout
    result: Opened | PlanError


def _try(path: Path, options: ReadOptions) -> _Trial:
    sheets = read_sheets(read_bytes(path), options, Report())
    layout = best_layout(sheets, options)
    try:
        opened = open_file(path, replace(options, levelling=False))
        result: Opened | PlanError = replace(
            opened, project=remembering(opened.project, path, _by_header(options, layout))
        )
    except PlanError as error:
        result = error
    return _Trial([sheet.name for sheet in sheets], layout, result)


def _by_header(options: ReadOptions, layout: Layout) -> ReadOptions:
    """For tomorrow's file, in which a column may stand elsewhere."""
    titles = list(map(layout.table.title, range(len(layout.table.headers))))
    headers = {f"#{at}": title for at, title in enumerate(titles, 1) if titles.count(title) == 1}
    choices = (choice.partition("=") for choice in options.columns)
    return replace(options, columns=tuple(f"{name}={headers.get(place, place)}" for name, _, place in choices))


def _read_start(text: str) -> str:
    if "T" in (written := read_date(text)):
        raise BadValue("Type the day without a time.")
    return written


class TaskListDialog(MappingDialog):
    def __init__(self, parent: QWidget, jobs: Jobs, path: Path, imported: Callable[[Opened], None]) -> None:
        super().__init__(parent, jobs, path)
        self._imported = imported
        self._trial: _Trial | None = None
        self._start_typed = False
        self._unread_start: PlanError | None = None
        self.add_choice("date_order", "&Date order", DATE_ORDERS)
        self.start_date = Entry(Typing(first_day=datetime.now))
        self.start_date.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 18))
        self.start_date.textChanged.connect(self._type_start)
        self.add_field(self.options_row, "S&tart on", self.start_date)
        self.show_field(self.start_date, False)
        self.plan = PlanPreview()
        self.results_row.insertWidget(0, self.plan, 6)
        self.body.setStretchFactor(self.results_row, 3)
        self.resize(self.size().grownBy(QMargins(0, 0, 220, 100)).boundedTo(self.screen().availableSize() * 0.92))
        self.refresh()

    def _type_start(self) -> None:
        self._start_typed = True
        self.refresh()

    def refresh(self) -> None:
        options, self._unread_start = self.options(), None
        if self._start_typed:
            try:
                options = replace(options, start=_read_start(self.start_date.text()))
            except BadValue as error:
                self._unread_start = PlanError.at("Start on", error.text)
        self.start_trial(partial(_try, self.path, options), self._show)

    def _show(self, trial: _Trial) -> None:
        self._trial, layout, result = trial, trial.layout, trial.result
        self.show_sheets(trial.sheets, layout.table.sheet.name)
        notes = self.show_layout(layout, result.report if isinstance(result, Opened) else result.findings)
        self.show_field(self.start_date, needs_first_day(layout) or self._start_typed)
        if not self._start_typed:
            self._show_start(trial)
        self.plan.setRowCount(0)
        if self._unread_start is not None:
            self.show_failure(self._unread_start)
            return
        if isinstance(result, PlanError):
            self.show_failure(result)
            return
        plan = result.project
        self.plan.show_plan(plan)
        parts = (plan.activities, "activity"), (plan.links, "link"), (plan.resources, "resource")
        summary = ", ".join(counted(len(items), noun) for items, noun in parts)
        if plan.timeline:
            summary += f", from {str(plan.timeline.first)[:10]}"
        if bad := sum(isinstance(note, BadCell) for note in notes):
            summary += f". {counted(bad, 'cell')} cannot be read"
        self.show_success(summary, notes)

    def _show_start(self, trial: _Trial) -> None:
        day = str(first_day(trial.layout.table, None))
        if isinstance(trial.result, Opened) and (timeline := trial.result.project.timeline):
            day = str(timeline.first)[:10]
        with QSignalBlocker(self.start_date):
            self.start_date.setText(date_text(datetime.fromisoformat(day)))

    def accept(self) -> None:
        if self.import_button.isEnabled() and self._trial and isinstance(opened := self._trial.result, Opened):
            super().accept()
            self._imported(opened)
