"""Tells of what an edit of the base has done to a case, which is not on view to show it."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QToolButton

from planner.model import cases
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.project import Project
from planner.model.schedules.saving import same_statement, saved_outcome
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.jobs import Job, Post

_TRIAL_TIME = 2.0
"""Seconds in which to prove that a case's rules clash. Most clashes show at once."""


class CaseNotice(QFrame):
    """It stays until it is closed or the edit is undone, and takes no focus, so typing goes on."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._job: Job | None = None
        self._step = 0
        self._tried: Project | None = None
        """The last version whose cases were tried."""
        self.label, self.undo, self.dismiss = theme.label(), QToolButton(), QToolButton()
        self.label.setWordWrap(True)
        self.setObjectName("banner")
        self.setProperty("tone", "warning")
        self.setAccessibleName("Collisions with cases")
        row = QHBoxLayout(self)
        row.setContentsMargins(theme.SPACING + 2, 2, theme.SPACING, 2)
        row.addWidget(self.label, 1)
        for button, text, run in ((self.undo, "Undo", document.undo_stack.undo), (self.dismiss, "Close", self.hide)):
            button.setText(text)
            button.setAutoRaise(True)
            button.clicked.connect(run)
            row.addWidget(button)
        document.collided.connect(self._say)
        document.base_edited.connect(self._try_cases)
        document.loaded.connect(self._forget)
        document.undo_stack.indexChanged.connect(self._on_step)
        self.hide()

    def _say(self, text: str) -> None:
        step = self._document.undo_stack.index()
        if not self.isHidden() and step == self._step:
            text = f"{self.label.text()}\n{text}"
        self._step = step
        self.label.setText(text)
        self.undo.setVisible(self._document.case is None)
        self.show()

    def _on_step(self, step: int) -> None:
        self.undo.hide()
        if step < self._step:
            self._forget()

    def _forget(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job, self._tried = None, None
        self.hide()

    def _try_cases(self, before: Project) -> None:
        """Looks, in the background, for cases that the edit has left without a schedule."""
        after = self._document.stored
        if self._job is not None:
            self._job.cancel()
        else:
            self._tried = before
        before = self._tried or before

        def work(control: Control, _: Post) -> list[str]:
            names = {case.name for case in before.cases}
            return [
                f"In the case “{case.name}”: Together with this edit, {trouble}"
                for case in after.cases
                if case.differences and case.name in names
                if (trouble := _trouble(after, case.name, control))
                and not _trouble(before, case.name, control)
                and not _trouble(after, None, control)
            ]

        def take(found: list[str]) -> None:
            self._job = None
            if found and same_statement(after, self._document.stored):
                self._say("\n".join(found))

        self._job = self._document.jobs.start(work, take)


def _trouble(stored: Project, name: str | None, control: Control) -> str:
    """Why the plan cannot be scheduled; nothing if it can, or if that is not known soon."""
    from planner.engine.repair import repair

    try:
        plan = cases.plan_of(stored, name)
        problem = expand(plan, control)
        outcome = saved_outcome(plan, problem) or repair(plan, problem, None, control.within(_TRIAL_TIME))
    except PlanError as error:
        return f"it has an error. {error.findings[0].text}"
    return "its rules clash. Switch to it to see why." if outcome.status == "infeasible" else ""
