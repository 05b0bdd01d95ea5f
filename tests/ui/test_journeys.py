"""Three things that a new user sets out to do, from start to end, through the window."""

import re
from datetime import datetime

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog

from planner.ui.exchange.findings import FindingsDialog
from planner.ui.printing import PrintDialog
from planner.ui.whatif.period_dialog import PeriodDialog
from tests.formats.exchange.samples import after, mspdi, tags, task
from tests.ui.driving import (
    choose_file,
    click_sentence,
    drag,
    modal,
    point,
    row_of,
    run,
    scheduled,
    sentences,
    settle,
)
from tests.ui.editors.acting import (
    add_rows,
    cell,
    cells,
    click,
    click_cell,
    fill_in,
    put,
    start_plan,
    table_named,
    write,
)
from tests.ui.editors.plans import british_dates  # noqa: F401

RENOVATION = [
    ("Strip out", "3d", "", "Builder"),
    ("Remove the wall", "2d", "1", "Builder"),
    ("Wiring", "4d", "1", "Electrician"),
    ("New floor", "3d", "2", "Builder"),
    ("Fuse board", "1d", "3", "Electrician"),
    ("Insulate", "2d", "2, 3", "Builder"),
    ("Plaster", "4d", "4, 6", "Builder"),
    ("Sockets", "2d", "7FS+2d", "Electrician"),
    ("Fit the kitchen", "5d", "7", "Builder"),
    ("Lights", "2d", "7", "Electrician"),
    ("Tiling", "3d", "9", "Builder"),
    ("Connect the oven", "1d", "5, 9", "Electrician"),
    ("Paint", "3d", "8, 10, 11", "Builder"),
    ("Test the circuits", "1d", "8, 10, 12", "Electrician"),
    ("Move in", "0", "13, 14", ""),
]


