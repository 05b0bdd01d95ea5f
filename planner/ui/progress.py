"""Shows how far the reading of a file has come."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from planner.ui import theme
from planner.ui.jobs import Job

QUICK_SECONDS = 0.4
"""Work that is over by then needs no sign."""
_STEPS = 1000


def show_share(bar: QProgressBar, share: float | None) -> None:
    """Without a share, the bar only shows that work goes on."""
    bar.setMaximum(0 if share is None else _STEPS)
    bar.setValue(round(_STEPS * min(1, share or 0)))


class JobProgress(QWidget):
    """The stage and share of whichever job `current` gives. It is hidden while there is none."""

    def __init__(self, current: Callable[[], Job | None]) -> None:
        super().__init__()
        self._current = current
        self.stage, self.bar = theme.label(role="muted"), QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedHeight(8)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.stage)
        column.addWidget(self.bar)
        self.hide()
        self.ticker = QTimer(self, interval=100)
        self.ticker.timeout.connect(self._refresh)
        self.ticker.start()

    def _refresh(self) -> None:
        job = self._current()
        if job is None or not job.running or job.control.elapsed < QUICK_SECONDS:
            self.hide()
            return
        stage, share = job.control.progress
        self.stage.setText(f"{stage or 'Reading the file'}…")
        show_share(self.bar, share)
        self.show()


class ProgressDialog(QDialog):
    """Appears if the job takes a while, and goes with it. Work in the window can go on meanwhile."""

    def __init__(self, parent: QWidget, title: str, job: Job) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)  # A typed Enter must not press Stop.
        self.setMinimumWidth(420)
        self._job, self.progress = job, JobProgress(lambda: job)
        buttons = QDialogButtonBox(self)
        self.stop_button = buttons.addButton("S&top", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        self.rejected.connect(job.cancel)
        column = QVBoxLayout(self)
        for widget in (theme.label(title, "heading"), self.progress, buttons):
            column.addWidget(widget)
        self.progress.ticker.timeout.connect(self._follow)

    def _follow(self) -> None:
        if not self._job.running or self._job.cancelled:
            self.accept()
        elif not self.progress.isHidden():
            self.show()
