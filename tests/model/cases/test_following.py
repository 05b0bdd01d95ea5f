"""An edit in a case, then one in the base: in the window, where the case follows, and by hand, where it cannot."""

import pytest
from msgspec.structs import fields, replace

from planner.formats.project_file import project_bytes, read_project
from planner.model import cases
from planner.model.cases.comparing import Comparison
from planner.model.cases.fields import ACTIVITY, PLAN, Ends, Record, Rows
from planner.model.cases.patching import Patch
from planner.model.edits.reading.records import appended
from planner.model.edits.references import deleting
from planner.model.edits.references.renaming import rename
from planner.model.edits.resources.kinds import as_kind
from planner.model.errors import BadValue
from planner.model.expansion import expand
from planner.model.project import Activity, Calendar, Constraint, Objective, Parameter, Resource, Set, Variable
from tests.model.cases.editing import add, cell, change, delete, edited, indent, move_up, outdent, shown, site
from tests.plans import solved
from tests.ui.editors.plans import sheet_of

MARCH_10, MARCH_20 = "2026-03-10", "2026-03-20"


def declare(section, *items):
    return lambda plan: appended(plan, section, *items)


def drop(section, position):
    return lambda plan: deleting.delete(plan, section, [position]).project


def follow(start, own, theirs, by_hand=False):
    """The case's plan after all three lists of edits, and what the user is told."""
    stored, told = edited(edited(site(), None, *start), "Try", *own), []
    for edit in theirs:
        revision = cases.Revision(edit(stored)) if by_hand else cases.revised(stored, None, edit(stored))
        stored, told = revision.stored, [*told, *revision.collisions]
    stored = read_project(project_bytes(stored))
    plan = cases.plan_of(stored, "Try")
    for each in (stored, plan):
        assert not expand(each).warnings
        assert solved(each, workers=1).best is not None
    return plan, " ".join(finding.text for finding in (*told, *cases.collisions_of(stored, "Try")))


