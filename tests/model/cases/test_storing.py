from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from planner.formats.project_file import project_bytes, read_project
from planner.model import cases
from planner.model.case_records import Case, SavedSchedule
from planner.model.schedules.saving import same_statement
from tests.plans import machine, plan
from tests.random_plans import small_plan

BASE = plan(
    activities=[{"name": "a", "length": 1}, {"name": "b", "length": 2, "no_save": True}],
    resources=[machine("m", "ab", transition=[["a", "b", 1], ["b", "a", 2]])],
    cases=[{"name": "Try"}],
)


def with_transitions(project, *rows):
    return replace(project, resources=(replace(project.resources[0], transition=rows),))


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_any_plan_can_be_a_case_of_any_other(random):
    base, wanted = replace(small_plan(random), cases=(Case("Try"),)), small_plan(random)
    wanted = replace(
        wanted, activities=tuple(random.sample(wanted.activities, len(wanted.activities))), cases=base.cases
    )
    stored = read_project(project_bytes(cases.with_plan(base, "Try", wanted)))
    assert same_statement(stored, base)
    assert same_statement(cases.plan_of(stored, "Try"), wanted)


def test_a_case_stores_only_its_differences_and_follows_the_base_elsewhere():
    stored = cases.with_plan(BASE, "Try", with_transitions(BASE, ("a", "b", 5), ("b", "a", 2)))
    assert [(each.path, each.value) for each in stored.cases[0].differences] == [
        (("resources", "m", "transition", "a, b"), ["a", "b", 5])
    ]
    stored = with_transitions(stored, ("a", "b", 3), ("b", "a", 9))
    assert cases.plan_of(stored, "Try").resources[0].transition == (("a", "b", 5), ("b", "a", 9))


def test_adopting_a_case_leaves_the_others_meaning_the_same():
    stored = replace(BASE, cases=(Case("Try"), Case("Other")))
    stored = cases.with_plan(stored, "Try", with_transitions(stored))
    adopted = cases.adopt(stored, "Try")
    assert adopted.resources[0].transition == ()
    assert [case.name for case in adopted.cases] == ["Other"]
    assert same_statement(cases.plan_of(adopted, "Other"), BASE)


def test_no_save_keeps_results_out_of_cases_but_not_out_of_the_base():
    schedule = SavedSchedule({"a": (0, 1), "b": (2, 4)})
    stored = read_project(project_bytes(cases.with_case_schedule(replace(BASE, schedule=schedule), "Try", schedule)))
    assert (stored.schedule, stored.cases[0].schedule.activities) == (schedule, {"a": (0, 1)})
    assert stored.activities == BASE.activities
