"""What is reused after a drag, or shared between resources, gives the same as starting afresh."""

from dataclasses import fields
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

from planner.engine.repair import repair
from planner.engine.search.compile import compile_plan
from planner.engine.search.compile.pinning import LastCompiled
from planner.engine.search.jit.records import as_arrays
from planner.engine.search.scheduler import Recipe, listed_by, place, to_schedule
from planner.model.control import Control
from planner.model.edits.activities.pinning import pinned
from planner.model.errors import PlanError
from planner.model.expansion import expand, expand_again
from planner.model.problem.outline import Outline
from planner.model.project import Pin
from planner.model.schedules.checker import passed
from planner.model.schedules.saving import with_outcome
from tests.plans import example, machine, plan
from tests.random_plans import plant, small_plan
from tests.ui.work_plans import meeting_plan, under_way_plan


def assert_same_rules(problem, fresh):
    for each in fields(problem):
        if each.name not in ("timeline", "calendars", "latest_named"):
            assert getattr(problem, each.name) == getattr(fresh, each.name), each.name
    assert problem.surely_present == fresh.surely_present
    assert fresh.latest_named <= problem.latest_named
    assert problem.timeline == fresh.timeline or fresh.latest_named < problem.timeline.last


def test_drag_after_drag_gives_the_schedules_that_a_fresh_start_does():
    project, chance, compiled = plant(Random(4), 12), Random(0), LastCompiled()
    problem = first = expand(project)
    outcome, bases = repair(project, problem, None, Control(60)), set()
    outline = Outline(problem)
    for bar in chance.sample(list(outline.modes.options), 4) * 2:
        project, shown, option = with_outcome(project, outcome), outcome.best, chance.choice(outline.modes.options[bar])
        begin = problem.domains[option].next_open(shown.schedule.begins[bar] + chance.randint(1, 9))
        edited = pinned(project, problem, outline, bar, begin, option)
        problem, fresh = expand_again(edited, project, problem, Control()), expand(edited)
        assert problem.activities is first.activities
        assert_same_rules(problem, fresh)
        after = repair(edited, problem, shown, Control(60), compiled)
        afresh = repair(edited, fresh, shown, Control(60))
        assert (after.best and after.best.schedule) == (afresh.best and afresh.best.schedule)
        bases.add(compiled.plan_for(problem, Control(), ()).made_from)
        project, problem, outcome = (edited, problem, after) if after.best else (project, shown.problem, outcome)
    assert len(bases) == 1


@pytest.mark.parametrize("seed", range(60))
def test_pins_that_are_added_to_a_compiled_plan_place_it_alike(seed):
    random = Random(seed)
    project = small_plan(random)
    names = random.sample([activity.name for activity in project.activities], 2)
    problem = expand(replace(project, pins=(Pin(names[0], random.randint(3, 15)), Pin(names[1]))))
    added, direct = LastCompiled().plan_for(problem, Control(), ()), compile_plan(problem, Control())
    if direct is None or added is None:
        assert added is None or added.made_from is not None
        return
    assert all(np.array_equal(a, b) for a, b in zip(added.arrays, as_arrays(added.rows), strict=True))
    results = []
    for each in (added, direct):
        placed = place(each, Recipe(listed_by(each, each.tasks)), Control())
        results.append(None if placed.violation else passed(problem, to_schedule(each, placed)))
    assert (results[0] and results[0].schedule) == (results[1] and results[1].schedule)


@pytest.mark.parametrize(
    ("project", "pin"),
    [
        (example("house"), Pin("walls", "2031-06-03")),
        (meeting_plan(window=None, pins=[{"activity": "meeting", "begin": 3}]), Pin("meeting", 5)),
        (under_way_plan(), Pin("build", 12)),
        (under_way_plan(), Pin("permit", 1)),
        (plan(activities=[{"name": "a", "size": 1}]), Pin("A", "2 + 3")),
    ],
    ids=["past the horizon", "an appointment", "work under way", "in the past", "a formula"],
)
def test_a_pin_that_changes_more_than_itself(project, pin):
    edited = replace(project, pins=(pin,))
    assert_same_rules(expand_again(edited, project, expand(project), Control()), expand(edited))


def test_another_edit_and_a_wrong_pin_are_not_missed():
    project = plan(activities=[{"name": "a", "size": 1}])
    longer = replace(project, activities=(replace(project.activities[0], size=2),))
    assert expand_again(longer, project, expand(project), Control()).activities[0].size == 2
    with pytest.raises(PlanError, match="Unknown name 'b'"):
        expand_again(replace(project, pins=(Pin("b", 1),)), project, expand(project), Control())


def vans(*tables):
    keys = {"group_set": "Places", "group_definition": [["a", 1], ["b", 2]]}
    return plan(
        sets=[
            {"name": "Places", "indices": ["p", "q"], "elements": [1, 2]},
            {"name": "Vans", "indices": ["v"], "elements": [1, 2]},
        ],
        activities=[{"name": name, "size": 1} for name in "ab"],
        resources=[
            machine(f"van{at}", "ab", group_transition=[["p", "q", table]], **{"for": "v"}, **keys)
            for at, table in enumerate(tables)
        ],
    )


def test_resources_share_a_table_unless_it_names_their_own_index():
    tables = [van.transitions for van in expand(vans("p + 2 * q", "p + 2 * q", "p + v")).resources]
    assert all(table is tables[0] for table in tables[:4])
    assert [table[2, 1] for table in tables] == [4, 4, 4, 4, 3, 4]


def test_a_mistake_in_a_shared_table_is_reported_wherever_it_stands():
    with pytest.raises(PlanError) as caught:
        expand(vans("p - q", "p - q"))
    assert [each.where for each in caught.value.findings] == [f"/resources/{at}/group_transition/0" for at in (0, 1)]
