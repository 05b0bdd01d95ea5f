"""Tasks and links in slots, and the arithmetic of working time on them."""

from dataclasses import dataclass, field

from planner.formats.programmes.hours import Hours
from planner.formats.programmes.records import Dependency, Task
from planner.model.time.slots import Run, SlotSet

Calendars = dict[Hours | None, SlotSet]
"""The open slots of each calendar, and under None the whole timeline."""


class HorizonTooShort(Exception):
    pass


@dataclass(slots=True)
class Placed:
    """A task in slots. `first` and `last` are its window, and `percent` is None until it starts."""

    size: int = 0
    begin: int = 1
    end: int = 1
    first: int | None = None
    last: int | None = None
    due: int | None = None
    percent: float | None = None
    can_slip: bool = False
    """Whether a shortage of resources could delay it."""
    pauses: tuple[Run, ...] = ()
    """Working time in which this task alone stands still."""
    resumes: int | None = None
    """Where the rest begins, if it is under way and that follows from its links."""
    done: Run | None = None
    """The part before the status date, if the rest is a piece of its own."""

    @property
    def finished(self) -> bool:
        return self.percent == 100

    def pieces(self, calendar: SlotSet) -> list[Run]:
        """The stretches between its pauses, each from one worked slot to another."""
        pauses = [(start, stop) for start, stop in self.pauses if self.begin < start and stop < self.end]
        domain = without(calendar, self.pauses)
        edges = [self.begin]
        for start, stop in pauses:
            end, begin = (domain.previous_open(start) or 0) + 1, first_open(domain, stop)
            if edges[-1] < end and begin < self.end:
                edges += [end, begin]
        return list(zip(edges[::2], [*edges[1::2], self.end], strict=True))


@dataclass
class Dates:
    """`carried` has the links that were added to stand for logic through work that has started."""

    tasks: dict[Task, Placed] = field(default_factory=dict)
    delays: dict[Dependency, int] = field(default_factory=dict)
    carried: set[Dependency] = field(default_factory=set)
    relaxed: list[tuple[Task, str]] = field(default_factory=list)

    def leaves_at(self, link: Dependency) -> int:
        source = self.tasks[link.source]
        return source.end if link.from_end else source.begin


def clock_of(link: Dependency, calendars: Calendars) -> SlotSet | None:
    """What its delay counts on. None is all time."""
    return calendars[link.hours] if link.hours and link.lag else None


def point_after(slot: int, delay: int, clock: SlotSet | None) -> int:
    """The earliest slot that a link allows, given the one that it leaves from."""
    if clock is None or not delay:
        return slot + delay
    return max(clock.first, within_horizon(clock.after_delay(slot, delay)))


def point_before(slot: int, delay: int, clock: SlotSet | None) -> int:
    """The latest slot that a link can leave from, given the one at which it arrives."""
    if clock is None:
        return slot - delay
    latest = nth(clock, clock.count_before(slot) - delay)
    return min(latest, slot) if delay >= 0 else latest


def within_horizon(slot: int | None) -> int:
    if slot is None:
        raise HorizonTooShort
    return slot


def nth(slots: SlotSet, count: int) -> int:
    return within_horizon(slots.nth(max(0, count)))


def end_after(domain: SlotSet, begin: int, size: int) -> int:
    return within_horizon(domain.end_after(begin, size))


def first_open(domain: SlotSet, slot: int) -> int:
    return nth(domain, domain.count_before(slot))


def begin_to_keep(domain: SlotSet, end: int, size: int) -> int:
    """The first open slot, if even that is too late. For a milestone, the start of work counts too."""
    return nth(domain, domain.count_before(end) - size)


def without(domain: SlotSet, pauses: tuple[Run, ...]) -> SlotSet:
    return domain - SlotSet(pauses) if pauses else domain
