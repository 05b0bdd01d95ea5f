"""The columns of the activity grid: which are shown, where, and how wide."""

import json

from PySide6.QtCore import (
    QPoint,
    Qt,
)
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QHeaderView, QInputDialog, QMenu

from planner.model.time.timeline import DateTimeline
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.activities.columns import COLUMN, COLUMNS, DATES, FINISH, NAME, NUMBER, Column, field_column
from planner.ui.editors.activities.figures import BASELINE_DATES, FIGURES, FLOATS
from planner.ui.editors.activities.model import ActivityModel
from planner.ui.editors.activities.totals import columns_called_for
from planner.ui.editors.cells.painting import PADDING
from planner.ui.editors.cells.view import CellView
from planner.ui.editors.entry.dates import widest_slot_text
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.editors.workspace import Workspace

MARK = 13
"""The pixels of each mark beside a row number."""


class ColumnView(CellView):
    def __init__(self, document: Document) -> None:
        self.document, self.workspace = document, Workspace.of(document)
        self.activities = ActivityModel(self.workspace)
        self._offered: dict[str, bool] = {}
        """The columns that have appeared by themselves, and whether each was hidden before."""
        self._date_sample = ""
        super().__init__(self.activities, "Activities")

    def fill_column_menu(self, menu: QMenu, column: Column) -> None:
        """Adds what can be done with the column whose title was clicked."""

    def _lay_out(self, positions: range) -> None:
        for position in positions:
            column = self.activities.columns[position]
            self.setColumnWidth(position, self.fontMetrics().horizontalAdvance("0" * column.width) + 4)
            self.setColumnHidden(position, not column.shown)

    def _offer_columns(self) -> None:
        """Each appears once, when the plan first calls for it, so the user can hide it again."""
        for name in columns_called_for(self.activities.sheet.project) - self._offered.keys():
            self._offered[name] = self.isColumnHidden(COLUMN[name])
            self.setColumnHidden(COLUMN[name], False)

    def _withdraw_columns(self) -> None:
        for name, was_hidden in self._offered.items():
            self.setColumnHidden(COLUMN[name], was_hidden)
        self._offered = {}

    def save_state(self) -> bytes:
        """Without the user's own fields, as the next plan will have others."""
        model = QStandardItemModel(0, len(self.activities.columns))
        copy = QHeaderView(Qt.Orientation.Horizontal)
        copy.setModel(model)
        copy.restoreState(self.horizontalHeader().saveState())
        model.setColumnCount(len(COLUMNS))
        for name, was_hidden in self._offered.items():
            copy.setSectionHidden(COLUMN[name], was_hidden)
        header = copy.saveState().toBase64().data()
        return json.dumps({"columns": [column.id for column in COLUMNS], "header": bytes(header).decode()}).encode()

    def _offer_float(self) -> None:
        """Total float comes into the grid while deadlines are missed, and leaves with the next valid schedule."""
        position = COLUMN["total_float"]
        if self.document.overruns and "total_float" not in self._offered:
            self._offered["total_float"] = self.isColumnHidden(position)
            self._place_column(position)
        elif "total_float" in self._offered and not self.document.outdated:
            self.setColumnHidden(position, self._offered.pop("total_float"))

    def _fit_columns(self) -> None:
        """Dates and row numbers are never cut short."""
        sheet, width_of = self.activities.sheet, self.fontMetrics().horizontalAdvance
        least = width_of(str(len(sheet.rows.order) + 9)) + 2 * (MARK + PADDING) - 4
        self.setColumnWidth(NUMBER, max(self.columnWidth(NUMBER), least))
        exact = short = widest_slot_text(sheet.timeline)
        texts = self.document.shown and time_texts(self.document.shown.problem)
        if texts and texts.by_days and not texts.short and not self.activities.times_of_day:
            short = exact.rpartition(" ")[0]
        if exact + short != self._date_sample:
            self._date_sample = exact + short
            dated = isinstance(sheet.timeline, DateTimeline)
            for column in DATES:
                sample = short if COLUMNS[column].id in ("start", "finish", *BASELINE_DATES) else exact
                width = max(width_of(sample), width_of(COLUMNS[column].title), 0 if dated else width_of("Left out"))
                self.setColumnWidth(column, width + 2 * PADDING + 3)

    def choose_columns(self, at: QPoint | None = None) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        in_use = self.activities.columns_in_use()
        clicked = -1 if at is None else self.horizontalHeader().logicalIndexAt(at)
        if clicked > NUMBER:
            self.fill_column_menu(menu, self.activities.columns[clicked])
            menu.addSeparator()
        for position, column in list(enumerate(self.activities.columns))[NAME + 1 :]:
            if position in (COLUMN[FLOATS[0]], len(COLUMNS)):
                menu.addSeparator()
            if column not in in_use and self.isColumnHidden(position):
                continue
            action = menu.addAction(column.title.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(not self.isColumnHidden(position))
            action.toggled.connect(lambda shown, position=position: self.show_column(position, shown))
        menu.addSeparator()
        menu.addAction("New Field…", self._ask_for_a_field)
        menu.popup(self.horizontalHeader().mapToGlobal(at or self.horizontalHeader().rect().center()))
        return menu

    def show_column(self, position: int, shown: bool = True) -> None:
        """It is brought into view."""
        if not shown:
            self.setColumnHidden(position, True)
            return
        self._place_column(position)
        self.scrollTo(self.cells.index(max(self.rowAt(theme.row_height()), 0), position))

    def _place_column(self, position: int) -> None:
        """A figure goes next to the dates that it is about."""
        self.setColumnHidden(position, False)
        header, columns = self.horizontalHeader(), self.activities.columns
        after = header.visualIndex(FINISH) + 1
        while after < header.count() and columns[header.logicalIndex(after)].id in FIGURES:
            after += 1
        if columns[position].id in FIGURES and header.visualIndex(position) > after:
            header.moveSection(header.visualIndex(position), after)

    def _ask_for_a_field(self) -> None:
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("New Field")
        dialog.setLabelText("The title of its column:")
        dialog.textValueSelected.connect(self.show_field)
        dialog.open()

    def show_field(self, title: str) -> None:
        """Shows the column of one of the user's own fields, which may be a new one."""
        if title := " ".join(title.split()):
            self._lay_out(self.activities.add_fields(title))
            position = self.activities.columns.index(field_column(title))
            self.setColumnHidden(position, False)
            self.go_to(max(self.currentIndex().row(), 0), position)
