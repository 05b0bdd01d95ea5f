"""Work, ranges, pieces, appointments and costs, as they are typed and dragged."""

import pytest
from msgspec.structs import replace

from planner.model.edits import set_duration
from planner.model.edits.activities import outlining
from planner.model.edits.activities.cells import cell_text, enter_cells, row_for
from planner.model.edits.reading.members import indices_of
from planner.model.expansion import expand
from planner.model.project import Pin, Progress
from tests.plans import crew, dated, machine, plan, solved
from tests.ui.editors.plans import blank, house, sheet_of, typed, with_activities


def text(project, name, column):
    sheet = sheet_of(project)
    return cell_text(sheet, row_for(sheet, name), column)


def declared(project, name):
    return next(each for each in project.activities if each.name == name)


def expanded(project, name):
    problem = expand(project)
    return problem.activities[problem.activity_named[name]]


def refusal(project, name, column, entry, shown=None):
    entered = enter_cells(sheet_of(project), {(name, column): entry}, shown)
    assert entered.project == project
    return entered.refused[name, column]


def entered(project, name, column, entry):
    found = enter_cells(sheet_of(project), {(name, column): entry}, solved(project).best)
    assert not found.refused
    return found.project


@pytest.mark.parametrize(
    ("entry", "keys", "shown"),
    [
        *[(each, {"size": (2, 5)}, "2d–5d") for each in ("2d–5d", "2-5", "2d - 1w", "2..5d", "2 to 5 days")],
        *[(each, {"size": (2, None)}, "2d–") for each in ("2d–", "2d-", "2..")],
        ("1-2w", {"size": (5, 10)}, "5d–10d"),
        ("2-5ed", {"length": (2, 5), "size": None}, "2ed–5ed"),
        ("3d–3d", {"size": 3}, "3d"),
        ("36h work", {"work": 4.5, "size": None}, "36h work"),
        ("10m of work", {"work": "1 / 48", "size": None}, "10m work"),
    ],
)
def test_durations_read_back_as_they_are_shown(entry, keys, shown):
    project = typed(house(), duration={"roof": entry})
    assert {key: getattr(declared(project, "roof"), key) for key in keys} == keys
    assert text(project, "roof", "duration") == shown
    assert typed(house(), duration={"roof": shown}) == project
    expand(project)


@pytest.mark.parametrize(
    ("name", "column", "entry", "cause"),
    [
        ("roof", "duration", "5d–2d", "below the least"),
        ("roof", "duration", "–2d", "starts with the least"),
        ("roof", "duration", "2d or 3d", "one for each choice"),
        ("paint", "duration", "2d or soon", "not a duration"),
        ("roof", "work", "2ed", "cannot be elapsed"),
        ("roof", "work", "-2h", "negative"),
        ("shell", "work", "8h", "summary"),
        ("roof", "pieces", "2.5", "whole number"),
        ("roof", "least_piece", "2d", "more than one piece"),
        ("roof", "cost", "much", "not a number"),
        ("roof", "appointment", "yes", "fixed start"),
        ("paint", "appointment", "yes", "choice of resources"),
        ("shell", "appointment", "yes", "summary"),
    ],
)
def test_a_bad_entry_says_why_and_changes_nothing(name, column, entry, cause):
    assert cause in refusal(house(), name, column, entry)


def test_work_and_a_duration_replace_each_other():
    project = typed(typed(house(), duration={"walls": "3ed"}), work={"walls": "80h"})
    assert declared(project, "walls") == replace(declared(house(), "walls"), size=None, work=10)
    assert expanded(project, "walls").size == 5
    assert typed(project, duration={"walls": "5d"}) == house()


def test_what_may_be_split_keeps_a_duration_that_can_be():
    project = typed(house(), pieces={"walls": "3"}, least_piece={"walls": "2d"})
    assert (expanded(project, "walls").pieces, expanded(project, "walls").least_piece) == (3, 2)
    assert all("may be split" in refusal(project, "walls", "duration", each) for each in ("2d–", "4ed"))
    assert "To be split" in refusal(typed(house(), duration={"roof": "2-3"}), "roof", "pieces", "2")
    assert typed(project, pieces={"walls": ""}) == house()


@pytest.mark.parametrize("entries", [{"work": "40h", "pieces": "2", "least_piece": "2d"}, {"duration": "2d–5d"}])
def test_timing_passes_to_the_options_and_back(entries):
    alone = typed(with_activities(blank(), "Job"), cost={"job": "9"}, **{k: {"job": v} for k, v in entries.items()})
    project = alone
    for resources in ("A or B", "A or B or C"):
        project = typed(project, resources={"job": resources})
        job, *options = expand(project).activities
        assert not job.has_duration and (job.pieces, job.cost) == (1, 9)
        wanted = expanded(alone, "job")
        assert {(o.work, o.size_range, o.pieces, o.cost) for o in options} == {
            (wanted.work, wanted.size_range, wanted.pieces, 0)
        }
        assert {column: text(project, "job", column) for column in entries} == entries
    assert typed(project, resources={"job": "B"}).activities == alone.activities


