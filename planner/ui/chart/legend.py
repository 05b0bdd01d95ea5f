"""The legend: the colours in use, and the shapes that this schedule has."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPen

from planner.ui.chart import glyphs
from planner.ui.chart.frame import Frame, Marks, colour
from planner.ui.chart.scene import APPOINTMENT, Scene, Swatch

Entry = tuple[str, Callable[[QPainter, QRectF], None]]
_MOST_COLOURS = 10
_SAMPLE = 400
_GLYPH_WIDTH = 20


def entries(scene: Scene, marks: Marks, frame: Frame, bars: list[int] | None = None) -> list[Entry]:
    """For these bars, or else for all. Of a large plan a sample is enough to name its colours and shapes."""
    if bars is None:
        bars = [bar for bar, _ in scene.outline.rows]
    sample = bars[:: max(1, len(bars) // _SAMPLE)]
    return [*_colours(scene, frame, sample), *_shapes(scene, marks, frame, sample)]


def _colours(scene: Scene, frame: Frame, sample: list[int]) -> Iterator[Entry]:
    used: dict[Swatch, None] = {scene.swatch(bar): None for bar in sample if scene.bar(bar).shape == "bar"}
    used.pop(APPOINTMENT, None)
    if len(used) > _MOST_COLOURS:
        yield f"A colour for each {scene.colouring}", partial(_stripes, frame)
        return
    for swatch in sorted(used, key=lambda each: each.series):
        yield swatch.label, partial(glyphs.bar, fill=frame.paint_of(swatch))


def _stripes(frame: Frame, painter: QPainter, box: QRectF) -> None:
    for at, name in enumerate(frame.colours.series[:4]):
        painter.fillRect(
            QRectF(box.left() + at * box.width() / 4, box.top(), box.width() / 4, box.height()), colour(name)
        )


def _shapes(scene: Scene, marks: Marks, frame: Frame, sample: list[int]) -> Iterator[Entry]:
    colours, problem = frame.colours, scene.problem
    bars = [scene.bar(index) for index in sample]
    shapes, text, muted = {bar.shape for bar in bars}, colour(colours.text), colour(colours.muted)

    def centred(draw: Callable[[QPainter, QRectF], None], down: float = 0) -> Callable[[QPainter, QRectF], None]:
        return lambda painter, box: draw(painter, box.translated(box.width() / 2, down))

    def raised(draw: Callable[..., None]) -> Callable[[QPainter, QRectF], None]:
        return lambda painter, box: draw(painter, box.translated(0, -box.height() / 2 - 2), colours)

    def status_line(painter: QPainter, box: QRectF) -> None:
        painter.setPen(QPen(colour(colours.good), 2))
        painter.drawLine(QLineF(box.center().x(), box.top(), box.center().x(), box.bottom()))

    def pieces(painter: QPainter, box: QRectF) -> None:
        glyphs.split(painter, box, muted)
        for left in (box.left(), box.right() - 4):
            glyphs.bar(painter, QRectF(left, box.top(), 4, box.height()), muted)

    def appointment(painter: QPainter, box: QRectF) -> None:
        glyphs.appointment(painter, box.adjusted(7, 0, -7, 0), frame.paint_of(APPOINTMENT))

    has_changeovers = any(resource.transitions for resource in problem.resources)
    has_appointments = any(each.appointments for each in problem.resources) or any(bar.is_appointment for bar in bars)
    sharing = {pool.sharing for pool in problem.pools.values()}
    has_dear_time = any(each.rates and scene.use.dear_time(at).size for at, each in enumerate(problem.resources))
    offered: list[tuple[object, str, Callable[[QPainter, QRectF], None]]] = [
        ("summary" in shapes, "Summary", partial(glyphs.summary, fill=text)),
        ("milestone" in shapes, "Milestone", centred(partial(glyphs.milestone, fill=text))),
        (any(bar.worked and bar.shape == "bar" for bar in bars), "Pause", partial(glyphs.pause, fill=muted)),
        (scene.schedule.splits, "Split", pieces),
        (has_appointments, "Appointment", appointment),
        (
            has_changeovers or scene.facts.orders.bars,
            "Set-up, changeover" if scene.facts.orders.bars else "Changeover",
            partial(glyphs.changeover, colours=colours),
        ),
        ("batch" in sharing, "Batch", partial(glyphs.load, colours=colours)),
        ("group" in sharing, "Shared by one group", partial(glyphs.load, colours=colours)),
        (scene.overloads, "Overload", partial(glyphs.overload, colours=colours)),
        (has_dear_time, "Higher rate", partial(glyphs.dear_time, colours=colours)),
        (any(bar.due is not None for bar in bars), "Due", centred(partial(glyphs.due, fill=colour(colours.good)), 6)),
        (any(bar.late for bar in bars), "Late", raised(glyphs.lateness)),
        (any(bar.deadline is not None for bar in bars), "Deadline", centred(partial(glyphs.deadline, line=muted))),
        (
            scene.facts.pinned,
            "Pinned",
            lambda painter, box: glyphs.pin(painter, box.translated(box.width(), 0), colours),
        ),
        (
            problem.partly_done or any(bar.percent for bar in bars),
            "Done",
            lambda painter, box: glyphs.progress(painter, box.translated(0, -4), colours),
        ),
        (
            any(each.availability.downtime for each in problem.resources),
            "Downtime",
            partial(glyphs.downtime, colours=colours),
        ),
        (problem.now is not None, "Status date", status_line),
        (scene.checked is None, "Breaks a rule", partial(glyphs.outline, line=colour(colours.error), width=2)),
        (marks.critical, "Critical", partial(glyphs.bar, fill=colour(colours.error))),
        (marks.chain, "Drives the finish", partial(glyphs.outline, line=text, width=2)),
        (
            scene.plan.shop and scene.plan.shop.frozen_hours,
            "Frozen",
            partial(glyphs.bar, fill=colour(colours.accent, 60)),
        ),
        (
            marks.ghosts and not marks.by_resource,
            "Before the last change",
            partial(glyphs.outline, line=muted, dashed=True),
        ),
        (
            marks.ghosts and marks.by_resource,
            "Before the last change",
            lambda p, box: glyphs.trace(p, box.translated(0, 8), colours),
        ),
        (marks.reference, marks.reference_name, raised(glyphs.reference)),
    ]
    return ((label, draw) for wanted, label, draw in offered if wanted)


def lay_out(items: list[Entry], advance: Callable[[str], int], width: float) -> list[tuple[float, int]]:
    """The x and the line of each entry."""
    places, x, line = [], 8.0, 0
    for label, _ in items:
        needs = _GLYPH_WIDTH + advance(_clipped(label)) + 20
        if x + needs > width + 14 and x > 8:
            x, line = 8.0, line + 1
        places.append((x, line))
        x += needs
    return places


def _clipped(label: str) -> str:
    return label if len(label) <= 32 else label[:31] + "…"


def paint_legend(painter: QPainter, frame: Frame, items: list[Entry]) -> None:
    """The frame's rows are the legend's lines."""
    metrics = painter.fontMetrics()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for (label, draw), (x, line) in zip(items, lay_out(items, metrics.horizontalAdvance, frame.width), strict=True):
        middle = frame.y(line + 0.5)
        draw(painter, QRectF(x, middle - 6, _GLYPH_WIDTH, 12))
        painter.setPen(colour(frame.colours.muted))
        painter.drawText(QPointF(x + _GLYPH_WIDTH + 5, middle + metrics.capHeight() / 2), _clipped(label))
