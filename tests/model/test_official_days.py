from datetime import date

import pytest

from planner.model.time.calendars import public_holidays
from tests.model.test_time import WEEKDAYS, open_runs

SPRING_FESTIVAL = {"unit": "day", "first": "2025-01-25", "last": "2025-02-09"}


@pytest.mark.parametrize(
    ("place", "day"),
    [
        ("GB", "2027-03-29"),
        ("uk", "2027-08-30"),
        ("CH", "2027-03-26"),
        ("AU", "2027-12-27"),
        ("CA", "2027-10-11"),
        ("ES", "2027-03-25"),
        ("MY", "2025-10-20"),
        ("SE", "2027-06-25"),
    ],
)
def test_a_country_has_the_days_that_nearly_all_of_it_takes_off(place, day):
    assert date.fromisoformat(day) in public_holidays(place, 2025, 2027)


@pytest.mark.parametrize(
    ("place", "day"), [("GB-SCT", "2027-03-29"), ("GB", "2027-07-12"), ("DE", "2025-10-31"), ("CA-ON", "2027-11-11")]
)
def test_a_regional_day_stays_in_its_region(place, day):
    assert date.fromisoformat(day) not in public_holidays(place, 2025, 2027)


def test_britain_has_the_days_of_england():
    assert public_holidays("GB", 2020, 2035).keys() == public_holidays("GB-ENG", 2020, 2035).keys()


def test_make_up_days_are_worked():
    runs = open_runs(SPRING_FESTIVAL, {"name": "C", "week": WEEKDAYS, "holidays": ["CN"]})
    assert runs == [("2025-01-26", "2025-01-27"), ("2025-02-05", "2025-02-08")]


def test_a_make_up_day_has_the_usual_hours_of_a_weekday():
    week = {day: [["08:00", "16:00"]] for day in WEEKDAYS} | {"mon": [["10:00", "12:00"]]}
    saturday = {"unit": "hour", "first": "2025-05-17T00:00", "last": "2025-05-18T23:00"}
    runs = open_runs(saturday, {"name": "Base", "holidays": ["HU"]}, {"name": "C", "base": "Base", "week": week})
    assert runs == [("2025-05-17T08:00", "2025-05-17T15:00")]


def test_a_make_up_day_is_not_for_part_timers_and_can_be_closed():
    part_time = {"name": "C", "week": {"mon": WEEKDAYS["mon"]}, "holidays": ["CN"]}
    assert open_runs(SPRING_FESTIVAL, part_time) == [("2025-01-27", "2025-01-27")]
    base = {"name": "Base", "week": WEEKDAYS, "closed": [["2025-01-26", "2025-01-26"]]}
    runs = open_runs(SPRING_FESTIVAL, base, {"name": "C", "base": "Base", "holidays": ["CN"]})
    assert runs == [("2025-01-27", "2025-01-27"), ("2025-02-05", "2025-02-08")]
