"""The done part of an activity is where it happened, and the rest is a piece of its own."""

import pytest

from planner.model.errors import PlanError
from planner.model.expansion import expand
from tests.plans import crew, dated, link, machine, plan, solved

A, B = {"name": "a", "size": 4}, {"name": "b", "size": 3}
HALF_OF_A = {"activity": "a", "begin": 0, "percent": 50}
MEETING = {"name": "meeting", "size": 1, "window": [2, 2], "interrupts": True}
KINDS = [{"name": "Kinds", "elements": ["x", "y"]}]


def outcome_of(activities=(A, B), progress=(HALF_OF_A,), status_date=4, **keys):
    outcome = solved(
        plan(activities=list(activities), progress=list(progress), status_date=status_date, split_progress=True, **keys)
    )
    assert outcome.status == "optimal"
    assert outcome.warnings == outcome.problem.warnings
    return outcome


def pieces(*arguments, **keys):
    best = outcome_of(*arguments, **keys).best
    return {name: list(best.schedule.pieces(index)) for name, index in best.problem.activity_named.items()}


def span(parent, *members):
    return {"kind": "span", "parent": parent, "members": list(members)}


def test_the_rest_waits_for_the_status_date_and_its_predecessors():
    assert pieces()["a"] == [(0, 2), (5, 7)]
    assert pieces(links=[link("b", "a")]) == {"a": [(0, 2), (8, 10)], "b": [(5, 8)]}


def test_the_rest_waits_for_the_predecessors_of_its_summary():
    found = pieces([A, B, {"name": "all"}], structures=[span("all", "a")], links=[link("b", "all")])
    assert found == {"a": [(0, 2), (8, 10)], "b": [(5, 8)], "all": [(0, 10)]}


@pytest.mark.parametrize("resource", [machine("r", "ab"), crew("r", 1, {"a": 1, "b": 1})])
def test_it_holds_nothing_while_it_waits(resource):
    assert pieces(resources=[resource], links=[link("b", "a")]) == {"a": [(0, 2), (8, 10)], "b": [(5, 8)]}


def test_a_pin_says_where_the_rest_begins():
    assert pieces(pins=[{"activity": "a", "begin": 9}])["a"] == [(0, 2), (9, 11)]


def test_formulas_and_costs_speak_of_the_whole():
    outcome = outcome_of(
        resources=[machine("m", "a", rate=1, rates=[{"window": [5, 9], "rate": 10}])],
        objectives=[{"minimize": formula} for formula in ("cost", "a.End", "a.End - a.Size", "a.Size", "a.Length")],
    )
    assert outcome.best.objectives == (4, 12, 8, 4, 12)


def test_a_formula_still_binds_the_end_of_the_rest():
    assert pieces(constraints=[{"definition": "a.End >= 12"}])["a"] == [(0, 2), (10, 12)]


def test_going_on_with_the_piece_under_way_takes_no_further_piece():
    found = pieces(
        [A | {"pieces": 2}, B | {"window": [3, 5]}],
        [{"activity": "a", "begin": 0}],
        status_date=1,
        resources=[machine("m", "ab")],
    )
    assert found["a"] == [(0, 2), (2, 3), (6, 7)]


def test_a_batch_under_way_goes_on_without_a_transition():
    oven = crew("oven", 2, {"a": 1, "b": 1}, sharing="batch", group_set="Kinds", group_transition=[["'x'", "'x'", 3]])
    oven["group_definition"] = [["a", "'x'"], ["b", "'x'"]]
    progress = [{"activity": name, "begin": 0} for name in "ab"]
    found = pieces([A, B | {"size": 4}], progress, status_date=1, sets=KINDS, resources=[oven])
    assert found["a"] == found["b"] == [(0, 2), (2, 4)]


@pytest.mark.parametrize(
    ("of_b", "wanted"),
    [({"percent": 25}, ([(0, 2), (5, 8)], [(0, 1), (5, 8)])), ({"end": 3}, ([(0, 2), (5, 7)], [(0, 3)]))],
)
def test_synchronized_work_may_have_progress_of_its_own(of_b, wanted):
    found = pieces(
        [A, B | {"size": 4}],
        [HALF_OF_A, {"activity": "b", "begin": 0} | of_b],
        structures=[{"kind": "synchronize", "parent": "a", "members": ["b"]}],
    )
    assert (found["a"], found["b"]) == wanted


@pytest.mark.parametrize("event", [MEETING, MEETING | {"interrupts": False}])
def test_what_had_a_fixed_date_has_taken_place(event):
    found = pieces(
        [B, event, {"name": "all"}], [], structures=[span("all", "b", "meeting")], links=[link("b", "meeting")]
    )
    assert found == {"b": [(5, 8)], "meeting": [(2, 3)], "all": [(2, 8)]}


def test_an_appointment_that_has_started_ends_when_it_was_to():
    assert pieces([MEETING], [{"activity": "meeting", "begin": 2}]) == {"meeting": [(2, 3)]}


def test_the_passed_deadline_of_a_summary_is_lifted_with_a_warning():
    outcome = outcome_of([A, {"name": "all", "window": [0, 3]}], structures=[span("all", "a")])
    assert outcome.best.schedule.ends == (7, 7)
    assert [warning.where for warning in outcome.warnings] == ["/activities/1/window"]


def test_work_without_a_duration_may_have_pieces():
    progress = [{"activity": "a", "begin": 0, "pieces": [[0, 1], [2, 3]]}]
    assert pieces([{"name": "a"}], progress) == {"a": [(0, 1), (2, 3), (5, 6)]}


def test_a_long_closure_is_no_deadline():
    project = dated(
        calendars=[{"name": "Site", "closed": [["2027-03-03", "2031-01-01"]]}],
        activities=[B | {"calendar": "Site"}],
        status_date="2027-03-10",
    )
    assert expand(project).warnings == ()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"pieces": [[0, 2], [1, 3]]}, "begin after the one before"),
        ({"pieces": [[1, 2]]}, "begin at the actual start"),
        ({"pieces": [[0, 2]], "end": 3}, "end at the actual finish"),
        ({"pieces": [[0, 9]]}, "must have ended by it"),
    ],
)
def test_pieces_that_contradict_the_actuals_are_refused(row, cause):
    with pytest.raises(PlanError, match=cause) as caught:
        expand(plan(activities=[A], status_date=4, progress=[{"activity": "a", "begin": 0} | row]))
    assert [finding.where for finding in caught.value.findings] == ["/progress/0/pieces"]
