"""Shows what a family has expanded to."""

from collections.abc import Callable, Sequence

from planner.model.edits.reading.records import Path, pointer
from planner.model.edits.reading.sheet import Sheet
from planner.model.problem import Problem
from planner.model.schedules.saving import written_variables
from planner.ui.document import Document
from planner.ui.editors.forms.fields import Field
from planner.ui.editors.forms.sources import Source
from planner.ui.editors.forms.table import Table
from planner.ui.editors.workspace import Workspace

_FIELDS = [Field("Member", (0,), width=24, read_only=True), Field("Details", (1,), width=24, read_only=True)]


def _members(document: Document, sheet: Sheet, problem: Problem, path: Path) -> list[tuple[str, str]]:
    def labels(*activities: int) -> str:
        return ", ".join(problem.activities[each].label for each in activities[:20])

    def lasting(*durations: object) -> str:
        known = ((slots, bool(at)) for at, slots in enumerate(durations) if isinstance(slots, int))
        return sheet.duration_text(*next(known, (None, False)))

    where = pointer(path)
    shown = None if document.outdated else document.shown
    values = written_variables(shown) if shown and path[0] == "variables" else {}
    rules = [rule for rule in problem.constraints if rule.where == where]
    return [
        *((a.label, lasting(a.size, a.length)) for a in problem.activities if a.where == where),
        *((r.label, labels(*r.activities)) for r in problem.resources if r.where == where),
        *((v.name, str(values.get(v.name, ""))) for v in problem.variables if v.where == where),
        *((labels(k.target), f"linked to {labels(k.source)}") for k in problem.links if k.where == where),
        *((labels(s.parent), labels(*s.members)) for s in problem.structures if s.where == where),
        *([("Conditions on the schedule", f"{len(rules):,}")] if rules else []),
    ]


class _Members(Source):
    def __init__(self, document: Document, path: Callable[[], Path | None]) -> None:
        self._document, self._path = document, path

    def owner(self) -> object:
        return self._path()

    def items(self, sheet: Sheet) -> Sequence[tuple[str, str]]:
        problem, path = self._document.problem, self._path()
        return [] if problem is None or path is None else _members(self._document, sheet, problem, path)


def members_table(workspace: Workspace, path: Callable[[], Path | None]) -> Table:
    empty = "Members are listed here while the plan has no errors."
    table = Table(workspace, "Members", "member", _FIELDS, _Members(workspace.document, path), empty)
    workspace.document.schedule_changed.connect(table.live.request)
    return table
