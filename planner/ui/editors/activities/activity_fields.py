"""The fields of an activity. Those that the grid has too are read and entered just as its cells are."""

from dataclasses import replace
from functools import partial

from msgspec.structs import replace as changed

from planner.model.edits.activities.cells import cell_text, enter_cells, row_for
from planner.model.edits.activities.families import with_binding
from planner.model.edits.activities.naming import after_naming
from planner.model.edits.activities.timing import has_work
from planner.model.edits.reading.records import Path, value_at
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.work import read_range
from planner.model.errors import BadValue
from planner.model.project import Activity
from planner.ui.editors.activities.columns import COLUMN, COLUMNS
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.forms import fields
from planner.ui.editors.forms.fields import AMOUNT, CHECK, Codec, Field, or_else, slot
from planner.ui.editors.workspace import Workspace

_ELAPSED = fields.duration(True)
_REPEATS = ("every Monday at 10:00", "every day at 9:00", "every 2 weeks on Friday", "every month on the first Monday")
_REPEAT = replace(fields.TEXT, choices=lambda _: _REPEATS)
_REPEAT_TIP = "Such as: every Monday at 10 until the end. Other work pauses for it, and it skips days off"


def _is_once(activity: Activity) -> bool:
    return activity.repeat is None


def _of_cell(cell: str, field: Field) -> Field:
    """The field, shown and entered by the edits of a cell, which may reach the activity's options and pins."""

    def apply(workspace: Workspace, paths: list[Path], text: str) -> None:
        sheet = workspace.sheet
        if field.codec.numeric:
            refuse_thousands(text)
        typed = {(value_at(sheet.project, path).name, cell): text for path in paths}
        entered = enter_cells(sheet, typed, workspace.document.shown)
        if entered.refused:
            raise BadValue(next(iter(entered.refused.values())))
        project = entered.project
        if cell == "name":
            project = after_naming(sheet.after(project), value_at(project, paths[0]))
        workspace.document.apply(field.step, project)

    return replace(field, show=field.show or partial(_cell_text, cell), apply=apply)


def _cell_text(cell: str, sheet: Sheet, activity: Activity) -> str:
    return cell_text(sheet, row_for(sheet, activity.name), cell)


def _as_in_the_grid(column: str, codec: Codec, hint: str = "", single: bool = False) -> Field:
    """A `single` one belongs to each member of a family, and so is left to the grid there."""
    described = COLUMNS[COLUMN[column]]
    title = "Pinned start" if column == "start" else described.title
    field = Field(
        title,
        described.keys[:1],
        codec,
        described.tip,
        hint,
        when=lambda each: not (single and (each.for_ or each.repeat)),
    )
    return _of_cell(column, field)


def _typed_duration(sheet: Sheet, activity: Activity) -> str:
    """Work has a field of its own here."""
    return "" if has_work(sheet, row_for(sheet, activity.name)) else _cell_text("duration", sheet, activity)


def _store_elapsed_time(sheet: Sheet, activity: Activity, text: str) -> Activity:
    if not text.strip():
        return changed(activity, length=None)
    if activity.work is not None:
        raise BadValue("Its work gives its duration, so it cannot have an elapsed time as well.")
    return changed(activity, length=read_range(sheet, text, True)[0])


def _elapsed_time(sheet: Sheet, activity: Activity) -> str:
    ends = activity.length if isinstance(activity.length, tuple) else (activity.length,)
    return "–".join(_ELAPSED.show(sheet, end) for end in ends)


def _change_binding(workspace: Workspace, paths: list[Path], text: str) -> None:
    project, binding = workspace.sheet.project, fields.BINDING.read(workspace.sheet, text)
    for _, position in paths:
        project = with_binding(project, int(position), binding)
    workspace.document.apply("Change family", project)


FOR_EACH = replace(fields.FOR_EACH, apply=_change_binding)
TIMING: list[Field | str] = [
    _as_in_the_grid("name", fields.TEXT),
    replace(_as_in_the_grid("duration", AMOUNT, "Automatic"), show=_typed_duration),
    _of_cell(
        "work",
        Field(
            "Work",
            ("work",),
            AMOUNT,
            "Such as 40h or 5 person-days. Its people share it, so more of them finish sooner",
            "From the duration",
        ),
    ),
    _as_in_the_grid("calendar", fields.CALENDAR, "Any time"),
    _of_cell("weekends", Field("May work weekends", (), CHECK, "Holidays, and its people's own days off, still hold")),
    _of_cell(
        "may_split",
        Field("May be split", (), CHECK, "The optimiser may stop it for other work, and resume it", when=_is_once),
    ),
    "Dates",
    _as_in_the_grid("earliest", slot()),
    _as_in_the_grid("deadline", slot(True)),
    _as_in_the_grid("due", slot(True)),
    _as_in_the_grid("start", slot(), "Not pinned", single=True),
    _of_cell("repeat", Field("Repeats", ("repeat",), _REPEAT, _REPEAT_TIP, "No")),
    Field(
        "As late as possible",
        ("as_late_as_possible",),
        CHECK,
        "It waits for as long as that delays nothing else",
        when=_is_once,
    ),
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
    _of_cell(
        "appointment",
        Field(
            "Appointment",
            ("interrupts",),
            CHECK,
            "Such as a meeting: it stays where it is, and other work pauses",
            when=_is_once,
        ),
    ),
    _of_cell("pieces", Field("Most pieces", ("pieces",), AMOUNT, "With more than 1, the optimiser may split it")),
    _of_cell(
        "least_piece", Field("Shortest piece", ("least_piece",), AMOUNT, "If it is split, no piece is shorter", "Any")
    ),
    _of_cell("cost", Field("Fixed cost", ("cost",), AMOUNT, "Paid once, besides the rates of its resources", "None")),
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
        _ELAPSED,
        hint="Automatic",
        tip="From start to finish, pauses included. It holds as well as a duration in working time.",
        show=_elapsed_time,
        store=_store_elapsed_time,
    ),
    fields.DOMAIN,
    fields.NOT_SAVED,
]
