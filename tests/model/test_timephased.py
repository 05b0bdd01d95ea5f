"""Work and money by period, against slot-by-slot counts and worked examples."""

import json
from collections import Counter
from datetime import date

import numpy as np
import pytest
from msgspec.structs import replace

from planner.formats.project_file import read_project
from planner.model.edits.activities.on_track import done_as_scheduled
from planner.model.edits.references.deleting import delete
from planner.model.expansion import expand
from planner.model.project import Progress
from planner.model.schedules.costs import activity_cost
from planner.model.schedules.saving import saved_outcome, to_saved, with_outcome
from planner.model.schedules.workloads import workload_of
from planner.model.timephased.bookings import working_level
from planner.model.timephased.earned_value import CostSheet
from planner.model.timephased.periods import periods_over, scales_for, usual_scale
from planner.model.timephased.spending import Spending, baseline_costs
from planner.model.timephased.workload import Workload, extent_of
from tests.plans import ROOT, crew, dated, example, link, solved
from tests.ui.editors.plans import sheet_of

CASES = sorted((ROOT / "tests" / "conformance" / "work" / "cases").glob("*.json"))


def workload_by(project, checked, scale):
    return Workload(project, checked, periods_over(checked.problem.timeline, *extent_of(checked), scale))


def assert_adds_up(project, checked):
    problem, usage = checked.problem, checked.evaluation
    load = workload_by(project, checked, scales_for(problem.timeline, *extent_of(checked))[0])
    for index in load.resources:
        resource, counted = problem.resources[index], Counter()
        for each in resource.assignments + resource.appointments:
            for slot in (slot for run in usage.worked_by(each) for slot in range(*run)):
                counted[int(load.periods.edges.searchsorted(slot, "right")) - 1] += float(usage.value(each.units))
        slots = load.work[index] * load.unit.slots
        if index not in problem.changeovers_needing:
            assert slots == pytest.approx([counted[period] for period in range(len(slots))])
        assert slots.sum() == pytest.approx(float(workload_of(usage, index).work))
        assert load.activities_of(index)[1].sum(axis=0) == pytest.approx(load.work[index])
    spending, own = Spending(checked), Counter()
    for index in range(len(problem.activities)):
        own[spending.outline.shown_as(index)] += float(activity_cost(usage, index))
    assert spending.cost[:-1] == pytest.approx([own[index] for index in range(len(problem.activities))])
    total = pytest.approx(float(usage.total("cost")))
    assert spending.cost.sum() == total and spending.flow.curve(problem.timeline.first)[1][-1] == total


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_work_and_cost_add_up_to_what_the_checker_counts(path):
    project = read_project(json.dumps(json.loads(path.read_text("utf-8"))["project"]).encode())
    assert_adds_up(project, solved(project).best)


def test_so_do_those_of_the_office_move():
    project = example("office-move")
    assert_adds_up(project, saved_outcome(project, expand(project)).best)


def site(ann=None, **keys):
    """From Monday 1 March: Ann digs for 8 days at 100 a day, and then pours for 2, which costs 1,000 besides."""
    activities = [
        {"name": "all"},
        {"name": "dig", "size": 8, "calendar": "Week"},
        {"name": "pour", "size": 2, "calendar": "Week", "cost": 1000},
    ]
    return dated(
        **{
            "activities": activities,
            "resources": [crew("ann", 1, {"dig": 1, "pour": 1}, **{"kind": "person", "rate": 100} | (ann or {}))],
            "links": [link("dig", "pour")],
            "structures": [{"kind": "span", "parent": "all", "members": ["dig", "pour"]}],
            "settings": {"calendar": "Week"},
            "split_progress": True,
        }
        | keys
    )


def test_days_off_and_capacities_change_what_is_available():
    project = site({"downtime": [["2027-03-04", "2027-03-09"]], "capacity": [["2027-03-18", None, 2]]})
    best = solved(project).best
    load = workload_by(project, best, "Week")
    assert load.periods.starts == [date(2027, 3, 1), date(2027, 3, 8), date(2027, 3, 15)]
    assert (load.work[0].tolist(), load.available[0].tolist()) == ([24, 24, 32], [24, 24, 56])
    assert not load.overloaded.any() and usual_scale(best.problem.timeline, *extent_of(best)) == "Day"
    assert workload_by(project, best, "Month").available[0].tolist() == [8 * (23 - 4 + 10)]
    assert working_level(best.evaluation, 0).T.tolist()[:5] == [[1, 1], [4, 0], [10, 1], [13, 0], [15, 1]]


def test_an_overload_shows_even_in_a_period_with_hours_to_spare():
    project = site(links=[], levelling=False)
    best = solved(project).best
    assert workload_by(project, best, "Day").overloaded[0].tolist() == [True] * 2 + [False] * 8
    month = workload_by(project, best, "Month")
    assert month.overloaded[0, 0] and month.work[0, 0] < month.available[0, 0]


def with_baseline(project):
    best = solved(project).best
    return replace(project, baseline=replace(to_saved(best), costs=baseline_costs(best)))


def totals(project):
    costs = CostSheet(project, solved(project).best)
    return {title: costs.total_of(title) for title in costs.columns}, costs


def test_earned_value_of_work_that_is_late_and_dearer():
    project = with_baseline(site())
    dearer = replace(project.resources[0], rate=120)
    progress = (Progress("dig", "2027-03-03", percent=25),)
    found, costs = totals(replace(project, resources=(dearer,), progress=progress, status_date="2027-03-05"))
    assert found == {
        "Work (hours)": 80,
        "Fixed cost": 1000,
        "Resource cost": 1200,
        "Cost": 2200,
        "Baseline cost": 2000,
        "Over baseline": 200,
        "Planned value": 500,
        "Earned value": 200,
        "Actual cost": 240,
        "Schedule variance": -300,
        "Cost variance": -40,
    }
    assert costs.columns["Cost"][:3].tolist() == [2200, 960, 1240]


def test_what_was_deleted_stays_in_the_baseline():
    found, costs = totals(delete(with_baseline(site()), "activities", [2]).project)
    assert (found["Cost"], found["Baseline cost"], costs.lines[-1].label) == (800, 2000, "Deleted since the baseline")


def test_a_rate_that_changes_bends_the_curve_on_its_date():
    project = site({"rates": [{"rate": 200, "window": ["2027-03-03", None]}]})
    flow = Spending(solved(project).best).flow
    assert flow.by_period(np.arange(1, 8)).tolist() == [100, 100, 200, 200, 200, 0]


@pytest.mark.parametrize("day", range(1, 14))
def test_progress_as_scheduled_moves_nothing_and_earns_its_planned_value(day):
    project = with_baseline(site())
    outcome = solved(project)
    project = with_outcome(project, outcome)
    found, costs = totals(done_as_scheduled(sheet_of(project), outcome.best, f"2027-03-{day:02}"))
    assert costs.checked.schedule.ends == outcome.best.schedule.ends
    assert found["Actual cost"] == found["Planned value"] == pytest.approx(found["Earned value"], abs=8)
