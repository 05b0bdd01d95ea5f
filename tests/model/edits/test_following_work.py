"""Renaming, deleting, retiming and cases follow the keys of work, money and changeovers."""

import json
import random

import pytest
from msgspec.structs import replace

from planner.formats.project_file import project_bytes, read_project
from planner.model import cases
from planner.model.case_records import Case
from planner.model.cases.storing import without_unsaved_results
from planner.model.edits.reading.records import changed
from planner.model.edits.reading.vocabulary import Vocabulary
from planner.model.edits.references.deleting import delete
from planner.model.edits.references.renaming import rename, rename_element
from planner.model.edits.tables import delete_elements
from planner.model.edits.time.retiming import retime
from planner.model.expansion import expand
from planner.model.project import Progress, Rate
from planner.model.schedules.saving import same_statement, saved_outcome
from tests.model.cases.editing import cell, change, edited, site
from tests.plans import crew, dated, machine
from tests.ui.editors.plans import meaning, scheduled
from tests.work.random_plans import small_plan


@pytest.fixture(scope="module")
def shop():
    """A split job on a machine with a paid setter, shared work, and a stock. It has a schedule and a baseline."""
    week = {"calendar": "Week"}
    activities = [
        {"name": "long", "size": 4, "pieces": 2, "least_piece": 2, "cost": 50, "window": [None, "2027-03-09"]} | week,
        {"name": "rush", "size": 1, "window": ["2027-03-04", "2027-03-04"]} | week,
        {"name": "shared", "work": 6, "window": [None, "2027-03-03"]} | week,
        {"name": "loose", "size": [2, 3]} | week,
    ]
    groups = {
        "group_set": "Kinds",
        "group_definition": [["long", "'x'"], ["rush", "'y'"]],
        "group_transition": [["'x'", "'y'", 1], ["'y'", "'x'", 1]],
        "group_transition_cost": [["'x'", "'y'", 7], ["'x'", "'z'", 1]],
        "forbidden": [["'z'", "'x'"]],
    }
    rates = [{"rate": 130, "calendar": "Week", "window": ["2027-03-02", "2027-03-02"]}]
    resources = [
        machine("m", ["long", "rush"], transition_calendar="Week", transition_needs=[["setter", 1]], **groups),
        crew("setter", 1, {}, rate=100),
        crew("team", 2, {"shared": 2}, rate=100, rates=rates, capacity_by_calendar=[["Week", 3]]),
        crew("steel", 9, {}, initial_level=9, rate=3, activities=["loose"], begin_change=[["loose", -2]]),
    ]
    sets = [{"name": "Kinds", "elements": ["x", "y", "z"]}]
    project = dated(activities=activities, resources=resources, sets=sets, settings=week)
    project = scheduled(project)
    assert "long" in project.schedule.pieces
    return replace(project, baseline=project.schedule)


def random_plan(chance):
    return read_project(json.dumps(small_plan(chance)).encode())


def cost(project):
    """Of its saved schedule, which must still hold."""
    return saved_outcome(project, expand(project)).best.evaluation.total("cost")


def with_all_renamed(project):
    for word in Vocabulary(project).words.values():
        if word.name != "Timeline":
            project = rename(project, word.name, f"é_{word.name}")
    return project


def test_renaming_keeps_the_schedule_and_the_baseline(shop):
    renamed = rename_element(with_all_renamed(shop), "z", "last")
    assert cost(renamed) == cost(shop)
    assert list(renamed.baseline.pieces) == ["é_long"]


@pytest.mark.parametrize("seed", range(25))
def test_random_plans_stay_sound_whatever_is_renamed_or_deleted(seed):
    project = random_plan(random.Random(seed))
    assert with_all_renamed(project) != project and expand(with_all_renamed(project)).domains == expand(project).domains
    project = replace(project, objectives=None)
    # Without their resources' closed time, appointments would no longer fill their windows.
    project = delete(project, "activities", [at for at, a in enumerate(project.activities) if a.interrupts]).project
    for section in ("calendars", "resources"):
        for position in range(len(getattr(project, section))):
            expand(delete(project, section, [position]).project)


