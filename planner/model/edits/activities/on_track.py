"""Records that the work has gone as it was scheduled, up to a status date."""

import math
from fractions import Fraction

from msgspec.structs import replace

from planner.model.edits.activities import actuals
from planner.model.edits.reading.sheet import Sheet
from planner.model.project import Progress, Project, Slot
from planner.model.schedules.checker import Checked
from planner.model.time.slots import SlotSet


def done_as_scheduled(sheet: Sheet, shown: Checked, status_date: Slot) -> Project:
    """What is reported as finished stays as it is. Summaries and appointments need no record."""
    problem, now = shown.problem, sheet.timeline.read_last(status_date) + 1
    rows = dict(enumerate(sheet.project.progress))
    for row in (sheet.rows.all[index] for index in sheet.rows.order):
        doing, written = actuals.as_scheduled(sheet, row, shown)
        if not written or sheet.rows.is_summary(row) or actuals.is_done(sheet, row):
            continue
        index = problem.activity_named[doing.name]
        pieces = shown.schedule.pieces(index)
        if problem.activities[index].interrupts or pieces[0][0] >= now:
            continue
        worked = SlotSet(shown.evaluation.worked(index))
        if problem.activities[index].size is None and problem.activities[index].length is not None:
            worked = SlotSet(pieces)
        so_far = tuple((problem.timeline.write(b), problem.timeline.write(min(e, now))) for b, e in pieces if b < now)
        record = Progress(doing.reference, written[0][0], pieces=actuals.between_pauses(sheet, doing, so_far))
        if pieces[-1][1] <= now:
            record = replace(record, end=written[-1][1], percent=100.0)
        else:
            record = replace(record, percent=_percent(worked.count_before(now), len(worked)))
        known = (sheet.progress[each.name] for each in (doing, row) if each.name in sheet.progress)
        rows[next(known, len(rows))] = record
    return replace(sheet.project, status_date=status_date, progress=tuple(rows.values()))


def _percent(done: int, whole: int) -> float:
    """With the fewest decimals that still leave exactly the rest, which is rounded up."""
    if not 0 < done < whole:
        return 0.0
    shares = (Fraction(math.ceil(Fraction(100 * 10**digits * done, whole)), 10**digits) for digits in range(12))
    return float(next(share for share in shares if math.ceil(whole * (100 - share) / 100) == whole - done))
