"""Each key for work, money, changeovers and sharing, where it cannot stand or does nothing."""

import pytest

from planner.model.errors import PlanError
from planner.model.expansion import expand
from tests.plans import crew, machine, plan

GROUPS = {"group_set": "Kinds", "group_definition": [["a", "'x'"], ["b", "'y'"]]}
MEETING = {"size": 1, "interrupts": True, "window": [1, 1]}
SPLIT = {"size": 2, "pieces": 2}
OPTION = {"b": {"optional": True}, "structures": [{"kind": "alternative", "parent": "a", "members": ["b"]}]}


def given(a=None, *resources, b=None, **keys):
    return {
        "sets": [{"name": "Kinds", "elements": ["x", "y"]}],
        "calendars": [{"name": "Days", "closed": [[3, 4]]}],
        "variables": [{"name": "v", "range": [1, 2]}],
        "activities": [{"name": "a"} | (a or {"size": 2}), {"name": "b"} | (b or {"size": 2})],
        "resources": list(resources),
    } | keys


def press(**keys):
    return machine("press", "ab", **keys)


def team(**keys):
    return crew("team", 2, {"a": 1, "b": 1}) | keys


def on(*resources, **keys):
    return given(None, *resources, **keys)


def rule(definition):
    return {"constraints": [{"definition": definition}]}


ERRORS = [
    (given({"work": 2, "size": 2}), "/activities/0/work", "cannot have a length or a size"),
    (given({"work": 2, "length": [1, 2]}), "/activities/0/work", "cannot have a length or a size"),
    (given({"work": -1}), "/activities/0/work", "but is -1"),
    (given({"work": "v"}), "/activities/0/work", "known before solving"),
    (given({"work": 2}, team(level_change=[["a", -1]])), "/activities/0/work", "never be done"),
    (given({"work": 10**6}, team(level_change=[["a", 0.000001]])), "/activities/0/work", "more than the limit"),
    (given({"size": [3, 1]}), "/activities/0/size", "below its least"),
    (given({"length": [-1, 1]}), "/activities/0/length", "negative"),
    (given({"size": [None, 1]}), "/activities/0/size", "[least, most]"),
    (given({"size": [1.5, 2]}), "/activities/0/size", "not a whole number"),
    (given({"size": 2, "pieces": 0}), "/activities/0/pieces", "at least 1"),
    (given({"size": 2, "pieces": 1.5}), "/activities/0/pieces", "whole number"),
    (given({"length": 2, "pieces": 2}), "/activities/0/pieces", "needs work, or a size"),
    (given({"size": [1, 3], "pieces": 2}), "/activities/0/pieces", "needs work, or a size"),
    (given({"size": "v", "pieces": 2}), "/activities/0/pieces", "needs work, or a size"),
    (given({"size": 5000, "pieces": 2000}), "/activities/0/pieces", "at most 1000"),
    (given(SPLIT | {"least_piece": 0}), "/activities/0/least_piece", "at least 1"),
    (given(SPLIT, press(precedes=[["b", "a"]])), "/resources/0/precedes/0", "may be split"),
    (given(SPLIT, press(), **rule("BeginOfNext(press, a) > 0")), "/constraints/0/definition", "may be split"),
    (given({"size": 1, "interrupts": True}), "/activities/0/interrupts", "could start at 0 or at 1"),
    (given({"interrupts": True}), "/activities/0/interrupts", "needs a duration"),
    (given(MEETING | {"size": [1, 2]}), "/activities/0/interrupts", "needs a duration"),
    (given(MEETING | {"optional": True}), "/activities/0/interrupts", "cannot be optional"),
    (given(MEETING | SPLIT), "/activities/0/pieces", "cannot be split"),
    (given(MEETING, press(first_activity="a")), "/resources/0/first_activity", "no place in an order"),
    (given(MEETING, press(), **rule("EndOfNext(press, a) > 0")), "/constraints/0/definition", "is an appointment"),
    (given({"size": 1, "cost": "cost"}), "/activities/0/cost", "known before solving"),
    (on(press(kind="robot")), "/resources/0/kind", "crew, machine, person, stock"),
    (on(press(kind="stock")), "/resources/0/kind", "must be parallel"),
    (on(press(limited=False), **rule("EndOfNext(press, a) > 0")), "/constraints/0/definition", "not limited"),
    (on(press(capacity_by_calendar=[["Days", 1]])), "/resources/0/capacity_by_calendar", "Only a parallel"),
    (on(team(capacity_by_calendar=[["Day", 1]])), "/resources/0/capacity_by_calendar/0", "no calendar 'Day'"),
    (on(press(rate="v")), "/resources/0/rate", "known before solving"),
    (on(press(rates=[{"calendar": "Days"}])), "/resources/0/rates/0", "'rate' is missing"),
    (on(press(rates=[{"rate": 1, "calendar": "Day"}])), "/resources/0/rates/0", "no calendar 'Day'"),
    (on(press(rates=[{"rate": 1, "window": [5, 2]}])), "/resources/0/rates/0", "before it starts"),
    (on(team(rate=1, level_change=[["a", "cost"]])), "/resources/0/level_change", "itself a part of"),
    (on(team(end_change=[["a", "peak(team)"]])), "/resources/0/end_change", "itself a part of"),
    (on(team(transition_calendar="Days")), "/resources/0/transition_calendar", "Only a sequential"),
    (on(press(transition_calendar="Day")), "/resources/0/transition_calendar", "no calendar 'Day'"),
    (on(team(transition_needs=[["team", 1]])), "/resources/0/transition_needs", "Only a sequential"),
    (on(press(transition_needs=[["press", 1]])), "/resources/0/transition_needs/0", "press is sequential"),
    (on(press(transition_needs=[["a", 1]])), "/resources/0/transition_needs/0", "A resource is needed"),
    (on(press(transition_needs=[["team", -1]]), team()), "/resources/0/transition_needs/0", "negative"),
    (on(press(group_transition_cost=[["'x'", "'y'", 1]])), "/resources/0/group_set", "missing"),
    (on(press(forbidden=[["'x'", "'y'"]])), "/resources/0/group_set", "missing"),
    (on(press(forbidden=[["'x'", "'z'"]], **GROUPS)), "/resources/0/forbidden/0", "not an element of Kinds"),
    (on(team(sharing="group", forbidden=[["'x'", "'y'"]], **GROUPS)), "/resources/0/forbidden", "Only a sequential"),
    (on(press(sharing="batch")), "/resources/0/sharing", "Only a parallel"),
    (on(team(sharing="all")), "/resources/0/sharing", "batch, group"),
    (on(crew("team", 2, {}, group_set="Kinds")), "/resources/0/group_set", "with 'sharing'"),
    (on(team(sharing="group", group_set="Kinds")), "/resources/0/group_definition", "'a' has no group"),
    (on(team(sharing="batch", transition=[["a", "b", 1]])), "/resources/0/transition", "Only a sequential"),
    (on(objectives=[{"minimize": "peak(a)"}]), "/objectives/0/minimize", "this is an activity. (column"),
]

