"""Recognises a plan that is a plain network with an early finish as its first aim, and lays it out as one.

Work that shares one calendar has no pauses in working time, so such plans count too.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from planner.engine.search.arrays import EDGES_OPEN, FIXED, NEVER, NONE, ROOM, SPAN, WORK, Link, ModeRow, Plan
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.timetables.calendars import open_before
from planner.model.graphs import ordered_despite_loops

Arcs = list[list[tuple[int, int]]]
"""By node: other nodes, each with the delay from the End of the earlier to the Begin of the later."""


@dataclass(frozen=True)
class Network:
    """By node, in working time from 0. A node that `blocks` lasts until its only successor begins."""

    release: list[int]
    due: list[int]
    before: Arcs
    after: Arcs
    blocks: list[int]
    calendar: int

    def in_order_of(self, keys: list[Any]) -> list[int]:
        """By rising key, as far as the arcs allow."""
        nodes = sorted(range(len(keys)), key=keys.__getitem__)
        return ordered_despite_loops({node: [other for other, _ in self.before[node]] for node in nodes})

    def columns(self) -> list[list[int]]:
        """`before` and then `after`, each as where a node's arcs start, their nodes and their delays."""
        return [
            column
            for arcs in (self.before, self.after)
            for column in (
                [0, *accumulate(map(len, arcs))],
                [node for own in arcs for node, _ in own],
                [delay for own in arcs for _, delay in own],
            )
        ]


def in_working_time(plan: CompiledPlan) -> Network | None:
    """None if the plan has more to it than links from End to Begin, windows, and what its modes hold."""
    rows = plan.rows
    calendars = {mode.calendar for mode in rows.modes if mode.duration}
    calendars |= {link.calendar for link in rows.links if link.delay}
    if len(calendars) > 1 or not _aims_at_the_finish(plan) or not _has_plain_rules(plan, calendars):
        return None
    calendar = min(calendars, default=NONE)
    before: Arcs = [[] for _ in rows.nodes]
    after: Arcs = [[] for _ in rows.nodes]
    held = []
    for node, row in enumerate(rows.nodes):
        for link in rows.links[row.links : row.links_stop]:
            if _is_blocking(rows, link):
                held.append(link)
            elif link.from_end and not link.to_end and link.delay >= 0:
                before[node].append((link.source, link.delay))
            else:
                return None
        before[node] += [(member.node, 0) for member in rows.members[row.members : row.members_stop]]
        for source, delay in before[node]:
            after[source].append((node, delay))
    blocks = [0] * len(plan)
    for link in held:
        if after[link.target] != [(link.source, 0)]:
            return None
        blocks[link.target] = 1
    network = Network(*_windows(plan, calendar), before, after, blocks, calendar)
    place = {node: at for at, node in enumerate(network.in_order_of([0] * len(plan)))}
    has_no_loop = all(place[source] < place[node] for node, arcs in enumerate(before) for source, _ in arcs)
    return network if has_no_loop else None


def _aims_at_the_finish(plan: CompiledPlan) -> bool:
    modes = plan.rows.modes
    return plan.objective.is_finish_first and all(mode.sets_finish or not mode.duration for mode in modes)


def _has_plain_rules(plan: CompiledPlan, calendars: set[int]) -> bool:
    rows = plan.rows
    spans = [rows.modes[node.modes] for node in rows.nodes if node.kind == SPAN]
    return not (
        plan.unstated
        or any(goal.is_rule for goal in rows.goals)
        or any(not mode.present or mode.pieces > 1 for mode in rows.modes)
        or any(mode.holds < mode.holds_stop or mode.loads < mode.loads_stop for mode in spans)
        or any(demand.calendar not in calendars or demand.slots != EDGES_OPEN for demand in rows.demands)
        or any(
            link.source_mode != NONE or link.target_mode != NONE or link.source == link.target for link in rows.links
        )
        or any(member.mode != NONE for member in rows.members)
        or not has_plain_machines(rows)
        or any(row.forbidden or (row.slots and calendars != {NONE}) for row in rows.transitions)
    )


def has_plain_machines(rows: Plan) -> bool:
    """Each does one thing at a time, changes over in elapsed time without help, and has nothing booked yet."""
    return not any(row.tied for row in rows.transitions) and not any(
        machine.sharing or machine.direct_calendar != NONE or rows.empty_timetables[machine.timetable]
        for machine in rows.machines
    )


def _is_blocking(rows: Plan, link: Link) -> bool:
    """Whether it makes its target last until its source begins, as that can."""
    node = rows.nodes[link.target]
    stretches = all(mode.longest == NEVER for mode in rows.modes[node.modes : node.modes_stop])
    return stretches and node.kind != SPAN and bool(link.to_end) and not link.from_end and not link.delay


def _windows(plan: CompiledPlan, calendar: int) -> tuple[list[int], list[int]]:
    """The earliest Begins and the latest Ends. The end of the timeline is no deadline: finishing early sees to it."""
    rows = plan.rows
    zero = open_before(rows, calendar, rows.origin)
    horizon = open_before(rows, calendar, plan.problem.timeline.last) - zero
    releases, dues = [], []
    for node in rows.nodes:
        modes = rows.modes[node.modes : node.modes_stop]
        releases.append(open_before(rows, calendar, min(mode.first_begin for mode in modes)) - zero)
        due = (
            max(
                min(
                    open_before(rows, calendar, min(mode.last_end, plan.problem.timeline.last)),
                    _by_begin(rows, calendar, mode),
                )
                for mode in modes
            )
            - zero
        )
        dues.append(due if due < horizon - 1 or node.kind == FIXED else NEVER)
    return releases, dues


def _by_begin(rows: Plan, calendar: int, mode: ModeRow) -> int:
    return open_before(rows, calendar, min(mode.last_begin, NEVER - 1)) + mode.duration


def budgets(rows: Plan) -> dict[int, int]:
    """The room in each profile that work only ever takes from for good, and whose limit never changes."""
    found = steady_rooms(rows)
    for load in rows.loads:
        if load.after <= 0 or load.during > load.after:
            found.pop(load.profile, None)
    return found


def steady_rooms(rows: Plan) -> dict[int, int]:
    """The room in each profile that is a limit, and the same at all times."""
    cells = rows.empty_timetables
    return {
        at: cells[row.timetable + 1 + ROOM]
        for at, row in enumerate(rows.profiles)
        if row.ample == NONE and cells[row.timetable] == 1
    }


def is_flow_line(plan: CompiledPlan) -> bool:
    """Whether several jobs all take the same route. They then do best by keeping their order along it."""
    rows = plan.rows
    routes: dict[int, list[int]] = {}
    for node in rows.nodes:
        mode = rows.modes[node.modes]
        if node.modes_stop - node.modes > 1:
            return False
        if mode.holds < mode.holds_stop and node.kind == WORK:
            routes.setdefault(node.job, []).append(rows.holds[mode.holds].machine)
    longest: list[int] = max(routes.values(), key=len, default=[])
    stage = {machine: at for at, machine in enumerate(longest)}
    in_line = all(stage.get(a, NEVER) < stage.get(b, NONE) for route in routes.values() for a, b in pairwise(route))
    return in_line and len(routes) > 3 and len(stage) > 2
