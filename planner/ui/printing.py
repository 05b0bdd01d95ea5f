"""Printing with a preview, and the export of pictures."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QMarginsF, Qt
from PySide6.QtGui import QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from planner.formats.files import write_atomically
from planner.model.errors import BadValue
from planner.model.schedules.comparison import counted
from planner.ui.chart.sheets import Sheet, picture, print_pages
from planner.ui.editors.entry.dates import finish_text, read_slot, slot_text
from planner.ui.editors.forms import parts
from planner.ui.file_dialogs import choose_target
from planner.ui.questions import tell

_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF document"}


def export_picture(parent: QWidget, sheet: Sheet, folder: Path, suffixes: tuple[str, ...] = tuple(_KINDS)) -> None:
    def write(path: Path) -> None:
        try:
            write_atomically(path, picture(sheet, path.suffix.lower()))
        except OSError as error:
            tell(parent, "Not Exported", f"{path} could not be written: {error.strerror}.")

    choose_target(parent, "Export the Chart", folder, sheet.title, {each: _KINDS[each] for each in suffixes}, write)


class PrintDialog(QDialog):
    def __init__(self, parent: QWidget, sheet: Sheet, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Print")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(min(1100, parent.width() - 40), min(720, parent.height() - 20))
        self.sheet, timeline = sheet, sheet.rows.scene.timeline
        self.printer = QPrinter()
        self.printer.setDocName(sheet.title)
        self.printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        self.printer.setPageMargins(QMarginsF(10, 10, 10, 10), QPageLayout.Unit.Millimeter)
        self.preview = QPrintPreviewWidget(self.printer)
        self.preview.setAccessibleName("Print preview")
        self.preview.paintRequested.connect(self._paint)
        self.first, self.last = (
            QLineEdit(slot_text(timeline, sheet.period[0])),
            QLineEdit(finish_text(timeline, *sheet.period)),
        )
        self.across = QSpinBox(minimum=1, maximum=20)
        self.curves, self.portrait = (QCheckBox("Level &curves"), QCheckBox("P&ortrait"))
        self.curves.setChecked(sheet.with_curves)
        self.note = parts.note()
        options = QWidget()
        form = QFormLayout(options)
        for title, field in (("&From", self.first), ("&Until", self.last), ("Pages &across", self.across)):
            field.setAccessibleName(title.replace("&", ""))
            form.addRow(title, field)
        for widget in (self.curves, self.portrait, self.note):
            form.addRow(widget)
        buttons = (
            parts.button("Print…", "printer", self._print),
            parts.button("Save as PDF…", "file-pdf", lambda: export_picture(self, self.sheet, folder, (".pdf",))),
            parts.button("Close", "", self.reject),
        )
        side = parts.column(options, parts.STRETCH, *buttons, margin=parts.MARGIN)
        side.setFixedWidth(270)
        parts.fill(self, parts.side_by_side((side, 0), (self.preview, 1)))
        for signal in (
            self.first.editingFinished,
            self.last.editingFinished,
            self.across.valueChanged,
            self.curves.toggled,
            self.portrait.toggled,
        ):
            signal.connect(self._update)
        self.preview.previewChanged.connect(self._count_pages)

    def _count_pages(self) -> None:
        self.note.setText(counted(self.preview.pageCount(), "page"))

    def _update(self) -> None:
        timeline = self.sheet.rows.scene.timeline
        try:
            first = timeline.read(read_slot(timeline, self.first.text()))
            last = timeline.read_last(read_slot(timeline, self.last.text(), last=True))
            if last < first:
                raise BadValue("The period ends before it starts.")
        except BadValue as error:
            self.note.setText(error.text)
            return
        upright = self.portrait.isChecked()
        self.sheet = replace(
            self.sheet,
            period=(first, last + 1),
            across=self.across.value(),
            with_curves=self.curves.isChecked(),
            portrait=upright,
        )
        self.printer.setPageOrientation(
            QPageLayout.Orientation.Portrait if upright else QPageLayout.Orientation.Landscape
        )
        self.preview.updatePreview()

    def _paint(self, printer: QPrinter) -> None:
        print_pages(self.sheet, printer, printer.fromPage(), printer.toPage())

    def _print(self) -> None:
        dialog = QPrintDialog(self.printer, self)
        dialog.accepted.connect(lambda: self._paint(self.printer))
        dialog.accepted.connect(self.accept)
        QDialog.open(dialog)
