"""Reads the tasks and links of MS Project XML."""

from datetime import datetime
from xml.etree.ElementTree import Element

from planner.formats.fields import Fields, currency_or_none, field_number
from planner.formats.mspdi import codes
from planner.formats.mspdi.calendars import read_calendars
from planner.formats.mspdi.custom_fields import CustomFields
from planner.formats.mspdi.hand_scheduling import hold_manual_summaries, links_across
from planner.formats.mspdi.resources import Resources
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.records import (
    BASELINE_COST,
    RECURRING,
    YES,
    Dependency,
    Programme,
    Task,
    members_of,
    nest_by_level,
)
from planner.formats.report import Report
from planner.model.control import watched

_USUAL_PRIORITY = 500


def read_mspdi(root: Element, name: str, report: Report, levelling: bool = True) -> Programme:
    """Without `levelling`, tasks keep the delays that MS Project's levelling gave them."""
    return _Reader(root, name, report, levelling).read()


def _currency(project: Fields) -> str:
    """Some writers leave the code at USD, whatever the sign."""
    code, sign = project["CurrencyCode"], project["CurrencySymbol"]
    if sign and (not code or (code == "USD" and "$" not in sign)):
        return currency_or_none(sign)
    return currency_or_none(code)


class _Reader:
    def __init__(self, root: Element, name: str, report: Report, levelling: bool) -> None:
        self._root, self._report, self._levelling = root, report, levelling
        self._project = project = Fields.of(root, "project")
        self._calendars = read_calendars(root, report)
        first = next(iter(self._calendars.values()), Hours("Standard"))
        self._programme = Programme(
            project["Title"] or project["Name"].removesuffix(".xml") or name,
            self._calendars.get(project.integer("CalendarUID", 1), first),
            project.moment("StartDate"),
            calendars=[hours for hours in self._calendars.values() if hours.base is None],
            minutes_per_day=project.number("MinutesPerDay", 480),
            minutes_per_week=project.number("MinutesPerWeek", 2400),
            currency=_currency(project),
        )
        self._tasks: dict[str, Task] = {}
        self._inactive: set[Task] = set()
        self._project_cost = 0.0

    def read(self) -> Programme:
        programme, elements = self._programme, self._read_tasks()
        custom = CustomFields(self._root)
        for task, element in watched(elements.items(), "Reading links"):
            custom.read(task, element)
            self._read_baseline(task, element)
            for link in element.iterfind("PredecessorLink"):
                self._read_link(task, Fields.of(link, task.where))
        programme.links = links_across(self._inactive, programme.links)
        resources = Resources(self._root, self._calendars, programme.hours, self._report)
        resources.assign({uid: task for uid, task in self._tasks.items() if task not in self._inactive})
        programme.crews = list(resources.crews.values())
        self._settle_costs()
        self._drop_false_starts()
        hold_manual_summaries(programme, self._report)
        if status := self._project.moment("StatusDate"):
            self._report.note(
                f"The status date, {status.date()}, is not set: in MS Project it moves no work, but here it would."
            )
        return programme

    def _read_baseline(self, task: Task, element: Element) -> None:
        for fields in (Fields.of(baseline, task.where) for baseline in element.iterfind("Baseline")):
            start, finish = fields.moment("Start"), fields.moment("Finish")
            if fields.integer("Number"):
                self._report.note("The numbered baselines are left out.")
                continue
            if start and finish:
                task.baseline = start, finish
            if cost := codes.money(fields, "Cost"):
                task.add_field(BASELINE_COST, field_number(round(cost, 2)))

    def _settle_costs(self) -> None:
        """A summary's cost in the file includes that of its members. Some writers work out no costs at all."""
        tasks = self._programme.tasks
        stored = {task: task.total_cost or 0 for task in tasks}
        has_costs = any(stored.values())
        for task in tasks:
            task.total_cost = stored[task] if has_costs else None
        for summary, members in members_of(tasks).items():
            summary.total_cost = None
            if stored[summary] and (summary.demands or summary.takes):
                summary.total_cost = stored[summary] - sum(stored[member] for member in members)
        if tasks and self._project_cost:
            tasks[0].cost += self._project_cost
            if tasks[0].total_cost is not None:
                tasks[0].total_cost += self._project_cost
            self._report.note(f"The fixed cost of the project as a whole is put on '{tasks[0].label}'.")

    def _drop_false_starts(self) -> None:
        """Some writers give each task an actual start, whether it has begun or not."""
        members = members_of(self._programme.tasks)
        leaves = [task for task in self._programme.tasks if task not in members]
        saved = self._project.moment("LastSaved") or self._project.moment("CurrentDate") or datetime.max
        on_all = len(leaves) > 1 and all(task.actual_start for task in leaves)
        for task in leaves:
            untouched = not task.percent and task.actual_finish is None
            if untouched and task.actual_start and (on_all or task.actual_start.date() > saved.date()):
                task.actual_start = None
                self._report.about("Tasks at 0% count as not started, though they have an actual start", task.label)

    def _read_tasks(self) -> dict[Task, Element]:
        rows = [
            (Fields.of(element, "task"), element)
            for element in watched(self._root.iterfind("Tasks/Task"), "Reading tasks")
        ]
        if all(fields["ID"] for fields, _ in rows):
            rows.sort(key=lambda row: row[0].integer("ID"))
        elements: dict[Task, Element] = {}
        levels: list[float] = []
        for number, (fields, element) in enumerate(watched(rows, "Reading tasks"), 1):
            fields.where = f"task {fields['ID'] or number}"
            level = fields.integer("OutlineLevel", fields["OutlineNumber"].count(".") + 1)
            if fields.flag("IsNull") or not (fields["Name"] or fields["Start"] or fields["Duration"]):
                continue
            if number == 1 and fields["UID"] == "0" and (level == 0 or fields["ID"] == "0"):
                self._programme.notes, self._project_cost = fields["Notes"], codes.money(fields, "FixedCost")
            elif not fields.flag("Active", True):
                self._report.about("Inactive tasks are left out, and links lead across them", fields["Name"])
                task = self._tasks[fields["UID"]] = Task(fields["Name"], fields.where)
                elements[task] = element
                self._inactive.add(task)
            else:
                task = self._tasks[fields["UID"]] = self._read_task(fields)
                elements[task] = element
                levels.append(level)
        self._programme.tasks = [task for task in elements if task not in self._inactive]
        nest_by_level(self._programme.tasks, levels)
        return elements

    def _read_task(self, fields: Fields) -> Task:
        task = Task(
            fields["Name"] or fields.where.capitalize(),
            fields.where,
            fields["UID"],
            named_by_code=False,
            cost=codes.money(fields, "FixedCost"),
            total_cost=codes.money(fields, "Cost"),
            minutes=codes.duration_minutes(fields, "Duration" if fields["Duration"] else "ManualDuration"),
            elapsed=codes.is_elapsed(fields.integer("DurationFormat")),
            hours=self._calendars.get(fields.integer("CalendarUID", -1)),
            start=fields.moment("Start") or fields.moment("ManualStart"),
            finish=fields.moment("Finish") or fields.moment("ManualFinish"),
            automatic=not (fields.flag("Manual") or fields.flag("ExternalTask")),
            at_finish=True,
            deadline=self._given(fields, "Deadline"),
            percent=max(0, fields.number("PercentComplete")),
            priority=fields.integer("Priority", _USUAL_PRIORITY) - _USUAL_PRIORITY,
            notes=fields["Notes"],
        )
        kind = fields.integer("Type")
        task.effort_driven = kind == codes.FIXED_WORK or (kind == codes.FIXED_UNITS and fields.flag("EffortDriven"))
        if fields["OutlineNumber"] and fields["WBS"] != fields["OutlineNumber"]:
            task.add_field("WBS", fields["WBS"])
        task.add_field("Contact", fields["Contact"])
        task.add_field(RECURRING, YES if fields.flag("Recurring") else "")
        task.ignores_crew_hours = task.hours is not None and fields.flag("IgnoreResourceCalendar")
        has_duration = fields["Duration"] or fields["ManualDuration"] or fields.flag("Milestone")
        # ProjectLibre may call a duration a percentage, and then writes a wrong one.
        if task.start and task.finish and (codes.is_percentage(fields.integer("DurationFormat")) or not has_duration):
            task.elapsed = False
            task.minutes = (task.hours or self._programme.hours).minutes_between(task.start, task.finish)
        task.actual_start = self._given(fields, "ActualStart")
        if task.percent >= 100 or not fields["PercentComplete"]:
            task.actual_finish = self._given(fields, "ActualFinish")
        stop, resume = self._given(fields, "Stop"), self._given(fields, "Resume")
        if stop and resume and task.started and task.actual_finish is None:
            task.split = (task.hours or self._programme.hours).minutes_between(stop, resume) > 0
            task.pauses = [(stop, resume)] if task.split else []
        self._read_constraint(task, fields)
        if fields.number("LevelingDelay") and self._levelling:
            self._report.about("Delays from MS Project's levelling are dropped, as Planner levels afresh", task.label)
        elif fields.number("LevelingDelay") and task.start:
            task.floor, task.automatic = task.start, False
            self._report.about("Delays from MS Project's levelling become earliest starts", task.label)
        for key, text in (
            ("IsSubproject", "Inserted projects hold only the tasks that are in this file"),
            ("ExternalTask", "Tasks of other projects start no earlier than the file has them"),
        ):
            if fields[key].lower() not in ("", "0", "false"):
                self._report.about(text, task.label)
        return task

    def _given(self, fields: Fields, key: str) -> datetime | None:
        """Some writers put a placeholder in every date that is not set."""
        moment = fields.moment(key)
        blank = moment in (datetime(1984, 1, 1), datetime(2000, 1, 1), datetime(1970, 1, 1))
        return None if blank and moment != fields.moment("Start") else moment

    def _read_constraint(self, task: Task, fields: Fields) -> None:
        start = self._programme.start
        task.floor = min(start, task.start) if start and task.start else start
        if not task.automatic:
            if not fields.flag("Summary"):
                task.start_from, task.held, task.split = task.start, True, True
                self._report.about("Manually scheduled tasks start no earlier than the file has them", task.label)
            return
        kind, when = fields.integer("ConstraintType"), self._given(fields, "ConstraintDate")
        task.as_late_as_possible = kind == codes.AS_LATE_AS_POSSIBLE and not fields.flag("Summary")
        task.dates_beat_links = self._project.flag("HonorConstraints", True)
        if kind in (codes.MUST_START_ON, codes.START_NO_EARLIER_THAN):
            task.start_from = when
        if kind in (codes.MUST_START_ON, codes.START_NO_LATER_THAN):
            task.start_by = when
        if kind in (codes.MUST_FINISH_ON, codes.FINISH_NO_EARLIER_THAN):
            task.finish_from = when
        if kind in (codes.MUST_FINISH_ON, codes.FINISH_NO_LATER_THAN):
            task.finish_by = when

    def _read_link(self, target: Task, fields: Fields) -> None:
        if (source := self._tasks.get(fields["PredecessorUID"])) is None:
            self._report.about("Links from tasks that are not in the file are left out, to", target.label)
            return
        if (kind := codes.LINK_TYPES.get(fields.integer("Type", 1))) is None:
            raise fields.wrong("Type", "a link type from 0 to 3")
        unit, lag = fields.integer("LagFormat", codes.DAYS), fields.number("LinkLag")
        if codes.is_percentage(unit) and lag:
            self._report.about("Delays given as a percentage become fixed times, in links to", target.label)
        minutes = source.minutes * lag / 100 if codes.is_percentage(unit) else lag / 10
        hours = None if codes.is_elapsed(unit) else target.hours or self._programme.hours
        self._programme.links.append(Dependency(source, target, kind, minutes, hours))
        if kind == "FS" and source.percent >= 100 and source.pauses:
            # ProjectLibre keeps the date on which finished work was to resume, and lets its successors wait for it.
            resumes = source.pauses[0][1]
            if source.finish and target.start and source.finish < resumes <= target.start:
                target.start_from = max(resumes, target.start_from or resumes)
