"""Work under way. What has happened is fixed, and the rules that it could have broken are lifted from it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from msgspec.structs import replace as changed

from planner.model import expressions as ex
from planner.model.errors import Finding
from planner.model.expansion.horizon import with_room_to_work
from planner.model.expansion.progress.actuals import Actual, Status, read_progress
from planner.model.expansion.progress.remainders import done_in, remainders, working_time
from planner.model.expansion.progress.resources import with_past_excused
from planner.model.graphs import ordered_despite_loops
from planner.model.problem import Activity, Link, Pin, Problem, Structure, expressions_of, link_kind
from planner.model.time.slots import Run, SlotSet

__all__ = ["read_progress", "with_progress"]


def with_progress(problem: Problem, status: Status, appointments: dict[int, Run]) -> Problem:
    """The problem of planning what is left.

    A started activity is either `fixed` as a whole, or `divided` into a done part and a rest that is planned as usual.
    `appointments` has the place of each.
    """
    now = status.now
    if now is None and not status.actuals:
        return problem
    problem = with_room_to_work(problem)
    actuals = _on_the_activities_that_work(problem, status.actuals)
    divided = remainders(problem, status, actuals)
    happened = {index: run for index, run in _past_dates(problem, status, appointments) if index not in actuals}
    fixed = happened | {
        index: appointments.get(index) or _interval(problem, index, actual, now)
        for index, actual in actuals.items()
        if index not in divided
    }
    fixed |= {i: (a.begin, max(fixed[i][1], a.pieces[-1][1])) for i, a in actuals.items() if i in fixed and a.pieces}
    begun = _begun_parents(problem, fixed, divided)
    unfinished = _with_work_left(problem, fixed) if status.splits else set()
    warnings: list[Finding] = []
    activities = []
    for index, activity in enumerate(problem.activities):
        if index in happened:
            activities.append(activity)
        elif index in divided:
            activities.append(_as_waiting(problem, index, divided[index], now, warnings))
        elif index in begun and index in unfinished and _has_passed(problem.domains[index], now):
            summary = _as_worked(problem, index, begun[index], None, None)
            activities.append(_without_deadline(summary, "has not finished", warnings))
        elif index in begun:
            activities.append(_as_worked(problem, index, begun[index], fixed.get(index), actuals.get(index)))
        else:
            activities.append(_as_waiting(problem, index, activity, now, warnings))
    last_pieces = {i: (each.pieces[-1][0], fixed[i][1]) for i, each in actuals.items() if i in fixed and each.pieces}
    pins = [pin for pin in problem.pins if pin.activity in happened or _still_binds(pin, begun, divided, now)]
    for index, actual in actuals.items():
        begin, end = last_pieces.get(index) or fixed.get(index) or (None, None)
        pins.append(Pin(index, begin, end, actual.where, actual=True))
    moved = replace(
        problem,
        activities=tuple(activities),
        links=tuple(_links_ahead(problem, begun, fixed, divided, status)),
        structures=tuple(_without_the_past(structure, fixed, divided) for structure in problem.structures),
        constraints=tuple(
            rule for rule in problem.constraints if not _is_history(expressions_of(rule), fixed, divided)
        ),
        pins=tuple(pins),
        now=now,
        warnings=problem.warnings + tuple(warnings),
    )
    return with_past_excused(moved, _spans_so_far(problem, begun, fixed, now) | fixed | last_pieces)


def _past_dates(problem: Problem, status: Status, appointments: dict[int, Run]) -> Iterator[tuple[int, Run]]:
    """Appointments, and events on a fixed date such as a delivery, take place without anybody recording it."""
    if status.now is None:
        return
    yield from ((index, run) for index, run in appointments.items() if run[0] < status.now)
    tied = {a for each in problem.structures if each.kind != "span" for a in each.members}
    tied |= {each.parent for each in problem.structures}
    for index, (activity, domain) in enumerate(zip(problem.activities, problem.domains, strict=True)):
        is_event = len(domain) == 1 and not activity.optional and index not in tied and index not in appointments
        if status.splits and is_event and _has_passed(domain, status.now):
            yield index, (domain.first, domain.first + activity.least_length)


def _has_passed(domain: SlotSet, now: int | None) -> bool:
    return now is not None and bool(domain) and not domain.endless and domain.last < now


def _with_work_left(problem: Problem, fixed: dict[int, Run]) -> set[int]:
    """The summaries that have a member which must still be worked."""
    return {
        span.parent
        for span in problem.structures
        if span.kind == "span" and any(problem.surely_present[m] and m not in fixed for m in span.members)
    } - fixed.keys()


def _still_binds(pin: Pin, begun: dict[int, int], divided: dict[int, Activity], now: int | None) -> bool:
    """A pin on work under way says where its rest begins."""
    if pin.activity in begun and pin.activity not in divided:
        return False
    return pin.begin is None or now is None or pin.begin >= now


def _spans_so_far(problem: Problem, begun: dict[int, int], fixed: dict[int, Run], now: int | None) -> dict[int, Run]:
    """An unfinished span holds its resources at least as long as its started members go on."""
    return {
        span.parent: (
            begun[span.parent],
            max([begun[span.parent] if now is None else now, *(fixed[m][1] for m in span.members if m in fixed)]),
        )
        for span in problem.structures
        if span.kind == "span" and span.parent in begun
    }


def _on_the_activities_that_work(problem: Problem, given: dict[int, Actual]) -> dict[int, Actual]:
    """A span's progress follows from its members. An alternative's is that of its pinned or first option."""
    actuals = dict(given)
    pinned = {pin.activity for pin in problem.pins}
    for structure in problem.structures:
        if structure.kind == "synchronize" or (actual := actuals.pop(structure.parent, None)) is None:
            continue
        members = structure.members
        if structure.kind == "alternative" and members and not any(member in given for member in members):
            actuals[next((member for member in members if member in pinned), members[0])] = actual
    for structure in problem.structures:
        together = [
            structure.parent,
            *(m for m in structure.members if m in actuals or not problem.activities[m].optional),
        ]
        if structure.kind == "synchronize" and (actual := next((actuals[a] for a in together if a in actuals), None)):
            actuals |= {activity: actual for activity in together if activity not in actuals}
    return actuals


def _interval(problem: Problem, index: int, actual: Actual, now: int | None) -> Run:
    if actual.end is not None:
        return actual.begin, actual.end
    activity, timeline = problem.activities[index], problem.timeline
    domain = working_time(problem, index) if activity.least_size else timeline.slots
    known = (slots for slots in (activity.size, activity.length) if isinstance(slots, int))
    work = next(known, max(1, activity.least_length, math.ceil(activity.work or 0)))
    if now is None or now <= actual.begin or actual.percent == 100 or work == 0:
        end = domain.end_after(actual.begin, work)
    elif actual.percent:
        end = domain.end_after(now, math.ceil(work * (100 - Fraction(str(actual.percent))) / 100))
    else:
        end = domain.end_after(now, max(1, work - domain.count(actual.begin, now)))
    return actual.begin, timeline.last if end is None else min(end, timeline.last)


def _begun_parents(problem: Problem, fixed: dict[int, Run], divided: dict[int, Activity]) -> dict[int, int]:
    """The Begin of all that has started, parents included. A parent of fixed members becomes fixed too."""
    begun = {index: begin for index, (begin, _) in fixed.items()}
    begun |= {index: activity.done_pieces[0][0] for index, activity in divided.items()}
    parents = {s.parent: s for s in problem.structures if s.kind != "synchronize" and s.parent not in divided}
    for index in ordered_despite_loops({parent: s.members for parent, s in parents.items()}):
        if index in parents and (started := [m for m in parents[index].members if m in begun]):
            begun[index] = min(begun[member] for member in started)
            deciding = started if parents[index].kind == "alternative" else parents[index].members
            if all(member in fixed for member in deciding):
                fixed[index] = begun[index], max(fixed[member][1] for member in deciding)
    return begun


def _as_worked(problem: Problem, index: int, begin: int, fixed: Run | None, actual: Actual | None) -> Activity:
    activity = problem.activities[index]
    if fixed is None:
        return changed(activity, availability=changed(activity.availability, first=None, worked=(begin,)))
    end, done = fixed[1], None
    if actual is not None and len(actual.pieces) > 1:
        begin, done = actual.pieces[-1][0], done_in(problem, index, actual.pieces[:-1])
    own = changed(activity.availability, first=None, last=None, slots=None, worked=(begin, max(begin, end - 1)))
    free = changed(activity, length=None, size=None, length_range=None, size_range=None, work=None, pieces=1)
    if actual is None:
        return changed(free, contiguous=False, availability=own)
    return changed(free, length=end - begin, contiguous=False, availability=own, percent=actual.percent, done=done)


def _as_waiting(problem: Problem, index: int, activity: Activity, now: int | None, warnings: list[Finding]) -> Activity:
    domain = problem.domains[index]
    if now is None:
        return activity
    own = changed(activity.availability, not_before=now)
    if activity.done is not None:
        own = changed(own, first=None)
    waiting = changed(activity, availability=own)
    if not _has_passed(domain, now) or (activity.done is None and activity.optional):
        return waiting
    if activity.done is not None:
        return _without_deadline(waiting, "has not finished", warnings)
    if len(domain) == 1 or activity.interrupts:
        return activity  # An event on a fixed date has simply happened.
    return _without_deadline(waiting, "has not started", warnings)


def _without_deadline(activity: Activity, state: str, warnings: list[Finding]) -> Activity:
    text = f"'{activity.label}' {state}, and its deadline has passed. It is planned without one."
    warnings.append(Finding(f"{activity.where}/window", text, "warning"))
    return changed(activity, availability=changed(activity.availability, last=None, slots=None))


def _links_ahead(
    problem: Problem, begun: dict[int, int], fixed: dict[int, Run], divided: dict[int, Activity], status: Status
) -> Iterator[Link]:
    """A link to what has happened is dropped, and one that can no longer hold exactly becomes a least delay."""
    members = {each.parent: each.members for each in problem.structures if each.kind == "span" and status.splits}
    waiting = list(reversed(problem.links))
    while waiting:
        link = waiting.pop()
        if link.target in fixed or (link.target == link.source and link.target in divided):
            continue
        if link.target in begun and link.target not in divided and not link.to_end:
            # All that is left under a summary waits for the summary's predecessors.
            waiting += [_loosened(changed(link, target=member)) for member in members.get(link.target, ())]
        elif link.exact and (link.target in divided or _is_overdue(problem, link, begun, fixed, divided, status.now)):
            yield _loosened(link)
        else:
            yield link


def _is_overdue(
    problem: Problem,
    link: Link,
    begun: dict[int, int],
    fixed: dict[int, Run],
    divided: dict[int, Activity],
    now: int | None,
) -> bool:
    if now is None or not isinstance(link.delay, int):
        return False
    if link.source in fixed:
        point = fixed[link.source][link.from_end]
    elif link.source in divided and not link.from_end:
        point = begun[link.source]
    else:
        return False
    return problem.open_slots(link.calendar).count(point, now) > link.delay


def _loosened(link: Link) -> Link:
    return changed(link, kind=link_kind(link.from_end, link.to_end))


def _without_the_past(structure: Structure, fixed: dict[int, Run], divided: dict[int, Activity]) -> Structure:
    """A member that was in fact worked out of step is no longer kept in step."""
    if structure.kind != "synchronize" or (structure.parent not in fixed and structure.parent not in divided):
        return structure
    run = fixed.get(structure.parent)
    members = (m for m in structure.members if fixed.get(m, run) == run and (run is None or m not in divided))
    return changed(structure, members=tuple(members))


def _is_history(expressions: list[ex.Expression | None], fixed: dict[int, Run], divided: dict[int, Activity]) -> bool:
    """Whether the rule speaks of started activities alone, and not just of the Ends that are still to be decided."""
    about: list[int] = []
    only_ends = True
    for node in ex.walk(expressions):
        if isinstance(node, ex.VariableValue | ex.Total | ex.Peak | ex.Neighbour):
            return False
        if isinstance(node, ex.Suffix):
            about.append(node.activity)
            only_ends &= node.part == "end"
        elif isinstance(node, ex.LinkHolds):
            about += [node.source, node.target]
            only_ends = False
    if only_ends and all(activity in divided for activity in about):
        return False
    return bool(about) and all(activity in fixed or activity in divided for activity in about)
