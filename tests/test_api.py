import inspect

import numpy as np
import pandas as pd
import pytest

import planner
from planner import Activity, Link, Project, Resource, Timeline


def workshop():
    return Project(
        "Workshop",
        Timeline("calendar", "day", first="2027-03-01"),
        activities=[
            Activity("cut", length=np.int64(2)),
            Activity("glue", length=3),
            Activity("wax", length=1, optional=True),
        ],
        resources=[Resource("bench", "sequential", ["cut", "glue"])],
        links=[Link("end_before_begin", "cut", "glue")],
    )


def test_the_offered_names_and_arguments():
    """Programs depend on these. Add to them, and never take away."""
    functions = {
        name: list(inspect.signature(getattr(planner, name)).parameters) for name in planner.__all__ if name.islower()
    }
    assert functions == {
        "check": ["project"],
        "load": ["path", "format", "case"],
        "replace": ["record", "changes"],
        "save": ["project", "path"],
        "solve": ["project", "time_limit", "workers", "seed", "levelling"],
    }
    assert not hasattr(planner, "expand")


def test_results_are_data_frames():
    result = planner.solve(workshop())
    assert (result.status, result.objectives) == ("optimal", [5])
    glue = result.activities.loc["glue"]
    assert (glue["begin"], glue["end"], glue["resources"]) == (
        pd.Timestamp("2027-03-03"),
        pd.Timestamp("2027-03-06"),
        ("bench",),
    )
    assert pd.isna(result.activities.loc["wax", "begin"])
    assert result.sequences["activity"].tolist() == ["cut", "glue"]
    assert result.levels["level"].tolist() == [1, 0]


def test_a_solved_project_is_saved_loaded_and_exported(tmp_path):
    solved = planner.solve(workshop()).project
    planner.save(solved, tmp_path / "w.plan.json")
    assert planner.load(tmp_path / "w.plan.json") == solved
    planner.save(solved, tmp_path / "w.csv")
    assert "2027-03-05" in (tmp_path / "w.csv").read_text("utf-8-sig")
    with pytest.raises(planner.PlanError, match="needs a valid schedule"):
        planner.save(workshop(), tmp_path / "w.csv")


def test_errors_are_listed_or_raised():
    wrong = planner.replace(workshop(), links=[Link("after", "cut", "glue")])
    assert [finding.where for finding in planner.check(wrong)] == ["/links/0/kind"]
    with pytest.raises(planner.PlanError, match="end_before_begin"):
        planner.solve(wrong)
    with pytest.raises(planner.PlanError, match="workers"):
        planner.solve(workshop(), workers=0)


def test_an_infeasible_result_has_a_conflict_and_no_tables():
    result = planner.solve(
        Project(timeline=Timeline("integers", first=0, last=9), activities=[Activity("a", length=5, window=(0, 2))])
    )
    assert (result.status, [finding.where for finding in result.conflict]) == ("infeasible", ["/activities/0/window"])
    with pytest.raises(LookupError):
        _ = result.activities
