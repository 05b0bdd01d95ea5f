"""Large plans, small plans and the first run. Takes five minutes.

python -m benchmarks.scale
"""

import gc
import random
import tempfile
from statistics import geometric_mean, median

from benchmarks.common import INSTANCES, WORKLOADS, compile_kernels, least_seconds, print_row, run_planner
from benchmarks.projects import programme
from planner.engine.repair import first_look
from planner.formats.project_file import project_bytes, read_project
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.project import Project
from planner.model.schedules.checker import check
from planner.model.time import calendars

LARGE = (
    (WORKLOADS / "plant-200.plan.json", 10),
    (INSTANCES / "jobshop/large/tai_100_100_1.txt", 10),
    (INSTANCES / "fjsp/behnke/behnke60.txt", 10),
    (INSTANCES / "jobshop/large/dct-short-100-100000-1.txt", 30),
)
SMALL = (
    "jobshop/ft06.txt",
    "jobshop/la01.txt",
    "jobshop/la04.txt",
    "fjsp/brandimarte/mk01.txt",
    "jobshop/ft10.txt",
    "jobshop/la31.txt",
    "psplib/j30/j3011_1.sm",
    "psplib/j60/j601_1.sm",
    "psplib/mm_j10/j1010_1.mm",
    "rcpsp_max/ubo10/psp2.sch",
    "jobshop/la07.txt",
    "jobshop/la16.txt",
    "fjsp/brandimarte/mk04.txt",
    "fjsp/hurink/edata/la16.txt",
    "psplib/j60/j6021_1.sm",
    "psplib/j90/j901_1.sm",
    "psplib/j120/j1204_1.sm",
    "psplib/mmlib50/J501_1.mm",
    "rcpsp_max/ubo50/psp16.sch",
    "rcpsp_max/ubo100/psp24.sch",
)


def print_run(name: str, result: dict) -> None:
    first = f"{result['history'][0][0]:.2f} s" if result["history"] else "none"
    print_row(
        name,
        first,
        result["objectives"],
        result["bounds"],
        result["status"],
        f"{result['wall']:.1f} s",
        f"{result['megabytes']:.0f} MB",
    )


def load_expand_and_check(project: Project) -> float:
    data, best = project_bytes(project), first_look(project, expand(project), Control(), 0).best
    assert best is not None

    def work() -> None:
        calendars._weekly_slots.cache_clear()
        assert not check(expand(read_project(data), reach=best.problem.timeline.last), best.schedule)

    gc.disable()  # As the command line and the window have it.
    seconds = least_seconds(work, 5)
    gc.enable()
    return seconds


def main() -> None:
    compile_kernels()
    print_row("Plan", "First schedule", "Objective", "Bound", "Status", "Whole command", "Memory")
    for path, seconds in LARGE:
        print_run(path.name, run_planner(path, seconds))
    ratios = []
    for file in SMALL:
        ours, alone = (
            median(run_planner(INSTANCES / file, 10, *flags)["wall"] for _ in range(3))
            for flags in ([], ["--cp-sat-only"])
        )
        ratios.append(ours / alone)
        print_row(file, f"{ours:.2f} s", f"CP-SAT alone {alone:.2f} s", f"ratio {ratios[-1]:.2f}")
    print_row("Small plans", f"geometric mean of the ratios {geometric_mean(ratios):.2f}")
    base, tenfold, minutes = (
        load_expand_and_check(programme(random.Random(1), *size))
        for size in ((2000, "day"), (20_000, "day"), (2000, "minute"))
    )
    print_row(
        "Load, expand and check",
        f"{base * 1000:.0f} ms",
        f"ten times the activities {tenfold / base:.1f}×",
        f"in minutes {minutes / base:.1f}×",
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        print_run(
            "plant-200, nothing compiled yet", run_planner(LARGE[0][0], 10, environment={"PLANNER_CACHE_DIR": empty})
        )


if __name__ == "__main__":
    main()
