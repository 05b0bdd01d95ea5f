"""The fields of sets, parameters, variables and rules."""

from dataclasses import replace as adapted
from typing import Any

from msgspec.structs import replace

from planner.model.edits import tables
from planner.model.edits.activities.actuals import end_text, read_percent
from planner.model.edits.reading.entries import activity_text, find_labelled, split_list
from planner.model.edits.reading.members import indices_of
from planner.model.edits.reading.records import Path, value_at, with_value
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.renaming import with_index_renamed
from planner.model.errors import BadValue
from planner.model.project import Parameter, Set, Slot, Variable
from planner.ui.editors.forms import fields, link_fields
from planner.ui.editors.forms.fields import ACTIVITY, AMOUNT, FORMULA, Codec, Field, end_of, or_else, pick, slot
from planner.ui.editors.workspace import Workspace

Fields = list[Field | str]
_NAME = adapted(fields.IDENTIFIER, title="Name", width=16)
_NOTES: Fields = [fields.DESCRIPTION, fields.COMMENT]
_DEFINITION = Field("Formula", ("definition",), or_else(FORMULA, None), width=24)


def _name_new_set(sheet: Sheet, declared: Set, text: str) -> Set:
    """It comes with an index, as a set is of little use without one."""
    name = fields.IDENTIFIER.entered(sheet, declared, text).name
    free = (
        each
        for each in (name[0].lower(), *"ijklmn")
        if each.casefold() not in {name.casefold(), *sheet.vocabulary.words}
    )
    return replace(declared, name=name, indices=(sheet.name_maker.make(next(free, "i"), "i"),))


def _change_indices(workspace: Workspace, paths: list[Path], text: str) -> None:
    sheet = workspace.sheet
    old, new = (value_at(sheet.project, paths[0]).indices, tuple(dict.fromkeys(split_list(text.replace(" ", ",")))))
    if new and value_at(sheet.project, paths[0]).for_:
        raise BadValue("A family of sets has no indices of its own. Use those of the set that it is part of.")
    if with_index_renamed(sheet.project, old, new) is not sheet.project:
        workspace.document.apply_to_all_cases("Rename index", lambda plan: with_index_renamed(plan, old, new))
        return
    for name in set(new) - set(old):
        sheet.vocabulary.require_free(name)
    workspace.document.apply("Change indices", with_value(sheet.project, (*paths[0], "indices"), new))


_INDICES = Field(
    "Indices",
    ("indices",),
    Codec(lambda _, names: ", ".join(names), lambda _, text: tuple(split_list(text))),
    "Letters that stand for any of its elements. A table over pairs needs two: j, k",
    width=9,
    apply=_change_indices,
)


def _store_set_formula(sheet: Sheet, declared: Set, text: str) -> Set:
    if declared.elements and text.strip():
        raise BadValue("A set has either elements or a formula. Delete its elements first.")
    return replace(declared, definition=fields.DOMAIN.codec.read(sheet, text))


def _store_set_family(sheet: Sheet, declared: Set, text: str) -> Set:
    binding = fields.BINDING.read(sheet, text)
    return tables.as_family_of_sets(sheet.project, declared, binding) if binding else replace(declared, for_=None)


def _elements_text(_: Sheet, declared: Set) -> str:
    return declared.definition or ", ".join(map(str, (declared.elements or ())[:30]))


SETS = [
    adapted(_NAME, store=_name_new_set),
    _INDICES,
    adapted(fields.FOR_EACH, store=_store_set_family, tip="Makes a family, with a set for each element: j or (j, k)"),
    Field("Elements", width=24, read_only=True, show=_elements_text),
]
SET: Fields = [
    Field("Part of", ("subset_of",), fields.SET, "The set that its elements come from"),
    adapted(_DEFINITION, codec=fields.TEXT_FORMULA, store=_store_set_formula, hint="Instead of a list: {1 .. 12}"),
    *_NOTES,
]


def _store_indices(sheet: Sheet, parameter: Parameter, text: str) -> Parameter:
    binding = fields.BINDING.read(sheet, text)
    if any(len(row) != len(indices_of(binding)) + 1 for row in parameter.data):
        raise BadValue("Its values have another number of indices. Clear them first.")
    return replace(parameter, for_=binding)


def _datum(title: str, key: str, **more: Any) -> Field:
    def store(sheet: Sheet, parameter: Parameter, text: str) -> Parameter:
        if key == "default":
            return replace(parameter, default=tables.read_datum(sheet, parameter, text))
        if parameter.data and text.strip():
            raise BadValue("A parameter has either a table of values or a formula. Clear its values first.")
        try:
            return replace(
                parameter,
                definition=_DEFINITION.codec.read(sheet, text)
                if parameter.range
                else tables.read_datum(sheet, parameter, text),
            )
        except BadValue:
            return replace(parameter, definition=FORMULA.read(sheet, text))

    def show(sheet: Sheet, parameter: Parameter) -> str:
        return tables.datum_text(sheet, parameter, getattr(parameter, key))

    return Field(title, (key,), AMOUNT, show=show, store=store, **more)


