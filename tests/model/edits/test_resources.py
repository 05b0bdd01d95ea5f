"""Kinds, rates, and what an activity keeps when its resources change."""

from fractions import Fraction
from itertools import permutations

import pytest
from msgspec.structs import replace

from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.reading.records import appended, changed
from planner.model.edits.resources.kinds import as_kind, new_resource, with_capacity
from planner.model.edits.resources.rates import rate_text, read_rate
from planner.model.edits.resources.usages import usages, with_usages
from planner.model.errors import BadValue
from planner.model.expansion import expand
from planner.model.project import Activity, Parameter, Project, Resource, Set, kind_of
from planner.model.schedules.costs import total_cost
from tests.ui.editors.plans import blank, sheet_of, typed, with_activities

TOM = new_resource("person", "tom", "Tom")
WORKING = ("person", "crew", "machine")


def job(**keys):
    return changed(with_activities(blank(), "Job"), "activities", 0, **{"size": None, **keys})


def test_rows_that_an_edit_is_not_about_stay_as_they_were_written():
    rows = (("job(j)", "ord(j)"), ("B", 0), ("a", 1), ("job('x')", 2), ("a", 1), ("unlisted", 3))
    crew = Resource("crew", "parallel", ("a", "job(j)", "b"), level_range=(0, 9), level_change=rows)
    activities = (Activity("job", 1, for_="j"), *(Activity(name, 1) for name in ("a", "b", "c", "unlisted")))
    project = Project(sets=(Set("jobs", ("j",), elements=("x", "y")),), activities=activities, resources=(crew,))
    added = typed(project, resources={"c": "crew[2]"})
    assert added.resources[0].level_change == (*rows, ("c", 2))
    assert typed(added, resources={"c": ""}) == project
    sheet = sheet_of(project)
    (fewer,) = with_usages(sheet, [(usages(sheet, 0)[0], None)]).resources
    assert fewer == replace(crew, level_change=rows[:2] + rows[3:])


@pytest.mark.parametrize("kinds", list(permutations(WORKING)))
@pytest.mark.parametrize(
    "keys",
    [
        {"usage": "sequential", "transition": (("a", "b", 2),), "rate": 5},
        {"usage": "sequential", "transition_calendar": "standard"},
        {"usage": "parallel", "level_range": (0, 3), "level_change": (("a", 2), ("b", 1))},
        {"usage": "parallel", "level_range": (0, 1), "capacity_by_calendar": (("standard", 0),)},
        {"usage": "parallel", "level_range": (0, 1), "sharing": "batch"},
    ],
)
def test_another_kind_loses_nothing(kinds, keys):
    resource = first = Resource("it", activities=("a", "b"), **keys)
    for kind in kinds:
        resource = as_kind(resource, kind)
        assert kind_of(resource) == kind and replace(resource, kind=None) == first


def test_a_stock_is_one_before_anything_takes_from_it_and_keeps_what_only_it_can_have():
    stock = as_kind(TOM, "stock")
    assert kind_of(stock) == "stock" and as_kind(stock, "person") == TOM
    for resource, kind in ((replace(stock, initial_level=5), "crew"), (replace(TOM, rate=5), "stock")):
        with pytest.raises(BadValue, match="Clear"):
            as_kind(resource, kind)


def test_capacity_makes_a_crew_of_a_person_and_a_plain_machine_of_a_bank():
    assert [kind_of(with_capacity(TOM, high)) for high in (0.5, 2)] == ["person", "crew"]
    bank = as_kind(new_resource("crew", "lathes", "Lathes"), "machine")
    assert with_capacity(bank, 1) == new_resource("machine", "lathes", "Lathes")


