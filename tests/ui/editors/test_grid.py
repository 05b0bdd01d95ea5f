import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QKeyEvent, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.edits.reading.records import changed
from planner.model.project import Progress
from planner.model.schedules.saving import to_saved
from planner.ui import theme
from planner.ui.editors.activities.grid import ActivityGrid
from tests.ui.editors.acting import (
    CTRL,
    PLAIN,
    SHIFT,
    Key,
    answer,
    cell,
    cells,
    click_cell,
    column_of,
    press,
    put,
    settle,
    try_put,
    write,
)
from tests.ui.editors.plans import blank, case, house, scheduled, typed, with_activities


def deliver_schedule(document):
    outcome = solve(document.project, Control(20))
    assert document.accept(document.project, outcome, to_saved(outcome.best))


def colour_of(grid, row, title):
    corner = grid.visualRect(grid.model().index(row, column_of(grid, title))).topLeft()
    return grid.viewport().grab().toImage().pixelColor(corner + QPoint(3, 3))


def cursor(grid):
    return grid.currentIndex().row(), grid.model().headerData(grid.currentIndex().column(), Qt.Orientation.Horizontal)


def test_typing_in_the_last_row_adds_activities_one_undo_step_each(grid, document, load):
    load(blank())
    grid.setFocus()
    write("Dig\nWalls\t2w\n")
    assert (cells(grid, "Name"), cells(grid, "Duration")) == (["Dig", "Walls"], ["1d", "10d"])
    assert cursor(grid) == (2, "Name")
    stack = document.undo_stack
    assert [stack.text(at) for at in range(stack.count())] == ["Add activity", "Add activity", "Change duration"]


def test_keys_typed_ahead_of_a_busy_window_go_to_the_next_cell(grid, load):
    load(blank())
    grid.setFocus()
    for key in (Key.Key_A, Key.Key_Return, Key.Key_B, Key.Key_Return):
        for kind in (QKeyEvent.Type.KeyPress, QKeyEvent.Type.KeyRelease):
            text = "" if key == Key.Key_Return else chr(key)
            QApplication.sendEvent(QApplication.focusWidget(), QKeyEvent(kind, key, PLAIN, text))
    assert cells(grid, "Name") == ["A", "B"]


def test_a_bad_entry_stays_with_its_reason_until_it_is_mended_or_dropped(grid, document):
    before = document.project
    try_put(grid, 1, "Duration", "3 bananas")
    assert (cell(grid, 1, "Duration"), cursor(grid)) == ("3 bananas", (1, "Duration"))
    assert grid.callout.isVisible() and "not a unit" in grid.callout.text()
    assert colour_of(grid, 1, "Duration") == QColor(theme.colours().error_fill)
    assert document.project is before
    press(Key.Key_F2)
    assert QApplication.focusWidget().text() == "3 bananas"
    press(Key.Key_Escape)
    press(Key.Key_Escape)
    assert cell(grid, 1, "Duration") == "3d" and not grid.callout.isVisible()


def test_news_from_the_plan_disturbs_neither_typing_nor_scrolling(qtbot, grid, document, load):
    load(with_activities(blank(), *(f"Task {number}" for number in range(80))))
    click_cell(grid, 60, "Name")
    scrolled = grid.verticalScrollBar().value()
    write("Half a na")
    with qtbot.assertNotEmitted(grid.model().modelReset):
        document.apply("Change duration", typed(document.project, duration={"task_0": "2d"}))
        settle(qtbot, document)
        deliver_schedule(document)
    assert grid.verticalScrollBar().value() == scrolled > 0
    write("me\n")
    assert cell(grid, 60, "Name") == "Half a name"
    assert document.project.schedule is not None


def test_results_are_greyed_when_outdated_and_highlighted_when_moved(qtbot, grid, document, load):
    load(scheduled(house()))
    assert (cell(grid, 1, "Start"), cell(grid, 1, "Finish"), grid.cells.look(0, 2).text) == (
        "02/03/2026",
        "04/03/2026",
        "11d",
    )
    put(grid, 2, "Duration", "6d")
    assert grid.cells.look(3, column_of(grid, "Start")).ink == "muted"
    settle(qtbot, document)
    deliver_schedule(document)
    grid.clearSelection()
    moved = [colour_of(grid, 2, title) == QColor(theme.colours().changed) for title in ("Start", "Finish")]
    assert moved == [False, True]


