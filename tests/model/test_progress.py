import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from planner.model.project import Progress
from tests.plans import crew, dated, example, link, machine, plan, solved, times

PAIR = [{"name": "a", "length": 4}, {"name": "b", "length": 4}]


def test_finished_work_stays_and_the_rest_moves_past_the_status_date():
    project = plan(
        activities=[*PAIR, {"name": "c", "length": 2}],
        status_date=9,
        progress=[{"activity": "a", "begin": 1, "end": 7}, {"activity": "b", "begin": 3, "percent": 25}],
    )
    assert times(solved(project).best) == {"a": (1, 7), "b": (3, 13), "c": (10, 12)}


@pytest.mark.parametrize(
    "keys",
    [
        {"links": [link("a", "b")]},
        {"links": [link("b", "a", "begin_at_begin")]},
        {"resources": [machine("m", "ab")]},
        {"resources": [machine("m", "ab", downtime=[[0, 5]], comes_before=[["b", "a"]])]},
        {"resources": [crew("c", 1, {"a": 1, "b": 1})]},
        {
            "resources": [
                {
                    "name": "s",
                    "usage": "parallel",
                    "activities": ["a"],
                    "level_range": [0, 9],
                    "begin_change": [["a", -3]],
                }
            ]
        },
        {"constraints": [{"definition": "a.End <= b.Begin"}]},
        {"activities": [PAIR[0] | {"window": [5, 20]}, PAIR[1] | {"window": [0, 3]}]},
        {"pins": [{"activity": "a", "begin": 8}]},
    ],
)
def test_an_actual_that_broke_a_rule_leaves_the_plan_feasible(keys):
    progress = [{"activity": "a", "begin": 0, "percent": 50}, {"activity": "b", "begin": 1, "percent": 50}]
    assert times(solved(plan(**{"activities": PAIR} | keys, status_date=2, progress=progress)).best) == {
        "a": (0, 5),
        "b": (1, 5),
    }


def test_work_on_a_closed_day_counts_and_its_summary_follows():
    project = dated(
        activities=[
            {"name": "all"},
            {"name": "a", "size": 2, "calendar": "Week"},
            {"name": "b", "size": 1, "calendar": "Week"},
        ],
        structures=[{"kind": "span", "parent": "all", "members": ["a", "b"]}],
        resources=[machine("m", "ab")],
        status_date="2027-03-08",
        progress=[{"activity": "a", "begin": "2027-03-06", "end": "2027-03-08"}],
    )
    assert times(solved(project).best) == {"all": (6, 10), "a": (6, 8), "b": (9, 10)}


def test_work_under_way_still_holds_its_resource():
    project = plan(
        activities=PAIR, resources=[machine("m", "ab")], status_date=1, progress=[{"activity": "a", "begin": 1}]
    )
    assert times(solved(project).best) == {"a": (1, 5), "b": (5, 9)}


def test_a_deadline_that_has_passed_is_lifted_with_a_warning():
    outcome = solved(plan(activities=[PAIR[0] | {"window": [0, 5]}], status_date=9))
    assert times(outcome.best) == {"a": (10, 14)}
    assert [warning.where for warning in outcome.warnings] == ["/activities/0/window"]


@settings(max_examples=15)
@given(st.randoms(use_true_random=True))
def test_the_house_has_a_schedule_whatever_has_happened(random):
    house = example("house")
    rows = []
    for activity in random.sample([each for each in house.activities if each.size is not None], 8):
        begin = random.randint(1, 30)
        done = (
            {"end": begin + random.randint(0, 9)} if random.random() < 0.5 else {"percent": random.choice([0, 30, 90])}
        )
        rows.append(Progress(activity.name, begin, **done))
    found = times(solved(replace(house, status_date=40, progress=tuple(rows), objectives=())).best)
    assert all(found[row.activity][0] == row.begin for row in rows)
    waiting = {each.name for each in house.activities if each.size is not None} - {row.activity for row in rows}
    assert all(found[name][0] > 40 for name in waiting)


def test_work_that_should_have_been_in_step_but_was_not_is_no_clash():
    project = plan(
        activities=[{"name": "lift"}, {"name": "crane", "length": 2}, {"name": "rigger", "length": 2}],
        structures=[{"kind": "synchronize", "parent": "lift", "members": ["crane", "rigger"]}],
        progress=[{"activity": "crane", "begin": 0, "end": 2}, {"activity": "rigger", "begin": 1, "end": 4}],
        status_date=5,
    )
    assert times(solved(project).best) == {"lift": (0, 2), "crane": (0, 2), "rigger": (1, 4)}
