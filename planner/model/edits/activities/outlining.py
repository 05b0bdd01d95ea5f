"""Adds, copies, moves, indents and links the rows of the outline."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from planner.model.edits.activities.links import add_link
from planner.model.edits.activities.predecessors import loop_through, require_linkable
from planner.model.edits.reading.expanded import head_of
from planner.model.edits.reading.records import UNTIMED, appended, changed, label_of, without
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.unit_ranges import with_own_ranges
from planner.model.edits.references.deleting import usual_duration, without_empty_structures
from planner.model.errors import BadValue
from planner.model.formulas.syntax import IDENTIFIER
from planner.model.project import Activity, Link, Project, Structure

NEW_ACTIVITY = "New activity"


def add_activities(
    sheet: Sheet, texts: Sequence[str], after: Row | None = None, levels: Sequence[int] = ()
) -> tuple[Project, list[str]]:
    """Beside `after` and below it, or at the end. Returns their names too.

    With `levels`, each goes under the nearest new one above it that has a lower level.
    """
    project, size = sheet.project, usual_duration(sheet)
    labels = [" ".join(text.split()) or NEW_ACTIVITY for text in texts]
    names = [sheet.name_maker.make(label, "activity") for label in labels]
    members = _members_by_level(names, levels or [0] * len(names))
    tops = members.pop(None, [])
    new = [
        Activity(name, text=label)
        if name in members
        else Activity(name, size=size, calendar=project.settings.calendar, text=label)
        for name, label in zip(names, labels, strict=True)
    ]
    at = len(project.activities) if after is None else after.position + 1
    project = replace(project, activities=(*project.activities[:at], *new, *project.activities[at:]))
    if spans := [Structure("span", name, tuple(under)) for name, under in members.items() if name]:
        project = appended(project, "structures", *spans)
    parent = after and sheet.rows.parent(after)
    if parent and _span_of(sheet, project, parent) is not None:
        project = _adopt(sheet, project, parent, tops)
    return project, names


def _members_by_level(names: Sequence[str], levels: Sequence[int]) -> dict[str | None, list[str]]:
    members: dict[str | None, list[str]] = {}
    path: list[tuple[int, str]] = []
    for name, level in zip(names, levels, strict=True):
        while path and path[-1][0] >= level:
            path.pop()
        members.setdefault(path[-1][1] if path else None, []).append(name)
        path.append((level, name))
    return members


def _span_of(sheet: Sheet, project: Project, parent: Row) -> int | None:
    spans = (at for at, each in enumerate(project.structures) if each.kind == "span" and not each.for_)
    return next((at for at in spans if sheet.names.outright(project.structures[at].parent) == parent.name), None)


def _adopt(sheet: Sheet, project: Project, parent: Row, references: Iterable[str]) -> Project:
    if (position := _span_of(sheet, project, parent)) is not None:
        members = (*project.structures[position].members, *references)
        return changed(project, "structures", position, members=members)
    if parent.member is not None or sheet.rows.is_summary(parent):
        raise BadValue(f"{sheet.label(parent)} is defined by a formula. Change it under Data and rules.")
    if sheet.rows.options(parent):
        raise BadValue(f"{sheet.label(parent)} has a choice of resources, so it cannot be a summary.")
    project = changed(project, "activities", parent.position, **UNTIMED, interrupts=False, repeat=None, calendar=None)
    return appended(project, "structures", Structure("span", parent.reference, tuple(references)))


def _release(sheet: Sheet, project: Project, parent: Row | None, rows: Sequence[Row]) -> Project:
    if parent is None:
        return project
    position, names = _span_of(sheet, project, parent), {row.name for row in rows}
    members = () if position is None else project.structures[position].members
    kept = tuple(member for member in members if sheet.names.outright(member) not in names)
    if position is None or len(members) - len(kept) < len(names):
        raise BadValue(f"What is under {sheet.label(parent)} is set by a formula. Change it under Data and rules.")
    return changed(project, "structures", position, members=kept)


def _runs(sheet: Sheet, rows: Iterable[Row]) -> list[tuple[Row | None, list[Row], int, int]]:
    """Each unbroken run of chosen siblings: their parent, its children, and where the run lies in them."""
    chosen = {row.name: row for row in sheet.rows.topmost(rows)}
    runs: list[tuple[Row | None, list[Row], int, int]] = []
    for parent in {p and p.name: p for p in map(sheet.rows.parent, chosen.values())}.values():
        siblings = sheet.rows.children(parent)
        marks = "".join("x" if row.name in chosen else " " for row in siblings)
        runs += [(parent, siblings, *run.span()) for run in re.finditer("x+", marks)]
    return runs


def _placed_after(project: Project, moves: list[tuple[list[Row], float]]) -> Project:
    """Siblings stand in the order of their declarations, so moving a row moves its declaration."""
    places = {row.position: place for rows, place in moves for row in rows}
    order = sorted(range(len(project.activities)), key=lambda at: (places.get(at, at), at in places))
    return replace(project, activities=tuple(project.activities[at] for at in order))


def indent(sheet: Sheet, rows: Iterable[Row]) -> Project:
    """Puts each run of rows under the row above it, which becomes a summary."""
    project, moves = sheet.project, []
    for parent, siblings, start, stop in _runs(sheet, rows):
        if start:
            above, run = siblings[start - 1], siblings[start:stop]
            project = _adopt(sheet, _release(sheet, project, parent, run), above, [r.reference for r in run])
            inside = {row.name for row in sheet.rows.with_all_below(run)}
            project = _without_links(sheet, project, inside, {above.name}, "end_before_begin")
            last = max((child.position for child in sheet.rows.children(above)), default=-1)
            moves += [(run, float(last))] if last > run[0].position else []
    return _placed_after(project, moves) if moves else project


def outdent(sheet: Sheet, rows: Iterable[Row]) -> Project:
    """Takes each run of rows out of its summary, and into the one around that."""
    project, moves = sheet.project, []
    for parent, siblings, start, stop in _runs(sheet, rows):
        if parent is not None:
            run = siblings[start:stop]
            project = _release(sheet, project, parent, run)
            if (outer := sheet.rows.parent(parent)) is not None:
                project = _adopt(sheet, project, outer, [row.reference for row in run])
            later = [row.position for row in sheet.rows.children(outer) if row.position > parent.position]
            moves.append((run, min(later, default=len(project.activities)) - 0.5))
    return without_empty_structures(_placed_after(project, moves), sheet) if moves else project


def move(sheet: Sheet, rows: Iterable[Row], down: bool) -> Project:
    """Past the next sibling. A family moves as one."""
    moves = []
    for _, siblings, start, stop in _runs(sheet, rows):
        run = siblings[start:stop]
        own = {row.position for row in run}
        beyond = siblings[stop:] if down else siblings[:start][::-1]
        if (other := next((row for row in beyond if row.position not in own), None)) is not None:
            moves.append((run, other.position + (0.25 if down else -0.25)))
    return _placed_after(sheet.project, moves) if moves else sheet.project


def move_before(sheet: Sheet, rows: Iterable[Row], target: Row | None) -> Project:
    """Under the target's summary. Without a target they go to the end."""
    tops, project = sheet.rows.topmost(rows), sheet.project
    inside = {row.name for row in sheet.rows.with_all_below(tops)}
    if target is not None and target.name in inside:
        return project
    home = target and sheet.rows.parent(target)
    for row in tops:
        if (parent := sheet.rows.parent(row)) != home:
            project = _release(sheet, project, parent, [row])
            project = project if home is None else _adopt(sheet, project, home, [row.reference])
    if home is not None:
        above = {home.name, *(row.name for row in sheet.rows.ancestors(home))}
        project = _without_links(sheet, project, inside, above, "end_before_begin")
    place = len(project.activities) if target is None else target.position - 0.5
    return without_empty_structures(_placed_after(project, [(list(tops), place)]), sheet)