two_links = cell("beta", "predecessors", "1SS, 1FF")
choice = cell("gamma", "resources", "Crane or Hoist")
# What is done before the case, in it, and then in the base; what the case shows; and what is told, if anything.
STORIES = {
    "both add an activity": ([], [add("Extra")], [add("Extra"), cell("echo", "name", "E")],
        {(None, "rows"): "Alpha Beta Gamma Delta E Extra Extra"}, None),
    "the two ends of a window": ([], [cell("delta", "deadline", MARCH_20)], [cell("delta", "earliest", MARCH_10)],
        {("delta", "earliest"): "10/03/2026", ("delta", "deadline"): "20/03/2026"}, ""),
    "a link changes its kind": ([], [cell("beta", "predecessors", "1FS+2d")], [cell("beta", "predecessors", "1SS")],
        {("beta", "predecessors"): "1SS+2d"}, ""),
    "a link of another kind gets a delay": ([], [cell("beta", "predecessors", "1SS")],
        [cell("beta", "predecessors", "1FS+2d")], {("beta", "predecessors"): "1SS+2d"}, ""),
    "one of two links changes its kind": ([two_links], [cell("beta", "predecessors", "1SS, 1FF+2d")],
        [cell("beta", "predecessors", "1SS, 1SF")], {("beta", "predecessors"): "1SS, 1SF+2d"}, ""),
    "the other of two links goes": ([two_links], [cell("beta", "predecessors", "1SS, 1FF+2d")],
        [cell("beta", "predecessors", "1FF")], {("beta", "predecessors"): "1FF+2d"}, ""),
    "the delayed one of two links goes": ([two_links], [cell("beta", "predecessors", "1SS, 1FF+2d")],
        [cell("beta", "predecessors", "1SS")], {("beta", "predecessors"): "1SS"}, "link from Alpha to Beta"),
    "a deleted link changes its kind": ([], [cell("beta", "predecessors", "")], [cell("beta", "predecessors", "1SS")],
        {("beta", "predecessors"): ""}, ""),
    "both make the summary": ([], [indent("delta")], [move_up("echo"), indent("echo")],
        {("delta", "parent"): "gamma", ("echo", "parent"): "gamma"}, ""),
    "the base ends a summary that the case added to": ([indent("delta")], [indent("echo")], [outdent("delta")],
        {("delta", "parent"): None, ("echo", "parent"): "gamma", ("gamma", "duration"): ""}, None),
    "the case ends a summary that the base adds to": ([indent("delta")], [outdent("delta")], [indent("echo")],
        {("delta", "parent"): None, ("echo", "parent"): "gamma"}, None),
    "both make the choice": ([cell("alpha", "resources", "Hoist"), cell("echo", "resources", "Lift")], [choice],
        [cell("gamma", "resources", "Crane or Lift")], {("gamma", "resources"): "Crane or Lift or Hoist"}, ""),
    "a link to what the case deleted": ([], [delete("delta")], [cell("echo", "predecessors", "4, 1")],
        {("echo", "predecessors"): "1", (None, "rows"): "Alpha Beta Gamma Echo"}, ""),
    "a resource for what the case deleted": ([], [delete("delta")], [cell("delta", "resources", "Crane, Crew[2]")],
        {(None, "rows"): "Alpha Beta Gamma Echo"}, ""),
    "a choice for what is deleted": ([], [delete("gamma")], [choice], {(None, "rows"): "Alpha Beta Delta Echo"}, ""),
    "a rule about what is deleted": ([], [delete("delta")], [declare("constraints", Constraint("delta.End <= 9"))],
        {(None, "rows"): "Alpha Beta Gamma Echo"}, "delta"),
    "the base deletes what the case linked": ([], [cell("echo", "predecessors", "4, 1"), indent("delta")],
        [delete("delta")], {("echo", "predecessors"): "1", ("gamma", "duration"): "4d"}, None),
    "the base deletes what the case gave a choice": ([], [choice], [delete("gamma")],
        {(None, "rows"): "Alpha Beta Delta Echo"}, None),
    "an option on a machine that the case deleted": ([], [drop("resources", 0)], [choice],
        {("gamma", "resources"): "Hoist"}, "no option"),
    "a duration for a summary": ([], [cell("gamma", "duration", "9d")], [indent("delta")],
        {("delta", "parent"): "gamma", ("gamma", "duration"): ""}, "Gamma is a summary"),
    "a duration for a choice": ([], [cell("gamma", "duration", "9d")], [choice],
        {("gamma", "resources"): "Crane or Hoist", ("gamma", "duration"): "9d"}, "each option"),
    "size against length": ([], [cell("beta", "duration", "9d")], [cell("beta", "duration", "3ed")],
        {("beta", "duration"): "9d"}, ""),
    "length against size": ([cell("beta", "duration", "3ed")], [cell("beta", "duration", "2ed")],
        [cell("beta", "duration", "5d")], {("beta", "duration"): "2ed"}, ""),
    "a loop of links": ([], [cell("gamma", "predecessors", "2")], [cell("alpha", "predecessors", "3")],
        {("alpha", "predecessors"): "3", ("gamma", "predecessors"): ""}, "link from Beta to Gamma is dropped"),
    "a loop with an SS link": ([], [cell("gamma", "predecessors", "4SS")], [cell("delta", "predecessors", "3")],
        {("gamma", "predecessors"): ""}, "loop"),
    "links that start together are no loop": ([], [cell("gamma", "predecessors", "4SS")],
        [cell("delta", "predecessors", "3SS")], {("gamma", "predecessors"): "4SS"}, ""),
    "a loop through a summary": ([cell("echo", "predecessors", "3")], [cell("delta", "predecessors", "5")],
        [indent("delta")], {("delta", "predecessors"): "", ("delta", "parent"): "gamma"}, "loop"),
    "a loop of the outline": ([], [indent("delta")], [move_up("delta"), indent("gamma")],
        {("gamma", "parent"): "delta", ("delta", "parent"): None}, "loop"),
    "two summaries": ([], [indent("delta")], [move_up("delta"), indent("delta")],
        {("delta", "parent"): "gamma", ("beta", "parent"): None}, "stays under Gamma"),
    "a summary against a choice": ([], [indent("delta")], [choice],
        {("delta", "parent"): None, ("gamma", "duration"): "4d"}, "no longer a summary"),
    "a choice against a summary": ([], [choice], [indent("delta")], {("delta", "parent"): "gamma"}, "lost its choice"),
    "a machine under a summary that has it": ([], [cell("delta", "resources", "Crane")], [indent("delta")],
        {("delta", "parent"): "gamma", ("delta", "resources"): ""}, "cannot both have Crane"),
    "an indent under a summary with the same machine": ([], [indent("delta")], [cell("delta", "resources", "Crane")],
        {("delta", "parent"): None, ("gamma", "duration"): "4d"}, "cannot both have Crane"),
    "ends that cross": ([], [cell("delta", "deadline", MARCH_10)], [cell("delta", "earliest", MARCH_20)],
        {("delta", "earliest"): "20/03/2026", ("delta", "deadline"): ""}, "window of Delta"),
    "a pin before the earliest start": ([], [cell("delta", "start", MARCH_10)], [cell("delta", "earliest", MARCH_20)],
        {("delta", "start"): ""}, "pin of Delta"),
    "both move a row": ([], [move_up("beta")], [move_up("echo")], {(None, "rows"): "Beta Alpha Gamma Echo Delta"}, ""),
    "an amount for what the base took off the crew": ([cell("delta", "resources", "Crew[3]")],
        [cell("delta", "resources", "Crew[2]")], [cell("delta", "resources", "")], {("delta", "resources"): ""}, ""),
    "a calendar that the case deleted": ([declare("calendars", Calendar("night"))], [drop("calendars", 1)],
        [cell("delta", "calendar", "night")], {("delta", "duration"): "1d"}, "night"),
    "a parameter that the base deletes": ([declare("parameters", Parameter("days", default=5))],
        [cell("delta", "duration", "=days")], [drop("parameters", 0)], {("delta", "duration"): "1d"}, "days"),
}  # fmt: skip
# These need the base as it was before its edit.
ONLY_IN_THE_WINDOW = {
    "what the case deleted is indented": ([], [delete("delta")], [indent("delta")], {("gamma", "duration"): "4d"}, ""),
    "and then outdented": ([], [delete("delta")], [indent("delta"), outdent("delta"), cell("gamma", "duration", "6d")],
        {("gamma", "duration"): "6d"}, ""),
    "and then joined by another": ([], [delete("delta")], [indent("delta"), indent("echo")],
        {("echo", "parent"): "gamma"}, ""),
    "working days stay so": ([], [cell("beta", "duration", "9d")], [cell("beta", "duration", "3ed")],
        {("beta", "calendar"): "Standard"}, ""),
    "the case's options take the base's duration": ([], [choice], [cell("gamma", "duration", "6d")],
        {("gamma", "duration"): "6d"}, ""),
    "the base ends a choice": ([choice], [cell("gamma", "duration", "9d")], [cell("gamma", "resources", "Crane")],
        {("gamma", "duration"): "9d", ("gamma", "resources"): "Crane"}, ""),
    "a duration for the case's summary": ([], [indent("delta")], [cell("gamma", "duration", "9d")],
        {("gamma", "duration"): ""}, "Gamma is a summary"),
    "the base passes through the case's value": ([], [cell("beta", "duration", "9d")],
        [cell("beta", "duration", "9d"), cell("beta", "duration", "4d")], {("beta", "duration"): "9d"}, ""),
}  # fmt: skip


