"""A schedule whose pieces may slip, as far as their own durations and domains, links and structures allow."""

from collections import Counter
from functools import cached_property, partial
from itertools import pairwise

from msgspec.structs import replace as changed

from planner.model.expressions import Expression
from planner.model.graphs import ordered_despite_loops
from planner.model.network.latest import LatestTimes
from planner.model.network.windows import latest_before
from planner.model.problem import Activity, Bounds, Link
from planner.model.schedules.checker import Checked
from planner.model.schedules.usage import Piece
from planner.model.time.slots import FOR_EVER, SlotSet


class Slipping(LatestTimes):
    """`pieces` has the points of the Begin and End of each piece. Nothing slips past the finish or a due date.

    `until` is an End that takes the place of the schedule's own finish.
    """

    def __init__(self, checked: Checked, until: int | None = None) -> None:
        super().__init__((checked.evaluation.last_end or 0) if until is None else until)
        self.checked, self.problem, schedule = checked, checked.problem, checked.schedule
        self.pieces = {
            index: [(self.point(begin), self.point(end)) for begin, end in schedule.pieces(index)]
            for index, present in enumerate(schedule.present)
            if present
        }
        self.members: dict[int, list[int]] = {}
        """The present members of each summary."""
        self._first_begins: dict[int, int] = {}
        self._last_ends: dict[int, int] = {}
        self._add_structures()
        for index in self.pieces:
            self._add_activity(index, self.problem.activities[index])
        for link in self.problem.links:
            if link.source in self.pieces and link.target in self.pieces:
                self._add_link(changed(link, delay=int(checked.evaluation.value(link.delay))))
        for pin in self.problem.pins:
            if pin.begin is not None:
                self.by(self.held(self.rest(pin.activity)[0][0]), pin.begin)
            if pin.end is not None:
                self.by(self.rest(pin.activity)[-1][1], pin.end)

    def rest(self, activity: int) -> list[tuple[int, int]]:
        """The points of the pieces that are still to do."""
        return self.pieces[activity][len(self.problem.activities[activity].done_pieces) :]

    def working_time(self, activity: int) -> SlotSet:
        """What its float is counted in. A milestone that is free to fall on any day counts as most work does."""
        domain, pieces = self.problem.domains[activity], self.pieces[activity]
        if len(domain.pattern.starts) <= 1 and self.now[pieces[0][0]] == self.now[pieces[-1][1]]:
            return self._usual_working_time or domain
        return domain

    @cached_property
    def _usual_working_time(self) -> SlotSet | None:
        problem = self.problem
        timed = [domain for domain, each in zip(problem.domains, problem.activities, strict=True) if each.least_length]
        counts = Counter(domain.pattern for domain in timed)
        if not counts:
            return None
        usual = counts.most_common(1)[0][0]
        return SlotSet(zip(usual.starts, usual.stops, strict=True))

    def holders(self) -> list[int | None]:
        """The activity of each point. Those of summaries and changeovers only pass bounds on, and have none."""
        found: list[int | None] = [None] * len(self.now)
        for index, pieces in self.pieces.items():
            for begin, end in () if index in self.members else pieces:
                found[begin] = found[end] = index
        return found

    def points(self, piece: Piece) -> tuple[int, int]:
        """Those of its Begin and End."""
        return self.pieces[piece[0]][self.checked.schedule.pieces(piece[0]).index(piece[1:])]

    def held(self, point: int) -> int:
        """The point that must keep to a bound on this one. A summary starts on time if its first member does."""
        return self._first_begins.get(point, point)

    def holding(self, point: int) -> int:
        """The point whose slip lets this one slip. A summary finishes late enough if its last member does."""
        return self._last_ends.get(point, point)

    def _add_structures(self) -> None:
        for structure in self.problem.structures:
            members = [m for m in structure.members if m in self.pieces and structure.parent in self.pieces]
            for member in members:
                if structure.kind == "span":
                    self.members.setdefault(structure.parent, []).append(member)
                    self.before(self.pieces[structure.parent][0][0], self.pieces[member][0][0])
                    self.before(self.pieces[member][-1][1], self.pieces[structure.parent][-1][1])
                else:
                    self.together(self.rest(structure.parent)[0][0], self.rest(member)[0][0])
                    self.together(self.rest(structure.parent)[-1][1], self.rest(member)[-1][1])
        for summary in ordered_despite_loops(self.members):
            for side, edges in enumerate((self._first_begins, self._last_ends)) if summary in self.members else ():
                own, *inner = (self.pieces[each][-side][side] for each in (summary, *self.members[summary]))
                edge = next(point for point in inner if self.now[point] == self.now[own])
                edges[own] = edges.get(edge, edge)

    def _add_activity(self, index: int, activity: Activity) -> None:
        domain, rest = self.problem.domains[index], self.rest(index)
        fixed = self.pieces[index] if activity.interrupts else self.pieces[index][: -len(rest)]
        for point in (point for piece in fixed for point in piece):
            self.by(point, self.now[point])
        for begin, end in rest:
            self._keep_in(domain, begin, end)
            size = domain.count(self.now[begin], self.now[end])
            if size and (activity.size is not None or activity.size_range):
                self._keep_size(domain, begin, end, self._range(activity.size, activity.size_range, size))
        for (_, end), (begin, _) in pairwise(rest):
            self.before(end, begin)
        begin, end = rest[0][0], rest[-1][1]
        length = self.now[end] - self.now[begin]
        is_rigid = activity.length is not None or activity.contiguous or not (length or index in self.members)
        if is_rigid or activity.length_range:
            least, most = self._range(length if is_rigid else None, activity.length_range, length)
            self.before(begin, end, least)
            self.before(end, begin, -most)
        if activity.due is not None:
            self.by(end, activity.due + 1)

    def _range(self, exact: Expression | None, bounds: Bounds | None, slots: int) -> tuple[int, int]:
        """A duration that a formula gives stays as it is. One with a range may give way."""
        if exact is not None or bounds is None:
            return slots, slots
        least, most = bounds
        value = self.checked.evaluation.value
        return int(value(least)), FOR_EVER if most is None else int(value(most))

    def _keep_in(self, domain: SlotSet, begin: int, end: int) -> None:
        takes_time = self.now[end] > self.now[begin]
        self.before(begin, end, takes_time)
        self.by(self.held(begin), domain.last)
        self.by(end, domain.last + 1)
        if not domain.unbroken:
            self.bound(begin, begin, domain.previous_open)
            if takes_time:
                self.bound(end, end, partial(end_by, domain))

    def _keep_size(self, domain: SlotSet, begin: int, end: int, bounds: tuple[int, int]) -> None:
        least, most = max(1, bounds[0]), bounds[1]
        if domain.unbroken:
            self.before(begin, end, least)
            self.before(end, begin, -most)
        else:
            self.bound(begin, end, partial(domain.begin_to_keep, size=least))
            self.bound(end, begin, lambda time: domain.end_after(time, min(most, domain.count(time, FOR_EVER))))

    def _add_link(self, link: Link) -> None:
        assert isinstance(link.delay, int)
        source = self.pieces[link.source][-1][1] if link.from_end else self.pieces[link.source][0][0]
        target = self.rest(link.target)[-1][1] if link.to_end else self.rest(link.target)[0][0]
        self.bound(self.held(source), self.holding(target), partial(latest_before, self.problem, link))
        if link.exact:
            back = partial(latest_before, self.problem, changed(link, delay=-link.delay))
            self.bound(self.held(target), self.holding(source), back)


def end_by(domain: SlotSet, time: int) -> int | None:
    """The latest End, up to this time, whose last slot is open."""
    last = domain.previous_open(time - 1)
    return None if last is None else last + 1
