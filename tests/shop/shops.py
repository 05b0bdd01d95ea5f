"""Small shops for tests, and short ways to look at them."""

from pathlib import Path

import openpyxl

from planner.engine.repair import first_look
from planner.formats.project_file import project_from
from planner.formats.reading import ReadOptions, open_file
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.schedules.saving import with_outcome
from planner.model.shop.routes import routes_of

SAMPLES = Path(__file__).parent / "samples"
DAYS = ("mon", "tue", "wed", "thu", "fri")


def machine(name, **keys):
    return {"name": name, "usage": "sequential", "calendar": "shifts"} | keys


def step(product, operation, machines, **keys):
    return {"product": product, "operation": str(operation), "machines": machines.split()} | keys


def order(name, product="Shaft", quantity=10, **keys):
    return {"name": name, "product": product, "quantity": quantity} | keys


def shop(**keys):
    """Two shifts from Monday 4 January 2027. Ten shafts take an hour on the saw, and two on either lathe."""
    usual = {
        "timeline": {"kind": "calendar", "unit": "minute", "first": "2027-01-04"},
        "settings": {"calendar": "shifts", "workers": 1},
        "calendars": [
            {"name": "shifts", "week": {day: [["06:00", "14:00"], ["14:00", "22:00"]] for day in DAYS}},
            {"name": "early", "week": {day: [["06:00", "14:00"]] for day in DAYS}},
        ],
        "resources": [machine("saw"), machine("lathe1"), machine("lathe2")],
        "routings": [
            step("Shaft", 10, "saw", setup=20, per_piece=4),
            step("Shaft", 20, "lathe1 lathe2", setup=30, per_piece=9),
        ],
        "orders": [order("A")],
        "objectives": [{"minimize": "tardiness"}, {"minimize": "makespan"}],
        "shop": {},
    }
    return project_from(usual | keys)


def planned(plan):
    """The plan with a schedule, and that schedule."""
    outcome = first_look(plan, expand(plan), Control(30), 0.2)
    return with_outcome(plan, outcome), outcome.best


def clock(checked):
    """The start and finish of each operation, as day and time."""
    write = checked.problem.timeline.write
    operations = (each for route in routes_of(checked).values() for each in route.operations)
    return {each.name: (write(each.begin)[8:], write(each.end)[8:]) for each in operations}


def operations(plan):
    """The minutes that each operation takes on each of its machines."""
    problem, found = expand(plan), {}
    for activity in problem.activities:
        if activity.operation and activity.operation.machine is not None and not activity.name.endswith("set-up"):
            label = problem.resources[activity.operation.machine].label
            found.setdefault(activity.operation.name, {})[label] = activity.size
    return found


def write_workbook(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def imported(*paths, **options):
    return open_file(paths[0], ReadOptions(**{"start": "2027-01-04"} | options), more=paths[1:])
