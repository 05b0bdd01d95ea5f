"""A machine's changeover times as a matrix, by activity or by group."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from msgspec.structs import replace

from planner.model.edits.reading.records import appended, changed, label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited
from planner.model.edits.resources.usages import group_label, group_written
from planner.model.problem import Problem, Sequential
from planner.model.project import Project, Resource, Set, Value
from planner.model.schedules.comparison import counted


class Heading(NamedTuple):
    """`name` is an activity's result name, or a group. `shared` is what other machines know it by."""

    name: str
    written: Value
    label: str
    shared: str


def rows_key(resource: Resource) -> str:
    return "transition" if resource.group_set is None else "group_transition"


def expansion_of(problem: Problem | None, resource: Resource) -> Sequential | None:
    """For a family, that of its first member."""
    alike = (each for each in (problem.resources if problem else ()) if each.name.partition("(")[0] == resource.name)
    return next((each for each in alike if isinstance(each, Sequential)), None)


def group_set_of(project: Project, resource: Resource) -> int | None:
    wanted = (resource.group_set or "").casefold()
    return next((at for at, each in enumerate(project.sets) if each.name.casefold() == wanted), None)


def headings(sheet: Sheet, problem: Problem | None, resource: Resource) -> list[Heading]:
    expanded = expansion_of(problem, resource)
    if resource.group_set is not None:
        position = group_set_of(sheet.project, resource)
        elements = None if position is None else sheet.project.sets[position].elements
        known = elements if elements is not None else expanded.group_names.values() if expanded else ()
        return [Heading(str(each), group_written(each), str(each), str(each)) for each in known]
    names = [sheet.names.outright(entry) for entry in resource.activities]
    if None in names and problem and expanded:
        names = [problem.activities[index].name for index in expanded.activities] + names
    found = []
    for row in filter(None, map(sheet.rows.named, filter(None, dict.fromkeys(names)))):
        owner = sheet.rows.shown_as(row.name) or row
        found.append(Heading(row.name, row.reference, sheet.label(owner), owner.name))
    return found


class Matrix:
    """The rows of one resource by pair. It is kept between edits, as there may be a quarter of a million."""

    def __init__(self, sheet: Sheet, resource: Resource) -> None:
        self.rows = getattr(resource, rows_key(resource))
        name_of = cache(sheet.names.outright if resource.group_set is None else group_label)
        self.rules: list[int] = []
        """The positions of the rows that run over indices, and so are no single cell."""
        self.cells: dict[Any, tuple[Value, Value, Value]] = {}
        self.largest = 0
        for position, row in enumerate(self.rows):
            pair, slots = (name_of(row[0]), name_of(row[1])), row[2]
            other = self.cells.get(pair)
            if None in pair or (other and not (isinstance(slots, int) and isinstance(other[2], int))):
                self.rules.append(position)
            elif other is None or slots > other[2]:
                self.cells[pair] = row
                if isinstance(slots, int) and slots > self.largest:
                    self.largest = slots

    def value(self, earlier: Heading, later: Heading) -> Value | None:
        row = self.cells.get((earlier.name, later.name))
        return row and row[2]

    def change(self, project: Project, position: int, values: Mapping[tuple[Heading, Heading], Value]) -> Project:
        for (earlier, later), slots in values.items():
            if slots:
                self.cells[earlier.name, later.name] = earlier.written, later.written, slots
                if isinstance(slots, int) and slots > self.largest:
                    self.largest = slots
            else:
                self.cells.pop((earlier.name, later.name), None)
        self.rows = (*(self.rows[at] for at in self.rules), *self.cells.values())
        self.rules = list(range(len(self.rules)))
        return changed(project, "resources", position, **{rows_key(project.resources[position]): self.rows})


def worked_out(problem: Problem, expanded: Sequential, earlier: str, later: str) -> int:
    """The time that holds once the rules are expanded."""
    codes = {name: code for code, name in expanded.group_names.items()} or problem.activity_named
    return expanded.transitions.get((codes.get(earlier, -1), codes.get(later, -1)), 0)


def by_group(sheet: Sheet, position: int) -> Edited:
    """It shares the groups of another machine, if one has some."""
    project, resource = sheet.project, sheet.project.resources[position]
    groups = next((each.group_set for each in project.resources if each.group_set), None)
    if groups is None:
        groups = sheet.name_maker.make("groups")
        project = appended(project, "sets", Set(groups, elements=(), text="Groups"))

    def owner(reference: str) -> str:
        row = sheet.rows.shown_as(sheet.names.outright(reference) or "")
        return reference if row is None else row.name

    sharing = (each for each in project.resources if each.group_set == groups)
    known = {owner(reference): group for each in sharing for reference, group in each.group_definition}
    given = tuple((entry, known[owner(entry)]) for entry in resource.activities if owner(entry) in known)
    lost = f"The {counted(len(resource.transition), 'time')} between its activities will be deleted."
    project = changed(project, "resources", position, group_set=groups, group_definition=given, transition=())
    return Edited(project, (lost,) if resource.transition else ())


def by_activity(sheet: Sheet, problem: Problem | None, position: int) -> Edited:
    """Each pair of activities gets the time between their groups, where that is known."""
    resource = sheet.project.resources[position]
    expanded = None if resource.for_ else expansion_of(problem, resource)
    rows: list[tuple[str, str, Value]] = []
    if problem and expanded:
        pairs = ((a, b) for a in expanded.activities for b in expanded.activities if a != b)
        references = [activity.reference for activity in problem.activities]
        rows = [(references[a], references[b], slots) for a, b in pairs if (slots := expanded.transition(a, b))]
    plain = replace(resource, group_set=None, group_definition=(), group_transition=(), transition=tuple(rows))
    resources = tuple(plain if each is resource else each for each in sheet.project.resources)
    times = "Each pair of activities keeps its time." if expanded else "Its changeover times will be deleted."
    effects = (f"The activities on {label_of(resource)} will no longer have groups. {times}",)
    return Edited(replace(sheet.project, resources=resources), effects if resource.group_definition else ())


def with_groups_declared(project: Project, position: int) -> Project:
    """Adds the groups that were typed for the machine's activities to its set."""
    resource = project.resources[position]
    if (at := group_set_of(project, resource)) is None or project.sets[at].definition is not None:
        return project
    elements = project.sets[at].elements or ()
    typed = dict.fromkeys(group_label(group) for _, group in resource.group_definition)
    new = [label for label in typed if label is not None and label not in map(str, elements)]
    return changed(project, "sets", at, elements=(*elements, *new)) if new else project
