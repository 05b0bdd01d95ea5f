"""Who or what works on an activity. The file spreads this over four keys of a resource, which are converted here."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, Literal, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from planner.model.expressions import Node
from planner.model.project import Resource, Value

Reference = TypeVar("Reference")
Amount = TypeVar("Amount")
Effect = Literal["units", "at_begin", "at_end"]

FILE_KEYS: dict[Effect, str] = {"units": "level_change", "at_begin": "begin_change", "at_end": "end_change"}
"""The rows of a declared resource that give each amount of an assignment."""


class Assignment(Struct, Generic[Reference, Amount], frozen=True, gc=False):
    """An activity's use of a resource: it holds `units` while under way, and changes the level for good at either end.

    A project names the activity and may give formulas. A problem has its position, and expressions.
    """

    activity: Reference
    resource: int
    units: Amount | int = 1
    at_begin: Amount | int = 0
    at_end: Amount | int = 0

    @property
    def amounts(self) -> tuple[Amount | int, Amount | int, Amount | int]:
        return self.units, self.at_begin, self.at_end

    @property
    def is_pulse(self) -> bool:
        """Whether it leaves the level as it found it."""
        return self.at_begin == 0 and self.at_end == 0

    @property
    def is_decided(self) -> bool:
        """Whether the solver decides one of its amounts."""
        return isinstance(self.units, Node) or isinstance(self.at_begin, Node) or isinstance(self.at_end, Node)


class Declared(Assignment[str, Value | None], frozen=True, gc=False):
    """An assignment as the plan states it. None is an amount that it does not give, and several add up."""

    units: Value | None = None
    at_begin: Value | None = None
    at_end: Value | None = None

    @property
    def given(self) -> dict[Effect, Value]:
        return {effect: amount for effect, amount in zip(FILE_KEYS, self.amounts, strict=True) if amount is not None}


Change = tuple[Declared | None, Declared | None]
"""An assignment and what becomes of it. None stands for one that is added, or taken away."""


def assignments_of(
    resource: Resource, position: int = 0, identity: Callable[[str], str] = str, about: Callable[[str], bool] = bool
) -> list[Declared]:
    """One for each row that is `about` a wanted activity, in the order of the listing, and one for each without a row.

    `identity` tells which references mean the same. On a sequential resource each activity holds one unit.
    """
    rows: dict[str, list[Declared]] = {}
    for effect, key in FILE_KEYS.items():
        for activity, amount in getattr(resource, key):
            if about(activity):
                rows.setdefault(identity(activity), []).append(Declared(activity, position, **{effect: amount}))
    units = 1 if resource.usage == "sequential" else None
    listed = [rows.pop(identity(a), [Declared(a, position, units)]) for a in resource.activities if about(a)]
    return [assignment for some in (*listed, *rows.values()) for assignment in some]


def place_of(resource: Resource, assignment: Declared) -> tuple[str, int]:
    """The key and the position at which the file has one of `assignments_of`."""
    for effect, amount in assignment.given.items():
        if (row := (assignment.activity, amount)) in (rows := getattr(resource, FILE_KEYS[effect])):
            return FILE_KEYS[effect], rows.index(row)
    return "activities", resource.activities.index(assignment.activity)


def reassigned(resource: Resource, changes: Iterable[Change], identity: Callable[[str], str] = str) -> Resource:
    """Rewrites only the rows that change, each in its place. It lists new activities, and takes none off the list."""
    listing, new_entries = set(map(identity, resource.activities)), []
    replaced: dict[tuple[Effect, Any], list[Any]] = {}
    added: dict[Effect, list[Any]] = {effect: [] for effect in FILE_KEYS}
    for old, new in changes:
        rows = {}
        if new and resource.usage == "parallel":
            rows = {effect: (new.activity, amount) for effect, amount in new.given.items()}
        if old:
            for effect, amount in old.given.items():
                replaced.setdefault((effect, (old.activity, amount)), []).append(rows.pop(effect, None))
        for effect, row in rows.items():
            added[effect].append(row)
        if new and not (old and old.activity == new.activity) and identity(new.activity) not in listing:
            listing.add(identity(new.activity))
            new_entries.append(new.activity)
    keys = {}
    for effect, key in FILE_KEYS.items():
        kept = ((replaced.get((effect, row)) or [row]).pop() for row in getattr(resource, key))
        keys[key] = (*filter(None, kept), *added[effect])
    return replace(resource, activities=(*resource.activities, *new_entries), **keys)


def with_assignments(resource: Resource, assignments: Iterable[Declared]) -> Resource:
    """The declaration with these too."""
    return reassigned(resource, ((None, assignment) for assignment in assignments))
