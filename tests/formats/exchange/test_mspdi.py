import pytest

from planner.model.errors import PlanError
from tests.formats.exchange.samples import after, dates, exception, mspdi, opened, said, tags, task, week_day


@pytest.fixture
def read(tmp_path):
    return lambda *tasks, **more: opened(tmp_path, "plan.xml", mspdi(*tasks, **more))


def test_the_four_links_count_delays_in_working_or_elapsed_time(read):
    plan = read(
        task(1, 32),
        task(2, 8, after(1, 1, 9600)),
        task(3, 8, after(1, 3, 4800)),
        task(4, 16, after(1, 0, -4800)),
        task(5, 8, after(1, 2, 9600)),
        task(6, 8, after(1, 1, 28800, unit=8)),
        task(7, 8, after(1, 3, 50, unit=19)),
    ).project
    assert plan.timeline.unit == "day"
    starts = {label: run[0] for label, run in dates(plan).items()}
    # T1 ends on Thursday. Two working days later is Tuesday, and two elapsed days later the weekend.
    assert starts == {
        "T1": "03-04",
        "T2": "03-12",
        "T3": "03-05",
        "T4": "03-05",
        "T5": "03-05",
        "T6": "03-11",
        "T7": "03-06",
    }


@pytest.mark.parametrize(
    ("hours", "unit", "step"), [(16, "day", 1), (3, "hour", 1), (1.5, "minute", 30), (0.05, "minute", 3)]
)
def test_the_time_step_is_the_coarsest_that_loses_nothing(read, hours, unit, step):
    timeline = read(task(1, hours)).project.timeline
    assert (timeline.unit, timeline.step) == (unit, step)


def test_outline_notes_and_baseline(read):
    found = read(
        task(0, OutlineLevel=0, Notes="About the plan"),
        task(1, Name="Phase &amp; more"),
        task(2, OutlineLevel=2, Notes="Mind the step", Start="2024-03-08T08:00:00", Finish="2024-03-08T17:00:00"),
        task(3, IsNull=1),
        task(4, OutlineLevel=2, Active=0),
        task(5, 0, after(2), OutlineLevel=2),
    )
    plan = found.project
    assert [(s.parent, s.members) for s in plan.structures] == [("Phase_more", ("T2", "T5"))]
    assert [(a.text, a.size, a.comment) for a in plan.activities] == [
        ("Phase & more", None, ""),
        ("", 1, "Mind the step"),
        ("", 0, ""),
    ]
    assert plan.comment == "About the plan"
    assert plan.baseline.activities["T2"] == ("2024-03-08", "2024-03-09")
    assert dates(plan)["T2"] == ("03-04", "03-05"), "the logic decides, not the stored date"
    assert "Inactive tasks are left out, and links lead across them: 'T4'" in said(found)


def test_a_milestone_below_a_day_falls_when_work_stops(read):
    assert dates(read(task(1, 7), task(2, 1, after(1)), task(3, 0, after(2))).project)["T3"] == ("03-04T17:00",) * 2


@pytest.mark.parametrize(
    ("fields", "days"),
    [
        ({"Type": 7, "Period": 40}, ["03-01", "04-10", "05-20"]),
        ({"Type": 6, "Period": 5, "DaysOfWeek": 32}, ["03-01", "04-05", "05-10"]),
        ({"Type": 4, "Period": 1, "MonthDay": 31}, ["04-30", "05-31"]),
        ({"Type": 5, "Period": 2, "MonthItem": 4, "MonthPosition": 4}, ["03-25", "05-27"]),
        ({"Type": 5, "Period": 1, "MonthItem": 1, "MonthPosition": 0}, ["03-01", "04-01", "05-01"]),
        ({"Type": 2, "Month": 4, "MonthDay": 1}, ["05-01"]),
        ({"Type": 3, "Month": 3, "MonthItem": 5, "MonthPosition": 1}, ["04-09"]),
    ],
)
def test_recurring_exceptions(read, fields, days):
    plan = read(task(1), standard=tags("Exceptions", exception("2024-03-01", "2024-05-31", **fields))).project
    assert plan.calendars[0].closed == tuple((f"2024-{day}",) * 2 for day in days)


def test_a_short_working_saturday_and_a_night_shift(read):
    hours = tags("WorkingTimes", tags("WorkingTime", FromTime="09:00:00", ToTime="11:00:00"))
    saturday = tags("Exceptions", exception("2024-03-09", "2024-03-09", hours, DayWorking=1))
    week = tags("WeekDays", week_day(2, ("22:00:00", "06:00:00")), *map(week_day, (1, 3, 4, 5, 6, 7)))
    found = dates(
        read(
            task(1, 43),
            task(2, 8, CalendarUID=2),
            standard=saturday,
            calendars=tags("Calendar", week, UID=2, Name="Night"),
        ).project
    )
    assert found == {"T1": ("03-04T08:00", "03-11T09:00"), "T2": ("03-04T22:00", "03-05T06:00")}