@pytest.mark.parametrize(
    ("unit", "step", "text", "each_slot", "shown"),
    [
        ("minute", 1, "50", Fraction(5, 6), "50/h"),
        ("minute", 15, "400 per day", 12.5, "50/h"),
        ("hour", 2, "37,5/hour", 75, "37.5/h"),
        ("day", 1, "50/h", 400, "400/d"),
        ("week", 1, "400/d", 2000, "2000/w"),
        ("month", 3, "9000", 27000, "9000/mo"),
        ("minute", 15, "wage/h", 15, "(wage) * 1/4/step"),
        ("hour", 1, "wage / wage", 1, "wage / wage/h"),
    ],
)
def test_a_rate_is_right_for_any_time_step(unit, step, text, each_slot, shown):
    project = appended(blank(unit, step), "parameters", Parameter("wage", definition=60))
    sheet = sheet_of(project)
    rate = read_rate(sheet, TOM, text)
    assert expand(replace(project, resources=(replace(TOM, rate=rate),))).resources[0].rate == each_slot
    assert rate_text(sheet, TOM, rate) == shown and read_rate(sheet, TOM, shown) == rate


def test_a_stock_is_paid_by_the_unit_and_a_plan_without_dates_by_the_step():
    sheet, steel = sheet_of(blank("minute", 15)), new_resource("stock", "steel", "Steel")
    assert read_rate(sheet, steel, "7") == 7 and rate_text(sheet, steel, 7) == "7/unit"
    assert rate_text(sheet_of(Project()), TOM, 7) == "7/step"
    for resource, text in ((steel, "7/h"), (TOM, "7/unit"), (TOM, "7/year"), (TOM, "much")):
        with pytest.raises(BadValue):
            read_rate(sheet, resource, text)


@pytest.mark.parametrize("keys", [{"work": 6, "pieces": 2, "least_piece": 2}, {"size": (6, 9)}, {"length": (6, None)}])
def test_timing_goes_to_the_options_and_back_and_the_cost_stays(keys):
    project = job(cost=70, **keys)
    chosen = typed(project, resources={"job": "Ann[1] or Bob[1]"})
    assert [each.cost for each in chosen.activities] == [70, 0, 0]
    assert all(getattr(option, key) == value for option in chosen.activities[1:] for key, value in keys.items())
    best = solve(chosen, Control(20)).best
    assert (best.schedule.ends[0] - best.schedule.begins[0], total_cost(best.evaluation)) == (
        8,
        70,
    )
    assert typed(chosen, resources={"job": "Bob"}).activities == project.activities


def test_those_who_are_always_needed_still_share_the_work_of_a_choice():
    project = typed(job(work=6), resources={"job": "Fitter[2]"})
    chosen = typed(project, resources={"job": "Fitter[2], Lathe or Mill"})
    assert solve(chosen, Control(20)).best.evaluation.size(0) == 3
    sheet = sheet_of(chosen)
    assert cell_text(sheet, sheet.rows.named("job"), "resources") == "Fitter[2] + Lathe or Fitter[2] + Mill"
    assert typed(chosen, resources={"job": "Fitter[2], Lathe or Mill"}) == chosen


def test_the_cost_of_the_option_that_is_kept_joins_that_of_the_task():
    chosen = typed(job(size=2, cost=0.1), resources={"job": "Van[1] + Ann or Van[1] + Bob"})
    chosen = changed(changed(chosen, "activities", 1, cost=9), "activities", 2, cost=0.2)
    assert typed(chosen, resources={"job": "Van, Bob"}).activities[0].cost == 0.3


def test_new_names_on_work_are_persons_who_share_it():
    project = typed(job(work=6), resources={"job": "Tom, Sue"})
    assert [kind_of(each) for each in project.resources] == ["person", "person"]
    assert solve(project, Control(20)).best.evaluation.size(0) == 3
    assert kind_of(typed(job(size=6), resources={"job": "Crane"}).resources[0]) == "machine"


def test_an_appointment_cannot_have_a_choice():
    entered = enter_cells(sheet_of(job(size=1, interrupts=True)), {("job", "resources"): "Ann or Bob"})
    assert "appointment" in entered.refused["job", "resources"]
