"""What the editors of one document share: its sheet, its findings by place, and how they keep up with it."""

import sys
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QWidget

from planner.model.edits.reading.expanded import NOTHING, expanded_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import Finding
from planner.model.problem import Problem
from planner.ui.document import Document
from planner.ui.editors.entry.dates import LOCAL_STYLE


class Workspace(QObject):
    changed = Signal()
    """The plan, or what is known about it, is another."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.problem: Problem | None = None
        """The last expansion that succeeded. Go by name: the plan may have changed since."""
        self._sheet = Sheet(document.project, LOCAL_STYLE)
        self._findings: dict[str, Finding] = {}
        self._take_analysis()
        document.loaded.connect(self._forget)
        document.project_changed.connect(self.changed)
        document.analysed.connect(self._take_analysis)

    @staticmethod
    def of(document: Document) -> "Workspace":
        return document.findChild(Workspace) or Workspace(document)

    @property
    def sheet(self) -> Sheet:
        # Each new schedule makes a new project too, and that sends no signal.
        if self._sheet.project is not self.document.project:
            self._sheet = self._sheet.after(self.document.project)
        return self._sheet

    def fresh_sheet(self) -> Sheet:
        return self.sheet.after(self.document.project)

    def finding_at(self, where: str) -> Finding | None:
        """The worst that was found at the place, or below it."""
        return self._findings.get(where)

    def _forget(self) -> None:
        self._sheet, self.problem, self._findings = (Sheet(self.document.project, LOCAL_STYLE, NOTHING), None, {})

    def _take_analysis(self) -> None:
        project, problem = self.document.project, self.document.problem
        if problem is not None:
            self.problem = problem
            expanded = expanded_of(project, problem)
            self._sheet = self._sheet.after(project, None if expanded == self._sheet.expanded else expanded)
        self._findings = {}
        for finding in sorted(self.document.findings, key=lambda each: each.severity):
            where = finding.where
            while where:
                self._findings.setdefault(where, finding)
                where = where.rpartition("/")[0]
        self.changed.emit()


class Live(QObject):
    """Refreshes a widget after each change, but only while it can be seen, or else when it next is."""

    def __init__(self, widget: QWidget, workspace: Workspace, refresh: Callable[[], None]) -> None:
        super().__init__(widget)
        self._widget, self._refresh, self._stale = widget, refresh, True
        workspace.changed.connect(self.request)
        widget.installEventFilter(self)

    def request(self) -> None:
        self._stale = True
        if self._widget.isVisible():
            self.catch_up()

    def catch_up(self) -> None:
        if self._stale:
            self._stale = False
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            try:
                self.catch_up()
            except Exception as error:  # PySide crashes if one leaves a filter while Qt is showing the widget.
                sys.excepthook(type(error), error, error.__traceback__)
        return False
