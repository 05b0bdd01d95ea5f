"""The solvers that Planner is compared with. Their time covers building the model, but not reading the file."""

import time
from dataclasses import dataclass
from itertools import accumulate, combinations

import pyjobshop
import pyvrp
from ortools.sat.python import cp_model
from pyjobshop.solvers.ortools import CPModel
from pyvrp.stop import MaxRuntime

from benchmarks.common import Plan
from planner.model.problem import Parallel, Problem
from planner.model.problem.outline import Outline

History = list[tuple[float, float]]


@dataclass(frozen=True)
class Classic:
    """A job shop, flexible job shop or project.

    A mode is a duration and what it takes of each resource. A capacity of None is a machine.
    """

    modes: list[list[tuple[int, dict[int, int]]]]
    links: list[tuple[int, int]]
    capacities: list[int | None]

    @classmethod
    def of(cls, problem: Problem) -> "Classic":
        outline = Outline(problem)
        tasks = {activity: number for number, (activity, _) in enumerate(outline.rows)}
        needs: dict[int, dict[int, int]] = {}
        for index, resource in enumerate(problem.resources):
            for assignment in resource.assignments:
                amount = sum(assignment.amounts) if isinstance(resource, Parallel) else 0
                needs.setdefault(assignment.activity, {})[index] = amount
        return cls(
            [
                [(problem.activities[o].length, needs.get(o, {})) for o in outline.modes.options.get(task, [task])]
                for task in tasks
            ],
            [(tasks[link.source], tasks[link.target]) for link in problem.links],
            [resource.high if isinstance(resource, Parallel) else None for resource in problem.resources],
        )


class _Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, started: float) -> None:
        super().__init__()
        self.started = started
        self.history: History = []

    def on_solution_callback(self) -> None:
        self.history.append((time.perf_counter() - self.started, self.objective_value))


def _search(model: cp_model.CpModel, started: float, seconds: float) -> History:
    solver, recorder = cp_model.CpSolver(), _Recorder(started)
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = max(0.01, seconds - (time.perf_counter() - started))
    solver.solve(model, recorder)
    return recorder.history


def textbook(instance: Classic, seconds: float) -> History:
    started, model = time.perf_counter(), cp_model.CpModel()
    horizon = sum(max(duration for duration, _ in modes) for modes in instance.modes)
    starts, ends = [], []
    users: list[list[tuple[cp_model.IntervalVar, int]]] = [[] for _ in instance.capacities]
    for modes in instance.modes:
        starts.append(start := model.new_int_var(0, horizon, ""))
        ends.append(end := model.new_int_var(0, horizon, ""))
        chosen = [model.new_bool_var("") for _ in modes] if len(modes) > 1 else [True]
        model.add_exactly_one(chosen)
        takes = model.new_int_var_from_domain(cp_model.Domain.from_values([duration for duration, _ in modes]), "")
        model.new_interval_var(start, takes, end, "")
        for (duration, needs), present in zip(modes, chosen, strict=True):
            model.add(takes == duration).only_enforce_if(present)
            interval = model.new_optional_fixed_size_interval_var(start, duration, present, "")
            for resource, amount in needs.items():
                users[resource].append((interval, amount))
    for source, target in instance.links:
        model.add(ends[source] <= starts[target])
    for capacity, rows in zip(instance.capacities, users, strict=True):
        intervals = [interval for interval, _ in rows]
        if capacity is None:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [amount for _, amount in rows], capacity)
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, ends)
    model.minimize(makespan)
    return _search(model, started, seconds)


def py_job_shop(instance: Classic, seconds: float) -> History:
    started, model = time.perf_counter(), pyjobshop.Model()
    resources = [model.add_machine() if size is None else model.add_renewable(size) for size in instance.capacities]
    tasks = [model.add_task() for _ in instance.modes]
    for task, modes in zip(tasks, instance.modes, strict=True):
        for duration, needs in modes:
            model.add_mode(task, [resources[index] for index in needs], duration, list(needs.values()))
    for source, target in instance.links:
        model.add_end_before_start(tasks[source], tasks[target])
    # Its own solve() tells nothing of the schedules on the way, so its CP-SAT model is run here.
    return _search(CPModel(model.data()).model, started, seconds)


