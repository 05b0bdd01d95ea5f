"""Paints the rows of the Gantt chart. Only what is in view is drawn, and from far out with less detail."""

import math
from collections.abc import Container, Iterable, Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from planner.model.schedules.comparison import time_text
from planner.model.time.slots import Run
from planner.ui.chart import backdrop, glyphs, order_marks, resource_marks
from planner.ui.chart.arrows import paint_arrows
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.rows import ActivityRows, ResourceRows, Rows
from planner.ui.chart.scene import Bar

AT_REST, MOVING = 600, 70
"""The most bars that resources' rows show in detail. More are drawn as strips."""
_MOST_MARKED = 150
_BAR_SHARE = 0.58
_MOST_ROOM = 16
"""Pixels of a tall row that its bars leave free."""
_DIMMED = 0.3


def bar_box(frame: Frame, row: int, begin: float, end: float) -> QRectF:
    height, left = round(max(frame.row_height * _BAR_SHARE, frame.row_height - _MOST_ROOM)), frame.x(begin)
    return QRectF(left, frame.y(row) + (frame.row_height - height) // 2, max(frame.x(end) - left, 1.5), height)


def paint_splits(painter: QPainter, frame: Frame, row: int, pieces: Sequence[Run], ink: QColor) -> None:
    """Joins the pieces of a bar."""
    for (_, end), (begin, _) in pairwise(pieces):
        if end < begin:
            glyphs.split(painter, bar_box(frame, row, end, begin), ink)


def paint_gantt(painter: QPainter, frame: Frame, rows: Rows, marks: Marks, most_detailed: float = math.inf) -> None:
    _Painting(painter, frame, rows, marks).paint(most_detailed)


class _Painting:
    def __init__(self, painter: QPainter, frame: Frame, rows: Rows, marks: Marks) -> None:
        self.painter, self.frame, self.rows, self.marks = painter, frame, rows, marks
        self.scene, self.colours = rows.scene, frame.colours
        self.by_resource = isinstance(rows, ResourceRows)
        self.metrics = painter.fontMetrics()
        self.lit_orders = order_marks.selected_orders(self.scene, marks) if self.by_resource else set()
        self.breaks = marks.clashing | (marks.preview.breaks if marks.preview else frozenset())

    def paint(self, most_detailed: float) -> None:
        painter, frame, rows, scene = self.painter, self.frame, self.rows, self.scene
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        backdrop.paint_backdrop(painter, frame, scene, None if self.by_resource else scene.working_time)
        visible = {row: rows.bars_in(row, frame.left, frame.right) for row in frame.rows(len(rows))}
        self._row_backgrounds(visible)
        if isinstance(rows, ResourceRows):
            self._resource_marks(rows, visible)
        order_marks.paint_frozen_period(painter, frame, scene)
        backdrop.paint_status_date(painter, frame, scene)
        opacity = 0.45 if self.marks.outdated else 1
        painter.setOpacity(opacity * _DIMMED if self.lit_orders else opacity)
        if isinstance(rows, ActivityRows) and self.marks.show_links:
            paint_arrows(painter, frame, rows, self.marks)
        if isinstance(rows, ResourceRows) and sum(map(len, visible.values())) > most_detailed:
            for row in visible:
                self._strip(rows, row)
            visible = self._marked_bars(visible)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        placed = [(row, scene.bar(index)) for row, bars in visible.items() for index in bars]
        if isinstance(rows, ActivityRows) and rows.groups:
            self._group_bars(rows, visible)
        for row, bar in placed if self.marks.ghosts else ():
            self._ghost(row, bar)
        for row, bar in placed:
            if self.lit_orders:
                operation = scene.problem.activities[bar.index].operation
                painter.setOpacity(opacity if operation and operation.order.name in self.lit_orders else _DIMMED)
            self._bar(row, bar)
        painter.setOpacity(1)
        for order in sorted(self.lit_orders)[:_MOST_MARKED]:
            order_marks.paint_route(painter, frame, rows, order)
        for row, bar in placed:
            self._marks(row, bar)

    def _row_backgrounds(self, visible: Iterable[int]) -> None:
        painter, frame, scene, marks = self.painter, self.frame, self.scene, self.marks
        lines = []
        for row in visible:
            top, resource = frame.y(row), self.rows.resource_at(row)
            if resource is None:
                chosen = any(scene.name(bar) in marks.selected for bar in self.rows.bars_in(row, 0, 0))
            else:
                backdrop.paint_resource_closures(painter, frame, scene, resource, top, frame.row_height)
                chosen = scene.problem.resources[resource].name == marks.resource
            if chosen:
                painter.fillRect(QRectF(0, top, frame.width, frame.row_height), colour(self.colours.selection, 150))
            if resource is None or resource != self.rows.resource_at(row + 1):
                lines.append(QLineF(0, top + frame.row_height - 1, frame.width, top + frame.row_height - 1))
        painter.setPen(colour(self.colours.line, 255 if self.by_resource else 110))
        painter.drawLines(lines)

    def _group_bars(self, rows: ActivityRows, visible: Iterable[int]) -> None:
        painter, frame = self.painter, self.frame
        for row in filter(rows.is_group, visible):
            painter.fillRect(QRectF(0, frame.y(row), frame.width, frame.row_height - 1), colour(self.colours.line, 70))
            if times := rows.span_of_group(row):
                glyphs.summary(painter, bar_box(frame, row, *times), colour(self.colours.text, 225))

    def _resource_marks(self, rows: ResourceRows, visible: Iterable[int]) -> None:
        painter, frame, scene = self.painter, self.frame, self.scene
        for index in dict.fromkeys(rows.lanes[row].resource for row in visible):
            resource, top = scene.problem.resources[index], frame.y(rows.first_rows[index])
            if resource.rates or not resource.limited:
                height = len(rows.rows_for(index)) * frame.row_height - 1
                resource_marks.paint_resource_marks(painter, frame, scene, index, top, height)
            if index in scene.facts.shared:
                height = len(rows.rows_for(index, with_appointments=False)) * frame.row_height
                resource_marks.paint_loads(painter, frame, scene, index, top, height)
        for row in visible if scene.problem.changeovers_needing else ():
            box, setups = bar_box(frame, row, 0, 0), rows.setups_in(row, frame.left, frame.right)
            resource_marks.paint_setups(painter, frame, scene, setups, box.top(), box.height(), named=True)

    def _strip(self, rows: ResourceRows, row: int) -> None:
        """A whole row as one image, a pixel high."""
        frame, lane = self.frame, rows.lanes[row]
        if not lane.bars:
            return
        begins, ends = lane.times
        width = int(frame.width) + 1
        edges = frame.left + np.arange(width + 1) / frame.scale
        at = np.maximum(begins.searchsorted(edges[1:]) - 1, 0)
        covered = (ends[at] > edges[:-1]) & (begins[at] < edges[1:])
        covered[:-1] &= (at[1:] == at[:-1]) | ((ends - begins)[at[:-1]] * frame.scale < 4)
        for start, stop in backdrop.closed_runs(frame, self.scene.problem.resource_domains[lane.resource], self.scene):
            covered[max(0, round(frame.x(start))) : max(0, round(frame.x(stop)))] = False  # Work only pauses there.
        if (inks := lane.inks.get(self.colours)) is None:
            inks = lane.inks[self.colours] = np.array(
                [frame.paint_of(self.scene.swatch(bar)).rgba() for bar in lane.bars], np.uint32
            )
        pixels = np.where(covered, inks[at], np.uint32(0))
        box = bar_box(frame, row, 0, 0)
        image = QImage(pixels.data, width, 1, QImage.Format.Format_ARGB32_Premultiplied)
        self.painter.drawImage(QRectF(0, box.top(), width, box.height()), image)

    def _marked_bars(self, visible: Container[int]) -> dict[int, Sequence[int]]:
        marks = self.marks
        found: dict[int, Sequence[int]] = {}
        routes = (self.scene.name(bar) for order in self.lit_orders for bar in self.scene.facts.orders.bars[order])
        for name in list(marks.selected.union(self.breaks, marks.chain, routes))[:_MOST_MARKED]:
            if (bar := self.scene.named(name)) is not None:
                found |= {row: [*found.get(row, ()), bar] for row in self.rows.rows_of(bar) if row in visible}
        return found

    def _bar(self, row: int, bar: Bar) -> None:
        painter, frame, colours = self.painter, self.frame, self.colours
        box = bar_box(frame, row, bar.begin, bar.end)
        if bar.shape == "absent":
            box = QRectF(8, box.top(), self.metrics.horizontalAdvance("left out") + 16, box.height())
            glyphs.outline(painter, box, colour(colours.muted), dashed=True)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, "left out")
            return
        if not self.by_resource and self.scene.name(bar.index) in self.marks.reference:
            for times in self._reference_pieces(bar):
                glyphs.reference(painter, bar_box(frame, row, *times), colours)
        fill, pieces = frame.paint_of(self.scene.swatch(bar.index)), self.rows.pieces_in(row, bar)
        ink = colour(colours.text, 225)
        if self.marks.critical and bar.shape != "summary" and self.scene.name(bar.index) in self.marks.critical:
            fill = ink = colour(colours.error)
        if self.scene.facts.changing_over:
            self._changeovers(row, bar)
        rooms = []
        if bar.shape != "bar":
            (glyphs.summary if bar.shape == "summary" else glyphs.milestone)(painter, box, ink)
        elif len(bar.pieces) == 1:
            rooms = [self._worked_parts(box, bar, pieces[0], fill)]
        else:
            # On a resource's row nothing joins them, as it is free in between.
            paint_splits(painter, frame, row, () if self.by_resource or bar.recurs else pieces, fill)
            rooms = [self._worked_parts(bar_box(frame, row, *piece), bar, piece, fill) for piece in pieces]
        if bar.done:
            for piece in (piece for piece in pieces if piece in bar.done):
                glyphs.progress(painter, bar_box(frame, row, *piece), colours)
        elif bar.percent:
            glyphs.progress(
                painter, QRectF(box.left(), box.top(), box.width() * bar.percent / 100, box.height()), colours
            )
        if bar.late and bar.due is not None:
            for begin, end in pieces if self.by_resource else [(bar.due + 1, bar.end)]:
                if end > bar.due:
                    glyphs.lateness(painter, bar_box(frame, row, max(bar.due + 1, begin), end), colours)
        if bar.shape == "bar" and self.scene.facts.orders.bars:
            order_marks.paint_setup(painter, frame, self.scene, bar, box, glyphs.ink_on(fill))
        if self.by_resource:
            for room in rooms:
                self._label_inside(room, bar, fill)
        elif self.marks.show_labels:
            self._label_beside(box, bar)
        if not self.by_resource or self.scene.name(bar.index) in self.marks.selected:
            if bar.due is not None:
                glyphs.due(
                    painter, bar_box(frame, row, bar.due + 1, 0), colour(colours.error if bar.late else colours.good)
                )
            if bar.deadline is not None:
                glyphs.deadline(painter, bar_box(frame, row, bar.deadline + 1, 0), colour(colours.muted))

    def _reference_pieces(self, bar: Bar) -> Sequence[Run]:
        marks, scene = self.marks, self.scene
        for part in reversed(scene.outline.modes.with_options(bar.index)) if marks.reference_pieces else ():
            if pieces := marks.reference_pieces.get(scene.name(part)):
                return pieces
        return (marks.reference[scene.name(bar.index)],)

    def _changeovers(self, row: int, bar: Bar) -> None:
        """Where several resources change over before one piece, the longest stands for them."""
        resource = self.rows.resource_at(row)
        if resource in self.scene.facts.shared:
            return  # Those are drawn before the whole load.
        setups = self.scene.setups(bar, resource)
        if len(setups) > 1:
            setups = list({each.before: each for each in sorted(setups, key=lambda each: each.slots)}.values())
        for setup in setups:
            for run in self.scene.use.worked(setup):
                glyphs.changeover(self.painter, bar_box(self.frame, row, *run), self.colours)

    def _worked_parts(self, box: QRectF, bar: Bar, piece: Run, fill: QColor) -> QRectF:
        """Returns the widest, which has the most room for a label."""
        frame, left, parts = self.frame, box.left(), []
        if self.by_resource and box.width() > 4:
            box = box.adjusted(0, 0, -0.8, 0)
        if bar.worked is not None and box.width() >= 8:
            for a, b in backdrop.closed_runs(frame, bar.worked, self.scene, piece):
                parts.append(QRectF(left, box.top(), frame.x(a) - left, box.height()))
                left = frame.x(b)
                gap = QRectF(frame.x(a), box.top(), left - frame.x(a), box.height())
                if self.by_resource and self.scene.facts.orders.bars:  # A tall tinted weekend would look like a job.
                    gap = QRectF(gap.left(), gap.center().y() - 4, gap.width(), 8)
                glyphs.pause(self.painter, gap, fill)
        parts.append(QRectF(left, box.top(), box.right() - left, box.height()))
        for part in parts:
            (glyphs.appointment if bar.is_appointment else glyphs.bar)(self.painter, part, fill)
        return max(parts, key=QRectF.width)

    def _ghost(self, row: int, bar: Bar) -> None:
        ghosts, scene = self.marks.ghosts, self.scene
        assert ghosts is not None
        named, old = ghosts.problem.activity_named, ghosts.schedule
        was = named.get(scene.name(bar.index))
        if was is None or not old.present[was] or bar.shape in ("summary", "absent"):
            return
        old_row = row
        for option in scene.outline.modes.options.get(bar.index, ()) if isinstance(self.rows, ResourceRows) else ():
            left = option not in bar.mode and (then := named.get(scene.name(option))) is not None and old.present[then]
            if left and (held := scene.problem.resources_of[option]) and isinstance(self.rows, ResourceRows):
                old_row = self.rows.first_rows[held[0]]
        pieces = old.pieces(was)
        for part in scene.outline.modes.with_options(bar.index) if old.splits else ():
            pieces = max(pieces, old.splits.get(named.get(scene.name(part), -1), ()), key=len)
        if old_row == row and old.begins[was] == bar.begin:
            begins = {begin for begin, _ in bar.pieces}
            pieces = tuple(piece for piece in pieces if piece[0] not in begins)
        for piece in pieces:
            box = bar_box(self.frame, old_row, *piece)
            if self.by_resource:  # Among a machine's bars, an outline would look like one more job.
                glyphs.trace(self.painter, box, self.colours)
                continue
            box = box.adjusted(-4, 2, 3, -2) if bar.shape == "milestone" else box
            glyphs.outline(self.painter, box.adjusted(0, 1, 0, -1), colour(self.colours.muted, 200), dashed=True)

    def _label_inside(self, box: QRectF, bar: Bar, fill: QColor) -> None:
        room = box.intersected(QRectF(0, 0, self.frame.width, self.frame.height + 99)).adjusted(4, -4, -2, 4)
        if (operation := self.scene.problem.activities[bar.index].operation) is not None:
            order_marks.paint_label(
                self.painter, room.adjusted(-4, 4, 2, -4), self.scene, operation, glyphs.ink_on(fill)
            )
        elif room.width() >= glyphs.LEAST_LABEL:
            glyphs.label(self.painter, room, self.scene.problem.activities[bar.index].label, glyphs.ink_on(fill))

    def _label_beside(self, box: QRectF, bar: Bar) -> None:
        problem, painter = self.scene.problem, self.painter
        x, y = (box.right() + 14, box.center().y() + self.metrics.capHeight() / 2)
        if not -400 < x < self.frame.width:
            return
        names, overloaded = [], []
        for index in bar.resources[:4]:
            resource = problem.resources[index]
            if index in self.scene.facts.stocks:
                continue
            if not resource.limited and self.scene.use.is_overloaded(index, bar.pieces) and not bar.is_appointment:
                overloaded.append(resource.label)
            elif index in self.scene.facts.shared and (others := len(self.scene.sharing_with(bar, index))):
                names.append(f"{resource.label} (with {others} more)")
            else:
                names.append(resource.label)
        late = f"{time_text(problem.timeline, bar.late)} late" if bar.late else ""
        short_of = self.marks.negative_float if bar.shape != "summary" else None
        too_much = f"{', '.join(overloaded)} overloaded" if overloaded else ""
        for text, ink in (
            (late, self.colours.error),
            (short_of and short_of(self.scene.name(bar.index)), self.colours.error),
            (too_much, self.colours.error),
            (", ".join(names), self.colours.muted),
        ):
            if text:
                width = self.metrics.horizontalAdvance(text)
                painter.setPen(colour(ink))
                room = int(self.frame.width - x - 2)
                painter.drawText(QPointF(x, y), self.metrics.elidedText(text, Qt.TextElideMode.ElideRight, room))
                x += width + 8

    def _marks(self, row: int, bar: Bar) -> None:
        name, marks = self.scene.name(bar.index), self.marks
        clashes, selected = name in self.breaks, name in marks.selected
        if bar.shape == "absent" or not (bar.pinned or clashes or selected or name in marks.chain):
            return
        for piece in self.rows.pieces_in(row, bar):
            box = bar_box(self.frame, row, *piece)
            if bar.shape == "milestone":
                box.adjust(-box.height() / 2, 0, box.height() / 2 - 1.5, 0)
            if bar.pinned and piece[0] <= bar.resumes <= max(piece[0], piece[1] - 1):
                inside = self.by_resource and box.width() > 2 * box.height()
                glyphs.pin(self.painter, box.translated(box.width(), 0) if inside else box, self.colours)
            if clashes or selected:
                ink = colour(self.colours.error if clashes else self.colours.accent)
                glyphs.outline(self.painter, box.adjusted(-2, -2, 2, 2), ink, 2)
            if name in marks.chain:
                glyphs.outline(self.painter, box, colour(self.colours.text), 2)
