"""Why an activity starts when it does: the rules that would break if it started any earlier.

Each piece that is still to do is tried one step back, with all else in place. The usual obstacles are looked for near
that step alone, which is quick enough to follow a chain through the whole plan.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from planner.engine.explain.drivers.dates import binding_links, closed_time, fixed_place, tie_drivers, window_drivers
from planner.engine.explain.drivers.inquiry import Driver, Inquiry
from planner.engine.explain.drivers.levels import level_drivers, peak_raisers
from planner.engine.explain.drivers.objectives import drivers_by_trial
from planner.engine.explain.drivers.orders import batches, machine_drivers, room_drivers
from planner.engine.explain.drivers.remarks import decided_duration, remarks
from planner.engine.explain.drivers.step_back import StepBack, lead_of, step_back
from planner.engine.explain.wording import listing
from planner.model.control import Control
from planner.model.problem.modes import Mode
from planner.model.schedules.checker import Checked
from planner.model.schedules.schedule import rest_of

__all__ = ["Driver", "Drivers"]


class Drivers:
    """The reasons behind one schedule."""

    def __init__(self, checked: Checked) -> None:
        self.checked, self.problem, self.schedule = checked, checked.problem, checked.schedule
        self._say = Inquiry(checked)
        self.outline = self._say.outline
        self._waits: dict[tuple[int, str], bool] = {}

    def of(self, bar: int) -> list[Driver]:
        """What holds its start, then what holds each further piece, and then any remarks."""
        if not self.schedule.present[bar]:
            return [Driver("absent", "It is optional, and left out of this schedule.", self._where(bar))]
        mode = self._say.mode(bar)
        return [*self._start(mode, thorough=True), *self._pauses(mode), *remarks(self._say, mode)]

    def chain(self) -> list[int]:
        """The bars that drive the finish, from the first to the last.

        Several bars can hold one start. A bar that itself only waits for a date, as one that is as late as possible
        does, is a dead end, so a depth-first search looks for a chain that goes back further.
        """
        schedule, end, resumes = self.schedule, self.checked.evaluation.last_end, self.checked.evaluation.resumes
        last = (bar for bar, _ in self.outline.rows if schedule.present[bar] and schedule.ends[bar] == end)
        waiting: list[tuple[int, int | None]] = [(bar, None) for bar in last if bar not in self.outline.summaries]
        waiting.sort(key=lambda step: (resumes[step[0]], -step[0]))
        driven: dict[int, int | None] = {}
        first = None
        while waiting:
            bar, successor = waiting.pop()
            if bar in driven:
                continue
            driven[bar] = successor
            mode = self._say.mode(bar)
            drivers = self._stretchers(mode) or self._behind_finish(mode)
            if any(driver.kind == "start" for driver in drivers):
                first = bar
                break
            holders = [each.activity for each in drivers if each.activity is not None and each.activity not in driven]
            if not holders and (first is None or resumes[bar] < resumes[first]):
                first = bar
            waiting += [(holder, bar) for holder in reversed(holders)]
        chain = []
        while first is not None:
            chain.append(first)
            first = driven[first]
        return chain

    def behind(self, bar: int, control: Control) -> set[int]:
        """The bar, all that hold it, all that hold those, and so on. Of a summary it is the finish that counts."""
        found = {self._say.working_bar(bar, at_end=True)}
        waiting = list(found)
        while waiting:
            control.checkpoint()
            if self.schedule.present[bar := waiting.pop()]:
                mode = self._say.mode(bar)
                drivers = (*self._stretchers(mode), *self._behind_finish(mode))
                holders = {each.activity for each in drivers if each.activity is not None} - found
                found |= holders
                waiting += holders
        return found

    def _where(self, bar: int) -> str:
        return self.problem.activities[bar].where

    def _start(self, mode: Mode, thorough: bool) -> list[Driver]:
        """Unless `thorough`, formulas and objectives are not tried, as that takes a run of the checker."""
        say, bar, first = self._say, mode[0], self.problem.timeline.first
        if (fixed := fixed_place(say, mode)) is not None:
            return [fixed]
        if bar in self.outline.summaries and (member := say.working_bar(bar, at_end=False)) != bar:
            return [Driver("span", f"It starts with its first activity, {say.name(member)}.", self._where(bar), member)]
        begin, step = self.checked.evaluation.resumes[bar], step_back(self.checked, mode)
        found = list(window_drivers(say, mode, step))
        if step is None:
            found += binding_links(say, mode, (begin - 1, self.schedule.ends[bar] - 1))
        else:
            found += self._obstacles(step, thorough)
        if not found and step is None:
            opening = "It starts as soon as the plan does," if begin == first else "The plan starts"
            found = [Driver("start", f"{opening} {say.on(first)}.", "/timeline")]
        elif not found:
            return [self._kept(bar)] if thorough else []
        if begin > first and (step is None or step.begin < begin - 1):
            found += islice(closed_time(say, mode, begin), 1)
        return found

    def _later_steps(self, mode: Mode) -> Iterator[tuple[int, StepBack]]:
        """The Begin and the step back of each further piece that does not follow straight on the one before."""
        rest = rest_of(self.problem, self.schedule, lead_of(self.checked, mode))
        for piece, (begin, _) in enumerate(rest[1:], 1):
            if (step := step_back(self.checked, mode, piece)) is not None:
                yield begin, step

    def _pauses(self, mode: Mode) -> Iterator[Driver]:
        for begin, step in self._later_steps(mode):
            for driver in self._obstacles(step, thorough=True) or [self._kept(mode[0])]:
                yield replace(driver, text=f"Its next piece starts {self._say.on(begin)}. {driver.text}")

    def _behind_finish(self, mode: Mode) -> list[Driver]:
        """What holds its pieces, from the last back to one that nothing holds."""
        found: list[Driver] = []
        for _, step in reversed(list(self._later_steps(mode))):
            if not (obstacles := self._obstacles(step, thorough=False)):
                return found
            found += obstacles
        return [*self._start(mode, thorough=False), *found]

    def _kept(self, bar: int) -> Driver:
        if self.problem.finish_by is not None:
            text = f"The plan is scheduled back from {self._say.finish(self.problem.finish_by)}."
            return Driver("objective", text, "/finish_by")
        if bar in self.problem.wanted_late:
            text = "It is as late as possible: it waits for as long as that delays nothing else."
            return Driver("objective", text, f"{self._where(bar)}/as_late_as_possible")
        text = "Nothing holds it. Replanning left it in place; optimising will move it up."
        return Driver("kept", text, self._where(bar))

    def _obstacles(self, step: StepBack, thorough: bool) -> list[Driver]:
        found = [*self._own_obstacles(step), *self._batches(step)]
        if found:
            return found
        if thorough:
            return drivers_by_trial(self._say, step)
        return [
            Driver("objective", f"It waits until {each.what} {each.verb}.", "/objectives", each.bar)
            for each in peak_raisers(self._say, step).values()
        ]

    def _own_obstacles(self, step: StepBack) -> Iterator[Driver]:
        yield from binding_links(self._say, step.mode, step.extent)
        for find in (tie_drivers, machine_drivers, room_drivers, level_drivers):
            yield from find(self._say, step)

    def _batches(self, step: StepBack) -> Iterator[Driver]:
        """A batch starts when the last of its work is ready."""
        for oven, mates in batches(self._say, step):
            text = f"It is in one batch with {listing(map(self._say.name, mates))} in {oven.label}"
            last = next((mate for mate in mates if self._waits_outside(mate, oven.where)), None)
            if last is not None:
                text += f", and {self._say.name(last)} can start no sooner"
            yield Driver("together", f"{text}.", f"{oven.where}/sharing", last)

    def _waits_outside(self, bar: int, oven: str) -> bool:
        """Whether something other than that oven holds the bar."""
        if (bar, oven) not in self._waits:
            mode = self._say.mode(bar)
            step = step_back(self.checked, mode)
            self._waits[bar, oven] = (
                step is None
                or fixed_place(self._say, mode) is not None
                or any(not each.where.startswith(f"{oven}/") for each in self._own_obstacles(step))
            )
        return self._waits[bar, oven]

    def _stretchers(self, mode: Mode) -> list[Driver]:
        """The links that make a task take longer than it must. They drive its finish, and its start does not."""
        say, bar = self._say, mode[0]
        if (decided := decided_duration(say, timed := mode.timed(self.problem))) is None:
            return []
        _, slots, (least, _) = decided
        sooner = self.problem.domains[timed].previous_open(self.schedule.ends[bar] - 2)
        if sooner is None or slots <= self.checked.evaluation.value(least):
            return []
        return list(binding_links(say, mode, (self.checked.evaluation.resumes[bar], sooner + 1)))
