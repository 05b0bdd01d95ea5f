"""Draws a table's cells in one pass. Qt's own way asks Python a dozen questions for each cell."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QTableView

from planner.ui import theme
from planner.ui.editors.cells.model import CellModel, Look
from planner.ui.icons import draw_icon

PADDING = 6
ICON = 15
_ELIDED = Qt.TextElideMode.ElideRight


@cache
def _centred(align: Qt.AlignmentFlag) -> int:
    """As a number, since Qt's flags are slow to combine."""
    return int(align | Qt.AlignmentFlag.AlignVCenter)


class PaintedTable(QTableView):
    tints_rows = True

    def __init__(self, cells: CellModel) -> None:
        super().__init__()
        self.cells = cells
        self.empty_text = ""
        """Shown while there are no items."""
        self.decorated: dict[int, Callable[[QPainter, QRect, int, int], QRect]] = {}
        """By column, what draws beside the text. It returns the room that is left."""

    def is_cursor_row(self, row: int) -> bool:
        """Whether the row is marked even when nothing in it is selected."""
        return False

    def selected_blocks(self) -> list[tuple[int, int, int, int]]:
        """The top, bottom, left and right of each."""
        selection = self.selectionModel().selection()
        blocks = map(selection.at, range(selection.count()))
        return [(each.top(), each.bottom(), each.left(), each.right()) for each in blocks if each.isValid()]

    def paint_cells(self, painter: QPainter, area: QRect) -> None:
        header = self.horizontalHeader()
        left, right = (header.visualIndexAt(x) for x in (area.left(), area.right()))
        places = range(left, right % header.count() + 1) if left >= 0 else ()
        columns = [
            (column, self.columnViewportPosition(column), self.columnWidth(column))
            for column in map(header.logicalIndex, places)
            if not self.isColumnHidden(column)
        ]
        self.paint_columns(painter, area, columns)

    def paint_columns(self, painter: QPainter, area: QRect, columns: list[tuple[int, int, int]]) -> None:
        """Each column comes with its x and its width."""
        model, colours, height = self.cells, theme.colours(), theme.row_height()
        first, last = self.rowAt(area.top()), self.rowAt(area.bottom()) % max(1, model.rowCount())
        if first < 0 or not columns:
            return
        chosen = [each for each in self.selected_blocks() if each[0] <= last and each[1] >= first]
        fonts = [self.font(), QFont(self.font())]
        fonts[1].setWeight(QFont.Weight.DemiBold)
        metrics = [QFontMetrics(font) for font in fonts]
        inks = {name: QColor(getattr(colours, name)) for name in ("text", "muted", "error", "warning")}
        line, selection = QColor(colours.line), QColor(colours.selection)
        tint = QColor(selection)
        tint.setAlpha(110)
        top = y = self.rowViewportPosition(first)
        start, stop = columns[0][1], columns[-1][1] + columns[-1][2]
        # Texts are drawn last, by font and ink, as changing those costs as much as a text does.
        texts: dict[tuple[bool, str], list[tuple[QRect, Look]]] = defaultdict(list)
        for row in range(first, last + 1):
            spans = [(low, high) for above, below, low, high in chosen if above <= row <= below]
            if (spans and self.tints_rows) or self.is_cursor_row(row):
                painter.fillRect(start, y, stop - start, height, tint)
            for column, x, width in columns:
                look = model.look(row, column)
                if (refusal := model.refusal(row, column)) is not None:
                    look = Look(refusal.text, "error", colours.error_fill)
                if spans and refusal is None and any(low <= column <= high for low, high in spans):
                    painter.fillRect(x, y, width, height, selection)
                elif look.fill:
                    painter.fillRect(x, y, width, height, QColor(look.fill))
                room = QRect(x + PADDING, y, width - 2 * PADDING, height - 1)
                if column in self.decorated:
                    room = self.decorated[column](painter, room, row, column)
                if look.checked is not None:
                    box = QRect(x + (width - ICON) // 2, y + (height - ICON) // 2, ICON, ICON)
                    name, colour = ("check-square-fill", colours.accent) if look.checked else ("square", colours.muted)
                    draw_icon(painter, box, name, QColor(colour))
                elif look.text:
                    texts[look.bold, look.ink].append((room, look))
            y += height
            painter.fillRect(start, y - 1, stop - start, 1, line)
        for (bold, ink), cells in texts.items():
            painter.setFont(fonts[bold])
            painter.setPen(inks[ink])
            for room, look in cells:
                text = metrics[bold].elidedText(look.text[:300].replace("\n", " "), _ELIDED, room.width())
                painter.drawText(room, _centred(look.align), text)
        for _, x, width in columns:
            painter.fillRect(x + width - 1, top, 1, y - top, line)
        current = self.currentIndex()
        if self.hasFocus() and any(current.column() == each[0] for each in columns):
            wrong = model.refusal(current.row(), current.column()) is not None
            pen = QPen(QColor(colours.error if wrong else colours.accent), 2)
            pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
            painter.setPen(pen)
            painter.drawRect(self.visualRect(current).adjusted(1, 1, -1, -1))
