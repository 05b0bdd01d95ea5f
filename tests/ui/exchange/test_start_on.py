"""The day on which an imported list without dates starts."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from planner.formats.options import Doubt
from planner.ui.exchange.task_list_dialog import TaskListDialog
from tests.ui.editors.plans import british_dates  # noqa: F401
from tests.ui.exchange.test_dialogs import desk  # noqa: F401


def typed_start(desk, text):  # noqa: F811
    desk.open("list.csv", "Task,Days\nA,2\n")
    dialog = desk.dialog(TaskListDialog)
    QTest.keyClick(dialog.start_date, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(dialog.start_date, text)
    QTest.keyClick(dialog.start_date, Qt.Key.Key_Tab)
    desk.settle()
    return dialog


@pytest.mark.parametrize("text", ["2031-01-06", "06/01/2031", "6 January 2031"])
def test_the_plan_starts_on_the_day_that_was_typed(desk, text):  # noqa: F811
    typed_start(desk, text).import_button.click()
    assert desk.opened[0].project.timeline.first == "2031-01-06"


@pytest.mark.parametrize("text", ["2031-02-30", "soon", "2031-01"])
def test_an_unreadable_day_is_refused_with_its_cause(desk, text):  # noqa: F811
    dialog = typed_start(desk, text)
    assert not dialog.import_button.isEnabled()
    assert dialog.findings.texts()[0].startswith(f"Start on: '{text}' is not a date")


def test_a_question_about_the_table_leaves_the_cursor_in_the_day_being_typed(desk):  # noqa: F811
    desk.open("list.csv", "Task,Days\nA,2\n")
    dialog = desk.dialog(TaskListDialog)
    dialog.start_date.setFocus()
    QTest.keyClicks(dialog.start_date, "2031")
    dialog.show_failure(Doubt("B2", "Is the day or the month first?", "date_order", "--date-order"))
    assert dialog.focusWidget() is dialog.start_date
