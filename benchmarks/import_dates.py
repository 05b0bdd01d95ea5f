"""Compares Planner's dates and costs with those that MS Project, P6 and GanttProject stored in their own files.

    python -m benchmarks.import_dates FOLDER [--list]

Each file under FOLDER is imported and solved without levelling. Only unstarted tasks whose dates the other tool worked
out from the logic are counted. An XER file is also imported with those dates blanked, which must change no date.
"""

import argparse
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from planner.engine.solve import solve
from planner.formats.files import read_bytes
from planner.formats.importing import read_programme
from planner.formats.native.detection import SUFFIXES as NATIVE_SUFFIXES
from planner.formats.native.reader import translation_of
from planner.formats.options import ReadOptions
from planner.formats.programmes.conversion import to_project
from planner.formats.programmes.hours import Hours, at_minute, minutes_in
from planner.formats.programmes.records import Programme, members_of
from planner.formats.reading import format_of
from planner.formats.report import Report
from planner.formats.xer.tables import read_tables
from planner.formats.xml_files import parse_xml
from planner.model.control import Control
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.time.timeline import DateTimeline

SUFFIXES = (".xml", ".xer", ".gan", ".pod", *NATIVE_SUFFIXES)
_WORKED_OUT = re.compile(rb"(?:early|late|rem_late|target)_(?:start|end)_date|restart_date|reend_date")


@dataclass(frozen=True)
class Comparison:
    """`split` counts tasks whose pause is known only from the file's dates. They are not compared.

    `unexplained` sums what the import adds to or takes from fixed costs, so that each task has its stored cost.
    """

    compared: int
    split: int
    differences: list[str]
    same_when_blanked: bool | None
    stored_cost: float
    cost: float
    unexplained: float


def compare(path: Path, time_limit: float = 60) -> Comparison:
    data = read_bytes(path)
    kind, options = str(format_of(path, data)), ReadOptions(levelling=False)
    if kind == "mpxj":
        found = translation_of(data, None, Report())
        kind, data = found.format, found.data
    programme = read_programme(kind, data, path.stem, options, Report())
    fixed = {task: task.cost for task in programme.tasks}
    plan = replace(to_project(programme, Report()), levelling=False, baseline=None)
    if (best := solve(plan, Control(time_limit)).best) is None:
        raise SystemExit(f"{path} has no schedule.")
    same = None
    if kind == "xer":
        same = _is_same(plan, to_project(read_programme(kind, blanked(data), path.stem, options, Report()), Report()))
    unexplained = sum(abs(task.cost - fixed[task]) for task in programme.tasks)
    cost = float(best.evaluation.total("cost"))
    return Comparison(*_compare_dates(programme, best), same, _stored_cost(kind, data), cost, unexplained)


def _is_same(plan: Project, other: Project) -> bool:
    return plan == replace(other, levelling=False, baseline=None)


def blanked(xer: bytes) -> bytes:
    """Without the dates that P6 worked out, in every table."""
    lines, columns = [], []
    for line in xer.splitlines():
        cells = line.split(b"\t")
        if cells[0] == b"%F":
            columns = [at for at, name in enumerate(cells) if _WORKED_OUT.fullmatch(name.strip())]
        elif cells[0] == b"%R":
            cells = [b"" if at in columns else cell for at, cell in enumerate(cells)]
        lines.append(b"\t".join(cells))
    return b"\r\n".join(lines)


def _stored_cost(kind: str, data: bytes) -> float:
    """MS Project's own total, or P6's actual and remaining costs."""
    if kind == "xer":
        tables = read_tables(data, None, Report())
        keys = ("act_reg_cost", "act_ot_cost", "act_cost", "remain_cost")
        return sum(row.number(key) for name in ("TASKRSRC", "PROJCOST") for row in tables.get(name, ()) for key in keys)
    if kind != "mspdi":
        return 0
    by_level: dict[str | None, float] = {}
    for task in parse_xml(data, None, Report()).iterfind("Tasks/Task"):
        level = task.findtext("OutlineLevel")
        by_level[level] = by_level.get(level, 0) + float(task.findtext("Cost") or 0) / 100
    return by_level.get("0") or by_level.get("1", 0)


def _compare_dates(programme: Programme, best: Checked) -> tuple[int, int, list[str]]:
    timeline = best.problem.timeline
    assert isinstance(timeline, DateTimeline)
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
        own = task.hours or programme.hours
        # GanttProject stores a start and a duration only.
        finish = task.finish or own.midnight_after(task.start, task.minutes // max(map(minutes_in, own.week)))
        theirs = task.start, finish
        if not timeline.below_a_day and task.elapsed and task not in hammocks:
            theirs = at_minute(theirs[0].date(), 0), at_minute(theirs[1].date(), 0)
        if any(_apart(a, b, None if task.elapsed else own) for a, b in zip(ours, theirs, strict=True)):
            differences.append(
                f"{task.code} {task.label}: {theirs[0]} to {theirs[1]} there, {ours[0]} to {ours[1]} here"
            )
    return compared, split, differences


def _apart(a: datetime, b: datetime, hours: Hours | None) -> bool:
    """Friday at 17:00 and Monday at 08:00 are one moment in working time."""
    return a != b if hours is None else hours.minutes_between(min(a, b), max(a, b)) > 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--list", action="store_true", help="also list each task that differs")
    arguments = parser.parse_args()
    paths = sorted(path for path in arguments.folder.rglob("*") if path.suffix.lower() in SUFFIXES)
    results = {path: compare(path) for path in paths}
    print("| File | Compared | Same dates | Share |\n| --- | ---: | ---: | ---: |")
    groups = {path.name: [result] for path, result in results.items()}
    groups |= {f"**All {s}**": [r for path, r in results.items() if path.suffix.lower() == s] for s in SUFFIXES}
    for name, group in (groups | {"**All**": list(results.values())}).items():
        if compared := sum(result.compared for result in group):
            same = compared - sum(len(result.differences) for result in group)
            print(f"| {name} | {compared:,} | {same:,} | {same / compared:.1%} |")
    print("\n| File | Cost in the file | Cost here | Not explained by rates |\n| --- | ---: | ---: | ---: |")
    for path, each in results.items():
        if each.stored_cost:
            share = each.unexplained / each.stored_cost
            print(f"| {path.name} | {each.stored_cost:,.2f} | {each.cost:,.2f} | {share:.1%} |")
    print(f"\nSplit tasks, not compared: {sum(result.split for result in results.values())}")
    changed = [path.name for path, result in results.items() if result.same_when_blanked is False]
    print(f"Another plan when the stored dates are blanked: {', '.join(changed) or 'none'}")
    for path, result in results.items():
        for difference in result.differences if arguments.list else ():
            print(f"{path.name}: {difference}")


if __name__ == "__main__":
    main()