def textbook_wide(plan: Plan, seconds: float) -> History:
    """For the makespan plans of `converters`, and no others."""
    started, model = time.perf_counter(), cp_model.CpModel()
    lengths = {activity["name"]: activity.get("length") for activity in plan["activities"]}
    least = {name: int(value) for name, value in (c["definition"].split(".Length >= ") for c in plan["constraints"])}
    horizon = sum(filter(None, lengths.values())) + sum(least.values())
    horizon += sum(max(0, link.get("delay", 0)) for link in plan["links"])
    horizon += sum(row[2] for resource in plan["resources"] for row in resource.get("transition", ()))
    tasks, present = {}, {}
    for name in (activity["name"] for activity in plan["activities"] if not activity.get("optional")):
        start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
        length = model.new_int_var(least.get(name, 0), horizon, "") if lengths[name] is None else lengths[name]
        tasks[name], present[name] = model.new_interval_var(start, length, end, ""), 1
    starts = {name: task.start_expr() for name, task in tasks.items()}
    ends = {name: task.end_expr() for name, task in tasks.items()}
    for choice in plan["structures"]:
        parent, options = choice["parent"], choice["members"]
        for name in options:
            present[name] = model.new_bool_var("")
            tasks[name] = model.new_optional_fixed_size_interval_var(starts[parent], lengths[name], present[name], "")
        model.add_exactly_one(present[name] for name in options)
        model.add(tasks[parent].size_expr() == sum(lengths[name] * present[name] for name in options))
    for link in plan["links"]:
        point = (starts if link["kind"].startswith("begin") else ends)[link["from"]] + link.get("delay", 0)
        model.add(point == starts[link["to"]] if link["kind"] == "end_at_begin" else point <= starts[link["to"]])
    for resource in plan["resources"]:
        if resource["usage"] == "sequential":
            model.add_no_overlap(tasks[name] for name in resource["activities"])
            changeovers = {(a, b): gap for a, b, gap in resource.get("transition", ())}
            for a, b in combinations(resource["activities"] if changeovers else (), 2):
                first = model.new_bool_var("")
                model.add(ends[a] + changeovers.get((a, b), 0) <= starts[b]).only_enforce_if(first)
                model.add(ends[b] + changeovers.get((b, a), 0) <= starts[a]).only_enforce_if(~first)
        elif "level_change" in resource:
            names, amounts = zip(*resource["level_change"], strict=True)
            model.add_cumulative([tasks[name] for name in names], amounts, resource["level_range"][1])
        elif "end_change" in resource:
            events = [(starts[name], amount) for name, amount in resource["begin_change"]]
            events += [(ends[name], amount) for name, amount in resource["end_change"]]
            limits = (level - resource["initial_level"] for level in resource["level_range"])
            model.add_reservoir_constraint(*zip(*events, strict=True), *limits)
        else:
            spent = sum(amount * present[name] for name, amount in resource["begin_change"])
            model.add(spent <= resource["level_range"][1])
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, ends.values())
    model.minimize(makespan)
    return _search(model, started, seconds)


@dataclass(frozen=True)
class Routing:
    """Place 0 is the depot. A stop is its earliest and latest arrival, its service time and its load."""

    stops: list[tuple[int, int, int, int]]
    drives: dict[tuple[int, int], int]
    vans: int
    capacity: int

    @classmethod
    def of(cls, plan: Plan) -> "Routing":
        """From a plan of `converters.routing`."""
        activities, load = {activity["name"]: activity for activity in plan["activities"]}, plan["resources"][1]
        amounts, stops = dict(load["begin_change"]), [(*activities["home0"]["window"], 0, 0)]
        for call in plan["structures"]:
            option = call["members"][0]
            (first, last), service = activities[call["parent"]]["window"], activities[option]["length"]
            stops.append((first, last + 1 - service, service, amounts.get(option, 0)))
        drives = {(int(a[1:]), int(b[1:])): drive for a, b, drive in plan["parameters"][0]["data"]}
        return cls(stops, drives, len(plan["resources"]) // 2, load["level_range"][1])


def textbook_routing(instance: Routing, seconds: float) -> History:
    """A literal for each leg, which carries the time and the load on from stop to stop."""
    started, model = time.perf_counter(), cp_model.CpModel()
    arrivals = [model.new_int_var(first, last, "") for first, last, _, _ in instance.stops]
    loads = [model.new_int_var(load, instance.capacity, "") for *_, load in instance.stops]
    legs = {pair: model.new_bool_var("") for pair in instance.drives}
    model.add_multiple_circuit([(a, b, used) for (a, b), used in legs.items()])
    model.add(sum(used for (a, _), used in legs.items() if a == 0) <= instance.vans)
    for (a, b), used in legs.items():
        departure = arrivals[a] + instance.stops[a][2] if a else 0
        model.add(departure + instance.drives[a, b] <= arrivals[b]).only_enforce_if(used)
        if a and b:
            model.add(loads[a] + instance.stops[b][3] <= loads[b]).only_enforce_if(used)
    model.minimize(sum(instance.drives[pair] * used for pair, used in legs.items()))
    return _search(model, started, seconds)


def py_vrp(instance: Routing, seconds: float) -> History:
    """PyVRP searches on one thread."""
    started, model = time.perf_counter(), pyvrp.Model()
    places = [model.add_location(0, 0) for _ in instance.stops]
    closing = instance.stops[0][1]
    model.add_depot(places[0], tw_late=closing)
    model.add_vehicle_type(instance.vans, instance.capacity, tw_late=closing)
    for place, (first, last, service, load) in zip(places[1:], instance.stops[1:], strict=True):
        model.add_client(place, delivery=load, service_duration=service, tw_early=first, tw_late=last)
    for (a, b), drive in instance.drives.items():
        model.add_edge(places[a], places[b], drive, drive)
    steps = model.solve(MaxRuntime(max(0.01, seconds - (time.perf_counter() - started))), display=False).stats
    before = time.perf_counter() - started - sum(steps.runtimes)
    history: History = []
    for at, step in zip(accumulate(steps.runtimes), steps.data, strict=True):
        if step.best_feas and (not history or step.best_cost < history[-1][1]):
            history.append((before + at, step.best_cost))
    return history
