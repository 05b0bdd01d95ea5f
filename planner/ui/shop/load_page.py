"""Each machine's load by shift, day or week, as a row of stacked columns: running, changeover and idle."""

from bisect import bisect_right

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QScrollArea, QToolTip, QWidget

from planner.model.schedules.checker import Checked
from planner.model.shop.load import Load, MachineLoad, bottleneck, loads_of
from planner.model.shop.periods import Grain
from planner.model.shop.routes import routes_of
from planner.model.time.timeline import DateTimeline
from planner.ui import theme
from planner.ui.chart import glyphs
from planner.ui.chart.frame import colour
from planner.ui.document import Document
from planner.ui.editors.entry.dates import slot_text
from planner.ui.editors.forms import parts
from planner.ui.editors.workspace import Live, Workspace

_GRAINS: dict[str, Grain] = {"By day": "day", "By shift": "shift", "By week": "week"}
_LEAST_DAY = {"shift": 150, "day": 64, "week": 14}
"""In pixels."""
_HEADINGS = 170
_LEGEND = "Blue is running, orange is set-up and changeover, and grey is idle."


def _hours(checked: Checked, slots: int) -> str:
    timeline = checked.problem.timeline
    assert isinstance(timeline, DateTimeline)
    return f"{slots * timeline.slot_minutes / 60:,.1f} h"


def load_text(checked: Checked, load: Load) -> str:
    running, changeover, idle = (_hours(checked, slots) for slots in (load.running, load.changeover, load.idle))
    return f"{running} running, {changeover} changeover, {idle} idle"


class _LoadChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Load of each machine")
        self._checked: Checked | None = None
        self.loads: list[MachineLoad] = []
        self._span, self._grain = (0, 1), "day"

    def show_loads(self, checked: Checked | None, loads: list[MachineLoad], grain: Grain) -> None:
        self._checked, self.loads, self._grain = checked, loads, grain
        edges = [edge for each in loads for period in each.periods for edge in period[:2]]
        self._span = min(edges, default=0), max(edges, default=1)
        days = (self._span[1] - self._span[0]) / checked.problem.timeline.slots_per("day") if checked and loads else 0
        self.setMinimumSize(_HEADINGS + int(days * _LEAST_DAY[grain]), (2 * len(loads) + 1) * theme.row_height())
        self.update()

    def _x(self, slot: int) -> float:
        first, stop = self._span
        return _HEADINGS + (slot - first) * (self.width() - _HEADINGS - 8) / (stop - first)

    @property
    def _row_height(self) -> int:
        return min(4 * theme.row_height(), (self.height() - theme.row_height()) // max(1, len(self.loads)))

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, colours, seen = QPainter(self), theme.colours(), QRectF(event.rect())
        painter.fillRect(seen, colour(colours.base))
        if self._checked is None or not self.loads:
            return
        self._paint_dates(painter, self._checked)
        busiest, height = bottleneck(self.loads), self._row_height
        for row, machine in enumerate(self.loads):
            top = theme.row_height() + row * height
            if top > seen.bottom() or top + height < seen.top():
                continue
            ink = colour(colours.error if machine is busiest else colours.text)
            room = QRectF(8, top, _HEADINGS - 60, height)
            glyphs.label(painter, room, self._checked.problem.resources[machine.machine].label, ink)
            glyphs.label(painter, QRectF(room.right() + 6, top, 44, height), f"{machine.whole.share:.0%}", ink)
            for load in machine.periods:
                box = QRectF(self._x(load.begin) + 1, top + 4, self._x(load.end) - self._x(load.begin) - 2, height - 8)
                if box.intersects(seen):
                    self._paint_column(painter, box, load)

    def _paint_dates(self, painter: QPainter, checked: Checked) -> None:
        timeline = checked.problem.timeline
        assert isinstance(timeline, DateTimeline)
        days: dict[str, int] = {}
        for begin in sorted({period.begin for each in self.loads for period in each.periods}):
            days.setdefault(f"{(day := timeline.moment(begin)):%a} {day.day} {day:%b}", begin)
        free_from = 0.0
        for text, begin in days.items():
            if (x := self._x(begin) + 2) >= free_from:
                width = self.fontMetrics().horizontalAdvance(text) + 4
                glyphs.label(painter, QRectF(x, 0, width, theme.row_height()), text, colour(theme.colours().muted))
                free_from = x + width

    def _paint_column(self, painter: QPainter, box: QRectF, load: Load) -> None:
        colours, bottom = theme.colours(), box.bottom()
        painter.fillRect(box, colour(colours.line, 150))
        for slots, ink in ((load.running, colours.series[4]), (load.changeover, colours.series[1])):
            height = box.height() * slots / max(1, load.available, load.running + load.changeover)
            painter.fillRect(QRectF(box.left(), bottom - height, box.width(), height), colour(ink))
            bottom -= height
        if load.share and box.width() >= 36:
            painter.setPen(colour(colours.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, f"{load.share:.0%}")

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), theme.tip(self.tip_at(event.x(), event.y())), self)
            return True
        return super().event(event)

    def tip_at(self, x: int, y: int) -> str:
        row = (y - theme.row_height()) // max(1, self._row_height)
        if self._checked is None or not 0 <= row < len(self.loads):
            return ""
        machine, problem = self.loads[row], self._checked.problem
        at = bisect_right(machine.periods, float(x), key=lambda load: self._x(load.begin)) - 1
        load = machine.periods[at] if at >= 0 and x < self._x(machine.periods[at].end) else machine.whole
        period = f"{slot_text(problem.timeline, load.begin)} – {slot_text(problem.timeline, load.end)}"
        return f"{problem.resources[machine.machine].label}\n{period}\n{load_text(self._checked, load)}"


class LoadPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.grain, self.verdict = parts.Pick("Period", list(_GRAINS)), parts.note(role="heading")
        self.chart, area = _LoadChart(), QScrollArea()
        area.setWidgetResizable(True)
        area.setWidget(self.chart)
        live = Live(self, Workspace.of(document), self._refresh)
        for signal in (document.schedule_changed, self.grain.currentIndexChanged):
            signal.connect(live.request)
        bar = parts.row(self.grain, theme.label(_LEGEND, "muted"), parts.STRETCH)
        parts.fill(self, parts.column(bar, self.verdict, area, margin=parts.MARGIN))

    def _refresh(self) -> None:
        shown, grain = self._document.shown, _GRAINS[self.grain.currentText()]
        loads = loads_of(shown, grain) if shown and routes_of(shown) else []
        self.chart.show_loads(shown, loads, grain)
        text = "The load shows here once there are orders and a schedule."
        if shown and (busiest := bottleneck(loads)):
            label, whole = shown.problem.resources[busiest.machine].label, busiest.whole
            text = (
                f"The bottleneck is {label}, in use for {whole.share:.0%} of its open time: {load_text(shown, whole)}."
            )
        self.verdict.setText(text)
