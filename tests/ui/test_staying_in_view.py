"""The selection, a bubble and long names all stay within the window."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QRect, QSettings
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QScrollArea, QTabWidget

from planner.model.errors import Finding
from planner.model.project import Set
from planner.ui.editors.pages import PAGES
from planner.ui.exchange.data_dialog import DataDialog
from planner.ui.exchange.findings import show_findings
from tests.plans import plan
from tests.ui.driving import run, settle, show
from tests.ui.editors.acting import click_cell, try_put
from tests.ui.editors.plans import house, typed

LONG = "W" * 400
SPREAD = plan(400, activities=[{"name": f"a{n}", "length": 6, "window": [20 * n, None]} for n in range(12)])


def in_view(chart, time):
    return 0 <= chart.frame.x(time) <= chart.gantt.width()


@pytest.mark.parametrize("names", [["a0"], ["a11"], ["a9", "a10"], ["a1", "a11"]])
def test_zoom_in_keeps_the_selection_in_view(qtbot, window, names):
    chart = show(qtbot, window, SPREAD)
    window.document.select(names)
    bar, scale = chart.scene.bar(chart.scene.named(names[0])), chart.time.scale
    for _ in range(12):
        window.commands["zoom_in"].trigger()
        assert in_view(chart, bar.begin)
        assert in_view(chart, bar.end) or (bar.end - bar.begin) * chart.time.scale > chart.gantt.width() - 50
    assert chart.time.scale > 20 * scale


def test_zoom_in_goes_back_to_a_selection_that_was_scrolled_away(qtbot, window):
    chart = show(qtbot, window, SPREAD)
    window.document.select(["a1"])
    chart.time.zoom(8)
    chart.time.pan(2000)
    run(qtbot, window, "zoom_in")
    assert in_view(chart, 20) and in_view(chart, 26)


def is_whole(label):
    """No parent cuts it off, and its text fits in it."""
    fits = label.minimumSizeHint().width() <= label.width() and label.heightForWidth(label.width()) <= label.height()
    return fits and label.visibleRegion().boundingRect() == label.rect()


@pytest.mark.parametrize("text", ["soon", LONG, "so on " * 300], ids=["short", "unbroken", "endless"])
def test_a_bubble_is_never_clipped(qtbot, window, text):
    chart = show(qtbot, window, house())
    try_put(window.grid, 1, "Duration", text)
    assert is_whole(window.grid.callout)
    chart.across.setSizes([150, 1200])
    qtbot.wait(10)
    assert is_whole(window.grid.callout)
    window.show_page("resources")
    assert not window.grid.callout.isVisible()
    window.show_page("plan")
    qtbot.waitUntil(window.grid.callout.isVisible)


def long_names():
    project = typed(house(), name={"walls": LONG}, resources={"walls": f"R{LONG}", "roof": f"R{LONG}"})
    calendars = (replace(project.calendars[0], text=LONG),)
    return replace(project, name=LONG, text=LONG, calendars=calendars, sets=(Set(LONG, elements=(LONG,)),))


def too_wide(window):
    """What asks for more room than a small screen has, or hides text to the side."""
    QApplication.processEvents()
    found = [window] * (max(window.minimumSizeHint().width(), window.width()) > 1366)
    found += [
        each for each in window.findChildren(QScrollArea) if each.isVisible() and each.horizontalScrollBar().maximum()
    ]
    labels = [each for each in window.findChildren(QLabel) if each.isVisible() and each.window() is window]
    return found + [each.text() for each in labels if not is_beside_edges(each, window)]


def is_beside_edges(label, window):
    box = QRect(label.mapTo(window, QPoint()), label.size())
    return box.right() <= window.width() and (not label.wordWrap() or label.minimumSizeHint().width() <= box.width())


def test_long_names_widen_no_page_or_panel(qtbot, window):
    show(qtbot, window, long_names())
    bench = window.workbench
    bench.cases.create(LONG)
    settle(qtbot, window)
    click_cell(window.grid, 2, "Name")
    bench.show_side(bench.form)
    for name in ("plan", *(page.id for page in PAGES), "compare"):
        page = window.show_page(name)
        settle(qtbot, window)
        for tabs in [*page.findChildren(QTabWidget), *[bench.side] * (name == "plan")]:
            for place in range(tabs.count()):
                tabs.setCurrentIndex(place)
                settle(qtbot, window)
                assert not too_wide(window), (name, tabs.tabText(place))
        assert not too_wide(window), name
    window.statusBar().state.setText(f"Solving {LONG} (1 of 2)…")
    assert not too_wide(window)


def test_long_names_widen_no_dialog(qtbot, window, tmp_path):
    show(qtbot, window, long_names())
    (path := tmp_path / f"{LONG[:240]}.csv").write_text("Job\nA\n")
    dialogs = [DataDialog(window, window.document, path), show_findings(window, LONG, [Finding("", LONG)])]
    for dialog in dialogs:
        dialog.show()
        settle(qtbot, window)
        assert not too_wide(dialog)
        dialog.close()


def test_a_long_file_name_widens_neither_the_welcome_nor_a_menu(qtbot, window, tmp_path):
    (path := tmp_path / f"{LONG[:240]}.plan.json").write_text("{}")
    QSettings().setValue("recent", [str(path)])
    window.files.recent_changed.emit()
    qtbot.wait(10)
    assert not too_wide(window)
    menu = next(each for each in window.findChildren(QMenu) if each.title() == "Open &Recent")
    menu.aboutToShow.emit()
    assert len(menu.actions()) == 1 and menu.sizeHint().width() < 1200


def test_a_long_case_name_leaves_room_for_the_other_figures(qtbot, window):
    show(qtbot, window, house())
    window.workbench.cases.create(LONG)
    page = window.show_page("compare")
    settle(qtbot, window)
    assert page.figures.columnCount() == 4 and not page.figures.horizontalScrollBar().maximum()
