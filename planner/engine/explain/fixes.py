"""Changes that end a clash, each as small as it can be and each confirmed by a solve."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from math import lcm
from typing import Any

from msgspec.structs import replace

from planner.engine.explain.conflicts import Conflict
from planner.engine.explain.feasibility import is_feasible
from planner.engine.explain.rules import Rule, RuleBook
from planner.engine.explain.wording import Wording
from planner.model.control import Control, Stopped
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.expressions import Node
from planner.model.numbers import Number, plain
from planner.model.places import locate
from planner.model.problem import Parallel, Problem
from planner.model.project import Project, Slot, Timeline, Value
from planner.model.schedules.comparison import counted
from planner.model.time.timeline import ISO_DATE, DateTimeline, LabelTimeline, read_moment

_PATIENCE = 3.0
_MOST_REMEDIES = 14
_MOST_ALIKE = 3
_FIRST = ("mandatory_options", "derived_start", "pin", "deadline", "resource", "earliest", "timeline", "link")


@dataclass(frozen=True)
class Fix:
    """`complete`: the whole plan then has a schedule. Otherwise this clash ends, but there is another."""

    text: str
    plan: Project
    complete: bool


@dataclass(frozen=True)
class _Remedy:
    """A change by 1 to `most` steps, of which more never helps less."""

    text: Callable[[int], str]
    plan: Callable[[int], Project]
    most: int = 1


def find_fixes(plan: Project, problem: Problem, conflict: Conflict, control: Control) -> Iterator[Fix]:
    maker = _Remedies(plan, problem)
    by_kind: dict[str, list[_Remedy]] = {kind: [] for kind in _FIRST}
    for rule in sorted(conflict.rules, key=maker.leverage, reverse=True):
        if len(alike := by_kind.setdefault(rule.kind, [])) < _MOST_ALIKE:
            alike += maker.of(rule)
    remedies = [remedy for alike in by_kind.values() for remedy in alike]
    offered: set[str] = set()
    for remedy in remedies[:_MOST_REMEDIES]:
        try:
            fix = _least(remedy, problem, conflict, control)
        except Stopped:
            return
        if fix is not None and fix.text not in offered:
            offered.add(fix.text)
            yield fix


def _least(remedy: _Remedy, problem: Problem, conflict: Conflict, control: Control) -> Fix | None:
    def works(steps: int, whole: bool) -> bool:
        try:
            changed = expand(remedy.plan(steps), control, reach=problem.timeline.last)
        except PlanError:
            return False
        if not whole:
            changed = RuleBook(changed).with_only(list(conflict.rules))
        return is_feasible(changed, control.within(_PATIENCE)) is True

    # The few rules of the clash are quick to try, and the whole plan needs at least as much as they do.
    for_clash = 1 if remedy.most == 1 else _fewest_steps(lambda steps: works(steps, False), 1, remedy.most)
    if for_clash is None:
        return None
    steps = for_clash if works(for_clash, True) else None
    if steps is None and for_clash < remedy.most and works(remedy.most, True):
        steps = _fewest_steps(lambda steps: works(steps, True), for_clash + 1, remedy.most)
    control.checkpoint()
    if steps is None and not conflict.minimal and remedy.most == 1:
        return None
    return Fix(remedy.text(steps or for_clash), remedy.plan(steps or for_clash), steps is not None)


def _fewest_steps(works: Callable[[int], bool], least: int, most: int) -> int | None:
    failing, stride = least - 1, 1
    while not works(passing := min(failing + stride, most)):
        if passing == most:
            return None
        failing, stride = passing, stride * 4
    while passing - failing > 1:
        middle = (passing + failing) // 2
        failing, passing = (failing, middle) if works(middle) else (middle, passing)
    return passing


class _Remedies:
    def __init__(self, plan: Project, problem: Problem) -> None:
        self.plan, self.problem, self.timeline = plan, problem, problem.timeline
        self.book = RuleBook(problem)
        self.say = Wording(problem, self.book.outline)
        self.span = self.timeline.last - self.timeline.first

    def _declared(self, where: str) -> Any:
        section, position, _ = locate(where)
        return getattr(self.plan, section)[position]

    def _with(self, where: str, **keys: Any) -> Project:
        """With no keys, without the declaration."""
        section, position, _ = locate(where)
        items = list(getattr(self.plan, section))
        assert position is not None
        items[position : position + 1] = [replace(items[position], **keys)] if keys else []
        return replace(self.plan, **{section: tuple(items)})

    def _shifted(self, where: str, raw: Slot, slot: int, steps: int) -> Slot:
        """A family keeps its formula, so that each member moves by as much."""
        is_formula = isinstance(raw, str) and not self.timeline.looks_like_slot(raw)
        return f"({raw}) {steps:+}" if is_formula and self._declared(where).for_ else self.timeline.write(slot + steps)

    def _subject(self, where: str, label: str) -> str:
        declared = self._declared(where)
        return f"every {declared.text or declared.name or 'member'}" if declared.for_ else label

    def leverage(self, rule: Rule) -> int:
        """Of many links or activities, those that stand for the most time are worth changing."""
        if rule.kind == "link":
            return self.say.duration(self.problem.links[rule.item].source)[0]
        return self.say.duration(rule.item)[0] if rule.kind == "work" else 0

    def of(self, rule: Rule) -> Iterator[_Remedy]:
        problem, say = self.problem, self.say
        if rule.kind in ("earliest", "deadline"):
            yield from self._window(rule)
        elif rule.kind == "work":
            yield from self._shorter(rule.item)
        elif rule.kind == "link":
            yield from self._link(rule.item)
        elif rule.kind == "resource" and isinstance(resource := problem.resources[rule.item], Parallel):
            yield from self._level(resource)
        elif rule.kind == "pin" and not (pin := problem.pins[rule.item]).actual:
            yield _Remedy(lambda _: f"Unpin {say.name(pin.activity)}", lambda _: self._with(pin.where))
        elif rule.kind == "contiguous":
            activity = problem.activities[rule.item]
            text = f"Let {self._subject(activity.where, activity.label)} pause"
            yield _Remedy(lambda _: text, lambda _: self._with(activity.where, contiguous=False))
        elif rule.kind == "downtime":
            down = problem.resources[rule.item]
            yield _Remedy(
                lambda _: f"Remove the downtime of {down.label}", lambda _: self._with(down.where, downtime=())
            )
        elif rule.kind == "constraint":
            where = "/".join(problem.constraints[rule.item].where.split("/")[:3])
            if label := problem.constraint_labels.get(where):
                yield _Remedy(lambda _: f"Remove {label[0].lower()}{label[1:]}", lambda _: self._with(where))
        elif rule.kind == "mandatory_options":
            text = f"Make the options of {self._parent_of(rule.item)} optional"
            yield _Remedy(lambda _: text, lambda _: self._with_optional_options(rule.item))
        elif rule.kind == "timeline":
            yield from self._later_end()
        elif rule.kind == "derived_start":
            first = self.timeline.first
            yield _Remedy(
                lambda steps: f"Start the timeline {say.time(steps)} earlier, {say.on(first - steps)}",
                lambda steps: self._with_timeline(first=self.timeline.write(first - steps)),
                self.book.elbow_room,
            )

    def _parent_of(self, structure: int) -> str:
        parent = self.problem.activities[self.problem.structures[structure].parent]
        return self._subject(parent.where, parent.label)

    def _with_optional_options(self, structure: int) -> Project:
        """All alternatives of the same declaration have the same fault."""
        problem, activities = self.problem, list(self.plan.activities)
        for each in problem.structures:
            if each.where == problem.structures[structure].where:
                for member in self.book.mandatory_options(each):
                    position = locate(problem.activities[member].where)[1]
                    assert position is not None
                    activities[position] = replace(activities[position], optional=True)
        return replace(self.plan, activities=tuple(activities))

    def _with_timeline(self, **keys: Any) -> Project:
        """A derived timeline becomes a declared one."""
        declared, timeline = self.plan.timeline, self.timeline
        if declared is None:
            last = None if timeline.open_ended else timeline.write(timeline.last)
            declared = Timeline("integers", first=timeline.write(timeline.first), last=last)
            if isinstance(timeline, DateTimeline):
                declared = replace(declared, kind="calendar", unit=timeline.unit)
        return replace(self.plan, timeline=replace(declared, **keys))

    def _later_end(self) -> Iterator[_Remedy]:
        timeline = self.timeline
        if self.plan.timeline is None:
            yield _Remedy(lambda _: "Give the timeline no end", lambda _: self._with_timeline(last=None))
        if not isinstance(timeline, LabelTimeline):
            yield _Remedy(
                lambda steps: f"Extend the timeline by {self.say.time(steps)}",
                lambda steps: self._with_timeline(last=timeline.write(timeline.last + steps)),
                min(20 * self.span + 1000, timeline.farthest - timeline.last),
            )

    def _window(self, rule: Rule) -> Iterator[_Remedy]:
        activity, say = self.problem.activities[rule.item], self.say
        where, own = activity.where, activity.availability
        first, last = self._declared(where).window
        name = self._subject(where, say.name(rule.item))
        # A derived timeline grows with the deadline.
        latest = self.timeline.last + self.problem.timeline_is_derived * self.book.elbow_room
        if rule.kind == "deadline" and (deadline := own.last) is not None and deadline < latest:
            if (day := self._whole_day(last)) is not None:
                yield _Remedy(
                    lambda days: (
                        f"Move the deadline of {name} by {counted(days, 'day')}, "
                        f"to {say.finish(self.timeline.read_last(str(day + timedelta(days))))}"
                    ),
                    lambda days: self._with(where, window=(first, str(day + timedelta(days)))),
                    int((latest - deadline) / self.timeline.slots_per("day")) + 1,
                )
                return
            yield _Remedy(
                lambda steps: f"Move the deadline of {name} by {say.time(steps)}, to {say.finish(deadline + steps)}",
                lambda steps: self._with(where, window=(first, self._shifted(where, last, deadline, steps))),
                latest - deadline,
            )
        elif rule.kind == "earliest" and (opens := own.first) is not None and opens > self.timeline.first:
            yield _Remedy(
                lambda steps: f"Let {name} start {say.time(steps)} earlier, from {say.date(opens - steps)}",
                lambda steps: self._with(where, window=(self._shifted(where, first, opens, -steps), last)),
                opens - self.timeline.first,
            )

    def _whole_day(self, written: Slot) -> date | None:
        """A deadline that was given as a day stays one, even if the plan counts in hours."""
        by_clock = isinstance(self.timeline, DateTimeline) and self.timeline.below_a_day
        bare = isinstance(written, str) and ISO_DATE.fullmatch(written) and ":" not in written
        return read_moment(str(written)).date() if by_clock and bare else None

    def _shorter(self, index: int) -> Iterator[_Remedy]:
        activity = self.problem.activities[index]
        key, slots = ("length", activity.length) if activity.size is None else ("size", activity.size)
        if (
            isinstance(slots, int)
            and slots > 1
            and activity.percent is None
            and not self._declared(activity.where).for_
        ):
            working = key == "size" and not self.problem.domains[index].unbroken
            yield _Remedy(
                lambda steps: f"Shorten {activity.label} to {self.say.time(slots - steps, working)}",
                lambda steps: self._with(activity.where, **{key: slots - steps}),
                slots - 1,
            )

    def _link(self, index: int) -> Iterator[_Remedy]:
        link, say = self.problem.links[index], self.say
        if not link.where.startswith("/links") or self._declared(link.where).for_:
            return
        between = f"from {say.name(link.source)} to {say.name(link.target)}"
        if isinstance(delay := link.delay, int) and delay != 0 and not link.exact:
            working, overlaps = link.calendar is not None, link.kind == "end_before_begin"
            change = "Shorten the delay" if delay > 0 else "Widen the overlap" if overlaps else "Widen the limit"
            yield _Remedy(
                lambda steps: f"{change} {between} to {say.time(abs(delay - steps), working)}",
                lambda steps: self._with(link.where, delay=delay - steps),
                delay if delay > 0 else max(1, say.duration(link.source)[0] + delay) if overlaps else self.span,
            )
        yield _Remedy(lambda _: f"Remove the link {between}", lambda _: self._with(link.where))

    def _level(self, resource: Parallel) -> Iterator[_Remedy]:
        amounts = [x for each in resource.assignments for x in each.amounts if x and not isinstance(x, Node)]
        declared = self._declared(resource.where)
        if declared.for_ or not amounts:
            return
        step = Fraction(1, lcm(*(amount.denominator for amount in amounts)))
        most = max(2, int(sum(max(amount, -amount) for amount in amounts) / step))

        def raised(number: Number, steps: int) -> Value:
            return plain(number + steps * step)

        def more_capacity(steps: int) -> Project:
            rows = tuple(
                (a, b, raised(row.amount, steps))
                for (a, b, _), row in zip(declared.capacity, resource.capacities, strict=False)
            )
            return self._with(
                resource.where, level_range=(declared.level_range[0], raised(resource.high, steps)), capacity=rows
            )

        def more_text(steps: int) -> str:
            if declared.capacity:
                return f"Raise {resource.label} by {self.say.amount(resource, steps * step)} throughout"
            return f"Raise {resource.label} to {self.say.amount(resource, resource.high + steps * step)}"

        yield _Remedy(more_text, more_capacity, most)
        if min(amounts) < 0 and (room := int((resource.high - resource.initial) / step)) > 1:
            yield _Remedy(
                lambda steps: (
                    f"Start {resource.label} with {self.say.amount(resource, resource.initial + steps * step)}"
                ),
                lambda steps: self._with(resource.where, initial_level=raised(resource.initial, steps)),
                min(most, room),
            )
