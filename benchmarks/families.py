"""Planner beside a textbook CP-SAT model on eleven families, with PyJobShop on the classic three and PyVRP on routing.

Takes 14 minutes, or 6 alone.

    python -m benchmarks.families [FAMILY...] [--seconds 10] [--alone] [--tuning] [--long SECONDS] [--plot FILE]
"""

import argparse
import json
import math
import tempfile
from pathlib import Path
from statistics import mean

from benchmarks import peers
from benchmarks.common import compile_kernels, print_heading, print_row, run_planner
from benchmarks.instances import CLASSIC, HELD_OUT, Instance, held_out, tuning
from planner.formats.reading import open_file
from planner.model.expansion import expand

STYLES = {
    "Planner": ("#0b66b3", "-"),
    "CP-SAT": ("#e69f00", "--"),
    "PyJobShop": ("#009e73", ":"),
    "PyVRP": ("#cc79a7", ":"),
}
Gaps = dict[str, list[peers.History]]
"""By solver, each instance's percent above its best known result over time."""


def run_peers(instance: Instance, seconds: float) -> dict[str, peers.History]:
    if instance.family in CLASSIC:
        classic = peers.Classic.of(expand(open_file(instance.path).project))
        return {"CP-SAT": peers.textbook(classic, seconds), "PyJobShop": peers.py_job_shop(classic, seconds)}
    plan = json.loads(instance.path.read_bytes())
    if instance.family == "routing":
        routing = peers.Routing.of(plan)
        return {"CP-SAT": peers.textbook_routing(routing, seconds), "PyVRP": peers.py_vrp(routing, seconds)}
    return {"CP-SAT": peers.textbook_wide(plan, seconds)}


def measure(instances: list[Instance], solvers: list[str], arguments: argparse.Namespace) -> Gaps:
    """Prints a row for each instance."""
    gaps: Gaps = {}
    for instance in instances:
        histories = {"Planner": run_planner(instance.path, arguments.seconds)["history"]}
        if not arguments.alone:
            histories |= run_peers(instance, arguments.seconds)
        best = instance.best
        if best is None:
            longer = run_planner(instance.path, arguments.long)["history"] if arguments.long else []
            best = min((history[-1][1] for history in (*histories.values(), longer) if history), default=math.nan)
        cells = dict.fromkeys(solvers, "")
        for solver, history in histories.items():
            above = [(at, 100 * (value / best - 1)) for at, value in history]
            gaps.setdefault(solver, []).append(above)
            cells[solver] = f"{history[-1][1]:.0f} ({above[-1][1]:.1f}%, {above[0][0]:.2f} s)" if history else "none"
        print_row(f"{instance.family} {instance.name}", f"{best:.0f}{'' if instance.best else '*'}", *cells.values())
    return gaps


def summary(histories: list[peers.History]) -> str:
    """The means are over the instances that got a schedule."""
    solved = [history for history in histories if history]
    parts = []
    if solved:
        parts += [f"{mean(each[-1][1] for each in solved):.1f}%", f"{mean(each[0][0] for each in solved):.2f} s"]
    if len(solved) < len(histories):
        parts.append(f"none on {len(histories) - len(solved)} of {len(histories)}")
    return ", ".join(parts)


def mean_gap(histories: list[peers.History], time: float) -> float:
    """Not a number until every instance has a schedule."""
    return mean(min((gap for at, gap in history if at <= time), default=math.nan) for history in histories)


def plot(families: dict[str, Gaps], seconds: float, path: Path) -> None:
    import matplotlib.pyplot as pyplot

    figure, lines = pyplot.figure(figsize=(10, 0.4 + 2.4 * math.ceil(len(families) / 4)), layout="constrained"), {}
    times = [seconds / 1.05**step for step in range(110, -1, -1)]
    for number, (family, gaps) in enumerate(families.items(), 1):
        axis = figure.add_subplot(math.ceil(len(families) / 4), min(4, len(families)), number)
        for solver, histories in gaps.items():
            (colour, style), means = STYLES[solver], [mean_gap(histories, time) for time in times]
            lines[solver] = axis.step(times, means, style, color=colour, where="post", linewidth=2)[0]
        axis.set(title=family, xscale="log", xlim=(times[0], seconds), ylim=(-2, 45))
        axis.xaxis.set_major_formatter("{x:g} s")
        axis.spines[["top", "right"]].set_visible(False)
    figure.supylabel("Mean % above best known")
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=len(lines), frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(HELD_OUT))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--alone", action="store_true", help="without the peers")
    parser.add_argument("--tuning", action="store_true", help="on the instances that the search was tuned on")
    parser.add_argument("--long", type=float, help="also run Planner for this long where no best is published")
    parser.add_argument("--plot", type=Path, help="draw the gaps over time")
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(HELD_OUT):
        parser.error(f"no family is called {min(unknown)}")
    solvers = ["Planner"] if arguments.alone else list(STYLES)
    with tempfile.TemporaryDirectory() as folder:
        try:
            chosen = {
                family: tuning(family) if arguments.tuning else held_out(family, Path(folder))
                for family in arguments.families or HELD_OUT
            }
        except FileNotFoundError as error:
            parser.error(f"{error.filename} is missing. Set PLANNER_INSTANCES and PLANNER_PUBLIC.")
        compile_kernels()
        print(f"The result in {arguments.seconds:g} s (% above best known, time to the first schedule).")
        print_heading("Instance", "Best known", *solvers)
        families = {family: measure(instances, solvers, arguments) for family, instances in chosen.items()}
    print("\nMean % above best known, and mean time to the first schedule. CP-SAT has a textbook model throughout.")
    print_heading("Family", *solvers)
    unpublished = [family for family, instances in chosen.items() if instances[0].best is None]
    for family, gaps in families.items():
        print_row(family + "*" * (family in unpublished), *(summary(gaps.get(solver, [])) for solver in solvers))
    if unpublished:
        longer = f", or Planner in {arguments.long:g} s" if arguments.long else ""
        print(f"\n\\* No best is published. This is against the best that any run in the table found{longer}.")
    if arguments.plot:
        plot(families, arguments.seconds, arguments.plot)


if __name__ == "__main__":
    main()
