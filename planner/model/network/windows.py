"""How early and how late each activity can be, if present, going by links, structures and domains alone."""

from dataclasses import dataclass

from planner.model.control import Control
from planner.model.graphs import ordered_despite_loops
from planner.model.problem import Link, Problem, Structure
from planner.model.time.slots import FOR_EVER

_SWEEPS = 2


@dataclass(frozen=True)
class Windows:
    """By point: the Begin of what is still to do of an activity is point 2 × its position, and its End the next."""

    earliest: list[int]
    latest: list[int]

    def is_empty(self, activity: int) -> bool:
        begin = 2 * activity
        return self.earliest[begin] > self.latest[begin] or self.earliest[begin + 1] > self.latest[begin + 1]

    def clash(self, problem: Problem) -> bool:
        """Whether some activity that must be present has no room."""
        return any(present and self.is_empty(index) for index, present in enumerate(problem.surely_present))


def earliest_after(problem: Problem, link: Link, source_time: int) -> int:
    """The earliest time that a link with a known delay allows its target."""
    assert isinstance(link.delay, int)
    if link.calendar is None or link.delay == 0:
        return source_time + link.delay
    time = problem.calendars[link.calendar].after_delay(source_time, link.delay)
    return problem.timeline.last + 1 if time is None else max(time, problem.timeline.first)


def latest_before(problem: Problem, link: Link, target_time: int) -> int:
    """The latest time that a link with a known delay allows its source."""
    assert isinstance(link.delay, int)
    if link.calendar is None or link.delay == 0:
        return target_time - link.delay
    calendar = problem.calendars[link.calendar]
    allowed = calendar.count_before(target_time) - link.delay
    if allowed < 0:
        return problem.timeline.first - 1
    next_counted = calendar.nth(allowed)
    return problem.timeline.last if next_counted is None else next_counted


def time_windows(problem: Problem, last: int | None = None, control: Control | None = None) -> Windows:
    """No End is after `last`. The windows are safe, but where links form loops they may be wider than need be."""
    return _Propagation(problem, problem.timeline.last if last is None else last, control or Control()).run()


def held_within_horizon(problem: Problem, control: Control) -> set[int]:
    """The activities that a deadline or a pin makes end by the last slot, however far the timeline went on."""
    latest = _Propagation(problem, FOR_EVER, control).run().latest
    return {index for index in range(len(problem.activities)) if latest[2 * index + 1] <= problem.timeline.last}


