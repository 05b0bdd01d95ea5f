"""A table with headings on both sides, for changeovers and for parameters."""

from collections.abc import Sequence
from heapq import nlargest

from PySide6.QtCore import Qt

from planner.ui.editors.cells.model import Cell, CellModel
from planner.ui.editors.cells.view import CellView

_WIDEST_HEADING = 200
_MOST_MEASURED = 50


class MatrixView(CellView):
    tints_rows = False
    least_editor_width = 70

    def __init__(self, cells: CellModel, name: str) -> None:
        super().__init__(cells, name)
        self._headings: tuple[Sequence[str], Sequence[str]] = ((), ())
        self.verticalHeader().show()
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)

    def set_headings(self, down: Sequence[str], across: Sequence[str]) -> None:
        if (down, across) != self._headings:
            self._headings = down, across
            self.cells.refused.clear()
            self.cells.setRowCount(len(down))
            self.cells.setColumnCount(len(across))
            self.cells.set_headers(down, down, down=True)
            self.cells.set_headers(across, across)
            measure = self.fontMetrics().horizontalAdvance
            widest = [
                max(map(measure, nlargest(_MOST_MEASURED, labels, key=len)), default=0) + 20
                for labels in (down, across)
            ]
            self.verticalHeader().setFixedWidth(min(widest[0], _WIDEST_HEADING))
            self.horizontalHeader().setDefaultSectionSize(min(max(widest[1], 160 if len(across) == 1 else 64), 160))
        self.viewport().update()

    def together_with(self, cell: Cell, chosen: list[Cell]) -> list[Cell]:
        return chosen

    def paste_block(self, block: list[list[str]], top: int, columns: list[int]) -> None:
        """A block with headings of its own is placed by them, in whatever order it has them."""
        down, across = ({label.casefold(): at for at, label in enumerate(side)} for side in self._headings)
        rows = [down.get(line[0].strip().casefold()) for line in block[1:]]
        heads = [across.get(cell.strip().casefold()) for cell in block[0][1:]]
        corner = block[0][0].strip()
        if not rows or not heads or None in rows or None in heads or corner[:1].isdigit():
            super().paste_block(block, top, columns)
            return
        cells = {
            (row, column): text
            for row, line in zip(rows, block[1:], strict=True)
            for column, text in zip(heads, line[1:], strict=False)
            if row is not None and column is not None
        }
        self.enter(cells, "Paste")
