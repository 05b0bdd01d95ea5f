"""Runs ruin and recreate on machines whose work does not depend on each other."""

from itertools import accumulate
from typing import Any

import numpy as np

from planner.engine.search import parameters
from planner.engine.search.arrays import FIXED, NONE, WORK, Link, Plan
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.drivers.base import LocalSearch, zeros
from planner.engine.search.drivers.problem_classes import budgets, has_plain_machines
from planner.engine.search.jit.records import as_array, as_arrays, as_record, copied
from planner.engine.search.methods.route_tables import FIRST, FREE, LAST, Route, Tables, Tours, Visit
from planner.engine.search.methods.routes import Progress, Routing
from planner.engine.search.scheduler import Placed, Recipe, listed_by
from planner.model.control import Control


class RouteSearch(LocalSearch):
    kernel_name = "methods.routes"
    purpose = "ruin and recreate on each machine's order, as no link joins their work"
    sees_all_objectives = True

    @staticmethod
    def suits(plan: CompiledPlan) -> bool:
        rows, weights = plan.rows, plan.rows.weights
        if weights.tardiness or weights.earliness or rows.goals or rows.charges or rows.demands or plan.unstated:
            return False
        if len(rows.transitions) == 1 or not has_plain_machines(rows) or len(budgets(rows)) < len(rows.profiles):
            return False
        anchors = _anchors(plan)
        return (
            all(node.kind in (WORK, FIXED) for node in rows.nodes)
            and all(rows.nodes[node].modes_stop - rows.nodes[node].modes == 1 for node, at in enumerate(anchors) if at)
            and all(
                mode.holds_stop - mode.holds == 1
                and mode.calendar == NONE
                and mode.pieces == 1
                and not (mode.begin_weight or mode.end_weight)
                for mode in rows.modes
                if mode.present
            )
            and all(_only_orders(rows, anchors, link) for link in rows.links)
        )

    def __init__(self, plan: CompiledPlan, kernel: Any, seed: int) -> None:
        super().__init__(plan, kernel, seed)
        self._tables: Any = _tables(plan)
        rows, count = plan.rows, len(plan.rows.machines)
        firsts = [0, *accumulate(np.bincount(np.add(self._tables.route, 1), minlength=count + 1)[1:].tolist())]
        routes = [
            Route(first, max(0, machine.transitions), 0 if machine.transitions == NONE else machine.groups)
            for first, machine in zip(firsts, rows.machines, strict=False)
        ]
        visits = zeros(firsts[-1] + 1, Visit)
        tours = Tours(as_array(routes, Route), visits, zeros(len(plan)), as_array(list(budgets(rows).values()), int))
        scratch = zeros(count), zeros(count), zeros(count, float), zeros(len(plan))
        self._routing: Any = Routing(tours, copied(tours), copied(tours), *scratch, self.random, as_record(Progress()))
        self._typical = self._typical_price()
        self._is_new = True

    def _typical_price(self) -> float:
        """Twice what the cheapest way out of a group costs, on average."""
        machine = max(self.plan.rows.machines, key=lambda each: each.groups * (each.transitions != NONE))
        cells = slice(machine.transitions, machine.transitions + machine.groups**2)
        prices = self._tables.prices[cells] + self.plan.rows.weights.finish * self._tables.slots[cells] / 2
        least = np.where(prices > 0, prices, np.inf).reshape(machine.groups, -1).min(axis=1)
        least = least[least < self.plan.rows.weights.violation]
        return 2 * float(least.mean()) if len(least) else self.plan.objective.finest

    def adopt(self, recipe: Recipe, placed: Placed, control: Control) -> None:
        """At first it also tries routes of its own, filled group by group up to an even share of the work."""
        tables, rows, nodes = self._tables, self.plan.rows, range(len(self.plan))
        anchors, routes = tables.anchor.tolist(), tables.route.tolist()
        finish = max(placed.ends)
        if not placed.violation:
            order = sorted(placed.order, key=lambda node: (anchors[node], placed.begins[node], placed.ends[node]))
            self._start([node for node in order if routes[placed.modes[node]] != NONE], [], placed.modes, finish)
        if self._is_new:
            modes = [node.modes for node in rows.nodes]
            work = sum(min(mode.duration for mode in rows.modes[node.modes : node.modes_stop]) for node in rows.nodes)
            free = sorted((node for node in nodes if not anchors[node]), key=lambda node: tables.group[modes[node]])
            anchored = sorted((node for node in nodes if anchors[node]), key=anchors.__getitem__)
            before, self._is_new = self.record, False
            self._start(anchored, free, modes, rows.origin + int(1.01 * work / len(rows.machines)))
            if self.record >= before:
                self.adopt(recipe, placed, control)

    def _start(self, listed: list[int], free: list[int], modes: list[int], target: int) -> None:
        routing = self._routing
        routing.trial.mode[:] = NONE
        routing.trial.mode[listed] = [modes[node] for node in listed]
        routing.waiting[: len(listed) + len(free)] = listed + free
        self.kernel.start(self.plan.arrays, self._tables, routing, len(listed) + len(free), len(listed), target)

    def step(self, effort: int, progress: float) -> None:
        temperature = self._typical * parameters.ROUTE_HEAT * parameters.ROUTE_COOLING**progress
        self.kernel.search(self.plan.arrays, self._tables, self._routing, effort, temperature)

    @property
    def record(self) -> float:
        return float(self._routing.progress["best"])

    def best(self) -> Recipe:
        """A task that is on no route is left out if it may be, and else placed last, wherever it can go."""
        rows, best = self.plan.rows, self._routing.best
        keys = [(np.inf, 0)] * len(self.plan)
        wishes = [rows.origin] * len(self.plan)
        modes = [NONE if rows.modes[node.modes_stop - 1].present else node.modes_stop - 1 for node in rows.nodes]
        for first, count in best.routes[["first", "count"]].tolist():
            visits = best.visits[first : first + count][["node", "mode", "duration", "end"]].tolist()
            for place, (node, mode, duration, end) in enumerate(visits):
                keys[node], wishes[node], modes[node] = (end - duration, place), end - duration, mode
        return Recipe(listed_by(self.plan, keys), modes, wishes)


