"""A resource's changeover times, costs and forbidden pairs as matrices, by activity or by group."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from planner.model import problem as expansions
from planner.model.edits.reading.expanded import head_of
from planner.model.edits.reading.records import appended, changed, label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited
from planner.model.edits.resources.usages import group_label, group_written
from planner.model.numbers import Number, exact, plain
from planner.model.places import declared_name
from planner.model.problem import Problem, Sequential
from planner.model.project import CHANGEOVER_KEYS, Project, Resource, Set, Value
from planner.model.schedules.comparison import counted


class Heading(NamedTuple):
    """`name` is an activity's result name, or a group. `shared` is what other machines know it by."""

    name: str
    written: Value
    label: str
    shared: str


COSTS, FORBIDDEN = "group_transition_cost", "forbidden"


def has_changeovers(resource: Resource) -> bool:
    """Whether it can have some, or has some by mistake."""
    return resource.usage == "sequential" or any(getattr(resource, key) for key in ("sharing", *CHANGEOVER_KEYS))


def counts_elapsed_time(project: Project, resource: Resource) -> bool:
    """Otherwise its changeovers count the open slots of a calendar, or those of a setter."""
    needed = {head_of(name) for name, _ in resource.transition_needs}
    setters = (each for each in project.resources if needed and each.name.casefold() in needed)
    return not (resource.transition_calendar or any(each.calendar for each in setters))


def is_appointment(sheet: Sheet, reference: str) -> bool:
    """An appointment takes no place in an order, so it has no changeovers and needs no group."""
    name = sheet.names.declared(reference)
    return name is not None and sheet.project.activities[sheet.names.positions[name]].interrupts


def rows_key(resource: Resource) -> str:
    """The key that has its times."""
    return "transition" if resource.group_set is None else "group_transition"


def expansion_of(problem: Problem | None, resource: Resource) -> expansions.Resource | None:
    """For a family, that of its first member."""
    alike = (each for each in (problem.resources if problem else ()) if declared_name(each.name) == resource.name)
    return next(alike, None)


def group_set_of(project: Project, resource: Resource) -> int | None:
    wanted = (resource.group_set or "").casefold()
    return next((at for at, each in enumerate(project.sets) if each.name.casefold() == wanted), None)


def headings(sheet: Sheet, problem: Problem | None, resource: Resource) -> list[Heading]:
    """The rows and columns of its matrix: its groups, or else its activities."""
    expanded = expansion_of(problem, resource)
    if resource.group_set is not None or resource.sharing:
        position = group_set_of(sheet.project, resource)
        elements = None if position is None else sheet.project.sets[position].elements
        known = elements if elements is not None else expanded.group_names.values() if expanded else ()
        return [Heading(str(each), group_written(each), str(each), str(each)) for each in known]
    names = [sheet.names.outright(entry) for entry in resource.activities if not is_appointment(sheet, entry)]
    if None in names and problem and expanded:
        names = [problem.activities[index].name for index in expanded.activities] + names
    found = []
    for row in filter(None, map(sheet.rows.named, filter(None, dict.fromkeys(names)))):
        owner = sheet.rows.shown_as(row.name) or row
        found.append(Heading(row.name, row.reference, sheet.label(owner), owner.name))
    return found


