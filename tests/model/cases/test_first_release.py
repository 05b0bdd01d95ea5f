"""The first release saved first-release.plan.json. Its cases say nothing of the base that they were made from."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from planner.formats.project_file import read_project
from planner.model import cases
from planner.model.case_records import Case, Difference
from planner.model.errors import PlanError
from planner.model.schedules.proofs import fingerprint
from tests.model.cases.editing import cell, delete, edited, indent, shown, site
from tests.plans import solved

SAVED = read_project(Path(__file__).with_name("first-release.plan.json").read_bytes())
# Of the plans that the first release itself reads from the file.
FINGERPRINTS = {
    "Dates": "385debdbb5fc7890",
    "Durations": "59dabdcc868cb03b",
    "Links": "55ae642c6fc294c1",
    "Outline": "700fd65681bb892d",
    "Timed summary": "ea9f55a5188707fe",
    "Resources": "8d944cfe44c18c5a",
    "Same name": "0444f4e6d87a9a44",
    "Rules": "3b30dce882c26456",
}


@pytest.mark.parametrize("name", FINGERPRINTS)
def test_a_case_means_what_it_meant(name):
    there_and_back = edited(SAVED, None, cell("gamma", "name", "Other"), cell("gamma", "name", "Gamma"))
    for stored in (SAVED, cases.up_to_date(SAVED), there_and_back):
        assert fingerprint(cases.plan_of(stored, name)) == FINGERPRINTS[name]
        assert not cases.collisions_of(stored, name)


def test_from_then_on_it_follows_the_base_field_by_field():
    deadline = Difference("set", ("activities", "delta", "window"), [None, "2026-03-20"])
    stored = replace(site(), cases=(Case("Try", differences=(deadline,)),))
    edit = cell("delta", "earliest", "2026-03-10")
    for later in (edited(stored, None, edit), edit(cases.up_to_date(stored))):
        assert cases.plan_of(later, "Try").activities[3].window == ("2026-03-10", "2026-03-20")


@pytest.mark.parametrize(
    ("difference", "edit"),
    [
        (Difference("remove", ("activities", "delta")), cell("echo", "predecessors", "4")),
        (Difference("set", ("activities", "gamma", "size"), 9), indent("delta")),
        (Difference("set", ("activities", "gamma", "size"), 9), cell("gamma", "resources", "Crane or Hoist")),
        (Difference("set", ("activities", "beta", "size"), 9), cell("beta", "duration", "3ed")),
        (Difference("add", ("resources", "crane", "activities", "delta"), "delta", 2), delete("delta")),
        (
            Difference("add", ("links", "x"), {"kind": "end_before_begin", "from": "beta", "to": "gamma"}, 1),
            cell("alpha", "predecessors", "3"),
        ),
    ],
)
def test_one_that_the_base_has_broken_is_mended(difference, edit):
    plan = cases.plan_of(edit(replace(site(), cases=(Case("Try", differences=(difference,)),))), "Try")
    assert solved(plan, workers=1).best is not None
    assert shown(plan, "beta", "predecessors") == "1"


@pytest.mark.parametrize("path", [("activities", "alpha", "size"), ("activities", "alpha", "window", "middle")])
def test_a_damaged_case_is_an_error_and_does_not_hinder_the_base(path):
    stored = replace(site(), cases=(Case("Try", differences=(Difference("set", path, [[]]),)),))
    assert edited(stored, None, cell("beta", "duration", "5d")).cases == stored.cases
    with pytest.raises(PlanError, match="'Try' is damaged"):
        cases.plan_of(stored, "Try")
