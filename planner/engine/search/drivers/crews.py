"""Runs the genetic search on work that crews do."""

from typing import Any

from planner.engine.search.arrays import FIXED, NEVER, NONE
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.drivers.base import LocalSearch, zeros
from planner.engine.search.drivers.problem_classes import Network, budgets, in_working_time, steady_rooms
from planner.engine.search.jit.records import as_array, as_arrays, as_record
from planner.engine.search.methods.crew_lists import Crews, Population, State
from planner.engine.search.parameters import FIRST_POPULATION, LARGEST_POPULATION
from planner.engine.search.scheduler import Placed, Recipe, listed_by
from planner.model.control import Control

_MOST_SLOTS = 2_000_000
_SLOTS_PER_NODE = 200
"""It works slot by slot, which only pays while durations are short."""
_WORD_BITS = 62
_MOST_WORDS = 8


class GeneticSearch(LocalSearch):
    kernel_name = "methods.genetic"
    purpose = "a genetic search with forward-backward passes, as the plan is work on crews that should finish early"

    @staticmethod
    def suits(plan: CompiledPlan, network: Network) -> bool:
        rows, capacities, spent = plan.rows, _capacities(plan), budgets(plan.rows)
        pulses = (
            load for load in rows.loads if load.profile not in spent and rows.profiles[load.profile].ample == NONE
        )
        return (
            len(plan) > 3
            and bool(capacities)
            and not any(network.blocks)
            and not any(row.slots for row in rows.transitions)
            and all(not load.after and 0 <= load.during <= capacities.get(load.profile, -1) for load in pulses)
            and all(capacity >= 0 for capacity in capacities.values())
            and sum(capacity.bit_length() + 1 for capacity in capacities.values()) <= _MOST_WORDS * _WORD_BITS
            and _serial_slots(plan, network) <= min(_MOST_SLOTS, _SLOTS_PER_NODE * len(plan))
        )

    def __init__(self, plan: CompiledPlan, kernel: Any, seed: int) -> None:
        super().__init__(plan, kernel, seed)
        network = in_working_time(plan)
        assert network is not None
        self._network, self._crews = network, as_arrays(_as_crews(plan, network))
        crews, count, slots = self._crews, len(plan), 3 * _serial_slots(plan, network) + 4
        sizes = dict.fromkeys(("lists", "starts", "modes"), LARGEST_POPULATION * count)
        sizes |= dict.fromkeys(("lengths", "signatures"), LARGEST_POPULATION)
        sizes |= {"free": slots * len(crews.guard), "counts": slots, "spent": len(crews.budget)}
        population = Population(*(zeros(sizes.get(name, count)) for name in Population._fields))
        self._population: Any = population._replace(
            worth=zeros(len(crews.duration), float),
            prices=as_array([slots / 30 / max(1, budget) for budget in crews.budget], float),
            loads=zeros(len(_capacities(plan)), float) + 1 / len(_capacities(plan)),
            random=self.random,
            state=as_record(State(FIRST_POPULATION)),
        )

    def adopt(self, recipe: Recipe, placed: Placed, control: Control) -> None:
        self._population.child[:] = self._network.in_order_of(placed.begins)
        self._population.mode[:] = placed.modes
        self.kernel.adopt(self._crews, self._population)

    def step(self, effort: int, progress: float) -> None:
        self.kernel.breed(self._crews, self._population, effort)

    @property
    def record(self) -> float:
        return float(self._population.state["best"])

    def best(self) -> Recipe:
        population = self._population
        return Recipe(listed_by(self.plan, population.best_start.tolist()), population.best_mode.tolist())


def _capacities(plan: CompiledPlan) -> dict[int, int]:
    """By profile. A machine is a crew of one, under the complement of its number."""
    spent = budgets(plan.rows)
    crews = {profile: room for profile, room in steady_rooms(plan.rows).items() if profile not in spent}
    return crews | {~machine: 1 for machine in range(len(plan.rows.machines))}


def _serial_slots(plan: CompiledPlan, network: Network) -> int:
    """The length of doing one thing after another."""
    modes = plan.rows.modes
    longest = [max(mode.duration for mode in modes[node.modes : node.modes_stop]) for node in plan.rows.nodes]
    return max(network.release) + sum(longest) + sum(delay for arcs in network.before for _, delay in arcs)


def _as_crews(plan: CompiledPlan, network: Network) -> Crews:
    rows, capacities, spent = plan.rows, _capacities(plan), budgets(plan.rows)
    packed, guards, places, shift = [0], [0], {}, 0
    for crew, capacity in capacities.items():
        bits = capacity.bit_length()
        if shift + bits + 1 > _WORD_BITS:
            packed, guards, shift = [*packed, 0], [*guards, 0], 0
        places[crew] = len(packed) - 1, shift
        guards[-1] |= 1 << (shift + bits)
        packed[-1] |= (capacity | 1 << bits) << shift
        shift += bits + 1
    need, strain, spend = [], [], []
    for mode in rows.modes:
        loads = rows.loads[mode.loads : mode.loads_stop]
        uses = {~hold.machine: 1 for hold in rows.holds[mode.holds : mode.holds_stop]}
        uses |= {load.profile: load.during for load in loads if load.profile in capacities}
        words = [0] * len(packed)
        for crew, amount in uses.items():
            words[places[crew][0]] += amount << places[crew][1]
        need += words
        strain += [mode.duration * uses.get(crew, 0) / max(1, capacity) for crew, capacity in capacities.items()]
        spend += [sum(load.after for load in loads if load.profile == budget) for budget in spent]
    return Crews(
        sum(node.kind == FIXED for node in rows.nodes),
        int(min(network.due) < NEVER),
        [*(node.modes for node in rows.nodes), len(rows.modes)],
        [mode.duration for mode in rows.modes],
        need,
        strain,
        spend,
        packed,
        guards,
        list(spent.values()),
        network.release,
        network.due,
        *network.columns(),
    )
