"""The numeric pad, Backspace, and trying a refused entry again."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from planner.model.project import Calendar
from planner.ui.editors.forms.fields import FORMULA, Field
from planner.ui.editors.forms.form import Form
from planner.ui.editors.workspace import Workspace
from tests.ui import driving
from tests.ui.editors.acting import (
    SHIFT,
    Key,
    cell,
    click_cell,
    fill_in,
    named,
    open_tab,
    press,
    put,
    show,
    table_named,
    try_put,
    write,
)
from tests.ui.editors.plans import house

PAD = Qt.KeyboardModifier.KeypadModifier
ALT = Qt.KeyboardModifier.AltModifier


@pytest.fixture
def opened(qtbot, window):
    driving.show(qtbot, window, house())
    qtbot.waitUntil(window.isActiveWindow)
    return window


def test_the_pads_del_clears_a_cell_and_keeps_the_activity(opened):
    click_cell(opened.grid, 2, "Resources")
    press(Key.Key_Delete, PAD)
    assert QApplication.activeModalWidget() is None
    assert [cell(opened.grid, 2, column) for column in ("Name", "Resources")] == ["Walls", ""]


def test_the_pads_enter_opens_the_details(opened):
    opened.workbench.side.hide()
    click_cell(opened.grid, 2, "Name")
    press(Key.Key_Enter, PAD | ALT)
    assert opened.workbench.form.isVisible()


def test_the_pads_down_opens_the_date_picker(grid):
    click_cell(grid, 1, "Start")
    press(Key.Key_F2)
    press(Key.Key_Down, PAD | ALT)
    assert QApplication.activePopupWidget() is not None
    press(Key.Key_Escape)


def test_shift_and_the_pads_enter_start_a_new_line_of_a_formula(qtbot, document, load):
    load(house())
    form = show(qtbot, Form(Workspace.of(document), [Field("Size", ("size",), FORMULA)], lambda: [("activities", 1)]))
    (editor := named(form, "Size")).setFocus()
    press(Key.Key_Enter, PAD | SHIFT)
    assert editor.document().lineCount() == 2


def test_backspace_opens_the_cell_empty(grid, document):
    click_cell(grid, 2, "Duration")
    press(Key.Key_Backspace)
    assert grid.editing and QApplication.focusWidget().text() == ""
    press(Key.Key_Escape)
    assert cell(grid, 2, "Duration") == "5d" and not document.modified
    press(Key.Key_Backspace)
    write("7d\n")
    assert cell(grid, 2, "Duration") == "7d"
    click_cell(grid, 2, "Resources")
    press(Key.Key_Backspace)
    write("\n")
    assert cell(grid, 2, "Resources") == ""


def test_backspace_never_deletes_an_activity(grid, document):
    click_cell(grid, 2, "Name")
    press(Key.Key_Backspace)
    write("\n")
    assert "needs a name" in grid.callout.text() and not document.modified


def test_f2_and_enter_try_a_red_cell_again(grid, document):
    try_put(grid, 1, "Predecessors", "3")
    assert "loop" in grid.callout.text()
    click_cell(grid, 2, "Predecessors")
    press(Key.Key_Delete)
    click_cell(grid, 1, "Predecessors")
    press(Key.Key_F2)
    write("\n")
    assert not grid.cells.refused
    assert ("walls", "dig") in [(link.from_, link.to) for link in document.project.links]


def test_enter_tries_a_refused_field_again(page, document):
    resources = page("resources")
    open_tab(resources, "Availability")
    fill_in(resources, "Calendar", "Nights")
    assert document.project.resources[0].calendar is None
    document.apply("Add", replace(document.project, calendars=(*document.project.calendars, Calendar("Nights"))))
    named(resources, "Calendar").setFocus()
    write("\n")
    assert document.project.resources[0].calendar == "Nights"


def test_a_share_of_a_machine_can_be_typed_in_the_form(opened):
    put(opened.grid, 3, "Resources", "Digger")
    click_cell(opened.grid, 3, "Name")
    form = opened.form
    open_tab(form, "Resources")
    put(table_named(form, "Needs"), 0, "Amount", "50%")
    assert [cell(opened.grid, row, "Resources") for row in (1, 3)] == ["Digger, Crew[2]", "Digger[50%]"]
