from dataclasses import replace

import pytest

from planner.model.expansion import expand
from planner.model.schedules.checker import BrokenSchedule, Checked, check
from planner.model.schedules.schedule import in_time_order
from tests.plans import crew, link, machine, plan

PAIR = [{"name": "a", "length": 2}, {"name": "b", "length": 2}]
TRIO = [*PAIR, {"name": "c", "length": 2}]
FAMILY = [{"name": "p", "optional": True}, {"name": "a", "optional": True}, {"name": "b", "optional": True}]
GAP = [{"name": "Gap", "closed": [[3, 4]]}]
K = {
    "sets": [{"name": "Two", "indices": ["k"], "elements": [1, 2]}],
    "variables": [{"name": "x", "for": "k", "range": [0, 9]}],
}


def one(**keys):
    return {"calendars": GAP, "activities": [{"name": "a"} | keys]}


def tied(kind):
    return {"activities": FAMILY, "structures": [{"kind": kind, "parent": "p", "members": ["a", "b"]}]}


def on_machine(**keys):
    return {"activities": TRIO, "resources": [machine("m", "abc", **keys)]}


def stock(**keys):
    return {
        "activities": PAIR,
        "resources": [{"name": "s", "usage": "parallel", "activities": ["a", "b"], "level_range": [0, 5]} | keys],
    }


def rule(definition):
    return K | {"constraints": [{"definition": definition}]}


IN_TURN, B_FIRST, B_LAST = [(0, 2), (2, 4), (4, 6)], [(2, 4), (0, 2), (4, 6)], [(0, 2), (4, 6), (2, 4)]