@pytest.mark.parametrize(
    ("story", "by_hand"), [(story, False) for story in STORIES | ONLY_IN_THE_WINDOW] + [(s, True) for s in STORIES]
)
def test_a_case_follows_the_base(story, by_hand):
    start, own, theirs, cells, phrase = (STORIES | ONLY_IN_THE_WINDOW)[story]
    plan, told = follow(start, own, theirs, by_hand)
    assert {key: shown(plan, *key) for key in cells} == cells
    if phrase:
        assert phrase in told and "“Try”" in told
    elif phrase == "":
        assert not told


@pytest.mark.parametrize("by_hand", [False, True])
def test_other_declarations_merge_field_by_field(by_hand):
    def both(section, start, own, theirs):
        position = len(getattr(site(), section))
        edits = [declare(section, start)], [change(section, position, **own)], [change(section, position, **theirs)]
        return getattr(follow(*edits, by_hand)[0], section)[position]

    crew = Resource("crew", "parallel", ("delta",), level_range=(0, 2), level_change=(("delta", 1),))
    assert both("resources", crew, {"level_range": (0, 5)}, {"level_range": (-1, 2)}).level_range == (-1, 5)
    assert both("variables", Variable("x", (0, 2)), {"range": (1, 2)}, {"range": (0, 7)}).range == (1, 7)
    day = (("08:00", "16:00"),)
    weeks = {"week": {"mon": day, "sat": day}}, {"week": {"mon": day, "tue": day}}
    assert list(both("calendars", Calendar("c", week={"mon": day}), *weeks).week) == ["mon", "tue", "sat"]


def test_a_rule_or_period_that_the_case_deleted_stays_deleted_when_the_base_retypes_it():
    start = [declare("constraints", Constraint("delta.End <= 9")), change("resources", 0, downtime=((3, 4),))]
    own = [lambda plan: replace(plan, constraints=()), change("resources", 0, downtime=())]
    theirs = [change("constraints", 0, definition="delta.End <= 8"), change("resources", 0, downtime=((3, 5),))]
    plan, told = follow(start, own, theirs)
    assert (plan.constraints, plan.resources[0].downtime, told) == ((), (), "")


