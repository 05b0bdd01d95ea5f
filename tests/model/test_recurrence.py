"""Recurring activities: when they take place, and what they do to other work."""

import pytest
from msgspec.structs import replace

from planner.engine.explain.drivers import Drivers
from planner.formats.exports.timetable import Timetable
from planner.formats.writing import write_file
from planner.model.edits.reading.repeats import read_repeat, repeat_text
from planner.model.errors import BadValue, PlanError
from planner.model.expansion import expand
from planner.model.project import Objective, Repeat
from planner.model.schedules.workloads import workload_of
from tests.plans import solved
from tests.ui.editors.plans import blank, british_dates, with_activities  # noqa: F401
from tests.ui.editors.plans import typed_as_it_is as typed


def meeting(repeat="every Monday at 10 until the end", **columns):
    """Ann writes for four weeks from Monday 2 March, and meets Tom."""
    project = with_activities(blank(), "Write", "Meet")
    given = {"duration": {"write": "20d", "meet": "1h"}, "resources": {"write": "Ann", "meet": "Ann, Tom"}}
    return typed(project, **given | {"repeat": {"meet": repeat}} | columns)


def dates(project, count):
    problem = expand(project)
    return [problem.timeline.write(begin)[5:] for begin, _ in problem.activities[1].recurrence.times[:count]]


@pytest.mark.parametrize(
    ("entry", "first"),
    [
        ("every Monday at 10", ["03-02T10:00", "03-09T10:00", "03-16T10:00"]),
        ("Every other Friday at 2:30pm", ["03-06T14:30", "03-20T14:30", "04-03T14:30"]),
        ("weekly on tues, Thursday", ["03-03T08:00", "03-05T08:00", "03-10T08:00"]),
        ("every working day at 9 from 6/3/2026", ["03-06T09:00", "03-09T09:00", "03-10T09:00"]),
        ("every 2 weeks on Monday from 4 March", ["03-09T08:00", "03-23T08:00", "04-06T08:00"]),
        ("every first Tuesday of the month", ["03-03T08:00", "04-07T08:00", "05-05T08:00"]),
        ("monthly on the last Friday", ["03-27T08:00", "04-24T08:00", "05-29T08:00"]),
        ("every month on the 15th", ["04-15T08:00", "05-15T08:00", "06-15T08:00"]),  # In March it is a Sunday.
        ("every month on the last day", ["03-31T08:00", "04-30T08:00", "06-30T08:00"]),
        ("every Monday until 9/3/2026", ["03-02T08:00", "03-09T08:00"]),
    ],
)
def test_what_is_typed_takes_place_then_and_reads_back(entry, first):
    project = meeting(entry)
    assert dates(project, 3) == first
    repeat = project.activities[1].repeat
    assert read_repeat(repeat_text(repeat)).repeat == repeat


@pytest.mark.parametrize(
    "entry", ["every", "every blue moon", "every Monday at 25", "every second Monday", "sometimes"]
)
def test_what_is_unclear_is_refused(entry):
    with pytest.raises(BadValue):
        read_repeat(entry)


def test_a_weekly_meeting_delays_the_finish_by_its_hours():
    outcome = solved(meeting())
    best = outcome.best
    assert outcome.status == "optimal" and not outcome.warnings
    assert best.problem.timeline.finish_label(*best.evaluation.last_run) == "30 Mar 2026 14:00"
    assert len(best.evaluation.occasions(1)) == 5 and best.evaluation.work(1) == 10
    assert "It pauses for Meet" in Drivers(best).of(0)[-1].text


def test_it_skips_a_holiday_and_goes_on_without_someone_who_is_away():
    project = meeting()
    ann, tom = (replace(each, rate=10) for each in project.resources)
    project = replace(
        project,
        calendars=(replace(project.calendars[0], closed=(("2026-03-09", "2026-03-09"),)),),
        resources=(ann, replace(tom, downtime=(("2026-03-02", "2026-03-06"),))),
        objectives=(Objective("makespan"), Objective("cost")),
    )
    outcome = solved(project)
    usage = outcome.best.evaluation
    assert dates(project, 2) == ["03-02T10:00", "03-16T10:00"]
    assert [workload_of(usage, at) for at in (0, 1)] == [(164, 1640), (3, 30)] and usage.total("cost") == 1670
    assert outcome.status == "optimal" and not outcome.warnings
    assert len(Timetable(project, outcome.best).work_of[1]) == 3


def test_in_a_plan_that_is_scheduled_back_it_begins_with_the_work():
    best = solved(replace(meeting(), finish_by="2026-06-30")).best
    days = [best.problem.timeline.write(begin)[5:10] for begin, _ in best.evaluation.occasions(1)]
    assert days == ["06-08", "06-15", "06-22", "06-29"] and best.evaluation.work(1) == 8


def test_progress_leaves_it_going():
    project = replace(meeting(actual_start={"write": "2/3/2026"}), status_date="2026-03-13")
    best = solved(project).best
    assert best.problem.timeline.finish_label(*best.evaluation.last_run) == "30 Mar 2026 14:00"


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".xml", ".ics"])
def test_exports_have_its_last_time(suffix, tmp_path):
    project = meeting()
    write_file(path := tmp_path / f"plan{suffix}", project, solved(project).best)
    last = {".csv": b"2026-03-30 11:00", ".xml": b"2026-03-30T11:00", ".ics": b"20260330T110000"}
    assert last.get(suffix, b"PK") in path.read_bytes()


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"repeat": Repeat("week", days=("sun",))}, "never takes place"),
        ({"repeat": Repeat("week", nth=2)}, "monthly"),
        ({"repeat": Repeat("day", at="noon")}, "time of day"),
        ({"size": (1, 2)}, "one fixed duration"),
    ],
)
def test_one_that_cannot_recur_is_an_error_with_its_place(keys, why):
    project = meeting()
    with pytest.raises(PlanError) as raised:
        expand(replace(project, activities=(project.activities[0], replace(project.activities[1], **keys))))
    (finding,) = raised.value.findings
    assert finding.where == "/activities/1/repeat" and why in finding.text
