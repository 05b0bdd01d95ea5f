"""What only a workbook can hold, in each of its formats."""

import io
import zipfile
from datetime import date, timedelta
from functools import partial

import openpyxl
import pytest

from planner.formats.tables.data import read_rows
from planner.model.errors import PlanError
from tests.formats.exchange.samples import listed, opened, said
from tests.formats.exchange.workbooks import WRITERS, Cell, xlsx

MONDAY = date(2027, 3, 1)
BAR = Cell(fill=True)


def day(count):
    return MONDAY + timedelta(days=count)


@pytest.fixture(params=WRITERS)
def read(request, tmp_path):
    return lambda rows, **options: opened(tmp_path, request.param, WRITERS[request.param](rows), **options)


def test_values_keep_their_types_units_and_indents(read):
    plan = read(
        [
            ["Task", "Start", "Duration", "Progress"],
            ["Größe & <co>"],
            [Cell("Dig", indent=1), day(0), Cell(16, "h"), Cell(0.5, "%")],
            [Cell("Fill", indent=1), day(2), Cell(1, "weeks")],
        ]
    ).project
    assert listed(plan) == ["Größe & <co> 03-01 03-09", ". Dig 03-01 03-02", ". Fill 03-03 03-09"]
    assert plan.progress[0].percent == 50


def test_merged_cells_and_a_header_of_two_rows(read):
    found = read(
        [
            [Cell("Works", across=7)],
            [
                Cell("Area", down=2),
                Cell("Task", down=2),
                Cell("Actual", across=2),
                None,
                Cell("Plan", across=2),
                None,
                Cell("Who", down=2),
            ],
            [None, None, "Start", "End", "Start", "End"],
            [Cell("Yard", down=2), "Dig", day(1), day(2), day(0), day(1), Cell("Ana", down=3)],
            [None, "Fill", None, None, day(2), day(3)],
            ["Roof", "Tile", None, None, day(7), day(8)],
        ]
    )
    assert listed(found.project) == [
        "Yard 03-01 03-04",
        ". Dig 03-01 03-02 Ana",
        ". Fill 03-03 03-04 Ana",
        "Roof 03-08 03-09",
        ". Tile 03-08 03-09 Ana",
    ]
    assert found.project.activities[1].fields == (("Actual Start", "2027-03-02"), ("Actual End", "2027-03-03"))
    assert "'Area' as Phase" in said(found)


def test_a_name_merged_over_two_rows_is_one_task(read):
    rows = [
        ["Task", "Start", "End"],
        [Cell("Dig", down=2), day(0), day(1)],
        [None, day(1), day(3)],
        ["Fill", day(2), day(2)],
    ]
    found = read(rows)
    assert listed(found.project) == ["Dig 03-01 03-02", "Fill 03-03 03-03"]
    assert "the first is read: 'Dig'" in said(found)


def test_bold_rows_are_summaries_if_their_dates_allow(read):
    def rows(end):
        return [
            ["Task", "Start", "End"],
            [Cell("Yard", bold=True), day(0), day(end)],
            ["Dig", day(2), day(3)],
            ["Fill", day(3), day(4)],
        ]

    assert [line[:4] for line in listed(read(rows(4)).project)][:3] == ["Yard", ". Di", ". Fi"]
    assert not read(rows(1)).project.structures


def test_a_chart_drawn_in_colours(read):
    found = read(
        [
            [None, *map(day, range(0, 35, 7))],
            ["Design", BAR, BAR],
            ["Build", None, Cell(fill=True, across=3)],
            ["Launch", None, None, None, None, "x"],
        ]
    )
    assert listed(found.project) == ["Design 03-01 03-12", "Build 03-08 03-26", "Launch 03-29 04-02"]
    assert "coloured or marked" in said(found)


def test_stripes_are_no_headings(read):
    assert not read([["Task"], *([Cell(f"Job {at}", fill=at % 2 == 1)] for at in range(9))]).project.structures


