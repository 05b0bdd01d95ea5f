"""Persons, limits, rates, setters, rooms and ovens: from their pages through to a schedule."""

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.edits.reading.records import appended, changed
from planner.model.edits.resources.kinds import AMPLE, new_resource
from planner.model.project import Calendar, Objective, Rate, Resource, Set
from planner.model.schedules.costs import total_cost
from planner.ui.editors.pages import page_for
from tests.plans import times
from tests.ui import driving
from tests.ui.editors.acting import (
    Key,
    add_rows,
    answer,
    cell,
    cells,
    click,
    click_cell,
    fill_in,
    messages,
    open_tab,
    press,
    put,
    settle,
    table_named,
    try_put,
    write,
)
from tests.ui.editors.plans import blank, typed, with_activities

NAMES = ("red", "blue", "white")


def line(resources="Booth", unit="hour", step=1, duration="2h"):
    project = with_activities(blank(unit, step), *map(str.title, NAMES))
    return typed(project, duration=dict.fromkeys(NAMES, duration), resources=dict.fromkeys(NAMES, resources))


def grouped():
    project = appended(line(), "sets", Set("colours", indices=("g", "h"), elements=("Dark", "Light")))
    groups = (("red", "'Dark'"), ("blue", "'Dark'"), ("white", "'Light'"))
    return changed(project, "resources", 0, group_set="colours", group_definition=groups)


def best(document):
    return solve(document.project, Control(30)).best


def order(checked):
    found = times(checked)
    return sorted(NAMES, key=found.get)


def test_a_person_is_added_shares_work_and_is_paid(page, document):
    resources = page("resources", changed(line("Fitter[1]"), "activities", 0, size=None, work=8))
    assert resources.listing.isColumnHidden(5)
    click(resources, "Add person")
    write("Tom\n")
    click_cell(resources.listing, 1, "Name")
    put(table_named(resources, "Activities on it"), 0, "Activity", "Red")
    open_tab(resources, "Rates")
    fill_in(resources, "Rate", "400/day")
    assert (document.project.resources[1].kind, cell(resources.listing, 1, "Rate")) == ("person", "50/h")
    assert document.project.resources[1].name == "tom" and messages(resources).startswith("Tom")
    checked = best(document)
    assert (checked.evaluation.size(0), total_cost(checked.evaluation)) == (4, 200)


def test_another_rate_holds_between_its_dates(page, document):
    resources = page("resources", line(unit="minute", step=1, duration="1d"))
    open_tab(resources, "Rates")
    fill_in(resources, "Rate", "50")
    others = table_named(resources, "Other rates")
    put(others, 0, "Rate", "70")
    put(others, 0, "From", "3/3/2026")
    try_put(others, 0, "To", "1/3/2026")
    assert "end before" in others.callout.text() and cell(others, 0, "Rate") == "70/h"
    assert total_cost(best(document).evaluation) == 8 * (50 + 70 + 70)


def test_capacity_by_shift_holds_in_that_calendar(page, document):
    mornings = Calendar("mornings", week={"mon": (("00:00", "12:00"),)})
    resources = page("resources", appended(line("Fitters[1]"), "calendars", mornings))
    open_tab(resources, "Availability")
    add_rows(table_named(resources, "Capacity by shift"), ["mornings", "3"])
    assert len(set(times(best(document)).values())) == 1


def test_overloads_work_and_cost_show_for_the_schedule_on_view(qtbot, window):
    driving.show(qtbot, window, line(unit="day", duration="2d"))
    resources = window.workbench.show_page("resources")
    assert "work 48h" in messages(resources) and "cost" not in messages(resources)
    assert "overloaded" not in messages(resources)
    open_tab(resources, "Rates")
    fill_in(resources, "Rate", "10/h")
    open_tab(resources, "Details")
    click(resources, "Report overloads, but do not prevent them")
    driving.settle(qtbot, window)
    driving.run(qtbot, window, "solve")
    open_tab(resources, "Activities")
    assert "work 48h; cost 480" in messages(resources)
    assert "Booth is overloaded: 02/03/2026 – 03/03/2026" in messages(resources)


def test_a_stock_without_a_kind_or_changes_shows_its_level_and_is_taken_from(page, document):
    steel = Resource("steel", "parallel", level_range=(0, AMPLE), initial_level=100)
    resources = page("resources", replace(line(), resources=(steel,)))
    assert [cell(resources.listing, 0, title) for title in ("Capacity", "Opening level")] == ["", "100"]
    put(table_named(resources, "Activities on it"), 0, "Activity", "Red")
    assert document.project.resources[0].begin_change == (("red", -1),)
    assert cell(resources.listing, 0, "Kind") == "Stock or budget"


def test_costs_and_forbidden_changeovers_decide_the_order(page, document):
    changeovers = page("changeovers", replace(grouped(), objectives=(Objective("cost"),)))
    matrix = changeovers.matrix
    put(matrix, 1, "Dark", "1h")
    fill_in(changeovers, "Matrix of", "Costs")
    put(matrix, 0, "Light", "30")
    put(matrix, 1, "Dark", "12.5")
    checked = best(document)
    assert (order(checked)[0], checked.objectives) == ("white", (12.5,))
    put(matrix, 1, "Dark", "x")
    checked = best(document)
    assert (order(checked)[2], checked.objectives) == ("white", (30,))
    fill_in(changeovers, "Matrix of", "Times")
    assert cells(matrix, "Dark") == ["", "Never"]
    click_cell(matrix, 1, "Dark")
    press(Key.Key_Delete)
    assert cells(matrix, "Dark") == ["", "1h"] and document.project.resources[0].forbidden == ()
    fill_in(changeovers, "Changeovers by", "By activity")
    assert "costs and forbidden" in answer(changeovers, "Change")
    assert best(document).objectives == (0,)
    try_put(matrix, 0, "White", "x")
    assert "By group" in matrix.callout.text()


