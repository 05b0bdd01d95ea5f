"""A timeline without a last slot."""

import pytest

from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.network.windows import held_within_horizon
from tests.plans import crew, dated, link, machine, plan, solved, times

ENDLESS = {"kind": "integers", "first": 0}
WORK = [{"name": name, "size": 5, "calendar": "Week"} for name in "ab"]


def test_a_schedule_far_beyond_the_first_guess_is_found():
    outcome = solved(
        plan(
            timeline=ENDLESS,
            activities=[{"name": "a", "length": 1}],
            constraints=[{"definition": "a.Begin >= 5000000"}],
        )
    )
    assert (outcome.status, times(outcome.best)) == ("optimal", {"a": (5_000_000, 5_000_001)})


def test_a_calendar_that_opens_only_years_later_is_waited_for():
    closed = [{"name": "Week", "closed": [["2027-03-01", "2035-12-31"]]}]
    outcome = solved(dated(calendars=closed, activities=WORK[:1]))
    assert (outcome.status, outcome.problem.timeline.write(times(outcome.best)["a"][0])) == ("optimal", "2036-01-01")


@pytest.mark.parametrize(
    "objective", [{"maximize": "a.End"}, {"minimize": "last(Timeline) - a.End"}, {"maximize": "min(a.End, 900000)"}]
)
def test_what_only_the_guess_limits_is_never_called_optimal(objective):
    outcome = solved(plan(timeline=ENDLESS, activities=[{"name": "a", "length": 1}], objectives=[objective]))
    assert (outcome.status, outcome.bounds) == ("feasible", (None,))
    assert "no last slot" in outcome.warnings[-1].text


def test_optional_work_beyond_the_guess_is_not_overlooked():
    project = plan(
        timeline=ENDLESS,
        activities=[{"name": "a", "length": 1, "optional": True}],
        constraints=[{"definition": "ActivityBegin(a, 3000) >= 3000"}],
        objectives=[{"maximize": "a.Present"}],
    )
    assert solved(project).best.objectives == (1,)


def test_lateness_on_a_calendar_is_proven_for_any_horizon():
    late = [each | {"due": "2027-03-05"} for each in WORK]
    outcome = solved(dated(activities=late, resources=[machine("m", "ab")], objectives=[{"minimize": "tardiness"}]))
    assert (outcome.status, outcome.best.objectives) == ("optimal", (7,))


@pytest.mark.parametrize(
    "keys",
    [
        {"activities": WORK, "links": [link("a", "b"), link("b", "a")]},
        {"activities": [WORK[0] | {"window": [None, "2027-03-03"]}]},
        {"activities": WORK, "resources": [crew("c", 1, {"a": 2})]},
        {"activities": [WORK[0] | {"size": 6, "contiguous": True}]},
    ],
)
def test_what_no_horizon_can_help_is_infeasible(keys):
    assert solved(dated(**keys)).status == "infeasible"


def test_only_what_leads_to_a_deadline_is_held_within_the_horizon():
    work = [{"name": name, "size": 5, "calendar": "Week"} for name in ("before", "due", "after", "far_ahead")]
    work[1]["window"] = [None, "2027-03-31"]
    links = [link("before", "due"), link("due", "after"), link("far_ahead", "due", delay=-9000, calendar="Week")]
    assert held_within_horizon(expand(dated(activities=work, links=links)), Control()) == {0, 1}


NOT_FRIDAY = "TimeslotCharacteristic(b.Begin, 'weekday') <> 5"


def four_days_then_one(*formulas, **keys):
    """From a Monday, so b would start on the Friday. `Later` is the timeline without Fridays."""
    return dated(
        timeline={"kind": "calendar", "unit": "day", "first": "2027-03-01", "indices": ["t"]},
        sets=[{"name": "Later", "definition": "{t | TimeslotCharacteristic(t, 'weekday') <> 5}"}],
        activities=[{"name": "a", "length": 4}, {"name": "b", "length": 1, "due": "2027-03-08"} | keys.pop("b", {})],
        links=[link("a", "b")],
        constraints=[{"definition": formula} for formula in formulas],
        **keys,
    )


@pytest.mark.parametrize("cp_sat_only", [False, True])
@pytest.mark.parametrize(
    "project",
    [
        four_days_then_one(NOT_FRIDAY),
        four_days_then_one("TimeslotCharacteristic(b.End + 1, 'weekday') <> 7"),
        four_days_then_one("b.Begin in Later"),
        four_days_then_one("forall(t | TimeslotCharacteristic(t, 'weekday') = 5, b.Begin <> t)"),
        four_days_then_one("sum(t | TimeslotCharacteristic(t, 'weekday') = 5, b.Begin = t) = 0"),
        four_days_then_one(b={"domain": "Later"}),
        four_days_then_one(
            NOT_FRIDAY,
            objectives=[{"minimize": "makespan"}, {"maximize": "TimeslotCharacteristic(a.Begin, 'weekday')"}],
        ),
    ],
)
def test_a_makespan_is_proven_despite_a_formula_about_weekdays(project, cp_sat_only):
    outcome = solved(project, cp_sat_only=cp_sat_only)
    assert (outcome.status, outcome.best.objectives[0], outcome.warnings) == ("optimal", 6, ())


def test_lateness_is_proven_despite_a_formula_about_weekdays():
    outcome = solved(four_days_then_one(NOT_FRIDAY, b={"due": "2027-03-05"}, objectives=[{"minimize": "tardiness"}]))
    assert (outcome.status, outcome.best.objectives) == ("optimal", (1,))


@pytest.mark.parametrize(
    "project",
    [
        four_days_then_one("b.Begin >= last(Timeline) - 10"),
        four_days_then_one("TimeslotCharacteristic(b.Begin + 500, 'weekday') = 0"),
        four_days_then_one(NOT_FRIDAY, objectives=[{"maximize": "TimeslotCharacteristic(b.Begin, 'year')"}]),
        four_days_then_one(objectives=[{"minimize": "b.End - 900 * sum(t | ord(t) = 700, b.Begin = t)"}]),
    ],
)
def test_a_formula_that_the_guess_cuts_short_is_never_called_optimal(project):
    assert solved(project).status == "feasible"


def test_a_date_beyond_the_guess_is_not_called_impossible():
    outcome = solved(four_days_then_one("TimeslotCharacteristic(b.Begin, 'year') = 2031"))
    assert (outcome.status, outcome.problem.timeline.write(times(outcome.best)["b"][0])) == ("optimal", "2031-01-01")
