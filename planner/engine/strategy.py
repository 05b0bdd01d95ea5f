"""Which method each thread runs, and when. It goes by the plan's structure and by how the search is faring."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from planner.engine.incumbent import Incumbent, SolverSpent
from planner.engine.search.improving import Improver, Starts
from planner.model.control import Control
from planner.model.problem import Parallel, Problem, Sequential

if TYPE_CHECKING:
    from planner.engine.cpsat.encoding import Encoding
    from planner.engine.cpsat.neighbourhoods import NeighbourhoodSearch
    from planner.engine.cpsat.searches import WholeSearch

_TINY = 40
_SMALL = 150
_LIGHT_MODEL = 2500
_HEAVIEST_MODEL = 400_000
_FIRST_TURN = 0.25
_FIRST_TURNS = (0.8, 0.1), (3.0, 0.3)
"""The most seconds, and share of the time, for all workers to prove a small plan: at first, and once that is near."""
_NEAR = 0.06
"""A gap from which a proof may be near."""
_LONGEST_LOAD = 2.0
"""A local search that takes longer is being compiled."""
_HURRIED = 2.0
"""With fewer seconds left, loading OR-Tools first would leave the local search too little."""
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Options:
    workers: int
    seed: int = 0
    cp_sat_only: bool = False


def _has_rules_on_pairs(resource: Sequential | Parallel) -> bool:
    if isinstance(resource, Parallel):
        return resource.sharing is not None
    return bool(resource.transitions or resource.transition_costs or resource.forbidden)


def model_weight(problem: Problem) -> int:
    """Roughly how many constraints CP-SAT's model has."""
    pairs = sum(len(r.activities) ** 2 // 4 for r in problem.resources if _has_rules_on_pairs(r))
    runs = sum(len(domain.pattern.starts) for domain in problem.domains) // 20
    return 2 * len(problem.activities) + len(problem.links) + pairs + runs


class Strategy:
    """`control` ends when the time is up or the answer is proven. `spawn` starts another thread."""

    def __init__(
        self, incumbent: Incumbent, options: Options, control: Control, spawn: Callable[[Callable[[], None]], None]
    ) -> None:
        self._incumbent, self._options, self._control, self._spawn = incumbent, options, control, spawn
        self._whole_search: WholeSearch | None = None
        self._lock = threading.Lock()

    @cached_property
    def _weight(self) -> int:
        return model_weight(self._incumbent.problem)

    @property
    def _whole(self) -> "WholeSearch":
        from planner.engine.cpsat.searches import WholeSearch  # OR-Tools takes half a second to load.

        with self._lock:
            self._whole_search = self._whole_search or WholeSearch(self._incumbent, self._options.seed)
            return self._whole_search

    def encoding_at_hand(self, control: Control) -> "Encoding | None":
        """CP-SAT's model, if it is built already or quick to build."""
        if self._whole_search is not None and self._whole_search.encoding is not None:
            return self._whole_search.encoding
        if self._weight < _LIGHT_MODEL:
            with suppress(SolverSpent):
                return self._whole.encoded(control)
        return None

    def lead(self, starts: Starts | None) -> None:
        """The work of the first thread, which starts the others."""
        if self._options.cp_sat_only:
            self._cp_sat_alone()
            return
        searchable = starts is not None and (starts.valid or not starts.plan.unstated)
        own = Improver(starts, self._incumbent, self._options.seed) if starts and searchable else None
        try:
            self._with_cp_sat(starts, own)
        except SolverSpent:
            if starts and own:
                self._without_cp_sat(starts, own)

    def _without_cp_sat(self, starts: Starts, own: Improver) -> None:
        starts.try_rules(self._control, min(1.0, self._control.remaining / 10))
        self._wait_for(own)
        own.run(self._control)

    def _with_cp_sat(self, starts: Starts | None, own: Improver | None) -> None:
        control = self._control
        nodes = len(starts.plan if starts else self._incumbent.problem.activities)
        if nodes <= _TINY:
            self._first_turn(_FIRST_TURN, own)
        elif starts and nodes <= _SMALL and control.remaining >= _HURRIED:
            if starts.plan.rows.loads:
                self._first_turn_together(own)
            else:
                self._first_turn(2 * _FIRST_TURN, own)
        control.checkpoint()
        if starts and own:
            self._beside_local_search(starts, own)
        else:
            self._without_local_search()

    def _first_turn(self, seconds: float, improver: Improver | None) -> None:
        """One worker settles a small plan soonest. After `seconds` the local search loads, and it goes on meanwhile."""
        _log.info("CP-SAT goes first with one worker, as the plan is small.")
        self._whole.encoded(self._control)
        turn = self._control.within(seconds)
        control = self._control.within(seconds + _LONGEST_LOAD)
        control = control.until(lambda: turn.ended and (improver is None or improver.ready()))
        while not control.ended:
            self._whole.run(control, 1, **self._tuning(1) | {"use_strong_propagation_in_disjunctive": False})

    def _first_turn_together(self, improver: Improver | None) -> None:
        """Small plans with crews are settled soonest by all workers. They go on for longer if a proof looks near."""
        _log.info("CP-SAT goes first with all workers, as the plan is small.")
        self._whole.encoded(self._control)
        short, long = (self._control.within(min(most, share * self._control.remaining)) for most, share in _FIRST_TURNS)

        def is_over() -> bool:
            is_due = long.ended or (short.ended and self._gap > _NEAR)
            return is_due and (improver is None or improver.ready() or long.ended)

        self._prove(self._control.until(is_over), self._options.workers)

    @property
    def _gap(self) -> float:
        """From the best schedule to the bound, as a share of it."""
        incumbent = self._incumbent
        best, stage = incumbent.best, incumbent.open_objective
        if best is None or stage == len(best.cost) or (floor := incumbent.floors[stage]) is None:
            return 1.0
        cost, bound = float(best.cost[stage]), float(floor)
        return (cost - bound) / max(abs(cost), abs(bound), 1.0)

    @cached_property
    def _choices_share_a_budget(self) -> bool:
        problem = self._incumbent.problem
        return any(
            not assignment.is_pulse and problem.activities[assignment.activity].optional
            for pool in problem.pools.values()
            for assignment in pool.assignments
        )

    def _prove(self, control: Control, workers: int) -> None:
        self._whole.encoded(self._control)
        while not control.ended:
            self._whole.run(control, workers, **self._tuning(workers))

    def _tuning(self, workers: int) -> dict[str, Any]:
        """One worker proves an early finish several times sooner with a literal for each pair, and without an LP.

        Only an LP sees which choices a budget can pay for.
        """
        objectives = self._incumbent.problem.objectives[self._incumbent.open_objective :]
        if self._options.cp_sat_only or workers > 1 or not (objectives and objectives[0].is_least_makespan):
            return {}
        return {
            "linearization_level": int(self._choices_share_a_budget),
            "use_strong_propagation_in_disjunctive": self._weight < _LIGHT_MODEL,
        }

    def _cp_sat_alone(self) -> None:
        """If the first objective is not proven in time, the others still get a turn."""
        _log.info("CP-SAT works alone, on the whole model.")
        control, incumbent, workers = self._control, self._incumbent, self._options.workers
        count, turn = len(incumbent.problem.objectives), control.within(0.75 * control.remaining)
        self._prove(
            control.until(lambda: turn.ended and incumbent.best is not None and incumbent.open_objective < count - 1),
            workers,
        )
        for objective in range(incumbent.open_objective + 1, count):
            control.checkpoint()
            self._whole.run(control.within(control.remaining / (count - objective)), workers, objective)
        self._prove(control, workers)

    def _without_local_search(self) -> None:
        control, incumbent, workers = self._control, self._incumbent, self._options.workers
        if len(incumbent.problem.activities) <= 2 * _TINY or workers > 2:
            self._cp_sat_alone()
            return
        self._prove(control.until(lambda: incumbent.best is not None), workers)
        if workers > 1:
            self._spawn(partial(self._neighbourhoods(1).run, control))
        own, turn = self._neighbourhoods(0), 2 * _FIRST_TURN + self._weight / 10_000
        while not control.ended:
            self._prove(control.within(turn), 1)
            own.run(control.within(turn))
            turn *= 2

    def _neighbourhoods(self, number: int) -> "NeighbourhoodSearch":
        from planner.engine.cpsat.neighbourhoods import NeighbourhoodSearch

        self._whole.encoded(self._control)
        _log.info("CP-SAT mends parts of the best schedule.")
        return NeighbourhoodSearch(self._whole, self._options.seed + number)

    @property
    def _affordable(self) -> bool:
        return self._weight < _HEAVIEST_MODEL or self._incumbent.best is None

    def _beside_local_search(self, starts: Starts, own: Improver) -> None:
        """This thread takes turns between proof and search. The others only search."""
        control, incumbent, workers = self._control, self._incumbent, self._options.workers
        self._await_kernels(starts, own)
        light = self._weight < _LIGHT_MODEL
        proving = max(1, workers // 2) if light else 1
        for number in range(1, workers - proving + 1):
            self._spawn(partial(self._improve, Improver(starts, incumbent, self._options.seed + number), number))
        own.run(control.within(0.05 + self._weight / 2000).until(lambda: incumbent.stale))
        turn, neighbourhoods = _FIRST_TURN, None
        while not control.ended:
            stuck = incumbent.stale or incumbent.best is None or own.misled
            far_from_proof = len(starts.plan) > _SMALL and incumbent.best is not None and self._gap > 2 * _NEAR
            takes_turns = workers == 1 or not light or far_from_proof
            if light or (stuck and self._affordable and not own.is_unfinished):
                _log.info("CP-SAT works on the whole model, for a bound or a proof.")
                self._prove(self._proof_turn(turn / 2 if far_from_proof else turn, takes_turns), proving)
            if takes_turns and light and own.is_general and workers > 1:
                neighbourhoods = neighbourhoods or self._neighbourhoods(0)
                neighbourhoods.run(control.within(4 * turn))
            elif takes_turns:
                own.run(control.within(4 * turn if far_from_proof else turn))
            turn *= 2

    def _proof_turn(self, seconds: float, takes_turns: bool) -> Control:
        """A proof that has its own thread goes on undisturbed, unless there is a better schedule to start from."""
        incumbent = self._incumbent
        self._whole.encoded(self._control)
        before, spell = incumbent.best, self._control.within(seconds)
        return self._control.until(lambda: spell.ended and (takes_turns or incumbent.best is not before))

    def _await_kernels(self, starts: Starts, improver: Improver) -> None:
        """While they are compiled for the first time, CP-SAT has all the workers."""
        control = self._control
        if not improver.ready(control):
            starts.try_rules(control, min(1.0, control.remaining / 5))
            if self._affordable:
                self._prove(control.until(improver.ready), self._options.workers)
            self._wait_for(improver)
        starts.try_rules(control, min(1.0, control.remaining / 10))

    def _wait_for(self, improver: Improver) -> None:
        while not improver.ready(self._control):
            self._control.checkpoint()
            time.sleep(0.05)

    def _improve(self, improver: Improver, number: int) -> None:
        """Where annealing gets no further, is overtaken or breaks rules that it cannot see, CP-SAT mends windows."""
        control, incumbent = self._control, self._incumbent
        neighbourhoods, spent = None, False
        may_mend = improver.is_general and self._weight < 4 * _LIGHT_MODEL
        while not control.ended:
            improver.run(control, one_round=True)
            stuck = improver.misled or (may_mend and (incumbent.stale or improver.is_behind))
            while stuck and incumbent.best is not None and not (spent or control.ended):
                before = incumbent.best
                try:
                    neighbourhoods = neighbourhoods or self._neighbourhoods(number)
                    neighbourhoods.run(control.within(max(_FIRST_TURN, control.elapsed / 3)))
                except SolverSpent:
                    spent = True
                stuck = improver.misled or incumbent.best.cost < before.cost
            if improver.misled:
                return
