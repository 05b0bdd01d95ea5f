"""Formulas that say what a built-in rule says are placed as that rule, and pass the checker as they were written."""

import random

import pytest

from planner.engine.search.compile import compile_plan
from planner.engine.search.compile.disjunctions import Pair, machines_for
from planner.engine.search.scheduler import Recipe, listed_by, place, to_schedule
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.schedules.checker import Checked
from tests.plans import machine, plan, times

JOBS = [{"name": "Jobs", "indices": ["j", "k"], "elements": [0, 1, 2, 3]}]


def listed(project, seed=None):
    """Placed in the order of the plan, or at random. No formula may be left to score."""
    compiled = compile_plan(expand(project), Control())
    assert not compiled.rows.goals and not compiled.unstated
    keys = compiled.tasks if seed is None else random.Random(seed).sample(range(len(compiled)), len(compiled))
    placed = place(compiled, Recipe(listed_by(compiled, keys)), Control())
    return Checked(compiled.problem, to_schedule(compiled, placed))


@pytest.mark.parametrize(
    ("formula", "a", "b"),
    [
        ("a.Length >= 4", (0, 4), (0, 2)),
        ("2 * b.Begin > 7", (0, 0), (4, 6)),
        ("b.Begin >= a.End + 5", (0, 0), (5, 7)),
        ("mod(b.Begin, 7) = 3", (0, 0), (3, 5)),
        ("b.End = 9 or b.End = 20", (0, 0), (7, 9)),
    ],
)
def test_lengths_windows_links_and_calendars(formula, a, b):
    project = plan(activities=[{"name": "a"}, {"name": "b", "length": 2}], constraints=[{"definition": formula}])
    assert times(listed(project)) == {"a": a, "b": b}


@pytest.mark.parametrize(
    ("sharing", "makespan"), [("", 12), (" or (mod(j, 2) = mod(k, 2) and t(j).Begin = t(k).Begin)", 6)]
)
def test_pairs_that_are_kept_apart_are_a_machine_or_an_oven(sharing, makespan):
    apart = {"for": "(j,k) | j < k", "definition": "t(j).End <= t(k).Begin or t(k).End <= t(j).Begin" + sharing}
    project = plan(sets=JOBS, activities=[{"name": "t", "for": "j", "length": 3}], constraints=[apart])
    assert listed(project).objectives == (makespan,)


def test_pairs_that_are_no_clique_get_several_machines():
    pairs = [Pair(0, 1, False), Pair(1, 2, False), Pair(0, 2, False), Pair(2, 3, True)]
    assert machines_for(pairs) == [{0: 0, 1: 1, 2: 2}, {2: 0, 3: 0}]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("usage", ["sequential", "parallel"])
def test_set_ups_written_as_activities_are_changeovers_with_a_setter(usage, seed):
    setter = {"name": "setter", "usage": usage, "activities": ["prep(j)"]}
    if usage == "parallel":
        setter |= {"level_range": [0, 1], "level_change": [["prep(j)", 1]]}
    groups = {"for": "m", "group_set": "Kinds", "group_definition": [["on(j,m)", "kind(j)"]]}
    length = "prep(j).Length = sum(m, takes(GroupOfPrevious(line(m), on(j,m), 2, kind(j)), kind(j)))"
    project = plan(
        100,
        sets=[
            *JOBS,
            {"name": "Lines", "indices": ["m"], "elements": [0, 1]},
            {"name": "Kinds", "indices": ["a", "b"], "elements": [0, 1, 2]},
        ],
        parameters=[
            {"name": "kind", "for": "j", "range": "Kinds", "data": [[0, 0], [1, 1], [2, 0], [3, 1]]},
            {"name": "takes", "for": "(a,b)", "data": [[0, 1, 3], [1, 0, 4], [2, 0, 1], [2, 1, 2]]},
        ],
        activities=[
            {"name": "job", "for": "j"},
            {"name": "on", "for": "(j,m)", "optional": True},
            {"name": "prep", "for": "j"},
            {"name": "run", "for": "j", "length": "2 + j"},
        ],
        structures=[
            {"for": "j", "kind": "alternative", "parent": "job(j)", "members": ["on(j,m)"]},
            {"for": "j", "kind": "span", "parent": "job(j)", "members": ["prep(j)", "run(j)"]},
        ],
        links=[{"for": "j", "kind": "end_at_begin", "from": "prep(j)", "to": "run(j)"}],
        resources=[machine("line", ["on(j,m)"], **groups), setter],
        constraints=[{"for": "j", "definition": length}],
    )
    assert 9 <= listed(project, seed).objectives[0] <= 20
