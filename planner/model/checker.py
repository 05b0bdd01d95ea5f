"""The independent checker. It reads the rules as the manual states them, and shares no engine code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from planner.model.evaluation import Evaluation
from planner.model.numbers import Number, plain
from planner.model.problem import Condition, Distinct, Order, Parallel, Problem, Sequential, Structure, TaskSchedule
from planner.model.schedule import Schedule
from planner.model.steps import Steps, amount_at


@dataclass(frozen=True)
class Violation:
    where: str
    text: str
    activities: tuple[int, ...] = ()


class BrokenSchedule(Exception):
    def __init__(self, violations: list[Violation]) -> None:
        super().__init__("; ".join(violation.text for violation in violations[:5]))
        self.violations = violations


class Checked:
    """A schedule that has passed the checker: making one is the check. Views and exports take only this."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem = problem
        self.schedule = schedule
        self.evaluation = Evaluation(problem, schedule)
        if violations := list(_violations(self.evaluation)):
            raise BrokenSchedule(violations)
        self.objectives = tuple(self.evaluation.value(objective.expression) for objective in problem.objectives)

    @cached_property
    def cost(self) -> tuple[Number, ...]:
        """The objectives, signed so that less is better."""
        pairs = zip(self.problem.objectives, self.objectives, strict=True)
        return tuple(-value if objective.maximize else value for objective, value in pairs)

    @cached_property
    def levels(self) -> list[Steps]:
        return [self.evaluation.level(index) for index in range(len(self.problem.resources))]


def check(problem: Problem, schedule: Schedule) -> list[Violation]:
    """Every rule that the schedule breaks."""
    return list(_violations(Evaluation(problem, schedule)))


def passed(problem: Problem, schedule: Schedule) -> Checked | None:
    try:
        return Checked(problem, schedule)
    except BrokenSchedule:
        return None


def _violations(state: Evaluation) -> Iterator[Violation]:
    problem = state.problem
    if malformed := list(_shape(state)):
        yield from malformed
        return
    for rules in (_activities, _pins, _links, _variables):
        yield from rules(state)
    for structure in problem.structures:
        if text := _structure(state, structure):
            yield Violation(structure.where, text, (structure.parent, *structure.members))
    for index, resource in enumerate(problem.resources):
        if isinstance(resource, Sequential):
            yield from _sequence(state, index, resource)
        else:
            yield from _level(state, index, resource)
    for rule in problem.constraints:
        if text := _constraint(state, rule):
            yield Violation(rule.where, text)


def _shape(state: Evaluation) -> Iterator[Violation]:
    problem, schedule = state.problem, state.schedule
    sizes = {len(schedule.present), len(schedule.begins), len(schedule.ends), len(problem.activities)}
    if len(sizes) > 1 or len(schedule.variables) != len(problem.variables):
        yield Violation("", "The schedule belongs to another plan.")
        return
    for index, resource in problem.machines.items():
        wanted = sorted(activity for activity in resource.ordered if schedule.present[activity])
        if index not in schedule.sequences or sorted(schedule.sequences[index]) != wanted:
            yield Violation(resource.where, f"The order on {resource.label} must list each present activity once.")


def _activities(state: Evaluation) -> Iterator[Violation]:
    problem, schedule = state.problem, state.schedule
    timeline = problem.timeline
    rows = zip(problem.activities, problem.domains, schedule.present, schedule.begins, schedule.ends, strict=True)
    for index, (activity, domain, present, begin, end) in enumerate(rows):
        key = fault = ""
        if not present:
            fault = "" if activity.optional else "is absent, but not optional"
        elif not timeline.first <= begin <= end <= timeline.last:
            fault = "ends before it begins" if end < begin else "lies outside the timeline"
        elif begin not in domain:
            fault = f"cannot start at {timeline.label(begin)}, which is closed or outside its window"
        elif end > begin and end - 1 not in domain:
            fault = f"cannot finish at {timeline.finish_label(begin, end)}, which is closed or outside its window"
        else:
            size = end - begin if domain.unbroken else domain.count(begin, end)
            if activity.length is not None and end - begin != (wanted := state.value(activity.length)):
                key, fault = "/length", f"has length {end - begin}, not {plain(wanted)}"
            elif activity.size is not None and size != (wanted := state.value(activity.size)):
                key, fault = "/size", f"has size {size}, not {plain(wanted)}"
            elif activity.contiguous and size != end - begin:
                key, fault = "/contiguous", "must not pause"
        if fault:
            yield Violation(activity.where + key, f"{activity.label} {fault}.", (index,))


def _pins(state: Evaluation) -> Iterator[Violation]:
    schedule = state.schedule
    for pin in state.problem.pins:
        index = pin.activity
        in_place = pin.begin in (None, schedule.begins[index]) and pin.end in (None, schedule.ends[index])
        if not (schedule.present[index] and in_place):
            yield Violation(pin.where, f"{state.problem.activities[index].label} is not where it is pinned.", (index,))


def _links(state: Evaluation) -> Iterator[Violation]:
    activities = state.problem.activities
    for link in state.problem.links:
        if not state.link_holds(link):
            text = f"The link from {activities[link.source].label} to {activities[link.target].label} is broken."
            yield Violation(link.where, text, (link.source, link.target))


