"""Expands resources: first what each lists, which formulas may ask about, and then its rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

from planner.model import assignments, project
from planner.model import expressions as ex
from planner.model.errors import BadValue
from planner.model.expansion.activities import compile_availability
from planner.model.expansion.families import Family
from planner.model.expansion.reader import Convert, Row, as_activity, as_decision, as_known_duration
from planner.model.expansion.sets import set_named
from planner.model.formulas import values
from planner.model.formulas.context import Bound, ResourceFacts
from planner.model.formulas.sets import ElementSet, Key
from planner.model.formulas.values import Value
from planner.model.numbers import plain
from planner.model.problem import (
    Activity,
    Assignment,
    Availability,
    Capacity,
    Order,
    OrderKind,
    Parallel,
    Sequential,
    own_domain,
)
from planner.model.time.timeline import Timeline

USAGE_KEYS = {
    "sequential": (
        "transition",
        "group_set",
        "group_definition",
        "group_transition",
        "transition_only_next",
        *get_args(OrderKind),
    ),
    "parallel": ("level_range", "capacity", "initial_level", *assignments.FILE_KEYS.values()),
}


@dataclass(frozen=True)
class _Member:
    index: int
    names: tuple[str, str, str]
    bound: Bound
    activities: dict[int, None]
    availability: Availability


class ResourceExpansion:
    def __init__(self, family: Family, declared: project.Resource) -> None:
        self._family = family
        self._reader = reader = family.reader
        self._declared = declared
        self._where = family.where
        self._compiled: dict[str, Row] = {}
        self._groups: ElementSet | None = None
        self._activities: Sequence[Activity] = ()
        self._check_keys()
        if declared.group_set is not None:
            with reader.at(f"{self._where}/group_set"):
                self._groups = set_named(reader, declared.group_set)
        availability = compile_availability(family, declared)
        self._members = []
        listing = [(text,) for text in declared.activities]
        for keys, bound in family.each():
            listed = {cells[0]: None for _, cells, _ in self._rows("activities", listing, [as_activity], bound)}
            names = family.names(declared.name, declared.text, keys)
            member = _Member(len(reader.facts), names, bound, listed, availability(bound))
            self._members.append(member)
            domain = partial(own_domain, member.availability, reader.calendars)
            sequential = declared.usage == "sequential"
            reader.facts.append(ResourceFacts(member.names[0], sequential, frozenset(listed), self._groups, domain))

    def _check_keys(self) -> None:
        declared, error = self._declared, self._reader.error
        other = "parallel" if declared.usage == "sequential" else "sequential"
        for key in USAGE_KEYS[other]:
            if getattr(declared, key):
                error(f"{self._where}/{key}", f"Only a {other} resource has this, and its usage is {declared.usage}.")
        if declared.usage == "parallel" and declared.level_range is None:
            error(f"{self._where}/level_range", "It is missing. A parallel resource needs [min, max].")
        if declared.group_set is not None and declared.transition:
            error(f"{self._where}/transition", "With a group_set, use group_transition instead.")
        if declared.group_set is None and (declared.group_definition or declared.group_transition):
            error(f"{self._where}/group_set", "It is missing. Name the set that the groups come from.")

    def resources(self, activities: Sequence[Activity]) -> Iterator[Sequential | Parallel]:
        self._activities = activities
        declared = self._declared
        for member in self._members:
            common = (
                *member.names,
                self._where,
                project.kind_of(declared),
                self._assignments(member),
                member.availability,
                declared.unit,
                declared.no_save,
            )
            yield (
                self._sequential(common, member) if declared.usage == "sequential" else self._parallel(common, member)
            )

    def _rows(
        self, key: str, rows: Sequence[Sequence[project.Value]], converts: Sequence[Convert[Any]], bound: Bound
    ) -> Iterator[tuple[str, Sequence[Any], bool]]:
        """The place and values of each expanded row, and whether it names its activities outright."""
        reader = self._reader
        # A matrix has a quarter of a million rows but few distinct cells, so each is evaluated once.
        seen: list[dict[project.Value, Any]] = [{} for _ in converts]
        plain_activities: Any = reader.plain_activities
        shared: list[Any] = [plain_activities if convert is as_activity else {} for convert in converts]
        with reader.at(f"{self._where}/{key}"):
            reader.count_items(len(rows))
        for number, cells in enumerate(rows):
            reader.step()
            where = f"{self._where}/{key}" if key.endswith("_activity") else f"{self._where}/{key}/{number}"
            found = [seen[at].get(cell, shared[at].get(cell)) for at, cell in enumerate(cells)]
            if None not in found:
                yield where, found, True
                continue
            row = self._compiled.get(where) or Row(reader, self._family.compiler, where, cells, converts)
            if bound:
                self._compiled[where] = row
            for found in row.each(bound):
                if row.outright:
                    for column, cell, value in zip(seen, cells, found, strict=False):
                        column[cell] = value
                yield where, found, row.outright

    def _listed_rows(
        self, key: str, converts: Sequence[Convert[Any]], member: _Member
    ) -> Iterator[tuple[str, Sequence[Any]]]:
        """The rows whose activities the resource lists."""
        rows = getattr(self._declared, key) or ()
        named = converts.count(as_activity)
        for where, cells, outright in self._rows(
            key, [(rows,)] if isinstance(rows, str) else rows, converts, member.bound
        ):
            if cells[0] in member.activities and cells[named - 1] in member.activities:
                if member.bound or not outright:
                    self._reader.row_log.applied.add(where)
                yield where, cells
            elif member.bound or not outright:
                self._reader.row_log.unlisted[where] = None
            else:
                stranger = next(activity for activity in cells[:named] if activity not in member.activities)
                name = self._activities[stranger].name
                self._reader.warn(where, f"It has no effect, as the resource does not list '{name}'.")

    def _assignments(self, member: _Member) -> tuple[Assignment, ...]:
        """Several rows about one activity add up."""
        if self._declared.usage == "sequential":
            return tuple([assignments.Assignment(activity, member.index) for activity in member.activities])
        amounts: dict[int, list[ex.Expression]] = {activity: [0, 0, 0] for activity in member.activities}
        for at, key in enumerate(assignments.FILE_KEYS.values()):
            for _, (activity, amount) in self._listed_rows(key, [as_activity, as_decision], member):
                so_far = amounts[activity][at]
                amounts[activity][at] = amount if so_far == 0 else ex.add(so_far, amount)
        return tuple([assignments.Assignment(activity, member.index, *given) for activity, given in amounts.items()])

    def _as_group(self, value: Value, _: Timeline) -> Key:
        assert self._groups is not None
        return self._groups.member(values.as_element(value))

    def _sequential(self, common: tuple[Any, ...], member: _Member) -> Sequential:
        declared, groups = self._declared, self._groups
        group_of: dict[int, int] = {}
        if groups is None:
            rows = self._listed_rows("transition", [as_activity, as_activity, as_known_duration], member)
            given = ((a, b, slots) for _, (a, b, slots) in rows if a != b)
        else:
            group_of = self._group_of(groups, member)
            converts: list[Convert[Any]] = [self._as_group, self._as_group, as_known_duration]
            by_group = self._rows("group_transition", declared.group_transition, converts, member.bound)
            given = ((groups.code(a), groups.code(b), slots) for _, (a, b, slots), _ in by_group)
        transitions: dict[tuple[int, int], int] = {}
        for earlier, later, slots in given:
            # Each row states a least time, so where two cover one pair the longer holds.
            if slots > transitions.get((earlier, later), 0):
                transitions[earlier, later] = slots
        names = (
            {}
            if groups is None
            else {code: str(groups.written(groups.key_of(code))) for code in set(group_of.values())}
        )
        orders = tuple(self._orders(member))
        return Sequential(
            *common,
            transitions=transitions,
            groups=group_of,
            group_names=names,
            only_next=declared.transition_only_next,
            orders=orders,
        )  # type: ignore[misc]

    def _group_of(self, groups: ElementSet, member: _Member) -> dict[int, int]:
        group_of: dict[int, int] = {}
        reported = len(self._reader.findings)
        for where, (activity, group) in self._listed_rows("group_definition", [as_activity, self._as_group], member):
            if group_of.setdefault(activity, groups.code(group)) != groups.code(group):
                self._reader.error(where, f"'{self._activities[activity].name}' is given a second group.")
        missing = [activity for activity in member.activities if activity not in group_of]
        if missing and not (self._reader.failed and len(self._reader.findings) > reported):
            more = f" Nor have {len(missing) - 1} more." if len(missing) > 1 else ""
            self._reader.error(
                f"{self._where}/group_definition", f"'{self._activities[missing[0]].label}' has no group.{more}"
            )
        return group_of

    def _orders(self, member: _Member) -> Iterator[Order]:
        ends: tuple[OrderKind, ...] = ("first_activity", "last_activity")
        for kind in ends:
            found = list(self._listed_rows(kind, [as_activity], member))
            if len(found) > 1:
                self._reader.error(found[0][0], "It must be one activity, but this gives several.")
            yield from (Order(kind, cells[0], None, where) for where, cells in found[:1])
        pairs: tuple[OrderKind, ...] = ("comes_before", "precedes")
        for kind in pairs:
            for where, cells in self._listed_rows(kind, [as_activity, as_activity, values.as_known_condition], member):
                if all(cells[2:]):
                    yield Order(kind, cells[0], cells[1], where)

    def _parallel(self, common: tuple[Any, ...], member: _Member) -> Parallel:
        declared, reader, compiler, bound = self._declared, self._reader, self._family.compiler, member.bound

        def number(key: str, raw: project.Value) -> Any:
            return reader.field(compiler, f"{self._where}/{key}", raw, values.as_number)(bound)

        low, high = (number("level_range", end) for end in declared.level_range or (0, 0))
        if low is not None and high is not None and high < low:
            error = BadValue(f"Its maximum, {plain(high)}, is below its minimum, {plain(low)}.")
            reader.report(f"{self._where}/level_range", error, bound=bound)
        capacities = []
        for row, (opens, closes, amount) in enumerate(declared.capacity):
            where = f"{self._where}/capacity/{row}"
            first = reader.slot_field(compiler, where, opens)(bound)
            last = reader.slot_field(compiler, where, closes, last=True)(bound)
            if first is not None and last is not None and last < first:
                reader.error(where, f"It ends at {closes}, before it starts at {opens}.")
            capacities.append(Capacity(first, last, number(f"capacity/{row}", amount) or 0, where))
        initial = number("initial_level", declared.initial_level) or 0
        return Parallel(*common, low=low or 0, high=high or 0, initial=initial, capacities=tuple(capacities))  # type: ignore[misc]
