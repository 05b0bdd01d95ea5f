"""The product against a reference that shares no code with it."""

from fractions import Fraction
from itertools import islice
from random import Random

import msgspec
import pytest

from planner.formats.project_file import project_from
from planner.formats.result_file import ResultFile
from planner.formats.result_json import result_json
from planner.model.expansion import expand
from planner.model.schedules.checker import check
from tests.plans import solved
from tests.work import exhaustive
from tests.work.judging import judge
from tests.work.random_plans import tiny_plan


def read(raw):
    return project_from({key: value for key, value in raw.items() if key not in ("format", "version")})


def floats(value):
    if isinstance(value, dict):
        return {key: floats(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [floats(each) for each in value]
    return float(value) if isinstance(value, Fraction) else value


def assert_the_judge_agrees(raw, result):
    verdict = judge(raw, result)
    assert verdict.valid, verdict.violations
    assert result["objectives"] == floats(verdict.objectives)
    assert result["cost"] == floats(verdict.totals["cost"])
    assert result["levels"] == floats(verdict.levels)
    assert result["overloads"] == floats(verdict.overloads)
    for name, figures in verdict.activities.items():
        assert {key: result["activities"][name][key] for key in figures} == floats(figures)


def compare_with_exhaustive_search(raw):
    best = exhaustive.solve(raw)
    project = read(raw)
    for cp_sat_only in (False, True):
        outcome = solved(project, cp_sat_only=cp_sat_only)
        result = result_json(outcome)
        assert outcome.warnings == outcome.problem.warnings
        assert result["status"] == best["status"]
        if outcome.best is not None:
            assert result["objectives"] == floats(best["objectives"])
            assert_the_judge_agrees(raw, result)


def compare_checker_with_judge(raw, random):
    problem = expand(read(raw))
    schedules = list(islice(exhaustive.candidates(raw), 3000))
    for schedule in random.sample(schedules, min(150, len(schedules))):
        violations = check(problem, msgspec.convert(schedule, ResultFile).schedule(problem))
        assert (not violations) == judge(raw, schedule).valid, (schedule, violations)


def compare_with_cp_sat_alone(raw):
    both, alone = (solved(read(raw), seconds=20, cp_sat_only=only) for only in (False, True))
    for outcome in (both, alone):
        assert outcome.warnings == outcome.problem.warnings
        if outcome.best is not None:
            assert_the_judge_agrees(raw, result_json(outcome))
    assert both.status == alone.status != "feasible"
    assert (both.best and both.best.cost) == (alone.best and alone.best.cost)


@pytest.mark.parametrize("seed", range(120))
def test_the_engine_finds_the_best_schedule(seed):
    compare_with_exhaustive_search(tiny_plan(Random(seed)))


@pytest.mark.parametrize("seed", range(200, 260))
def test_the_checker_passes_just_the_valid_schedules(seed):
    compare_checker_with_judge(tiny_plan(Random(seed)), Random(seed))
