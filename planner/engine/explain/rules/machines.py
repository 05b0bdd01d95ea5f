"""The rules of sequential resources: one thing at a time, changeovers and order."""

from collections.abc import Iterable
from typing import Self

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.resources import ResourceRule
from planner.engine.explain.rules.rule import Statement, Teller
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import listing
from planner.model.problem import Order, Problem, Resource, Sequential

_ORDER_VERBS = {
    "first_activity": "be first",
    "last_activity": "be last",
    "comes_before": "come before",
    "precedes": "come directly before",
}


class OneAtATime(ResourceRule, frozen=True):
    """The other rules of its order go with it."""

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return isinstance(resource, Sequential)

    def brings(self, problem: Problem) -> Iterable[int]:
        machine = problem.machines[self.item]
        by_neighbours = machine.forbidden or (machine.transitions and (machine.only_next or machine.needs))
        return machine.ordered if by_neighbours else ()

    def lift(self, draft: Draft) -> None:
        if self.item not in draft.survey.in_formulas:
            draft.set_resource(self.item, limited=False, transitions={}, orders=())

    def sentence(self, say: Teller, resource: Resource) -> str:
        needs = listing(say.name(a) + say.once(a, " (", ")").replace("(takes ", "(") for a in say.users(self.item))
        return f"does one thing at a time, and is needed for {needs}"


class Transitions(ResourceRule, frozen=True):
    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return isinstance(resource, Sequential) and bool(resource.transitions)

    def lift(self, draft: Draft) -> None:
        draft.set_resource(self.item, transitions={})

    def where(self, resource: Resource) -> str:
        return f"{resource.where}/{'group_' * bool(resource.groups)}transition"

    def sentence(self, say: Teller, resource: Resource) -> str:
        users = say.users(self.item)[:12]
        times = ((resource.transition(a, b), a, b) for a in users for b in users)
        changes = listing(f"{say.time(slots)} from {say.name(a)} to {say.name(b)}" for slots, a, b in times if slots)
        return f"needs changeovers: {changes}"


class OrderRule(ResourceRule, frozen=True, kw_only=True):
    order: Order

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return (cls(at, order=order) for at, machine in survey.problem.machines.items() for order in machine.orders)

    def about(self, problem: Problem) -> tuple[int, ...]:
        order = self.order
        return (order.activity,) if order.other is None else (order.activity, order.other)

    def lift(self, draft: Draft) -> None:
        orders = draft.machine(self.item).orders
        draft.set_resource(self.item, orders=tuple(order for order in orders if order != self.order))

    def tell(self, say: Teller) -> Statement:
        first, *other = map(say.name, about := self.about(say.problem))
        text = " ".join([first, "must", _ORDER_VERBS[self.order.kind], *other])
        return say.statement(self.order.where, f"On {say.problem.resources[self.item].label}, {text}", about)
