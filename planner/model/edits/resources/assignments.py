"""The Resources cell: `Crane, Fitter[2]`, and `Lathe 1 or Lathe 2` for a choice."""

import difflib
import re
from fractions import Fraction
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.edits.draft import END_KEYS, PAIR_KEYS, Draft
from planner.model.edits.reading.entries import find_labelled, read_amount
from planner.model.edits.reading.members import as_term
from planner.model.edits.reading.records import UNTIMED, has_duration, has_fixed_place, label_of, timing_of
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.unit_ranges import UnitRange, range_named, range_variable, read_unit_range
from planner.model.edits.reading.uses import NO_RESOURCE, Written, split_uses
from planner.model.edits.resources.kinds import new_resource
from planner.model.edits.resources.usages import Usage, as_shared, is_share, negated, share_if_needed, usual_effect
from planner.model.errors import BadValue
from planner.model.numbers import exact, plain, simplest
from planner.model.project import Activity, Resource, ResourceKind, Structure, Value, is_shop, kind_of

Amount = Value | UnitRange | None


class Use(NamedTuple):
    label: str
    amount: Amount = None


def _amount(sheet: Sheet, resource: int, activity: str) -> Amount:
    """What stands in the brackets: how many of a crew it holds, or how much of a stock it takes."""
    assigned = sheet.assignments(resource, activity)
    if kind_of(sheet.project.resources[resource]) == "stock":
        taken = [each.at_begin for each in assigned if each.at_begin is not None]
        return -taken[0] if len(taken) == 1 and not isinstance(taken[0], str) else None
    held = [each.units for each in assigned if each.units is not None]
    if len(held) != 1 or held[0] == 1:
        return None
    return range_named(sheet.project, held[0]) or held[0]


def uses_of(sheet: Sheet, row: Row) -> list[Use]:
    """The resources that list it, with their amounts. Those from formulas come first."""
    written = [
        Use(label_of(sheet.project.resources[at]), _amount(sheet, at, row.name))
        for at in sheet.listings.get(row.name, ())
    ]
    return [Use(label) for label in sheet.expanded.uses.get(row.name, ())] + written


def uses_text(sheet: Sheet, row: Row, joint: str = " + ") -> str:
    """A share of one is a percentage."""
    listed = (sheet.project.resources[at] for at in sheet.listings.get(row.name, ()))
    stocks = {label_of(each) for each in listed if kind_of(each) == "stock"}
    texts = []
    for label, amount in uses_of(sheet, row):
        if isinstance(amount, float) and 0 < amount < 1 and label not in stocks:
            amount = share_text(amount)
        texts.append(label if amount is None else f"{label}[{amount}]")
    return joint.join(texts)


def share_text(amount: float) -> str:
    return f"{plain(100 * exact(amount))}%"


def resources_text(sheet: Sheet, row: Row) -> str:
    """The cell's text, such as `Crane, Fitter[2]` or `Lathe or Mill`."""
    options = [uses_text(sheet, option) or NO_RESOURCE for option in sheet.rows.options(row)]
    return ", ".join(filter(None, [uses_text(sheet, row, ", "), " or ".join(options)]))


def read_uses(draft: Draft, row: Row, text: str) -> tuple[list[Use], list[list[Use]]]:
    """The resources that it always needs, and those of each option."""
    sheet = draft.sheet
    derived = [label for each in (row, *sheet.rows.options(row)) for label in sheet.expanded.uses.get(each.name, ())]
    own, choice = split_uses(text, [*map(label_of, draft.resources()), *derived])

    def read(uses: list[Written]) -> list[Use]:
        return [Use(label, read_unit_range(amount or "") or read_use_amount(sheet, amount)) for label, amount in uses]

    return read(own), list(map(read, choice))


def read_use_amount(sheet: Sheet, text: str | None) -> Value | None:
    """How much of a resource is used, as a number, a percentage or a formula."""
    if text is None:
        return None
    amount = read_amount(sheet, text.strip().removesuffix("%"))
    if text.strip().endswith("%") and not isinstance(amount, str):
        return plain(simplest(Fraction(exact(amount), 100)))
    return amount


