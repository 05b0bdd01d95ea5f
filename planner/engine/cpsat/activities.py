"""Activities in their domains.

A fixed size has few possible lengths, so its begins are grouped by length. Only a size that the solver
decides, or that a formula asks for, needs open slots to be counted.
"""

from collections import defaultdict

from planner.engine.cpsat.state import State, Times
from planner.engine.cpsat.terms import Literal, Term, constant, difference, linear, negated
from planner.engine.cpsat.working_time import open_between
from planner.model.network.windows import Windows
from planner.model.problem import Bounds, Problem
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
        place = _place_in_pieces if state.problem.activities[index].most_pieces > 1 else _place
        times = place(state, index, True if sure else state.flag(), *bounds)
        if times is None:
            state.forbid(sure)
            times = Times(index, False, constant(state.first), constant(state.first), constant(0), constant(0))
        state.times.append(times)
    for index in state.problem.partly_done:
        done = state.problem.activities[index].done
        assert done is not None
        state.done[index] = tuple(_done_piece(index, begin, end, done.worked) for begin, end in done.pieces)
    for pin in state.problem.pins:
        times = state.times[pin.activity]
        for point, time in ((times.begin, pin.begin), (times.end, pin.end)):
            state.require(point, time, time)


def _done_piece(index: int, begin: int, end: int, worked: SlotSet) -> Times:
    size = constant(worked.count(begin, end))
    return Times(index, True, constant(begin), constant(end), constant(end - begin), size, is_done=True)


def add_durations(state: State) -> None:
    """After every activity has its variables, since a duration may depend on any of them."""
    for activity, times in zip(state.problem.activities, state.times, strict=True):
        if times.present is False:
            continue
        if activity.length is not None:
            state.equal(times.length, state.value(activity.length), [times.present])
        if activity.size is not None:
            state.equal(size_of(state, times), state.value(activity.size), [times.present])
        if activity.length_range is not None:
            _keep_within(state, times.length, activity.length_range, times.present)
        if activity.size_range is not None:
            _keep_within(state, size_of(state, times), activity.size_range, times.present)
        if activity.contiguous:
            state.equal(size_of(state, times), times.length, [times.present])


def _keep_within(state: State, slots: Term, bounds: Bounds, present: Literal) -> None:
    least, most = bounds
    state.at_most(state.value(least), slots, [present])
    if most is not None:
        state.at_most(slots, state.value(most), [present])


def size_of(state: State, times: Times) -> Term:
    """The open slots in a piece, or in all that is still to do of an activity."""
    if times.size is None:
        times.size = size = state.integer(0, times.length.high)
        domain = state.problem.domains[times.activity]
        state.equal(size, open_between(state, times.begin, times.end, domain), [times.present])
        state.at_most(size, times.length, [times.present])
    return times.size


def never_pauses(problem: Problem, index: int) -> bool:
    """Whether nothing but windows cuts the activity's domain, however far the timeline goes."""
    cuts = [problem.resources[resource].availability for resource in problem.resources_of[index]]
    return all(cut.is_window_only for cut in [problem.activities[index].availability, *cuts])


def _place(
    state: State, index: int, present: Literal, first_begin: int, last_begin: int, first_end: int, last_end: int
) -> Times | None:
    activity, domain = state.problem.activities[index], state.problem.domains[index]
    runs = state.open_runs(domain, first_begin, last_end)
    size = activity.size if isinstance(activity.size, int) else None
    length = activity.length if isinstance(activity.length, int) else None
    unknown_ahead = _is_unknown_ahead(state, index)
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
        return Times(index, present, begin, linear([(1, begin)], length), constant(length), known_size)
    if not begins or max(first_end, begins.first) > last_end:
        return None
    if size is not None:
        return _with_fixed_size(state, index, present, size, begins, (first_end, last_end))
    return _with_free_length(state, index, present, runs, begins, (first_end, last_end), activity.least_length)


def _with_free_length(
    state: State, index: int, present: Literal, runs: list[Run], begins: SlotSet, ends: Run, least: int
) -> Times | None:
    if not (begins := begins.clip(None, ends[1] - least)) or ends[0] > ends[1]:
        return None
    begin, end = state.integer_in(begins.runs()), state.integer(max(ends[0], begins.first + least), ends[1])
    length = state.integer(max(least, end.low - begin.high), end.high - begin.low)
    state.equal(difference(end, begin), length, [present])
    if len(runs) > 1 or end.high > runs[0][1]:
        after_open = [(start + 1, stop + 1) for start, stop in runs]
        state.require_in(end, after_open, [present, negated(state.is_at_most(length, 0))])
    unbroken = len(runs) == 1 and not _is_unknown_ahead(state, index)
    return Times(index, present, begin, end, length, length if unbroken else None)


def _is_unknown_ahead(state: State, index: int) -> bool:
    return state.relaxed and state.problem.domains[index].endless and not never_pauses(state.problem, index)


def _place_in_pieces(
    state: State, index: int, present: Literal, first_begin: int, last_begin: int, first_end: int, last_end: int
) -> Times | None:
    """A chain of optional pieces, of which the first few are present. The whole runs from the first to the last."""
    activity = state.problem.activities[index]
    runs = state.open_runs(state.problem.domains[index], first_begin, last_end)
    pieces: list[Times] = []
    for number in range(activity.most_pieces):
        state.control.checkpoint()
        begins = SlotSet(runs).clip(first_begin + number * activity.least_piece, None if number else last_begin)
        piece = _with_free_length(
            state, index, state.flag() if number else present, runs, begins, (first_begin, last_end), 1
        )
        if piece is None:
            break
        pieces.append(piece)
    if not pieces or max(first_end, pieces[0].end.low) > last_end:
        return None
    begin, end = pieces[0].begin, state.integer(max(first_end, pieces[0].end.low), last_end)
    length = state.integer(max(1, end.low - begin.high), end.high - begin.low)
    state.equal(difference(end, begin), length, [present])
    is_split = len(pieces) > 1 and pieces[1].present
    for piece, following in zip(pieces, [*pieces[1:], None], strict=True):
        goes_on = following is not None and following.present
        state.require(size_of(state, piece), 1, None, [piece.present])
        state.require(size_of(state, piece), activity.least_piece, None, [piece.present, is_split])
        state.at_most(piece.end, end, [piece.present])
        state.equal(piece.end, end, [piece.present, negated(goes_on)])
        if following is not None:
            state.clause(piece.present, negated(goes_on))
            state.at_most(piece.end, following.begin, [goes_on])
    size = linear((1, state.if_else(piece.present, size_of(state, piece), constant(0))) for piece in pieces)
    state.at_most(size, length, [present])
    if isinstance(activity.size, int):
        state.require(size, activity.size, activity.size, [present])
        size = constant(activity.size)
    return Times(index, present, begin, end, length, size, pieces=tuple(pieces))


def _with_fixed_size(state: State, index: int, present: Literal, size: int, begins: SlotSet, ends: Run) -> Times | None:
    domain, unknown_ahead = state.problem.domains[index], _is_unknown_ahead(state, index)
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
    return Times(index, present, begin, end, length, constant(size))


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
