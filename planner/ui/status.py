"""The status bar, and the line above the chart that sums up what last happened."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QSizePolicy, QStatusBar, QToolButton

from planner.formats.summary import STATES, objective_parts
from planner.model.comparison import counted
from planner.ui import theme
from planner.ui.commands import Commands
from planner.ui.editors.dates import finish_text
from planner.ui.planning import Planning
from planner.ui.whatif.case_actions import CaseActions

_BUSY = {"optimising": "Optimising…", "replanning": "Replanning…", "explaining": STATES["infeasible"]}


def _errors(planning: Planning) -> int:
    return sum(finding.severity == "error" for finding in planning.document.findings)


def state_text(planning: Planning) -> str:
    document, latest = planning.document, planning.latest
    if planning.busy:
        return _BUSY[planning.activity]
    if document.analysing:
        return "Checking the plan…"
    if errors := _errors(planning) + len(planning.refusals):
        return f"The plan has {counted(errors, 'error')}"
    if latest is not None and latest.best is None:
        return (
            "Stopped before a schedule was found"
            if planning.stopped and latest.status == "unknown"
            else STATES[latest.status]
        )
    if document.outcome is None or document.outdated:
        return "The schedule is out of date" if document.outdated else "Not scheduled yet"
    if document.outcome.status == "optimal":
        return STATES["optimal"]
    if planning.optimised:
        return (
            "Stopped, with the best schedule so far" if planning.stopped else "Best schedule found in the time allowed"
        )
    return "Valid schedule. F9 looks for a better one"


class StatusBar(QStatusBar):
    def __init__(self, planning: Planning, cases: CaseActions) -> None:
        super().__init__()
        self._planning, self._cases = planning, cases
        self.state, self.figures = theme.label(), theme.label(role="muted")
        self.figures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.figures.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setAccessibleName("Time used")
        self.progress.setFixedSize(120, 8)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(theme.SPACING, 0, theme.SPACING, 0)
        self.addWidget(self.state)
        self.addWidget(self.progress)
        self.addPermanentWidget(self.figures, 1)
        self._ticker = QTimer(self, interval=100)
        for signal in (self._ticker.timeout, planning.changed, planning.document.schedule_changed, cases.progressed):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        planning, document = self._planning, self._planning.document
        optimising, (done, count, case) = planning.activity == "optimising", self._cases.progress
        if optimising != self._ticker.isActive():
            self._ticker.start() if optimising else self._ticker.stop()
        self.state.setText(f"Solving {case} ({done + 1} of {count})…" if count else state_text(planning))
        self.progress.setVisible(optimising or bool(count))
        self.progress.setValue(
            round(1000 * min(1, done / count if count else planning.elapsed / (planning.time_limit or 1)))
        )
        outcome, parts = planning.latest or (None if document.outdated else document.outcome), []
        if outcome is not None and outcome.best is not None and (last := outcome.best.evaluation.last_run):
            timeline = outcome.best.problem.timeline
            parts = [f"Finish {finish_text(timeline, *last)}", *objective_parts(outcome)]
        self.figures.setText("   ·   ".join(parts + [f"{planning.elapsed:.1f} s"] * planning.optimised))


class Banner(QFrame):
    """Always there, so that the chart does not jump when there is something to say."""

    def __init__(self, planning: Planning, commands: Commands) -> None:
        super().__init__()
        self._planning, self._commands = planning, commands
        self.label, self.button = theme.label(), QToolButton()
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.button.setAutoRaise(True)
        self._command = ""
        self.button.clicked.connect(lambda: commands[self._command].trigger())
        self.setObjectName("banner")
        self.setFixedHeight(theme.row_height() + 4)
        row = QHBoxLayout(self)
        row.setContentsMargins(theme.SPACING + 2, 0, theme.SPACING, 0)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)
        planning.changed.connect(self.refresh)
        planning.document.schedule_changed.connect(self.refresh)

    def refresh(self) -> None:
        planning, document = self._planning, self._planning.document
        kept = " The chart shows the last valid schedule." * (document.shown is not None)
        warnings = [w for w in planning.latest.warnings if w not in document.findings] if planning.latest else []
        if planning.refusals:
            self.say(planning.refusals[0].text, "error")
        elif (errors := _errors(planning)) and not document.analysing:
            self.say(f"The plan has {counted(errors, 'error')}.{kept}", "error", "Show problems", "problems")
        elif planning.latest is not None and planning.latest.status == "infeasible":
            self.say(f"{STATES['infeasible']}.{kept}", "error", "See why", "why")
        elif document.outdated and not planning.busy and not document.analysing:
            self.say("The plan has changed since this schedule was made.", "warning", "Schedule now (F9)", "solve")
        elif warnings:
            self.say(warnings[-1].text, "warning")
        elif planning.effect:
            self.say(f"{planning.effect}.", "news", "Undo", "undo")
        elif planning.against_baseline:
            levelled = planning.against_baseline.endswith("later") and document.project.resources
            why = " Work waits here until its resources have capacity." * bool(levelled)
            self.say(f"Against the baseline: {planning.against_baseline}.{why}", "", "Compare", "compare")
        else:
            self.say(document.stored.text)

    def say(self, text: str, tone: str = "", offer: str = "", command: str = "") -> None:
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
