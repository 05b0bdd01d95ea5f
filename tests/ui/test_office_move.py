"""A project manager plans an office move from an empty window, follows it for two weeks, and reports on it."""

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from planner.model.edits.references.deleting import delete_activities
from planner.ui.printing import PrintDialog
from tests.plans import example, solved
from tests.ui.driving import LEFT, choose_file, modal, run, settle
from tests.ui.editors.acting import (
    CTRL,
    Key,
    cell,
    cells,
    click,
    click_cell,
    column_of,
    fill_in,
    open_tab,
    press,
    put,
    start_plan,
    table_named,
)
from tests.ui.editors.plans import british_dates  # noqa: F401

TASKS = """\
Prepare
  Agree the brief|2d||Ann
  Survey the new office|16h work|2|Ben, Tom
  Draw the floor plan|5 person-days|3|Ann, Tom
  Choose a removal firm|16h work|2|Eva
  Tell staff and clients|1d|5|Eva
Fit out
  Order furniture|1d|4|Eva
  Order the network line|1d|3|Ben
  Paint|96h work|4|Painters[1-3]
  Lay carpet|2d|10|Painters[2]
  Run cables|48h work|4|Ben, Tom
  Assemble furniture|48h work|8FS+5d, 11|Movers[3]
  Set up the network|3d|9FS+10d, 12|Ben
Move
  Clear the archive|40h work|2|Eva, Tom
  Pack|64h work|6, 16|Ann, Eva
  Move the servers|2d|14|Ben
  Move desks and boxes|2d|13, 17|Movers[3]
  Unpack|32h work|18, 19|Ann, Eva
  Test the workplaces|12h work|18, 19|Ben, Tom
  Hand back the old office|1d|20|Ann
  Open for business|0|21, 22|
"""
RATES = {"Ann": "70/h", "Ben": "€60/h", "Tom": "45/h", "Eva": "400/d", "Painters": "42/h", "Movers": "38/h"}


def row_named(table, name):
    return cells(table, "Name").index(name)


def answer_dialog(qtbot, window, command, fields, button):
    window.commands[command].trigger()
    dialog = modal(QDialog)
    qtbot.waitUntil(dialog.isActiveWindow)
    for name, text in fields.items():
        open_tab(dialog, text) if name.startswith("Tab") else fill_in(dialog, name, text)
    click(dialog, button)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    settle(qtbot, window)


def tick(qtbot, window, task, option):
    click_cell(window.grid, row_named(window.grid, task), "Name")
    click(window.form, option)
    settle(qtbot, window)


def sheet_row(view, label):
    model = view.model
    row = next(at for at, each in enumerate(model.rows) if each.label == label)
    titles = (model.headerData(column, Qt.Orientation.Horizontal) for column in range(model.columnCount()))
    return {title: model.index(row, column).data() for column, title in enumerate(titles)}


def click_row(view, label):
    index = view.model.index(next(at for at, each in enumerate(view.model.rows) if each.label == label), 0)
    QTest.mouseClick(view.names.viewport(), LEFT, pos=view.names.visualRect(index).center())


def enter_the_plan(qtbot, window):
    grid = start_plan(qtbot, window, "Days")
    pages = window.workbench.pages
    hidden = {pages.tabText(at).replace("&", "") for at in range(pages.count()) if not pages.isTabVisible(at)}
    assert {"Workload", "Costs"} <= hidden and grid.isColumnHidden(column_of(grid, "Work"))
    QApplication.clipboard().setText(TASKS.replace("|", "\t"))
    press(Key.Key_V, CTRL)
    settle(qtbot, window)
    assert not grid.cells.refused
    money = {"Name": "Office move", "Tab": "Money", "Currency": "eur", "Budget": "55,000"}
    answer_dialog(qtbot, window, "plan_settings", money, "Apply")
    resources = window.show_page("resources")
    people = resources.listing
    put(people, row_named(people, "Tom"), "Capacity", "50%")
    for name, rate in RATES.items():
        put(people, row_named(people, name), "Rate", rate)
    click_cell(people, row_named(people, "Eva"), "Name")
    open_tab(resources, "Availability")
    put(days_off := table_named(resources, "Days off"), 0, "From", "13/4/2026")
    put(days_off, 0, "To", "17/4/2026")
    window.show_page("plan")
    settle(qtbot, window)
    for name, cost in (("Order furniture", "14000"), ("Lay carpet", "€4200")):
        put(grid, row_named(grid, name), "Fixed cost", cost)
    tick(qtbot, window, "Clear the archive", "May be split")
    tick(qtbot, window, "Move desks and boxes", "May work weekends")
    tick(qtbot, window, "Order the network line", "As late as possible")
    run(qtbot, window, "solve")
    return grid


