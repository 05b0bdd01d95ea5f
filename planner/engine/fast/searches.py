"""The local searches, each chosen by the structure of the plan."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from planner.engine.fast import shapes
from planner.engine.fast.construction import lookback_for
from planner.engine.fast.flattening import FlatPlan, as_arrays
from planner.engine.fast.kernels import annealing, crews, shop_graph
from planner.engine.fast.kernels.arrays import NEVER, WORK, Annealing, Population, Tabu
from planner.engine.fast.scheduler import Placed, Taste, listed_by, new_placement, place
from planner.model.control import Control


class LocalSearch(ABC):
    """Works in short steps, so that its caller can stop it and pass schedules in and out."""

    kernel_name: ClassVar[str]
    leaves_no_gaps = True

    def __init__(self, plan: FlatPlan, kernel: Any, seed: int) -> None:
        self.plan, self.kernel = plan, kernel
        self.seed = (seed * 2654435761 + 12345) % 2**48

    @abstractmethod
    def adopt(self, placed: Placed, taste: Taste | None, control: Control) -> None:
        """Goes on from this schedule. `taste` is that which gave it, if it came from a dispatching rule."""

    @abstractmethod
    def step(self, effort: int, progress: float) -> None:
        """`progress` runs from 0 to 1 over the time that the search has."""

    @property
    @abstractmethod
    def record(self) -> float:
        """Falls whenever `best` has something better."""

    @abstractmethod
    def best(self, control: Control) -> Placed: ...


def _zeros(count: int) -> Any:
    return np.zeros(count, np.int64)


class ShopSearch(LocalSearch):
    kernel_name = "tabu"

    def __init__(self, plan: FlatPlan, kernel: Any, seed: int) -> None:
        super().__init__(plan, kernel, seed)
        self._shop = as_arrays(shapes.as_shop(plan))
        count = len(plan)
        sizes = {
            "first_on": len(self._shop.kinds),
            "banned_pair": 1 << 17,
            "banned_mode": len(plan.modes),
            "scratch": count + 16,
            "state": shop_graph.STATES,
        }
        self._tabu = tabu = Tabu(*(_zeros(sizes.get(name, count)) for name in Tabu._fields))
        tabu.state[[0, shop_graph.BEST]] = self.seed, NEVER
        tabu.state[shop_graph.PATIENCE] = 6000
        tabu.state[shop_graph.TENURE] = 5

    def adopt(self, placed: Placed, taste: Taste | None, control: Control) -> None:
        self._tabu.mode[:] = placed.modes
        self._tabu.order[:] = listed_by(self.plan, placed.begins)
        self.kernel.start(self._shop, self._tabu)

    def step(self, effort: int, progress: float) -> None:
        self.kernel.search(self._shop, self._tabu, effort)

    @property
    def record(self) -> float:
        return float(self._tabu.state[shop_graph.BEST])

    def best(self, control: Control) -> Placed:
        return place(
            self.plan, listed_by(self.plan, self._tabu.best_head.tolist()), control, self._tabu.best_mode.tolist()
        )


class CrewSearch(LocalSearch):
    kernel_name = "crews"
    _MOST_MEMBERS = 400

    def __init__(self, plan: FlatPlan, kernel: Any, seed: int) -> None:
        super().__init__(plan, kernel, seed)
        self._crews = as_arrays(shapes.as_crews(plan))
        count, slots = len(plan), shapes.serial_slots(plan) + 2
        members = self._MOST_MEMBERS
        sizes = {
            "lists": members * count,
            "starts": members * count,
            "lengths": members,
            "signatures": members,
            "free": slots * self._crews.words,
            "counts": slots,
            "state": crews.STATES,
        }
        self._population = Population(*(_zeros(sizes.get(name, count)) for name in Population._fields))
        self._population.state[[0, crews.BEST, crews.SIZE]] = self.seed, NEVER // 2, 30

    def adopt(self, placed: Placed, taste: Taste | None, control: Control) -> None:
        self._population.child[:] = listed_by(self.plan, placed.begins)
        self.kernel.adopt(self._crews, self._population)

    def step(self, effort: int, progress: float) -> None:
        self.kernel.breed(self._crews, self._population, effort)

    @property
    def record(self) -> float:
        return float(self._population.state[crews.BEST])

    def best(self, control: Control) -> Placed:
        return place(self.plan, listed_by(self.plan, self._population.best_start.tolist()), control)


class ListSearch(LocalSearch):
    kernel_name = "annealing"
    _HEAT = 0.25
    _COOLING = 0.15

    def adopt(self, placed: Placed, taste: Taste | None, control: Control) -> None:
        plan, count = self.plan, len(self.plan)
        order = placed.order if taste else listed_by(plan, placed.begins)
        choices = None if taste else placed.modes
        self._taste = taste or Taste(1.0, 1.0, lookback=lookback_for(plan))
        self.leaves_no_gaps = not self._taste.lookback
        start = place(plan, order, control, choices, taste=self._taste)
        placement = new_placement(plan, order, choices, None, self._taste)._replace(
            begin=start.begins, end=start.ends, mode=start.modes
        )
        jobs = len({job for job, kind in zip(plan.lists.job, plan.lists.kind, strict=True) if kind == WORK})
        # Among many jobs there is no time for finer moves, and they would only break the jobs up.
        job_moves = 0 if not 3 < jobs < 0.7 * count else 100 if jobs > 60 else 40
        state = _zeros(annealing.STATES)
        state[0] = self.seed = self.seed + 1
        state[[annealing.CURSOR, annealing.STRIDE]] = count, max(2, count // 40)
        state[[annealing.JOB_MOVES, annealing.MODE_MOVES]] = job_moves, 30 * (job_moves < 100)
        figures = np.array([start.cost, start.cost, plan.lists.slot_worth, plan.costs.finest / 4])
        current, trial, prefix, best = (as_arrays(placement) for _ in range(4))
        self._annealing = Annealing(current, trial, prefix, best, _zeros(count), _zeros(count), state, figures)

    def step(self, effort: int, progress: float) -> None:
        hot = self._HEAT * float(self._annealing.figures[annealing.RISE])
        cold = min(hot * self._COOLING, self.plan.costs.finest / 6) if len(self.plan) < 300 else hot * self._COOLING
        self.kernel.anneal(self.plan.arrays, self._annealing, effort, hot * (cold / hot) ** progress)

    @property
    def record(self) -> float:
        return float(self._annealing.figures[annealing.BEST])

    def best(self, control: Control) -> Placed:
        best = self._annealing.best
        return place(self.plan, best.order.tolist(), control, best.choice.tolist(), taste=self._taste)


def search_for(plan: FlatPlan) -> type[LocalSearch]:
    return ShopSearch if shapes.is_shop(plan) else CrewSearch if shapes.is_crews(plan) else ListSearch
