"""Whatever is typed in the grid or done to its rows, a sound plan stays sound."""

import random
from functools import partial

import pytest

from planner.model.edits.activities import outlining
from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.references.deleting import delete_activities
from planner.model.errors import BadValue
from planner.model.expansion import expand
from tests.ui.editors.plans import house, sheet_of

DATES = ["", "2026-03-04", "2026-03-07", "2026-03-20"]
ENTRIES = {
    "name": ["Dig", "New activity", "<b>"],
    "duration": ["", "0", "2d", "3ed", "1d–3d", "2ed–", "2d or 12h work"],
    "work": ["", "4h", "5d"],
    "pieces": ["", "2"],
    "least_piece": ["", "2d"],
    "cost": ["", "12.5"],
    "predecessors": ["", "1", "2, 3SS+1d", "4FF-1d", "5FS="],
    "resources": ["", "Digger", "Crew[2]", "Digger or Saw", "Crew, Saw or Digger or Sprayer 1", "Saw + Crew or Digger"],
    "calendar": ["", "Standard"],
    "percent": ["", "50", "100"],
    **dict.fromkeys(("earliest", "deadline", "due", "start", "actual_start", "actual_finish"), DATES),
}
COMMANDS = [
    outlining.indent,
    outlining.outdent,
    outlining.link_in_turn,
    outlining.unlink,
    partial(outlining.move, down=True),
    partial(outlining.move, down=False),
    lambda sheet, rows: outlining.duplicate(sheet, rows)[0],
    lambda sheet, rows: outlining.add_activities(sheet, ["More"], rows[0])[0],
    lambda sheet, rows: delete_activities(sheet, rows).project,
]


def texts(sheet):
    rows = [sheet.rows.all[index] for index in sheet.rows.order]
    return [[cell_text(sheet, row, column) for column in ENTRIES] for row in rows]


@pytest.mark.parametrize("seed", range(16))
def test_a_sound_plan_stays_sound(seed):
    chance, sheet = random.Random(seed), sheet_of(house("hour" if seed % 3 else "day"))
    for _ in range(50):
        shown = [sheet.rows.all[index] for index in sheet.rows.order]
        rows = chance.sample(shown, min(len(shown), chance.randint(1, 3)))
        if not rows:
            project = house()
        elif chance.random() < 0.6:
            columns = chance.sample(list(ENTRIES), 2)
            typed = {(row.name, column): chance.choice(ENTRIES[column]) for row in rows for column in columns}
            project = enter_cells(sheet, typed).project
        else:
            try:
                project = chance.choice(COMMANDS)(sheet, rows)
            except BadValue:
                continue
        assert not expand(project).warnings
        sheet = sheet.after(project)
        # The indexes that an edit keeps must be those that a fresh look gives.
        assert texts(sheet) == texts(sheet_of(project))