def set_resources(draft: Draft, row: Row, text: str) -> None:
    """Gives it the resources and the choice that are typed. A new name makes a new resource."""
    own, choice = read_uses(draft, row, text)
    options = draft.sheet.rows.options(row)
    if len(options) == 1 and not choice and (lone := uses_of(draft.sheet, options[0])) == own[-len(lone) :]:
        own, choice = own[: -len(lone)], [lone]
    assign(draft, row, own, choice)


def assign(draft: Draft, row: Row, own: list[Use], choice: list[list[Use]]) -> list[Row]:
    """Returns the activity that stands for each option. Nothing is changed if any of it is refused."""
    sheet = draft.sheet
    spare = sheet.rows.options(row)
    own, choice = _with_workers_in_options(draft, row, own, choice)
    matched: list[Row | None] = []
    for uses in choice:
        wanted = {use.label for use in uses}
        found = next((o for o in spare if {use.label for use in uses_of(sheet, o)} == wanted), None)
        matched.append(found)
        spare = [option for option in spare if option is not found]
    if None in matched or spare:
        if sheet.declared(row).for_ or any(option.member for option in sheet.rows.options(row)):
            raise BadValue("A family's choices are a structure: change it under Data and rules.")
        if sheet.rows.is_summary(row):
            raise BadValue("A summary cannot have a choice. Give it to the activities under it.")
        if None in matched and has_fixed_place(draft.activity(row)):
            raise BadValue("An appointment has fixed participants, so it cannot have a choice.")
    for owner, uses in [(row, own), *zip(matched, choice, strict=True)]:
        _check(draft, owner, uses)
    if spare and not choice:
        _end_choice(draft, row, own)
    _set_uses(draft, row, own, row)
    options = [found or _new_option(draft, row, uses) for found, uses in zip(matched, choice, strict=True)]
    for option, uses in zip(options, choice, strict=True):
        _set_uses(draft, option, uses, row)
    draft.deleted_activities += [option.position for option in spare]
    if new := [option.name for option, found in zip(options, matched, strict=True) if found is None]:
        _add_options(draft, row, new)
    return options


def _with_workers_in_options(
    draft: Draft, row: Row, own: list[Use], choice: list[list[Use]]
) -> tuple[list[Use], list[list[Use]]]:
    """Options have the work and the pieces. So each also needs whoever shares that work, or is free between pieces."""
    sheet, options = draft.sheet, draft.sheet.rows.options(row)
    timed = draft.activity(options[0] if options else row)
    if not choice or (timed.work is None and timed.pieces == 1):
        return own, choice
    settled = uses_of(sheet, row) if options else map(Use, sheet.expanded.uses.get(row.name, ()))
    staying = {use.label for uses in (settled, *choice) for use in uses}

    def moves(use: Use) -> bool:
        if use.label in staying:
            return False
        if (position := find_labelled(draft.resources(), use.label)) is None:
            return True
        resource = draft.resources()[position]
        if any(getattr(resource, key) for key in (*PAIR_KEYS, *END_KEYS)):
            return False  # Its rows name the activity itself.
        return kind_of(resource) in ("person", "crew") or (timed.pieces != 1 and kind_of(resource) == "machine")

    moved = list(filter(moves, own))
    return [use for use in own if use not in moved], [uses + moved for uses in choice]


