"""The dialog that moves the status date on, and takes the work up to it as done."""

from datetime import datetime

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QRadioButton, QWidget

from planner.model.edits.activities.on_track import done_as_scheduled
from planner.model.edits.reading import entries
from planner.model.errors import BadValue
from planner.model.project import Slot
from planner.model.time.timeline import DateTimeline
from planner.ui.document import Document
from planner.ui.editors.entry.dates import date_text
from planner.ui.editors.entry.line import Entry, slot_typing
from planner.ui.editors.forms import parts
from planner.ui.editors.plan_dialogs import FormDialog
from planner.ui.editors.workspace import Workspace


class ProgressDialog(FormDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, "Record Progress", "Record")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._workspace = document, Workspace.of(document)
        sheet, today = self._workspace.sheet, datetime.now()
        self.status_date = Entry(slot_typing(sheet.timeline))
        self.status_date.setText(sheet.slot_text(sheet.project.status_date, True))
        finish = document.shown and document.shown.evaluation.last_end
        if isinstance(sheet.timeline, DateTimeline) and sheet.timeline.first <= sheet.timeline.slot_at(today) < (
            finish or 0
        ):
            self.status_date.setText(date_text(today, sheet.timeline.label_format))
        self.status_date.selectAll()
        self.on_track = QRadioButton("The work up to then went as scheduled")
        self.on_track.setChecked(True)
        only = QRadioButton("Only what I have entered is done; the rest moves past that date")
        advice = parts.note(
            "Afterwards, correct what went differently under % complete, Actual start and Actual finish."
        )
        self.lay_out(self.form({"Status date": self.status_date}), self.on_track, only, advice)

    def _read(self, text: str) -> Slot:
        sheet = self._workspace.sheet
        if (written := entries.read_slot(sheet, text, last=True)) is None:
            raise BadValue("Type the last day that you are reporting on.")
        if sheet.timeline.read_last(written) < sheet.timeline.first:
            raise BadValue(f"That is before the plan starts, on {sheet.slot_text(sheet.timeline.first)}.")
        return written

    def accept(self) -> None:
        document, sheet = self._document, self._workspace.sheet
        try:
            status_date = self.read(self.status_date, self._read, required=True)
        except BadValue as error:
            self.refuse(error)
            return
        plan = replace(sheet.project, status_date=status_date)
        if self.on_track.isChecked() and document.shown is not None and status_date is not None:
            plan = done_as_scheduled(sheet, document.shown, status_date)
        document.apply("Record progress", plan)
        super().accept()
