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


def grouped(resource, **keys):
    """a and b are light, and c is dark."""
    groups = {"group_set": "Shades", "group_definition": [["a", "'light'"], ["b", "'light'"], ["c", "'dark'"]]}
    sets = [{"name": "Shades", "elements": ["light", "dark"]}]
    return {"sets": sets, "calendars": GAP, "activities": TRIO, "resources": [resource | groups | keys]}


def room(sharing, **keys):
    return grouped(crew("r", 3, dict.fromkeys("abc", 1)), sharing=sharing, **keys)


def with_setter(setter):
    press = machine("m", "ab", transition=[["a", "b", 2]], transition_needs=[["s", 1]])
    return {"calendars": GAP, "activities": TRIO, "resources": [press, setter]}


def at_work(units, **keys):
    return one(work=4) | {"resources": [crew("c", 2, {"a": units}, **keys)]}


def within(definition, *resources, **keys):
    return one(size=2, **keys) | {"resources": list(resources), "constraints": [{"definition": definition}]}


SPLIT = {"activities": [{"name": "a", "size": 2, "pieces": 2}, PAIR[1]]}
MEETING = {"activities": [{"name": "a", "size": 2}, {"name": "b", "size": 1, "interrupts": True, "window": [1, 1]}]}
HALF_DONE = one(size=4) | {
    "split_progress": True,
    "status_date": 4,
    "progress": [{"activity": "a", "begin": 0, "percent": 50}],
}
TO_DARK = [["'light'", "'dark'", 2]]

