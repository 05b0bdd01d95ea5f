"""Compares Planner's dates with those that MS Project, P6 and GanttProject stored in their own files.

    python -m benchmarks.import_dates FOLDER [--list]

Each file under FOLDER is imported, and solved with its resources' limits lifted and their calendars kept.
Only unstarted tasks whose dates the other tool worked out from the logic are counted.
"""

import argparse
import sys
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from planner.engine.solve import solve
from planner.formats.files import read_bytes
from planner.formats.importing import read_programme
from planner.formats.options import ReadOptions
from planner.formats.programmes.conversion import to_project
from planner.formats.programmes.hours import Hours, at_minute
from planner.formats.programmes.records import Task, members_of
from planner.formats.reading import format_of
from planner.formats.report import Report
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.time.timeline import DateTimeline

SUFFIXES = (".xml", ".xer", ".gan")


@dataclass(frozen=True)
class Comparison:
    """`split` counts tasks whose pause is known only from the file's dates. They are not compared."""

    compared: int
    split: int
    differences: list[str]


def compare(path: Path, time_limit: float = 60) -> Comparison:
    data = read_bytes(path)
    programme = read_programme(str(format_of(path, data)), data, path.stem, ReadOptions(), Report())
    plan = to_project(programme, Report())
    unlimited = [replace(each, level_change=(), capacity=()) for each in plan.resources]
    best = solve(replace(plan, resources=tuple(unlimited), baseline=None), Control(time_limit)).best
    if best is None or not isinstance(timeline := best.problem.timeline, DateTimeline):
        raise PlanError.at("", f"{path.name} has no schedule.")
    summaries = {task.parent for task in programme.tasks}
    hammocks = members_of(programme.tasks).keys() - summaries
    compared, split, differences = 0, 0, []
    for index, task in enumerate(programme.tasks):
        if task in summaries or not task.automatic or task.started or task.start is None:
            continue
        if task.split:
            split += 1
            continue
        compared += 1
        ours = [timeline.moment(slots[index]) for slots in (best.schedule.begins, best.schedule.ends)]
        hours = None if task.elapsed else task.hours or programme.hours
        theirs = task.start, task.finish or _last_day_worked(task, hours or programme.hours)
        if not timeline.below_a_day and task.elapsed and task not in hammocks:
            theirs = at_minute(theirs[0].date(), 0), at_minute(theirs[1].date(), 0)
        if any(_apart(a, b, hours) for a, b in zip(ours, theirs, strict=True)):
            differences.append(f"{task.label}: {theirs[0]} to {theirs[1]} there, {ours[0]} to {ours[1]} here")
    return Comparison(compared, split, differences)


def _last_day_worked(task: Task, hours: Hours) -> datetime:
    """GanttProject stores a start and a duration only."""
    assert task.start is not None
    days = 0
    while hours.minutes_between(task.start, at_minute(task.start.date(), 1440 * days)) < task.minutes:
        days += 1
    return at_minute(task.start.date(), 1440 * days)


def _apart(a: datetime, b: datetime, hours: Hours | None) -> bool:
    """Friday at 17:00 and Monday at 08:00 are one moment in working time."""
    return a != b if hours is None else hours.minutes_between(min(a, b), max(a, b)) > 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--list", action="store_true", help="also list each task that differs")
    arguments = parser.parse_args()
    paths = sorted(path for path in arguments.folder.rglob("*") if path.suffix.lower() in SUFFIXES)
    results = {}
    for path in paths:
        try:
            results[path] = compare(path)
        except PlanError as error:
            print(f"Not compared: {error}", file=sys.stderr)
    print("| File | Compared | Same dates | Share |\n| --- | ---: | ---: | ---: |")
    groups = {path.name: [result] for path, result in results.items()}
    groups |= {f"**All {s}**": [r for path, r in results.items() if path.suffix.lower() == s] for s in SUFFIXES}
    for name, group in (groups | {"**All**": list(results.values())}).items():
        if compared := sum(result.compared for result in group):
            same = compared - sum(len(result.differences) for result in group)
            print(f"| {name} | {compared:,} | {same:,} | {same / compared:.1%} |")
    print(f"\nSplit tasks, not compared: {sum(result.split for result in results.values())}")
    for path, result in results.items():
        for difference in result.differences if arguments.list else ():
            print(f"{path.name}: {difference}")


if __name__ == "__main__":
    main()
