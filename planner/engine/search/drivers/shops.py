"""Runs the searches on a graph of machines: tabu search, and the reinsertion of jobs that block."""

from statistics import mean
from typing import Any

import numpy as np

from planner.engine.search import parameters
from planner.engine.search.arrays import NEVER, NONE
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.drivers.base import LocalSearch, zeros
from planner.engine.search.drivers.problem_classes import Network, in_working_time
from planner.engine.search.jit.records import as_array, as_arrays, as_record
from planner.engine.search.methods.job_graph import Graph, Operation
from planner.engine.search.methods.reinsertion import Progress, Reinsertion
from planner.engine.search.methods.shop_graph import Pick, Shop, State, Tabu
from planner.engine.search.scheduler import Placed, Recipe, listed_by
from planner.model.control import Control

_BANNED_PAIRS = 1 << 17


def _is_shop(plan: CompiledPlan) -> bool:
    rows = plan.rows
    one_machine = all(mode.holds_stop - mode.holds <= 1 for mode in rows.modes)
    return bool(rows.holds) and one_machine and all(profile.ample != NONE for profile in rows.profiles)


def _as_shop(plan: CompiledPlan, network: Network) -> Shop:
    """Work that needs no machine gets one to itself."""
    rows = plan.rows
    groups = [1 if machine.transitions == NONE else machine.groups for machine in rows.machines]
    table_at = [max(0, machine.transitions) for machine in rows.machines]
    machines, group = [], []
    for mode in rows.modes:
        if mode.holds < mode.holds_stop:
            machines.append(rows.holds[mode.holds].machine)
            group.append(rows.holds[mode.holds].group)
        else:
            machines.append(len(groups))
            group.append(0)
            groups.append(1)
            table_at.append(0)
    first_modes = [*(node.modes for node in rows.nodes), len(rows.modes)]
    durations, table = [mode.duration for mode in rows.modes], [row.slots for row in rows.transitions]
    shop = Shop(
        network.release,
        network.due,
        first_modes,
        machines,
        durations,
        group,
        groups,
        table_at,
        table,
        *network.columns(),
    )
    return as_arrays(shop)


class TabuSearch(LocalSearch):
    kernel_name = "methods.tabu"
    purpose = "tabu search on the critical path, as the plan is work on machines that should finish early"

    @staticmethod
    def suits(plan: CompiledPlan, network: Network) -> bool:
        return _is_shop(plan) and not any(network.blocks)

    def __init__(self, plan: CompiledPlan, kernel: Any, seed: int) -> None:
        super().__init__(plan, kernel, seed)
        network = in_working_time(plan)
        assert network is not None
        self._network, self._shop = network, _as_shop(plan, network)
        sizes = {"first_on": len(self._shop.groups), "banned_pair": _BANNED_PAIRS, "banned_mode": len(plan.rows.modes)}
        tenure = parameters.TENURE_WITH_CHANGEOVERS if np.any(self._shop.table) else parameters.TENURE
        tabu = Tabu(*(zeros(sizes.get(name, len(plan))) for name in Tabu._fields))
        self._tabu: Any = tabu._replace(
            random=self.random,
            picks=as_array([Pick(), Pick()], Pick),
            state=as_record(State(tenure, parameters.TABU_PATIENCE)),
        )

    def adopt(self, recipe: Recipe, placed: Placed, control: Control) -> None:
        self._tabu.mode[:] = placed.modes
        self._tabu.order[:] = self._network.in_order_of(placed.begins)
        self.kernel.start(self._shop, self._tabu)

    def step(self, effort: int, progress: float) -> None:
        self.kernel.search(self._shop, self._tabu, effort)

    @property
    def record(self) -> float:
        return float(self._tabu.state["best"])

    def best(self) -> Recipe:
        return Recipe(listed_by(self.plan, self._tabu.best_head.tolist()), self._tabu.best_mode.tolist())


class JobReinsertion(LocalSearch):
    kernel_name = "methods.reinsertion"
    purpose = "ruin and recreate on whole jobs, as their operations hold a machine until the next is free"

    @staticmethod
    def suits(plan: CompiledPlan, network: Network) -> bool:
        in_chains = all(len(arcs) <= 1 for arcs in (*network.before, *network.after))
        is_plain = len(plan.rows.modes) == len(plan) and network.calendar == NONE and min(network.due) == NEVER
        return _is_shop(plan) and in_chains and is_plain and not plan.rows.members

    def __init__(self, plan: CompiledPlan, kernel: Any, seed: int) -> None:
        super().__init__(plan, kernel, seed)
        network = in_working_time(plan)
        assert network is not None
        self._network, self._shop = network, _as_shop(plan, network)
        self._typical = max(1.0, mean(mode.duration for mode in plan.rows.modes))
        operations = [
            Operation(
                machine=int(self._shop.machine[node]),
                duration=plan.rows.modes[node].duration,
                release=network.release[node],
                blocks=network.blocks[node],
                earlier=before[0][0] if before else NONE,
                delay=before[0][1] if before else 0,
                later=after[0][0] if after else NONE,
            )
            for node, (before, after) in enumerate(zip(network.before, network.after, strict=True))
        ]
        current, trial = (
            Graph(as_array(operations, Operation), zeros(len(self._shop.groups)), zeros(len(plan))) for _ in range(2)
        )
        jobs = as_array([node for node, row in enumerate(operations) if row.earlier == NONE], int)
        progress = as_record(Progress(may_swap=int(not np.any(self._shop.table))))
        scratch = (zeros(4 * len(plan) + 8) for _ in range(6))
        self._search: Any = Reinsertion(current, trial, jobs, zeros(len(plan)), self.random, progress, *scratch)

    def adopt(self, recipe: Recipe, placed: Placed, control: Control) -> None:
        if not placed.violation:
            self._search.trial.order[:] = self._network.in_order_of(list(zip(placed.begins, placed.ends, strict=True)))
        self.kernel.start(self._shop, self._search, not placed.violation)

    def step(self, effort: int, progress: float) -> None:
        temperature = self._typical * parameters.JOB_HEAT * parameters.JOB_COOLING**progress
        self.kernel.search(self._shop, self._search, effort, temperature)

    @property
    def record(self) -> float:
        return float(self._search.progress["best"])

    def best(self) -> Recipe:
        begins = (self._search.best_head + self.plan.rows.origin).tolist()
        return Recipe(listed_by(self.plan, begins), None, begins)
