"""The window holds the collector back while it solves, so a search must not leave reference cycles as it goes."""

import gc
import random

import pytest
from ortools.sat.python import cp_model

from planner.engine.cpsat.neighbourhoods import NeighbourhoodSearch
from planner.engine.cpsat.searches import WholeSearch
from planner.engine.explain.feasibility import is_feasible
from planner.engine.solve import first_schedules
from planner.model.control import Control
from planner.model.expansion import expand
from tests.plans import machine, plan
from tests.random_plans import plant


@pytest.fixture
def no_collector():
    was_on = gc.isenabled()
    gc.disable()
    yield
    if was_on:
        gc.enable()


def models():
    return sum(issubclass(type(each), cp_model.CpModel | cp_model.CpSolver) for each in gc.get_objects())


def test_a_search_keeps_one_model_however_many_it_has_solved(no_collector):
    project = plant(random.Random(1), 12)
    incumbent, _ = first_schedules(project, expand(project), Control())
    whole, before, rounds = WholeSearch(incumbent, 0), models(), iter(range(200))
    for _ in range(3):
        whole.run(Control(), 1, max_number_of_conflicts=5)
    NeighbourhoodSearch(whole, 0).run(Control().until(lambda: next(rounds, None) is None))
    assert models() - before == 1


def test_the_trials_of_a_clash_leave_no_model_behind(no_collector):
    problem = expand(plan(5, activities=[{"name": n, "length": 3} for n in "ab"], resources=[machine("m", "ab")]))
    before = models()
    assert is_feasible(problem, Control()) is False
    assert models() == before
