"""Expands the rows of a resource, for one member of its family at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from planner.model import project
from planner.model.expansion.families import Family
from planner.model.expansion.reader import Convert, Row, as_activity
from planner.model.expansion.sets import set_named
from planner.model.formulas import values
from planner.model.formulas.context import Bound
from planner.model.formulas.sets import ElementSet
from planner.model.formulas.values import Value
from planner.model.problem import Activity, Availability
from planner.model.time.timeline import Timeline


@dataclass(frozen=True)
class Member:
    """One resource of a family. `index` is its position in the problem."""

    index: int
    names: tuple[str, str, str]
    bound: Bound
    activities: dict[int, None]
    availability: Availability


class Rows:
    def __init__(self, family: Family, declared: project.Resource) -> None:
        self.reader, self.compiler, self.where = family.reader, family.compiler, family.where
        self.declared = declared
        self.activities: Sequence[Activity] = ()
        """All of the plan's, once they have been expanded."""
        self.groups: ElementSet | None = None
        self._compiled: dict[str, Row] = {}
        if declared.group_set is not None:
            with self.reader.at(f"{self.where}/group_set"):
                self.groups = set_named(self.reader, declared.group_set)

    def each(
        self, key: str, rows: Sequence[Sequence[project.Value]], converts: Sequence[Convert[Any]], bound: Bound
    ) -> Iterator[tuple[str, Sequence[Any], bool]]:
        """The place and values of each expanded row, and whether it names its activities outright."""
        reader = self.reader
        # A matrix has a quarter of a million rows but few distinct cells, so each is evaluated once.
        seen: list[dict[project.Value, Any]] = [{} for _ in converts]
        plain_activities: Any = reader.plain_activities
        shared: list[Any] = [plain_activities if convert is as_activity else {} for convert in converts]
        with reader.at(f"{self.where}/{key}"):
            reader.count_items(len(rows))
        for number, cells in enumerate(rows):
            reader.step()
            where = f"{self.where}/{key}" if key.endswith("_activity") else f"{self.where}/{key}/{number}"
            found = [seen[at].get(cell, shared[at].get(cell)) for at, cell in enumerate(cells)]
            if None not in found:
                yield where, found, True
                continue
            row = self._compiled.get(where) or Row(reader, self.compiler, where, cells, converts)
            if bound:
                self._compiled[where] = row
            for found in row.each(bound):
                if row.outright:
                    for column, cell, value in zip(seen, cells, found, strict=False):
                        column[cell] = value
                yield where, found, row.outright

    def listed(self, key: str, converts: Sequence[Convert[Any]], member: Member) -> Iterator[tuple[str, Sequence[Any]]]:
        """The rows whose activities the resource lists."""
        rows = getattr(self.declared, key) or ()
        named = converts.count(as_activity)
        for where, cells, outright in self.each(
            key, [(rows,)] if isinstance(rows, str) else rows, converts, member.bound
        ):
            if cells[0] in member.activities and cells[named - 1] in member.activities:
                if member.bound or not outright:
                    self.reader.row_log.applied.add(where)
                yield where, cells
            elif member.bound or not outright:
                self.reader.row_log.unlisted[where] = None
            else:
                stranger = next(activity for activity in cells[:named] if activity not in member.activities)
                name = self.activities[stranger].name
                self.reader.warn(where, f"It has no effect, as the resource does not list '{name}'.")

    def as_group(self, value: Value, _: Timeline) -> int:
        """A group as formulas count it."""
        assert self.groups is not None
        return self.groups.code(self.groups.member(values.as_element(value)))
