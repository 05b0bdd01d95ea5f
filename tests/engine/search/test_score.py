"""The search's own verdict on a placement is the checker's, on random plans with every kind of rule."""

import random

import pytest

from planner.engine.search.arrays import NONE
from planner.engine.search.compile import compile_plan
from planner.engine.search.jit import kernels
from planner.engine.search.parameters import LATER_OBJECTIVE
from planner.engine.search.scheduler import Recipe, listed_by, place, to_schedule
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.schedules.checker import passed
from tests import random_plans
from tests.plans import plan, project_from
from tests.work import random_plans as work_plans

PLANS = {
    "small": random_plans.small_plan,
    "tiny": random_plans.tiny_plan,
    "work": lambda chance: project_from(
        {k: v for k, v in work_plans.small_plan(chance).items() if k not in ("format", "version")}
    ),
}


def random_recipe(compiled, chance):
    nodes, waits = compiled.rows.nodes, chance.choice([0, 6])
    return Recipe(
        listed_by(compiled, [chance.random() for _ in nodes]),
        [chance.choice([NONE, chance.randrange(node.modes, node.modes_stop)]) for node in nodes],
        [compiled.rows.origin + chance.choice([0, chance.randint(0, waits)]) for _ in nodes],
    )


@pytest.mark.parametrize("kind", PLANS)
@pytest.mark.parametrize("is_compiled", [False, True])
def test_violations_and_score_agree_with_the_checker(kind, is_compiled, compiled_kernels, monkeypatch):
    if not is_compiled:
        monkeypatch.setattr(kernels, "loaded", lambda _: None)
    verdicts = []
    for seed in range(120):
        chance = random.Random(seed + 1000 * is_compiled)
        problem = expand(PLANS[kind](chance))
        compiled = compile_plan(problem, Control())
        for _ in range(3 if compiled and not compiled.unstated else 0):
            placed = place(compiled, random_recipe(compiled, chance), Control())
            checked = passed(problem, to_schedule(compiled, placed))
            verdicts.append(checked is not None)
            assert (placed.violation == 0) == verdicts[-1], seed
            if checked is not None:
                cost = sum(float(value) * LATER_OBJECTIVE**rank for rank, value in enumerate(checked.cost[:3]))
                # The score also has a trifle for ending early and for each split, to break ties.
                assert placed.score == pytest.approx(cost, abs=0.2 * compiled.objective.finest + 1e-7), seed
    assert verdicts.count(True) > 50 and verdicts.count(False) > 50


def test_what_the_search_cannot_state_is_named():
    project = plan(
        activities=[{"name": "a", "length": 2}, {"name": "b", "optional": True}],
        structures=[{"kind": "synchronize", "parent": "a", "members": ["b"]}],
    )
    assert compile_plan(expand(project), Control()).unstated == ("optional members of a synchronize",)
