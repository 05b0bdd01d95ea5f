"""The assignments as the lines of a table: one for each amount."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from msgspec import Struct

from planner.model.assignments import Declared, Effect, assignments_of
from planner.model.edits.draft import Draft
from planner.model.edits.reading.members import as_term, constant_of
from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources.kinds import AMPLE, as_parallel
from planner.model.errors import BadValue
from planner.model.formulas.syntax import Compound, Reference, parse, quote
from planner.model.project import Project, Resource, Value, kind_of

EFFECTS: dict[str, tuple[Effect, bool]] = {
    "Holds": ("units", False),
    "Takes at start": ("at_begin", True),
    "Adds at start": ("at_begin", False),
    "Takes at finish": ("at_end", True),
    "Adds at finish": ("at_end", False),
    "Borrows": ("units", True),
}
"""The amount of an assignment that each gives, and whether it lowers the level."""
_NO_GROUP = "", None


class Usage(Struct, frozen=True):
    """One line, which has no resource while it is still being typed."""

    resource: int | None
    reference: str
    effect: Effect = "units"
    amount: Value | None = None
    group: Value | None = None

    @property
    def assignment(self) -> Declared:
        assert self.resource is not None
        return Declared(self.reference, self.resource, **{self.effect: self.amount})


def negated(amount: Value) -> Value:
    """The amount with the other sign. A formula that is negated twice reads as it did."""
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
    if (value := usage.amount) is None:
        return "", None
    lowers = value < 0 if not isinstance(value, str) else _parses(value) and not str(negated(value)).startswith("-")
    title = next(title for title, meaning in EFFECTS.items() if meaning == (usage.effect, lowers))
    return title, negated(value) if lowers else value


def usual_effect(resource: Resource) -> tuple[Effect, int]:
    """What a new use of the resource does. A stock of an older plan has no `kind` until something takes from it."""
    unused = resource.kind is None and not resource.activities
    if kind_of(resource) == "stock" or (unused and (resource.initial_level or resource.level_range == (0, AMPLE))):
        return "at_begin", -1
    return "units", 1


def is_share(amount: Value | None) -> bool:
    """Whether the amount is part of one, as in Tom[50%], or is a formula that may be."""
    return isinstance(amount, str) or (amount is not None and 0 <= amount < 1)


def as_shared(machine: Resource) -> Resource:
    """A crew of one in a machine's place, or the same person, so that an activity can have a share of it."""
    try:
        return as_parallel(machine)
    except BadValue as error:
        raise BadValue(f"{label_of(machine)} cannot be shared. {error.text}") from None


def share_if_needed(draft: Draft, position: int, amount: Value | None) -> None:
    """Lets activities have parts of a sequential resource, once one asks for that."""
    if (resource := draft.resources()[position]).usage == "sequential" and is_share(amount):
        draft["resources"][position] = as_shared(resource)


def usages(sheet: Sheet, position: int, about: Callable[[str], bool] = bool) -> list[Usage]:
    """The lines of one resource that are `about` the wanted activities."""
    resource, identity = sheet.project.resources[position], sheet.identity
    groups = {
        identity(reference): (reference, group) for reference, group in resource.group_definition if about(reference)
    }
    lines, unlisted = [], dict(groups)
    for each in assignments_of(resource, position, identity, about):
        effect: Effect = next(iter(each.given), "units")
        amount = each.given.get(effect)
        lines.append(Usage(position, each.activity, effect, amount, groups.get(identity(each.activity), _NO_GROUP)[1]))
        unlisted.pop(identity(each.activity), None)
    return lines + [Usage(position, reference, group=group) for reference, group in unlisted.values()]


def with_usages(sheet: Sheet, changes: Iterable[tuple[Usage | None, Usage | None]]) -> Project:
    """Each line with what becomes of it. An activity is listed with its first line, and taken off with its last."""
    draft, lines = Draft(sheet), dict[tuple[int, str], int]()
    for old, new in changes:
        draft.reassign(old.assignment if old else None, new.assignment if new else None)
        if new and new.resource is not None:
            share_if_needed(draft, new.resource, new.assignment.units)
            if new.group is not None or (old and old.group is not None):
                _give_group(draft, new.resource, new.reference, new.group)
        for each, more in ((old, -1), (new, 1)):
            if each and each.resource is not None:
                pair = each.resource, sheet.identity(each.reference)
                lines[pair] = lines.get(pair, len(sheet.assignments(*pair)) or int(each is old)) + more
    for pair in (pair for pair, count in lines.items() if not count):
        draft.unlist(*pair)
    return draft.finish()


def _give_group(draft: Draft, resource: int, reference: str, group: Value | None) -> None:
    """A job is in the same group on every machine that could do it, unless it was given another there."""
    sheet, outright = draft.sheet, draft.sheet.names.outright
    bar, groups = sheet.rows.shown_as(outright(reference) or ""), sheet.project.resources[resource].group_set
    for option in sheet.rows.options(bar) if bar and groups else ():
        for position in sheet.listings.get(option.name, ()):
            other = sheet.project.resources[position]
            grouped = {outright(each) for each, _ in other.group_definition}
            if other.group_set == groups and grouped.isdisjoint((None, option.name)):
                draft.give_group(position, option.reference, group)
    draft.give_group(resource, reference, group)


def group_label(group: Value | None) -> str | None:
    """The element that a cell spells out; None if it is a formula."""
    if not isinstance(group, str):
        return None if group is None else str(group)
    constant = constant_of(parse(group)) if _parses(group) else None
    return None if constant is None else str(constant)


def group_written(element: str | int) -> Value:
    return quote(element) if isinstance(element, str) else element
