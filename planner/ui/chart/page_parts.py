"""What a printed page has beside the chart: the columns of its table, and its title block."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QPainter

from planner.ui.chart.frame import Frame, colour
from planner.ui.chart.rows import Rows
from planner.ui.editors.entry.time_texts import time_texts

BLOCK_HEIGHT = 38
_PADDING = 7
_WIDEST_COLUMN = 190
_MEASURED = 20
_LINE = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine


@dataclass(frozen=True)
class TableColumn:
    """It has a cell for each row of the chart. One that `leads` stands before the names."""

    title: str
    cells: Sequence[str]
    to_the_right: bool = False
    leads: bool = False

    def width(self, advance: Callable[[str], int]) -> float:
        longest = sorted(set(self.cells), key=lambda text: (len(text), text))[-_MEASURED:]
        return min(max(map(advance, (*self.title.split(), *longest))), _WIDEST_COLUMN) + 2 * _PADDING + 1


def date_columns(rows: Rows) -> tuple[TableColumn, ...]:
    """Start and Finish, for a chart that comes without a table."""
    scene, starts, finishes = rows.scene, [""] * len(rows), [""] * len(rows)
    texts = time_texts(scene.problem)
    for row in range(len(rows)):
        for bar in map(scene.bar, rows.bars_in(row, 0, 0)):
            if bar.shape != "absent":
                starts[row], finishes[row] = (
                    texts.start(bar.begin, bar.index),
                    texts.finish(bar.begin, bar.end, bar.index),
                )
    return TableColumn("Start", starts), TableColumn("Finish", finishes)


def _write(painter: QPainter, box: QRectF, text: str, flags: int = _LINE) -> None:
    room = box.adjusted(_PADDING, 0, -_PADDING, 0)
    painter.drawText(
        room, flags, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(room.width()))
    )


def paint_column_title(painter: QPainter, frame: Frame, column: TableColumn) -> None:
    box = QRectF(0, 0, frame.width, frame.height)
    painter.fillRect(box, colour(frame.colours.window))
    painter.setPen(colour(frame.colours.muted))
    side = Qt.AlignmentFlag.AlignRight if column.to_the_right else Qt.AlignmentFlag.AlignLeft
    flags = side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
    painter.drawText(box.adjusted(_PADDING, 0, -_PADDING, 0), flags, column.title)
    painter.setPen(colour(frame.colours.line))
    painter.drawLine(QLineF(0, frame.height - 1, frame.width, frame.height - 1))


def paint_column(painter: QPainter, frame: Frame, column: TableColumn, rows: Rows) -> None:
    flags = _LINE | Qt.AlignmentFlag.AlignRight if column.to_the_right else _LINE
    for row in frame.rows(len(column.cells)):
        box = QRectF(0, frame.y(row), frame.width, frame.row_height)
        if rows.is_group(row):
            painter.fillRect(box, colour(frame.colours.window))
        painter.setPen(colour(frame.colours.text))
        _write(painter, box, column.cells[row], flags)
        painter.setPen(colour(frame.colours.line))
        painter.drawLine(QLineF(0, box.bottom() - 1, frame.width, box.bottom() - 1))


def paint_title_block(painter: QPainter, frame: Frame, fields: Sequence[tuple[str, str]]) -> None:
    """A strip of boxes, each with its caption above its text. They share the width by what they hold."""
    usual, small = QFont(painter.font()), QFont(painter.font())
    small.setPixelSize(10)
    advance = painter.fontMetrics().horizontalAdvance
    needs = [min(max(advance(caption), advance(text)), frame.width / 3) + 3 * _PADDING for caption, text in fields]
    x, half = 0.0, (frame.height - 1) / 2
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for (caption, text), need in zip(fields, needs, strict=True):
        width = need * (frame.width - 1) / sum(needs)
        painter.setPen(colour(frame.colours.handle))
        painter.drawRect(QRectF(x + 0.5, 0.5, width - 0.5, 2 * half - 0.5))
        for font, ink, y, words in (
            (small, frame.colours.muted, 2, caption),
            (usual, frame.colours.text, half - 2, text),
        ):
            painter.setFont(font)
            painter.setPen(colour(ink))
            _write(painter, QRectF(x, y, width, half), words)
        x += width