def _check(draft: Draft, row: Row | None, uses: list[Use]) -> None:
    labels, resources = [use.label for use in uses], draft.resources()
    derived = draft.sheet.expanded.uses.get(row.name, []) if row else []
    for label in derived:
        if Use(label) not in uses:
            raise BadValue(f"{label} is given to it by a formula. Keep it here, or change it under Resources.")
    for label, amount in uses:
        position = find_labelled(resources, label)
        if labels.count(label) > 1:
            raise BadValue(f"{label} is named twice. For two of a crew, type {label}[2].")
        if label in derived:
            continue
        if position is None:
            _refuse_misspelling(label, resources)
        elif resources[position].for_:
            raise BadValue(f"{label} is a family of resources. Give it its activities under Resources.")
        elif isinstance(amount, UnitRange):
            if kind_of(resources[position]) != "crew" or resources[position].usage == "sequential":
                raise BadValue(f"{label} is no crew, so there is no number to choose. Raise its capacity first.")
        elif resources[position].usage == "sequential" and is_share(amount):
            as_shared(resources[position])  # Raises if it must stay a machine.
        elif resources[position].usage == "sequential" and amount not in (None, 1):
            raise BadValue(f"{label} does one thing at a time. To have more, raise its capacity under Resources.")


def _refuse_misspelling(label: str, resources: list[Resource]) -> None:
    """A new name makes a new resource, unless it looks like a slip. Lathe 2 is no slip for Lathe 1."""

    def stem(text: str) -> str:
        return re.sub(r"\d+|\s\w$", "", text.casefold()).strip()

    known = {stem(label_of(each)): label_of(each) for each in resources if not each.for_}
    families = [label_of(each) for each in resources if each.for_ and label.startswith(f"{label_of(each)} (")]
    if families:
        raise BadValue(f"{families[0]} is a family of resources. Give it its activities under Resources.")
    if stem(label) not in known and (near := difflib.get_close_matches(stem(label), known, 1, 0.87)):
        raise BadValue(f"Did you mean {known[near[0]]}? If {label} is another, add it under Resources first.")


def _new_resource(draft: Draft, row: Row, owner: Row, use: Use) -> Resource:
    """A person, or a crew if more than one is asked for. In a shop it is a machine, unless it is to share work."""
    size = use.amount.most if isinstance(use.amount, UnitRange) else use.amount
    kind: ResourceKind = "person"
    if isinstance(size, str) or (size is not None and size >= 1):
        kind = "crew"
    elif size is None and is_shop(draft.sheet.project) and not (row is owner and draft.activity(row).work is not None):
        kind = "machine"
    name = draft.sheet.name_maker.make(use.label, "resource")
    return new_resource(kind, name, use.label, size if isinstance(size, int | float) else 1)


def _all_of(resource: Resource) -> Value:
    """One unit, or as much of a part-time person as there is."""
    most = (resource.level_range or (0, 1))[1]
    return most if resource.kind == "person" and isinstance(most, float) and 0 < most < 1 else 1


def _set_uses(draft: Draft, row: Row, uses: list[Use], owner: Row) -> None:
    sheet = draft.sheet
    before = set(sheet.listings.get(row.name, ()))
    for label, amount in uses:
        if label in sheet.expanded.uses.get(row.name, ()):
            continue
        if (position := find_labelled(draft.resources(), label)) is None:
            position = len(draft.resources())
            draft["resources"].append(_new_resource(draft, row, owner, Use(label, amount)))
        if not isinstance(amount, UnitRange):
            share_if_needed(draft, position, amount)
        effect = usual_effect(draft.resources()[position])[0]
        if position in before:
            before.remove(position)
            if amount == _amount(sheet, position, row.name):
                continue
            for old in sheet.assignments(position, row.name):
                if effect in old.given:
                    draft.reassign(old, None)
        else:
            _carry_group(draft, position, row, owner)
        if isinstance(amount, UnitRange):
            draft["variables"].append(variable := range_variable(sheet, row.name, amount))
            amount = variable.name
        if effect == "units":
            amount = _all_of(draft.resources()[position]) if amount is None else amount
        elif amount is not None:
            amount = negated(amount)
        draft.reassign(None, Usage(position, row.reference, effect, amount).assignment)
    for position in before:
        draft.unlist(position, row.name)


