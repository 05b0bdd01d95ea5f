"""Dragging on the Gantt chart: move, resize, split, link, reassign, and add downtime."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from planner.model.edits.reading.durations import duration_text
from planner.model.problem.modes import Mode
from planner.ui.chart.browsing import GanttBrowsing
from planner.ui.chart.frame import Preview
from planner.ui.chart.gantt import bar_box
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.rows import Rows
from planner.ui.chart.scene import Bar
from planner.ui.chart.tooltips import dates_text
from planner.ui.jobs import Job
from planner.ui.whatif import drag_preview
from planner.ui.whatif.changes import Changes, can_move, can_resize, options_on
from planner.ui.whatif.split_dialog import cut_near

_HANDLE = 6
_EDGE_PAN = 14
Placing = tuple[Mode, int, int]
"""A mode with its Begin and End."""


@dataclass
class _Drag:
    """It keeps the rows as they were at the press, as a new schedule may arrive while it lasts."""

    rows: Rows
    row: int
    start: QPointF
    time: float
    bar: Bar | None
    resizes: bool
    holds_done_part: bool
    splits: bool = False
    under_way: bool = False
    drop: Callable[[], object] | None = None
    placing: Placing | None = None
    limits: tuple[int | None, int | None, int | None] = (None, None, None)
    broken: dict[Placing, drag_preview.Breakage] = field(default_factory=dict)
    jobs: list[Job] = field(default_factory=list)
    at: QPointF = field(default_factory=QPointF)


class GanttGestures(GanttBrowsing):
    def __init__(self, chart: ChartPanel, changes: Changes) -> None:
        super().__init__(chart, changes.document.select)
        self._changes, self._jobs = changes, changes.document.jobs
        self._drag: _Drag | None = None

    @property
    def dragging(self) -> bool:
        return self._drag is not None and self._drag.under_way

    def _on_handle(self, bar: Bar, at: QPointF) -> bool:
        box = bar_box(self.chart.frame, 0, *bar.pieces[-1])
        if bar.is_appointment and box.width() < 2 * _HANDLE:
            return False  # A short meeting is far more often moved than resized.
        return bar.shape == "bar" and can_resize(bar) and at.x() > box.right() - min(_HANDLE, box.width() / 3)

    def press(self, at: QPointF, event: QMouseEvent) -> None:
        self._cancel()
        rows, frame = self.chart.rows, self.chart.frame
        bar, piece = self.piece_at(at) or (None, None)
        super().press(at, event)
        row = frame.row(at.y())
        if (
            rows is not None
            and rows.scene.checked is not None
            and event.button() == Qt.MouseButton.LeftButton
            and (bar or rows.resource_at(row) is not None)
        ):
            resizes, is_done = bar is not None and self._on_handle(bar, at), bar is not None and piece in bar.done
            self._drag = _Drag(rows, row, at, frame.time(at.x()), bar, resizes, is_done)
            self._drag.splits = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier) and not is_done

    def move(self, at: QPointF, dragging: bool) -> Qt.CursorShape:
        if not dragging:
            bar, piece = self.piece_at(at) or (None, None)
            is_attempt = self.chart.scene is not None and self.chart.scene.checked is None
            if bar is None or is_attempt or not can_move(bar) or piece in bar.done:
                return Qt.CursorShape.ArrowCursor
            return Qt.CursorShape.SizeHorCursor if self._on_handle(bar, at) else Qt.CursorShape.OpenHandCursor
        if (drag := self._drag) is None:
            return super().move(at, dragging)
        if not drag.under_way and (at - drag.start).manhattanLength() >= QApplication.startDragDistance() / 2:
            drag.under_way = True
            self._look_ahead(drag)
        if drag.under_way:
            if not 0 <= at.x() <= self.chart.gantt.width():
                self.chart.time.pan(_EDGE_PAN if at.x() > 0 else -_EDGE_PAN)
            drag.at = at
            self._update(drag)
        return Qt.CursorShape.SizeHorCursor if drag.resizes else Qt.CursorShape.ClosedHandCursor

    def release(self, at: QPointF) -> None:
        super().release(at)
        drag, preview = self._drag, self.chart.marks.preview
        if drag is None:
            return
        self._cancel()
        if drag.drop is not None and drag.drop() is True and preview is not None:
            # It stays where it was dropped until a schedule says where it is.
            self.chart.marks.preview = Preview(
                preview.row, preview.begin, preview.end, kind="dropped", pieces=preview.pieces
            )
            self.chart.redraw()

    def key(self, event: QKeyEvent) -> bool:
        if event.key() == Qt.Key.Key_Escape and self._drag is not None:
            self._cancel()
            self._grabbed = None
            return True
        return super().key(event)

    def _cancel(self) -> None:
        drag, self._drag = self._drag, None
        if drag is not None and drag.under_way:
            for job in drag.jobs:
                job.cancel()
            self.chart.marks.preview = None
            self.chart.redraw()

    def _look_ahead(self, drag: _Drag) -> None:
        scene, bar = drag.rows.scene, drag.bar

        def learn(limits: tuple[int | None, int | None, int | None]) -> None:
            drag.limits = limits
            self._update(drag)

        if bar is not None and can_move(bar) and (checked := scene.checked) is not None:
            drag.jobs.append(
                self._jobs.start(
                    lambda control, _: drag_preview.reach(checked, scene.outline, bar.index, control), learn
                )
            )

    def _update(self, drag: _Drag) -> None:
        frame = self.chart.frame
        time, row = frame.time(drag.at.x()), frame.row(drag.at.y())
        drag.drop = drag.placing = None
        if drag.bar is None:
            preview = self._downtime(drag, time)
        elif drag.splits and drag.bar.shape == "bar" and can_move(drag.bar):
            preview = self._split(drag, drag.bar, time)
        elif drag.resizes:
            preview = self._resize(drag, drag.bar, time)
        elif row != drag.row and drag.rows.resource_at(drag.row) is None:
            preview = self._link(drag, drag.bar, time, row)
        else:
            preview = self._move(drag, drag.bar, time, row)
        self.chart.marks.preview = self._with_violations(drag, preview)
        self.chart.redraw()

    def _with_violations(self, drag: _Drag, preview: Preview) -> Preview:
        scene, bar, placing = drag.rows.scene, drag.bar, drag.placing
        if bar is None or placing is None:
            return preview
        mode, begin, end = placing
        if placing not in drag.broken and not any(job.running for job in drag.jobs[1:]):

            def learn(found: drag_preview.Breakage) -> None:
                drag.broken[placing] = found
                self._update(drag)

            drag.jobs[1:] = [
                self._jobs.start(
                    lambda *_: drag_preview.breakage(scene, mode, begin, end),
                    learn,
                )
            ]
        first, last_begin, last_end = drag.limits
        allowed = (first is None or begin >= first) and (
            last_end is None or (end <= last_end and begin <= (last_begin or begin))
        )
        broken = drag.broken.get(placing, drag_preview.Breakage())
        notes = [*broken.texts[:2], *[f"… and {len(broken.texts) - 2} more"] * (len(broken.texts) > 2)]
        notes += [] if allowed else ["It cannot go here, however the rest moves."]
        return replace(
            preview,
            tip="\n".join([preview.tip, *notes]),
            allowed=allowed,
            off_limits=drag_preview.off_limits(first, last_end),
            breaks=broken.activities,
        )

    def _move(self, drag: _Drag, bar: Bar, time: float, row: int) -> Preview:
        scene = drag.rows.scene
        if not can_move(bar):
            why = "A summary follows its activities." if bar.shape == "summary" else "Work that has started stays put."
            if bar.recurs:
                why = "It recurs. Change its times under Repeats, in its details."
            return Preview(drag.row, bar.begin, bar.end, why, allowed=False, pieces=bar.pieces)
        if drag.holds_done_part:
            why = "What is done stays put. Drag the rest to move that."
            return Preview(drag.row, bar.begin, bar.done[-1][1], why, allowed=False, pieces=bar.done)
        own, resource, options = (drag.rows.resource_at(drag.row), drag.rows.resource_at(row), options_on(scene, bar))
        if resource is not None and resource != own and resource not in options:
            label = scene.problem.resources[resource].label
            return Preview(
                row,
                bar.resumes + time - drag.time,
                bar.end + time - drag.time,
                f"{label} cannot take this over.",
                allowed=False,
            )
        resource, row = (own, drag.row) if resource is None else (resource, row)
        option = None if resource is None else options.get(resource)
        mode = bar.mode if option is None or option in bar.mode else Mode((bar.index, option))
        trial = scene.trial(mode)
        begin = trial.snapped(bar.resumes + time - drag.time)
        end = trial.end_from(begin)
        drag.placing = mode, begin, end
        if (begin, mode) != (bar.resumes, bar.mode):
            drag.drop = lambda: self._changes.move(scene, bar, begin, option)
        on = "" if resource is None or resource == own else f" on {scene.problem.resources[resource].label}"
        tip = "The rest: " * bool(bar.done) + dates_text(scene, begin, end) + on
        return Preview(row, begin, end, tip, pieces=trial.pieces(begin, end))

    def _resize(self, drag: _Drag, bar: Bar, time: float) -> Preview:
        scene = drag.rows.scene
        trial = scene.trial(bar.mode)
        end = max(trial.snapped(bar.end + time - drag.time - 1), bar.begin) + 1
        slots = trial.duration_up_to(end)
        drag.placing = bar.mode, bar.begin, end
        if end != bar.end:
            drag.drop = lambda: self._changes.resize(scene, bar, slots)
        takes = duration_text(scene.plan, scene.timeline, slots, trial.is_elapsed)
        return Preview(
            drag.row,
            bar.begin,
            end,
            f"{takes}: {dates_text(scene, bar.begin, end)}",
            pieces=trial.pieces(bar.begin, end),
        )

    def _split(self, drag: _Drag, bar: Bar, time: float) -> Preview:
        """The part after the press goes along with the pointer."""
        scene = drag.rows.scene
        first, resumes = (cut_near(scene, each) for each in (drag.time, time))
        if not bar.resumes < first < bar.end or resumes <= first:
            text = "To split it, take it where it should stop, and drag the rest to the right."
            return Preview(drag.row, bar.begin, bar.end, text, allowed=False)
        drag.drop = lambda: self._changes.split(scene, bar, first, resumes - 1)
        end = bar.end + resumes - first
        tip = f"Pauses {dates_text(scene, first, resumes)}"
        return Preview(drag.row, bar.begin, end, tip, pieces=((bar.begin, first), (resumes, end)))

    def _link(self, drag: _Drag, bar: Bar, time: float, row: int) -> Preview:
        scene = drag.rows.scene
        target = next(iter(drag.rows.bars_in(row, time, time)), None)
        if target is None:
            return Preview(
                drag.row, bar.end, time, "Drop on another activity to link to it.", "link", row, allowed=False
            )
        names = [scene.problem.activities[index].label for index in (bar.index, target)]
        if scene.outline.holds(bar.index, target) or scene.outline.holds(target, bar.index):
            return Preview(
                drag.row, bar.end, time, "A summary cannot be linked to its own activities.", "link", row, allowed=False
            )
        drag.drop = lambda: self._changes.link(scene, bar.index, target)
        return Preview(drag.row, bar.end, time, f"{names[1]} starts after {names[0]} finishes", "link", row)

    def _downtime(self, drag: _Drag, time: float) -> Preview:
        scene, index = drag.rows.scene, drag.rows.resource_at(drag.row)
        assert index is not None
        resource, timeline = scene.problem.resources[index], scene.timeline
        first, last = (min(max(int(each // 1), timeline.first), timeline.last) for each in sorted((drag.time, time)))
        drag.drop = lambda: self._changes.add_downtime(scene, resource, first, last)
        return Preview(
            drag.row, first, last + 1, f"{resource.label} is down {dates_text(scene, first, last + 1)}", "downtime"
        )
