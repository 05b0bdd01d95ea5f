"""Expansion reaches a checkpoint inside each kind of long work."""

import traceback

import pytest

from planner.model.control import Control, Stopped, paced
from planner.model.expansion import expand
from tests.plans import WEEKDAYS, plan

MANY = {"name": "Many", "indices": ["n"], "definition": "{1 .. 3000}"}
HOURS = {"kind": "calendar", "unit": "hour", "first": "2027-01-01", "last": "2027-06-01"}
ON_WEEKDAYS = {"calendars": [{"name": "W", "week": WEEKDAYS}], "sets": [{"name": "S", "definition": "W"}]}


def minimising(formula, **keys):
    return {"objectives": [{"minimize": formula}], "activities": [{"name": "a"}]} | keys


@pytest.mark.parametrize(
    ("keys", "inside"),
    [
        (minimising(" + ".join(["1.25"] * 2001)), "parse"),
        (minimising(" + ".join(["1"] * 2000)), "ticking"),
        (minimising("sum(n, n)", sets=[MANY]), "_sum"),
        (minimising("TimeslotCharacteristic(a.Begin, 'hour')", timeline=HOURS), "table"),
        (minimising("p(a.End)", sets=[MANY], parameters=[{"name": "p", "for": "n", "default": 1}]), "_look_up"),
        ({"sets": [{"name": "S", "elements": [f"e{n}" for n in range(2000)]}]}, "_listed"),
        ({"sets": [{"name": "S", "definition": "{2, 1} + {1 .. 3000}"}]}, "combine"),
        ({"timeline": HOURS | {"last": "2037-06-01"}, **ON_WEEKDAYS}, "_weekly_slots"),
    ],
)
def test_stop_is_heard_inside(keys, inside, monkeypatch):
    monkeypatch.setattr("planner.model.control._SECONDS_BETWEEN_TICKS", 0)

    def stop_once_inside():
        frames = [frame for frame, _ in traceback.walk_stack(None)]
        if any(inside in frame.f_code.co_qualname.split(".") for frame in frames):
            control.stop()

    control = Control(give_way=stop_once_inside)
    with pytest.raises(Stopped):
        expand(plan(**keys), control)


def test_a_stopped_job_does_not_stop_later_work():
    control = Control()
    control.stop()
    with pytest.raises(Stopped):
        expand(plan(activities=[{"name": "a"}]), control)
    assert sum(paced(range(1000))) == 499_500


def test_a_job_that_has_ended_can_still_wrap_up():
    control = Control(0)
    with control.in_charge():
        assert sum(paced(range(1000))) == 499_500
