"""Turns a problem into the arrays of the list scheduler."""

import typing
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, TypeVar

from planner.engine.fast.costs import Costs, read_costs
from planner.engine.fast.kernels.arrays import EDGES_OPEN, FIXED, GATE, NEVER, NO_PAUSE, NONE, SPAN, WORK, Flat
from planner.engine.fast.network import Arc, links_with_orders, placing_order
from planner.engine.fast.tables import CalendarTable, Columns, LaneTable, Unsupported
from planner.model.control import Control
from planner.model.expressions import Node
from planner.model.problem import Problem
from planner.model.problem.modes import ABSENT, Entangled, Mode, Modes

T = TypeVar("T", bound=tuple[Any, ...])
_FEW_NODES = 60
_EARLINESS = 1e-3
"""Of two equally good schedules the search prefers the one with more done early, which leaves it more room."""


@dataclass(frozen=True, eq=False)
class FlatPlan:
    """`exact` says that the arrays state every rule and objective, so that a schedule without a breach is valid."""

    problem: Problem
    lists: Flat
    costs: Costs
    activity: list[int]
    """The top activity of each node. A gate has that of its span."""
    modes: list[Mode]
    exact: bool
    stretchy: bool
    """Some work has no set duration. It is placed as an event, though it might begin sooner and last longer."""

    @cached_property
    def may_start_late(self) -> bool:
        """Whether a placement can leave something later than it has to be.

        Work is placed against a stock, or a neighbour, as it stands before later work is added. Only on small plans
        is that worth a search to mend.
        """
        stocks = any(self.lists.load_after) or min(self.lists.load_during, default=0) < 0
        return self.stretchy or ((stocks or not self.exact) and len(self) <= _FEW_NODES)

    @cached_property
    def arrays(self) -> Flat:
        return as_arrays(self.lists)

    def __len__(self) -> int:
        return len(self.activity)


def as_arrays(record: T) -> T:
    import numpy as np

    hints = typing.get_type_hints(type(record), include_extras=True)
    types = (getattr(hint, "__metadata__", [None])[0] for hint in hints.values())
    return type(record)(
        *(value if kind is None else np.array(value, kind) for value, kind in zip(record, types, strict=True))
    )


def flatten(problem: Problem, control: Control) -> FlatPlan | None:
    """None if the list scheduler cannot place the plan."""
    try:
        return _Flattening(problem, control).plan()
    except (Unsupported, Entangled):
        return None


