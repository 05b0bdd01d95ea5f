"""Records what has happened on the shop floor as progress, on the machine on which it was planned."""

from collections.abc import Mapping

from msgspec.structs import replace

from planner.model.operation_names import SET_UP, operation_named
from planner.model.project import Progress, Project, Slot
from planner.model.time.timeline import DateTimeline, Timeline, read_moment


def _workers(plan: Project) -> dict[str, str]:
    """For each operation that has a choice, the option that it is pinned to, or else has in the saved schedule."""
    names = (*(plan.schedule.activities if plan.schedule else ()), *(pin.activity for pin in plan.pins))
    found = map(operation_named, names)
    return {name.whole: str(name) for name in found if name and name.part not in ("", SET_UP)}


def progress_by_operation(plan: Project) -> dict[str, Progress]:
    """Rows about other activities go by their own names."""
    return {name.whole if (name := operation_named(row.activity)) else row.activity: row for row in plan.progress}


def with_progress_on_machines(plan: Project) -> Project:
    """Progress that does not say on which of several machines it is would count as the first one's."""
    workers = _workers(plan) if plan.progress else {}
    rows = (replace(row, activity=workers.get(row.activity, row.activity)) for row in plan.progress)
    return replace(plan, progress=tuple(rows))


def with_actuals(plan: Project, operation: str, begin: Slot | None, end: Slot | None) -> Project:
    """Without a start, the operation has no progress."""
    rows = progress_by_operation(plan)
    row = rows.pop(operation, Progress(operation))
    if begin is not None:
        rows[operation] = replace(row, begin=begin, end=end, pieces=(), percent=row.percent % 100)
    return with_progress_on_machines(replace(plan, progress=tuple(rows.values())))


def as_planned(plan: Project, timeline: Timeline, now: int) -> Project:
    """Takes the saved schedule before `now` for what happened, where nothing else is recorded."""
    rows = progress_by_operation(plan)
    for name, (begin, end) in plan.schedule.activities.items() if plan.schedule else ():
        if (operation := operation_named(name)) and not operation.part and timeline.read(begin) < now:
            row = rows.setdefault(name, Progress(name, begin))
            if row.end is None and timeline.read(end) <= now:
                rows[name] = replace(row, end=end)
    return with_progress_on_machines(replace(plan, progress=tuple(rows.values())))


def with_reports(
    plan: Project, reports: Mapping[tuple[str, str], tuple[str | None, str | None, float]], timeline: DateTimeline
) -> tuple[Project, list[str]]:
    """Also gives the operations that are newly under way. A report has a start, a finish and a percentage.

    A time that is not reported is the planned one, but no later than the status date. An operation that is finished
    without ever having had progress needs none: it is left out of the plan.
    """
    rows, started = progress_by_operation(plan), []
    planned = plan.schedule.activities if plan.schedule else {}
    now = None if plan.status_date is None else timeline.read_last(plan.status_date) + 1

    def slot(reported: str | None, name: str, side: int) -> int:
        if reported:
            return max(timeline.first, timeline.slot_at(read_moment(reported)))
        latest = [timeline.read(planned[name][side])] if name in planned else []
        return max(timeline.first, min([*latest, *([now - 1 + side] if now else [])], default=timeline.first))

    for (order, number), (begin, _, percent) in reports.items():
        if percent < 100:
            name = f"{order}#{number}"
            if name not in rows:
                started.append(f"{order}/{number}")
            row = rows.get(name) or Progress(name, timeline.write(slot(begin, name, 0)))
            rows[name] = row if row.end is not None else replace(row, percent=percent or row.percent)
    orders = {order.name: order for order in plan.orders}
    for name, row in rows.items():
        if not (of := operation_named(name)) or of.order not in orders or row.end is not None or row.begin is None:
            continue
        if orders[of.order].finished or of.number in orders[of.order].done:
            end = slot(reports.get((of.order, of.number), (None, None))[1], name, 1)
            rows[name] = replace(row, end=timeline.write(max(end, timeline.read(row.begin))))
    return with_progress_on_machines(replace(plan, progress=tuple(rows.values()))), started
