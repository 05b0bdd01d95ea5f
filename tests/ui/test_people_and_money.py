"""Splitting by hand, scheduling back, the objective presets, curves of work, and the sheets' exports."""

from msgspec.structs import replace
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from planner.model import cases
from planner.model.case_records import Case
from planner.ui.chart.tooltips import bar_tip, curve_tip
from tests.plans import example
from tests.ui.driving import LEFT, choose_file, on_bar, point, run, scheduled, settle, show, slots_on
from tests.ui.editors.acting import cell, cells, click, fill_in, put
from tests.ui.editors.plans import blank, british_dates, typed_as_it_is, with_activities  # noqa: F401
from tests.ui.test_office_move import answer_dialog, sheet_row


def office(**columns):
    """From Monday 2 March."""
    given = {"duration": {"pack": "7d", "move": "2d"}, "resources": {"pack": "Ann"}, "predecessors": {"move": "1"}}
    return typed_as_it_is(with_activities(blank(), "Pack", "Move"), **given | columns)


def test_a_bar_is_split_by_a_drag_with_shift(qtbot, window):
    chart = show(qtbot, window, office())
    start, canvas = point(chart, 0, 3), chart.gantt.viewport()
    QTest.mousePress(canvas, LEFT, Qt.KeyboardModifier.ShiftModifier, start)
    QTest.mouseMove(canvas, stop := slots_on(chart, start, 2))
    QTest.mouseRelease(canvas, LEFT, pos=stop)
    settle(qtbot, window)
    assert window.document.project.activities[0].downtime == (("2026-03-04", "2026-03-05"),)
    assert scheduled(window)["pack"] == (1, 12)


def test_or_from_the_menu(qtbot, window):
    chart = show(qtbot, window, office())
    QTest.mouseClick(chart.gantt.viewport(), LEFT, pos=on_bar(chart, "pack"))
    answer_dialog(qtbot, window, "split", {"Pause from": "4/3/2026", "Resume on": "9/3/2026"}, "OK")
    assert cell(window.grid, 0, "Finish") == "13/03/2026"


def test_a_plan_is_scheduled_back_and_forward_again(qtbot, window):
    show(qtbot, window, office())
    answer_dialog(qtbot, window, "plan_settings", {"Schedule back from": "30/4/2026"}, "Apply")
    assert cells(window.grid, "Start") == ["20/04/2026", "29/04/2026"]
    answer_dialog(qtbot, window, "plan_settings", {"Schedule back from": ""}, "Apply")
    assert cells(window.grid, "Start") == ["02/03/2026", "11/03/2026"]


def test_a_finer_step_reaches_every_case_in_one_undo_step(qtbot, window):
    base = replace(office(), cases=(Case("Slow"),))
    stored = cases.with_plan(base, "Slow", typed_as_it_is(base, duration={"pack": "9d"}))
    show(qtbot, window, stored)
    put(window.grid, 1, "Duration", "1h")
    put(window.grid, 1, "Start", "every Friday at 3pm")
    settle(qtbot, window)
    slow = cases.plan_of(window.document.stored, "Slow")
    assert [each.size for each in slow.activities] == [72, 1] and slow.activities[1].repeat.at == "15:00"
    for _ in range(2):
        run(qtbot, window, "undo")
    assert window.document.project.timeline == base.timeline


def test_a_curve_is_idle_on_a_saturday_unless_it_shows_held_time(qtbot, window):
    chart = show(qtbot, window, office())
    assert curve_tip(chart.curves, 0, 6.5).splitlines() == ["Ann", "07/03/2026: 0 of 1 (idle)"]
    run(qtbot, window, "show_held")
    assert curve_tip(chart.curves, 0, 6.5).splitlines() == ["Ann", "07/03/2026: 1 of 1", "Pack"]


def test_a_meeting_is_not_drawn_for_someone_who_is_away(qtbot, window):
    chart = show(qtbot, window, example("office-move"))
    run(qtbot, window, "by_resource")
    meeting = chart.scene.bar(chart.scene.named("weekly_meeting"))
    drawn = [len(chart.rows.pieces_in(row, meeting)) for row in chart.rows.rows_of(meeting.index)]
    assert drawn == [6, 6, 6, 5] and "Work 20h" in bar_tip(chart.scene, meeting)


def optimised_for(qtbot, window, project, preset):
    show(qtbot, window, project)
    click(window.show_page("objectives"), preset)
    run(qtbot, window, "solve")
    return window.document.shown


def test_the_presets(qtbot, window):
    choice = office(resources={"pack": "Ann or Bob", "move": "Bob"}, predecessors={})
    ann, bob = choice.resources
    choice = replace(choice, resources=(replace(ann, rate=900), replace(bob, rate=100)))
    assert optimised_for(qtbot, window, choice, "Least cost").objectives == (900, 11)
    optimised_for(qtbot, window, office(due={"move": "20/3/2026"}), "Just in time")
    assert scheduled(window)["move"] == (18, 20)
    gang = typed_as_it_is(
        with_activities(office(), "Sort", "Label"), resources={"sort": "Gang[4]"}, duration={"sort": "2d"}
    )
    gang = typed_as_it_is(gang, resources={"sort": "Gang[2]", "label": "Gang[2]"})
    assert optimised_for(qtbot, window, gang, "Smoothest workload").objectives == (11, 3)


def test_overloads_are_shaded_on_the_sheet_and_in_its_export(qtbot, window, tmp_path, monkeypatch):
    project = office(resources={"pack": "Ann", "move": "Ann"}, predecessors={}, name={"move": "=Move"})
    show(qtbot, window, replace(project, levelling=False))
    page = window.show_page("workload")
    fill_in(page, "By", "Week")
    assert sheet_row(page.view, "Ann") == {
        "Resource": "Ann",
        "Total": "72 of 80",
        "2 Mar": "56 of 40",
        "9 Mar": "16 of 40",
    }
    shaded = [page.view.model.index(0, column).data(Qt.ItemDataRole.BackgroundRole) is not None for column in (2, 3)]
    assert shaded == [True, False] and "Overloaded: Ann" in page.notice.text()
    choose_file(monkeypatch, tmp_path / "load.xlsx")
    click(page, "Export to Excel…")
    settle(qtbot, window)
    sheet = load_workbook(tmp_path / "load.xlsx")["Workload"]
    assert [row[1:] for row in sheet.values][1:] == [
        ("Work", 72, 56, 16),
        ("Available", 80, 40, 40),
        ("Pack", 56, 40, 16),
        ("=Move", 16, 16, None),
    ]
    assert (sheet["D2"].fill.fill_type, sheet["E2"].fill.fill_type, sheet["B5"].data_type) == ("solid", None, "s")


def test_the_pages_open_on_an_empty_plan_and_on_one_without_money(qtbot, window):
    for project, notice in ((blank(), "no schedule"), (with_activities(blank(), "Rest"), "earned value")):
        show(qtbot, window, project)
        assert not window.show_page("workload").view.model.rows
        assert notice in window.show_page("costs").notice.text()
    fill_in(page := window.show_page("costs"), "Budget", "1,500")
    assert page.headline.text() == "Cost 0, 1,500 under budget"
