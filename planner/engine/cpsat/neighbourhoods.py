"""Large neighbourhood search: CP-SAT mends a part of the best schedule, while the rest is held."""

import random
import time
from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from planner.engine.cpsat.runner import Run
from planner.engine.cpsat.searches import WholeSearch, note_fault
from planner.engine.cpsat.terms import linear, zero_or_one
from planner.engine.incumbent import SolverSpent
from planner.model.control import Control
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked

Kind = Literal["rigid window", "window", "resources", "scattered"]
"""Before a window nothing moves. What follows keeps its order, or if the window is rigid its very spacing."""

_QUICK: dict[str, Any] = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 0,
    "max_presolve_iterations": 1,
    "use_disjunctive_constraint_in_cumulative": False,
}


@dataclass
class _Neighbourhood:
    """`size` follows what CP-SAT can finish in time. `gains` and `seconds` fade, so that they tell of late."""

    kind: Kind
    size: float = 15.0
    gains: float = 1.0
    seconds: float = 0.1


class NeighbourhoodSearch:
    """Each kind of neighbourhood gets time by what it has gained."""

    def __init__(self, whole: WholeSearch, seed: int) -> None:
        self._whole, self._incumbent = whole, whole.incumbent
        self._random = random.Random(seed)
        self._outline = Outline(whole.incumbent.problem)
        kinds: tuple[Kind, ...] = "rigid window", "window", "resources", "scattered"
        self._neighbourhoods = [_Neighbourhood(kind, gains=3.0 if kind == kinds[0] else 1.0) for kind in kinds]
        self._current: Checked | None = None
        self._patience = 0.0

    def run(self, control: Control) -> None:
        encoding, incumbent = self._whole.encoded(control), self._incumbent
        self._patience = self._patience or 0.12 + len(encoding.model.proto.constraints) / 25_000
        while not control.ended and not incumbent.settled and (best := incumbent.best) is not None:
            if self._current is None or best.cost < self._current.cost:
                self._current = best
            rates = [(each.gains + 0.05) / each.seconds for each in self._neighbourhoods]
            chosen = self._random.choices(self._neighbourhoods, rates)[0]
            started, before = time.monotonic(), self._current.cost
            self._mend(Run(encoding), self._current, chosen, control)
            chosen.gains = 0.8 * chosen.gains + (self._current.cost < before)
            chosen.seconds = 0.8 * chosen.seconds + time.monotonic() - started

    def _mend(self, run: Run, current: Checked, chosen: _Neighbourhood, control: Control) -> None:
        encoding, incumbent = run.encoding, self._incumbent
        self._hold(run, current, chosen)
        stage = incumbent.open_objective
        if stage < len(encoding.costs) - 1 and self._random.random() < 0.3:
            stage = self._random.randrange(stage, len(encoding.costs))
        run.cap_costs(current.cost[: stage + 1])
        run.minimize(encoding.costs[min(stage, len(encoding.costs) - 1)])
        run.hint_decisions(current.schedule)
        answer = run.solve(control.within(self._patience), 1, self._random.randrange(2**31), **_QUICK)
        if answer.fault is not None:
            note_fault(answer, incumbent)
            raise SolverSpent
        if answer.values is None and not answer.finished and not control.ended:
            self._patience *= 1.1  # It did not even get to the schedule that it was given.
        chosen.size = min(max(chosen.size * (1.12 if answer.finished else 0.9), 4), len(current.schedule.present))
        found = None if answer.values is None else incumbent.offer(encoding.schedule(answer.values), tidy=False)
        if found is not None and found.cost <= current.cost:
            self._current = found

    def _hold(self, run: Run, current: Checked, chosen: _Neighbourhood) -> None:
        schedule, times, shown_as = current.schedule, run.encoding.state.times, self._outline.shown_as
        earlier, picked = self._pick(current, chosen)
        freed = {activity for activity in range(len(times)) if shown_as(activity) in picked}
        shift = run.integer(0, max(schedule.ends) - current.problem.timeline.first)
        # A summary follows its members, so it is never held.
        summaries = {each.parent for each in current.problem.structures if each.kind == "span"}
        settled = set()
        for activity, present in enumerate(schedule.present):
            if activity in freed:
                continue
            run.require(zero_or_one(times[activity].present), int(present), int(present))
            begin, own = current.evaluation.resumes[activity], times[activity].begin
            if not present or shown_as(activity) in summaries or own.fixed:
                continue
            if shown_as(activity) in earlier:
                run.require(own, begin, begin)
                settled.add(activity)
            elif chosen.kind == "rigid window":
                run.require(linear([(1, own), (1, shift)]), begin, begin)
        if chosen.kind != "rigid window":
            _keep_orders(run, current, freed, settled)

    def _pick(self, current: Checked, chosen: _Neighbourhood) -> tuple[set[int], set[int]]:
        """The bars before the window, if it is one, and those to set free."""
        schedule, outline, chance = current.schedule, self._outline, self._random
        bars = [
            a
            for a, here in enumerate(schedule.present)
            if a not in outline.modes.option_of and (here or chance.random() < 0.3)
        ]
        if chosen.kind == "resources" and current.problem.resources:
            resources = chance.sample(current.problem.resources, min(2, len(current.problem.resources)))
            bars = sorted({outline.shown_as(a) for each in resources for a in each.activities if schedule.present[a]})
        size = min(len(bars), round(chosen.size))
        if chosen.kind == "scattered":
            return set(), set(chance.sample(bars, size))
        bars.sort(key=lambda a: schedule.begins[a] if schedule.present[a] else chance.choice(schedule.begins))
        start = min(max(0, chance.randint(-size // 2, len(bars) - size // 2)), len(bars) - size)
        return set() if chosen.kind == "resources" else set(bars[:start]), set(bars[start : start + size])


def _keep_orders(run: Run, current: Checked, freed: set[int], settled: set[int]) -> None:
    """On a crew each activity stays after the last few that had ended before it."""
    schedule, times = current.schedule, run.encoding.state.times
    for index in current.problem.machines:
        kept = [piece for piece in run.encoding.in_order(schedule, index) if piece.activity not in freed]
        for earlier, later in pairwise(kept):
            if later.activity not in settled:
                run.at_most(earlier.end, later.begin, [earlier.present, later.present])
    resumes, pairs = current.evaluation.resumes, set[tuple[int, int]]()
    for pool in current.problem.pools.values():
        held = sorted((schedule.ends[a], a) for a in pool.activities if schedule.present[a] and a not in freed)
        ends = [end for end, _ in held]
        for _, activity in held:
            count = 0 if activity in settled else bisect_right(ends, resumes[activity])
            pairs.update((other, activity) for _, other in held[max(0, count - 3) : count] if other != activity)
    for other, activity in sorted(pairs):
        run.at_most(times[other].end, times[activity].begin)
