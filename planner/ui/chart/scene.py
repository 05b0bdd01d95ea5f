"""What the chart shows of one schedule. Bars are worked out only when they come into view."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from planner.model.places import declared_name, locate
from planner.model.problem import Parallel, Problem
from planner.model.problem.modes import Mode
from planner.model.problem.operations import ShopOrder
from planner.model.problem.outline import Outline
from planner.model.project import Project
from planner.model.schedules.attempt import Attempt
from planner.model.schedules.checker import Checked
from planner.model.schedules.schedule import rest_of
from planner.model.schedules.trial_move import TrialMove
from planner.model.shop.periods import FROZEN
from planner.model.time.slots import Run, SlotSet
from planner.ui.chart.orders import OrderFacts, distinct_colour
from planner.ui.chart.resource_use import Ints, ResourceUse, Setup

Colouring = Literal["resource", "group", "lateness", "order", "product"]
Shape = Literal["bar", "milestone", "summary", "absent"]
ON_TIME, LATE, NO_DUE_DATE = "On time", "Late", "No due date"


class Bar(NamedTuple):
    """`worked` has the slots that count, if it has pauses. If it is in several `pieces`, some may be `done`."""

    index: int  # type: ignore[assignment]
    shape: Shape
    begin: int
    end: int
    mode: Mode
    resources: list[int]
    worked: SlotSet | None
    pieces: tuple[Run, ...]
    done: tuple[Run, ...]
    is_appointment: bool
    due: int | None
    late: int
    deadline: int | None
    pinned: bool
    percent: float | None
    recurs: bool = False
    """Its pieces are then the times that it takes place."""

    @property
    def rest(self) -> tuple[Run, ...]:
        """The pieces that are not done."""
        return self.pieces[len(self.done) :]

    @property
    def resumes(self) -> int:
        """The Begin that a move changes, and that a pin fixes."""
        return self.rest[0][0] if self.done and self.rest else self.begin


@dataclass(frozen=True)
class Swatch:
    """`series` picks a colour of the theme, unless the plan gives its `own`."""

    label: str
    series: int
    own: str | None = None


APPOINTMENT = Swatch("Appointment", 8, "#667184")
_NO_GROUP = Swatch("No group", 8)
_HUES = ("blue", "orange", "green", "pink", "cyan", "red", "yellow", "purple", "grey", "brown")
_SERIES_NAMED = {hue: series for series, hue in enumerate(_HUES)}
_SHADES = {"white": "#d3d8df", "black": "#474e59"}


def _group_swatches(names: dict[int, str]) -> dict[int, Swatch]:
    """Groups that are all named after colours get those, as red paint in a green bar would mislead."""
    words = {group: name.casefold() for group, name in names.items()}
    if all(word in _SERIES_NAMED or word in _SHADES for word in words.values()):
        return {g: Swatch(names[g], _SERIES_NAMED.get(word, 8), _SHADES.get(word)) for g, word in words.items()}
    return {group: Swatch(name, group - 1) for group, name in names.items()}


class Facts:
    """What is the same for every schedule of a problem."""

    def __init__(self, problem: Problem) -> None:
        self.outline, self.orders = Outline(problem), OrderFacts(problem)
        self.pinned = {pin.activity for pin in problem.pins if not pin.actual and pin.where != FROZEN}
        self.fixed = {pin.activity for pin in problem.pins if pin.actual and pin.begin is not None}
        self.links: Ints = np.array(
            [(link.source, link.target, link.from_end, link.to_end) for link in problem.links], np.int64
        ).reshape(-1, 4)
        self.shown_as: Ints = np.arange(len(problem.activities))
        for option in self.outline.modes.option_of:
            self.shown_as[option] = self.outline.shown_as(option)
        self.stocks = {index for index, resource in enumerate(problem.resources) if resource.kind == "stock"}
        self.shared = {at for at, each in enumerate(problem.resources) if isinstance(each, Parallel) and each.sharing}
        self.changing_over = {at for at, each in enumerate(problem.resources) if each.transitions}
        self.changing_over |= {at for at, machine in problem.machines.items() if machine.transition_costs}
        in_use = Counter(item.availability.calendar for item in (*problem.activities, *problem.resources))
        self.usual_calendar = next((name for name, _ in in_use.most_common() if name is not None), None)

    @cached_property
    def chain_sizes(self) -> Counter[int]:
        return Counter(chain for bar, chain in enumerate(self.chains) if bar not in self.outline.modes.option_of)

    @cached_property
    def chains(self) -> list[int]:
        """For each bar, the first of those that links join it to."""
        leader = self.shown_as.tolist()
        for source, target in self.links[:, :2].tolist():
            roots = []
            for node in (source, target):
                while leader[node] != node:
                    leader[node] = leader[leader[node]]
                    node = leader[node]
                roots.append(node)
            leader[max(roots)] = min(roots)
        for node, above in enumerate(leader):
            leader[node] = leader[above]
        return list(leader)


_facts: WeakKeyDictionary[Problem, Facts] = WeakKeyDictionary()


def facts_of(problem: Problem) -> Facts:
    if problem not in _facts:
        _facts[problem] = Facts(problem)
    return _facts[problem]


class Scene:
    """`checked` is None if what is `shown` is only an attempt. Its bars cannot be moved."""

    def __init__(self, shown: Checked | Attempt, plan: Project, colouring: Colouring, shows_held: bool = False) -> None:
        self.shows_held = shows_held
        """Whether a curve stays up while an activity pauses, as its resource is not free then."""
        self.shown, self.checked = shown, shown if isinstance(shown, Checked) else None
        self.problem, self.schedule, self.evaluation = shown.problem, shown.schedule, shown.evaluation
        self.timeline = self.problem.timeline
        self.facts = facts_of(self.problem)
        self.outline = self.facts.outline
        self.plan, self.colouring = plan, colouring
        self.use = ResourceUse(shown)
        self._bars: dict[int, Bar] = {}
        self._setups: dict[tuple[int, int | None], list[Setup]] = {}
        self._swatches: dict[int, Swatch] = {}

    @property
    def overloads(self) -> dict[int, list[Run]]:
        return self.shown.overloads

    @property
    def working_time(self) -> SlotSet | None:
        """The calendar whose closed time is shaded behind all rows."""
        names = (self.plan.settings.calendar, self.facts.usual_calendar)
        return next((self.problem.calendars[name] for name in names if name in self.problem.calendars.rules), None)

    @property
    def extent(self) -> tuple[int, int]:
        first = self.timeline.first
        return first, max(first + 1, self.evaluation.last_end or first)

    def named(self, name: str) -> int | None:
        index = self.problem.activity_named.get(name)
        return None if index is None else self.outline.shown_as(index)

    def name(self, index: int) -> str:
        return self.problem.activities[index].name

    def bar(self, index: int) -> Bar:
        if index not in self._bars:
            self._bars[index] = self._make_bar(index)
        return self._bars[index]

    def _make_bar(self, index: int) -> Bar:
        problem, schedule, outline = self.problem, self.schedule, self.outline
        begin, end, mode = schedule.begins[index], schedule.ends[index], outline.modes.chosen(index, schedule.present)
        activities = [problem.activities[part] for part in mode]
        shape: Shape = "summary" if index in outline.summaries else "bar" if end > begin else "milestone"
        pieces: tuple[Run, ...] = ((begin, end),)
        done: tuple[Run, ...] = ()
        if schedule.splits and (split := [part for part in reversed(mode) if part in schedule.splits]):
            part = max(split, key=lambda each: (len(schedule.splits[each]), problem.activities[each].size is not None))
            pieces = schedule.splits[part]
            done = pieces if part in self.facts.fixed else pieces[: -len(rest_of(problem, schedule, part))]
            worked = SlotSet(self.evaluation.worked(part))
            pauses = len(worked) < sum(stop - start for start, stop in pieces)
        else:
            worked = min((problem.domains[part] for part in mode), key=lambda domain: domain.count(begin, end))
            # An attempt can lie outside its window, which is no pause.
            pauses = worked.count(begin, end) < end - begin and worked.first <= begin and end - 1 <= worked.last
        if recurs := activities[0].recurrence is not None:
            shape, pieces = "bar", self.evaluation.occasions(index)
            begin, end = pieces[0][0], pieces[-1][1]
        due = min((each.due for each in activities if each.due is not None), default=None)
        return Bar(
            index,
            shape if schedule.present[index] else "absent",
            begin,
            end,
            mode,
            sorted(mode.resources(problem), key=self.facts.stocks.__contains__),
            worked if pauses else None,
            pieces,
            done,
            activities[0].interrupts,
            due,
            max(map(self.evaluation.lateness, mode)),
            None if activities[0].interrupts else activities[0].availability.last,
            not self.facts.pinned.isdisjoint(mode),
            next((each.percent for each in activities if each.percent is not None), None),
            recurs,
        )

    def trial(self, mode: Mode) -> TrialMove:
        assert self.checked is not None
        return TrialMove(self.checked, self.outline, mode)

    def setups(self, bar: Bar, resource: int | None = None) -> Sequence[Setup]:
        """The changeovers before the bar's pieces, on one of its resources or on all."""
        changing_over = self.facts.changing_over
        if not changing_over or bar.shape == "absent" or bar.is_appointment:
            return ()
        if (bar.index, resource) not in self._setups:
            self._setups[bar.index, resource] = [
                setup
                for part in bar.mode
                for index in self.problem.resources_of[part]
                if index in changing_over and resource in (None, index)
                for setup in self.use.setups_before(part, index)
            ]
        return self._setups[bar.index, resource]

    def sharing_with(self, bar: Bar, resource: int) -> list[int]:
        """The other bars that are in a shared resource at the same time as this one."""
        loads = (load for part in bar.mode for load in self.use.loads_with(part, resource))
        others = (
            self.outline.shown_as(other)
            for load in loads
            for other, begin, end in load.pieces
            if any((begin < stop and start < end) or (start, stop) == (begin, end) for start, stop in bar.pieces)
        )
        return [other for other in dict.fromkeys(others) if other != bar.index]

    def swatch(self, index: int) -> Swatch:
        if index not in self._swatches:
            self._swatches[index] = self._choose_swatch(index)
        return self._swatches[index]

    def resource_swatch(self, index: int) -> Swatch:
        resource = self.problem.resources[index]
        return Swatch(resource.label, index, self._own_colour(resource.where, resource.name))

    def _choose_swatch(self, index: int) -> Swatch:
        problem, activity = self.problem, self.problem.activities[index]
        if activity.interrupts and not self._own_colour(activity.where, activity.name):
            return APPOINTMENT
        if activity.operation is not None and self.colouring in ("order", "product", "lateness"):
            return self._order_swatch(activity.operation.order)
        if self.colouring == "lateness":
            bar = self.bar(index)
            return Swatch(LATE, 5) if bar.late else Swatch(NO_DUE_DATE, 8) if bar.due is None else Swatch(ON_TIME, 0)
        if own := self._own_colour(activity.where, activity.name):
            return Swatch(activity.label, 0, own)
        mode = self.outline.modes.chosen(index, self.schedule.present)[::-1]
        if self.colouring == "resource":
            used = [r for part in mode for r in problem.resources_of[part] if r not in self.facts.stocks]
            if used:
                return self.resource_swatch(used[0])
            return Swatch("No resource", 8) if len(problem.resources) > len(self.facts.stocks) else Swatch("Work", 0)
        if self._groups:
            return self._groups.get(index) or self._groups_of_chains.get(self.facts.chains[index], _NO_GROUP)
        head = self.outline.parent.get(index, self.facts.chains[index])
        label = problem.activities[head].label
        if index not in self.outline.parent and self.facts.chain_sizes[head] > 1:
            job, comma, _ = label.partition(",")
            label = job + ")" * (job.count("(") - job.count(")")) if comma else f"From {label}"
        return Swatch(label, self._series_of_heads[head])

    def _order_swatch(self, order: ShopOrder) -> Swatch:
        """All operations of a late order are late."""
        orders = self.facts.orders
        if self.colouring == "lateness":
            late = self.evaluation.lateness(orders.bars[order.name][-1])
            return Swatch(LATE, 5) if late else Swatch(NO_DUE_DATE, 8) if order.due is None else Swatch(ON_TIME, 0)
        label, numbers = (order.name, orders.numbers) if self.colouring == "order" else (order.product, orders.products)
        return Swatch(label, numbers[label], distinct_colour(numbers[label]) if len(numbers) > len(_HUES) else None)

    @cached_property
    def _groups(self) -> dict[int, Swatch]:
        """The changeover group of each bar that has one."""
        found: dict[int, Swatch] = {}
        for resource in self.problem.resources:
            if resource.groups:
                swatches = _group_swatches(resource.group_names)
                for activity, group in resource.groups.items():
                    if self.schedule.present[activity]:
                        found.setdefault(self.outline.shown_as(activity), swatches[group])
        return found

    @cached_property
    def _groups_of_chains(self) -> dict[int, Swatch]:
        """The other steps of an order take the colour of its group, if it has just one."""
        seen: dict[int, set[Swatch]] = {}
        for bar, swatch in self._groups.items():
            seen.setdefault(self.facts.chains[bar], set()).add(swatch)
        return {chain: swatches.pop() for chain, swatches in seen.items() if len(swatches) == 1}

    @cached_property
    def _series_of_heads(self) -> dict[int, int]:
        heads = sorted({*self.outline.parent.values(), *self.facts.chains})
        heads.sort(key=lambda head: head not in self.outline.summaries)
        return {head: series for series, head in enumerate(heads)}

    def _own_colour(self, where: str, name: str) -> str | None:
        """By position and name, as the plan may have been edited since it was solved."""
        section, position, _ = locate(where)
        items = getattr(self.plan, section)
        found = position is not None and position < len(items) and items[position].name == declared_name(name)
        return items[position].colour if found else None
