import json

import pytest

from planner.cli import main
from planner.formats.project_file import read_project
from planner.formats.result_json import findings_json
from planner.model.expansion import expand
from tests.plans import conformance_cases
from tests.work.cases import work_cases

CASES = conformance_cases() + work_cases()


def assert_has(expected, actual):
    if not isinstance(expected, dict):
        assert actual == expected
        return
    for key, value in expected.items():
        if key == "mentions":
            assert all(word in actual["message"] for word in value), actual["message"]
        else:
            assert_has(value, actual[key])


def test_all_cases_are_here():
    assert len(CASES) == 436 + 169


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["project"]["name"])
def test_case(case, tmp_path, capsys):
    path = tmp_path / "case.plan.json"
    path.write_text(json.dumps(case["project"]))
    status = main(["solve", str(path), "--json", "--time-limit", "60"])
    result = json.loads(capsys.readouterr().out)
    assert_has(case["expect"], result)
    assert status == {"optimal": 0, "infeasible": 1, "error": 2}[result["status"]]
    assert bool(result.get("conflict")) == (result["status"] == "infeasible")
    # A random plan may well have a row that binds nothing. The engine has nothing to add to that.
    if result["status"] != "error":
        assert result["warnings"] == findings_json(expand(read_project(path.read_bytes())).warnings)
