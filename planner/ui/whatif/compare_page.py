"""Compares two cases: their figures, the inputs that differ, and their bars and curves laid over each other."""

from collections.abc import Iterable, Sequence
from itertools import islice

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QProgressBar,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from planner.model.control import Control
from planner.model.numbers import exact
from planner.model.schedules.comparison import Figure, counted, number_text, pieces_in, time_text, times_in
from planner.model.schedules.saving import to_saved
from planner.model.time.slots import Run
from planner.model.time.timeline import Timeline
from planner.ui import layouts, theme
from planner.ui.chart.browsing import CurveBrowsing, GanttBrowsing
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.scene import Scene
from planner.ui.commands import Commands
from planner.ui.editors.forms import parts
from planner.ui.jobs import Job, Post
from planner.ui.labels import shortened
from planner.ui.whatif.case_actions import BASE, BASELINE, CaseActions
from planner.ui.whatif.compared import Side, baseline_figures, differing_inputs, side_of

_MOST_DIFFERENCES = 200
_Pieces = dict[str, tuple[Run, ...]]
_Found = tuple[Side, Side, dict[str, Run], _Pieces, list[tuple[str, str, str]]]


class ComparePage(QWidget):
    def __init__(self, actions: CaseActions, commands: Commands) -> None:
        super().__init__()
        self._actions, self._document = actions, actions.document
        self._job: Job | None = None
        self._asked: tuple[object, tuple[str, str]] | None = None
        self.shown, self.other = parts.Pick("Case"), parts.Pick("Compared with")
        self.figures, self.inputs = _table("Figures"), _table("Inputs that differ")
        self.note = parts.note()
        self.progress = QProgressBar()
        self.progress.setAccessibleName("Solving all cases")
        self.chart = ChartPanel()
        self.chart.gantt.pointer = GanttBrowsing(self.chart, self._select)
        self.chart.profile.pointer = CurveBrowsing(self.chart, self._select)
        buttons = [_button(commands, name) for name in ("new_case", "solve_all", "set_baseline")]
        head = parts.row(
            theme.label("Compare"), self.shown, theme.label("with"), self.other, parts.STRETCH, self.progress, *buttons
        )
        titled = parts.titled("Figures", self.figures), parts.titled("Inputs that differ", self.inputs)
        tables = layouts.splitter(
            Qt.Orientation.Vertical, *(parts.column(each, margin=parts.MARGIN) for each in titled)
        )
        tables.setSizes([340, 220])
        across = layouts.splitter(Qt.Orientation.Horizontal, tables, self.chart)
        across.setSizes([540, 826])
        self.chart.across.setSizes([170, 656])
        layouts.tight(QVBoxLayout(self), parts.column(head, self.note, margin=parts.MARGIN), across).setStretch(1, 1)
        for pick in (self.shown, self.other):
            pick.activated.connect(self._compare)
        self._document.file_state_changed.connect(self._refresh)
        actions.progressed.connect(self._show_progress)
        self._show_progress()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh(follow=True)

    def _select(self, names: Sequence[str], resource: str | None) -> None:
        self.chart.marks.selected, self.chart.marks.resource = frozenset(names), resource
        self.chart.redraw()

    def _show_progress(self) -> None:
        done, count, _ = self._actions.progress
        self.progress.setVisible(self._actions.solving)
        self.progress.setRange(0, max(count, 1))
        self.progress.setValue(done)
        self.progress.setFormat(f"{done} of {count} solved")

    def _refresh(self, follow: bool = False) -> None:
        if not self.isVisible():
            return
        names = [name or BASE for name in self._actions.names]
        others = names + [BASELINE] * (self._document.stored.baseline is not None)
        follow |= self.shown.count() != len(names) or self.shown.currentText() not in names
        shown = (self._document.case or (names[-1] if follow else BASE)) if follow else self.shown.currentText()
        other = self.other.currentText()
        if other not in others or (follow and other == shown):
            other = next((name for name in others if name != shown), shown)
        with QSignalBlocker(self.shown), QSignalBlocker(self.other):
            parts.offer(self.shown, names, shown)
            parts.offer(self.other, others, other)
        self._compare()

    def _compare(self) -> None:
        stored, titles = self._document.stored, (self.shown.currentText(), self.other.currentText())
        if self._asked is not None and self._asked[0] is stored and self._asked[1] == titles:
            return
        self._asked = stored, titles
        first, second = (None if title in (BASE, BASELINE) else title for title in titles)

        def work(control: Control, _: Post) -> _Found:
            a = side_of(stored, first, control)
            if titles[1] == BASELINE:
                b, saved = Side(a.plan), stored.baseline
            else:
                b = side_of(stored, second, control)
                saved = to_saved(b.checked) if b.checked else None
            times, pieces = {}, {}
            if a.checked is not None:
                timeline = a.checked.problem.timeline
                times, pieces = times_in(saved, timeline), pieces_in(saved, timeline)
                if titles[1] == BASELINE:
                    return a, Side(a.plan, None, baseline_figures(times, a.checked)), times, pieces, []
            return a, b, times, pieces, list(islice(differing_inputs(a.plan, b.plan), _MOST_DIFFERENCES))

        if self._job is not None:
            self._job.cancel()
        self._job = self._document.jobs.start(work, lambda found: self._show(titles, *found))

    def _show(
        self,
        titles: tuple[str, str],
        a: Side,
        b: Side,
        times: dict[str, Run],
        pieces: _Pieces,
        inputs: list[tuple[str, str, str]],
    ) -> None:
        self._job = None
        notes = [f"{title}: {side.note}." for title, side in zip(titles, (a, b), strict=True) if side.note]
        if self.other.count() == 1:
            notes.append("There is nothing to compare yet. Make a new case and change it, or set a baseline.")
        self.note.setText(" ".join(notes))
        self.note.setVisible(bool(notes))
        _fill(
            self.figures,
            ["", *titles, "Difference"],
            _figure_rows(a.figures, b.figures, a.checked.problem.timeline if a.checked else None),
        )
        _fill(self.inputs, ["", *titles], inputs)
        marks = self.chart.marks
        marks.reference, marks.reference_levels, marks.reference_name = times, b.checked, titles[1]
        marks.reference_pieces = pieces
        self.chart.empty_text = a.note
        self.chart.below.setVisible(a.checked is not None and bool(a.checked.problem.resources))
        self.chart.show_scene(Scene(a.checked, a.plan, "resource") if a.checked else None)


