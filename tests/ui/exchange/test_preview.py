"""Correcting what the preview of a task list has guessed."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from planner.ui.exchange.task_list_dialog import TaskListDialog
from tests.formats.exchange.samples import listed
from tests.ui.editors.plans import british_dates  # noqa: F401
from tests.ui.exchange.test_dialogs import desk  # noqa: F401


def previewed(desk, content):  # noqa: F811
    desk.open("list.csv", content)
    return desk.dialog(TaskListDialog)


def column(dialog, at):
    return [dialog.plan.item(row, at).text() for row in range(dialog.plan.rowCount())]


def test_a_guess_is_overruled(desk):  # noqa: F811
    dialog = previewed(desk, "Task,Start,Days\nYard,,\nDig,2027-03-01,2\n")
    assert column(dialog, 0) == ["Yard", "    Dig"]
    desk.choose(dialog.guesses.boxes["outline"], "No row is put under another.")
    assert column(dialog, 0) == ["Yard", "Dig"]
    dialog.import_button.click()
    assert not desk.opened[0].project.structures


def test_a_bad_cell_is_marked_and_can_be_retyped(desk):  # noqa: F811
    rows = "".join(f"T{at},2027-03-01,1\n" for at in range(120))
    dialog = previewed(desk, f"Task,Start,Days\n{rows}Dig,soon,2\n")
    assert dialog.import_button.isEnabled()
    assert dialog.summary.text().endswith("1 cell cannot be read")
    cell = dialog.preview.item(dialog.preview.rowCount() - 1, 1)
    assert "is not a date" in cell.toolTip()
    dialog.preview.editItem(cell)
    editor = dialog.preview.findChild(QLineEdit)
    QTest.keyClicks(editor, "2027-03-15")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    desk.settle()
    assert not desk.opened
    assert "cannot be read" not in dialog.summary.text()
    dialog.import_button.click()
    assert listed(desk.opened[0].project)[-1] == "Dig 03-15 03-16"


def test_another_row_is_the_header(desk):  # noqa: F811
    dialog = previewed(desk, "Task,Days\nDig,1\nJob,Hours\nFill,16\n")
    desk.choose(dialog.header, "Row 3: Job | Hours")
    assert (column(dialog, 0), column(dialog, 3)) == (["Fill"], ["2d"])


def test_two_columns_hold_resources_and_one_is_left_out(desk):  # noqa: F811
    dialog = previewed(desk, "Task,Days,Who,Plant,Lot,Shelf\nDig,1,Ana,Digger,7,B\n")
    desk.choose(dialog.mapping[3], "Resources")
    desk.choose(dialog.mapping[4], "Leave out")
    assert column(dialog, 5) == ["Ana, Digger"]
    dialog.import_button.click()
    assert desk.opened[0].project.activities[0].fields == (("Shelf", "B"),)
