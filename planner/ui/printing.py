"""Printing with a preview, and the export of pictures."""

from dataclasses import replace
from pathlib import Path
from typing import get_args

import msgspec
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from planner.formats.files import write_atomically
from planner.model.errors import BadValue
from planner.model.schedules.comparison import counted
from planner.model.time.slots import Run
from planner.ui import theme
from planner.ui.chart.sheets import Paper, Sheet, picture, print_pages
from planner.ui.editors.entry.dates import read_slot
from planner.ui.editors.entry.line import Entry, slot_typing
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.editors.forms import parts
from planner.ui.file_dialogs import choose_target
from planner.ui.page_setup import (
    MOST_PAGES,
    PageSetup,
    printable_columns,
    setup_from,
    sheet_of,
    usual_columns,
    usual_title,
)
from planner.ui.plan_view import PlanView
from planner.ui.questions import tell

_PICTURES = (".png", ".svg")
_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF document"}


def export_picture(parent: QWidget, sheet: Sheet, folder: Path, suffixes: tuple[str, ...] = tuple(_KINDS)) -> None:
    def write(path: Path) -> None:
        try:
            write_atomically(path, picture(sheet, path.suffix.lower()))
        except OSError as error:
            tell(parent, "Not Exported", f"{path} could not be written: {error.strerror}.")

    choose_target(parent, "Export the Chart", folder, sheet.title, {each: _KINDS[each] for each in suffixes}, write)


def _ticked(on: bool) -> QCheckBox:
    box = QCheckBox()
    box.setChecked(on)
    return box


