"""The collisions that only expansion finds, such as a formula about what the other side has deleted."""

from collections.abc import Callable, Iterable
from typing import Any

from msgspec import NODEFAULT
from msgspec.structs import fields, replace

from planner.model.case_records import Difference
from planner.model.cases.collisions import Merging
from planner.model.edits.reading.records import changed, with_item, without
from planner.model.edits.reading.vocabulary import NAMED_SECTIONS
from planner.model.edits.references.deleting import delete
from planner.model.edits.references.effects import places_text
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand
from planner.model.places import SECTION_NOUNS, as_people_see_it, locate
from planner.model.project import Project
from planner.model.time.timeline import ISO_DATE

_MOST_ROUNDS = 12
"""Each round settles all errors that show, so only a chain of definitions needs more than two or three."""


def are_harmless(found: Iterable[Difference], plan: Project) -> bool:
    """Whether they only move things, or give numbers, dates and labels. No other edit makes an error of those.

    That does not hold for what `plan` splits or has as an appointment, as not every duration or date suits those.
    """
    particular = {each.name for each in plan.activities if each.interrupts or each.pieces != 1}

    def is_constant(value: Any) -> bool:
        if isinstance(value, dict):
            return all(map(is_constant, value.values()))
        return not isinstance(value, str | list) or bool(ISO_DATE.fullmatch(str(value)))

    return all(
        each.action == "move"
        or (
            each.action == "set"
            and each.path[0] in ("activities", "links", "pins")
            and each.path[-1] != "for"
            and particular.isdisjoint(each.path[1:2])
            and (each.path[-1] in ("text", "comment", "colour", "kind", "code") or is_constant(each.value))
        )
        for each in found
    )


def _errors(plan: Project) -> list[Finding]:
    try:
        expand(plan)
    except PlanError as error:
        return [finding for finding in error.findings if finding.severity == "error"]
    return []


def settle_errors(merging: Merging, is_collision: Callable[[Project, Finding], bool]) -> bool:
    """Takes back what has an error that neither side had. Changes nothing unless that ends them all."""
    plan = merging.now.plan
    notes: dict[str, str] = {}
    if not (errors := _errors(plan)):
        return False
    known = {error.text for side in (merging.base, merging.earlier) for error in _errors(side.plan)}
    tried: list[object] = []
    for _ in range(_MOST_ROUNDS):
        errors = [each for each in errors if each.text not in known and is_collision(plan, each)]
        if not errors:
            merging.take(plan)
            merging.notes += notes.values()
            return bool(notes)
        places = {error.where: error for error in errors}
        before = plan
        # From the back, so that dropping one leaves the positions of the others.
        for where in sorted(places, key=lambda where: [step.zfill(9) for step in where.split("/")], reverse=True):
            section, position, _ = locate(where)
            if section not in SECTION_NOUNS or position is None:
                continue
            if len(getattr(plan, section)) > position and _is_same(before, plan, section, position):
                plan = _taken_back(merging, plan, where, tried)
                subject = places_text(before, [where])
                cause = as_people_see_it(before, places[where])
                notes.setdefault(subject, f"A change had to be left out, as both together make an error. {cause}")
        errors = _errors(plan)
    return False


def _is_same(before: Project, plan: Project, section: str, position: int) -> bool:
    """Whether the declaration still stands there, after what was taken back in this round."""
    old, new = getattr(before, section)[position], getattr(plan, section)[position]
    return bool(old.name == new.name if section in NAMED_SECTIONS else old == new)


def _taken_back(merging: Merging, plan: Project, where: str, tried: list[object]) -> Project:
    """Drops the row or the rule. A declaration's field gets the value of one side, or its default."""
    section, position, keys = locate(where)
    assert position is not None
    items = getattr(plan, section)
    item = items[position]
    field = next((each for each in fields(item) if keys and each.encode_name == keys[0]), None)
    if field is not None and field.default == () and keys[1:2] and keys[1].isdecimal():
        return changed(plan, section, position, **{field.name: without(getattr(item, field.name), [int(keys[1])])})
    if section not in NAMED_SECTIONS:
        if field is not None and field.name in ("delay", "calendar") and getattr(item, field.name) != field.default:
            return changed(plan, section, position, **{field.name: field.default})
        return replace(plan, **{section: without(items, [position])})
    sides = (getattr(side.plan, section) for side in (merging.base, merging.earlier))
    versions = [each for side in sides for each in side if each.name == item.name]
    candidates = []
    if field is not None:
        candidates = [replace(item, **{field.name: getattr(each, field.name)}) for each in versions]
        if field.default is not NODEFAULT and field.name not in ("for_", "definition"):
            candidates.append(replace(item, **{field.name: field.default}))
    tried.append(item)
    for candidate in (*candidates, *versions):
        if candidate not in tried:
            return replace(plan, **{section: with_item(items, position, candidate)})
    return delete(plan, section, [position]).project
