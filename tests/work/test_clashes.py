"""Clashes among work, pieces, appointments, changeovers and sharing."""

from random import Random

import pytest

from planner.engine.explain.conflicts import find_conflict
from planner.engine.explain.feasibility import is_feasible
from planner.engine.explain.fixes import find_fixes
from planner.engine.explain.rules import RuleBook
from planner.engine.explain.rules.work import Work
from planner.model.control import Control
from planner.model.expansion import expand
from tests.engine.test_conflicts import explained
from tests.plans import crew, link, machine, plan, solved
from tests.work.random_plans import small_plan, tiny_plan
from tests.work.test_against_exhaustive_search import read
from tests.work.test_progress import as_planned, solved_plan


def feasible(problem):
    answer = is_feasible(problem, Control(60))
    assert answer is not None
    return answer


def under_way(random):
    """A plan that has been kept to up to its status date."""
    raw, best = solved_plan(random)
    now = raw["timeline"]["first"] + random.randint(1, 4)
    return raw | {"status_date": now - 1, "progress": as_planned(best, now), "split_progress": True}


def random_plan(random):
    return random.choice([tiny_plan, tiny_plan, small_plan, under_way])(random)


def assert_subsets_are_relaxations(random):
    """Pinned where a schedule has them, the activities have no room to dodge a rule that has become harder."""
    while (best := solved(read((raw := random_plan(random)) | {"objectives": []}), workers=1).best) is None:
        pass
    rows = zip(best.problem.activities, best.schedule.present, best.evaluation.resumes, strict=True)
    free = [(a.name, begin) for a, present, begin in rows if present and a.percent is None and not a.interrupts]
    pins = [
        {"activity": name, "begin": begin} for name, begin in free if all(p["activity"] != name for p in raw["pins"])
    ]
    book = RuleBook(expand(read(raw | {"pins": raw["pins"] + pins})))
    rules = book.rules()
    subsets = [[rule for rule in rules if rule != gone] for gone in rules]
    subsets += [[rule for rule in rules if random.random() < 0.8] for _ in range(5)]
    for subset in subsets:
        assert feasible(book.with_only(subset)), (set(rules) - set(subset), raw)


def assert_the_clash_is_minimal(random):
    while feasible(problem := expand(project := read(raw := random_plan(random)))):
        pass
    conflict, book = find_conflict(problem, Control(120)), RuleBook(problem)
    rules = [*conflict.rules, *map(Work, book.work_in(list(conflict.rules)))]
    assert conflict.minimal and conflict.statements and not feasible(book.with_only(rules))
    for gone in conflict.rules:
        assert feasible(book.with_only([rule for rule in rules if rule != gone])), (gone, raw)
    for statement in conflict.statements:
        value = raw
        for key in statement.where.split("/")[1:]:
            value = value[int(key) if key.isdecimal() else key]
    for fix in find_fixes(project, problem, conflict, Control(120)):
        assert feasible(expand(fix.plan)) == fix.complete, (fix.text, raw)


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_that_has_a_schedule_has_one_without_any_of_its_rules(seed):
    assert_subsets_are_relaxations(Random(seed))


@pytest.mark.parametrize("seed", range(10))
def test_a_clash_has_no_schedule_and_needs_each_of_its_rules(seed):
    assert_the_clash_is_minimal(Random(seed))


def task(name, size, first=None, last=None, **keys):
    return {"name": name, "size": size, "window": [first, last]} | keys


def meeting(name, slot):
    return task(name, 1, slot, slot, interrupts=True)


def grouped(gap=0, **groups):
    """The keys of a resource whose activities are red or white, with a changeover between the two."""
    times = [["'red'", "'white'", gap], ["'white'", "'red'", gap]]
    members = [[name, f"'{colour}'"] for name, colour in groups.items()]
    return {"group_set": "Colours", "group_definition": members} | ({"group_transition": times} if gap else {})


