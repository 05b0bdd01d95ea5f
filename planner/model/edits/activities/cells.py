"""The cells of the activity grid: the text of each, and the edit that typing into it makes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from msgspec.structs import replace

from planner.model.edits.activities import actuals, appointments, labels, pausing, recurring, timing
from planner.model.edits.activities.predecessors import loop_through, predecessors_text, set_predecessors
from planner.model.edits.draft import Draft
from planner.model.edits.reading import entries
from planner.model.edits.reading.members import with_exception
from planner.model.edits.reading.repeats import looks_like_repeat
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources.assignments import read_uses, resources_text, set_resources
from planner.model.edits.time.finer_steps import refined_for, refined_for_work
from planner.model.errors import BadValue
from planner.model.formulas.syntax import quote
from planner.model.places import declared_name
from planner.model.project import Project, Slot
from planner.model.schedules.checker import Checked


def _set_name(draft: Draft, row: Row, text: str) -> None:
    sheet, text = draft.sheet, " ".join(text.split())
    if row.member is not None:
        text = text.removesuffix(sheet.label(row)[len(sheet.declared(row).text or declared_name(row.name)) :])
    if not text:
        raise BadValue("An activity needs a name.")
    draft.change(row, text=text)
    start = f"{sheet.label(row)} on "
    for option in sheet.rows.options(row):
        if (own := draft.activity(option).text).startswith(start):
            draft.change(option, text=f"{text} on {own.removeprefix(start)}")


def _set_resources(draft: Draft, row: Row, text: str) -> None:
    with timing.following_choice(draft, row, *read_uses(draft, row, text)):
        set_resources(draft, row, text)


def _cost_text(sheet: Sheet, row: Row) -> str:
    return str(sheet.declared(row).cost or "")


def _set_cost(draft: Draft, row: Row, text: str) -> None:
    """It is paid whichever option is chosen, so it stays with the activity itself."""
    draft.change(row, cost=entries.read_money(draft.sheet, text.strip() or "0"))


def _calendar_text(sheet: Sheet, row: Row) -> str:
    return entries.declared_text(sheet.project.calendars, sheet.declared(row).calendar)


def _set_calendar(draft: Draft, row: Row, text: str) -> None:
    sheet = draft.sheet
    old, new = sheet.declared(row).calendar, entries.read_declared(sheet.project.calendars, "calendar", text)
    if row.member is not None:
        raise BadValue("A family has one calendar for all its members. Choose it in the form.")
    for each in (row, *sheet.rows.options(row)):
        if draft.activity(each).calendar == old:
            draft.change(each, calendar=new)
    for at in sheet.links_into.get(row.name, ()) if old and new else ():
        if sheet.project.links[at].calendar == old:
            draft["links"][at] = replace(draft["links"][at], calendar=new)


def _weekends_text(sheet: Sheet, row: Row) -> str:
    return "yes" * pausing.works_weekends(sheet.declared(row).calendar)


def _set_weekends(draft: Draft, row: Row, text: str) -> None:
    sheet, old = draft.sheet, draft.activity(row).calendar
    if sheet.rows.is_summary(row):
        raise BadValue("A summary follows the activities under it. Allow the weekend to those.")
    new = pausing.calendar_for_weekends(draft, old, bool(text.strip()))
    for each in (row, *sheet.rows.options(row)):
        if draft.activity(each).calendar == old:
            draft.change(each, calendar=new)


def _limit(declared: Any, key: str) -> Slot | None:
    found: Slot | None = declared.due if key == "due" else (declared.window or (None, None))[key == "last"]
    return found


def _limit_text(key: str, sheet: Sheet, row: Row) -> str:
    written = _limit(sheet.declared(row), key)
    if row.member is not None and isinstance(written, str) and not sheet.timeline.looks_like_slot(written):
        slot = row.member.due if key == "due" else getattr(row.member.availability, key)
        if _unlimited(key) in written and (slot or 0) not in range(sheet.timeline.first + 1, sheet.timeline.last):
            return ""
        written = None if slot is None else sheet.timeline.write(slot)
    return sheet.slot_text(written, key != "first")


def _unlimited(key: str) -> str:
    return "first(Timeline)" if key == "first" else "last(Timeline)"


def _set_limit(key: str, draft: Draft, row: Row, text: str) -> None:
    sheet, declared = draft.sheet, draft.activity(row)
    timeline, written = sheet.timeline, entries.read_slot(sheet, text, key != "first")

    def is_slot(value: Slot | None) -> bool:
        return isinstance(value, int) or (value is not None and timeline.looks_like_slot(value))

    def term(value: Slot | None) -> Slot:
        return (
            _unlimited(key) if value is None else quote(value) if isinstance(value, str) and is_slot(value) else value
        )

    if row.member is not None:
        written = with_exception(declared.for_, row.reference, term(_limit(declared, key)), term(written))
    if key == "due":
        draft.change(row, due=written)
        return
    first, last = (written, _limit(declared, "last")) if key == "first" else (_limit(declared, "first"), written)
    if last is not None and is_slot(last):
        if key == "last" and timeline.read_last(last) < timeline.first:
            raise BadValue(f"That is before the plan starts, on {sheet.slot_text(timeline.first)}.")
        if first is not None and is_slot(first) and timeline.read_last(last) < timeline.read(first):
            raise BadValue("The deadline would be before the earliest start.")
    draft.change(row, window=None if first is None and last is None else (first, last))


def _start_text(sheet: Sheet, row: Row) -> str:
    pin = actuals.pin_of(sheet, row)
    return "" if pin is None else sheet.slot_text(pin.begin)


def _set_start(draft: Draft, row: Row, text: str) -> None:
    """For a recurring activity it is the date from which that recurs."""
    if draft.activity(row).repeat is None:
        actuals.set_start(draft, row, text)
    else:
        _set_limit("first", draft, row, text)


@dataclass(frozen=True)
class _WithSchedule:
    """An edit that takes what was not typed from the schedule on view."""

    store: Callable[[Draft, Row, str, Checked | None], None]


_Set = Callable[[Draft, Row, str], None]
_CELLS: dict[str, tuple[Callable[[Sheet, Row], str], _Set | _WithSchedule]] = {
    "name": (Sheet.label, _set_name),
    "code": (labels.code_text, labels.set_code),
    "resources": (resources_text, _set_resources),
    "duration": (timing.duration_text, timing.set_duration),
    "work": (timing.work_cell_text, timing.set_work),
    "may_split": (timing.may_split_text, timing.set_may_split),
    "pieces": (timing.pieces_text, timing.set_pieces),
    "least_piece": (timing.least_piece_text, timing.set_least_piece),
    "cost": (_cost_text, _set_cost),
    "calendar": (_calendar_text, _set_calendar),
    "weekends": (_weekends_text, _set_weekends),
    "predecessors": (predecessors_text, set_predecessors),
    "earliest": (partial(_limit_text, "first"), partial(_set_limit, "first")),
    "deadline": (partial(_limit_text, "last"), partial(_set_limit, "last")),
    "due": (partial(_limit_text, "due"), partial(_set_limit, "due")),
    "start": (_start_text, _set_start),
    "repeat": (recurring.recurrence_text, recurring.set_recurrence),
    "appointment": (appointments.appointment_text, _WithSchedule(appointments.set_appointment)),
    "actual_start": (actuals.actual_start_text, _WithSchedule(partial(actuals.set_progress, "begin"))),
    "percent": (actuals.percent_text, _WithSchedule(partial(actuals.set_progress, "percent"))),
    "actual_finish": (actuals.actual_finish_text, _WithSchedule(partial(actuals.set_progress, "end"))),
}
"""In the order in which a pasted block is read. Some are only in the form."""


def _cell(column: str) -> tuple[Callable[[Sheet, Row], str], _Set | _WithSchedule]:
    if column in _CELLS:
        return _CELLS[column]
    title = column.removeprefix(labels.FIELD_COLUMN)
    return partial(labels.field_text, title), partial(labels.set_field, title)


def cell_text(sheet: Sheet, row: Row, column: str) -> str:
    """What the plan states. For `start` that is its pin."""
    return _cell(column)[0](sheet, row)


@dataclass
class Entered:
    """`refused` has the reason for each entry that was left out, by activity and column."""

    project: Project
    refused: dict[tuple[str, str], str] = field(default_factory=dict)


def enter_cells(
    sheet: Sheet, typed: Mapping[tuple[str, str], str], shown: Checked | None = None, keep_step: bool = False
) -> Entered:
    """`typed` goes by result name and column. The name of a family stands for its declaration.

    Without `keep_step`, a plan by days gets a finer time step if an entry needs that, which its cases must follow.
    A start such as `every Monday` is a recurrence.
    """
    repeating = {key for key, text in typed.items() if key[1] == "start" and looks_like_repeat(text)}
    cells = {(key[0], "repeat") if key in repeating else key: text for key, text in typed.items()}
    entered = (_enter if keep_step else _enter_in_any_step)(sheet, cells, shown)
    entered.refused |= {
        key: entered.refused[key[0], "repeat"] for key in repeating if (key[0], "repeat") in entered.refused
    }
    return entered


def _enter_in_any_step(sheet: Sheet, typed: Mapping[tuple[str, str], str], shown: Checked | None) -> Entered:
    def refined(cells: Mapping[tuple[str, str], str]) -> Project | None:
        texts = ([text for key, text in cells.items() if key[1] == column] for column in ("duration", "repeat"))
        return refined_for(sheet, *texts)

    if (finer := refined(typed)) is None:
        entered = _enter(sheet, typed, shown)
        shared = {key[0] for key in typed if key[1] in ("duration", "work", "resources") and key not in entered.refused}
        if shared and entered.project is not sheet.project:
            entered.project = refined_for_work(sheet.after(entered.project), shared) or entered.project
        return entered
    entered = _enter(sheet.after(finer), typed, shown)
    if entered.refused and refined(rest := {key: typed[key] for key in typed if key not in entered.refused}) is None:
        plain = _enter(sheet, rest, shown)  # What needed the finer step was not taken.
        return Entered(plain.project, plain.refused | entered.refused)
    return entered


def _enter(sheet: Sheet, typed: Mapping[tuple[str, str], str], shown: Checked | None) -> Entered:
    entered = Entered(sheet.project)
    for column in dict.fromkeys([*_CELLS, *(column for _, column in typed)]):
        cells = {name: text for (name, own), text in typed.items() if own == column}
        while cells:
            after = sheet.after(_enter_column(sheet, column, cells, shown, entered.refused))
            linked = [name for name in cells if column == "predecessors" and (name, column) not in entered.refused]
            if (loop := loop_through(after, [name for name in linked if cells[name].strip()])) is None:
                sheet, entered.project = after, after.project
                break
            entered.refused[loop[0][-1], column] = loop[1]
            del cells[loop[0][-1]]
    return entered


def row_for(sheet: Sheet, name: str) -> Row:
    return sheet.rows.named(name) or Row(name, name, sheet.names.positions[name])


def _enter_column(
    sheet: Sheet, column: str, cells: dict[str, str], shown: Checked | None, refused: dict[tuple[str, str], str]
) -> Project:
    draft, (text_of, store) = Draft(sheet), _cell(column)
    for name, text in cells.items():
        row = row_for(sheet, name)
        try:
            if text.strip() == text_of(sheet, row):
                continue
            if column in ("resources", "predecessors", "start") and row.member is None and sheet.declared(row).for_:
                raise BadValue("This family has no members yet.")
            if isinstance(store, _WithSchedule):
                store.store(draft, row, text, shown)
            else:
                store(draft, row, text)
        except BadValue as error:
            refused[name, column] = error.text
    return draft.finish()
