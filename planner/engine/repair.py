"""Mends a schedule after an edit, moving as little as it can."""

import math
import statistics
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from planner.engine import horizons
from planner.engine.explain.feasibility import deadlines_clash
from planner.engine.fast import compiling
from planner.engine.fast.construction import latest_starts, shortest_durations
from planner.engine.fast.flattening import FlatPlan, flatten
from planner.engine.fast.kernels.arrays import FIXED, WORK
from planner.engine.fast.scheduler import Placed, Taste, in_order_of, listed_by, modes_in, place, to_schedule
from planner.engine.solve import options_for, solve
from planner.model.control import Control, Stopped
from planner.model.errors import Finding, PlanError
from planner.model.expansion import extend
from planner.model.network.windows import time_windows
from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import from_saved
from planner.model.schedules.schedule import Schedule, resumes

_FIRST_LOOK = 0.4
"""Seconds of search that a plan gets when there is no schedule to start from."""
_LEAST_CHANGE_SEARCH = 1.5
_LOOK_FOR_A_CLASH = 2.0
_HASTENINGS = 10
_DEFERRALS = 6
_MADE_AFRESH = Finding("/schedule", "No small change to the saved schedule was found, so this is a new one.", "warning")


def repair(plan: Project, problem: Problem, previous: Checked | None, control: Control) -> Outcome:
    """Starts from the plan's saved schedule. `previous` is that schedule under the rules before the edit."""
    return _repaired(plan, problem, previous, control, may_advance=True)


def mend(plan: Project, problem: Problem, control: Control) -> Outcome:
    """For a saved schedule that no longer holds. Unlike after an edit, nothing moves that need not."""
    return _repaired(plan, problem, None, control, may_advance=False)


def _repaired(
    plan: Project, problem: Problem, previous: Checked | None, control: Control, may_advance: bool
) -> Outcome:
    outcome = Outcome("unknown", problem, warnings=problem.warnings)
    with suppress(Stopped):
        found = None
        if plan.schedule is not None and plan.schedule.activities:
            found = _by_list(plan, problem, previous, control, may_advance)
            old = from_saved(problem, plan.schedule)
            if found is None and passed(problem, old) is None and _evidently_clashes(problem, control):
                return replace(outcome, status="infeasible", elapsed=control.elapsed)
            if found is None and not time_windows(problem, control=control).clash(problem):
                found = _by_search(problem, old, control)
        if found is None:
            fresh = first_look(plan, problem, control)
            if fresh.best is not None and not may_advance and plan.schedule is not None and plan.schedule.activities:
                return replace(fresh, warnings=(*fresh.warnings, _MADE_AFRESH))
            return fresh
        outcome = Outcome("feasible", found.problem, found, warnings=problem.warnings)
    return replace(outcome, elapsed=control.elapsed)


def _evidently_clashes(problem: Problem, control: Control) -> bool:
    with suppress(Stopped):
        return not problem.reads_horizon and deadlines_clash(problem, control.within(_LOOK_FOR_A_CLASH))
    return False


def first_look(plan: Project, problem: Problem, control: Control, seconds: float = _FIRST_LOOK) -> Outcome:
    """A short solve, which goes on for longer only while it has nothing."""
    found: list[bool] = []
    look = control.within(seconds)
    enough = control.until(lambda: any(found) and look.ended)
    return solve(plan, enough, options_for(plan), lambda news: found.append(news.best is not None), problem)


def _by_list(
    plan: Project, problem: Problem, previous: Checked | None, control: Control, may_advance: bool
) -> Checked | None:
    assert plan.schedule is not None
    compiling.compiled("placing")
    for _ in range(3):
        if (flat := flatten(problem, control)) is None:
            return None
        old = from_saved(problem, plan.schedule)
        mending = _Mending(flat, old, previous, control, may_advance)
        for placed in mending.candidates():
            if (checked := passed(problem, to_schedule(flat, placed, _known_variables(problem, old)))) is not None:
                return checked
        if not problem.timeline.open_ended or mending.reach <= problem.timeline.last:
            return None
        problem = extend(plan, problem, max(mending.reach, horizons.doubled(problem)), control)
    return None


