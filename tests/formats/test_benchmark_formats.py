import pytest

from planner.formats.reading import ReadOptions, open_file
from planner.model.errors import PlanError
from tests.plans import solved

STARS = "*" * 20
PSPLIB = f"""jobs (incl. supersource/sink ):  4
{STARS}
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
1 1 2 2 3
2 2 1 4
3 1 1 4
4 1 0
{STARS}
REQUESTS/DURATIONS:
jobnr. mode duration R 1 N 1
---------
1 1 0 0 0
2 1 2 2 9
  2 5 1 1
3 1 3 2 1
4 1 0 0 0
{STARS}
RESOURCEAVAILABILITIES:
R 1 N 1
2 5
{STARS}
"""

# The format, the text, and the least makespan.
FILES = {
    "standard": ("jobshop", "# two jobs\n2 2\n0 3 1 2\n1 4 0 1\n", 6),
    "ragged with end marks": ("jobshop", "2 2\n0 3 1 2 0 1 -1 -1\n1 4 -1 -1\n", 7),
    "Taillard": ("taillard", "2 2 1 1 6 6\nTimes\n3 2\n4 1\nMachines\n1 2\n2 1\n", 6),
    "flexible": ("fjsp", "2 2 1.5\n1 2 1 3 2 4\n1 1 1 3\n", 4),
    "flexible with setups": ("fjsp", "2 1 1\n1 1 1 3\n1 1 1 3\n\n0 5\n2 0\n", 8),
    "two modes, of which the budget allows the slower": ("psplib", PSPLIB, 8),
    "Patterson": ("patterson", "4 1\n3\n0 0 2 2 3\n2 2 1\n4\n3 2 1 4\n0 0 0\n", 5),
    "maximum lags": (
        "rcpsp_max",
        "2 1 0 0\n0 1 2 1 2 [0] [0]\n1 1 2 2 3 [1] [2]\n2 1 2 1 3 [-4] [3]\n3 1 0\n"
        "0 1 0 0\n1 1 2 2\n2 1 3 2\n3 1 0 0\n3\n",
        5,
    ),
}


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")])
@pytest.mark.parametrize("name", FILES)
def test_the_format_is_told_from_the_content(name, encoding, line_end, tmp_path):
    kind, text, makespan = FILES[name]
    (path := tmp_path / "instance.dat").write_bytes(text.replace("\n", line_end).encode(encoding))
    opened = open_file(path)
    assert (opened.format, solved(opened.project).best.objectives) == (kind, (makespan,))


@pytest.mark.parametrize(
    ("kind", "text", "where", "words"),
    [
        ("jobshop", "2 2\n0 3 1 2\n", "line 2", "Job 2 of 2"),
        ("jobshop", "2 2\n0 3 1 2\n1 4 7 1\n", "line 3", "7 stands where a machine should"),
        ("jobshop", "1 2\n0 3 1 x\n", "line 2", "'x'"),
        ("fjsp", "1 2 1\n2 1 1 3\n", "line 2", "file ends"),
        ("patterson", "999999999 1\n", "line 1", "number of activities"),
        ("psplib", PSPLIB.replace("3 1 1 4", "3 1 1 9"), "line 7", "a successor"),
    ],
)
def test_a_damaged_file_gets_its_line_and_cause(kind, text, where, words, tmp_path):
    (path := tmp_path / "instance.txt").write_text(text)
    with pytest.raises(PlanError) as raised:
        open_file(path, ReadOptions(format=kind))
    (finding,) = raised.value.findings
    assert finding.where == where and words in finding.text
