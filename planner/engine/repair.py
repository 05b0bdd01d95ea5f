"""Mends a schedule after an edit, moving as little as it can."""

import math
import statistics
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from planner.engine import horizons
from planner.engine.explain.feasibility import deadlines_clash
from planner.engine.right_shift import right_shifted
from planner.engine.search.arrays import ENDLESS, FIXED, NONE, WORK, Policy
from planner.engine.search.compile import CompiledPlan, compile_plan
from planner.engine.search.estimates import last_ends, latest_starts, shortest_durations, successors
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import DECODER, Placed, Recipe, listed_by, modes_in, place, recipe_for, to_schedule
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
        outcome = Outcome("feasible", found.problem, right_shifted(found), warnings=problem.warnings)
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
    kernels.compiled(DECODER)
    for _ in range(3):
        old = from_saved(problem, plan.schedule)
        if (flat := compile_plan(problem, control, old.variables)) is None:
            return None
        mending = _Mending(flat, old, previous, control, may_advance)
        for placed in mending.candidates():
            if (checked := passed(problem, to_schedule(flat, placed))) is not None:
                return checked
        if not problem.timeline.open_ended or mending.reach <= problem.timeline.last:
            return None
        problem = extend(plan, problem, max(mending.reach, horizons.doubled(problem)), control)
    return None


class _Mending:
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
        self.free = self._descendants(pulled) if may_advance else set()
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
        kept = [
            release if waits or begin >= before.get(activities[task].name, math.inf) else plan.rows.origin
            for release, begin, task, waits in zip(releases, now.begins, plan.tasks, plan.waits, strict=True)
        ]
        if not (placed := self._place(order, kept)).violation:
            yield placed


def _by_search(problem: Problem, old: Schedule, control: Control) -> Checked | None:
    """For rules that the list scheduler cannot see: CP-SAT minimises the change."""
    from planner.engine.cpsat.encoding import Encoding
    from planner.engine.cpsat.runner import Run
    from planner.engine.cpsat.terms import linear, negated, zero_or_one
    from planner.engine.left_shift import tidy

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
