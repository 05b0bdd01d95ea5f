import pytest

from planner.model.edits.activities import outlining
from planner.model.edits.activities.cells import cell_text
from planner.model.edits.activities.families import with_binding
from planner.model.edits.reading.records import appended
from planner.model.edits.references.deleting import delete, delete_activities, delete_resources
from planner.model.edits.tables import delete_elements
from planner.model.errors import BadValue
from planner.model.expansion import expand
from planner.model.problem.outline import Outline
from planner.model.project import Constraint, Set
from tests.ui.editors.plans import blank, case, conformance_plans, house, sheet_of, typed, with_activities


def outline(project):
    sheet = sheet_of(project)
    return " ".join("." * depth + sheet.rows.all[index].name for index, depth in sheet.rows.depth.items())


def on(edit, project, *names, **more):
    sheet = sheet_of(project)
    return edit(sheet, [sheet.rows.named(name) for name in names], **more)


def test_rows_are_those_of_the_chart_for_every_conformance_plan():
    for project in conformance_plans():
        if not project.name.startswith("error"):
            problem, rows = expand(project), sheet_of(project).rows
            assert [(rows.all[at].name, depth) for at, depth in rows.depth.items()] == [
                (problem.activities[at].name, depth) for at, depth in Outline(problem).rows
            ]


def test_spans_that_contain_each_other_still_have_rows():
    project = case("error-span-contains-itself")
    assert len(sheet_of(project).rows.order) == len(project.activities)


def test_indent_outdent_and_move():
    flat = with_activities(blank(), *"ABCDE")
    nested = on(outlining.indent, on(outlining.indent, flat, "b", "c", "d"), "d")
    assert outline(nested) == "a .b .c ..d e"
    assert outline(on(outlining.move, nested, "e", down=False)) == "e a .b .c ..d"
    assert outline(on(outlining.move, nested, "b", down=True)) == "a .c ..d .b e"
    assert on(outlining.move, nested, "b", down=False) == nested
    assert outline(on(outlining.outdent, nested, "b")) == "a .c ..d b e"
    assert on(outlining.outdent, on(outlining.outdent, nested, "d"), "b", "c", "d") == flat


def test_a_row_that_was_moved_is_indented_as_the_last_child():
    project = on(outlining.indent, with_activities(blank(), *"ABC"), "c")
    project = on(outlining.move, project, "b", down=False)
    assert outline(on(outlining.indent, project, "a")) == "b .c .a"


def test_indenting_drops_the_link_that_would_make_the_plan_impossible():
    project = typed(with_activities(blank(), *"ABC"), predecessors={"b": "1", "c": "2"})
    assert [(link.from_, link.to) for link in on(outlining.indent, project, "b").links] == [("b", "c")]


def test_linking_chains_the_rows_and_refuses_a_loop():
    chained = on(outlining.link_in_turn, with_activities(blank(), *"ABC"), "c", "a", "b")
    assert [(link.from_, link.to) for link in chained.links] == [("a", "b"), ("b", "c")]
    assert on(outlining.unlink, chained, "b").links == ()
    assert on(outlining.unlink, chained, "a", "b").links == chained.links[1:]
    with pytest.raises(BadValue, match="loop"):
        on(outlining.link_in_turn, typed(with_activities(blank(), *"AB"), predecessors={"a": "2"}), "a", "b")


def test_a_duplicate_has_its_own_parts_links_and_options():
    project, names = on(outlining.duplicate, house(), "shell", "paint")
    assert names == ["shell_copy", "paint_copy"]
    assert outline(project).endswith("paint shell_copy .dig_copy .walls_copy .roof_copy paint_copy")
    sheet = sheet_of(project)
    assert cell_text(sheet, sheet.rows.named("roof_copy"), "predecessors") == "8FS+1d"
    assert cell_text(sheet, sheet.rows.named("dig_copy"), "resources") == "Digger, Crew[2]"
    assert cell_text(sheet, sheet.rows.named("paint_copy"), "resources") == "Sprayer 1 or Sprayer 2"
    assert len(expand(project).activities) == 14


def test_deleting_a_summary_says_what_goes_with_it():
    project = appended(house(), "constraints", Constraint("Walls.End <= 20", text="Before the frost"))
    deletion = on(delete_activities, project, "shell")
    assert outline(deletion.project) == "paint"
    assert deletion.effects == (
        "Also deleted, as part of it: Dig; Walls; Roof.",
        "Also deleted: 3 resource assignments.",
        "Also deleted: 3 links.",
        "These use it, and will have an error until you change them: Constraint 'Before the frost'.",
    )


def test_deleting_a_member_leaves_it_out_of_its_family():
    project = on(delete_activities, case("changeover-cost"), "spray(b1)").project
    project = on(delete_activities, project, "spray(w1)").project
    assert [each.name for each in expand(project).activities] == ["spray(r1)", "spray(w2)"]
    assert project.resources[0].comes_before == ()


def test_deleting_a_machine_takes_its_options_along():
    deletion = delete_resources(sheet_of(house()), [2])
    assert deletion.effects[0] == "These will no longer use Sprayer 1: Paint."
    assert [each.name for each in expand(deletion.project).activities[4:]] == ["paint", "paint_on_sprayer_2"]


def test_deleting_a_calendar_leaves_a_plan_without_errors():
    deletion = delete(house(), "calendars", [0])
    assert "Activity 'Dig'" in deletion.effects[0]
    assert deletion.project.settings.calendar is None
    assert not expand(deletion.project).calendars


def test_deleting_an_element_takes_its_values_and_rows():
    deletion = delete_elements(case("changeover-cost"), 1, {"b1"})
    assert len(expand(deletion.project).activities) == 3
    assert "Also deleted: 1 value of parameters." in deletion.effects


def test_an_activity_that_becomes_a_family_keeps_its_links_resources_and_summary():
    project = appended(house(), "sets", Set("Floors", ("f",), elements=("ground", "first")))
    family = with_binding(project, 2, "f")
    assert outline(family) == "shell .dig .walls(ground) .walls(first) .roof paint"
    sheet = sheet_of(family)
    assert cell_text(sheet, sheet.rows.named("roof"), "predecessors") == "3FS+1d, 4FS+1d"
    assert sum(any(each.amounts) for each in expand(family).resources[1].assignments) == 3
    assert with_binding(family, 2, None) == project


def test_new_rows_with_levels_nest_inside_the_summary_that_they_join():
    sheet = sheet_of(on(outlining.indent, with_activities(blank(), "A", "B"), "b"))
    project, _ = outlining.add_activities(sheet, "CDE", sheet.rows.named("b"), [0, 2, 0])
    assert outline(project) == "a .b .c ..d .e"
