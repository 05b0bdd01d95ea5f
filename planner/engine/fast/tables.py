"""The calendar and resource arrays of the list scheduler."""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import Any, cast

from planner.engine.fast.kernels.arrays import ENTRY, NEVER, NONE
from planner.model.numbers import Number
from planner.model.problem import Parallel, Problem, Sequential
from planner.model.time.slots import Pattern

Columns = dict[str, list[Any]]
_MOST_TABLE_CELLS = 20_000_000
_PLENTY = NEVER // 4


class Unsupported(Exception):
    """The list scheduler cannot place this plan at all."""


class CalendarTable:
    def __init__(self, columns: Columns, origin: int) -> None:
        self._columns, self._origin = columns, origin
        self._numbers: dict[Pattern, int] = {}
        columns["run_from"], columns["bucket_from"] = [0], [0]

    def number(self, pattern: Pattern) -> int:
        if pattern not in self._numbers:
            self._numbers[pattern] = len(self._numbers)
            self._add(pattern)
        return self._numbers[pattern]

    def with_pauses(self, pattern: Pattern) -> int:
        return self.number(pattern) if len(pattern.starts) > 1 else NONE

    def _add(self, pattern: Pattern) -> None:
        columns, origin = self._columns, self._origin
        beyond = max([origin, *pattern.stops[-1:]]) + 1
        stops, first_run = [*pattern.stops, NEVER], len(columns["run_start"])
        columns["run_start"] += [*pattern.starts, beyond]
        columns["run_stop"] += stops
        columns["run_before"] += pattern.before
        shift = ((beyond - origin) // (4 * len(stops))).bit_length()
        columns["bucket_shift"].append(shift)
        columns["bucket_run"] += [
            first_run + bisect_right(stops, time) for time in range(origin, beyond + 1, 1 << shift)
        ]
        columns["run_from"].append(len(columns["run_start"]))
        columns["bucket_from"].append(len(columns["bucket_run"]))


class LaneTable:
    """`holds` has each activity's machines and kinds, and `loads` what it takes from each profile during and after."""

    def __init__(self, columns: Columns, problem: Problem) -> None:
        self._columns, self._problem = columns, problem
        self.holds: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self.loads: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self.exact = True
        for machine in problem.machines.values():
            self._add_machine(machine)
        for index, pool in problem.pools.items():
            self._add_profiles(index, pool)

    def _add_lane(self, entries: list[tuple[int, int]], spare: int) -> int:
        columns = self._columns
        columns["lane_at"].append(len(columns["empty_lanes"]))
        columns["empty_lanes"] += [len(entries), *(x for entry in entries for x in (*entry, 0)), *[0] * (ENTRY * spare)]
        return len(columns["lane_at"]) - 1

    def _add_machine(self, resource: Sequential) -> None:
        columns, machine = self._columns, self._add_lane([], len(resource.ordered))
        mentioned = {kind for pair in resource.transitions for kind in pair}
        kinds: dict[int | None, int] = {}
        for activity in resource.ordered:
            kind = resource.group_of(activity)
            self.holds[activity].append((machine, kinds.setdefault(kind if kind in mentioned else None, len(kinds))))
        count = max(1, len(kinds))
        if len(columns["table"]) + count**2 > _MOST_TABLE_CELLS:
            raise Unsupported
        table = [0] * count**2
        for (earlier, later), slots in resource.transitions.items():
            if earlier in kinds and later in kinds:
                table[kinds[earlier] * count + kinds[later]] = slots
        columns["kinds"].append(count)
        columns["table_at"].append(len(columns["table"]))
        columns["table"] += table
        columns["reach"].append(0 if resource.only_next else max(table))

    def _add_profiles(self, index: int, resource: Parallel) -> None:
        first, checked = self._problem.timeline.first, self._problem.checked_slots(index)
        limits = self._problem.upper_limits[index]
        amounts: dict[int, tuple[Number, Number]] = {}
        for assignment in resource.assignments:
            units, at_begin, at_end = cast(tuple[Number, ...], assignment.amounts)
            if units or at_begin or at_end:
                amounts[assignment.activity] = at_begin + units, at_begin + at_end
        numbers = [
            resource.initial,
            resource.low,
            *(high for _, high in limits),
            *(x for pair in amounts.values() for x in pair),
        ]
        scale = math.lcm(*(number.denominator for number in numbers))
        if sum(abs(float(number)) for number in numbers) * scale > _PLENTY / 2:
            raise Unsupported
        rooms: list[tuple[int, list[tuple[int, Number]]]] = [
            (1, [(slot, high - resource.initial) for slot, high in limits]),
            (-1, [(first, resource.initial - resource.low)]),
        ]
        for sign, room in rooms:
            uses = {
                a: (int(sign * during * scale), int(sign * after * scale)) for a, (during, after) in amounts.items()
            }
            least = min(int(free * scale) for _, free in room)
            if not checked or sum(max(0, *use) for use in uses.values()) <= least:
                continue
            pulses_only = all(during >= 0 == after for during, after in uses.values())
            # Pulses that fit in the open slots fit in the closed slots between them too.
            closed = (
                [] if pulses_only and len(room) == 1 and least >= 0 else checked.gaps(checked.first, checked.last + 1)
            )
            edges = {first, checked.first, *(slot for slot, _ in room), *(edge for gap in closed for edge in gap)}
            edges |= {checked.last + 1} if checked.last < self._problem.timeline.last else set()
            slots = [slot for slot, _ in room]
            entries = [
                (edge, int(room[bisect_right(slots, edge) - 1][1] * scale) if edge in checked else _PLENTY)
                for edge in sorted(edges)
            ]
            entries = entries[:1] + [b for a, b in pairwise(entries) if a[1] != b[1]]
            profile = self._add_lane(entries, 2 * len(uses))
            self._columns["may_overflow"].append(profile)
            self.exact &= least >= 0
            for activity, (during, after) in uses.items():
                self.loads[activity].append((profile, during, after))
