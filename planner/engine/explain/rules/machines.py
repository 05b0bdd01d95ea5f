"""The rules of sequential resources: one thing at a time, changeovers and order."""

from collections.abc import Iterable, Iterator
from typing import Self

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.resources import ResourceRule, unlevelled
from planner.engine.explain.rules.rule import Editor, Remedy, Statement, Teller
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import listing
from planner.model.places import locate
from planner.model.problem import Need, Order, Problem, Resource, Sequential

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
        return isinstance(resource, Sequential) and resource.limited

    def lift(self, draft: Draft) -> None:
        if self.item not in draft.survey.in_formulas:
            draft.set_resource(self.item, limited=False, transitions={}, orders=(), needs=(), forbidden=frozenset())

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        return unlevelled(edit, edit.problem.resources[self.item])

    def sentence(self, say: Teller, resource: Resource) -> str:
        needs = listing(say.name(a) + say.once(a, " (", ")").replace("(takes ", "(") for a in say.users(self.item))
        return f"does one thing at a time, and is needed for {needs}"


class Transitions(ResourceRule, frozen=True):
    """On a machine, or in a room that is shared."""

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return bool(resource.transitions)

    def brings(self, problem: Problem) -> Iterable[int]:
        machine = problem.machines.get(self.item)
        return machine.ordered if machine is not None and machine.only_next else ()

    def lift(self, draft: Draft) -> None:
        draft.set_resource(self.item, transitions={})

    def where(self, resource: Resource) -> str:
        return f"{resource.where}/{'group_' * bool(resource.groups)}transition"

    def sentence(self, say: Teller, resource: Resource) -> str:
        users = say.users(self.item)[:12]
        times = ((resource.transition(a, b), a, b) for a in users for b in users)
        changes = listing(f"{say.time(slots)} from {say.name(a)} to {say.name(b)}" for slots, a, b in times if slots)
        return f"needs changeovers: {changes}"


class TransitionCalendar(ResourceRule, frozen=True):
    key = "transition_calendar"

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return isinstance(resource, Sequential) and resource.transition_calendar is not None

    def lift(self, draft: Draft) -> None:
        draft.set_resource(self.item, transition_calendar=None)

    def sentence(self, say: Teller, resource: Resource) -> str:
        return f"is changed over only {say.during(say.problem.machines[self.item].transition_calendar)}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        machine = edit.problem.machines[self.item]
        text = f"Let {edit.subject(machine.where, machine.label)} be changed over at any time"
        yield edit.remedy(text, machine.where, transition_calendar=None)


class Setter(ResourceRule, frozen=True, kw_only=True):
    need: Need

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return (cls(at, need=need) for at, machine in survey.problem.machines.items() for need in machine.needs)

    def brings(self, problem: Problem) -> Iterable[int]:
        return problem.machines[self.item].ordered

    def lift(self, draft: Draft) -> None:
        draft.set_need(self.item, self.need)

    def where(self, resource: Resource) -> str:
        return self.need.where

    def sentence(self, say: Teller, resource: Resource) -> str:
        return f"needs {say.share(self.need.resource, self.need.units)} for each changeover"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        machine, row = edit.problem.machines[self.item], int(locate(self.need.where)[2][-1])
        rows, setter = edit.declared(machine.where).transition_needs, edit.problem.resources[self.need.resource]
        text = f"Change {edit.subject(machine.where, machine.label)} over without {setter.label}"
        plan = edit.with_keys(machine.where, transition_needs=rows[:row] + rows[row + 1 :])
        yield Remedy(lambda _: text, lambda _: plan, removes_it=True)


class Forbidden(ResourceRule, frozen=True, kw_only=True):
    key = "forbidden"
    groups: tuple[int, int]

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        for index, machine in survey.problem.machines.items():
            in_use = (pair for pair in sorted(machine.forbidden) if machine.group_names.keys() >= set(pair))
            yield from (cls(index, groups=pair) for pair in in_use)

    def brings(self, problem: Problem) -> Iterable[int]:
        return problem.machines[self.item].ordered

    def lift(self, draft: Draft) -> None:
        draft.set_resource(self.item, forbidden=draft.machine(self.item).forbidden - {self.groups})

    def sentence(self, say: Teller, resource: Resource) -> str:
        def members(group: int) -> str:
            return listing(say.name(a) for a in resource.activities if resource.groups[a] == group)

        earlier, later = (f"{resource.group_names[group]} ({members(group)})" for group in self.groups)
        return f"must not go straight from {earlier} to {later}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        """A row that is a formula may stand for many pairs, so then all rows go."""
        machine = edit.problem.machines[self.item]
        names, rows = [machine.group_names[group] for group in self.groups], edit.declared(machine.where).forbidden
        others = tuple(row for row in rows if [str(cell).strip("'") for cell in row] != names)
        on = edit.subject(machine.where, machine.label)
        if len(others) < len(rows):
            yield edit.remedy(
                f"Allow the changeover from {names[0]} to {names[1]} on {on}", machine.where, forbidden=others
            )
        else:
            yield edit.remedy(f"Allow every changeover on {on}", machine.where, forbidden=())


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
