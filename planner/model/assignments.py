"""Who or what works on an activity. The file spreads this over four keys of a resource, which are converted here."""

from collections.abc import Iterable
from typing import Generic, Literal, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from planner.model.expressions import Node
from planner.model.project import Resource, Value

Reference = TypeVar("Reference")
Amount = TypeVar("Amount")
Effect = Literal["units", "at_begin", "at_end"]
ChangeKind = Literal["level_change", "begin_change", "end_change"]

FILE_KEYS: dict[Effect, ChangeKind] = {"units": "level_change", "at_begin": "begin_change", "at_end": "end_change"}
"""The rows of a declared resource that give each amount of an assignment."""


class Assignment(Struct, Generic[Reference, Amount], frozen=True, gc=False):
    """An activity's use of a resource: it holds `units` while under way, and changes the level for good at either end.

    A project names the two and may give formulas. A problem has their positions, and expressions.
    """

    activity: Reference
    resource: Reference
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


def with_assignments(resource: Resource, assignments: Iterable[Assignment[str, Value]]) -> Resource:
    """The declaration with these as its only assignments."""
    given = list(assignments)
    listed = tuple(dict.fromkeys(assignment.activity for assignment in given))
    if resource.usage == "sequential":
        return replace(resource, activities=listed, **dict.fromkeys(FILE_KEYS.values(), ()))
    rows = {
        key: tuple((each.activity, getattr(each, effect)) for each in given if getattr(each, effect) != 0)
        for effect, key in FILE_KEYS.items()
    }
    return replace(resource, activities=listed, **rows)
