import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from planner.model.project import Link, Pin
from planner.ui.whatif.period_dialog import PeriodDialog
from tests.plans import crew, dated, link, machine, plan
from tests.ui.driving import LEFT, drag, hold, modal, on_bar, point, row_of, run, scheduled, settle, show, slots_on

WEEKS = dated(
    activities=[
        {"name": name, "size": size, "calendar": "Week"} for name, size in (("dig", 3), ("pour", 4), ("fence", 9))
    ],
    links=[link("dig", "pour")],
    resources=[crew("Crew", 3, {"dig": 1, "pour": 2, "fence": 1})],
)
SHOP = plan(
    activities=[
        {"name": "turn"},
        {"name": "turn_1", "length": 4, "optional": True},
        {"name": "turn_2", "length": 6, "optional": True},
        {"name": "drill", "length": 3},
        {"name": "pack", "length": 8},
    ],
    structures=[{"kind": "alternative", "parent": "turn", "members": ["turn_1", "turn_2"]}],
    resources=[machine("One", ["turn_1"]), machine("Two", ["turn_2", "drill"]), machine("Bench", ["pack"])],
    links=[link("turn", "pack")],
    view={"rows": "resources"},
)


def assert_one_undo_step(qtbot, window, original):
    assert window.document.undo_stack.count() == 1
    run(qtbot, window, "undo")
    assert window.document.project.activities == original.activities and not window.document.modified
    assert (window.document.project.pins, window.document.project.links, window.document.project.resources) == (
        original.pins,
        original.links,
        original.resources,
    )


def test_a_moved_bar_snaps_to_an_open_day_is_pinned_and_pushes_what_follows(qtbot, window):
    chart = show(qtbot, window, WEEKS)
    before, start = scheduled(window), on_bar(chart, "dig")
    drag(qtbot, window, chart.gantt, start, slots_on(chart, start, 6))
    assert window.document.project.pins == (Pin("dig", "2027-03-08"),)
    assert scheduled(window) == before | {"dig": (8, 11), "pour": (11, 17)}
    assert chart.scene.bar(0).pinned and chart.marks.ghosts.schedule.begins[0] == 1
    assert window.workbench.banner.label.text() == "2 activities moved, finish 5 days later."
    assert_one_undo_step(qtbot, window, WEEKS)
    assert scheduled(window) == before


def test_the_right_end_resizes_in_working_days(qtbot, window):
    chart = show(qtbot, window, WEEKS)
    start = on_bar(chart, "dig", share=1)
    drag(qtbot, window, chart.gantt, start, slots_on(chart, start, 5))
    assert window.document.project.activities[0].size == 6 and not window.document.project.pins
    assert scheduled(window)["pour"][0] == 9
    assert_one_undo_step(qtbot, window, WEEKS)


def test_bar_to_bar_makes_a_link(qtbot, window):
    chart = show(qtbot, window, WEEKS)
    drag(qtbot, window, chart.gantt, on_bar(chart, "pour"), on_bar(chart, "fence"))
    assert window.document.project.links[-1] == Link("end_before_begin", "pour", "fence")
    assert scheduled(window)["fence"][0] == 10
    assert_one_undo_step(qtbot, window, WEEKS)


def test_a_bar_goes_to_another_eligible_resource_only(qtbot, window):
    chart = show(qtbot, window, SHOP)
    start = on_bar(chart, "turn")
    drag(qtbot, window, chart.gantt, start, slots_on(chart, start, 0, row_of(chart, "Bench")))
    assert window.document.undo_stack.count() == 0
    drag(qtbot, window, chart.gantt, start, slots_on(chart, start, 1, row_of(chart, "Two")))
    assert window.document.project.pins == (Pin("turn_2", 1),)
    assert scheduled(window) == {"turn": (1, 7), "turn_2": (1, 7), "drill": (7, 10), "pack": (7, 15)}
    assert_one_undo_step(qtbot, window, SHOP)


def test_across_a_resources_row_adds_downtime(qtbot, window):
    chart = show(qtbot, window, SHOP)
    row = row_of(chart, "Bench")
    drag(qtbot, window, chart.gantt, point(chart, row, 2.5), point(chart, row, 5.5))
    assert window.document.project.resources[2].downtime == ((2, 5),)
    assert scheduled(window)["pack"] == (6, 14)
    assert_one_undo_step(qtbot, window, SHOP)


def test_the_capacity_line_is_dragged(qtbot, window):
    chart = show(qtbot, window, WEEKS)
    start, stop = (QPoint(200, round(chart.curves[0].y(chart.curve_frame, 0, level))) for level in (3, 2))
    drag(qtbot, window, chart.profile, start, stop)
    assert window.document.project.resources[0].level_range == (0, 2)
    assert max(level for _, level in window.document.shown.levels[0]) == 2
    assert_one_undo_step(qtbot, window, WEEKS)


