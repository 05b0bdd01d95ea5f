"""The solvers that Planner is compared with. Their time covers building the model, but not reading the file."""

import time
from dataclasses import dataclass

import pyjobshop
from ortools.sat.python import cp_model
from pyjobshop.solvers.ortools import CPModel

from planner.model.problem import Parallel, Problem
from planner.model.problem.outline import Outline

History = list[tuple[float, float]]


@dataclass(frozen=True)
class Instance:
    """A mode is a duration and what it takes of each resource. A capacity of None is a machine."""

    modes: list[list[tuple[int, dict[int, int]]]]
    links: list[tuple[int, int]]
    capacities: list[int | None]

    @classmethod
    def of(cls, problem: Problem) -> "Instance":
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


def textbook(instance: Instance, seconds: float) -> History:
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


def py_job_shop(instance: Instance, seconds: float) -> History:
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
