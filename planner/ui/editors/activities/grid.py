"""The activity grid: the outline with its commands, and a clipboard for whole rows."""

from PySide6.QtWidgets import QApplication, QMenu

from planner.model.edits.activities.outlining import move_before
from planner.model.errors import BadValue
from planner.ui.commands import Command, Commands
from planner.ui.editors.activities.columns import FINISH, NAME, NUMBER, START
from planner.ui.editors.activities.commands import CONTEXT_MENU, grid_commands
from planner.ui.editors.activities.outline_view import OutlineView
from planner.ui.editors.cells.model import Cell
from planner.ui.editors.entry.dates import read_slot

Block = list[list[str]]


class ActivityGrid(OutlineView):
    """Cut rows stay until they are pasted, and then move with their links and all else that refers to them."""

    _cut: tuple[str, tuple[str, ...]] = "", ()

    def commands(self) -> list[Command]:
        return grid_commands(self)

    def fill_menu(self, menu: QMenu) -> None:
        commands = Commands(menu)
        commands.add(self.commands())
        commands.refresh()
        commands.fill(menu, CONTEXT_MENU)

    def cut(self) -> None:
        if not {NUMBER, NAME} & set(self.selected_columns()):
            super().cut()
            return
        self.copy()
        self._cut = QApplication.clipboard().text(), tuple(row.name for row in self.chosen())
        self.document.told.emit("Select a row and paste, to move the cut rows above it.")

    def paste(self) -> None:
        (text, names), self._cut = self._cut, ("", ())
        if text == QApplication.clipboard().text() and any(map(self.workspace.sheet.rows.named, names)):
            self._move_rows(list(names), self._name_at(min(self.selected_rows(), default=self.currentIndex().row())))
        else:
            super().paste()

    def to_paste(self, cells: dict[Cell, str]) -> dict[Cell, str]:
        """The dates in whole rows are results. Taken as typed, they would pin every activity."""
        if not any(column == NAME for _, column in cells):
            return cells
        return {cell: text for cell, text in cells.items() if cell[1] not in (START, FINISH)}

    def _name_at(self, row: int) -> str:
        names = self.row_names()
        return names[row] if 0 <= row < len(names) and not self.activities.heading_at(row) else ""

    def _move_rows(self, names: list[str], target: str) -> None:
        sheet = self.workspace.fresh_sheet()
        try:
            rows = filter(None, map(sheet.rows.named, names))
            self.document.apply("Move", move_before(sheet, rows, sheet.rows.named(target)))
            self.select_activities(names)
        except BadValue as error:
            self.say(error.text)

    def paste_block(self, block: Block, top: int, columns: list[int]) -> None:
        """Onto a row's number the block is inserted. Anywhere else it is typed over what is there."""
        target = self._name_at(top) if columns[0] == NUMBER else ""
        columns = self._columns_of(block, columns)
        if not target or NAME not in columns[: len(block[0])]:
            super().paste_block(block, top, columns)
            return
        before, count = set(self.workspace.sheet.rows.index), len(self.row_names())
        self.document.undo_stack.beginMacro("Paste")
        try:
            super().paste_block(block, count, columns)
            self._move_rows(
                [name for name in self.workspace.sheet.rows.index if name not in before and name in self.row_names()],
                target,
            )
        finally:
            self.document.undo_stack.endMacro()

    def _columns_of(self, block: Block, columns: list[int]) -> list[int]:
        numbered = all(line[0].strip().isdecimal() or not line[0].strip() for line in block[1:] or block)
        if columns[0] == NAME and numbered and len(block[0]) == len(columns) + 1:
            return [NUMBER, *columns]  # Whole rows of this grid.
        columns = columns[1:] if columns[0] == NUMBER and not numbered else columns
        dates = (text for line in block for at, text in zip(columns, line, strict=False) if at in (START, FINISH))
        if NAME in columns and not all(map(self._could_be_a_result, dates)):
            return [column for column in columns if column not in (START, FINISH)]  # A list that has no dates.
        return columns

    def _could_be_a_result(self, text: str) -> bool:
        try:
            return text.strip() in ("", "Left out") or read_slot(self.workspace.sheet.timeline, text) is not None
        except BadValue:
            return sum(mark.isdigit() for mark in text) >= 4 and any(mark in text for mark in "/.-")
