"""On a timeline without an end, what is claimed holds as well when the plan is given a far one."""

from random import Random

import pytest

from tests.plans import solved
from tests.work.random_plans import tiny_plan
from tests.work.test_against_exhaustive_search import read

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def open_ended_plan(random):
    """In days with weekly calendars, or in integers. Gives a far end for it too."""
    raw = tiny_plan(random)
    first = raw["timeline"]["first"]
    if first < 1 and random.random() < 0.3:
        return raw | {"timeline": {"kind": "integers", "first": first}}, first + 70
    while raw["timeline"]["first"] != 1:
        raw = tiny_plan(random)
    for calendar in raw["calendars"]:
        calendar["week"] = {day: [["08:00", "16:00"]] for day in random.sample(DAYS, random.choice([1, 3, 5, 5]))}
    return raw | {"timeline": {"kind": "calendar", "unit": "day", "first": "2027-03-01"}}, "2027-07-01"


def compare_with_a_far_end(random, seconds=1):
    raw, far = open_ended_plan(random)
    outcome = solved(read(raw), seconds=seconds, workers=1)
    assert all(warning.where == "/timeline" for warning in outcome.warnings[len(outcome.problem.warnings) :])
    if outcome.status in ("optimal", "infeasible"):
        closed = solved(read(raw | {"timeline": raw["timeline"] | {"last": far}}), seconds=5 * seconds, workers=1)
        assert closed.best is None or (outcome.best is not None and outcome.best.cost <= closed.best.cost)
    return outcome.status


@pytest.mark.parametrize("seed", range(16))
def test_a_far_end_gives_no_better_schedule_than_one_that_was_called_optimal(seed):
    compare_with_a_far_end(Random(seed))
