"""Work on background threads, with its news delivered on the window's thread."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractEventDispatcher, QObject, Qt, QTimer, Signal

from planner.model.control import Control, Stopped

T = TypeVar("T")
Post = Callable[[Callable[[], None]], None]
_LONGEST_WAIT = 0.15
_LOOK_FOR_REST_MS = 300


class Job:
    """After `cancel` nothing more is heard from it. After `stop` it still delivers what it has."""

    def __init__(self, control: Control) -> None:
        self.control = control
        self.cancelled = False
        self.running = True

    def stop(self) -> None:
        self.control.stop()

    def cancel(self) -> None:
        self.cancelled = True
        self.control.stop()


class Jobs(QObject):
    failed = Signal(object)
    """An exception that no job expected."""

    _news = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: dict[Job, threading.Thread] = {}
        self._news.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # Python code on a worker holds the interpreter lock, which every paint and click needs too.
        self._window_idle = threading.Event()
        self._window_idle.set()

    def give_way_to(self, dispatcher: QAbstractEventDispatcher) -> None:
        """From now on jobs pause at their checkpoints while the event loop is busy."""
        dispatcher.awake.connect(self._on_awake)
        dispatcher.aboutToBlock.connect(self._on_idle)

    def _on_awake(self) -> None:
        self._window_idle.clear()

    def _on_idle(self) -> None:
        self._window_idle.set()

    def _give_way(self) -> None:
        if not self._window_idle.is_set() and not self._window_idle.wait(_LONGEST_WAIT):
            self._window_idle.set()

    @property
    def busy(self) -> bool:
        return bool(self._threads)

    def reporting(self) -> Job | None:
        """The newest job that tells of its progress."""
        return next((job for job in reversed(self._threads) if job.control.progress[0] and not job.cancelled), None)

    def start(
        self,
        work: Callable[[Control, Post], T],
        done: Callable[[T], None],
        time_limit: float = float("inf"),
        failed: Callable[[Exception], None] | None = None,
    ) -> Job:
        """`work` gets its control, and `post`, which runs a function on the window's thread."""
        job = Job(Control(time_limit, self._give_way))

        def run() -> None:
            ending: Callable[[], None]
            try:
                with job.control.in_charge():
                    result = work(job.control, lambda news: self._news.emit(job, news))
                ending = lambda: done(result)  # noqa: E731
            except Stopped:
                ending = lambda: None  # noqa: E731
            except Exception as caught:
                error = caught
                ending = lambda: (failed or self.failed.emit)(error)  # noqa: E731
            self._news.emit(job, None)
            self._news.emit(job, ending)

        self._threads[job] = threading.Thread(target=run, name="planner-job")
        self._threads[job].start()
        return job

    def start_at_rest(self, work: Callable[[Control, Post], object]) -> None:
        """For work that nobody waits for, which would take the interpreter lock from a job that somebody does."""
        QTimer.singleShot(
            _LOOK_FOR_REST_MS, self, lambda: self.start_at_rest(work) if self.busy else self.start(work, lambda _: None)
        )

    def _deliver(self, job: Job, news: Callable[[], Any] | None) -> None:
        if news is None:
            job.running = False
            if (thread := self._threads.pop(job, None)) is not None:
                thread.join()
        elif not job.cancelled:
            news()

    def close(self) -> None:
        """Cancels every job and waits for it."""
        for job in self._threads:
            job.cancel()
        self._window_idle.set()
        while self._threads:
            self._threads.popitem()[1].join()
