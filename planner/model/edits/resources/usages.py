"""How activities use resources, as one list: a resource's listing joined with its level changes or groups."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, get_args

from msgspec import Struct

from planner.model.assignments import ChangeKind
from planner.model.edits.draft import Draft
from planner.model.edits.reading.members import as_term, constant_of
from planner.model.edits.reading.records import changed, label_of, with_value
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources.kinds import as_kind, kind_of
from planner.model.errors import BadValue
from planner.model.formulas.syntax import Compound, Reference, parse, quote
from planner.model.project import Project, Resource, Value

EFFECTS: dict[str, tuple[ChangeKind, bool]] = {
    "Holds": ("level_change", False),
    "Takes at start": ("begin_change", True),
    "Adds at start": ("begin_change", False),
    "Takes at finish": ("end_change", True),
    "Adds at finish": ("end_change", False),
    "Borrows": ("level_change", True),
}
"""The kind of level change that each is, and whether it lowers the level."""
GROUP = "group_definition"


class Usage(Struct, frozen=True):
    """`key` is the list that has its amount or group, and `at` its place there, or else in `activities`."""

    resource: int | None
    reference: str
    key: str | None = None
    value: Value | None = None
    at: int | None = None


def negated(amount: Value) -> Value:
    if not isinstance(amount, str):
        return -amount
    tree = parse(amount)
    if isinstance(tree, Compound) and tree.form == "prefix" and tree.words == ("-",) and amount.startswith("-"):
        inner = amount[1:].strip()
        return inner[1:-1] if inner.startswith("(") and inner.endswith(")") and _parses(inner[1:-1]) else inner
    return f"-{amount}" if isinstance(tree, Reference) else f"-({as_term(amount)})"


def _parses(formula: str) -> bool:
    with suppress(BadValue):
        return bool(parse(formula))
    return False


def effect_of(usage: Usage) -> tuple[str, Value | None]:
    """What it does in words, with an amount that needs no sign."""
    value = usage.value
    if usage.key in (None, GROUP) or value is None:
        return "", None
    lowers = value < 0 if not isinstance(value, str) else _parses(value) and not str(negated(value)).startswith("-")
    title = next(title for title, meaning in EFFECTS.items() if meaning == (usage.key, lowers))
    return title, negated(value) if lowers else value


def usual_effect(resource: Resource) -> tuple[str | None, Value | None]:
    """The key and value that a new use of the resource starts with."""
    return {"crew": ("level_change", 1), "stock": ("begin_change", -1)}.get(kind_of(resource), (None, None))


def is_share(amount: Value | None) -> bool:
    """Whether the amount is part of one, as in Tom[50%], or is a formula that may be."""
    return isinstance(amount, str) or (amount is not None and 0 <= amount < 1)


def as_shared(machine: Resource) -> Resource:
    """A crew of one in the machine's place, so that an activity can have a share of it."""
    try:
        return as_kind(machine, "crew")
    except BadValue as error:
        raise BadValue(f"{label_of(machine)} cannot be shared. {error.text}") from None


def usages(sheet: Sheet, position: int, about: Callable[[str], bool] = lambda _: True) -> list[Usage]:
    resource, outright = sheet.project.resources[position], sheet.names.outright
    valued: dict[str, list[Usage]] = {}
    for key in (GROUP, *get_args(ChangeKind)):
        for at, (reference, value) in enumerate(getattr(resource, key)):
            if about(reference):
                valued.setdefault(outright(reference) or reference, []).append(
                    Usage(position, reference, key, value, at)
                )
    found: list[Usage] = []
    for at, entry in enumerate(resource.activities):
        if about(entry):
            found += valued.pop(outright(entry) or entry, []) or [Usage(position, entry, at=at)]
    return found + [usage for unlisted in valued.values() for usage in unlisted]


def with_usages(sheet: Sheet, replaced: Mapping[Usage, Usage | None], added: Iterable[Usage]) -> Project:
    """An activity is listed when it gets its first usage, and taken off with its last."""
    pairs = [*replaced.items(), *((None, usage) for usage in added)]
    project = sheet.project
    left: list[tuple[int, str]] = []

    def identity(reference: str) -> str:
        return sheet.names.outright(reference) or reference

    for position in {usage.resource for pair in pairs for usage in pair if usage} - {None}:
        assert position is not None
        resource = project.resources[position]
        lists: dict[str, list[Any]] = {key: list(getattr(resource, key)) for key in (GROUP, *get_args(ChangeKind))}
        listing = {identity(entry): entry for entry in resource.activities}
        leaving, staying = set(), set()
        for old, new in pairs:
            old, new = (usage if usage and usage.resource == position else None for usage in (old, new))
            row = (new.reference, new.value) if new and new.key else None
            in_place = old and new and old.key == new.key
            if old and old.key and old.at is not None:
                lists[old.key][old.at] = row if in_place else None
            if new and new.key and not in_place:
                lists[new.key].append(row)
            if new and not (old and old.reference == new.reference):
                listing.setdefault(identity(new.reference), new.reference)
            leaving |= {identity(old.reference)} if old else set()
            staying |= {identity(new.reference)} if new else set()
        kept = {key: tuple(filter(None, rows)) for key, rows in lists.items()}
        leaving -= staying | {identity(row[0]) for rows in kept.values() for row in rows}
        left += [(position, name) for name in leaving]
        entries = tuple(entry for name, entry in listing.items() if name not in leaving)
        if resource.usage == "sequential" and any(is_share(amount) for _, amount in kept["level_change"]):
            shares = {identity(reference) for reference, _ in kept["level_change"]}
            kept["level_change"] += tuple((entry, 1) for entry in entries if identity(entry) not in shares)
            project = with_value(project, ("resources", position), as_shared(resource))
        project = changed(project, "resources", position, activities=entries, **kept)
    draft = Draft(sheet.after(project))
    for position, name in left:
        draft.unlist(position, name)
    for _, usage in pairs:
        if usage is not None and usage.key == GROUP:
            _share_group(draft, usage)
    return draft.finish()


def _share_group(draft: Draft, usage: Usage) -> None:
    """A job is in the same group on every machine that could do it, unless it was given another there."""
    sheet, outright = draft.sheet, draft.sheet.names.outright
    if usage.resource is None or (bar := sheet.rows.shown_as(outright(usage.reference) or "")) is None:
        return
    groups = sheet.project.resources[usage.resource].group_set
    for option in sheet.rows.options(bar):
        for position in sheet.listings.get(option.name, ()):
            other = sheet.project.resources[position]
            grouped = {outright(reference) for reference, _ in other.group_definition}
            if groups and other.group_set == groups and grouped.isdisjoint((None, option.name)):
                draft.add_row(position, GROUP, (option.reference, usage.value))


def group_label(group: Value | None) -> str | None:
    """The element that a cell spells out; None if it is a formula."""
    if not isinstance(group, str):
        return None if group is None else str(group)
    constant = constant_of(parse(group)) if _parses(group) else None
    return None if constant is None else str(constant)


def group_written(element: str | int) -> Value:
    return quote(element) if isinstance(element, str) else element
