"""Parts of sentences about a problem."""

from collections.abc import Iterable

from planner.model.expressions import Node
from planner.model.problem import Link, Parallel, Problem
from planner.model.problem.outline import Outline
from planner.model.schedules.comparison import number_text, time_text
from planner.model.time.slots import SlotSet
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
        """Such as "at 3 and from 5 to 8"."""
        runs = [
            self.on(a) if b == a + 1 else f"from {self.date(a)} to {self.finish(b - 1)}"
            for a, b in (slots or SlotSet()).runs()[:50]
        ]
        return listing(runs) or "in an empty set of slots"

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

    def _durations(self, activity: int) -> set[tuple[int, bool]]:
        found = set()
        for index in (activity, *self.outline.modes.options.get(activity, ())):
            each = self.problem.activities[index]
            if isinstance(slots := each.length if each.size is None else each.size, int):
                found.add((slots, each.size is not None and not self.problem.domains[index].unbroken))
        return found

    def duration(self, activity: int) -> tuple[int, bool]:
        """The least that it takes, and whether that is working time."""
        return min(self._durations(activity), default=(0, False))

    def takes(self, activity: int) -> str:
        """Such as "takes 30 days"; nothing if its duration is open or 0."""
        slots, working = self.duration(activity)
        at_least = "at least " * (len(self._durations(activity)) > 1)
        return f"takes {at_least}{self.time(slots, working)}" if slots else ""

    def link(self, link: Link) -> str:
        source, target = self.name(link.source), self.name(link.target)
        act, event = "finish" if link.to_end else "start", "finishes" if link.from_end else "starts"
        if isinstance(link.delay, Node):
            return f"{target} must {act} a variable time after {source} {event}"
        gap = self.time(abs(int(link.delay)), link.calendar is not None)
        if link.exact:
            when = "when" if link.delay == 0 else f"exactly {gap} {'after' if link.delay > 0 else 'before'}"
            return f"{target} must {act} {when} {source} {event}"
        if link.delay < 0 and link.from_end and not link.to_end:
            return f"{target} can start at most {gap} before {source} finishes"
        if link.delay < 0:
            does, after = "finish" if link.from_end else "start", "finishes" if link.to_end else "starts"
            return f"{source} must {does} at most {gap} after {target} {after}"
        return f"{target} cannot {act} until {f'{gap} after ' if link.delay else ''}{source} {event}"

    def amount(self, resource: Parallel, number: object) -> str:
        text = "a variable amount" if isinstance(number, Node) else number_text(number)  # type: ignore[arg-type]
        return f"{text} {resource.unit}".strip()