def back_to(qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    settle(qtbot, window)


def banner(window):
    return window.workbench.banner.label.text()


def test_a_renovation_slips_when_a_trade_falls_ill_and_is_printed(qtbot, window, tmp_path, monkeypatch):
    grid = start_plan(qtbot, window, "Days")
    add_rows(grid, *([name, takes, "", "", waits, trade] for name, takes, waits, trade in RENOVATION))
    put(table_named(window.show_page("calendars"), "Public holidays"), 0, "Country", "Germany")
    window.show_page("plan")
    settle(qtbot, window)
    run(qtbot, window, "solve")
    # The builder has 25 days of work from 30 March. Easter takes two days, and the first of May a third.
    assert cell(grid, 12, "Finish") == "06/05/2026"
    run(qtbot, window, "set_baseline")
    window.commands["downtime"].trigger()
    dialog = modal(PeriodDialog)
    qtbot.waitUntil(dialog.isActiveWindow)
    for field, text in (("Resource", "Builder"), ("From", "20/04/2026"), ("Until", "24/04/2026")):
        fill_in(dialog, field, text)
    click(dialog, "OK")
    back_to(qtbot, window)
    assert re.fullmatch(r"\d+ activities moved, finish \d+ days later\.", banner(window))
    run(qtbot, window, "solve")
    assert cell(grid, 12, "Finish") == "13/05/2026"
    assert window.workbench.plan_view.chart.marks.reference["paint"] < scheduled(window)["paint"]
    window.commands["print"].trigger()
    dialog = modal(PrintDialog)
    qtbot.waitUntil(lambda: dialog.note.text() == "1 page")
    choose_file(monkeypatch, tmp_path / "renovation")
    click(dialog, "Save as PDF…")
    assert (tmp_path / "renovation.pdf").read_bytes().count(b"/Type /Page\n") == 1


def test_a_rush_order_and_a_breakdown_in_the_paint_shop(qtbot, window, tmp_path, monkeypatch):
    click_sentence(qtbot, window, window.welcome, "Paint shop")
    back_to(qtbot, window)
    run(qtbot, window, "solve")
    window.commands["new_case"].trigger()
    (dialog := modal(QInputDialog)).setTextValue("Bad Monday")
    dialog.accept()
    back_to(qtbot, window)
    put(window.show_page("changeovers").matrix, 0, "yellow", "1h")
    window.show_page("plan")
    run(qtbot, window, "by_activity")
    add_rows(window.grid, ["Rush order", "3h", "", "", "", "Booth 1 or Booth 2"])
    put(window.grid, 40, "Due date", "01/03/2027 12:00")
    settle(qtbot, window)
    click(window.workbench.banner, "Show problems")
    problems = window.workbench.problems
    qtbot.waitUntil(lambda: problems.count() == 2)
    assert problems.item(0).text() == "Resource “Booth 1”, group definition: 'Rush order on Booth 1' has no group."
    QTest.mouseClick(
        problems.viewport(), Qt.MouseButton.LeftButton, pos=problems.visualItemRect(problems.item(0)).center()
    )
    write("red\n")
    window.show_page("plan")
    run(qtbot, window, "by_resource")
    assert not window.document.findings
    chart = window.workbench.plan_view.chart
    booth = row_of(chart, "Booth 2")
    drag(qtbot, window, chart.gantt, point(chart, booth, 0.2), point(chart, booth, 12.5))
    assert window.document.project.resources[2].downtime == (("2027-03-01T06:00", "2027-03-01T11:30"),)
    run(qtbot, window, "solve")
    page = window.show_page("compare")
    settle(qtbot, window)
    differing = [page.inputs.item(row, 0).text() for row in range(page.inputs.rowCount())]
    assert {"Activity Rush order", "Resource Booth 2, downtime"} <= set(differing)
    assert any("group transition" in text for text in differing)
    assert page.figures.item(0, 0).text() == "Finish" and page.chart.marks.reference_name == "Base plan"
    choose_file(monkeypatch, tmp_path / "work.xlsx")
    run(qtbot, window, "export_workbook")
    book = openpyxl.load_workbook(tmp_path / "work.xlsx")
    lists = [list(book[name].iter_rows(min_row=2, values_only=True)) for name in ("Booth 1", "Booth 2")]
    assert sum(map(len, lists)) == 11 and any(isinstance(value, datetime) for value in lists[0][0])
    assert banner(window) == f"Exported to {tmp_path / 'work.xlsx'}."


def test_an_imported_plan_is_levelled_and_an_impossible_deadline_is_mended(qtbot, window, tmp_path, monkeypatch):
    week = {"Start": "2024-03-04T08:00:00", "Finish": "2024-03-08T17:00:00"}
    last_day = {"Start": "2024-03-11T08:00:00", "Finish": "2024-03-11T17:00:00"}
    tasks = task(1, 40, Name="Survey", **week), task(2, 40, Name="Drawings", **week)
    (tmp_path / "office.xml").write_text(
        mspdi(
            *tasks,
            task(3, 8, after(1), after(2), Name="Permit", **last_day),
            resources=tags("Resource", UID=1, ID=1, Name="Architect", Type=1, MaxUnits=1),
            assignments=[(1, 1, 1), (2, 1, 1)],
        )
    )
    choose_file(monkeypatch, tmp_path / "office.xml")
    run(qtbot, window, "open")
    for report in window.findChildren(FindingsDialog):
        report.close()
    back_to(qtbot, window)
    assert cells(window.grid, "Finish")[2] == "11/03/2024"
    window.workbench.overload_notice.buttons["Level All"].click()
    settle(qtbot, window)
    assert banner(window).startswith("2 activities moved, finish 7 days later")
    run(qtbot, window, "solve")
    grid, why = window.grid, window.workbench.why
    assert cells(grid, "Finish")[2] == "18/03/2024"
    put(grid, 2, "Deadline", "13/03/2024")
    settle(qtbot, window)
    assert banner(window).startswith("No schedule can keep all the rules")
    assert any(text.startswith("Architect has 1; ") for text in sentences(why))
    assert "Move the deadline of Permit by 5 days, to 18 Mar 2024" in sentences(why)
    click_sentence(qtbot, window, why, "Raise Architect to 2")
    click_cell(grid, 2, "Name")
    assert cells(grid, "Finish")[2] == "11/03/2024" and not window.document.outdated
