"""Runs simulated annealing on a list."""

from dataclasses import replace
from statistics import fmean
from typing import Any

from msgspec.structs import replace as changed

from planner.engine.search import parameters
from planner.engine.search.acceptance import Scores
from planner.engine.search.arrays import NONE, WORK
from planner.engine.search.drivers.base import LocalSearch, zeros
from planner.engine.search.drivers.problem_classes import is_flow_line
from planner.engine.search.jit.records import as_record, copied
from planner.engine.search.methods.annealing import Annealing, Sweep
from planner.engine.search.moves.reordering import Scratch
from planner.engine.search.scheduler import Placed, Recipe, decoded
from planner.engine.search.score.formulas import NEXT, PREVIOUS
from planner.model.control import Control


class ListAnnealing(LocalSearch):
    kernel_name = "methods.annealing"
    purpose = "annealing on the list, which can take any plan"
    sees_all_objectives = True

    def adopt(self, recipe: Recipe, placed: Placed, control: Control) -> None:
        plan, weights = self.plan, self.plan.rows.weights
        self._policy = changed(recipe.policy, deferrals=0)
        current, score = decoded(plan, replace(recipe, order=placed.order, policy=self._policy), control)
        trial, best = copied(current), copied(current)
        prefix = copied(current)._replace(
            order=current.order, nodes=current.nodes, pieces=current.pieces, history=current.history
        )
        self.random += 1
        state = zeros(2)
        state[0] = self.random[0]
        steepest = weights.violation / 4
        if plan.objective.is_finish_first:
            steepest = weights.finish * max(1.0, parameters.STEEPEST * fmean(mode.duration for mode in plan.rows.modes))
        scores = Scores(score, score, weights.slot, plan.objective.finest / 4, steepest)
        scratch = Scratch(state, zeros(len(plan)), zeros(len(plan)))
        self._annealing: Any = Annealing(
            current,
            trial,
            prefix,
            best,
            scratch,
            zeros(len(plan) + 1, float),
            as_record(self._sweep()),
            as_record(scores),
        )

        self.kernel.frame(plan.arrays, self._annealing)
        reads_neighbours = any(term.operator in (NEXT, PREVIOUS) for term in plan.rows.terms)
        is_local = not (reads_neighbours or self._sweep().value_moves or placed.violation)
        self._may_roll = is_local and self._annealing.pressure[0] > parameters.LEAST_PRESSURE * weights.slot

    def _sweep(self) -> Sweep:
        rows, count = self.plan.rows, len(self.plan)
        jobs = len({node.job for node in rows.nodes if node.kind == WORK})
        job_moves = parameters.JOB_MOVES if 3 < jobs < 0.7 * count else 0
        if job_moves and (jobs > parameters.MANY_JOBS or is_flow_line(self.plan)):
            job_moves = 100
        has_peaks = any(profile.ample != NONE for profile in rows.profiles)
        return Sweep(
            cursor=count,
            stride=max(2, 2 * count // parameters.SWEEP_TRIALS),
            job_moves=job_moves,
            mode_moves=parameters.MODE_MOVES if job_moves < 100 else 0,
            wait_moves=parameters.WAIT_MOVES,
            value_moves=parameters.VALUE_MOVES if rows.variables or has_peaks else 0,
            few_wait=int(0 < sum(node.may_wait for node in rows.nodes) < parameters.SWEEP_TRIALS // 8),
            leeway=parameters.LEEWAY,
            effort=10.0,
            first=0,
            horizon=count,
            sample=parameters.WINDOW,
        )

    def step(self, effort: int, progress: float) -> None:
        window = self._window()
        temperature = self._roll(window, progress) if window else self._cool(progress)
        self.kernel.anneal(self.plan.arrays, self._annealing, effort, temperature)

    def _cool(self, progress: float) -> float:
        self._frame(0, len(self.plan))
        hot = parameters.HEAT * float(self._annealing.scores["rise"])
        cold = hot * parameters.COOLING
        if len(self.plan) < parameters.SHORT_LIST:
            cold = min(cold, self.plan.objective.finest / 6)
        return float(hot * (cold / hot) ** progress)

    def _window(self) -> int:
        """Its length, which grows with the time for each node; or 0 if the whole list is searched at once."""
        count = len(self.plan)
        window = int(parameters.WINDOW * max(1.0, 500 * self.seconds / count) ** parameters.WINDOW_GROWTH)
        window = max(window, self._least_stride())
        return window if self._may_roll and 2 * window < count else 0

    def _least_stride(self) -> int:
        """Each step of the window places the whole list, which must not take more than a small part of the time."""
        return int(len(self.plan) ** 2 / parameters.FRAMED_EACH_SECOND / max(self.seconds, 0.01))

    def _roll(self, window: int, progress: float) -> float:
        """The front of the list gets more of the time, as all the rest gains from it."""
        count, pressure = len(self.plan), self._annealing.pressure
        quick = parameters.FIRST_PASS
        progress = progress / quick if progress < quick else (progress - quick) / (1 - quick)
        stride = max(window // 8, self._least_stride())
        first = int((count - window / 2) * progress**parameters.FRONT_LOADING) // stride * stride
        self._frame(first, min(count, first + window))
        return parameters.WINDOW_HEAT * float(
            max(pressure[first + window // 2], pressure[0] / 20, self.plan.objective.finest)
        )

    def _frame(self, first: int, horizon: int) -> None:
        sweep = self._annealing.sweep
        if (first, horizon) != (sweep["first"], sweep["horizon"]):
            sweep["first"], sweep["horizon"] = first, horizon
            sweep["sample"] = (
                max(parameters.WINDOW, horizon - first) if horizon - first < len(self.plan) else parameters.WINDOW
            )
            sweep["stride"] = max(2, 2 * (horizon - first) // parameters.SWEEP_TRIALS)
            self.kernel.frame(self.plan.arrays, self._annealing)

    @property
    def record(self) -> float:
        return float(self._annealing.scores["best"])

    def best(self) -> Recipe:
        best = self._annealing.best
        choices, wishes = best.nodes["choice"].tolist(), best.nodes["wish"].tolist()
        if self.plan.loops:  # What a loop puts off depends on the trials before, so the list alone would not do.
            choices, wishes = best.nodes["mode"].tolist(), best.nodes["begin"].tolist()
        return Recipe(best.order.tolist(), choices, wishes, self._policy, best.values.tolist(), best.reserved.tolist())
