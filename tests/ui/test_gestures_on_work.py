"""Gestures, and their keyboard twins, on pieces, work under way, appointments and shifts."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from planner.model.project import Pin
from planner.ui.whatif.period_dialog import PeriodDialog
from tests.plans import crew, dated, machine, plan
from tests.ui.driving import LEFT, drag, hold, modal, point, run, scheduled, settle, show
from tests.ui.work_plans import meeting_plan, shift_plan, split_plan, under_way_plan


def previewed(qtbot, window, chart, start, stop):
    hold(chart.gantt, start, stop)
    settle(qtbot, window)
    preview = chart.marks.preview
    chart.grab()
    QTest.keyClick(chart.gantt, Qt.Key.Key_Escape)
    QTest.mouseRelease(chart.gantt.viewport(), LEFT, pos=stop)
    return preview


def test_a_split_bar_moves_by_any_piece_and_not_by_its_gap(qtbot, window):
    chart = show(qtbot, window, split_plan())
    preview = previewed(qtbot, window, chart, point(chart, 0, 8), point(chart, 0, 9))
    assert (preview.pieces, preview.breaks) == (((1, 4), (8, 11)), {"rush"})
    assert preview.tip.splitlines()[1:] == ["long and rush overlap on Saw."]
    drag(qtbot, window, chart.gantt, point(chart, 0, 8), point(chart, 0, 9))
    assert window.document.project.pins == (Pin("long", 1),)
    assert window.document.shown.schedule.pieces(0)[0][0] == 1
    drag(qtbot, window, chart.gantt, point(chart, 0, 5), point(chart, 0, 6))
    assert window.document.undo_stack.count() == 1


def test_another_bars_pieces_are_no_violation(qtbot, window):
    activities = [{"name": "long", "size": 6, "pieces": 2}, {"name": "rush", "size": 4, "window": [3, 6]}]
    chart = show(qtbot, window, split_plan(activities=[*activities, {"name": "free", "size": 3}]))
    assert previewed(qtbot, window, chart, point(chart, 2, 1), point(chart, 2, 3)).tip == "2 – 4"


def test_a_split_bar_is_resized_at_its_last_piece(qtbot, window):
    chart = show(qtbot, window, split_plan())
    drag(qtbot, window, chart.gantt, point(chart, 0, 10) - QPoint(2, 0), point(chart, 0, 9))
    assert window.document.project.activities[0].size == 5


def test_only_the_rest_of_work_under_way_moves(qtbot, window):
    chart = show(qtbot, window, under_way_plan())
    drag(qtbot, window, chart.gantt, point(chart, 1, 1), point(chart, 1, 3))
    assert window.document.undo_stack.count() == 0
    preview = previewed(qtbot, window, chart, point(chart, 1, 10), point(chart, 1, 1))
    assert (preview.begin, preview.end, preview.allowed, preview.breaks) == (5, 9, False, {"permit"})
    drag(qtbot, window, chart.gantt, point(chart, 1, 10), point(chart, 1, 12))
    assert window.document.project.pins == (Pin("build", 11),)
    assert window.document.shown.schedule.pieces(1) == ((0, 2), (11, 15))
    assert window.workbench.banner.label.text() == "1 activity moved, finish 2 slots later."
    run(qtbot, window, "move_earlier")
    assert window.document.shown.schedule.pieces(1) == ((0, 2), (10, 14))
    run(qtbot, window, "pin")
    run(qtbot, window, "pin")
    assert window.document.project.pins == (Pin("build", window.document.shown.schedule.pieces(1)[1][0]),)


@pytest.mark.parametrize("rows", ["activities", "resources"])
def test_an_appointment_takes_its_window_along(qtbot, window, rows):
    chart = show(qtbot, window, meeting_plan(view={"rows": rows}))
    preview = previewed(qtbot, window, chart, point(chart, 1, 3.5), point(chart, 1, 6.5))
    assert preview.allowed and preview.tip.splitlines() == ["6 – 7", "report pauses for it."]
    drag(qtbot, window, chart.gantt, point(chart, 1, 3.5), point(chart, 1, 6.5))
    project = window.document.project
    assert (project.activities[1].window, project.pins) == ((6, 7), ())
    assert window.document.shown.evaluation.worked(0) == [(0, 6), (8, 10)]
    for command, times in (("move_later", (7, 9)), ("lengthen", (7, 10)), ("shorten", (7, 9))):
        run(qtbot, window, command)
        assert scheduled(window)["meeting"] == times


def test_a_pinned_appointment_keeps_one_fixed_place(qtbot, window):
    chart = show(qtbot, window, meeting_plan(None, pins=[{"activity": "meeting", "begin": 3}, {"activity": "report"}]))
    drag(qtbot, window, chart.gantt, point(chart, 1, 3.5), point(chart, 1, 5.5))
    run(qtbot, window, "unpin_all")
    assert (window.document.project.pins, window.document.project.activities[1].window) == ((Pin("meeting", 5),), None)
    run(qtbot, window, "pin")
    assert (window.document.project.pins, scheduled(window)["meeting"]) == ((), (5, 7))
    run(qtbot, window, "pin")
    run(qtbot, window, "move_later")
    assert (window.document.project.pins, scheduled(window)["meeting"]) == ((Pin("meeting", 6),), (6, 8))


@pytest.mark.parametrize("make", [plan, dated])
def test_one_meeting_of_a_series_moves_alone(qtbot, window, make):
    meeting = {"name": "meet", "for": "w", "size": 1, "interrupts": True, "window": ["7 * w", "7 * w"]}
    keys = {"sets": [{"name": "Weeks", "indices": ["w"], "elements": [1, 2]}], "activities": [meeting]}
    show(qtbot, window, make(resources=[machine("Room", ["meet(w)"])], **keys))
    window.document.select(["meet(2)"], None)
    for _ in range(2):
        run(qtbot, window, "move_later")
    assert scheduled(window) == {"meet(1)": (7, 8), "meet(2)": (16, 17)}


def test_a_shifts_capacity_line_changes_that_shift(qtbot, window):
    chart = show(qtbot, window, shift_plan())

    def at(day, level):
        return QPoint(round(chart.frame.x(day)), round(chart.curves[0].y(chart.curve_frame, 0, level)))

    drag(qtbot, window, chart.profile, at(2.5, 3), at(2.5, 2))
    fitters = window.document.project.resources[0]
    assert (fitters.capacity_by_calendar, fitters.level_range, fitters.capacity) == ((("Week", 2),), (0, 1), ())
    drag(qtbot, window, chart.profile, at(6.5, 1), at(6.5, 2))
    assert window.document.project.resources[0].level_range == (0, 2)


def test_the_capacity_dialog_offers_shifts_where_there_are_any(qtbot, window):
    show(qtbot, window, shift_plan())
    run(qtbot, window, "capacity")
    dialog = modal(PeriodDialog)
    assert dialog.shift.isVisible() and dialog.amount.text() == "1"
    dialog.shift.setCurrentText("Week")
    assert dialog.amount.text() == "3" and not dialog.first.isEnabled()
    dialog.amount.setText("4")
    dialog.accept()
    settle(qtbot, window)
    assert window.document.project.resources[0].capacity_by_calendar == (("Week", 4),)
    show(qtbot, window, plan(activities=[{"name": "a", "size": 1}], resources=[crew("Gang", 2, {"a": 1})]))
    run(qtbot, window, "capacity")
    assert not modal(PeriodDialog).shift.isVisible()
    modal(PeriodDialog).reject()
