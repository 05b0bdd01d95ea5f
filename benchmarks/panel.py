"""Planner beside a textbook CP-SAT model and PyJobShop on the speed panel. Takes ten minutes.

python -m benchmarks.panel [--plot docs/images/convergence.png] [--alone] [FILE...]
"""

import argparse
from collections import defaultdict
from math import isnan
from pathlib import Path
from statistics import mean

from benchmarks import peers
from benchmarks.common import INSTANCES, best_known, compile_kernels, print_row, run_planner
from planner.formats.reading import open_file
from planner.model.expansion import expand

SECONDS = 10
FAMILIES = {"jobshop": "Job shop", "fjsp": "Flexible job shop", "psplib": "PSPLIB"}
Gaps = dict[str, dict[str, list[peers.History]]]
"""By family and solver, each instance's percent above its best known makespan over time."""


def measure(files: list[str], alone: bool) -> Gaps:
    known, gaps = best_known(), defaultdict(lambda: defaultdict(list))
    solvers = {} if alone else {"CP-SAT": peers.textbook, "PyJobShop": peers.py_job_shop}
    print_row("Instance", "Best known", "Planner", "Planner, 1 s", *solvers)
    for file in files:
        histories = {
            name: run_planner(INSTANCES / file, limit)["history"]
            for name, limit in (("Planner", SECONDS), ("Planner, 1 s", 1))
        }
        for name, solver in solvers.items():
            histories[name] = solver(peers.Instance.of(expand(open_file(INSTANCES / file).project)), SECONDS)
        best = int(known[file]["upper"])
        print_row(
            Path(file).stem, best, *(round(history[-1][1]) if history else "none" for history in histories.values())
        )
        for name, history in histories.items():
            gaps[file.partition("/")[0]][name].append([(at, 100 * (value / best - 1)) for at, value in history])
    return gaps


def mean_gap(histories: list[peers.History], time: float = float("inf")) -> float:
    """Not a number until every instance has a schedule."""
    return mean(min((gap for at, gap in history if at <= time), default=float("nan")) for history in histories)


def plot(gaps: Gaps, path: Path) -> None:
    import matplotlib.pyplot as pyplot

    figure, axes = pyplot.subplots(1, len(gaps), figsize=(10, 3.2), sharey=True, layout="constrained", squeeze=False)
    times = [0.05 * 1.05**step for step in range(110)]
    for axis, (family, solvers) in zip(axes[0], gaps.items(), strict=True):
        for name, colour, style in (
            ("Planner", "#0b66b3", "-"),
            ("CP-SAT", "#e69f00", "--"),
            ("PyJobShop", "#009e73", ":"),
        ):
            axis.step(
                times,
                [mean_gap(solvers[name], time) for time in times],
                style,
                color=colour,
                label=name,
                where="post",
                linewidth=2,
            )
        axis.set(title=FAMILIES[family], xscale="log", xlim=(0.05, SECONDS), ylim=(0, 45), xlabel="Seconds")
        axis.set_xticks([0.1, 1, 10], ["0.1", "1", "10"])
        axis.spines[["top", "right"]].set_visible(False)
    axes[0][0].set_ylabel("Mean % above best known")
    axes[0][-1].legend(frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="instances in place of the panel's")
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--alone", action="store_true", help="without the peers")
    arguments = parser.parse_args()
    compile_kernels()
    gaps = measure(arguments.files or (INSTANCES / "panel.txt").read_text("utf-8").split(), arguments.alone)
    for family, solvers in gaps.items():
        means = {name: mean_gap(histories) for name, histories in solvers.items()}
        better_peer = min((gap for gap in list(means.values())[2:] if not isnan(gap)), default=0)
        print_row(
            FAMILIES.get(family, family),
            *("not all solved" if isnan(gap) else f"{gap:.1f}%" for gap in means.values()),
            f"ratio {means['Planner'] / better_peer:.2f}" if better_peer else "no ratio",
        )
    if arguments.plot:
        plot(gaps, arguments.plot)


if __name__ == "__main__":
    main()
