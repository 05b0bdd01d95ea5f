import random

import pytest
from msgspec.structs import replace

from planner.engine.explain.conflicts import find_conflict
from planner.engine.explain.feasibility import is_feasible
from planner.engine.explain.fixes import find_fixes
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.places import locate
from planner.model.project import Link, Pin
from tests.plans import crew, dated, link, machine, plan, solved
from tests.random_plans import plant

CURING = dated(
    "2027-04-01",
    activities=[
        {"name": "cure", "text": "Cure", "length": 30, "window": ["2027-05-03", None]},
        {"name": "ship", "text": "Ship", "length": 1, "window": [None, "2027-05-20"]},
        {"name": "other", "length": 3, "window": [None, "2027-06-20"]},
    ],
    links=[link("other", "ship"), link("cure", "ship")],
)


def explained(project):
    outcome = solved(project)
    assert outcome.status == "infeasible"
    conflict = find_conflict(outcome.problem, Control(120))
    assert conflict.minimal
    return conflict, outcome.problem


def fixes(project):
    conflict, problem = explained(project)
    return list(find_fixes(project, problem, conflict, Control(120)))


def keeping_only(project, places):
    """The plan with no window, link, pin or resource limit but those at these places. It uses no engine code."""
    activities = [
        a if f"/activities/{at}/window" in places else replace(a, window=None)
        for at, a in enumerate(project.activities)
    ]
    resources = []
    for at, resource in enumerate(project.resources):
        own = {"".join(locate(place)[2]) for place in places if locate(place)[:2] == ("resources", at)}
        resource = replace(resource, calendar=resource.calendar if "calendar" in own else None)
        if "" in own or "level_range" in own:
            resources.append(
                replace(resource, group_transition=resource.group_transition * ("group_transition" in own))
            )
        else:
            resources.append(
                type(resource)(
                    resource.name, "parallel", resource.activities, level_range=(0, 0), calendar=resource.calendar
                )
            )
    rows = {
        key: tuple(row for at, row in enumerate(getattr(project, key)) if f"/{key}/{at}" in places)
        for key in ("links", "pins")
    }
    return replace(project, activities=tuple(activities), resources=tuple(resources), objectives=(), **rows)


def with_windows(project, windows):
    return replace(
        project, activities=tuple(replace(a, window=windows.get(a.name, a.window)) for a in project.activities)
    )


def clash_of_dates(project, chance):
    order, start = chance.randrange(6), chance.randint(20, 60)
    return with_windows(project, {f"o{order}_0": (start, None), f"o{order}_2": (None, start + 3)})


def clash_of_links(project, chance):
    a, b = chance.sample(range(6), 2)
    back = [Link("end_before_begin", f"o{a}_2", f"o{b}_1"), Link("end_before_begin", f"o{b}_2", f"o{a}_1")]
    return replace(project, links=(*project.links, *back))


def clash_on_a_machine(project, chance):
    options = chance.choice([each for each in project.resources[:3] if len(each.activities) > 1]).activities
    return replace(project, pins=tuple(Pin(option, 26) for option in chance.sample(options, 2)))


def clash_on_the_crew(project, chance):
    small = replace(project.resources[-1], level_range=(0, 2))
    pins = tuple(Pin(f"o{order}_0", 26) for order in chance.sample(range(6), 3))
    return replace(project, resources=(*project.resources[:-1], small), pins=pins)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("plant_clash", [clash_of_dates, clash_of_links, clash_on_a_machine, clash_on_the_crew])
def test_the_named_rules_clash_and_each_is_needed(plant_clash, seed):
    chance = random.Random(seed)
    feasible = plant(chance, 6)
    assert solved(replace(feasible, objectives=())).status == "optimal"
    project = plant_clash(feasible, chance)
    places = {finding.where for finding in explained(project)[0].findings()}
    assert solved(keeping_only(project, places)).status == "infeasible"
    for place in places:
        assert solved(keeping_only(project, places - {place})).status == "optimal", place


def test_the_rules_are_told_in_names_and_dates():
    assert [(each.where, each.text, each.activities) for each in explained(CURING)[0].statements] == [
        ("/activities/0/window", "Cure cannot start before 3 May 2027 and takes 30 days.", ("cure",)),
        ("/links/1", "Ship cannot start until Cure finishes.", ("cure", "ship")),
        ("/activities/1/window", "Ship takes 1 day and must finish by 20 May 2027.", ("ship",)),
    ]


