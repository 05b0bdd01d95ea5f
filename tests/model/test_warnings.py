import pytest

from planner.model.expansion import expand
from tests.plans import ROOT, WEEKDAYS, crew, example, link, machine, plan, tutorial_plan

BASE = {
    "timeline": {"kind": "calendar", "unit": "day", "first": "2027-03-01", "indices": ["t"]},
    "calendars": [{"name": "Week", "week": WEEKDAYS}, {"name": "Same", "base": "Week"}],
    "sets": [
        {"name": "Ops", "indices": ["o", "p"], "elements": [10, 20, 30]},
        {"name": "Groups", "elements": ["light", "dark"]},
        {"name": "Nothing", "indices": ["z"], "elements": []},
    ],
    "activities": [
        {"name": "op", "for": "o", "length": 1},
        {"name": "some", "for": "o | o > 10", "length": 1},
        {"name": "a", "length": 1},
        {"name": "b", "length": 1},
    ],
}


def warnings_with(**more):
    keys = BASE | {key: BASE.get(key, []) + items for key, items in more.items()}
    return {warning.where: warning.text for warning in expand(plan(**keys)).warnings}


def rule(definition, binding=None):
    return {"constraints": [{"definition": definition, "for": binding}]}


def on_machine(activities=("a", "b"), **keys):
    return {"resources": [machine("m", activities, **keys)]}


def on_crew(activities, *changes, **keys):
    return {"resources": [crew("r", 2, {}) | {"activities": activities, "level_change": changes} | keys]}


def in_groups(second, *transitions):
    groups = [["a", "'light'"], ["b", f"'{second}'"]]
    return on_machine(group_set="Groups", group_definition=groups, group_transition=transitions)


def choice(parent, option, **resource):
    return {
        "activities": [{"name": "job"} | parent, {"name": "on", "optional": True} | option],
        "structures": [{"kind": "alternative", "parent": "job", "members": ["on"]}],
    } | on_machine(["on"], **resource)


@pytest.mark.parametrize(
    ("more", "where", "words"),
    [
        (rule("EndBeforeBegin(op(o - 1), op(o))", "o"), "/constraints/0/definition", "o--1"),
        (rule("forall(o, op(o + 1).Begin >= op(o).End)"), "/constraints/0/definition", "o++1"),
        (rule("op(o).End <= op(p).Begin", "(o, p) | p = o + 1"), "/constraints/0/for", "o++1"),
        (rule("forall((o, p) | o = p - 1, op(o).End <= op(p).Begin)"), "/constraints/0", "p--1"),
        (rule("a.Begin >= b.End--1"), "/constraints/0/definition", "adds"),
        (rule("op(o).End < 9", "o | o > 99"), "/constraints/0/for", "no element meets"),
        (rule("a.End < 9", "z"), "/constraints/0/for", "Nothing has no elements"),
        (rule("if o > 99 then op(o).End < 9 endif", "o"), "/constraints/0", "binds nothing"),
        (rule("AllDifferent(o | o = 10, op(o).End)"), "/constraints/0", "binds nothing"),
        (rule("Span(a, o | o > 99, op(o))"), "/constraints/0", "no members"),
        ({"links": [link("op(o - 1)", "op(o)", **{"for": "o"})]}, "/links/0/from", "o--1"),
        ({"links": [link("some(10)", "a")]}, "/links/0", "does not exist"),
        ({"pins": [{"activity": "some(10)"}]}, "/pins/0", "does not exist"),
        ({"activities": [{"name": "c", "for": "o | o < 0"}]}, "/activities/4/for", "no members"),
        ({"structures": [{"kind": "synchronize", "parent": "a"}]}, "/structures/0", "no members"),
        (
            {"structures": [{"kind": "span", "parent": "a", "members": ["b", "op(o) : o > 99"]}]},
            "/structures/0/members/1",
            "selects nothing",
        ),
        (on_machine(["op(o) : o > 99"]), "/resources/0/activities/0", "selects nothing"),
        (on_machine(first_activity="some(10)"), "/resources/0/first_activity", "selects nothing"),
        (on_machine(transition=[["op(o)", "op(p)", 2]]), "/resources/0/transition/0", "does not list"),
        (on_machine(["op(o)"], precedes=[["a", "b"]], **{"for": "o"}), "/resources/0/precedes/0", "does not list"),
        (on_machine(comes_before=[["a", "b", "1 > 2"]]), "/resources/0/comes_before/0", "never holds"),
        (on_machine(transition=[["a", "a", 2]]), "/resources/0/transition", "never follows itself"),
        (in_groups("light", ["'light'", "'dark'", 2]), "/resources/0/group_transition", "No transition"),
        (in_groups("dark", ["'dark'", "'dark'", 2]), "/resources/0/group_transition", "No transition"),
        (on_crew(["a", "b"]), "/resources/0/activities", "none changes its level"),
        (on_crew(["a", "b"], ["a", 1]), "/resources/0/activities", "'b'"),
        (on_crew(["op(o)"], ["op(10)", 1], ["op(30)", 1]), "/resources/0/activities", "'op (20)'"),
        (on_crew(["op(o)"], ["op(o)", "2 $ (o > 99)"]), "/resources/0/activities", "is 0"),
        (choice({"size": 9}, {}, calendar="Week"), "/activities/4/size", "Give the size to the options"),
        (choice({"size": 9}, {"calendar": "Week"}), "/activities/4/size", "'on'"),
        (choice({"size": 9}, {}, downtime=[["2027-03-03", "2027-03-04"]]), "/activities/4/size", "'on'"),
    ],
)
def test_what_binds_nothing_gets_one_warning(more, where, words):
    found = warnings_with(**more)
    assert list(found) == [where]
    assert words in found[where]


@pytest.mark.parametrize(
    "more",
    [
        rule("EndBeforeBegin(op(o - 10), op(o))", "o"),
        rule("EndBeforeBegin(op(o--1), op(o), o - 1)", "o | o > 10"),
        rule("a.Begin >= 5--1"),
        rule("a.Begin <> t", "t | t > '2040-01-01'"),
        {"links": [link("some(o)", "a", **{"for": "o"})]},
        on_machine([]),
        on_machine(["a"]),
        on_machine([], group_set="Groups", group_transition=[["'light'", "'dark'", 2]]),
        on_machine(["op(p) : p < o"], transition=[["op(10)", "op(20)", 1]], **{"for": "o"}),
        in_groups("dark", ["'light'", "'dark'", 2], ["'dark'", "'dark'", 1]),
        on_crew([]),
        on_crew(["a", "b"], ["a", 1], ["b", 0]),
        on_crew(["op(o)"], ["op(o) : o > 10", 1]),
        on_crew(["op(o)"], ["op(o)", "o - 10"]),
        on_crew(["a"], end_change=[["a", 1]]),
        choice({}, {"size": 9}, calendar="Week"),
        choice({"length": 9}, {}, calendar="Week"),
        choice({"size": 9}, {}, window=["2027-03-03", None]),
        choice({"size": 9, "calendar": "Same"}, {}, calendar="Week"),
    ],
)
def test_what_is_meant_or_only_just_added_gets_none(more):
    assert warnings_with(**more) == {}


def test_the_examples_get_none():
    names = [path.name.partition(".")[0] for path in (ROOT / "resources" / "examples").glob("*.plan.json")]
    assert names
    assert not [warning for project in (*map(example, names), tutorial_plan()) for warning in expand(project).warnings]
