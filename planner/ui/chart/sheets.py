"""The chart on pages and in pictures, with its headings, axis and legend on each."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from planner.formats.characters import one_line
from planner.model.time.slots import Run
from planner.ui import theme
from planner.ui.chart import headings, legend
from planner.ui.chart.axis import paint_axis
from planner.ui.chart.curves import LANE_ROWS, Curves, paint_curves
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.gantt import paint_gantt
from planner.ui.chart.rows import ActivityRows, Rows
from planner.ui.chart.tooltips import dates_text
from planner.ui.editors.entry.dates import slot_text

ROW = 22
_AXIS, _TITLE, _LEGEND_LINE = 36, 30, 20
_PICTURE_WIDTH = 1500
_PAGE_WIDTH = 1250
"""Pages are laid out this wide, and then scaled to the paper."""
_TALLEST_PICTURE = 30_000


@dataclass(frozen=True)
class Sheet:
    """`period` is the time to show, spread over `across` pages."""

    title: str
    rows: Rows
    marks: Marks
    period: Run
    across: int = 1
    with_curves: bool = True
    portrait: bool = False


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
        self.sheet, self.width, scene = sheet, width, sheet.rows.scene
        self.curves = Curves(scene)
        advance = QFontMetrics(_font()).horizontalAdvance
        self.date_width = advance(slot_text(scene.timeline, scene.timeline.last) + "0000") * isinstance(
            sheet.rows, ActivityRows
        )
        labels = (advance(label) + 14 * depth for label, depth in map(sheet.rows.heading, range(len(sheet.rows))))
        self.left = min(max(170 - 2 * self.date_width, max(labels, default=0) + 28), width / 4) + 2 * self.date_width
        self.base = Frame(0, 1, 0, width, 0, ROW, theme.LIGHT)
        self.legend = legend.entries(scene, sheet.marks, self.base)
        self.legend_height = (
            _LEGEND_LINE * (1 + max((line for _, line in legend.lay_out(self.legend, advance, width)), default=0)) + 6
        )
        lanes = len(self.curves) * sheet.with_curves
        fixed = _TITLE + _AXIS + self.legend_height
        self.height = height or fixed + ROW * (len(sheet.rows) + LANE_ROWS * lanes)
        room, row, lane = max(LANE_ROWS, int((self.height - fixed) // ROW)), 0, 0
        self.pages: list[_Page] = []
        while row < len(sheet.rows) or lane < lanes or not self.pages:
            rows = range(row, min(len(sheet.rows), row + room))
            shown = range(lane, min(lanes, lane + (room - len(rows)) // LANE_ROWS))
            self.pages += [_Page(rows, shown, column) for column in range(sheet.across)]
            row, lane = rows.stop, shown.stop

    def paint(self, painter: QPainter, number: int) -> None:
        sheet, page, left, scene = self.sheet, self.pages[number], self.left, self.sheet.rows.scene
        painter.setFont(_font())
        width = self.width - left
        scale = (width * sheet.across - 110) / max(1, sheet.period[1] - sheet.period[0])
        timed = replace(self.base, left=sheet.period[0] + (page.column * width - 16) / scale, scale=scale)

        def area(x: float, y: float, frame: Frame, paint: Callable[[Frame], None]) -> None:
            with _saved(painter):
                painter.translate(x, y)
                painter.setClipRect(QRectF(0, 0, frame.width, frame.height))
                paint(frame)

        def band(y: float, frame: Frame, heading: Callable[[Frame], None], body: Callable[[Frame], None]) -> float:
            if frame.height:
                area(0, y, replace(frame, width=left), heading)
                area(left, y, replace(frame, width=width), body)
            return y + frame.height

        self._paint_title(painter, number)
        y = band(
            _TITLE,
            replace(timed, height=_AXIS),
            lambda frame: headings.paint_column_titles(painter, frame, sheet.rows, self.date_width),
            lambda frame: paint_axis(painter, frame, scene.timeline),
        )
        y = band(
            y,
            replace(timed, top=page.rows.start * ROW, height=len(page.rows) * ROW),
            lambda frame: headings.paint_row_headings(painter, frame, sheet.rows, sheet.marks, self.date_width),
            lambda frame: paint_gantt(painter, frame, sheet.rows, sheet.marks),
        )
        lane = LANE_ROWS * ROW
        y = band(
            y,
            replace(timed, top=page.lanes.start * lane, height=len(page.lanes) * lane, row_height=lane),
            lambda frame: headings.paint_curve_headings(painter, frame, self.curves, sheet.marks),
            lambda frame: paint_curves(painter, frame, self.curves, sheet.marks),
        )
        painter.setPen(colour(theme.LIGHT.line))
        painter.drawRect(QRectF(0, _TITLE, self.width - 1, y - _TITLE))
        painter.drawLine(QLineF(left, _TITLE, left, y))
        frame = replace(self.base, height=self.legend_height, row_height=_LEGEND_LINE)
        area(0, y + 4, frame, lambda frame: legend.paint_legend(painter, frame, self.legend))

    def _paint_title(self, painter: QPainter, number: int) -> None:
        box, sheet = QRectF(6, 0, self.width - 12, _TITLE), self.sheet
        note = dates_text(sheet.rows.scene, *sheet.period) + (
            f"    Page {number + 1} of {len(self.pages)}" if len(self.pages) > 1 else ""
        )
        painter.setPen(colour(theme.LIGHT.muted))
        painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, note)
        with _saved(painter):
            font = _font()
            font.setPixelSize(15)
            font.setWeight(QFont.Weight.DemiBold)
            painter.setFont(font)
            painter.setPen(colour(theme.LIGHT.text))
            title = painter.fontMetrics().elidedText(
                one_line(sheet.title), Qt.TextElideMode.ElideRight, int(box.width() * 0.65)
            )
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, title)


@contextmanager
def _saved(painter: QPainter) -> Iterator[None]:
    painter.save()
    yield
    painter.restore()


def print_pages(sheet: Sheet, device: QPagedPaintDevice, first: int = 1, last: int = 0) -> None:
    """Pages count from 1, and a `last` of 0 means all."""
    width = _PAGE_WIDTH * min(1.0, 1.1 * device.width() / device.height())
    layout = _Layout(sheet, width, width * device.height() / device.width())
    numbers = range(max(first, 1) - 1, min(last or len(layout.pages), len(layout.pages)))
    with _Painter(device) as painter:
        painter.scale(device.width() / width, device.width() / width)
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
        way = QPageLayout.Orientation.Portrait if sheet.portrait else QPageLayout.Orientation.Landscape
        writer.setPageLayout(QPageLayout(QPageSize(QPageSize.PageSizeId.A4), way, QMarginsF(28, 28, 28, 28)))
        print_pages(sheet, writer)
        return bytes(buffer.data().data())
    layout = _Layout(replace(sheet, across=1), _PICTURE_WIDTH, None)
    size = QSize(_PICTURE_WIDTH, math.ceil(layout.height))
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
