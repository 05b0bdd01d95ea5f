import random
import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QWidget,
)

from planner import bundled
from planner.engine import repair, solve
from planner.model.project import Settings
from planner.model.schedules.saving import to_saved
from planner.ui import jobs
from planner.ui.labels import breakable
from planner.ui.recovery import leftovers, state_folder
from tests.plans import example, plan, solved
from tests.random_plans import plant
from tests.ui.driving import PATIENCE, answer, choose_file, click_sentence, question, run, scheduled, settle, show

ENDLESS = replace(plant(random.Random(1), 25, slots_an_order=3), settings=Settings(time_limit=3600, replan=False))
MANUAL = plan(activities=[{"name": "a", "length": 2}], settings={"replan": False})


def longer(project):
    return replace(project, activities=(replace(project.activities[0], length=5),))


@pytest.mark.parametrize("place", range(len(bundled.examples())), ids=[each.name for each in bundled.examples()])
def test_each_example_opens_from_the_welcome_view_and_is_solved(place, qtbot, window):
    click_sentence(qtbot, window, window.welcome, bundled.examples()[place].title)
    assert window.document.shown is not None and not window.document.modified and not window.document.findings
    assert "Try:" in window.workbench.banner.label.text()
    window.document.apply(
        "Allow time",
        replace(window.document.project, settings=replace(window.document.project.settings, time_limit=100)),
    )
    QTest.keyClick(window, Qt.Key.Key_F9)
    settle(qtbot, window)
    assert window.statusBar().state.text().startswith("Optimal")


def test_schedules_stream_in_and_stop_keeps_the_best(qtbot, window, compiled_kernels):
    show(qtbot, window, ENDLESS)
    assert window.statusBar().state.text() == "Not scheduled yet"
    costs = set()
    window.document.schedule_changed.connect(lambda: costs.add(window.document.shown.cost))
    window.commands["solve"].trigger()
    qtbot.waitUntil(lambda: len(costs) > 1, timeout=PATIENCE)
    assert window.statusBar().state.text() == "Optimising…"
    run(qtbot, window, "stop")
    assert window.document.shown.cost == min(costs) and window.document.undo_stack.count() == 1
    assert window.statusBar().state.text().startswith("Stopped")
    words = window.statusBar().figures.text()
    assert " late, by " in words and not any(word in words for word in ("tardiness", "makespan", "bound", "gap"))
    assert ("could still be saved" in words) == (window.solver.latest.gap() <= 0.5)
    figures = window.statusBar().figures.toolTip().removesuffix("</p>")
    assert "tardiness" in figures and figures.endswith(" s")
    assert ("bound" in figures) == ("gap" in figures) == (window.solver.latest.gap() <= 0.5)


def test_closing_during_a_solve_is_clean(qtbot, window):
    show(qtbot, window, ENDLESS)
    window.commands["solve"].trigger()
    qtbot.waitUntil(lambda: window.document.modified, timeout=PATIENCE)
    window.close()
    answer(qtbot, window, "Don't Save")
    assert not window.isVisible() and not window.document.jobs.busy and not leftovers()


def test_work_that_nobody_waits_for_starts_after_the_other_jobs(qtbot, window, monkeypatch):
    monkeypatch.setattr(jobs, "_LOOK_FOR_REST_MS", 1)
    read, order = threading.Event(), []
    window.document.jobs.start(lambda *_: (read.wait(), order.append("file")), lambda _: None)
    window.document.jobs.start_at_rest(lambda *_: order.append("engine"))
    qtbot.wait(50)
    read.set()
    qtbot.waitUntil(lambda: len(order) == 2, timeout=PATIENCE)
    assert order == ["file", "engine"]


def test_an_edit_outdates_the_schedule_and_a_late_result_is_not_shown_as_current(qtbot, window):
    show(qtbot, window, MANUAL)
    run(qtbot, window, "solve")
    document, old_plan = window.document, window.document.project
    document.apply("Lengthen", longer(old_plan))
    settle(qtbot, window)
    assert document.outdated and window.workbench.plan_view.chart.marks.outdated
    assert window.statusBar().state.text() == "The schedule is out of date"
    late = solved(old_plan)
    assert not document.accept(old_plan, late, to_saved(late.best)) and document.outdated
    QTest.mouseClick(window.workbench.banner.button, Qt.MouseButton.LeftButton)
    settle(qtbot, window)
    assert scheduled(window) == {"a": (0, 5)}


def test_an_edit_during_a_solve_ends_it(qtbot, window):
    show(qtbot, window, ENDLESS)
    window.commands["solve"].trigger()
    qtbot.waitUntil(lambda: window.document.shown is not None, timeout=PATIENCE)
    window.document.apply("Edit", replace(window.document.project, links=ENDLESS.links[1:]))
    settle(qtbot, window)
    assert window.solver.latest is None


def test_a_saved_plan_reopens_with_its_schedule_without_solving(qtbot, window, tmp_path, monkeypatch):
    show(qtbot, window, example("cash-flow"))
    run(qtbot, window, "solve")
    before = scheduled(window)
    choose_file(monkeypatch, tmp_path / "money")
    run(qtbot, window, "save")
    show(qtbot, window, MANUAL)
    for module, name in ((solve, "solve"), (repair, "repair")):
        monkeypatch.setattr(module, name, None)
    choose_file(monkeypatch, tmp_path / "money.plan.json")
    run(qtbot, window, "open")
    assert scheduled(window) == before and window.statusBar().state.text().startswith("Optimal")


def test_a_plan_with_errors_opens_and_lists_them(qtbot, window):
    show(qtbot, window, plan(activities=[{"name": "a", "length": "tow"}, {"name": "b", "calendar": "None"}]))
    assert window.statusBar().state.text() == "The plan has 2 errors" and window.workbench.problems.isVisible()
    run(qtbot, window, "solve")
    assert window.document.shown is None


def test_an_unexpected_error_keeps_the_work_and_writes_a_log(qtbot, window):
    show(qtbot, window, MANUAL)
    window.document.apply("Lengthen", longer(MANUAL))
    window.report_fault(ZeroDivisionError("<b>odd</b>"))
    assert breakable(f"{state_folder() / 'errors.log'}.") in question(window).text()
    assert question(window).detailedText().startswith(f"{state_folder() / 'errors.log'}\n")
    assert "ZeroDivisionError" in (state_folder() / "errors.log").read_text("utf-8")
    assert b'"length":5' in window.files.autosave.file.read_bytes()
    answer(qtbot, window, "OK")


def test_every_control_has_an_accessible_name_and_no_shortcut_is_taken_twice(qtbot, window):
    show(qtbot, window, example("paint-shop"))
    for command in window.workbench.page_commands():
        run(qtbot, window, command.id)
    controls = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit)
    own = [
        each
        for each in window.findChildren(QWidget)
        if isinstance(each, controls) and each.isVisibleTo(each.parentWidget())
    ]
    parts_of_others = (QComboBox, QAbstractSpinBox, QAbstractItemView, QLineEdit)
    own = [
        each
        for each in own
        if not isinstance(each, QHeaderView)
        and each.window() is window
        and not isinstance(each.parentWidget(), parts_of_others)
    ]
    assert len(own) > 50
    assert [
        each for each in own if not (each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()))
    ] == []
    keys = [key.toString() for action in window.commands.children() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
