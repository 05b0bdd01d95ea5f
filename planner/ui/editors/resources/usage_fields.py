"""The tables that say which activity uses which resource, seen from either side."""

from collections.abc import Callable, Sequence
from dataclasses import replace as adapted
from typing import Any

from msgspec.structs import replace

from planner.model.edits.reading import entries
from planner.model.edits.reading.records import Path, label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources.assignments import read_use_amount
from planner.model.edits.resources.changeovers import with_groups_declared
from planner.model.edits.resources.usages import (
    EFFECTS,
    GROUP,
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
from planner.model.project import Project
from planner.ui.editors.forms.fields import ACTIVITY, AMOUNT, Codec, Field, declared, pick
from planner.ui.editors.forms.sources import Changes, Source


class Usages(Source):
    def __init__(
        self, owner: Callable[[], object], find: Callable[[Sheet], list[Usage]], blank: Callable[[Sheet], Usage]
    ) -> None:
        self._owner, self._find, self.blank = owner, find, blank
        self._items: list[Usage] = []

    def owner(self) -> object:
        return self._owner()

    def items(self, sheet: Sheet) -> Sequence[Usage]:
        self._items = self._find(sheet)
        return self._items

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        project = with_usages(sheet, {self._items[row]: usage for row, usage in changes.items()}, added)
        for position in {usage.resource for usage in (*changes.values(), *added) if usage and usage.key == GROUP}:
            project = with_groups_declared(project, position)
        return project

    def path_of(self, row: int) -> Path | None:
        usage = self._items[row] if 0 <= row < len(self._items) else None
        if usage is None or usage.resource is None or usage.at is None:
            return None
        return "resources", usage.resource, usage.key or "activities", usage.at


def _require_levels(sheet: Sheet, usage: Usage) -> None:
    if usage.resource is None:
        raise BadValue("Choose the resource first.")
    if (resource := sheet.project.resources[usage.resource]).usage == "sequential":
        raise BadValue(
            f"{label_of(resource)} does one thing at a time. Type a share, such as 50%, or raise its capacity."
        )


_EFFECT = pick({title: title for title in EFFECTS})


def _with_effect(usage: Usage, effect: str, amount: Any) -> Usage:
    key, lowers = EFFECTS[effect]
    return replace(usage, key=key, value=negated(amount) if lowers else amount)


def _store_effect(sheet: Sheet, usage: Usage, text: str) -> Usage:
    _require_levels(sheet, usage)
    amount = effect_of(usage)[1]
    return _with_effect(usage, _EFFECT.read(sheet, text), 1 if amount is None else amount)


def _store_amount(sheet: Sheet, usage: Usage, text: str) -> Usage:
    if not text.strip():
        _require_levels(sheet, usage)
        return replace(usage, key=None, value=None)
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
    if usage.key not in (None, GROUP) and resources[position].usage == "parallel":
        return replace(usage, resource=position)
    key, value = usual_effect(resources[position])
    return replace(usage, resource=position, key=key, value=value)


def _store_group(sheet: Sheet, usage: Usage, text: str) -> Usage:
    """A name that is not yet a group becomes one."""
    assert usage.resource is not None
    if not (text := text.strip()):
        return replace(usage, key=None, value=None)
    elements = listed_elements(sheet.project, sheet.project.resources[usage.resource].group_set or "") or ()
    known = next((each for each in elements if str(each).casefold() == text.casefold()), None)
    word = sheet.vocabulary.words.get(text.partition("(")[0].casefold())
    if known is None and (text.startswith("=") or (word and word.kind in ("index", "parameter"))):
        return replace(usage, key=GROUP, value=entries.read_formula(sheet, text))
    return replace(usage, key=GROUP, value=group_written(text if known is None else known))


def group_field(groups: Callable[[Sheet], Sequence[str]]) -> Field:
    return Field(
        "Group",
        codec=Codec(lambda *_: "", lambda *_: None, choices=groups),
        hint="Type a group",
        show=lambda _, usage: "" if usage.key != GROUP else group_label(usage.value) or str(usage.value),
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
    show=lambda _, usage: effect_of(usage)[0],
    store=_store_effect,
)
HOW_MUCH = Field(
    "Amount",
    codec=AMOUNT,
    width=8,
    show=lambda sheet, usage: AMOUNT.show(sheet, effect_of(usage)[1]),
    store=_store_amount,
)
WIDE_AMOUNT = adapted(HOW_MUCH, width=14)