def link_in_turn(sheet: Sheet, rows: Iterable[Row]) -> Project:
    """Each after the one above it."""
    chain, project = sheet.rows.topmost(rows), sheet.project
    new: list[Link] = []
    for source, target in pairwise(chain):
        require_linkable(sheet, source, target)
        into = Project(links=tuple(project.links[at] for at in sheet.links_into.get(target.name, ())))
        new += add_link(into, source.reference, target.reference).links[len(into.links) :]
    project = appended(project, "links", *new)
    if loop := loop_through(sheet.after(project), [row.name for row in chain]):
        raise BadValue(loop[1])
    return project


def unlink(sheet: Sheet, rows: Iterable[Row]) -> Project:
    """Removes the links between the rows; of a single row, all its links."""
    names = {row.name for row in rows}
    return _without_links(sheet, sheet.project, names, names if len(names) > 1 else set(sheet.rows.index))


def _without_links(sheet: Sheet, project: Project, some: set[str], others: set[str], kind: str = "") -> Project:
    outright = sheet.names.outright
    gone = [
        position
        for position, link in enumerate(project.links)
        if not link.for_ and kind in ("", link.kind)
        for source, target in [(outright(link.from_), outright(link.to))]
        if (source in some and target in others) or (source in others and target in some)
    ]
    return replace(project, links=without(project.links, gone)) if gone else project


