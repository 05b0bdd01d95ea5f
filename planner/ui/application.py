"""Starts the application."""

import gc
import signal
import sys
import threading
from functools import partial
from pathlib import Path

from PySide6.QtCore import QAbstractEventDispatcher, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from planner import bundled
from planner.ui import appearance
from planner.ui.main_window import MainWindow

_SWITCH_INTERVAL = 0.0005
_COLLECT_EVERY_MS = 1000


def make_application() -> QApplication:
    application = QApplication.instance() or QApplication(["planner"])
    assert isinstance(application, QApplication)
    application.setOrganizationName("Planner")
    application.setApplicationName("Planner")
    application.setDesktopFileName("planner")
    application.setWindowIcon(QIcon(str(bundled.folder("resources") / "planner.svg")))
    appearance.apply_chosen_theme()
    application.styleHints().colorSchemeChanged.connect(lambda: appearance.apply_chosen_theme())
    return application


def keep_responsive(window: MainWindow) -> None:
    """Workers share Python's interpreter lock, and its collector, with the window."""
    sys.setswitchinterval(_SWITCH_INTERVAL)
    if (dispatcher := QAbstractEventDispatcher.instance()) is not None:
        window.document.jobs.give_way_to(dispatcher)
    # A collection that a worker sets off could destroy a widget on the wrong thread.
    gc.disable()
    ticks = [0]

    def collect() -> None:
        ticks[0] += 1
        if not window.document.jobs.busy:
            gc.collect(2 if ticks[0] % 60 == 0 else 0)

    timer = QTimer(window, interval=_COLLECT_EVERY_MS)
    timer.timeout.connect(collect)
    timer.start()


def _load_engine(*_: object) -> None:
    """Also sets the compiler going, if this is the first run."""
    from planner.engine.fast import compiling

    compiling.compiled("placing")
    import planner.engine.cpsat.searches
    import planner.engine.repair  # noqa: F401


def run(file: Path | None, example: bundled.Example | None) -> int:
    application = make_application()
    window = MainWindow()
    keep_responsive(window)
    sys.excepthook = lambda _, error, __: window.report_fault(error)
    threading.excepthook = lambda caught: window.document.jobs.failed.emit(caught.exc_value)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))

    def start() -> None:
        if file is not None:
            window.files.open(file)
        elif example is not None:
            window.files.open_example(example)

    window.show()
    QTimer.singleShot(0, window, partial(window.files.offer_recovery, start))
    window.document.jobs.start_at_rest(_load_engine)
    return application.exec()
