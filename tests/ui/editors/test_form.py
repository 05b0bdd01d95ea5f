import pytest
from msgspec.structs import replace
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.model import cases
from planner.model.case_records import Case
from planner.model.edits.reading.records import appended
from planner.model.project import Constraint, Link, Structure
from planner.ui.editors.activities.inspector import ActivityForm
from tests.ui.editors.acting import (
    Key,
    cells,
    click,
    click_cell,
    fill_in,
    messages,
    named,
    open_tab,
    press,
    put,
    settle,
    show,
    table_named,
    try_put,
    write,
)
from tests.ui.editors.plans import case, house, typed


@pytest.fixture
def form(qtbot, document, load):
    load(house())
    document.select(["walls"])
    return show(qtbot, ActivityForm(document), 320, 600)


def test_it_fits_a_narrow_dock(form):
    assert form.minimumSizeHint().width() <= 320


def test_a_bad_entry_stays_in_its_field_through_other_edits(qtbot, form, document):
    fill_in(form, "Deadline", "next week")
    assert "not a date" in messages(form) and not document.modified
    fill_in(form, "Duration", "2w")
    settle(qtbot, document)
    assert document.project.activities[2].size == 10
    assert named(form, "Deadline").text() == "next week"
    named(form, "Deadline").setFocus()
    press(Key.Key_Escape)
    assert named(form, "Deadline").text() == "" and "not a date" not in messages(form)


def test_typing_survives_news_from_the_plan(qtbot, form, document):
    named(form, "Name").setFocus()
    press(Key.Key_End)
    write(" and")
    document.apply("Change duration", typed(document.project, duration={"dig": "1d"}))
    settle(qtbot, document)
    write(" doors\n")
    assert document.project.activities[2].text == "Walls and doors"


def test_an_entry_goes_to_every_selected_activity(form, document):
    document.select(["dig", "roof"])
    assert named(form, "Duration").placeholderText() == "Various"
    open_tab(form, "More")
    click(form, "May be left out")
    assert [each.name for each in document.project.activities[:5] if each.optional] == ["dig", "roof"]
    assert document.undo_stack.count() == 1


def test_the_identifier_changes_in_formulas_and_in_every_case(form, document, load):
    base = replace(appended(house(), "constraints", Constraint("walls.End <= 30")), cases=(Case("Slow"),))
    load(cases.with_plan(base, "Slow", typed(base, duration={"walls": "9d"})))
    document.select(["walls"])
    open_tab(form, "More")
    fill_in(form, "Identifier", "bricks")
    assert document.project.constraints[0].definition == "bricks.End <= 30"
    slow = cases.plan_of(document.stored, "Slow").activities[2]
    assert (slow.name, slow.size, named(form, "Identifier").text()) == ("bricks", 9, "bricks")


def test_links_and_synchronisation(form, document):
    open_tab(form, "Links")
    successors = table_named(form, "Successors")
    put(successors, 1, "Activity", "Paint")
    put(successors, 1, "Type", "ss")
    put(successors, 1, "Delay", "2d")
    assert document.project.links[-1] == Link("begin_before_begin", "walls", "paint", 2, "standard")
    try_put(successors, 2, "Activity", "2")
    assert "loop" in successors.callout.text() and len(document.project.links) == 4
    together = table_named(form, "Starts and finishes with")
    put(together, 0, "Activity", "Roof")
    assert document.project.structures[-1] == Structure("synchronize", "walls", ("roof",))
    document.select(["roof"])
    assert cells(together, "Activity") == ["Walls"]
    click_cell(together, 0, "Activity")
    press(Key.Key_Delete)
    assert document.project.structures == house().structures


def test_eligible_resources_each_have_a_duration(qtbot, form, document):
    open_tab(form, "Resources")
    options = table_named(form, "Eligible resources")
    put(options, 0, "Resource", "Digger")
    put(options, 1, "Resource", "Sprayer 1 + Sprayer 2")
    put(options, 1, "Duration", "2d")
    settle(qtbot, document)
    assert cells(options, "Duration") == ["5d", "2d"] and not document.findings
    assert cells(table_named(form, "Needs"), "Resource") == ["Crew"]
    for row in (1, 0):
        click_cell(options, row, "Resource")
        press(Key.Key_Delete)
    assert document.project == house()


def test_level_changes_are_said_without_signs(form, document, load):
    load(case("cash-flow"))
    document.select(["venture(b)"])
    open_tab(form, "Resources")
    needs = table_named(form, "Needs")
    assert (cells(needs, "Effect"), cells(needs, "Amount")) == (
        ["Takes at start", "Adds at finish"],
        ["outlay(i)", "income(i)"],
    )
    put(needs, 0, "Amount", "outlay(i) + 5")
    assert document.project.resources[0].begin_change[1] == ("venture(i)", "-(outlay(i) + 5)")
    assert cells(needs, "Amount")[0] == "outlay(i) + 5"


def test_a_date_is_picked_from_the_calendar(form, document):
    named(form, "Due date").show_choices()
    assert QApplication.activePopupWidget() is not None
    days = QApplication.activePopupWidget().focusWidget()
    for key in (Key.Key_Down, Key.Key_Return):
        QTest.keyClick(days, key)
    assert document.project.activities[2].due == "2026-03-09"
