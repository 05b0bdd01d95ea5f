"""Why an order finishes when it does: where it waited, for what, and how long.

An operation is ready when all that it follows allows it to start. Each slot from then to its start is put down to
one cause: its machine was down, closed, at other work, or changing over, and otherwise to what else it needs.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from planner.model.problem import Link, Parallel
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import counted, time_text
from planner.model.shop.periods import FROZEN, now_in
from planner.model.shop.routes import Planned, Route
from planner.model.time.slots import SlotSet

Cause = Literal["date", "order", "wait", "down", "closed", "busy", "changeover", "people", "batch", "pin", "nothing"]
_MOST_NAMED = 3


class Wait(NamedTuple):
    """`what` completes "It waited so long …"."""

    operation: Planned
    cause: Cause
    slots: int
    what: str


def verdict(checked: Checked, route: Route) -> str:
    """Whether the order is late, and how its time divides into work and waiting."""
    timeline, order = checked.problem.timeline, route.order
    finish = timeline.finish_label(route.begin, route.end)
    state = "has no due date" if order.due is None else "is on time"
    if route.late:
        state = f"is {time_text(timeline, route.late)} late"
    work = time_text(timeline, sum(each.size for each in route.operations))
    return f"Order {order.name} {state}. It finishes on {finish}, with {work} of work."


def sentence(checked: Checked, wait: Wait) -> str:
    return f"Operation {wait.operation.number} waits {time_text(checked.problem.timeline, wait.slots)} {wait.what}."


def waits_of(checked: Checked, route: Route) -> list[Wait]:
    """In the order of the route. Work that has started has none."""
    links: dict[int, list[Link]] = {each.activity: [] for each in route.operations}
    for link in checked.problem.links:
        if link.target in links:
            links[link.target].append(link)
    found = []
    for operation in (each for each in route.operations if each.percent is None):
        ready, before = _ready(checked, operation, links[operation.activity], operation is route.operations[0])
        found += [*before, *_at_the_machine(checked, operation, ready)]
    return [wait for wait in found if wait.slots > 0]


def _ready(checked: Checked, operation: Planned, links: list[Link], is_first: bool) -> tuple[int, list[Wait]]:
    problem, schedule, order = checked.problem, checked.schedule, operation.order
    ready = now_in(problem)
    bounds: list[tuple[int, Cause | None, str]] = []
    for slot, what in ((order.release, "for its release date"), (order.material, "for its material")):
        if slot is not None and is_first:
            bounds.append((slot, "date", what))
    for link in (each for each in links if schedule.present[each.source]):
        source, delay = problem.activities[link.source], int(checked.evaluation.value(link.delay))
        point = (schedule.ends if link.from_end else schedule.begins)[link.source]
        bound = problem.open_slots(link.calendar).after_delay(point, delay) or point
        if link.to_end:
            bound = problem.domains[operation.worker].begin_to_reach(bound, operation.size) or ready
        if source.operation is None or source.operation.order is not order:
            other = source.label if source.operation is None else f"order {source.operation.order.name}"
            bounds.append((bound, "order", f"for {other}"))
        elif link.from_end and not link.to_end:
            ready = max(ready, point)
            bounds.append((bound, "wait", "as its routing asks"))
        else:
            ready = max(ready, bound)
    waits = []
    for bound, cause, what in sorted(bounds):
        if cause and (bound := min(bound, operation.begin)) > ready:
            waits.append(Wait(operation, cause, bound - ready, what))
            ready = bound
    return ready, waits


def _at_the_machine(checked: Checked, operation: Planned, ready: int) -> Iterator[Wait]:
    problem, machine = checked.problem, operation.machine
    if ready >= operation.begin:
        return
    left = SlotSet([(ready, operation.begin)])

    def taken(cause: Cause, slots: SlotSet, what: str) -> Wait:
        nonlocal left
        count, left = len(left & slots), left - slots
        return Wait(operation, cause, count, what)

    if machine is not None:
        resource = problem.resources[machine]
        hours = problem.open_slots(resource.availability.calendar)
        yield taken("closed", left - hours, f"while {resource.label} is closed")
        yield taken("down", left - problem.resource_domains[machine], f"while {resource.label} is down")
        ahead = [p for p in checked.evaluation.pieces_on(machine) if p[1] < operation.begin and p[2] > ready]
        yield taken("busy", SlotSet(piece[1:] for piece in ahead), f"for {resource.label}, {_behind(checked, ahead)}")
        if machine in problem.machines:
            runs = ((each.begin, each.end) for each in checked.evaluation.changeovers(machine))
            yield taken("changeover", SlotSet(runs), f"for changeovers on {resource.label}")
    yield taken(*_last_cause(checked, operation, left))


def _behind(checked: Checked, ahead: list[tuple[int, int, int]]) -> str:
    activities = (checked.problem.activities[piece[0]] for piece in ahead)
    names = list(dict.fromkeys(each.operation.order.name if each.operation else each.label for each in activities))
    more = len(names) - _MOST_NAMED
    return f"behind {', '.join(names[:_MOST_NAMED])}" + f" and {counted(more, 'other')}" * (more > 0)


def _last_cause(checked: Checked, operation: Planned, left: SlotSet) -> tuple[Cause, SlotSet, str]:
    """For time in which its machine was free."""
    problem, parts = checked.problem, (operation.activity, operation.worker)
    if pin := next((pin for pin in problem.pins if pin.activity in parts and pin.begin is not None), None):
        return "pin", left, "as it is frozen" if pin.where == FROZEN else "as it is pinned"
    if people := [problem.resources[at].label for at in operation.resources if at != operation.machine]:
        return "people", left, f"for {' and '.join(people)}"
    if operation.machine is None:
        return "closed", left, "for working hours"
    machine = problem.resources[operation.machine]
    if isinstance(machine, Parallel) and machine.sharing:
        return "batch", left, f"for its batch in {machine.label}"
    return "nothing", left, f"while {machine.label} is free, in gaps that are too short or that the schedule leaves"
