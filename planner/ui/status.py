"""The status bar, and the line above the chart that sums up what last happened."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QSizePolicy, QStatusBar, QToolButton

from planner.formats.summary import STATES, objective_parts
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import counted, time_text
from planner.model.schedules.staleness import STALE
from planner.ui import theme
from planner.ui.commands import Commands
from planner.ui.progress import QUICK_SECONDS, show_share
from planner.ui.recovery import Autosave
from planner.ui.solver_controller import SolverController
from planner.ui.status_texts import figures_text, finish_phrase
from planner.ui.whatif.case_actions import CaseActions

_MOST_NAMED = 20
_SEARCHING = ("optimising", "replanning")
_BUSY = {"optimising": "Optimising…", "replanning": "Replanning…", "explaining": STATES["infeasible"]}


def _errors(solver: SolverController) -> int:
    return sum(finding.severity == "error" for finding in solver.document.findings)


def state_text(solver: SolverController) -> str:
    document, latest = solver.document, solver.latest
    if solver.busy:
        return _BUSY[solver.activity]
    if document.analysing:
        return "Checking the plan…"
    if solver.unchecked:
        return "Stopped before the plan was checked"
    if errors := _errors(solver) + len(solver.refusals):
        return f"The plan has {counted(errors, 'error')}"
    if latest is not None and latest.best is None:
        return (
            "Stopped before a schedule was found"
            if solver.stopped and latest.status == "unknown"
            else STATES[latest.status]
        )
    if document.outcome is None or document.outdated:
        if solver.stale:
            return STALE.removesuffix(".")
        return "The schedule is out of date" if document.outdated else "Not scheduled yet"
    if document.outcome.status == "optimal":
        return STATES["optimal"]
    if solver.optimised:
        return "Stopped, with the best schedule so far" if solver.stopped else "Best schedule found in the time allowed"
    return "Valid schedule. F9 looks for a better one"


def _overrun_text(shown: Checked, missed: list[tuple[int, int]]) -> str:
    (worst, slots), problem = missed[0], shown.problem
    others = f", and {len(missed) - 1:,} more" * (len(missed) > 1)
    return (
        f"In the best found, {problem.activities[worst].label} misses its deadline by "
        f"{time_text(problem.timeline, slots)}{others}. That schedule is not saved or printed."
    )


class StatusBar(QStatusBar):
    def __init__(self, solver: SolverController, cases: CaseActions, autosave: Autosave) -> None:
        super().__init__()
        self._solver, self._cases = solver, cases
        self.state, self.figures = theme.label(), theme.label(role="muted")
        self.figures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.figures.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(120, 8)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(theme.SPACING, 0, theme.SPACING, 0)
        self.addWidget(self.state)
        self.addWidget(self.progress)
        self.addPermanentWidget(self.figures, 1)
        self.overloads = theme.label(role="error")
        self.overloads.setIndent(2 * theme.SPACING)
        self.addPermanentWidget(self.overloads)
        self.autosave_warning = theme.label("Autosave is not working", "error")
        self.addPermanentWidget(self.autosave_warning)
        self._show_autosave(autosave.trouble)
        autosave.trouble_changed.connect(self._show_autosave)
        self._ticker = QTimer(self, interval=100)
        for signal in (self._ticker.timeout, solver.changed, solver.document.schedule_changed, cases.progressed):
            signal.connect(self.refresh)
        self.refresh()

    def _show_autosave(self, trouble: str) -> None:
        self.autosave_warning.setToolTip(theme.tip(trouble))
        self.autosave_warning.setVisible(bool(trouble))

    def refresh(self) -> None:
        solver, document = self._solver, self._solver.document
        optimising, (done, count, case) = solver.activity == "optimising", self._cases.progress
        if not (optimising or document.analysing):
            self._ticker.stop()
        elif not self._ticker.isActive():
            self._ticker.start()
        checking = 0.0 if document.analysis_job is None else document.analysis_job.control.elapsed
        text = state_text(solver)
        if count:
            text = f"Solving {case} ({done + 1} of {count})…"
            show_share(self.progress, done / count)
        elif optimising:
            show_share(self.progress, solver.elapsed / (solver.time_limit or 1))
        elif checking > QUICK_SECONDS:
            text = f"{text} {checking:.0f} s"
            show_share(self.progress, None)
        self.state.setText(text)
        self.progress.setVisible(optimising or bool(count) or checking > QUICK_SECONDS)
        outcome = solver.latest or (None if document.outdated else document.outcome)
        figures = "" if outcome is None else figures_text(document.project, outcome)
        if document.overruns and document.shown is not None:
            figures = f"{finish_phrase(document.shown)}, with {counted(len(solver.missed), 'deadline')} missed"
        self.figures.setText(figures)
        parts = [] if outcome is None else objective_parts(outcome)
        self.figures.setToolTip(theme.tip("\n".join(parts + [f"{solver.elapsed:.1f} s"] * solver.optimised)))
        self._show_overloads(outcome.best if outcome else None)

    def _show_overloads(self, checked: Checked | None) -> None:
        names = [checked.problem.resources[index].label for index in checked.overloads] if checked else []
        self.overloads.setText(f"{counted(len(names), 'resource')} overloaded" if names else "")
        self.overloads.setToolTip(theme.tip("\n".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))))
        self.overloads.setVisible(bool(names))


class Banner(QFrame):
    """Always there, so that the chart does not jump when there is something to say."""

    def __init__(self, solver: SolverController, commands: Commands) -> None:
        super().__init__()
        self._solver, self._commands = solver, commands
        self.label, self.button = theme.label(), QToolButton()
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.button.setAutoRaise(True)
        self._command: str | Callable[[], None] = ""
        self.button.clicked.connect(self._take_offer)
        self.setObjectName("banner")
        self.setFixedHeight(theme.row_height() + 4)
        row = QHBoxLayout(self)
        row.setContentsMargins(theme.SPACING + 2, 0, theme.SPACING, 0)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)
        solver.changed.connect(self.refresh)
        solver.document.schedule_changed.connect(self.refresh)

    def _take_offer(self) -> None:
        if isinstance(self._command, str):
            self._commands[self._command].trigger()
        else:
            self._command()

    def refresh(self) -> None:
        solver, document = self._solver, self._solver.document
        kept = " The chart shows the last valid schedule." * (document.shown is not None)
        stale = f" {STALE} {solver.stale}" * bool(solver.stale)
        warnings = [w for w in solver.latest.warnings if w not in document.findings] if solver.latest else []
        if solver.refusals:
            self.say(solver.refusals[0].text, "error")
        elif (errors := _errors(solver)) and not document.analysing:
            self.say(f"The plan has {counted(errors, 'error')}.{kept}", "error", "Show problems", "problems")
        elif solver.unchecked:
            self.say(
                f"Checking was stopped. The plan is as you left it.{kept}", "warning", "Check now", solver.check_again
            )
        elif (attempt := solver.attempt) is not None:
            state = "No schedule has been found yet" if solver.activity in _SEARCHING else state_text(solver)
            rules = counted(len(attempt.violations), "rule")
            self.say(f"{state}. The chart shows the nearest attempt, which breaks {rules}.", "error", "See why", "why")
        elif document.overruns and document.shown is not None:
            is_proven = solver.latest is not None and solver.latest.status == "infeasible"
            state = STATES["infeasible"] if is_proven else "No schedule was found that keeps every deadline"
            offer = ("See the ways out", "why") if is_proven else ("Search again (F9)", "solve")
            self.say(f"{state}. {_overrun_text(document.shown, solver.missed)}{stale}", "error", *offer)
        elif solver.latest is not None and solver.latest.status == "infeasible":
            self.say(f"{STATES['infeasible']}.{kept}{stale}", "error", "See why", "why")
        elif solver.mended:
            notes = " ".join(warning.text for warning in warnings)
            self.say(f"{solver.mended} Why: {solver.stale} {notes}".strip(), "warning", "Undo", "undo")
        elif solver.stale:
            self.say(f"{STALE} {solver.stale}", "warning", "" if solver.busy else "Mend it", solver.mend)
        elif document.outdated and not solver.busy and not document.analysing:
            self.say("The plan has changed since this schedule was made.", "warning", "Schedule now (F9)", "solve")
        elif warnings:
            self.say(warnings[-1].text, "warning")
        elif solver.effect:
            self.say(f"{solver.effect}.", "news", "Undo", "undo")
        elif solver.against_baseline:
            levelled = (
                solver.against_baseline.endswith("later") and document.project.levelling and document.project.resources
            )
            why = " Work waits here until its resources have capacity." * bool(levelled)
            self.say(f"Against the baseline: {solver.against_baseline}.{why}", "", "Compare", "compare")
        else:
            self.say(document.stored.text)

    def say(self, text: str, tone: str = "", offer: str = "", command: str | Callable[[], None] = "") -> None:
        self.label.setText(" ".join(text.split()))
        self.label.setToolTip(theme.tip(text))
        self.button.setText(offer)
        self.button.setVisible(bool(offer))
        self._command = command
        if self.property("tone") != tone:
            self.setProperty("tone", tone)
            for widget in (self, self.label):
                self.style().unpolish(widget)
                self.style().polish(widget)
