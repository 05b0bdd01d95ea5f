import random

import pytest
from msgspec.structs import replace

from planner.engine.repair import repair
from planner.model.control import Control
from planner.model.edits.activities.pinning import pinned
from planner.model.expansion import expand
from planner.model.problem.outline import Outline
from planner.model.project import Activity, Pin
from planner.model.schedules.comparison import effect_text, moved_activities
from planner.model.schedules.saving import saved_outcome, with_outcome
from tests.plans import example, link, machine, plan, solved, times
from tests.random_plans import plant

LINE = plan(
    activities=[{"name": name, "length": 2} for name in "abcd"],
    links=[link("a", "b")],
    resources=[machine("m", "bc", comes_before=[["b", "c"]])],
)


def repaired(project, edit):
    before = solved(project) if project.schedule is None else saved_outcome(project, expand(project))
    edited = edit(with_outcome(project, before))
    outcome = repair(edited, expand(edited), before.best, Control(60))
    return before.best, outcome, with_outcome(edited, outcome)


def pin(name, begin):
    return lambda project: replace(project, pins=(Pin(name, begin),))


def with_length(position, length):
    def edit(project):
        activities = list(project.activities)
        activities[position] = replace(activities[position], length=length)
        return replace(project, activities=tuple(activities))

    return edit


@pytest.mark.parametrize(
    "constraints", [[], [{"definition": "d.End * d.End <= 400"}]], ids=["listed", "with a formula"]
)
def test_a_pin_pushes_only_what_is_in_its_way(constraints):
    before, after, _ = repaired(replace(LINE, constraints=plan(constraints=constraints).constraints), pin("a", 3))
    assert times(after.best) == {"a": (3, 5), "b": (5, 7), "c": (7, 9), "d": (0, 2)}
    assert effect_text(before, after.best) == "3 activities moved, finish 3 slots later"


def test_what_follows_comes_back_with_a_bar_that_is_dragged_back_or_unpinned():
    later = repaired(LINE, pin("a", 6))[2]
    assert times(repaired(later, pin("a", 1))[1].best)["c"] == (5, 7)
    assert times(repaired(later, lambda project: replace(project, pins=()))[1].best)["c"] == (4, 6)


def test_shorter_work_pulls_in_what_waited_for_it():
    assert times(repaired(LINE, with_length(0, 1))[1].best)["c"] == (3, 5)


def test_a_gap_that_a_drag_left_is_not_closed_by_an_unrelated_edit():
    queue = plan(
        activities=[{"name": name, "length": 2} for name in "abc"],
        resources=[machine("m", "ab")],
        objectives=[{"minimize": "a.End"}],
    )
    dragged = repaired(queue, pin("a", 10))[2]
    assert times(repaired(dragged, with_length(2, 1))[1].best)["b"] == (2, 4)


def test_new_work_takes_a_gap_and_moves_nothing():
    def add(project):
        listed = replace(project.resources[0], activities=("b", "c", "e"))
        return replace(project, activities=(*project.activities, Activity("e", length=2)), resources=(listed,))

    before, after, _ = repaired(LINE, add)
    assert times(after.best) == times(before) | {"e": (0, 2)}


def test_a_decided_duration_is_repaired_by_search():
    project = plan(
        variables=[{"name": "x", "range": [2, 4]}],
        activities=[{"name": "a", "length": "x"}, {"name": "b", "length": 1}],
        links=[link("a", "b")],
    )
    assert times(repaired(project, pin("a", 5))[1].best) == {"a": (5, 7), "b": (7, 8)}


def test_a_pin_that_cannot_hold_is_infeasible():
    assert repaired(LINE, pin("b", 1))[1].status == "infeasible"


def test_a_pin_beyond_the_guessed_horizon_holds():
    after = repaired(example("house"), pin("walls", "2031-06-03"))[1].best
    assert after.problem.timeline.write(times(after)["walls"][0]) == "2031-06-03"


def test_drags_in_a_plant_give_valid_schedules_in_which_most_stays_put(compiled_kernels):
    project, chance = plant(random.Random(4), 30), random.Random(0)
    outcome = repair(project, expand(project), None, Control(60))
    project, shown = with_outcome(project, outcome), outcome.best
    outline, moved = Outline(shown.problem), []
    for bar in chance.sample(list(outline.modes.options), 12):
        option = chance.choice(outline.modes.options[bar])
        begin = shown.problem.domains[option].next_open(shown.schedule.begins[bar] + chance.randint(1, 9))
        edited = pinned(project, shown.problem, outline, bar, begin, option)
        after = repair(edited, expand(edited), shown, Control(60)).best
        assert after.schedule.present[option] and after.schedule.begins[bar] == begin
        moved.append(len(list(moved_activities(shown, after))))
    assert sorted(moved)[len(moved) // 2] < len(outline.modes.options) / 4