def test_marks_tell_of_pins_lateness_and_errors(qtbot, grid, document, load):
    load(scheduled(typed(house(), due={"roof": "2026-03-04"}, start={"dig": "2026-03-03"})))
    assert [grid.cells.tip(row, 0)[:6] for row in range(4)] == ["", "Pinned", "", "It fin"]
    document.apply("Break", changed(document.project, "activities", 2, size="nothing"))
    settle(qtbot, document)
    assert "Unknown name 'nothing'" in grid.cells.tip(2, 0)
    grid.reveal(document.findings[0].where)
    assert cursor(grid) == (2, "Duration")


def test_several_cells_take_one_entry_and_fill_down(grid, document):
    click_cell(grid, 1, "Duration")
    click_cell(grid, 3, "Duration", SHIFT)
    write("7d\n")
    assert cells(grid, "Duration")[1:] == ["7d", "7d", "7d", "4d"]
    click_cell(grid, 1, "Resources")
    click_cell(grid, 3, "Resources", SHIFT)
    press(Key.Key_D, CTRL)
    assert cells(grid, "Resources")[1:4] == ["Digger, Crew[2]"] * 3
    assert document.undo_stack.count() == 2


def test_rows_pasted_from_a_spreadsheet_become_activities(grid, document, load):
    load(blank())
    QApplication.clipboard().setText(
        'Predecessors\tName\tDuration\tNote\r\n2\t"Say ""hi"""\t2d\tx\r\n\t\t\t\r\n\tWalls\tlong\t\r\n'
    )
    click_cell(grid, 0, "Name")
    press(Key.Key_V, CTRL)
    assert cells(grid, "Name") == ['Say "hi"', "Walls"]
    assert (cells(grid, "Duration"), cells(grid, "Predecessors")) == (["2d", "long"], ["2", ""])
    assert cursor(grid) == (1, "Duration") and "not a duration" in grid.callout.text()
    assert document.undo_stack.count() == 1


def test_whole_rows_copy_and_paste_without_pinning(grid, document, load):
    load(scheduled(house()))
    click_cell(grid, 1, "#")
    press(Key.Key_C, CTRL)
    assert QApplication.clipboard().text() == "2\tDig\t3d\t02/03/2026\t04/03/2026\t\tDigger, Crew[2]\tStandard\t\t\t\n"
    click_cell(grid, 5, "Name")
    press(Key.Key_V, CTRL)
    assert [cell(grid, 5, title) for title in ("Name", "Duration", "Resources")] == ["Dig", "3d", "Digger, Crew[2]"]
    assert document.project.pins == ()


def test_deleting_asks_about_what_else_goes(grid, document):
    click_cell(grid, 2, "Name")
    press(Key.Key_Delete)
    assert "2 links" in answer(grid, "Cancel")
    assert not document.modified
    grid.setFocus()
    press(Key.Key_Delete)
    answer(grid, "Delete")
    assert grid.row_names() == ["shell", "dig", "roof", "paint"]
    assert document.selection == ("roof",)


def test_commands_keep_the_cursor_on_the_activity(qtbot, grid, document, commands):
    click_cell(grid, 2, "Duration")
    with qtbot.waitSignal(grid.rows_changed):
        commands["move_up"].trigger()
    assert grid.row_names()[1] == "walls" and cursor(grid) == (1, "Duration")
    assert (document.selection, cell(grid, 1, "Predecessors")) == (("walls",), "3")
    commands["add_activity"].trigger()
    write("Damp course\n")
    assert grid.row_names()[:4] == ["shell", "walls", "damp_course", "dig"]
    assert "damp_course" in document.project.structures[-1].members


def test_folding_hides_rows_and_a_selection_elsewhere_unfolds_them(grid, document):
    corner = grid.visualRect(grid.model().index(0, 1)).topLeft()
    QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=corner + QPoint(9, 10))
    assert (grid.row_names(), cells(grid, "#")) == (["shell", "paint"], ["1", "5"])
    document.select(["roof"])
    assert grid.selected_rows() == [3] and document.selection == ("roof",)


def test_sorting_keeps_the_outline_the_numbers_and_the_plan(grid, document, commands):
    header = grid.horizontalHeader()

    def click_header(title):
        point = QPoint(header.sectionViewportPosition(column_of(grid, title)) + 15, 8)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=point)

    click_header("Duration")
    assert cells(grid, "#") == ["5", "1", "4", "2", "3"]
    click_cell(grid, 3, "Name")
    commands["move_up"].trigger()
    assert "sorted" in grid.callout.text() and not document.modified
    click_header("#")
    assert cells(grid, "#") == list("12345")