def test_each_fix_is_the_least_that_gives_a_schedule():
    found = fixes(CURING)
    assert [fix.text for fix in found] == [
        "Move the deadline of Ship by 13 days, to 2 Jun 2027",
        "Let Cure start 13 days earlier, from 20 Apr 2027",
        "Remove the link from Cure to Ship",
        "Shorten Cure to 17 days",
    ]
    assert all(fix.complete and solved(fix.plan).status == "optimal" for fix in found)


def test_a_crew_is_raised_as_far_as_the_whole_plan_needs():
    work = [{"name": name, "length": 2, "window": [0, 1]} for name in "abc"]
    texts = [
        fix.text
        for fix in fixes(plan(activities=work, resources=[crew("Crew", 3, {"a": 2, "b": 2, "c": 1})]))
        if fix.complete
    ]
    assert "Raise Crew to 5" in texts


def test_a_fix_says_so_if_another_clash_remains():
    work = [{"name": name, "length": 3, "window": [0, 1]} for name in "ab"]
    assert {fix.complete for fix in fixes(plan(activities=work))} == {False}


def test_a_loop_is_named_as_a_loop():
    work = [{"name": name, "length": 1} for name in "abcd"]
    conflict, _ = explained(
        plan(activities=work, links=[link("a", "b"), link("b", "c"), link("c", "a"), link("c", "d")])
    )
    assert conflict.heading == "These links form a loop: a → b → c → a."


def test_a_short_timeline_is_blamed_with_the_work_that_it_cannot_hold():
    project = plan(5, activities=[{"name": name, "length": 3} for name in "abc"], resources=[machine("m", "ab")])
    assert [finding.where for finding in explained(project)[0].findings()] == ["/timeline", "/resources/0"]
    assert fixes(project)[0].text == "Extend the timeline by 1 slot"


def test_a_delivery_is_not_left_out_to_make_a_shortage():
    stock = {
        "name": "steel",
        "usage": "parallel",
        "activities": ["truck", "use"],
        "level_range": [0, 9],
        "begin_change": [["truck", 5], ["use", -5]],
    }
    work = [{"name": "truck", "length": 1, "window": [8, None]}, {"name": "use", "length": 1, "window": [None, 4]}]
    places = {finding.where for finding in explained(plan(activities=work, resources=[stock]))[0].findings()}
    assert places == {"/activities/0/window", "/activities/1/window", "/resources/0/level_range"}


def test_when_time_runs_out_it_says_so():
    conflict = find_conflict(expand(CURING), Control(0))
    assert not conflict.minimal and "Time ran out" in conflict.heading


def test_a_long_chain_is_told_in_short_and_a_day_stays_a_day():
    work = [{"name": f"s{n}", "size": 8 * (1 + n % 3), "calendar": "Week"} for n in range(9)]
    work[-1]["window"] = [None, "2027-03-23"]
    project = dated(
        timeline={"kind": "calendar", "unit": "hour", "first": "2027-03-01"},
        activities=work,
        links=[link(f"s{n}", f"s{n + 1}") for n in range(8)],
    )
    conflict, _ = explained(project)
    assert [each.text for each in conflict.digest][:2] == [
        "s8 takes 24 working hours and must finish by 23 Mar 2027.",
        "A chain of 8 links leads from s0 to s8. Its longest steps: s2 takes 24 working hours, "
        "s5 takes 24 working hours and s8 takes 24 working hours.",
    ]
    assert len(conflict.digest) == 3 < len(conflict.statements)
    found = fixes(project)
    assert found[0].text == "Move the deadline of s8 by 1 day, to 24 Mar 2027"
    assert sum(fix.text.startswith("Remove the link") for fix in found) == 3


def test_a_formula_that_would_divide_by_zero_can_be_removed():
    project = plan(activities=[{"name": "a", "length": 1}], constraints=[{"definition": "div(4, a.Length - 1) >= 0"}])
    assert [(fix.text[:15], fix.plan.constraints) for fix in fixes(project)] == [("Remove the rule", ())]


def without_timeline(first, last, *links):
    work = [{"name": "a", "length": 3, "window": [first, last]}, {"name": "b", "length": 10}]
    return plan(timeline=None, activities=work, links=list(links))


def complete_fixes(project):
    found = [fix for fix in fixes(project) if fix.complete]
    assert all(solved(fix.plan).status == "optimal" for fix in found)
    return [fix.text for fix in found]


@pytest.mark.parametrize(("window", "more"), [((0, 5), "8 slots"), (("2027-03-01", "2027-03-06"), "8 days")])
def test_a_derived_timeline_is_named_and_can_be_given_no_end_or_a_later_one(window, more):
    project = without_timeline(*window, link("a", "b"))
    assert "derived from the window of a" in explained(project)[0].findings()[0].text
    assert complete_fixes(project)[:2] == ["Give the timeline no end", f"Extend the timeline by {more}"]