# The same for work, money, changeovers and sharing. A list gives an activity's pieces.
WORK_FAULTS = {
    "work of one": (one(work=4), [(0, 4)], [(0, 3)], "/activities/0/work"),
    "shared work": (at_work(1.5), [(0, 3)], [(0, 2)], "/activities/0/work"),
    "a machine shares no work": (at_work(2, kind="machine"), [(0, 4)], [(0, 2)], "/activities/0/work"),
    "decided units": (K | at_work("x(1)"), [(0, 2), 2, 0], [(0, 2), 1, 0], "/activities/0/work"),
    "least size": (one(size=[2, None], calendar="Gap"), [(2, 9)], [(2, 3)], "/activities/0/size"),
    "most length": (one(length=[1, 3], calendar="Gap"), [(0, 3)], [(2, 6)], "/activities/0/length"),
    "split unasked": (one(size=2), [(0, 2)], [[(0, 1), (2, 3)]], "/activities/0/pieces"),
    "too many pieces": (one(size=3, pieces=2), [[(0, 1), (2, 4)]], [[(0, 1), (2, 3), (4, 5)]], "/activities/0/pieces"),
    "pieces overlap": (one(size=4, pieces=2), [[(0, 2), (3, 5)]], [[(0, 2), (1, 3)]], "/activities/0/pieces"),
    "pieces fall short": (one(size=3, pieces=2), [[(0, 1), (2, 4)]], [[(0, 1), (2, 3)]], "/activities/0/size"),
    "piece ends when closed": (
        one(size=2, pieces=2, calendar="Gap"),
        [[(2, 3), (6, 7)]],
        [[(2, 4), (6, 7)]],
        "/activities/0",
    ),
    "least piece": (
        one(size=4, pieces=2, least_piece=2),
        [[(0, 2), (3, 5)]],
        [[(0, 1), (2, 5)]],
        "/activities/0/least_piece",
    ),
    "piece on a machine": (
        SPLIT | {"resources": [machine("m", "ab")]},
        [[(0, 1), (3, 4)], (1, 3)],
        [[(0, 1), (2, 3)], (1, 3)],
        "/resources/0",
    ),
    "piece without its transition": (
        SPLIT | {"resources": [machine("m", "ab", transition=[["b", "a", 1]])]},
        [[(0, 1), (4, 5)], (1, 3)],
        [[(0, 1), (3, 4)], (1, 3)],
        "/resources/0/transition",
    ),
    "no pause for an appointment": (
        MEETING | {"resources": [crew("c", 2, {"a": 1, "b": 1})]},
        [(0, 3), (1, 2)],
        [(0, 2), (1, 2)],
        "/activities/0",
    ),
    "appointment elsewhere": (MEETING, [(0, 2), (1, 2)], [(0, 2), (2, 3)], "/activities/1"),
    "not limited, but closed": (
        {"calendars": GAP, "activities": PAIR, "resources": [machine("m", "ab", limited=False, calendar="Gap")]},
        [(0, 2), (0, 2)],
        [(0, 2), (4, 6)],
        "/activities/1",
    ),
    "capacity by shift": (
        {
            "calendars": GAP,
            "activities": PAIR,
            "resources": [crew("c", 2, {"a": 1, "b": 1}, capacity_by_calendar=[["Gap", 1]])],
        },
        [(3, 5), (3, 5)],
        [(2, 4), (2, 4)],
        "/resources/0/level_range",
    ),
    "changeover in working time": (
        grouped(machine("m", "abc"), group_transition=TO_DARK, transition_calendar="Gap"),
        [(0, 2), (2, 4), (7, 9)],
        [(0, 2), (2, 4), (6, 8)],
        "/resources/0/group_transition",
    ),
    "setter away": (
        with_setter(crew("s", 1, {}, calendar="Gap")),
        [(0, 2), (6, 8), (0, 2)],
        [(0, 2), (5, 7), (0, 2)],
        "/resources/0/transition_needs",
    ),
    "setter busy": (
        with_setter(crew("s", 1, {"c": 1})),
        [(0, 2), (6, 8), (2, 4)],
        [(0, 2), (6, 8), (3, 5)],
        "/resources/1/level_range",
    ),
    "forbidden": (
        grouped(machine("m", "abc"), forbidden=[["'dark'", "'light'"]]),
        IN_TURN,
        B_LAST,
        "/resources/0/forbidden",
    ),
    "two groups in a room": (room("group"), [(0, 2), (1, 3), (3, 5)], [(0, 2), (1, 3), (2, 4)], "/resources/0/sharing"),
    "room not changed over": (
        room("group", group_transition=TO_DARK),
        [(0, 2), (1, 3), (5, 7)],
        [(0, 2), (1, 3), (4, 6)],
        "/resources/0/group_transition",
    ),
    "batch out of step": (room("batch"), [(0, 2), (0, 2), (3, 5)], [(0, 2), (1, 3), (3, 5)], "/resources/0/sharing"),
    "two groups in a batch": (room("batch"), IN_TURN, [(0, 2), (2, 4), (2, 4)], "/resources/0/sharing"),
    "batch too soon": (
        room("batch", group_transition=[["'light'", "'light'", 1]]),
        [(0, 2), (3, 5), (5, 7)],
        IN_TURN,
        "/resources/0/group_transition",
    ),
    "fixed cost": (within("cost < 5", cost=5, optional=True), [None], [(0, 2)], "/constraints/0"),
    "tariff": (
        within("cost <= 3", machine("m", "a", rate=1, rates=[{"rate": 2, "calendar": "Gap"}])),
        [(2, 4)],
        [(1, 3)],
        "/constraints/0",
    ),
    "price of a stock": (
        within(
            "cost <= 0",
            crew("s", 5, {"a": 1}, begin_change=[["a", -1]], rates=[{"rate": 1, "window": [3, 3]}])
            | {"initial_level": 1},
        ),
        [(2, 4)],
        [(3, 5)],
        "/constraints/0",
    ),
    "cost of a changeover": (
        grouped(machine("m", "abc"), group_transition_cost=[["'dark'", "'light'", 1]])
        | {"constraints": [{"definition": "cost = 0"}]},
        IN_TURN,
        B_LAST,
        "/constraints/0",
    ),
    "earliness": (within("earliness <= 2", due=5, weight=2), [(3, 5)], [(2, 4)], "/constraints/0"),
    "peak": (
        on_machine(limited=False) | {"constraints": [{"definition": "peak(m) <= 2"}]},
        [(0, 2), (1, 3), (2, 4)],
        [(0, 2), (1, 3), (1, 3)],
        "/constraints/0",
    ),
    "done part moved": (
        HALF_DONE,
        [[(0, 2), (5, 7)]],
        [[(1, 3), (5, 7)]],
        "/activities/0",
    ),
    "rest before the status date": (
        HALF_DONE,
        [[(0, 2), (5, 7)]],
        [[(0, 2), (4, 6)]],
        "/activities/0",
    ),
}


def schedule_of(problem, given):
    spans = [each for each in given if not isinstance(each, int)]
    splits = {at: tuple(pieces) for at, pieces in enumerate(spans) if isinstance(pieces, list)}
    spans = [(splits[at][0][0], splits[at][-1][1]) if at in splits else span for at, span in enumerate(spans)]
    begins, ends = ([span[side] if span else 0 for span in spans] for side in (0, 1))
    present, variables = [span is not None for span in spans], tuple(given[len(spans) :])
    return in_time_order(problem, present, begins, ends, variables, splits=splits)


@pytest.mark.parametrize("name", [*FAULTS, *WORK_FAULTS])
def test_each_kind_of_broken_schedule_is_rejected(name):
    keys, valid, broken, where = (FAULTS | WORK_FAULTS)[name]
    problem = expand(plan(**keys))
    assert check(problem, schedule_of(problem, valid)) == []
    assert [violation.where for violation in check(problem, schedule_of(problem, broken))] == [where]
    with pytest.raises(BrokenSchedule):
        Checked(problem, schedule_of(problem, broken))


@pytest.mark.parametrize("order", [(0, 1), (0, 1, 1, 2), (1, 0, 2)])
def test_a_sequence_must_match_the_times(order):
    problem = expand(plan(**on_machine()))
    assert check(problem, replace(schedule_of(problem, IN_TURN), sequences={0: order}))[0].where == "/resources/0"
