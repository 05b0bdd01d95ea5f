"""What the chart says about the thing under the pointer."""

from collections.abc import Iterator, Sequence
from datetime import time as clock_time
from datetime import timedelta
from fractions import Fraction

from planner.model.edits.reading.durations import Durations
from planner.model.edits.reading.money import money_text
from planner.model.expressions import Total, walk
from planner.model.numbers import Number
from planner.model.problem import Parallel, Problem
from planner.model.schedules.comparison import counted, number_text, time_text
from planner.model.schedules.costs import activity_cost
from planner.model.time.slots import SlotSet
from planner.model.time.steps import amount_at
from planner.model.time.timeline import DateTimeline, Timeline
from planner.ui.chart.curves import Curves, value_at
from planner.ui.chart.resource_use import Setup, reaching_into
from planner.ui.chart.scene import Bar, Scene
from planner.ui.editors.entry.dates import date_text, finish_text, slot_text
from planner.ui.editors.entry.time_texts import time_texts

_MOST_LISTED = 8


def dates_text(scene: Scene, begin: int, end: int) -> str:
    start, finish = slot_text(scene.timeline, begin), finish_text(scene.timeline, begin, end)
    return start if start == finish else f"{start} – {finish}"


def limit_text(timeline: Timeline, last: int) -> str:
    """A due date or deadline. One that runs until midnight is that day, not 00:00 on the next."""
    if isinstance(timeline, DateTimeline) and timeline.below_a_day:
        over = timeline.moment(last + 1)
        if over.time() == clock_time():
            return date_text(over - timedelta(days=1), timeline.label_format)
    return finish_text(timeline, last, last + 1)


def _first_few(lines: Sequence[str]) -> list[str]:
    return [*lines[:_MOST_LISTED], *["…"] * (len(lines) > _MOST_LISTED)]


def _duration_text(scene: Scene, slots: Number, elapsed: bool = False) -> str:
    durations = Durations.of(scene.plan, scene.timeline)
    return durations.text(slots, elapsed) if isinstance(slots, int) else durations.rounded(slots)


def bar_tip(scene: Scene, bar: Bar) -> str:
    problem, timeline = scene.problem, scene.timeline
    lines = [problem.activities[bar.index].label]
    if bar.shape == "absent":
        return f"{lines[0]}\nOptional, and left out of this schedule"
    if (operation := problem.activities[bar.mode[-1]].operation) is not None:
        setup = f", set-up {time_text(timeline, operation.setup)}" * bool(operation.setup)
        lines.append(f"{operation.order.quantity:,} {operation.order.product}{setup}")
    lines.append(dates_text(scene, bar.begin, bar.end))
    lines += _time_lines(scene, bar)
    lines += _work_lines(scene, bar)
    lines += _resource_lines(scene, bar)
    if cost := sum(activity_cost(scene.evaluation, part) for part in bar.mode):
        lines.append(f"Cost {money_text(float(cost), scene.plan.currency)}")
    if bar.due is not None:
        lines.append(f"Due {limit_text(timeline, bar.due)}{_missed_by(scene, bar)}")
    lines += [] if bar.deadline is None else [f"Deadline {limit_text(timeline, bar.deadline)}"]
    lines += [] if bar.percent is None else [f"{number_text(bar.percent)}% complete"]
    return "\n".join(lines + ["Pinned"] * bar.pinned)


def _time_lines(scene: Scene, bar: Bar) -> Iterator[str]:
    elapsed = time_text(scene.timeline, bar.end - bar.begin)
    if bar.recurs:
        yield counted(len(bar.pieces), "time")
    elif len(bar.pieces) > 1:
        size = sum(end - begin for begin, end in bar.pieces) if bar.worked is None else len(bar.worked)
        yield f"{_duration_text(scene, size)} in {counted(len(bar.pieces), 'piece')} over {elapsed}"
        dates = [dates_text(scene, *piece) + " (done)" * (piece in bar.done) for piece in bar.pieces]
        yield from (f"    {line}" for line in _first_few(dates))
    elif bar.worked is not None and bar.shape == "bar":
        kind = "working time" if _work(scene, bar) else "work"
        yield f"{_duration_text(scene, bar.worked.count(bar.begin, bar.end))} of {kind} over {elapsed}"
    elif bar.end > bar.begin:
        yield elapsed
    if bar.is_appointment:
        yield "An appointment: other work pauses for it"


