"""How the search holds up as plans gain rules.

    python -m benchmarks.rules [SECTION...] [--seconds 10] [--long 240]

one-more-rule  plant-200 with each of ten small rules, against the plain plant. Takes 2 minutes.
hard           The plans in the folder that PLANNER_HARD names, against its known.csv. Takes 2 minutes.
keys           Setters, an oven, rates, effort and the plain plant, each against its own long run. Takes 21 minutes.
classic        The tuning panel with a pin, a deadline or a second objective added. Takes 13 minutes.
"""

import argparse
import csv
import os
import tempfile
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any

import planner
from benchmarks.common import ROOT, compile_kernels, print_heading, print_row, run_planner, write_plan
from benchmarks.instances import CLASSIC, Instance, tuning
from benchmarks.plants import ONE_MORE_RULE, SHOP_KEYS, plant
from benchmarks.projects import office
from planner.model.project import Pin

HARD = Path(os.environ.get("PLANNER_HARD") or ROOT.parent / "shared" / "workloads" / "hard")
Result = dict[str, Any]


def objective(result: Result) -> float | None:
    return result["objectives"][0] if result["history"] else None


def above(result: Result, reference: float | None) -> float | None:
    value = objective(result)
    return 100 * (value / reference - 1) if value is not None and reference else None


def shown(value: float | None, form: str = "{:,.0f}") -> str:
    return "none" if value is None else form.format(value)


def print_against(name: str, result: Result, reference: float | None) -> None:
    first = f"{result['history'][0][0]:.2f} s" if result["history"] else "none"
    print_row(name, first, shown(objective(result)), shown(reference), shown(above(result, reference), "{:+.1f}%"))


def one_more_rule(scratch: Path, arguments: argparse.Namespace) -> None:
    print_heading("Rule", "First schedule", "Result", "Plain plant", "Above")
    plain = objective(run_planner(write_plan(plant(), scratch), arguments.seconds))
    for rule in ONE_MORE_RULE:
        result = run_planner(write_plan(plant(rule), scratch), arguments.seconds)
        print_against(rule.__name__.replace("_", " "), result, plain)


def hard(_: Path, arguments: argparse.Namespace) -> None:
    if not (HARD / "known.csv").exists():
        print(f"\nThe hard plans are left out: {HARD} has no known.csv. Set PLANNER_HARD.")
        return
    print_heading("Plan", "First schedule", "Result", "Known", "Above")
    for row in csv.DictReader((HARD / "known.csv").read_text("utf-8").splitlines()):
        result = run_planner(HARD / row["file"], arguments.seconds)
        print_against(row["file"].removesuffix(".plan.json"), result, float(row["known"]))


def keys(scratch: Path, arguments: argparse.Namespace) -> None:
    print_heading("Plan", "First schedule", f"{arguments.seconds:g} s", f"{arguments.long:g} s", "Above")
    plans = {"plain plant": plant()} | {key.__name__: plant(key) for key in SHOP_KEYS} | {"office": office(Random(1))}
    for name, plan in plans.items():
        write_plan(plan, scratch)
        print_against(name, run_planner(scratch, arguments.seconds), objective(run_planner(scratch, arguments.long)))


def additions(instance: Instance, plain: Result) -> list[planner.Project]:
    """The plan with a pin, with a deadline and with a second objective, all on one early task.

    The pin is where the plain run put the task, so that run's result stays within reach. The deadline is the best known
    makespan, which a best known schedule keeps.
    """
    plan = planner.replace(planner.load(instance.path), timeline=planner.Timeline("integers", first=0))
    placed = plain["activities"]
    tasks = [each for each in plan.activities if not each.optional and placed[each.name]["length"]]
    task = sorted(tasks, key=lambda each: placed[each.name]["begin"])[len(tasks) // 10]
    due = planner.replace(task, window=(None, instance.best - 1))
    return [
        planner.replace(plan, pins=(Pin(task.name, placed[task.name]["begin"]),)),
        planner.replace(plan, activities=tuple(due if each is task else each for each in plan.activities)),
        planner.replace(plan, objectives=(planner.Objective("makespan"), planner.Objective(f"{task.name}.End"))),
    ]


def classic(scratch: Path, arguments: argparse.Namespace) -> None:
    print_heading("% above best known", "Plain", "A pin", "A deadline", "A second objective")
    for family in CLASSIC:
        rows = []
        for instance in tuning(family):
            plain = run_planner(instance.path, arguments.seconds)
            if not plain["history"]:
                raise SystemExit(f"{instance.name} has no schedule to take a pin from. Allow more --seconds.")
            rows.append([above(plain, instance.best)])
            for plan in additions(instance, plain):
                planner.save(plan, scratch)
                rows[-1].append(above(run_planner(scratch, arguments.seconds), instance.best))
            print_row(instance.name, *(shown(gap, "{:.1f}") for gap in rows[-1]))
        means = ("not all solved" if None in gaps else f"{mean(gaps):.1f}" for gaps in zip(*rows, strict=True))
        print_row(f"**{family}, mean**", *means)


def main() -> None:
    sections = {"one-more-rule": one_more_rule, "hard": hard, "keys": keys, "classic": classic}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--long", type=float, default=240, help="the seconds of the long runs of `keys`")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"no section is called {min(unknown)}")
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.sections or sections:
            sections[name](Path(folder, "scratch.plan.json"), arguments)


if __name__ == "__main__":
    main()
