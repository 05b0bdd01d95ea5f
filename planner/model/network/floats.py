"""Float: how far each activity can slip without delaying the finish or a due date, in the same orders."""

from planner.model.control import Control
from planner.model.graphs import ordered_despite_loops
from planner.model.network.resource_orders import keep_order
from planner.model.network.slipping import Slipping
from planner.model.problem.modes import Modes
from planner.model.schedules.checker import Checked
from planner.model.schedules.schedule import Splits, rest_of


def latest_pieces(checked: Checked, control: Control) -> Splits:
    """The latest place of each piece that is still to do. Constraints written as formulas are not kept."""
    network = Slipping(checked)
    for index in range(len(checked.problem.resources)):
        control.checkpoint()
        keep_order(network, index)
    latest = network.solve(control)
    return {index: tuple((latest[b], latest[e]) for b, e in network.rest(index)) for index in network.pieces}


def floats(checked: Checked, control: Control) -> list[int]:
    """In each activity's own open slots. Work that is past its due date has none.

    A split activity has the least of its pieces', and a summary the least of its members'.
    """
    problem, schedule = checked.problem, checked.schedule
    found = [0] * len(problem.activities)
    for index, latest in latest_pieces(checked, control).items():
        domain, activity = problem.domains[index], problem.activities[index]
        sides = (0, 1) if activity.size_range or activity.length_range else (0,)
        pieces = zip(rest_of(problem, schedule, index), latest, strict=True)
        found[index] = min(domain.count(now[side], then[side]) for now, then in pieces for side in sides)
    modes, members = Modes(problem), dict[int, list[int]]()
    for span in problem.structures:
        if span.kind == "span":
            members.setdefault(span.parent, []).extend(m for m in span.members if schedule.present[m])
    for index in ordered_despite_loops(members):
        if members.get(index):
            found[index] = min(found[part] for m in members[index] for part in modes.chosen(m, schedule.present))
    return found