class _Propagation:
    """Sweeps the points forwards for the earliest times and backwards for the latest, as the critical path method does.

    With a `last` past the timeline's own, nothing is assumed about the calendars there.
    """

    def __init__(self, problem: Problem, last: int, control: Control) -> None:
        self.problem, self.last, self.control = problem, last, control
        self.known = problem.timeline.last if last > problem.timeline.last else FOR_EVER
        count, self.domains = len(problem.activities), problem.domains
        self.sizes = [activity.least_size for activity in problem.activities]
        self.lengths = [activity.least_length for activity in problem.activities]
        present = problem.surely_present
        self.earliest = [problem.timeline.first] * (2 * count)
        self.latest = [last] * (2 * count)
        self.began = {index: problem.activities[index].done_pieces[0][0] for index in problem.partly_done}
        self.incoming: dict[int, list[Link]] = {}
        self.outgoing: dict[int, list[Link]] = {}
        self.above: dict[int, list[tuple[int, bool]]] = {}
        """Each activity's parents, and whether they are spans."""
        self.below: dict[int, list[tuple[tuple[int, ...], list[int], bool]]] = {}
        """Its members, if it needs one of them; those that are surely present; and whether it is their span."""
        self.needs: dict[int, list[int]] = {point: [point - 1] if point % 2 else [] for point in range(2 * count)}
        for link in problem.links:
            if isinstance(link.delay, int):
                source, target = 2 * link.source + link.from_end, 2 * link.target + link.to_end
                if present[link.source]:
                    self.incoming.setdefault(target, []).append(link)
                if present[link.target] and (link.from_end or link.source not in self.began):
                    self.outgoing.setdefault(source, []).append(link)
                if link.delay >= 0 or link.calendar:
                    self.needs[target].append(source)
        for structure in problem.structures:
            if structure.kind == "synchronize" and not present[structure.parent]:
                continue
            is_span = structure.kind == "span"
            if _needs_a_member(structure):
                sure = [member for member in structure.members if present[member]]
                self.below.setdefault(structure.parent, []).append((structure.members, sure, is_span))
            for member in structure.members:
                self.above.setdefault(member, []).append((structure.parent, is_span))
                self.needs[2 * member].append(2 * structure.parent)
                self.needs[2 * structure.parent + 1].append(2 * member + 1)
        for pin in problem.pins:
            for point, time in enumerate((pin.begin, pin.end), 2 * pin.activity):
                if time is not None:
                    self.earliest[point] = max(self.earliest[point], time)
                    self.latest[point] = min(self.latest[point], time)

    def run(self) -> Windows:
        order, windows = ordered_despite_loops(self.needs), Windows(self.earliest, self.latest)
        for done in range(_SWEEPS if self.problem.structures else 1):
            if done and self.last <= self.problem.timeline.last and windows.clash(self.problem):
                break  # A further sweep would only spread the clash.
            for sweep, points in ((self._raise, order), (self._lower, order[::-1])):
                for start in range(0, len(points), 512):
                    self.control.checkpoint()
                    for point in points[start : start + 512]:
                        sweep(point)
        return windows

    def _real(self, times: list[int], activity: int, is_end: int) -> int:
        """The Begin of work that is partly done is no longer open."""
        if not is_end and activity in self.began:
            return self.began[activity]
        return times[2 * activity + is_end]

    def _raise(self, point: int) -> None:
        problem, earliest = self.problem, self.earliest
        index, is_end = point >> 1, point & 1
        time = earliest[point]
        for link in self.incoming.get(point, ()):
            time = max(time, earliest_after(problem, link, self._real(earliest, link.source, link.from_end)))
        for parent, is_span in self.above.get(index, ()):
            if (bound := earliest[2 * parent + (is_end and not is_span)]) > time:
                time = bound
        for members, sure, is_span in self.below.get(index, ()):
            if is_span:  # It covers its members' done parts too. Other structures tie only what is still to do.
                time = max(time, min([self._real(earliest, member, is_end) for member in members]))
            else:
                time = max(time, min([earliest[2 * member + is_end] for member in members]))
            if sure and (is_end or not is_span):
                time = max(time, *[earliest[2 * member + is_end] for member in sure])
        domain = self.domains[index]
        found: int | None
        if not is_end:
            found = domain.next_open(time)
        else:
            begin = earliest[point - 1]
            worked = domain.end_after(begin, self.sizes[index])
            found = None if worked is None else max(time, worked, begin + self.lengths[index])
        earliest[point] = max(time, min(self.last, problem.timeline.last) + 1) if found is None else found

    def _lower(self, point: int) -> None:
        problem, latest, known = self.problem, self.latest, self.known
        index, is_end = point >> 1, point & 1
        time = latest[point]
        for link in self.outgoing.get(point, ()):
            target = latest[2 * link.target + link.to_end]
            if target <= known and (bound := latest_before(problem, link, target)) < known:
                time = min(time, bound)
        for parent, is_span in self.above.get(index, ()):
            if (bound := latest[2 * parent + (is_end or is_span)]) < time:
                time = bound
        for members, sure, is_span in self.below.get(index, ()):
            time = min(time, max([latest[2 * member + is_end] for member in members]))
            if sure and not (is_end and is_span):
                time = min(time, *[latest[2 * member + is_end] for member in sure])
        domain = self.domains[index]
        found: int | None
        if domain.endless and min(time, latest[point | 1]) > known:
            found = time
        elif is_end:
            found = min(time, domain.last + 1)
        else:
            end = latest[point + 1]
            time = min(time, end - self.lengths[index])
            found = domain.previous_open(time)
            if found is not None and (size := self.sizes[index]) and end <= known:
                fits = domain.begin_to_keep(end, size)
                found = None if fits is None else min(found, fits)
        latest[point] = min(time, problem.timeline.first - 1) if found is None else found


def _needs_a_member(structure: Structure) -> bool:
    chooses = structure.kind == "alternative" and isinstance(structure.count, int) and structure.count > 0
    return bool(structure.members) and (chooses or structure.kind == "span")
