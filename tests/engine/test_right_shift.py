"""Work that is as late as possible, and plans that are scheduled back from a date."""

import pytest
from msgspec.structs import replace

from planner.engine.explain.drivers import Drivers
from planner.engine.repair import repair
from planner.model.control import Control
from planner.model.edits.reading.records import changed
from planner.model.expansion import expand
from planner.model.schedules.saving import with_outcome
from tests.plans import crew, dated, link, machine, plan, solved, times


def task(name, size, **keys):
    return {"name": name, "size": size} | keys


def ordering(**keys):
    """The order could wait until slot 8, as the build takes until 10."""
    activities = [task("build", 10), task("order", 2, as_late_as_possible=True), task("fit", 3), task("tidy", 1)]
    return plan(**{"activities": activities, "links": [link("build", "fit"), link("order", "fit")]} | keys)


def replanned(project, edit):
    outcome = solved(project)
    edited = edit(with_outcome(project, outcome))
    return times(repair(edited, expand(edited), outcome.best, Control(30)).best)


def test_it_waits_for_its_successor_and_nothing_else_moves():
    outcome = solved(ordering())
    assert times(outcome.best) == {"build": (0, 10), "order": (8, 10), "fit": (10, 13), "tidy": (0, 1)}
    assert outcome.status == "optimal"
    assert Drivers(outcome.best).of(1)[0].text.startswith("It is as late as possible")


@pytest.mark.parametrize("ann", [machine("ann", ["order", "away"]), crew("ann", 1, {"order": 1, "away": 1})])
@pytest.mark.parametrize(("away", "order"), [(3, (8, 10)), (7, (5, 7))])
def test_it_passes_other_work_on_its_resource_where_there_is_room(ann, away, order):
    project = ordering(resources=[ann], pins=[{"activity": "away", "begin": away}])
    project = replace(project, activities=(*project.activities, replace(project.activities[2], name="away")))
    assert times(solved(project).best)["order"] == order


def test_a_summary_passes_it_on_and_follows():
    activities = [task("build", 10), {"name": "buy", "as_late_as_possible": True}, task("a", 2), task("b", 3)]
    spans = [{"kind": "span", "parent": "buy", "members": ["a", "b"]}]
    found = times(solved(plan(activities=activities, structures=spans, links=[link("a", "b")])).best)
    assert (found["buy"], found["a"], found["b"]) == ((5, 10), (5, 7), (7, 10))


@pytest.mark.parametrize(
    ("keys", "begin"),
    [
        ({"objectives": [{"minimize": "makespan"}, {"minimize": "order.End"}]}, 0),
        ({"pins": [{"activity": "order", "begin": 3}]}, 3),
        ({"variables": [{"name": "lead", "definition": "fit.Begin - order.End"}]}, 8),
    ],
)
def test_objectives_and_pins_come_first_and_variables_follow(keys, begin):
    assert times(solved(ordering(**keys)).best)["order"][0] == begin


def test_replanning_moves_it_both_ways():
    assert replanned(ordering(), lambda p: changed(p, "activities", 1, size=5))["order"] == (5, 10)
    assert replanned(ordering(), lambda p: changed(p, "activities", 0, size=12))["order"] == (10, 12)
    assert replanned(ordering(), lambda p: changed(p, "activities", 0, size=6))["fit"] == (6, 9)
    assert replanned(ordering(), lambda p: changed(p, "activities", 1, as_late_as_possible=False))["order"] == (0, 2)


def moving(finish_by):
    sizes = {"pack": 4, "label": 1, "move": 2, "open": 0}
    activities = [task(name, size, calendar="Week") for name, size in sizes.items()]
    links = [link("pack", "move"), link("label", "move"), link("move", "open")]
    return dated(activities=activities, links=links, finish_by=finish_by)


def starts(checked):
    return {name: checked.problem.timeline.write(begin) for name, (begin, _) in times(checked).items()}


def test_a_plan_is_scheduled_back_from_its_date_over_weekends():
    outcome = solved(moving("2027-06-02"))
    expected = {"pack": "2027-05-25", "label": "2027-05-28", "move": "2027-05-31", "open": "2027-06-02"}
    assert starts(outcome.best) == expected
    assert (outcome.status, outcome.bounds) == ("optimal", outcome.best.objectives)


def test_longer_work_makes_such_a_plan_start_sooner():
    found = replanned(moving("2027-06-02"), lambda p: changed(p, "activities", 0, size=5))
    assert found["pack"] == (85, 90) and found["open"] == (94, 94)


def test_a_date_that_cannot_be_met_is_lateness():
    best = solved(moving("2027-03-04")).best
    assert starts(best)["pack"] == "2027-03-01" and best.evaluation.lateness(3) == 4
