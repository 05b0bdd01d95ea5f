"""The totals that formulas can name."""

from collections.abc import Callable
from functools import partial

from planner.engine.cpsat.costs import total_cost
from planner.engine.cpsat.sequences import neighbours
from planner.engine.cpsat.state import State
from planner.engine.cpsat.terms import Term, constant, difference, linear, zero_or_one
from planner.model.expressions import TotalKind


def _makespan(state: State) -> Term:
    problem = state.problem
    covered = {
        m
        for s in problem.structures
        if s.kind == "alternative" and state.times[s.parent].present is True
        for m in s.members
    }
    covered -= {structure.parent for structure in problem.structures}
    for link in problem.links:
        # Only a successor that takes time ends strictly later, and so cannot be covered in turn by this one.
        follows = link.kind == "end_before_begin" and isinstance(link.delay, int) and link.delay >= 0
        if follows and state.times[link.target].present is True and state.times[link.target].length.low > 0:
            covered.add(link.source)
    start = constant(state.first)
    ends = [state.if_else(times.present, times.end, start) for at, times in enumerate(state.times) if at not in covered]
    return difference(state.greatest([start, *ends]), start)


def _time_past_due(state: State, sign: int) -> Term:
    """Tardiness, or with the sign turned earliness."""
    parts = []
    for activity, times in zip(state.problem.activities, state.times, strict=True):
        if activity.due is not None and activity.weight:
            missed_by = state.greatest([linear([(sign, times.end)], -sign * (activity.due + 1)), constant(0)])
            parts.append((activity.weight, state.if_else(times.present, missed_by, constant(0))))
    return linear(parts)


def _transition_time(state: State) -> Term:
    return linear(
        (resource.transition(earlier.activity, later.activity), zero_or_one(arc))
        for index, resource in state.problem.machines.items()
        if resource.transitions
        for earlier, later, arc in neighbours(state, index)
    )


TOTALS: dict[TotalKind, Callable[[State], Term]] = {
    "makespan": _makespan,
    "tardiness": partial(_time_past_due, sign=1),
    "earliness": partial(_time_past_due, sign=-1),
    "transition_time": _transition_time,
    "cost": total_cost,
}
