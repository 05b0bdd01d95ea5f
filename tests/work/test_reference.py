"""The reference is right on the conformance cases, its pruning loses nothing, and its plans are worth testing with."""

import json
from fractions import Fraction
from random import Random

import pytest

from tests.test_conformance import assert_has
from tests.work.cases import work_cases
from tests.work.exhaustive import candidates, count_candidates, solve
from tests.work.judging import judge
from tests.work.random_plans import small_plan, tiny_plan
from tests.work.reading import OutOfReachError, Plan, free_variables

CASES = {case["project"]["name"]: case for case in work_cases()}
DATED = "weekly-meeting"


def project_of(name):
    return json.loads(json.dumps(CASES[name]["project"]))


def schedule(sequences=(), **pieces):
    activities = {a: {"present": True, "begin": p[0][0], "end": p[-1][1], "pieces": p} for a, p in pieces.items()}
    return {"activities": activities, "sequences": dict(sequences)}


def test_all_cases_are_here():
    assert len(CASES) == 169


@pytest.mark.parametrize("name", [name for name in CASES if name != DATED])
def test_search_gives_the_expected_result(name):
    result = solve(CASES[name]["project"])
    assert_has(CASES[name]["expect"], result)
    if result["status"] == "optimal":
        verdict = judge(CASES[name]["project"], result)
        assert (verdict.violations, verdict.objectives) == ([], result["objectives"])


def test_dated_case_is_out_of_reach_until_its_hours_are_numbered():
    project = project_of(DATED)
    with pytest.raises(OutOfReachError):
        solve(project)
    hours = [24 * day + hour for day in (0, 1, 2, 3, 4, 7) for hour in (8, 9, 10, 11, 13, 14, 15, 16)]
    project["timeline"] = {"kind": "integers", "first": 0, "last": 180}
    project["calendars"] = [{"name": "Office", "closed": [[0, 180]], "open": [[hour, hour] for hour in hours]}]
    for meeting, hour in zip(project["activities"][1:], (10, 7 * 24 + 10), strict=True):
        meeting["window"] = [hour, hour]
    assert_has({"cost": 2100, "activities": {"report": {"begin": 8, "end": 7 * 24 + 9}}}, solve(project))


@pytest.mark.parametrize(
    ("pieces", "sequence", "violation"),
    [
        ([[0, 2], [5, 8]], ["long", "rush", "long"], "long has the wrong size"),
        ([[0, 4], [5, 7]], ["long", "rush", "long"], "rush is too soon after long on saw"),
        ([[0, 3], [5, 8]], ["long", "long", "rush"], "rush is too soon after long on saw"),
        ([[0, 3], [5, 8]], ["long", "rush"], "the sequence of saw does not name each piece once"),
        ([[0, 3], [5, 6], [7, 9]], ["long", "rush", "long", "long"], "long has too many pieces"),
        ([[0, 3], [12, 15]], ["long", "rush", "long"], "long is outside the timeline"),
    ],
)
def test_judge_names_what_is_broken(pieces, sequence, violation):
    verdict = judge(project_of("pieces"), schedule({"saw": sequence}, long=pieces, rush=[[3, 5]]))
    assert violation in verdict.violations


def test_setter_is_held_through_a_pause_and_paid_for_the_slots_worked():
    project = project_of("changeover-needs-a-setter")
    project["calendars"] = [{"name": "Day", "closed": [[2, 2]]}]
    project["resources"][0]["transition_calendar"] = "Day"
    project["resources"][2]["rate"] = 0.1
    orders = {"m1": ["a", "b"], "m2": ["c", "d"]}
    verdict = judge(project, schedule(orders, a=[[0, 1]], b=[[5, 6]], c=[[0, 1]], d=[[9, 10]]))
    assert verdict.valid
    assert verdict.levels["setter"] == [[0, 0], [1, 1], [5, 0], [6, 1], [9, 0]]
    assert (verdict.totals["cost"], verdict.totals["transition_time"]) == (Fraction(6, 10), 6)
    clash = schedule(orders, a=[[0, 1]], b=[[5, 6]], c=[[0, 1]], d=[[5, 6]])
    assert judge(project, clash).violations == ["setter is outside its range"]


def test_without_levelling_overloads_are_reported_and_closed_slots_part_them():
    project = project_of("not-limited")
    project["resources"][0] |= {"limited": True, "downtime": [[1, 1]]}
    together = schedule({"saw": ["a", "b"]}, a=[[0, 4]], b=[[0, 4]])
    assert not judge(project, together).valid
    verdict = judge(project, together, levelling=False)
    assert (verdict.valid, verdict.overloads, verdict.peaks) == (True, {"saw": [[0, 0], [2, 3]]}, {"saw": 2})


@pytest.fixture(scope="module")
def tiny_plans():
    return [tiny_plan(Random(seed)) for seed in range(70)]


def test_pruning_loses_no_better_schedule(tiny_plans):
    plans = [project for project in tiny_plans if count_candidates(project) <= 300]
    assert len(plans) >= 10
    for project in plans:
        signs = [1 if "minimize" in objective else -1 for objective in project["objectives"]]
        verdicts = (judge(project, each) for each in candidates(project))
        best = min(
            (verdict.objectives for verdict in verdicts if verdict.valid),
            key=lambda values, signs=signs: [sign * value for sign, value in zip(signs, values, strict=True)],
            default=None,
        )
        assert solve(project).get("objectives") == best, project


def test_most_tiny_plans_are_feasible_and_some_are_not(tiny_plans):
    statuses = [solve(project)["status"] for project in tiny_plans[:40]]
    assert 24 <= statuses.count("optimal") <= 36


def test_small_plans_are_seeded_plain_json_within_the_reach_of_the_judge():
    for seed in range(30):
        project = small_plan(Random(seed))
        assert json.loads(json.dumps(project)) == small_plan(Random(seed))
        plan = Plan(project, {name: values[0] for name, values in free_variables(project).items()})
        assert 6 <= len(plan.activities) <= 10
        assert 40 <= plan.last - plan.first <= 60