def test_headings_of_two_levels(read):
    outer, inner = partial(Cell, bold=True, fill=True), partial(Cell, bold=True)
    names = [outer("Site"), inner("Yard"), "Dig", "Fill", inner("Roof"), "Tile", "Seal"]
    plan = read([["Task", "Days"], *([name, 1 if isinstance(name, str) else None] for name in names)]).project
    assert listed(plan) == ["Site", ". Yard", ". . Dig", ". . Fill", ". Roof", ". . Tile", ". . Seal"]


def test_a_first_phase_beside_a_header_that_is_merged_down(read):
    plan = read([["Task", Cell("Days", down=2)], ["Yard"], ["Dig", 1], ["Roof"], ["Tile", 1]]).project
    assert listed(plan) == ["Yard", ". Dig", "Roof", ". Tile"]


def test_a_chart_drawn_in_shapes(tmp_path):
    def corner(tag, *numbers):
        parts = zip(("col", "colOff", "row", "rowOff"), numbers, strict=True)
        return f"<x:{tag}>{''.join(f'<x:{name}>{number}</x:{name}>' for name, number in parts)}</x:{tag}>"

    file = io.BytesIO(xlsx([["Task", *map(day, range(5))], ["Dig"]]))
    arrow = f"<x:twoCellAnchor>{corner('from', 2, 0, 1, 500)}{corner('to', 5, 900, 2, 0)}<x:sp/></x:twoCellAnchor>"
    relation = '<Relationship Id="r1" Type="drawing" Target="../drawings/drawing1.xml"/>'
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/drawings/drawing1.xml", f'<x:wsDr xmlns:x="urn:x">{arrow}</x:wsDr>')
        archive.writestr("xl/worksheets/_rels/sheet1.xml.rels", f"<Relationships>{relation}</Relationships>")
    assert listed(opened(tmp_path, "a.xlsx", file.getvalue()).project) == ["Dig 03-02 03-04"]


def test_shaded_weekends_are_no_bars(read):
    def row(name, first, last):
        return [name, *(BAR if first <= at <= last or at in (5, 6) else None for at in range(9))]

    rows = [["Task", *map(day, range(9))], row("Dig", 0, 1), row("Lay", 2, 2), row("Fill", 3, 7), row("Seed", 8, 8)]
    assert listed(read(rows).project) == ["Dig 03-01 03-02", "Lay 03-03 03-03", "Fill 03-04 03-08", "Seed 03-09 03-09"]


@pytest.mark.parametrize("name", WRITERS)
def test_a_workbook_that_is_cut_off_says_so(name, tmp_path):
    content = WRITERS[name]([["Task", "Days"], ["Dig", 2]])
    with pytest.raises(PlanError, match=r"damaged|cut off"):
        opened(tmp_path, name, content[: len(content) // 2])


def test_a_web_page_saved_as_xls(tmp_path):
    page = """<html><style>td {color: red}</style><table><tr><td>Export</table>
        <table><tr><th>Phase<th>Task<th>Start<th>Days
        <tr><td rowspan=2>Yard<td><a href=x>Dig &amp;
        level</a><td>2027-03-01<td>2<tr><td>Fill<td>2027-03-03<td>1</table>"""
    plan = opened(tmp_path, "issues.xls", page).project
    assert listed(plan) == ["Yard 03-01 03-03", ". Dig & level 03-01 03-02", ". Fill 03-03 03-03"]


def test_grouped_rows_are_an_outline(tmp_path):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Task", "Days"], ["Yard", 3], ["Dig", 2], ["Fill", 3], ["Roof", 1]):
        book.active.append(row)
    book.active.row_dimensions.group(3, 4)
    book.save(file)
    assert [each.members for each in opened(tmp_path, "a.xlsx", file.getvalue()).project.structures] == [
        ("Dig", "Fill")
    ]


def test_data_keeps_a_number_whose_format_has_a_unit(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(xlsx([["Job", "Time"], ["door", Cell(1.5, "h")]]))
    assert read_rows(tmp_path / "a.xlsx") == [["Job", "Time"], ["door", "1.5"]]