def _work(scene: Scene, bar: Bar) -> Number:
    """Its effort, if it is given as work or is done by persons."""
    problem, evaluation = scene.problem, scene.evaluation
    given = sum(problem.activities[part].work or 0 for part in bar.mode)
    if given or not any(problem.resources[index].kind == "person" for index in bar.resources):
        return given
    return sum(evaluation.work(part) for part in bar.mode)


def _work_lines(scene: Scene, bar: Bar) -> Iterator[str]:
    evaluation = scene.evaluation
    if work := _work(scene, bar):
        units = sum(evaluation.workers(part) for part in bar.mode)
        durations = Durations.of(scene.plan, scene.timeline)
        amount = number_text(work / durations.working.get(durations.work_unit, 1)) + durations.work_unit
        yield f"Work {amount}" + f", at {number_text(units)} units" * (units not in (0, 1))
    timed = scene.problem.activities[bar.mode.timed(scene.problem)]
    for bounds, elapsed in ((timed.size_range, False), (timed.length_range, True)):
        if bounds is not None:
            least, most = (
                end if end is None else _duration_text(scene, evaluation.value(end), elapsed) for end in bounds
            )
            yield f"{'The rest may' if bar.done else 'May'} take {least} {f'to {most}' if most else 'or more'}"


def _resource_lines(scene: Scene, bar: Bar) -> Iterator[str]:
    problem = scene.problem
    if bar.resources:
        yield ", ".join(problem.resources[index].label for index in bar.resources)
    for index in bar.resources if not bar.is_appointment else ():
        resource = problem.resources[index]
        if isinstance(resource, Parallel) and (others := scene.sharing_with(bar, index)):
            names = ", ".join(_first_few([problem.activities[other].label for other in others]))
            how = "In one batch in" if resource.sharing == "batch" else "Shares"
            yield f"{how} {resource.label} with {names}"
        if scene.use.is_overloaded(index, bar.pieces):
            yield f"{resource.label} is overloaded meanwhile"
    setups = scene.setups(bar)
    lines = []
    for setup in setups:
        line = "After a changeover" + f" of {time_text(scene.timeline, setup.slots)}" * bool(setup.slots)
        if len(setups) > 1:
            line += f" on {problem.resources[setup.resource].label}"
        if cost := scene.use.cost(setup):
            line += f", which costs {number_text(cost)}"
        lines.append(line)
    yield from _first_few(lines)


def _missed_by(scene: Scene, bar: Bar) -> str:
    if bar.late:
        return f", {time_text(scene.timeline, bar.late)} late"
    assert bar.due is not None
    if (early := bar.due - (bar.end - 1)) > 0 and _minds_earliness(scene.problem):
        return f", {time_text(scene.timeline, early)} early"
    return ""


def _minds_earliness(problem: Problem) -> bool:
    formulas = [*(each.expression for each in problem.objectives), *(each.definition for each in problem.variables)]
    return any(isinstance(node, Total) and node.kind == "earliness" for node in walk(formulas))


def setup_tip(scene: Scene, setup: Setup) -> str:
    """For a changeover: between what, when, by whom, and at what cost."""
    problem, resource = scene.problem, scene.problem.resources[setup.resource]
    ends = [problem.activities[scene.outline.shown_as(each)].label for each in (setup.earlier, setup.later)]
    if resource.groups:
        groups = (resource.group_names[resource.groups[each]] for each in (setup.earlier, setup.later))
        ends = [f"{label} ({group})" for label, group in zip(ends, groups, strict=True)]
    lines = [f"Changeover on {resource.label}", f"From {ends[0]} to {ends[1]}"]
    lines += [dates_text(scene, setup.begin, setup.end), time_text(scene.timeline, setup.slots)]
    if (machine := problem.machines.get(setup.resource)) and machine.needs:
        lines.append("By " + ", ".join(problem.resources[need.resource].label for need in machine.needs))
    if cost := scene.use.cost(setup):
        lines.append(f"Cost {number_text(cost)}")
    return "\n".join(lines)


