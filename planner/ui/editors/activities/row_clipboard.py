"""Cutting and pasting whole rows of the activity grid."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from planner.model.edits.activities.outlining import move_before
from planner.model.errors import BadValue
from planner.ui.editors.activities.columns import FINISH, NAME, NUMBER, START
from planner.ui.editors.entry.dates import read_slot

if TYPE_CHECKING:
    from planner.ui.editors.activities.grid import ActivityGrid

Block = list[list[str]]


class RowClipboard:
    """Cut rows stay until they are pasted, and then move with their links and all else that refers to them."""

    def __init__(self, grid: "ActivityGrid") -> None:
        self._grid = grid
        self._cut: tuple[str, list[str]] = "", []

    def cut(self) -> None:
        self._grid.copy()
        self._cut = QApplication.clipboard().text(), [row.name for row in self._grid.chosen()]
        self._grid.document.told.emit("Select a row and paste, to move the cut rows above it.")

    def move_what_was_cut(self) -> bool:
        (text, names), self._cut, grid = self._cut, ("", []), self._grid
        if text != QApplication.clipboard().text() or not any(map(grid.workspace.sheet.rows.named, names)):
            return False
        self._move(names, self._name_at(min(grid.selected_rows(), default=grid.currentIndex().row())))
        return True

    def _name_at(self, row: int) -> str:
        names = self._grid.row_names()
        return names[row] if 0 <= row < len(names) else ""

    def _move(self, names: list[str], target: str) -> None:
        grid, sheet = self._grid, self._grid.workspace.fresh_sheet()
        try:
            rows = filter(None, map(sheet.rows.named, names))
            grid.document.apply("Move", move_before(sheet, rows, sheet.rows.named(target)))
            grid.select_activities(names)
        except BadValue as error:
            grid.say(error.text)

    def paste(self, block: Block, top: int, columns: list[int], fill: Callable[[Block, int, list[int]], None]) -> None:
        """Onto a row's number the block is inserted. Anywhere else it is typed over what is there."""
        grid, target = self._grid, self._name_at(top) if columns[0] == NUMBER else ""
        columns = self._columns_of(block, columns)
        if not target or NAME not in columns[: len(block[0])]:
            fill(block, top, columns)
            return
        before = set(grid.row_names())
        grid.document.undo_stack.beginMacro("Paste")
        try:
            fill(block, len(before), columns)
            self._move([name for name in grid.row_names() if name not in before], target)
        finally:
            grid.document.undo_stack.endMacro()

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
            return text.strip() in ("", "Left out") or read_slot(self._grid.workspace.sheet.timeline, text) is not None
        except BadValue:
            return sum(mark.isdigit() for mark in text) >= 4 and any(mark in text for mark in "/.-")
