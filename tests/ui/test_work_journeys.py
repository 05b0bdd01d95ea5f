"""A project manager and a shop planner start from nothing, and enter work, money and changeovers through the window."""

from planner.ui.editors.activities.inspector import ActivityForm
from tests.ui.driving import run, settle
from tests.ui.editors.acting import (
    add_rows,
    cell,
    cells,
    click,
    click_cell,
    fill_in,
    messages,
    open_tab,
    put,
    start_plan,
    table_named,
    write,
)
from tests.ui.editors.plans import british_dates  # noqa: F401


def more_about(qtbot, window, row):
    click_cell(window.grid, row, "Name")
    settle(qtbot, window)
    form = window.findChild(ActivityForm)
    open_tab(form, "More")
    return form


def test_two_people_share_work_around_a_meeting_and_a_visit(qtbot, window):
    grid = start_plan(qtbot, window, "Hours")
    add_rows(
        grid,
        ["Design", "32h work", "", "", "", "Ann, Bob"],
        ["Report", "3d", "", "", "1", "Ann"],
        ["Meeting", "1h", "31/3/2026 10:00", "", "", "Ann, Bob"],
        ["Site visit", "4h", "2/4/2026 13:00", "", "", "Ann"],
    )
    run(qtbot, window, "details")
    click(more_about(qtbot, window, 2), "Appointment")
    fill_in(more_about(qtbot, window, 1), "Most pieces", "2")
    resources = window.show_page("resources")
    click_cell(resources.listing, 0, "Name")
    open_tab(resources, "Rates")
    fill_in(resources, "Rate", "50")
    settle(qtbot, window)
    run(qtbot, window, "solve")
    open_tab(resources, "Activities")
    assert "work 45h; cost 2,250" in messages(resources)
    window.show_page("plan")
    assert cells(grid, "Finish")[:2] == ["01/04/2026 09:00", "06/04/2026 14:00"]


def test_a_setter_changes_a_press_over_in_working_time(qtbot, window):
    grid = start_plan(qtbot, window, "Hours")
    add_rows(grid, ["Doors", "7h", "", "", "", "Press"], ["Lids", "4h", "", "", "", "Press"])
    put(window.show_page("resources").listing, 0, "Kind", "Machine")
    click(window.show_page("resources"), "Add person")
    write("Sam\n")
    changeovers = window.show_page("changeovers")
    fill_in(changeovers, "Changeovers by", "By group")
    for row, group in enumerate(("Red", "Blue")):
        put(table_named(changeovers, "Activities on the machine"), row, "Group", group)
    put(changeovers.matrix, 0, "Blue", "4h")
    put(changeovers.matrix, 1, "Red", "x")
    open_tab(changeovers, "Setters")
    fill_in(changeovers, "Only during", "Standard")
    put(table_named(changeovers, "Done by"), 0, "Resource", "Sam")
    window.show_page("plan")
    settle(qtbot, window)
    run(qtbot, window, "solve")
    assert (cell(grid, 0, "Finish"), cell(grid, 1, "Start")) == ("30/03/2026 16:00", "31/03/2026 11:00")
