"""Solving, repair, edits and frames beside another checkout. Takes three minutes, once both have compiled their search.

    python -m benchmarks.release FOLDER [--seconds 3] [--rounds 2]

The checkouts take turns, and swap who goes first in each round, so that a busy machine slows both alike. Each figure
is the median of the rounds. Less is better throughout, so a ratio above 1 means that this checkout is worse.
"""

import argparse
import math
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.common import INSTANCES, ROOT, WORKLOADS, print_heading, print_row, run_planner

PLANS = (
    WORKLOADS / "plant-200.plan.json",
    INSTANCES / "jobshop/ta41.txt",
    INSTANCES / "fjsp/dauzere/18a.txt",
    INSTANCES / "psplib/j120/j12051_1.sm",
)
Figures = dict[str, float]

# The modules of `planner` move between releases, so these programs reach them only through a checkout's own benchmarks.
_COMPILE = "from benchmarks.common import compile_kernels; compile_kernels()"
_DRAGS = """
import random, sys
from benchmarks import what_if

what_if.DRAGS = 15
plan = what_if.open_file(what_if.WORKLOADS / "plant-200.plan.json").project
outcome = what_if.solve(plan, what_if.Control(float(sys.argv[1])))
what_if.drags(what_if.with_outcome(plan, outcome), outcome.best, random.Random(1))
"""
_WINDOW = """
import random
from benchmarks import editing, window

editing.REPEATS, editing.SOLVE_SECONDS = 5, 3
# Twice, so that the picture of one edit's schedule is never counted with the next edit.
settle = editing.Stopwatch._settle
editing.Stopwatch._settle = lambda watch: (settle(watch), settle(watch))
window.make_application()
shown = window.MainWindow()
window.keep_responsive(shown)
shown.showNormal()
shown.resize(1366, 740)
try:
    editing.time_grid(shown)
    shown.document.undo_stack.setIndex(0)
    window.run_until(lambda: not shown.document.jobs.busy and shown.workbench.plan_view.chart.scene)
    window.frames(shown, "Frames")
finally:
    shown.shut_down()
"""


def run(checkout: Path, program: str, *arguments: object) -> str:
    """What the program prints. It runs in the checkout, so that it imports that one's code."""
    with tempfile.TemporaryDirectory() as state:
        settings = {"QT_QPA_PLATFORM": "offscreen", "PLANNER_STATE_DIR": state, "XDG_CONFIG_HOME": state}
        command = [sys.executable, "-c", program, *map(str, arguments)]
        return subprocess.check_output(command, cwd=checkout, env=os.environ | settings, text=True)


def solving(path: Path, seconds: float, checkout: Path) -> Figures:
    result, name = run_planner(path, seconds, checkout=checkout), path.name.partition(".")[0]
    history = result["history"] or [(math.inf, math.inf)]
    return {
        f"{name}: result in {seconds:g} s": history[-1][1],
        f"{name}: first schedule, ms": 1000 * history[0][0],
        f"{name}: memory, MB": result["megabytes"],
    }


def repair(seconds: float, checkout: Path) -> Figures:
    middle, worst = re.findall(r"(\d+) ms", run(checkout, _DRAGS, seconds))
    return {"A drag on plant-200: median, ms": float(middle), "A drag on plant-200: worst, ms": float(worst)}


def edits_and_frames(checkout: Path) -> Figures:
    output = run(checkout, _WINDOW)
    edits = re.findall(r"^(\S.{29}) *([\d.]+)(?: +[\d.]+){3}$", output, re.MULTILINE)
    frames = re.findall(r"(pan|zoom|scroll) ([\d.]+) ms", output)
    figures = {f"{title.strip()}, ms": float(value) for title, value in edits}
    return figures | {f"A frame of a {title}, ms": float(value) for title, value in frames}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the other checkout")
    parser.add_argument("--seconds", type=float, default=3, help="for each solve")
    parser.add_argument("--rounds", type=int, default=2)
    arguments = parser.parse_args()
    if not all((arguments.folder / part).is_dir() for part in ("planner", "benchmarks")):
        parser.error(f"{arguments.folder} is not a checkout of Planner")
    checkouts = (ROOT, arguments.folder.resolve())
    for checkout in checkouts:
        run(checkout, _COMPILE)
    if missing := [path.name for path in PLANS if not path.exists()]:
        print(f"Left out, as PLANNER_INSTANCES does not hold them: {', '.join(missing)}.")
    probes = [partial(solving, path, arguments.seconds) for path in PLANS if path.exists()]
    print_heading("What", "This checkout", checkouts[1].name, "Ratio")
    for probe in (*probes, partial(repair, arguments.seconds), edits_and_frames):
        figures: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
        for turn in range(arguments.rounds):
            for side in (1, 0) if turn % 2 else (0, 1):
                for title, value in probe(checkouts[side]).items():
                    figures[title][side].append(value)
        for title, sides in figures.items():
            ours, theirs = (median(values or [math.nan]) for values in sides)
            print_row(title, f"{ours:,.1f}", f"{theirs:,.1f}", f"{ours / theirs:.2f}" if theirs else "")


if __name__ == "__main__":
    main()
