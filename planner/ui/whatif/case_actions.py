"""Creating, switching and solving what-if cases, and the baseline."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from planner.model import cases
from planner.model.case_records import Case, SavedSchedule
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.project import Project
from planner.model.schedules.comparison import has_costs
from planner.model.schedules.saving import same_statement, saved_schedule
from planner.model.timephased.spending import baseline_costs
from planner.ui.commands import Command
from planner.ui.editors.forms import parts
from planner.ui.exchange import show_findings
from planner.ui.jobs import Job, Post
from planner.ui.questions import tell
from planner.ui.solver_controller import SolverController

BASE = "Base plan"
BASELINE = "Baseline"


class CaseActions(QObject):
    progressed = Signal()

    def __init__(self, parent: QWidget, solver: SolverController) -> None:
        super().__init__(parent)
        self._parent, self._solver, self.document = parent, solver, solver.document
        self._job: Job | None = None
        self.progress = 0, 0, ""
        """While all cases are solved: how many are done, how many there are, and which is under way."""
        self.document.loaded.connect(self._abandon)

    @property
    def names(self) -> list[str | None]:
        return [None, *(case.name for case in self.document.stored.cases)]

    @property
    def solving(self) -> bool:
        return self._job is not None

    def switch(self, name: str | None) -> None:
        if name != self.document.case:
            try:
                self.document.apply_to_file(f"Switch to {name or BASE}", self.document.stored, name)
            except PlanError as error:
                show_findings(self._parent, "The case cannot be opened", error.findings)

    def create(self, name: str) -> None:
        """It starts as a copy of the case on view."""
        document = self.document
        stored = replace(document.stored, cases=(*document.stored.cases, Case(name)))
        document.apply_to_file(
            f"New case {name}", cases.with_plan(stored, name, replace(document.project, cases=stored.cases)), name
        )

    def rename(self, name: str) -> None:
        document = self.document
        renamed = tuple(
            replace(case, name=name) if case.name == document.case else case for case in document.stored.cases
        )
        document.apply_to_file("Rename case", replace(document.stored, cases=renamed), name)

    def delete(self) -> None:
        document = self.document
        kept = tuple(case for case in document.stored.cases if case.name != document.case)
        document.apply_to_file(f"Delete case {document.case}", replace(document.stored, cases=kept), None)

    def adopt(self) -> None:
        if (name := self.document.case) is not None:
            self.document.apply_to_file(f"Adopt {name} as the base", cases.adopt(self.document.stored, name), None)

    def set_baseline(self, schedule: SavedSchedule | None) -> None:
        kept = schedule and replace(schedule, optimal_for=None)
        if kept and (shown := self.document.shown) is not None and has_costs(shown.problem):
            kept = replace(kept, costs=baseline_costs(shown))
        self.document.apply(
            "Set baseline" if schedule else "Clear baseline", replace(self.document.project, baseline=kept)
        )

    def _ask_name(self, title: str, offered: str, use: Callable[[str], None], refusal: str = "") -> None:
        dialog = QInputDialog(self._parent)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(title)
        dialog.setLabelText(f"{refusal}Name of the case:")
        dialog.setTextValue(offered)

        def take(typed: str) -> None:
            name = " ".join(typed.split())
            if not name or name in (*self.names, BASE, BASELINE):
                self._ask_name(title, name, use, "Choose a name that is not in use.\n")
            else:
                use(name)

        dialog.textValueSelected.connect(take)
        dialog.open()

    def _ask_new(self) -> None:
        offered = next(name for number in range(1, 10**6) if (name := f"What if {number}") not in self.names)
        self._ask_name("New Case", offered, self.create)

    def solve_all(self) -> None:
        stored, names = self.document.stored, self.names

        def work(control: Control, post: Post) -> dict[str | None, tuple[Project, SavedSchedule | None]]:
            from planner.engine.solve import solve, time_limit_for

            found = {}
            for done, name in enumerate(names):
                if control.ended:
                    break
                post(partial(self._advance, done, len(names), name or BASE))
                try:
                    plan = cases.plan_of(stored, name)
                    found[name] = (plan, saved_schedule(plan, solve(plan, control.within(time_limit_for(plan)))))
                except PlanError:  # The comparison says what is wrong with it.
                    continue
            return found

        self._solver.about_to_optimise.emit()
        self._job = self.document.jobs.start(work, self._take_results, failed=self._fail)
        self._advance(0, len(names), BASE)

    def stop(self) -> None:
        if self._job is not None:
            self._job.stop()

    def _abandon(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job = None
        self._advance(0, 0, "")

    def _fail(self, error: Exception) -> None:
        self._abandon()
        self.document.jobs.failed.emit(error)

    def _advance(self, done: int, count: int, name: str) -> None:
        self.progress = done, count, name
        self.progressed.emit()

    def _take_results(self, found: dict[str | None, tuple[Project, SavedSchedule | None]]) -> None:
        """A case that was edited meanwhile keeps the schedule that it has."""
        self._abandon()
        stored = self.document.stored
        for name, (plan, saved) in found.items():
            if saved is not None and name in self.names and same_statement(plan, cases.plan_of(stored, name)):
                stored = cases.with_case_schedule(stored, name, saved)
        if stored != self.document.stored:
            self.document.apply_to_file("Solve all cases", stored, self.document.case)
        if unsolved := [name or BASE for name in self.names if found.get(name, (None, None))[1] is None]:
            tell(self._parent, "Solve All Cases", f"No schedule was found for: {', '.join(unsolved)}.")

    def commands(self) -> list[Command]:
        document = self.document

        def in_a_case() -> bool:
            return document.case is not None

        def scheduled() -> bool:
            return document.shown is not None and not document.outdated

        def delete() -> None:
            parts.confirm(
                self._parent,
                f"Delete the case {document.case}?",
                ("Its changes and its schedule go with it.",),
                "Delete",
                self.delete,
            )

        def adopt() -> None:
            effects = ("Its changes replace the base plan. The other cases stay as they are.",)
            parts.confirm(self._parent, f"Adopt {document.case} as the base plan?", effects, "Adopt", self.adopt)

        return [
            Command(
                "new_case",
                "&New Case…",
                self._ask_new,
                "Ctrl+Shift+N",
                "git-branch",
                tip="Try something out in a new case",
            ),
            Command(
                "rename_case",
                "&Rename Case…",
                lambda: self._ask_name("Rename Case", document.case or "", self.rename),
                "",
                "pencil-simple",
                in_a_case,
            ),
            Command("delete_case", "&Delete Case…", delete, "", "trash", in_a_case),
            Command("adopt_case", "&Adopt as Base Plan…", adopt, "", "git-merge", in_a_case),
            Command(
                "next_case",
                "Ne&xt Case",
                lambda: self.switch(self.names[(self.names.index(document.case) + 1) % len(self.names)]),
                "F5",
                "",
                lambda: len(self.names) > 1,
            ),
            Command(
                "solve_all",
                "&Solve All Cases",
                self.solve_all,
                "Ctrl+F9",
                "fast-forward",
                lambda: not self.solving and self._solver.activity != "optimising",
            ),
            Command(
                "set_baseline",
                "Set &Baseline",
                lambda: self.set_baseline(document.project.schedule),
                "",
                "flag",
                scheduled,
                tip="Keep these dates to compare with",
            ),
            Command(
                "clear_baseline",
                "C&lear Baseline",
                lambda: self.set_baseline(None),
                "",
                "",
                lambda: document.project.baseline is not None,
            ),
        ]
