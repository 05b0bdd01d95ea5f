"""Appointments, such as meetings. Each has one fixed place, whose slots it takes from its resources."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from msgspec.structs import replace as changed

from planner.model.control import tick
from planner.model.expansion.reader import Reader
from planner.model.problem import Problem
from planner.model.time.slots import Run, SlotSet

_ADVICE = "Pin it, or give it a window that just holds it."


def places_of_appointments(
    reader: Reader, problem: Problem, actual: Mapping[int, tuple[int, int | None]]
) -> dict[int, Run]:
    """Reports those without one fixed place. `actual` has the Begin, and perhaps the End, of what has started."""
    pinned = {pin.activity: pin.begin for pin in problem.pins if pin.begin is not None}
    places = {}
    for index, activity in enumerate(problem.activities):
        if activity.interrupts:
            begin, end = actual.get(index, (pinned.get(index), None))
            if begin is not None and end is not None:
                places[index] = begin, end
            elif place := _only_place(reader, problem, index, begin):
                places[index] = place
    return places


def with_appointments(reader: Reader, problem: Problem, places: Mapping[int, Run]) -> Problem:
    """The problem in which the slots of the appointments have left their resources' domains."""
    if len(places) < sum(activity.interrupts for activity in problem.activities):
        # One that has no place may have it past a guessed horizon, so a longer one needs a new expansion.
        problem = replace(problem, reads_horizon=problem.timeline.open_ended)
    slots = {index: _open_time(problem, index).runs(*place) for index, place in places.items()}
    for index in problem.recurring:
        if (recurrence := problem.activities[index].recurrence) is not None:
            slots[index] = recurrence.slots.runs()
    resources = list(problem.resources)
    for index, resource in enumerate(resources):
        runs = sorted((run, each.activity) for each in resource.appointments for run in slots.get(each.activity, ()))
        if runs:
            _warn_of_overlaps(reader, problem, resource.label, runs)
            taken = SlotSet(run for run, _ in runs)
            resources[index] = changed(resource, availability=changed(resource.availability, appointments=taken))
    return replace(problem, resources=tuple(resources))


def _open_time(problem: Problem, index: int) -> SlotSet:
    """Without its window, as it may have taken place outside that."""
    return problem.domain_with(index, changed(problem.activities[index].availability, first=None, last=None))


def _only_place(reader: Reader, problem: Problem, index: int, pinned: int | None) -> Run | None:
    """None if it has no place at all, which is a clash and no error."""
    activity, where = problem.activities[index], f"{problem.activities[index].where}/interrupts"
    if not (isinstance(activity.size, int) or isinstance(activity.length, int)):
        reader.error(where, "An appointment needs a duration that is known before solving.")
    elif not problem.surely_present[index]:
        reader.error(where, "An appointment takes its slots from other work, so it cannot be optional.")
    elif pinned is not None:
        end = _end(problem, index, _open_time(problem, index), pinned)
        return None if end is None else (pinned, end)
    elif len(places := list(islice(_places(problem, index), 2))) < 2:
        if not problem.domains[index].endless:
            return next(iter(places), None)
        reader.error(where, f"An appointment needs one fixed place, and this one has no last date. {_ADVICE}")
    else:
        first, second = (problem.timeline.label(begin) for begin, _ in places)
        text = f"An appointment needs one fixed place, and this one could start at {first} or at {second}."
        reader.error(where, f"{text} {_ADVICE}")
    return None


def _end(problem: Problem, index: int, domain: SlotSet, begin: int) -> int | None:
    activity = problem.activities[index]
    if isinstance(activity.length, int):
        return begin + activity.length
    return domain.end_after(begin, activity.least_size)


def _places(problem: Problem, index: int) -> Iterator[Run]:
    activity, domain = problem.activities[index], problem.domains[index]
    for begin in domain:
        tick()
        end = _end(problem, index, domain, begin)
        if end is None or end > problem.timeline.last:
            return
        size = domain.count(begin, end)
        has_its_size = activity.size in (None, size) and not (activity.contiguous and size < end - begin)
        if has_its_size and max(begin, end - 1) in domain:
            yield begin, end


def _warn_of_overlaps(reader: Reader, problem: Problem, resource: str, runs: list[tuple[Run, int]]) -> None:
    busy_until, busy_with = runs[0][0][1], runs[0][1]
    for (start, stop), activity in runs[1:]:
        if start < busy_until:
            one, other = problem.activities[activity], problem.activities[busy_with]
            text = f"{resource} has '{one.label}' and '{other.label}' at once, at {problem.timeline.label(start)}."
            reader.warn(f"{one.where}/interrupts", text)
        if stop > busy_until:
            busy_until, busy_with = stop, activity