def test_objectives_and_the_timeline_merge():
    def until(plan):
        return replace(plan, timeline=replace(plan.timeline, last="2026-12-01"))

    def since(plan):
        return replace(plan, timeline=replace(plan.timeline, first="2026-03-03"))

    start = [declare("objectives", Objective("makespan"))]
    own, theirs = [declare("objectives", Objective("delta.End")), until], [change("objectives", 0, minimize="beta.End")]
    plan, _ = follow(start, own, [*theirs, since])
    assert [each.minimize for each in plan.objectives] == ["beta.End", "delta.End"]
    assert (plan.timeline.first, plan.timeline.last) == ("2026-03-03", "2026-12-01")


def test_what_the_base_gives_to_a_machine_holds_one_of_the_crew_that_it_is_in_the_case():
    def as_crew(plan):
        return replace(plan, resources=(as_kind(plan.resources[0], "crew"),))

    plan, _ = follow([], [as_crew], [cell("delta", "resources", "Crane")])
    assert ("delta", 1) in plan.resources[0].level_change


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_link_to_a_member_whose_element_the_case_removed_is_dropped(by_hand):
    start = [
        declare("sets", Set("Jobs", ("j",), elements=("x", "y"))),
        declare("activities", Activity("job", 1, for_="j")),
    ]
    plan, _ = follow(start, [change("sets", 0, elements=("x",))], [cell("echo", "predecessors", "6, 7")], by_hand)
    assert shown(plan, "echo", "predecessors") == "6"


def test_a_new_identifier_is_none_that_the_base_or_any_case_has():
    stored = edited(site("One", "Two"), "One", add("Extra"), declare("sets", Set("Jobs", ("j",))), delete("delta"))
    stored = edited(edited(stored, "Two", add("Extra")), None, add("Extra"))
    one = cases.plan_of(edited(stored, "One", add("Delta")), "One")
    assert {each.name for each in one.activities} == {"alpha", "beta", "gamma", "echo", "extra", "extra_3", "delta_2"}
    for name in ("extra", "EXTRA_2", "jobs", "j"):
        with pytest.raises(BadValue, match="the case"):
            sheet_of(stored).vocabulary.require_free(name)
    with pytest.raises(BadValue, match="One"):
        cases.across_cases(stored, lambda plan: rename(plan, "alpha", "jobs"))


@pytest.mark.parametrize(
    "theirs", [declare("activities", Activity("extra", 7)), declare("parameters", Parameter("Extra"))]
)
def test_a_name_that_the_base_takes_by_hand_leaves_both_declarations(theirs):
    plan, _ = follow([], [add("Extra"), cell("extra", "predecessors", "1")], [theirs], by_hand=True)
    assert len(plan.activities) + len(plan.parameters) == 7
    assert (shown(plan, "extra_2", "name"), shown(plan, "extra_2", "predecessors")) == ("Extra", "1")


@pytest.mark.parametrize("by_hand", [False, True])
def test_what_looks_like_a_collision_stays_if_it_was_typed_in_the_case(by_hand):
    own = [change("activities", 2, length=9)]
    plan, told = follow([indent("delta", "echo")], own, [cell("alpha", "duration", "5d")], by_hand)
    assert (plan.activities[2].length, plan.activities[0].size, told) == (9, 5, "")


def test_a_case_that_deletes_the_usual_calendar_leaves_it_to_the_base():
    stored = edited(site(), "Try", drop("calendars", 0))
    assert (stored.settings.calendar, cases.plan_of(stored, "Try").settings.calendar) == ("standard", None)


def test_the_table_can_declare_ranges_within_a_field_and_rows_that_are_objects():
    record = Record({"size": Ends(("least", "most")), "rates": Rows(value="rate")}, ACTIVITY.together)
    old = {"size": [2, 5], "rates": [{"calendar": "night", "rate": 1}]}
    found = Comparison({}).of(("a",), record, old, {"size": [2, 9], "rates": [{"calendar": "night", "rate": 3}]})
    later = {"size": [1, 5], "rates": [{"calendar": "day", "rate": 2}, {"calendar": "night", "rate": 4}]}
    Patch().record(later, record, list(found), 1)
    assert later == {"size": [1, 9], "rates": [{"calendar": "day", "rate": 2}, {"calendar": "night", "rate": 3}]}


@pytest.mark.parametrize(("section", "kind"), [("resources", Resource), ("calendars", Calendar), ("sets", Set)])
def test_the_table_says_how_every_list_merges(section, kind):
    lists = {field.encode_name for field in fields(kind) if field.default == ()}
    assert lists and lists <= PLAN.keys[section].record.keys.keys()
