import errno
import os

from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QDialog

from planner.formats.project_file import read_project, save_project
from planner.ui.editors.plan_dialogs import NewPlanDialog
from planner.ui.file_dialogs import recent_files
from planner.ui.main_window import MainWindow
from planner.ui.recovery import leftovers
from planner.ui.wrapped_button import WrappedButton
from tests.plans import plan
from tests.ui.driving import answer, choose_file, modal, question, run, scheduled, sentences, settle, show
from tests.ui.editors.acting import named, write

SMALL = plan(activities=[{"name": "a", "length": 2}])


def edit(qtbot, window, length=5):
    project = window.document.project
    window.document.apply("Lengthen", replace(project, activities=(replace(project.activities[0], length=length),)))
    settle(qtbot, window)


def opened(qtbot, window, tmp_path):
    save_project(SMALL, path := tmp_path / "small.plan.json")
    window.files.open(path)
    settle(qtbot, window)
    return path


def length_in(path):
    return read_project(path.read_bytes()).activities[0].length


def test_modified_follows_the_undo_stack_and_the_last_save(qtbot, window, tmp_path):
    path = opened(qtbot, window, tmp_path)
    assert not window.isWindowModified() and not window.commands["undo"].isEnabled()
    edit(qtbot, window)
    assert window.isWindowModified() and window.commands["undo"].text() == "&Undo Lengthen"
    run(qtbot, window, "undo")
    assert not window.isWindowModified() and scheduled(window) == {"a": (0, 2)}
    run(qtbot, window, "redo")
    run(qtbot, window, "save")
    assert not window.isWindowModified() and length_in(path) == 5
    assert recent_files() == [path] and path.name in [
        each.sentence for each in window.welcome.findChildren(WrappedButton)
    ]


def test_it_asks_before_discarding_changes(qtbot, window, tmp_path):
    path = opened(qtbot, window, tmp_path)
    edit(qtbot, window)
    window.close()
    answer(qtbot, window, "Cancel")
    assert window.isVisible() and length_in(path) == 2
    window.close()
    answer(qtbot, window, "Save")
    assert not window.isVisible() and length_in(path) == 5


def test_it_asks_before_overwriting_what_another_program_changed(qtbot, window, tmp_path):
    path = opened(qtbot, window, tmp_path)
    edit(qtbot, window)
    path.write_bytes(path.read_bytes().replace(b'"length": 2', b'"length": 9'))
    run(qtbot, window, "save")
    assert "Another program" in question(window).text() and length_in(path) == 9
    answer(qtbot, window, "Overwrite")
    assert length_in(path) == 5


def test_a_full_disk_is_told_and_nothing_is_lost(qtbot, window, tmp_path, monkeypatch):
    path = opened(qtbot, window, tmp_path)
    edit(qtbot, window)

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    window.close()
    answer(qtbot, window, "Save")
    assert "No space left" in question(window).text()
    answer(qtbot, window, "Cancel")
    assert window.isVisible() and window.document.modified and length_in(path) == 2


def test_an_unfinished_plan_with_errors_is_saved_and_reopened(qtbot, window, tmp_path):
    path = opened(qtbot, window, tmp_path)
    edit(qtbot, window, "not_yet + ")
    run(qtbot, window, "save")
    window.files.open(path)
    settle(qtbot, window)
    assert window.document.project.activities[0].length == "not_yet + " and len(window.document.findings) == 1


def test_a_bad_file_is_listed_and_the_open_plan_stays(qtbot, window, tmp_path):
    show(qtbot, window, SMALL)
    (bad := tmp_path / "bad.plan.json").write_text(
        '{"format": "planner", "version": 1, "activities": [{"name": "a", "lenght": 1, "sise": 2}]}'
    )
    window.files.open(bad)
    settle(qtbot, window)
    assert modal(QDialog).list.count() == 2 and window.document.project.activities == SMALL.activities
    modal(QDialog).reject()


def test_autosave_runs_on_its_timer_and_before_a_solve(qtbot, window, tmp_path):
    opened(qtbot, window, tmp_path)
    autosave = window.files.autosave
    edit(qtbot, window)
    assert autosave.timer.isActive() and not autosave.file.exists()
    autosave.timer.timeout.emit()
    settle(qtbot, window)
    assert length_in(autosave.file) == 5 and not leftovers()
    edit(qtbot, window, 6)
    run(qtbot, window, "solve")
    assert length_in(autosave.file) == 6
    run(qtbot, window, "save")
    assert not autosave.file.exists()


def test_after_a_crash_the_work_is_offered_back(qtbot, window, tmp_path):
    crashed = MainWindow()
    path = opened(qtbot, crashed, tmp_path)
    edit(qtbot, crashed)
    crashed.files.autosave.save_now()
    crashed.files.autosave._lock.unlock()  # As when its process has died.
    crashed.document.close()
    window.files.offer_recovery()
    assert path.name in question(window).text()
    answer(qtbot, window, "Recover")
    settle(qtbot, window)
    assert (window.document.path, window.document.modified, scheduled(window)) == (path, True, {"a": (0, 5)})
    assert not leftovers() and length_in(path) == 2
    crashed.shut_down()
    crashed.deleteLater()


def test_a_dropped_file_is_imported_and_saved_under_a_new_name(qtbot, window, tmp_path, monkeypatch):
    (shop := tmp_path / "shop.txt").write_text("2 2\n0 3 1 2\n1 4 0 1\n")
    (data := QMimeData()).setUrls([QUrl.fromLocalFile(shop)])
    window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    )
    settle(qtbot, window)
    assert len(scheduled(window)) == 4 and window.document.path is None
    choose_file(monkeypatch, tmp_path / "shop")
    run(qtbot, window, "save")
    assert length_in(tmp_path / "shop.plan.json") == 3 and shop.read_text().startswith("2 2")


def test_the_layout_is_remembered(qtbot, window):
    show(qtbot, window, SMALL)
    run(qtbot, window, "side_panel")
    wanted = window.workbench.side.isHidden()
    window.grid.setColumnWidth(1, 333)
    window.shut_down()
    again = MainWindow()
    again.show()
    assert sentences(again.welcome)
    show(qtbot, again, SMALL)
    assert (again.workbench.side.isHidden(), again.grid.columnWidth(1)) == (wanted, 333)
    again.close()
    again.deleteLater()


def test_enter_still_creates_a_plan_after_a_mistake(qtbot, window):
    window.commands["new"].trigger()
    dialog = window.findChild(NewPlanDialog)
    qtbot.waitUntil(dialog.isActiveWindow)
    write("soon")
    (create := named(dialog, "Create")).setFocus()
    create.click()
    write("2027-03-01\n")
    assert window.document.project.timeline.first == "2027-03-01"