def shop(**keys):
    calendars = [{"name": "Day", "closed": [[2, 5]]}, {"name": "Night", "closed": [[0, 1], [6, 30]]}]
    return plan(sets=[{"name": "Colours", "elements": ["red", "white"]}], calendars=calendars, **keys)


RED_THEN_WHITE = [task("a", 2, 0, 1), task("b", 1, 2, 5)]
IN_THE_WAY = [task("b", 1, 1, 1), task("c", 1, 3, 3)]
CLASHES = {
    "work": (
        shop(activities=[{"name": "a", "work": 12, "window": [0, 3]}], resources=[crew("Painters", 4, {"a": 2})]),
        {"/activities/0/work": "a is 12 slots of work for 2 of Painters, so it takes 6 slots."},
        ["Put 3 of Painters on a", "Cut the work of a to 8 slots"],
    ),
    "the least of a range": (
        shop(activities=[task("a", [5, 8], 0, 2)]),
        {"/activities/0/window": "a takes at least 5 slots and must finish by 2."},
        ["Let a take as little as 3 slots"],
    ),
    "the most of a range": (
        shop(
            activities=[task("a", [1, 3], None, None), task("b", 1, 0, 0), task("c", 1, 5)],
            links=[link("b", "a", "begin_at_begin"), link("c", "a", "end_before_end")],
        ),
        {"/activities/0/size": "a may take at most 3 slots."},
        ["Let a take up to 6 slots"],
    ),
    "no split": (
        shop(activities=[task("a", 2, 0, 2), IN_THE_WAY[0]], resources=[machine("Ann", "ab", kind="person")]),
        {"/resources/0": "Ann does one thing at a time, and is needed for a and b."},
        ["Let a be split into 2 pieces", "Stop levelling Ann, and show its overloads"],
    ),
    "too few pieces": (
        shop(activities=[task("a", 3, 0, 4, pieces=2), *IN_THE_WAY], resources=[machine("Ann", "abc")]),
        {"/activities/0/pieces": "a takes 3 slots and may be done in at most 2 pieces."},
        ["Let a be split into 3 pieces"],
    ),
    "least piece": (
        shop(activities=[task("a", 4, 0, 4, pieces=2, least_piece=2), IN_THE_WAY[0]], resources=[machine("Ann", "ab")]),
        {"/activities/0/least_piece": "a takes 4 slots and may be split only into pieces of at least 2 slots."},
        ["Let a have pieces as short as 1 slot"],
    ),
    "an appointment": (
        shop(
            activities=[task("a", 3, 0, 2), meeting("review", 1), meeting("lunch", 9)],
            resources=[machine("Ann", ["a", "review", "lunch"])],
        ),
        {"/activities/1/interrupts": "review is an appointment of Ann at 1.", "/activities/2/interrupts": None},
        ["Cancel review"],
    ),
    "a link to an appointment": (
        shop(activities=[task("a", 3), meeting("review", 1)], links=[link("a", "review")]),
        {"/activities/1/interrupts": "review is an appointment at 1.", "/activities/1/window": None},
        ["Shorten a to 1 slot"],
    ),
    "an appointment in closed time": (
        shop(activities=[meeting("review", 3)], resources=[machine("Ann", ["review"], calendar="Day")]),
        {"/resources/0/calendar": "Ann works only in the working time of Day."},
        ["Cancel review"],
    ),
    "a shift": (
        shop(
            activities=[task("a", 3, 0, 4)], resources=[crew("Crew", 3, {"a": 2}, capacity_by_calendar=[["Night", 1]])]
        ),
        {"/resources/0/capacity_by_calendar/0": "Crew has only 1 in the working time of Night."},
        ["Raise Crew to 2 in the working time of Night"],
    ),
    "a changeover in working time": (
        shop(
            activities=RED_THEN_WHITE,
            resources=[machine("Mixer", "ab", transition_calendar="Day", **grouped(1, a="red", b="white"))],
        ),
        {"/resources/0/transition_calendar": "Mixer is changed over only in the working time of Day."},
        ["Let Mixer be changed over at any time"],
    ),
    "a setter's calendar": (
        shop(
            activities=RED_THEN_WHITE,
            resources=[
                machine("Mixer", "ab", transition_needs=[["Setter", 1]], **grouped(1, a="red", b="white")),
                crew("Setter", 1, {}, calendar="Day"),
            ],
        ),
        {
            "/resources/0/transition_needs/0": "Mixer needs Setter for each changeover.",
            "/resources/1/calendar": "Setter works only in the working time of Day.",
            "/resources/1/level_range": None,
        },
        ["Change Mixer over without Setter"],
    ),
    "one setter for two machines": (
        shop(
            activities=[task("a", 1, 0, 0), task("b", 1, 2, 2), task("c", 1, 0, 0), task("d", 1, 2, 2)],
            resources=[
                machine("Mixer", "ab", transition_needs=[["Setter", 1]], **grouped(1, a="red", b="white")),
                machine("Press", "cd", transition_needs=[["Setter", 1]], **grouped(1, c="red", d="white")),
                crew("Setter", 1, {}),
            ],
        ),
        {"/resources/2/level_range": "Setter has 1."},
        ["Raise Setter to 2"],
    ),
    "a forbidden changeover": (
        shop(
            activities=[task("a", 1), task("b", 1)],
            links=[link("a", "b")],
            resources=[machine("Mixer", "ab", forbidden=[["'red'", "'white'"]], **grouped(a="red", b="white"))],
        ),
        {"/resources/0/forbidden": "Mixer must not go straight from red (a) to white (b)."},
        ["Allow the changeover from red to white on Mixer"],
    ),
    "a room": (
        shop(
            activities=[task("a", 2, 0, 2), task("b", 2, 0, 2)],
            resources=[crew("Room", 5, {"a": 1, "b": 1}, sharing="group", **grouped(a="red", b="white"))],
        ),
        {
            "/resources/0/sharing": "Room holds one group at a time, and is needed for a (red) and b (white).",
            "/resources/0/level_range": None,
        },
        ["Let different groups share Room"],
    ),
    "an oven": (
        shop(
            activities=[task("a", 2, 0, 3), task("b", 3, 0, 3)],
            resources=[crew("Oven", 5, {"a": 1, "b": 1}, sharing="batch")],
        ),
        {
            "/resources/0/sharing": "Oven takes one batch at a time, all starting and finishing together, "
            "and is needed for a and b."
        },
        ["Let work join and leave Oven while it runs"],
    ),
    "the rest of work under way": (
        shop(
            activities=[task("a", 6, None, 7)],
            status_date=5,
            split_progress=True,
            progress=[{"activity": "a", "begin": 0, "percent": 50}],
        ),
        {
            "/progress/0": "a was worked from 0 to 2, and has 3 slots left.",
            "/status_date": "By the status date, nothing that is still to do can start before 6, "
            "not even the rest of a.",
        },
        ["Move the deadline of a by 1 slot, to 8"],
    ),
}


@pytest.mark.parametrize(("project", "sentences", "ways_out"), CLASHES.values(), ids=CLASHES)
def test_each_kind_of_rule_is_told_at_its_place_and_has_a_way_out(project, sentences, ways_out):
    conflict, problem = explained(project)
    told = {each.where: each.text for each in conflict.statements}
    assert {where: told.get(where) for where in sentences} == sentences
    fixes = {fix.text: fix for fix in find_fixes(project, problem, conflict, Control(60)) if fix.complete}
    assert fixes.keys() >= set(ways_out)
    assert all(solved(fixes[text].plan).best is not None for text in ways_out)


def test_a_machine_is_not_blamed_for_work_that_clashes_elsewhere():
    mixer = machine("Mixer", "abc", transition_only_next=True, **grouped(1, a="red", b="white", c="red"))
    activities = [task("a", 2, 0, 9), task("b", 2, 0, 9), task("c", 1)]
    project = shop(activities=activities, resources=[crew("Crew", 1, {"a": 2}), mixer])
    assert [each.where for each in explained(project)[0].statements] == ["/resources/0/level_range"]