def _known_variables(problem: Problem, old: Schedule) -> tuple[object, ...]:
    pairs = zip(problem.variables, old.variables, strict=True)
    return tuple(max(value, variable.values.first) for variable, value in pairs)


class _Mending:
    """Everything is asked to stay where it was. With `may_advance`, what is set free or pulled along goes earlier."""

    def __init__(
        self, plan: FlatPlan, old: Schedule, previous: Checked | None, control: Control, may_advance: bool
    ) -> None:
        self.may_advance = may_advance
        self.plan, self.old, self.previous, self.control = plan, old, previous, control
        flat = plan.lists
        self.modes = modes_in(plan, old.present)
        self.was = [
            old.begins[a] if old.present[a] and kind in (WORK, FIXED) else None
            for a, kind in zip(plan.activity, flat.kind, strict=True)
        ]
        self.takes = shortest_durations(plan)
        self.typical = max(1.0, statistics.median([takes for takes in self.takes if takes] or [1]))
        self.reach = flat.origin
        last_ends = (max(flat.last_end[a:b]) for a, b in zip(flat.mode_from, flat.mode_from[1:], strict=False))
        bounded = (not plan.problem.domains[activity].endless for activity in plan.activity)
        self.latest = latest_starts(
            plan, self.takes, [end if has else math.inf for end, has in zip(last_ends, bounded, strict=True)]
        )
        pulled = [
            n
            for n, was in enumerate(self.was)
            if was is not None and flat.kind[n] == FIXED and flat.first_begin[flat.mode_from[n]] < was
        ]
        self.free = self._descendants(set(pulled)) if may_advance else set()

    def _descendants(self, nodes: set[int]) -> set[int]:
        flat, found = self.plan.lists, list(nodes)
        for node in found:
            following = flat.successor[flat.successor_from[node] : flat.successor_from[node + 1]]
            found += [other for other in following if other not in nodes]
            nodes.update(following)
        return nodes

    def candidates(self) -> Iterator[Placed]:
        """Schedules without a breach, the least changed first."""
        for attempt in range(_HASTENINGS):
            # A deadline or a pin that is missed needs what leads up to it to start sooner.
            margin = None if attempt == 0 else 0 if attempt == 1 else self.typical * 2 ** (attempt - 2)
            keys, releases = self._wishes(margin)
            order = listed_by(self.plan, keys)
            plain = self._place(order, releases, Taste())
            if not plain.breach and not self._moved(plain):
                if self.may_advance:
                    yield from self._closed_up(order, releases)
                yield plain
                return
            tried = [plain, *self._variations(keys, releases, plain)]
            if valid := [placed for placed in tried if not placed.breach]:
                yield from sorted(valid, key=lambda placed: (self._upheaval(placed), placed.cost))
                return
            if self.reach > self.plan.problem.timeline.last and self.plan.problem.timeline.open_ended:
                return

    def _wishes(self, margin: float | None) -> tuple[list[float], list[int]]:
        flat = self.plan.lists
        keys = [
            math.inf if was is None else was + min(takes, 1) / 2
            for was, takes in zip(self.was, self.takes, strict=True)
        ]
        releases = [
            flat.origin if was is None or node in self.free or flat.kind[node] == FIXED else was
            for node, was in enumerate(self.was)
        ]
        for node in reversed(range(len(keys))):
            if margin is not None and self.latest[node] - margin < keys[node]:
                keys[node] = self.latest[node] - margin
                releases[node] = max(flat.origin, min(releases[node], int(keys[node])))
            if flat.kind[node] != FIXED:
                keys[node] = min(
                    [
                        keys[node],
                        *(keys[n] for n in flat.successor[flat.successor_from[node] : flat.successor_from[node + 1]]),
                    ]
                )
        return keys, releases

    def _place(self, order: list[int], releases: list[int] | None, taste: Taste) -> Placed:
        placed = place(self.plan, order, self.control, self.modes, releases, taste)
        self.reach = max(self.reach, *placed.ends)
        return placed

    def _variations(self, keys: list[float], releases: list[int], plain: Placed) -> Iterator[Placed]:
        """What is in the way may take another resource, or wait for a gap instead of pushing all behind it."""
        taste = Taste(loyalty=self.typical / 2)
        placed = plain
        if len(self.plan.modes) > len(self.plan):
            yield (placed := self._place(plain.order, releases, taste))
        deferred: set[int] = set()
        for _ in range(_DEFERRALS if compiling.loaded("placing") or len(self.plan) < 300 else 0):
            moved = self._moved(placed) - deferred
            if (first := next((node for node in placed.order if node in moved), None)) is None or len(moved) == 1:
                return
            deferred |= self._descendants({first})
            order = listed_by(self.plan, [(node in deferred, key) for node, key in enumerate(keys)])
            yield (placed := self._place(order, releases, taste))

    def _moved(self, placed: Placed) -> set[int]:
        rows = zip(self.was, placed.begins, placed.modes, self.modes, self.plan.lists.kind, strict=True)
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
            return
        now = self._place(order, None, Taste())
        before: dict[str, int] = {}
        if previous is not None and (old_plan := flatten(previous.problem, self.control)) is not None:
            schedule = previous.schedule
            then = place(old_plan, in_order_of(old_plan, schedule), self.control, modes_in(old_plan, schedule.present))
            names = (previous.problem.activities[activity].name for activity in old_plan.activity)
            before = {
                name: begin
                for name, begin, kind in zip(names, then.begins, old_plan.lists.kind, strict=True)
                if kind in (WORK, FIXED)
            }
            if previous.problem.timeline.write(previous.problem.timeline.first) != plan.problem.timeline.write(
                plan.lists.origin
            ):
                before = {}
        activities = plan.problem.activities
        kept = [
            release if begin >= before.get(activities[activity].name, math.inf) else plan.lists.origin
            for release, begin, activity in zip(releases, now.begins, plan.activity, strict=True)
        ]
        if not (placed := self._place(order, kept, Taste())).breach:
            yield placed


