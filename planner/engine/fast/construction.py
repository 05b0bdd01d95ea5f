"""First schedules, from dispatching rules."""

from collections import defaultdict
from collections.abc import Iterator

from planner.engine.fast.flattening import FlatPlan
from planner.engine.fast.kernels.arrays import FIXED, GATE, NEVER, WORK
from planner.engine.fast.scheduler import Taste, listed_by

LOOKBACK = 48
_LONG_LIST = 1500


def shortest_durations(plan: FlatPlan) -> list[float]:
    """In elapsed slots, as far as each calendar stretches work on average."""
    flat = plan.lists
    stretch = [
        (flat.run_start[stop - 1] - flat.origin) / max(1, flat.run_before[stop - 1])
        for stop in flat.run_from[1:]
    ] + [1.0]
    elapsed = [
        duration * stretch[calendar] if present else NEVER
        for duration, calendar, present in zip(flat.duration, flat.calendar, flat.present, strict=True)
    ]
    return [min(elapsed[a:b]) % NEVER for a, b in zip(flat.mode_from, flat.mode_from[1:], strict=False)]


def latest_starts(plan: FlatPlan, takes: list[float], ends: list[float]) -> list[float]:
    """How late each node can start if each is to end by its entry in `ends`."""
    flat, ends = plan.lists, list(ends)
    for link in range(flat.link_from[-1], len(flat.link_source)):
        source, target = flat.link_source[link], flat.link_target[link]
        if flat.kind[target] == FIXED:
            ends[source] = min(ends[source], flat.first_begin[flat.mode_from[target]] - flat.link_delay[link])
    starts = [0.0] * len(plan)
    for node in reversed(range(len(plan))):
        starts[node] = start = ends[node] - takes[node]
        for link in range(flat.link_from[node], flat.link_from[node + 1]):
            source = flat.link_source[link]
            point = (ends[node] if flat.link_to_end[link] else start) - flat.link_delay[link]
            ends[source] = min(ends[source], point if flat.link_from_end[link] else point + takes[source])
        for member in flat.member[flat.member_from[node] : flat.member_from[node + 1]]:
            ends[member] = min(ends[member], ends[node])
    return starts


def dispatching_rules(plan: FlatPlan) -> Iterator[tuple[list[int], Taste]]:
    """Lists to try, the most promising first."""
    flat, problem = plan.lists, plan.problem
    takes, modes = shortest_durations(plan), flat.mode_from[:-1]
    priority = [-problem.activities[activity].priority for activity in plan.activity]
    if any(priority):
        for node in reversed(range(len(plan))):
            after = flat.successor[flat.successor_from[node] : flat.successor_from[node + 1]]
            priority[node] = min([priority[node], *(priority[other] for other in after)])
    lookback = LOOKBACK * max(1, len(flat.kinds) // 10) if len(plan) > _LONG_LIST else 0
    deadlines = [
        float(min(max(flat.last_end[a:b]), problem.timeline.last))
        for a, b in zip(modes, flat.mode_from[1:], strict=True)
    ]
    dues = [
        min(end, flat.due[mode] + 1) if flat.late_weight[mode] else end
        for end, mode in zip(deadlines, modes, strict=True)
    ]
    flexible = len(plan.modes) > len(plan)

    def rule(keys: list[float], thrift: float, lookback: int = 0) -> tuple[list[int], Taste]:
        return listed_by(plan, list(zip(priority, keys, strict=True))), Taste(
            thrift, thrift, lookback=lookback
        )

    by_slack = latest_starts(plan, takes, dues)
    yield rule(by_slack, 1.0)
    if dues != deadlines:
        yield rule(latest_starts(plan, takes, deadlines), 1.0)
    yield rule(_earliest_starts(plan, takes), 1.0, lookback)
    for keys in _job_rankings(plan, takes, dues):
        for thrift in (1.0, 4.0) if flexible else (0.0,):
            yield rule(keys, thrift, lookback)
    if flexible:
        yield rule(by_slack, 0.0)
        yield rule(by_slack, 4.0)


def _earliest_starts(plan: FlatPlan, takes: list[float]) -> list[float]:
    flat = plan.lists
    starts = [float(flat.first_begin[mode]) for mode in flat.mode_from[:-1]]
    for node in range(len(plan)):
        for other in flat.successor[flat.successor_from[node] : flat.successor_from[node + 1]]:
            starts[other] = max(starts[other], starts[node] + takes[node])
    return starts


def _job_rankings(plan: FlatPlan, takes: list[float], dues: list[float]) -> Iterator[list[float]]:
    """Whole jobs one after another: by due date, by cost of delay for the resources they use, and by blends."""
    flat = plan.lists
    due: dict[int, float] = {}
    weight: dict[int, float] = defaultdict(float)
    uses: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for node, job in enumerate(flat.job):
        mode = flat.mode_from[node]
        if flat.kind[node] == WORK:
            due[job] = min(due.get(job, NEVER), dues[node])
            weight[job] += flat.late_weight[mode] + flat.end_weight[mode] + flat.begin_weight[mode]
            uses[-1][job] += takes[node]
            for row in range(flat.load_from[mode], flat.load_from[mode + 1]):
                uses[flat.load_profile[row]][job] += max(0, flat.load_after[row])
    if len(due) < 3:
        return
    by_due = _ranks(due)
    for use in list(uses.values())[:4]:
        if any(use.values()):
            by_worth = _ranks({job: use[job] / weight[job] for job in due})
            for blend in (1.0, 0.7, 0.4):
                mixed = _ranks({job: blend * by_worth[job] + (1 - blend) * by_due[job] for job in due})
                yield [
                    0 if kind == GATE else mixed.get(job, 0)
                    for job, kind in zip(flat.job, flat.kind, strict=True)
                ]
    yield [by_due.get(job, 0) for job in flat.job]


def _ranks(values: dict[int, float]) -> dict[int, float]:
    return {job: rank for rank, job in enumerate(sorted(values, key=values.__getitem__))}
