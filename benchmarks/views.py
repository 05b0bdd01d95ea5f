"""Times filtering, grouping and folding 10,000 activities, and the frames of the grouped grid and chart.

`python -m benchmarks.editing` runs this too.
Each time runs from the choice to the end of the repaint, and starts from the plain outline. Float is worked out
in the background beforehand, and is timed by itself.
"""

import time
from collections.abc import Callable
from statistics import median

from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.project import Project
from planner.model.schedules.saving import with_outcome
from planner.ui import theme
from planner.ui.editors.activities.columns import COLUMN, COLUMNS, field_column
from planner.ui.editors.activities.filters import STATES, During, OneOf
from planner.ui.main_window import MainWindow

TRADES, FRAMES = 12, 40


def programme(plan: Project, seconds: float) -> Project:
    """The plan with IDs, a field of its own, a schedule and a baseline."""
    labelled = (
        replace(each, code=f"A{at}", fields=(("Trade", f"Trade {at % TRADES}"),))
        for at, each in enumerate(plan.activities)
    )
    plan = replace(plan, activities=tuple(labelled))
    plan = with_outcome(plan, solve(plan, Control(seconds)))
    return replace(plan, baseline=plan.schedule)


def timed(act: Callable[[], object]) -> tuple[float, float]:
    """Milliseconds on the clock, and of work by the window's thread."""
    started, worked = time.perf_counter(), time.thread_time()
    act()
    for _ in range(3):
        QApplication.processEvents()
    return 1000 * (time.perf_counter() - started), 1000 * (time.thread_time() - worked)


def time_views(window: MainWindow, plan: Project) -> None:
    window.files.load(plan)
    while window.document.jobs.busy:
        time.sleep(0.01)
        QApplication.processEvents()
    grid, chart = window.grid, window.workbench.plan_view.chart
    bar, trade = grid.search_bar, field_column("Trade")
    print(f"{'':<44}{'ms':>8}{'CPU ms':>8}")

    def report(title: str, times: tuple[float, float]) -> None:
        print(f"{title:<44}{times[0]:>8.1f}{times[1]:>8.1f}")

    def change(title: str, act: Callable[..., object], *arguments: object) -> None:
        report(title, timed(lambda: act(*arguments)))
        bar.show_levels(None)
        timed(bar.dismiss)

    def frames(title: str, step: Callable[[int], object]) -> None:
        clock, work = zip(*(timed(lambda: step(number)) for number in range(FRAMES)), strict=True)  # noqa: B023
        report(title, (median(clock), median(work)))

    report("Float and the driving chain", timed(grid.activities.figures.studies.finish))
    for state in list(STATES)[1:]:
        change(f"Filter: {state}", bar.show_only, state)
    change("Filter: a trade", bar.show_only, OneOf(trade, ("Trade 3",)))
    change("Filter: a resource", bar.show_only, OneOf(COLUMNS[COLUMN["resources"]], ("crew_3",)))
    change("Filter: three weeks", bar.show_only, During("2027-03-01", "2027-03-21"))
    bar.open(filtering=True)
    change("Filter: a word", bar.words.setText, "task 7")
    for column in grid.activities.columns_in_use():
        change(f"Group by {column.title}", bar.group, column)
    change("Level 1", bar.show_levels, 1)

    grid.show_column(COLUMN["total_float"])
    timed(lambda: bar.group(trade))
    frames("A frame in groups: scroll", lambda _: chart.down.setValue(chart.down.value() + 3 * theme.row_height()))
    frames("A frame in groups: zoom", lambda _: chart.time.zoom(1.1))
    frames("A frame in groups: pan", lambda _: chart.time.pan(25))
