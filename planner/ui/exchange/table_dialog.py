"""What the dialogs that read a table share: its options, a preview, and a trial run after each change."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from planner.formats.options import Doubt, ReadOptions
from planner.model.errors import Finding, PlanError
from planner.ui import theme
from planner.ui.exchange.findings import FindingList
from planner.ui.jobs import Job, Jobs

T = TypeVar("T")
PREVIEW_ROWS = 100
PREVIEW_COLUMNS = 60
DATE_ORDERS = {"Automatic": None, "Day, month, year": "dmy", "Month, day, year": "mdy", "Year, month, day": "ymd"}
TABLES = "Tables (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;All files (*)"
_COLUMN_WIDTHS = 124, 280
_WIDEST_CHOICE = 220
_ENCODINGS = {
    "Automatic": None,
    "UTF-8": "utf-8",
    "UTF-16": "utf-16",
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Baltic": "cp1257",
    "Vietnamese": "cp1258",
    "Thai": "cp874",
    "Japanese": "cp932",
    "Korean": "cp949",
    "Simplified Chinese": "gb18030",
    "Traditional Chinese": "cp950",
    "DOS Western": "cp850",
    "Mac Roman": "mac_roman",
}


class TableDialog(QDialog):
    """`choices` has the control for each field of ReadOptions, so that a doubt can point at its own."""

    def __init__(self, parent: QWidget, jobs: Jobs, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.path, self._jobs = path, jobs
        self._job: Job | None = None
        self.choices: dict[str, QComboBox] = {}
        self.body = QVBoxLayout(self)
        self._fields: dict[QWidget, QWidget] = {}
        self.options_row = self.add_row()
        self.add_choice("sheet", "&Sheet", {})
        self.add_choice("encoding", "&Encoding", _ENCODINGS)
        self.add_choice("decimal", "Decimal &mark", {"Automatic": None, "Point (1.5)": ".", "Comma (1,5)": ","})
        self.show_field(self.choices["sheet"], False)
        self.preview = QTableWidget()
        self.preview.setAccessibleName("Preview of the table")
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.preview.setTabKeyNavigation(False)
        self.preview.setWordWrap(False)
        self.preview.verticalHeader().setDefaultSectionSize(theme.row_height())
        self.summary = theme.label("Reading…", "heading")
        self.findings = FindingList("Notes and errors")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.notes_column = QVBoxLayout()
        self.notes_column.addWidget(self.findings, 1)
        self.notes_column.addStretch()
        self.results_row = QHBoxLayout()
        self.results_row.addLayout(self.notes_column, 5)
        self.body.addWidget(self.preview, 3)
        self.body.addWidget(self.summary)
        self.body.addLayout(self.results_row, 1)
        self.body.addWidget(buttons)
        self.resize(980, 660)

    def add_row(self) -> QHBoxLayout:
        """A row of controls above the others."""
        row = QHBoxLayout()
        row.addStretch()
        self.body.insertLayout(0, row)
        return row

    def add_field(self, row: QHBoxLayout, text: str, control: QWidget) -> None:
        label = theme.label(text)
        label.setBuddy(control)
        control.setAccessibleName(text.replace("&", ""))
        self._fields[control] = field = QWidget()
        layout = QHBoxLayout(field)
        layout.setContentsMargins(0, 0, theme.SPACING, 0)
        layout.addWidget(label)
        layout.addWidget(control)
        row.insertWidget(row.count() - 1, field)

    def show_field(self, control: QWidget, shown: bool) -> None:
        self._fields[control].setVisible(shown)

    def add_choice(self, option: str, text: str, values: dict[str, str | None]) -> None:
        self.choices[option] = box = QComboBox()
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.setMaximumWidth(_WIDEST_CHOICE)
        for label, value in values.items():
            box.addItem(label, value)
        box.activated.connect(self.refresh)
        self.add_field(self.options_row, text, box)

    def options(self) -> ReadOptions:
        return ReadOptions("table", **{option: box.currentData() for option, box in self.choices.items()})

    def refresh(self) -> None:
        """Tries the import with the options as they stand."""
        raise NotImplementedError

    def start_trial(self, work: Callable[[], T], done: Callable[[T], None]) -> None:
        self.stop_trial()
        self._job = self._jobs.start(lambda *_: work(), done, failed=self.show_failure)

    def stop_trial(self) -> None:
        self.import_button.setEnabled(False)
        if self._job is not None:
            self._job.cancel()

    def done(self, result: int) -> None:
        self.stop_trial()
        super().done(result)

    def show_sheets(self, names: Sequence[str], current: str) -> None:
        """A text file has no names. Once a sheet is chosen only that is read, so the first list stays."""
        box = self.choices["sheet"]
        if not box.count():
            for name in filter(None, names):
                box.addItem(name, name)
            box.setCurrentText(current)
        self.show_field(box, box.count() > 1)
        self.show_field(self.choices["encoding"], not box.count())

    def show_rows(self, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        rows = list(rows)
        self.preview.clearContents()
        self.preview.setColumnCount(min(len(headers), PREVIEW_COLUMNS))
        self.preview.setRowCount(len(rows))
        self.preview.setHorizontalHeaderLabels([header or f"Column {at}" for at, header in enumerate(headers, 1)])
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells[: self.preview.columnCount()]):
                self.preview.setItem(row, column, QTableWidgetItem(cell.replace("\n", " ")[:200]))
        self.preview.resizeColumnsToContents()
        narrowest, widest = _COLUMN_WIDTHS
        for column in range(self.preview.columnCount()):
            self.preview.setColumnWidth(column, min(max(self.preview.columnWidth(column), narrowest), widest))

    def show_success(self, summary: str, notes: Iterable[Finding] = ()) -> None:
        self.summary.setText(summary)
        self.findings.show_all(notes)
        self.findings.setVisible(self.findings.count() > 0)
        self.import_button.setEnabled(True)
        self.import_button.setDefault(True)

    def show_failure(self, error: Exception) -> None:
        self.findings.show()
        if isinstance(error, Doubt):
            box = self.choices[error.option]
            self.summary.setText(f"Choose the {box.accessibleName().lower()} above.")
            self.findings.show_all([error.question])
            # What is being typed would go on into the list, and pick from it.
            if not (isinstance(typing := self.focusWidget(), QLineEdit) and typing.isModified()):
                box.setFocus()
        elif isinstance(error, PlanError):
            self.summary.setText("The table cannot be imported like this.")
            self.findings.show_all(error.findings)
        else:
            self.reject()
            self._jobs.failed.emit(error)
