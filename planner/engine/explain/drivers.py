"""Why an activity starts when it does: the rules that would break if it started any earlier."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace as changed

from planner.engine.explain.wording import Wording, listing
from planner.model.network.windows import earliest_after
from planner.model.problem import Activity, Link, Parallel, Resource, Sequential
from planner.model.problem.modes import Mode
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked, check, passed
from planner.model.schedules.trial_move import TrialMove
from planner.model.time.steps import amount_at, step_index


@dataclass(frozen=True)
class Driver:
    """`activity` is the bar that does the holding, if one does."""

    kind: str
    text: str
    where: str
    activity: int | None = None


class Drivers:
    def __init__(self, checked: Checked) -> None:
        self.checked, self.problem, self.schedule = checked, checked.problem, checked.schedule
        self.outline = Outline(self.problem)
        self.say = Wording(self.problem, self.outline)

    @cached_property
    def _links_into(self) -> dict[int, list[Link]]:
        found: dict[int, list[Link]] = {}
        for link in self.problem.links:
            if self.schedule.present[link.source]:
                found.setdefault(link.target, []).append(link)
            if link.exact and self.schedule.present[link.target]:
                found.setdefault(link.source, []).append(link)
        return found

    def of(self, bar: int, thorough: bool = True) -> list[Driver]:
        """Unless `thorough`, formulas are not tried, as that takes a run of the checker."""
        problem, schedule, say = self.problem, self.schedule, self.say
        activity = problem.activities[bar]
        if not schedule.present[bar]:
            return [Driver("absent", "It is optional, and left out of this schedule.", activity.where)]
        mode = self.outline.modes.chosen(bar, schedule.present)
        for pin in problem.pins:
            if pin.activity in mode and pin.begin is not None:
                started = pin.actual
                return [
                    Driver(
                        "pin",
                        f"It {'actually started' if started else 'is pinned to start'} {say.on(pin.begin)}.",
                        pin.where,
                    )
                ]
        if bar in self.outline.summaries and (first := self._member_at(bar, at_end=False)) is not None:
            return [Driver("span", f"It starts with its first activity, {say.name(first)}.", activity.where, first)]
        earlier = TrialMove(self.checked, self.outline, mode).previous_place()
        found = [*self._windows(mode, earlier), *self._links(mode, earlier)]
        if earlier is not None:
            found += [*self._machines(mode, earlier), *self._levels(mode, earlier)]
        waits = earlier is None or earlier[0] < schedule.begins[bar] - 1
        if not found and earlier is None:
            found = [
                Driver("start", f"It starts as soon as the plan does, {say.on(problem.timeline.first)}.", "/timeline")
            ]
            waits = schedule.begins[bar] > problem.timeline.first
        elif not found and thorough and earlier is not None:
            return self._by_trial(mode, earlier)
        return found + (
            self._calendar(mode) if found and waits and schedule.begins[bar] - 1 >= problem.timeline.first else []
        )

    def chain(self) -> list[int]:
        """The bars that drive the finish, from the first to the last.

        Several bars can hold one start. A bar that itself only waits for a date, as one that is as late as possible
        does, is a dead end, so a depth-first search looks for a chain that goes back further.
        """
        schedule, end = self.schedule, self.checked.evaluation.last_end
        last = (bar for bar, _ in self.outline.rows if schedule.present[bar] and schedule.ends[bar] == end)
        waiting: list[tuple[int, int | None]] = [(bar, None) for bar in last if bar not in self.outline.summaries]
        waiting.sort(key=lambda step: (schedule.begins[step[0]], -step[0]))
        driven: dict[int, int | None] = {}
        first = None
        while waiting:
            bar, successor = waiting.pop()
            if bar in driven:
                continue
            driven[bar] = successor
            drivers = self.of(bar, thorough=False)
            if any(driver.kind == "start" for driver in drivers):
                first = bar
                break
            holders = [each.activity for each in drivers if each.activity is not None and each.activity not in driven]
            if not holders and (first is None or schedule.begins[bar] < schedule.begins[first]):
                first = bar
            waiting += [(holder, bar) for holder in reversed(holders)]
        chain = []
        while first is not None:
            chain.append(first)
            first = driven[first]
        return chain

    def _member_at(self, span: int, at_end: bool) -> int | None:
        times = self.schedule.ends if at_end else self.schedule.begins
        members = (
            m for s in self._spans.get(span, ()) for m in s if self.schedule.present[m] and times[m] == times[span]
        )
        member = next(members, None)
        return None if member is None else self._working_bar(member, at_end)

    @cached_property
    def _spans(self) -> dict[int, list[tuple[int, ...]]]:
        spans: dict[int, list[tuple[int, ...]]] = {}
        for structure in self.problem.structures:
            if structure.kind == "span":
                spans.setdefault(structure.parent, []).append(structure.members)
        return spans

    def _working_bar(self, activity: int, at_end: bool) -> int:
        inner = self._member_at(activity, at_end) if activity in self._spans else None
        return self.outline.shown_as(activity) if inner is None else inner

    def _with_spans(self, mode: Mode) -> list[int]:
        return [*mode, *self.outline.summaries_over(mode[0])]

    def _windows(self, mode: Mode, earlier: tuple[int, int] | None) -> Iterator[Driver]:
        problem, say = self.problem, self.say
        owners: list[tuple[Activity | Resource, str, bool]] = [
            (problem.activities[p], "It" if p in mode else say.name(p), p in mode) for p in self._with_spans(mode)
        ]
        owners += [
            (problem.resources[r], problem.resources[r].label, True) for p in mode for r in problem.resources_of[p]
        ]
        bounds = []
        for owner, name, cuts_domain in owners:
            own = owner.availability
            if cuts_domain == (earlier is None):
                verb = "is not available" if isinstance(owner, Resource) else "cannot start"
                if own.first is not None:
                    bounds.append((own.first, f"{name} {verb} before {say.date(own.first)}.", f"{owner.where}/window"))
                if own.slots:
                    text = f"{name} {verb} before {say.date(own.slots.first)}, by its domain."
                    bounds.append((own.slots.first, text, f"{owner.where}/domain"))
                if own.not_before is not None:
                    text = f"It has not started, and the status date is {say.finish(own.not_before - 1)}."
                    bounds.append((own.not_before, text, "/status_date"))
        latest = max((slot for slot, _, _ in bounds), default=problem.timeline.first)
        if latest > (problem.timeline.first if earlier is None else earlier[0]):
            yield next(Driver("window", text, where) for slot, text, where in bounds if slot == latest)

    def _links(self, mode: Mode, earlier: tuple[int, int] | None) -> Iterator[Driver]:
        schedule = self.schedule
        begin, end = earlier or (schedule.begins[mode[0]] - 1, schedule.ends[mode[0]] - 1)
        for part in self._with_spans(mode):
            for link in self._links_into.get(part, ()):
                if part not in mode and (link.to_end or link.target != part):
                    continue
                known = changed(link, delay=self.checked.evaluation.value(link.delay))
                bound = earliest_after(
                    self.problem, known, (schedule.ends if link.from_end else schedule.begins)[link.source]
                )
                if link.exact or bound > (end if link.to_end else begin):
                    other = self._working_bar(
                        *((link.source, link.from_end) if link.target == part else (link.target, link.to_end))
                    )
                    yield Driver("link", f"{self.say.link(link)}.", link.where, other)

    def _machines(self, mode: Mode, earlier: tuple[int, int]) -> Iterator[Driver]:
        problem, schedule, say = self.problem, self.schedule, self.say
        for part in mode:
            for index in problem.resources_of[part]:
                resource = problem.resources[index]
                if not isinstance(resource, Sequential) or part in resource.excused:
                    continue
                place = self.checked.evaluation.place_in_sequence(index)[part]
                for other in schedule.sequences[index][max(0, place - (1 if resource.only_next else 50)) : place][::-1]:
                    if schedule.ends[other] + (gap := resource.transition(other, part)) > earlier[0]:
                        until = problem.timeline.finish_label(schedule.begins[other], schedule.ends[other])
                        then = f", and then needs a changeover of {say.time(gap)}" if gap else ""
                        text = f"{resource.label} does {say.name(other)} until {until}{then}."
                        yield Driver("machine", text, resource.where, self.outline.shown_as(other))
                        break

    def _levels(self, mode: Mode, earlier: tuple[int, int]) -> Iterator[Driver]:
        problem, schedule, value = self.problem, self.schedule, self.checked.evaluation.value
        begin, end = schedule.begins[mode[0]], schedule.ends[mode[0]]
        for index in dict.fromkeys(r for part in mode for r in problem.resources_of[part]):
            if not isinstance(resource := problem.resources[index], Parallel):
                continue
            own = [each for part in mode for each in problem.assignments_of[part] if each.resource == index]
            at_begin = sum(value(each.at_begin) + value(each.units) for each in own)
            at_end = sum(value(each.at_end) - value(each.units) for each in own)
            steps, limits = self.checked.levels[index], problem.upper_limits[index]
            edges = {
                earlier[0],
                earlier[1],
                begin,
                *(s for s, _ in steps[step_index(steps, earlier[0]) : step_index(steps, end) + 1]),
                *(s for s, _ in limits),
            }
            for slot in sorted(edge for edge in edges if earlier[0] <= edge < end):
                level = amount_at(steps, slot) + at_begin * (slot < begin) + at_end * (slot >= earlier[1])
                high = amount_at(limits, slot)
                if not resource.low <= level <= high and slot in problem.resource_domains[index]:
                    yield self._level_driver(index, resource, mode[0], slot, level > high)
                    break

    def _level_driver(self, index: int, resource: Parallel, bar: int, slot: int, too_high: bool) -> Driver:
        schedule, say, value = self.schedule, self.say, self.checked.evaluation.value
        reliefs = []
        for assignment in resource.assignments:
            activity, other = assignment.activity, self.outline.shown_as(assignment.activity)
            if other == bar or not schedule.present[activity]:
                continue
            units, at_begin, at_end = map(value, assignment.amounts)
            steps = (
                (schedule.begins[activity], at_begin, "starts"),
                (schedule.ends[activity], at_end - units, "finishes"),
            )
            reliefs += [
                (when, other, verb) for when, step, verb in steps if step and (step < 0) == too_high and when > slot
            ]
        where = f"{resource.where}/level_range"
        state = f"{resource.label} has too little {'free' if too_high else 'left'} {say.on(slot)}"
        if not reliefs or min(reliefs)[0] > schedule.ends[bar]:
            return Driver("level", f"{state}.", where)
        when, other, verb = min(reliefs)
        names = listing(say.name(each) for time, each, _ in reliefs if time == when)
        return Driver("level", f"{state}, until {names} {verb}.", where, other)

    def _calendar(self, mode: Mode) -> list[Driver]:
        problem, before = self.problem, self.schedule.begins[mode[0]] - 1
        owners = [problem.activities[p] for p in mode] + [
            problem.resources[r] for p in mode for r in problem.resources_of[p]
        ]
        resumes = self.say.date(before + 1)
        for owner in owners:
            own = owner.availability
            if own.downtime is not None and before in own.downtime:
                return [Driver("calendar", f"{owner.label} is down until {resumes}.", f"{owner.where}/downtime")]
            if own.calendar is not None and before not in problem.calendars[own.calendar]:
                return [
                    Driver(
                        "calendar",
                        f"The calendar {self.say.calendar(own.calendar)} is closed until {resumes}.",
                        f"{owner.where}/calendar",
                    )
                ]
        unpaused = next((problem.activities[part] for part in mode if problem.activities[part].contiguous), None)
        if unpaused is None or before not in problem.domains[mode[0]]:
            return []
        return [
            Driver(
                "calendar", "It must not pause, and no earlier stretch is long enough.", f"{unpaused.where}/contiguous"
            )
        ]

    def _by_trial(self, mode: Mode, earlier: tuple[int, int]) -> list[Driver]:
        problem, trial = self.problem, TrialMove(self.checked, self.outline, mode).schedule(*earlier)
        where = problem.activities[mode[0]].where
        if (moved := passed(problem, trial)) is None:
            return [
                Driver("rule", f"Any earlier, this would go wrong: {v.text}", v.where)
                for v in check(problem, trial)[:3]
            ]
        if moved.cost > self.checked.cost:
            return [Driver("objective", "Starting earlier would make an objective worse.", "/objectives")]
        return [Driver("kept", "Nothing holds it. Replanning left it in place; optimising will move it up.", where)]
