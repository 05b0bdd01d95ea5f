"""What the schedule on view says about an activity, by its name."""

from collections.abc import Iterable
from fractions import Fraction

from planner.model.edits.activities.timing import has_work, own_duration, timed
from planner.model.edits.reading.money import money_text
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.work import work_text
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import counted
from planner.model.schedules.costs import activity_cost
from planner.model.time.timeline import last_worked


def times_of(checked: Checked | None, name: str) -> tuple[int, int] | None:
    """Its Begin and End; None if it is absent, or not in the schedule at all."""
    if checked is None or (index := checked.problem.activity_named.get(name)) is None:
        return None
    schedule = checked.schedule
    if checked.problem.activities[index].recurrence is not None:
        times = checked.evaluation.occasions(index)
        return times[0][0], times[-1][1]
    return (schedule.begins[index], schedule.ends[index]) if schedule.present[index] else None


def span_of(checked: Checked | None, rows: Iterable[Row]) -> tuple[int, int] | None:
    """From the first Begin to the last End."""
    if checked is None or not (present := _present(checked, rows)):
        return None
    return min(checked.schedule.begins[at] for at in present), max(checked.schedule.ends[at] for at in present)


def _present(checked: Checked, rows: Iterable[Row]) -> list[int]:
    found = (checked.problem.activity_named.get(row.name) for row in rows)
    return [index for index in found if index is not None and checked.schedule.present[index]]


def size_of(checked: Checked | None, sheet: Sheet, row: Row) -> int | None:
    """The slots in which it is worked, over all its pieces, those that are done included."""
    if checked is None:
        return None
    return next(map(checked.evaluation.size, _present(checked, timed(sheet, row))), None)


def summary_text(checked: Checked | None, sheet: Sheet, rows: list[Row]) -> str:
    """The work and cost of the rows with all under them, and for one row what was decided of its duration."""
    if checked is None:
        return ""
    facts = _timing_facts(checked, sheet, rows[0]) if len(rows) == 1 else []
    present = _present(checked, sheet.rows.with_all_below(rows))
    if work := sum(map(checked.evaluation.work, present)):
        facts.append(f"{work_text(sheet, Fraction(work))} of work")
    if cost := sum(activity_cost(checked.evaluation, index) for index in present):
        facts.append(f"costs {money_text(float(cost), sheet.project.currency)}")
    text = ", ".join(facts)
    if len(rows) == 1 and any(
        _is_left_to_machines(checked, index) for index in _present(checked, timed(sheet, rows[0]))
    ):
        text += ". Machines share no work: if these are people, change their kind under Resources"
    return text


def _is_left_to_machines(checked: Checked, index: int) -> bool:
    """Whether its work takes as long with several resources as with one."""
    problem = checked.problem
    machines = [at for at in problem.resources_of[index] if problem.resources[at].kind == "machine"]
    return bool(problem.activities[index].work) and len(machines) > 1 and not checked.evaluation.workers(index)


def _timing_facts(checked: Checked, sheet: Sheet, row: Row) -> list[str]:
    for each in timed(sheet, row):
        for index in _present(checked, [each]):
            (slots, elapsed), pieces = own_duration(sheet, each), checked.schedule.pieces(index)
            size = sum(end - begin for begin, end in pieces) if elapsed else checked.evaluation.size(index)
            if checked.problem.activities[index].recurrence is not None:
                return [counted(len(checked.evaluation.occasions(index)), "time")]
            if len(pieces) > 1:
                return [f"{sheet.duration_text(size, elapsed)} in {len(pieces)} pieces"]
            if isinstance(slots, tuple) or has_work(sheet, each):
                return [sheet.duration_text(size, elapsed)]
    return []


def is_absent(checked: Checked | None, name: str) -> bool:
    return checked is not None and name in checked.problem.activity_named and times_of(checked, name) is None


def is_late(checked: Checked | None, name: str) -> bool:
    if checked is None or (index := checked.problem.activity_named.get(name)) is None:
        return False
    return checked.evaluation.lateness(index) > 0


def has_moved(checked: Checked | None, before: Checked | None, name: str, finish: bool) -> bool:
    now, then = times_of(checked, name), times_of(before, name)
    if checked is None or before is None or now is None or then is None:
        return False
    slots = [last_worked(*times) if finish else times[0] for times in (now, then)]
    return checked.problem.timeline.write(slots[0]) != before.problem.timeline.write(slots[1])
