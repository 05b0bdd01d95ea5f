"""The order in which a schedule uses each resource, as bounds on how far its pieces can slip."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from planner.model.network.slipping import Slipping
from planner.model.numbers import Number
from planner.model.time.slots import FOR_EVER, SlotSet

_LOOK_AHEAD = 10
"""How many places ahead a transition is kept, where it binds more than direct neighbours."""


def keep_order(network: Slipping, index: int) -> None:
    """A resource that is not limited has no order to keep."""
    problem = network.problem
    if index in problem.machines and problem.machines[index].limited:
        _keep_sequence(network, index)
    elif index in problem.pools:
        _keep_handovers(network, index, 1)
        if not problem.pools[index].only_holds or problem.pools[index].low > problem.pools[index].initial:
            _keep_handovers(network, index, -1)
        if problem.pools[index].sharing is not None:
            _keep_turns(network, index)


def _apart(network: Slipping, end: int, begin: int, slots: int, clock: SlotSet) -> None:
    if slots:
        network.bound(end, begin, partial(clock.begin_to_keep, size=slots))
    else:
        network.before(end, begin, slots)


def _keep_sequence(network: Slipping, index: int) -> None:
    problem, order = network.problem, network.checked.evaluation.order(index)
    machine, points = problem.machines[index], list(map(network.points, order))
    ahead = 1 if machine.only_next or not machine.transitions else _LOOK_AHEAD
    for place, earlier in enumerate(order):
        kept, clock = -1, problem.changeover_slots[index]
        for later in range(place + 1, min(place + 1 + ahead, len(order))):
            if (slots := machine.transition(earlier[0], order[later][0])) > kept:
                _apart(network, points[place][1], points[later][0], kept := slots, clock)
            clock = problem.open_slots(machine.transition_calendar)


def _keep_turns(network: Slipping, index: int) -> None:
    """A turn is a batch, or a stretch of one group in a room. A batch slips as a whole."""
    room = network.problem.pools[index]
    is_oven = room.sharing == "batch"
    visits = network.checked.evaluation.pieces_on(index)
    turns = [list(turn) for _, turn in groupby(visits, lambda p: (room.groups.get(p[0]), p[1:] * is_oven))]
    starts = [network.point(turn[0][1]) for turn in turns]
    for place, turn in enumerate(turns):
        points = list(map(network.points, turn))
        for one, other in pairwise(points) if is_oven else ():
            network.together(one[0], other[0])
            network.together(one[1], other[1])
        for piece, (begin, end) in zip(turn, points, strict=True):
            network.before(starts[place], begin)
            for later in range(place + 1, min(place + 1 + _LOOK_AHEAD, len(turns))):
                if is_oven or not room.same_group(piece[0], turns[later][0][0]):
                    gap = max(room.transition(piece[0], other[0]) for other in turns[later][:2])
                    network.before(end, starts[later], gap)


class _Event(NamedTuple):
    """So much room is taken, or freed if that is negative. A change of the limit has no point."""

    time: int
    taken: Number
    point: int | None


def _keep_handovers(network: Slipping, index: int, sign: int) -> None:
    """Whoever takes over room waits for the one who frees it. A `sign` of -1 is for the room above the lower limit.

    Room that nobody has held is taken first, and then what has been free the longest.
    """
    counted = network.problem.checked_slots(index)
    events = [event._replace(time=_next_open(counted, event.time)) for event in _events(network, index, sign)]
    free: deque[tuple[Number, int | None]] = deque()
    for time, taken, taker in sorted(_netted(events), key=lambda event: event[:2]):
        if taken < 0:
            (free.appendleft if taker is None else free.append)((-taken, taker))
        while taken > 0 and free and time < FOR_EVER:
            room, giver = free.popleft()
            if room > taken:
                free.appendleft((room - taken, giver))
            taken -= room
            if giver is not None and taker is None:
                network.by(network.held(giver), time)
            elif giver is not None and taker is not None:
                network.before(network.held(giver), network.holding(taker))


def _netted(events: list[_Event]) -> Iterator[_Event]:
    """A limit that falls and rises again in closed time is in nobody's way."""
    limits: dict[int, Number] = {}
    for event in events:
        if event.point is None:
            limits[event.time] = limits.get(event.time, 0) + event.taken
        else:
            yield event
    yield from (_Event(time, taken, None) for time, taken in limits.items())


def _events(network: Slipping, index: int, sign: int) -> Iterator[_Event]:
    problem, evaluation, now = network.problem, network.checked.evaluation, network.now
    pool = problem.pools[index]
    limits = problem.upper_limits[index] if sign > 0 else [(problem.timeline.first, -pool.low)]
    yield _Event(problem.timeline.first, sign * pool.initial - limits[0][1], None)
    yield from (_Event(slot, before - high, None) for (_, before), (slot, high) in pairwise(limits))
    for assignment in pool.assignments:
        units, at_begin, at_end = (sign * evaluation.value(amount) for amount in assignment.amounts)
        pieces = network.pieces.get(assignment.activity, ())
        for place, (begin, end) in enumerate(pieces):
            held = units * (now[end] > now[begin])
            yield _Event(now[begin], held + at_begin * (place == 0), begin)
            yield _Event(now[end], at_end * (place == len(pieces) - 1) - held, end)
    for machine, units in problem.changeovers_needing.get(index, ()):
        clock = problem.changeover_slots[machine]
        for changeover in evaluation.changeovers(machine):
            # It is done in the last open slots before the later piece, so it slips with that.
            anchor = network.points(changeover.later)[0]
            begin, end = network.point(changeover.begin), network.point(changeover.end)
            network.bound(begin, anchor, partial(clock.begin_to_keep, size=changeover.slots))
            network.bound(anchor, end, partial(_next_open, clock))
            yield _Event(changeover.begin, sign * units, begin)
            yield _Event(changeover.end, -sign * units, end)


def _next_open(clock: SlotSet, time: int) -> int:
    slot = clock.next_open(time)
    return FOR_EVER if slot is None else slot
