"""Activities in their domains.

A fixed size has few possible lengths, so its begins are grouped by length. Only a size that the solver
decides, or that a formula asks for, needs open slots to be counted.
"""

from collections import defaultdict

from planner.engine.cpsat.state import State, Times
from planner.engine.cpsat.terms import Literal, Term, constant, difference, linear, negated
from planner.engine.cpsat.working_time import open_before
from planner.model.network.windows import Windows
from planner.model.problem import Availability, Problem
from planner.model.time.slots import Run, SlotSet


def add_activities(state: State, windows: Windows | None) -> None:
    """`windows` narrows the times; a relaxation has none."""
    for index, sure in enumerate(state.problem.surely_present):
        state.control.checkpoint()
        if windows is None:
            bounds = state.first, state.last, state.first, state.last
        else:
            begin, end = 2 * index, 2 * index + 1
            bounds = (windows.earliest[begin], windows.latest[begin], windows.earliest[end], windows.latest[end])
        times = _place(state, index, True if sure else state.flag(), *bounds)
        if times is None:
            state.forbid(sure)
            times = Times(False, constant(state.first), constant(state.first), constant(0), size=constant(0))
        state.times.append(times)
    for pin in state.problem.pins:
        times = state.times[pin.activity]
        for point, time in ((times.begin, pin.begin), (times.end, pin.end)):
            state.require(point, time, time)


def add_durations(state: State) -> None:
    """After every activity has its variables, since a duration may depend on any of them."""
    for index, (activity, times) in enumerate(zip(state.problem.activities, state.times, strict=True)):
        if times.present is False:
            continue
        if activity.length is not None:
            state.equal(times.length, state.value(activity.length), [times.present])
        if activity.size is not None:
            state.equal(size_of(state, index), state.value(activity.size), [times.present])
        if activity.contiguous:
            state.equal(size_of(state, index), times.length, [times.present])


def size_of(state: State, index: int) -> Term:
    times = state.times[index]
    if times.size is None:
        domain = state.problem.domains[index]
        times.size = size = state.integer(0, times.length.high)
        counts = (open_before(state, index, is_end, domain) for is_end in (True, False))
        state.equal(size, difference(*counts), [times.present])
        state.at_most(size, times.length, [times.present])
    return times.size


def never_pauses(problem: Problem, index: int) -> bool:
    """Whether nothing but windows cuts the activity's domain, however far the timeline goes."""
    cuts = [problem.resources[resource].availability for resource in problem.resources_of[index]]
    return all(map(is_window_only, [problem.activities[index].availability, *cuts]))


def is_window_only(own: Availability) -> bool:
    return own.calendar is None and own.slots is None and own.downtime is None and not own.worked


def _place(
    state: State, index: int, present: Literal, first_begin: int, last_begin: int, first_end: int, last_end: int
) -> Times | None:
    activity, domain = state.problem.activities[index], state.problem.domains[index]
    runs = state.open_runs(domain, first_begin, last_end)
    size = activity.size if isinstance(activity.size, int) else None
    length = activity.length if isinstance(activity.length, int) else None
    unknown_ahead = state.relaxed and domain.endless and not never_pauses(state.problem, index)
    unbroken = len(runs) == 1 and not unknown_ahead
    if length is None and (unbroken or activity.contiguous or size == 0):
        length = size
    begins = SlotSet(runs).clip(None, last_begin)
    if length is not None:
        if activity.contiguous or unbroken:
            fitting = SlotSet((start, stop - max(length - 1, 0)) for start, stop in runs)
        else:
            fitting = SlotSet((start - length + 1, stop - length + 1) for start, stop in runs) if length else begins
        if not (begins := (begins & fitting).clip(first_end - length, last_end - length)):
            return None
        begin = state.integer_in(begins.runs())
        known_size = constant(length) if unbroken or activity.contiguous or not length else None
        return Times(present, begin, linear([(1, begin)], length), constant(length), size=known_size)
    if not begins or max(first_end, begins.first) > last_end:
        return None
    if size is not None:
        return _with_fixed_size(state, present, domain, size, begins, (first_end, last_end), unknown_ahead)
    begin, end = state.integer_in(begins.runs()), state.integer(max(first_end, begins.first), last_end)
    free = state.integer(max(0, end.low - begin.high), end.high - begin.low)
    state.equal(difference(end, begin), free, [present])
    after_open = [(start + 1, stop + 1) for start, stop in runs]
    if len(runs) > 1 or end.high > runs[0][1]:
        state.require_in(end, after_open, [present, negated(state.is_at_most(free, 0))])
    return Times(present, begin, end, free, size=free if unbroken else None)


def _with_fixed_size(
    state: State, present: Literal, domain: SlotSet, size: int, begins: SlotSet, ends: Run, unknown_ahead: bool
) -> Times | None:
    by_length = {
        length: kept
        for length, runs in begins_by_length(domain, size, begins).items()
        if (kept := SlotSet(runs).clip(ends[0] - length, min(ends[1], state.horizon) - length))
    }
    if not by_length and not unknown_ahead:
        return None
    if unknown_ahead:
        begin, length = (state.integer_in(begins.runs()), state.integer(size, max(size, state.last - begins.first)))
        end = state.integer(begin.low, state.last)
    else:
        begin = state.integer_in(SlotSet(run for kept in by_length.values() for run in kept.runs()).runs())
        length = state.integer_in(SlotSet.of(by_length).runs())
        possible = SlotSet((a + each, b + each) for each, kept in by_length.items() for a, b in kept.runs())
        end = linear([(1, begin)], length.low) if length.fixed else state.integer_in(possible.runs())
    if not length.fixed or unknown_ahead:
        state.equal(difference(end, begin), length, [present])
        choices = [state.flag() for _ in range(len(by_length) + unknown_ahead)]
        for chosen, (each, kept) in zip(choices, by_length.items(), strict=False):
            state.require_in(begin, kept.runs(), [chosen])
            state.require(length, each, each, [chosen])
        if unknown_ahead:
            state.require(end, state.horizon + 1, None, [choices[-1]])
            state.require(
                begin, domain.nth(max(0, len(domain) - size)) if len(domain) > size else None, None, [choices[-1]]
            )
        state.model.add_exactly_one(choices)
    return Times(present, begin, end, length, size=constant(size))


def begins_by_length(domain: SlotSet, size: int, begins: SlotSet) -> dict[int, list[Run]]:
    """The length stays the same for as long as neither the first nor the last worked slot leaves its run."""
    found: dict[int, list[Run]] = defaultdict(list)
    for start, stop in domain.runs(begins.first, begins.last + 1):
        first_finish = domain.nth(domain.count_before(start) + size - 1)
        if first_finish is None:
            break
        last_finish = domain.nth(domain.count_before(stop - 1) + size - 1)
        begin = start
        for a, b in domain.runs(first_finish, None if last_finish is None else last_finish + 1):
            found[a + 1 - begin].append((begin, begin + b - a))
            begin += b - a
    return found
