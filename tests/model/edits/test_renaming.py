import pytest
from msgspec.structs import replace

from planner.model import project as declarations
from planner.model.edits.reading.records import appended
from planner.model.edits.reading.vocabulary import NameMaker, Vocabulary
from planner.model.edits.references.renaming import rename, rename_element
from planner.model.edits.tables import as_family_of_sets
from planner.model.errors import BadValue
from planner.model.expansion import expand
from planner.model.project import Activity, Constraint, Pin, Progress
from planner.model.schedules.saving import saved_outcome
from tests.plans import plan
from tests.ui.editors.plans import case, conformance_plans, house, meaning, scheduled


def test_renaming_everything_in_conformance_plans_keeps_their_meaning():
    plans = [project for project in conformance_plans() if not project.name.startswith("error")]
    for project in plans[:30] + plans[30::8]:
        renamed = project
        for word in Vocabulary(project).words.values():
            if word.name != "Timeline":
                renamed = rename(renamed, word.name, f"é_{word.name}_2")
        assert renamed != project
        assert meaning(renamed) == meaning(project), project.name


def test_renaming_follows_indexed_sets_ranges_and_square_brackets():
    def written(index="j", family="Later", label="a", size="n"):
        return plan(
            sets=[
                {"name": "Jobs", "indices": [index, "k"], "elements": [label, "b"]},
                {"name": family, "for": f"{index} | {index} = '{label}'", "definition": f"{{k | k > {index}}}"},
                {"name": "Part", "for": "k", "subset_of": f"{family}('{label}')"},
            ],
            parameters=[{"name": size, "definition": f"count[{index}] /* j, n */ + 2[d] + card({family}('{label}'))"}],
            variables=[{"name": "x", "for": index, "range": f"{{0 .. {size}^2 + ({index}--1 = '{label}')}}"}],
        )

    assert rename(written(), "j", "d") == written(index="d")
    assert rename(written(index="d"), "d", "j") == written()
    assert rename(written(), "Later", "After") == written(family="After")
    assert rename(written(), "n", "most") == written(size="most")
    assert rename_element(written(), "a", "z") == written(label="z")


def test_labels_comments_and_functions_that_are_spelt_alike_stay():
    formula = "COUNT.End + count(j | j = 'count') >= 0 ! count"
    project = replace(house(), activities=(Activity("count"),), constraints=(Constraint(formula),))
    assert (
        rename(project, "count", "tally").constraints[0].definition == "tally.End + count(j | j = 'count') >= 0 ! count"
    )


def test_a_formula_that_is_unfinished_follows_too():
    project = appended(house(), "constraints", Constraint("dig.End <= ("))
    assert rename(project, "dig", "excavate").constraints[0].definition == "excavate.End <= ("


def test_pins_progress_settings_and_schedules_follow():
    project = scheduled(replace(house(), pins=(Pin("walls"),), progress=(Progress("dig", "2026-03-02"),)))
    project = replace(project, baseline=project.schedule)
    renamed = rename(rename(rename(project, "walls", "bricks"), "dig", "pit"), "standard", "site")
    assert (renamed.pins[0].activity, renamed.progress[0].activity, renamed.settings.calendar) == (
        "bricks",
        "pit",
        "site",
    )
    assert renamed.baseline.activities["bricks"] == project.schedule.activities["walls"]
    assert saved_outcome(renamed, expand(renamed)) is not None


def test_an_element_is_renamed_in_data_formulas_and_the_schedule():
    project = scheduled(case("changeover-cost"))
    renamed = rename_element(rename_element(project, "b1", "it's"), "white", "snow")
    assert "spray(it's)" in renamed.schedule.activities
    before, after = (saved_outcome(each, expand(each)).best.objectives for each in (project, renamed))
    assert after == before


@pytest.mark.parametrize(
    ("name", "reason"),
    [("Walls", "has this name"), ("2nd", "no digit first"), ("endif", "keyword"), ("sum", "function")],
)
def test_a_name_that_cannot_be_used_is_refused(name, reason):
    with pytest.raises(BadValue, match=reason):
        rename(house(), "dig", name)


def test_any_text_gives_a_free_identifier():
    maker = NameMaker(Vocabulary(house()))
    texts = ["Dig", "Dig", "2nd fix", "If", "Sum", "屋根 <b>", "?!", "½ day"]
    assert [maker.make(text, "activity") for text in texts] == [
        "dig_2",
        "dig_3",
        "activity_2nd_fix",
        "activity_if",
        "activity_sum",
        "屋根_b",
        "activity",
        "activity_1_2_day",
    ]


@pytest.mark.parametrize(
    ("formula", "reason", "offset"),
    [("1 + cp::EndBeforeBegin(dig)", "Too few", 4), ("abs(1, 2)", "Too many", 0), ("abs(size: 1)", "no argument", 4)],
)
def test_a_wrong_call_is_found_without_expanding_the_plan(formula, reason, offset):
    with pytest.raises(BadValue, match=reason) as refusal:
        Vocabulary(house()).check(formula)
    assert refusal.value.offset == offset


def test_a_label_that_a_set_shares_with_the_timeline_is_renamed_in_both():
    project = scheduled(
        plan(
            timeline={"kind": "labels", "labels": ["Spring", "Summer", "Autumn"]},
            sets=[{"name": "Terms", "elements": ["Summer"]}],
            activities=[{"name": "sow", "length": 1, "window": ["Summer", None]}],
            constraints=[{"definition": "sow.Begin = 'Summer'"}],
        )
    )
    renamed = rename_element(project, "Summer", "Dry")
    assert renamed.timeline.labels == ("Spring", "Dry", "Autumn")
    assert (renamed.activities[0].window, renamed.schedule.activities) == (("Dry", None), {"sow": ("Dry", "Autumn")})
    assert saved_outcome(renamed, expand(renamed)) is not None
    with pytest.raises(BadValue, match="timeline has 'Autumn' already"):
        rename_element(project, "Summer", "Autumn")


def test_a_set_keeps_indices_that_are_in_use_and_so_cannot_become_a_family():
    sets = [{"name": "Jobs", "indices": ["j"]}, {"name": "Tools", "indices": ["t"]}]
    project = plan(sets=sets, activities=[{"name": "job", "for": "j"}])
    assert as_family_of_sets(project, project.sets[1], "j") == declarations.Set("Tools", for_="j")
    with pytest.raises(BadValue, match="in use"):
        as_family_of_sets(project, project.sets[0], "t")
    with pytest.raises(BadValue, match="another set"):
        as_family_of_sets(project, project.sets[1], "t")