class _Flattening:
    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem, self.control = problem, control
        self.columns: Columns = defaultdict(list)
        _require_known_amounts(problem)
        modes = Modes(problem).by_task()
        self.spans = _spans(problem, modes)
        control.checkpoint()
        self.calendars = CalendarTable(self.columns, problem.timeline.first)
        self.lanes = LaneTable(self.columns, problem)
        self.costs = read_costs(problem)
        self.pinned = {pin.activity: pin.begin for pin in problem.pins if pin.begin is not None}
        precedes = any(o.kind == "precedes" for r in problem.machines.values() for o in r.orders)
        free_variables = any(variable.definition is None for variable in problem.variables)
        self.exact = not _has_optional_companions(problem) and self.lanes.exact and self.costs.exact
        self.exact &= not (precedes or free_variables or problem.constraints)
        self.stretchy = False
        self.tops = list(modes)
        self.ways = [self._possible(modes[top]) for top in self.tops]
        self.kinds = [self._kind(top, ways) for top, ways in zip(self.tops, self.ways, strict=True)]
        self.gates = {span: len(self.tops) + at for at, span in enumerate(self.spans)}
        self.tops += self.gates
        self.ways += [[ABSENT]] * len(self.gates)
        self.kinds += [GATE] * len(self.gates)

    def _possible(self, ways: list[Mode]) -> list[Mode]:
        domains = self.problem.domains
        if not (kept := [way for way in ways if all(domains[activity] for activity in way)]):
            raise Unsupported
        return kept

    def _kind(self, top: int, ways: list[Mode]) -> int:
        if top in self.spans:
            activity = self.problem.activities[top]
            loose = not activity.has_duration and top not in self.pinned
            self.exact &= loose and top not in self.lanes.holds and top not in self.lanes.loads
            return SPAN
        if not ways[-1]:
            return WORK
        activity, domain = self.problem.activities[top], self.problem.domains[top]
        takes = activity.size if activity.length is None else activity.length
        no_room = isinstance(takes, int) and (
            len(domain) if activity.length is None else domain.last - domain.first + 1
        ) <= max(takes, 1)
        return FIXED if no_room or (self.pinned and any(each in self.pinned for each in ways[0])) else WORK

    def plan(self) -> FlatPlan:
        arcs, members = self._arcs()
        count, columns = len(self.tops), self.columns
        order = placing_order(count, arcs, members, {node for node, kind in enumerate(self.kinds) if kind == FIXED})
        place = [0] * count
        for position, node in enumerate(order):
            place[node] = position
        columns["kind"] = [self.kinds[node] for node in order]
        columns["mode_from"] = [0, *accumulate(len(self.ways[node]) for node in order)]
        self._add_arcs(arcs, members, place)
        for key in ("demand_from", "hold_from", "load_from"):
            columns[key].append(0)
        for position, node in enumerate(order):
            if not position % 128:
                self.control.checkpoint()
            cheapest = min([self._price(way) for way in self.ways[node]]) if self.costs.present else 0.0
            for way in self.ways[node]:
                self._add_mode(way, self.kinds[node], cheapest)
        for span, gate in self.gates.items():
            columns["first_begin"][columns["mode_from"][place[gate]]] = self.problem.domains[span].first
        costs = self.costs
        dearest = max([costs.slot_worth, costs.transitions, *columns["price"]])
        scalars = {
            "origin": self.problem.timeline.first,
            "finish_weight": costs.finish,
            "transition_weight": costs.transitions,
            "breach_weight": dearest * max(1000.0, 100.0 * count),
            "slot_worth": costs.slot_worth,
        }
        flat = Flat(**{name: scalars[name] if name in scalars else columns[name] for name in Flat._fields})  # type: ignore[arg-type]
        modes = [way for node in order for way in self.ways[node]]
        tops = [self.tops[node] for node in order]
        return FlatPlan(self.problem, flat, costs, tops, modes, self.exact, self.stretchy)

    def _arcs(self) -> tuple[list[Arc], list[Arc]]:
        """The links, and the members of each span. Modes count from 0 within their node."""
        found: dict[int, list[tuple[int, int]]] = {}
        for node, (top, ways) in enumerate(zip(self.tops, self.ways, strict=True)):
            if self.kinds[node] != GATE:
                found[top] = [(node, NONE)]
                for number, way in enumerate(ways):
                    for activity in way[1:]:
                        found.setdefault(activity, []).append((node, number))

        def entries(activity: int, at_end: bool) -> list[tuple[int, int]]:
            gated = activity in self.gates and not at_end
            return [(self.gates[activity], NONE)] if gated else found.get(activity, [])

        arcs, members = [], []
        for step, link in enumerate(links_with_orders(self.problem)):
            if not step % 512:
                self.control.checkpoint()
            assert isinstance(link.delay, int)
            calendar = (
                NONE if link.calendar is None else self.calendars.number(self.problem.calendars[link.calendar].pattern)
            )
            from_end, to_end = link.from_end, link.to_end
            for source, source_mode in found.get(link.source, ()):
                for target, target_mode in entries(link.target, to_end):
                    counted = calendar if link.delay else NONE
                    arcs.append(Arc(source, target, source_mode, target_mode, from_end, to_end, link.delay, counted))
            if link.exact:
                for source, source_mode in found.get(link.target, ()):
                    for target, target_mode in entries(link.source, from_end):
                        arcs.append(
                            Arc(source, target, source_mode, target_mode, to_end, from_end, -link.delay, calendar)
                        )
        for span, listed in self.spans.items():
            for member in listed:
                members += [Arc(node, found[span][0][0], mode) for node, mode in found.get(member, ())]
                arcs += [Arc(self.gates[span], node, NONE, mode) for node, mode in entries(member, False)]
        return arcs, members

    def _add_arcs(self, arcs: list[Arc], members: list[Arc], place: list[int]) -> None:
        columns, count = self.columns, len(place)
        kinds, first_mode = columns["kind"], columns["mode_from"]

        def renumbered(arc: Arc) -> Arc:
            a, b = place[arc.source], place[arc.target]
            source_mode = NONE if arc.source_mode == NONE else first_mode[a] + arc.source_mode
            target_mode = NONE if arc.target_mode == NONE else first_mode[b] + arc.target_mode
            return Arc(a, b, source_mode, target_mode, arc.from_end, arc.to_end, arc.delay, arc.calendar)

        by_target: list[list[Arc]] = [[] for _ in range(count + 1)]
        successors: list[list[int]] = [[] for _ in range(count)]
        for step, arc in enumerate(map(renumbered, arcs)):
            if not step % 512:
                self.control.checkpoint()
            ahead = arc.source < arc.target and kinds[arc.target] in (WORK, GATE)
            by_target[arc.target if ahead else count].append(arc)
            successors[arc.source] += [arc.target] if ahead else []
            self.exact &= ahead or kinds[arc.target] == FIXED
        inside: list[list[Arc]] = [[] for _ in range(count)]
        for arc in map(renumbered, members):
            inside[arc.target].append(arc)
            successors[arc.source].append(arc.target)
        columns["link_from"] = [0, *accumulate(map(len, by_target[:count]))]
        for name, values in zip(
            Arc._fields, zip(*(arc for row in by_target for arc in row), strict=True), strict=False
        ):
            columns[f"link_{name}"] = list(values)
        columns["successor_from"] = [0, *accumulate(map(len, successors))]
        columns["successor"] = [node for row in successors for node in row]
        columns["member_from"] = [0, *accumulate(map(len, inside))]
        columns["member"] = [arc.source for row in inside for arc in row]
        columns["member_mode"] = [arc.source_mode for row in inside for arc in row]
        columns["job"] = _jobs(by_target[:count], kinds)

    def _price(self, way: Mode) -> float:
        return sum(self.costs.present.get(activity, 0.0) for activity in way)

    def _add_mode(self, way: Mode, kind: int, cheapest: float) -> None:
        columns, problem, costs = self.columns, self.problem, self.costs
        first, last_begin, last_end = problem.timeline.first, problem.timeline.last, problem.timeline.last
        due, late, begin_weight, end_weight = NEVER, 0.0, 0.0, 0.0
        for index in way:
            activity, domain = problem.activities[index], problem.domains[index]
            first, last_begin = max(first, domain.first), min(last_begin, domain.last)
            last_end = min(last_end, domain.last + 1)
            if index in self.pinned:
                first, last_begin = max(first, self.pinned[index]), min(last_begin, self.pinned[index])
            if activity.due is not None:
                due, late = min(due, activity.due), late + costs.tardiness * float(activity.weight)
            begin_weight, end_weight = (
                begin_weight + costs.begin.get(index, 0.0),
                end_weight + costs.end.get(index, 0.0),
            )
        duration, calendar = self._add_timing(way) if kind != SPAN else (0, NONE)
        self._add_resources(way if kind != SPAN else ABSENT)
        columns["present"].append(int(bool(way) or kind == GATE))
        columns["duration"].append(duration)
        columns["calendar"].append(calendar)
        columns["first_begin"].append(first)
        columns["last_begin"].append(last_begin if way else NEVER)
        columns["last_end"].append(last_end if way else NEVER)
        columns["due"].append(due)
        columns["price"].append(self._price(way) - cheapest if costs.present else 0.0)
        columns["begin_weight"].append(begin_weight)
        columns["end_weight"].append(end_weight + (kind == WORK) * costs.finest * _EARLINESS / len(self.tops))
        columns["late_weight"].append(late)
        columns["sets_finish"].append(
            int(bool(way) and (costs.finishers is None or not costs.finishers.isdisjoint(way)))
        )
        columns["demand_from"].append(len(columns["demand"]))

    def _add_timing(self, way: Mode) -> tuple[int, int]:
        """The duration and the calendar that it counts in. What the other calendars ask goes in as demands."""
        problem = self.problem
        durations: set[tuple[int, int]] = set()
        demands: set[tuple[int, int]] = set()
        for index in way:
            activity = problem.activities[index]
            calendar = self.calendars.with_pauses(problem.domains[index].pattern)
            if isinstance(activity.length, int):
                durations.add((NONE, activity.length))
            if isinstance(activity.size, int):
                durations.add((calendar if activity.size and not activity.contiguous else NONE, activity.size))
            if calendar != NONE:
                demands.add((calendar, NO_PAUSE if activity.contiguous else EDGES_OPEN))
        self.stretchy |= bool(way) and not durations
        self.exact &= not self.stretchy
        (calendar, duration), *others = sorted(durations) or [(NONE, 0)]
        self.exact &= not others
        demands = (demands | {other for other in others if other[0] != NONE}) - {(calendar, EDGES_OPEN)}
        for each, demand in sorted(demands):
            self.columns["demand_calendar"].append(each)
            self.columns["demand"].append(demand)
        return duration, calendar

    def _add_resources(self, way: Mode) -> None:
        columns = self.columns
        loads: dict[int, tuple[int, int]] = {}
        machines = set()
        for index in way:
            for machine, kind in self.lanes.holds.get(index, ()):
                self.exact &= machine not in machines
                machines.add(machine)
                columns["hold_machine"].append(machine)
                columns["hold_kind"].append(kind)
            for profile, during, after in self.lanes.loads.get(index, ()):
                so_far = loads.get(profile, (0, 0))
                loads[profile] = so_far[0] + during, so_far[1] + after
        for profile, (during, after) in loads.items():
            columns["load_profile"].append(profile)
            columns["load_during"].append(during)
            columns["load_after"].append(after)
        columns["hold_from"].append(len(columns["hold_machine"]))
        columns["load_from"].append(len(columns["load_profile"]))


