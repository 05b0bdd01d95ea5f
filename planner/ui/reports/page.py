"""What the workload and cost pages share."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import QWidget

from planner.formats.files import write_atomically
from planner.formats.report import Report
from planner.model.time.timeline import Timeline
from planner.model.timephased.periods import Periods, periods_over
from planner.ui.document import Document
from planner.ui.editors.forms import parts
from planner.ui.editors.workspace import Live, Workspace
from planner.ui.exchange.findings import on_failure, show_findings
from planner.ui.file_dialogs import choose_target, folder_of, title_of


def local_periods(timeline: Timeline, extent: tuple[int, int], scale: str) -> Periods:
    """With weeks that begin as they do on the chart."""
    return periods_over(timeline, *extent, scale, QLocale().firstDayOfWeek().value - 1)


class ReportPage(QWidget):
    """It is worked out only while it can be seen."""

    activity_chosen = Signal(str)

    def __init__(self, document: Document, title: str) -> None:
        super().__init__()
        self.document, self._title = document, title
        self.setAccessibleName(title)
        self.notice = parts.note()
        self.export = parts.button("Export to Excel…", "grid-four", self._export)
        self.live = Live(self, Workspace.of(document), self._refresh)
        document.schedule_changed.connect(self.live.request)

    def refresh(self) -> str:
        """Shows the schedule on view, and returns the line that goes with it."""
        raise NotImplementedError

    def workbook(self) -> Callable[[Report], bytes]:
        """What makes the file of the page as it is now, on another thread."""
        raise NotImplementedError

    def _refresh(self) -> None:
        text, document = self.refresh(), self.document
        if document.shown is None:
            text = "There is no schedule yet."
        elif document.overruns:
            text = "This is of a schedule that misses deadlines."
        elif document.outdated:
            text = "The plan has changed since this was scheduled."
        self.notice.setText(text)
        self.export.setEnabled(document.shown is not None and not document.outdated)

    def _export(self) -> None:
        document, make = self.document, self.workbook()

        def write(path: Path) -> None:
            report = Report()

            def done(_: object) -> None:
                document.told.emit(f"Exported to {path}.")
                if report.findings:
                    show_findings(self, f"{path.name} is written. What it cannot carry", report.findings)

            failed = on_failure(self, document, f"{path.name} was not written")
            document.jobs.start(lambda *_: write_atomically(path, make(report)), done, failed=failed)

        stem = " ".join(filter(None, (title_of(document), document.case, self._title.lower())))
        choose_target(self, "Export to Excel", folder_of(document), stem, {".xlsx": "Excel workbook"}, write)
