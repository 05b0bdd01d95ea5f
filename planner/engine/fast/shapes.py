"""Recognises plans that are all machines or all crews, and lays them out for the search that suits each.

Work that shares one calendar has no pauses in working time, so such plans count too. These searches only
propose an order and modes; the list scheduler then gives the real times.
"""

from bisect import bisect_right
from itertools import accumulate, pairwise

from planner.engine.fast.flattening import FlatPlan
from planner.engine.fast.kernels.arrays import ENTRY, NONE, SPAN, Crews, Shop
from planner.model.expressions import Total

_MOST_SLOTS = 2_000_000
_WORD_BITS = 62


def _is_plain_makespan(plan: FlatPlan) -> bool:
    flat, problem = plan.lists, plan.problem
    objectives = [(objective.expression, objective.maximize) for objective in problem.objectives]
    finish_only = plan.costs.finish > 0 and len(objectives) == 1 and not any(flat.price) and not any(flat.late_weight)
    if not (plan.exact and (objectives == [(Total("makespan"), False)] or (finish_only and all(flat.sets_finish)))):
        return False
    calendars = {calendar for calendar, takes in zip(flat.calendar, flat.duration, strict=True) if takes}
    delays = {calendar for calendar, delay in zip(flat.link_calendar, flat.link_delay, strict=True) if delay}
    paused = calendars - {NONE}
    last = problem.timeline.last
    return (
        len(calendars | delays) <= 1
        and not (paused and any(flat.table))
        and all(flat.present)
        and flat.link_from[-1] == len(flat.link_source)
        and all(flat.link_from_end)
        and not any(flat.link_to_end)
        and min(flat.link_delay, default=0) >= 0
        and {*flat.link_source_mode, *flat.link_target_mode, *flat.member_mode} <= {NONE}
        and set(flat.demand_calendar) <= paused
        and all(demand == -1 for demand in flat.demand)
        and not problem.pins
        and all(domain.endless or domain.last >= min(last, _last_open(plan)) for domain in problem.domains)
    )


def _last_open(plan: FlatPlan) -> int:
    flat = plan.lists
    return int(flat.run_stop[flat.run_from[1] - 2]) - 1 if len(flat.run_from) > 1 else plan.problem.timeline.last


def is_shop(plan: FlatPlan) -> bool:
    flat = plan.lists
    one_machine = all(b - a <= 1 for a, b in pairwise(flat.hold_from))
    return bool(flat.hold_machine) and not flat.load_profile and one_machine and _is_plain_makespan(plan)


def is_crews(plan: FlatPlan) -> bool:
    flat = plan.lists
    if not flat.load_profile and not flat.hold_machine:
        return False
    capacities = _capacities(plan)
    return (
        len(plan.modes) == len(plan)
        and len(plan) > 3
        and not any(flat.table)
        and not any(flat.load_after)
        and all(flat.empty_lanes[at] <= 1 for at in flat.lane_at)
        and all(
            0 <= amount <= capacities[lane] for lane, amount in zip(flat.load_profile, flat.load_during, strict=True)
        )
        and sum(capacity.bit_length() + 1 for capacity in capacities) <= 8 * _WORD_BITS
        and _is_plain_makespan(plan)
        and serial_slots(plan) <= min(_MOST_SLOTS, 200 * len(plan))
    )


def _capacities(plan: FlatPlan) -> list[int]:
    flat = plan.lists
    return [1 if lane < len(flat.kinds) else flat.empty_lanes[at + ENTRY - 1] for lane, at in enumerate(flat.lane_at)]


def _releases(plan: FlatPlan) -> list[int]:
    flat = plan.lists
    firsts = [min(flat.first_begin[a:b]) for a, b in pairwise(flat.mode_from)]
    if (calendar := max(flat.calendar)) == NONE:
        return [first - flat.origin for first in firsts]
    runs = (
        bisect_right(flat.run_stop, first, flat.run_from[calendar], flat.run_from[calendar + 1]) for first in firsts
    )
    return [flat.run_before[run] + max(0, first - flat.run_start[run]) for run, first in zip(runs, firsts, strict=True)]


def serial_slots(plan: FlatPlan) -> int:
    return int(max(_releases(plan)) + sum(plan.lists.duration) + sum(plan.lists.link_delay) + max(plan.lists.duration))


def _precedences(plan: FlatPlan) -> list[list[int]]:
    """The six arrays from `before_from` to `after_delay`."""
    flat = plan.lists
    before: list[list[tuple[int, int]]] = [[] for _ in range(len(plan))]
    after: list[list[tuple[int, int]]] = [[] for _ in range(len(plan))]
    for node in range(len(plan)):
        links = range(flat.link_from[node], flat.link_from[node + 1])
        before[node] = [(flat.link_source[link], flat.link_delay[link]) for link in links]
        if flat.kind[node] == SPAN:
            before[node] += [(member, 0) for member in flat.member[flat.member_from[node] : flat.member_from[node + 1]]]
        for source, delay in before[node]:
            after[source].append((node, delay))
    return [
        column
        for rows in (before, after)
        for column in (
            [0, *accumulate(map(len, rows))],
            [node for row in rows for node, _ in row],
            [delay for row in rows for _, delay in row],
        )
    ]


def as_shop(plan: FlatPlan) -> Shop:
    """Work that needs no machine gets one to itself."""
    flat = plan.lists
    kinds, table_at = list(flat.kinds), list(flat.table_at)
    machines, kind = [], []
    for first, stop in pairwise(flat.hold_from):
        machines.append(flat.hold_machine[first] if stop > first else len(kinds))
        kind.append(flat.hold_kind[first] if stop > first else 0)
        if stop == first:
            kinds.append(1)
            table_at.append(len(flat.table))
    table = [*flat.table, 0]
    return Shop(
        _releases(plan), flat.mode_from, machines, flat.duration, kind, kinds, table_at, table, *_precedences(plan)
    )


def as_crews(plan: FlatPlan) -> Crews:
    """A machine is a crew of one."""
    flat, capacities = plan.lists, _capacities(plan)
    packed, guards, places = [0], [0], []
    shift = 0
    for capacity in capacities:
        bits = capacity.bit_length()
        if shift + bits + 1 > _WORD_BITS:
            packed, guards, shift = [*packed, 0], [*guards, 0], 0
        places.append((len(packed) - 1, shift))
        guards[-1] |= 1 << (shift + bits)
        packed[-1] |= (capacity | 1 << bits) << shift
        shift += bits + 1
    words = len(packed)
    need, strain = [0] * (words * len(plan)), [0.0] * len(plan)
    for node in range(len(plan)):
        uses = [(flat.hold_machine[row], 1) for row in range(flat.hold_from[node], flat.hold_from[node + 1])]
        uses += [
            (flat.load_profile[r], flat.load_during[r]) for r in range(flat.load_from[node], flat.load_from[node + 1])
        ]
        for lane, amount in uses:
            word, shift = places[lane]
            need[node * words + word] += amount << shift
            strain[node] += flat.duration[node] * amount / max(1, capacities[lane])
    return Crews(words, flat.duration, _releases(plan), need, packed, guards, strain, *_precedences(plan))