def duplicate(sheet: Sheet, rows: Iterable[Row]) -> tuple[Project, list[str]]:
    """Copies the rows with all under them, their resources and their predecessors."""
    project, tops = sheet.project, sheet.rows.topmost(rows)
    if not tops:
        return project, []
    originals = [project.activities[at] for at in sorted({r.position for r in sheet.rows.with_all_below(tops)})]
    names = {each.name.casefold(): sheet.name_maker.make(f"{each.name[:30]}_copy") for each in originals}
    top_positions = {row.position for row in tops}
    marked = {project.activities[at].name for at in top_positions}

    def copied(cell: Any) -> Any:
        name = names.get(head_of(cell))
        return cell if name is None else IDENTIFIER.sub(name, cell, count=1)

    copies = [
        replace(each, name=copied(each.name), text=label_of(each) + " (copy)" * (each.name in marked))
        for each in originals
    ]
    links = [
        replace(each, from_=copied(each.from_), to=copied(each.to), name=None)
        for each in project.links
        if head_of(each.to) in names
    ]
    structures = list(project.structures)
    for position, each in enumerate(project.structures):
        if head_of(each.parent) in names:
            members = tuple(map(copied, each.members))
            structures.append(replace(each, parent=copied(each.parent), members=members, name=None))
        elif each.kind == "span" and (inside := [copied(m) for m in each.members if head_of(m) in names]):
            structures[position] = replace(each, members=(*each.members, *inside))
    resources = []
    for resource in project.resources:
        if listed := [copied(entry) for entry in resource.activities if head_of(entry) in names]:
            more: dict[str, list[Any]] = {"activities": listed}
            for key in ("group_definition", "level_change", "begin_change", "end_change"):
                more[key] = [(copied(a), value) for a, value in getattr(resource, key) if head_of(a) in names]
            more["transition"] = [
                (a, b, slots)
                for first, second, slots in resource.transition
                for a in dict.fromkeys([first, copied(first)])
                for b in dict.fromkeys([second, copied(second)])
                if (a, b) != (first, second)
            ]
            resource = replace(resource, **{key: (*getattr(resource, key), *new) for key, new in more.items()})
        resources.append(resource)
    # An appointment is nothing without its place.
    appointments = {each.name.casefold() for each in originals if each.interrupts}
    pins = [
        replace(pin, activity=copied(pin.activity)) for pin in project.pins if head_of(pin.activity) in appointments
    ]
    at = max(top_positions) + 1
    project = replace(
        project,
        activities=(*project.activities[:at], *copies, *project.activities[at:]),
        links=(*project.links, *links),
        pins=(*project.pins, *pins),
        structures=tuple(structures),
        resources=tuple(resources),
    )
    return with_own_ranges(sheet, project), [copied(row.name) for row in tops]