def working_hours_between(sooner, later):
    return later.problem.calendars["standard"].count(sooner.evaluation.last_end, later.evaluation.last_end)


def add_the_meeting(qtbot, window):
    grid, steps = window.grid, window.document.undo_stack.count()
    answer_dialog(qtbot, window, "add_recurring", {"Resources": "Ann, Ben, Tom, Eva"}, "Add")
    assert window.document.undo_stack.count() == steps + 1 and len(cells(grid, "Name")) == 24
    run(qtbot, window, "solve")
    plan, sheet = window.document.project, grid.workspace.sheet
    without = solved(delete_activities(sheet, [sheet.rows.named("weekly_meeting")]).project)
    assert (window.solver.latest.status, without.status) == ("optimal", "optimal")
    assert 0 < working_hours_between(without.best, window.document.shown) <= 8
    dates = [
        grid.activities.look(row, column_of(grid, title)).text for row in range(24) for title in ("Start", "Finish")
    ]
    assert plan.timeline.unit == "hour" and not any(":" in text for text in dates)
    assert cell(grid, row_named(grid, "Agree the brief"), "Duration") == "2d"


def record_two_weeks(qtbot, window):
    grid = window.grid
    run(qtbot, window, "set_baseline")
    before = window.document.shown.evaluation.last_end
    answer_dialog(qtbot, window, "record_progress", {"Status date": "10/4/2026"}, "Record")
    assert window.document.shown.evaluation.last_end == before
    costs = window.show_page("costs")
    whole = sheet_row(costs.view, "Whole plan")
    assert whole["Planned value"] == whole["Actual cost"] and whole["Cost"] == whole["Baseline cost"]
    window.show_page("plan")
    put(grid, row_named(grid, "Draw the floor plan"), "% complete", "50")
    settle(qtbot, window)
    return costs


def test_an_office_move(qtbot, window, tmp_path, monkeypatch):
    grid = enter_the_plan(qtbot, window)
    survey = row_named(grid, "Survey the new office")
    assert (cell(grid, survey, "Resources"), cell(grid, survey, "Work")) == ("Ben, Tom[50%]", "16h")
    looks = [grid.activities.look(row, column_of(grid, title)) for row in (1, survey) for title in ("Duration", "Work")]
    assert [look[:2] for look in looks] == [("2d", "text"), ("16h", "muted"), ("1d 3h", "muted"), ("16h", "text")]
    add_the_meeting(qtbot, window)
    assert cell(grid, row_named(grid, "Prepare"), "Cost") == "€5,725"
    costs = record_two_weeks(qtbot, window)

    window.show_page("costs")
    drawing = sheet_row(costs.view, "Draw the floor plan")
    assert (drawing["Baseline cost"], drawing["Earned value"]) == ("€2,498", "€1,249")
    assert "under budget" in costs.headline.text() and "(behind)" in costs.notice.text()
    assert set(costs.curve.curves) == {"Baseline (planned value)", "Actual cost", "Forecast", "Earned value"}
    choose_file(monkeypatch, tmp_path / "costs.xlsx")
    click(costs, "Export to Excel…")
    settle(qtbot, window)
    titles, whole, *_ = load_workbook(tmp_path / "costs.xlsx")["Costs"].values
    assert whole[titles.index("Cost (EUR)")] == pytest.approx(float(window.document.shown.evaluation.total("cost")))

    workload = window.show_page("workload")
    fill_in(workload, "By", "Week")
    assert sheet_row(workload.view, "Eva")["13 Apr"] == "" and sheet_row(workload.view, "Tom")["6 Apr"].endswith(
        "of 20"
    )
    click_row(workload.view, "Eva")
    assert sheet_row(workload.view, "Pack")["Total"] == "32"
    click_row(workload.view, "Pack")
    assert window.workbench.on_plan and window.document.selection == ("pack",)

    window.commands["print"].trigger()
    choose_file(monkeypatch, tmp_path / "move.pdf")
    click(dialog := modal(PrintDialog), "Save as PDF…")
    dialog.reject()
    assert b"/Type /Page\n" in (tmp_path / "move.pdf").read_bytes()

    shipped, typed = example("office-move"), window.document.project
    assert (shipped.activities, shipped.resources, shipped.links) == (typed.activities, typed.resources, typed.links)
