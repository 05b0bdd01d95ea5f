"""Float: how much later each activity can start without delaying the finish or a due date, in the same orders."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from msgspec.structs import replace as changed

from planner.model.control import Control
from planner.model.graphs import ordered_despite_loops
from planner.model.network.windows import time_windows
from planner.model.numbers import Number
from planner.model.problem import Activity, Availability, Link, Sequential, link_kind
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.time.timeline import last_worked


def floats(checked: Checked, control: Control) -> list[int]:
    """In each activity's own open slots. A summary has the least of its members'.

    Work that is past its due date has none. Constraints written as formulas are not taken into account.
    """
    problem, schedule, value = checked.problem, checked.schedule, checked.evaluation.value
    links = [changed(link, delay=int(value(link.delay))) for link in problem.links]
    links += [
        Link(
            link_kind(link.to_end, link.from_end), link.target, link.source, -int(value(link.delay)), link.calendar, ""
        )
        for link in problem.links
        if link.exact
    ]
    for index, resource in enumerate(problem.resources):
        control.checkpoint()
        if isinstance(resource, Sequential):
            pairs = pairwise(schedule.sequences[index])
            links += [Link("end_before_begin", a, b, resource.transition(a, b), None, "") for a, b in pairs]
        else:
            links += [*_handovers(checked, index, 1), *_handovers(checked, index, -1)]
    decided = tuple(
        changed(
            activity,
            optional=not present,
            availability=_kept_on_time(activity, schedule.begins[index], schedule.ends[index]),
            size=None if activity.size is None else checked.evaluation.part(index, "size"),
            length=None if activity.length is None else checked.evaluation.part(index, "length"),
        )
        for index, (activity, present) in enumerate(zip(problem.activities, schedule.present, strict=True))
    )
    structures = tuple(
        changed(s, members=tuple(m for m in s.members if schedule.present[m])) for s in problem.structures
    )
    ordered = replace(problem, activities=decided, links=tuple(links), structures=structures)
    latest = time_windows(ordered, checked.evaluation.last_end, control).latest
    found = [
        max(0, domain.count(begin, latest[2 * index])) if present else 0
        for index, (domain, begin, present) in enumerate(
            zip(problem.domains, schedule.begins, schedule.present, strict=True)
        )
    ]
    outline = Outline(problem)
    members: dict[int, list[int]] = {}
    for span in structures:
        if span.kind == "span":
            members.setdefault(span.parent, []).extend(span.members)
    for index in ordered_despite_loops(members):
        if members.get(index):
            found[index] = min(
                found[part] for member in members[index] for part in outline.modes.chosen(member, schedule.present)
            )
    return found


def _kept_on_time(activity: Activity, begin: int, end: int) -> Availability:
    """With its due date as a deadline, or the finish that it has if that is later."""
    own = activity.availability
    if activity.due is None:
        return own
    last = last_worked(begin, end) + max(0, activity.due + 1 - end)
    return changed(own, last=last if own.last is None else min(last, own.last))


def _handovers(checked: Checked, index: int, sign: int) -> Iterator[Link]:
    """Who takes over room from whom, if what has been free the longest is taken first."""
    schedule, first = checked.schedule, checked.problem.timeline.first
    resource = checked.problem.pools[index]
    limits = checked.problem.upper_limits[index] if sign > 0 else [(first, -resource.low)]
    events: list[tuple[int, Number, int | None, bool]] = [
        (first - 1, sign * resource.initial - limits[0][1], None, False)
    ]
    events += [(slot, before - high, None, False) for (_, before), (slot, high) in pairwise(limits)]
    for assignment in resource.assignments:
        if schedule.present[activity := assignment.activity]:
            units, at_begin, at_end = (sign * checked.evaluation.value(amount) for amount in assignment.amounts)
            begin, end = schedule.begins[activity], schedule.ends[activity]
            held = units * (end > begin)
            events += [(begin, at_begin + held, activity, False), (end, at_end - held, activity, True)]
    free: deque[tuple[Number, int | None, bool]] = deque()
    for _, taken, taker, to_end in sorted(events, key=lambda event: event[:2]):
        if taken < 0:
            free.append((-taken, taker, to_end))
        while taken > 0 and free:
            room, giver, from_end = free.popleft()
            if room > taken:
                free.appendleft((room - taken, giver, from_end))
            taken -= room
            if giver is not None and taker is not None and giver != taker:
                yield Link(link_kind(from_end, to_end), giver, taker, 0, None, "")
