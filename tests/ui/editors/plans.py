"""Plans that the editors' tests start from."""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QLocale

from planner.engine.solve import solve
from planner.formats.project_file import read_project
from planner.model.control import Control
from planner.model.edits.activities.cells import enter_cells
from planner.model.edits.activities.outlining import add_activities, indent
from planner.model.edits.reading.expanded import expanded_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.time.working_time import WEEKS, new_plan
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.project import Shop
from planner.model.schedules.saving import with_outcome
from planner.ui.editors.entry.dates import LOCAL_STYLE

CONFORMANCE = Path(__file__).resolve().parents[2] / "conformance"


@pytest.fixture(autouse=True)
def british_dates():
    before = QLocale()
    QLocale.setDefault(QLocale("en_GB"))
    yield
    QLocale.setDefault(before)


def scheduled(project):
    """The plan with its best schedule."""
    return with_outcome(project, solve(project, Control(20)))


def blank(unit="day", step=1):
    """It starts on a Monday."""
    return new_plan("2026-03-02", unit, step, WEEKS["Monday to Friday"])


def sheet_of(project):
    try:
        return Sheet(project, LOCAL_STYLE, expanded_of(project, expand(project)))
    except PlanError:
        return Sheet(project, LOCAL_STYLE)


def typed(project, **columns):
    """Enters, for each column, the text of each named activity. New resources are machines, as in a shop."""
    return replace(typed_as_it_is(replace(project, shop=Shop()), **columns), shop=project.shop)


def typed_as_it_is(project, **columns):
    cells = {(name, column): text for column, texts in columns.items() for name, text in texts.items()}
    entered = enter_cells(sheet_of(project), cells)
    assert not entered.refused
    return entered.project


def with_activities(project, *labels):
    return add_activities(sheet_of(project), labels)[0]


def house(unit="day"):
    project = typed(
        with_activities(blank(unit), "Shell", "Dig", "Walls", "Roof", "Paint"),
        duration={"dig": "3d", "walls": "5d", "roof": "2d", "paint": "4d"},
        predecessors={"walls": "2", "roof": "3FS+1d", "paint": "1"},
        resources={"dig": "Digger, Crew[2]", "walls": "Crew[2]", "paint": "Sprayer 1 or Sprayer 2"},
    )
    sheet = sheet_of(project)
    return replace(indent(sheet, map(sheet.rows.named, ["dig", "walls", "roof"])), name="House")


def case(name):
    return _project(json.loads((CONFORMANCE / "cases" / f"{name}.json").read_text(encoding="utf-8")))


def _project(tree):
    return read_project(json.dumps(tree["project"]).encode())


def conformance_plans():
    """All that have the shape of a project, with errors of meaning or not."""
    texts = [path.read_text(encoding="utf-8") for path in sorted((CONFORMANCE / "cases").glob("*.json"))]
    texts += (CONFORMANCE / "mixed.jsonl").read_text(encoding="utf-8").splitlines()
    trees = map(json.loads, texts)
    return [
        _project(tree)
        for tree in trees
        if tree["project"].get("name") not in ("error-newer-version", "error-unknown-key")
    ]


def meaning(project):
    """The expanded plan without any names."""
    problem = expand(project)
    activities = [(a.length, a.size, a.optional, a.due, a.weight) for a in problem.activities]
    resources = [replace(each, name="", reference="", label="", availability=None) for each in problem.resources]
    links = [replace(link, calendar=link.calendar and problem.calendars[link.calendar]) for link in problem.links]
    objectives = [each.expression for each in problem.objectives]
    return repr((activities, problem.domains, resources, links, problem.structures, problem.constraints, objectives))