def _figure_rows(
    first: Sequence[Figure], second: Sequence[Figure], timeline: Timeline | None
) -> Iterable[Sequence[str]]:
    sides = [{figure.label: figure for figure in figures} for figures in (first, second)]
    for label in sides[0] | sides[1]:
        a, b = (side.get(label) for side in sides)
        change = a.value - b.value if a and b else 0
        amount = (
            number_text(abs(change))
            if timeline is None or not (a and a.in_slots)
            else time_text(timeline, exact(abs(change)))
        )
        if a and b and a.kind == "percent":
            change = round(a.value) - round(b.value)
            amount = counted(abs(change), "point")
        yield (
            label,
            a.text if a else "–",
            b.text if b else "–",
            f"{'+' if change > 0 else '−'}{amount}" if change else "",
        )


def _table(name: str) -> QTableWidget:
    table = QTableWidget()
    table.setAccessibleName(name)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.verticalHeader().setMinimumSectionSize(theme.row_height())
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.horizontalHeader().sectionResized.connect(table.resizeRowsToContents)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    return table


def _fill(table: QTableWidget, titles: list[str], rows: Iterable[Sequence[str]]) -> None:
    table.setRowCount(0)
    table.setColumnCount(len(titles))
    table.setHorizontalHeaderLabels([shortened(title, 20) for title in titles])
    for column in range(1, len(titles)) if titles[-1] == "Difference" else ():
        table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
    table.setRowCount(len(listed := list(rows)))
    for row, texts in enumerate(listed):
        for column, text in enumerate(texts):
            table.setItem(row, column, item := QTableWidgetItem(text[:200]))
            item.setToolTip(theme.tip(text[:2000]))


def _button(commands: Commands, name: str) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(commands[name])
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button