def _by_search(problem: Problem, old: Schedule, control: Control) -> Checked | None:
    """For rules that the list scheduler cannot see: CP-SAT minimises the change."""
    from planner.engine.cpsat.encoding import Encoding
    from planner.engine.cpsat.runner import Run
    from planner.engine.cpsat.terms import linear, negated, zero_or_one
    from planner.engine.tidying import tidy

    unchanged = passed(problem, old)
    try:
        encoding = Encoding(problem, control)
    except PlanError:  # Its numbers are too large for CP-SAT, which is no reason to lose a valid schedule.
        return unchanged
    if unchanged is not None:
        return tidy(unchanged, None, lambda: encoding, control.within(_FIRST_LOOK))
    run = Run(encoding)
    lengths = [end - begin for begin, end in zip(old.begins, old.ends, strict=True) if end > begin]
    typical = round(statistics.median(lengths or [1]))
    changes = []
    for times, present, begin in zip(encoding.state.times, old.present, resumes(problem, old), strict=True):
        changes.append((4 * typical, zero_or_one(negated(times.present) if present else times.present)))
        shift = linear([(1, times.begin)], -(begin if present else problem.timeline.first))
        distance = run.integer(0, max(-shift.low, shift.high))
        for signed in (shift, linear([(-1, shift)])):
            run.at_most(signed, distance, [times.present])
        changes += [(2, distance), (1, times.length)]
        changes += [(4 * typical, zero_or_one(negated(run.is_at_most(distance, 0))))] if present else []
    run.minimize(linear([*changes, (2 * typical, encoding.extra_pieces)]))
    run.hint_decisions(old)
    found: list[list[int]] = []
    look = control.within(_LEAST_CHANGE_SEARCH)
    answer = run.solve(
        control.within(4 * _LEAST_CHANGE_SEARCH).until(lambda: bool(found) and look.ended), 2, 0, found.append
    )
    return None if answer.values is None else passed(problem, encoding.schedule(answer.values))
