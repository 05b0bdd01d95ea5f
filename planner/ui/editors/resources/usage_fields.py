"""The tables that say which activity uses which resource, seen from either side."""

from collections.abc import Callable, Sequence
from dataclasses import replace as adapted
from typing import Any

from msgspec.structs import replace

from planner.model.assignments import place_of
from planner.model.edits.reading import entries
from planner.model.edits.reading.records import Path, label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources.assignments import read_use_amount
from planner.model.edits.resources.changeovers import is_appointment, with_groups_declared
from planner.model.edits.resources.usages import (
    EFFECTS,
    Usage,
    as_shared,
    effect_of,
    group_label,
    group_written,
    is_share,
    negated,
    usual_effect,
    with_usages,
)
from planner.model.edits.tables import listed_elements
from planner.model.errors import BadValue
from planner.model.project import Project, Resource, Value
from planner.ui.editors.forms.fields import ACTIVITY, AMOUNT, Codec, Field, declared, pick
from planner.ui.editors.forms.sources import Changes, Source


class Usages(Source):
    """With `of_groups`, a line stands for the row that gives its group, and not for that of its amount."""

    def __init__(
        self,
        owner: Callable[[], object],
        find: Callable[[Sheet], list[Usage]],
        blank: Callable[[Sheet], Usage],
        of_groups: bool = False,
    ) -> None:
        self._owner, self._find, self.blank, self._of_groups = owner, find, blank, of_groups
        self._items: list[Usage] = []
        self._project = Project()

    def owner(self) -> object:
        return self._owner()

    def items(self, sheet: Sheet) -> Sequence[Usage]:
        self._items, self._project = self._find(sheet), sheet.project
        return self._items

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        project = with_usages(
            sheet, [*((self._items[r], new) for r, new in changes.items()), *((None, a) for a in added)]
        )
        for position in {usage.resource for usage in (*changes.values(), *added) if usage and usage.group is not None}:
            project = with_groups_declared(project, position)
        return project

    def path_of(self, row: int) -> Path | None:
        if not 0 <= row < len(self._items):
            return None
        usage = self._items[row]
        return (
            "resources",
            usage.assignment.resource,
            *self._place(self._project.resources[usage.assignment.resource], usage),
        )

    def _place(self, resource: Resource, usage: Usage) -> Path:
        row = usage.reference, usage.group
        if row in resource.group_definition and (self._of_groups or usage.amount is None):
            return "group_definition", resource.group_definition.index(row)
        return place_of(resource, usage.assignment)


def _stated(sheet: Sheet, usage: Usage) -> tuple[str, Value | None]:
    """That an activity holds all of a machine goes without saying."""
    if usage.resource is None or (usage.amount == 1 and sheet.project.resources[usage.resource].usage == "sequential"):
        return "", None
    return effect_of(usage)


def _require_levels(sheet: Sheet, usage: Usage) -> None:
    if usage.resource is None:
        raise BadValue("Choose the resource first.")
    if (resource := sheet.project.resources[usage.resource]).usage == "sequential":
        raise BadValue(
            f"{label_of(resource)} does one thing at a time. Type a share, such as 50%, or raise its capacity."
        )


_NO_GROUP_NEEDED = "(not needed)"
_EFFECT = pick({title: title for title in EFFECTS})


def _with_effect(usage: Usage, effect: str, amount: Any) -> Usage:
    which, lowers = EFFECTS[effect]
    return replace(usage, effect=which, amount=negated(amount) if lowers else amount)


def _store_effect(sheet: Sheet, usage: Usage, text: str) -> Usage:
    _require_levels(sheet, usage)
    amount = effect_of(usage)[1]
    return _with_effect(usage, _EFFECT.read(sheet, text), 1 if amount is None else amount)


def _store_amount(sheet: Sheet, usage: Usage, text: str) -> Usage:
    if not text.strip():
        _require_levels(sheet, usage)
        return replace(usage, effect="units", amount=None)
    amount = read_use_amount(sheet, text)
    if usage.resource is None or not is_share(amount):
        _require_levels(sheet, usage)
    elif (resource := sheet.project.resources[usage.resource]).usage == "sequential":
        as_shared(resource)  # Raises if it must stay a machine.
    return _with_effect(usage, effect_of(usage)[0] or "Holds", amount)


def _store_resource(sheet: Sheet, usage: Usage, text: str) -> Usage:
    resources = sheet.project.resources
    if (position := entries.find_labelled(resources, text)) is None:
        unknown = entries.unknown("resource", text, map(label_of, resources))
        raise BadValue(f"{unknown.text} Add it under Resources first.")
    if _stated(sheet, usage)[0] and resources[position].usage == "parallel":
        return replace(usage, resource=position, group=None)
    return Usage(position, usage.reference, *usual_effect(resources[position]))


def _store_group(sheet: Sheet, usage: Usage, text: str) -> Usage:
    """A name that is not yet a group becomes one."""
    if (text := text.strip()) in ("", _NO_GROUP_NEEDED):
        return replace(usage, group=None)
    elements = listed_elements(sheet.project, sheet.project.resources[usage.assignment.resource].group_set or "") or ()
    known = next((each for each in elements if str(each).casefold() == text.casefold()), None)
    word = sheet.vocabulary.words.get(text.partition("(")[0].casefold())
    if known is None and (text.startswith("=") or (word and word.kind in ("index", "parameter"))):
        return replace(usage, group=entries.read_formula(sheet, text))
    return replace(usage, group=group_written(text if known is None else known))


def _group_text(sheet: Sheet, usage: Usage) -> str:
    if usage.group is not None:
        return group_label(usage.group) or str(usage.group)
    return _NO_GROUP_NEEDED if is_appointment(sheet, usage.reference) else ""


def group_field(groups: Callable[[Sheet], Sequence[str]]) -> Field:
    return Field(
        "Group",
        codec=Codec(lambda *_: "", lambda *_: None, choices=groups),
        hint="Type a group",
        show=_group_text,
        store=_store_group,
    )


USER = Field(
    "Activity",
    ("reference",),
    ACTIVITY,
    "A name or a row number. A family's name stands for all its members.",
    width=24,
    required=True,
)
RESOURCE = Field(
    "Resource",
    codec=declared("resources", "resource"),
    required=True,
    show=lambda sheet, usage: "" if usage.resource is None else label_of(sheet.project.resources[usage.resource]),
    store=_store_resource,
)
EFFECT = Field(
    "Effect",
    codec=_EFFECT,
    tip="Holds and Borrows last while the activity runs. Takes and Adds change the level for good.",
    show=lambda sheet, usage: _stated(sheet, usage)[0],
    store=_store_effect,
)
HOW_MUCH = Field(
    "Amount",
    codec=AMOUNT,
    width=8,
    show=lambda sheet, usage: AMOUNT.show(sheet, _stated(sheet, usage)[1]),
    store=_store_amount,
)
WIDE_AMOUNT = adapted(HOW_MUCH, width=14)