def test_find_and_filter(grid, document, commands):
    commands["find"].trigger()
    write("crew")
    assert document.selection == ("dig",)
    press(Key.Key_Return)
    assert document.selection == ("walls",)
    commands["filter"].trigger()
    assert grid.row_names() == ["shell", "dig", "walls"]
    press(Key.Key_Escape)
    assert len(grid.row_names()) == 5


def test_the_choice_of_columns_is_remembered(qtbot, grid, document):
    menu = grid.choose_columns()
    for action in menu.actions():
        if action.text() in ("Calendar", "% complete"):
            action.trigger()
    menu.close()
    other = ActivityGrid(document)
    qtbot.addWidget(other)
    other.restore_state(b"\xff nonsense")
    assert other.shown_columns() != grid.shown_columns()
    other.restore_state(grid.save_state())
    assert other.shown_columns() == grid.shown_columns()


def test_a_suggestion_is_taken_only_when_picked(grid):
    click_cell(grid, 3, "Resources")
    write("Crew, Spr")
    press(Key.Key_Down)
    press(Key.Key_Return)
    assert (cell(grid, 3, "Resources"), cursor(grid)) == ("Crew, Sprayer 1", (4, "Resources"))
    put(grid, 3, "Resources", "Di")
    assert cell(grid, 3, "Resources") == "Di"


@pytest.mark.parametrize("name", ["<b>Bold</b> & 'co'", "屋根 «שלום»"])
def test_names_show_as_typed_in_cells_and_tooltips(grid, name):
    put(grid, 1, "Name", name)
    tip = QTextDocument()
    tip.setHtml(grid.model().index(1, 1).data(Qt.ItemDataRole.ToolTipRole))
    assert cell(grid, 1, "Name") == tip.toPlainText() == name


def test_a_family_has_a_row_for_each_member_even_while_the_plan_has_errors(qtbot, grid, document, load):
    load(case("cash-flow"))
    names = ["pay_in(2)", "pay_in(6)", "venture(a)", "venture(b)", "bond"]
    assert (grid.row_names(), cells(grid, "Duration")) == (names, ["1", "1", "3", "2", "2"])
    document.apply("Break", replace(document.project, parameters=()))
    settle(qtbot, document)
    assert document.findings and grid.row_names() == names


def outline(grid):
    rows = grid.activities.sheet.rows
    return " ".join("." * depth + rows.all[index].name for index, depth in rows.depth.items())


@pytest.mark.parametrize("indent", ["  ", "   ", "\xa0\xa0"])
def test_indented_names_paste_as_an_outline(grid, document, load, indent):
    load(blank())
    block = "Name\tDuration\tPredecessors\nShell\t9d\n>Dig\t3d\n>Walls\t6d\t2\n>>North\t6d\n\n>Roof\t1d\nPaint\t2d\t1\n"
    QApplication.clipboard().setText(block.replace(">", indent))
    click_cell(grid, 0, "Name")
    press(Key.Key_V, CTRL)
    assert outline(grid) == "shell .dig .walls ..north .roof paint"
    assert [each.size for each in document.project.activities] == [None, 3, None, 6, 1, 2]
    assert [(link.from_, link.to) for link in document.project.links] == [("dig", "walls"), ("shell", "paint")]
    assert not grid.cells.refused and document.undo_stack.count() == 1


@pytest.mark.parametrize(
    ("block", "expected"), [("A\t2d\n B\t3d\n", "a b"), ("A\n B\n", "a .b"), ("  A\n  B\nC\n", "a b c")]
)
def test_what_counts_as_an_indent(grid, load, block, expected):
    load(blank())
    QApplication.clipboard().setText(block)
    click_cell(grid, 0, "Name")
    press(Key.Key_V, CTRL)
    assert outline(grid) == expected


def test_an_activity_at_100_percent_is_finished_even_without_a_finish_date(grid, load):
    load(replace(house(), progress=(Progress("dig", "2026-03-02", percent=100.0),)))
    grid.search_bar.state.setCurrentText("Not finished")
    assert grid.row_names() == ["shell", "walls", "roof", "paint"]


def test_duplicating_an_activity_that_the_filter_hides_changes_nothing(grid, document, commands):
    commands["filter"].trigger()
    write("crew")
    document.select(["paint"])
    commands["duplicate"].trigger()
    assert not document.modified


def test_typing_a_finish_says_what_to_do_instead(grid):
    click_cell(grid, 1, "Finish")
    write("5")
    assert "give the activity a deadline" in grid.callout.text() and grid.callout.isVisible()
