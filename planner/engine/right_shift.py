"""Moves the work that is wanted as late as possible, once a schedule has everything as early as it can be.

A backward pass lets that work slip while the rest stands still and each resource keeps its order. After that,
single activities try to pass other work on their resources. Only what passes the checker is kept.
"""

from collections.abc import Collection
from dataclasses import replace

from planner.model.control import Control
from planner.model.expressions import Total
from planner.model.graphs import ordered_despite_loops
from planner.model.network.resource_orders import keep_order
from planner.model.network.slipping import Slipping
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule, in_time_order

_EFFORT = 10_000
"""Bounds the tries for single activities times the size of the plan, as each try is a pass over all of it."""


def right_shifted(checked: Checked) -> Checked:
    """No objective gets worse, but for the finish of a plan that is scheduled back from a date."""
    problem = checked.problem
    if not problem.wanted_late:
        return checked
    movable = {
        index
        for index in problem.wanted_late
        if checked.schedule.present[index] and problem.activities[index].percent is None
    }
    together = _accepted(checked, _slipped(checked, movable, keep_orders=True))
    if together is not None and problem.finish_by is not None:
        return together
    return _one_by_one(together or checked, movable)


def _one_by_one(checked: Checked, movable: set[int]) -> Checked:
    """The last first. Each tries to end at its latest, and then just before other work on its resources."""
    problem = checked.problem
    tries = _EFFORT // len(problem.activities)
    tied = {each.parent: each.members for each in problem.structures if each.kind != "span"}
    passive = {member for members in tied.values() for member in members}
    passive |= {each.parent for each in problem.structures if each.kind == "span"}
    for task in sorted(movable - passive, key=lambda index: (-checked.schedule.ends[index], -index))[:tries]:
        parts, schedule = {task, *tied.get(task, ())}, checked.schedule
        latest = _slipped(checked, parts, keep_orders=False).ends[task]
        used = (problem.resources[index] for part in parts for index in problem.resources_of[part])
        ends = {latest, *(schedule.begins[other] for resource in used for other in resource.activities)}
        for end in sorted((end for end in ends if schedule.ends[task] < end <= latest), reverse=True):
            if (tries := tries - 1) < 0:
                return checked
            if (moved := _accepted(checked, _slipped(checked, parts, keep_orders=False, until=end))) is not None:
                checked = moved
                break
    return checked


def _slipped(checked: Checked, movable: Collection[int], keep_orders: bool, until: int | None = None) -> Schedule:
    """With the movable activities at their latest, and ending no later than `until`."""
    problem, old = checked.problem, checked.schedule
    finish = checked.evaluation.last_end or 0
    if problem.finish_by is not None:
        finish = max(finish, min(problem.finish_by + 1, problem.timeline.last))
    network = Slipping(checked, finish)
    for index in range(len(problem.resources)) if keep_orders else ():
        keep_order(network, index)
    for index, points in network.pieces.items():
        if index in network.members:
            continue
        if index not in movable:
            for point in (point for piece in points for point in piece):
                network.by(point, network.now[point])
        elif until is not None:
            network.by(points[-1][1], until)
        elif problem.finish_by is not None and old.begins[index] == old.ends[index]:
            network.by(points[-1][1], problem.finish_by)  # A milestone's date is that of its End.
    latest = network.solve(Control())
    splits = {index: tuple((latest[b], latest[e]) for b, e in points) for index, points in network.pieces.items()}
    begins, ends = list(old.begins), list(old.ends)
    for index, pieces in splits.items():
        begins[index], ends[index] = pieces[0][0], pieces[-1][1]
    for summary in ordered_despite_loops(network.members):
        if members := network.members.get(summary):
            begins[summary], ends[summary] = min(begins[m] for m in members), max(ends[m] for m in members)
    ranks = {index: checked.evaluation.place_in_sequence(index) for index in old.sequences}
    return in_time_order(problem, old.present, begins, ends, old.variables, ranks, splits)


def _accepted(checked: Checked, schedule: Schedule) -> Checked | None:
    problem, values = checked.problem, list(schedule.variables)
    if schedule == checked.schedule:
        return checked
    for index in ordered_despite_loops(problem.definition_needs):
        if (definition := problem.variables[index].definition) is not None:
            values[index] = Evaluation(problem, schedule).value(definition)
            schedule = replace(schedule, variables=tuple(values))
    if (moved := passed(problem, schedule)) is None:
        return None
    for objective, old, new in zip(problem.objectives, checked.cost, moved.cost, strict=True):
        if new > old and not (problem.finish_by is not None and objective.expression == Total("makespan")):
            return None
    return moved
