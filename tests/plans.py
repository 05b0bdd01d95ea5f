"""Short ways to write plans in tests, and to solve them."""

import json
from pathlib import Path

from msgspec.structs import replace

from planner.engine.solve import solve
from planner.engine.strategy import Options
from planner.formats.project_file import project_from, read_project
from planner.model.control import Control
from planner.model.edits.activities.cells import enter_cells
from planner.model.edits.activities.outlining import add_activities
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.time.working_time import WEEKS, new_plan
from planner.model.network.floats import floats
from planner.ui.editors.entry.dates import LOCAL_STYLE

ROOT = Path(__file__).resolve().parents[1]
WEEKDAYS = {day: [["08:00", "16:00"]] for day in ("mon", "tue", "wed", "thu", "fri")}


def plan(last=30, **keys):
    """On integers from 0, unless it is given a timeline."""
    return project_from({"timeline": {"kind": "integers", "first": 0, "last": last}} | keys)


def dated(first="2027-03-01", **keys):
    """In days without end, from a Monday, with a calendar called Week."""
    timeline = {"kind": "calendar", "unit": "day", "first": first}
    return plan(**{"timeline": timeline, "calendars": [{"name": "Week", "week": WEEKDAYS}]} | keys)


def link(source, target, kind="end_before_begin", **keys):
    return {"kind": kind, "from": source, "to": target} | keys


def machine(name, activities, **keys):
    return {"name": name, "usage": "sequential", "activities": list(activities)} | keys


def crew(name, size, needs, **keys):
    rows = [list(row) for row in needs.items()]
    return {
        "name": name,
        "usage": "parallel",
        "activities": list(needs),
        "level_range": [0, size],
        "level_change": rows,
    } | keys


def example(name):
    return read_project((ROOT / "resources" / "examples" / f"{name}.plan.json").read_bytes())


def solved(project, seconds=60, **options):
    return solve(project, Control(seconds), Options(**{"workers": 2} | options))


def times(checked):
    """The Begin and End of each present activity, by name."""
    schedule = checked.schedule
    rows = zip(checked.problem.activities, schedule.present, schedule.begins, schedule.ends, strict=True)
    return {activity.name: (begin, end) for activity, present, begin, end in rows if present}


def total_floats(checked):
    return [each and each.total for each in floats(checked, Control())]


def conformance_cases():
    folder = ROOT / "tests" / "conformance"
    named = [json.loads(path.read_text("utf-8")) for path in sorted(folder.glob("cases/*.json"))]
    return named + [json.loads(line) for line in (folder / "mixed.jsonl").read_text("utf-8").splitlines()]


def tutorial_plan():
    """The tutorial's table as it would be typed, with its holiday."""
    text = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    titles, _, *rows = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines() if line[:1] == "|"
    )
    empty = new_plan("2027-03-01", "day", 1, next(iter(WEEKS.values())))
    project, names = add_activities(Sheet(empty, LOCAL_STYLE), [row[0] for row in rows], None)
    typed = {
        (name, title.lower()): cell
        for name, row in zip(names, rows, strict=True)
        for title, cell in zip(titles, row, strict=True)
    }
    project = enter_cells(Sheet(project, LOCAL_STYLE), typed, None).project
    return replace(
        project, name="Kitchen", calendars=(replace(project.calendars[0], closed=(("2027-03-12", "2027-03-12"),)),)
    )


def odd_plan():
    """Every text in it has control characters, line breaks of each kind, and markup."""
    text = "Pour\x0bslab\r\n<&>,\u2028\x00now;\t\x1b\x7f\\\x85\ufffe材"
    return dated(
        name=text,
        calendars=[{"name": "Week", "week": WEEKDAYS, "text": text}],
        activities=[{"name": "a", "size": 2, "calendar": "Week", "text": text, "comment": text}],
        resources=[crew("gang", 2, {"a": 1}, text=text, unit=text)],
    )


def stale_plan(**keys):
    """Its schedule was saved when b was shorter."""
    return plan(
        activities=[{"name": "a", "length": 2}, {"name": "b", "length": 3}, {"name": "c", "length": 1}],
        resources=[machine("m", "abc")],
        schedule={"activities": {"b": [3, 5], "a": [5, 7], "c": [20, 21]}},
        **keys,
    )
