"""Looking at the chart with the mouse and keys: tooltips, selection and panning."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from planner.model.time.slots import Run
from planner.ui.chart.canvas import Pointer
from planner.ui.chart.gantt import bar_box
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.scene import Bar
from planner.ui.chart.tooltips import bar_tip, bars_on, curve_tip, resource_notes, setup_tip

Select = Callable[[Sequence[str], str | None], None]
_REACH = 4


class Browsing(Pointer):
    def __init__(self, chart: ChartPanel, select: Select) -> None:
        self.chart, self.select = chart, select
        self._grabbed: QPointF | None = None

    def press(self, at: QPointF, event: QMouseEvent) -> None:
        self._grabbed = None if event.button() == Qt.MouseButton.RightButton else at

    def move(self, at: QPointF, dragging: bool) -> Qt.CursorShape:
        if not dragging or self._grabbed is None:
            return Qt.CursorShape.ArrowCursor
        self.chart.time.pan(self._grabbed.x() - at.x())
        self._grabbed = at
        return Qt.CursorShape.ClosedHandCursor

    def release(self, at: QPointF) -> None:
        self._grabbed = None


class GanttBrowsing(Browsing):
    def piece_at(self, at: QPointF) -> tuple[Bar, Run] | None:
        """The bar under the pointer, and which piece of it. A gap between pieces is no part of the bar."""
        rows, frame = self.chart.rows, self.chart.frame
        if rows is None:
            return None
        row, near = frame.row(at.y()), 3 * _REACH
        found = []
        for bar in map(rows.scene.bar, rows.bars_in(row, frame.time(at.x() - near), frame.time(at.x() + near))):
            for begin, end in rows.pieces_in(row, bar) if bar.shape != "absent" else ():
                box = bar_box(frame, row, begin, end)
                away = max(box.left() - at.x(), at.x() - box.right(), 0)
                if away <= (box.height() / 2 if bar.shape == "milestone" else _REACH):
                    found.append((away, end - begin, bar.index, (begin, end)))
        if not found:
            return None
        *_, index, piece = min(found)
        return rows.scene.bar(index), piece

    def bar_at(self, at: QPointF) -> Bar | None:
        hit = self.piece_at(at)
        return hit[0] if hit else None

    def press(self, at: QPointF, event: QMouseEvent) -> None:
        super().press(at, event)
        rows, row = self.chart.rows, self.chart.frame.row(at.y())
        if rows is None or event.button() == Qt.MouseButton.MiddleButton:
            return
        bar, resource = self.bar_at(at), rows.resource_at(row)
        hit = [bar.index] if bar else rows.bars_in(row, 0, 0) if resource is None else []
        names, selected = {rows.scene.name(index) for index in hit}, self.chart.marks.selected
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            names ^= selected
        elif event.button() == Qt.MouseButton.RightButton and names & selected:
            names = set(selected)
        self.select(sorted(names), None if resource is None else rows.scene.problem.resources[resource].name)

    def tip(self, at: QPointF) -> str:
        rows, frame = self.chart.rows, self.chart.frame
        if rows is None:
            return ""
        scene, row, time = rows.scene, frame.row(at.y()), frame.time(at.x())
        if bar := self.bar_at(at):
            return bar_tip(scene, bar)
        resource = rows.resource_at(row)
        bars = [scene.bar(index) for index in rows.bars_in(row, time, time)]
        setups = [*rows.setups_in(row, time, time), *(each for bar in bars for each in scene.setups(bar, resource))]
        if resource is not None:
            setups += [load.setup for load in scene.use.loads(resource) if load.setup]
        if setup := next((each for each in setups if each.begin <= time < each.end), None):
            return setup_tip(scene, setup)
        if resource is None:
            return next((bar_tip(scene, bar) for bar in bars if bar.begin <= time < bar.end), "")
        notes = resource_notes(scene, resource, int(time // 1))
        return "\n".join([scene.problem.resources[resource].label, *notes]) if notes else ""

    def key(self, event: QKeyEvent) -> bool:
        """The arrows go from bar to bar, and pan where a row has no other."""
        rows, key = self.chart.rows, Qt.Key(event.key())
        down = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}.get(key, 0)
        along = {Qt.Key.Key_Right: 1, Qt.Key.Key_Left: -1}.get(key, 0)
        if not rows or not (down or along):
            return False
        scene = rows.scene
        current = next((bar for bar in map(scene.named, self.chart.marks.selected) if bar is not None), None)
        places = [] if current is None else rows.rows_of(current)
        on_chosen = [
            r
            for r in places
            if (index := rows.resource_at(r)) is not None
            and scene.problem.resources[index].name == self.chart.marks.resource
        ]
        row = (on_chosen or places or [-1])[0]
        time = scene.timeline.first if current is None else scene.bar(current).begin
        for other in [row] if along else range(row + down, len(rows) if down > 0 else -1, down):
            bars = list(rows.bars_in(other, scene.timeline.first, scene.timeline.last))
            if along and current in bars:
                place = bars.index(current) + along
                bars = bars[place : place + 1] if place >= 0 else []
            if bars:
                chosen, resource = (
                    min(bars, key=lambda bar: abs(scene.bar(bar).begin - time)),
                    rows.resource_at(other),
                )
                self.select([scene.name(chosen)], None if resource is None else scene.problem.resources[resource].name)
                self.chart.bring_into_view(scene.name(chosen))
                return True
        self.chart.time.pan(60 * along)
        return True


class CurveBrowsing(Browsing):
    def press(self, at: QPointF, event: QMouseEvent) -> None:
        super().press(at, event)
        frame, scene = self.chart.curve_frame, self.chart.scene
        if scene is not None and (resource := self.chart.resource_of_lane(frame.row(at.y()))) is not None:
            bars = bars_on(scene, resource, int(frame.time(at.x()) // 1))
            self.select([scene.name(bar) for bar in bars], scene.problem.resources[resource].name)

    def tip(self, at: QPointF) -> str:
        frame, curves = self.chart.curve_frame, self.chart.curves
        lane = frame.row(at.y())
        return curve_tip(curves, lane, frame.time(at.x())) if curves and 0 <= lane < len(curves) else ""

    def key(self, event: QKeyEvent) -> bool:
        chart, key = self.chart, Qt.Key(event.key())
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            chart.time.pan(60 if key == Qt.Key.Key_Right else -60)
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and chart.curves:
            names = [chart.curves.scene.problem.resources[index].name for index in chart.curves.order]
            lane = (
                names.index(chart.marks.resource) + (1 if key == Qt.Key.Key_Down else -1)
                if chart.marks.resource in names
                else 0
            )
            lane = min(max(lane, 0), len(names) - 1)
            self.select([], names[lane])
            chart.reveal_curves([chart.curves.order[lane]])
        else:
            return False
        return True
