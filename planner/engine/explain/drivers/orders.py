"""What holds a start on a machine, in a shared room or in an oven: the work before it, and the changeover."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from planner.engine.explain.drivers.inquiry import Driver, Inquiry
from planner.engine.explain.drivers.step_back import StepBack
from planner.engine.explain.wording import listing
from planner.model.problem import Parallel, Sequential
from planner.model.schedules.usage import Piece

_LOOK_BACK = 50
"""How many pieces back a transition is looked for."""


class Reordering(NamedTuple):
    """The stretch of a machine's order that a step changes, and the piece that moves in it."""

    machine: int
    before: list[Piece]
    after: list[Piece]
    old: Piece
    new: Piece


def reorderings(say: Inquiry, step: StepBack) -> Iterator[Reordering]:
    """One for each machine on which the piece has a place. One that lists it twice is left to the checker."""
    listed = [index for part in step.mode for index in say.problem.resources_of[part]]
    for part, old, new in step.moves():
        for index in say.problem.resources_of[part]:
            machine = say.problem.machines.get(index)
            if machine is None or not machine.limited or listed.count(index) > 1:
                continue
            if (place := say.place(index, (part, *old))) is None:
                continue
            order, target = say.evaluation.order(index), place
            while target and order[target - 1][1:] > new:
                target -= 1
            first = max(0, target - _LOOK_BACK)
            after = [*order[first:target], (part, *new), *order[target:place], *order[place + 1 : place + 2]]
            yield Reordering(index, order[first : place + 2], after, (part, *old), (part, *new))


def machine_drivers(say: Inquiry, step: StepBack) -> Iterator[Driver]:
    """On each machine, the last piece of work that leaves it no room."""
    for index, before, after, old, new in reorderings(say, step):
        machine, place = say.problem.machines[index], after.index(new)
        for other in reversed(before[: before.index(old)]):
            distance = place - after.index(other)
            earlier, later = (other, new) if distance > 0 else (new, other)
            if say.problem.ready_after(index, earlier[0], earlier[2], later[0], abs(distance) == 1) > later[1]:
                text = f"{machine.label} does {say.name(other[0])} {say.until(*other[1:])}"
                then = _changeover(say, machine, machine.transition(other[0], old[0]), abs(distance) == 1)
                yield Driver("machine", f"{text}{then}.", machine.where, say.outline.shown_as(other[0]))
                yield from _forbidden(say, machine, before, before.index(old))
                break


def _changeover(say: Inquiry, machine: Sequential, slots: int, is_next: bool) -> str:
    if not slots:
        return ""
    needs = machine.needs if is_next else ()
    setters = listing(say.share(need.resource, need.units) for need in needs)
    names = [machine.transition_calendar, *(say.problem.resources[n.resource].availability.calendar for n in needs)]
    calendars = listing(say.calendar(name) for name in names if name is not None)
    text = f", and then needs a changeover of {say.time(slots, bool(calendars))}"
    if setters:
        text += f" by {setters}"
    if calendars:
        text += f" in the working time of {calendars}"
    return text


def _forbidden(say: Inquiry, machine: Sequential, order: list[Piece], place: int) -> Iterator[Driver]:
    """Why it does not simply go before the work that it waits for."""
    swapped = [*order[max(0, place - 2) : place - 1], order[place], order[place - 1], *order[place + 1 :]]
    for earlier, later in pairwise(piece[0] for piece in swapped):
        if machine.forbids(earlier, later):
            text = (
                f"It cannot change places with {say.name(order[place - 1][0])}, as {machine.label} must not go "
                f"straight from {say.group(machine, earlier)} to {say.group(machine, later)}."
            )
            yield Driver("remark", text, f"{machine.where}/forbidden")
            return


def room_drivers(say: Inquiry, step: StepBack) -> Iterator[Driver]:
    """In each shared room, the last other group or batch that leaves it no room."""
    for index, room, old, new in _rooms(say, step):
        blocking = [other for other in say.visits(index) if other[1:] < old[1:] and _clash(say, room, other, new)]
        if not blocking:
            continue
        last = max(blocking, key=lambda other: other[2] + room.transition(other[0], old[0]))
        names = listing(say.name(other[0]) for other in blocking if other[2] == last[2])
        if room.sharing == "batch":
            text = f"{room.label} runs a batch with {names} {say.until(*last[1:])}"
        else:
            text = f"{room.label} is in use for {say.group(room, last[0])} ({names}) {say.until(*last[1:])}"
        if slots := room.transition(last[0], old[0]):
            text += f", and then needs a changeover of {say.time(slots)}"
        yield Driver("machine", f"{text}.", f"{room.where}/sharing", say.outline.shown_as(last[0]))


def batches(say: Inquiry, step: StepBack) -> Iterator[tuple[Parallel, list[int]]]:
    """Each oven in which the step would break up a batch, with the other bars in that."""
    for index, room, old, new in _rooms(say, step):
        mates = [other for other in say.visits(index) if other[1:] == old[1:] and _clash(say, room, other, new)]
        if mates and room.sharing == "batch":
            yield room, [say.outline.shown_as(mate[0]) for mate in mates]


def _rooms(say: Inquiry, step: StepBack) -> Iterator[tuple[int, Parallel, Piece, Piece]]:
    for part, old, new in step.moves():
        for index in say.problem.resources_of[part]:
            if (room := say.problem.pools.get(index)) is not None and room.sharing is not None:
                yield index, room, (part, *old), (part, *new)


def _clash(say: Inquiry, room: Parallel, other: Piece, own: Piece) -> bool:
    if other[0] == own[0] or other[1:] in say.problem.activities[own[0]].done_pieces:
        return False
    if room.same_group(other[0], own[0]) and (room.sharing == "group" or other[1:] == own[1:]):
        return False
    return (
        other[2] + room.transition(other[0], own[0]) > own[1] and own[2] + room.transition(own[0], other[0]) > other[1]
    )
