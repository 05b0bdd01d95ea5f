"""Three plans are built through the window alone, solved, saved and opened again."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.ui.editors.acting import (
    CTRL,
    SHIFT,
    Key,
    add_rows,
    cells,
    click,
    click_cell,
    fill_in,
    open_tab,
    press,
    put,
    start_plan,
    table_named,
    write,
)


def at_rest(qtbot, window):
    qtbot.waitUntil(lambda: not (window.document.analysing or window.solver.busy), timeout=60_000)


@pytest.fixture
def solve_save_and_reopen(qtbot, window, tmp_path, monkeypatch):
    """Gives the outcome, once the reopened file has shown the same plan and dates without solving."""

    def run():
        document, path = window.document, tmp_path / "built.plan.json"
        at_rest(qtbot, window)
        assert document.findings == ()
        window.show_page("plan")
        window.commands["solve"].trigger()
        at_rest(qtbot, window)
        assert document.outcome.status == "optimal" and not document.outdated
        built, dates = document.project, cells(window.grid, "Start")
        for dialog in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_, **__: (str(path), ""))
        window.commands["save_as"].trigger()
        qtbot.waitUntil(lambda: not document.modified)
        with qtbot.waitSignal(document.loaded, timeout=20_000):
            window.commands["open"].trigger()
        at_rest(qtbot, window)
        assert (document.project.activities, document.project.resources) == (built.activities, built.resources)
        assert cells(window.grid, "Start") == dates
        assert document.outcome.status == "optimal" and document.undo_stack.count() == 0
        return document.outcome.best

    return run


def test_a_house_with_a_holiday_and_a_shared_crew(qtbot, window, solve_save_and_reopen):
    grid = start_plan(qtbot, window, "Days")
    add_rows(grid, ["Foundations", "4d"], ["Fit-out"], ["Plumbing", "3d"], ["Wiring", "2d"], ["Handover", "0"])
    click_cell(grid, 2, "Name")
    click_cell(grid, 3, "Name", SHIFT)
    press(Key.Key_Right, SHIFT | Qt.KeyboardModifier.AltModifier)
    put(grid, 1, "Predecessors", "1")
    put(grid, 4, "Predecessors", "2")
    put(grid, 2, "Resources", "Fitters[2]")
    put(grid, 3, "Resources", "Fitters[2]")
    put(window.show_page("resources").listing, 0, "Capacity", "3")
    calendars = window.show_page("calendars")
    put(table_named(calendars, "Public holidays"), 0, "Country", "Germany")
    days = calendars.month.days
    calendars.month.showNextMonth()
    seventh = next(index for index in days.model().match(days.model().index(2, 1), 0, 7, 1, Qt.MatchFlag.MatchExactly))
    QTest.mouseClick(days.viewport(), Qt.MouseButton.LeftButton, pos=days.visualRect(seventh).center())
    solve_save_and_reopen()
    # Good Friday, Easter Monday and the clicked Tuesday are closed. Three fitters cannot do both at once.
    assert cells(grid, "Start")[:2] == ["30/03/2026", "08/04/2026"]
    assert cells(grid, "Finish")[:2] == ["02/04/2026", "14/04/2026"]


def test_a_paint_line_with_changeovers_and_a_choice_of_machine(qtbot, window, solve_save_and_reopen):
    grid = start_plan(qtbot, window, "30 minutes", "Two shifts, Monday to Friday")
    add_rows(grid, ["Black", "2h"], ["Red", "2h"], ["White", "2h"], ["Primer", "1h"])
    click_cell(grid, 0, "Resources")
    click_cell(grid, 2, "Resources", SHIFT)
    write("Booth 1\n")
    put(grid, 3, "Resources", "Booth 1 or Booth 2")
    click_cell(grid, 3, "Name")
    open_tab(window.form, "Resources")
    put(table_named(window.form, "Eligible resources"), 1, "Duration", "5h")
    for row in (0, 1):
        put(window.show_page("resources").listing, row, "Kind", "Machine")
    matrix = window.show_page("changeovers").matrix
    QApplication.clipboard().setText("\t2h\t3h\n30m\t\t2h\n1h\t30m\t\n")
    click_cell(matrix, 0, "Black")
    press(Key.Key_V, CTRL)
    click(window.show_page("objectives"), "Least changeover time")
    best = solve_save_and_reopen()
    # Light to dark needs the least rinsing, and the primer is better off in the slow booth than in the queue.
    assert cells(grid, "Start")[:3] == ["30/03/2026 11:00", "30/03/2026 08:30", "30/03/2026 06:00"]
    assert "primer_on_booth_2" in window.document.project.schedule.activities
    assert best.objectives == (26, 2)


def test_a_cash_flow_with_an_indexed_family(qtbot, window, solve_save_and_reopen):
    grid = start_plan(qtbot, window, "Weeks")
    data = window.show_page("data")
    add_rows(table_named(data, "Sets"), ["Sites"])
    add_rows(table_named(data, "Elements"), ["North"], ["South"], ["West"])
    open_tab(data, "Parameters")
    for name, values in (("outlay", "50 120 80"), ("income", "90 150 130"), ("weeks", "3 2 4")):
        add_rows(table_named(data, "Parameters"), [name, "Sites"])
        click_cell(table_named(data, "Values"), 0, "Value")
        write(values.replace(" ", "\n") + "\n")
    open_tab(data, "Families")
    add_rows(table_named(data, "Families"), ["Build", "s"])
    open_tab(data, "General")
    fill_in(data, "Duration", "weeks(s)")
    open_tab(data, "Members")
    at_rest(qtbot, window)
    assert cells(table_named(data, "Members"), "Details") == ["3w", "2w", "4w"]
    resources = window.show_page("resources")
    click(resources, "Add stock or budget")
    write("Cash\n")
    put(resources.listing, 0, "Opening level", "60")
    users = table_named(resources, "Activities on it")
    add_rows(users, ["Build", "Takes at start", "outlay(s)"], ["Build", "Adds at finish", "income(s)"])
    best = solve_save_and_reopen()
    # Each site can only be paid for with what the one before it brought in.
    assert cells(grid, "Name") == ["Build (North)", "Build (South)", "Build (West)"]
    assert cells(grid, "Start") == ["30/03/2026", "18/05/2026", "20/04/2026"]
    assert best.objectives == (9,)
