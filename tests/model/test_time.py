import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.time.slots import SlotSet
from tests.plans import WEEKDAYS, dated, plan

slot_sets = st.sets(st.integers(-5, 15))


@given(slot_sets, slot_sets, st.integers(-7, 17), st.integers(-7, 17))
def test_slot_sets_agree_with_plain_sets(a, b, first, last):
    x, y = SlotSet.of(a).clip(first, None), SlotSet.of(b).clip(None, last)
    a, b = {slot for slot in a if slot >= first}, {slot for slot in b if slot <= last}
    assert [list(x & y), list(x | y), list(x - y)] == [sorted(a & b), sorted(a | b), sorted(a - b)]
    assert [slot for slot in range(-9, 19) if slot in x] == sorted(a)
    assert x.count_before(last) == sum(slot < last for slot in a)
    assert x.next_open(last) == min((slot for slot in a if slot >= last), default=None)
    assert y.previous_open(first) == max((slot for slot in b if slot <= first), default=None)
    assert set(SlotSet(x.gaps(first, last))) == set(range(first, last)) - a


def open_runs(timeline, *calendars):
    problem = expand(plan(timeline={"kind": "calendar"} | timeline, calendars=list(calendars)))
    write = problem.timeline.write
    return [(write(start), write(stop - 1)) for start, stop in problem.calendars[calendars[-1]["name"]].runs()]


def test_a_slot_is_open_only_if_it_lies_wholly_inside_working_hours():
    week = {"mon": [["08:30", "10:30"], ["10:30", "12:15"]]}
    runs = open_runs(
        {"unit": "hour", "first": "2027-03-01T00:00", "last": "2027-03-02T00:00"}, {"name": "C", "week": week}
    )
    assert runs == [("2027-03-01T09:00", "2027-03-01T11:00")]


def test_a_night_shift_belongs_to_the_day_it_begins():
    nights = {"name": "C", "week": {"sun": [["22:00", "06:00"]]}}
    assert open_runs({"unit": "day", "first": "2027-03-01", "last": "2027-03-09"}, nights) == [
        ("2027-03-07", "2027-03-07")
    ]
    hourly = {"unit": "hour", "first": "2027-03-01T00:00", "last": "2027-03-02T00:00"}
    assert open_runs(hourly, nights) == [("2027-03-01T00:00", "2027-03-01T05:00")]


def test_open_beats_closed_and_a_base_passes_on_its_exceptions():
    base = {
        "name": "Base",
        "week": WEEKDAYS,
        "closed": [["2027-03-02", "2027-03-04"]],
        "open": [["2027-03-03", "2027-03-03"]],
    }
    own = {"name": "Own", "base": "base", "week": WEEKDAYS | {"sat": [["08:00", "12:00"]]}}
    days = [
        run[0][-2:] + run[1][-2:]
        for run in open_runs({"unit": "day", "first": "2027-03-01", "last": "2027-03-07"}, base, own)
    ]
    assert days == ["0101", "0303", "0506"]


def test_public_holidays_close_their_days():
    runs = open_runs({"unit": "day", "first": "2027-12-23", "last": "2027-12-28"}, {"name": "C", "holidays": ["DE-BY"]})
    assert runs == [("2027-12-23", "2027-12-24"), ("2027-12-27", "2027-12-28")]


def test_the_hour_that_repeats_when_the_clocks_go_back_is_two_slots():
    timeline = expand(
        plan(timeline={"kind": "calendar", "unit": "hour", "first": "2027-10-31T01:00", "zone": "Europe/Amsterdam"})
    ).timeline
    written = [timeline.write(slot) for slot in (2, 3, 4)]
    assert written == ["2027-10-31T02:00+02:00", "2027-10-31T02:00+01:00", "2027-10-31T03:00+01:00"]
    assert [timeline.read(each) for each in written] == [2, 3, 4]


def test_months_count_from_the_first_even_when_it_is_the_31st():
    timeline = expand(
        plan(timeline={"kind": "calendar", "unit": "month", "first": "2027-01-31", "last": "2027-12-31"})
    ).timeline
    assert [timeline.write(slot) for slot in (2, 3)] == ["2027-02-28", "2027-03-31"]
    assert (timeline.read("2027-03-30"), timeline.last) == (2, 12)


def test_five_years_in_minutes_cost_only_their_runs():
    timeline = {"kind": "calendar", "unit": "minute", "first": "2027-01-04T00:00", "last": "2032-01-04T00:00"}
    domain = expand(
        dated(timeline=timeline, activities=[{"name": "a", "calendar": "Week", "window": [None, "2027-01-05"]}])
    ).domains[0]
    assert (len(domain), len(domain.pattern.starts)) == (2 * 480, 1305)


@pytest.mark.parametrize(
    ("windows", "expected"),
    [
        ([[2, 5], [4, 9]], (2, 9, False)),
        ([[2, None], [4, 9]], (2, None, True)),
        ([None], (0, None, True)),
        ([["2027-03-05", "2027-03-09"], ["2027-03-02", "2027-03-04"]], ("2027-03-02", "2027-03-09", False)),
    ],
)
def test_the_derived_timeline_covers_the_windows(windows, expected):
    activities = [{"name": f"a{number}", "window": window} for number, window in enumerate(windows)]
    timeline = expand(plan(timeline=None, activities=activities)).timeline
    last = None if timeline.open_ended else timeline.write(timeline.last)
    assert (timeline.write(timeline.first), last, timeline.open_ended) == expected


def test_a_time_between_slots_is_an_error():
    timeline = {"kind": "calendar", "unit": "hour", "first": "2027-03-01T00:00"}
    with pytest.raises(PlanError, match="nearest are 2027-03-01T08:00 and 2027-03-01T09:00"):
        expand(plan(timeline=timeline, activities=[{"name": "a", "window": ["2027-03-01T08:10", None]}]))
