"""Times the editors on 10,000 activities with 15,000 links, and on a 500 by 500 changeover matrix.

    python -m benchmarks.editing

Each time runs from the entry to the end of the repaint, in the whole window with its chart and form. It is
also given as a share of one expansion of the same plan, which is what an edit would cost if the grid waited.
CPU is the time that the window's own thread worked, which other programs on the machine disturb less.
"""

import os
import random
import statistics
import tempfile
import time
from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks import views
from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.edits.reading.records import changed
from planner.model.edits.time.working_time import WEEKS, new_plan
from planner.model.expansion import expand
from planner.model.project import Activity, Link, Project, Resource, Structure
from planner.model.schedules.saving import with_outcome
from planner.ui import theme
from planner.ui.application import keep_responsive, make_application
from planner.ui.editors.activities.columns import COLUMN
from planner.ui.editors.resources.changeovers_page import ChangeoversPage
from planner.ui.main_window import MainWindow

ACTIVITIES, LINKS, PER_PHASE, CREWS, MATRIX = 10_000, 15_000, 50, 20, 500
REPEATS, SOLVE_SECONDS = 7, 5


def large_plan() -> Project:
    chance, names = random.Random(1), [f"task_{number}" for number in range(ACTIVITIES)]
    phases = [names[start : start + PER_PHASE] for start in range(0, ACTIVITIES, PER_PHASE)]
    work = [name for phase in phases for name in phase[1:]]
    activities = [
        Activity(name, text=f"Task {number}", size=chance.randint(1, 9), calendar="standard")
        if number % PER_PHASE
        else Activity(name, text=f"Phase {number // PER_PHASE}")
        for number, name in enumerate(names)
    ]
    links = {(at - 1, at): None for at in range(1, len(work))}
    while len(links) < LINKS:
        target = chance.randrange(40, len(work))
        links[target - chance.randint(2, 40), target] = None
    crews = [
        Resource(f"crew_{at}", "parallel", own, level_range=(0, 4), level_change=tuple((name, 1) for name in own))
        for at in range(CREWS)
        for own in [tuple(work[at::CREWS])]
    ]
    return replace(
        new_plan("2026-01-05", "day", 1, WEEKS["Monday to Friday"]),
        activities=tuple(activities),
        links=tuple(Link("end_before_begin", work[a], work[b]) for a, b in links),
        structures=tuple(Structure("span", phase[0], tuple(phase[1:])) for phase in phases),
        resources=tuple(crews),
    )


def matrix_plan() -> Project:
    chance, names = random.Random(2), tuple(f"job_{number}" for number in range(MATRIX))
    times = tuple((a, b, chance.randint(1, 60)) for a in names for b in names if a != b)
    machine = Resource("line", "sequential", names, transition=times)
    return Project(activities=tuple(Activity(name, size=5) for name in names), resources=(machine,))


class Stopwatch:
    def __init__(self, window: MainWindow, plan: Project) -> None:
        self._window = window
        started = time.perf_counter()
        expand(plan)
        self._expansion = time.perf_counter() - started
        print(f"\n{'':<30}{'median ms':>10}{'worst ms':>10}{'CPU ms':>8}{'of one expansion':>18}")
        print(f"{'Expand the plan':<30}{self._expansion * 1000:>10.1f}")

    def _settle(self) -> None:
        loop = QEventLoop()
        while True:
            QTimer.singleShot(20, loop.quit)
            loop.exec()
            if not self._window.document.jobs.busy:
                return

    def time(self, title: str, act: Callable[[int], object], edits: bool = True) -> None:
        seconds, work, stack = [], [], self._window.document.undo_stack
        for turn in range(REPEATS):
            self._settle()
            steps, started, worked = stack.index(), time.perf_counter(), time.thread_time()
            act(turn)
            QApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)
            seconds.append(time.perf_counter() - started)
            work.append(time.thread_time() - worked)
            assert not edits or stack.index() != steps, f"{title} changed nothing"
        middle, cpu = statistics.median(seconds), statistics.median(work)
        times = f"{middle * 1000:>10.1f}{max(seconds) * 1000:>10.1f}{cpu * 1000:>8.1f}"
        print(f"{title:<30}{times}{middle / self._expansion:>18.2f}")


def time_grid(window: MainWindow) -> None:
    plan = without_replanning(large_plan())
    plan = with_outcome(plan, solve(plan, Control(SOLVE_SECONDS)))
    assert plan.schedule is not None
    window.files.load(plan)
    grid, watch, row = window.grid, Stopwatch(window, plan), ACTIVITIES // 2 + 20
    assert window.form.isVisible()

    def enter(column: str, text: Callable[[int], str]) -> Callable[[int], object]:
        return lambda turn: grid.enter({(row, COLUMN[column]): text(turn)})

    def scroll(pixels: int) -> Callable[[int], object]:
        return lambda _: grid.verticalScrollBar().setValue(grid.verticalScrollBar().value() + pixels)

    watch.time("Load 10,000 activities", lambda _: window.document.load(plan), edits=False)
    grid.go_to(row, COLUMN["name"])
    watch.time("Scroll by three rows", scroll(3 * theme.row_height()), edits=False)
    watch.time("Scroll by a page", scroll(grid.viewport().height()), edits=False)
    grid.scrollTo(grid.currentIndex())
    watch.time("Change a name", enter("name", lambda turn: f"Renamed {turn}"))
    watch.time("Change a duration", enter("duration", lambda turn: f"{turn + 10}d"))
    watch.time("Change predecessors", enter("predecessors", lambda turn: f"{row - turn}FS+1d"))
    watch.time("Change resources", enter("resources", lambda turn: f"crew_{turn}[2]"))
    watch.time("Indent or outdent", lambda turn: window.commands["outdent" if turn % 2 else "indent"].trigger())
    watch.time("Add an activity", lambda turn: grid.enter({(len(grid.row_names()), 1): f"New {turn}"}))
    watch.time("Undo that", lambda _: window.document.undo_stack.undo())


def time_matrix(window: MainWindow) -> None:
    plan = without_replanning(matrix_plan())
    window.document.load(Project())
    page = window.show_page("changeovers")
    assert isinstance(page, ChangeoversPage)
    watch, bar = Stopwatch(window, plan), page.matrix.verticalScrollBar()

    # The page keeps the index of the rows that it last showed, so each load gets rows of its own.
    copies = [
        changed(plan, "resources", 0, transition=plan.resources[0].transition[turn + 1 :]) for turn in range(REPEATS)
    ]

    def load(turn: int) -> None:
        window.document.load(copies[turn])
        window.show_page("changeovers")

    watch.time("Load a 500 by 500 matrix", load, edits=False)
    watch.time("Scroll by a page", lambda _: bar.setValue(bar.value() + bar.pageStep()), edits=False)
    watch.time("Change a changeover time", lambda turn: page.matrix.enter({(3, 7): str(100 + turn)}))


def without_replanning(plan: Project) -> Project:
    """So that each edit starts from a window at rest."""
    return replace(plan, settings=replace(plan.settings, replan=False))


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PLANNER_STATE_DIR"] = scratch
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        make_application()
        window = MainWindow()
        keep_responsive(window)
        window.showNormal()
        window.resize(1366, 740)
        try:
            time_grid(window)
            time_matrix(window)
            print()
            views.time_views(window, views.programme(without_replanning(large_plan()), SOLVE_SECONDS))
        finally:
            window.shut_down()


if __name__ == "__main__":
    main()
