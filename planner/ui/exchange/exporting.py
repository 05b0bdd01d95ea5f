"""The commands that export the schedule on view, and that load data from a table."""

import uuid
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from planner.formats.exports.identity import plan_uid
from planner.formats.writing import WriteOptions, write_file
from planner.model.errors import Finding
from planner.model.time.timeline import DateTimeline
from planner.ui.commands import Command
from planner.ui.document import Document
from planner.ui.exchange.findings import on_failure, show_findings
from planner.ui.file_dialogs import choose_target, folder_of, title_of

_FILE_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV table", ".xml": "MS Project XML", ".ics": "iCalendar"}


def exchange_commands(parent: QWidget, document: Document) -> list[Command]:
    def ready() -> bool:
        return document.shown is not None and not document.outdated

    def dated() -> bool:
        return ready() and document.shown is not None and isinstance(document.shown.problem.timeline, DateTimeline)

    export = partial(_export, parent, document)
    return [
        Command("export_workbook", "Excel &Workbook…", partial(export, ".xlsx"), icon="grid-four", enabled=ready),
        Command("export_csv", "&CSV Table…", partial(export, ".csv"), icon="file-text", enabled=ready),
        Command("export_mspdi", "&MS Project XML…", partial(export, ".xml"), icon="file-arrow-up", enabled=ready),
        Command(
            "export_icalendar",
            "iCalendar for a &Resource…",
            partial(_export_calendar, parent, document),
            icon="calendar",
            enabled=dated,
        ),
        Command("import_data", "Import &Data from a Table…", partial(_import_data, parent, document), icon="table"),
    ]


def _export(parent: QWidget, document: Document, suffix: str, resource: str | None = None) -> None:
    plan, best = document.project, document.shown
    options = WriteOptions(resource, document.case, document.stored)

    def write(path: Path) -> None:
        def done(findings: tuple[Finding, ...]) -> None:
            document.told.emit(f"Exported to {path}.")
            if findings:
                show_findings(parent, f"{path.name} is written. What it cannot carry", findings)

        exported = plan
        if suffix == ".ics":
            exported = replace(plan, uid=_lasting_uid(document))
        failed = on_failure(parent, document, f"{path.name} was not written")
        document.jobs.start(lambda *_: write_file(path, exported, best, options), done, failed=failed)

    stem, kind = " ".join(filter(None, (title_of(document), document.case, resource))), _FILE_KINDS[suffix]
    choose_target(parent, f"Export as {kind}", folder_of(document), stem, {suffix: kind}, write)


def _lasting_uid(document: Document) -> str:
    """It is kept in the plan, so that the events stay the same ones when the file is moved or first saved."""
    if not document.project.uid:
        uid = str(uuid.uuid4()) if document.path is None else plan_uid(document.project, document.path)
        document.apply("Give the plan a calendar ID", replace(document.project, uid=uid))
    return document.project.uid


def _export_calendar(parent: QWidget, document: Document) -> None:
    resources = document.shown.problem.resources if document.shown else ()
    if not resources:
        _export(parent, document, ".ics")
        return
    labels = [resource.label for resource in resources]
    names: dict[str, str | None] = {
        r.label if labels.count(r.label) == 1 else f"{r.label} ({r.name})": r.name for r in resources
    }
    names.setdefault("All activities", None)
    dialog = QInputDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Export as iCalendar")
    dialog.setLabelText("&Resource:")
    dialog.setComboBoxItems(list(names))
    dialog.setTextValue(
        next((label for label, name in names.items() if name and name == document.selected_resource), labels[0])
    )
    dialog.textValueSelected.connect(lambda label: _export(parent, document, ".ics", names[label]))
    dialog.open()


def _import_data(parent: QWidget, document: Document) -> None:
    filters = "Tables (*.xlsx *.xlsm *.csv *.tsv *.txt);;All files (*)"
    name, _ = QFileDialog.getOpenFileName(parent, "Import Data from a Table", str(folder_of(document)), filters)
    if name:
        from planner.ui.exchange.data_dialog import DataDialog

        DataDialog(parent, document, Path(name)).open()