def test_deleting_says_which_rows_go(shop):
    setter = delete(shop, "resources", [1])
    assert not setter.project.resources[0].transition_needs and setter.effects == ("Also deleted: 1 changeover need.",)
    calendar = delete(shop, "calendars", [0])
    m, _, team, _ = calendar.project.resources
    assert (m.transition_calendar, team.rates, team.capacity_by_calendar) == (None, (), ())
    assert "Also deleted: 1 rate." in calendar.effects
    m = delete_elements(shop, 0, {"z"}).project.resources[0]
    assert (m.forbidden, m.group_transition_cost) == ((), (("'x'", "'y'", 7),))


@pytest.mark.parametrize(("unit", "step"), [("hour", 1), ("minute", 5)])
def test_another_time_step_keeps_work_pieces_and_money(shop, unit, step):
    finer = retime(shop, replace(shop.timeline, unit=unit, step=step))
    assert not finer.effects and cost(finer.project) == cost(shop)
    back = retime(finer.project, shop.timeline).project
    assert same_statement(back, shop) and back.baseline.pieces == shop.baseline.pieces


def test_it_says_where_money_cannot_stay_the_same():
    project = dated(
        activities=[{"name": "dry", "length": 2}],
        resources=[machine("kiln", ["dry"], rate=8)],
        settings={"calendar": "Week"},
    )
    (effect,) = retime(project, replace(project.timeline, unit="hour")).effects
    assert "cost another amount" in effect and "kiln" in effect


def test_worked_pieces_that_share_a_day_become_one(shop):
    hourly = retime(shop, replace(shop.timeline, unit="hour")).project
    pieces = (("2027-03-01 08:00", "2027-03-01 10:00"), ("2027-03-01 13:00", "2027-03-02 16:00"))
    hourly = replace(hourly, progress=(Progress("long", pieces[0][0], pieces[1][1], 100, pieces),))
    daily = retime(hourly, shop.timeline).project
    assert daily.progress[0].pieces == (("2027-03-01", "2027-03-03"),)
    expand(daily)


def test_a_case_leaves_out_the_pieces_of_what_is_not_saved(shop):
    stored = replace(changed(shop, "activities", 0, no_save=True), cases=(Case("Try", schedule=shop.schedule),))
    assert without_unsaved_results(stored).cases[0].schedule.pieces == {}


@pytest.mark.parametrize("seed", range(15))
def test_a_case_can_differ_in_every_key(seed):
    chance = random.Random(seed)
    base, other = (random_plan(chance) for _ in range(2))
    other = replace(other, levelling=False, split_progress=True)
    stored = cases.with_plan(replace(base, cases=(Case("Try"),)), "Try", replace(other, cases=(Case("Try"),)))
    stored = read_project(project_bytes(stored))
    assert same_statement(stored, base) and same_statement(cases.plan_of(stored, "Try"), other)
    assert meaning(cases.plan_of(stored, "Try")) == meaning(other)


def test_a_case_keeps_its_rate_when_the_base_moves_the_period(shop):
    stored = edited(replace(shop, cases=(Case("Try"),)), None, change("resources", 2, rates=(Rate(1, "Week"),)))
    stored = edited(stored, "Try", change("resources", 2, rates=(Rate(2, "Week"),)))
    stored = edited(stored, None, change("resources", 2, rates=(Rate(1, "Week", ("2027-04-01", None)),)))
    assert cases.plan_of(stored, "Try").resources[2].rates == (Rate(2, "Week", ("2027-04-01", None)),)


@pytest.mark.parametrize(
    ("own", "theirs", "keys"),
    [
        (("duration", "2-9"), ("duration", "3-5"), {"size": (3, 9)}),
        (("work", "40h"), ("duration", "3d"), {"size": None, "work": 5}),
        (("duration", "2-9"), ("work", "40h"), {"size": None, "work": 5}),
    ],
)
def test_a_duration_merges_as_one_field_and_a_range_by_its_ends(own, theirs, keys):
    stored = edited(site(), None, cell("delta", "duration", "2-5"))
    stored = edited(edited(stored, "Try", cell("delta", *own)), None, cell("delta", *theirs))
    delta = cases.plan_of(stored, "Try").activities[3]
    assert {key: getattr(delta, key) for key in keys} == keys


@pytest.mark.parametrize("theirs", [("duration", "3ed"), ("duration", "2-3"), ("resources", "Crane or Hoist")])
def test_pieces_in_a_case_survive_or_give_way_to_the_base(theirs):
    stored = edited(edited(site(), "Try", cell("gamma", "pieces", "2")), None, cell("gamma", *theirs))
    expand(cases.plan_of(stored, "Try"))
