import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from tests.ui.editors.acting import CTRL, Key, cells, click_cell, press
from tests.ui.editors.plans import blank

ROWS = [["Strip", "3d", "", "Builder"], ["Floor", "2d", "1", "Builder"], ["Wire", "4d", "1, 2", "Electrician"]]
TITLES = ("Name", "Duration", "Predecessors", "Resources")


def table(grid):
    return [list(row) for row in zip(*(cells(grid, title) for title in TITLES), strict=True)]


def as_tabs():
    QApplication.clipboard().setText("\n".join(map("\t".join, ROWS)))


def as_markdown():
    QApplication.clipboard().setText("\n".join(f"| {' | '.join(row)} |" for row in (TITLES, ["---"] * 4, *ROWS)))


def as_a_viewer_copies():
    copied = QMimeData()
    copied.setText("\n".join(cell for row in ROWS for cell in row))
    copied.setHtml(f"<table>{''.join('<tr><td>' + '</td><td>'.join(row) + '</td></tr>' for row in ROWS)}</table>")
    QApplication.clipboard().setMimeData(copied)


@pytest.fixture
def paste(grid, load):
    def paste(copy=as_tabs):
        load(blank())
        copy()
        click_cell(grid, 0, "Name")
        press(Key.Key_V, CTRL)

    yield paste
    QApplication.clipboard().clear()


@pytest.mark.parametrize("copy", [as_tabs, as_markdown, as_a_viewer_copies])
def test_a_list_without_dates_goes_past_start_and_finish(grid, paste, copy):
    paste(copy)
    assert table(grid) == ROWS


def test_a_cut_row_moves_with_its_links(grid, paste):
    paste()
    click_cell(grid, 2, "#")
    press(Key.Key_X, CTRL)
    assert table(grid) == ROWS
    click_cell(grid, 0, "#")
    press(Key.Key_V, CTRL)
    assert cells(grid, "Name") == ["Wire", "Strip", "Floor"] and cells(grid, "Predecessors") == ["2, 3", "", "2"]


def test_a_copied_row_is_inserted_in_one_undo_step(grid, paste, document):
    paste()
    click_cell(grid, 1, "#")
    press(Key.Key_C, CTRL)
    click_cell(grid, 2, "#")
    press(Key.Key_V, CTRL)
    assert table(grid) == [*ROWS[:2], ROWS[1], ROWS[2]]
    document.undo_stack.undo()
    assert table(grid) == ROWS