# The plan, a valid schedule, a broken one, and where the broken rule is. Bare numbers are values of variables.
FAULTS = {
    "absent": (one(), [(0, 1)], [None], "/activities/0"),
    "backwards": (one(), [(2, 2)], [(2, 1)], "/activities/0"),
    "past the timeline": (one(), [(29, 30)], [(30, 31)], "/activities/0"),
    "before its window": (one(window=[2, 5]), [(2, 6)], [(1, 6)], "/activities/0"),
    "after its window": (one(window=[2, 5]), [(2, 6)], [(2, 7)], "/activities/0"),
    "begins when closed": (one(calendar="Gap"), [(2, 6)], [(4, 6)], "/activities/0"),
    "ends when closed": (one(calendar="Gap"), [(2, 3)], [(2, 4)], "/activities/0"),
    "length": (one(length=2), [(0, 2)], [(0, 3)], "/activities/0/length"),
    "size": (one(size=2, calendar="Gap"), [(2, 6)], [(1, 6)], "/activities/0/size"),
    "contiguous": (one(contiguous=True, calendar="Gap"), [(1, 3)], [(2, 6)], "/activities/0/contiguous"),
    "resource's calendar": (
        one() | {"resources": [machine("m", "a", calendar="Gap")]},
        [(2, 3)],
        [(3, 6)],
        "/activities/0",
    ),
    "downtime": (one() | {"resources": [machine("m", "a", downtime=[[0, 1]])]}, [(2, 3)], [(1, 3)], "/activities/0"),
    "pin": (one() | {"pins": [{"activity": "a", "begin": 2}]}, [(2, 3)], [(1, 3)], "/pins/0"),
    "link": ({"activities": PAIR, "links": [link("a", "b", delay=1)]}, [(0, 2), (3, 5)], [(0, 2), (2, 4)], "/links/0"),
    "exact link": (
        {"activities": PAIR, "links": [link("a", "b", "begin_at_end", delay=3)]},
        [(0, 2), (1, 3)],
        [(0, 2), (2, 4)],
        "/links/0",
    ),
    "working delay": (
        {"activities": PAIR, "calendars": GAP, "links": [link("a", "b", delay=2, calendar="Gap")]},
        [(0, 2), (6, 8)],
        [(0, 2), (5, 7)],
        "/links/0",
    ),
    "order in closed time": (
        {"activities": PAIR, "calendars": GAP, "links": [link("a", "b", calendar="Gap")]},
        [(2, 4), (4, 6)],
        [(2, 4), (3, 5)],
        "/links/0",
    ),
    "span too wide": (tied("span"), [(1, 5), (1, 2), (3, 5)], [(0, 5), (1, 2), (3, 5)], "/structures/0"),
    "span of nothing": (tied("span"), [None, None, None], [(0, 0), None, None], "/structures/0"),
    "member without parent": (tied("span"), [(1, 2), (1, 2), None], [None, (1, 2), None], "/structures/0"),
    "two options": (tied("alternative"), [(1, 2), (1, 2), None], [(1, 2), (1, 2), (1, 2)], "/structures/0"),
    "option elsewhere": (tied("alternative"), [(1, 2), None, (1, 2)], [(1, 2), None, (1, 3)], "/structures/0"),
    "out of step": (tied("synchronize"), [None, (1, 2), (3, 4)], [(1, 2), (1, 2), (3, 4)], "/structures/0"),
    "overlap": (on_machine(), IN_TURN, [(0, 2), (1, 3), (4, 6)], "/resources/0"),
    "event inside": (
        {"activities": [PAIR[0], {"name": "b"}], "resources": [machine("m", "ab")]},
        [(0, 2), (2, 2)],
        [(0, 2), (1, 1)],
        "/resources/0",
    ),
    "transition to a later one": (
        on_machine(transition=[["a", "c", 3]]),
        [(0, 2), (2, 4), (5, 7)],
        IN_TURN,
        "/resources/0/transition",
    ),
    "transition to the next": (
        on_machine(transition=[["a", "c", 3]], transition_only_next=True),
        IN_TURN,
        B_LAST,
        "/resources/0/transition",
    ),
    "first": (on_machine(first_activity="a"), IN_TURN, B_FIRST, "/resources/0/first_activity"),
    "last": (on_machine(last_activity="c"), IN_TURN, B_LAST, "/resources/0/last_activity"),
    "comes before": (on_machine(comes_before=[["a", "b"]]), B_LAST, B_FIRST, "/resources/0/comes_before/0"),
    "precedes": (on_machine(precedes=[["a", "b"]]), IN_TURN, B_LAST, "/resources/0/precedes/0"),
    "overload": (
        {"activities": PAIR, "resources": [crew("c", 0.3, {"a": 0.1, "b": 0.21})]},
        IN_TURN[:2],
        [(0, 2), (1, 3)],
        "/resources/0/level_range",
    ),
    "capacity by date": (
        {"activities": PAIR, "resources": [crew("c", 2, {"a": 1, "b": 1}, capacity=[[5, 6, 1]])]},
        [(3, 5), (3, 5)],
        [(4, 6), (4, 6)],
        "/resources/0/level_range",
    ),
    "shortage": (
        stock(end_change=[["a", 3]], begin_change=[["b", -3]]),
        IN_TURN[:2],
        [(0, 2), (1, 3)],
        "/resources/0/level_range",
    ),
    "level at the last slot": (
        stock(end_change=[["a", 3], ["b", "3 $ (b.End = 30)"]]),
        [(0, 2), (27, 29)],
        [(0, 2), (28, 30)],
        "/resources/0/level_range",
    ),
    "idle below the minimum": (
        stock(level_range=[1, 5], window=[0, 3], level_change=[["a", 1], ["b", 1]]),
        IN_TURN[:2],
        [(0, 2), (1, 3)],
        "/resources/0/level_range",
    ),
    "variable's range": (K, [9, 0], [10, 0], "/variables/0/range"),
    "definition": (
        {"variables": [{"name": "x", "range": [0, 9]}, {"name": "y", "definition": "x + 1"}]},
        [1, 2],
        [1, 3],
        "/variables/1/definition",
    ),
    "formula": (rule("x(1) * x(2) >= 6"), [2, 3], [2, 2], "/constraints/0"),
    "all different": (rule("AllDifferent(k, x(k))"), [1, 2], [2, 2], "/constraints/0"),
    "sequential schedule": (rule("SequentialSchedule(k, x(k), 2, x(k) + 2)"), [0, 2], [0, 1], "/constraints/0"),
    "parallel schedule": (rule("ParallelSchedule(2, k, x(k), 2, x(k) + 2, k)"), [0, 2], [0, 1], "/constraints/0"),
    "its lower bound": (rule("ParallelSchedule(1, 3, k, x(k), 2, x(k) + 2, k)"), [0, 2], [0, 3], "/constraints/0"),
}


def schedule_of(problem, given):
    spans = [each for each in given if not isinstance(each, int)]
    begins, ends = ([span[side] if span else 0 for span in spans] for side in (0, 1))
    return in_time_order(problem, [span is not None for span in spans], begins, ends, tuple(given[len(spans) :]))


@pytest.mark.parametrize("name", FAULTS)
def test_each_kind_of_broken_schedule_is_rejected(name):
    keys, valid, broken, where = FAULTS[name]
    problem = expand(plan(**keys))
    assert check(problem, schedule_of(problem, valid)) == []
    assert [violation.where for violation in check(problem, schedule_of(problem, broken))] == [where]
    with pytest.raises(BrokenSchedule):
        Checked(problem, schedule_of(problem, broken))


@pytest.mark.parametrize("order", [(0, 1), (0, 1, 1, 2), (1, 0, 2)])
def test_a_sequence_must_match_the_times(order):
    problem = expand(plan(**on_machine()))
    assert check(problem, replace(schedule_of(problem, IN_TURN), sequences={0: order}))[0].where == "/resources/0"