def test_during_a_drag_it_shows_the_dates_the_limits_and_what_would_break_and_escape_cancels(qtbot, window):
    chart = show(qtbot, window, WEEKS)
    start = on_bar(chart, "pour")
    hold(chart.gantt, start, stop := slots_on(chart, start, -2))
    settle(qtbot, window)
    preview = chart.marks.preview
    assert (preview.begin, preview.end, preview.allowed, preview.breaks) == (2, 6, False, {"dig", "fence"})
    assert preview.off_limits[0][1] == 4
    assert "link from dig to pour is broken" in preview.tip and "2027" in preview.tip
    chart.grab()
    QTest.keyClick(chart.gantt, Qt.Key.Key_Escape)
    QTest.mouseRelease(chart.gantt.viewport(), LEFT, pos=stop)
    assert chart.marks.preview is None and window.document.undo_stack.count() == 0


def test_a_pin_that_cannot_hold_keeps_the_last_schedule_and_is_explained(qtbot, window):
    chart = show(qtbot, window, WEEKS)
    before, start = window.document.shown, on_bar(chart, "pour")
    drag(qtbot, window, chart.gantt, start, slots_on(chart, start, -2))
    assert window.document.shown is before and window.document.outdated
    assert {each.where for each in window.solver.conflict.statements} == {"/links/0", "/pins/0"}
    assert chart.marks.clashing == {"dig", "pour"} and window.workbench.why.isVisible()
    assert not window.commands["print"].isEnabled()


def test_quick_edits_supersede_each_other(qtbot, window):
    show(qtbot, window, WEEKS)
    window.document.select(["dig"])
    accepted = []
    window.document.schedule_changed.connect(
        lambda: window.document.outdated or accepted.append(scheduled(window)["dig"][0])
    )
    for _ in range(6):
        window.commands["move_later"].trigger()
    settle(qtbot, window)
    assert set(accepted) == {9} and window.document.undo_stack.count() == 6


@pytest.mark.parametrize(
    ("command", "expected"),
    [("move_later", (1, 5)), ("lengthen", (0, 5)), ("shorten", (0, 3)), ("reassign", (0, 6)), ("pin", (0, 4))],
)
def test_each_gesture_has_a_command(command, expected, qtbot, window):
    show(qtbot, window, SHOP)
    window.document.select(["turn"])
    run(qtbot, window, command)
    assert scheduled(window)["turn"] == expected
    assert_one_undo_step(qtbot, window, SHOP)


def test_a_bar_is_unpinned_and_optimising_keeps_to_the_pins(qtbot, window):
    show(qtbot, window, SHOP)
    window.document.select(["turn"])
    run(qtbot, window, "reassign")
    run(qtbot, window, "solve")
    assert (scheduled(window)["turn"], window.document.outcome.status) == ((0, 6), "optimal")
    run(qtbot, window, "pin")
    run(qtbot, window, "solve")
    assert (window.document.project.pins, scheduled(window)["turn"]) == ((), (0, 4))


def test_downtime_and_capacity_have_a_dialog(qtbot, window):
    show(qtbot, window, WEEKS)
    for command, last in (("downtime", "2027-03-02"), ("capacity", "2027-03-19")):
        run(qtbot, window, command)
        dialog = modal(PeriodDialog)
        dialog.first.setText("2027-03-01")
        dialog.last.setText("2027-02-01")
        dialog.amount.setText("2")
        dialog.accept()
        assert dialog.isVisible() and "before it starts" in dialog.error.text()
        dialog.last.setText(last)
        dialog.accept()
        settle(qtbot, window)
    resource = window.document.project.resources[0]
    assert (resource.downtime, resource.capacity) == (
        (("2027-03-01", "2027-03-02"),),
        (("2027-03-01", "2027-03-19", 2),),
    )
    assert scheduled(window)["dig"][0] == 3


def test_a_drag_reuses_the_expansion_and_so_does_its_undo(qtbot, window):
    project = plan(activities=[{"name": name, "length": 3} for name in "ab"], links=[link("a", "b")])
    chart = show(qtbot, window, project)
    expanded = window.document.problem
    drag(qtbot, window, chart.gantt, start := on_bar(chart, "a"), slots_on(chart, start, 2))
    assert scheduled(window) == {"a": (2, 5), "b": (5, 8)}
    run(qtbot, window, "undo")
    assert scheduled(window) == {"a": (0, 3), "b": (3, 6)}
    assert window.document.problem.activities is expanded.activities and not window.document.problem.pins
