"""Resident memory through a long Optimise in the real window. Needs Linux and a display; takes ten minutes.

xvfb-run -s "-screen 0 1600x1000x24" python -m benchmarks.memory [SECONDS] [--plan FILE]
"""

import argparse
import os
import random
import tempfile
from itertools import pairwise
from pathlib import Path

from msgspec.structs import replace

from benchmarks.common import compile_kernels, print_row
from benchmarks.window import run_until
from planner.formats.project_file import project_from, read_project
from planner.model.project import Project
from planner.ui.application import keep_responsive, make_application
from planner.ui.main_window import MainWindow


def hurried_shop(chance: random.Random, jobs: int = 20, machines: int = 15) -> Project:
    """A job shop in which no job may wait long. CP-SAT mends window after window of it, each in a new model."""
    activities, links, constraints = [], [], []
    queues: list[list[str]] = [[] for _ in range(machines)]
    for job in range(jobs):
        steps = [{"name": f"o{job}_{step}", "length": chance.randint(1, 99)} for step in range(machines)]
        names = [step["name"] for step in steps]
        activities += steps
        links += [{"kind": "end_before_begin", "from": a, "to": b} for a, b in pairwise(names)]
        constraints.append({"definition": f"{names[-1]}.End - {names[0]}.Begin <= 1100"})
        for name, queue in zip(names, chance.sample(queues, machines), strict=True):
            queue.append(name)
    resources = [{"name": f"m{at}", "usage": "sequential", "activities": queue} for at, queue in enumerate(queues)]
    return project_from({"activities": activities, "links": links, "resources": resources, "constraints": constraints})


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def measure(window: MainWindow, plan: Project, seconds: int) -> None:
    """A row for each minute, or for each quarter of a run that is too short for that."""
    solver, step = window.solver, min(60, seconds / 4)
    window.files.load(replace(plan, settings=replace(plan.settings, time_limit=seconds, replan=False)))
    run_until(lambda: not window.document.jobs.busy)
    print_row("Minute", "Resident MB", "Longest stall, ms")
    print_row(0, f"{resident_megabytes():.0f}", "")
    window.commands["solve"].trigger()
    readings: list[float] = []
    while solver.busy and (due := (len(readings) + 1) * step) <= seconds:
        # The last reading comes just before the end, which would free what had piled up.
        stall = run_until(lambda: solver.elapsed >= min(due, seconds - 1) or not solver.busy)[1]
        readings.append(resident_megabytes())
        print_row(f"{solver.elapsed / 60:.2f}", f"{readings[-1]:.0f}", f"{stall * 1000:.0f}")
    print_row("The last reading", f"{readings[-1] / readings[0]:.2f}× the first of the search", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=int, nargs="?", default=600)
    parser.add_argument("--plan", type=Path, help="a project file, in place of the generated job shop")
    arguments = parser.parse_args()
    plan = read_project(arguments.plan.read_bytes()) if arguments.plan else hurried_shop(random.Random(1))
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"PLANNER_STATE_DIR": folder, "XDG_CONFIG_HOME": folder}
        make_application()
        window = MainWindow()
        keep_responsive(window)
        window.show()
        measure(window, plan, arguments.seconds)
        window.shut_down()


if __name__ == "__main__":
    main()
