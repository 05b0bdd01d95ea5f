import pytest
from msgspec.structs import replace

from planner.formats.project_file import project_bytes, read_project
from planner.model.edits import add_downtime, add_link, set_capacity, set_duration
from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.reading.records import appended, changed
from planner.model.edits.resources.kinds import new_resource
from planner.model.errors import BadValue
from planner.model.expansion import expand
from planner.model.project import Activity, Link, Pin, Progress, Resource, Set
from planner.model.schedules.saving import saved_outcome
from tests.ui.editors.plans import blank, case, house, scheduled, sheet_of, typed, with_activities


def text(project, name, column):
    sheet = sheet_of(project)
    return cell_text(sheet, sheet.rows.named(name), column)


def declared(project, name):
    return next(each for each in (*project.activities, *project.resources) if each.name == name)


def jobs():
    family = Activity("job", size=3, calendar="standard", for_="j")
    return replace(blank(), sets=(Set("Jobs", ("j",), elements=("a", "it's", "c")),), activities=(family,))


@pytest.mark.parametrize(
    ("entry", "link", "shown"),
    [
        ("2", Link("end_before_begin", "dig", "paint"), "2"),
        ("2fs + 2d", Link("end_before_begin", "dig", "paint", 2, "standard"), "2FS+2d"),
        ("2FF-1d", Link("end_before_end", "dig", "paint", -1, "standard"), "2FF-1d"),
        ("2ss", Link("begin_before_begin", "dig", "paint"), "2SS"),
        ("2SF+1ew", Link("begin_before_end", "dig", "paint", 7), "2SF+7ed"),
        ("2FS=", Link("end_at_begin", "dig", "paint"), "2FS="),
        ("2FS+(dig.Size)", Link("end_before_begin", "dig", "paint", "dig.Size"), "2FS+(dig.Size)"),
    ],
)
def test_predecessors(entry, link, shown):
    project = typed(house(), predecessors={"paint": entry})
    assert [each for each in project.links if each.to == "paint"] == [link]
    assert text(project, "paint", "predecessors") == shown


def test_a_changed_link_keeps_its_comment_and_others_are_untouched():
    project = changed(house(), "links", 1, comment="Mortar sets")
    edited = typed(project, predecessors={"roof": "3FS+3d; 2SS"})
    assert edited.links[:3] == (project.links[0], replace(project.links[1], delay=3), project.links[2])
    assert len(edited.links) == 4


@pytest.mark.parametrize(
    ("name", "column", "entry", "reason"),
    [
        ("dig", "predecessors", "4", "loop: "),
        ("dig", "predecessors", "2", "after itself"),
        ("dig", "predecessors", "1", "part of Shell"),
        ("dig", "predecessors", "17", "no row 17"),
        ("dig", "predecessors", "walls", "row number"),
        ("dig", "duration", "soon", "not a duration"),
        ("dig", "duration", "-2d", "negative"),
        ("dig", "duration", "=wals.Size", "Did you mean 'walls'"),
        ("shell", "duration", "3d", "summary"),
        ("dig", "resources", "Digger[2]", "one thing at a time"),
        ("dig", "resources", "Diger", "Did you mean Digger"),
        ("dig", "resources", "Crew, crew", "named twice"),
        ("dig", "resources", "A or B, C or D", "one choice"),
        ("dig", "resources", "Crew[two]", "not a number"),
        ("dig", "resources", "Crew[2", "like this"),
        ("dig", "resources", "Digger or", "like this"),
        ("dig", "calendar", "Standart", "Did you mean 'Standard'"),
        ("dig", "earliest", "31/02/2026", "not a date"),
        ("dig", "due", "3/4", "not a date"),
        ("dig", "deadline", "1/1/2020", "before the plan starts"),
        ("dig", "start", "7/3/2026", "next working time is 09/03/2026"),
        ("dig", "percent", "140", "0 to 100"),
        ("dig", "percent", "40", "actual start first"),
        ("dig", "name", " ", "needs a name"),
    ],
)
def test_a_bad_entry_changes_nothing_and_says_why(name, column, entry, reason):
    project = house()
    entered = enter_cells(sheet_of(project), {(name, column): entry})
    assert reason in entered.refused[name, column]
    assert entered.project == project


def test_elapsed_time_leaves_the_calendar_and_working_time_returns_to_it():
    elapsed = typed(house(), duration={"dig": "2ed"})
    assert declared(elapsed, "dig") == Activity("dig", length=2, text="Dig")
    assert text(elapsed, "dig", "duration") == "2ed"
    assert typed(elapsed, duration={"dig": "3d"}) == house()


def test_a_choice_is_one_row_whose_options_hold_the_duration():
    project = house()
    assert len(sheet_of(project).rows.order) == 5
    assert text(project, "paint", "resources") == "Sprayer 1 or Sprayer 2"
    longer = typed(project, duration={"paint": "6d"})
    assert [each.size for each in longer.activities if each.name.startswith("paint")] == [None, 6, 6]
    assert text(changed(longer, "activities", 5, size=2), "paint", "duration") == "2d or 6d"


