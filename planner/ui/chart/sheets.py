"""The chart on pages and in pictures, with its headings, axis and legend on each."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from planner.formats.characters import one_line
from planner.model.time.slots import Run
from planner.ui import theme
from planner.ui.chart import glyphs, headings, legend
from planner.ui.chart.axis import paint_axis
from planner.ui.chart.curves import LANE_ROWS, Curves, paint_curves
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.gantt import paint_gantt
from planner.ui.chart.page_parts import (
    BLOCK_HEIGHT,
    TableColumn,
    date_columns,
    paint_column,
    paint_column_title,
    paint_title_block,
)
from planner.ui.chart.rows import ActivityRows, Rows
from planner.ui.editors.entry.time_texts import time_texts

ROW = 22
_AXIS, _TITLE, _SUBTITLE, _LEGEND_LINE, _LEAST_NAMES = 36, 30, 18, 20, 200
_PICTURE_WIDTH = 1500
_UNITS_A_MILLIMETRE, _NARROWEST_PAGE = 4.5, 940
"""Pages are laid out in units that make the text 7.5 points high, and then scaled to the paper."""
_MOST_SHRINKING = 2.2
_TALLEST_PICTURE = 30_000
_TABLE_SHARE = 0.62

Paper = Literal["A4", "A3", "Letter", "Tabloid"]


@dataclass(frozen=True)
class Sheet:
    """`period` is the time to show, spread over `across` pages. With `down` it shrinks to fit so many below each other.

    Without `columns`, activities get their start and finish.
    """

    title: str
    rows: Rows
    marks: Marks
    period: Run
    across: int = 1
    with_curves: bool = True
    portrait: bool = False
    paper: Paper = "A4"
    down: int = 0
    columns: tuple[TableColumn, ...] | None = None
    subtitle: str = ""
    title_block: tuple[tuple[str, str], ...] = ()

    @property
    def page_layout(self) -> QPageLayout:
        way = QPageLayout.Orientation.Portrait if self.portrait else QPageLayout.Orientation.Landscape
        size = QPageSize(getattr(QPageSize.PageSizeId, self.paper))
        return QPageLayout(size, way, QMarginsF(10, 10, 10, 10), QPageLayout.Unit.Millimeter)


@dataclass(frozen=True)
class _Page:
    rows: range
    lanes: range
    column: int


class _Painter(QPainter):
    """Qt draws a control character as a box, and copies it into an SVG, which no program will then open."""

    def drawText(self, *arguments: Any) -> Any:
        cleaned: list[Any] = [one_line(each) if isinstance(each, str) else each for each in arguments]
        return super().drawText(*cleaned)


def _font() -> QFont:
    font = QApplication.font()
    font.setPixelSize(12)
    return font


class _Layout:
    """Without a `height`, all goes on one page."""

    def __init__(self, sheet: Sheet, width: float, height: float | None) -> None:
        self.sheet, rows, scene = sheet, sheet.rows, sheet.rows.scene
        self.curves = Curves(scene)
        self._advance = QFontMetrics(_font()).horizontalAdvance
        self.base = Frame(0, 1, 0, width, 0, ROW, theme.LIGHT)
        bars = [bar for bar in rows.bars if bar >= 0] if isinstance(rows, ActivityRows) else None
        self.legend = legend.entries(scene, sheet.marks, self.base, bars)
        self.top = _TITLE + _SUBTITLE * bool(sheet.subtitle)
        columns = sheet.columns
        if columns is None:
            columns = date_columns(rows) if isinstance(rows, ActivityRows) else ()
        widths = [column.width(self._advance) for column in columns]
        # Many columns make the whole page smaller, as the chart must keep some room.
        least = shrinking = max(1.0, (sum(widths) + _LEAST_NAMES) / (_TABLE_SHARE * width))
        self._paginate(width * shrinking, height and height * shrinking)
        while sheet.down and height and len(self.pages) > sheet.down * sheet.across:
            if (shrinking := shrinking * 1.02) > max(least, _MOST_SHRINKING):
                break
            self._paginate(width * shrinking, height * shrinking)
        self._place_columns(columns, widths)

    def _paginate(self, width: float, height: float | None) -> None:
        sheet, self.width = self.sheet, width
        lines = 1 + max((line for _, line in legend.lay_out(self.legend, self._advance, width)), default=0)
        self.legend_height = _LEGEND_LINE * lines + 8
        lanes = len(self.curves) * sheet.with_curves
        fixed = self.top + _AXIS + self.legend_height + BLOCK_HEIGHT * bool(sheet.title_block)
        self.height = height or fixed + ROW * max(LANE_ROWS, len(sheet.rows) + LANE_ROWS * lanes)
        room, row, lane = max(LANE_ROWS, int((self.height - fixed) // ROW)), 0, 0
        self.pages: list[_Page] = []
        while row < len(sheet.rows) or lane < lanes or not self.pages:
            rows = range(row, min(len(sheet.rows), row + room))
            if len(rows) == room and rows.stop < len(sheet.rows) and sheet.rows.is_group(rows[-1]):
                rows, shown = rows[:-1], range(lane, lane)  # A heading stays with its first activity.
            else:
                shown = range(lane, min(lanes, lane + (room - len(rows)) // LANE_ROWS))
            self.pages += [_Page(rows, shown, column) for column in range(sheet.across)]
            row, lane = rows.stop, shown.stop

    def _place_columns(self, columns: tuple[TableColumn, ...], widths: list[float]) -> None:
        """Each with its x and its width. None stands for the names."""
        rows, bold = self.sheet.rows, 1.1
        labels = (bold * self._advance(label) + 14 * depth for label, depth in map(rows.heading, range(len(rows))))
        most = min(0.27 * self.width, _TABLE_SHARE * self.width - sum(widths))
        names = round(min(max(170 - sum(widths), 70, max(labels, default=0) + 20), most))
        sized = list(zip(columns, widths, strict=True))
        ordered = [*(c for c in sized if c[0].leads), (None, names), *(c for c in sized if not c[0].leads)]
        self.columns: list[tuple[TableColumn | None, float, float]] = []
        self.left = 0.0
        for column, width in ordered:
            self.columns.append((column, self.left, width))
            self.left += width

    def paint(self, painter: QPainter, number: int) -> None:
        sheet, page, left, scene = self.sheet, self.pages[number], self.left, self.sheet.rows.scene
        painter.setFont(_font())
        width = self.width - left
        scale = (width * sheet.across - 110) / max(1, sheet.period[1] - sheet.period[0])
        timed = replace(self.base, left=sheet.period[0] + (page.column * width - 16) / scale, scale=scale)

        def area(x: float, y: float, frame: Frame, paint: Callable[[Frame], None]) -> None:
            if not frame.height:
                return
            with _saved(painter):
                painter.translate(x, y)
                painter.setClipRect(QRectF(0, 0, frame.width, frame.height))
                paint(frame)

        self._paint_title(painter, number)
        titles = replace(timed, height=_AXIS)
        body = replace(timed, top=page.rows.start * ROW, height=len(page.rows) * ROW)
        y: float = self.top + _AXIS
        for column, x, own_width in self.columns:
            title: Callable[[Frame], None] = partial(headings.paint_column_titles, painter, rows=sheet.rows)
            cells: Callable[[Frame], None] = partial(
                headings.paint_row_headings, painter, rows=sheet.rows, marks=sheet.marks
            )
            if column is not None:
                title = partial(paint_column_title, painter, column=column)
                cells = partial(paint_column, painter, column=column, rows=sheet.rows)
            area(x, self.top, replace(titles, width=own_width), title)
            area(x, y, replace(body, width=own_width), cells)
        area(left, self.top, replace(titles, width=width), partial(paint_axis, painter, timeline=scene.timeline))
        area(left, y, replace(body, width=width), partial(paint_gantt, painter, rows=sheet.rows, marks=sheet.marks))
        y += body.height
        lane = LANE_ROWS * ROW
        lanes = replace(timed, top=page.lanes.start * lane, height=len(page.lanes) * lane, row_height=lane)
        for x, own_width, paint in ((0, left, headings.paint_curve_headings), (left, width, paint_curves)):
            area(x, y, replace(lanes, width=own_width), partial(paint, painter, curves=self.curves, marks=sheet.marks))
        y += lanes.height
        painter.setPen(colour(theme.LIGHT.line))
        painter.drawRect(QRectF(0, self.top, self.width - 1, y - self.top))
        painter.drawLine(QLineF(left, self.top, left, y))
        frame = replace(self.base, width=self.width, height=self.legend_height, row_height=_LEGEND_LINE)
        area(0, y + 4, frame, partial(legend.paint_legend, painter, items=self.legend))
        if sheet.title_block:
            block = partial(paint_title_block, painter, fields=sheet.title_block)
            area(0, self.height - BLOCK_HEIGHT, replace(frame, height=BLOCK_HEIGHT), block)

    def _paint_title(self, painter: QPainter, number: int) -> None:
        box, sheet = QRectF(6, 0, self.width - 12, _TITLE), self.sheet
        note = time_texts(sheet.rows.scene.problem).period(*sheet.period)
        if len(self.pages) > 1:
            note += f"    Page {number + 1} of {len(self.pages)}"
        painter.setPen(colour(theme.LIGHT.muted))
        painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, note)
        if sheet.subtitle:
            line = QRectF(box.left(), _TITLE - 4, box.width(), _SUBTITLE)
            glyphs.label(painter, line, one_line(sheet.subtitle), colour(theme.LIGHT.muted))
        with _saved(painter):
            font = _font()
            font.setPixelSize(15)
            font.setWeight(QFont.Weight.DemiBold)
            painter.setFont(font)
            box.setWidth(box.width() - self._advance(note) - 20)
            glyphs.label(painter, box, one_line(sheet.title), colour(theme.LIGHT.text))


@contextmanager
def _saved(painter: QPainter) -> Iterator[None]:
    painter.save()
    yield
    painter.restore()


def print_pages(sheet: Sheet, device: QPagedPaintDevice, first: int = 1, last: int = 0) -> None:
    """Pages count from 1, and a `last` of 0 means all."""
    width = max(_NARROWEST_PAGE, _UNITS_A_MILLIMETRE * device.widthMM())
    layout = _Layout(sheet, width, width * device.height() / device.width())
    numbers = range(max(first, 1) - 1, min(last or len(layout.pages), len(layout.pages)))
    with _Painter(device) as painter:
        painter.scale(device.width() / layout.width, device.width() / layout.width)
        for number in numbers:
            if number != numbers.start:
                device.newPage()
            layout.paint(painter, number)


def picture(sheet: Sheet, suffix: str) -> bytes:
    """A PNG or SVG of everything, or a PDF of as many pages as it takes."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".pdf":
        writer = QPdfWriter(buffer)
        writer.setTitle(one_line(sheet.title))
        writer.setPageLayout(sheet.page_layout)
        print_pages(sheet, writer)
        return bytes(buffer.data().data())
    layout = _Layout(replace(sheet, across=1), _PICTURE_WIDTH, None)
    size = QSize(math.ceil(layout.width), math.ceil(layout.height))
    sharpness = min(2.0, _TALLEST_PICTURE / size.height()) if suffix == ".png" else 1
    if suffix == ".png":
        device: QImage | QSvgGenerator = QImage(size * sharpness, QImage.Format.Format_RGB32)
    else:
        device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        device.setOutputDevice(buffer)
        device.setSize(size)
        device.setViewBox(QRectF(0, 0, size.width(), size.height()))
    with _Painter(device) as painter:
        painter.scale(sharpness, sharpness)
        painter.fillRect(QRectF(0, 0, size.width() + 9, size.height() + 9), colour(theme.LIGHT.base))
        layout.paint(painter, 0)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
