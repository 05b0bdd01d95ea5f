"""Part of a resource that was a machine: Tom[50%]."""

from itertools import permutations

import pytest
from msgspec.structs import replace

from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.resources.usages import usages, with_usages
from tests.plans import times
from tests.ui.editors.plans import blank, sheet_of, typed, with_activities

USES = {"a": "Tom", "b": "Tom[50%]", "c": "tom[0.5]"}
SHOWN = {"a": "Tom", "b": "Tom[50%]", "c": "Tom[50%]"}


def three():
    return typed(with_activities(blank(), "A", "B", "C"), duration=dict.fromkeys("abc", "2d"))


def shown(project):
    sheet = sheet_of(project)
    return {name: cell_text(sheet, sheet.rows.named(name), "resources").replace("tom", "Tom") for name in "abc"}


@pytest.mark.parametrize("order", list(permutations("abc")))
@pytest.mark.parametrize("pasted", [False, True])
def test_a_share_is_taken_in_any_order_and_the_others_keep_the_whole(order, pasted):
    project = three()
    for names in [order] if pasted else order:
        project = typed(project, resources={name: USES[name] for name in names})
    assert shown(project) == SHOWN
    assert [each.level_range for each in project.resources] == [(0, 1)]
    found = times(solve(project, Control(20)).best)
    assert found["b"] == found["c"] != found["a"]


def test_an_activity_on_the_machine_can_go_down_to_a_share_or_have_it_as_an_option():
    project = typed(three(), resources=dict.fromkeys("abc", "Tom"))
    project = typed(project, resources={"b": "Tom[50%] or Ann", "c": "Tom[25%]"})
    assert shown(project) == {"a": "Tom", "b": "Tom[50%] or Ann", "c": "Tom[25%]"}
    assert sorted(amount for _, amount in project.resources[0].level_change) == [0.25, 0.5, 1]


def test_a_machine_keeps_its_order_rules_and_says_why():
    project = typed(three(), resources=dict.fromkeys("ab", "Tom"))
    project = replace(project, resources=(replace(project.resources[0], first_activity="a"),))
    entered = enter_cells(sheet_of(project), {("c", "resources"): "Ann, Tom[50%]"})
    assert entered.project == project
    assert "Tom cannot be shared" in entered.refused["c", "resources"]


def test_a_share_can_be_given_in_the_list_of_usages():
    sheet = sheet_of(typed(three(), resources=dict.fromkeys("abc", "Tom")))
    halved = [(usage, replace(usage, amount=0.5)) for usage in usages(sheet, 0)[1:]]
    project = with_usages(sheet, halved)
    assert shown(project) == SHOWN
    assert len(project.resources[0].level_change) == 3 and project.resources[0].level_range == (0, 1)
