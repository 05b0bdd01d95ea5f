"""Each move, as plain Python, on a plant of three-step orders."""

import random

import pytest

from planner.engine.search.arrays import NONE
from planner.engine.search.compile import compile_plan
from planner.engine.search.decode import serial
from planner.engine.search.estimates import successors
from planner.engine.search.moves.reordering import Scratch, reorder
from planner.engine.search.moves.revaluing import recap, revalue
from planner.engine.search.moves.switching import switch_mode
from planner.engine.search.moves.waiting import wait
from planner.engine.search.scheduler import Recipe, listed_by, new_placement
from planner.model.control import Control
from planner.model.expansion import expand
from tests.plans import crew, plan
from tests.random_plans import plant


def placed(project):
    compiled = compile_plan(expand(project), Control())
    placement = new_placement(compiled, Recipe(listed_by(compiled, [node.job for node in compiled.rows.nodes])))
    return compiled.rows, decoded(compiled.rows, placement)


def decoded(rows, placement):
    serial.begin_list(rows, placement)
    serial.decode(rows, placement, 0, 10**6, float("inf"))
    return placement


@pytest.mark.parametrize("whole_job", [False, True])
def test_reordering_keeps_the_links_and_changes_only_the_stretch_that_it_names(whole_job):
    rows, placement = placed(plant(random.Random(1), 8))
    order, chance, seen = placement.order, random.Random(1), set()
    scratch = Scratch([1, 0], [0] * len(order), [0] * len(order))
    for _ in range(300):
        before, start = list(order), chance.randrange(len(order))
        stop = reorder(rows, order, scratch, start, len(order) - 3, whole_job)
        assert sorted(order) == sorted(before) and stop <= max(start, len(order) - 3)
        assert order[:start] == before[:start] and order[stop:] == before[stop:]
        assert all(order.index(node) < order.index(later) for node in order for later in successors(rows, node))
        if whole_job:
            assert all(len({rows.nodes[n].job for n in order[at : at + 3]}) == 1 for at in range(0, len(order), 3))
        seen.add(tuple(order))
    assert len(seen) > 100


def test_switching_asks_for_every_other_mode_or_for_none():
    rows, placement = placed(plant(random.Random(1), 2))
    row, own, state, asked = rows.nodes[0], placement.nodes[0], [1], set()
    for _ in range(50):
        switch_mode(rows, placement, state, 0)
        asked.add(own.choice)
    assert asked == {NONE, *range(row.modes, row.modes_stop)} - {own.mode}


def test_waiting_finds_the_due_date_and_the_way_back():
    rows, placement = placed(plan(activities=[{"name": "a", "length": 3, "due": 20}]))
    state, wishes = [1], set()
    for _ in range(100):
        assert wait(rows, placement, state, 0, 1, 3) == 1
        wishes.add(placement.nodes[0].wish)
    assert {0, 18} < wishes and min(wishes) == 0


def test_revaluing_reaches_every_value_of_the_range_and_no_other():
    keys = {"variables": [{"name": "x", "range": [2, 6]}], "objectives": [{"minimize": "a.End * x"}]}
    rows, placement = placed(plan(activities=[{"name": "a", "length": 3}], **keys))
    state, values = [1], set()
    for _ in range(100):
        revalue(rows, placement, state)
        values.add(placement.values[0])
    assert values == {2, 3, 4, 5, 6}


def test_a_lower_cap_spreads_the_work():
    names = dict.fromkeys("abc", 1)
    activities = [{"name": name, "length": 2} for name in names]
    rows, placement = placed(
        plan(activities=activities, resources=[crew("hands", 3, names)], objectives=[{"minimize": "peak(hands)"}])
    )
    state, finishes = [1], set()
    for _ in range(30):
        assert recap(rows, placement, placement.timetables, state)
        finishes.add(decoded(rows, placement).tally.finish)
    assert finishes == {2, 4, 6}