def _require_known_amounts(problem: Problem) -> None:
    decided = (
        any(isinstance(a.size, Node) or isinstance(a.length, Node) for a in problem.activities)
        or any(isinstance(link.delay, Node) for link in problem.links)
        or any(assignment.is_decided for pool in problem.pools.values() for assignment in pool.assignments)
    )
    decided |= any(a.done or a.pieces > 1 or a.size_range or a.length_range for a in problem.activities)
    decided |= any(m.transition_calendar or m.needs or m.forbidden for m in problem.machines.values())
    decided |= any(pool.sharing for pool in problem.pools.values())
    if decided or not problem.activities:
        raise Unsupported


def _spans(problem: Problem, modes: dict[int, list[Mode]]) -> dict[int, tuple[int, ...]]:
    """The members of each span, which must be a task that is done in one way."""
    tied = {structure.parent for structure in problem.structures if structure.kind != "span"}
    spans: dict[int, tuple[int, ...]] = {}
    for structure in problem.structures:
        if structure.kind == "span":
            if structure.parent in spans or structure.parent in tied or structure.parent not in modes:
                raise Unsupported
            spans[structure.parent] = structure.members
    return spans


def _has_optional_companions(problem: Problem) -> bool:
    """No mode has them."""
    companions = (member for each in problem.structures if each.kind == "synchronize" for member in each.members)
    return not all(problem.surely_present[member] for member in companions)


def _jobs(by_target: list[list[Arc]], kinds: list[int]) -> list[int]:
    """Numbers the groups of work that links join."""
    leader = list(range(len(kinds)))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for arcs in by_target:
        for arc in arcs:
            if kinds[arc.source] == WORK == kinds[arc.target]:
                leader[find(arc.target)] = find(arc.source)
    return [find(node) for node in range(len(kinds))]
