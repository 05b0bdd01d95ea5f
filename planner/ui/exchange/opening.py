"""Opens any file in the background, asking what the file leaves in doubt."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from planner.formats.files import read_bytes
from planner.formats.reading import Opened, ReadOptions, format_of, open_file
from planner.formats.report import Report
from planner.ui.document import Document
from planner.ui.exchange.findings import on_failure, show_findings

if TYPE_CHECKING:
    from planner.formats.xer.reader import ProjectEntry

_KINDS = {
    "Planner projects": "*.json",
    "MS Project": "*.xml *.mpp",
    "Primavera P6": "*.xer",
    "GanttProject": "*.gan",
    "Task lists": "*.xlsx *.xlsm *.csv *.tsv",
    "Benchmark instances": "*.txt *.sm *.mm *.rcp *.sch *.fjs *.jsp",
}
OPEN_FILTERS = ";;".join(
    f"{name} ({patterns})"
    for name, patterns in {"All plans": " ".join(_KINDS.values()), **_KINDS, "All files": "*"}.items()
)


def open_interactively(parent: QWidget, document: Document, path: Path, done: Callable[[Opened], None]) -> None:
    """`done` is not called if the file cannot be read, or if the user cancels."""
    failed = on_failure(parent, document, f"{path.name} cannot be opened")

    def finish(opened: Opened) -> None:
        done(opened)
        if opened.report:
            show_findings(parent, f"What the import of {path.name} left out or changed", opened.report)

    def read(projects: tuple[str, ...]) -> None:
        document.jobs.start(lambda *_: open_file(path, ReadOptions(projects=projects)), finish, failed=failed)

    def go_on(found: "Opened | list[ProjectEntry] | None") -> None:
        if isinstance(found, Opened):
            finish(found)
        elif found is None:
            from planner.ui.exchange.task_list_dialog import TaskListDialog

            TaskListDialog(parent, document.jobs, path, finish).open()
        else:
            from planner.ui.exchange.project_chooser import ProjectChooser

            ProjectChooser(parent, path, found, read).open()

    document.jobs.start(lambda *_: _first_look(path), go_on, failed=failed)


def _first_look(path: Path) -> "Opened | list[ProjectEntry] | None":
    """The plan if there is nothing to ask, the projects to choose from, or None for a table."""
    data = read_bytes(path)
    kind = format_of(path, data)
    if kind == "xer":
        from planner.formats.xer.reader import list_projects
        from planner.formats.xer.tables import read_tables

        if len(projects := list_projects(read_tables(data, None, Report()))) > 1:
            return projects
    return None if kind == "table" else open_file(path)