def test_days_off_and_capacity_move_work(read):
    away = tags(
        "Calendar", tags("Exceptions", exception("2024-03-04", "2024-03-05")), UID=2, Name="Fitter", BaseCalendarUID=1
    )
    fitter = tags("Resource", UID=1, ID=1, Name="Fitter", MaxUnits=1, CalendarUID=2)
    plan = read(
        task(1), task(2), task(3), calendars=away, resources=fitter, assignments=[(1, 1, 1), (2, 1, 0.5)]
    ).project
    found = dates(plan)
    assert sorted([found["T1"][0], found["T2"][0]]) == ["03-06", "03-07"]
    assert found["T3"][0] == "03-04"
    assert (plan.resources[0].usage, plan.resources[0].level_range) == ("parallel", (0, 1))


def test_work_waits_for_a_period_of_availability_and_may_outlast_it(read):
    period = tags(
        "AvailabilityPeriod", AvailableFrom="2024-03-06T00:00:00", AvailableTo="2024-03-07T23:59:00", AvailableUnits=1
    )
    found = read(
        task(1, 24),
        resources=tags("Resource", tags("AvailabilityPeriods", period), UID=1, Name="Crane"),
        assignments=[(1, 1, 1)],
    )
    assert dates(found.project)["T1"] == ("03-06", "03-09")
    assert "From 2024-03-08 'Crane' has a capacity of 0" in said(found)


@pytest.mark.parametrize(
    ("kind", "when", "start"),
    [(4, "07T08", "03-07"), (2, "07T08", "03-07"), (6, "12T17", "03-11"), (3, "11T17", "03-08"), (7, "12T17", "03-04")],
)
def test_date_constraints(read, kind, when, start):
    assert (
        dates(read(task(1, 16, ConstraintType=kind, ConstraintDate=f"2024-03-{when}:00:00")).project)["T1"][0] == start
    )


def test_as_late_as_possible_delays_nothing_else(read):
    found = dates(read(task(1, 40), task(2, 8, ConstraintType=1), task(3, 8, after(1), after(2))).project)
    assert (found["T2"][0], found["T3"][0]) == ("03-08", "03-11")


def test_a_deadline_is_a_due_date_that_comes_first(read):
    plan = read(task(1, Deadline="2024-03-05T17:00:00")).project
    assert plan.activities[0].due == "2024-03-05"
    assert [objective.minimize for objective in plan.objectives] == ["tardiness", "makespan"]


def test_progress_stays_put_even_before_the_project_starts(read):
    done = {"PercentComplete": 100, "ActualStart": "2024-02-26T08:00:00", "ActualFinish": "2024-02-28T17:00:00"}
    plan = read(task(1, **done), task(2, 16, PercentComplete=50, ActualStart="2024-03-06T08:00:00"), task(3)).project
    assert dates(plan) == {"T1": ("02-26", "02-29"), "T2": ("03-06", "03-08"), "T3": ("03-04", "03-05")}
    assert [row.percent for row in plan.progress] == [100, 50]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (mspdi(task(1, Start="soon")), "task 1: Start is 'soon'"),
        (mspdi(task(1, Duration="5 days")), "not a duration"),
        (mspdi(task(1, 9e6)), "limit of 300 years"),
        (mspdi(task(1))[:-40], "cut off"),
        ('<!DOCTYPE Project [<!ENTITY a "b">]><Project><Tasks>&a;</Tasks></Project>', "entities"),
        ("<Plan/>", "Save As.*XML"),
        ("<Project/>", "no list of tasks"),
    ],
)
def test_bad_files_name_their_fault(tmp_path, content, cause):
    with pytest.raises(PlanError, match=cause):
        opened(tmp_path, "plan.xml", content)


def test_a_file_that_starts_wrongly_is_blamed_by_the_reader_that_its_name_suggests(tmp_path):
    with pytest.raises(PlanError, match=r"line 1.*not valid JSON"):
        opened(tmp_path, "a.plan.json", '// draft\n{"format": "planner"}')


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [
        ("utf-8-sig", "UTF-8"),
        ("utf-16", "UTF-8"),
        ("utf-16-be", "UTF-16"),
        ("cp1252", "windows-1252"),
        ("cp1252", "UTF-8"),
    ],
)
def test_encodings(tmp_path, encoding, declared):
    text = mspdi(task(1, Name="Größe prüfen")).replace("UTF-8", declared)
    assert opened(tmp_path, "plan.xml", text.encode(encoding)).project.activities[0].text == "Größe prüfen"