def _variables(state: Evaluation) -> Iterator[Violation]:
    for variable, value in zip(state.problem.variables, state.schedule.variables, strict=True):
        scaled = value * variable.denominator
        if scaled.denominator != 1 or scaled.numerator not in variable.values:
            yield Violation(f"{variable.where}/range", f"{variable.name} is {plain(value)}, outside its range.")
        elif variable.definition is not None and value != state.value(variable.definition):
            yield Violation(f"{variable.where}/definition", f"{variable.name} does not equal its definition.")


def _structure(state: Evaluation, structure: Structure) -> str:
    schedule, parent = state.schedule, structure.parent
    label = state.problem.activities[parent].label
    times = [(schedule.begins[m], schedule.ends[m]) for m in structure.members if schedule.present[m]]
    own = schedule.begins[parent], schedule.ends[parent]
    if not schedule.present[parent]:
        return f"{label} is absent, but a member is present." if times and structure.kind != "synchronize" else ""
    if structure.kind == "span":
        covers = times and own == (min(begin for begin, _ in times), max(end for _, end in times))
        return "" if covers else f"{label} does not run from its first member's start to its last one's finish."
    if structure.kind == "alternative" and len(times) != (wanted := state.value(structure.count)):
        return f"{label} has {len(times)} of its options chosen, not {plain(wanted)}."
    return "" if all(pair == own for pair in times) else f"A member of {label} does not start and finish with it."


def _sequence(state: Evaluation, index: int, resource: Sequential) -> Iterator[Violation]:
    schedule, activities = state.schedule, state.problem.activities
    order = schedule.sequences[index]
    longest = max(resource.transitions.values(), default=0)
    for place, (earlier, following) in enumerate(pairwise(order), 1):
        if schedule.ends[earlier] > schedule.begins[following]:
            text = f"{activities[earlier].label} and {activities[following].label} overlap on {resource.label}."
            yield Violation(resource.where, text, (earlier, following))
            continue
        for later in map(order.__getitem__, range(place, place + 1 if resource.only_next else len(order))):
            gap = schedule.begins[later] - schedule.ends[earlier]
            if gap >= longest:
                break
            if gap < resource.transition(earlier, later):
                key = "group_transition" if resource.groups else "transition"
                between = f"from {activities[earlier].label} to {activities[later].label}"
                text = f"{resource.label} has too little time to change {between}."
                yield Violation(f"{resource.where}/{key}", text, (earlier, later))
    for rule in resource.orders:
        if fault := _order_fault(rule, state.place_in_sequence(index)):
            names = (rule.activity,) if rule.other is None else (rule.activity, rule.other)
            text = " ".join([activities[rule.activity].label, fault, *(activities[a].label for a in names[1:])])
            yield Violation(rule.where, f"{text} on {resource.label}.", names)


def _order_fault(rule: Order, places: dict[int, int]) -> str:
    if (place := places.get(rule.activity)) is None:
        return ""
    if rule.other is None:
        wanted, word = (0, "first") if rule.kind == "first_activity" else (len(places) - 1, "last")
        return "" if place == wanted else f"must be {word}"
    if (other := places.get(rule.other)) is None:
        return ""
    if rule.kind == "precedes":
        return "" if other == place + 1 else "must come directly before"
    return "" if place < other else "must come before"


def _level(state: Evaluation, index: int, resource: Parallel) -> Iterator[Violation]:
    problem, schedule = state.problem, state.schedule
    timeline, checked = problem.timeline, problem.checked_slots(index)
    levels, limits = state.level(index), problem.upper_limits[index]
    slots = sorted({slot for slot, _ in levels + limits})
    for start, stop in pairwise([*slots, max(slots[-1], timeline.last) + 1]):
        level, high = amount_at(levels, start), amount_at(limits, start)
        if resource.low <= level <= high or (slot := checked.next_open(start)) is None or slot >= stop:
            continue
        side = f"above {plain(high)}" if level > high else f"below {plain(resource.low)}"
        running = tuple(
            a for a in resource.activities if schedule.present[a] and schedule.begins[a] <= slot < schedule.ends[a]
        )
        text = f"{resource.label} is at {plain(level)} at {timeline.label(slot)}, {side}."
        yield Violation(f"{resource.where}/level_range", text, running)


def _constraint(state: Evaluation, rule: Condition | Distinct | TaskSchedule) -> str:
    if isinstance(rule, Condition):
        return (
            ""
            if state.value(rule.expression)
            else f"{state.problem.constraint_labels.get(rule.where, 'A formula')} does not hold."
        )
    if isinstance(rule, Distinct):
        return "" if len(set(map(state.value, rule.values))) == len(rule.values) else "Two values are not different."
    jobs = sorted(tuple(map(state.value, (task.begin, task.end, task.duration, task.weight))) for task in rule.tasks)
    if any(duration < 0 or begin + duration != end for begin, end, duration, _ in jobs):
        return "A job's end is not its begin plus its duration."
    if any(time.denominator != 1 for job in jobs for time in job[:2]):
        return "A job does not begin and end at whole numbers."
    if rule.high is None:
        return "Two jobs overlap." if any(a[1] > b[0] for a, b in pairwise(jobs)) else ""
    last_end = max((job[1] for job in jobs), default=0)
    for moment in {time for job in jobs for time in job[:2] if time < last_end}:
        load = sum(weight for begin, end, _, weight in jobs if begin <= moment < end)
        if load > state.value(rule.high) or (rule.low is not None and load < state.value(rule.low)):
            return f"The jobs' load of {plain(load)} at {plain(moment)} is outside the bounds."
    return ""
