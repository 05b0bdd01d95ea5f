"""Deletes declarations along with what only makes sense with them, and says what that is."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from planner.model.case_records import Case
from planner.model.edits.reading.expanded import Names, head_of
from planner.model.edits.reading.members import as_term, member_condition
from planner.model.edits.reading.records import changed, has_duration, label_of, without
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.unit_ranges import without_idle_ranges
from planner.model.edits.references.effects import Edited, places_text, some_of
from planner.model.edits.references.fields import Dropped, Holds, Walk
from planner.model.edits.references.renaming import Mentions
from planner.model.formulas.syntax import IDENTIFIER
from planner.model.project import Project
from planner.model.schedules.comparison import counted

_GOES_TOO = {"links": "link", "pins": "pin", "progress": "progress record"}
_GOES_TOO |= {"activities": "resource assignment", "transition": "changeover time"}
_GOES_TOO |= dict.fromkeys(("comes_before", "precedes", "first_activity", "last_activity"), "order rule")
_GOES_TOO |= {"transition_needs": "changeover need", "rates": "rate", "capacity_by_calendar": "shift capacity row"}

_GOES_TOO |= {"routings": "assignment to a routing step"}


def delete(project: Project, section: str, positions: Iterable[int], members: Iterable[str] = ()) -> Edited:
    """`members` are the result names of family members whose rows must go too."""
    items, positions = getattr(project, section), set(positions)
    gone = [items[position] for position in positions]
    names = {item.name for item in gone} - {item.name for item in without(items, positions)}
    names |= {index for item in gone for index in getattr(item, "indices", ())}
    folded, left_out = {name.casefold() for name in names}, set(members)
    mentions, activities = Mentions(project, names), Names(project.activities)
    dropped: Counter[str] = Counter()
    unset: dict[str, None] = {}
    broken: dict[str, None] = {}

    def is_about_what_goes(holds: Holds, value: str, walk: Walk) -> bool:
        if holds is Holds.ACTIVITY and left_out and activities.outright(value) in left_out:
            return True
        # Without its calendar, a shift's rate or capacity would hold at all times.
        of_a_shift = holds is Holds.NAME and walk.key in ("rates", "capacity_by_calendar")
        return (of_a_shift or holds in (Holds.ACTIVITY, Holds.RESOURCE)) and head_of(value) in folded

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        if not isinstance(value, str) or (walk.section == section and walk.position in positions):
            return value
        if is_about_what_goes(holds, value, walk):
            dropped[_GOES_TOO.get(walk.key if walk.section == "resources" else walk.section, "")] += 1
            raise Dropped
        if walk.key in ("calendar", "base", "transition_calendar") and value.casefold() in folded:
            unset[walk.where] = None
            return None
        if mentions.spans(holds, value, walk):
            broken[walk.where] = None
        return value

    rest = Walk(visit).over(project)
    rest = replace(rest, **{section: without(getattr(rest, section), positions)})
    if section in ("activities", "resources"):
        rest = without_idle_ranges(rest)
    effects = [f"Also deleted: {counted(number, noun)}." for noun, number in dropped.items() if noun]
    if affected := [case.name for case in project.cases if _refers_to(case, folded)]:
        effects.append(f"These cases have changes that refer to it: {some_of(affected)}.")
    if unset:
        effects.append(f"No longer on a calendar: {places_text(project, unset)}.")
    if broken:
        effects.append(f"These use it, and will have an error until you change them: {places_text(project, broken)}.")
    return Edited(rest, tuple(effects))


def _refers_to(case: Case, folded: set[str]) -> bool:
    """Whether a path or a value of its differences, other than free text, has one of the names."""
    waiting: list[Any] = [(each.path[1:2], each.path[3:], each.value) for each in case.differences if each.path]
    while waiting:
        part = waiting.pop()
        if isinstance(part, dict):
            waiting += [value for key, value in part.items() if key not in ("text", "comment", "code", "fields")]
        elif isinstance(part, list | tuple):
            waiting += part
        elif isinstance(part, str) and not folded.isdisjoint(IDENTIFIER.findall(part.casefold())):
            return True
    return False


def delete_activities(sheet: Sheet, rows: Iterable[Row]) -> Edited:
    """With all that is under them. A member is left out of its family, unless all of them go."""
    asked = {row.name: row for row in rows}
    everything, project = sheet.rows.with_all_below(asked.values()), sheet.project
    families: dict[int, list[Row]] = {}
    for row in everything:
        families.setdefault(row.position, []).append(row)
    whole, members = set(), []
    for position, some in families.items():
        declared = project.activities[position]
        if some[0].member is None or len(some) == len(sheet.expanded.members[declared.name]):
            whole.add(position)
        else:
            members += [row.name for row in some]
            project = changed(project, "activities", position, for_=_leaving_out(declared.for_ or "", some))
    deletion = delete(project, "activities", whole, members)
    hidden, index = sheet.rows.outline.modes.option_of, sheet.rows.index
    below = [sheet.label(row) for row in everything if row.name not in asked and index[row.name] not in hidden]
    effects = [f"Also deleted, as part of it: {some_of(below)}."] if below else []
    return Edited(without_empty_structures(deletion.project, sheet), (*effects, *deletion.effects))


def _leaving_out(binding: str, members: list[Row]) -> str:
    indices, _, condition = binding.partition("|")
    unwanted = " or ".join(member_condition(binding, row.reference) for row in members)
    return f"{indices.strip()} | " + f"({as_term(condition.strip())}) and " * bool(condition) + f"not ({unwanted})"


def delete_resources(sheet: Sheet, positions: Iterable[int]) -> Edited:
    """An option that needed one of them goes too, as long as its activity has another."""
    positions, project, rows = set(positions), sheet.project, sheet.rows
    users = [name for name, used in sheet.listings.items() if name in rows.index and positions & set(used)]
    needing = set(users)
    options = [
        row.position
        for row in map(rows.named, users)
        if row and row.member is None and (owner := rows.shown_as(row.name)) and owner is not row
        if any(other.name not in needing for other in rows.options(owner))
    ]
    deletion = delete(project, "resources", positions)
    labels = [sheet.label(row) for row in map(rows.shown_as, filter(None, users)) if row]
    called = label_of(project.resources[min(positions)]) if len(positions) == 1 else "them"
    effects = [f"These will no longer use {called}: {some_of(labels)}."] if labels else []
    rest = delete(deletion.project, "activities", options) if options else Edited(deletion.project)
    return Edited(rest.project, (*effects, *deletion.effects, *rest.effects))


def without_empty_structures(project: Project, before: Sheet) -> Project:
    """A summary with nothing left under it becomes an ordinary activity again."""
    empty = [at for at, structure in enumerate(project.structures) if not structure.members]
    names = Names(project.activities) if empty else before.names
    kept = without(project.structures, empty)
    parents = {names.outright(each.parent) for each in kept if each.kind != "synchronize"}
    for structure in (project.structures[at] for at in empty):
        name = names.outright(structure.parent)
        if structure.kind == "span" and name in names.positions and name not in parents:
            declared = project.activities[names.positions[name]]
            if not has_duration(declared):
                usual = {"size": usual_duration(before), "calendar": project.settings.calendar}
                project = changed(project, "activities", names.positions[name], **usual)
    return replace(project, structures=kept) if empty else project


def usual_duration(sheet: Sheet) -> int:
    """What a new activity takes: one day, or one hour where the plan counts in minutes."""
    unit = sheet.durations.typed or {"m": "h", "h": "d"}.get(sheet.durations.bare)
    return max(1, round(sheet.durations.working[unit])) if unit else 1
