"""Dispatch lists for each machine and shift: on the screen, on paper, and as files."""

from collections.abc import Callable
from datetime import date, datetime
from html import escape
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPdfWriter, QTextDocument
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from planner.formats.exports.shop_lists import JOB_TITLES, ShopLists
from planner.formats.exports.timetable import Cell
from planner.formats.exports.workbook import sheets_bytes
from planner.formats.files import write_atomically
from planner.formats.report import Report
from planner.model.schedules.checker import Checked
from planner.model.shop.dispatch import DispatchList, dispatch_lists
from planner.model.shop.periods import now_in
from planner.model.shop.routes import by_machine, routes_of
from planner.ui.document import Document
from planner.ui.editors.entry.dates import date_text
from planner.ui.editors.forms import parts
from planner.ui.editors.workspace import Live, Workspace
from planner.ui.file_dialogs import choose_target, folder_of, title_of
from planner.ui.questions import tell

_ALL = "All machines"
_DAYS = {"The next working day": 1, "The next 2 days": 2, "The next 7 days": 7, "The whole schedule": 0}
_MOST_ON_SCREEN = 120
_WIDTHS = 11, 14, 8, 14, 8, 10, 10, 11, 14
"""Of the columns, in per cent, so that all lists line up."""


def _cell_text(cell: Cell, day: date) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%H:%M}" if cell.date() == day else f"{cell.day} {cell:%b %H:%M}"
    if isinstance(cell, date):
        return date_text(datetime.combine(cell, datetime.min.time()))
    return "" if cell is None else str(cell)


def lists_html(checked: Checked, lists: list[DispatchList], title: str) -> str:
    """Each machine begins a page."""
    table, html = ShopLists(checked), list[str]()
    header = "".join(f"<th align=left width='{w}%'>{each}</th>" for each, w in zip(JOB_TITLES, _WIDTHS, strict=True))
    for machine, shifts in groupby(lists, lambda each: each.machine):
        page_break = " style='page-break-before: always'" * bool(html)
        html.append(f"<h2{page_break}>{escape(table.label(machine))} <small>· {escape(title)}</small></h2>")
        for shift in shifts:
            begin, end = table.time(shift.begin), table.time(shift.end)
            html.append(f"<h4 style='margin-top: 14px'>{begin:%A} {date_text(begin)}, {begin:%H:%M}–{end:%H:%M}</h4>")
            html.append("<table width='100%' border=1 cellpadding=4 style='border-collapse: collapse'>")
            html.append(f"<thead><tr>{header}</tr></thead>")
            for job in shift.jobs:
                cells = (f"<td>{escape(_cell_text(cell, begin.date()))}</td>" for cell in table.job(job))
                html.append(f"<tr>{''.join(cells)}</tr>")
            html.append("</table>")
    return "".join(html)


class DispatchPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.machine, self.period = parts.Pick("Machine", [_ALL]), parts.Pick("Period", list(_DAYS))
        self.period.setMinimumContentsLength(20)
        self.view = QTextBrowser()
        self.view.setAccessibleName("Dispatch lists")
        self.lists: list[DispatchList] = []
        live = Live(self, Workspace.of(document), self._refresh)
        for signal in (document.schedule_changed, self.machine.activated, self.period.currentIndexChanged):
            signal.connect(live.request)
        self._buttons = parts.row(
            parts.button("Print…", "printer", self._print),
            parts.button("Save as PDF…", "file-pdf", lambda: self._save(".pdf", "PDF document", self._pdf)),
            parts.button("Save for Excel…", "grid-four", lambda: self._save(".xlsx", "Excel workbook", self._workbook)),
        )
        bar = parts.row(self.machine, self.period, parts.STRETCH, self._buttons)
        parts.fill(self, parts.column(bar, self.view, margin=parts.MARGIN))

    def _refresh(self) -> None:
        shown = None if self._document.outdated else self._document.shown
        self.lists = self._chosen(shown) if shown and routes_of(shown) else []
        self._buttons.setEnabled(bool(self.lists))
        if not self.lists:
            self.view.setPlainText("There is no work to hand out. It takes orders, and a schedule that is up to date.")
            return
        more = len(self.lists) - _MOST_ON_SCREEN
        note = f"<p>The {more:,} further lists are printed and saved too.</p>" * (more > 0)
        self.view.setHtml(self._html(self.lists[:_MOST_ON_SCREEN]) + note)

    def _chosen(self, shown: Checked) -> list[DispatchList]:
        problem, machines = shown.problem, by_machine(shown)
        labels, chosen = [_ALL, *(problem.resources[at].label for at in machines)], self.machine.currentText()
        parts.offer(self.machine, labels, chosen if chosen in labels else _ALL)
        now, within = now_in(problem), None
        if days := _DAYS[self.period.currentText()]:
            ahead = (each for operations in machines.values() for each in operations if each.end > now)
            first = min(
                (problem.domains[each.worker].next_open(max(now, each.begin)) or now for each in ahead), default=now
            )
            within = first, first + int(days * problem.timeline.slots_per("day"))
        wanted = list(machines)[self.machine.currentIndex() - 1] if self.machine.currentIndex() else None
        return [each for each in dispatch_lists(shown, within) if wanted in (None, each.machine)]

    def _html(self, lists: list[DispatchList]) -> str:
        assert self._document.shown is not None
        return lists_html(self._document.shown, lists, title_of(self._document))

    def _paint(self, device: QPagedPaintDevice) -> None:
        text = QTextDocument()
        text.setHtml(self._html(self.lists))
        text.print_(device)

    def _print(self) -> None:
        printer = QPrinter()
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        dialog = QPrintDialog(printer, self)
        dialog.accepted.connect(lambda: self._paint(printer) if self.lists else None)
        QDialog.open(dialog)

    def _pdf(self) -> bytes:
        file = QBuffer()
        file.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(file)
        writer.setPageOrientation(QPageLayout.Orientation.Landscape)
        writer.setPageMargins(QMarginsF(0, 0, 0, 0))  # The text keeps its own.
        self._paint(writer)
        return bytes(file.data().data())

    def _workbook(self) -> bytes:
        assert self._document.shown is not None
        table, machines = ShopLists(self._document.shown), groupby(self.lists, lambda each: each.machine)
        return sheets_bytes({table.label(machine): table.dispatch(lists) for machine, lists in machines}, Report())

    def _save(self, suffix: str, kind: str, make: Callable[[], bytes]) -> None:
        content = make()

        def write(path: Path) -> None:
            try:
                write_atomically(path, content)
            except OSError as error:
                tell(self, "Not Saved", f"{path} could not be written: {error.strerror}.")
            else:
                self._document.told.emit(f"Saved the dispatch lists to {path}.")

        stem = f"{title_of(self._document)} dispatch"
        choose_target(self, "Save the Dispatch Lists", folder_of(self._document), stem, {suffix: kind}, write)
