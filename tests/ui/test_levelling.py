"""An import opens with its own dates, and the window offers to level."""

import pytest
from PySide6.QtCore import Qt

from planner.ui.levelling import LevellingDialog
from tests.formats.exchange.samples import mspdi, tags, task
from tests.ui.driving import modal, run, scheduled, settle

RESOURCES = "".join(tags("Resource", UID=uid, Name=name) for uid, name in ((1, "Fitter"), (2, "Labour &lt;b>")))
ASSIGNMENTS = [(1, 1, 1), (2, 1, 1), *((uid, 2, 1) for uid in range(3, 8))]


@pytest.fixture
def notice(qtbot, window, tmp_path):
    path = tmp_path / "site.xml"
    path.write_text(mspdi(*map(task, range(1, 8)), resources=RESOURCES, assignments=ASSIGNMENTS))
    window.files.open(path)
    settle(qtbot, window)
    return window.workbench.overload_notice


def days(window):
    return max(end for _, end in scheduled(window).values()) - 1


def test_it_opens_unlevelled_and_names_a_capacity_that_nobody_set(qtbot, window, notice):
    assert days(window) == 1 and notice.isVisible() and not window.isWindowModified()
    text = notice.label.text()
    assert text.startswith("2 resources are overloaded") and text.endswith("Labour <b> has 1 and needs 5.")
    notice.buttons["Check Capacities"].click()
    assert window.workbench.pages.tabText(window.workbench.pages.currentIndex()) == "Resources"
    notice.buttons["Close"].click()
    assert not notice.isVisible()


def test_levelling_all_is_one_step_that_can_be_undone(qtbot, window, notice):
    notice.buttons["Level All"].click()
    settle(qtbot, window)
    assert days(window) == 5 and not notice.isVisible()
    run(qtbot, window, "undo")
    assert days(window) == 1 and notice.isVisible()


def test_levelling_some_leaves_out_the_doubtful_one(qtbot, window, notice):
    notice.buttons["Level Some…"].click()
    dialog = modal(LevellingDialog)
    assert [dialog.list.topLevelItem(row).checkState(0) == Qt.CheckState.Checked for row in (0, 1)] == [True, False]
    dialog.accept()
    settle(qtbot, window)
    assert days(window) == 2
    assert [each.limited for each in window.document.project.resources] == [True, False]