def test_the_durations_of_options_are_not_taken_for_a_range():
    project = typed(house(), duration={"paint": "6d or 16h work"})
    assert [(each.size, each.work) for each in project.activities[5:]] == [(6, None), (None, 2)]
    columns = {column: {"new": text(project, "paint", column)} for column in ("duration", "resources")}
    assert text(typed(with_activities(project, "New"), **columns), "new", "duration") == "6d or 16h work"
    assert declared(typed(project, resources={"paint": "Sprayer 2"}), "paint").work == 2


def test_an_appointment_is_fixed_where_it_is_and_so_is_its_copy():
    project = entered(house(), "walls", "appointment", "yes")
    assert project.pins == (Pin("walls", "2026-03-05"),) and expanded(project, "walls").interrupts
    assert "one fixed duration" in refusal(project, "walls", "duration", "1d–")
    assert "cannot be split" in refusal(project, "walls", "pieces", "2")
    assert "cannot have a choice" in refusal(project, "walls", "resources", "Saw or Digger")
    sheet = sheet_of(project)
    assert expanded(outlining.duplicate(sheet, [sheet.rows.named("walls")])[0], "walls_copy").interrupts


def test_a_new_summary_gives_up_its_work_and_pieces():
    sheet = sheet_of(typed(with_activities(blank(), "A", "B"), work={"a": "40h"}, pieces={"a": "2"}))
    summary = expanded(outlining.indent(sheet, [sheet.rows.named("b")]), "a")
    assert not summary.has_duration and summary.pieces == 1


@pytest.mark.parametrize("units", [0.5, 1, 3])
@pytest.mark.parametrize("slots", [1, 7, 30])
def test_dragging_the_end_changes_the_work(units, slots):
    project = plan(99, activities=[{"name": "a", "work": 10}], resources=[crew("c", 3, {"a": units})])
    after = set_duration(project, expanded(project, "a"), slots)
    assert (expanded(after, "a").size, after.activities[0].work) == (slots, slots * units)


def test_dragging_the_end_decides_the_units_where_those_are_free():
    keys = {"variables": [{"name": "n", "range": [1, 4]}], "resources": [crew("c", 4, {"a": "n"})]}
    project = plan(activities=[{"name": "a", "work": 12}], **keys)
    assert solved(set_duration(project, expanded(project, "a"), 6)).best.schedule.variables == (2,)


def family(**keys):
    sets = [{"name": "Jobs", "indices": ["j"], "elements": ["x", "y"]}]
    return plan(sets=sets, activities=[{"name": "job", "for": "j"} | keys])


@pytest.mark.parametrize("keys", [{"size": [2, 5]}, {"size": [2, None]}, {"length": [2, 3]}, {"work": 2}])
def test_dragging_one_member_leaves_the_rest_of_its_family(keys):
    project = family(**keys)
    after = set_duration(project, expanded(project, "job(x)"), 7)
    checked = solved(after).best
    assert [checked.evaluation.size(index) for index in (0, 1)] == [7, 2]
    assert expanded(after, "job(x)").least_length == 7


def test_a_member_can_have_a_range_of_its_own():
    project = typed(family(size=3), duration={"job(y)": "2-4"})
    assert [text(project, name, "duration") for name in ("job(x)", "job(y)")] == ["3", "2–4"]


def test_a_partly_done_member_shows_its_whole_duration():
    project = replace(
        family(size="2 * 5"), split_progress=True, status_date=3, progress=(Progress("job('x')", 0, None, 40),)
    )
    assert text(project, "job(x)", "duration") == "10"


def test_finished_work_keeps_its_pauses_and_they_follow_its_dates():
    rush = {"name": "rush", "size": 1, "calendar": "Week", "window": ["2027-03-03", "2027-03-03"]}
    activities = [{"name": "long", "size": 4, "pieces": 2, "calendar": "Week"}, rush]
    project = entered(
        dated(activities=activities, resources=[machine("m", ["long", "rush"])]), "long", "percent", "100"
    )
    assert project.progress[0].pieces == (("2027-03-01", "2027-03-03"), ("2027-03-04", "2027-03-06"))
    assert solved(project).best.evaluation.size(0) == 4
    for column, entry in [("actual_finish", "2027-03-02"), ("actual_finish", "2027-03-09"), ("percent", "50")]:
        expand(typed(project, **{column: {"long": entry}}))
    later = typed(project, actual_start={"long": "2027-03-04"})
    assert later.progress[0].pieces == (("2027-03-04", "2027-03-06"),)


@pytest.mark.parametrize("binding", ["(i, j in S(i))", "(i in I, j in S(i)) | i < j", "(i, j) in Pairs", "(i, j)"])
def test_the_indices_of_a_binding(binding):
    assert indices_of(binding) == ["i", "j"]
