"""The real window with 10,000 activities and 15,000 links. Needs a display; takes a minute.

xvfb-run -s "-screen 0 1600x1000x24" python -m benchmarks.window
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median

from msgspec.structs import replace
from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.common import compile_kernels, print_row
from benchmarks.projects import programme
from planner.formats.project_file import save_project
from planner.model.project import Settings
from planner.ui.application import keep_responsive, make_application
from planner.ui.main_window import MainWindow

_UNTIL_FIRST_PAINT = """
import os, sys
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication
from planner import cli
from planner.ui.main_window import MainWindow

def look(window):
    if not sys.argv[1:] or (window.document.shown and window.workbench.plan_view.chart.scene):
        QApplication.processEvents()
        os._exit(0)
    QTimer.singleShot(2, lambda: look(window))

def event(window, event):
    if event.type() == QEvent.Type.Paint and not painted:
        painted.append(QTimer.singleShot(0, lambda: look(window)))
    return super(MainWindow, window).event(event)

painted = []
MainWindow.event = event
cli.main(sys.argv[1:])
"""


def from_the_command(*file: Path) -> float:
    """Seconds until a new process has painted its window, or the file's chart."""
    starts = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", _UNTIL_FIRST_PAINT, *file], check=True, timeout=30)
        starts.append(time.perf_counter() - started)
    return median(starts)


def run_until(done: Callable[[], object]) -> tuple[float, float]:
    """The seconds that it took, and the longest that the event loop stood still."""
    loop, timer, ticks = (QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer), [time.perf_counter()])

    def tick() -> None:
        ticks.append(time.perf_counter())
        if done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return ticks[-1] - ticks[0], max(b - a for a, b in pairwise(ticks))


def frame_ms(step: Callable[[int], object]) -> float:
    times = []
    for number in range(60):
        started = time.perf_counter()
        step(number)
        for _ in range(3):
            QApplication.processEvents()
        times.append(time.perf_counter() - started)
    return 1000 * median(times)


def frames(window: MainWindow, title: str) -> float:
    chart = window.workbench.plan_view.chart
    chart.time.fit()
    zoom = frame_ms(lambda number: chart.time.zoom(1.08 if number < 40 else 0.93))
    pan = frame_ms(lambda number: chart.time.pan(25 if number % 30 < 15 else -25))
    chart.time.fit()
    scroll = frame_ms(lambda _: chart.down.setValue((chart.down.value() + 75) % (chart.down.maximum() + 1)))
    print_row(title, f"pan {pan:.1f} ms", f"zoom {zoom:.1f} ms", f"scroll {scroll:.1f} ms")
    return pan


def measure(window: MainWindow, folder: Path, activities: int) -> float:
    document, solver, path = window.document, window.solver, folder / f"{activities}.plan.json"
    save_project(programme(random.Random(1), activities), path)

    def drawn() -> bool:
        return document.path == path and window.workbench.plan_view.chart.scene is not None

    window.files.open(path)
    rows = run_until(lambda: document.path == path)[0]
    print_row(
        f"{activities} activities, never scheduled",
        f"rows after {rows:.2f} s",
        f"chart after {rows + run_until(drawn)[0]:.2f} s",
    )
    run_until(lambda: not solver.busy)
    window.commands["solve"].trigger()
    seconds, stall = run_until(lambda: not solver.busy)
    print_row("Solving", f"{seconds:.1f} s", f"longest stall {stall * 1000:.0f} ms")
    for delay in (0.2, 1.5):
        document.apply("Start again", replace(document.project, schedule=None, settings=Settings(replan=False)))
        run_until(lambda: not document.jobs.busy)
        window.commands["solve"].trigger()
        run_until(lambda: solver.elapsed >= delay or not solver.busy)  # noqa: B023
        stopped = "Stop" if solver.busy else "Done before a stop"
        window.commands["stop"].trigger()
        print_row(f"{stopped} after {delay} s", f"takes {run_until(lambda: not solver.busy)[0]:.2f} s")
    window.commands["solve"].trigger()
    run_until(lambda: not solver.busy)
    window.files.save()
    window.files.load(programme(random.Random(1), 0))
    window.files.open(path)
    print_row("With its saved schedule", f"chart after {run_until(drawn)[0]:.2f} s")
    run_until(lambda: not document.jobs.busy)
    print_row("With its saved schedule, in a new process", f"chart {from_the_command(path):.2f} s after the command")
    pan = frames(window, "A row for each activity")
    window.commands["by_resource"].trigger()
    frames(window, "A row for each resource")
    window.commands["by_activity"].trigger()
    return pan


def main() -> None:
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"PLANNER_STATE_DIR": folder, "XDG_CONFIG_HOME": folder}
        print_row("Empty window", f"{from_the_command():.2f} s after the command")
        make_application()
        QSettings().setValue("layout/side", False)
        window = MainWindow()
        keep_responsive(window)
        window.show()
        large, small = measure(window, Path(folder), 10_000), measure(window, Path(folder), 200)
        print_row("A pan at 10,000 activities", f"{large / small:.1f}× one at 200")
        window.shut_down()


if __name__ == "__main__":
    main()
