"""Float: how far each activity can slip without delaying the finish or a due date, in the same orders."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.model.control import Control
from planner.model.graphs import ordered_despite_loops
from planner.model.network.overdue import overdue_days
from planner.model.network.resource_orders import keep_order
from planner.model.network.slipping import Slipping
from planner.model.problem.modes import Modes
from planner.model.schedules.checker import Checked
from planner.model.schedules.schedule import Splits
from planner.model.time.working_days import working_day


class Float(NamedTuple):
    """In open slots, of which `day` make a working day. A summary has no `free` float."""

    total: int
    free: int | None
    day: int

    @property
    def days(self) -> float:
        return self.total / self.day


def _network(checked: Checked, control: Control) -> Slipping:
    network = Slipping(checked)
    for index in range(len(checked.problem.resources)):
        control.checkpoint()
        keep_order(network, index)
    return network


def latest_pieces(checked: Checked, control: Control) -> Splits:
    """The latest place of each piece that is still to do. Constraints written as formulas are not kept."""
    network = _network(checked, control)
    latest = network.solve(control)
    return {index: tuple((latest[b], latest[e]) for b, e in network.rest(index)) for index in network.pieces}


def floats(checked: Checked, control: Control) -> list[Float | None]:
    """For each activity; None for an appointment, and for what is finished or left out.

    Total float is negative on the way to a due date that is missed. Free float delays no other activity.
    A split activity has the least of its pieces', a task the least of its mode's, and a summary of its members'.
    """
    problem, present, modes = checked.problem, checked.schedule.present, Modes(checked.problem)
    network = _network(checked, control)
    holders = network.holders()
    owners = [None if holder is None else modes.task_of(holder) for holder in holders]
    latest, alone = network.solve(control), network.solve(control, owners)
    overdue = overdue_days(network, holders, control)

    found: list[Float | None] = [None] * len(problem.activities)
    for index in network.pieces:
        activity = problem.activities[index]
        if index in network.members or activity.interrupts or activity.percent == 100:
            continue
        day, total = working_day(problem.timeline, network.working_time(index)), _slip(network, index, latest)
        if overdue and (days := max(overdue.get(point, 0) for piece in network.rest(index) for point in piece)):
            total = -round(days * day)
        found[index] = Float(total, _slip(network, index, alone), day)

    for task in modes.options:
        if found[task] is not None:
            # The parts of a mode slip together, so the one with the fewest open slots counts the working time.
            parts = [found[part] for part in modes.chosen(task, present)]
            found[task] = None if None in parts else min(filter(None, parts), key=lambda each: abs(each.total))
    for summary in ordered_despite_loops(network.members):
        inner = (found[member] for member in network.members.get(summary, ()))
        if least := min(filter(None, inner), key=lambda each: each.days, default=None):
            found[summary] = least._replace(free=None)
    return found


def _slip(network: Slipping, index: int, latest: Sequence[int]) -> int:
    activity, now = network.problem.activities[index], network.now
    slots = network.working_time(index)
    sides = (0, 1) if activity.size_range or activity.length_range else (0,)
    return min(slots.count(now[piece[side]], latest[piece[side]]) for piece in network.rest(index) for side in sides)
