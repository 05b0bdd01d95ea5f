from datetime import date

import pytest
from msgspec.structs import replace

from planner.model.edits.reading.records import appended, changed
from planner.model.edits.time.plan_settings import PlanSettings, with_settings
from planner.model.edits.time.retiming import retime
from planner.model.edits.time.working_time import WEEKS, read_hours, toggle_day
from planner.model.errors import BadValue
from planner.model.expansion import expand, timeline_of
from planner.model.project import Activity, Constraint, Parameter, Pin, Project, Timeline
from planner.model.schedules.saving import saved_outcome
from tests.ui.editors.plans import blank, case, house, scheduled, typed


def stepped(project, unit, step=1):
    return retime(project, replace(project.timeline, unit=unit, step=step))


def test_days_become_hours_and_back_without_loss():
    project = typed(house(), start={"dig": "2026-03-03"}, due={"roof": "2026-03-20"}, duration={"walls": "2ed"})
    hours = stepped(project, "hour")
    assert hours.effects == ()
    dig, walls = hours.project.activities[1:3]
    assert (dig.size, walls.length, hours.project.links[1].delay) == (24, 48, 8)
    assert hours.project.pins == (Pin("dig", "2026-03-03T08:00"),)
    assert stepped(hours.project, "day").project == project


def test_the_schedule_and_baseline_stay_valid_on_a_finer_step():
    project = scheduled(house())
    finer = stepped(replace(project, baseline=project.schedule), "minute", 30).project
    assert finer.baseline.activities["dig"] == ("2026-03-02T08:00", "2026-03-04T17:00")
    assert saved_outcome(finer, expand(finer)) is not None


def test_an_extra_open_day_gets_working_hours():
    project = scheduled(changed(house(), "calendars", 0, open=(("2026-03-07", "2026-03-07"),)))
    hours = stepped(project, "hour").project
    assert hours.calendars[0].open == (
        ("2026-03-07T08:00", "2026-03-07T11:00"),
        ("2026-03-07T13:00", "2026-03-07T16:00"),
    )
    assert saved_outcome(hours, expand(hours)) is not None


def test_what_cannot_be_converted_is_named():
    project = typed(house("hour"), duration={"dig": "3h"})
    days = stepped(appended(project, "constraints", Constraint("roof.End <= 200")), "day")
    assert days.project.activities[1].size == 1
    assert days.effects == (
        "Rounded up to whole time steps: Activity 'Dig'.",
        "Formulas that count in time steps cannot be converted, so check these: Constraint 1.",
    )


@pytest.mark.parametrize(("formula", "hours"), [("days + 1", 24), ("3[day]", 24)])
def test_a_duration_that_is_a_formula_keeps_its_meaning(formula, hours):
    project = changed(appended(house(), "parameters", Parameter("days", definition=2)), "activities", 1, size=formula)
    assert expand(stepped(project, "hour").project).activities[1].size == hours


def test_a_later_start_keeps_dates_and_tells_of_those_before_it():
    project = typed(house(), start={"dig": "2026-03-03"}, deadline={"walls": "2026-03-20"})
    project = changed(project, "activities", 3, window=(10, None))
    later = retime(project, replace(project.timeline, first="2026-04-01"))
    assert later.project.activities[3].window == ("2026-03-11", None)
    assert later.project.pins == ()
    assert [effect.split(":")[-1] for effect in later.effects] == [" Activity 'Walls'.", " Pin 'dig'."]


def test_a_plan_on_numbers_can_be_put_on_dates():
    project = scheduled(case("due-dates"))
    dated = retime(project, Timeline("calendar", "day", first="2026-03-02")).project
    assert (
        saved_outcome(dated, expand(dated)).best.objectives == saved_outcome(project, expand(project)).best.objectives
    )


def test_a_renamed_label_or_time_index_is_followed():
    timeline = Timeline("labels", labels=("Spring", "Summer", "Autumn"), indices=("t",))
    project = Project(timeline=timeline, activities=(Activity("sow", due="Summer", domain="{t | t >= 'Summer'}"),))
    wanted = replace(timeline, labels=("Spring", "Dry season", "Autumn"), indices=("season",))
    (sow,) = with_settings(project, PlanSettings(wanted, None)).project.activities
    assert (sow.due, sow.domain) == ("Dry season", "{season | season >= 'Dry season'}")


def test_a_label_that_is_dropped_does_not_become_its_neighbour():
    timeline = Timeline("labels", labels=("Spring", "Summer", "Autumn"))
    project = Project(timeline=timeline, activities=(Activity("sow", due="Spring"),))
    wanted = replace(timeline, labels=("Summer", "Autumn", "Winter"))
    assert with_settings(project, PlanSettings(wanted, None)).project.activities == project.activities


def test_another_working_week_keeps_the_hours_of_work_and_says_so():
    project = house("hour")
    edited = with_settings(project, PlanSettings(project.timeline, "standard", WEEKS["Two shifts, Monday to Friday"]))
    assert edited.project.activities == project.activities
    assert edited.effects == ("A working day becomes 16 hours, from 8. Activities keep their hours of work.",)


@pytest.mark.parametrize("unit", ["day", "hour"])
@pytest.mark.parametrize("day", [date(2026, 3, 4), date(2026, 3, 7), date(2026, 4, 6), date(2029, 6, 5)])
def test_a_day_clicked_twice_is_as_it_was(unit, day):
    project = changed(blank(unit), "calendars", 0, holidays=("NL",))
    timeline = timeline_of(project)
    first, last = timeline.slots_of_day(day)
    once = toggle_day(project, timeline, 0, day)
    worked = [expand(each, reach=last).calendars["standard"].count(first, last + 1) for each in (project, once)]
    assert sorted(worked) == [0, 1 if unit == "day" else 8]
    assert toggle_day(once, timeline, 0, day) == project


def test_opening_a_day_splits_the_closed_range():
    project = changed(blank("hour"), "calendars", 0, closed=(("2026-03-09", "2026-03-13"),))
    opened = toggle_day(project, timeline_of(project), 0, date(2026, 3, 11))
    assert opened.calendars[0].closed == (("2026-03-09", "2026-03-10"), ("2026-03-12", "2026-03-13"))


def test_shifts():
    assert read_hours("8-12; 22:30 – 6.15") == (("08:00", "12:00"), ("22:30", "06:15"))
    with pytest.raises(BadValue, match="not a time of day"):
        read_hours("8-25")
