"""Checks where each activity is, and how long it takes."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from planner.model.numbers import plain
from planner.model.problem import Activity, Bounds
from planner.model.schedules.checker.violation import Violation
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import rest_of
from planner.model.time.slots import Run, SlotSet
from planner.model.time.timeline import Timeline

Fault = tuple[str, str]
"""The key of the declaration that is broken, and the rest of a sentence about the activity."""


def activity_violations(state: Evaluation) -> Iterator[Violation]:
    """For each activity the first fault of its presence, place, pieces or duration."""
    problem, schedule = state.problem, state.schedule
    rows = zip(problem.activities, problem.domains, schedule.present, schedule.begins, schedule.ends, strict=True)
    for index, (activity, domain, present, begin, end) in enumerate(rows):
        if not present:
            fault = None if activity.optional else ("", "is absent, but not optional")
        elif index in schedule.splits or activity.done is not None:
            fault = _split_fault(state, index, activity, domain)
        else:
            size = end - begin if domain.unbroken else domain.count(begin, end)
            fault = _place_fault(problem.timeline, domain, begin, end)
            fault = fault or _duration_fault(state, index, activity, end - begin, size)
        if fault:
            yield Violation(activity.where + fault[0], f"{activity.label} {fault[1]}.", (index,))


def pin_violations(state: Evaluation) -> Iterator[Violation]:
    """The pins and actual dates that are not kept. A pin on work under way speaks of the rest."""
    schedule = state.schedule
    for pin in state.problem.pins:
        index = pin.activity
        in_place = pin.begin in (None, state.resumes[index]) and pin.end in (None, schedule.ends[index])
        if not (schedule.present[index] and in_place):
            yield Violation(pin.where, f"{state.problem.activities[index].label} is not where it is pinned.", (index,))


def _place_fault(timeline: Timeline, domain: SlotSet, begin: int, end: int) -> Fault | None:
    if not timeline.first <= begin <= end <= timeline.last:
        return "", "ends before it begins" if end < begin else "lies outside the timeline"
    if begin not in domain:
        return "", f"cannot start at {timeline.label(begin)}, which is closed or outside its window"
    if end > begin and end - 1 not in domain:
        return "", f"cannot finish at {timeline.finish_label(begin, end)}, which is closed or outside its window"
    return None


def _split_fault(state: Evaluation, index: int, activity: Activity, domain: SlotSet) -> Fault | None:
    schedule, done = state.schedule, activity.done_pieces
    pieces = schedule.pieces(index)
    if (pieces[0][0], pieces[-1][1]) != (schedule.begins[index], schedule.ends[index]):
        return "/pieces", "does not run from its first piece's start to its last one's finish"
    if pieces[: len(done)] != done or len(pieces) == len(done):
        return "", "does not have its done part where it happened, and the rest after that"
    if any(earlier[1] > later[0] for earlier, later in pairwise(pieces)):
        return "/pieces", "has pieces that overlap"
    rest = rest_of(state.problem, schedule, index)
    for piece in rest:
        if fault := _place_fault(state.problem.timeline, domain, *piece):
            return fault
    size = sum(domain.count(*piece) for piece in rest)
    return _pieces_fault(activity, domain, rest) or _duration_fault(
        state, index, activity, rest[-1][1] - rest[0][0], size
    )


def _pieces_fault(activity: Activity, domain: SlotSet, pieces: tuple[Run, ...]) -> Fault | None:
    if len(pieces) > activity.pieces:
        return "/pieces", f"is in {len(pieces)} pieces, and may be in {activity.pieces}"
    smallest = min(domain.count(*piece) for piece in pieces)
    if len(pieces) > 1 and smallest < activity.least_piece:
        return "/least_piece", f"has a piece of size {smallest}, and the least is {activity.least_piece}"
    return None


def _duration_fault(state: Evaluation, index: int, activity: Activity, length: int, size: int) -> Fault | None:
    if activity.length is not None and length != (wanted := state.value(activity.length)):
        return "/length", f"has length {length}, not {plain(wanted)}"
    if activity.work is not None:
        wanted = math.ceil(Fraction(activity.work) / (state.workers(index) or 1))
        if size != wanted:
            return "/work", f"has size {size}, and its work takes {wanted}"
    elif activity.size is not None and size != (wanted := state.value(activity.size)):
        return "/size", f"has size {size}, not {plain(wanted)}"
    if activity.length_range and (text := _outside(state, length, activity.length_range)):
        return "/length", f"has length {length}, {text}"
    if activity.size_range and (text := _outside(state, size, activity.size_range)):
        return "/size", f"has size {size}, {text}"
    if activity.contiguous and size != length:
        return "/contiguous", "must not pause"
    return None


def _outside(state: Evaluation, slots: int, bounds: Bounds) -> str:
    least, most = bounds
    if slots < state.value(least):
        return f"and the least is {plain(state.value(least))}"
    if most is not None and slots > state.value(most):
        return f"and the most is {plain(state.value(most))}"
    return ""
