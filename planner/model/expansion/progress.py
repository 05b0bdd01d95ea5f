"""Work under way. What has happened is fixed, and the rules that it could have broken are lifted from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from msgspec.structs import replace as changed

from planner.model import expressions as ex
from planner.model.errors import Finding
from planner.model.expansion.horizon import guess_last
from planner.model.expansion.past_resources import with_past_excused
from planner.model.expansion.reader import Reader
from planner.model.graphs import ordered_despite_loops
from planner.model.problem import Activity, Link, Pin, Problem, Structure, expressions_of
from planner.model.time.slots import Run


@dataclass(frozen=True)
class Actual:
    begin: int
    end: int | None
    percent: int | float
    where: str


@dataclass(frozen=True)
class Status:
    now: int | None
    actuals: dict[int, Actual]


def read_progress(reader: Reader) -> Status:
    timeline = reader.timeline
    status_date = reader.slot("/status_date", reader.plan.status_date, last=True)
    actuals = {}
    for position, row in enumerate(reader.plan.progress):
        where = f"/progress/{position}"
        activity = reader.activity_field(reader.top, f"{where}/activity", row.activity)({})
        begin, end = reader.slot(f"{where}/begin", row.begin), reader.slot(f"{where}/end", row.end)
        if row.begin is None and (row.end is not None or row.percent):
            reader.error(f"{where}/begin", "Work that has started needs its actual start.")
        elif begin is None or activity is None:
            continue
        elif end is not None and end < begin:
            reader.error(f"{where}/end", "It finishes before it starts.")
        elif begin < timeline.first or (not timeline.open_ended and max(begin, end or begin) > timeline.last):
            reader.error(where, "It lies outside the timeline. Move the plan's start or end to include it.")
        else:
            actuals[activity] = Actual(begin, end, row.percent if end is None else 100, where)
    return Status(None if status_date is None else status_date + 1, actuals)


def with_progress(problem: Problem, status: Status) -> Problem:
    if status.now is None and not status.actuals:
        return problem
    if problem.timeline.open_ended and not problem.reads_horizon:
        problem = problem.until(max(problem.timeline.last, guess_last(problem)))
    actuals = _on_the_activities_that_work(problem, status.actuals)
    fixed = {index: _interval(problem, index, actual, status.now) for index, actual in actuals.items()}
    begun = _begun_parents(problem, fixed)
    warnings: list[Finding] = []
    activities = []
    for index, activity in enumerate(problem.activities):
        if index in begun:
            activities.append(_as_worked(activity, begun[index], fixed.get(index), actuals.get(index)))
        else:
            activities.append(_as_waiting(problem, index, status.now, warnings))
    pins = [
        pin
        for pin in problem.pins
        if pin.activity not in begun and (pin.begin is None or status.now is None or pin.begin >= status.now)
    ]
    pins += [Pin(index, *fixed[index], actual.where, actual=True) for index, actual in actuals.items()]
    moved = replace(
        problem,
        activities=tuple(activities),
        links=tuple(_links_ahead(problem, begun, fixed, status.now)),
        structures=tuple(_without_the_past(structure, fixed) for structure in problem.structures),
        constraints=tuple(rule for rule in problem.constraints if not _is_history(expressions_of(rule), fixed)),
        pins=tuple(pins),
        now=status.now,
        warnings=problem.warnings + tuple(warnings),
    )
    return with_past_excused(moved, _spans_so_far(problem, begun, fixed, status.now) | fixed)


def _spans_so_far(problem: Problem, begun: dict[int, int], fixed: dict[int, Run], now: int | None) -> dict[int, Run]:
    """An unfinished span holds its resources at least as long as its started members go on."""
    return {
        span.parent: (
            begun[span.parent],
            max([now or begun[span.parent], *(fixed[m][1] for m in span.members if m in fixed)]),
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
    own = changed(activity.availability, first=None, last=None, slots=None)
    domain = problem.domain_with(index, own) if isinstance(activity.size, int) else timeline.slots
    work = next((slots for slots in (activity.size, activity.length) if isinstance(slots, int)), 1)
    if now is None or now <= actual.begin or actual.percent == 100 or work == 0:
        end = domain.end_after(actual.begin, work)
    elif actual.percent:
        end = domain.end_after(now, math.ceil(work * (100 - Fraction(str(actual.percent))) / 100))
    else:
        end = domain.end_after(now, max(1, work - domain.count(actual.begin, now)))
    return actual.begin, timeline.last if end is None else min(end, timeline.last)


def _begun_parents(problem: Problem, fixed: dict[int, Run]) -> dict[int, int]:
    """The Begin of all that has started, parents included. A parent of fixed members becomes fixed too."""
    begun = {index: begin for index, (begin, _) in fixed.items()}
    parents = {s.parent: s for s in problem.structures if s.kind != "synchronize"}
    for index in ordered_despite_loops({parent: s.members for parent, s in parents.items()}):
        if index in parents and (started := [m for m in parents[index].members if m in begun]):
            begun[index] = min(begun[member] for member in started)
            deciding = started if parents[index].kind == "alternative" else parents[index].members
            if all(member in fixed for member in deciding):
                fixed[index] = begun[index], max(fixed[member][1] for member in deciding)
    return begun


def _as_worked(activity: Activity, begin: int, fixed: Run | None, actual: Actual | None) -> Activity:
    if fixed is None:
        return changed(activity, availability=changed(activity.availability, first=None, worked=(begin,)))
    end = fixed[1]
    own = changed(activity.availability, first=None, last=None, slots=None, worked=(begin, max(begin, end - 1)))
    if actual is None:
        return changed(activity, length=None, size=None, contiguous=False, availability=own)
    return changed(activity, length=end - begin, size=None, contiguous=False, availability=own, percent=actual.percent)


def _as_waiting(problem: Problem, index: int, now: int | None, warnings: list[Finding]) -> Activity:
    activity, domain = problem.activities[index], problem.domains[index]
    if now is None:
        return activity
    own = changed(activity.availability, not_before=now)
    if domain and domain.last < now and not activity.optional:
        if len(domain) == 1:
            return activity  # An event on a fixed date, such as a delivery, has simply happened.
        own = changed(own, last=None, slots=None)
        text = f"'{activity.label}' has not started, and its deadline has passed. It is planned without one."
        warnings.append(Finding(f"{activity.where}/window", text, "warning"))
    return changed(activity, availability=own)


def _links_ahead(problem: Problem, begun: dict[int, int], fixed: dict[int, Run], now: int | None) -> Iterator[Link]:
    for link in problem.links:
        if link.target in (fixed if link.to_end else begun):
            continue
        if link.exact and link.source in fixed and now is not None and isinstance(link.delay, int):
            point = fixed[link.source][link.from_end]
            clock = problem.timeline.slots if link.calendar is None else problem.calendars[link.calendar]
            if clock.count(point, now) > link.delay:
                yield changed(link, kind=link.kind.replace("_at_", "_before_"))
                continue
        yield link


def _without_the_past(structure: Structure, fixed: dict[int, Run]) -> Structure:
    """A member that was in fact worked out of step is no longer kept in step."""
    if structure.kind != "synchronize" or (run := fixed.get(structure.parent)) is None:
        return structure
    return changed(structure, members=tuple(m for m in structure.members if fixed.get(m, run) == run))


def _is_history(expressions: list[ex.Expression | None], fixed: dict[int, Run]) -> bool:
    """Whether the rule speaks of started activities alone."""
    about: list[int] = []
    for node in ex.walk(expressions):
        if isinstance(node, ex.VariableValue | ex.Total | ex.Neighbour):
            return False
        about += [node.activity] if isinstance(node, ex.Suffix) else []
        about += [node.source, node.target] if isinstance(node, ex.LinkHolds) else []
    return bool(about) and all(activity in fixed for activity in about)
