"""The outline of activities, as a table whose rows the chart lines up with."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from PySide6.QtCore import (
    QByteArray,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QMouseEvent, QPainter
from PySide6.QtWidgets import QFrame, QMenu

from planner.model.edits.reading.rows import Row
from planner.model.edits.references.deleting import delete_activities
from planner.model.places import locate
from planner.model.schedules.comparison import counted
from planner.model.time.slots import Run
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.activities.column_view import MARK, ColumnView
from planner.ui.editors.activities.columns import COLUMN, COLUMNS, NAME, NUMBER, Column
from planner.ui.editors.activities.figures import FLOATS
from planner.ui.editors.activities.order import Heading, tasks_of
from planner.ui.editors.activities.results import span_of
from planner.ui.editors.activities.search_bar import SearchBar
from planner.ui.editors.cells.frozen_column import FrozenColumn
from planner.ui.editors.cells.painting import PADDING
from planner.ui.editors.cells.view import CellView
from planner.ui.editors.forms import parts
from planner.ui.icons import draw_icon

_INDENT = 14
_CELL_OF = {"links": "predecessors", "pins": "start", "progress": "actual_start"}


class OutlineView(ColumnView):
    rows_changed = Signal()
    """`row_names` are others."""

    def __init__(self, document: Document) -> None:
        self._following = False
        self._names: FrozenColumn | None = None
        super().__init__(document)
        self.empty_text = (
            "Type the name of the first activity above, and press Enter.\nYou can also paste rows from a spreadsheet."
        )
        self.decorated = {NUMBER: self._draw_marks, NAME: self._draw_fold}
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.search_bar = SearchBar(self, self.activities)
        self.search_bar.arranged.connect(self.rearrange)
        self.search_bar.found.connect(self.show_activity)
        self._names = FrozenColumn(self, NAME)
        header = self.horizontalHeader()
        header.setSectionsMovable(True)
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self.choose_columns)
        self._lay_out(range(len(COLUMNS)))
        document.loaded.connect(self._start_afresh)
        self.workspace.changed.connect(self._refresh)
        document.schedule_changed.connect(self._show_results)
        self.activities.figures.studies.changed.connect(self._show_results)
        document.selection_changed.connect(self._follow_selection)
        self._refresh()
        self._put_cursor(0, NAME)
        self._follow_selection()

    def row_names(self) -> list[str]:
        """The result name of the activity in each row, from the top. The heading of a group has one of its own."""
        return self.activities.names

    def groups(self) -> dict[str, Heading]:
        """By the names of their rows."""
        model = self.activities
        headings = (row for row in model.rows if isinstance(row, Heading)) if model.arrangement.grouped_by else ()
        return {each.name: each for each in headings}

    def period_of_interest(self) -> Run | None:
        """The dates that are filtered for, or else those of the work that the filters leave."""
        model = self.activities
        if not self.search_bar.is_filtering:
            return None
        kept = (row for row in tasks_of(model.sheet.rows) if row.name not in model.arrangement.hidden)
        return self.search_bar.chips.period or span_of(self.document.shown, kept)

    def set_header_height(self, pixels: int) -> None:
        self.horizontalHeader().setFixedHeight(pixels)
        self.updateGeometries()

    def chosen(self) -> list[Row]:
        rows = self.activities.rows
        return [rows[row] for row in self.selected_rows() if row < len(rows) and not isinstance(rows[row], Heading)]

    def restore_state(self, state: bytes) -> None:
        """A state that is damaged, or is of other columns, is ignored."""
        with suppress(ValueError, TypeError, KeyError, AttributeError):
            saved = json.loads(state)
            if saved["columns"] == [column.id for column in COLUMNS]:
                self.horizontalHeader().restoreState(QByteArray.fromBase64(saved["header"].encode()))
                self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
                self._sort(-1, Qt.SortOrder.AscendingOrder)
                self._date_sample = ""
                self._fit_columns()

    def reveal(self, where: str) -> bool:
        """Returns whether the place has a row here."""
        section, position, keys = locate(where)
        sheet = self.activities.sheet
        items = getattr(sheet.project, section, None)
        if position is None or position >= len(items or ()):
            return False
        column = next((at for at, each in enumerate(COLUMNS) if set(keys[:1]) & set(each.keys)), NAME)
        if section == "activities":
            name = next(row.name for row in sheet.rows.all if row.position == position)
        else:
            item = getattr(sheet.project, section)[position]
            name = sheet.names.outright(getattr(item, "activity", None) or getattr(item, "to", "")) or ""
            column = COLUMN[_CELL_OF.get(section, "name")]
        if name not in sheet.rows.index:
            return False
        self.setColumnHidden(column, False)
        self.show_activity(name, column)
        self.setFocus()
        return True

    def show_activity(self, name: str, column: int) -> None:
        if rows := self._uncover([name]):
            self.go_to(rows[0], column)
            self.scrollTo(self.currentIndex())

    def scrollTo(
        self, index: QModelIndex | QPersistentModelIndex, hint: CellView.ScrollHint = CellView.ScrollHint.EnsureVisible
    ) -> None:
        """Back at the name, the row numbers are in view again too."""
        super().scrollTo(index, hint)
        if index.column() == NAME and self.horizontalHeader().visualIndex(NAME) <= 1:
            self.horizontalScrollBar().setValue(0)
        elif (
            self._names
            and index.isValid()
            and (hidden := self._names.covered - self.columnViewportPosition(index.column())) > 0
        ):
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - hidden)

    def select_activities(self, names: Sequence[str]) -> None:
        if rows := self._uncover(names):
            self._put_cursor(rows[0], NAME)
            self.select_block(rows, [NAME])

    def _uncover(self, names: Sequence[str], unfilter: bool = True) -> list[int]:
        """Unfolds what hides the activities, and returns their rows."""
        rows, arrangement = self.activities.sheet.rows, self.activities.arrangement
        wanted = list(filter(None, map(rows.shown_as, names)))
        if unfilter and any(row.name in arrangement.hidden for row in wanted):
            self.search_bar.clear()
        if unfilter and any(map(rows.is_summary, wanted)):
            self.search_bar.group(None)
        if arrangement.collapsed and (folded := arrangement.collapsed & arrangement.folds_over(rows, wanted)):
            arrangement.collapsed -= folded
            self.rearrange()
        shown = {row.name for row in wanted}
        return [at for at, name in enumerate(self.activities.names) if name in shown]

    def fold(self, names: set[str]) -> None:
        self.activities.arrangement.collapsed = names
        self.rearrange()

    def rearrange(self) -> None:
        self._refresh(rearranged=True)

    def _start_afresh(self) -> None:
        if self.editing:
            self.reset()
        self.activities.refused.clear()
        self.activities.arrangement.collapsed = set()
        with self._quietly():
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            self.search_bar.clear()
            self.search_bar.group(None)
            self.activities.drop_fields()
            self._withdraw_columns()
            self.rearrange()
            self.clearSelection()
            self._put_cursor(0, NAME)
        self.scrollToTop()
        self._widen_names()

    def _widen_names(self) -> None:
        """To what four in five of the first rows need, within reason."""
        model, advance = self.activities, self.fontMetrics().horizontalAdvance
        rows = model.sheet.rows
        needs = sorted(
            advance(model.sheet.label(row)[:60]) + _INDENT * rows.depth[rows.index[row.name]]
            for row in model.rows[:200]
        )
        wanted = needs[len(needs) * 4 // 5] + _INDENT + 3 * PADDING if needs else 0
        usual = advance("0" * COLUMNS[NAME].width) + 4
        self.setColumnWidth(NAME, max(self.columnWidth(NAME), min(wanted, usual * 3 // 2)))

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Changes of the selection in the block are not the user's, so the document is not told."""
        before, self._following = self._following, True
        try:
            yield
        finally:
            self._following = before

    def _put_cursor(self, row: int, column: int) -> None:
        index = self.cells.index(row, column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)

    def _refresh(self, rearranged: bool = False) -> None:
        model, cursor = self.activities, self.currentIndex()
        before, rows, columns = model.names, self.selected_rows(), self.selected_columns()
        at, column = cursor.row(), cursor.column()

        def rearrange() -> bool:
            return rearranged or (not self.editing and self.search_bar.catch_up())

        self.setAutoScroll(False)
        with self._quietly():
            if changed := model.refresh(rearrange):
                places = {name: place for place, name in enumerate(model.names)}

                def now(row: int) -> int:
                    """A row whose activity has gone, or has a new name, stands for what is in its place."""
                    return places.get(before[row] if row < len(before) else "", min(row, len(model.names)))

                kept = [now(row) for row in rows if row < len(before) and before[row] in places]
                if at >= 0 and (at < len(before) or not self.editing) and self.currentIndex().row() != now(at):
                    self._put_cursor(now(at), column)
                if kept or rows:
                    self.select_block(kept or [now(rows[0])] * (not rearranged), columns)
        self.setAutoScroll(True)
        if not rearranged:
            self._lay_out(model.add_fields())
            self._offer_columns()
        self._fit_columns()
        self.viewport().update()
        if changed:
            self.rows_changed.emit()
            self._publish_selection()
        self.search_bar.follow_plan()

    def _show_results(self) -> None:
        self.activities.forget_looks()
        self._fit_columns()
        self._offer_float()
        if not self.document.is_stale and not all(self.isColumnHidden(COLUMN[name]) for name in FLOATS):
            self.activities.figures.studies.current()  # So that it is there when they are scrolled to, or copied.
        self.viewport().update()
        if (self.search_bar.follows_results or self.activities.arrangement.grouped_by) and not self.editing:
            self._refresh()

    def fill_column_menu(self, menu: QMenu, column: Column) -> None:
        menu.addAction(f"Filter by {theme.menu_text(column.title)}…", partial(self.search_bar.filter_by_column, column))
        menu.addAction(f"Group by {theme.menu_text(column.title)}", partial(self.search_bar.group, column))

    def toggle_times_of_day(self) -> None:
        self.activities.times_of_day = not self.activities.times_of_day
        self._show_results()

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        if column == NUMBER:
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            return
        descending = order == Qt.SortOrder.DescendingOrder
        by = self.activities.columns[column] if 0 <= column < len(self.activities.columns) else None
        if by is not None and by.id in FLOATS:
            self.activities.figures.studies.finish()
        key = None if by is None else self.activities.categories().sort_key(by)
        self.activities.arrangement.sort(self.activities.sheet.rows, key, descending)
        self.rearrange()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        self._publish_selection()

    def _publish_selection(self) -> None:
        if not self._following:
            names = [row.name for row in self.chosen()]
            if set(names) != set(self.document.selection):
                with self._quietly():
                    self.document.select(names)

    def _follow_selection(self) -> None:
        if self._following:
            return
        with self._quietly():
            rows = self._uncover(self.document.selection, unfilter=False)
            if rows != self.selected_rows():
                column = max(self.currentIndex().column(), NAME)
                if rows and self.currentIndex().row() not in rows:
                    self._put_cursor(rows[0], column)
                self.select_block(rows, [column])

    def delete(self) -> None:
        """With the number or the name, the whole activity goes. Other cells are cleared."""
        if {NUMBER, NAME} & set(self.selected_columns()):
            self.delete_activities()
        else:
            super().delete()

    def delete_activities(self) -> None:
        if chosen := self.chosen():
            one = len(chosen) == 1
            what = f"“{self.activities.sheet.label(chosen[0])}”" if one else counted(len(chosen), "activity")
            step = "Delete activity" if one else "Delete activities"
            parts.confirm_edit(
                self,
                self.document,
                f"Delete {what}?",
                "Delete",
                step,
                lambda: delete_activities(self.workspace.sheet, chosen),
            )

    def _fold_box(self, cell: QRect, row: Row) -> QRect:
        left = cell.left() - 3 + _INDENT * min(self.activities.depth_of(row), 12)
        return QRect(left, cell.top(), _INDENT, cell.height())

    def _draw_fold(self, painter: QPainter, room: QRect, row: int, _: int) -> QRect:
        model = self.activities
        if row >= len(model.rows):
            return room.adjusted(_INDENT - 1, 0, 0, 0)
        box = self._fold_box(room, model.rows[row])
        if model.can_fold(model.rows[row]):
            icon = "caret-right-fill" if model.names[row] in model.arrangement.collapsed else "caret-down-fill"
            draw_icon(painter, box.adjusted(1, 0, -2, 0), icon, QColor(theme.colours().muted))
        return room.adjusted(box.right() + 3 - room.left(), 0, 0, 0)

    def _draw_marks(self, painter: QPainter, room: QRect, row: int, _: int) -> QRect:
        model = self.activities
        for at, (icon, colour, _meaning) in enumerate(
            model.marks(model.rows[row])[:2] if row < len(model.rows) else ()
        ):
            box = QRect(room.left() - 4 + at * MARK, room.top(), MARK - 1, room.height())
            draw_icon(painter, box, icon, QColor(getattr(theme.colours(), colour)))
        return room

    def toggle_fold(self) -> None:
        model = self.activities
        selected = (model.rows[row] for row in self.selected_rows())
        self.fold(model.arrangement.collapsed ^ {row.name for row in selected if model.can_fold(row)})

    def actions_on_cells(self) -> list[tuple[str, str, Callable[[], object]]]:
        return [*super().actions_on_cells(), ("Fold or Unfold", "Ctrl+.", self.toggle_fold)]

    def _clicked_fold(self, event: QMouseEvent) -> bool:
        point, model = event.position().toPoint(), self.activities
        index = self.indexAt(point)
        if index.column() != NAME or index.row() >= len(model.rows):
            return False
        row = model.rows[index.row()]
        box = self._fold_box(self.visualRect(index).adjusted(PADDING, 0, 0, 0), row).adjusted(-3, 0, 2, 0)
        if hit := model.can_fold(row) and box.contains(point):
            self.fold(model.arrangement.collapsed ^ {row.name})
        return hit

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._clicked_fold(event):
            whole = self.indexAt(event.position().toPoint()).column() == NUMBER
            self.setSelectionBehavior(
                self.SelectionBehavior.SelectRows if whole else self.SelectionBehavior.SelectItems
            )
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.setSelectionBehavior(self.SelectionBehavior.SelectItems)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._clicked_fold(event):
            super().mouseDoubleClickEvent(event)
