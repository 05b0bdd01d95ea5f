"""The stretch of time that is in view, shared by the chart and the curves."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QScrollBar

from planner.model.time.timeline import DateTimeline
from planner.ui.chart.canvas import TimeCanvas
from planner.ui.chart.scene import Scene

_WIDEST_SLOT = 160
_ROOM_FOR_LABELS = 110
_LEAD_IN = 22
_SCROLL_STEPS = 100_000


class TimeRange(QObject):
    """Until the user pans or zooms, it keeps the whole schedule in view."""

    changed = Signal()
    moved = Signal()
    """By a pan or a zoom, of which more are likely to follow."""

    def __init__(self, leader: TimeCanvas, followers: Sequence[TimeCanvas]) -> None:
        super().__init__(leader)
        self._leader = leader
        self._scene: Scene | None = None
        self.scale = 20.0
        self.fitted = True
        self._focus: tuple[int, int] | None = None
        self.bar = QScrollBar(Qt.Orientation.Horizontal)
        self.bar.setAccessibleName("Time")
        self.bar.valueChanged.connect(self._scrolled)
        leader.box.sigXRangeChanged.connect(self._announce)
        for follower in followers:
            follower.box.setXLink(leader.box)

    def _announce(self) -> None:
        self.changed.emit()

    @property
    def left(self) -> float:
        return float(self._leader.box.viewRange()[0][0])

    @property
    def _width(self) -> int:
        return max(self._leader.width(), 60)

    def follow(self, scene: Scene | None) -> None:
        before, self._scene = self._scene, scene
        if scene is None:
            return
        old, new = (each and each.timeline for each in (before, scene))
        keys = ("origin", "unit", "step") if isinstance(new, DateTimeline) else ("first",)
        restarted = type(old) is not type(new) or any(getattr(old, key) != getattr(new, key) for key in keys)
        first, end = self._focus or scene.extent
        used = (end - first) * self.scale / self._width
        # Bars stay where they are for as long as the schedule is nearly as wide as the view.
        if restarted or (self.fitted and ((end - self.left) * self.scale > self._width - 20 or used < 0.4)):
            self.fit()
        else:
            self._set(self.left, self.scale, self.fitted)

    def focus_on(self, period: tuple[int, int] | None) -> None:
        """Makes it, or else the whole schedule, what is kept in view."""
        period = period and (period[0], max(period[1], period[0] + 1))
        if period != self._focus:
            self._focus = period
            if self.fitted:
                self.fit()

    def fit(self) -> None:
        if self._scene is not None:
            first, end = self._focus or self._scene.extent
            room = max(self._width - _ROOM_FOR_LABELS - _LEAD_IN, self._width / 2)
            scale = min(room / (end - first), _WIDEST_SLOT / 2.5)
            self._set(first - _LEAD_IN / scale, scale, fitted=True)

    def resized(self) -> None:
        self.fit() if self.fitted else self._set(self.left, self.scale)

    def zoom(self, factor: float, x: float | None = None) -> None:
        x = self._width / 2 if x is None else x
        scale = self._scaled(factor)
        self._set(self.left + x / self.scale - x / scale, scale)
        self.moved.emit()

    def zoom_on(self, factor: float, spans: Sequence[tuple[int, int]]) -> None:
        """Keeps all the spans in view while they fit, then the first that is in view, and at last its start."""
        scale, right = self._scaled(factor), self.left + self._width / self.scale
        margin = min(_LEAD_IN, self._width / 4) / scale
        room = self._width / scale - 2 * margin
        begin: float
        end: float
        begin, end = min(begin for begin, _ in spans), max(end for _, end in spans)
        if end - begin > room:
            begin, end = min([span for span in spans if span[1] >= self.left and span[0] <= right] or spans)
        if end - begin > room and begin < self.left < end:
            # The user has scrolled along a long bar, so the part of it that is in view stays.
            begin, end = self.left, min(end, right)
            begin = max(begin, (begin + end - room) / 2)
        middle = (begin + end) / 2
        share = (middle - self.left) / (right - self.left)
        if not 0 <= share <= 1:
            share = 0.5
        left = middle - share * self._width / scale
        self._set(min(max(left, end - room - margin), begin - margin), scale)
        self.moved.emit()

    def _scaled(self, factor: float) -> float:
        first, stop = self._bounds()
        return min(max(self.scale * factor, min(self.scale, self._width / (stop - first) / 1.2)), _WIDEST_SLOT)

    def pan(self, pixels: float) -> None:
        self._set(self.left + pixels / self.scale, self.scale)
        self.moved.emit()

    def reveal(self, begin: int, end: int) -> None:
        if end < self.left or begin > self.left + self._width / self.scale:
            self._set(begin - self._width / self.scale / 4, self.scale)

    def _bounds(self) -> tuple[float, float]:
        if self._scene is None:
            return 0, 100
        (first, end), timeline = self._scene.extent, self._scene.timeline
        return first, max(
            timeline.last if not timeline.open_ended else 0,
            first + 2 * (end - first) + 20,
            self._scene.problem.latest_named,
        )

    def _limits(self, scale: float) -> tuple[float, float]:
        first, stop = self._bounds()
        least = first - 3 * _LEAD_IN / scale
        return least, max(least + 3 * _LEAD_IN / scale, stop - (self._width - _ROOM_FOR_LABELS) / scale)

    def _set(self, left: float, scale: float, fitted: bool = False) -> None:
        least, most = self._limits(scale)
        left, self.scale, self.fitted = min(max(left, least), most), scale, fitted
        span = self._width / scale
        self._leader.box.setXRange(left, left + span, padding=0)
        with QSignalBlocker(self.bar):
            self.bar.setRange(0, _SCROLL_STEPS)
            self.bar.setPageStep(min(round(_SCROLL_STEPS * span / (most - least)), 100 * _SCROLL_STEPS))
            self.bar.setSingleStep(max(1, self.bar.pageStep() // 20))
            self.bar.setValue(round(_SCROLL_STEPS * (self.left - least) / (most - least)))

    def _scrolled(self, value: int) -> None:
        least, most = self._limits(self.scale)
        self._set(least + (most - least) * value / _SCROLL_STEPS, self.scale)
        self.moved.emit()
