"""Runs the commands and snippets in the manual, and follows its links."""

import re
import shlex
from pathlib import Path

import pytest
from msgspec.structs import replace

import planner
from planner import cli
from planner.formats.project_file import read_project
from planner.model import limits, project
from tests.formats.exchange.samples import TASK_LIST, activity, xer
from tests.plans import ROOT, solved, tutorial_plan

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def pages_with(language):
    found = [path for path in PAGES if blocks(path.read_text("utf-8"), language)]
    assert found
    return pytest.mark.parametrize("path", found, ids=lambda path: path.name)


@pytest.fixture
def workshop(tmp_path, monkeypatch):
    """A folder with the files that the manual speaks of."""
    monkeypatch.chdir(tmp_path)
    (text,) = blocks(page("file-format"), "json")
    Path("workshop.plan.json").write_text(text, "utf-8")
    Path("tasks.csv").write_text(TASK_LIST, "utf-8")
    Path("site.xer").write_text(xer(TASK=[activity(1)]), "utf-8")
    return read_project(text.encode())


@pages_with("sh")
def test_the_commands_succeed(path, workshop, capsys, qapp):
    for line in "".join(blocks(path.read_text("utf-8"), "sh")).splitlines():
        command, _, target = line.partition(" > ")
        program, *arguments = shlex.split(command, comments=True)
        assert program == "planner" and cli.main(arguments) == 0, line
        printed = capsys.readouterr().out
        if target:
            Path(target).write_text(printed, "utf-8")


@pages_with("python")
def test_the_snippets_run(path, workshop):
    names = {}
    exec("\n".join(blocks(path.read_text("utf-8"), "python")), names)
    assert names["result"].status == "optimal"


def test_the_formulas_can_hold_together(workshop):
    (formulas,) = blocks(page("formulas"), "formula")
    constraints = tuple(map(planner.Constraint, formulas.splitlines()))
    assert planner.solve(replace(workshop, constraints=constraints)).objectives[0] == 2


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_and_pictures_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", path.read_text("utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_index_lists_every_page():
    assert set(re.findall(r"\((\S+\.md)\)", page("README"))) == {path.name for path in PAGES} - {"README.md"}


def test_every_key_of_the_file_and_every_offered_name_is_described():
    records = [each for each in vars(project).values() if isinstance(each, type) and issubclass(each, project.Record)]
    keys = {key for record in records for key in record.__struct_encode_fields__}
    assert [key for key in keys if not re.search(f'[`"]{key}[`"]', page("file-format"))] == []
    assert [name for name in planner.__all__ if f"`{name}" not in page("command-line")] == []


def test_the_stated_limits_are_the_real_ones():
    for limit in (limits.FILE_NESTING, limits.FORMULA_NESTING, limits.EXPANDED_ITEMS, limits.EXPANSION_STEPS):
        assert f"| {limit:,} " in page("limits")


def test_the_tutorial_comes_out_as_it_says():
    plan = tutorial_plan()
    best = solved(plan).best
    assert f"finishes on\n{best.problem.timeline.finish_label(*best.evaluation.last_run)}." in page("tutorial")
    ill = replace(plan.resources[1], downtime=(("2027-03-08", "2027-03-12"),))
    hurried = replace(
        plan, activities=(*plan.activities[:-1], replace(plan.activities[-1], window=(None, "2027-03-30")))
    )
    assert solved(hurried).status == "optimal"
    assert solved(replace(hurried, resources=(plan.resources[0], ill))).status == "infeasible"
