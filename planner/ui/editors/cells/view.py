"""A table that behaves like a spreadsheet: its keys, its clipboard, and the reason beside a bad entry."""

from collections.abc import Callable, Iterable
from itertools import product

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
)
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from planner.ui import theme
from planner.ui.editors.cells.blocks import copy_block, pasted_block
from planner.ui.editors.cells.model import YES, Cell, CellModel, Index
from planner.ui.editors.cells.painting import PaintedTable
from planner.ui.editors.entry.callout import Callout
from planner.ui.editors.entry.keys import as_main_key
from planner.ui.editors.entry.line import Entry

_Hint = QAbstractItemDelegate.EndEditHint
_Move = QTableView.CursorAction
_Select = QItemSelectionModel.SelectionFlag
_MOVES = {
    _Hint.SubmitModelCache: _Move.MoveDown,
    _Hint.EditNextItem: _Move.MoveNext,
    _Hint.EditPreviousItem: _Move.MovePrevious,
}
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _Delegate(QStyledItemDelegate):
    """Only notes what was typed. The view enters it once the editor is closed, as rows may then move."""

    def __init__(self, view: "CellView") -> None:
        super().__init__(view)
        self._view = view
        self.typed: tuple[QPersistentModelIndex, str] | None = None
        self.editor: Entry | None = None

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._view.cells
        typing = model.typing(index.row(), index.column())
        if typing is None or typing.check:
            return None  # type: ignore[return-value]
        self.editor = editor = Entry(typing, parent)
        editor.setAccessibleName(str(model.headerData(index.column(), Qt.Orientation.Horizontal)))
        editor.setText(model.entered_text(index.row(), index.column()))
        editor.picked.connect(self._finish)
        return editor

    def _finish(self, hint: QAbstractItemDelegate.EndEditHint = _Hint.NoHint) -> None:
        self.commitData.emit(self.editor)
        self.closeEditor.emit(self.editor, hint)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Qt puts Enter off until later, and keys that were typed ahead would land in the same cell.
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in _ENTER:
            self._finish(_Hint.SubmitModelCache)
            return True
        return super().eventFilter(watched, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """News from the plan must not overwrite what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, Entry)
        # A refused entry is tried again as it stands, as its cause may have been mended elsewhere.
        if editor.isModified() or self._view.cells.refusal(index.row(), index.column()) is not None:
            self.typed = QPersistentModelIndex(index), editor.text()

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        cell = self._view.visualRect(index)
        cell.setWidth(max(cell.width(), self._view.least_editor_width))
        cell.moveRight(min(cell.right(), self._view.viewport().width() - 1))
        editor.setGeometry(cell)


class CellView(PaintedTable):
    least_editor_width = 130

    def __init__(self, cells: CellModel, name: str) -> None:
        super().__init__(cells)
        self.callout = Callout(self)
        cells.setParent(self)
        self.setModel(cells)
        self.setAccessibleName(name)
        self._delegate = _Delegate(self)
        self.setItemDelegate(self._delegate)
        triggers = QTableView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        down, across = self.verticalHeader(), self.horizontalHeader()
        down.setMinimumSectionSize(1)
        down.setDefaultSectionSize(theme.row_height())
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.hide()
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        across.setTextElideMode(Qt.TextElideMode.ElideRight)
        for header in (down, across):
            header.setHighlightSections(False)
        for bar in (self.verticalScrollBar(), self.horizontalScrollBar()):
            bar.valueChanged.connect(self.explain)
        self._keys = {keys: run for _, keys, run in self.actions_on_cells()}

    def actions_on_cells(self) -> list[tuple[str, str, Callable[[], object]]]:
        """The text, key and work of each entry of the context menu."""
        return [
            ("Cut", "Ctrl+X", self.cut),
            ("Copy", "Ctrl+C", self.copy),
            ("Paste", "Ctrl+V", self.paste),
            ("Fill Down", "Ctrl+D", self.fill_down),
            ("Delete", "Del", self.delete),
        ]

    @property
    def editing(self) -> bool:
        return self.state() == QTableView.State.EditingState

    def shown_columns(self) -> list[int]:
        header = self.horizontalHeader()
        return [c for c in map(header.logicalIndex, range(header.count())) if not self.isColumnHidden(c)]

    def selected_rows(self) -> list[int]:
        """Without the empty last one."""
        items = self.cells.rowCount() - self.cells.grows
        blocks = self.selected_blocks()
        return sorted({row for top, bottom, _, _ in blocks for row in range(top, min(items, bottom + 1))})

    def selected_columns(self) -> list[int]:
        chosen = {column for _, _, left, right in self.selected_blocks() for column in range(left, right + 1)}
        return [column for column in self.shown_columns() if column in chosen]

    def selected_cells(self) -> list[Cell]:
        items, shown = self.cells.rowCount() - self.cells.grows, set(self.shown_columns())
        cells = {
            (row, column)
            for top, bottom, left, right in self.selected_blocks()
            for column in shown.intersection(range(left, right + 1))
            for row in range(top, min(items, bottom + 1))
        }
        return sorted(cells)

    def go_to(self, row: int, column: int) -> None:
        self.selectionModel().setCurrentIndex(self.cells.index(row, column), _Select.ClearAndSelect)

    def select_block(self, rows: Iterable[int], columns: list[int]) -> None:
        runs: list[list[int]] = []
        for row in sorted(rows):
            if runs and runs[-1][1] >= row - 1:
                runs[-1][1] = row
            else:
                runs.append([row, row])
        selection = QItemSelection()
        for top, bottom in runs:
            for column in columns:
                selection.select(self.cells.index(top, column), self.cells.index(bottom, column))
        self.selectionModel().select(selection, _Select.ClearAndSelect)

    def enter(self, cells: dict[Cell, str], step: str = "") -> bool:
        count = self.cells.rowCount()
        open_to = {at: text for at, text in cells.items() if self.cells.typing(min(at[0], count - 1), at[1])}
        taken = self.cells.enter(open_to, step) if open_to else True
        current = self.currentIndex()
        if not taken and self.cells.refusal(current.row(), current.column()) is None:
            rows = range(min(min(open_to)[0], count - 1), self.cells.rowCount())
            columns = sorted({column for _, column in open_to})
            if wrong := next((at for at in product(rows, columns) if self.cells.refusal(*at)), None):
                self.setColumnHidden(wrong[1], False)
                self.go_to(*wrong)
        self.viewport().update()
        self.explain()
        return taken

    def copy(self) -> None:
        columns = self.selected_columns()
        copy_block([self.cells.entered_text(row, column) for column in columns] for row in self.selected_rows())

    def cut(self) -> None:
        self.copy()
        self.delete()

    def delete(self) -> None:
        self.enter(dict.fromkeys(self.selected_cells(), ""), "Clear cells")

    def fill_down(self) -> None:
        """From the top selected cell of each column, or from the cell above if it is the only one."""
        rows, cells = self.selected_rows(), self.selected_cells()
        if rows and (source := rows[0] - (len(rows) == 1)) >= 0:
            texts = {column: self.cells.text(source, column) for column in self.selected_columns()}
            self.enter({(row, column): texts[column] for row, column in cells if row != source}, "Fill down")

    def paste(self) -> None:
        block, chosen = pasted_block(), self.selected_cells()
        if len(block) == 1 and len(block[0]) == 1 and len(chosen) > 1:
            self.enter(dict.fromkeys(chosen, block[0][0]), "Paste")
        elif block and self.cells.rowCount():
            top = chosen[0][0] if chosen else self.currentIndex().row() % self.cells.rowCount()
            shown = self.shown_columns()
            self.paste_block(block, top, shown[shown.index([*self.selected_columns(), shown[0]][0]) :])

    def paste_block(self, block: list[list[str]], top: int, columns: list[int]) -> None:
        """A first line of this table's own column titles says which column is which."""
        titles = {
            str(self.cells.headerData(column, Qt.Orientation.Horizontal)).casefold(): column
            for column in range(self.cells.columnCount())
        }
        heads = [titles.get(cell.strip().casefold(), -1) for cell in block[0]]
        if self.cells.grows and len(block) > 1 and sum(head >= 0 for head in heads) * 2 > len(heads):
            block, columns = block[1:], heads
        room = len(block) if self.cells.grows else self.cells.rowCount() - top
        cells = {
            (top + down, column): text
            for down, line in enumerate(block[:room])
            for column, text in zip(columns, line, strict=False)
            if column >= 0
        }
        if self.enter(self.to_paste(cells), "Paste") and (len(block) > room or max(map(len, block)) > len(columns)):
            self.say("The block is larger than the table. What did not fit was left out.")

    def to_paste(self, cells: dict[Cell, str]) -> dict[Cell, str]:
        return cells

    def explain(self) -> None:
        """Shows why the entry in the current cell was refused, if it was."""
        current = self.currentIndex()
        refusal = self.cells.refusal(current.row(), current.column()) if current.isValid() else None
        self.say(refusal.reason if refusal else "")

    def say(self, text: str) -> None:
        """Beside the current cell, until the cursor moves."""
        self.callout.say(text)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.explain()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        self.viewport().update()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        typed, self._delegate.typed = self._delegate.typed, None
        super().closeEditor(editor, _Hint.NoHint)
        taken = True
        if typed is not None and typed[0].isValid():
            cell = typed[0].row(), typed[0].column()
            chosen = self.selected_cells() if hint == _Hint.SubmitModelCache else []
            together = self.together_with(cell, chosen) if cell in chosen else [cell]
            taken = self.enter(dict.fromkeys(together, typed[1]))
            if len(together) > 1:
                return
        if taken and hint in _MOVES:
            self._move(_MOVES[hint])

    def together_with(self, cell: Cell, chosen: list[Cell]) -> list[Cell]:
        """The selected cells that take what is typed into one of them."""
        return [each for each in chosen if each[1] == cell[1]] if self.cells.is_alike(cell[1]) else [cell]

    def _move(self, move: QTableView.CursorAction) -> None:
        if (index := self.moveCursor(move, Qt.KeyboardModifier.NoModifier)).isValid():
            adding = move == _Move.MoveDown and self.cells.grows and index.row() == self.cells.rowCount() - 1
            self.go_to(index.row(), self.cells.column_to_add_in() if adding else index.column())

    def _toggle(self, index: Index) -> bool:
        typing = self.cells.typing(index.row(), index.column()) if index.isValid() else None
        if typing is not None and typing.check:
            self.enter({(index.row(), index.column()): "" if self.cells.text(index.row(), index.column()) else YES})
        return typing is not None and typing.check

    def _retype(self, index: Index) -> None:
        """As Backspace in a spreadsheet: the cell is opened empty, and Esc brings back what it had."""
        if not index.isValid():
            return
        if (typing := self.cells.typing(index.row(), index.column())) is None:
            self.keyboardSearch("")
        elif typing.check:
            self.enter({(index.row(), index.column()): ""})
        else:
            self.edit(index)
            if self.editing and (editor := self._delegate.editor) is not None:
                editor.clear()
                editor.setModified(True)

    def _own_key(self, event: QKeyEvent) -> Callable[[], object] | None:
        as_main_key(event)
        return None if self.editing else self._keys.get(QKeySequence(event.keyCombination()).toString())

    def event(self, event: QEvent) -> bool:
        # These keys mean this table's cells, whatever the window's menus use them for.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._own_key(event):
            event.accept()
            return True
        return super().event(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes through the cells, and out of the table from the last."""
        current, shown = self.currentIndex(), self.shown_columns()
        edge = (self.cells.rowCount() - 1, shown[-1:]) if forward else (0, shown[:1])
        if not self.editing and (current.row(), [current.column()]) == edge:
            return QWidget.focusNextPrevChild(self, forward)
        return super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, current = event.key(), self.currentIndex()
        if self.editing:
            super().keyPressEvent(event)
        elif run := self._own_key(event):
            run()
        elif key == Qt.Key.Key_Backspace:
            self._retype(current)
        elif key in _ENTER:
            self._move(_Move.MoveUp if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _Move.MoveDown)
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab) and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            QWidget.focusNextPrevChild(self, key == Qt.Key.Key_Tab)
        elif key == Qt.Key.Key_Escape and self.callout.text():
            self.cells.refused.pop((self.cells.row_key(current.row()), current.column()), None)
            self.viewport().update()
            self.explain()
        elif (
            event.text().isalnum() and current.isValid() and self.cells.typing(current.row(), current.column()) is None
        ):
            self.keyboardSearch(event.text())
        elif not (key == Qt.Key.Key_Space and self._toggle(current)):
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Typing in a cell that cannot be changed says why, and does not jump to another row."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        if row >= 0 and self.cells.typing(row, column) is None:
            tip = self.cells.tip(row, column)
            self.say(tip if tip not in ("", self.cells.text(row, column)) else "This cell cannot be changed.")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
            self._toggle(self.indexAt(event.position().toPoint()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())

    def fill_menu(self, menu: QMenu) -> None:
        for text, keys, run in self.actions_on_cells():
            menu.addAction(f"{text}\t{keys}").triggered.connect(lambda _=False, run=run: run())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            self.paint_cells(painter, event.rect())
            if self.empty_text and self.isEnabled() and self.cells.rowCount() == self.cells.grows:
                painter.setFont(self.font())
                painter.setPen(QColor(theme.colours().muted))
                room = self.viewport().rect().adjusted(16, theme.row_height() * self.cells.grows, -16, 0)
                room.setHeight(min(room.height(), 160))
                painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text)

    def sizeHint(self) -> QSize:
        return QSize(240, theme.row_height() * 3 + 8)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, theme.row_height() * 3 + 8)

    def sizeHintForColumn(self, column: int) -> int:
        rows = range(max(0, self.rowAt(0)), self.cells.rowCount())[:200]
        widths = (self.fontMetrics().horizontalAdvance(self.cells.text(row, column)[:80]) for row in rows)
        return max(widths, default=0) + (80 if column in self.decorated else 20)
