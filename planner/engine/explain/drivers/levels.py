"""What holds a start by a level: a full crew, a short shift, an empty stock, a busy setter or a peak.

A step changes each level in a few slots only, so only those are looked at.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from planner.engine.explain.drivers.inquiry import Driver, Inquiry
from planner.engine.explain.drivers.orders import reorderings
from planner.engine.explain.drivers.step_back import StepBack
from planner.engine.explain.wording import listing
from planner.model.numbers import Number
from planner.model.problem import Override
from planner.model.time.slots import SlotSet
from planner.model.time.steps import amount_at, periods_of

Changes = dict[int, Number]
"""By how much the difference to today's level changes at each slot."""


class Relief(NamedTuple):
    """At `time`, `what` starts or finishes, and makes room. Its time follows from that of `bar`."""

    time: int
    bar: int
    what: str
    verb: str


def level_drivers(say: Inquiry, step: StepBack) -> Iterator[Driver]:
    """For each resource whose range the step would break."""
    for index, changes in _changes(say, step).items():
        if (pool := say.problem.pools.get(index)) is None:
            continue
        for slot, level in _levels(say, index, changes, say.problem.checked_slots(index)):
            if not pool.low <= level <= amount_at(say.problem.upper_limits[index], slot):
                yield from _out_of_range(say, step, index, slot, level)
                break


def peak_raisers(say: Inquiry, step: StepBack) -> dict[int, Relief]:
    """For each resource whose peak counts, and would rise, the work that the step would overlap."""
    found = {}
    for index, changes in _changes(say, step).items() if say.peaks else ():
        if index in say.peaks:
            peak, levels = say.evaluation.peak(index), _levels(say, index, changes, say.problem.level_slots(index))
            slot = next((slot for slot, level in levels if level > peak), None)
            if slot is not None and (reliefs := _reliefs(say, step, index, slot, True)):
                found[index] = reliefs[0]
    return found


def _changes(say: Inquiry, step: StepBack) -> dict[int, Changes]:
    problem, value = say.problem, say.evaluation.value
    found: dict[int, Changes] = defaultdict(lambda: defaultdict(int))

    def add(resource: int, start: int, stop: int, amount: Number) -> None:
        found[resource][start] += amount
        found[resource][stop] -= amount

    for part, old, new in step.moves():
        for each in problem.assignments_of[part]:
            add(each.resource, *old, -value(each.units))
            add(each.resource, *new, value(each.units))
            if old[0] == say.schedule.begins[part]:
                add(each.resource, new[0], old[0], value(each.at_begin))
            if old[1] == say.schedule.ends[part]:
                add(each.resource, new[1], old[1], value(each.at_end))
    for machine, before, after, _, _ in reorderings(say, step) if problem.changeovers_needing else ():
        pairs = set(pairwise(before)), set(pairwise(after))
        for sign, neighbours in ((-1, pairs[0] - pairs[1]), (1, pairs[1] - pairs[0])):
            for changeover in filter(None, (say.evaluation.changeover_between(machine, *two) for two in neighbours)):
                for need in problem.machines[machine].needs:
                    add(need.resource, changeover.begin, changeover.end, sign * need.units)
    return found


def _levels(say: Inquiry, index: int, changes: Changes, counted: SlotSet) -> Iterator[tuple[int, Number]]:
    """The level that the step would bring, in the first counted slot of each stretch in which that is new."""
    more: Number = 0
    for first, following in pairwise(sorted(changes)):
        more += changes[first]
        for begin, end, level in periods_of(say.evaluation.level(index), first, following) if more else ():
            for start, stop, _ in periods_of(say.problem.upper_limits[index], begin, end):
                if (slot := counted.next_open(start)) is not None and slot < stop:
                    yield slot, level + more


def _out_of_range(say: Inquiry, step: StepBack, index: int, slot: int, level: Number) -> Iterator[Driver]:
    pool, limits = say.problem.pools[index], say.problem.upper_limits[index]
    too_high, reliefs = level > pool.low, _reliefs(say, step, index, slot, level > pool.low)
    following = say.problem.checked_slots(index).next_open(slot + 1)
    if too_high and following is not None and (then := amount_at(limits, following)) > amount_at(limits, slot):
        row = next((row for row in reversed(pool.capacities) if _covers(say, row, slot)), None)
        shift = f", {say.during(row.calendar)}" if row and row.calendar else ""
        text = f"{pool.label} has only {say.amount(pool, amount_at(limits, slot))} {say.on(slot)}{shift}"
        where = row.where if row else f"{pool.where}/level_range"
        yield Driver("level", f"{text}, and {say.amount(pool, then)} from {say.date(following)}.", where)
        if level <= then and not (reliefs and reliefs[0].time <= following):
            return
    text = f"{pool.label} has too little {'free' if too_high else 'left'} {say.on(slot)}"
    text += _purpose(say, step, index, slot)
    if not reliefs:
        yield Driver("level", f"{text}.", f"{pool.where}/level_range")
        return
    names = listing(each.what for each in reliefs if each.verb == reliefs[0].verb)
    verb = reliefs[0].verb
    if names != reliefs[0].what:
        verb = {"starts": "start", "finishes": "finish"}[verb]
    yield Driver("level", f"{text}, until {names} {verb}.", f"{pool.where}/level_range", reliefs[0].bar)


def _covers(say: Inquiry, row: Override, slot: int) -> bool:
    return slot in say.problem.open_slots(row.calendar).clip(row.first, row.last)


def _purpose(say: Inquiry, step: StepBack, index: int, slot: int) -> str:
    """Nothing, unless it is wanted in that slot for the changeover before the piece."""
    for machine, _, after, _, new in reorderings(say, step):
        resource, place = say.problem.machines[machine], after.index(new)
        if place and any(need.resource == index for need in resource.needs):
            changeover = say.evaluation.changeover_between(machine, after[place - 1], new)
            if changeover is not None and changeover.begin <= slot < changeover.end:
                return f" to change {resource.label} over"
    return ""


def _reliefs(say: Inquiry, step: StepBack, index: int, slot: int, too_high: bool) -> list[Relief]:
    """What first makes room after the slot, if anything does before the task is over."""
    schedule, found = say.schedule, []
    for assignment in say.problem.resources[index].assignments:
        activity = assignment.activity
        if activity in step.mode or not schedule.present[activity] or schedule.ends[activity] <= slot:
            continue
        units, at_begin, at_end = map(say.evaluation.value, assignment.amounts)
        for begin, end in schedule.pieces(activity):
            held = units * (end > begin)
            starting = held + at_begin * (begin == schedule.begins[activity])
            finishing = at_end * (end == schedule.ends[activity]) - held
            for time, change, verb in ((begin, starting, "starts"), (end, finishing, "finishes")):
                if change and (change < 0) == too_high and slot < time <= schedule.ends[step.task]:
                    what = "a piece of " * (activity in schedule.splits) + say.name(activity)
                    found.append(Relief(time, say.working_bar(activity, verb == "finishes"), what, verb))
    for machine, _ in say.problem.changeovers_needing.get(index, ()) if too_high else ():
        for each in say.evaluation.changeovers(machine):
            if each.begin <= slot < each.end and each.later[0] not in step.mode:
                what = f"the changeover of {say.problem.resources[machine].label} for {say.name(each.later[0])}"
                found.append(Relief(each.end, say.outline.shown_as(each.later[0]), what, "finishes"))
    found.sort()
    return [relief for relief in found if relief.time == found[0].time]