@pytest.mark.parametrize(
    ("window", "fix"),
    [((20, 25), "7 slots earlier, at 13"), (("2027-03-20", "2027-03-25"), "7 days earlier, on 13 Mar 2027")],
)
def test_the_start_of_a_derived_timeline_is_named_too(window, fix):
    project = without_timeline(*window, link("b", "a"))
    project = replace(
        project, activities=(*project.activities, replace(project.activities[1], name="c", window=(window[0], None)))
    )
    assert "derived from the window of a" in " ".join(each.text for each in explained(project)[0].statements)
    assert complete_fixes(project)[0] == f"Start the timeline {fix}"


def test_a_derived_timeline_is_not_blamed_for_a_window_that_is_too_short():
    project = plan(timeline=None, activities=[{"name": "a", "length": 9, "window": [3, 5]}])
    assert "derived" not in " ".join(each.text for each in explained(project)[0].statements)
    assert "Shorten a to 2 slots" in complete_fixes(project)


@pytest.mark.parametrize("as_formula", [False, True])
def test_options_must_be_optional(as_formula):
    rule = {"structures": [{"kind": "alternative", "for": "j", "parent": "job(j)", "members": ["on(j, m)"]}]}
    if as_formula:
        rule = {"constraints": [{"for": "j", "definition": "Alternative(job(j), m, on(j, m))"}]}
    project = plan(
        sets=[
            {"name": "Ms", "indices": ["m"], "elements": ["A", "B"]},
            {"name": "Js", "indices": ["j"], "elements": [1, 2]},
        ],
        activities=[{"name": "job", "for": "j", "size": 5}, {"name": "on", "for": "(j, m)"}],
        **rule,
    )
    (finding,) = explained(project)[0].findings()
    assert finding.where == "/activities/1/optional" and "must be optional" in finding.text
    assert complete_fixes(project) == ["Make the options of every job optional"]


@pytest.mark.parametrize(
    "keys",
    [
        {
            "sets": [{"name": "Ns", "indices": ["n"], "elements": [0, 1, 2]}],
            "activities": [{"name": "a", "length": 1, "window": [0, 2]}],
            "constraints": [{"for": "n", "definition": "a.Begin <> n"}],
        },
        {
            "activities": [{"name": name, "text": "Pour", "length": 2, "window": [0, 4]} for name in "abc"],
            "resources": [machine("m", "abc")],
        },
        {
            "activities": [{"name": "a", "length": 1}],
            "constraints": [{"text": "Rule", "definition": f"a.Begin {test}"} for test in ("> 3", "< 2")],
        },
    ],
    ids=["a family", "activities of one label", "rules of one label"],
)
def test_no_sentence_is_repeated_and_no_place_is_lost(keys):
    conflict, _ = explained(plan(**keys))
    for told in (conflict.statements, conflict.digest, conflict.findings()):
        sentences = [sentence.rstrip(".") for each in told for sentence in each.text.split(". ")]
        assert len(sentences) == len(set(sentences)), sentences
    places = {locate(each.where)[:2] for each in conflict.statements}
    assert places >= {("constraints", at) for at in range(len(keys.get("constraints", ())))}


@pytest.mark.parametrize("on_a_machine", [False, True])
def test_a_clash_in_a_large_plan_is_found_among_the_work_with_least_room(on_a_machine, monkeypatch):
    activities = [{"name": f"a{n}", "length": 2} for n in range(200)] + [
        {"name": "job"},
        *({"name": name, "length": 2, "optional": True} for name in ("here", "there")),
    ]
    activities[71 if on_a_machine else 70]["window"] = [50, 51]
    project = plan(
        last=1000,
        activities=activities,
        structures=[{"kind": "alternative", "parent": "job", "members": ["here", "there"]}],
        links=[link("a70", "job")],
        resources=[machine("m", ["here", *(f"a{n}" for n in range(200))])],
        pins=[{"activity": "here", "begin": 51}],
    )
    sizes = []

    def counting(problem, control):
        sizes.append(len(problem.activities))
        return is_feasible(problem, Control(60))

    monkeypatch.setattr("planner.engine.explain.conflicts.is_feasible", counting)
    conflict = find_conflict(expand(project), Control(60))
    places = {"/resources/0", "/activities/71/window"} if on_a_machine else {"/links/0", "/activities/70/window"}
    assert conflict.minimal and {each.where for each in conflict.findings()} == {"/pins/0", *places}
    assert max(sizes) <= 10
