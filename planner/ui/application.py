"""Starts the application."""

import gc
import logging
import signal
import sys
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QAbstractEventDispatcher, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from planner import bundled
from planner.ui import appearance
from planner.ui.main_window import MainWindow
from planner.ui.recovery import state_folder

_SWITCH_INTERVAL = 0.0005
_TICK_MS = 1000
_TICKS_WHILE_BUSY = 15
_TICKS_TO_FULL = 60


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
    collector = Collector()
    timer = QTimer(window, interval=_TICK_MS)
    timer.timeout.connect(lambda: collector.tick(window.document.jobs.busy))
    timer.start()


class Collector:
    """Collects garbage on the ticks of a timer. While a job runs it does so seldom, and only among what is young."""

    def __init__(self) -> None:
        self._since_any = self._since_full = 0

    def tick(self, busy: bool) -> None:
        self._since_any += 1
        self._since_full += 1
        if busy and self._since_any < _TICKS_WHILE_BUSY:
            return
        self._since_any = 0
        if not busy and self._since_full >= _TICKS_TO_FULL:
            self._since_full = 0
            gc.collect()
        else:
            gc.collect(0)


def _keep_a_log() -> None:
    """Warnings, as of a damaged cache, go where unexpected errors do."""
    with suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        handler = logging.FileHandler(state_folder() / "errors.log", encoding="utf-8", errors="replace")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
        logging.getLogger("planner").addHandler(handler)


def _load_engine(*_: object) -> None:
    """Also sets the compiler going, if this is the first run."""
    from planner.engine.search.jit import kernels

    kernels.compiled("decode.serial")
    import planner.engine.cpsat.searches
    import planner.engine.repair  # noqa: F401


def run(file: Path | None, example: bundled.Example | None) -> int:
    application = make_application()
    _keep_a_log()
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
