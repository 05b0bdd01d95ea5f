import pytest

from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.network.floats import Float, floats
from planner.model.time.working_days import working_day
from tests.plans import WEEKDAYS, dated, link, machine, plan, solved

HOURS = {"kind": "calendar", "unit": "hour", "first": "2027-03-01"}


def floats_of(project):
    best = solved(project).best
    return dict(zip((each.name for each in best.problem.activities), floats(best, Control()), strict=True))


def lengths(**named):
    return [{"name": name, "length": length} for name, length in named.items()]


def test_free_float_ends_at_the_next_activity_whether_a_link_or_a_machine_leads_there():
    project = plan(
        activities=lengths(a=1, b=2, c=1, long=10),
        links=[link("a", "b")],
        resources=[machine("m", "bc", comes_before=[["b", "c"]])],
    )
    assert [(each.total, each.free) for each in floats_of(project).values()] == [(6, 0), (6, 0), (6, 6), (0, 0)]


def test_free_float_passes_through_a_summary():
    project = plan(
        activities=[*lengths(a=1, b=4, after=1, long=10), {"name": "phase"}],
        links=[link("phase", "after")],
        structures=[{"kind": "span", "parent": "phase", "members": ["a", "b"]}],
    )
    found = floats_of(project)
    assert (found["a"], found["b"], found["phase"]) == (Float(8, 3, 1), Float(5, 0, 1), Float(5, None, 1))


def test_a_missed_date_gives_negative_float_to_what_leads_there_less_its_own_slack():
    sizes = {"dig": 5, "order": 3, "sign": 1, "pour": 2, "other": 1}
    work = [{"name": name, "size": size, "calendar": "Week"} for name, size in sizes.items()]
    work[3]["due"] = "2027-03-04"  # A Thursday. It finishes on the next Tuesday.
    found = floats_of(dated(activities=work, links=[link(name, "pour") for name in ("dig", "order", "sign")]))
    assert [each.total for each in found.values()] == [-3, -1, 4, -3, 6]


def test_finished_work_has_no_float_and_makes_no_summary_critical():
    project = plan(
        activities=[*lengths(a=1, b=1, long=10), {"name": "phase"}],
        structures=[{"kind": "span", "parent": "phase", "members": ["a", "b"]}],
        progress=[{"activity": "a", "begin": 0, "end": 1, "percent": 100}],
    )
    found = floats_of(project)
    assert found["a"] is None and found["phase"].total == found["b"].total > 0


def test_a_day_of_float_is_a_working_day_even_where_only_resources_have_calendars():
    project = dated(
        timeline=HOURS,
        activities=[{"name": "a", "size": 8}, {"name": "b", "size": 88}],
        resources=[machine("Ann", "a", calendar="Week"), machine("Bob", "b", calendar="Week")],
    )
    assert floats_of(project)["a"] == Float(80, 80, 8)


@pytest.mark.parametrize(
    ("shifts", "hours"),
    [([["22:00", "06:00"]], 8), ([["07:00", "12:00"], ["13:00", "17:00"]], 9), ([["00:00", "24:00"]], 24)],
)
def test_the_length_of_a_working_day(shifts, hours):
    week = {"name": "Week", "week": dict.fromkeys(WEEKDAYS, shifts)}
    problem = expand(dated(timeline=HOURS, calendars=[week], activities=[{"name": "a", "size": 200}]))
    assert working_day(problem.timeline, problem.calendars["Week"]) == hours


def test_a_milestone_without_a_calendar_counts_in_working_days():
    work = [{"name": name, "size": size, "calendar": "Week"} for name, size in (("a", 1), ("b", 7))]
    marks = [{"name": "early", "length": 0}, {"name": "late", "length": 0, "due": "2027-03-04"}]
    found = floats_of(dated(activities=work + marks, links=[link("a", "early"), link("b", "late")]))
    assert [each.total for each in found.values()] == [6, -3, 6, -3]
