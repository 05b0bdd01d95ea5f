import subprocess
import sys

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from planner.formats.reading import open_file
from planner.model.project import Activity, Project, Set
from planner.model.schedules.saving import to_saved
from planner.ui.commands import Commands
from planner.ui.exchange import exchange_commands, open_interactively
from planner.ui.exchange.data_dialog import DataDialog
from planner.ui.exchange.findings import FindingsDialog
from planner.ui.exchange.project_chooser import ProjectChooser
from planner.ui.exchange.task_list_dialog import TaskListDialog
from tests.formats.exchange.samples import TASK_LIST, after, mspdi, solved, task, xer
from tests.formats.exchange.test_task_lists import workbook
from tests.formats.exchange.test_xer import TWO_PROJECTS


class Desk:
    """A window, a document, and whatever was opened in it."""

    def __init__(self, qtbot, document, folder):
        self.qtbot, self.document, self.folder = qtbot, document, folder
        self.window = QWidget()
        qtbot.addWidget(self.window)
        self.window.show()
        self.opened = []
        self.commands = Commands(self.window)
        self.commands.add(exchange_commands(self.window, document))

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def open(self, name, content):
        open_interactively(self.window, self.document, self.write(name, content), self.opened.append)
        self.settle()

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.document.jobs.busy, timeout=30_000)
        self.qtbot.wait(1)
        if self.document.jobs.busy:
            self.settle()

    def dialog(self, kind):
        (found,) = [each for each in self.window.findChildren(kind) if each.isVisible()]
        return found

    def choose(self, box, text):
        assert box.findText(text) >= 0
        box.setCurrentIndex(box.findText(text))
        box.activated.emit(box.currentIndex())
        self.settle()

    def run(self, command):
        self.commands.refresh()
        self.commands[command].trigger()
        self.settle()


@pytest.fixture
def desk(qtbot, document, tmp_path):
    return Desk(qtbot, document, tmp_path)


@pytest.fixture
def scheduled(desk):
    plan = open_file(desk.write("list.csv", TASK_LIST)).project
    desk.document.load(replace(plan, schedule=to_saved(solved(plan))))
    desk.settle()
    return desk


def test_the_report_follows_an_import_without_blocking(desk):
    desk.open("plan.xml", mspdi(task(1, 8, after(1), Name="&lt;b&gt;x")))
    report = desk.dialog(FindingsDialog)
    assert desk.opened[0].format == "mspdi"
    assert not report.isModal()
    assert report.list.texts() == ["Task 1: '<b>x' is linked to itself. The link is left out."]


def test_a_file_that_cannot_be_read_lists_the_cause(desk):
    desk.open("plan.xml", mspdi(task(1, Start="soon")))
    assert not desk.opened
    assert "Start is 'soon'" in desk.dialog(FindingsDialog).list.texts()[0]


def test_an_ambiguous_date_must_be_settled(desk):
    desk.open("list.csv", "Task,Start,Days\nA,03/04/2024,2\n")
    dialog = desk.dialog(TaskListDialog)
    assert not dialog.import_button.isEnabled()
    assert dialog.findings.texts() == ["Line 2, column 'Start': '03/04/2024' may be 3 April 2024 or 4 March 2024."]
    desk.choose(dialog.choices["date_order"], "Month, day, year")
    dialog.import_button.click()
    assert desk.opened[0].project.timeline.first == "2024-03-04"
    assert not any("--" in text for text in desk.dialog(FindingsDialog).list.texts())


def test_the_mapping_can_be_corrected(desk):
    desk.open("list.csv", "Foo,Days,Bar\nA,1,3\n")
    dialog = desk.dialog(TaskListDialog)
    assert [box.currentText() for box in dialog.mapping] == ["Name", "Duration", "Own field"]
    desk.choose(dialog.mapping[0], "Own field")
    assert not dialog.import_button.isEnabled()
    desk.choose(dialog.mapping[0], "Name")
    desk.choose(dialog.mapping[2], "Duration")
    assert dialog.mapping[1].currentText() == "Own field"
    dialog.import_button.click()
    assert [(each.name, each.size) for each in desk.opened[0].project.activities] == [("A", 3)]


def test_another_encoding_and_another_sheet(desk):
    desk.open("list.csv", "Task,Days\nCafé,1\n".encode("cp1252"))
    dialog = desk.dialog(TaskListDialog)
    desk.choose(dialog.choices["encoding"], "Cyrillic")
    assert dialog.preview.item(1, 0).text() == "Cafй"
    dialog.reject()
    assert not desk.opened
    desk.open("list.xlsx", workbook([["Task", "Days"], ["A", 1]], [["Days", "Task"], [2, "B"]]))
    dialog = desk.dialog(TaskListDialog)
    desk.choose(dialog.choices["sheet"], "S2")
    dialog.import_button.click()
    assert desk.opened[0].project.activities[0].name == "B"


def test_projects_can_be_chosen(desk):
    desk.open("plan.xer", xer(**TWO_PROJECTS))
    dialog = desk.dialog(ProjectChooser)
    dialog.list.item(1).setCheckState(Qt.CheckState.Unchecked)
    dialog.import_button.click()
    desk.settle()
    assert [each.name for each in desk.opened[0].project.activities] == ["W1", "A1"]


def test_only_a_current_schedule_is_exported(scheduled, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(scheduled.folder / "out"), ""))
    scheduled.run("export_csv")
    assert "2024-03-22 13:00" in (scheduled.folder / "out.csv").read_text()
    plan = scheduled.document.project
    scheduled.document.apply("Add", replace(plan, activities=(*plan.activities, Activity("more", size=1))))
    scheduled.run("export_workbook")
    assert not scheduled.commands["export_workbook"].isEnabled()
    assert not (scheduled.folder / "out.xlsx").exists()


def test_a_refused_export_says_why(scheduled, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(scheduled.folder / "no" / "out.xml"), ""))
    scheduled.run("export_mspdi")
    assert scheduled.dialog(FindingsDialog).windowTitle() == "out.xml was not written"


def test_a_calendar_for_the_chosen_resource(scheduled, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(scheduled.folder / "out.ics"), ""))
    scheduled.document.select((), "Tester")
    scheduled.run("export_icalendar")
    scheduled.dialog(QInputDialog).accept()
    scheduled.settle()
    assert [line for line in (scheduled.folder / "out.ics").read_text().splitlines() if "SUMMARY" in line] == [
        "SUMMARY:Test\\, twice"
    ]


def test_data_loads_as_one_undo_step(desk, monkeypatch):
    start = Project(sets=(Set("Jobs", ("j",), elements=("door",)),))
    desk.document.load(start)
    path = desk.write("hours.csv", "Jobs;Hours\ndoor;1,5\nlid;2\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    desk.run("import_data")
    dialog = desk.dialog(DataDialog)
    desk.choose(dialog.kind, "A parameter, with a row for each value")
    assert dialog.summary.text() == "Jobs gets 2 elements, hours gets 2 values"
    dialog.import_button.click()
    assert desk.document.project.parameters[0].data == (("door", 1.5), ("lid", 2))
    desk.document.undo_stack.undo()
    assert desk.document.project == start


def test_the_package_loads_no_heavy_library():
    heavy = "{'openpyxl', 'pandas', 'charset_normalizer', 'icalendar', 'defusedxml'}"
    code = f"import sys, planner.ui.exchange; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