def test_costs_and_bans_from_rules_show_in_the_matrix(qtbot, page, document):
    changeovers = page("changeovers", grouped())
    open_tab(changeovers, "Rules")
    for title, row in (("Rules for costs", ["g", "h", "5 * ord(h)"]), ("Rules that forbid", ["'Light'", "h"])):
        for column, text in enumerate(row):
            put(table_named(changeovers, title), 0, column, text)
    settle(qtbot, document)
    assert document.project.resources[0].group_transition_cost == (("g", "h", "5 * ord(h)"),)
    fill_in(changeovers, "Matrix of", "Costs")
    assert [cells(changeovers.matrix, title) for title in ("Dark", "Light")] == [["5", "Never"], ["10", "Never"]]
    try_put(changeovers.matrix, 0, "Dark", "3")
    assert "A rule" in changeovers.matrix.callout.text() and order(best(document))[2] == "white"


def test_a_changeover_takes_working_time_and_a_setter(page, document):
    setter = replace(new_resource("person", "sam", "Sam"), rate=10)
    changeovers = page("changeovers", appended(grouped(), "resources", setter))
    open_tab(changeovers, "Setters")
    assert "also go on at night" in messages(changeovers)
    fill_in(changeovers, "Only during", "Standard")
    assert "at night" not in messages(changeovers)
    needs = table_named(changeovers, "Done by")
    try_put(needs, 0, "Resource", "Booth")
    assert "person or a crew" in needs.callout.text()
    put(needs, 0, "Resource", "Sam")
    put(changeovers.matrix, 0, "Light", "1d")
    click(changeovers, "Mirror")
    assert cells(changeovers.matrix, "Dark") == ["", "1d"]
    checked = best(document)
    assert [each.slots for each in checked.evaluation.changeovers(0)] == [8] and total_cost(checked.evaluation) == 80


@pytest.mark.parametrize("choice", ["Room: one group at a time", "Batch oven: in and out together"])
def test_a_machine_becomes_a_room_or_an_oven_and_back(page, document, choice):
    resources = page("resources", grouped())
    open_tab(resources, "Details")
    fill_in(resources, "Shared as", choice)
    put(resources.listing, 0, "Capacity", "3")
    assert cell(resources.listing, 0, "Kind") == "Machine"
    fill_in(resources, "Shared as", "Not by group")
    assert "It has groups" in messages(resources)
    changeovers = page("changeovers", document.project)
    put(changeovers.matrix, 0, "Light", "1h")
    put(changeovers.matrix, 1, "Dark", "5h")
    found = times(best(document))
    assert found["red"] == found["blue"] and found["white"][0] == found["red"][1] + 1
    resources = page("resources", document.project)
    put(resources.listing, 0, "Capacity", "1")
    open_tab(resources, "Details")
    fill_in(resources, "Shared as", "Not by group")
    assert replace(document.project.resources[0], group_transition=()) == grouped().resources[0]


def test_an_oven_gets_groups_and_keeps_its_amounts(page, document):
    oven = changed(line("Oven[2]"), "resources", 0, sharing="batch", level_range=(0, 6))
    changeovers = page("changeovers", oven)
    fill_in(changeovers, "Changeovers by", "By group")
    for row, group in enumerate(("Hot", "Cool", "Hot")):
        put(table_named(changeovers, "Activities on the machine"), row, "Group", group)
    found = times(best(document))
    assert found["red"] == found["white"] != found["blue"]
    fill_in(changeovers, "Changeovers by", "No groups")
    answer(changeovers, "Change")
    assert document.project.resources == oven.resources


def test_an_appointment_needs_no_group(qtbot, page, document):
    project = typed(with_activities(grouped(), "Audit"), duration={"audit": "1h"})
    project = changed(project, "activities", 3, interrupts=True, window=("2026-03-02 10:00", "2026-03-02 10:00"))
    users = table_named(page("changeovers", project), "Activities on the machine")
    put(users, 3, "Activity", "Audit")
    settle(qtbot, document)
    assert cell(users, 3, "Group") == "(not needed)" and not document.findings
    assert best(document).problem.resources[0].appointments


@pytest.mark.parametrize(
    ("keys", "focus"),
    [
        ({"kind": "stock"}, "Resources"),
        ({"sharing": "batch"}, "Shared as"),
        ({"rate": "wage"}, "Rate"),
        ({"rates": (Rate(1, "nights"),)}, "Other rates"),
        ({"capacity_by_calendar": (("standard", 2),)}, "Capacity by shift"),
        ({"transition_calendar": "nights"}, "Only during"),
        ({"transition_needs": (("nobody", 1),)}, "Done by"),
        ({"group_transition_cost": (("'Dark'", "'Light'", "waste"),)}, "Changeover costs"),
        ({"group_transition_cost": (("'Dark'", "'Pink'", 1),)}, "Rules for costs"),
        ({"forbidden": (("'Dark'", "'Pink'"),)}, "Rules that forbid"),
    ],
)
def test_a_problem_leads_to_its_field(page, load, document, keys, focus):
    load(changed(grouped(), "resources", 0, **keys))
    where = document.findings[0].where
    page(page_for(where).id, document.project).reveal(where)
    assert QApplication.focusWidget().accessibleName() == focus
