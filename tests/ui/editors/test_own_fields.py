"""Activity IDs and the user's own fields, from the grid to cases and exports."""

import csv

from msgspec.structs import replace
from PySide6.QtCore import Qt

import planner
from planner.formats.project_file import read_project
from planner.model.cases.comparing import differences
from planner.model.cases.patching import Patch
from planner.ui.editors.activities.columns import COLUMN, COLUMNS
from planner.ui.editors.activities.grid import ActivityGrid
from tests.ui.editors.acting import cells, settle, show

PLAN = b"""{"format": "planner", "version": 1, "activities": [
 {"name": "dig", "size": 2, "code": "A10", "fields": [["Area", "North"], ["Cost", 12.5]]},
 {"name": "pour", "size": 1, "cost": 5, "code": "A20", "fields": [["Cost", 3]]}]}"""


def test_fields_are_columns_that_can_be_shown_typed_in_and_sorted(qtbot, grid, document, load):
    load(read_project(PLAN))
    area, cost = len(COLUMNS), len(COLUMNS) + 1
    assert all(map(grid.isColumnHidden, (COLUMN["code"], area, cost)))
    for action in (menu := grid.choose_columns()).actions():
        if action.text() in ("Activity ID", "Area", "Cost"):
            action.trigger()
    menu.close()
    grid.show_field("Lot")
    assert cells(grid, "Activity ID")[:2] == ["A10", "A20"]
    assert grid.activities.enter({(1, COLUMN["code"]): "B5", (1, cost + 1): "007", (0, cost + 1): "7", (0, area): ""})
    settle(qtbot, document)
    dig, pour = document.project.activities
    assert (dig.fields, pour.fields, pour.code) == ((("Cost", 12.5), ("Lot", 7)), (("Cost", 3), ("Lot", "007")), "B5")
    assert not grid.isColumnHidden(area)
    grid.horizontalHeader().setSortIndicator(cost, Qt.SortOrder.AscendingOrder)
    assert grid.row_names() == ["pour", "dig"]


def test_columns_of_fields_stay_with_their_plan(qtbot, grid, document, load):
    house = document.project
    load(read_project(PLAN))
    grid.show_field("Area")
    grid.setColumnHidden(COLUMN["code"], False)
    state = grid.save_state()
    load(house)
    assert grid.horizontalHeader().count() == len(COLUMNS)
    other = show(qtbot, ActivityGrid(document))
    other.restore_state(state)
    assert other.horizontalHeader().count() == len(COLUMNS)
    assert not other.isColumnHidden(COLUMN["code"])


def test_a_case_overrides_one_field_and_follows_the_base_in_the_others():
    base = read_project(PLAN)

    def with_fields(*fields):
        return replace(base, activities=(replace(base.activities[0], fields=fields), base.activities[1]))

    found = list(differences(base, with_fields(("Area", "South"), ("Cost", 12.5))))
    case = Patch().plan(with_fields(("Area", "North"), ("Cost", 99), ("Lot", "B")), found)
    assert dict(case.activities[0].fields) == {"Area": "South", "Cost": 99, "Lot": "B"}


def test_results_and_tables_have_them(tmp_path):
    result = planner.solve(read_project(PLAN), time_limit=10, workers=1)
    assert result.to_json()["activities"]["pour"]["code"] == "A20"
    planner.save(result.project, tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row[-3:] for row in rows] == [
        ["Activity ID", "Area", "Cost (own)"],
        ["A10", "North", "12.5"],
        ["A20", "", "3"],
    ]
