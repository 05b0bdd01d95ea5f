"""Parts of sentences about a problem."""

from collections.abc import Callable, Iterable
from math import ceil

from planner.model.expressions import Expression, Node
from planner.model.problem import Link, Parallel, Problem, Resource
from planner.model.problem.outline import Outline
from planner.model.schedules.comparison import number_text, time_text
from planner.model.time.slots import Run, SlotSet
from planner.model.time.timeline import DateTimeline

_MOST_NAMES = 6


def listing(names: Iterable[str]) -> str:
    shown = list(dict.fromkeys(names))
    if len(shown) > _MOST_NAMES:
        shown[_MOST_NAMES - 1 :] = [f"{len(shown) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


class Wording:
    def __init__(self, problem: Problem, outline: Outline) -> None:
        self.problem, self.outline, self.timeline = problem, outline, problem.timeline

    def name(self, activity: int) -> str:
        return self.problem.activities[self.outline.shown_as(activity)].label

    def date(self, slot: int) -> str:
        return self.timeline.label(slot)

    def on(self, slot: int) -> str:
        return f"{'on' if isinstance(self.timeline, DateTimeline) else 'at'} {self.date(slot)}"

    def calendar(self, name: str | None) -> str:
        return "" if name is None else self.problem.calendars.rules[name].label or name

    def during(self, calendar: str | None) -> str:
        return f"in the working time of {self.calendar(calendar)}"

    def slots(self, slots: SlotSet | None) -> str:
        return self.runs((slots or SlotSet()).runs()[:50]) or "in an empty set of slots"

    def runs(self, runs: Iterable[Run]) -> str:
        """Such as "at 3 and from 5 to 8"."""
        return listing(self.on(a) if b <= a + 1 else f"from {self.date(a)} to {self.finish(b - 1)}" for a, b in runs)

    def finish(self, last_slot: int) -> str:
        """By midnight is by that day."""
        timeline = self.timeline
        by_clock = isinstance(timeline, DateTimeline) and timeline.below_a_day and not timeline.label_format
        label = timeline.finish_label(last_slot, last_slot + 1)
        return timeline.label(last_slot).rpartition(" ")[0] if by_clock and label.endswith(" 00:00") else label

    def time(self, slots: int, working: bool = False) -> str:
        if not working or not isinstance(self.timeline, DateTimeline):
            return time_text(self.timeline, slots)
        if not self.timeline.below_a_day:
            return time_text(self.timeline, slots).replace(" ", " working ")
        hours = slots * self.timeline.slot_minutes / 60
        return f"{number_text(hours)} working hour{'' if hours == 1 else 's'}"

    def _ways(self, activity: int) -> tuple[int, ...]:
        return activity, *self.outline.modes.options.get(activity, ())

    def _durations(self, activity: int) -> set[tuple[int, bool]]:
        found = set()
        for index in self._ways(activity):
            each = self.problem.activities[index]
            exact, bounds = each.size, each.size_range
            if not (by_size := exact is not None or bounds is not None):
                exact, bounds = each.length, each.length_range
            if isinstance(slots := exact if bounds is None else bounds[0], int):
                found.add((slots, by_size and not self.problem.domains[index].unbroken))
        return found

    def duration(self, activity: int) -> tuple[int, bool]:
        """The least that it takes, and whether that is working time."""
        return min(self._durations(activity), default=(0, False))

    def takes(self, activity: int) -> str:
        """Such as "takes 30 days"; nothing if its duration is open or 0."""
        ways, own = (
            [self.problem.activities[index] for index in self._ways(activity)],
            self.problem.activities[activity],
        )
        if own.work and isinstance(own.size, Node):
            return f"is {self.effort(activity)}"
        slots, working = self.duration(activity)
        varies = len(self._durations(activity)) > 1 or any(each.size_range or each.length_range for each in ways)
        time = "at least " * varies + self.time(slots, working)
        if not slots:
            return ""
        return f"has {time} left" if own.done is not None and own.percent != 100 else f"takes {time}"

    def effort(self, activity: int, value: Callable[[Expression], Expression] = lambda units: units) -> str:
        """Such as "10 days of work for 2 of Painters and Ann". `value` gives units that have been decided."""
        problem, work = self.problem, self.problem.activities[activity].work or 0
        time = self.time(ceil(work), not problem.domains[activity].unbroken).replace(" working", "")
        hands = ((each.resource, value(each.units)) for each in problem.assignments_of[activity])
        who = listing(
            self.share(index, units) for index, units in hands if units and problem.resources[index].does_work
        )
        return "nearly " * (work != ceil(work)) + f"{time} of work" + f" for {who}" * bool(who)

    def share(self, resource: int, units: Expression) -> str:
        """Such as "2 of Painters", or just "Ann" if that is all that there is."""
        whole = self.problem.resources[resource]
        if not isinstance(whole, Parallel) or (units == 1 == whole.high and not whole.capacities):
            return whole.label
        return f"{self.amount(whole, units)} of {whole.label}"

    def group(self, resource: Resource, activity: int) -> str:
        """Nothing if the resource has no groups."""
        return resource.group_names[resource.groups[activity]] if activity in resource.groups else ""

    def link(self, link: Link) -> str:
        source, target = self.name(link.source), self.name(link.target)
        act, event = "finish" if link.to_end else "start", "finishes" if link.from_end else "starts"
        if self.problem.activities[link.target].done is not None and not link.to_end:
            act = "resume"
        if isinstance(link.delay, Node):
            return f"{target} must {act} a variable time after {source} {event}"
        gap = self.time(abs(int(link.delay)), link.calendar is not None)
        if link.exact:
            when = "when" if link.delay == 0 else f"exactly {gap} {'after' if link.delay > 0 else 'before'}"
            return f"{target} must {act} {when} {source} {event}"
        if link.delay < 0 and link.from_end and not link.to_end:
            return f"{target} can {act} at most {gap} before {source} finishes"
        if link.delay < 0:
            does, after = "finish" if link.from_end else "start", "finishes" if link.to_end else "starts"
            return f"{source} must {does} at most {gap} after {target} {after}"
        return f"{target} cannot {act} until {f'{gap} after ' if link.delay else ''}{source} {event}"

    def amount(self, resource: Parallel, number: object) -> str:
        text = "a variable amount" if isinstance(number, Node) else number_text(number)  # type: ignore[arg-type]
        return f"{text} {resource.unit}".strip()
