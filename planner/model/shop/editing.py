"""Edits of orders and routings. Pins, progress and the schedule follow."""

from collections.abc import Iterable

from msgspec.structs import replace

from planner.model.edits.reading.records import without
from planner.model.edits.references.effects import Edited, some_of
from planner.model.edits.references.operations import with_operations_renamed
from planner.model.errors import BadValue
from planner.model.operation_names import SET_UP, OperationName, operation_named
from planner.model.project import Objective, Project, Shop
from planner.model.routings import Routings
from planner.model.schedules.comparison import counted


def as_shop(plan: Project) -> Project:
    """An empty plan as a shop's, which minimises lateness first."""
    objectives = Objective("tardiness", text="Lateness"), Objective("makespan", text="Finish")
    return replace(plan, shop=Shop(), objectives=objectives, split_progress=False)


def without_lost_operations(plan: Project) -> Project:
    """Drops what names an operation that the orders no longer have.

    A pin on a machine that is no longer a choice, or is now the only one, stays on the operation.
    """
    routings, orders = Routings(plan.routings), {order.name: order for order in plan.orders}
    started = {name.whole for row in plan.progress if (name := operation_named(row.activity))}

    def kept(name: OperationName) -> OperationName | None:
        if (order := orders.get(name.order)) is None or not (steps := routings.of(order).get(name.number)):
            return None
        if (order.finished or name.number in order.done) and name.whole not in started:
            return None
        if name.part and name.part != SET_UP:
            machines = {each.casefold() for at in steps for each in plan.routings[at].machines or ["no-machine"]}
            if len(machines) < 2 or name.part.casefold() not in machines:
                return name._replace(part="")
        return name

    return with_operations_renamed(plan, kept, baseline_too=False)


def rename_order(plan: Project, old: str, new: str) -> Project:
    """The next update still looks for it by its old number, which its source has."""
    if old == new or all(order.name != old for order in plan.orders):
        return plan
    if any(order.name == new for order in plan.orders):
        raise BadValue(f"There is an order {new} already.")

    def called(name: str) -> str:
        return new if name == old else name

    orders = (replace(each, name=called(each.name), after=tuple(map(called, each.after))) for each in plan.orders)
    steps = (replace(step, order=called(step.order)) for step in plan.routings)
    plan = replace(plan, orders=tuple(orders), routings=tuple(steps))
    return with_operations_renamed(plan, lambda name: name._replace(order=called(name.order)))


def delete_orders(plan: Project, positions: Iterable[int]) -> Edited:
    """With their own steps, and what waits for them no longer does."""
    positions = set(positions)
    gone = {plan.orders[position].name for position in positions}
    orders = without(plan.orders, positions)
    waiting = [order.name for order in orders if not gone.isdisjoint(order.after)]
    orders = tuple(replace(order, after=tuple(each for each in order.after if each not in gone)) for order in orders)
    steps = tuple(step for step in plan.routings if step.order not in gone)
    edited = _tidied(plan, replace(plan, orders=orders, routings=steps))
    return Edited(edited.project, (*edited.effects, *[f"These no longer wait: {some_of(waiting)}."] * bool(waiting)))


def delete_steps(plan: Project, positions: Iterable[int]) -> Edited:
    """From every order that follows them."""
    return _tidied(plan, replace(plan, routings=without(plan.routings, positions)))


def _tidied(before: Project, after: Project) -> Edited:
    after = without_lost_operations(after)
    nouns = {"pins": "pin", "progress": "progress record", "links": "link"}
    lost = {noun: len(getattr(before, key)) - len(getattr(after, key)) for key, noun in nouns.items()}
    return Edited(after, tuple(f"Also deleted: {counted(count, noun)}." for noun, count in lost.items() if count))
