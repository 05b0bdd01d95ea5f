"""The lines that say what a resource does and costs in the schedule on view, and when it is overloaded."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from planner.model.edits.reading.durations import Durations
from planner.model.edits.references.effects import some_of
from planner.model.numbers import Number
from planner.model.places import declared_name
from planner.model.project import Resource
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import number_text
from planner.model.schedules.costs import changeover_cost
from planner.model.schedules.workloads import workload_of
from planner.model.time.slots import Run
from planner.model.time.timeline import Timeline
from planner.ui.editors.entry.dates import finish_text, slot_text
from planner.ui.editors.forms import parts
from planner.ui.editors.workspace import Live, Workspace


class WorkloadNote(QWidget):
    """For a family it adds up the members."""

    def __init__(self, workspace: Workspace, resource: Callable[[], Resource | None]) -> None:
        super().__init__()
        self._workspace, self._resource = workspace, resource
        self._totals, self._overloads = parts.note(), parts.note(role="error")
        parts.fill(self, parts.column(self._totals, self._overloads))
        self.live = Live(self, workspace, self._refresh)
        workspace.document.schedule_changed.connect(self.live.request)

    def _refresh(self) -> None:
        checked, resource = self._workspace.document.shown, self._resource()
        texts = ["", ""]
        if checked is not None and resource is not None:
            named = enumerate(checked.problem.resources)
            members = [at for at, each in named if declared_name(each.name) == resource.name]
            texts = [self._totals_text(checked, members), _overloads_text(checked, members)]
        for label, text in zip((self._totals, self._overloads), texts, strict=True):
            label.setText(text)
            label.setVisible(bool(text))

    def _totals_text(self, checked: Checked, members: list[int]) -> str:
        document, problem = self._workspace.document, checked.problem
        loads = [workload_of(checked.evaluation, at) for at in members]
        totals = []
        if work := sum(each.work for each in loads):
            # An outdated schedule may count in other time steps than the plan now does.
            totals.append(f"work {_work_text(Durations.of(document.project, problem.timeline), work)}")
        if cost := sum(each.cost for each in loads):
            totals.append(f"cost {number_text(cost)}")
        if cost := sum(changeover_cost(checked.evaluation, at) for at in members if at in problem.machines):
            totals.append(f"cost of changeovers {number_text(cost)}")
        if not totals:
            return ""
        return f"In {'the last' if document.outdated else 'this'} schedule: {'; '.join(totals)}"


def _work_text(durations: Durations, slots: Number) -> str:
    unit = durations.work_unit
    return f"{number_text(slots / durations.working.get(unit, 1))}{unit}"


def _overloads_text(checked: Checked, members: list[int]) -> str:
    lines = []
    for at in (each for each in members if each in checked.overloads):
        resource = checked.problem.resources[at]
        state = "is out of its range" if resource.kind == "stock" else "is overloaded"
        periods = some_of(_period_text(checked.problem.timeline, run) for run in checked.overloads[at])
        lines.append(f"{resource.label} {state}: {periods}")
    if len(lines) > 3:
        lines[3:] = [f"And {len(lines) - 3:,} more."]
    return "\n".join(lines)


def _period_text(timeline: Timeline, run: Run) -> str:
    return " – ".join(dict.fromkeys([slot_text(timeline, run[0]), finish_text(timeline, *run)]))
