"""Small files in each outside format, and a way to see what becomes of them."""

from pathlib import Path

from msgspec.structs import replace

from planner.engine.solve import solve
from planner.formats.reading import Opened, ReadOptions, open_file
from planner.model.control import Control
from planner.model.edits.activities.cells import cell_text
from planner.model.edits.reading.sheet import UNSTYLED, Sheet
from planner.model.expansion import expand
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.saving import review_saved

TASK_LIST = """ID,Name,Duration,Start,Predecessors,Resources
1,Prépare,2 days,2024-03-18,,Fitter
2,Größe,1.5 days,,1,Fitter
3,"Test, twice",4h,,2FS+1d,Tester
"""


def opened(folder: Path, name: str, content: str | bytes, **options) -> Opened:
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return open_file(path, ReadOptions(**options))


def solved(plan: Project) -> Checked:
    best = solve(replace(plan, baseline=None), Control(20)).best
    assert best is not None
    return best


def dates(plan: Project) -> dict[str, tuple]:
    """Begin and End by label, without the year."""
    best = solved(plan)
    rows = zip(best.problem.activities, best.schedule.begins, best.schedule.ends, strict=True)
    return {a.label: tuple(best.problem.timeline.write(slot)[5:] for slot in run) for a, *run in rows}


def listed(plan: Project) -> list[str]:
    """A line for each row of the grid: a dot for each level, its name, the file's first and last day, and resources."""
    sheet, runs, lines = Sheet(plan, UNSTYLED), plan.baseline.activities if plan.baseline else {}, []
    for index in sheet.rows.order:
        row, days = sheet.rows.all[index], []
        if row.name in runs:
            begin, end = map(sheet.timeline.read, runs[row.name])
            days = [sheet.timeline.write(slot)[5:10] for slot in (begin, max(begin, end - 1))]
        parts = [*"." * sheet.rows.depth[index], sheet.label(row), *days, cell_text(sheet, row, "resources")]
        lines.append(" ".join(parts).strip())
    return lines


def said(found: Opened) -> str:
    return "\n".join(map(str, found.report))


def tags(tag: str, *inner: str, **fields) -> str:
    return f"<{tag}>{''.join(f'<{k}>{v}</{k}>' for k, v in fields.items())}{''.join(inner)}</{tag}>"


def task(uid: int, hours: float = 8, *inner: str, **fields) -> str:
    usual = {"UID": uid, "ID": uid, "Name": f"T{uid}", "Duration": f"PT{hours}H0M0S", "OutlineLevel": 1}
    return tags("Task", *inner, **usual | fields)


def after(uid: int, kind: int = 1, lag: int = 0, unit: int = 7) -> str:
    return tags("PredecessorLink", PredecessorUID=uid, Type=kind, LinkLag=lag, LagFormat=unit)


def week_day(day_type: int, *shifts: tuple[str, str]) -> str:
    times = tags("WorkingTimes", *(tags("WorkingTime", FromTime=a, ToTime=b) for a, b in shifts))
    return tags("WeekDay", times, DayType=day_type, DayWorking=int(bool(shifts)))


def exception(first: str, last: str, *inner: str, **fields) -> str:
    period = tags("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return tags("Exception", period, *inner, **{"DayWorking": 0} | fields)


def mspdi(*tasks: str, standard="", calendars="", resources="", assignments=(), **fields) -> str:
    """It starts on Monday 4 March 2024. `assignments` has a task, a resource and units."""
    rows = (tags("Assignment", TaskUID=t, ResourceUID=r, Units=units) for t, r, units in assignments)
    body = tags(
        "Project",
        tags("Calendars", tags("Calendar", standard, UID=1, Name="Standard"), calendars),
        tags("Tasks", *tasks),
        tags("Resources", resources),
        tags("Assignments", *rows),
        **{"StartDate": "2024-03-04T08:00:00", "CalendarUID": 1} | fields,
    )
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + body.replace(
        "<Project>", '<Project xmlns="http://schemas.microsoft.com/project">'
    )


def p6_calendar(days: str, exceptions: str = "") -> str:
    """Open from 08:00 to 16:00 on the days given, where Sunday is 1."""
    shift = "(0||0(s|08:00|f|16:00)())"
    week = "".join(f"\x7f\x7f  (0||{day}()({shift * (day in days)}))" for day in "1234567")
    return f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({exceptions}))))"


def activity(key: int, hours: float = 8, **fields) -> dict:
    usual = {"task_id": key, "proj_id": 1, "wbs_id": 1, "clndr_id": 5, "task_code": f"A{key}", "task_name": f"T{key}"}
    return usual | {"task_type": "TT_Task", "target_drtn_hr_cnt": hours, "remain_drtn_hr_cnt": hours} | fields


def relation(source: int, target: int, kind: str = "FS", lag: float = 0) -> dict:
    return {"pred_task_id": source, "task_id": target, "pred_type": f"PR_{kind}", "lag_hr_cnt": lag}


def xer(**tables: list[dict]) -> str:
    """Calendar 5 has five working days, and 7 has seven. The data date is Monday 4 March 2024."""
    usual = {
        "PROJECT": [{"proj_id": 1, "proj_short_name": "P1", "clndr_id": 5, "last_recalc_date": "2024-03-04 00:00"}],
        "CALENDAR": [
            {"clndr_id": 5, "clndr_name": "Five", "clndr_data": p6_calendar("23456")},
            {"clndr_id": 7, "clndr_name": "Seven", "clndr_data": p6_calendar("1234567")},
        ],
        "PROJWBS": [{"wbs_id": 1, "proj_id": 1, "wbs_name": "Works", "proj_node_flag": "Y"}],
    }
    lines = ["ERMHDR\t20.12\t2024-03-01"]
    for name, rows in (usual | tables).items():
        keys = list(dict.fromkeys(key for row in rows for key in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *keys])]
        lines += ["\t".join(["%R", *(str(row.get(key, "")) for key in keys)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def as_imported(plan: Project) -> Checked:
    """The schedule that an import without levelling comes with."""
    outcome, why = review_saved(plan, expand(plan))
    assert outcome is not None, why
    return outcome.best
