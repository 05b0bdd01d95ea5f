"""Facts that hold no start, but tell why a bar is as long as it is, or why it did not wait."""

from collections.abc import Iterator

from planner.engine.explain.drivers.inquiry import Driver, Inquiry
from planner.engine.explain.wording import listing
from planner.model.problem import Bounds
from planner.model.problem.modes import Mode
from planner.model.schedules.schedule import rest_of


def remarks(say: Inquiry, mode: Mode) -> Iterator[Driver]:
    """Of a task that is in the schedule."""
    timed = mode.timed(say.problem)
    yield from _duration(say, timed)
    yield from _appointments(say, mode, timed)
    yield from _overloads(say, mode)


def decided_duration(say: Inquiry, index: int) -> tuple[str, int, Bounds] | None:
    """If what is still to do may take any time in a range: the key, the slots that it takes, and that range."""
    activity, rest = say.problem.activities[index], rest_of(say.problem, say.schedule, index)
    if activity.size is not None or activity.length is not None:
        return None
    if activity.size_range is not None:
        return "size", sum(say.problem.domains[index].count(*piece) for piece in rest), activity.size_range
    if activity.length_range is not None:
        return "length", rest[-1][1] - rest[0][0], activity.length_range
    return None


def _duration(say: Inquiry, index: int) -> Iterator[Driver]:
    activity, value = say.problem.activities[index], say.evaluation.value
    working = not say.problem.domains[index].unbroken
    if activity.done is not None:
        text = f"It was worked {say.runs(activity.done_pieces)}"
        if activity.percent != 100:
            left = sum(say.problem.domains[index].count(*each) for each in rest_of(say.problem, say.schedule, index))
            text += f", and has {say.time(left, working)} left"
        actuals = (pin.where for pin in say.problem.pins if pin.actual and pin.activity == index)
        yield Driver("remark", f"{text}.", next(actuals, activity.where))
    elif activity.work:
        text = f"It is {say.effort(index, value)}"
        if (size := say.evaluation.size(index)) != activity.work:
            text += f", so it takes {say.time(size, working)}"
        yield Driver("remark", f"{text}.", f"{activity.where}/work")
    elif decided := decided_duration(say, index):
        key, slots, (least, most) = decided
        working &= key == "size"
        limits = f"at least {say.time(int(value(least)), working)}"
        if most is not None:
            limits += f" and at most {say.time(int(value(most)), working)}"
        text = f"It takes {say.time(slots, working)} here, and must take {limits}."
        yield Driver("remark", text, f"{activity.where}/{key}")


def _appointments(say: Inquiry, mode: Mode, timed: int) -> Iterator[Driver]:
    if any(say.problem.activities[part].interrupts for part in mode):
        return
    hosts = (say.problem.resources[index] for index in mode.resources(say.problem))
    pieces = say.schedule.pieces(timed)
    inside = sorted(
        (start, each.activity)
        for host in hosts
        for each in host.appointments
        for start, stop in say.evaluation.occasions(each.activity)
        if start < stop and any(begin < start < end for begin, end in pieces)
    )
    if inside:
        text = f"It pauses for {listing(f'{say.name(activity)} {say.on(begin)}' for begin, activity in inside)}."
        yield Driver("remark", text, f"{say.problem.activities[inside[0][1]].where}/interrupts")


def _overloads(say: Inquiry, mode: Mode) -> Iterator[Driver]:
    for part in mode:
        for index in say.problem.resources_of[part] if not say.problem.activities[part].interrupts else ():
            resource, pieces = say.problem.resources[index], say.schedule.pieces(part)
            shared = (
                (max(start, begin), min(stop, end))
                for start, stop in say.checked.overloads.get(index, ())
                for begin, end in pieces
            )
            if runs := [(start, stop) for start, stop in shared if start < stop]:
                text = f"It does not wait for {resource.label}, which is not levelled, and is overloaded"
                yield Driver("remark", f"{text} {say.runs(runs)}.", resource.where)
