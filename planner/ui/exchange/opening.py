"""Opens any file in the background, asking what the file leaves in doubt."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtWidgets import QWidget

from planner.formats.files import read_bytes
from planner.formats.native import detection as native
from planner.formats.reading import SHOP, Opened, ReadOptions, format_of, open_file
from planner.formats.report import Report
from planner.ui.document import Document
from planner.ui.exchange.findings import on_failure, show_findings
from planner.ui.progress import JobProgress, ProgressDialog

if TYPE_CHECKING:
    from planner.formats.xer.reader import ProjectEntry

T = TypeVar("T")
_KINDS = {
    "Planner projects": "*.json",
    "MS Project": "*.xml *.mpp *.mpt *.mpx",
    "Primavera P6": "*.xer *.xml *.pmxml",
    "GanttProject": "*.gan",
    "ProjectLibre": "*.pod",
    "Other planning tools": " ".join(f"*{suffix}" for suffix in native.SUFFIXES),
    "Task lists and orders": "*.xlsx *.xlsm *.xls *.ods *.fods *.csv *.tsv",
    "Benchmark instances": "*.txt *.sm *.mm *.rcp *.sch *.fjs *.jsp",
}
OPEN_FILTERS = ";;".join(
    f"{name} ({patterns})"
    for name, patterns in {"All plans": " ".join(_KINDS.values()), **_KINDS, "All files": "*"}.items()
)


def open_interactively(parent: QWidget, document: Document, path: Path, done: Callable[[Opened], None]) -> None:
    """`done` is not called if the file cannot be read, or if the user stops or cancels."""
    failed = on_failure(parent, document, f"{path.name} cannot be opened")

    def finish(opened: Opened) -> None:
        done(opened)
        if opened.report:
            show_findings(parent, f"What the import of {path.name} left out or changed", opened.report)

    def start(work: Callable[[], T], then: Callable[[T], None]) -> None:
        ProgressDialog(parent, f"Opening {path.name}", document.jobs.start(lambda *_: work(), then, failed=failed))

    def read(projects: tuple[str, ...]) -> None:
        start(lambda: open_file(path, ReadOptions(projects=projects, levelling=False)), finish)

    def as_task_list() -> None:
        from planner.ui.exchange.task_list_dialog import TaskListDialog

        dialog = TaskListDialog(parent, document.jobs, path, finish)
        dialog.body.insertWidget(dialog.body.count() - 1, JobProgress(document.jobs.reporting))
        dialog.open()

    def go_on(found: "Opened | list[ProjectEntry] | str") -> None:
        if isinstance(found, Opened):
            finish(found)
        elif found == SHOP:
            from planner.ui.exchange.shop_dialog import ShopDialog

            ShopDialog(parent, document.jobs, path, finish, as_task_list).open()
        elif isinstance(found, str):
            as_task_list()
        else:
            from planner.ui.exchange.project_chooser import ProjectChooser

            ProjectChooser(parent, path, found, read).open()

    start(lambda: _first_look(path), go_on)


def _first_look(path: Path) -> "Opened | list[ProjectEntry] | str":
    """The plan if there is nothing to ask, the projects to choose from, or the format of a table."""
    data = read_bytes(path)
    kind = format_of(path, data)
    if kind == "xer":
        from planner.formats.xer.reader import list_projects
        from planner.formats.xer.tables import read_tables

        if len(projects := list_projects(read_tables(data, None, Report()))) > 1:
            return projects
    if kind == "table":
        from planner.formats.shops.importing import may_be_a_shop

        return SHOP if may_be_a_shop(path) else kind
    return open_file(path, ReadOptions(levelling=False))
