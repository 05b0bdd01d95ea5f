"""Float and driving chains of the schedule on view. They are worked out in the background, once somebody asks."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from planner.model.control import Control
from planner.model.network.floats import Float, floats
from planner.model.schedules.checker import Checked
from planner.ui.document import Document
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.jobs import Job

if TYPE_CHECKING:
    from planner.engine.explain.drivers import Drivers


@dataclass(frozen=True)
class Study:
    """Of one schedule. `chain` has the bars that drive the finish, from the first to the last."""

    checked: Checked
    drivers: "Drivers"
    chain: list[int]
    floats: dict[str, Float]

    @cached_property
    def critical(self) -> frozenset[str]:
        """Those without float. In a plan that goes by days, the odd hour between two calendars is none."""
        by_days = time_texts(self.checked.problem).by_days
        return frozenset(name for name, each in self.floats.items() if each.total < (each.day if by_days else 1))

    @cached_property
    def places_in_chain(self) -> dict[str, int]:
        return {self.checked.problem.activities[bar].name: place for place, bar in enumerate(self.chain)}


def study_of(checked: Checked, control: Control) -> Study:
    from planner.engine.explain.drivers import Drivers

    drivers, found = Drivers(checked), zip(checked.problem.activities, floats(checked, control), strict=True)
    return Study(checked, drivers, drivers.chain(), {activity.name: each for activity, each in found if each})


class Studies(QObject):
    changed = Signal()
    """There may be a better answer to what was asked, so ask again."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._last: Study | None = None
        self._behind: tuple[str, Study | None, frozenset[str]] = "", None, frozenset()
        self._job: Job | None = None
        self._tracing: tuple[str, Job] | None = None
        self._paused = self._was_asked = False
        document.loaded.connect(self._forget)
        document.schedule_changed.connect(self._on_schedule)
        self._shown = document.shown

    @staticmethod
    def of(document: Document) -> "Studies":
        return document.findChild(Studies) or Studies(document)

    def pause(self, paused: bool) -> None:
        """While schedules follow each other quickly, none is worth studying."""
        self._paused = paused
        if self._was_asked and not paused:
            self._was_asked = False
            self.changed.emit()

    def current(self) -> Study | None:
        """That of the schedule on view, if it is ready. Otherwise work on it starts."""
        self._on_schedule()
        checked = self._shown
        if checked is None or (self._last is not None and self._last.checked is checked):
            return None if checked is None else self._last
        if self._paused:
            self._was_asked = True
        elif self._job is None:
            self._job = self._document.jobs.start(lambda control, _: study_of(checked, control), self._learn)
        return None

    def latest(self) -> Study | None:
        """Until the current one is ready, the one before it, so that columns and filters do not flicker."""
        return self.current() or self._last

    def finish(self) -> None:
        """Works the current one out here and now, for a caller that cannot wait."""
        if self.current() is None and self._shown is not None:
            self._cancel()
            self._learn(study_of(self._shown, Control()))

    def behind(self, name: str) -> frozenset[str]:
        """The activity and all that drives it, as far as that is known yet."""
        study, (known_for, known_in, names) = self.current(), self._behind
        is_asked = (known_for == name and known_in is study) or (self._tracing and self._tracing[0] == name)
        if study is not None and not is_asked and (bar := study.checked.problem.activity_named.get(name)) is not None:

            def learn(bars: set[int]) -> None:
                found = frozenset(study.checked.problem.activities[each].name for each in bars)
                self._behind, self._tracing = (name, study, found | {name}), None
                self.changed.emit()

            if self._tracing is not None:
                self._tracing[1].cancel()
            self._tracing = name, self._document.jobs.start(lambda own, _: study.drivers.behind(bar, own), learn)
        return names if known_for == name else frozenset([name])

    def _learn(self, study: Study) -> None:
        self._job, self._last = None, study
        self.changed.emit()

    def _on_schedule(self) -> None:
        if self._shown is not self._document.shown:
            self._shown = self._document.shown
            self._cancel()

    def _cancel(self) -> None:
        for job in filter(None, (self._job, self._tracing and self._tracing[1])):
            job.cancel()
        self._job = self._tracing = None

    def _forget(self) -> None:
        self._last, self._behind = None, ("", None, frozenset())
