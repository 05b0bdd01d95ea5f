"""Edits of the base reach the cases through the document, and the window tells of collisions."""

import pytest
from PySide6.QtTest import QTest

from planner.model import cases
from planner.ui.whatif.compared import differing_inputs
from tests.model.cases.editing import add, cell, edited, indent, move_up, shown, site
from tests.ui.driving import LEFT, scheduled, settle, show
from tests.ui.editors.plans import british_dates  # noqa: F401


@pytest.fixture
def work(qtbot, window):
    show(qtbot, window, site())

    def edit_in(case, *edits):
        window.workbench.cases.switch(case)
        for edit in edits:
            window.document.apply("Edit", edit(window.document.project))
        settle(qtbot, window)

    return edit_in


def test_activities_that_are_added_on_both_sides_are_all_in_the_case(window, work):
    work("Try", add(""), cell("new_activity", "name", "Mine"))
    work(None, add(""), cell("new_activity_2", "name", "Theirs"))
    work("Try")
    assert shown(window.document.project, None, "rows").endswith("Echo Theirs Mine")
    assert window.workbench.case_notice.isHidden()


def test_a_collision_is_told_with_the_case_until_it_is_undone(qtbot, window, work):
    notice = window.workbench.case_notice
    work("Try", cell("gamma", "duration", "9d"))
    work(None, indent("delta"))
    assert notice.isVisible() and notice.label.text().startswith("In the case “Try”: Gamma is a summary")
    QTest.mouseClick(notice.undo, LEFT)
    assert notice.isHidden()
    assert shown(cases.plan_of(window.document.stored, "Try"), "gamma", "duration") == "9d"
    window.document.undo_stack.redo()
    work("Try")
    assert scheduled(window)["gamma"] == scheduled(window)["delta"]


def test_a_collision_that_was_made_by_hand_is_told_on_opening_the_case(qtbot, window, work):
    show(qtbot, window, indent("delta")(edited(site(), "Try", cell("gamma", "duration", "9d"))))
    work("Try")
    assert window.workbench.case_notice.isVisible() and "Gamma" in window.workbench.case_notice.label.text()


def test_an_edit_that_leaves_a_case_without_a_schedule_is_told(window, work):
    notice = window.workbench.case_notice
    work("Try", cell("beta", "deadline", "2026-03-10"))
    work(None, cell("alpha", "duration", "3d"))
    assert notice.isHidden()
    work(None, cell("alpha", "duration", "8d"))
    assert notice.isVisible() and "“Try”" in notice.label.text() and "rules clash" in notice.label.text()


def test_the_inputs_that_differ_are_listed_field_by_field():
    edits = [cell("beta", "duration", "9ed"), cell("beta", "predecessors", "1SS+2d"), move_up("echo")]
    plan = cases.plan_of(edited(site(), "Try", *edits, cell("delta", "deadline", "2026-03-20")), "Try")
    assert {
        ("Activity Beta, duration", "9ed", "3d"),
        ("Activity Delta, window, last", "20/03/2026", "–"),
        ("Activity", "In another order", "–"),
        ("Link Alpha → Beta (end before begin), delay", "2d", "–"),
        ("Link Alpha → Beta (end before begin), kind", "begin before begin", "end before begin"),
    } <= set(differing_inputs(plan, site()))