PARAMETERS = [_NAME, adapted(fields.FOR_EACH, store=_store_indices), _datum("Value or formula", "definition", width=18)]
PARAMETER: Fields = [
    adapted(_datum("Formula", "definition", hint="Instead of a table of values"), codec=FORMULA),
    _datum("Default", "default", hint="0", tip="The value of whatever the table leaves empty"),
    Field("Values from", ("range",), fields.SET, "The set that its values are elements of", "Numbers"),
    *_NOTES,
]

_BOUND = Codec(
    lambda sheet, value: tables.datum_text(sheet, Parameter(""), value),
    lambda sheet, text: tables.read_datum(sheet, Parameter(""), text) or 0,
)
VARIABLES = [
    _NAME,
    fields.FOR_EACH,
    end_of("Minimum", "range", 0, _BOUND, (0, 100), width=8),
    end_of("Maximum", "range", 1, _BOUND, (0, 100), width=8),
]


def _store_range(sheet: Sheet, variable: Variable, text: str) -> Variable:
    if any(mark in text for mark in "{(") and find_labelled(sheet.project.sets, text) is None:
        return replace(variable, range=fields.TEXT_FORMULA.read(sheet, text))
    return replace(variable, range=fields.SET.read(sheet, text))


VARIABLE: Fields = [
    adapted(_DEFINITION, hint="Without one, the optimiser chooses its value"),
    Field(
        "Values from",
        ("range",),
        fields.SET,
        "A set, or a formula that gives one: {0 .. most(j)}",
        "Whole numbers from minimum to maximum",
        store=_store_range,
        show=lambda sheet, variable: fields.SET.show(sheet, variable.range) if isinstance(variable.range, str) else "",
    ),
    *_NOTES,
]

_CONDITION = Field(
    "Condition",
    ("definition",),
    FORMULA,
    "What must hold, such as walls.End + 2 <= roof.Begin",
    width=36,
    required=True,
)
CONSTRAINTS = [_CONDITION, fields.FOR_EACH]
CONSTRAINT: Fields = [_CONDITION, fields.FOR_EACH, fields.OPTIONAL_NAME, *_NOTES]

LINKS = [
    link_fields.link_end("From", "from_"),
    link_fields.link_end("To", "to"),
    link_fields.SHORT_KIND,
    link_fields.DELAY,
    fields.FOR_EACH,
]
LINK: Fields = [
    link_fields.KIND,
    link_fields.DELAY,
    Field(
        "Delay counts", ("calendar",), fields.CALENDAR, "The calendar whose open time the delay counts", "Elapsed time"
    ),
    fields.OPTIONAL_NAME,
    *_NOTES,
]

_KIND = Field(
    "Kind", ("kind",), pick({"span": "Spans", "alternative": "Is one of", "synchronize": "Runs with"}), width=10
)
STRUCTURES = [
    Field("Activity", ("parent",), ACTIVITY, required=True, width=18),
    _KIND,
    Field(
        "Parts",
        width=22,
        read_only=True,
        show=lambda sheet, each: ", ".join(activity_text(sheet, m) for m in each.members[:10]),
    ),
    fields.FOR_EACH,
]
STRUCTURE: Fields = [
    Field(
        "How many",
        ("count",),
        or_else(AMOUNT, 1),
        "How many are chosen",
        when=lambda each: each.kind == "alternative" or each.count != 1,
    ),
    fields.OPTIONAL_NAME,
    *_NOTES,
]


def _read_end(sheet: Sheet, text: str) -> Slot | None:
    timeline = sheet.timeline
    return timeline.write(timeline.read_last(sheet.style.read(timeline, text, True)) + 1) if text.strip() else None


_ACTIVITY = Field("Activity", ("activity",), ACTIVITY, required=True, width=30)
PINS = [
    _ACTIVITY,
    Field("Start", ("begin",), slot(), "Without a start, the pin only says that it is done", "Any time", 0),
]
PROGRESS = [
    _ACTIVITY,
    Field("Actual start", ("begin",), slot(), width=0, required=True),
    Field("Actual finish", ("end",), Codec(end_text, _read_end, "date"), width=0),
    Field(
        "% complete",
        ("percent",),
        Codec(lambda _, percent: f"{percent:g}%", lambda _, text: read_percent(text)),
        width=10,
    ),
]
