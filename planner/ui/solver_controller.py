"""Runs the engine for the document, on background threads. A newer request supersedes an older one."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Literal

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from planner.model.case_records import SavedSchedule
from planner.model.control import Control, Stopped
from planner.model.errors import Finding, PlanError
from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.schedules.attempt import Attempt
from planner.model.schedules.comparison import baseline_text, effect_text
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import same_statement, saved_schedule
from planner.model.schedules.staleness import mended_text
from planner.ui.document import Document
from planner.ui.jobs import Job, Post

if TYPE_CHECKING:
    from planner.engine.explain.conflicts import Conflict
    from planner.engine.explain.fixes import Fix
    from planner.engine.overrun import Overrun
    from planner.engine.search.compile.pinning import LastCompiled

Activity = Literal["idle", "optimising", "replanning", "explaining"]
_TIME_TO_EXPLAIN = 20.0
_TIME_TO_FIND_FIXES = 30.0
_TIME_TO_MISS_BY_LESS = 5.0


def _time_to_replan(plan: Project) -> float:
    from planner.engine.solve import time_limit_for

    return max(time_limit_for(plan), 10)


class SolverController(QObject):
    """The engine is imported on the worker, so that the window never waits for it to load."""

    changed = Signal()
    about_to_optimise = Signal()
    conflict_changed = Signal()
    has_errors = Signal()
    """The user asked for a schedule, and the plan's errors stand in the way."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.activity: Activity = "idle"
        self.latest: Outcome | None = None
        """The newest news about the plan as it is now, with or without a schedule."""
        self.optimised = False
        """Whether `latest` comes from a full solve, as opposed to replanning."""
        self.stopped = False
        self.effect = ""
        self.against_baseline = ""
        self.stale = ""
        """Why the schedule that came with the file or the case does not hold, or did not before it was `mended`."""
        self.mended = ""
        self.refusals: tuple[Finding, ...] = ()
        """Errors that only the solver finds."""
        self.conflict: Conflict | None = None
        self.fixes: list[Fix] = []
        self.missed: list[tuple[int, int]] = []
        """While the document `overruns`: each activity past its deadline and by how much, the worst first."""
        self._job: Job | None = None
        self._compiled: LastCompiled | None = None
        self._edited = False
        self._step_is_open = False
        self._arrivals: list[Project] = []
        """Each plan as it was when its file was opened, or its case switched to."""
        self._just_arrived = False
        self._case: str | None = None
        document.loaded.connect(self._on_load)
        document.project_changed.connect(self._on_project)
        document.edited.connect(self._on_edit)
        document.analysed.connect(self._on_analysis)

    @property
    def busy(self) -> bool:
        return self.activity != "idle"

    @property
    def can_stop(self) -> bool:
        return self.busy or self.document.analysing

    @property
    def unchecked(self) -> bool:
        """Whether the user stopped the expansion of the plan as it is now."""
        document = self.document
        return not document.analysing and document.analysis is not None and document.analysis.stopped

    @property
    def attempt(self) -> Attempt | None:
        """What the chart shows for want of a schedule. Where the rules clash, the last valid one tells more."""
        latest, document = self.latest, self.document
        if latest is None or (document.shown is not None and (latest.status == "infeasible" or not document.outdated)):
            return None
        return latest.attempt

    @property
    def elapsed(self) -> float:
        return self._job.control.elapsed if self._job else self.latest.elapsed if self.latest else 0.0

    @property
    def time_limit(self) -> float:
        return self._job.control.time_limit if self._job else 0.0

    def optimise(self) -> None:
        document = self.document
        if any(finding.severity == "error" for finding in document.findings) and not document.analysing:
            self.has_errors.emit()
            return
        self.about_to_optimise.emit()
        self.check_again()
        self._forget()
        plan, problem = document.project, document.problem

        def work(control: Control, post: Post) -> tuple[Outcome, SavedSchedule | None]:
            from planner.engine import solve as engine

            control.restart(engine.time_limit_for(plan))
            streamed: list[object] = [None]

            def stream(outcome: Outcome) -> None:
                saved = None if outcome.best is streamed[0] else saved_schedule(plan, outcome)
                streamed[0] = outcome.best
                post(lambda: self._show(plan, outcome, saved))

            outcome = engine.solve(plan, control, on_news=stream, problem=problem)
            return outcome, saved_schedule(plan, outcome)

        self.optimised = True
        self._start("optimising", plan, work)

    def mend(self) -> None:
        """Changes a `stale` schedule as little as it can, in an undo step of its own."""
        plan, problem = self.document.project, self.document.problem
        if problem is None or self.busy:
            return

        def work(control: Control, _: Post) -> tuple[Outcome, SavedSchedule | None, str]:
            from planner.engine.repair import mend

            control.restart(_time_to_replan(plan))
            outcome = mend(plan, problem, control)
            if outcome.best is None or plan.schedule is None:
                return outcome, None, ""
            return outcome, saved_schedule(plan, outcome), mended_text(plan.schedule, outcome.best)

        def finish(result: tuple[Outcome, SavedSchedule | None, str]) -> None:
            outcome, saved, text = result
            if saved is None:
                self._finish(plan, outcome, None)
                return
            self.document.begin_step("Mend the saved schedule")
            self.document.accept(plan, outcome, saved)
            self._job, self.activity, self.latest, self.mended = None, "idle", outcome, text
            self.changed.emit()

        self.activity, self.stopped = "replanning", False
        self._job = self.document.jobs.start(work, finish, failed=self._fail)
        self.changed.emit()

    def check_again(self) -> None:
        """Takes up an expansion that was stopped."""
        if self.unchecked:
            self.document.start_analysis()
            self.changed.emit()

    def stop(self) -> None:
        if self.document.analysis_job is not None:
            self.document.analysis_job.stop()
        if self._job is not None:
            self.stopped = self.activity != "explaining"
            self._job.stop()

    def _forget(self) -> None:
        if self._job is not None:
            self._job.cancel()
        had_conflict = self.conflict is not None or self.activity == "explaining"
        self._job, self.activity = None, "idle"
        self.latest, self.conflict, self.fixes, self.effect, self.refusals = None, None, [], "", ()
        self.against_baseline = self.stale = self.mended = ""
        self.optimised = self.stopped = self._edited = self._step_is_open = False
        if had_conflict:
            self.conflict_changed.emit()
        self.changed.emit()

    def _on_load(self) -> None:
        self._arrivals, self._case, self._compiled = [], None, None
        self._forget()

    def _on_project(self) -> None:
        document = self.document
        arrived = not self._arrivals or document.case != self._case
        self._case = document.case
        if arrived:
            self._arrivals.append(document.project)
        if document.restarted:
            # A step that is added after an undo would discard what can be redone.
            self._just_arrived = arrived and document.undo_stack.index() == document.undo_stack.count()
            self._forget()
        elif self.effect or self.mended:  # It spoke of the step before.
            self.effect = self.mended = self.stale = ""
            self.changed.emit()
        elif document.project.settings.replan and not self.busy and self.latest is None and not document.analysing:
            self._on_analysis()

    def _on_edit(self) -> None:
        self._edited = True

    def _on_analysis(self) -> None:
        document = self.document
        plan, problem, previous, edited = document.project, document.problem, document.previous, self._edited
        if document.analysis is not None and document.analysis.stale and self._is_as_it_arrived() and not self.busy:
            # Only once: after an undo the user wants to see the plan as it was saved.
            self.stale, at_once, self._just_arrived = document.analysis.stale, self._just_arrived, False
            if at_once and plan.settings.replan:
                self.mend()
            self.changed.emit()
            return
        needed = edited or document.outdated or document.shown is None
        if problem is None or not problem.activities or self.busy or not (needed and plan.settings.replan):
            self.changed.emit()
            return

        def work(control: Control, post: Post) -> tuple[Outcome, SavedSchedule | None]:
            from planner.engine.repair import repair
            from planner.engine.search.compile.pinning import LastCompiled

            def stream(news: Outcome) -> None:
                post(lambda: self._show(plan, news, None))

            control.restart(_time_to_replan(plan))
            self._compiled = self._compiled or LastCompiled()
            outcome = repair(plan, problem, previous if edited else None, control, self._compiled, stream)
            return outcome, saved_schedule(plan, outcome)

        self._start("replanning", plan, work)

    def _is_as_it_arrived(self) -> bool:
        plan = self.document.project
        if self._edited:
            return False
        return any(plan.schedule is each.schedule and same_statement(plan, each) for each in self._arrivals)

    def _start(
        self, activity: Activity, plan: Project, work: Callable[[Control, Post], tuple[Outcome, SavedSchedule | None]]
    ) -> None:
        self.activity = activity
        self._job = self.document.jobs.start(work, lambda result: self._finish(plan, *result), failed=self._fail)
        self.changed.emit()

    def _show(self, plan: Project, outcome: Outcome, saved: SavedSchedule | None) -> None:
        self.latest, document = outcome, self.document
        if saved is not None:
            old = document.project.schedule
            # A proof alone is no change that needs saving or undoing.
            moved = old is None or replace(saved, optimal_for=None) != replace(old, optimal_for=None)
            if self.optimised and not self._step_is_open and moved:
                self._step_is_open = True
                document.begin_step("Optimise")
            document.accept(plan, outcome, saved, quietly=not self._step_is_open)
        self.changed.emit()

    def _finish(self, plan: Project, outcome: Outcome, saved: SavedSchedule | None) -> None:
        self._job, self.activity = None, "idle"
        self._show(plan, outcome, saved)
        before = self.document.previous
        if outcome.status == "infeasible" and outcome.problem is not None:
            self._explain(plan, outcome.problem)
        elif outcome.best is None and outcome.attempt is None and outcome.problem is not None and not self.stopped:
            # In a large plan time can run out before the clash of a deadline is proven.
            self.activity = "replanning"
            work = partial(self._first_overrun, plan, outcome.problem)
            self._job = self.document.jobs.start(work, self._explained, failed=self._fail)
            self.changed.emit()
        elif (after := outcome.best) is not None and before is not None and (self._edited or self._step_is_open):
            self._job = self.document.jobs.start(lambda *_: effect_text(before, after), self._tell_effect)
        elif (best := outcome.best) is not None and (baseline := plan.baseline) is not None:
            self._job = self.document.jobs.start(lambda *_: baseline_text(baseline, best), self._tell_of_baseline)

    def _tell_of_baseline(self, text: str) -> None:
        self._job, self.against_baseline = None, text
        self.changed.emit()

    def _tell_effect(self, text: str) -> None:
        self._job, self.effect = None, text
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._job, self.activity = None, "idle"
        self.refusals = error.findings if isinstance(error, PlanError) else ()
        self.changed.emit()
        self.conflict_changed.emit()
        if not isinstance(error, PlanError):
            self.document.jobs.failed.emit(error)

    def _explain(self, plan: Project, problem: Problem) -> None:
        def work(control: Control, post: Post) -> None:
            from planner.engine.explain.conflicts import find_conflict
            from planner.engine.explain.fixes import find_fixes
            from planner.engine.overrun import least_overrun

            overrun = self._first_overrun(plan, problem, control, post)
            conflict = find_conflict(problem, control.within(_TIME_TO_EXPLAIN))
            post(lambda: self._learn(conflict, []))
            fixes: list[Fix] = []
            for fix in find_fixes(plan, problem, conflict, control.within(_TIME_TO_FIND_FIXES)):
                fixes = [*fixes, fix]
                post(lambda found=fixes: self._learn(conflict, found))  # type: ignore[misc]
            if (
                overrun is not None
                and (less := least_overrun(overrun, control.within(_TIME_TO_MISS_BY_LESS))) is not overrun
            ):
                self._post_overrun(plan, less, post)

        self.activity = "explaining"
        self._job = self.document.jobs.start(work, self._explained, failed=self._fail)
        self.changed.emit()
        self.conflict_changed.emit()

    def _first_overrun(self, plan: Project, problem: Problem, control: Control, post: Post) -> "Overrun | None":
        """On the worker: shows the plan with its deadlines missed, if it has a schedule then."""
        from planner.engine.overrun import first_overrun

        with suppress(Stopped):
            if (found := first_overrun(plan, problem, control.within(_time_to_replan(plan)))) is not None:
                self._post_overrun(plan, found, post)
            return found
        return None

    def _post_overrun(self, plan: Project, overrun: "Overrun", post: Post) -> None:
        missed = overrun.missed

        def show() -> None:
            self.missed = missed
            self.document.show_overrun(plan, overrun.outcome)
            self.changed.emit()

        post(show)

    def _learn(self, conflict: "Conflict", fixes: "list[Fix]") -> None:
        self.conflict, self.fixes = conflict, [fix for fix in fixes if fix.complete] or fixes
        self.conflict_changed.emit()
        self.changed.emit()

    def _explained(self, _: object) -> None:
        self._job, self.activity = None, "idle"
        self.conflict_changed.emit()
        self.changed.emit()
