"""A base that was changed without its cases following, by hand or by a program."""

import json

import pytest
from msgspec.structs import replace

import planner
from planner.cli import main
from planner.model.project import Link
from tests.model.cases.editing import cell, edited, site


@pytest.fixture
def path(tmp_path):
    """The case puts Delta after Alpha, and the base has since put Alpha after Delta."""
    stored = edited(site("Case"), "Case", cell("delta", "predecessors", "1"))
    stored = replace(stored, links=(*stored.links, Link("end_before_begin", "delta", "alpha")))
    planner.save(stored, tmp_path / "site.plan.json")
    return tmp_path / "site.plan.json"


def test_the_command_line_tells_of_the_collision(path, capsys):
    assert main(["solve", str(path), "--case", "Case", "--json"]) == 0
    assert any("Case" in each["text"] for each in json.loads(capsys.readouterr().out)["warnings"])
    assert main(["check", str(path)]) == 0
    assert "warning" in capsys.readouterr().err


def test_a_program_is_warned_of_the_collision(path):
    with pytest.warns(UserWarning, match="Case"):
        assert planner.solve(planner.load(path, case="Case")).status == "optimal"
