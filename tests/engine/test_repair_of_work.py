"""Drags and edits on the keys of work and of the shop are mended from a list, and move little."""

import pytest
from msgspec.structs import replace

from planner.engine import repair as repairing
from planner.engine.left_shift import tidy
from planner.engine.search.compile import compile_plan
from planner.formats.project_file import project_from
from planner.model.case_records import SavedSchedule
from planner.model.control import Control, Stopped
from planner.model.expansion import expand
from planner.model.project import Pin
from planner.model.schedules.saving import saved_outcome, to_saved
from tests.plans import crew, link, machine, times
from tests.ui.work_plans import HOURS, KINDS, OFFICE, grouped


def task(name, size, **keys):
    return {"name": name, "size": size} | keys


def on_line(**keys):
    return machine("line", "abc", **grouped(2, a="cold", b="hot", c="hot") | keys)


def oven(sharing):
    return crew("oven", 2, dict.fromkeys("abc", 1), sharing=sharing, **grouped(2, a="cold", b="cold", c="hot"))


THREE = [task("a", 3), task("b", 3), task("c", 3)]
CHAIN = [link("a", "b")]

# Each has the plan, its schedule, a drag and an edit of a's duration, with all that is to move after those.
CASES = {
    "pieces": (
        {
            "activities": [task("a", 4, window=[3, 9]), task("b", 6, pieces=2), task("c", 2)],
            "resources": [machine("saw", "abc")],
        },
        {"a": (3, 7), "b": (0, 10), "c": (14, 16)},
        ("a", 4, {"a": (4, 8)}),
        (5, {"a": (3, 8), "b": (0, 11)}),
    ),
    "ranges": (
        {"activities": [task("a", 3), task("b", [2, 6]), task("c", 3)], "links": CHAIN},
        {"a": (0, 3), "b": (3, 5), "c": (0, 3)},
        ("a", 2, {"a": (2, 5), "b": (5, 7)}),
        (2, {"a": (0, 2), "b": (2, 4)}),
    ),
    "effort with decided units": (
        {
            "variables": [{"name": "hands", "range": [1, 3]}],
            "activities": [task("a", 3), {"name": "b", "work": 12}, task("c", 3)],
            "links": CHAIN,
            "resources": [crew("gang", 3, {"b": "hands", "c": 1})],
        },
        {"a": (0, 3), "b": (3, 7), "c": (0, 3)},
        ("a", 2, {"a": (2, 5), "b": (5, 9)}),
        (4, {"a": (0, 4), "b": (4, 8)}),
    ),
    "appointments": (
        {
            "activities": [task("a", 3), task("b", 3), task("c", 2, window=[7, 8], interrupts=True)],
            "links": CHAIN,
            "resources": [crew("ann", 1, dict.fromkeys("abc", 1), kind="person")],
        },
        {"a": (0, 3), "b": (3, 6), "c": (7, 9)},
        ("a", 2, {"a": (2, 5), "b": (5, 10)}),
        (7, {"a": (0, 7), "b": (9, 12)}),
    ),
    "setters": (
        {
            "activities": THREE,
            "links": CHAIN,
            "resources": [on_line(transition_needs=[["sam", 1]]), crew("sam", 1, {}, downtime=[[5, 6]])],
        },
        {"a": (0, 3), "b": (5, 8), "c": (14, 17)},
        ("a", 1, {"a": (1, 4), "b": (8, 11)}),
        (2, {"a": (0, 2), "b": (4, 7), "c": (7, 10)}),
    ),
    "forbidden changeovers": (
        {"activities": THREE, "resources": [on_line(forbidden=[["'hot'", "'cold'"]])]},
        {"a": (0, 3), "b": (5, 8), "c": (20, 23)},
        ("a", 6, {"a": (6, 9), "b": (11, 14)}),
        (4, {"a": (0, 4), "b": (6, 9)}),
    ),
    "rooms": (
        {"activities": THREE, "resources": [oven("group")]},
        {"a": (0, 3), "b": (0, 3), "c": (5, 8)},
        ("a", 1, {"a": (1, 4), "c": (6, 9)}),
        (4, {"a": (0, 4), "c": (6, 9)}),
    ),
    "batches": (
        {"activities": THREE, "resources": [oven("batch")]},
        {"a": (0, 3), "b": (0, 3), "c": (20, 23)},
        ("a", 1, {"a": (1, 4), "b": (1, 4)}),
        (4, {"a": (0, 4), "b": (4, 7)}),
    ),
    "rates": (
        {
            "activities": THREE,
            "resources": [machine("line", "abc", rate=9, rates=[{"window": [10, 25], "rate": 1}])],
            "objectives": [{"minimize": "cost"}],
        },
        {"a": (10, 13), "b": (13, 16), "c": (20, 23)},
        ("a", 11, {"a": (11, 14), "b": (14, 17)}),
        (2, {"a": (10, 12)}),
    ),
    "earliness": (
        {
            "activities": [task("a", 3, due=12), task("b", 3, due=15), task("c", 3, due=25)],
            "links": CHAIN,
            "resources": [machine("line", "abc")],
            "objectives": [{"minimize": "earliness + tardiness"}],
        },
        {"a": (10, 13), "b": (13, 16), "c": (23, 26)},
        ("a", 2, {"a": (2, 5)}),
        (4, {"a": (10, 14), "b": (14, 17)}),
    ),
    "progress in pieces": (
        {
            "activities": [task("a", 3), task("b", 6), task("c", 3)],
            "links": CHAIN,
            "status_date": 4,
            "split_progress": True,
            "progress": [{"activity": "b", "begin": 0, "pieces": [[0, 2]]}],
        },
        {"a": (5, 8), "b": (0, 12), "c": (5, 8)},
        ("a", 7, {"a": (7, 10), "b": (0, 14)}),
        (1, {"a": (5, 6), "b": (0, 10)}),
    ),
}
PIECES = {"pieces": {"b": ((0, 3), (7, 10))}, "progress in pieces": {"b": ((0, 2), (8, 12))}}


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    for name in ("_by_search", "first_look"):
        monkeypatch.setattr(repairing, name, lambda *_, **__: pytest.fail("The list did not mend it."))


