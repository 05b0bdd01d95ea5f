"""Reads the projects of an XER file as one programme."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from planner.formats.fields import Fields, currency_or_none
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.records import LINK_KINDS, Dependency, OutOfSequence, Programme, Task
from planner.formats.report import Report
from planner.formats.xer.calendars import read_calendars
from planner.formats.xer.codes import read_fields
from planner.formats.xer.resources import read_resources
from planner.formats.xer.tables import Tables, plain_text
from planner.model.control import watched
from planner.model.errors import PlanError, suggestion

_CONSTRAINTS = {
    "CS_MSO": ("start_from", "start_by"),
    "CS_MSOA": ("start_from",),
    "CS_MSOB": ("start_by",),
    "CS_MEO": ("finish_from", "finish_by"),
    "CS_MEOA": ("finish_from",),
    "CS_MEOB": ("finish_by",),
    "CS_MANDSTART": ("start_from", "start_by"),
    "CS_MANDFIN": ("finish_from", "finish_by"),
}
_PRIORITIES = {"PT_Top": 2, "PT_High": 1, "PT_Low": -1, "PT_Lowest": -2}
_LEFT_OUT = {
    "TASKPROC": "Activity steps",
    "RSRCCURVDATA": "Resource curves",
    "RISK": "Risks",
    "TASKDOC": "Documents",
}


@dataclass(frozen=True)
class ProjectEntry:
    name: str
    title: str
    activities: int


def list_projects(tables: Tables) -> list[ProjectEntry]:
    counts = Counter(row["proj_id"] for row in tables.get("TASK", ()))
    titles = {row["proj_id"]: row["wbs_name"] for row in tables.get("PROJWBS", ()) if row.flag("proj_node_flag")}
    return [
        ProjectEntry(_name(row), titles.get(row["proj_id"], ""), counts[row["proj_id"]])
        for row in tables.get("PROJECT", ())
    ]


def read_xer(tables: Tables, chosen: tuple[str, ...], name: str, report: Report) -> Programme:
    """`chosen` has the short names of the projects to take; none means all."""
    rows = tables.get("PROJECT", [])
    if not rows:
        raise PlanError.at("", "The XER file has no project. Export it from P6 with the type 'Project'.")
    names = [_name(row) for row in rows]
    for wanted in chosen:
        if wanted.casefold() not in map(str.casefold, names):
            raise PlanError.at(
                "", f"The file has no project '{wanted}'.{suggestion(wanted, names)} It has: {', '.join(names)}."
            )
    projects = {}
    for row in rows:
        if not chosen or _name(row).casefold() in map(str.casefold, chosen):
            projects[row["proj_id"]] = row
    return _Reader(tables, projects, name, report).read()


def _name(project: Fields) -> str:
    return project["proj_short_name"] or project["proj_id"]


class _Reader:
    def __init__(self, tables: Tables, projects: dict[str, Fields], name: str, report: Report) -> None:
        self._tables, self._projects, self._report = tables, projects, report
        self._calendars = read_calendars(tables.get("CALENDAR", []), report)
        self._options = {row["proj_id"]: row for row in self._rows("SCHEDOPTIONS")}
        counts = Counter(row["proj_id"] for row in self._rows("TASK"))
        main = max(projects.values(), key=lambda row: counts[row["proj_id"]])
        calendar = next((c for c in tables.get("CALENDAR", ()) if c["clndr_id"] == main["clndr_id"]), Fields({}, ""))
        options = self._options.get(main["proj_id"], Fields({}, ""))
        self._rules = {
            key: _out_of_sequence(self._options.get(key, Fields({}, "")))
            for key in sorted(projects, key=lambda key: -counts[key])
            if counts[key] or projects[key] is main
        }
        # A plan has one rule. An override can be had under another, by leaving links out, but not the reverse.
        rule = min(self._rules.values(), key=lambda each: each == "progress override")
        self._programme = Programme(
            _name(main) if len(projects) == 1 else name,
            self._calendars.get(main["clndr_id"], next(iter(self._calendars.values()), Hours("Standard"))),
            main.moment("plan_start_date"),
            minutes_per_day=calendar.number("day_hr_cnt", 8) * 60,
            minutes_per_week=calendar.number("week_hr_cnt", 40) * 60,
            calendars=list(self._calendars.values()),
            out_of_sequence=rule,
            lag_from_early_start=options.flag("sched_lag_early_start_flag", True),
            currency=_currency(tables),
        )
        self._headings: dict[str, Task] = {}
        self._tasks: dict[str, Task] = {}
        self._rows_of: dict[Task, Fields] = {}

    def _rows(self, table: str) -> list[Fields]:
        return [row for row in self._tables.get(table, ()) if row["proj_id"] in self._projects]

    def read(self) -> Programme:
        self._read_outline()
        for row in watched(sorted(self._rows("TASK"), key=lambda row: row["task_code"]), "Reading tasks"):
            task = self._tasks[row["task_id"]] = self._read_task(row)
            self._rows_of[task] = row
        self._programme.tasks = [*self._tasks.values(), *self._headings.values()]
        dates = {task.data_date for task in self._tasks.values() if task.data_date and task.started}
        # The status date would hold back the work of a project that has not begun, too.
        floors = [task.floor for task in self._tasks.values() if task.floor and not task.started]
        self._programme.now = min([*dates, *floors]) if dates else None
        if len(dates) > 1:
            self._report.note("The projects have different data dates. The earliest is the status date.")
        self._read_links()
        self._set_hammocks_apart()
        self._programme.crews = read_resources(self._tables, self._tasks, self._calendars, self._report)
        read_fields(self._tables, self._tasks, self._headings)
        for table, key, owners in (("TASKMEMO", "task", self._tasks), ("WBSMEMO", "wbs", self._headings)):
            for row in self._tables.get(table, ()):
                if owner := owners.get(row[f"{key}_id"]):
                    owner.notes = f"{owner.notes}\n{plain_text(row[f'{key}_memo'])}".strip()
        if left_out := [what for table, what in _LEFT_OUT.items() if self._tables.get(table)]:
            self._report.note(f"These are left out: {', '.join(left_out).lower()}.")
        return self._programme

    def _data_date(self, row: Fields) -> datetime | None:
        project = self._projects[row["proj_id"]]
        return project.moment("last_recalc_date") or project.moment("next_data_date")

    def _read_outline(self) -> None:
        rows = sorted(self._rows("PROJWBS"), key=lambda row: row.number("seq_num"))
        for row in rows:
            label = row["wbs_name"] or row["wbs_short_name"]
            heading = self._headings[row["wbs_id"]] = Task(label, row.where, only_groups=True, named_by_code=False)
            if row.flag("proj_node_flag"):
                heading.deadline = self._projects[row["proj_id"]].moment("plan_end_date")
                if len(self._projects) == 1 and label:
                    self._programme.name = label
        for row in rows:
            self._headings[row["wbs_id"]].parent = self._headings.get(row["parent_wbs_id"])
        short_names = {self._headings[row["wbs_id"]]: row["wbs_short_name"] for row in rows}
        for heading in short_names:
            heading.code = ".".join(filter(None, map(short_names.get, reversed(_path(heading)))))

    def _read_task(self, row: Fields) -> Task:
        project, now = self._projects[row["proj_id"]], self._data_date(row)
        kind = row["task_type"]
        task = Task(
            row["task_name"] or row["task_code"],
            row.where,
            row["task_code"],
            self._headings.get(row["wbs_id"]),
            hours=self._calendars.get(row["clndr_id"]) or self._project_hours(row),
            ignores_crew_hours=kind != "TT_Rsrc",
            at_finish=kind == "TT_FinMile",
            effort_driven=row["duration_type"] in ("DT_FixedQty", "DT_FixedRate"),
            automatic=bool(row["early_start_date"] or row["early_end_date"]),
            data_date=now,
            floor=max(filter(None, (now, project.moment("plan_start_date"))), default=None),
            actual_start=row.moment("act_start_date") or row.moment("act_end_date"),
            actual_finish=row.moment("act_end_date"),
            priority=_PRIORITIES.get(row["priority_type"], 0),
        )
        planned = row.number("target_drtn_hr_cnt")
        remaining = row.number("remain_drtn_hr_cnt", planned)
        if kind not in ("TT_Mile", "TT_FinMile"):
            task.minutes = 60 * max(0, (planned or remaining) if task.started else remaining)
        starts = map(row.moment, ("early_start_date", "restart_date", "target_start_date"))
        finishes = map(row.moment, ("early_end_date", "reend_date", "target_end_date"))
        task.start = task.actual_start or next(filter(None, starts), None)
        task.finish = task.actual_finish or next(filter(None, finishes), None)
        if not task.minutes and not task.started:
            task.start = task.finish = (task.finish or task.start) if task.at_finish else (task.start or task.finish)
        if task.started and task.actual_finish is None:
            task.remaining = max(0, 60 * remaining)
            task.resumes = max(
                filter(None, map(row.moment, ("resume_date", "external_early_start_date"))), default=None
            )
            if not task.remaining and now and kind != "TT_LOE":
                task.actual_finish = now
                self._report.about("Work with no time remaining counts as finished at the data date", task.label)
        suspended, resumed = row.moment("suspend_date"), row.moment("resume_date")
        if task.started and suspended and now and suspended < now and (resumed or not task.actual_finish):
            task.pauses = [(suspended, min(resumed or now, now))]
        self._read_constraints(task, row)
        return task

    def _read_constraints(self, task: Task, row: Fields) -> None:
        for suffix in ("", "2"):
            kind = row[f"cstr_type{suffix}"]
            for key in _CONSTRAINTS.get(kind, ()):
                setattr(task, key, row.moment(f"cstr_date{suffix}"))
            task.dates_beat_links |= kind.startswith("CS_MAND")
            task.as_late_as_possible |= kind == "CS_ALAP"
        # The dates of links to projects that are not in the file.
        if external := row.moment("external_early_start_date"):
            task.floor = max(task.floor or external, external)
        if row["expect_end_date"] and not task.actual_finish:
            self._report.about("Expected finish dates are left out, and the remaining durations hold", task.label)

    def _project_hours(self, row: Fields) -> Hours:
        return self._calendars.get(self._projects[row["proj_id"]]["clndr_id"], self._programme.hours)

    def _read_links(self) -> None:
        for row in watched(self._tables.get("TASKPRED", ()), "Reading links"):
            source, target = self._tasks.get(row["pred_task_id"]), self._tasks.get(row["task_id"])
            if source is None or target is None:
                if inside := source or target:
                    self._report.about("Links with projects that are not imported are left out, at", inside.label)
                continue
            if (kind := row["pred_type"].removeprefix("PR_")[:2]) not in LINK_KINDS:
                raise row.wrong("pred_type", "PR_FS, PR_SS, PR_FF or PR_SF")
            project = self._rows_of[target]["proj_id"]
            overrides = self._rules[project] == "progress override" != self._programme.out_of_sequence
            if overrides and target.started and not source.is_finished:
                text = "Links that progress overrides are left out, as other projects retain theirs, to"
                self._report.about(text, target.label)
                continue
            options = self._options.get(project)
            setting = options["sched_calendar_on_relationship_lag"] if options else ""
            hours = source.hours
            if setting == "rcal_Successor":
                hours = target.hours
            elif setting == "rcal_24Hour":
                hours = None
            elif setting.startswith("rcal_Proj"):
                hours = self._project_hours(self._rows_of[target])
            self._programme.links.append(Dependency(source, target, kind, 60 * row.number("lag_hr_cnt"), hours))

    def _set_hammocks_apart(self) -> None:
        """A level of effort or a WBS summary takes its dates from other activities, and drives none."""
        kinds = {task: row["task_type"] for task, row in self._rows_of.items()}
        hammocks: dict[Task, list[Dependency]] = {t: [] for t, kind in kinds.items() if kind in ("TT_LOE", "TT_WBS")}
        links = []
        for link in self._programme.links:
            ends = [task for task in (link.source, link.target) if task in hammocks]
            if not ends:
                links.append(link)
            elif len(ends) == 1:
                hammocks[ends[0]].append(link)
        for task, own in watched(hammocks.items(), "Reading links"):
            if kinds[task] == "TT_WBS":
                task.spans = [
                    other for other in kinds if other not in hammocks and task.parent in [*_path(other), None]
                ]
            if not task.spans:
                task.bounds = own
            task.start_from = task.start_by = task.finish_from = task.finish_by = None
            task.as_late_as_possible = False
        self._programme.links = links


def _path(task: Task) -> list[Task]:
    """The task and the headings above it. A damaged WBS may contain itself."""
    path = [task]
    while (parent := path[-1].parent) is not None and parent not in path:
        path.append(parent)
    return path


def _currency(tables: Tables) -> str:
    """Amounts are stored in the base currency. The header names the one that the user saw, which may be as much."""
    seen = "".join(row["currency"] for row in tables.get("ERMHDR", ()))
    names = [row["curr_short_name"] for row in tables.get("CURRTYPE", ()) if row.number("base_exch_rate", 1) == 1]
    return currency_or_none(names[0] if names and seen not in names else seen)


def _out_of_sequence(options: Fields) -> OutOfSequence:
    if options.flag("sched_progress_override"):
        return "progress override"
    return "retained logic" if options.flag("sched_retained_logic", True) else "actual dates"