SETTER = press(transition=[["a", "b", 1]], transition_needs=[["team", 3]])
WARNINGS = [
    (given(SPLIT | {"contiguous": True}), "/activities/0/pieces", "no gap"),
    (given(MEETING, press(), b=MEETING), "/activities/1/interrupts", "at once"),
    (given(MEETING, press(transition=[["b", "a", 1]])), "/resources/0/transition", "has no changeovers"),
    (given(MEETING, team(end_change=[["a", 1]])), "/resources/0/end_change", "changes no level"),
    (given({"work": 4}, crew("team", 2, {"b": 2}), **OPTION), "/activities/0/work", "do not share it"),
    (given({"work": 4}, machine("m", "b", calendar="Days"), **OPTION), "/activities/0/work", "Give the work"),
    (given(SPLIT, machine("m", "b"), **OPTION), "/activities/0/pieces", "Give the pieces"),
    (on(team(kind="stock", rate=2)), "/resources/0/rate", "never paid"),
    (on(SETTER, team()), "/resources/0/transition_needs/0", "never has more than 2"),
]


@pytest.mark.parametrize(("keys", "where", "cause"), ERRORS, ids=[f"{row[1]}: {row[2]}" for row in ERRORS])
def test_it_gets_one_error_with_its_place_and_cause(keys, where, cause):
    with pytest.raises(PlanError) as raised:
        expand(plan(**keys))
    (error,) = (each for each in raised.value.findings if each.severity == "error")
    assert error.where == where and cause in error.text


@pytest.mark.parametrize(("keys", "where", "cause"), WARNINGS, ids=[row[2] for row in WARNINGS])
def test_it_gets_one_warning(keys, where, cause):
    (warning,) = expand(plan(**keys)).warnings
    assert warning.where == where and cause in warning.text


@pytest.mark.parametrize(
    "keys",
    [
        on(SETTER, team(capacity_by_calendar=[["Days", 3]])),
        on(SETTER, team(limited=False)),
        on(team(rate=2, initial_level=1, begin_change=[["a", -1]])),
        on(press(), team(level_change=[["a", "peak(press)"], ["b", "cost"]])),
        given({"work": 4}, machine("m", "b"), **OPTION),
    ],
)
def test_what_is_near_to_those_but_sound_gets_none(keys):
    assert expand(plan(**keys)).warnings == ()
