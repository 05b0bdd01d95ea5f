"""Profiles: the free room below each limit of a level that can bind, and below each peak that is asked for."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from planner.engine.search.arrays import NEVER, NONE, STEP, Load, Profile
from planner.engine.search.compile.draft import Draft, Unsupported
from planner.engine.search.compile.variants import Decisions, Values
from planner.model.numbers import Number
from planner.model.problem import Assignment, Parallel
from planner.model.time.slots import SlotSet
from planner.model.time.steps import Steps, amount_at

_PLENTY = NEVER // 4


class Gauge(NamedTuple):
    """A profile, and what one unit of the resource's level takes from it. A lower limit has a negative factor."""

    profile: int
    factor: int


class Profiles:
    """`peaks` has the profile that measures each resource's peak."""

    def __init__(self, draft: Draft, decisions: Decisions, task_of: dict[int, int], peaks: Mapping[int, float]) -> None:
        self._draft, self._problem, self._decisions, self._task_of = draft, draft.problem, decisions, task_of
        self.gauges: dict[int, list[Gauge]] = defaultdict(list)
        self.peaks: dict[int, int] = {}
        self.loads: dict[int, list[Load]] = defaultdict(list)
        self.decided: dict[int, list[Assignment]] = defaultdict(list)
        """By activity: the loads that are known, and the assignments whose loads depend on its variant."""
        for index in sorted(self._problem.pools.keys() | peaks.keys()):
            self._add_resource(index, peaks.get(index))

    def loads_for(self, assignment: Assignment, values: Values) -> list[Load]:
        during, after = self._rises(assignment, values)
        gauges = self.gauges[assignment.resource] if during or after else ()
        return [Load(profile, int(factor * during), int(factor * after)) for profile, factor in gauges]

    def _rises(self, assignment: Assignment, values: Values) -> tuple[Number, Number]:
        """By how much it raises the level while under way, and afterwards."""
        units, at_begin, at_end = [self._decisions.value(amount, values) for amount in assignment.amounts]
        if self._problem.activities[assignment.activity].done is not None:
            at_begin = 0  # That is part of the level that the search starts from.
        return at_begin + units, at_begin + at_end

    def _add_resource(self, index: int, peak_weight: float | None) -> None:
        problem, resource = self._problem, self._problem.resources[index]
        assignments = [each for each in resource.assignments if each.activity in self._task_of]
        possible = [
            [self._rises(each, values) for values in self._decisions.choices(self._task_of[each.activity])]
            if each.is_decided
            else [self._rises(each, ())]
            for each in assignments
        ]
        possible += [[(units, 0)] for _, units in problem.changeovers_needing.get(index, ())]
        initial, low = (resource.initial, resource.low) if isinstance(resource, Parallel) else (0, 0)
        for each in assignments:
            if problem.activities[each.activity].done is not None:
                initial += self._decisions.value(
                    each.at_begin, self._decisions.choices(self._task_of[each.activity])[0]
                )
        limits = problem.upper_limits[index]
        numbers = [
            initial,
            low,
            *{high for _, high in limits},
            *(x for rises in possible for pair in rises for x in pair),
        ]
        scale = math.lcm(*{number.denominator for number in numbers})
        if sum(abs(float(number)) for number in numbers) * scale > _PLENTY / 2:
            raise Unsupported("amounts that are too large or too fine")
        rise = sum([max([0, *(x for pair in rises for x in pair)]) for rises in possible])
        fall = -sum([min([0, *(x for pair in rises for x in pair)]) for rises in possible])
        only_holds = not fall and not any(after for rises in possible for _, after in rises)
        spare = 2 * sum([problem.activities[each.activity].pieces for each in assignments]) + 8
        for machine, _ in problem.changeovers_needing.get(index, ()):
            spare += 2 * sum(problem.activities[each].pieces + 1 for each in problem.machines[machine].ordered)
        first, checked = problem.timeline.first, problem.checked_slots(index)
        if index in problem.pools and checked:
            above = [(slot, high - initial) for slot, high in limits]
            if problem.timeline.open_ended and any(row.calendar for row in problem.pools[index].capacities):
                # Its shifts are not known past the horizon. Work that goes there shows how far that must reach.
                above = [
                    *(step for step in above if step[0] <= problem.timeline.last),
                    (problem.timeline.last + 1, rise),
                ]
            if rise > min(room for _, room in above):
                self._add_profile(index, scale, self._rooms(above, checked, scale, only_holds), spare, Profile(NONE))
            if fall > initial - low:
                rooms = self._rooms([(first, initial - low)], checked, scale, False)
                self._add_profile(index, -scale, rooms, spare, Profile(NONE))
        if peak_weight is not None and (slots := problem.level_slots(index)):
            self.peaks[index] = len(self._draft.rows.profiles)
            measure = Profile(NONE, int(rise * scale), 1 / scale, float(initial), peak_weight)
            self._add_profile(index, scale, self._rooms([(first, rise)], slots, scale, only_holds), spare, measure)
        for assignment in assignments if self.gauges[index] else ():
            if assignment.is_decided:
                self.decided[assignment.activity].append(assignment)
            else:
                self.loads[assignment.activity] += self.loads_for(assignment, ())

    def _rooms(self, room: Steps, checked: SlotSet, scale: int, only_holds: bool) -> list[tuple[int, int]]:
        """Anything goes where the level is not checked."""
        timeline = self._problem.timeline
        # Pulses that fit in the open slots fit in the closed slots between them too.
        is_steady = only_holds and len(room) == 1 and room[0][1] >= 0
        closed: Iterable[tuple[int, int]] = [] if is_steady else checked.gaps(checked.first, checked.last + 1)
        edges = {timeline.first, checked.first, *(slot for slot, _ in room), *(edge for gap in closed for edge in gap)}
        if checked.last < timeline.last:
            edges.add(checked.last + 1)
        is_checked = (checked.first <= edge <= checked.last if is_steady else edge in checked for edge in sorted(edges))
        steps = [
            (edge, int(amount_at(room, edge) * scale) if binds else _PLENTY)
            for edge, binds in zip(sorted(edges), is_checked, strict=True)
        ]
        return steps[:1] + [step for before, step in pairwise(steps) if before[1] != step[1]]

    def _add_profile(self, index: int, factor: int, steps: list[tuple[int, int]], spare: int, profile: Profile) -> None:
        rows = self._draft.rows
        profile.timetable = len(rows.empty_timetables)
        rows.empty_timetables.extend([len(steps), *(cell for step in steps for cell in step), *[0] * (STEP * spare)])
        self.gauges[index].append(Gauge(len(rows.profiles), factor))
        rows.profiles.append(profile)
