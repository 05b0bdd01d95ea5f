"""The fields of an activity. Those that the grid has too are read and entered just as its cells are."""

from dataclasses import replace

from planner.model.edits.activities.cells import cell_text, enter_cells, row_for
from planner.model.edits.activities.families import with_binding
from planner.model.edits.activities.naming import after_naming
from planner.model.edits.reading.records import Path, value_at
from planner.model.errors import BadValue
from planner.ui.editors.activities.columns import COLUMN, COLUMNS
from planner.ui.editors.forms import fields
from planner.ui.editors.forms.fields import AMOUNT, CHECK, Codec, Field, or_else, slot
from planner.ui.editors.workspace import Workspace


def _as_in_the_grid(column: str, codec: Codec, hint: str = "", single: bool = False) -> Field:
    """A `single` one belongs to each member of a family, and so is left to the grid there."""
    described = COLUMNS[COLUMN[column]]
    title = "Pinned start" if column == "start" else described.title

    def apply(workspace: Workspace, paths: list[Path], text: str) -> None:
        sheet = workspace.sheet
        typed = {(value_at(sheet.project, path).name, column): text for path in paths}
        entered = enter_cells(sheet, typed, workspace.document.shown)
        if entered.refused:
            raise BadValue(next(iter(entered.refused.values())))
        project = entered.project
        if column == "name":
            project = after_naming(sheet.after(project), value_at(project, paths[0]))
        workspace.document.apply(f"Change {title.lower()}", project)

    return Field(
        title,
        described.keys[:1],
        codec,
        described.tip,
        hint,
        when=lambda activity: not (single and activity.for_),
        show=lambda sheet, activity: cell_text(sheet, row_for(sheet, activity.name), column),
        apply=apply,
    )


def _change_binding(workspace: Workspace, paths: list[Path], text: str) -> None:
    project, binding = workspace.sheet.project, fields.BINDING.read(workspace.sheet, text)
    for _, position in paths:
        project = with_binding(project, int(position), binding)
    workspace.document.apply("Change family", project)


FOR_EACH = replace(fields.FOR_EACH, apply=_change_binding)
TIMING: list[Field | str] = [
    _as_in_the_grid("name", fields.TEXT),
    _as_in_the_grid("duration", AMOUNT, "Automatic"),
    _as_in_the_grid("calendar", fields.CALENDAR, "Any time"),
    "Dates",
    _as_in_the_grid("earliest", slot()),
    _as_in_the_grid("deadline", slot(True)),
    _as_in_the_grid("due", slot(True)),
    _as_in_the_grid("start", slot(), "Not pinned", single=True),
]
PROGRESS: list[Field | str] = [
    "Progress",
    _as_in_the_grid("actual_start", slot(), single=True),
    _as_in_the_grid("percent", fields.TEXT, single=True),
    _as_in_the_grid("actual_finish", slot(True), single=True),
]
OPTIONS: list[Field | str] = [
    Field("May be left out", ("optional",), CHECK, "The optimiser decides whether it is done at all"),
    Field("Cannot pause for closed time", ("contiguous",), CHECK, "It must fit inside one stretch of working time"),
    Field("Lateness weight", ("weight",), or_else(AMOUNT, 1), "How much each step past the due date counts"),
    Field("Priority", ("priority",), or_else(AMOUNT, 0), "The optimiser tries to place higher ones first"),
    fields.COLOURED,
    fields.COMMENT,
]
FORMULAS: list[Field | str] = [
    "For formulas",
    fields.IDENTIFIER,
    FOR_EACH,
    Field(
        "Elapsed time",
        ("length",),
        or_else(fields.duration(True), None),
        hint="Automatic",
        tip="From start to finish, pauses included. It holds as well as a duration in working time.",
    ),
    fields.DOMAIN,
    fields.NOT_SAVED,
]
