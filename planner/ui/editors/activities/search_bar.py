"""Find and filter for the activity grid."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QTableView, QWidget

from planner.model.edits.activities import actuals
from planner.model.edits.reading.rows import Row
from planner.model.schedules.comparison import counted
from planner.ui import theme
from planner.ui.editors.activities import results
from planner.ui.editors.activities.columns import COLUMN, NAME
from planner.ui.editors.activities.model import ActivityModel
from planner.ui.editors.forms import parts

_STATES: dict[str, Callable[[ActivityModel, Row], object]] = {
    "All activities": lambda model, row: True,
    "Late": lambda model, row: results.is_late(model.document.shown, row.name),
    "Moved": lambda model, row: results.has_moved(model.document.shown, model.document.previous, row.name, False),
    "Pinned": lambda model, row: actuals.pin_of(model.sheet, row),
    "Not finished": lambda model, row: not actuals.is_done(model.sheet, row) and not model.sheet.rows.is_summary(row),
    "With problems": lambda model, row: model.error_of(row),
}
_SEARCHED = (NAME, COLUMN["resources"], COLUMN["code"])


class SearchBar(QWidget):
    filtered = Signal()
    found = Signal(str, int)

    def __init__(self, grid: QTableView, model: ActivityModel) -> None:
        super().__init__(grid)
        self._grid, self._model = grid, model
        self.words = QLineEdit()
        self.words.setPlaceholderText("Find a name or a resource")
        self.words.setAccessibleName("Find")
        self.words.setClearButtonEnabled(True)
        self.words.setMaximumWidth(320)
        self.words.addAction(theme.icon("magnifying-glass"), QLineEdit.ActionPosition.LeadingPosition)
        self.only = QCheckBox("Show only matches")
        self.state = QComboBox()
        self.state.setAccessibleName("Which activities to show")
        self.state.addItems(list(_STATES))
        self.count = theme.label(role="muted")
        previous = parts.button("Previous match", "caret-up", lambda: self.find_next(-1), bare=True)
        following = parts.button("Next match", "caret-down", self.find_next, bare=True)
        close = parts.button("Close and show all", "x", self.dismiss, bare=True)
        controls = (self.words, previous, following, self.only, self.state, self.count, parts.STRETCH, close)
        parts.fill(self, parts.row(*controls, margin=theme.SPACING // 2))
        self.words.textChanged.connect(self._search)
        self.only.toggled.connect(self._search)
        self.state.currentIndexChanged.connect(self._search)
        self._texts: dict[str, str] = {}
        self._texts_of: object = None
        self.hide()

    @property
    def follows_results(self) -> bool:
        return self.state.currentIndex() > 0

    def open(self, filtering: bool) -> None:
        self.show()
        self.only.setChecked(filtering)
        self.words.selectAll()
        self.words.setFocus()

    def clear(self) -> None:
        self.words.clear()
        self.state.setCurrentIndex(0)

    def dismiss(self) -> None:
        self.clear()
        self.hide()
        self._grid.setFocus()

    def _matches(self) -> list[Row]:
        model, rows = self._model, self._model.sheet.rows
        words, state = self.words.text().casefold().split(), _STATES[self.state.currentText()]
        listed = [rows.all[index] for index in rows.order]
        if words and self._texts_of is not model.sheet:
            self._texts_of = model.sheet
            self._texts = {
                row.name: " ".join([row.name, *(model.text_of(row, column) for column in _SEARCHED)]).casefold()
                for row in listed
            }
        return [row for row in listed if all(w in self._texts[row.name] for w in words) and state(model, row)]

    def apply_filter(self) -> None:
        searching = bool(self.words.text().strip())
        names = {row.name for row in self._matches()} if searching or self.follows_results else set()
        filtering = self.follows_results or (searching and self.only.isChecked())
        self._model.arrangement.filter(self._model.sheet.rows, (lambda row: row.name in names) if filtering else None)
        self.count.setText(counted(len(names), "activity") if searching or filtering else "")
        self.filtered.emit()

    def _search(self) -> None:
        self.apply_filter()
        self.find_next(0)

    def find_next(self, step: int = 1) -> None:
        """With a step of 0 the current row counts too."""
        if not self.words.text().strip() or not (matches := self._matches()):
            return
        rows, arrangement = self._model.sheet.rows, self._model.arrangement
        places = {row.name: at for at, row in enumerate(arrangement.visible(rows, unfolded=True))}
        here = places.get(str(self._model.row_key(self._grid.currentIndex().row())), 0) + step
        direction = -1 if step < 0 else 1
        reachable = [row.name for row in matches if row.name in places]
        if reachable:
            self.found.emit(min(reachable, key=lambda name: (places[name] - here) * direction % len(places)), NAME)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.find_next(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)
