"""Reads the plan's source again, shows what is new, changed, finished and gone, and applies that as one undo step."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFileDialog, QWidget

from planner.formats.sources import remembered_files
from planner.formats.updating import Update, updated
from planner.model.control import current_control
from planner.model.errors import BadValue, PlanError
from planner.model.expansion import expand
from planner.model.project import Project, is_shop
from planner.model.schedules.saving import same_statement, saved_outcome, with_outcome
from planner.model.schedules.staleness import mended_text
from planner.model.updates.tracking import ACTIONS, summary
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.entry.dates import read_date
from planner.ui.editors.entry.line import Entry, Typing
from planner.ui.editors.forms import parts
from planner.ui.exchange.table_dialog import DATE_ORDERS, TABLES, TableDialog
from planner.ui.file_dialogs import folder_of

_MOST_SHOWN = 2000
_TIME_TO_MEND = 20.0
_WORDS = {"added": "New", "changed": "Changed", "finished": "Finished", "removed": "Gone"}


@dataclass(frozen=True)
class _Trial:
    """`project` has the mended schedule, unless its rules now clash."""

    update: Update
    project: Project
    effect: str


def _mended(update: Update) -> _Trial:
    from planner.engine.repair import mend

    plan, control = update.project, current_control()
    problem = expand(plan, control)
    if plan.schedule is None or not problem.activities or (not update.changes and saved_outcome(plan, problem)):
        return _Trial(update, plan, "")
    outcome = mend(plan, problem, control.within(_TIME_TO_MEND))
    if outcome.best is None:
        return _Trial(update, plan, "No schedule keeps all pins and rules now. After the update, Why says which clash.")
    return _Trial(update, with_outcome(plan, outcome), mended_text(plan.schedule, outcome.best))


def _choose_files(parent: QWidget, document: Document) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, "Update From", str(folder_of(document)), TABLES)
    return list(map(Path, names))


def start_update(parent: QWidget, document: Document) -> None:
    """Asks for the files first if the plan has none, or they are gone."""
    paths = remembered_files(document.stored, document.path.parent if document.path else None)
    if not paths or not all(path.exists() for path in paths):
        paths = _choose_files(parent, document)
    if paths:
        UpdateDialog(parent, document, paths).open()


class UpdateDialog(TableDialog):
    def __init__(self, parent: QWidget, document: Document, paths: list[Path]) -> None:
        super().__init__(parent, document.jobs, paths[0])
        self.setWindowTitle("Update from Source")
        self._document, self.paths, self._based_on = document, paths, document.stored
        self._trial: _Trial | None = None
        self.import_button.setText("&Update")
        self.preview.setAccessibleName("Changes")
        self.preview.verticalHeader().hide()
        self.preview.horizontalHeader().setStretchLastSection(True)
        self.add_choice("date_order", "&Date order", DATE_ORDERS)
        self.now, self.as_planned = (
            Entry(Typing(first_day=datetime.now)),
            QCheckBox("Until then, work went as &planned"),
        )
        self.now.setPlaceholderText("Leave the status date")
        self.now.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 22))
        self.add_field(times := self.add_row(), "It is &now", self.now)
        times.insertWidget(1, self.as_planned)
        self.as_planned.setVisible(is_shop(document.stored))
        self._files = theme.label("", "heading")
        files = self.add_row()
        files.insertWidget(0, self._files)
        files.insertWidget(1, parts.button("Choose other files…", "folder-open", self._choose))
        self.now.textChanged.connect(self.refresh)
        self.as_planned.toggled.connect(self.refresh)
        self.refresh()

    def _choose(self) -> None:
        self.paths = _choose_files(self, self._document) or self.paths
        self.refresh()

    def refresh(self) -> None:
        self._files.setText(", ".join(path.name for path in self.paths))
        self.as_planned.setEnabled(bool(self.now.text().strip()))
        self.summary.setText("Reading…")
        self.preview.setRowCount(0)
        plan = self._based_on = self._document.stored
        paths, options, typed, as_planned = self.paths, self.options(), self.now.text(), self.as_planned.isChecked()
        try:
            now = read_date(typed) if typed.strip() else None
        except BadValue as error:
            self.stop_trial()
            self.show_failure(PlanError.at("It is now", error.text))
            return
        self.start_trial(lambda: _mended(updated(plan, paths, options, now, as_planned and bool(now))), self._show)

    def _show(self, trial: _Trial) -> None:
        self._trial, changes = trial, sorted(trial.update.changes, key=lambda change: ACTIONS.index(change.action))
        rows = (
            (_WORDS[each.action], f"{each.noun.capitalize()} {each.subject}", each.details)
            for each in changes[:_MOST_SHOWN]
        )
        self.show_rows(["Change", "What", "Details"], rows)
        self.show_success(f"{summary(changes)}. {trial.effect}".strip(), trial.update.report)

    def accept(self) -> None:
        document = self._document
        if self._trial is None or not self.import_button.isEnabled():
            return
        if not same_statement(document.stored, self._based_on):
            self.refresh()
            return
        if self._trial.project != document.stored:
            document.apply_to_file("Update from source", self._trial.project, document.case)
        document.told.emit(self.summary.text())
        super().accept()
