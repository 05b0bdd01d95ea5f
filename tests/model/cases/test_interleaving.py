"""Random edits of the base and of three cases, in any order, through the functions that the window calls."""

import random
from contextlib import suppress

import pytest
from msgspec.structs import replace

from planner.formats.project_file import project_bytes, read_project
from planner.model import cases
from planner.model.edits.activities import outlining
from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.references.deleting import delete_resources
from planner.model.errors import BadValue
from planner.model.schedules.saving import same_statement
from tests.model.cases.editing import add, cell, delete, edited, site
from tests.model.edits.test_random_edits import COMMANDS as ROW_COMMANDS
from tests.plans import solved
from tests.ui.editors.plans import sheet_of

CASES = ("One", "Two", "Three")
VALUES = {
    "name": ["Dig", "Pour", "Cure"],
    "duration": ["1d", "2d", "5d", "3ed", "4ed"],
    "earliest": ["", "04/03/2026", "09/03/2026"],
    "deadline": ["", "01/10/2026", "02/11/2026"],
    "due": ["", "20/03/2026"],
}
KINDS = {"end_before_begin": "FS", "begin_before_begin": "SS", "end_before_end": "FF"}


def facts(plan):
    """What a planner reads in the grid, as one flat table. A key starts with its column, and then names activities."""
    sheet, found = sheet_of(plan), {}
    for row in sheet.rows.all:
        found |= {(column, row.name): cell_text(sheet, row, column) for column in VALUES}
        found["crane", row.name] = cell_text(sheet, row, "resources")
    for link in plan.links:
        found |= {("kind", link.from_, link.to): KINDS[link.kind], ("delay", link.from_, link.to): link.delay}
    return found


class Oracle:
    """A case is the table of the base, with its own entries written over it and its deletions struck out."""

    def __init__(self, base):
        self.base, self.own, self.struck = base, {case: {} for case in CASES}, {case: set() for case in CASES}

    def table(self, case):
        if case is None:
            return self.base
        return {key: value for key, value in (self.base | self.own[case]).items() if not _about(key, self.struck[case])}

    def write(self, case, key, value):
        if case is None:
            self.base[key] = value
            # Being on a resource is no field: once both agree, the case has nothing more to say.
            for own in self.own.values():
                if key[0] == "crane" and own.get(key) == value:
                    del own[key]
        elif value == self.table(case).get(key):
            return
        elif value == self.base.get(key):
            del self.own[case][key]
        else:
            self.own[case][key] = value

    def strike(self, case, thing):
        if case is not None:
            self.struck[case].add(thing)
        for table in (self.base, *self.own.values()) if case is None else (self.own[case],):
            for key in [key for key in table if _about(key, {thing})]:
                del table[key]


def _about(key, things):
    return key[1:] in things or any(name in things for name in key[1:])


def predecessors(plan, table, target):
    number = sheet_of(plan).rows.number_of
    links = [key[1:] for key in table if key[0] == "kind" and key[2] == target]
    return ", ".join(f"{number(a)}{table['kind', a, b]}+{table['delay', a, b]}d" for a, b in links)


@pytest.mark.parametrize("seed", range(10))
def test_a_case_is_the_base_with_its_own_entries_written_over_it(seed):
    chance, stored = random.Random(seed), site(*CASES)
    oracle, linked = Oracle(facts(stored)), {("alpha", "beta")}
    born = [each.name for each in stored.activities]
    for step in range(45):
        case = chance.choice([None, None, *CASES])
        plan, table = cases.plan_of(stored, case), oracle.table(case)
        names = [name for name in born if ("name", name) in table]
        name, roll = chance.choice(names or [None]), chance.random()
        if roll < 0.1 or len(names) < 2:
            edit = add(f"Step {step}")
            (name,) = {each.name for each in edit(plan).activities} - set(names)
            born.append(name)
            for column, value in dict.fromkeys([*VALUES, "crane"], "").items():
                oracle.write(case, (column, name), {"name": f"Step {step}", "duration": "1d"}.get(column, value))
        elif roll < 0.16:
            edit = delete(name)
            oracle.strike(case, name)
        elif roll < 0.26:
            edit = cell(name, "resources", text := chance.choice(["", "Crane"]))
            oracle.write(case, ("crane", name), text)
        elif roll < 0.55:
            existing = [key[1:] for key in table if key[0] == "kind"]
            pair = tuple(sorted(chance.sample(names, 2), key=born.index))
            if pair not in linked and chance.random() < 0.5:
                linked.add(pair)
                oracle.write(case, ("kind", *pair), "FS")
                oracle.write(case, ("delay", *pair), 0)
            elif not existing:
                continue
            elif (pair := chance.choice(existing)) and chance.random() < 0.15:
                oracle.strike(case, pair)
            else:
                key, values = chance.choice([("kind", list(KINDS.values())), ("delay", [0, 1, 2])])
                oracle.write(case, (key, *pair), chance.choice(values))
            edit = cell(pair[1], "predecessors", predecessors(plan, oracle.table(case), pair[1]))
        else:
            column = chance.choice(list(VALUES))
            edit = cell(name, column, text := chance.choice(VALUES[column]))
            oracle.write(case, (column, name), text)
        stored = edited(stored, case, edit)
        if step % 7 == 0:
            stored = read_project(project_bytes(stored))
        for each in (None, *CASES) if case is None else (None, case):
            assert facts(cases.plan_of(stored, each)) == oracle.table(each), (step, case, each)


ENTRIES = {
    "duration": ["1d", "2d", "9d", "3ed", "2d–4d", "1d–4d", "20h work"],
    "pieces": ["1", "2"],
    "predecessors": ["", "1", "2", "3", "4", "5", "2, 3"],
    "resources": ["", "Crane", "Hoist", "Crane or Hoist", "Lift or Crane", "Hoist or Lift or Crane"],
    "earliest": ["", "2026-03-10"],
}
COMMANDS = [
    *ROW_COMMANDS,
    outlining.indent,
    lambda sheet, rows: delete_resources(sheet, range(len(sheet.project.resources))[-1:]).project,
]


def is_sound(plan):
    """Any schedule will do, and within a fixed horizon a clash is quickly proven."""
    plan = replace(plan, objectives=(), timeline=replace(plan.timeline, last="2027-06-30"))
    return not plan.activities or solved(plan, workers=1).best is not None


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_edits_that_are_sound_by_themselves_leave_every_plan_sound(seed, by_hand):
    chance, stored = random.Random(seed), site(*CASES)
    for step in range(40):
        case = chance.choice([None, None, *CASES])
        sheet = sheet_of(plan := cases.plan_of(stored, case))
        if not sheet.rows.order:
            continue
        row = sheet.rows.all[chance.choice(sheet.rows.order)]
        if chance.random() < 0.5:
            column = chance.choice(list(ENTRIES))
            plan = enter_cells(sheet, {(row.name, column): chance.choice(ENTRIES[column])}).project
        else:
            with suppress(BadValue):
                plan = chance.choice(COMMANDS)(sheet, [row])
        if not is_sound(plan):
            continue
        before, stored = stored, plan if by_hand and case is None else cases.with_plan(stored, case, plan)
        assert same_statement(cases.plan_of(stored, case), plan), step
        assert case is None or same_statement(stored, before)
        for each in CASES if case is None else ():
            shown = cases.plan_of(stored, each)
            assert is_sound(shown), (step, each)
            assert _new_names(before, plan) <= {activity.name for activity in shown.activities}, (step, each)


def _new_names(before, plan):
    """Of the activities that were added, other than as options."""
    return {each.name for each in plan.activities if not each.optional} - {each.name for each in before.activities}