class PrintDialog(QDialog):
    """What is chosen here, apart from the dates and what is drawn, stays with the plan and holds for pictures too."""

    def __init__(self, view: PlanView, folder: Path) -> None:
        super().__init__(view)
        self.setWindowTitle("Print")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(min(1250, view.window().width() - 40), min(780, view.window().height() - 20))
        self._view, self._setup = view, setup_from(view.page_setup)
        self.sheet = self._plain = sheet_of(view, self._setup)
        self.printer = QPrinter()
        self.printer.setDocName(self.sheet.title)
        self.printer.setPageLayout(self.sheet.page_layout)
        self.preview = QPrintPreviewWidget(self.printer)
        self.preview.setAccessibleName("Print preview")
        self.preview.paintRequested.connect(self._paint)
        self.preview.previewChanged.connect(self._count_pages)
        self.note = parts.note()
        pages = {"Page": self._page_form(), "Columns": self._column_list(), "Title": self._title_form()}
        options = parts.tabs("Options", pages)
        options.setTabVisible(1, not view.chart.by_resource)
        buttons = (
            parts.button("Print…", "printer", self._print),
            parts.button("Save as PDF…", "file-pdf", lambda: export_picture(self, self.sheet, folder, (".pdf",))),
            parts.button("Save as Picture…", "image", lambda: export_picture(self, self.sheet, folder, _PICTURES)),
            parts.button("Close", "", self.reject),
        )
        side = parts.column(options, self.note, *buttons, margin=parts.MARGIN)
        side.setFixedWidth(300)
        parts.fill(self, parts.side_by_side((side, 0), (self.preview, 1)))

    def _form(self, *rows: tuple[str, QWidget]) -> QWidget:
        form = QFormLayout(holder := QWidget())
        for title, field in rows:
            if isinstance(field, QCheckBox):
                field.setText(title)
                form.addRow(field)
                field.toggled.connect(self._update)
                continue
            field.setAccessibleName(title.replace("&", ""))
            form.addRow(title, field)
            if isinstance(field, QLineEdit):
                field.editingFinished.connect(self._update)
            elif isinstance(field, QSpinBox):
                field.valueChanged.connect(self._update)
        return holder

    def _page_form(self) -> QWidget:
        sheet, setup, scene = self.sheet, self._setup, self.sheet.rows.scene
        texts = time_texts(scene.problem)
        self.first, self.last = Entry(slot_typing(scene.timeline)), Entry(slot_typing(scene.timeline))
        self._dates = texts.start(sheet.period[0]), texts.finish(*sheet.period)
        for entry, text in zip((self.first, self.last), self._dates, strict=True):
            entry.setText(text)
            entry.picked.connect(self._update)
        self.paper = parts.Pick(choices=get_args(Paper))
        self.paper.setCurrentText(setup.paper)
        self.paper.currentIndexChanged.connect(self._update)
        self.across = QSpinBox(minimum=1, maximum=MOST_PAGES, value=setup.across)
        self.down = QSpinBox(minimum=0, maximum=MOST_PAGES, value=setup.down)
        self.down.setSpecialValueText("As many as needed")
        self.portrait, self.links, self.curves = map(
            _ticked, (setup.portrait, sheet.marks.show_links, sheet.with_curves)
        )
        self.labels = _ticked(True)
        return self._form(
            ("&From", self.first),
            ("&Until", self.last),
            ("Pa&per", self.paper),
            ("P&ortrait", self.portrait),
            ("Pages &across", self.across),
            ("Pages &down", self.down),
            ("&Links", self.links),
            ("Te&xt beside bars", self.labels),
            ("Level &curves", self.curves),
        )

    def _column_list(self) -> QWidget:
        self._usual = usual_columns(self._view.grid)
        chosen = self._usual if self._setup.columns is None else self._setup.columns
        self.columns = {column.id: _ticked(column.id in chosen) for column in printable_columns(self._view.grid)}
        titles = (theme.menu_text(column.title) for column in printable_columns(self._view.grid))
        return parts.scrolling(self._form(*zip(titles, self.columns.values(), strict=True)), parts.STRETCH)

    def _title_form(self) -> QWidget:
        setup = self._setup
        self.title, self.client = QLineEdit(setup.title), QLineEdit(setup.client)
        self.author, self.revision = QLineEdit(setup.author), QLineEdit(setup.revision)
        self.title.setPlaceholderText(usual_title(self._view))
        self.title_block = _ticked(setup.title_block)
        return self._form(
            ("&Title", self.title),
            ("Title &block", self.title_block),
            ("Cl&ient", self.client),
            ("Prepared b&y", self.author),
            ("&Revision", self.revision),
        )

    def _count_pages(self) -> None:
        count, sheet = self.preview.pageCount(), self.sheet
        too_many = bool(sheet.down) and count > sheet.down * sheet.across
        advice = ". On fewer it could not be read. Take larger paper, or fold or filter the rows."
        self.note.setText(counted(count, "page") + advice * too_many)

    def _chosen(self) -> PageSetup:
        columns = tuple(name for name, box in self.columns.items() if box.isChecked())
        return PageSetup(
            None if set(columns) == set(self._usual) else columns,
            self.title.text().strip(),
            self.title_block.isChecked(),
            self.client.text().strip(),
            self.author.text().strip(),
            self.revision.text().strip(),
            get_args(Paper)[self.paper.currentIndex()],
            self.portrait.isChecked(),
            self.across.value(),
            self.down.value(),
        )

    def _period(self) -> Run:
        if (self.first.text(), self.last.text()) == self._dates:
            return self._plain.period
        timeline = self.sheet.rows.scene.timeline
        first = timeline.read(read_slot(timeline, self.first.text()))
        last = timeline.read_last(read_slot(timeline, self.last.text(), last=True))
        if last < first:
            raise BadValue("The period ends before it starts.")
        return first, last + 1

    def _update(self) -> None:
        try:
            period = self._period()
        except BadValue as error:
            self.note.setText(error.text)
            return
        if (setup := self._chosen()) != self._setup:
            self._setup, self._view.page_setup = setup, msgspec.to_builtins(setup)
            self._plain = sheet_of(self._view, setup)
        marks = replace(self._plain.marks, show_links=self.links.isChecked(), show_labels=self.labels.isChecked())
        sheet = replace(self._plain, period=period, marks=marks, with_curves=self.curves.isChecked())
        if sheet == self.sheet:
            self._count_pages()
            return
        self.sheet = sheet
        self.printer.setPageLayout(sheet.page_layout)
        self.preview.updatePreview()

    def _paint(self, printer: QPrinter) -> None:
        print_pages(self.sheet, printer, printer.fromPage(), printer.toPage())

    def _print(self) -> None:
        dialog = QPrintDialog(self.printer, self)
        dialog.accepted.connect(lambda: self._paint(self.printer))
        dialog.accepted.connect(self.accept)
        QDialog.open(dialog)