def resource_notes(scene: Scene, index: int, slot: int) -> list[str]:
    """What the marks on a resource mean in this slot: an overload, and its rate."""
    resource, notes = scene.problem.resources[index], []
    if scene.use.is_overloaded(index, [(slot, slot + 1)]):
        level, limit = amount_at(scene.evaluation.level(index), slot), scene.problem.upper_limits[index]
        if (too_much := level - amount_at(limit, slot)) > 0:
            notes.append(f"Overloaded by {number_text(too_much)} {resource.unit}".strip())
        else:
            notes.append("Below its least level")
    if resource.is_paid and slot in scene.timeline.slots:
        each = (
            (resource.unit or "unit") if resource.kind == "stock" else time_text(scene.timeline, 1).removeprefix("1 ")
        )
        notes.append(f"Rate {number_text(amount_at(scene.problem.tariffs[index], slot))} per {each}")
    return notes


def curve_tip(curves: Curves, lane: int, time: float) -> str:
    scene, curve, slot = curves.scene, curves[lane], int(time // 1)
    problem, index = scene.problem, curve.resource
    resource = problem.resources[index]
    if slot not in scene.timeline.slots:
        return resource.label
    if curve.is_work and (by_day := _day_tip(scene, index, slot)):
        return by_day
    limit = f" of {number_text(value_at(curve.limits, slot))}" if isinstance(resource, Parallel) else ""
    level = f"{number_text(value_at(curve.levels, slot))}{limit} {resource.unit}".strip()
    if slot in scene.use.appointments(index):
        level = "at an appointment" if curve.is_work else f"{level} (appointment)"
    elif slot not in problem.resource_domains[index]:
        level += " (closed)"
    elif curve.is_work and not value_at(curve.levels, slot):
        level += " (idle)"
    names = [problem.activities[bar].label for bar in bars_on(scene, index, slot, curve.is_work)]
    for machine, setups in scene.use.setups_by(index).items():
        if reaching_into(setups, slot + 0.5, slot + 0.5):
            names.append(f"Changeover on {problem.resources[machine].label}")
    notes = resource_notes(scene, index, slot)
    return "\n".join([resource.label, f"{slot_text(scene.timeline, slot)}: {level}", *notes, *_first_few(names)])


def _day_tip(scene: Scene, index: int, slot: int) -> str:
    """In a plan that goes by days but counts in hours, the work of the whole day."""
    timeline, usage, resource = scene.timeline, scene.evaluation, scene.problem.resources[index]
    if not (time_texts(scene.problem).by_days and isinstance(timeline, DateTimeline)):
        return ""
    first, last = timeline.slots_of_day(timeline.moment(slot).date())
    hours: dict[int, Number] = {}
    for each in resource.appointments + resource.assignments:
        if any(begin <= last and first < end for begin, end in usage.occasions(each.activity)):
            slots = SlotSet(usage.worked_by(each)).count(first, last + 1)
            hours[each.activity] = usage.value(each.units) * Fraction(slots * timeline.slot_minutes, 60)
    label = (scene.problem.activities[scene.outline.shown_as(activity)].label for activity in hours)
    lines = [f"{name}: {number_text(work)}h" for name, work in zip(label, hours.values(), strict=True) if work]
    total = f"{number_text(sum(hours.values()))}h of work" if lines else "idle"
    notes = resource_notes(scene, index, slot) if lines else []
    return "\n".join([resource.label, f"{date_text(timeline.moment(slot))}: {total}", *notes, *_first_few(lines)])


def bars_on(scene: Scene, resource: int, slot: int, at_work: bool = False) -> list[int]:
    """Those that have the resource in the slot, appointments first. With `at_work`, not those that pause."""
    usage, listed = scene.evaluation, scene.problem.resources[resource]
    under_way = (
        each.activity
        for each in listed.appointments + listed.assignments
        if any(begin <= slot < end for begin, end in usage.occasions(each.activity))
        and (not at_work or slot in SlotSet(usage.worked_by(each)))
    )
    return list(dict.fromkeys(map(scene.outline.shown_as, under_way)))
