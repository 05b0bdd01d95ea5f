from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.engine.cpsat.encoding import Encoding
from planner.engine.cpsat.runner import Run
from planner.model.control import Control
from planner.model.expansion import expand
from tests.plans import solved
from tests.random_plans import all_schedules, small_plan, tiny_plan

seeded_randoms = st.randoms(use_true_random=True)


def starts_sooner(other, shown):
    """Whether nothing starts later in the other schedule, and just one activity starts sooner."""
    a, b = other.schedule, shown.schedule
    moved = [(x, y) for x, y in zip(a.begins, b.begins, strict=True) if x != y]
    same_ends = sum(x != y for x, y in zip(a.ends, b.ends, strict=True)) <= 1
    return a.present == b.present and len(moved) == 1 and moved[0][0] < moved[0][1] and same_ends


def compare_with_exhaustive_search(project):
    valid = list(all_schedules(expand(project)))
    for cp_sat_only in (False, True):
        outcome = solved(project, cp_sat_only=cp_sat_only)
        assert outcome.status == ("optimal" if valid else "infeasible")
        assert outcome.warnings == outcome.problem.warnings
        if valid:
            assert outcome.best.cost == min(each.cost for each in valid)
            assert not any(each.cost == outcome.best.cost and starts_sooner(each, outcome.best) for each in valid)


@settings(max_examples=150)
@given(seeded_randoms)
def test_the_engine_finds_the_best_schedule_and_starts_nothing_late(random):
    compare_with_exhaustive_search(tiny_plan(random))


def compare_with_cp_sat_alone(project):
    both, alone = solved(project), solved(project, cp_sat_only=True)
    assert both.status == alone.status != "feasible"
    assert (both.best and both.best.cost) == (alone.best and alone.best.cost)
    assert all(outcome.warnings == outcome.problem.warnings for outcome in (both, alone))


@settings(max_examples=80)
@given(seeded_randoms)
def test_the_list_scheduler_and_the_quick_bounds_change_no_answer(random):
    compare_with_cp_sat_alone(small_plan(random))


def test_events_that_share_a_slot_on_a_machine_survive_strong_propagation():
    random = Random(307)
    random.random()
    problem = expand(small_plan(random))
    run = Run(encoding := Encoding(problem, Control()))
    run.minimize(encoding.costs[0])
    assert run.solve(Control(60), use_strong_propagation_in_disjunctive=True).values is not None
