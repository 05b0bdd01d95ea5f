"""The chart as a widget: rows at the left, the Gantt chart at the right, and the curves below on the same axis."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QWheelEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QScrollBar, QStackedWidget, QVBoxLayout, QWidget

from planner.ui import theme
from planner.ui.chart import headings, legend
from planner.ui.chart.axis import paint_axis
from planner.ui.chart.canvas import Margin, TimeCanvas
from planner.ui.chart.curves import LANE_ROWS, Curves, paint_curves
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.gantt import AT_REST, MOVING, paint_gantt
from planner.ui.chart.previews import paint_preview, paint_stamp
from planner.ui.chart.rows import ActivityRows, Groups, ResourceRows, Rows
from planner.ui.chart.scene import Scene
from planner.ui.chart.time_range import TimeRange
from planner.ui.layouts import splitter, tight

_SETTLING_MS = 120
_TALLEST_ROWS = 5


class ChartPanel(QWidget):
    """`table`, if given, takes the place of the headings while there is a row for each activity."""

    resource_clicked = Signal(str)

    def __init__(self, table: QWidget | None = None) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.rows: Rows | None = None
        self.curves: Curves | None = None
        self.marks = Marks()
        self.by_resource = False
        self.empty_text = ""
        self._table = table
        self._legend: list[legend.Entry] | None = None
        self.gantt = TimeCanvas("Gantt chart", self._paint_gantt)
        self.profile = TimeCanvas("Level curves", self._paint_curves)
        self.down, self.curves_down = QScrollBar(), QScrollBar()
        self.time = TimeRange(self.gantt, [self.profile])
        self._margins = margins = {
            "axis": Margin("Time axis", self._paint_axis),
            "titles": Margin("Column titles", self._with_rows(self._paint_titles)),
            "rows": Margin("Row headings", self._with_rows(self._paint_row_headings)),
            "curves": Margin("Curve headings", self._paint_curve_headings),
            "legend": Margin("Legend", self._paint_legend),
        }
        self._lay_out()
        for scroll_bar, name in ((self.down, "Rows"), (self.curves_down, "Curves")):
            scroll_bar.setAccessibleName(name)
            scroll_bar.setSingleStep(theme.row_height())
        self._moving = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._moving.timeout.connect(self.gantt.redraw)
        for redraw in (self.gantt.redraw, margins["rows"].update, self._note_movement):
            self.down.valueChanged.connect(lambda _, redraw=redraw: redraw())
        self.curves_down.valueChanged.connect(self.redraw)
        self.time.changed.connect(self.redraw)
        self.time.moved.connect(self._note_movement)
        for surface in (self.gantt, margins["rows"]):
            surface.wheeled.connect(lambda event: self._wheel(event, self.down))
        for surface in (self.profile, margins["curves"]):
            surface.wheeled.connect(lambda event: self._wheel(event, self.curves_down))
        margins["axis"].wheeled.connect(lambda event: self._wheel(event, None))
        margins["rows"].clicked.connect(lambda y: self._click(self.rows and self.rows.resource_at(self.frame.row(y))))
        margins["curves"].clicked.connect(lambda y: self._click(self.resource_of_lane(self.curve_frame.row(y))))
        for watched in (self.gantt, self.profile):
            watched.installEventFilter(self)

    @property
    def header_height(self) -> int:
        return 2 * (theme.row_height() - 5)

    def _lay_out(self) -> None:
        margins = self._margins
        for name in ("axis", "titles"):
            margins[name].setFixedHeight(self.header_height)
        own_headings = QWidget()
        tight(QVBoxLayout(own_headings), margins["titles"], margins["rows"]).addSpacing(
            self.time.bar.sizeHint().height()
        )
        self.left = QStackedWidget()
        for widget in filter(None, (self._table, own_headings)):
            self.left.addWidget(widget)
        self._right = QWidget()
        grid = tight(QGridLayout(self._right))
        grid.addWidget(margins["axis"], 0, 0)
        grid.addWidget(self.gantt, 1, 0)
        grid.addWidget(self.down, 1, 1)
        grid.addWidget(self.time.bar, 2, 0)
        self.across = splitter(Qt.Orientation.Horizontal, self.left, self._right)
        self.below = QWidget()
        tight(QHBoxLayout(self.below), margins["curves"], self.profile, self.curves_down)
        self.upright = splitter(Qt.Orientation.Vertical, self.across, self.below)
        self.upright.setStretchFactor(0, 1)
        self.across.setSizes([620 if self._table else 220, 746])
        self.upright.setSizes([500, 2 * LANE_ROWS * theme.row_height()])
        tight(QVBoxLayout(self), self.upright, margins["legend"]).setStretch(0, 1)

    def show_scene(self, scene: Scene | None, names: Sequence[str] | None = None, groups: Groups | None = None) -> None:
        """`names` are those of the table's rows."""
        if scene is not self.scene:
            self.scene, self.curves = scene, Curves(scene) if scene else None
        self.rows = (
            None if scene is None else ResourceRows(scene) if self.by_resource else ActivityRows(scene, names, groups)
        )
        self.left.setCurrentIndex(self.left.count() - 1 if self.by_resource else 0)
        # The table gives way in proportion when the side panel opens. Plain headings keep their width.
        self.across.setStretchFactor(1, int(self.by_resource or self._table is None))
        self.time.follow(scene)
        self._fit_scroll_bars()
        self.marks_changed()

    def marks_changed(self) -> None:
        self._legend = None
        self._fit_legend()
        self.redraw()

    def redraw(self) -> None:
        self.gantt.redraw()
        self.profile.redraw()
        for name, margin in self._margins.items():
            if name != "legend" or self._legend is None:
                margin.update()

    def _note_movement(self) -> None:
        if self.by_resource:
            self._moving.start()

    def _frame(self, widget: QWidget, top: int = 0, row_height: int = 0) -> Frame:
        return Frame(
            self.time.left,
            self.time.scale,
            top,
            widget.width(),
            widget.height(),
            row_height or self._row_height,
            theme.colours(),
        )

    @property
    def _row_height(self) -> int:
        """The rows of a few resources fill the pane."""
        usual = theme.row_height()
        if not isinstance(self.rows, ResourceRows) or not len(self.rows):
            return usual
        return max(usual, min(self.gantt.height() // len(self.rows), _TALLEST_ROWS * usual))

    @property
    def frame(self) -> Frame:
        return self._frame(self.gantt, self.down.value())

    @property
    def _lane_height(self) -> int:
        """A few curves share all the room."""
        return max(LANE_ROWS * theme.row_height(), self.profile.height() // max(1, len(self.curves or ())))

    @property
    def curve_frame(self) -> Frame:
        return self._frame(self.profile, self.curves_down.value(), self._lane_height)

    def resource_of_lane(self, lane: int) -> int | None:
        return self.curves.order[lane] if self.curves and 0 <= lane < len(self.curves) else None

    def _click(self, resource: int | None) -> None:
        if self.scene is not None and isinstance(resource, int):
            self.resource_clicked.emit(self.scene.problem.resources[resource].name)

    def bring_into_view(self, name: str) -> None:
        scene = self.scene
        if (
            scene is None
            or self.rows is None
            or (index := scene.named(name)) is None
            or (bar := scene.bar(index)).shape == "absent"
        ):
            return
        self.time.reveal(bar.begin, bar.end)
        if self.by_resource or self._table is None:
            _scroll_to(self.down, self.rows.rows_of(index), self._row_height)
        self.reveal_curves(bar.resources)

    def zoom(self, factor: float) -> None:
        """About the selected bars, or else about the middle."""
        bars = []
        if (scene := self.scene) is not None:
            bars = [scene.bar(index) for index in map(scene.named, self.marks.selected) if index is not None]
        if spans := [(bar.begin, bar.end) for bar in bars if bar.shape != "absent"]:
            self.time.zoom_on(factor, spans)
        else:
            self.time.zoom(factor)

    def reveal_curves(self, resources: Sequence[int]) -> None:
        if self.curves:
            _scroll_to(self.curves_down, sorted(map(self.curves.order.index, resources)), self._lane_height)

    def _fit_scroll_bars(self) -> None:
        height = self._row_height
        if self.by_resource or self._table is None:
            self.down.setRange(0, max(0, len(self.rows or ()) * height - self.gantt.height()))
        self.down.setPageStep(self.gantt.height())
        self.curves_down.setRange(0, max(0, len(self.curves or ()) * self._lane_height - self.profile.height()))
        self.curves_down.setPageStep(self.profile.height())

    def _fit_legend(self) -> None:
        places = legend.lay_out(
            self._legend_entries(), QFontMetrics(theme.small_font()).horizontalAdvance, self.width()
        )
        self._margins["legend"].setFixedHeight((min(places[-1][1], 1) + 1 if places else 1) * (theme.row_height() - 3))
        self._margins["legend"].update()

    def _legend_entries(self) -> list[legend.Entry]:
        if self._legend is None:
            self._legend = legend.entries(self.scene, self.marks, self.frame) if self.scene else []
        return self._legend

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._margins["curves"].setFixedWidth(self._right.x())
            self._fit_scroll_bars()
            self._fit_legend()
            self._margins["rows"].update()
            self.time.resized()
        elif event.type() == QEvent.Type.PaletteChange:
            self.marks_changed()
        return False

    def _wheel(self, event: QWheelEvent, scroll_bar: QScrollBar | None) -> None:
        """Ctrl, or the wheel over the axis, zooms. Shift pans."""
        turn = (
            event.pixelDelta()
            if not event.pixelDelta().isNull()
            else event.angleDelta() * (3 * theme.row_height() / 120)
        )
        if scroll_bar is None or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            x = self.gantt.mapFromGlobal(event.globalPosition()).x()
            self.time.zoom(1.25 ** (event.angleDelta().y() / 120), x)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.time.pan(-(turn.x() or turn.y()))
        else:
            scroll_bar.setValue(scroll_bar.value() - turn.y())
        event.accept()

    def _with_rows(self, paint: Callable[[QPainter, Rows], None]) -> Callable[[QPainter], None]:
        return lambda painter: None if self.rows is None else paint(painter, self.rows)

    def _paint_gantt(self, painter: QPainter) -> None:
        frame = self.frame
        painter.setFont(theme.small_font())
        if self.rows is None:
            box = QRectF(0, 0, frame.width, frame.height)
            painter.fillRect(box, colour(frame.colours.base))
            painter.setFont(self.font())
            painter.setPen(colour(frame.colours.muted))
            painter.drawText(
                box.adjusted(20, 0, -20, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text
            )
            return
        paint_gantt(painter, frame, self.rows, self.marks, MOVING if self._moving.isActive() else AT_REST)
        if self.rows.scene.checked is None:
            paint_stamp(painter, frame, "Not a schedule: it breaks rules")
        elif self.marks.overruns:
            paint_stamp(painter, frame, "Not a valid schedule: it misses deadlines")
        if self.marks.preview is not None and self.marks.preview.kind != "capacity":
            paint_preview(painter, frame, self.marks.preview)

    def _paint_curves(self, painter: QPainter) -> None:
        painter.setFont(theme.small_font())
        if self.curves is not None:
            paint_curves(painter, self.curve_frame, self.curves, self.marks)
        if self.marks.preview is not None and self.marks.preview.kind == "capacity":
            paint_preview(painter, self.curve_frame, self.marks.preview)

    def _paint_axis(self, painter: QPainter) -> None:
        if self.scene is not None:
            painter.setFont(theme.small_font())
            paint_axis(painter, self._frame(self._margins["axis"]), self.scene.timeline)

    def _paint_titles(self, painter: QPainter, rows: Rows) -> None:
        headings.paint_column_titles(painter, self._frame(self._margins["titles"]), rows)

    def _paint_row_headings(self, painter: QPainter, rows: Rows) -> None:
        headings.paint_row_headings(painter, self._frame(self._margins["rows"], self.down.value()), rows, self.marks)

    def _paint_curve_headings(self, painter: QPainter) -> None:
        if self.curves is not None:
            frame = self._frame(self._margins["curves"], self.curves_down.value(), self._lane_height)
            headings.paint_curve_headings(painter, frame, self.curves, self.marks)

    def _paint_legend(self, painter: QPainter) -> None:
        margin = self._margins["legend"]
        painter.setFont(theme.small_font())
        legend.paint_legend(
            painter,
            Frame(0, 1, 0, margin.width(), margin.height(), theme.row_height() - 3, theme.colours()),
            self._legend_entries(),
        )


def _scroll_to(scroll_bar: QScrollBar, rows: Sequence[int], height: int) -> None:
    top, page = scroll_bar.value(), scroll_bar.pageStep()
    if rows and not any(top <= row * height and (row + 1) * height <= top + page + 1 for row in rows):
        scroll_bar.setValue(rows[0] * height if rows[0] * height < top else (rows[0] + 1) * height - page)
