"""Paints what happens on a resource besides its bars, on its rows and on its curve."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from planner.ui.chart import glyphs
from planner.ui.chart.frame import Frame, colour
from planner.ui.chart.resource_use import Ints, Setup, reaching_into
from planner.ui.chart.scene import Scene

_LEAST_GAP = 2
_PIXELS_A_LOAD = 6
_PIXELS_A_SETUP = 8


def boxes_in_view(frame: Frame, runs: Ints, top: float, height: float) -> list[QRectF]:
    """`runs` has starts and stops. Those that are too close to tell apart become one box."""
    starts, stops = runs[:, runs[1].searchsorted(frame.left) : runs[0].searchsorted(frame.right)]
    if not len(starts):
        return []
    apart = (starts[1:] - stops[:-1]) * frame.scale >= _LEAST_GAP
    edges = zip(starts[np.r_[True, apart]].tolist(), stops[np.r_[apart, True]].tolist(), strict=True)
    return [QRectF(frame.x(a), top, max(frame.x(b) - frame.x(a), 1.5), height) for a, b in edges]


def paint_resource_marks(painter: QPainter, frame: Frame, scene: Scene, index: int, top: float, height: float) -> None:
    """Dear time and overloads."""
    resource = scene.problem.resources[index]
    if resource.rates:
        for box in boxes_in_view(frame, scene.use.dear_time(index), top, height):
            glyphs.dear_time(painter, box, frame.colours)
    if not resource.limited:
        for box in boxes_in_view(frame, scene.use.overloads(index), top, height):
            glyphs.overload(painter, box, frame.colours)


def paint_loads(
    painter: QPainter, frame: Frame, scene: Scene, index: int, top: float, height: float, on_curve: bool = False
) -> None:
    """A frame around what is in a shared resource together. A curve has no bars, so there it says more."""
    resource, loads = scene.problem.resources[index], scene.use.loads(index)
    shown = reaching_into(loads, frame.left, frame.right + max(resource.transitions.values(), default=0))
    if len(shown) * _PIXELS_A_LOAD > frame.width:
        return
    for load in shown:
        box = QRectF(frame.x(load.begin), top + 1.5, frame.x(load.end) - frame.x(load.begin), height - 4)
        if load.setup is not None:
            left = frame.x(load.setup.begin)
            glyphs.changeover(painter, QRectF(left, box.top(), box.left() - left, box.height()), frame.colours)
        glyphs.load(painter, box, frame.colours)
        if on_curve and resource.groups:
            room = box.intersected(QRectF(0, top, frame.width, height)).adjusted(4, 0, -2, -4)
            name = resource.group_names[resource.groups[load.pieces[0][0]]]
            glyphs.label(painter, room, name, colour(frame.colours.text), Qt.AlignmentFlag.AlignBottom)


def paint_setups(
    painter: QPainter, frame: Frame, scene: Scene, setups: Sequence[Setup], top: float, height: float, named: bool
) -> None:
    """The changeovers in view that a setter does, one after the other. `named` adds the machine's label."""
    if len(setups) * _PIXELS_A_SETUP > frame.width:
        runs = np.array([[setup.begin for setup in setups], [setup.end for setup in setups]], np.int64)
        for box in boxes_in_view(frame, runs, top, height):
            glyphs.changeover(painter, box, frame.colours)
        return
    for setup in setups:
        boxes = [QRectF(frame.x(a), top, frame.x(b) - frame.x(a), height) for a, b in scene.use.worked(setup)]
        for box in boxes:
            glyphs.changeover(painter, box.adjusted(0, 0, -0.8 * (box.width() > 4), 0), frame.colours)
        room = max(boxes, key=QRectF.width).adjusted(5, 0, -5, 0)
        if named and room.width() >= glyphs.LEAST_LABEL:
            name = scene.problem.resources[setup.resource].label
            # Text cannot be read on hatching.
            width = min(room.width(), painter.fontMetrics().horizontalAdvance(name))
            painter.fillRect(QRectF(room.left() - 2, top, width + 4, height), colour(frame.colours.base, 220))
            glyphs.label(painter, room.adjusted(0, -4, 0, 4), name, colour(frame.colours.text))