def scheduled(name):
    keys, saved, _, _ = CASES[name]
    project = project_from({"timeline": {"kind": "integers", "first": 0, "last": 40}, "sets": KINDS} | keys)
    variables = {each.name: 3 for each in project.variables}
    return replace(project, schedule=SavedSchedule(saved, variables=variables, pieces=PIECES.get(name, {})))


def moved(project, edited):
    before = saved_outcome(project, expand(project)).best
    after = repairing.repair(edited, expand(edited), before, Control(60)).best
    return dict(times(after).items() - times(before).items())


def resized(project, size):
    return replace(project, activities=(replace(project.activities[0], size=size), *project.activities[1:]))


@pytest.mark.parametrize("name", CASES)
def test_a_drag(name):
    project, (bar, begin, expected) = scheduled(name), CASES[name][2]
    assert moved(project, replace(project, pins=(Pin(bar, begin),))) == expected


@pytest.mark.parametrize("name", CASES)
def test_an_edit(name):
    project, (size, expected) = scheduled(name), CASES[name][3]
    assert moved(project, resized(project, size)) == expected


def test_a_batch_that_waited_for_shortened_work_comes_forward():
    project = project_from(
        {
            "timeline": {"kind": "integers", "first": 0},
            "activities": [task("a", 9), task("b", 3), task("c", 3)],
            "links": CHAIN,
            "resources": [crew("oven", 2, {"b": 1, "c": 1}, sharing="batch")],
            "schedule": {"activities": {"a": [0, 9], "b": [9, 12], "c": [9, 12]}},
        }
    )
    assert moved(project, resized(project, 4)) == {"a": (0, 4), "b": (4, 7)}


def test_a_piece_is_not_left_a_year_out_when_cp_sat_has_no_time():
    project = project_from(
        {
            "timeline": HOURS,
            "calendars": [{"name": "office", "week": OFFICE}],
            "sets": KINDS,
            "activities": [task("a", 4), task("b", 8, pieces=2), task("c", 2)],
            "resources": [
                on_line(transition_needs=[["sam", 1]], calendar="office"),
                crew("sam", 1, {}, calendar="office"),
            ],
            "objectives": [{"minimize": "transition_time"}],
        }
    )
    first, second = ("2027-03-02T08:00", "2027-03-02T12:00"), ("2028-03-01T08:00", "2028-03-01T12:00")
    saved = {"a": ("2027-03-01T08:00", "2027-03-01T12:00"), "c": ("2027-03-01T15:00", "2027-03-01T17:00")}
    project = replace(
        project, schedule=SavedSchedule(saved | {"b": (first[0], second[1])}, pieces={"b": (first, second)})
    )
    found = saved_outcome(project, problem := expand(project)).best

    def out_of_time():
        raise Stopped

    shown = tidy(found, compile_plan(problem, Control()), out_of_time, Control(60))
    assert to_saved(shown).activities == saved | {"b": ("2027-03-02T08:00", "2027-03-02T17:00")}