def test_ending_a_choice_keeps_the_duration_and_changeovers_of_the_machine_that_stays():
    project = typed(changed(house(), "activities", 6, size=7), resources={"roof": "Sprayer 2"})
    project = changed(project, "resources", 3, transition=(("roof", "paint_on_sprayer_2", 2),))
    single = typed(project, resources={"paint": "Sprayer 2"})
    assert declared(single, "paint").size == 7
    assert declared(single, "sprayer_2").transition == (("roof", "paint", 2),)
    assert [each.kind for each in single.structures] == ["span"]
    assert len(expand(single).activities) == 5
    again = typed(single, resources={"paint": "Sprayer 1 or Sprayer 2"})
    assert declared(again, "sprayer_2").transition == (("roof", "paint_on_sprayer_2", 2),)
    assert not expand(again).warnings


def test_resource_names_may_hold_the_marks_of_the_cell():
    odd = [new_resource("machine", "odd", "Saw, or drill"), new_resource("stock", "cash", "Cash")]
    project = typed(appended(house(), "resources", *odd), resources={"roof": "saw, or drill; Cash[50], Crew[50%]"})
    assert text(project, "roof", "resources") == "Crew[50%], Saw, or drill, Cash[50]"
    assert declared(project, "cash").begin_change == (("roof", -50),)
    assert typed(project, resources={"roof": ""}) == appended(house(), "resources", *odd)


def test_times_below_a_day_are_those_on_the_clock():
    project = typed(house("hour"), deadline={"dig": "10/03/2026 17:00"}, start={"walls": "11/03/2026"})
    assert declared(project, "dig").window == (None, "2026-03-10T16:00")
    assert text(project, "dig", "deadline") == "10/03/2026 17:00"
    assert project.pins == (Pin("walls", "2026-03-11T08:00"),)


def test_progress_goes_on_the_chosen_option_with_its_scheduled_dates():
    project = scheduled(house())
    shown = saved_outcome(project, expand(project)).best
    done = enter_cells(sheet_of(project), {("paint", "percent"): "100%"}, shown).project
    (chosen,) = [name for name in project.schedule.activities if name.startswith("paint_on")]
    assert done.progress == (Progress(chosen, "2026-03-17", "2026-03-21", 100),)
    assert text(done, "paint", "actual_finish") == "20/03/2026"
    assert typed(done, actual_start={"paint": ""}) == project


def test_one_member_of_a_family_is_edited_alone():
    project = typed(jobs(), duration={"job(it's)": "5d", "job(c)": "1d"}, due={"job(c)": "2026-03-09"})
    project = typed(project, duration={"job(it's)": "6d"})
    assert [each.size for each in expand(project).activities] == [3, 6, 1]
    assert project.activities[0].size.count("then") == 2
    assert [text(project, name, "due") for name in ("job(a)", "job(c)")] == ["", "09/03/2026"]


def test_rules_from_formulas_show_in_the_cells_and_cannot_be_typed_away():
    project = case("travel-times")
    assert text(project, "call(A)", "resources") == "van"
    assert (
        "by a formula" in enter_cells(sheet_of(project), {("call(A)", "resources"): ""}).refused["call(A)", "resources"]
    )


def test_the_charts_edits_single_out_a_member():
    crews = Resource("crew", "parallel", ("job(j)",), level_range=(0, 2), for_="j")
    project = replace(jobs(), resources=(crews,))
    before = expand(project)
    project = set_duration(project, before.activities[2], 9)
    project = set_capacity(project, before.resources[1], 4)
    project = set_capacity(project, before.resources[0], 1, "2026-03-04", "2026-03-05")
    after = expand(add_downtime(project, before.resources[2], "2026-03-03", "2026-03-03"))
    assert [each.size for each in after.activities] == [3, 3, 9]
    assert list(after.upper_limits) == [[(1, 2), (3, 1), (5, 2)], [(1, 4)], [(1, 2)]]
    assert [2 in domain for domain in after.resource_domains] == [True, True, False]


def test_a_link_is_added_once_and_never_to_itself():
    project = add_link(with_activities(blank(), "A", "B"), "a", "b")
    assert add_link(project, "a", "b").links == (Link("end_before_begin", "a", "b"),)
    with pytest.raises(BadValue, match="itself"):
        add_link(project, "a", "a")


@pytest.mark.parametrize(("column", "entry"), [("percent", "50%"), ("percent", "0"), ("actual_finish", "04/03/2026")])
def test_a_plan_with_typed_progress_is_still_optimal_when_opened_again(column, entry):
    project = scheduled(typed(house(), actual_start={"dig": "02/03/2026"}, **{column: {"dig": entry}}))
    again = read_project(project_bytes(project))
    assert saved_outcome(again, expand(again)).status == "optimal"
