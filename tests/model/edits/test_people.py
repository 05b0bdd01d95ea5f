"""People, their shares, work, weekends and splits, as a project manager types them."""

import pytest
from msgspec.structs import replace

from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.activities.outlining import duplicate
from planner.model.edits.activities.pausing import with_pause
from planner.model.edits.references.deleting import delete_activities
from planner.model.edits.resources.kinds import with_capacity
from planner.model.expansion import expand
from planner.model.project import Shop, kind_of
from tests.plans import solved, times
from tests.ui.editors.plans import blank, sheet_of, with_activities
from tests.ui.editors.plans import typed_as_it_is as typed


def office(**columns):
    return typed(with_activities(blank(), "Pack", "Move"), **columns)


def text(project, name, column):
    sheet = sheet_of(project)
    return cell_text(sheet, sheet.rows.named(name), column)


def refusal(project, column, entry):
    entered = enter_cells(sheet_of(project), {("pack", column): entry})
    assert entered.project == project
    return entered.refused["pack", column]


def test_a_name_is_a_person_unless_the_plan_is_a_shops():
    names = {"pack": "Ann, Tom[50%], Movers[3]", "move": "Eva or Max"}
    kinds = [kind_of(each) for each in office(resources=names).resources]
    assert kinds == ["person", "person", "crew", "person", "person"]
    shop = typed(replace(office(), shop=Shop()), resources={"pack": "Saw"})
    assert kind_of(shop.resources[0]) == "machine"


@pytest.mark.parametrize("entry", ["Tom[50%]", "Tom[33.3%], Ann", "Fitter[1-4]", "Fitter[2], Tom[7%]"])
def test_resources_read_as_they_were_typed(entry):
    assert text(office(resources={"pack": entry}), "pack", "resources") == entry


def test_a_part_time_person_gives_what_time_they_have():
    project = office(resources={"pack": "Tom"}, work={"pack": "16h", "move": "8h"})
    project = typed(replace(project, resources=(with_capacity(project.resources[0], 0.5),)), resources={"move": "Tom"})
    assert [text(project, name, "resources") for name in ("pack", "move")] == ["Tom[50%]"] * 2
    assert solved(project).best.objectives == (8,)  # Six working days.
    assert with_capacity(project.resources[0], 0.8).level_change == (("pack", 0.8), ("move", 0.8))


@pytest.mark.parametrize(
    ("column", "entry"), [("work", "5 person-days"), ("duration", "40 man hours"), ("work", "40h")]
)
def test_work_is_shared_by_the_people(column, entry):
    project = office(**{column: {"pack": entry}}, resources={"pack": "Ann, Tom[25%]"})
    assert text(project, "pack", "work") == "40h" and expand(project).activities[0].size == 4


def test_work_is_not_rounded_up_to_whole_days():
    project = typed(office(work={"pack": "40h"}, resources={"pack": "Ann"}), resources={"pack": "Ann, Ben"})
    assert project.timeline.unit == "hour" and solved(project).best.evaluation.work(0) == 40


def test_the_optimiser_chooses_from_a_range():
    project = office(work={"pack": "96h", "move": "32h"}, resources={"pack": "Fitter[1-4]", "move": "Fitter[1-2]"})
    best = solved(project).best
    assert times(best) == {"pack": (1, 5), "move": (1, 5)} and best.schedule.variables == (3, 1)


def test_a_range_leaves_nothing_behind_and_a_copy_has_its_own():
    project = office(resources={"pack": "Fitter[1-4]"})
    sheet = sheet_of(project)
    assert [each.range for each in typed(project, resources={"pack": "Fitter[2-3]"}).variables] == [(2, 3)]
    assert not typed(project, resources={"pack": "Fitter[2]"}).variables
    assert not delete_activities(sheet, [sheet.rows.named("pack")]).project.variables
    copied, (name,) = duplicate(sheet, [sheet.rows.named("pack")])
    assert len(copied.variables) == 2 and text(copied, name, "resources") == "Fitter[1-4]"


@pytest.mark.parametrize(
    ("entry", "why"), [("Ann[1-2]", "no crew"), ("Gang[4-1]", "fewest"), ("Tom[50-100%]", "whole")]
)
def test_a_range_that_cannot_be_chosen_from_is_refused(entry, why):
    assert why in refusal(office(resources={"move": "Ann"}), "resources", entry)


def test_an_activity_may_be_allowed_the_weekend_but_not_a_holiday():
    project = office(duration={"pack": "7d", "move": "7d"})
    project = replace(project, calendars=(replace(project.calendars[0], closed=(("2026-03-03", "2026-03-03"),)),))
    allowed = typed(project, weekends={"pack": "yes"})
    assert times(solved(allowed).best) == {"pack": (1, 9), "move": (1, 11)}
    assert typed(allowed, weekends={"pack": ""}).activities == project.activities


def test_what_may_be_split_makes_way():
    project = office(duration={"pack": "4d"}, resources={"pack": "Ann", "move": "Ann"}, start={"move": "4/3/2026"})
    assert times(solved(project).best)["pack"] == (4, 10)
    assert solved(typed(project, may_split={"pack": "yes"})).best.schedule.pieces(0) == ((1, 3), (4, 6))


def test_a_split_by_hand_frees_its_people():
    project = office(duration={"pack": "3d", "move": "2d"}, resources={"pack": "Ann", "move": "Ann"})
    project = with_pause(project, expand(project).activities[0], "2026-03-03", "2026-03-04")
    best = solved(project).best
    assert best.schedule.pieces(0) == ((1, 2), (4, 6)) and times(best)["move"] == (2, 4)


@pytest.mark.parametrize(("entry", "step"), [("1h", ("hour", 1)), ("0.5", ("hour", 1)), ("45m", ("minute", 15))])
def test_a_plan_by_days_takes_a_finer_step_and_is_still_typed_in_days(entry, step):
    project = typed(office(duration={"move": "3"}), duration={"pack": entry})
    assert (project.timeline.unit, project.timeline.step) == step and text(project, "move", "duration") == "3d"
    assert text(typed(project, duration={"move": "2"}), "move", "duration") == "2d"
    assert text(with_activities(project, "Clean"), "clean", "duration") == "1d"


def test_the_step_stays_if_the_entry_is_refused():
    assert "whole number of time steps" in refusal(office(), "duration", "7m")
    assert "Type a duration first" in refusal(office(work={"pack": "8h"}), "repeat", "every Monday at 10")