def _carry_group(draft: Draft, position: int, row: Row, owner: Row) -> None:
    """On another machine with the same groups, a job is still in the same group."""
    sheet = draft.sheet
    if (groups := draft.resources()[position].group_set) is None:
        return
    for each in (owner, *sheet.rows.options(owner)):
        for other in (sheet.project.resources[at] for at in sheet.listings.get(each.name, ())):
            for reference, group in other.group_definition if other.group_set == groups else ():
                if sheet.names.outright(reference) == each.name:
                    draft.give_group(position, row.reference, group)
                    return


def _carry_rows(draft: Draft, source: Row, target: Row, uses: list[Use]) -> None:
    """When a job on a machine becomes an option on it, or back, its changeovers and rules go along."""
    sheet, labels = draft.sheet, {use.label for use in uses}
    for position in sheet.listings.get(source.name, ()):
        resource = draft["resources"][position]
        if label_of(resource) in labels and resource.usage == "sequential":

            def carried(cell: Value | None) -> Value | None:
                return target.reference if sheet.names.outright(str(cell)) == source.name else cell

            pairs = {
                key: tuple((carried(row[0]), carried(row[1]), *row[2:]) for row in getattr(resource, key))
                for key in PAIR_KEYS
            }
            ends = {key: carried(getattr(resource, key)) for key in END_KEYS}
            draft["resources"][position] = replace(resource, **pairs, **ends)


def option_label(sheet: Sheet, owner: Row, uses: list[Use]) -> str:
    return f"{sheet.label(owner)} on {' + '.join(use.label for use in uses) or NO_RESOURCE}"


def _new_option(draft: Draft, row: Row, uses: list[Use]) -> Row:
    sheet = draft.sheet
    siblings = sheet.rows.options(row)
    model = sheet.declared(siblings[0] if siblings else row)
    name = sheet.name_maker.make(" ".join([row.name, "on", *(use.label for use in uses)]))
    text = option_label(sheet, row, uses)
    draft["activities"].append(
        Activity(
            name, optional=True, contiguous=model.contiguous, calendar=model.calendar, text=text, **timing_of(model)
        )
    )
    option = Row(name, name, len(draft["activities"]) - 1)
    if not siblings:
        _carry_rows(draft, row, option, uses)
    return option


def _add_options(draft: Draft, row: Row, names: list[str]) -> None:
    sheet, structures = draft.sheet, draft["structures"]
    if sheet.rows.options(row):
        for position, each in enumerate(sheet.project.structures):
            if each.kind == "alternative" and sheet.names.outright(each.parent) == row.name:
                structures[position] = replace(each, members=(*each.members, *names))
                return
    structures.append(Structure("alternative", row.reference, tuple(names)))
    draft.change(row, **UNTIMED)


def _sum(one: Value, other: Value) -> Value:
    if isinstance(one, str) or isinstance(other, str):
        return f"({as_term(one)}) + ({as_term(other)})" if one else other
    return plain(exact(one) + exact(other))


def _end_choice(draft: Draft, row: Row, own: list[Use]) -> None:
    """The activity takes the duration and the cost of the option whose resources it keeps, or else of the first."""
    sheet = draft.sheet
    options, labels = sheet.rows.options(row), {use.label for use in own}
    kept = max(options, key=lambda option: sum(use.label in labels for use in uses_of(sheet, option)))
    declared, model = draft.activity(row), sheet.declared(kept)
    if not has_duration(declared):
        draft.change(row, **timing_of(model), calendar=declared.calendar or model.calendar)
    if model.cost:
        draft.change(row, cost=_sum(declared.cost, model.cost))
    _carry_rows(draft, kept, row, own)
    for section, positions in (("progress", sheet.progress), ("pins", sheet.pins)):
        for option in options:
            if option.name in positions and row.name not in positions:
                at = positions[option.name]
                draft[section][at] = replace(draft[section][at], activity=row.reference)
    for position, each in enumerate(sheet.project.structures):
        if each.kind == "alternative" and sheet.names.outright(each.parent) == row.name:
            draft["structures"][position] = None
