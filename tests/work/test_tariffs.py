from random import Random

import pytest

from planner.engine.cpsat.working_time import begins_by_pay
from planner.model.time.slots import SlotSet
from tests.plans import WEEKDAYS, dated, machine, solved, times


@pytest.mark.parametrize("seed", range(40))
def test_begins_are_sorted_by_what_the_work_is_paid(seed):
    random = Random(seed)
    opened = sorted(random.sample(range(40), 30))
    tariff = [(start, random.choice([1, 4])) for start in range(0, 40, random.randint(2, 9))]
    rates = [next(rate for start, rate in reversed(tariff) if start <= slot) for slot in opened]
    size = random.randint(1, 3)
    found = begins_by_pay(SlotSet((slot, slot + 1) for slot in opened), size, tariff)
    pay = {begin: paid for paid, runs in found.items() for run in runs for begin in range(*run)}
    assert pay == {opened[at]: sum(rates[at : at + size]) for at in range(len(opened) - size + 1)}


def test_a_begin_for_each_amount_is_not_worth_listing():
    assert begins_by_pay(SlotSet([(0, 40)]), 10, [(0, 1), (20, 2)]) is None


def test_the_cheapest_week_is_proven_on_a_timeline_without_an_end():
    project = dated(
        calendars=[{"name": "Week", "week": WEEKDAYS}],
        activities=[{"name": "a", "size": 2}, {"name": "b", "size": 2}],
        resources=[machine("kiln", "ab", rate=3, rates=[{"rate": 10, "calendar": "Week"}])],
        objectives=[{"minimize": "cost"}, {"minimize": "makespan"}],
    )
    outcome = solved(project)
    assert (outcome.status, outcome.best.objectives) == ("optimal", (12, 14))
    assert sorted(times(outcome.best).values()) == [(6, 8), (13, 15)]
