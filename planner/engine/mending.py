"""Lists an old schedule again under new rules, with each activity held at its old start."""

import math
import statistics
from collections.abc import Iterator
from functools import cached_property

from planner.engine.left_shift import without_needless_waits
from planner.engine.search.arrays import ENDLESS, FIXED, NONE, WORK, Policy
from planner.engine.search.compile import CompiledPlan, compile_plan
from planner.engine.search.estimates import last_ends, latest_starts, shortest_durations, successors
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import DECODER, Placed, Recipe, listed_by, modes_in, place, recipe_for
from planner.model.control import Control
from planner.model.schedules.checker import Checked
from planner.model.schedules.schedule import Schedule, resumes

_HASTENINGS = 10
_DEFERRALS = 6


class Mending:
    """Everything is asked to stay where it was. With `may_advance`, what is set free or pulled along goes earlier."""

    def __init__(
        self, plan: CompiledPlan, old: Schedule, previous: Checked | None, control: Control, may_advance: bool
    ) -> None:
        self.may_advance = may_advance
        self.plan, self.old, self.previous, self.control = plan, old, previous, control
        rows, begins = plan.rows, resumes(plan.problem, old)
        self.kinds = [node.kind for node in rows.nodes]
        self.modes = modes_in(plan, old)
        self.was = [
            begins[task] if old.present[task] and kind in (WORK, FIXED) else None
            for task, kind in zip(plan.tasks, self.kinds, strict=True)
        ]
        self.takes = shortest_durations(rows)
        self.typical = max(1.0, statistics.median([takes for takes in self.takes if takes] or [1]))
        self.reach = rows.origin
        pulled = {
            node
            for node, was in enumerate(self.was)
            if was is not None and self.kinds[node] == FIXED and rows.modes[rows.nodes[node].modes].first_begin < was
        }
        self.pulled = self._descendants(pulled) if may_advance else set()
        self.free = {node for node in self.pulled if not plan.waits[node]}
        # Work that is or was as late as possible must not push the rest along from where it waits.
        late = {
            each.activities[at].name for each in (plan.problem, (previous or plan).problem) for at in each.wanted_late
        }
        if late:
            self.free |= {node for node, task in enumerate(plan.tasks) if plan.problem.activities[task].name in late}

    @cached_property
    def _latest(self) -> list[float]:
        domains = self.plan.problem.domains
        ends = zip(last_ends(self.plan.rows), self.plan.tasks, strict=True)
        return latest_starts(
            self.plan.rows, self.takes, [math.inf if domains[task].endless else end for end, task in ends]
        )

    def _descendants(self, nodes: set[int]) -> set[int]:
        found = list(nodes)
        for node in found:
            following = successors(self.plan.rows, node)
            found += [other for other in following if other not in nodes]
            nodes.update(following)
        return nodes

    def candidates(self) -> Iterator[Placed]:
        """Schedules without a violation, the least changed first."""
        for attempt in range(_HASTENINGS):
            # A deadline or a pin that is missed needs what leads up to it to start sooner.
            margin = None if attempt == 0 else 0 if attempt == 1 else self.typical * 2 ** (attempt - 2)
            keys, releases = self._wishes(margin)
            order = listed_by(self.plan, keys)
            plain = self._place(order, releases)
            if not plain.violation and not self._moved(plain):
                if self.may_advance:
                    yield from self._closed_up(order, releases)
                yield plain
                return
            tried = [plain, *self._variations(keys, releases, plain)]
            if valid := [placed for placed in tried if not placed.violation]:
                yield from sorted(valid, key=lambda placed: (self._upheaval(placed), placed.score))
                return
            if self.reach > self.plan.problem.timeline.last and self.plan.problem.timeline.open_ended:
                return

    def _wishes(self, margin: float | None) -> tuple[list[float], list[int]]:
        """Keys to list the nodes by, and their least Begins. Split work comes after what stands in its gaps."""
        plan, origin = self.plan, self.plan.rows.origin
        keys = [
            math.inf if was is None else was + min(takes, 1) / 2
            for was, takes in zip(self.was, self.takes, strict=True)
        ]
        for node, mode in enumerate(self.modes if self.old.splits else ()):
            split = None if mode == NONE else plan.variants[mode].split
            if split is not None and split in self.old.splits:
                keys[node] = self.old.splits[split][-1][0] + 0.5
        releases = [
            origin if was is None or node in self.free or self.kinds[node] == FIXED else was
            for node, was in enumerate(self.was)
        ]
        for node in reversed(range(len(keys))):
            if margin is not None and self._latest[node] - margin < keys[node]:
                keys[node] = self._latest[node] - margin
                releases[node] = max(origin, min(releases[node], int(keys[node])))
            if self.kinds[node] != FIXED:
                keys[node] = min([keys[node], *(keys[other] for other in successors(plan.rows, node))])
        return keys, releases

    def _place(self, order: list[int], releases: list[int] | None, switch_penalty: float = ENDLESS) -> Placed:
        policy = Policy(switch_penalty=switch_penalty)
        placed = place(self.plan, Recipe(order, self.modes, releases, policy), self.control)
        self.reach = max(self.reach, *placed.ends)
        return placed

    def _variations(self, keys: list[float], releases: list[int], plain: Placed) -> Iterator[Placed]:
        """What is in the way may take another resource, or wait for a gap instead of pushing all behind it."""
        penalty = self.typical / 2
        placed = plain
        if len(self.plan.rows.modes) > len(self.plan):
            yield (placed := self._place(plain.order, releases, penalty))
        deferred: set[int] = set()
        for _ in range(_DEFERRALS if kernels.loaded(DECODER) or len(self.plan) < 300 else 0):
            moved = self._moved(placed) - deferred
            if (first := next((node for node in placed.order if node in moved), None)) is None or len(moved) == 1:
                return
            deferred |= self._descendants({first})
            order = listed_by(self.plan, [(node in deferred, key) for node, key in enumerate(keys)])
            yield (placed := self._place(order, releases, penalty))

    def _moved(self, placed: Placed) -> set[int]:
        rows = zip(self.was, placed.begins, placed.modes, self.modes, self.kinds, strict=True)
        return {
            node
            for node, (was, begin, mode, old_mode, kind) in enumerate(rows)
            if was is not None and kind == WORK and (begin > was or mode != old_mode)
        }

    def _upheaval(self, placed: Placed) -> float:
        shifts = (placed.begins[node] - (self.was[node] or 0) for node in self._moved(placed))
        return sum(1 + max(0, shift) / (2 * self.typical) for shift in shifts)

    def _closed_up(self, order: list[int], releases: list[int]) -> Iterator[Placed]:
        """Nothing had to give way. What can now start sooner than it could before the edit does so."""
        previous, plan = self.previous, self.plan
        dragged = {(plan.problem.activities[pin.activity].name, pin.begin) for pin in plan.problem.pins}
        if previous is not None:
            dragged -= {(previous.problem.activities[pin.activity].name, pin.begin) for pin in previous.problem.pins}
        if previous is not None and dragged:
            yield from self._sooner(order, releases, [node for node in order if node in self.pulled])
            return
        now = self._place(order, None)
        before: dict[str, int] = {}
        if previous is not None and (old_plan := compile_plan(previous.problem, self.control)) is not None:
            then = place(old_plan, recipe_for(old_plan, previous.schedule), self.control)
            names = (previous.problem.activities[activity].name for activity in old_plan.tasks)
            before = {
                name: begin
                for name, begin, node in zip(names, then.begins, old_plan.rows.nodes, strict=True)
                if node.kind in (WORK, FIXED)
            }
            if previous.problem.timeline.write(previous.problem.timeline.first) != plan.problem.timeline.write(
                plan.rows.origin
            ):
                before = {}
        activities = plan.problem.activities
        freed = [node for node in order if now.begins[node] < before.get(activities[plan.tasks[node]].name, math.inf)]
        yield from self._sooner(order, releases, freed)

    def _sooner(self, order: list[int], releases: list[int], nodes: list[int]) -> Iterator[Placed]:
        """These nodes start as soon as they can, unless that makes the schedule worse."""
        waits, wishes = self.plan.waits, list(releases)
        for node in nodes:
            if not waits[node]:
                wishes[node] = self.plan.rows.origin
        waiting = [node for node in nodes if waits[node]]
        if waiting or wishes != releases:
            placed = without_needless_waits(self.plan, Recipe(order, self.modes, wishes), waiting, self.control)
            if not placed.violation:
                yield placed
