"""Makes a node of each task and a gate for each span, and numbers them in an order that keeps their links."""

from collections.abc import Iterator
from itertools import accumulate

from planner.engine.search.arrays import FIXED, GATE, NEVER, NONE, SPAN, WORK, Link, Member
from planner.engine.search.compile.draft import Draft, Unsupported
from planner.engine.search.compile.durations import Durations, Timing
from planner.engine.search.compile.precedences import Arc, holds_back, placing_order
from planner.engine.search.compile.variants import Decisions, Variant
from planner.model.control import Control
from planner.model.problem import Link as Rule
from planner.model.problem import Problem
from planner.model.problem.modes import ABSENT, Mode

_NO_TIME = Timing(NONE, 0, 0, [])


class Nodes:
    """By node: `tasks` has its activity (a gate has its span's), `kinds` its kind, and `first_modes` its first mode.

    By mode: `variants` and `timings`. `loops` has a leader for each node that links close a loop round.
    """

    def __init__(
        self,
        draft: Draft,
        modes: dict[int, list[Mode]],
        decisions: Decisions,
        durations: Durations,
        rules: list[Rule],
        control: Control,
    ) -> None:
        self._draft, self._problem, self._decisions, self._control = draft, draft.problem, decisions, control
        self._spans = _spans(draft.problem, modes)
        self._pinned = {pin.activity: pin.begin for pin in draft.problem.pins if pin.begin is not None}
        tasks = list(modes)
        options = []
        for step, task in enumerate(tasks):
            if not step % 256:
                control.checkpoint()
            options.append(self._possible(task, modes[task], durations))
        kinds = [self._kind(task, own) for task, own in zip(tasks, options, strict=True)]
        self._gates = {span: len(tasks) + at for at, span in enumerate(self._spans)}
        self.node_of = {a: node for node, own in enumerate(options) for variant, _ in own for a in variant.mode}
        self.node_of |= {task: node for node, task in enumerate(tasks)}
        tasks += self._gates
        options += [[(Variant(ABSENT), _NO_TIME)]] * len(self._gates)
        kinds += [GATE] * len(self._gates)
        # Modes count from 0 within their node, until the nodes are in order.
        self._modes: dict[int, list[int]] = {}
        for own in options:
            for number, (variant, _) in enumerate(own):
                for activity in variant.mode[1:]:
                    self._modes.setdefault(activity, []).append(number)
        self._is_task = set(modes)
        self.links, self.members = list(self._links(rules)), dict(self._members())
        fixed = [node for node, kind in enumerate(kinds) if kind == FIXED]
        fixed.sort(key=lambda node: self._fixed_at(options[node][0][0].mode))
        arcs = [Arc(link.source, link.target, holds_back(link)) for link in self.links]
        inside = [Arc(member.node, span, True) for span, own in self.members.items() for member in own]
        order, loops = placing_order(len(tasks), arcs, inside, fixed)
        self.tasks, self.kinds, self.fixed = [tasks[n] for n in order], [kinds[n] for n in order], len(fixed)
        self.variants = [variant for node in order for variant, _ in options[node]]
        self.timings = [timing for node in order for _, timing in options[node]]
        self.first_modes = [0, *accumulate([len(options[node]) for node in order])]
        self._renumber(order, loops)

    def modes_with(self, activity: int) -> list[int] | None:
        """The modes in which the activity is present. None for a task, which is so in all but that of being absent."""
        if activity in self._is_task:
            return None
        return [self.first_modes[self.node_of[activity]] + number for number in self._modes.get(activity, ())]

    def _possible(self, task: int, modes: list[Mode], durations: Durations) -> list[tuple[Variant, Timing]]:
        domains, is_span = self._problem.domains, task in self._spans
        found = []
        if len(modes) > 1:
            present = self._problem.surely_present
            needed = {each for mode in modes for each in mode if present[each]}
            modes = [mode for mode in modes if needed.issubset(mode)]
        for variant in self._decisions.variants(task, modes):
            if not variant.mode:
                found.append((variant, _NO_TIME))
            elif all(domains[each] for each in variant.mode):
                timing = durations.timing(variant, is_span)
                if timing is not None and (variant.split is None or self._can_split(variant.split, timing)):
                    found.append((variant, timing))
        if not found:
            raise Unsupported("a task without any possible mode")
        return found

    def _can_split(self, activity: int, timing: Timing) -> bool:
        return timing.least == timing.most >= 2 * self._problem.activities[activity].least_piece

    def _kind(self, task: int, options: list[tuple[Variant, Timing]]) -> int:
        if task in self._spans:
            return SPAN
        (first, timing), (last, _) = options[0], options[-1]
        if not last.mode:
            return WORK
        domain = self._problem.domains[task]
        room = domain.last - domain.first + 1 if timing.calendar == NONE else len(domain)
        has_one_place = room <= max(timing.least, 1) and self._problem.activities[task].has_duration
        return FIXED if has_one_place or (self._pinned and any(each in self._pinned for each in first.mode)) else WORK

    def _fixed_at(self, mode: Mode) -> int:
        return max(self._pinned.get(each, self._problem.domains[each].first) for each in mode)

    def _places(self, activity: int) -> list[tuple[int, int]]:
        """The nodes and modes in which an activity stands."""
        if activity in self._is_task:
            return [(self.node_of[activity], NONE)]
        return [(self.node_of[activity], number) for number in self._modes.get(activity, ())]

    def _entries(self, activity: int, at_end: bool) -> list[tuple[int, int]]:
        return [(self._gates[activity], NONE)] if activity in self._gates and not at_end else self._places(activity)

    def _began(self, activity: int) -> int:
        done = self._problem.activities[activity].done
        return NEVER if done is None else done.begin

    def _links(self, rules: list[Rule]) -> Iterator[Link]:
        """An exact link is one each way."""
        problem = self._problem
        for step, rule in enumerate(rules):
            if not step % 512:
                self._control.checkpoint()
            delay = self._decisions.value(rule.delay)
            if not isinstance(delay, int):
                raise Unsupported("a delay that is not a whole number")
            calendar = NONE if rule.calendar is None else self._draft.calendar(problem.calendars[rule.calendar].pattern)
            from_end, to_end, began = rule.from_end, rule.to_end, self._began(rule.source)
            for source, source_mode in self._places(rule.source):
                for target, target_mode in self._entries(rule.target, to_end):
                    yield Link(
                        source,
                        target,
                        source_mode,
                        target_mode,
                        from_end,
                        to_end,
                        delay,
                        calendar if delay else NONE,
                        began,
                    )
            if not rule.exact:
                continue
            if began != NEVER and not from_end:
                self._draft.leave_out("an exact link from the start of work under way")
                continue
            for source, source_mode in self._places(rule.target):
                for target, target_mode in self._entries(rule.source, from_end):
                    yield Link(source, target, source_mode, target_mode, to_end, from_end, -delay, calendar)
        for span, members in self._spans.items():
            for member in members:
                yield from (
                    Link(self._gates[span], node, NONE, mode, 1, 0, 0, NONE)
                    for node, mode in self._entries(member, False)
                )

    def _members(self) -> Iterator[tuple[int, list[Member]]]:
        for span, members in self._spans.items():
            yield (
                self.node_of[span],
                [Member(*place, self._began(each)) for each in members for place in self._places(each)],
            )

    def _renumber(self, order: list[int], loops: dict[int, int]) -> None:
        place = [0] * len(order)
        for position, node in enumerate(order):
            place[node] = position
        first = self.first_modes
        for link in self.links:
            link.source, link.target = place[link.source], place[link.target]
            if link.source_mode != NONE:
                link.source_mode += first[link.source]
            if link.target_mode != NONE:
                link.target_mode += first[link.target]
        for member in (each for own in self.members.values() for each in own):
            member.node = place[member.node]
            if member.mode != NONE:
                member.mode += first[member.node]
        self.members = {place[span]: own for span, own in self.members.items()}
        self.node_of = {activity: place[node] for activity, node in self.node_of.items()}
        self.loops = {place[node]: place[leader] for node, leader in loops.items()}


def _spans(problem: Problem, modes: dict[int, list[Mode]]) -> dict[int, tuple[int, ...]]:
    """The members of each span, which must be a task that is done in one way."""
    tied = {structure.parent for structure in problem.structures if structure.kind != "span"}
    spans: dict[int, tuple[int, ...]] = {}
    for structure in problem.structures:
        if structure.kind == "span":
            if structure.parent in spans or structure.parent in tied or structure.parent not in modes:
                raise Unsupported("a span that is also part of another structure")
            spans[structure.parent] = structure.members
    return spans
