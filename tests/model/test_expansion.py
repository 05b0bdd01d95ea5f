import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.formats.project_file import read_project
from planner.model.errors import PlanError
from planner.model.expansion import expand
from tests.plans import conformance_cases, crew, link, machine, plan

JOBS = [{"name": "Jobs", "indices": ["j", "k"], "elements": ["a", "b", "c"]}]


def places(**keys):
    with pytest.raises(PlanError) as raised:
        expand(plan(**keys))
    return {finding.where: finding.text for finding in raised.value.findings}


def test_every_problem_is_reported_at_once():
    found = places(
        calendars=[{"name": "A", "base": "A"}],
        parameters=[{"name": "loop", "definition": "loop + 1"}],
        activities=[
            {"name": "cut", "length": -1, "calendar": "Nights"},
            {"name": "CUT"},
            {"name": "two words"},
            {"name": "b", "length": "loop"},
        ],
        resources=[{"name": "r", "usage": "parallel", "transition": [["cut", "b", 1]]}],
        links=[link("cut", "nothing", delay=0.5)],
        objectives=[{}],
    )
    assert set(found) == {
        "/calendars/0/base",
        "/parameters/0/definition",
        "/activities/0/length",
        "/activities/0/calendar",
        "/activities/1/name",
        "/activities/2/name",
        "/resources/0/level_range",
        "/resources/0/transition",
        "/links/0/to",
        "/links/0/delay",
        "/objectives/0",
    }


def test_a_mistake_in_a_family_is_reported_once_with_its_member():
    found = places(sets=JOBS, activities=[{"name": "job", "for": "j", "length": "1 - ord(j)"}])
    assert list(found) == ["/activities/0/length"]
    assert "where j = b" in found["/activities/0/length"]


def test_every_activity_needs_a_group():
    resource = machine("m", ["job(j)"], group_set="Jobs", group_definition=[["job(j) : j <> 'b'", "j"]])
    found = places(sets=JOBS, activities=[{"name": "job", "for": "j"}], resources=[resource])
    assert "'job (b)' has no group" in found["/resources/0/group_definition"]


def test_only_a_row_that_names_an_unlisted_activity_outright_gets_a_warning():
    resource = crew("r", 1, {"job('a')": 1}) | {"level_change": [["job(j)", 1], ["job('b')", 1]]}
    problem = expand(plan(sets=JOBS, activities=[{"name": "job", "for": "j"}], resources=[resource]))
    assert [warning.where for warning in problem.warnings] == ["/resources/0/level_change/1"]
    assert [each.activity for each in problem.resources[0].assignments if each.units] == [0]


@pytest.mark.parametrize(
    "keys",
    [
        {"activities": [{"name": "a", "for": "(n, m)"}]},
        {"activities": [{"name": "a", "for": "(n, m) | n = m"}]},
        {"objectives": [{"minimize": "sum((n, m), 1)"}]},
        {"activities": [{"name": "a"}], "resources": [machine("r", "a", transition=[["a", "a", "n + m"]])]},
    ],
)
def test_a_plan_past_the_limits_is_refused_before_it_is_expanded(keys):
    (text,) = places(
        sets=[{"name": "Numbers", "indices": ["n", "m"], "definition": "{1 .. 900000000}"}], **keys
    ).values()
    assert "more than the limit" in text


def test_a_family_over_sparse_data_does_not_try_every_combination():
    project = plan(
        sets=[{"name": "Numbers", "indices": ["n", "m"], "definition": "{1 .. 900000000}"}],
        parameters=[{"name": "pair", "for": "(n, m)", "data": [[7, 9, 1], [3, 4, 2], [5, 5, 0]]}],
        activities=[{"name": "a", "for": "(m, n) | pair(n, m)"}],
    )
    assert [activity.name for activity in expand(project).activities] == ["a(4,3)", "a(9,7)"]


ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1.5,
    10**30,
    "",
    "x y",
    "(",
    "'q'",
    "j",
    "Timeline",
    "2024-13-01",
    "makespan",
    [],
    {},
    [[]],
    ["a", 1],
]
SOUND = [case["project"] for case in conformance_cases()[:60] if case["expect"]["status"] != "error"]


def damaged(tree, random):
    """With one value somewhere replaced by an odd one, by another of the file's, or left out."""
    tree = json.loads(json.dumps(tree))
    spots, waiting = [], [tree]
    while waiting:
        holder = waiting.pop()
        for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
            spots.append((holder, key))
            waiting += [holder[key]] if isinstance(holder[key], dict | list) else []
    holder, key = random.choice(spots)
    other, other_key = random.choice(spots)
    holder[key] = json.loads(json.dumps(random.choice([random.choice(ODD_VALUES), other[other_key]])))
    if random.random() < 0.15:
        del holder[key]
    return tree


@settings(max_examples=600)
@given(st.randoms(use_true_random=True))
def test_a_damaged_plan_expands_or_gets_findings_and_never_a_traceback(random):
    try:
        assert expand(read_project(json.dumps(damaged(random.choice(SOUND), random)).encode())).timeline
    except PlanError as error:
        assert error.findings and all(finding.text for finding in error.findings)
