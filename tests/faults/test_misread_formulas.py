"""Plans that were solved to "optimal" on a reading that their author did not mean."""

import json

import pytest

from planner.cli import main
from tests.plans import ROOT

FOLDER = ROOT / "tests" / "faults" / "plans"
RIGHT = json.loads((FOLDER / "right.json").read_text("utf-8"))


@pytest.mark.parametrize("name", ["circular-lag", "steps-of-ten", "indexed-set", "size-on-parent"])
def test_the_plan_comes_out_right(name, capsys):
    right = RIGHT[f"{name}.plan.json"]
    assert main(["solve", str(FOLDER / f"{name}.plan.json"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    if "says" in right:
        (warning,) = result["warnings"]
        assert right["says"][0] in json.dumps(warning)
    else:
        assert (result["objectives"], result["warnings"]) == (right["result"]["objectives"], [])
