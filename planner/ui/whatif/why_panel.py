"""Why there is no schedule, or else why the selected activity is where it is."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from planner.model.control import Control
from planner.model.edits.reading.durations import Durations
from planner.model.project import STATEMENT_KEYS, Project
from planner.model.schedules.attempt import Attempt
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import time_text
from planner.model.shop.routes import routes_of
from planner.model.shop.waits import sentence, verdict, waits_of
from planner.ui import layouts
from planner.ui.editors.activities.filters import DRIVING, NEGATIVE, Driving
from planner.ui.editors.forms import parts
from planner.ui.editors.studies import Studies, Study
from planner.ui.jobs import Job, Post
from planner.ui.solver_controller import SolverController
from planner.ui.whatif.chain_list import ChainList
from planner.ui.wrapped_button import WrappedButton

if TYPE_CHECKING:
    from planner.engine.earlier import Earlier
    from planner.engine.explain.drivers import Driver

_TIME_FOR_EARLIER = 5.0
_MOST_SENTENCES = 150
_MOST_VIOLATIONS = 30
_ICONS = {
    "link": "link",
    "machine": "gear",
    "level": "users",
    "calendar": "calendar-blank",
    "window": "calendar-check",
    "pin": "push-pin",
    "appointment": "calendar-check",
    "together": "link",
}


class WhyPanel(QWidget):
    chain_changed = Signal()
    filter_wanted = Signal(object)
    """The user wants the chart to show only this: a `Filter`, or the name of a state."""

    def __init__(self, solver: SolverController) -> None:
        super().__init__()
        self.setAccessibleName("Why")
        self._solver, self._document = solver, solver.document
        self._studies = Studies.of(self._document)
        reasons = QScrollArea(widgetResizable=True)
        reasons.setAccessibleName("Reasons")
        reasons.setFrameShape(QFrame.Shape.NoFrame)
        reasons.setWidget(content := QWidget())
        self._column = QVBoxLayout(content)
        self._column.setContentsMargins(*[parts.MARGIN] * 4)
        # The chain has a place of its own, so that it stays under the pointer while the reasons change.
        self.chain_list = ChainList(self._document)
        self.chain_list.wanted_alone.connect(lambda: self.filter_wanted.emit(DRIVING))
        parts.fill(self, split := layouts.splitter(Qt.Orientation.Vertical, reasons, self.chain_list))
        split.setSizes([550, 450])
        self.wants_chain = False
        self._study: Study | None = None
        self._drivers: tuple[int, list[Driver]] | None = None
        self._earlier: tuple[int, Earlier | None] | None = None
        self._in_full: object = None
        self._attempt: Attempt | None = None
        self._job: Job | None = None
        self._asking: Job | None = None
        solver.conflict_changed.connect(self._rebuild)
        solver.changed.connect(self._follow_attempt)
        solver.changed.connect(self._study_when_settled)
        self._studies.changed.connect(self.refresh)
        self._document.schedule_changed.connect(self._on_schedule)
        self._document.selection_changed.connect(self.refresh)

    @property
    def chain(self) -> dict[str, int]:
        """The place of each bar in the chain that drives the finish."""
        return {} if self._study is None else self._study.places_in_chain

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _current(self) -> Checked | None:
        return None if self._document.outdated else self._document.shown

    def _selected(self) -> int | None:
        checked, names = self._current(), self._document.selection
        return checked.problem.activity_named.get(names[0]) if checked and len(names) == 1 else None

    def _on_schedule(self) -> None:
        if self._study is None or self._study.checked is not self._current():
            for job in filter(None, (self._job, self._asking)):
                job.cancel()
            had_chain = self._study is not None
            self._study = self._drivers = self._earlier = self._job = self._asking = None
            if had_chain:
                self.chain_changed.emit()
            self.refresh()

    def _study_when_settled(self) -> None:
        if self._study is None and self._job is None and not self._solver.busy:
            self.refresh()

    def refresh(self) -> None:
        wanted = (self.isVisible() or self.wants_chain) and not self._solver.busy and self._current() is not None
        study, bar = self._studies.current() if wanted else None, self._selected()
        if study is not None and study is not self._study:
            self._study = study
            self.chain_changed.emit()
        if study is not None and bar is not None and (self._drivers or [None])[0] != bar:
            if self._job is not None:
                self._job.cancel()
            self._job = self._document.jobs.start(
                lambda *_: study.drivers.of(study.drivers.outline.shown_as(bar)), partial(self._learn, bar)
            )
        self._rebuild()

    def _learn(self, bar: int, drivers: "list[Driver]") -> None:
        self._job, self._drivers = None, (bar, drivers)
        self._rebuild()

    def _rebuild(self) -> None:
        if not self.isVisible():
            return
        layouts.clear(self._column)
        solver = self._solver
        infeasible = solver.latest is not None and solver.latest.status == "infeasible"
        self._attempt = solver.attempt
        shown = self._about_the_conflict() if infeasible else []
        if self._attempt is not None:
            shown += self._about_the_attempt(self._attempt)
        for widget in shown or self._about_the_selection():
            self._column.addWidget(widget)
        self._column.addStretch(1)
        self.chain_list.show_study(None if shown else self._study)

    def _follow_attempt(self) -> None:
        if self._solver.attempt is not self._attempt:
            self._rebuild()

    def _about_the_attempt(self, attempt: Attempt) -> list[QWidget]:
        shown: list[QWidget] = [parts.heading("What the nearest attempt breaks")]
        shown += [
            WrappedButton(each.text, "arrow-circle-right", partial(self._document.reveal, each.where))
            for each in attempt.violations[:_MOST_VIOLATIONS]
        ]
        if (more := len(attempt.violations) - _MOST_VIOLATIONS) > 0:
            shown.append(parts.note(f"… and {more:,} more."))
        return [*shown, parts.note("An attempt is not a schedule, and is never saved, printed or exported.")]

    def _about_the_conflict(self) -> list[QWidget]:
        solver, conflict = self._solver, self._solver.conflict
        shown: list[QWidget] = [parts.heading("Why there is no schedule")]
        if conflict is None:
            return [*shown, parts.note("Looking for the rules that clash…")]
        shown.append(parts.note(conflict.heading, ""))
        told = conflict.statements if self._in_full is conflict else conflict.digest
        shown += [
            WrappedButton(each.text, "arrow-circle-right", partial(self._document.reveal, each.where))
            for each in told[:_MOST_SENTENCES]
        ]
        shown += [parts.note(f"… and {len(told) - _MOST_SENTENCES} more.")] if len(told) > _MOST_SENTENCES else []
        if conflict.digest != conflict.statements:
            text = "Show in short" if self._in_full is conflict else "Show every rule"
            shown.append(WrappedButton(text, "list", self._toggle_length))
        if self._document.overruns:
            only = partial(self.filter_wanted.emit, NEGATIVE)
            shown.append(WrappedButton("Show only what has negative float", "funnel", only))
        shown.append(parts.heading("Ways out"))
        for fix in solver.fixes:
            text = fix.text + ("" if fix.complete else " (ends this clash; another remains)")
            shown.append(
                WrappedButton(text, "magic-wand", partial(self._take_over, fix.text, fix.plan, False), raised=True)
            )
        if solver.activity == "explaining":
            return [*shown, parts.note("Trying changes…")]
        return [
            *shown,
            parts.note(
                "Each was confirmed by solving. Click one to apply it."
                if solver.fixes
                else "Change or remove one of the rules above."
            ),
        ]

    def _toggle_length(self) -> None:
        self._in_full = None if self._in_full is self._solver.conflict else self._solver.conflict
        self._rebuild()

    def _take_over(self, name: str, plan: Project, with_schedule: bool) -> None:
        keys = (*STATEMENT_KEYS, "schedule") if with_schedule else STATEMENT_KEYS
        self._document.apply(name, replace(self._document.project, **{key: getattr(plan, key) for key in keys}))

    def _about_the_selection(self) -> list[QWidget]:
        checked, bar, study = self._current(), self._selected(), self._study
        if checked is None or self._solver.activity == "optimising":
            return [parts.note("Once there is a schedule, select an activity to see what holds it where it is.")]
        if bar is None:
            return [parts.note("Select one activity to see what holds it where it is.")]
        title = parts.note(checked.problem.activities[bar].label, "heading")
        if study is None or self._drivers is None or self._drivers[0] != bar:
            return [title, parts.note("Working it out…")]
        shown: list[QWidget] = [title]
        shown += [
            WrappedButton(driver.text, _ICONS.get(driver.kind, "info"), self._following(driver))
            for driver in self._drivers[1]
        ]
        if checked.schedule.present[bar]:
            name = checked.problem.activities[bar].name
            if (slack := study.floats.get(name)) is not None:
                durations = Durations.of(self._document.project, checked.problem.timeline)
                amount = durations.rounded(abs(slack.total), slack.day)
                shown.append(parts.note(_float_text(slack.total, amount, bar in study.chain), ""))
            if late := checked.evaluation.lateness(bar):
                shown.append(parts.note(f"It finishes {time_text(checked.problem.timeline, late)} late.", ""))
            only = partial(self.filter_wanted.emit, Driving(name))
            shown.append(WrappedButton("Show only what drives this", "funnel", only, raised=True))
        return [*shown, *self._about_the_order(checked, bar), *self._about_earlier(bar)]

    def _about_the_order(self, checked: Checked, bar: int) -> list[QWidget]:
        if (operation := checked.problem.activities[bar].operation) is None:
            return []
        route = routes_of(checked)[operation.order.name]
        return [
            parts.note(verdict(checked, route), "heading"),
            *(
                WrappedButton(
                    sentence(checked, wait), "hourglass", partial(self._document.select, [wait.operation.name])
                )
                for wait in waits_of(checked, route)
            ),
        ]

    def _following(self, driver: "Driver") -> Callable[[], None]:
        if driver.activity is None or self._study is None:
            return partial(self._document.reveal, driver.where)
        return partial(self._document.select, [self._study.drivers.problem.activities[driver.activity].name])

    def _about_earlier(self, bar: int) -> list[QWidget]:
        if self._earlier is None or self._earlier[0] != bar:
            return [WrappedButton("Can it be earlier?", "rewind", self.ask_earlier, raised=True)]
        if (answer := self._earlier[1]) is None:
            return [parts.note("Looking for an earlier start…")]
        shown: list[QWidget] = [parts.heading("Can it be earlier?"), parts.note(answer.text, "")]
        if answer.plan is not None:
            shown.append(
                WrappedButton(
                    "Pin it there",
                    "push-pin",
                    partial(self._take_over, "Start earlier", answer.plan, True),
                    raised=True,
                )
            )
        return shown

    def can_ask_earlier(self) -> bool:
        return self._selected() is not None and not self._solver.busy

    def ask_earlier(self) -> None:
        checked, bar, plan = self._current(), self._selected(), self._document.project
        if checked is None or bar is None:
            return

        def work(control: Control, _: Post) -> "Earlier":
            from planner.engine.earlier import can_be_earlier

            return can_be_earlier(plan, checked, bar, control)

        def learn(answer: "Earlier") -> None:
            self._earlier = bar, answer
            self._rebuild()

        if self._asking is not None:
            self._asking.cancel()
        self._earlier = bar, None
        self._asking = self._document.jobs.start(work, learn, _TIME_FOR_EARLIER)
        self._rebuild()


def _float_text(slots: int, amount: str, drives_finish: bool) -> str:
    if slots < 0:
        return f"Float: -{amount}. It would have to be that much sooner for every date after it to be met."
    if not slots:
        return "No float." + " It is on the chain that drives the finish." * drives_finish
    if drives_finish:
        return f"Float: {amount}. It is on the chain that drives the finish, but a wait further on absorbs that much."
    return f"Float: {amount}. It can slip that much before the finish, a deadline or a due date does."
