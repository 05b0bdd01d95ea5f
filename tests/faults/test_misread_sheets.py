"""Small spreadsheets, each of a kind that is easy to misread. right.json says what is right."""

import csv
import json
from pathlib import Path

import pytest

from planner.cli import main

FOLDER = Path(__file__).with_name("sheets")
CASES = json.loads((FOLDER / "right.json").read_text("utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_it_comes_out_right(name, tmp_path, capsys):
    case = CASES[name]
    flags = [*case.get("flags", []), "--time-limit", "5", "--cp-sat-only"]
    assert main(["solve", str(FOLDER / name), "--json", *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert {key: result[key] for key in case.get("result", {})} == case.get("result", {})
    if "says" in case:
        assert any(word in json.dumps(result["warnings"]).lower() for word in case["says"])
    if "rows" in case:
        assert main(["convert", str(FOLDER / name), str(tmp_path / "out.csv"), *flags]) == 0
        rows = {row["Name"]: row for row in csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())}
        for label, cells in case["rows"].items():
            assert {column: rows[label][column][: len(start)] for column, start in cells.items()} == cells
