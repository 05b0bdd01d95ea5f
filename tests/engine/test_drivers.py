import random

import pytest

from planner.engine.earlier import can_be_earlier
from planner.engine.explain.drivers import Drivers
from planner.engine.repair import first_look
from planner.model.control import Control
from planner.model.expansion import expand
from tests.plans import crew, dated, example, link, machine, plan, solved, total_floats
from tests.random_plans import plant

PAIR = [{"name": "a", "length": 3}, {"name": "b", "length": 2}]
A_FIRST = {"activities": PAIR, "objectives": [{"minimize": "a.End"}]}
STOCK = {
    "name": "steel",
    "usage": "parallel",
    "activities": ["a", "b"],
    "level_range": [0, 9],
    "end_change": [["a", 2]],
    "begin_change": [["b", -2]],
}


@pytest.mark.parametrize(
    ("project", "expected"),
    [
        (plan(activities=PAIR), ["It starts as soon as the plan does, at 0."]),
        (plan(activities=PAIR, links=[link("a", "b", delay=2)]), ["b cannot start until 2 slots after a finishes."]),
        (
            plan(**A_FIRST, resources=[machine("Saw", "ab", transition=[["a", "b", 4]])]),
            ["Saw does a until 2, and then needs a changeover of 4 slots."],
        ),
        (
            plan(**A_FIRST, resources=[crew("Crew", 3, {"a": 2, "b": 2})]),
            ["Crew has too little free at 2, until a finishes."],
        ),
        (plan(activities=PAIR, resources=[STOCK]), ["steel has too little left at 2, until a finishes."]),
        (plan(activities=[PAIR[0], PAIR[1] | {"window": [6, None]}]), ["It cannot start before 6."]),
        (plan(activities=PAIR, pins=[{"activity": "b", "begin": 7}]), ["It is pinned to start at 7."]),
        (plan(activities=PAIR, resources=[machine("Saw", "b", downtime=[[0, 3]])]), ["Saw is down until 4."]),
        (
            plan(activities=PAIR, constraints=[{"text": "Wait", "definition": "b.Begin >= 4"}]),
            ["The rule “Wait” does not hold."],
        ),
        (
            plan(activities=PAIR, objectives=[{"maximize": "b.Begin"}]),
            ["would get worse, from 28 to 27."],
        ),
        (
            dated(activities=[{"name": name, "size": 5, "calendar": "Week"} for name in "ab"], links=[link("a", "b")]),
            ["b cannot start until a finishes.", "The calendar Week is closed until 8 Mar 2027."],
        ),
    ],
)
def test_what_holds_a_start(project, expected):
    texts = [driver.text for driver in Drivers(solved(project).best).of(1)]
    assert [text[-len(ending) :] for text, ending in zip(texts[-len(expected) :], expected, strict=True)] == expected


def test_the_chain_runs_through_resources_and_the_rest_has_float():
    project = plan(
        activities=[{"name": name, "length": length} for name, length in zip("abcde", (3, 2, 4, 1, 2), strict=True)],
        links=[link("b", "c"), link("d", "c")],
        resources=[machine("m", "ab", comes_before=[["a", "b"]]), crew("Crew", 2, {"c": 2, "e": 1})],
    )
    best = solved(project).best
    assert Drivers(best).chain() == [0, 1, 2]
    assert total_floats(best) == [0, 0, 0, 4, 3]


@pytest.mark.parametrize(
    "project",
    [example("house"), example("cash-flow"), plant(random.Random(1), 12)],
    ids=["house", "cash flow", "plant"],
)
def test_in_a_solved_plan_every_start_has_a_named_cause(project):
    drivers = Drivers(first_look(project, expand(project), Control(60)).best)
    kinds = {driver.kind for bar, _ in drivers.outline.rows for driver in drivers.of(bar)}
    assert kinds and not kinds & {"kept", "rule", "objective"}


def test_can_it_be_earlier_gives_the_start_and_its_cost():
    work = [PAIR[0] | {"due": 2}, PAIR[1]]
    project = plan(
        activities=work, resources=[machine("m", "ab")], objectives=[{"minimize": "tardiness", "text": "Lateness"}]
    )
    best = solved(project).best
    answer = can_be_earlier(project, best, 1, Control(60))
    assert answer.text == (
        "Yes: at the earliest 0, 3 slots sooner. 2 activities moved, finish unchanged, 1 more late. "
        "Lateness goes from 0 to 2."
    )
    assert [(pin.activity, pin.begin) for pin in answer.plan.pins] == [("b", 0)]
    assert can_be_earlier(project, best, 0, Control(60)).text.startswith("No.")


@pytest.mark.parametrize("order", [1, -1])
def test_the_chain_does_not_stop_at_work_that_is_as_late_as_possible(order):
    work = [{"name": name, "length": 3} for name in "abcd"]
    work += [
        {"name": "delivery", "length": 1, "window": [5, None]},
        {"name": "party", "length": 1, "window": [11, None]},
    ]
    links = [link("delivery", "c"), link("a", "b"), link("b", "c"), link("c", "d")][::order]
    assert Drivers(solved(plan(activities=work, links=links)).best).chain() == [0, 1, 2, 3]


def test_a_chain_may_start_at_a_date():
    project = plan(activities=[PAIR[0] | {"window": [4, None]}, PAIR[1]], links=[link("a", "b")])
    assert Drivers(solved(project).best).chain() == [0, 1]


@pytest.mark.parametrize(("due", "expected"), [(None, [15, 15, 15]), (8, [4, 4, 4]), (1, [-3, -3, -3])])
def test_float_ends_at_a_due_date_and_that_of_late_work_is_negative(due, expected):
    project = plan(
        activities=[*PAIR, {"name": "phase", "due": due}, {"name": "long", "length": 20}],
        links=[link("a", "b")],
        structures=[{"kind": "span", "parent": "phase", "members": ["a", "b"]}],
    )
    assert total_floats(solved(project).best)[:3] == expected


def test_a_summary_has_the_least_float_of_its_members():
    project = plan(
        activities=[{"name": "all"}, {"name": "phase"}, PAIR[0], {"name": "last", "length": 1, "window": [9, None]}],
        structures=[
            {"kind": "span", "parent": "all", "members": ["phase"]},
            {"kind": "span", "parent": "phase", "members": ["a", "last"]},
        ],
    )
    assert total_floats(solved(project).best) == [0, 0, 7, 0]
