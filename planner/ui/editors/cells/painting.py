"""Draws a table's cells in one pass. Qt's own way asks Python a dozen questions for each cell."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from planner.ui import theme
from planner.ui.editors.cells.model import Look
from planner.ui.icons import draw_icon

if TYPE_CHECKING:
    from planner.ui.editors.cells.view import CellView

PADDING = 6
ICON = 15


def paint_cells(view: "CellView", painter: QPainter, area: QRect) -> None:
    header = view.horizontalHeader()
    left, right = (header.visualIndexAt(x) for x in (area.left(), area.right()))
    places = range(left, right % header.count() + 1) if left >= 0 else ()
    columns = [
        (column, view.columnViewportPosition(column), view.columnWidth(column))
        for column in map(header.logicalIndex, places)
        if not view.isColumnHidden(column)
    ]
    paint_columns(view, painter, area, columns)


def paint_columns(view: "CellView", painter: QPainter, area: QRect, columns: list[tuple[int, int, int]]) -> None:
    """Each column comes with its x and its width."""
    model, colours, height = view.cells, theme.colours(), theme.row_height()
    first, last = view.rowAt(area.top()), view.rowAt(area.bottom()) % max(1, model.rowCount())
    if first < 0 or not columns:
        return
    chosen = [each for each in view.selected_blocks() if each[0] <= last and each[1] >= first]
    fonts = [view.font(), QFont(view.font())]
    fonts[1].setWeight(QFont.Weight.DemiBold)
    metrics = [QFontMetrics(font) for font in fonts]
    inks = {name: QColor(getattr(colours, name)) for name in ("text", "muted", "error", "warning")}
    line, selection = QColor(colours.line), QColor(colours.selection)
    tint = QColor(selection)
    tint.setAlpha(110)
    top = y = view.rowViewportPosition(first)
    start, stop = columns[0][1], columns[-1][1] + columns[-1][2]
    for row in range(first, last + 1):
        spans = [(low, high) for above, below, low, high in chosen if above <= row <= below]
        if (spans and view.tints_rows) or view.is_cursor_row(row):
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
            if column in view.decorated:
                room = view.decorated[column](painter, room, row, column)
            if look.checked is not None:
                box = QRect(x + (width - ICON) // 2, y + (height - ICON) // 2, ICON, ICON)
                name, colour = ("check-square-fill", colours.accent) if look.checked else ("square", colours.muted)
                draw_icon(painter, box, name, QColor(colour))
            elif look.text:
                painter.setFont(fonts[look.bold])
                painter.setPen(inks[look.ink])
                text = look.text[:300].replace("\n", " ")
                text = metrics[look.bold].elidedText(text, Qt.TextElideMode.ElideRight, room.width())
                painter.drawText(room, look.align | Qt.AlignmentFlag.AlignVCenter, text)
        y += height
        painter.fillRect(start, y - 1, stop - start, 1, line)
    for _, x, width in columns:
        painter.fillRect(x + width - 1, top, 1, y - top, line)
    current = view.currentIndex()
    if view.hasFocus() and any(current.column() == each[0] for each in columns):
        wrong = model.refusal(current.row(), current.column()) is not None
        pen = QPen(QColor(colours.error if wrong else colours.accent), 2)
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        painter.setPen(pen)
        painter.drawRect(view.visualRect(current).adjusted(1, 1, -1, -1))
