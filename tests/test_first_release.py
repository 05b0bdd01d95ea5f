"""Programs and files of the first release work unchanged."""

import json

import pytest

import planner
from planner import (
    Activity,
    Calendar,
    Constraint,
    Link,
    Objective,
    Parameter,
    Project,
    Resource,
    Set,
    Structure,
    Timeline,
    Variable,
)
from planner.formats.project_file import read_project
from planner.formats.result_json import result_json
from tests.plans import ROOT, plan
from tests.work.sample import saved

POSITIONAL = {
    Activity: "name length size optional contiguous priority due weight",
    Calendar: "name base week holidays closed open",
    Constraint: "definition name",
    Link: "kind from_ to delay calendar name",
    Objective: "minimize maximize name",
    Parameter: "name range default data definition",
    Project: "name timeline settings calendars sets parameters variables activities resources links structures "
    "constraints objectives pins status_date progress schedule baseline cases view",
    Resource: "name usage activities unit downtime transition group_set group_definition group_transition "
    "transition_only_next first_activity last_activity comes_before precedes level_range capacity initial_level "
    "level_change begin_change end_change",
    Set: "name indices subset_of elements definition",
    Structure: "kind parent members count name",
    Timeline: "kind unit step first last zone label_format labels indices",
    Variable: "name range definition",
    planner.Finding: "where text severity",
}
SOLVED = [json.loads(line) for line in (ROOT / "tests/formats/samples/first-release.jsonl").read_bytes().splitlines()]
"""Plans with progress as that release saved them, each with the result that it printed. Never change them."""


@pytest.mark.parametrize("kind", POSITIONAL, ids=lambda kind: kind.__name__)
def test_positional_arguments_keep_their_places(kind):
    names = POSITIONAL[kind].split()
    record = kind(*names)
    assert [getattr(record, name) for name in names] == names


def test_a_program_that_gives_every_argument_by_position():
    nothing = (), None, (), (), False, None, None, (), ()
    project = Project(
        "Shed",
        Timeline("integers", None, 1, 0, 30, None, None, (), ("t",)),
        Project().settings,
        [Calendar("Site", None, None, (), [(2, 3)], [(3, 3)])],
        [Set("Jobs", ["j"], None, ["door"], None)],
        [Parameter("hours", None, 0, (), 3)],
        [Variable("gap", (1, 4), None)],
        [
            Activity("all", None, None, False, False, 0, None, 1),
            Activity("cut", None, "hours", False, False, 1, 2, 5, calendar="Site"),
            Activity("weld", 2, None, False, True, 0, None, 1),
        ],
        [
            Resource("saw", "sequential", ["cut"], "", (), *nothing, None, (), 0, (), (), ()),
            Resource("gas", "parallel", ["weld"], "l", (), *nothing, (0, 9), (), 5, (), [("weld", -2)], ()),
        ],
        [Link("end_before_begin", "cut", "weld", "gap", None, "then")],
        [Structure("span", "all", ["cut", "weld"], 1, "both")],
        [Constraint("gap >= 2", "wait")],
        [Objective("makespan", None, "finish")],
        (),
        None,
        (),
        None,
        None,
        (),
        {},
    )
    result = planner.solve(project, time_limit=30, workers=1, seed=0)
    assert (result.status, result.objectives, result.bounds, result.variables) == ("optimal", [8], [8], {"gap": 2})
    assert result.activities.iloc[:, :8].loc["cut"].to_dict() == {
        "text": "cut",
        "present": True,
        "begin": 0,
        "end": 4,
        "length": 4,
        "size": 3,
        "lateness": 1,
        "resources": ("saw",),
    }
    assert " ".join(result.activities.columns[:8]) == "text present begin end length size lateness resources"
    assert list(result.levels.columns[:3]) == ["resource", "time", "level"]
    assert list(result.sequences.columns[:3]) == ["resource", "position", "activity"]
    keys = "status objectives bounds history activities sequences levels variables conflict warnings"
    assert " ".join(list(result.to_json())[:10]) == keys


def as_far_as(result, old):
    """The result without the keys that the old one lacks."""
    activities = {
        name: {key: result["activities"][name].get(key) for key in old["activities"][name]}
        for name in old["activities"]
    }
    return {key: result[key] for key in old} | {"activities": activities}


@pytest.mark.parametrize("case", SOLVED, ids=lambda case: case["name"])
def test_a_saved_plan_keeps_its_dates_and_its_proof(case):
    project, old = read_project(json.dumps(case["project"]).encode()), case["result"]
    assert as_far_as(result_json(saved(project)), old) == old
    assert as_far_as(planner.solve(planner.replace(project, schedule=None), workers=1).to_json(), old) == old


JOBS = {"name": "Jobs", "indices": ["j"], "elements": ["x", "y"]}
OWN = {
    "parameter": ({"parameters": [{"name": "@", "definition": 7}]}, "@"),
    "indexed parameter": ({"parameters": [{"name": "@", "for": "j", "data": [["x", 7]]}]}, "sum(j, @(j))"),
    "variable": ({"variables": [{"name": "@", "range": [7, 9]}]}, "@"),
    "defined variable": ({"variables": [{"name": "@", "definition": "a.End + 5"}]}, "@"),
    "indexed variable": ({"variables": [{"name": "@", "for": "j", "range": [7, 9]}]}, "@('y')"),
    "set": ({"sets": [{"name": "@", "elements": list(range(7))}]}, "card(@)"),
    "indexed set": ({"sets": [JOBS, {"name": "@", "for": "j", "definition": "{1 .. 7}"}]}, "card(@('x'))"),
    "index": ({"sets": [{"name": "S", "indices": ["@"], "elements": [3, 4]}]}, "sum(@, @)"),
    "activity": ({"activities": [{"name": "@", "length": 7}]}, "@.End"),
    "indexed activity": ({"activities": [{"name": "@", "for": "j", "length": 7}]}, "@('x').End"),
    "calendar": ({"calendars": [{"name": "@", "closed": [[7, 30]]}]}, "card(@)"),
}


@pytest.mark.parametrize("name", ["cost", "earliness", "Peak"])
@pytest.mark.parametrize("declared", OWN)
def test_a_name_of_the_plans_own_wins(name, declared):
    keys, formula = json.loads(json.dumps(OWN[declared]).replace("@", name))
    usual = {"sets": [JOBS], "activities": [{"name": "a", "length": 2, "due": 20}]}
    result = planner.solve(plan(**usual | keys, objectives=[{"minimize": formula}]), workers=1)
    assert (result.status, result.objectives) == ("optimal", [7])
