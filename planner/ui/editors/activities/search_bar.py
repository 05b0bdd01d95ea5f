"""The bar above the activity grid that finds, filters, groups, and folds the outline to a level."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QMenu, QPushButton, QTableView, QVBoxLayout, QWidget

from planner.model.edits.reading.rows import Row
from planner.model.schedules.comparison import counted
from planner.ui import layouts, theme
from planner.ui.editors.activities.columns import NAME, Column
from planner.ui.editors.activities.filter_bar import FilterBar, offer_columns
from planner.ui.editors.activities.filters import ALL, BEHIND, STATES, Filter
from planner.ui.editors.activities.model import ActivityModel
from planner.ui.editors.forms import parts

_MOST_LEVELS = 12


def _menu_button(text: str, fill: Callable[[QMenu], None]) -> QPushButton:
    button = QPushButton(text)
    button.setAccessibleName(text)
    button.setMenu(menu := QMenu(button))
    menu.aboutToShow.connect(lambda: fill(menu))
    return button


class SearchBar(QWidget):
    arranged = Signal()
    """The user has changed which rows are shown, or their order."""

    narrowed = Signal()
    """The user has changed a filter."""

    found = Signal(str, int)

    def __init__(self, grid: QTableView, model: ActivityModel) -> None:
        super().__init__(grid)
        self._grid, self._model = grid, model
        self.words = QLineEdit()
        self.words.setPlaceholderText("Find a name, ID or resource")
        self.words.setAccessibleName("Find")
        self.words.setClearButtonEnabled(True)
        self.words.setMaximumWidth(320)
        self.words.addAction(theme.icon("magnifying-glass"), QLineEdit.ActionPosition.LeadingPosition)
        self.only = QCheckBox("Only matches")
        self.state = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.state.setAccessibleName("Which activities to show")
        self.state.addItems(list(STATES))
        self.filter_by = _menu_button("Filter by", lambda menu: self.chips.fill_menu(menu))
        self.group_by = _menu_button("Group by", self._fill_groups)
        self.levels = _menu_button("Levels", self._fill_levels)
        self.chips = FilterBar(model, self.filter_by)
        self.count = theme.label(role="muted")
        previous = parts.button("Previous match", "caret-up", lambda: self.find_next(-1), bare=True)
        following = parts.button("Next match", "caret-down", self.find_next, bare=True)
        close = parts.button("Close and show all", "x", self.dismiss, bare=True)
        finding = self.words, previous, following, self.only
        arranging = self.state, self.filter_by, self.group_by, self.levels
        line = parts.row(*finding, *arranging, self.count, parts.STRETCH, close, margin=parts.SMALL_GAP)
        layouts.tight(QVBoxLayout(self), line, self.chips)
        for signal in (self.words.textChanged, self.only.toggled, self.state.currentIndexChanged, self.chips.changed):
            signal.connect(self._search)
        self._texts: dict[str, str] = {}
        self._texts_of: object = None
        self._known: dict[str, int] = {}
        """The activities that there were when a filter was last set. Newer ones stay in view."""
        self.hide()

    @property
    def follows_results(self) -> bool:
        return self.state.currentText() != ALL or bool(self.chips.filters)

    @property
    def is_filtering(self) -> bool:
        return self.follows_results or (bool(self.words.text().strip()) and self.only.isChecked())

    @property
    def description(self) -> str:
        """What is on view, for the top of a printed page."""
        told = [self.state.currentText()] * (self.state.currentText() != ALL)
        told += [f"“{self.words.text().strip()}”"] * (bool(self.words.text().strip()) and self.only.isChecked())
        told += [each.text(self._model) for each in self.chips.filters.values()]
        if (column := self._model.arrangement.grouped_by) is not None:
            told.append(f"Grouped by {column.title}")
        return "  ·  ".join(told)

    def open(self, filtering: bool) -> None:
        self.show()
        self.only.setChecked(filtering)
        self.words.selectAll()
        self.words.setFocus()

    def open_menu(self, button: QPushButton) -> None:
        self.show()
        button.menu().popup(button.mapToGlobal(button.rect().bottomLeft()))

    def filter_by_column(self, column: Column) -> None:
        self.show()
        self.chips.pick_values(column)

    def follow_plan(self) -> None:
        """Offers only what the plan has a use for."""
        self.levels.setVisible(bool(self._model.sheet.rows.outline.summaries or self._model.arrangement.grouped_by))
        at = self.state.findText(BEHIND)
        if self._model.sheet.project.baseline is not None and at < 0:
            with QSignalBlocker(self.state):
                self.state.insertItem(list(STATES).index(BEHIND), BEHIND)
        elif self._model.sheet.project.baseline is None and 0 <= at != self.state.currentIndex():
            with QSignalBlocker(self.state):
                self.state.removeItem(at)

    def show_only(self, wanted: Filter | str) -> None:
        """A filter or a state, in place of all others."""
        self.show()
        self._reset()
        if isinstance(wanted, str):
            self.state.setCurrentText(wanted)
        else:
            self.chips.add(wanted)

    def _reset(self) -> None:
        with QSignalBlocker(self.words), QSignalBlocker(self.state):
            self.words.clear()
            self.state.setCurrentIndex(0)
        self.chips.clear()

    def clear(self) -> None:
        """Takes off every filter."""
        if self.follows_results or self.words.text():
            self._reset()
            self._search()

    def dismiss(self) -> None:
        self.clear()
        self.group(None)
        self.hide()
        self._grid.setFocus()

    def group(self, column: Column | None) -> None:
        arrangement = self._model.arrangement
        if column != arrangement.grouped_by:
            if arrangement.grouped_by is not None:
                arrangement.collapsed -= arrangement.folds_from(self._model.sheet.rows, 1)
            arrangement.grouped_by = column
            self.group_by.setText("Group by" if column is None else f"Grouped by {theme.menu_text(column.title)}")
            self._regroup()
            self.arranged.emit()
        if column is not None:
            self.show()

    def _regroup(self) -> bool:
        model = self._model
        column = model.arrangement.grouped_by
        return column is not None and model.arrangement.group(model.sheet.rows, model.categories().group_of(column))

    def show_levels(self, level: int | None) -> None:
        """From 1 to this one, or all."""
        arrangement = self._model.arrangement
        arrangement.collapsed = set() if level is None else arrangement.folds_from(self._model.sheet.rows, level)
        self.arranged.emit()

    def _fill_groups(self, menu: QMenu) -> None:
        menu.clear()
        menu.addAction("No Groups", partial(self.group, None))
        menu.addSeparator()
        offer_columns(menu, self._model.columns_in_use(), self.group)

    def _fill_levels(self, menu: QMenu) -> None:
        menu.clear()
        deepest = 1 if self._model.arrangement.grouped_by else max(self._model.sheet.rows.depth.values(), default=0)
        for level in range(1, min(deepest, _MOST_LEVELS) + 1):
            menu.addAction("Level 1" if level == 1 else f"Levels 1 to {level}", partial(self.show_levels, level))
        menu.addAction("All Levels", partial(self.show_levels, None))

    def _matches(self) -> list[Row]:
        model, rows = self._model, self._model.sheet.rows
        found = [rows.all[index] for index in rows.order]
        if words := self.words.text().casefold().split():
            if self._texts_of is not model.sheet:
                self._texts_of, self._texts = model.sheet, model.categories().searched_texts(found)
            for word in words:
                found = [row for row in found if word in self._texts[row.name]]
        for test in (STATES[self.state.currentText()], *(each.test for each in self.chips.filters.values())):
            found = list(filter(test(model), found))
        return found

    def _filter(self) -> list[Row]:
        rows = self._model.sheet.rows
        asked = self.follows_results or bool(self.words.text().strip())
        matches = self._matches() if asked else []
        newer = [row for row in rows.all if row.name not in self._known] if rows.index is not self._known else []
        self._model.arrangement.filter(rows, matches + newer if self.is_filtering else None)
        self.count.setText(counted(len(matches), "activity") if asked else "")
        return matches

    def catch_up(self) -> bool:
        """Filters and groups again, after a change of the plan or its schedule. Returns whether that changed a row."""
        hidden = self._model.arrangement.hidden
        if self.follows_results:
            self._filter()
        return self._regroup() or hidden != self._model.arrangement.hidden

    def _search(self) -> None:
        rows, arrangement = self._model.sheet.rows, self._model.arrangement
        self._known = rows.index
        matches = self._filter()
        if self.is_filtering and arrangement.collapsed:
            # Some filters have yet to hear from the background, so it is not known what must be unfolded.
            arrangement.collapsed = set()
        self.arranged.emit()
        self.narrowed.emit()
        self._go_to(matches, 0)

    def find_next(self, step: int = 1) -> None:
        self._go_to(self._matches(), step)

    def _go_to(self, matches: list[Row], step: int) -> None:
        """With a step of 0 the current row counts too."""
        if not self.words.text().strip() or not matches:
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
