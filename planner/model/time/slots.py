"""Sets of slots, held as runs so that their cost does not depend on the time step."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import sub

from planner.model.control import paced

Run = tuple[int, int]
"""Slots from the first number up to, but without, the second."""

FOR_EVER = 10**15
"""Later than any slot."""


class Pattern:
    """Sorted runs that do not touch. Slot sets that differ only in their window share one pattern."""

    __slots__ = ("before", "starts", "stops")

    def __init__(self, runs: Iterable[Run]) -> None:
        self.starts: list[int] = []
        self.stops: list[int] = []
        for start, stop in paced(sorted(paced(runs))):
            if self.stops and start <= self.stops[-1]:
                self.stops[-1] = max(self.stops[-1], stop)
            elif start < stop:
                self.starts.append(start)
                self.stops.append(stop)
        self.before = [0, *accumulate(map(sub, self.stops, self.starts))]

    def count_before(self, slot: int) -> int:
        run = bisect_right(self.starts, slot) - 1
        return 0 if run < 0 else self.before[run] + min(slot, self.stops[run]) - self.starts[run]

    def nth(self, count: int) -> int:
        run = bisect_right(self.before, count) - 1
        return self.starts[run] + count - self.before[run]


def _overlaps(ones: list[Run], others: list[Run]) -> list[Run]:
    """Walks along both lists at once."""
    found, rest = [], iter(others)
    other = next(rest, None)
    for one in paced(ones):
        while other is not None and other[0] < one[1]:
            if one == other:
                found.append(one)
            elif other[1] > one[0]:
                found.append((max(one[0], other[0]), min(one[1], other[1])))
            if other[1] > one[1]:
                break
            other = next(rest, None)
    return found


class SlotSet:
    """An immutable set of integers. `first` and `last` are its extremes; if it is empty, last < first.

    `endless` marks a set that may go on past the horizon of an open-ended timeline.
    """

    __slots__ = ("_size", "_skipped", "endless", "first", "last", "pattern")

    def __init__(self, runs: Iterable[Run] = (), endless: bool = False) -> None:
        pattern = Pattern(runs)
        self._view(pattern, 0, pattern.before[-1], endless)

    def _view(self, pattern: Pattern, skipped: int, size: int, endless: bool) -> None:
        self.pattern = pattern
        self._skipped = skipped
        self._size = size
        self.endless = endless
        self.first = pattern.nth(skipped) if size else 0
        self.last = pattern.nth(skipped + size - 1) if size else -1

    @classmethod
    def between(cls, first: int, last: int, endless: bool = False) -> "SlotSet":
        return cls([(first, last + 1)], endless)

    @classmethod
    def of(cls, slots: Iterable[int], endless: bool = False) -> "SlotSet":
        return cls(((slot, slot + 1) for slot in sorted(paced(slots))), endless)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[int]:
        for start, stop in self.runs():
            yield from range(start, stop)

    def __contains__(self, slot: int) -> bool:
        pattern = self.pattern
        return self.first <= slot <= self.last and slot < pattern.stops[bisect_right(pattern.starts, slot) - 1]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SlotSet) or self._extent() != other._extent():
            return False
        return self.pattern is other.pattern or self.runs() == other.runs()

    def __hash__(self) -> int:
        return hash(self._extent())

    def _extent(self) -> tuple[int, int, int, bool]:
        return self.first, self.last, self._size, self.endless

    def __repr__(self) -> str:
        return f"SlotSet({self.runs()})"

    @property
    def unbroken(self) -> bool:
        return self._size == self.last - self.first + 1

    def count_before(self, slot: int) -> int:
        return min(max(self.pattern.count_before(slot) - self._skipped, 0), self._size)

    def count(self, start: int, stop: int) -> int:
        return self.count_before(stop) - self.count_before(start)

    def nth(self, count: int) -> int | None:
        """The slot that has `count` others before it."""
        return self.pattern.nth(self._skipped + count) if 0 <= count < self._size else None

    def next_open(self, slot: int) -> int | None:
        """The first member at or after `slot`."""
        return self.nth(self.count_before(slot))

    def previous_open(self, slot: int) -> int | None:
        """The last member at or before `slot`."""
        return self.nth(self.count_before(slot + 1) - 1)

    def end_after(self, begin: int, size: int) -> int | None:
        """The End of work that starts at `begin` and takes `size` members."""
        if size == 0:
            return begin
        last_worked = self.nth(self.count_before(begin) + size - 1)
        return None if last_worked is None else last_worked + 1

    def begin_to_reach(self, end: int, size: int) -> int | None:
        """The earliest Begin from which work of `size` members ends no sooner than `end`."""
        return self.nth(max(0, self.count_before(end - 1) - size + 1)) if size else end

    def begin_to_keep(self, end: int, size: int) -> int | None:
        """The latest Begin from which work of `size` members ends no later than `end`."""
        return self.nth(self.count_before(end) - size)

    def after_delay(self, slot: int, delay: int) -> int | None:
        """The earliest time with `delay` members between `slot` and it. FOR_EVER ago, if all have as many."""
        wanted = self.count_before(slot) + delay
        if wanted <= 0:
            return -FOR_EVER
        last_counted = self.nth(wanted - 1)
        return None if last_counted is None else last_counted + 1

    def runs(self, start: int | None = None, stop: int | None = None) -> list[Run]:
        """The runs, cut to [start, stop)."""
        start = self.first if start is None else max(start, self.first)
        stop = self.last + 1 if stop is None else min(stop, self.last + 1)
        if start >= stop:
            return []
        starts, stops = self.pattern.starts, self.pattern.stops
        low, high = bisect_right(stops, start), bisect_left(starts, stop)
        found = list(zip(starts[low:high], stops[low:high], strict=True))
        if found:
            found[0] = max(found[0][0], start), found[0][1]
            found[-1] = found[-1][0], min(found[-1][1], stop)
        return found

    def gaps(self, start: int, stop: int) -> list[Run]:
        """The runs of [start, stop) that are not in the set."""
        edges = [start, *(edge for run in self.runs(start, stop) for edge in run), stop]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def clip(self, first: int | None, last: int | None) -> "SlotSet":
        """The members from `first` to `last`, both included, without copying any run."""
        low = 0 if first is None else self.count_before(first)
        high = self._size if last is None else self.count_before(last + 1)
        clipped = SlotSet.__new__(SlotSet)
        clipped._view(self.pattern, self._skipped + low, max(0, high - low), self.endless and last is None)
        return clipped

    def __and__(self, other: "SlotSet") -> "SlotSet":
        few, many = sorted((self, other), key=lambda slots: len(slots.pattern.starts))
        if few.unbroken or few.pattern is many.pattern:
            common = many.clip(few.first, few.last)
            common.endless = self.endless and other.endless
            return common
        if 8 * len(few.pattern.starts) < len(many.pattern.starts):
            return SlotSet((run for a, b in few.runs() for run in many.runs(a, b)), self.endless and other.endless)
        return SlotSet(_overlaps(few.runs(), many.runs()), self.endless and other.endless)

    def __or__(self, other: "SlotSet") -> "SlotSet":
        return SlotSet(self.runs() + other.runs(), self.endless or other.endless)

    def __sub__(self, other: "SlotSet") -> "SlotSet":
        if not other:
            return self
        gaps = other.gaps(self.first, self.last + 1)
        if len(gaps) < len(self.pattern.starts):
            return SlotSet((run for a, b in gaps for run in self.runs(a, b)), self.endless)
        return SlotSet((run for a, b in self.runs() for run in other.gaps(a, b)), self.endless)
