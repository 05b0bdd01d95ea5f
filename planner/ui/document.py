"""The open plan. Every edit goes through here, as one named undo step."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from planner.model import cases
from planner.model.case_records import SavedSchedule
from planner.model.edits.time.finer_steps import in_finer_steps, was_refined
from planner.model.edits.time.plan_settings import with_progress_rule
from planner.model.errors import Finding
from planner.model.problem import Problem
from planner.model.project import STATEMENT_KEYS, Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import same_statement
from planner.ui.analysis import Analysis, analyse
from planner.ui.jobs import Job, Jobs

_MOST_COLLISIONS = 6


@dataclass
class Version:
    """One state of the document. `stored` is what a save writes, and `plan` is the case on view."""

    stored: Project
    case: str | None
    plan: Project


class _Step(QUndoCommand):
    def __init__(self, name: str, show: Callable[[Version], None], before: Version, after: Version) -> None:
        super().__init__(name)
        self._show, self._before, self._after = show, before, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class Document(QObject):
    project_changed = Signal()
    """`project` is another: after an edit, an undo, a switch of case, or loading."""

    analysed = Signal()
    """`problem` and `findings` now belong to `project`."""

    schedule_changed = Signal()
    """`shown`, `outcome` or `outdated` changed."""

    selection_changed = Signal()
    file_state_changed = Signal()
    """`path` or `modified` changed."""

    loaded = Signal()
    edited = Signal()
    """A new edit changed the problem. Undo and redo do not send this."""

    told = Signal(str)
    """News of something done in the background, such as an export."""

    collided = Signal(str)
    """An edit of the base and one of a case do not go together. The text names the case."""

    base_edited = Signal(object)
    """A new edit changed the problem of a base that has cases. Gives `stored` as it was before."""

    reveal_requested = Signal(str)
    """Asks the editors to show the declaration at a JSON pointer."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.jobs = Jobs(self)
        self.path: Path | None = None
        self.problem: Problem | None = None
        """The expansion of `project`. None while that is being worked out, or if the plan has errors."""
        self.findings: tuple[Finding, ...] = ()
        self.outcome: Outcome | None = None
        """The last outcome that had a schedule. It may belong to an earlier version of the plan."""
        self.outdated = False
        self.overruns = False
        """Whether `outcome` is of the plan with its deadlines as targets. It then counts as `outdated` too."""
        self._last_valid: Outcome | None = None
        self.restarted = False
        """Whether the last change brought another problem or schedule, so that work on the old is void."""
        self.previous: Checked | None = None
        """The schedule that was on view before the last undo step, to show what has moved since."""
        self.selection: tuple[str, ...] = ()
        """Names of activities, as results give them."""
        self.selected_resource: str | None = None
        self.version = Version(Project(), None, Project())
        self._saved: Project | None = self.version.stored
        self.analysis_job: Job | None = None
        self._expanded: tuple[Project, Problem] | None = None
        self.analysis: Analysis | None = None
        """What was last found out about a version of the plan."""

    @property
    def project(self) -> Project:
        return self.version.plan

    @property
    def stored(self) -> Project:
        return self.version.stored

    @property
    def case(self) -> str | None:
        return self.version.case

    @property
    def shown(self) -> Checked | None:
        """The schedule on view. Go by its own `problem`, and by name: it may be `outdated`."""
        return None if self.outcome is None else self.outcome.best

    @property
    def is_stale(self) -> bool:
        """Whether the schedule on view was made for an earlier version of the plan."""
        return self.outdated and not self.overruns

    @property
    def modified(self) -> bool:
        return self.stored is not self._saved

    @property
    def analysing(self) -> bool:
        return self.analysis_job is not None

    def load(self, stored: Project, path: Path | None = None, modified: bool = False) -> None:
        self.undo_stack.clear()
        self.version = Version(stored, None, stored)
        self.path, self._saved = path, None if modified else stored
        self.outcome, self.previous, self.outdated, self.findings = None, None, False, ()
        self.selection, self.selected_resource, self.restarted, self.overruns = (), None, True, False
        self.start_analysis()
        self.loaded.emit()
        for signal in (self.project_changed, self.schedule_changed, self.selection_changed, self.file_state_changed):
            signal.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved = path, self.stored
        self.undo_stack.setClean()
        self.file_state_changed.emit()

    def apply(self, name: str, plan: Project) -> None:
        """Makes `plan`, a changed `project`, the plan on view. `name` follows "Undo" in the menu."""
        is_finer = was_refined(self.project, plan)
        if is_finer and plan.cases and plan.timeline:
            timeline, own = plan.timeline, {key: getattr(plan, key) for key in STATEMENT_KEYS}
            self.apply_to_all_cases(name, lambda each: in_finer_steps(each, timeline).project, **own)
        elif plan != self.project:
            plan = with_progress_rule(self.project, plan)
            revision = cases.revised(self.stored, self.case, plan)
            if plan.cases:
                plan = replace(plan, cases=revision.stored.cases)  # New names must keep clear of theirs.
            self._edit(name, Version(plan if self.case is None else revision.stored, self.case, plan))
            self._tell_of(revision.collisions)
        if is_finer:
            self.told.emit("The plan now counts time within the day. Durations without a unit are still days.")

    def apply_to_all_cases(self, name: str, transform: Callable[[Project], Project], **own: object) -> None:
        """For a change of names or time units, which the base and the cases must make together.

        `own` are keys that change in the same step, but only in the plan on view.
        """
        stored = cases.across_cases(self.stored, transform)
        if own:
            stored = cases.with_plan(stored, self.case, replace(cases.plan_of(stored, self.case), **own))
        if stored != self.stored:
            self._edit(name, Version(stored, self.case, cases.plan_of(stored, self.case)))

    def apply_to_file(self, name: str, stored: Project, case: str | None) -> None:
        """For changes to the list of cases, and for switching between them."""
        switched = case != self.case
        self._push(name, Version(stored, case, cases.plan_of(stored, case)))
        if switched:
            self._tell_of(cases.collisions_of(stored, case))

    def _tell_of(self, collisions: Sequence[Finding]) -> None:
        if collisions:
            lines = [finding.text for finding in collisions[:_MOST_COLLISIONS]]
            if more := len(collisions) - len(lines):
                lines.append(f"And {more:,} more.")
            self.collided.emit("\n".join(lines))

    def _edit(self, name: str, version: Version) -> None:
        restated = not same_statement(version.plan, self.project)
        before = self.stored
        self._push(name, version)
        if restated:
            self.edited.emit()
        if restated and version.case is None and any(case.differences for case in before.cases):
            self.base_edited.emit(before)

    def _push(self, name: str, version: Version) -> None:
        self.undo_stack.push(_Step(name.replace("&", "&&"), self._show, self.version, version))

    def _show(self, version: Version) -> None:
        before, self.version = self.project, version
        restated = not same_statement(before, version.plan)
        self.restarted = restated or before.schedule is not version.plan.schedule
        if self.restarted:
            if self.overruns:
                self.outcome, self.overruns = self._last_valid, False
            self.start_analysis()
            # Slots of another timeline are other times, so nothing can be said to have moved.
            self.previous = self.shown if before.timeline == version.plan.timeline else None
            self.outdated = self.outcome is not None
            self.schedule_changed.emit()
        self.project_changed.emit()
        self.file_state_changed.emit()

    def begin_step(self, name: str) -> None:
        """Opens an undo step for the schedules that are about to arrive."""
        self.previous = self.shown
        self._push(name, Version(self.stored, self.case, self.project))

    def accept(self, plan: Project, outcome: Outcome, saved: SavedSchedule, quietly: bool = False) -> bool:
        """Shows a schedule found for `plan`, unless the document has moved on. It joins the last undo step.

        `quietly` is for a schedule that nobody asked for, which leaves an unmodified document so.
        """
        if not same_statement(plan, self.project):
            return False
        was_saved, version = not self.modified, self.version
        if saved != version.plan.schedule:
            version.stored = cases.with_case_schedule(version.stored, version.case, saved)
            version.plan = replace(version.plan, schedule=saved, cases=version.stored.cases)
        if quietly and was_saved:
            self._saved = version.stored
        self.outcome, self.outdated, self.overruns = outcome, False, False
        self.schedule_changed.emit()
        self.file_state_changed.emit()
        return True

    def show_overrun(self, plan: Project, outcome: Outcome) -> None:
        """Shows a schedule that misses deadlines of `plan`, until the next edit. It never enters the plan."""
        if same_statement(plan, self.project):
            if not self.overruns:
                self._last_valid = self.outcome
            self.outcome, self.outdated, self.overruns = outcome, True, True
            self.schedule_changed.emit()

    def start_analysis(self) -> None:
        """Expands and checks the plan on view in the background, and sends `analysed` when that is done."""
        if self.analysis_job is not None:
            self.analysis_job.cancel()
        plan, last, self.problem = self.project, self._expanded, None
        self.analysis_job = self.jobs.start(
            lambda control, _: analyse(plan, control, last), lambda found: self._on_analysis(plan, found)
        )

    def _on_analysis(self, plan: Project, found: Analysis) -> None:
        self.analysis_job = None
        self.analysis, self.problem, self.findings = found, found.problem, found.findings
        self._expanded = None if found.problem is None else (plan, found.problem)
        if found.problem is not None and not found.problem.activities:
            self.outcome, self.outdated = None, False
            self.schedule_changed.emit()
        elif found.outcome is not None and plan.schedule is self.project.schedule:
            self.outcome, self.outdated = found.outcome, False
            self.schedule_changed.emit()
        self.analysed.emit()

    def select(self, names: Iterable[str], resource: str | None = None) -> None:
        wanted = tuple(names), resource
        if wanted != (self.selection, self.selected_resource):
            self.selection, self.selected_resource = wanted
            self.selection_changed.emit()

    def reveal(self, where: str) -> None:
        self.reveal_requested.emit(where)

    def close(self) -> None:
        self.jobs.close()
        self.analysis_job = None
