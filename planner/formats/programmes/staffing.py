"""Settles which calendar each task works to, and gives every resource enough capacity for its tasks."""

from collections import Counter
from dataclasses import replace
from functools import cache, reduce
from operator import or_

from planner.formats.programmes.grid import Grid
from planner.formats.programmes.hours import OFFICE_WEEK, Hours
from planner.formats.programmes.placed import Dates
from planner.formats.programmes.records import Crew, Programme, Task, members_of
from planner.formats.report import Report
from planner.model.control import watched


def settle_hours(programme: Programme, report: Report) -> dict[Task, Hours | None]:
    """Sets each task's own calendar, and gives the one that results with its resources. None is all time.

    Here a resource's calendar binds all of its activities. So where one task ignores it, it moves from the
    resource to the tasks that do follow it.
    """
    _open_closed_calendars(programme, report)
    members = members_of(programme.tasks)
    _separate_overheads(programme, members, report)
    common = cache(lambda calendars: reduce(lambda a, b: a if b.covers(a) else b if a.covers(b) else a & b, calendars))
    in_turn = cache(lambda calendars: reduce(or_, calendars))
    covers = cache(Hours.covers)
    worked: dict[Task, Hours | None] = {}
    for task in watched(programme.tasks, "Reading calendars"):
        if task.demands and not (task.minutes or task in members or task.bounds):
            report.about("Assignments to milestones are left out, though not what they cost", task.label)
            task.demands = {}
        theirs = [] if task.ignores_crew_hours else [crew.hours for crew in task.demands if crew.hours]
        wanted = tuple(dict.fromkeys([task.hours, *theirs] if task.hours else theirs or [programme.hours]))
        hours = common(wanted)
        if not any(hours.week):
            hours = task.hours or in_turn(wanted)
            text = f"The calendars of '{task.label}' and its resources never meet. It follows '{hours.label}'."
            report.note(text, task.where)
        elif any(not covers(hours, each) for each in theirs) and len(set(theirs)) > 1:
            report.about("Resources with different calendars work on these only when all are there", task.label)
        worked[task] = None if task.elapsed or task in members else hours
        task.pauses = [pause for pause in task.pauses if task not in members and hours.minutes_between(*pause)]
    for task, hours in worked.items():
        for crew in task.demands:
            if crew.hours and (hours is None or not all(covers(crew.hours, each) for each in (hours, *task.shares))):
                report.about(
                    "Some activities do not follow these resources' calendars, "
                    "so the activities carry the working hours instead",
                    crew.label,
                )
                crew.hours = None
    for task, hours in worked.items():
        plain = task.hours or programme.hours
        result = common((plain, *dict.fromkeys(crew.hours for crew in task.demands if crew.hours)))
        task.hours = plain if hours and (result is hours or result.same_as(hours)) else hours
    return worked


def _separate_overheads(programme: Programme, members: dict[Task, list[Task]], report: Report) -> None:
    """Whoever is on a summary is there for as long as its members take, which no levelling can change.

    So such work goes to a resource that is not limited: the same one, or a twin if that has other work too.
    """
    overheads = {task: None for task in programme.tasks if task in members or task.bounds is not None}
    levelled = {crew for task in programme.tasks if task not in overheads for crew in task.demands}
    twins: dict[Crew, Crew] = {}
    for crew in dict.fromkeys(crew for task in overheads for crew in task.demands):
        twins[crew] = crew
        if crew in levelled:
            twins[crew] = replace(crew, label=f"{crew.label} (on summaries)", twin_of=crew)
            programme.crews.insert(programme.crews.index(crew) + 1, twins[crew])
        twins[crew].limited, twins[crew].hours = False, None
        report.about("Work on summaries and levels of effort is counted and paid, but not levelled, for", crew.label)
    for task in overheads:
        task.demands = {twins[crew]: units for crew, units in task.demands.items()}
        task.efforts = {twins[crew]: effort for crew, effort in task.efforts.items() if crew in twins}


def report_hidden_overloads(dates: Dates, grid: Grid, report: Report) -> None:
    """Where a resource and its twin together need more than it has, which neither shows by itself."""
    twins = {crew.twin_of: crew for task in dates.tasks for crew in task.demands if crew.twin_of}
    changes = {crew: Counter[int]() for pair in twins.items() for crew in pair}
    for task, placed in dates.tasks.items():
        for crew, units in task.demands.items():
            if crew in changes and not placed.finished:
                changes[crew][placed.resumes or placed.begin] += round(units * 10_000)
                changes[crew][placed.end] -= round(units * 10_000)
    for crew, twin in twins.items():
        if crew.capacity is None:
            continue
        most = 10_000 * max([crew.capacity, *(amount for _, amount in crew.changes)])
        own = overhead = 0
        for slot in sorted({*changes[crew], *changes[twin]}):
            own, overhead = own + changes[crew][slot], overhead + changes[twin][slot]
            if own and overhead and own + overhead > most + 1:
                report.note(
                    f"'{crew.label}' is overloaded by work on a summary together with other work, first on "
                    f"{grid.write(slot)[:10]}. Levelling does not resolve that."
                )
                break


def _open_closed_calendars(programme: Programme, report: Report) -> None:
    used = [programme.hours, *(task.hours for task in programme.tasks), *(link.hours for link in programme.links)]
    used += [crew.hours for task in programme.tasks for crew in task.demands]
    used += [hours for task in programme.tasks for hours in task.shares]
    for hours in dict.fromkeys(used):
        if hours is not None and not any(hours.week):
            hours.week = programme.hours.week if any(programme.hours.week) else OFFICE_WEEK
            report.note(f"The calendar '{hours.label}' has no working day in its week. It gets the usual one.")


def settle_capacities(programme: Programme, report: Report) -> None:
    users: dict[Crew, list[Task]] = {}
    for task in programme.tasks:
        for crew in task.demands:
            if crew.limited and not task.is_finished:
                users.setdefault(crew, []).append(task)
    for crew, tasks in users.items():
        if crew.capacity is None:
            report.about("The file sets no limit on these resources, so they delay nothing", crew.label)
            continue
        largest = max(tasks, key=lambda task: task.demands[crew])
        need = largest.demands[crew]
        most = max([crew.capacity, *(amount for _, amount in crew.changes)])
        if need > most:
            count = sum(task.demands[crew] > most for task in tasks) - 1
            others = f" So do {count:,} more of its activities." if count else ""
            report.note(
                f"'{largest.label}' needs {need:g} of '{crew.label}', "
                f"more than its capacity of {most:g}.{others} "
                f"The capacity is raised to {need:g}.",
                largest.where,
            )
            crew.capacity = need if crew.capacity or not crew.changes else 0
            crew.changes = [(day, need if amount else 0) for day, amount in crew.changes]
        if crew.changes and crew.changes[-1][1] < need:
            day, amount = crew.changes[-1]
            report.note(
                f"From {day} '{crew.label}' has a capacity of {amount:g}, too little for '{largest.label}'. "
                f"It is raised to {need:g}, so that work that slips past that day can still be planned."
            )
            crew.changes[-1] = day, need
