"""Link arrows, drawn in one batch for each colour."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter, QPen

from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.rows import ActivityRows

_MOST_ARROWS = 160
_MOST_PASSING = 12
_STUB = 6
_HEAD = 3


def paint_arrows(painter: QPainter, frame: Frame, rows: ActivityRows, marks: Marks) -> None:
    arrows, visible, scene = rows.arrows, frame.rows(len(rows)), rows.scene
    if not len(arrows) or not visible:
        return
    ends_in_view = ((arrows[:, :2] >= visible.start) & (arrows[:, :2] < visible.stop)).sum(axis=1)
    passing = (np.minimum(arrows[:, 0], arrows[:, 1]) < visible.stop) & (
        np.maximum(arrows[:, 0], arrows[:, 1]) >= visible.start
    )
    margin = 3 * _STUB / frame.scale
    passing &= (np.maximum(arrows[:, 2], arrows[:, 3]) > frame.left - margin) & (
        np.minimum(arrows[:, 2], arrows[:, 3]) < frame.right + margin
    )
    # Lines that merely pass through say nothing in a crowd, so they are the first to go.
    chosen = np.flatnonzero(passing)
    if len(chosen) > _MOST_ARROWS // 2 or (ends_in_view[chosen] == 0).sum() > _MOST_PASSING:
        chosen = chosen[ends_in_view[chosen] > 0]
        chosen = chosen[np.argsort(-ends_in_view[chosen], kind="stable")[:_MOST_ARROWS]]
    colours = frame.colours
    batches: dict[tuple[str, int, int], list[QLineF]] = {}
    for from_row, to_row, *course, link in arrows[chosen].tolist():
        names = {scene.name(rows.bars[from_row]), scene.name(rows.bars[to_row])}
        if scene.problem.links[link].where in marks.clashing_rules:
            style = colours.error, 255, 2
        elif (
            len(places := [marks.chain[name] for name in names if name in marks.chain]) == 2
            and abs(places[0] - places[1]) == 1
        ):
            style = colours.text, 255, 2
        else:
            style = (colours.accent, 255, 1) if names & marks.selected else (colours.muted, 170, 1)
        batches.setdefault(style, []).extend(_route(frame, from_row, to_row, *course))
    for (ink, alpha, width), lines in sorted(batches.items(), key=lambda batch: batch[0][1:]):
        painter.setPen(QPen(colour(ink, alpha), width))
        painter.drawLines(lines)


def _route(
    frame: Frame, from_row: int, to_row: int, start: int, stop: int, from_end: int, to_end: int, to_rest: int
) -> list[QLineF]:
    x0, x1 = round(frame.x(start)), round(frame.x(stop))
    y0, y1 = (round(min(max(frame.y(row + 0.5), -40), frame.height + 40)) for row in (from_row, to_row))
    down = 1 if to_row > from_row else -1
    if from_end and not to_end and 0 <= x1 - x0 < 2 * _STUB + _HEAD:
        x, y = x1 + 4, y1 - down * round(frame.row_height * 0.32)
        head = [QLineF(x - step, y - down * step, x + step, y - down * step) for step in range(1, _HEAD + 1)]
        return [QLineF(x0, y0, x, y0), QLineF(x, y0, x, y), *head]
    out, inward = (1 if from_end else -1), (-1 if to_end else 1)
    a, b = x0 + out * _STUB, x1 - inward * (_STUB + _HEAD)
    if out != inward and not to_rest:
        a = b = max(a, b) if out > 0 else min(a, b)
    elif (b - a) * out >= 0 and not to_rest:  # That would run through the part that is done.
        b = a
    between = y1 - down * round(frame.row_height / 2)
    points = [(x0, y0), (a, y0), (a, between), (b, between), (b, y1), (x1, y1)]
    head = [
        QLineF(x1 - inward * (step + 1), y1 - step, x1 - inward * (step + 1), y1 + step) for step in range(1, _HEAD + 1)
    ]
    return [*(QLineF(*p, *q) for p, q in pairwise(points) if p != q), *head]
