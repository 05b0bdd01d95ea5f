"""When can we deliver? A further order is placed into the schedule by the list scheduler, in two ways.

Listed last, with all else asked to begin where it does, it takes the gaps that are left. Listed first, it pushes the
rest along. Work that is pinned, frozen or under way stays in both, and so does all that leads up to that.
"""

from dataclasses import dataclass

from msgspec.structs import replace

from planner.engine import horizons
from planner.engine.freezing import thawed, with_frozen_work
from planner.engine.search.arrays import FIXED, WORK
from planner.engine.search.compile import CompiledPlan, compile_plan
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import DECODER, Recipe, listed_by, modes_in, place, to_schedule
from planner.model.control import Control
from planner.model.errors import BadValue
from planner.model.expansion import expand_on, extend
from planner.model.operation_names import operation_named
from planner.model.project import Order, Project
from planner.model.routings import Routings
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.saving import from_saved, to_saved
from planner.model.schedules.schedule import resumes
from planner.model.shop.routes import Route, routes_of

_EXTENSIONS = 3


@dataclass(frozen=True)
class Promise:
    """`checked` is the schedule with the order in it. `made_late` has the orders that were on time without it."""

    checked: Checked
    route: Route
    made_late: list[Route]
    made_later: list[Route]
    """Those that were late already."""


class Enquiry:
    """`shown` is the plan's schedule. Raises BadValue if the product has no routing."""

    def __init__(self, plan: Project, shown: Checked, order: Order, control: Control) -> None:
        if not Routings(plan.routings).of(order):
            raise BadValue(f"'{order.product}' has no routing.")
        self.order, self._shown, self._control = order, shown, control
        self._plan = replace(plan, orders=(*plan.orders, order), schedule=plan.schedule or to_saved(shown))
        self._problem = expand_on(self._plan, shown.problem.timeline, control)
        self._compiled: CompiledPlan | None = None

    def in_the_gaps(self) -> Promise | None:
        """The earliest date that moves nothing else. None if the list scheduler finds no place."""
        if (found := self._placed(rush=False)) is None:
            return None
        before, now, named = self._shown.schedule, found.checked.schedule, self._shown.problem.activity_named
        pairs = ((at, named.get(each.name)) for at, each in enumerate(found.checked.problem.activities))
        same = all(
            was is None or (now.present[at], now.begins[at]) == (before.present[was], before.begins[was])
            for at, was in pairs
        )
        return found if same else None

    def as_a_rush(self) -> Promise | None:
        """Ahead of all work that may move."""
        return self._placed(rush=True)

    def _placed(self, rush: bool) -> Promise | None:
        assert self._plan.schedule is not None
        kernels.compiled(DECODER)
        for _ in range(_EXTENSIONS):
            old = from_saved(self._problem, self._plan.schedule)
            if self._compiled is None:
                frozen = with_frozen_work(self._plan, self._problem, old)
                self._compiled = compile_plan(frozen, self._control, old.variables)
            if (plan := self._compiled) is None:
                return None
            begins, nodes = resumes(plan.problem, old), plan.rows.nodes
            wishes = [
                begins[task] if old.present[task] and node.kind == WORK else plan.rows.origin
                for task, node in zip(plan.tasks, nodes, strict=True)
            ]
            ranks = [1 if old.present[task] else 0 if rush else 2 for task in plan.tasks]
            for node in _leading_up_to_fixed_work(plan) if rush else ():
                ranks[node] = -1
            order = listed_by(plan, list(zip(ranks, wishes, strict=True)), loops_together=True)
            placed = place(plan, Recipe(order, modes_in(plan, old), wishes), self._control)
            if not placed.violation and (checked := passed(thawed(plan.problem), to_schedule(plan, placed))):
                return self._promise(checked, rush)
            if not self._problem.timeline.open_ended or max(placed.ends) <= self._problem.timeline.last:
                return None
            last = max(max(placed.ends), horizons.doubled(self._problem))
            self._problem, self._compiled = extend(self._plan, self._problem, last, self._control), None
        return None

    def _promise(self, checked: Checked, rush: bool) -> Promise:
        routes, before = routes_of(checked), routes_of(self._shown) if rush else {}
        worse = [routes[name] for name, route in before.items() if routes[name].late > route.late]
        late = {name for name, route in before.items() if route.late}
        return Promise(
            checked,
            routes[self.order.name],
            [route for route in worse if route.order.name not in late],
            [route for route in worse if route.order.name in late],
        )


def quick_date(plan: Project, shown: Checked, order: Order, control: Control) -> Route | None:
    """What `Enquiry.in_the_gaps` will give, found sooner by leaving out the operations that cannot be in its way.

    Those are the ones that share no resource with the order. None if that shortcut does not apply.
    """
    problem, route = shown.problem, Routings(plan.routings).of(order)
    steps = [plan.routings[at] for positions in route.values() for at in positions]
    names = {name for step in steps for name in (*step.machines, *(row[0] for row in (*step.setters, *step.operators)))}
    near = {at for at, each in enumerate(problem.resources) if each.name.casefold() in set(map(str.casefold, names))}
    near |= {need.resource for at in near & problem.machines.keys() for need in problem.machines[at].needs}
    near |= {machine for at in near for machine, _ in problem.changeovers_needing.get(at, ())}
    if plan.constraints or 2 * len(near) > len(problem.resources):
        return None
    routes, orders, kept = routes_of(shown), list[Order](), set[str]()
    for each in (each for each in plan.orders if each.name in routes):
        operations = routes[each.name].operations
        if in_the_way := [one for one in operations if not near.isdisjoint(one.resources)]:
            kept.update(one.name for one in in_the_way)
            others = (one.number for one in operations if one.name not in kept)
            orders.append(replace(each, done=(*each.done, *others), after=()))
    progress = (row for row in plan.progress if (name := operation_named(row.activity)) is None or name.whole in kept)
    found = Enquiry(replace(plan, orders=tuple(orders), progress=tuple(progress)), shown, order, control).in_the_gaps()
    return found.route if found else None


def _leading_up_to_fixed_work(plan: CompiledPlan) -> set[int]:
    problem, node_of = plan.problem, plan.node_of
    found = {number for number, node in enumerate(plan.rows.nodes) if node.kind == FIXED}
    sources: dict[int, list[int]] = {}
    for link in problem.links if found else ():
        if link.source in node_of and link.target in node_of:
            sources.setdefault(node_of[link.target], []).append(node_of[link.source])
            if link.exact:
                sources.setdefault(node_of[link.source], []).append(node_of[link.target])
    waiting = list(found)
    while waiting:
        new = set(sources.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found
