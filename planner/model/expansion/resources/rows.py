"""Expands the rows of a resource, for one member of its family at a time."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from planner.model import project
from planner.model.expansion.families import Family
from planner.model.expansion.reader import Convert, Row, as_activity
from planner.model.expansion.sets import set_named
from planner.model.formulas import values
from planner.model.formulas.context import Bound
from planner.model.formulas.sets import Element, ElementSet
from planner.model.formulas.syntax import IDENTIFIER
from planner.model.formulas.values import Value
from planner.model.problem import Activity, Availability
from planner.model.time.timeline import Timeline

T = TypeVar("T")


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
        self._tables: dict[str, tuple[set[str], dict[Hashable, Any]]] = {}
        self._group_codes: dict[Hashable, int] = {}
        if declared.group_set is not None:
            with self.reader.at(f"{self.where}/group_set"):
                self.groups = set_named(self.reader, declared.group_set)

    def each(
        self, key: str, rows: Sequence[Sequence[project.Value]], converts: Sequence[Convert[Any]], bound: Bound
    ) -> Iterator[tuple[str, Sequence[Any], bool]]:
        """The place and values of each expanded row, and whether it names its activities outright."""
        if not rows:
            return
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

    def table(self, key: str, member: Member, read: Callable[[], T]) -> T:
        """What `read` makes of the rows under a key that speak of groups alone.

        Resources with the same rows get the same object, unless the rows name an index in which they differ.
        """
        reader, rows = self.reader, getattr(self.declared, key)
        if not rows:
            return read()
        if key not in self._tables:
            texts = {cell for row in rows for cell in row if isinstance(cell, str)} if member.bound else ()
            names = {name.casefold() for text in texts for name in IDENTIFIER.findall(text)}
            self._tables[key] = names, reader.tables.setdefault((key, self.groups, rows), {})
        names, tables = self._tables[key]
        indices = tuple(each for each in member.bound.items() if each[0] in names)
        if indices in tables:
            return cast(T, tables[indices])
        found, table = len(reader.findings), read()
        # A mistake, or a row that selects nothing, is to be reported wherever it stands.
        selects = (reader.row_log.selects.get(f"{self.where}/{key}/{number}", True) for number in range(len(rows)))
        if len(reader.findings) == found and not reader.failed and all(selects):
            tables[indices] = table
        return table

    def as_group(self, value: Value, _: Timeline) -> int:
        """A group as formulas count it."""
        assert self.groups is not None
        key = value.key if type(value) is Element else values.as_element(value)
        if (code := self._group_codes.get(key)) is None:
            code = self._group_codes[key] = self.groups.code(self.groups.member(values.as_element(value)))
        return code
