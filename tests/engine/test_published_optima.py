import csv

import pytest

from planner.formats.reading import open_file
from tests.plans import solved
from tests.shared_data import DATA, needs_data

FOLDER = DATA / "benchmarks"
FILES = [
    *(f"jobshop/{name}.txt" for name in ["ft06", *(f"la0{number}" for number in range(1, 10))]),
    "fjsp/brandimarte/mk01.txt",
    *(
        f"{family}/{path.name}"
        for family in ("psplib/j30", "psplib/mm_j10", "rcpsp_max/ubo10")
        for path in sorted((FOLDER / family).glob("*"))
    ),
]


@needs_data
@pytest.mark.parametrize("file", FILES)
def test_the_published_answer_is_reached_and_proven(file, compiled_kernels):
    with (FOLDER / "best_known.csv").open(encoding="utf-8") as table:
        known = next(row for row in csv.DictReader(table) if row["file"] == file)
    outcome = solved(open_file(FOLDER / file).project, seconds=200)
    assert outcome.status == known["status"]
    assert (outcome.best.objectives[0] if outcome.best else "") == (int(known["upper"]) if known["upper"] else "")
