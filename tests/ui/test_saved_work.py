"""Saved schedules that no longer hold, autosave that fails, and long work that the user stops."""

import errno
import os
import time

import icalendar
import pytest
from msgspec.structs import replace

from planner.formats import project_file
from planner.formats.project_file import save_project
from planner.model.control import current_control
from planner.ui import analysis
from planner.ui.progress import ProgressDialog
from tests.plans import dated, plan, stale_plan
from tests.ui.driving import choose_file, run, scheduled, settle, show
from tests.ui.test_files import SMALL, edit

MENDED = {"a": (6, 8), "b": (3, 6), "c": (20, 21)}


def banner(window):
    return window.workbench.banner.label.text()


def take_offer(qtbot, window, text):
    assert window.workbench.banner.button.text() == text
    window.workbench.banner.button.click()
    settle(qtbot, window)


def until_stopped(control):
    while True:
        control.checkpoint()
        time.sleep(0.01)


def test_a_stale_schedule_is_mended_in_a_step_that_stays_undone(qtbot, window):
    document, saved = window.document, stale_plan()
    show(qtbot, window, saved)
    assert scheduled(window) == MENDED and document.modified
    assert "mended: 1 activity moved" in banner(window) and "b has length 2, not 3." in banner(window)
    assert window.commands["undo"].text() == "&Undo Mend the saved schedule"
    take_offer(qtbot, window, "Undo")
    assert document.stored is saved and document.outdated and not document.modified
    assert "no longer holds" in window.statusBar().state.text() and not window.commands["export_csv"].isEnabled()
    run(qtbot, window, "redo")
    assert scheduled(window) == MENDED and "no longer" not in banner(window)
    run(qtbot, window, "undo")
    document.apply("Rename", replace(document.project, name="Other"))
    settle(qtbot, window)
    assert document.project.schedule is saved.schedule
    take_offer(qtbot, window, "Mend it")
    assert scheduled(window) == MENDED


def test_without_automatic_replanning_the_mending_is_offered(qtbot, window):
    show(qtbot, window, stale_plan(settings={"replan": False}))
    assert window.document.shown is None and "b has length 2, not 3." in banner(window)
    take_offer(qtbot, window, "Mend it")
    assert scheduled(window) == MENDED


def test_a_case_whose_base_has_moved_on_is_mended_in_a_step_of_its_own(qtbot, window):
    case = {"name": "Late", "schedule": {"activities": {"a": [4, 6]}}}
    show(qtbot, window, plan(activities=[{"name": "a", "length": 2}], cases=[case]))
    edit(qtbot, window)
    assert "saved schedule" not in banner(window)
    window.workbench.cases.switch("Late")
    settle(qtbot, window)
    assert scheduled(window) == {"a": (4, 9)} and "a has length 2, not 5." in banner(window)
    for command in ("undo", "undo", "redo"):
        run(qtbot, window, command)
    assert (window.document.case, window.document.outdated) == ("Late", True)
    run(qtbot, window, "redo")
    assert scheduled(window) == {"a": (4, 9)}


def test_a_stale_schedule_that_cannot_be_mended_is_kept_and_explained(qtbot, window):
    saved = plan(activities=[{"name": "a", "length": 5, "window": [0, 2]}], schedule={"activities": {"a": [0, 2]}})
    show(qtbot, window, saved)
    assert window.document.stored is saved and window.solver.conflict is not None
    assert "a has length 2, not 5." in banner(window)


@pytest.mark.parametrize("call", ["fsync", "mkdir"])
def test_a_failing_autosave_is_told_once_and_so_is_its_return(qtbot, window, monkeypatch, call):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def autosave():
        window.files.autosave.timer.timeout.emit()
        settle(qtbot, window)

    show(qtbot, window, SMALL)
    told, warning = [], window.statusBar().autosave_warning
    window.document.told.connect(told.append)
    with monkeypatch.context() as patch:
        patch.setattr(os, call, full)
        for length in (5, 6):
            edit(qtbot, window, length)
            autosave()
    assert len(told) == 1 and "No space left" in told[0] and warning.isVisible()
    autosave()
    assert told[1:] == ["Autosave works again."] and not warning.isVisible() and window.files.autosave.file.exists()


def test_reading_shows_progress_and_stop_keeps_the_open_plan(qtbot, window, tmp_path, monkeypatch):
    show(qtbot, window, SMALL)
    before = window.document.stored
    save_project(stale_plan(), path := tmp_path / "slow.plan.json")
    monkeypatch.setattr(project_file, "parse_json", lambda _: until_stopped(current_control()))
    window.files.open(path)
    dialog = window.findChild(ProgressDialog)
    qtbot.waitUntil(dialog.progress.bar.isVisible)
    dialog.stop_button.click()
    settle(qtbot, window)
    assert window.document.stored is before and window.document.path is None


@pytest.mark.parametrize("by_optimising", [False, True])
def test_expanding_shows_progress_and_stop_keeps_the_edit(qtbot, window, monkeypatch, by_optimising):
    show(qtbot, window, SMALL)
    document, status = window.document, window.statusBar()
    with monkeypatch.context() as patch:
        patch.setattr(analysis, "expand_again", lambda *given: until_stopped(given[-1]))
        document.apply("Lengthen", replace(document.project, activities=(replace(SMALL.activities[0], length=5),)))
        qtbot.waitUntil(status.progress.isVisible)
        run(qtbot, window, "stop")
    assert document.project.activities[0].length == 5 and document.outdated
    assert status.state.text() == "Stopped before the plan was checked" and not status.progress.isVisible()
    if by_optimising:
        run(qtbot, window, "solve")
    else:
        take_offer(qtbot, window, "Check now")
    assert scheduled(window) == {"a": (0, 5)} and document.problem is not None


def test_calendar_events_outlast_the_first_save_and_differ_in_a_copy(qtbot, window, tmp_path, monkeypatch):
    def write(command, name):
        choose_file(monkeypatch, tmp_path / name)
        run(qtbot, window, command)
        return tmp_path / name

    def uid(name):
        return icalendar.Calendar.from_ical(write("export_icalendar", name).read_bytes()).events[0]["uid"]

    show(qtbot, window, dated(name="Shed", activities=[{"name": "a", "size": 2}]))
    first = uid("1.ics")
    window.files.open(write("save", "shed.plan.json").rename(tmp_path / "moved.plan.json"))
    settle(qtbot, window)
    assert uid("2.ics") == first
    write("save_as", "copy.plan.json")
    assert uid("3.ics") != first