class Matrix:
    """The rows under one key of a resource, by pair. It is kept between edits, as there may be a quarter of a million.

    Of two times for one pair the longer holds, and two costs add up. A forbidden pair has the value 1.
    """

    def __init__(self, sheet: Sheet, resource: Resource, key: str) -> None:
        self.key, self.rows = key, getattr(resource, key)
        self._name_of = name_of = cache(sheet.names.outright if key == "transition" else group_label)
        self.rules: list[int] = []
        """The positions of the rows that run over indices, and so are no single cell."""
        self.cells: dict[Any, tuple[Value, ...]] = {}
        self.largest: float = 0
        for position, row in enumerate(self.rows):
            pair = name_of(row[0]), name_of(row[1])
            other = self.cells.get(pair)
            if None in pair or (other and any(isinstance(value, str) for value in (*row[2:], *other[2:]))):
                self.rules.append(position)
            elif other and key == COSTS:
                self._put(pair, (*row[:2], plain(exact(row[2]) + exact(other[2]))))  # type: ignore[arg-type]
            elif other is None or row[2:] > other[2:]:
                self._put(pair, row)

    def _put(self, pair: Any, row: tuple[Value, ...]) -> None:
        self.cells[pair] = row
        if not isinstance(amount := row[-1], str) and amount > self.largest:
            self.largest = amount

    def pair_in(self, position: int) -> tuple[str | None, str | None]:
        """The names of the headings that a row is about."""
        earlier, later = self.rows[position][:2]
        return self._name_of(earlier), self._name_of(later)

    def value(self, earlier: Heading, later: Heading) -> Value | None:
        row = self.cells.get((earlier.name, later.name))
        if row is None:
            return None
        return 1 if self.key == FORBIDDEN else row[2]

    def by_rule(self, problem: Problem, expanded: expansions.Resource, earlier: Heading, later: Heading) -> Value:
        """The value that holds once the rules are expanded."""
        codes = {name: code for code, name in expanded.group_names.items()} or problem.activity_named
        pair = codes.get(earlier.name, -1), codes.get(later.name, -1)
        if self.key == FORBIDDEN:
            return int(isinstance(expanded, Sequential) and pair in expanded.forbidden)
        return plain(self.worked_out(expanded).get(pair, 0))

    def worked_out(self, expanded: expansions.Resource) -> Mapping[tuple[int, int], Number]:
        """All its times or costs, those of the rules included."""
        if self.key != COSTS:
            return expanded.transitions
        return expanded.transition_costs if isinstance(expanded, Sequential) else {}

    def change(self, project: Project, position: int, values: Mapping[tuple[Heading, Heading], Value]) -> Project:
        """A value of 0 takes the pair's row out."""
        if not values:
            return project
        for (earlier, later), value in values.items():
            if value:
                row = earlier.written, later.written, value
                self._put((earlier.name, later.name), row[:2] if self.key == FORBIDDEN else row)
            else:
                self.cells.pop((earlier.name, later.name), None)
        self.rows = (*(self.rows[at] for at in self.rules), *self.cells.values())
        self.rules = list(range(len(self.rules)))
        return changed(project, "resources", position, **{self.key: self.rows})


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
    """Takes its groups away. On a machine each pair of activities gets the time between theirs, where that is known."""
    resource = sheet.project.resources[position]
    expanded = None if resource.for_ else expansion_of(problem, resource)
    rows: list[tuple[str, str, Value]] = []
    effects = []
    if resource.group_definition:
        effects.append(f"The activities on {label_of(resource)} will no longer have groups.")
    if problem and isinstance(expanded, Sequential) and expanded.limited:
        pairs = ((a, b) for a in expanded.activities for b in expanded.activities if a != b)
        references = [activity.reference for activity in problem.activities]
        rows = [(references[a], references[b], slots) for a, b in pairs if (slots := expanded.transition(a, b))]
    if rows:
        effects.append("Each pair of activities keeps its time.")
    elif resource.group_transition:
        effects.append("Its changeover times will be deleted.")
    if resource.group_transition_cost or resource.forbidden:
        effects.append("Its changeover costs and forbidden changeovers need groups, and will be deleted.")
    emptied = dict.fromkeys(("group_definition", "group_transition", COSTS, FORBIDDEN), ())
    project = changed(sheet.project, "resources", position, group_set=None, transition=tuple(rows), **emptied)
    return Edited(project, tuple(effects))


def with_groups_declared(project: Project, position: int) -> Project:
    """Adds the groups that were typed for the machine's activities to its set."""
    resource = project.resources[position]
    if (at := group_set_of(project, resource)) is None or project.sets[at].definition is not None:
        return project
    elements = project.sets[at].elements or ()
    typed = dict.fromkeys(group_label(group) for _, group in resource.group_definition)
    new = [label for label in typed if label is not None and label not in map(str, elements)]
    return changed(project, "sets", at, elements=(*elements, *new)) if new else project