def _anchors(plan: CompiledPlan) -> list[int]:
    places = {
        rule.activity: FIRST if rule.kind == "first_activity" else LAST
        for machine in plan.problem.machines.values()
        for rule in machine.orders
        if rule.other is None
    }
    return [places.get(task, FREE) for task in plan.tasks]


def _only_orders(rows: Plan, anchors: list[int], link: Link) -> bool:
    """Whether the link says no more than that one task is first or last on the machine that both are on."""
    machines = set()
    for node, mode in (link.source, link.source_mode), (link.target, link.target_mode):
        if mode == NONE and rows.nodes[node].modes_stop - rows.nodes[node].modes > 1:
            return False
        machines.add(rows.holds[rows.modes[rows.nodes[node].modes if mode == NONE else mode].holds].machine)
    is_anchored = anchors[link.source] == FIRST or anchors[link.target] == LAST
    return is_anchored and len(machines) == 1 and not link.delay and not link.to_end


def _tables(plan: CompiledPlan) -> Tables:
    rows, weights, transitions = plan.rows, plan.rows.weights, plan.arrays.transitions
    cells: Any = transitions
    prices = weights.transition_time * cells["slots"] + weights.money * cells["money"] + cells["price"]
    holds = [rows.holds[mode.holds] if mode.present else None for mode in rows.modes]
    own = [mode.price + weights.money * mode.money for mode in rows.modes]
    absence = [
        weights.violation * 100 if rows.modes[node.modes_stop - 1].present else own[node.modes_stop - 1]
        for node in rows.nodes
    ]
    return as_arrays(
        Tables(
            cells["slots"].copy(),
            prices + weights.violation * cells["forbidden"],
            [hold.machine if hold else NONE for hold in holds],
            [hold.group if hold and rows.machines[hold.machine].transitions != NONE else 0 for hold in holds],
            [min(mode.last_begin, mode.last_end - mode.duration) for mode in rows.modes],
            own,
            _anchors(plan),
            absence,
        )
    )
