"""Previews a table whose columns have meanings. Those, its header, its cells and each guess can be corrected."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem, QWidget

from planner.formats.options import ReadOptions
from planner.formats.tables.cells import Row
from planner.formats.tables.columns import OMIT, Layout
from planner.formats.tables.guesses import BadCell, Guess
from planner.model.errors import Finding
from planner.ui import theme
from planner.ui.exchange.guess_list import GuessList
from planner.ui.exchange.table_dialog import PREVIEW_COLUMNS, PREVIEW_ROWS, TableDialog
from planner.ui.jobs import Jobs
from planner.ui.labels import shortened, tip

_HEADER_CHOICES = 40
_HINT = "The first row says what each column holds. Correct it if it is wrong, or double-click a cell to retype it."


class MappingDialog(TableDialog):
    """`mapping` has the control of each column on view."""

    def __init__(self, parent: QWidget, jobs: Jobs, path: Path) -> None:
        super().__init__(parent, jobs, path)
        self.mapping: list[QComboBox] = []
        self._layout: Layout | None = None
        self._rows: list[Row] = []
        self._shown: list[int] = []
        self._columns: dict[str, list[int]] | None = None
        """What the user has made of the mapping, once they have touched it."""
        self._corrections: dict[tuple[int, int], str] = {}
        self.header = QComboBox()
        self.header.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.header.setMinimumContentsLength(14)
        self.header.view().setMinimumWidth(420)
        self.header.activated.connect(self._choose_header)
        self._header_choice: str | None = None
        self.add_field(self.options_row, "&Header", self.header)
        self.guesses = GuessList()
        self.guesses.changed.connect(self.refresh)
        self.notes_column.insertWidget(0, self.guesses)
        self.body.insertWidget(1, theme.label(_HINT, "muted"))
        triggers = QTableWidget.EditTrigger
        self.preview.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.preview.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.preview.itemChanged.connect(self._correct)

    def options(self) -> ReadOptions:
        options, layout = super().options(), self._layout
        if layout and (options.sheet or "") != layout.table.sheet.name:
            self._columns = self._header_choice = None
            self._corrections.clear()
            self.guesses.assumed.clear()
        columns = []
        if layout and self._columns is not None:
            for field in (*layout.schema.fields, OMIT):
                columns += [f"{field}=#{column + 1}" for column in self._columns.get(field, ())] or [f"{field}="]
        assumed = {"bad-cells": "skip", "header": self._header_choice, **self.guesses.assumed}
        return replace(
            options,
            columns=tuple(columns),
            assume=tuple(f"{topic}={choice}" for topic, choice in assumed.items() if choice),
            corrections=tuple((*place, text) for place, text in self._corrections.items()),
        )

    def show_layout(self, layout: Layout, findings: Iterable[Finding]) -> list[Finding]:
        """Returns the findings that have no control of their own, with those about cells first."""
        findings = list(findings)
        bad = [finding for finding in findings if isinstance(finding, BadCell)]
        numbers = {cell.number for cell in bad[:PREVIEW_ROWS]} | {number for number, _ in self._corrections}
        rows = [row for at, row in enumerate(layout.rows) if at < PREVIEW_ROWS or row.number in numbers]
        before, self._layout = self._layout, layout
        with QSignalBlocker(self.preview):
            if before is None or (before.table.headers, self._rows) != (layout.table.headers, rows):
                self._show_table(layout, rows)
            self._mark(bad)
        self._show_header(layout)
        fields = {column: field for field, columns in layout.columns.items() for column in columns}
        fields |= dict.fromkeys(layout.columns.get("name", ()), "name")
        for column, box in zip(self._shown, self.mapping, strict=True):
            box.setCurrentIndex(max(0, box.findData(fields.get(column))))
        self.guesses.show_all(finding for finding in findings if isinstance(finding, Guess))
        return [*bad, *(finding for finding in findings if not isinstance(finding, Guess | BadCell))]

    def _show_header(self, layout: Layout) -> None:
        table = layout.table
        self.header.clear()
        self.header.addItem("None", "none")
        for row in table.sheet.rows:
            if self.header.count() <= _HEADER_CHOICES or row is table.header_row:
                cells = " | ".join(" ".join(row[column].split()) for column in row.filled()[:6])
                self.header.addItem(f"Row {row.number}: {shortened(cells, 70)}", str(row.number))
        self.header.setCurrentIndex(self.header.findData(str(table.header_row.number) if table.header_row else "none"))

    def _show_table(self, layout: Layout, rows: list[Row]) -> None:
        table = layout.table
        mapped = {column for columns in layout.columns.values() for column in columns}
        filled = [column for column in table.columns if column in mapped or layout.content(column)]
        self._shown = sorted(sorted(filled, key=lambda column: column not in mapped)[:PREVIEW_COLUMNS])
        self._rows = rows
        cells = (["".join(row.cells[column : column + 1]) for column in self._shown] for row in rows)
        self.show_rows([shortened(table.title(column), 40) for column in self._shown], [[], *cells])
        self.preview.setVerticalHeaderLabels(["", *(str(row.number) for row in rows)])
        self.preview.setRowHeight(0, theme.row_height() + 4)
        self.mapping = []
        for at, column in enumerate(self._shown):
            box = QComboBox()
            box.setAccessibleName(f"Meaning of {table.title(column)}")
            box.addItem("Own field", None)
            for name, field in sorted(layout.schema.fields.items(), key=lambda pair: pair[1].label):
                box.addItem(field.label, name)
            box.addItem("Leave out", OMIT)
            box.setMaxVisibleItems(box.count())
            box.activated.connect(partial(self._remap, at))
            self.preview.setCellWidget(0, at, box)
            self.mapping.append(box)

    def _mark(self, bad: list[BadCell]) -> None:
        reasons = {(cell.number, cell.column): cell.text for cell in bad}
        tint = QColor(theme.colours().error_fill)
        for line, row in enumerate(self._rows, 1):
            for at, column in enumerate(self._shown):
                if item := self.preview.item(line, at):
                    reason = reasons.get((row.number, column))
                    item.setData(Qt.ItemDataRole.BackgroundRole, tint if reason else None)
                    item.setToolTip(tip(reason or ""))

    def _remap(self, at: int, _: int) -> None:
        assert self._layout is not None
        column, field = self._shown[at], self.mapping[at].currentData()
        current = self._layout.columns if self._columns is None else self._columns
        self._columns = {name: [each for each in columns if each != column] for name, columns in current.items()}
        if field:
            several = field == OMIT or self._layout.schema.fields[field].several
            self._columns[field] = sorted([*self._columns.get(field, []) * several, column])
        self.refresh()

    def _choose_header(self) -> None:
        self._header_choice, self._columns = self.header.currentData(), None
        self.refresh()

    def _correct(self, item: QTableWidgetItem) -> None:
        self._corrections[self._rows[item.row() - 1].number, self._shown[item.column()]] = item.text()
        self.refresh()
