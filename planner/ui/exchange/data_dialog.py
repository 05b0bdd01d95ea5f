"""Loads a set, a parameter or a matrix of changeover times from a table."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox, QWidget

from planner.formats.files import read_bytes
from planner.formats.names import Names
from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.tables import data
from planner.formats.tables.sheets import read_sheets
from planner.model.errors import PlanError
from planner.model.project import Project
from planner.model.schedules.comparison import counted
from planner.ui.document import Document
from planner.ui.exchange.table_dialog import PREVIEW_ROWS, TableDialog

_KINDS = {
    "A set, from one column": ("set", False),
    "A parameter, with a row for each value": ("parameter", False),
    "A parameter, as a grid": ("parameter", True),
    "Changeover times, as a grid": ("changeovers", True),
    "Changeover times, as rows of from, to and time": ("changeovers", False),
}


@dataclass(frozen=True)
class _Trial:
    sheets: list[str]
    rows: data.Rows
    result: Project | PlanError


def _try(path: Path, options: ReadOptions, load: Callable[[data.Rows], Project]) -> _Trial:
    sheets = [sheet.name for sheet in read_sheets(read_bytes(path), options, Report())]
    rows: data.Rows = []
    try:
        rows = data.read_rows(path, options)
        return _Trial(sheets, rows, load(rows))
    except PlanError as error:
        return _Trial(sheets, rows, error)


class DataDialog(TableDialog):
    def __init__(self, parent: QWidget, document: Document, path: Path) -> None:
        super().__init__(parent, document.jobs, path)
        self._document = document
        self._loaded: Project | None = None
        self.kind, self.target, self.sets = QComboBox(), QComboBox(), QLineEdit()
        self.column, self.header = QSpinBox(minimum=1), QCheckBox()
        self.header.setChecked(True)
        self.kind.addItems(list(_KINDS))
        self.target.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.target.setMinimumContentsLength(16)
        self.sets.setPlaceholderText("Such as Jobs, Machines")
        self.sets.setMinimumWidth(200)
        row = self.add_row()
        self.add_field(row, "&Load", self.kind)
        self.add_field(row, "I&nto", self.target)
        self.add_field(row, "&Over the sets", self.sets)
        self.add_field(row, "Col&umn", self.column)
        self.add_field(row, "&Header row", self.header)
        self.kind.activated.connect(self._offer_targets)
        for changed in (
            self.target.currentTextChanged,
            self.sets.textEdited,
            self.column.valueChanged,
            self.header.toggled,
        ):
            changed.connect(self.refresh)
        self._offer_targets()

    def _offer_targets(self) -> None:
        plan, (noun, _) = self._document.project, _KINDS[self.kind.currentText()]
        known = {
            "set": [each.name for each in plan.sets],
            "parameter": [each.name for each in plan.parameters],
            "changeovers": [each.name for each in plan.resources if each.usage == "sequential"],
        }[noun]
        self.target.blockSignals(True)
        self.target.clear()
        self.target.setEditable(noun != "changeovers")
        self.target.addItems(known)
        self.target.setEditText(Names().new(self.path.stem, noun))
        self.target.blockSignals(False)
        self.show_field(self.sets, noun == "parameter")
        self.show_field(self.column, noun == "set")
        self.show_field(self.header, noun == "set")
        self.refresh()

    def refresh(self) -> None:
        plan, name = self._document.project, self.target.currentText().strip()
        noun, grid = _KINDS[self.kind.currentText()]
        load = partial(data.load_transitions, plan, name, grid=grid)
        if noun == "set":
            load = partial(data.load_set, plan, name, column=self.column.value() - 1, header=self.header.isChecked())
        elif noun == "parameter":
            load = partial(
                data.load_parameter, plan, name, grid=grid, over=tuple(re.findall(r"[^\s,;]+", self.sets.text()))
            )
        self.start_trial(partial(_try, self.path, self.options(), load), self._show)

    def _show(self, trial: _Trial) -> None:
        self.show_sheets(trial.sheets, trial.sheets[0])
        width = len(trial.rows[0]) if trial.rows else 0
        self.show_rows([""] * width, trial.rows[:PREVIEW_ROWS])
        if isinstance(trial.result, PlanError):
            self.show_failure(trial.result)
            return
        self._loaded, plan = trial.result, self._document.project
        changes = [
            f"{s.name} gets {counted(len(s.elements or ()), 'element')}"
            for s in trial.result.sets
            if s not in plan.sets
        ]
        changes += [
            f"{p.name} gets {counted(len(p.data), 'value')}"
            for p in trial.result.parameters
            if p not in plan.parameters
        ]
        changes += [
            f"{r.name} gets {counted(len(r.transition or r.group_transition), 'changeover time')}"
            for r in trial.result.resources
            if r not in plan.resources
        ]
        self.show_success(", ".join(changes) or "The plan has this data already")

    def accept(self) -> None:
        if self.import_button.isEnabled() and (loaded := self._loaded):
            # A schedule may have arrived since the trial, so only what a table can change is taken from it.
            plan = replace(
                self._document.project, sets=loaded.sets, parameters=loaded.parameters, resources=loaded.resources
            )
            self._document.apply(f"Import {self.target.currentText().strip()}", plan)
            super().accept()
