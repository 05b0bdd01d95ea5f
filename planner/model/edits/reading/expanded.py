"""What only expansion can tell of a plan. It goes by name, so it still serves after the next edit."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from planner.model import problem, project
from planner.model.edits.reading.members import constant_of
from planner.model.edits.reading.records import position_of
from planner.model.errors import BadValue
from planner.model.formulas.syntax import IDENTIFIER, Reference, parse
from planner.model.places import declared_name, locate


def head_of(reference: str) -> str:
    """The declaration that `job(j) : heavy(j)` or `job(x)` is about, in folded case."""
    match = IDENTIFIER.match(reference.lstrip())
    return match[0].casefold() if match else ""


@lru_cache(maxsize=100_000)
def _keys_of(reference: str) -> str | None:
    """`(x,2)` for `job('x', 2)`, nothing for a plain name, and None if it is not written out."""
    try:
        tree = parse(reference)
    except BadValue:
        return None
    if not isinstance(tree, Reference) or tree.suffix:
        return None
    keys = [constant_of(argument) for argument in tree.arguments]
    return None if None in keys else f"({','.join(map(str, keys))})" if keys else ""


class Names:
    def __init__(self, activities: Sequence[project.Activity]) -> None:
        self.positions = {activity.name: position for position, activity in enumerate(activities)}

    @cached_property
    def _folded(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.positions}

    def declared(self, reference: str) -> str | None:
        return reference if reference in self.positions else self._folded.get(head_of(reference))

    def outright(self, reference: str) -> str | None:
        """The result name of the one activity that the reference spells out."""
        if reference in self.positions:
            return reference
        if (name := self.declared(reference)) is None or (keys := _keys_of(reference)) is None:
            return None
        return name + keys


@dataclass
class Expanded:
    """The members of families, and the structures, links and uses that come from formulas."""

    members: dict[str, list[problem.Activity]] = field(default_factory=dict)
    structures: list[tuple[project.StructureKind, str, list[str]]] = field(default_factory=list)
    links: dict[str, list[tuple[str, problem.Link]]] = field(default_factory=dict)
    """By the name of the successor, each with that of its predecessor."""
    uses: dict[str, list[str]] = field(default_factory=dict)
    """The labels of the resources that list an activity."""


NOTHING = Expanded()


def expanded_of(plan: project.Project, solved: problem.Problem) -> Expanded:
    """What families and formulas add to the plan's rows, for the editors to show."""
    families = (plan.activities, plan.resources, plan.links, plan.structures)
    selections = any(":" in entry for resource in plan.resources for entry in resource.activities)
    if not (plan.constraints or selections or any(item.for_ for items in families for item in items)):
        return NOTHING
    found, names = Expanded(), Names(plan.activities)
    called = [activity.name for activity in solved.activities]
    for activity in solved.activities:
        if activity.name.endswith(")"):
            found.members.setdefault(declared_name(activity.name), []).append(activity)
    for structure in solved.structures:
        spelt: set[str | None] = set()
        if locate(structure.where)[0] == "structures":
            declared = plan.structures[position_of(structure.where)]
            if not declared.for_ and names.outright(declared.parent):
                spelt = set(map(names.outright, declared.members))
        if members := [called[member] for member in structure.members if called[member] not in spelt]:
            found.structures.append((structure.kind, called[structure.parent], members))
    plain = {
        f"/links/{position}"
        for position, link in enumerate(plan.links)
        if not link.for_ and names.outright(link.from_) and names.outright(link.to)
    }
    for link in solved.links:
        if link.where not in plain:
            found.links.setdefault(called[link.target], []).append((called[link.source], link))
    for resource in solved.resources:
        listing = plan.resources[position_of(resource.where)]
        spelt = set() if listing.for_ else set(map(names.outright, listing.activities))
        for index in resource.activities:
            if called[index] not in spelt:
                found.uses.setdefault(called[index], []).append(resource.label)
    return NOTHING if found == NOTHING else found
